"""Finds this assignment's column in a platform's gradebook file."""

import re

from autograder.errors import UserError
from autograder.lms.platforms import PLATFORMS
from autograder.lms.platforms.base import GradeColumn
from autograder.lms.roster import Roster
from autograder.lms.table import Table, inert
from autograder.model import Outline
from autograder.text import some, squash, words

_FILLER = re.compile(r"(?:hw|homework|ps|pset|problem|set|assignment|week|sheet)?\d*")


def grade_columns(roster: Roster) -> list[GradeColumn]:
    return PLATFORMS[roster.platform].grade_columns(roster.table)


def choose(roster: Roster, outline: Outline, wanted: str | None) -> GradeColumn:
    """Return the column named `wanted`, or else the one that is plainly this assignment's.

    Where there is none and the platform's import can make one, it is added to the roster.
    """
    table, columns = roster.table, grade_columns(roster)
    platform = PLATFORMS[roster.platform]
    if platform.one_grade_column:
        return columns[0]
    found = _named(table, columns, wanted) if wanted else _ours(roster, columns, outline)
    if len(found) == 1:
        return found[0]
    title = wanted or outline.title
    heading = platform.new_heading(title)
    if found or (columns and (not wanted or heading is None)):
        headings = some([repr(table.header[column.index]) for column in found or columns], 20)
        raise UserError(
            f"{table.label} has {'more than one column' if found else 'no column'} for "
            f"{wanted or outline.name}. Say which with --column: {headings}. Nothing was written."
        )
    if heading is None:
        raise UserError(
            f"{table.label} has no grade column, and {platform.name.title()} "
            f"{platform.no_new_column}. Make the column there, then download the gradebook again."
        )
    if known := table.columns(squash(heading)):  # typed in by hand, or from an earlier export
        return GradeColumn(known[0], title)
    maximum = f"{outline.points:g}".replace(".", decimal_mark(roster))
    return GradeColumn(platform.add_column(table, inert(heading), maximum), title, new=True)


def _named(table: Table, columns: list[GradeColumn], wanted: str) -> list[GradeColumn]:
    whole = [column for column in columns if table.header[column.index] == wanted.strip()]
    return whole or [column for column in columns if squash(column.title) == squash(wanted)]


def _ours(roster: Roster, columns: list[GradeColumn], outline: Outline) -> list[GradeColumn]:
    """Return the columns that best fit the assignment. A loose fit must be an empty column."""
    name, title = _topic(outline.name), _topic(outline.title)
    exact = [c for c in columns if squash(c.title) in map(squash, (outline.name, outline.title))]
    same = [c for c in columns if name and _topic(c.title) in (name, title or name)]
    part = [c for c in columns if set() < _topic(c.title) < name]
    wider = [c for c in columns if name and name < _topic(c.title)]
    only = columns if len(columns) == 1 else []
    rows = [own[0] for own in roster.rows.values()]
    loose = wider or only
    empty = loose if len(loose) > 1 else [c for c in loose if not any(r[c.index] for r in rows)]
    return exact or same or part or empty


def _topic(title: str) -> set[str]:
    """Return the words that say what a title is about: `hohmann` for `HW 3: Hohmann`."""
    return {word for word in words(title) if not _FILLER.fullmatch(word)}


def decimal_mark(roster: Roster) -> str:
    """Return the decimal mark of the file's own numbers, or the one that suits its delimiter."""
    table, columns = roster.table, grade_columns(roster)
    cells = [column.maximum for column in columns]
    cells += [row[column.index] for column in columns for row in table.body]
    marks = (found[1] for cell in cells if (found := re.fullmatch(r"\d+([.,])\d\d?", cell)))
    return next(marks, "," if table.delimiter == ";" else ".")
