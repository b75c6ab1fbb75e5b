import csv
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from autograder.course import load_course
from autograder.errors import UserError
from autograder.gradebook import Arrival, Choices, Gradebook, GradingRun, Run, write_grades
from autograder.model import QuestionOutline, Result
from tests.gradebook.support import OUTLINE, graded, inputs, make_book


@pytest.fixture
def book(tmp_path):
    results = {
        "ada": graded(),
        "bo": graded(speed=1, why=""),
        "cy": Result(status="unreadable", reason="=HYPERLINK(\x1b[2J"),
        "di": Result(status="grader_error", reason="Our bug."),
        "ed": None,
    }
    with make_book(tmp_path, results) as opened:
        yield opened


def rerun(book, results, on=None, outline=OUTLINE, choices=None):
    """A later run. A result of None is one that the run did not live to record."""
    on = on or inputs("second")
    with GradingRun(book.directory, outline.name) as run:
        stale = [student for student in results if run.records()[student].inputs != on]
        known = load_course(book.directory), outline, Run(checks=on.checks), list(run.identities())
        run.begin(*known, dict.fromkeys(results, Arrival()), stale=stale, choices=choices)
        for student, result in results.items():
            if result:
                run.record(student, Arrival(), on, result)
        return run.take_unreported()


def test_grades_csv_tells_zero_from_unmarked_from_our_fault(book):
    with write_grades(book).open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert [",".join(row[:10]) for row in rows] == [
        "student,status,speed,period,why,auto,auto_max,total,max,unmarked",
        "ada,graded,4,4,,8,8,8,10,1",
        "bo,graded,1,4,0,5,8,5,10,0",
        "cy,unreadable,0,0,0,0,8,0,10,0",
        "di,grader_error,,,,,8,,10,0",
        "ed,missing,0,0,0,0,8,0,10,0",
    ]
    assert rows[3][rows[0].index("reason")] == "'=HYPERLINK(\ufffd[2J"


def test_an_answer_that_was_not_found_waits_for_a_person(tmp_path):
    result = graded(why="")
    result.answers[0].found = False
    with make_book(tmp_path, {"ada": result}) as book:
        assert book.grade("ada").unmarked == 1


def test_marks_and_overrides_count_and_are_in_the_history(book):
    assert book.set_mark("ada", "why", 1.5, "Nearly.").total == 9.5
    assert book.set_override("ada", "speed", 2, "Copied.").auto == 6
    assert book.clear_override("ada", "speed").total == 9.5
    assert book.set_mark("ada", "why", None).unmarked == 1
    assert book.set_override("cy", "speed", 3, "Read from the PDF.").total == 3
    assert [(c.kind, c.before, c.after) for c in book.history("ada")[1:]] == [
        ("mark", None, 1.5),
        ("override", 4, 2),
        ("override", 2, 4),
        ("mark", 1.5, None),
    ]


@pytest.mark.parametrize(
    "attempt",
    [
        lambda book: book.set_mark("ada", "why", 2.5),
        lambda book: book.set_mark("ada", "why", float("nan")),
        lambda book: book.set_mark("ada", "speed", 1),
        lambda book: book.set_mark("nobody", "why", 1),
        lambda book: book.set_override("ada", "nothing", 1, "A reason."),
        lambda book: book.set_override("ada", "speed", -1, "A reason."),
        lambda book: book.set_override("ada", "speed", 1, " "),
    ],
)
def test_a_bad_mark_is_refused_and_changes_nothing(book, attempt):
    before = book.grades(), book.history()
    with pytest.raises(UserError):
        attempt(book)
    assert (book.grades(), book.history()) == before


def test_a_resubmission_keeps_marks_and_flags_only_what_changed(book):
    book.set_mark("ada", "why", 2)
    book.set_mark("bo", "why", 1)
    book.set_override("bo", "period", 3, "Units.")
    [move] = rerun(book, {"ada": graded(), "bo": graded(speed=4, why="New.")})
    assert (move.student, move.before, move.after) == ("bo", 5, 8)
    assert move.why == "the submission changed (speed 1 to 4)"
    assert [mark.changed for mark in book.grade("ada").marks.values()] == [False] * 3
    assert [mark.changed for mark in book.grade("bo").marks.values()] == [False, True, True]
    assert not book.set_mark("bo", "why", 1).marks["why"].changed
    assert rerun(book, {}) == []


def test_a_mark_for_an_answer_replaced_while_it_was_read_is_flagged(book):
    seen = book.grade("ada").marks["why"].answer_digest
    rerun(book, {"ada": graded(why="Rewritten.")})
    assert book.set_mark("ada", "why", 2, seen=seen).marks["why"].changed


@pytest.mark.parametrize("outcome", [None, Result(status="grader_error", reason="Our bug.")])
def test_an_unfinished_or_failed_regrade_gives_no_score_and_loses_nothing(book, outcome):
    before = book.set_mark("ada", "why", 2)
    rerun(book, {"ada": outcome, "ed": outcome})
    assert [(s.status, s.total) for s in map(book.grade, ["ada", "ed"])] == [
        ("grader_error", None)
    ] * 2
    assert "earlier result is kept" in book.grade("ada").attention[-1]
    rerun(book, {"ada": None}, on=inputs())
    assert (book.grade("ada"), book.result("ada")) == (before, graded())


def test_changed_questions_are_never_a_silent_change(book):
    book.set_mark("ada", "why", 2)
    questions = [OUTLINE.questions[0], QuestionOutline(name="energy", points=3)]
    outline = OUTLINE.model_copy(update={"questions": questions})
    with pytest.raises(UserError, match=r"--drop period.*\n.*--drop why"):
        rerun(book, {}, inputs(checks="new"), outline)
    changes = rerun(book, {}, inputs(checks="new"), outline, Choices(drops=["period", "why"]))
    assert [(c.before, c.after, c.why) for c in changes[2:4]] == [
        (None, None, "energy was added"),
        (10, 4, "the questions changed"),
    ]
    ada = book.grade("ada")
    assert ada.marks["energy"].unmarked
    assert "earlier version" in ada.attention[0]
    rerun(book, {})
    assert book.grade("ada").total == 10


def test_reusable_comments(book):
    first = book.add_comment("why", "Which force?", 1)
    assert book.add_comment("why", " Which force? ", 0.5).id == first.id
    assert [(c.text, c.points) for c in book.comments("why")] == [("Which force?", 0.5)]
    book.delete_comment(first.id)
    assert book.comments("why") == []


def test_two_markers_at_once_lose_no_mark(tmp_path):
    students = [f"s{n}" for n in range(20)]
    with make_book(tmp_path, dict.fromkeys(students, graded())) as one:
        with Gradebook.open(one.directory) as other, ThreadPoolExecutor(4) as threads:
            for student in students:
                threads.submit(one.set_mark, student, "why", 1)
                threads.submit(other.set_override, student, "speed", 2, "Late night.")
        assert {standing.total for standing in one.grades()} == {7}


def test_a_full_disk_loses_nothing(book):
    before = book.grades()
    with GradingRun(book.directory, "orbits") as run:
        run._store.run("PRAGMA max_page_count = 1")  # SQLite's own way to run out of room
        with pytest.raises(UserError, match=r"full.*\n.*disk has room"):
            run.record("ada", Arrival(), inputs("second"), graded(speed=0, why="x" * 100_000))
    assert (book.grades(), book.result("ada")) == (before, graded())


def test_another_assignments_folder_is_refused(book):
    with pytest.raises(UserError, match="holds the grades of orbits, not tides"):
        rerun(book, {}, outline=OUTLINE.model_copy(update={"name": "tides"}))


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("PRAGMA user_version = 99", "newer gravgrade"),
        ("PRAGMA application_id = 5", "another program"),
    ],
)
def test_a_database_that_is_not_ours_to_write_is_left_alone(book, sql, message):
    path = book.directory / "gradebook.sqlite"
    with closing(sqlite3.connect(path)) as db:
        db.execute(sql)
    before = path.read_bytes()
    with pytest.raises(UserError, match=message):
        rerun(book, {})
    assert path.read_bytes() == before


def test_what_is_no_gradebook_is_refused(tmp_path):
    with pytest.raises(UserError, match="no graded work"):
        Gradebook.open(tmp_path)
    (tmp_path / "gradebook.sqlite").write_bytes(b"student,total\n" * 50)
    with pytest.raises(UserError, match="not a gradebook"):
        Gradebook.open(tmp_path)


def test_a_copy_of_the_file_alone_is_a_whole_gradebook(book, tmp_path_factory):
    copy = tmp_path_factory.mktemp("copy")
    shutil.copy(book.directory / "gradebook.sqlite", copy)
    (book.directory.parent / "course.yml").unlink()
    with Gradebook.open(copy) as other:
        assert list(other.results()) == list(book.results())


def test_a_version_1_gradebook_opens(tmp_path):
    """The sample is frozen: a later schema migrates it, and never rewrites it."""
    with closing(sqlite3.connect(tmp_path / "gradebook.sqlite")) as db:
        db.executescript(Path(__file__).with_name("version_1.sql").read_text(encoding="utf-8"))
    with Gradebook.open(tmp_path) as book:
        ada, bo, cy = book.grades()
        assert (ada.name, ada.auto, ada.late_days, ada.total) == ("Ada Voss", 7, 1, 7.5)
        assert (ada.marks["why"].comment, ada.marks["speed"].override_reason) == ("Fair.", "Units.")
        assert (bo.status, cy.status) == ("missing", "grader_error")
        assert book.result("0042").answers[0].text == "Because it falls."
        assert book.roster_file() == ("class.csv", b"id,name\n0042,Ada Voss\nbo,\ncy,\n")
        assert [comment.text for comment in book.comments("why")] == ["Fair."]
        assert len(book.history()) == 4
        assert book.set_mark("0042", "why", 2).total == 8


def test_a_stamp_moves_with_the_student_alone(book):
    before = {s.student: s.stamp for s in book.grades()}
    book.set_mark("ada", "why", 1)
    assert [s.student for s in book.grades() if s.stamp != before[s.student]] == ["ada"]
