"""Flags are grouped by cause, stop an export, and are settled in one step."""

import zipfile

import pytest

from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.reports.marking import marking_app
from tests.submissions.kinds import SPEED
from tests.support import edit
from tests.workflows.classes import hand_in

NEEDS_SYMPY = "import no_sympy\n" + SPEED + "return no_sympy.sqrt(gm / r)"
CAUSE = "missing-module:no_sympy"


def test_a_group_stops_the_export_until_it_is_settled(week, answers):
    def export():
        return week.command("export", week.out, "--to", "csv")

    for student in "abcd":
        hand_in(week.work / f"{student}.ipynb", answers, orbit_speed=NEEDS_SYMPY, why_slower="")
    assert f"[{CAUSE}] 4 students: a, b, c and 1 more" in week.run()
    assert all("no_sympy" in text for text in week.column("attention").values())
    assert "No mistake was diagnosed" in (week.out / "report.html").read_text(encoding="utf-8")
    with pytest.raises(UserError, match=rf"(?s){CAUSE}.*gravgrade settle"):
        export()
    assert "Grades for 4" in week.command("export", week.out, "--to", "csv", "--force")
    assert "d: It concerns orbit_speed." in week.command("settle", week.out)
    with pytest.raises(UserError, match=f"The causes are: {CAUSE}"):
        week.command("settle", week.out, "sympy")

    with Gradebook.open(week.out) as book:
        book.set_override("a", "orbit_speed", 3, "Right, with sympy.")
    assert "2 students: c, d" in week.command("settle", week.out, CAUSE, "--student", "b")
    week.command("settle", week.out, CAUSE, "--reason", "Not allowed.")
    assert f"{CAUSE}: Not allowed." in (week.out / "history.csv").read_text()
    week.run(regrade=True)
    assert set(week.column("attention").values()) == {""}
    assert "Grades for 4" in export()

    hand_in(week.work / "d.ipynb", answers, orbit_speed=NEEDS_SYMPY + " * 2")
    assert f"[{CAUSE}] 1 student: d" in week.run()


def test_declared_packages_reach_the_handout_and_gradescope_and_are_checked(
    week, own_mini, answers
):
    declared = "    packages: [no-sympy>=1.13]\npython: 3.99\npackages: numpy>=99, scipy\n"
    week.settings.write_text(week.settings.read_text() + declared)
    edit(week.master, "import numpy as np", "import numpy as np\nimport yaml")
    assert "the solution of mini imports yaml" in week.command("build")
    wanted = "numpy>=99\nscipy\nno-sympy>=1.13\n"
    assert (own_mini.handout_dir("mini") / "requirements.txt").read_text().endswith(wanted)
    with zipfile.ZipFile(own_mini.bundle_dir("mini") / "gradescope.zip") as bundle:
        assert bundle.read("requirements.txt").decode().endswith(wanted)
        assert b"python=3.99 " in bundle.read("setup.sh")
    hand_in(week.work / "ada.ipynb", answers)
    said = week.command("grade", "mini", week.work, "--out", week.out).partition("Grading")[0]
    for words in (
        "asks for Python 3.99",
        "numpy>=99, but 2.",
        "no-sympy>=1.13, but it is not installed",
    ):
        assert words in said
    assert "scipy" not in said


@pytest.mark.parametrize("line", ["packages: [-e .]", "packages: [a @ file:///x]", "python: 3.9"])
def test_a_bad_declaration_names_its_line(week, line):
    week.settings.write_text(week.settings.read_text() + line + "\n")
    with pytest.raises(UserError, match=r"line 7 .*Write one like"):
        week.command("build")


def test_the_marker_can_save_each_file_and_none_is_served_as_a_page(week, answers):
    hand_in(week.work / "ada.ipynb", answers, why_slower="")
    (week.work / "ada.pdf").write_bytes(b"%PDF-1.7 mine")
    (week.work / "ada_notes.svg").write_bytes(b"<script>run()</script>")
    week.run()
    assert week.column("unmarked") == {"ada": "1"}
    assert "left this answer empty" not in (week.out / "feedback/ada.html").read_text(
        encoding="utf-8"
    )
    with Gradebook.open(week.out) as book:
        client = marking_app(book, {"t": ""}, lambda: None).test_client()
        handle = client.get("/t/questions/why_slower").json["entries"][0]["id"]
        page = client.get(f"/t/questions/why_slower/answers/{handle}").json["work"]
        pdf, other, missing = (client.get(f"/t/files/{handle}/{i}") for i in (0, 1, 9))
    assert f'href="files/{handle}/0"' in page
    assert (pdf.data, pdf.mimetype, missing.status_code) == (
        b"%PDF-1.7 mine",
        "application/pdf",
        404,
    )
    assert other.headers["Content-Disposition"] == "attachment; filename=file-2.svg.txt"


def test_a_document_sent_as_another_attempt_goes_with_the_notebook(week, answers):
    folder = "61204-7718 - Ada Voss - Feb {}, 2027 914 PM"
    hand_in(week.work / folder.format(4) / "mini.ipynb", answers, why_slower="")
    (week.work / folder.format(5)).mkdir()
    (week.work / folder.format(5) / "q4.pdf").write_bytes(b"%PDF-1.7")
    assert "q4.pdf was added from the attempt" in week.run()
    assert week.column("unmarked") == {"61204": "1"}
