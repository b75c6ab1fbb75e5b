"""From each platform's download, through the real commands, to the file that goes back."""

import csv
import io
import zipfile
from datetime import datetime

import nbformat
import pytest

from autograder.gradebook import Gradebook
from tests.export import import_rules
from tests.intake import made
from tests.support import FULL_MARKS, as_bytes, grades, gravgrade

FULL = sum(FULL_MARKS.values())
PART = FULL - FULL_MARKS["hohmann_burns"]
PAGES = {  # where Zoë's feedback goes
    "canvas": "müllerzoë_LATE_40117_9930399_hw1-1_feedback.ipynb",
    "moodle": "Zoë Müller_5521_assignsubmission_file/feedback.html",
    "blackboard": "zmuller.html",
    "brightspace": "61204-7718 - Zoë Müller - Oct 5, 2026 115 PM/feedback.html",
}
KEYS = {  # our column, then Zoë, Mara, Ann and Ian, as each platform's import knows them
    "canvas": ("7731", "40117", "40118", "40119", "40120"),
    "moodle": ("Grade", "5521", "5522", "5523", "5524"),
    "blackboard": ("551902", "zmuller", "m_cruz", "ang", "iabsent"),
    "brightspace": ("Mini", "0042", "0043", "0044", "61204"),
}
OTHERS = {"canvas": "7730", "moodle": "comments", "blackboard": "551901", "brightspace": "Quiz"}


@pytest.fixture
def grade(mini, answers, tmp_path):
    def grade(platform, roster):
        build, *students = made.DOWNLOADS[platform]
        good = as_bytes(answers.notebook(answers.right))
        partly = {name: code for name, code in answers.right.items() if name != "hohmann_burns"}
        download = made.zipped(build(good, as_bytes(answers.notebook(partly)), "mini"))
        made.write(tmp_path, {"download.zip": download, "roster.csv": roster})
        out = tmp_path / "out"
        options = ["--out", out, "--roster", tmp_path / "roster.csv", "--jobs", 1]
        run = gravgrade(mini, "grade", "mini", tmp_path / "download.zip", *options)
        assert run.returncode == 0, run.stderr
        assert [float(grades(out)[student]["auto"]) for student in students] == [FULL, FULL, PART]
        with Gradebook.open(out) as book:
            for student, points in zip(students, [1.5, 2, 0], strict=True):
                book.set_mark(student, "why_slower", points, f"Written for {student}.")
        return out

    return grade


@pytest.mark.parametrize("platform", made.ROSTERS)
def test_an_upload_moves_our_column_alone(mini, grade, platform):
    out = grade(platform, made.roster(platform, "Mini", "12.00"))
    run = gravgrade(mini, "export", out, "--to", platform)
    assert run.returncode == 0, run.stderr
    assert "Ian" in run.stdout and "maximum" not in run.stdout
    (upload,) = (out / "export").glob(f"{platform}-grades.*")
    assert upload.name in run.stdout.partition("To upload:")[2]

    # Since the roster was downloaded, other grades, the maxima and Ian's own mark have changed.
    ours, *students, ian = KEYS[platform]
    before = {(student, OTHERS[platform]): "new" for student in [*students, ian, "maximum"]}
    before |= {(ian, ours): "9", ("maximum", ours): "15"}
    after, rows = dict(before), import_rules.rows(upload.read_bytes(), upload.name)
    getattr(import_rules, platform)(after, *rows)
    totals = zip(students, [FULL + 1.5, FULL + 2, PART], strict=True)
    assert after == before | {(student, ours): f"{total:g}" for student, total in totals}

    with zipfile.ZipFile(out / "export" / f"{platform}-feedback.zip") as archive:
        pages = {name: archive.read(name) for name in archive.namelist()}
    assert len(pages) == 3
    assert f"Written for {made.DOWNLOADS[platform][1]}." in pages[PAGES[platform]].decode()
    if platform == "moodle":
        assert list(map(import_rules.moodle_feedback, pages)) == students
        before[students[0], "modified"] = datetime(2026, 10, 9)  # the trap that the steps tell of
        import_rules.moodle(before, *rows)
        assert (students[0], ours) not in before and "modified more recently" in run.stdout
    for name, data in pages.items() if platform == "canvas" else ():
        student, renamed = import_rules.canvas_feedback(made.canvas(b"", b"", ""), name)
        assert f"Written for {student}." in opened(renamed, data)


def opened(name, data):
    """Return the text of a file, read as its name says that it should be."""
    if name.endswith(".zip"):
        return zipfile.ZipFile(io.BytesIO(data)).read("feedback.html").decode()
    nbformat.validate(notebook := nbformat.reads(data.decode(), 4))
    return "".join(cell.source for cell in notebook.cells)


@pytest.mark.parametrize("platform", ["gradescope", "nbgrader"])
def test_download_to_plain_csv(mini, grade, platform):
    roster = (
        "id;name;login\n42;Zoë Müller;zoë\n43;Mara Cruz;m_cruz\n44;Ann Ng - Lee;ng - lee\n45;Ian;i"
    )
    out = grade(platform, roster.encode("cp1252"))
    run = gravgrade(mini, "export", out, "--to", "csv", "--zero-missing")
    assert run.returncode == 0, run.stderr
    with open(out / "export/csv-grades.csv", encoding="utf-8-sig", newline="") as file:
        totals = {row["roster_id"]: float(row["total"]) for row in csv.DictReader(file)}
    assert totals == {"42": FULL + 1.5, "43": FULL + 2, "44": PART, "45": 0}
