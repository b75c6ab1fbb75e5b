"""`gravgrade export`: writes the files that go back to the platform."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from autograder.errors import UserError
from autograder.files import write_atomically
from autograder.gradebook import Grade, Gradebook
from autograder.gradebook.csv_files import Value, as_csv
from autograder.gradebook.grades import flag_groups
from autograder.lms import columns, upload
from autograder.lms.download import Download
from autograder.lms.platforms import FOLDER, LIST, PLATFORMS, platform_named
from autograder.lms.platforms.base import Platform
from autograder.lms.roster import Roster, parse_roster, read_roster
from autograder.model import Identity
from autograder.reports.publish import feedback_paths, publish
from autograder.text import printable, some
from autograder.workflows.enrolment import enrol

_MOST_LISTED = 30


@dataclass
class Export:
    grades: Path
    feedback: Path
    count: int
    column: str = ""
    warnings: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        column = f", in the column {self.column!r}" if self.column else ""
        lines = [
            f"Grades for {self.count}{column}: {self.grades}",
            f"Feedback: {self.feedback}",
            *(f"warning: {warning}" for warning in self.warnings),
        ]
        return "\n".join(map(printable, lines))


def export(
    directory: Path,
    to: str,
    *,
    roster: Path | None = None,
    column: str | None = None,
    zero_missing: bool = False,
    force: bool = False,
) -> Export:
    """Write the grades and a zip of feedback for the platform `to`, into `directory/export`."""
    to = to.lower()
    platform = _target(to)
    with Gradebook.open(directory) as book:
        listed = _roster(book, roster, platform)
        grades = book.grades()
        pages = feedback_paths(book.directory, (own.student for own in grades))
        absent = [own.identity for own in grades if _is_absent(own)]
        grades = [own for own in grades if not _is_absent(own)]
        if listed:
            grades, absent = _against(grades, listed)
        _stop_unless_ready(grades, book.directory, force)
        chosen = columns.choose(listed, book.outline, column) if listed and platform else None
        publish(book)
        ready = [
            own
            for own in grades
            if own.total is not None and not (chosen and own.identity.unmatched)
        ]
        folder = book.directory / "export"
        done = Export(folder / f"{to}-grades.csv", folder / f"{to}-feedback.zip", len(ready))
        done.warnings = [*(listed.notes if listed else []), *book.deadline.notes]
        most = book.outline.points
    if platform and listed and chosen:
        totals = {own.identity.listed.id: own.total or 0 for own in ready if own.identity.listed}
        if zero_missing:
            ids = [identity.listed.id for identity in absent if identity.listed]
            totals |= {key: 0 for key in ids if not listed.rows[key][0][chosen.index]}
        done.column, done.count = listed.table.header[chosen.index], len(totals)
        penalised = [_who(own.identity) for own in ready if own.penalty]
        done.warnings += upload.fill(listed, chosen, totals, most, penalised)
        data = listed.table.to_bytes()
        if listed.table.delimiter == "\t":
            done.grades = done.grades.with_suffix(platform.tab_suffix)
    else:
        done.count += len(absent) * zero_missing
        data = _plain_sheet(grades, absent, 0 if zero_missing else None, most)
    if absent and not zero_missing:
        done.warnings.append(
            f"No work, so no grade was written (--zero-missing gives 0): {_some(absent)}."
        )
    done.warnings += _warnings(grades, ready)
    returned = [(own.identity, pages[own.student]) for own in ready]
    write_atomically(done.feedback, upload.feedback_zip(returned, platform))
    write_atomically(done.grades, data)
    return done


def _target(name: str) -> Platform | None:
    """Return the platform that `--to` names, or None for a plain CSV file."""
    targets = {key: platform for key, platform in PLATFORMS.items() if platform.gradebook_file}
    if name != "csv" and name not in targets:
        raise UserError(f"--to is one of {', '.join(sorted(targets))} or csv, not {name!r}.")
    return targets.get(name)


def _roster(book: Gradebook, path: Path | None, platform: Platform | None) -> Roster | None:
    stored = book.roster_file()
    roster = read_roster(path) if path else parse_roster(stored[1], stored[0]) if stored else None
    if platform is None or (roster and roster.platform == platform.name):
        return roster
    to, wanted = platform.name, platform.gradebook_file
    held = "There is no roster"
    if roster:
        kind = "a plain list" if roster.platform == LIST else f"from {roster.platform.title()}"
        held = f"{roster.table.label} is {kind}"
    raise UserError(
        f"{held}, and --to {to} fills in {to.title()}'s own {wanted}. Download that and give it "
        "as --roster, or use --to csv."
    )


def _is_absent(own: Grade) -> bool:
    by_hand = any(mark.override_reason or mark.given for mark in own.marks.values())
    return own.status == "missing" and not by_hand


def _against(grades: list[Grade], roster: Roster) -> tuple[list[Grade], list[Identity]]:
    """Match grades to a roster that may be new. Return them, and the students with no work."""
    present = {own.student: own for own in grades}
    people = enrol(map(_findable, present.values()), Download(FOLDER, []), roster)
    vacant = {p.listed.id: p for p in people if p.listed and p.student not in present}
    matched = []
    for identity in people:
        if own := present.get(identity.student):
            before = own.identity.listed
            same = before and before.platform == roster.platform
            if identity.unmatched and before and same and before.id in vacant:
                identity.listed, identity.unmatched = vacant.pop(before.id).listed, ""
            identity.platform = own.identity.platform
            matched.append(replace(own, identity=identity))
    return matched, list(vacant.values())


def _findable(own: Grade) -> Identity:
    """Return an identity with the name and the portable ids from its earlier roster row."""
    identity, listed = own.identity.model_copy(deep=True), own.identity.listed
    if listed:
        identity.name = identity.name or listed.name
        identity.aliases += listed.aliases
        platform = platform_named(listed.platform)
        if not (platform.private_ids and platform.roster_has_download_ids):
            identity.aliases.append(listed.id)
    if not identity.platform:
        identity.platform = listed.platform if listed and listed.platform != LIST else FOLDER
    return identity


def _stop_unless_ready(grades: list[Grade], directory: Path, force: bool) -> None:
    faults = []
    for own in grades:
        if own.total is None:
            faults.append(f"{_who(own.identity)}: grader error. {own.reason}")
        if own.identity.unmatched:
            faults.append(f"{_who(own.identity)}: not on the roster: {own.identity.unmatched}.")
    groups = flag_groups(own for own in grades if own.total is not None)
    doubts = {
        cause: found
        for cause, group in groups.items()
        if (found := [g for g, f in group if f.blocks_export])
    }
    for cause, doubted in doubts.items():
        faults.append(
            f"[{cause}] {some([_who(own.identity) for own in doubted], 3)}: "
            + groups[cause][0][1].summary
        )
    for own in grades:
        if unmarked := [mark.name for mark in own.marks.values() if mark.unmarked]:
            faults.append(f"{_who(own.identity)}: unmarked: {', '.join(unmarked)}.")
    if force or not faults:
        return
    lines = [f"{directory} is not ready to export. Nothing was written."]
    lines += [f"  {fault[:400]}" for fault in faults[:_MOST_LISTED]]
    if faults[_MOST_LISTED:]:
        lines.append(f"  ... and {len(faults) - _MOST_LISTED} more: see {directory / 'grades.csv'}")
    if doubts:
        lines.append(
            f"Look at each flag, then settle it with `gravgrade settle {directory} CAUSE`."
        )
    if any(own.unmarked for own in grades):
        lines.append(f"Mark the answers with `gravgrade review {directory}`.")
    if any(own.total is None for own in grades):
        lines.append("Run `gravgrade grade` again for the grader errors.")
    if any(own.identity.unmatched for own in grades):
        lines.append(
            "To tie work to a student, add a column headed Download ID to the roster, put the "
            "id shown above in their row, and give that file as --roster."
        )
    lines.append(
        "Or export anyway with --force: flagged marks stand, unmarked answers count 0, and the "
        "others get no grade."
    )
    raise UserError("\n".join(map(printable, lines)))


def _plain_sheet(
    grades: list[Grade], absent: list[Identity], nothing: float | None, most: float
) -> bytes:
    scores = [(own.identity, own.status, own.total) for own in grades]
    scores += [(identity, "missing", nothing) for identity in absent]
    rows: list[list[Value]] = [["student", "roster_id", "name", "status", "total", "max"]]
    for who, status, total in sorted(scores, key=lambda score: score[0].student):
        key = who.listed.id if who.listed else ""
        rows.append([who.student, key, who.best_name, status, total, most])
    return as_csv(rows).encode("utf-8")


def _warnings(grades: list[Grade], ready: list[Grade]) -> list[str]:
    groups = {
        "Grader errors, with no grade": [own for own in grades if own.total is None],
        "Not on the roster": [own for own in grades if own.identity.unmatched],
        "Unmarked answers count 0 for": [own for own in ready if own.unmarked],
        "The file could not be graded, and scores 0, for": [
            own
            for own in ready
            if own.status in ("unreadable", "wrong_assignment") and not own.total
        ],
        "Late by the platform, with no penalty taken here": [
            own for own in ready if own.late_without_time
        ],
        "report.html asks for a look at": [own for own in ready if own.attention],
    }
    return [
        f"{what}: {_some([own.identity for own in group])}."
        for what, group in groups.items()
        if group
    ]


def _who(identity: Identity) -> str:
    name = identity.best_name
    return (
        f"{identity.student} ({name})" if name not in ("", identity.student) else identity.student
    )


def _some(people: list[Identity]) -> str:
    return some(list(map(_who, people)), 10)
