"""The files that go back to a platform: its gradebook file, filled in, and the feedback zip."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from autograder.intake import names
from autograder.lms.columns import decimal_mark, grade_columns
from autograder.lms.platforms import PLATFORMS
from autograder.lms.platforms.base import GradeColumn, Platform, path_part
from autograder.lms.roster import DOWNLOAD_ID, Roster
from autograder.lms.table import inert
from autograder.model import Identity
from autograder.text import some

_EXCUSED = ("ex", "excused", "exempt")


def fill(
    roster: Roster,
    column: GradeColumn,
    totals: Mapping[str, float],
    most: float,
    penalised: list[str],
) -> list[str]:
    """Write `totals`, which go by the roster's ids, into its table. Returns the warnings."""
    mark = decimal_mark(roster)
    excused, replaced, above = [], [], []
    theirs = _number(column.maximum)
    for person, row in [(one, row) for one in roster.people for row in roster.rows[one.student]]:
        old, total = row[column.index], totals.get(person.student)
        who = person.name or person.student
        if total is None or total == _number(old):
            continue
        if old.casefold() in _EXCUSED:
            excused.append(who)
            continue
        new = f"{total:.4f}".rstrip("0").rstrip(".").replace(".", mark)
        roster.table.put(row, column.index, new)
        if _number(old) is not None:
            replaced.append(f"{who} ({old} to {new})")
        if theirs is not None and total > theirs:
            above.append(who)
    _tidy(roster)
    warnings = []
    if theirs is not None and abs(theirs - most) > 0.005:
        warnings.append(
            f"The platform's maximum for {column.title} is {column.maximum}, but these grades "
            f"are out of {most:g} and were not rescaled. Set it to {most:g} there, and export "
            "again with a fresh --roster."
        )
    if column.new:
        warnings.append(f"{column.title} is a new column. On import, make it worth {most:g}.")
    if excused:
        warnings.append(f"Excused on the platform, and left so: {some(excused)}.")
    if replaced:
        warnings.append(f"Grades already in the file were replaced: {some(replaced)}.")
    return warnings + PLATFORMS[roster.platform].upload_warnings(penalised, above)


def _number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(r"-?\d+(?:[.,]\d+)?", cell) else None


def _tidy(roster: Roster) -> None:
    """Disarm what students can type, such as their names, and drop the column that is ours."""
    table = roster.table
    imported = {roster.key, *(column.index for column in grade_columns(roster))}
    imported.update(table.columns("feedbackcomments"))
    for row in table.body:
        for index, cell in enumerate(row.cells):
            if index not in imported and inert(cell) != cell:
                table.put(row, index, inert(cell))
    if (ours := table.column(DOWNLOAD_ID)) is not None:
        for row in (*table.body, table.header):
            del row.raw[ours : ours + 1]


def feedback_zip(pages: Iterable[tuple[Identity, Path]], platform: Platform | None) -> bytes:
    """Zip the feedback pages, named so that the platform can tell whose each is."""
    buffer = io.BytesIO()
    taken: set[str] = set()
    with zipfile.ZipFile(buffer, "w") as archive:
        for identity, page in pages:
            name = platform.feedback_name(identity) if platform else page.name
            by_id = f"{path_part(identity.listed.id)}.html" if identity.listed else page.name
            name = names.unused(name or by_id, taken)
            taken.add(name)
            member = zipfile.ZipInfo(name)  # with no date, so that equal exports are equal files
            member.external_attr = 0o644 << 16
            archive.writestr(member, page.read_bytes(), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
