"""What staff do once the marks are in. No mark may move unasked, unshown or unlogged."""

import json
import random
import re
import sys
from datetime import date, timedelta

import pytest

from autograder.authoring.build import current_bundle
from autograder.authoring.source import AssignmentSource
from autograder.course import load_course
from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.reports.publish import publish
from tests.support import as_bytes, code_cell, edit, grades
from tests.workflows.classes import hand_in

NEARLY = "def orbit_speed(gm, r):\n    return 1.0002 * (gm / r) ** 0.5"
POLICY = "    due: 2027-02-05\ntimezone: UTC\nlate: {percent_per_day: 25}\n"
CLOSING = "\nThat is all for this week.\n"
TOTALS = {"1": "12", "2": "5.5", "3": "0"}


def place(folder, number, day=4):
    return folder / f"{number}-7718 - Student {number} - Feb {day}, 2027 914 PM" / "mini.ipynb"


@pytest.fixture
def marked(week, answers):
    """A marked class: one student is right, one is a day late with a slip, and one is blank."""
    week.master.write_text(week.master.read_text() + CLOSING)
    week.settings.write_text(week.settings.read_text() + POLICY)
    week.command("build")
    week.answers = type(answers)(load_course(), "mini")
    hand_in(place(week.work, 1), week.answers)
    hand_in(place(week.work, 2, day=6), week.answers, orbit_speed=NEARLY)
    place(week.work, 3).parent.mkdir()
    place(week.work, 3).write_bytes(as_bytes(week.answers.notebook({})))
    week.grade = lambda *flags, path=week.work: week.command(
        "grade", "mini", path, "--out", week.out, *flags
    )
    week.grade()
    with Gradebook.open(week.out) as book:
        book.set_mark("1", "why_slower", 2, "Well put.")
        book.set_mark("2", "why_slower", 1.5)
        book.add_comment("why_slower", "Half of it.", 1)
        publish(book)
    assert week.column("total") == TOTALS
    return week


def stored(week):
    with Gradebook.open(week.out) as book:
        return list(book.results()), book.history()


def refused(week, words, *flags, **options):
    before = stored(week)
    with pytest.raises(UserError, match=words):
        week.grade(*flags, **options)
    assert stored(week) == before


@pytest.mark.parametrize("rebuild", [False, True])
@pytest.mark.parametrize("ids", [True, False])
def test_rewording_the_master_moves_nothing(marked, rebuild, ids):
    for path in [] if ids else marked.work.rglob("*.ipynb"):
        path.write_text(re.sub(r'"id": "[^"]*",', "", path.read_text()))
    marked.grade()
    before = grades(marked.out)
    for old, new in [
        ("all for", "enough for"),
        ("Why is a", "Tell why a"),
        ('"In m/s.', '"Metres.'),
    ]:
        edit(marked.master, old, new)
        if rebuild:
            marked.command("build")
    marked.grade("--regrade")
    assert (marked.judged, grades(marked.out)) == (3, before)
    with Gradebook.open(marked.out) as book:
        assert book.result("1").answers[0].text == "Gravity is weaker there."


def test_a_new_term_starts_a_new_record(marked, own_mini):
    def retired():
        return json.loads(own_mini.edition_file("mini").read_bytes())["retired"]

    edit(marked.master, "all for", "enough for")
    marked.command("build")
    assert retired()[-1]["source"].endswith(CLOSING.strip())
    marked.command("build", "--term", "next")
    assert retired() == []


def test_a_handout_that_someone_filled_in_is_not_recorded_as_given(marked, own_mini):
    hand_in(own_mini.handout_dir("mini") / "mini.ipynb", marked.answers)
    marked.command("build")
    assert "sqrt" not in own_mini.edition_file("mini").read_text()


@pytest.mark.parametrize(("choice", "mark", "comment"), [("scale", "4", 2), ("keep", "2", 1)])
def test_new_points_for_a_marked_question_need_a_choice(marked, choice, mark, comment):
    edit(marked.master, "points: 2", "points: 4")
    refused(marked, "why_slower went from 2 to 4 points.*--points scale.*--points keep")
    assert "why_slower went from 2 to 4 points" in marked.grade("--points", choice)
    assert (marked.column("why_slower")["1"], marked.column("max")["1"]) == (mark, "14")
    with Gradebook.open(marked.out) as book:
        assert book.comments("why_slower")[0].points == comment
    assert "Changes taken up" not in marked.grade("--points", choice)


def test_new_automatic_points_need_a_choice_only_for_those_who_are_not_regraded(marked, tmp_path):
    edit(marked.checks, "circles, points=2.5", "circles, points=5.5")
    hand_in(place(tmp_path / "late", 4), marked.answers)
    refused(marked, "orbit_speed went from 3 to 6 points", path=tmp_path / "late")
    assert "1: 12 to 15, because the checks changed" in marked.grade()


@pytest.mark.parametrize("rebuild", [False, True])
def test_a_renamed_question_keeps_its_marks_when_asked(marked, rebuild):
    edit(marked.master, "name: why_slower", "name: why_slow")
    if rebuild:
        marked.command("build")
    refused(marked, "--rename why_slower=why_slow.*--drop why_slower")
    refused(marked, "needs a question that has gone", "--rename", "why_slower=why")
    marked.grade("--rename", "why_slower=why_slow")
    assert marked.column("total") == TOTALS
    assert set(marked.column("attention").values()) == {""}
    with Gradebook.open(marked.out) as book:
        assert book.result("1").answers[0].text == "Gravity is weaker there."
        assert [comment.text for comment in book.comments("why_slow")] == ["Half of it."]


def test_a_new_seed_in_mid_term_stops_grading(marked, tmp_path):
    edit(marked.settings, "not-a-secret", "another-seed")
    refused(marked, "seed.*not the one that mini was graded with")
    with pytest.raises(UserError, match="not the one that mini was issued with"):
        marked.command("grade", "mini", marked.work, "--out", tmp_path / "fresh")
    assert "seed has changed in mid-term" in marked.command("build")
    refused(marked, "--accept-seed")
    marked.grade("--accept-seed")
    assert "had not changed" in marked.grade()


@pytest.mark.parametrize("command", [["totals"], ["export", "--to", "csv"]])
def test_a_moved_deadline_is_printed_and_logged(marked, command):
    edit(marked.settings, "2027-02-05", "2027-02-06")
    with Gradebook.open(marked.out) as book:
        assert book.grade("2").total == 5.5
    said = marked.command(*command, marked.out)
    history = (marked.out / "history.csv").read_text()
    for text in (said, history):
        assert "due time changed from 2027-02-05 23:59 to 2027-02-06 23:59" in text
    assert "2: 5.5 to 8.5" in said
    assert "2,,moved,5.5,8.5" in history


@pytest.mark.parametrize("due", ["    due: 2027-10-08", "    due: 2026-10-08", ""])
def test_another_terms_deadline_is_not_taken_up_unasked(marked, due):
    edit(marked.settings, "    due: 2027-02-05", due)
    before = stored(marked)
    assert "--accept-deadline" in marked.command("totals", marked.out)
    assert "--accept-deadline" in marked.grade()
    assert stored(marked) == before
    assert "Marks that moved" in marked.command("totals", marked.out, "--accept-deadline")


def test_a_late_student_of_last_term_is_graded_under_last_term(marked, tmp_path):
    edit(marked.settings, "2027-02-05", "2027-02-05\n    extensions: {Student 5: waived}")
    marked.grade()
    before = grades(marked.out)
    marked.settings.write_text(re.sub(r"2027-02-05\n.*", "2027-02-20", marked.settings.read_text()))
    edit(marked.master, "points: 2", "points: 4")
    edit(marked.checks, "rtol=1e-6", "rtol=1e-3")
    marked.command("build", "--term", "next")
    for number in (4, 5):
        hand_in(place(tmp_path / "late", number, day=7), marked.answers, orbit_speed=NEARLY)
    assert "graded as in that term" in marked.grade(path=tmp_path / "late")
    after = grades(marked.out)
    late = [after.pop(student) for student in "45"]
    assert [(r["auto"], r["penalty"], r["max"], r["attention"]) for r in late] == [
        ("7", "6", "12", ""),
        ("7", "0", "12", ""),
    ]
    assert after == before

    hand_in(place(tmp_path / "new class", 6), type(marked.answers)(load_course(), "mini"))
    refused(marked, "from next, not from test-term", path=tmp_path / "new class")


@pytest.mark.parametrize("students", [[1], [1, 2, 3], [7, 8, 9]])
def test_another_assignments_download_is_refused(marked, tmp_path, students):
    other = {"cells": [code_cell("def tidal_range(a): return a")], "nbformat": 4}
    for number in students:
        place(tmp_path / "tides", number).parent.mkdir(parents=True)
        place(tmp_path / "tides", number).write_bytes(as_bytes(other))
    refused(marked, "do not belong in", path=tmp_path / "tides")
    assert "wrong_assignment" in marked.grade("--accept-download", path=tmp_path / "tides")


def test_installing_a_package_regrades_and_so_does_asking(marked, tmp_path, monkeypatch):
    (site := tmp_path / "site-packages").mkdir()
    monkeypatch.setattr(sys, "path", [*sys.path, str(site)])
    assert "graded 0; 3 had not changed" in marked.grade()
    (site / "sympy-1.14.0.dist-info").mkdir()
    assert "graded 3; 0 had not changed" in marked.grade()
    assert "graded 3; 0 had not changed" in marked.grade("--regrade")
    assert marked.column("total") == TOTALS
    assert "not graded again: 2, 3" in marked.grade("--regrade", path=_only(marked, tmp_path, 1))


def _only(week, tmp_path, number):
    hand_in(place(tmp_path / "one", number), week.answers)
    return tmp_path / "one"


def test_an_override_is_flagged_when_the_mark_beneath_it_moves(marked):
    with Gradebook.open(marked.out) as book:
        book.set_override("2", "orbit_speed", 2, "On appeal.")
    edit(marked.checks, "rtol=1e-6", "rtol=1e-3")
    assert "automatic mark has become 3" in marked.grade()
    assert marked.column("orbit_speed")["2"] == "2"
    with Gradebook.open(marked.out) as book:
        assert book.set_override("2", "orbit_speed", 2, "It stands.").attention == []


def test_a_file_mended_by_hand_stays_until_the_upload_changes(marked, tmp_path):
    hand_in(tmp_path / "2.ipynb", marked.answers)
    marked.grade(path=tmp_path / "2.ipynb")
    (tmp_path / "2.ipynb").unlink()
    assert "The replacement still counts" in marked.grade()
    edit(marked.checks, "circles, points=2.5", "circles, points=3.5")
    marked.grade()
    assert (marked.column("orbit_speed")["2"], marked.column("late_days")["2"]) == ("4", "1")
    hand_in(place(marked.work, 2, day=6), marked.answers, orbit_speed=NEARLY + " * 2")
    marked.grade()
    assert marked.column("orbit_speed")["2"] == "0"


def test_a_file_that_is_put_back_where_it_was_counts_again(marked):
    original = place(marked.work, 2, day=6).read_bytes()
    hand_in(place(marked.work, 2, day=6), marked.answers)
    marked.grade()
    place(marked.work, 2, day=6).write_bytes(original)
    marked.grade()
    assert marked.column("total") == TOTALS


def test_editing_a_rubric_a_hint_or_an_idea_draws_no_new_inputs(marked):
    def inputs():
        cases = AssignmentSource(load_course(), "mini").key.cases["hohmann_burns"]
        return [case.inputs for group in [cases.public, *cases.hidden] for case in group]

    before = inputs(), grades(marked.out)
    edit(marked.master, "gravity is weaker there", "the pull is weaker there")
    assert "the rubric of why_slower changed" in marked.grade()
    assert marked.judged == 0
    edit(marked.checks, "Check the units.", "Look at the units.")
    for old, new in [("outward transfers", "going up"), ("going up", "climbing")]:
        edit(marked.checks, old, new)
        assert "moved" not in marked.grade()
        assert (inputs(), grades(marked.out)) == before
        marked.command("build")
    assert (
        current_bundle(load_course(), "mini").manifest.tests["hohmann_burns"].cases[1].title
        == "climbing"
    )


class Staff:
    """Ordinary actions, each of which returns what it showed to the person who took it."""

    def __init__(self, week, chance):
        self.week, self.chance = week, chance
        self.due, self.points, self.count = date(2027, 2, 5), 2, 0

    def grade(self):
        try:
            return self.week.grade(*self.chance.choice([[], ["--regrade"]]))
        except UserError as error:
            assert "--points" in str(error)
            return self.week.grade("--points", self.chance.choice(["scale", "keep"]))

    def mark(self):
        return self._by_hand(
            lambda book, who: book.set_mark(who, "why_slower", self.chance.random())
        )

    def override(self):
        points = self.chance.randint(0, 3)
        return self._by_hand(
            lambda book, who: book.set_override(who, "is_stable", points, "Appeal.")
        )

    def _by_hand(self, change):
        with Gradebook.open(self.week.out) as book:
            before = book.grade(student := self.chance.choice("12")).total
            return f"{student}: {before:g} to {change(book, student).total:g}"

    def reword(self):
        edit(self.week.master, "That is", "That is really")
        return self.chance.choice([lambda: "", lambda: self.week.command("build")])()

    def change_points(self):
        old, self.points = self.points, self.points + 1
        edit(self.week.master, f"points: {old}", f"points: {self.points}")
        return ""

    def move_deadline(self):
        days = self.chance.choice([-1, 1, 1, 200]) if self.due.month == 2 else -200
        old, self.due = self.due, self.due + timedelta(days=days)
        edit(self.week.settings, str(old), str(self.due))
        return ""

    def new_term(self):
        self.count += 1
        return self.week.command("build", "--term", f"term-{self.count}")

    def export(self):
        return self.week.command("export", self.week.out, "--to", "csv", "--force")

    def totals(self):
        return self.week.command("totals", self.week.out)


@pytest.mark.parametrize("seed", range(4))
def test_after_any_staff_action_each_total_stands_or_its_move_was_shown_and_logged(marked, seed):
    def state():
        with Gradebook.open(marked.out) as book:
            return {grade.student: grade.total for grade in book.grades()}, book.history()

    chance = random.Random(seed)
    staff = Staff(marked, chance)
    edits = [staff.mark, staff.override, staff.reword, staff.change_points, staff.move_deadline]
    actions = 2 * [
        *edits,
        staff.move_deadline,
        staff.grade,
        staff.grade,
        staff.export,
        staff.totals,
    ]
    chance.shuffle(actions)
    actions.insert(chance.randrange(len(actions) // 2, len(actions)), staff.new_term)
    moves, (totals, history) = 0, state()
    for action in [*actions, staff.grade]:
        shown = action()
        before, earlier, (totals, history) = totals, history, state()
        assert history[: len(earlier)] == earlier
        for student, total in totals.items():
            logged = [change for change in history[len(earlier) :] if change.student == student]
            if total != before[student]:
                moves += 1
                assert logged, action
                assert f"{student}: {before[student]:g} to " in shown
                assert re.search(rf"\b{student}: \S+ to {total:g}\b", shown)
            if action == staff.new_term or staff.count:  # from then on, only people move marks
                assert not [change for change in logged if change.kind == "moved"]
    assert moves > 3
