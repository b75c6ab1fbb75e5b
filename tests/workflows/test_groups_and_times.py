"""Group work and submission times, from the download to the upload."""

import zipfile

import pytest

from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.gradebook.rubric import RubricItem
from autograder.reports.publish import WHOLE_RUBRIC
from tests.export import import_rules
from tests.intake.made import write
from tests.support import edit
from tests.workflows.classes import hand_in

WORKSHEET = (
    "Identifier,Full name,Status,Group,Grade,Maximum grade,Last modified (submission),"
    "Last modified (grade)\n"
    'Participant 11,Ada Voss,Submitted,Team Apollo,,12,"Friday, 5 February 2027, 9:14 PM",-\n'
    'Participant 12,Bo Li,Draft (not submitted),Team Gemini,,12,"8 February 2027, 9:14 AM",-\n'
    'Participant 13,Cy Ng,Submitted,Team Apollo,,12,"Friday, 5 February 2027, 9:14 PM",-\n'
    "Participant 14,Di Oak,No submission,Team Mercury,,12,-,-\n"
)
GRADEBOOK = (
    "Student,ID,SIS Login ID,Section,Mini (7)\n"
    '"Voss, Ada",40111,ada,A,\n"Li, Bo",40112,bo,A,\n"Ng, Cy",40113,cy,A,\n"Oak, Di",40114,di,A,\n'
)


@pytest.fixture
def due(week):
    edit(week.settings, "name: mini", "name: mini\n    due: 5 Feb 2027")
    edit(week.settings, "assignments:", "late: {percent_per_day: 10}\nassignments:")
    if "timezone" not in week.settings.read_text():
        edit(week.settings, "assignments:", "timezone: Europe/Paris\nassignments:")


def mark(week, student, points):
    with Gradebook.open(week.out) as book:
        book.set_mark(student, "why_slower", points)


def test_moodles_group_folders_go_to_the_members(week, due, answers, tmp_path):
    hand_in(week.work / "Team Apollo_12_assignsubmission_file/hw.ipynb", answers)
    hand_in(week.work / "Team Gemini_14_assignsubmission_file/hw.ipynb", answers, orbit_speed="")
    week.run()  # nothing says yet that these are groups
    mark(week, "12", 1.5)
    roster = write(tmp_path, {"sheet.csv": WORKSHEET.encode()}) / "sheet.csv"
    with pytest.raises(UserError, match="its id is that of Bo Li, but its name is Team Apollo"):
        week.command("export", week.out, "--to", "moodle", "--roster", roster)

    week.run(roster=roster)
    assert week.judged == 2
    assert week.column("orbit_speed") == {"11": "3", "12": "0", "13": "3", "14": "0"}
    assert week.column("why_slower") == {"11": "1.5", "12": "", "13": "1.5", "14": "0"}
    assert week.column("status")["14"] == "missing"
    assert week.column("late_days") == {"11": "0", "12": "3", "13": "0", "14": "0"}
    assert [student for student, text in week.column("attention").items() if "draft" in text] == [
        "12"
    ]
    week.run()
    assert week.judged == 0

    assert "modified more recently" in week.command("export", week.out, "--to", "moodle", "--force")
    pages = zipfile.ZipFile(week.out / "export/moodle-feedback.zip").namelist()
    assert list(map(import_rules.moodle_feedback, pages)) == ["11", "12", "13"]


def test_canvas_shows_a_groups_work_once(week, due, answers, tmp_path):
    hand_in(week.work / "teamapollo_40111_9930251_hw.ipynb", answers)
    hand_in(week.work / "libo_LATE_40112_9930252_hw.ipynb", answers, orbit_speed="")
    tables = {
        "roster.csv": GRADEBOOK,
        "groups.csv": "login_id,group_name\nada,Team Apollo\ncy,Team Apollo\nbo,\n",
        "mended.csv": "login_id,group_name\nada,Team Apollo\ndi,Team Apollo\n",
        "times.csv": "student,submitted\ncy,2027/02/05 20:00\nbo,6 Feb 2027 9:00\n",
    }
    write(tmp_path, {name: text.encode() for name, text in tables.items()})
    assert "--groups" in week.run(roster=tmp_path / "roster.csv")
    mark(week, "40111", 2)
    options = ["--groups", tmp_path / "groups.csv", "--times", tmp_path / "times.csv"]
    week.command("grade", "mini", week.work, "--out", week.out, *options)
    week.run()  # the tables are remembered
    assert week.column("total") == {"40111": "12", "40112": "5.8", "40113": "12", "40114": "0"}

    told = week.command("export", week.out, "--to", "canvas", "--force")
    assert "Grades for 3" in told and "all its members" in told
    with zipfile.ZipFile(week.out / "export/canvas-feedback.zip") as files:
        shared, _ = files.namelist()
        assert b"Team Apollo" in files.read(shared) and b"Ada" not in files.read(shared)

    with Gradebook.open(week.out) as book:
        book.remember(WHOLE_RUBRIC, str(True))
        given = RubricItem(points=1, text="gravity is weaker there.")
        for student in ("40111", "40113"):
            book.set_mark(student, "why_slower", 2, items=[given])
    week.command("export", week.out, "--to", "canvas", "--force")
    with zipfile.ZipFile(week.out / "export/canvas-feedback.zip") as files:
        assert b"with the curvature" in files.read(shared)

    week.run(groups=tmp_path / "mended.csv")
    assert week.column("total") == {"40111": "12", "40112": "5.8", "40113": "0", "40114": "12"}


@pytest.mark.parametrize("stem", ["40112", "bo", "BO"])
def test_a_mended_file_may_bear_any_id_of_its_student(week, answers, tmp_path, stem):
    hand_in(week.work / "libo_40112_9930252_hw.ipynb", answers, orbit_speed="")
    write(tmp_path, {"roster.csv": GRADEBOOK.encode()})
    week.run(roster=tmp_path / "roster.csv")
    before = week.column("auto")
    hand_in(tmp_path / f"{stem}.ipynb", answers)
    week.run(tmp_path / f"{stem}.ipynb")
    assert week.column("auto") == before | {"40112": "10"} != before
