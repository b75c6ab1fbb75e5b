"""`grades.csv` has a row for each student, `answers.csv` for each answer, and `history.csv`
for each change.
"""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from autograder.files import write_atomically
from autograder.gradebook.book import Gradebook
from autograder.gradebook.grades import Grade
from autograder.gradebook.records import Change
from autograder.lms.table import inert
from autograder.model import Result
from autograder.text import printable

Value = str | float | None

_FIRST = ("student", "status")
_LAST = (
    *("auto", "auto_max", "total", "max", "unmarked", "late_days", "penalty"),
    *("name", "submitted", "isolation", "reason", "attention"),
)


def write_grades(book: Gradebook, grades: Sequence[Grade] | None = None) -> Path:
    """Bring both files up to date, and return the first. Pass the grades if you have them."""
    grades = book.grades() if grades is None else grades
    names = [question.name for question in book.outline.questions]
    header = [*_FIRST, *(f"{n} (question)" if n in _FIRST + _LAST else n for n in names), *_LAST]
    changes = (
        [c.at.isoformat(" "), c.student, c.question, c.kind, c.before, c.after, c.why, c.marker]
        for c in book.history()
    )
    _update(book.directory / "grades.csv", [header, *map(_row, grades)])
    _update(book.directory / "history.csv", [list(Change.model_fields), *changes])
    return book.directory / "grades.csv"


def answer_rows(grade: Grade, result: Result) -> Iterator[list[Value]]:
    judged = {question.name: question for question in result.questions}
    for mark in (mark for mark in grade.marks.values() if not mark.marked_by_person):
        question = judged.get(mark.name)
        strict = mark.given if question is None or question.strict is None else question.strict
        found = question.diagnosis if question else None
        key = found.key if found and found.key != "unknown" else ""
        line = found.where[1] if found and found.where else None
        yield [
            grade.student,
            mark.name,
            mark.points,
            strict,
            mark.possible,
            key,
            line,
            found.text if found else "",
        ]


def write_answers(directory: Path, rows: Iterable[Sequence[Value]]) -> None:
    header = ["student", "question", "points", "strict", "max", "diagnosis", "line", "hint"]
    _update(directory / "answers.csv", [header, *rows])


def _update(path: Path, rows: Iterable[Sequence[Value]]) -> None:
    data = for_excel(as_csv(rows))
    with suppress(OSError):  # it is missing, or another program keeps it from being read
        if path.read_bytes() == data:
            return
    write_atomically(path, data)


def _row(s: Grade) -> list[Value]:
    return [
        *(s.student, s.status),
        *(mark.points for mark in s.marks.values()),
        *(s.auto, s.auto_max, s.total, s.max, s.unmarked, s.late_days, s.penalty),
        *(s.name, s.submitted.isoformat(" ", "seconds") if s.submitted else "", s.isolation),
        *(s.reason, " ".join(s.attention)),
    ]


def as_csv(rows: Iterable[Sequence[Value]]) -> str:
    """Write rows as CSV, with None as an empty cell and no text that a spreadsheet would run."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def for_excel(text: str) -> bytes:
    """Encode text as UTF-8. Excel garbles all but ASCII unless a byte order mark comes first."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _cell(value: Value) -> str:
    if isinstance(value, str):
        return value and inert(printable(value.replace("\n", " ")))
    return "" if value is None else f"{value:.4f}".rstrip("0").rstrip(".")
