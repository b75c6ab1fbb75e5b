"""From a download to a gradebook, its feedback pages and its report."""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING

from autograder.authoring.build import current_kit
from autograder.course import Course
from autograder.errors import UserError
from autograder.gradebook import Basis, Receipt, Recorder, Run
from autograder.grading.pool import Graders, JudgeRecipe, Pool, grade_each, usable_cores
from autograder.intake.notebook import Unreadable
from autograder.intake.submission import Submission
from autograder.lms.download import Download, open_download
from autograder.lms.roster import Roster, parse_roster, read_roster
from autograder.model import Result, Upload
from autograder.reports.publish import publish
from autograder.text import printable, some
from autograder.workflows.enrolment import enrol
from autograder.workflows.summary import Summary, progress_bar, tell

if TYPE_CHECKING:
    from autograder.sandbox.trusted.launcher import Mode


def grade(
    course: Course,
    name: str,
    path: Path,
    out: Path,
    *,
    jobs: int | None = None,
    roster: Path | None = None,
    mode: "Mode" = "sandbox",
    scheduler: str | None = None,
) -> Summary:
    """Grade whatever in `path` has changed since `out` last saw it, and bring `out` up to date."""
    course.assignment(name)
    if out.is_file() or out.resolve() == path.resolve():
        raise UserError(f"--out {out} must be a folder of its own, such as results/{name}.")
    listed = read_roster(roster) if roster else None
    with open_download(path, name, _CourseClock()) as download:
        _leave_out(download, path, out)
        kit = current_kit(course, name)
        recipe = JudgeRecipe(kit, course.limits, mode, (course.root, path.resolve(), out.resolve()))
        with _one_run_at_a_time(out), Recorder(out, course, kit.outline) as book:
            if listed is None and (stored := book.roster_file()):
                listed = parse_roster(stored[1], stored[0])
            arrivals = {
                own.student: (_receipt(own), _basis(_read(own), recipe))
                for own in download.submissions
            }
            stale = book.stale({student: basis for student, (_, basis) in arrivals.items()})
            with closing(_graders(recipe, len(stale), jobs, scheduler)) as graders:
                book.begin(
                    _run(book, download, listed, recipe),
                    enrol(book.identities(), download, listed),
                    arrivals,
                    (printable(roster.name), listed.data) if roster and listed else None,
                )
                work = [own for own in download.submissions if own.student in stale]
                _grade(book, work, recipe, graders)
            publish(book)
            return Summary.of(book, graded=len(work), unchanged=len(arrivals) - len(work))


def _graders(recipe: JudgeRecipe, count: int, jobs: int | None, scheduler: str | None) -> Graders:
    """Refuses, before anything is changed, if there is work and no way to do it as asked."""
    # Far beyond any submission's own limit, which leaves out the time spent waiting for a core.
    patience = 10 * recipe.limits.submission_seconds + 300
    graders: Graders
    if count and scheduler:
        from autograder.grading.cluster import Cluster

        cluster = Cluster(scheduler, recipe, patience)
        refusals = cluster.ask_workers(recipe.refusal)
        if not refusals:
            tell(f"The scheduler at {scheduler} has no workers yet. Waiting for one.")
        graders = cluster
    else:
        refusals = {"this machine": recipe.refusal()} if count else {}
        graders = Pool(recipe, max(1, min(count, jobs or usable_cores())), patience)
    for where, reason in refusals.items():
        if reason:
            graders.close()
            raise UserError(
                f"Students' code cannot be sandboxed on {where}: {reason.rstrip('.')}.\n"
                "  If you trust the notebooks, --no-sandbox runs them with your own rights, under "
                "time limits alone. Nothing was graded."
            )
    return graders


def _grade(book: Recorder, work: list[Submission], recipe: JudgeRecipe, graders: Graders) -> None:
    with progress_bar(len(work)) as advance:

        def record(own: Submission, basis: Basis, result: Result) -> None:
            book.record(own.student, _receipt(own), basis, result)
            advance()

        def uploads() -> Iterator[tuple[tuple[Submission, Basis], Upload]]:
            for own in work:
                upload = _read(own)
                basis = _basis(upload, recipe)
                if isinstance(upload, str):
                    record(own, basis, Result(status="unreadable", reason=upload))
                else:
                    yield (own, basis), upload

        for (own, basis), result in grade_each(graders, uploads()):
            record(own, basis, result)


def _read(own: Submission) -> Upload | str:
    """A student's files, or the reason that they cannot be read."""
    try:
        return own.read()
    except Unreadable as error:
        return printable(str(error))


def _basis(upload: Upload | str, recipe: JudgeRecipe) -> Basis:
    files = {upload: b""} if isinstance(upload, str) else upload
    listing = sorted((name, hashlib.sha256(data).hexdigest()) for name, data in files.items())
    return Basis(
        upload=hashlib.sha256(ascii(listing).encode()).hexdigest()[:32],
        checks=recipe.fingerprint,
        limits=" ".join(f"{key}={value:g}" for key, value in vars(recipe.limits).items()),
        mode=recipe.mode,
    )


class _CourseClock(tzinfo):
    """Leaves a time that names no zone as it is, for whichever zone course.yml comes to name."""

    def utcoffset(self, _: datetime | None) -> None:
        return None

    dst = tzname = utcoffset

    def __str__(self) -> str:
        return "the course's"


def _receipt(own: Submission) -> Receipt:
    at = own.submitted_at
    if at and at.utcoffset() is None:
        at = at.replace(tzinfo=None)
    return Receipt(
        submitted=at, flagged_late=own.flagged_late, notes=list(map(printable, own.notes))
    )


def _run(book: Recorder, download: Download, roster: Roster | None, recipe: JudgeRecipe) -> Run:
    notes = download.notes + (roster.notes if roster else [])
    if download.strays:
        notes.append(f"These files belong to no student: {some(download.strays, 20)}.")
    if not any(own.submitted_at for own in download.submissions):
        notes.append("The download has no submission times, so no lateness is worked out from it.")
    if book.outline.term != recipe.kit.outline.term:
        notes.append(
            f"This folder was graded in {book.outline.term}, and now has the checks of "
            f"{recipe.kit.outline.term}. A new class needs a new folder."
        )
    keep = download.platform == "folder" and book.run.platform
    return Run(
        platform=book.run.platform if keep else download.platform,
        checks=recipe.fingerprint,
        mode=recipe.mode,
        notes=list(map(printable, notes)),
    )


def _leave_out(download: Download, path: Path, out: Path) -> None:
    """Results that are kept inside the download are nobody's work."""
    if out.resolve().is_relative_to(path.resolve()):
        ours = out.resolve().relative_to(path.resolve()).as_posix() + "/"
        download.strays = [name for name in download.strays if not name.startswith(ours)]
        download.submissions = [
            own for own in download.submissions if not f"{own.source}/".startswith(ours)
        ]


@contextmanager
def _one_run_at_a_time(out: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and goes with the process that held it."""
    out.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(out / ".lock", timeout=0.2, isolation_level=None)) as lock:
            if not _take(lock):
                tell(f"Another run is grading into {out}. Waiting for it to finish.")
                while not _take(lock):
                    pass
            yield
    except sqlite3.Error as error:
        raise UserError(
            f"{out} cannot be written to ({error}). Check that the disk has room and that you "
            "may write there, then run the same command again."
        ) from None


def _take(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("PRAGMA journal_mode = MEMORY")
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if "locked" in str(error):
            return False
        raise
    return True
