"""An instructor's week, run after run into one folder."""

import pytest
from typer.testing import CliRunner

from autograder.cli import app
from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.grading.worker import failure
from autograder.sandbox.trusted.launcher import SandboxUnavailable
from autograder.workflows.grade import grade
from tests.support import edit
from tests.workflows.classes import hand_in

NEARLY = "def orbit_speed(gm, r):\n    return 1.0002 * (gm / r) ** 0.5"


def test_every_file_gets_a_row_a_page_and_a_harmless_line(week, answers):
    hand_in(week.work / "ada.ipynb", answers, is_stable="input()\n" + answers.right["is_stable"])
    hand_in(week.work / "bo.ipynb", answers, orbit_speed=NEARLY)
    for n in range(12):
        (week.work / f"cut{n}\x1b[2J.ipynb").write_bytes(b"{")
    said = week.run()
    assert list(week.column("auto").values()) == ["10", "7"] + ["0"] * 12
    assert len(list((week.out / "feedback").iterdir())) == 14
    for words in [
        "2 graded, 12 unreadable",
        "input()",
        "no submission times",
        "[unreadable] 12 students",
    ]:
        assert words in said
    assert f"Isolation for 2 notebooks: {week.column('isolation')['ada']}" in said
    assert "\x1b" not in said


def test_with_nothing_changed_no_process_starts_and_no_file_is_written(
    own_mini, week, answers, monkeypatch
):
    hand_in(week.work / "ada.ipynb", answers)
    week.out = week.work / "results"
    week.run()
    before = {path: path.stat().st_mtime_ns for path in week.out.rglob("*.*") if path.suffix}
    monkeypatch.undo()
    monkeypatch.setattr("subprocess.Popen", None)
    assert "graded 0; 1 had not changed" in str(grade(own_mini, "mini", week.work, week.out))
    assert {path: path.stat().st_mtime_ns for path in before} == before


def test_a_widened_tolerance_regrades_and_keeps_what_people_gave(own_mini, week, answers):
    hand_in(week.work / "ada.ipynb", answers)
    hand_in(week.work / "bo.ipynb", answers, orbit_speed=NEARLY)
    week.run()
    with Gradebook.open(week.out) as book:
        book.set_mark("bo", "why_slower", 1.5, "Nearly.")
        book.set_override("ada", "is_stable", 1, "Agreed in person.")
    edit(own_mini.source_dir("mini") / "checks.py", "rtol=1e-6", "rtol=1e-3")
    said = week.run()
    assert "bo: 8.5 to 11.5, because the checks changed (orbit_speed 0 to 3)" in said
    assert week.column("total") == {"ada": "8", "bo": "11.5"}
    assert week.column("attention") == {"ada": "", "bo": ""}
    assert "moved" not in week.run()


def test_a_partial_download_changes_only_those_in_it(week, answers, tmp_path):
    hand_in(week.work / "ada.ipynb", answers)
    hand_in(week.work / "bo.ipynb", answers, orbit_speed=NEARLY)
    week.run()
    with Gradebook.open(week.out) as book:
        book.set_mark("bo", "why_slower", 1)
    hand_in(tmp_path / "later" / "bo.ipynb", answers, why_slower="On second thoughts.")
    said = week.run(tmp_path / "later")
    assert (week.judged, week.column("total")) == (1, {"ada": "10", "bo": "11"})
    assert "[changed-since-marked] 1 student: bo" in said


def test_our_fault_is_no_zero_and_is_tried_again(own_mini, week, answers):
    hand_in(week.work / "ada.ipynb", answers)
    week.run()
    week.settings.write_bytes(week.settings.read_bytes() + b"limits: {cell_seconds: 31}\n")
    week.fault = failure("A synthetic fault.")
    arguments = [week.work, "--out", week.out, "--course", own_mini.root]
    run = CliRunner().invoke(app, ["grade", "mini", *map(str, arguments)])
    assert (run.exit_code, week.column("total")) == (1, {"ada": ""})
    assert "ada: 10 to no score" in run.stdout
    assert "A synthetic fault." in run.stdout
    week.fault = None
    week.settings.write_bytes(week.settings.read_bytes().replace(b"31", b"30"))
    week.run()
    assert week.column("total") == {"ada": "10"}


def test_without_a_sandbox_it_stops_and_names_the_way_on(week, answers, monkeypatch):
    def require(mode):
        if mode != "none":
            raise SandboxUnavailable("This kernel has no Landlock.")

    monkeypatch.setattr("autograder.sandbox.trusted.launcher.require", require)
    hand_in(week.work / "ada.ipynb", answers)
    with pytest.raises(UserError, match=r"no Landlock\.\n.*--no-sandbox"):
        week.run()
    week.run(mode="none")
    assert week.column("isolation") == {"ada": "none"}


def brightspace(week, number, name, day):
    return week.work / f"{number}-7718 - {name} - Feb {day}, 2027 914 PM" / "mini.ipynb"


def test_the_roster_is_remembered_and_a_latecomer_takes_over_their_row(week, answers, tmp_path):
    roster = tmp_path / "class.csv"
    roster.write_text("id,name\n0042,Ada Voss\n0043,Bo Lind\n0044,Cy Roe\n", encoding="utf-8")
    hand_in(brightspace(week, 61204, "Ada Voss", 5), answers)
    hand_in(brightspace(week, 61209, "Stray Guest", 5), answers)
    assert "61209 (Stray Guest)\n    This work has no row in the roster" in week.run(roster=roster)
    with Gradebook.open(week.out) as book:
        book.set_override("0043", "orbit_speed", 1, "Shown on paper.")
    roster.unlink()
    hand_in(brightspace(week, 61205, "Bo Lind", 6), answers)
    assert "Missing: 0044 (Cy Roe)." in week.run()
    assert week.column("auto") == {"0044": "0", "61204": "10", "61205": "8", "61209": "10"}


def test_a_deadline_set_after_grading_needs_no_regrading(week, answers):
    for day in (4, 7):
        hand_in(brightspace(week, 61204, "Ada Voss", day), answers)
    assert "Of 2 attempts, the latest" in week.run()
    policy = b"    due: 2027-02-05\ntimezone: Asia/Tokyo\nlate: {percent_per_day: 25}\n"
    week.settings.write_bytes(week.settings.read_bytes() + policy)
    assert "61204: 10 to 4, because the deadline" in week.run()
    assert week.column("submitted") == {"61204": "2027-02-07 21:14:00+09:00"}
    assert (week.judged, week.column("late_days")) == (0, {"61204": "2"})


def test_a_file_mended_by_hand_stays_its_students_and_as_late(week, answers, tmp_path):
    broken = brightspace(week, 61204, "Ada Voss", 7)
    broken.parent.mkdir(parents=True)
    broken.write_bytes(b"{")
    week.run()
    before = week.column("submitted")
    hand_in(tmp_path / "61204.ipynb", answers)
    week.run(tmp_path / "61204.ipynb")
    assert (week.column("auto"), week.column("name")) == ({"61204": "10"}, {"61204": "Ada Voss"})
    assert week.column("submitted") == before
