"""`gravgrade export`: writes the files that go back to the platform."""

from dataclasses import dataclass, field, replace
from datetime import timezone
from pathlib import Path

from autograder.errors import UserError
from autograder.files import write_atomically
from autograder.gradebook import Grade, Gradebook
from autograder.gradebook.csv_files import Value, as_csv, for_excel
from autograder.gradebook.grades import flag_groups
from autograder.lms import columns, upload
from autograder.lms.dates import timestamp
from autograder.lms.download import Download
from autograder.lms.matching import names_agree
from autograder.lms.platforms import FOLDER, LIST, PLATFORMS, platform_named
from autograder.lms.platforms.base import GradeColumn, Platform
from autograder.lms.roster import Roster, read_roster
from autograder.lms.times import hand_ins
from autograder.model import Identity
from autograder.reports.publish import feedback_paths, publish
from autograder.text import printable, some
from autograder.workflows import tables
from autograder.workflows.enrolment import enrol
from autograder.workflows.feedback import pack_feedback

_MOST_LISTED = 30


@dataclass
class Export:
    grades: Path
    feedback: Path
    count: int
    column: str = ""
    warnings: list[str] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        column = f", in the column {self.column!r}" if self.column else ""
        lines = [
            f"Grades for {self.count}{column}: {self.grades}",
            f"Feedback: {self.feedback}",
            *(f"warning: {warning}" for warning in self.warnings),
        ]
        if self.steps:
            lines += ["", "To upload:"]
        for number, step in enumerate(self.steps, 1):
            lines.append(
                f"  {number}. {step.format(grades=self.grades.name, feedback=self.feedback.name)}"
            )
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
        stored = tables.stored_roster(book)
        listed = _checked(read_roster(roster) if roster else stored, platform)
        everyone, most = book.grades(), book.outline.points
        pages = feedback_paths(book.directory, (own.student for own in everyone))
        absent = [own.identity for own in everyone if _is_absent(own)]
        grades = [own for own in everyone if not _is_absent(own)]
        if listed:
            grades, absent = _against(grades, listed, stored)
        chosen = None
        if listed and platform:
            earlier = tables.remembered_column(book, listed)
            chosen = columns.choose(listed, book.outline, column, earlier, _totals(grades))
        on_platform = _excused_ids(book, listed, chosen, is_fresh=bool(roster))
        on_platform |= columns.excused(listed, chosen) if listed and chosen and column else set()
        people = [own.identity for own in grades] + absent
        excused = [who for who in people if tables.is_excused(who, book, on_platform)]
        grades = [own for own in grades if own.identity not in excused]
        absent = [who for who in absent if who not in excused]
        _stop_unless_ready(grades, book.directory, force)
        publish(book)
        ready = [
            own
            for own in grades
            if own.total is not None and not (chosen and own.identity.unmatched)
        ]
        folder = book.directory / "export"
        done = Export(folder / f"{to}-grades.csv", folder / f"{to}-feedback.zip", len(ready))
        done.warnings = [*(listed.notes if listed else []), *book.deadline.notes]
        if platform and listed and chosen:
            data = _fill(done, listed, chosen, ready, absent if zero_missing else [], most)
            tables.remember_column(book, listed, chosen)
            if roster:
                tables.remember_excused(book, listed, on_platform)
        else:
            done.count += len(absent) * zero_missing
            data = _plain_sheet(grades, absent, excused, 0 if zero_missing else None, most)
        feedback, troubles = pack_feedback(book, ready, pages, platform)
    if excused:
        done.warnings.append(f"Excused, with no grade written, and left so: {_some(excused)}.")
    if absent and not zero_missing:
        done.warnings.append(
            f"No work, so no grade was written (--zero-missing gives 0): {_some(absent)}."
        )
    done.warnings += _warnings(grades, ready) + troubles
    write_atomically(done.feedback, feedback)
    write_atomically(done.grades, data)
    return done


def _totals(grades: list[Grade]) -> dict[str, float]:
    """Return the totals by the roster's ids."""
    listed = [(own.identity.listed, own.total) for own in grades]
    return {row.id: total for row, total in listed if row and total is not None}


def _excused_ids(
    book: Gradebook, roster: Roster | None, column: GradeColumn | None, is_fresh: bool
) -> set[str]:
    if not (roster and is_fresh):
        return tables.excused_on_platform(book, roster, column) if roster else set()
    column = column or columns.find(roster, book.outline, tables.remembered_column(book, roster))
    return columns.excused(roster, column) if column else set()


def _fill(
    done: Export,
    roster: Roster,
    column: GradeColumn,
    ready: list[Grade],
    zeros: list[Identity],
    most: float,
) -> bytes:
    """Return the platform's file of grades, and tell `done` what to say about it."""
    platform, totals = PLATFORMS[roster.platform], _totals(ready)
    ids = [identity.listed.id for identity in zeros if identity.listed]
    totals |= {key: 0 for key in ids if roster.rows[key][0][column.index] in ("", "-")}
    done.column, done.count = roster.table.header[column.index], len(totals)
    penalised = [own.identity.label for own in ready if own.penalty]
    done.warnings += upload.warnings(roster, column, totals, most, penalised)
    done.warnings += _changed_since_grading(roster, ready)
    done.steps = list(platform.upload_steps)
    if platform.group_step and any(own.identity.group for own in ready):
        done.steps.insert(0, platform.group_step)
    sheet = upload.grades_file(roster, column, totals, most)
    if sheet.delimiter == "\t":
        done.grades = done.grades.with_suffix(platform.tab_suffix)
    return sheet.to_bytes()


def _changed_since_grading(roster: Roster, ready: list[Grade]) -> list[str]:
    """Warn of times in the roster that the grades do not rest on."""
    times = {person.student: hand_in.time for person, hand_in in hand_ins(roster).items()}
    changed = []
    for own in ready:
        time = timestamp(times.get(own.identity.listed.id, "")) if own.identity.listed else None
        graded = own.submitted and own.submitted.replace(tzinfo=timezone.utc)
        if time and (time > graded if graded else own.due):
            changed.append(own.identity)
    if not changed:
        return []
    return [
        f"{roster.table.label} has a later submission time than was graded for {_some(changed)}. "
        "Grade a fresh download, with this file as --roster."
    ]


def _target(name: str) -> Platform | None:
    """Return the platform that `--to` names, or None for a plain CSV file."""
    targets = {key: platform for key, platform in PLATFORMS.items() if platform.gradebook_file}
    if name != "csv" and name not in targets:
        raise UserError(f"--to is one of {', '.join(sorted(targets))} or csv, not {name!r}.")
    return targets.get(name)


def _checked(roster: Roster | None, platform: Platform | None) -> Roster | None:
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


def _against(
    grades: list[Grade], roster: Roster, stored: Roster | None
) -> tuple[list[Grade], list[Identity]]:
    """Match grades to a roster that may be new. Return them, and the students with no work."""
    present = {own.student: own for own in grades}
    people = enrol(map(_findable, present.values()), Download(FOLDER, []), roster)
    vacant = {p.listed.id: p for p in people if p.listed and p.student not in present}
    by_hand = {person.download_id for person in stored.people} if stored else set()
    matched = []
    for identity in people:
        if own := present.get(identity.student):
            before = own.identity.listed
            same = before and before.platform == roster.platform
            if identity.unmatched and before and same and before.id in vacant:
                tied = own.student in by_hand or names_agree(identity.name, before.name)
                if tied and names_agree(before.name, vacant[before.id].best_name):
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
            faults.append(f"{own.identity.label}: grader error. {own.reason}")
        if own.identity.unmatched:
            faults.append(f"{own.identity.label}: not on the roster: {own.identity.unmatched}.")
    groups = flag_groups(own for own in grades if own.total is not None)
    doubts = {
        cause: found
        for cause, group in groups.items()
        if (found := [g for g, f in group if f.blocks_export])
    }
    for cause, doubted in doubts.items():
        faults.append(
            f"[{cause}] {some([own.identity.label for own in doubted], 3)}: "
            + groups[cause][0][1].summary
        )
    for own in grades:
        if unmarked := [mark.name for mark in own.marks.values() if mark.unmarked]:
            faults.append(f"{own.identity.label}: unmarked: {', '.join(unmarked)}.")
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
    grades: list[Grade],
    absent: list[Identity],
    excused: list[Identity],
    nothing: float | None,
    most: float,
) -> bytes:
    scores: list[tuple[Identity, str, float | None]]
    scores = [(own.identity, own.status, own.total) for own in grades]
    scores += [(identity, "missing", nothing) for identity in absent]
    scores += [(identity, "excused", None) for identity in excused]
    rows: list[list[Value]] = [["student", "roster_id", "name", "status", "total", "max"]]
    for who, status, total in sorted(scores, key=lambda score: score[0].student):
        key = who.listed.id if who.listed else ""
        rows.append([who.student, key, who.best_name, status, total, most])
    return for_excel(as_csv(rows))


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


def _some(people: list[Identity]) -> str:
    return some([who.label for who in people], 10)
