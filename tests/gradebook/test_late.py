from datetime import datetime

import pytest

from autograder.errors import UserError
from autograder.gradebook import Arrival, Gradebook
from autograder.model import Identity, RosterRow
from tests.gradebook.support import graded, make_book, write_course

POLICY = "late: {grace_minutes: 15, percent_per_day: 10, max_percent: 35}\n"
DUE = "    due: 2027-03-13 23:59\n"  # New York's clocks go forward that night
TWO_DAYS_LATE = Arrival(submitted=datetime(2027, 3, 15, 12))


@pytest.mark.parametrize(
    ("submitted", "days", "total"),
    [
        ("2027-03-13 23:59:59", 0, 8),
        ("2027-03-14 00:14:59", 0, 8),
        ("2027-03-14 00:15:00", 1, 7),
        ("2027-03-14 05:14:00+00:00", 0, 8),
        ("2027-03-14 05:15:00+00:00", 1, 7),
        ("2027-03-14 23:59:30", 1, 7),
        ("2027-03-15 00:00:00", 2, 6),
        ("2027-03-20 12:00:00", 7, 4.5),
    ],
)
def test_days_and_penalty(tmp_path, submitted, days, total):
    arrivals = dict.fromkeys(["ada", "bo"], Arrival(submitted=datetime.fromisoformat(submitted)))
    results = {"ada": graded(), "bo": graded(0, 0.5)}
    with make_book(tmp_path, results, more=DUE + POLICY, arrivals=arrivals) as book:
        ada, bo = book.grades()
    assert (ada.late_days, ada.auto, ada.total) == (days, 8, total)
    assert bo.total == (0 if days else 0.5)


@pytest.fixture
def reopen(tmp_path):
    """Edit course.yml after grading, and open the gradebook again."""
    people = [
        Identity(student="0042", name="Ada Voss"),
        Identity(
            student="7", listed=RosterRow(platform="list", id="S7", aliases=["bo@example.edu"])
        ),
        Identity(student="8", name="Cy Twin"),
        Identity(student="9", name="Cy Twin"),
    ]
    ids = [person.student for person in people]
    results, arrivals = dict.fromkeys(ids, graded()), dict.fromkeys(ids, TWO_DAYS_LATE)
    make_book(tmp_path, results, more=DUE + POLICY, people=people, arrivals=arrivals).close()

    def reopen(more, **course):
        course = write_course(tmp_path, more + POLICY, **course)
        with Gradebook.open(tmp_path / "orbits") as book:
            book.update_deadline(course)
            return [s.total for s in book.grades()], book.notes, book.history()[4:]

    return reopen


def test_a_moved_deadline_counts_at_once_and_is_in_the_history(reopen):
    totals, _, history = reopen("    due: 2027-03-14\n")
    assert totals == [7] * 4
    assert [(change.before, change.after) for change in history[1:]] == [(6, 7)] * 4
    assert history[0].why == "the due time changed from 2027-03-13 23:59 to 2027-03-14 23:59"


def test_an_assignment_can_change_part_of_the_policy(reopen):
    assert reopen(DUE + "    late: {percent_per_day: 50}\n")[0] == [4.5] * 4


def test_next_terms_deadlines_leave_this_terms_marks_alone(reopen):
    assert reopen("    due: 2028-03-14\n", term="2028-spring")[0] == [6] * 4


@pytest.mark.parametrize(
    ("extensions", "totals"),
    [
        ("{0042: waived}", [8, 6, 6, 6]),
        ("{42: 1 day, BO@example.edu: 2027-03-15 12:00}", [7, 8, 6, 6]),
        ("{'Voss, Ada': 48 hours, s7: 2027-01-01}", [8, 6, 6, 6]),
    ],
)
def test_extensions_find_their_student(reopen, extensions, totals):
    assert reopen(f"{DUE}    extensions: {extensions}\n")[:2] == (totals, [])


@pytest.mark.parametrize("who", ["Cy Twin", "nobody"])
def test_an_extension_is_never_guessed(reopen, who):
    totals, [note], _ = reopen(f"{DUE}    extensions: {{{who}: waived}}\n")
    assert totals == [6] * 4
    assert f"{who} (course.yml) was not given" in note


def test_extensions_from_a_spreadsheet(reopen, tmp_path):
    rows = "Student;Days;Assignment\n0042;1,0;Orbits\nS7;2;\n8;2;orbitz\n"
    (tmp_path / "more time.csv").write_text(rows, encoding="utf-16")
    listed = f"{DUE}    extensions_file: more time.csv\n"
    totals, [note], _ = reopen(listed)
    assert totals == [7, 8, 6, 6]
    assert "no assignment 'orbitz'" in note
    with pytest.raises(UserError, match="S7 already has another extension"):
        reopen(listed + "    extensions: {S7: waived}\n")


def test_late_with_no_time_is_noted_and_is_no_flag(tmp_path):
    arrivals = {"ada": Arrival(flagged_late=True)}
    with make_book(tmp_path, {"ada": graded()}, more=DUE + POLICY, arrivals=arrivals) as book:
        ada = book.grade("ada")
    assert ada.total == 8
    assert (ada.late_without_time, ada.flags) == (True, [])
