"""Moodle: `Mara Quill_5521_assignsubmission_file/hw1.ipynb` (name, participant id)."""

import re

from autograder.intake.archive import FileEntry
from autograder.intake.submission import Submission
from autograder.lms.people import Person, PersonColumns
from autograder.lms.platforms.base import (
    GradeColumn,
    ParsedDownload,
    Platform,
    path_part,
)
from autograder.lms.table import Row, Table
from autograder.model import Identity
from autograder.text import some

_PATH = re.compile(r"(([^/]*?)_(\d+)_assignsubmission_([a-z]+)(?:_(?=/))?)[/_](.+)")
_PARTICIPANT = re.compile(r"(\D{5,}?|[^\x00-\x7f]+) ?(\d+)")  # `Participant 5521`, translated


class Moodle(Platform):
    name = "moodle"
    gradebook_file = "offline grading worksheet"
    private_ids = True
    lasting_ids = False  # participants are numbered afresh for each assignment
    one_grade_column = True

    def read_download(
        self, entries: list[FileEntry], assignment: str, folder: str
    ) -> ParsedDownload | None:
        students: dict[str, Submission] = {}
        rest = []
        for entry in entries:
            if not (found := _PATH.fullmatch(entry.path)):
                rest.append(entry)
                continue
            source, name, participant, plugin, filename = found.groups()
            own = students.setdefault(participant, Submission(participant, name, source))
            if plugin == "file":
                own.source = source
            own.add(filename, entry)
        return ParsedDownload(list(students.values()), rest) if students else None

    def roster_columns(self, table: Table) -> PersonColumns | None:
        if not (header := _find_header(table)):
            return None
        table.header = header
        usual = PersonColumns.of(table)
        emails = [n for n in range(2, len(header.raw)) if any("@" in r[n] for r in table.body)]
        key = next(n for n, cell in enumerate(header.cells) if cell)
        others = [n for n in dict.fromkeys(usual.ids + emails[:1]) if n != key]
        return PersonColumns([key, *others], usual.names or [key + 1])

    def read_person(self, row: Row, columns: PersonColumns) -> Person | None:
        person = super().read_person(row, columns)
        if person and (found := _PARTICIPANT.fullmatch(person.student)):
            person.student = found[2]
        return person

    def grade_columns(self, table: Table) -> list[GradeColumn]:
        grade, most = table.column("grade"), table.column("maximumgrade")
        if grade is None:
            most = _maximum_by_shape([r for r in table.body if _PARTICIPANT.fullmatch(r[0])])
            grade = most - 1
        return [GradeColumn(grade, table.header[grade], table.body[0][most])]

    def feedback_name(self, identity: Identity) -> str | None:
        if identity.platform == self.name:
            return f"{path_part(identity.source)}/feedback.html"
        if listed := identity.listed:
            return f"{path_part(f'{listed.name}_{listed.id}')}_assignsubmission_file/feedback.html"
        return None

    def upload_warnings(self, penalised: list[str], above_maximum: list[str]) -> list[str]:
        if not above_maximum:
            return []
        return [f"Moodle will skip the grades above its maximum: {some(above_maximum)}."]


PLATFORM = Moodle()


def _find_header(table: Table) -> Row | None:
    """Return the header if `table` is a grading worksheet, in whatever language."""
    if table.columns("identifier") and table.columns("grade"):
        return table.header
    wide = [row for row in table.rows if sum(map(bool, row.cells)) >= 3]
    found = [_PARTICIPANT.fullmatch(row[0]) for row in wide]
    if len(wide) < 2 or found[0] or len({match and match[1] for match in found[1:]}) > 1:
        return None
    return wide[0] if found[1] and _maximum_by_shape(wide[1:]) else None


def _maximum_by_shape(rows: list[Row]) -> int:
    """Return the column with one decimal in every row, just before a yes or a no; else 0."""
    for column in range(len(rows[0].raw) - 2, 2, -1):
        values = {row[column] for row in rows}
        same = len(values) == 1 and re.fullmatch(r"\d+[.,]\d+", values.pop())
        if same and all(re.fullmatch(r"[^\d\s-]+", row[column + 1]) for row in rows):
            return column
    return 0
