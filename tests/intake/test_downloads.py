import os
from datetime import datetime, timezone
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from autograder.errors import UserError
from autograder.intake.upload import Unreadable, read_upload
from autograder.lms.download import open_download
from tests.intake import made
from tests.intake.made import NAMES, RIGHT, STUB, notebook, otter_export, write, zipped
from tests.intake.test_notebooks import spliced

ZONE = ZoneInfo("America/New_York")
GOOD, POOR = notebook(), notebook(STUB)


def survey(path, zone=ZONE):
    """The download, and each student's first cell or the reason why there is none."""
    found = {}
    with open_download(path, "orbits", zone) as download:
        for own in download.submissions:
            try:
                found[own.student] = read_upload(own.read(), "orbits", NAMES).cells[0].source
            except Unreadable as refusal:
                found[own.student] = str(refusal)
    return download, found


def as_zip(folder, files, name="download.zip"):
    return write(folder, {name: zipped(files)}) / name


def wrapped(files):
    inside = {f"Downloads/week 3/{name}": data for name, data in files.items()}
    return inside | {"__MACOSX/Downloads/._x.ipynb": b"", ".DS_Store": b""}


PACKINGS = {
    "folder": write,
    "zip": as_zip,
    "wrapped folder": lambda folder, files: write(folder, wrapped(files)),
    "wrapped zip": lambda folder, files: as_zip(folder, wrapped(files)),
    "zip left in a folder": lambda folder, files: as_zip(folder, files).parent,
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("platform", made.DOWNLOADS)
def test_each_platform_however_packed(tmp_path, platform, packing):
    build, zoe, mara, ann = made.DOWNLOADS[platform]
    download, found = survey(PACKINGS[packing](tmp_path, build(GOOD, POOR, "orbits")))
    assert (download.platform, download.strays) == (platform, [])
    assert found == {zoe: RIGHT, mara: RIGHT, ann: STUB}
    own = next(own for own in download.submissions if own.student == zoe)
    timed = platform not in ("canvas", "moodle")
    assert own.submitted_at == (
        datetime(2026, 10, 5, 17, 15, tzinfo=timezone.utc) if timed else None
    )
    assert own.flagged_late == (platform == "canvas")
    assert bool(own.notes) == (platform not in ("moodle", "nbgrader"))


@pytest.mark.parametrize("platform", ["canvas", "blackboard", "brightspace", "gradescope"])
def test_the_latest_attempt_counts_even_if_it_is_worse(tmp_path, platform):
    build, zoe, *_ = made.DOWNLOADS[platform]
    assert survey(write(tmp_path, build(POOR, GOOD, "orbits")))[1][zoe] == STUB


def test_a_later_attempt_with_no_notebook_is_passed_over_and_named(tmp_path):
    later = {"61204-7718 - Zoë Müller - Oct 6, 2026 900 AM/scan.pdf": b"%PDF"}
    download, found = survey(write(tmp_path, made.brightspace(GOOD, POOR, "") | later))
    assert found["61204"] == RIGHT
    assert "latest with a notebook" in download.submissions[0].notes[0]


def test_times_with_no_zone_are_not_given_the_machines(tmp_path):
    download, found = survey(write(tmp_path, made.blackboard(GOOD, POOR, "orbits")), zone=None)
    assert found["zmuller"] == RIGHT
    assert not any(own.submitted_at for own in download.submissions)
    assert "no zone" in download.notes[0]


def test_blackboard_without_receipts(tmp_path):
    users = ["m_quill", "m_reed"]
    files = {f"Set_1 Orbits_{user}_attempt_2026-10-05-21-14-07_a.ipynb": GOOD for user in users}
    assert list(survey(write(tmp_path, files))[1]) == users


def test_canvas_anonymous_text_and_renamed_helpers(tmp_path):
    files = {
        "anon_Xk3p9_9930251_hw1.ipynb": GOOD,
        "anon_Xk3p9_9930252_tools-1.py": b"x = 1",
        "LATE_anon_12345_9930253_hw1.ipynb": GOOD,
        "quillmara_late_40117_text.html": b"<p>",
        "emailed.ipynb": GOOD,
        "notes.txt": b"",
    }
    download, found = survey(write(tmp_path, files))
    late = [own.student for own in download.submissions if own.flagged_late]
    assert (list(found), late) == (["12345", "40117", "Xk3p9", "emailed"], ["12345", "40117"])
    assert "no notebook" in found["40117"]
    assert download.submissions[2].read()["tools.py"] == b"x = 1"
    assert download.strays == ["notes.txt"] and "emailed.ipynb" in download.notes[0]


def test_a_one_word_name_is_not_a_hidden_folder(tmp_path):
    files = {". Quill_5521_assignsubmission_file/hw.ipynb": GOOD}
    assert survey(write(tmp_path, files))[1] == {"5521": RIGHT}


def test_gradescope_group_work_counts_for_each_member(tmp_path):
    manifest = b"submission_1:\n  :submitters:\n  - :sid: '007'\n  - :email: b@example.edu\n"
    files = {"submission_1/a.ipynb": GOOD, "submission_metadata.yml": manifest}
    assert survey(write(tmp_path, files))[1] == {"007": RIGHT, "b@example.edu": RIGHT}


@pytest.mark.parametrize("pack", [write, as_zip])
def test_a_plain_class(tmp_path, pack):
    files = {
        "Zoe\u0308 M..ipynb": GOOD,
        "ann.zip": otter_export(GOOD),
        "bo/work/orbits.ipynb": GOOD,
        "cy.ipynb": b"",
        "di.pdf": b"%PDF",
        "ann.pdf": b"%PDF",
        "roster.csv": b"student",
        ".ipynb_checkpoints/cy-checkpoint.ipynb": GOOD,
        "out/gradebook.sqlite": b"",
        "out/feedback/ann.html": b"",
    }
    download, found = survey(pack(tmp_path, files))
    assert [student for student in found if found[student] == RIGHT] == ["Zoë M.", "ann", "bo"]
    assert "is empty" in found["cy"] and "no notebook" in found["di"] and len(found) == 5
    assert (download.platform, download.strays) == ("folder", ["roster.csv"])
    assert list(download.submissions[1].files) == ["ann.zip", "ann.pdf"]


@pytest.mark.parametrize(
    "stems",
    [
        ["ann_2026_10_05T21_14_07_123456", "bo_2026_10_05T21_15_07_654321"],
        ["orbits_2026_10_05T21_14_07_123456", "orbits_2026_10_05T21_15_07_654321"],
        ["ann_2026_10_05", "bo_2026_10_05"],
        ["hw_1_40117_ann", "hw_1_40118_bo"],
        ["phys_201_40117_ann", "phys_201_40118_bo"],
        ["ann_201_3_hw", "bo_201_3_hw"],
        ["orbits", "orbits (1)", "orbits (2)"],
    ],
)
@pytest.mark.parametrize("pack", [write, as_zip])
def test_numbers_in_plain_names_never_merge_students(tmp_path, stems, pack):
    files = {f"{stem}.ipynb": GOOD for stem in stems}
    assert list(survey(pack(tmp_path, files))[1]) == stems


def test_files_with_one_stem_are_all_graded_and_named(tmp_path):
    files = [("ann.ipynb", GOOD), ("ann.ipynb", POOR), ("ann.zip", otter_export(POOR))]
    download, found = survey(as_zip(tmp_path, [*files, ("Ann.ipynb", POOR)]))
    assert found == {"Ann": STUB, "ann": RIGHT, "ann.ipynb": STUB, "ann.zip": STUB}
    assert len(download.notes) == 3


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("ann.ipynb", GOOD),
        ("ann.zip", otter_export(GOOD)),
        ("ann.zip", zipped({"orbits.ipynb": GOOD, "Untitled.ipynb": POOR})),
        ("ann/orbits.ipynb", GOOD),
    ],
    ids=range(4),
)
def test_one_student_alone(tmp_path, name, data):
    write(tmp_path, {name: data})
    assert survey(tmp_path)[1] == {"ann": RIGHT}
    assert "/" in name or survey(tmp_path / name)[1] == {"ann": RIGHT}


def test_a_folder_that_may_hold_a_class_is_pointed_out(tmp_path):
    files = {"a/ann.ipynb": GOOD, "a/bo.ipynb": GOOD, "b/cy.ipynb": GOOD}
    assert "folder a was taken as one student's" in survey(write(tmp_path, files))[0].notes[0]


def test_a_gradebook_in_a_students_folder_does_not_hide_them(tmp_path):
    files = {"ann/gradebook.sqlite": b"", "ann/hw/a.ipynb": GOOD, "bo.ipynb": GOOD}
    assert list(survey(write(tmp_path, files))[1]) == ["ann", "bo"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")
def test_links_and_pipes_are_not_opened(tmp_path):
    write(tmp_path, {"private/solution.ipynb": GOOD, "in/ann/hw.ipynb": GOOD})
    (tmp_path / "in/ann/tools.py").symlink_to(tmp_path / "private/solution.ipynb")
    (tmp_path / "in/bo.ipynb").symlink_to(tmp_path / "private/solution.ipynb")
    (tmp_path / "in/cy").symlink_to(tmp_path / "private")
    os.mkfifo(tmp_path / "in/di.ipynb")
    download, found = survey(tmp_path / "in")
    assert found["ann"] == RIGHT and "is a link" in found["bo"] and "is a link" in found["di"]
    assert download.strays == ["cy"] and list(download.submissions[0].files) == ["hw.ipynb"]


def test_one_bad_member_of_a_download_costs_only_its_owner(tmp_path):
    data = zipped({"ann.ipynb": GOOD, "bo.ipynb": POOR, "../cy.ipynb": GOOD}, method=0)
    write(tmp_path, {"all.zip": data.replace(b"    ...", b"    !!!")})
    download, found = survey(tmp_path / "all.zip")
    assert found["ann"] == RIGHT and "damaged" in found["bo"]
    assert download.strays == ["../cy.ipynb"]


@pytest.mark.parametrize(
    ("files", "path", "message"),
    [
        ({}, "nowhere", "There is no"),
        ({"a.txt": b""}, ".", "holds only a.txt"),
        ({"all.zip": zipped({"a.ipynb": GOOD})[:99]}, "all.zip", "Download it again"),
        ({"submission_metadata.yml": b"{", "s/a.ipynb": GOOD}, ".", "whose work is whose"),
        ({"submitted/a/x/x.ipynb": GOOD, "submitted/a/y/y.ipynb": GOOD}, ".", "none is called"),
    ],
)
def test_a_download_that_cannot_be_used_says_why(tmp_path, files, path, message):
    with pytest.raises(UserError, match=message):
        survey(write(tmp_path, files) / path)


@given(
    st.one_of(
        spliced(zipped(build(b"{}", b"", "orbits"), method=0))
        for build, *_ in made.DOWNLOADS.values()
    )
)
def test_any_damage_gives_submissions_or_a_message(tmp_path_factory, data):
    path = write(tmp_path_factory.getbasetemp(), {"damaged.zip": data}) / "damaged.zip"
    try:
        download, found = survey(path)
    except UserError as error:
        assert "damaged" in str(error) or "nbgrader" in str(error)
    else:
        assert len(found) == len(download.submissions) > 0
        assert all(student and "/" not in student for student in found)
