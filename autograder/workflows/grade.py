"""`gravgrade grade`: turns a download into a gradebook, feedback pages and a report."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack
from datetime import datetime, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Any

from autograder.authoring.build import bundle_for_term, current_bundle
from autograder.course import FILENAME as COURSE_FILE
from autograder.course import Assignment, Course
from autograder.course.requirements import missing_packages, shortfalls
from autograder.errors import UserError
from autograder.gradebook import Choices, GradingInputs, GradingRun, Run
from autograder.gradebook.book import FILENAME
from autograder.gradebook.records import StudentRecord, digest
from autograder.grading.bundle import Bundle, seed_fingerprint
from autograder.grading.otter_bundle import open_bundle
from autograder.grading.pool import JudgeFactory, Pool, WorkerPool, grade_each, usable_cores
from autograder.intake.submission import Submission
from autograder.lms.download import Download, open_download
from autograder.lms.platforms import FOLDER
from autograder.lms.roster import Roster, read_roster
from autograder.model import Result, Upload
from autograder.reports.publish import prepare_to_publish, publish
from autograder.sandbox.libraries import installed_names
from autograder.text import printable, some
from autograder.workflows.arrivals import Job, jobs_for, refuse_another_download, upload_digest
from autograder.workflows.enrolment import enrol, use_known_ids
from autograder.workflows.lock import one_run_at_a_time
from autograder.workflows.summary import Summary, progress_bar, tell
from autograder.workflows.tables import Tables, remember_excused, stored_roster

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
    groups: Path | None = None,
    times: Path | None = None,
    mode: "Mode" = "sandbox",
    scheduler: str | None = None,
    regrade: bool = False,
    choices: Choices | None = None,
    given: Bundle | None = None,
) -> Summary:
    """Grade whatever in `path` has changed since `out` last saw it, and bring `out` up to date.

    A bundle that is `given` takes the place of the course's.
    """
    course.assignment(name)
    choices = choices or Choices()
    if out.is_file() or out.resolve() == path.resolve():
        raise UserError(f"--out {out} must be a folder of its own, such as results/{name}.")
    lacking = shortfalls(course, name)
    lacking += missing_packages(given.manifest.packages if given else [], "The bundle")
    lacking = [f"{text} Answers that need it will be flagged." for text in lacking]
    for text in lacking:
        tell(f"warning: {text}")
    listed = read_roster(roster) if roster else None
    tables = Tables(course, name, groups, times)
    with open_download(path, name, _CourseClock()) as download:
        _leave_out(download, path, out)
        # A master that does not build must not leave a new folder behind.
        first = given or (None if (out / FILENAME).exists() else current_bundle(course, name))
        with one_run_at_a_time(out), GradingRun(out, name) as book:
            bundle = first if first and book.is_new else _bundle_for(book, course, name, given)
            limits = course.limits
            if bundle.outline.term != course.term:
                limits = book.run.limits or limits
            if not choices.seed:
                _refuse_another_seed(book, bundle, course)
            factory = JudgeFactory(
                bundle, limits, mode, (course.root, path.resolve(), out.resolve())
            )
            listed = listed or stored_roster(book)
            use_known_ids(download, book.identities())
            tables.complete(download, listed, book)
            everyone = jobs_for(download, path, book, _common_inputs(factory))
            if not book.is_new and not choices.download:
                refuse_another_download(everyone, book, bundle, course.term)
            records = book.records()
            stale = [job for job in everyone if _is_stale(job, records, regrade)]

            files: dict[str, str | bytes] = {"bundle": bundle.archive}
            if roster and listed:
                files |= {"roster_name": printable(roster.name), "roster": listed.data}
            run = _run(book, download, listed, factory)
            run.notes += _what_is_not_protected(bundle) + lacking
            run.notes += _notes_on_the_rest(everyone, records, course, bundle, regrade)
            with ExitStack() as stack:
                if stale:
                    workers = _start_workers(factory, len(stale), jobs, scheduler)
                    stack.callback(workers.close)
                book.begin(
                    course,
                    bundle.outline,
                    run,
                    enrol(book.identities(), download, listed),
                    {job.student: job.arrival for job in everyone},
                    stale={job.student for job in stale},
                    choices=choices,
                    files=files,
                )
                tables.keep(book)
                if roster and listed:
                    remember_excused(book, listed, None)
                if stale:
                    _grade(book, stale, workers)
            publish(book)
            return Summary.of(book, graded=len(stale), unchanged=len(everyone) - len(stale))


def grade_with_bundle(
    archive: Path, course: Course | None, name: str, path: Path, out: Path, **options: Any
) -> Summary:
    """Grade against any otter bundle. With no course there is no deadline, and limits are usual."""
    if not name.strip() or not name.isprintable() or set(name) & set("/\\"):
        raise UserError(f"{name!r} cannot name an assignment. Use a short name, such as hw01.")
    bundle = open_bundle(archive, name, course.term if course else "")
    course = course or Course.model_construct(
        root=archive.resolve(),
        title=name,
        term=bundle.outline.term,
        seed="",
        assignments=[Assignment.model_construct(name=name)],
    )
    return grade(course, name, path, out, given=bundle, **options)


def _bundle_for(book: GradingRun, course: Course, name: str, given: Bundle | None) -> Bundle:
    """Return the course's bundle; or, once the course has moved on, that of the folder's term."""
    if given:
        if not book.is_new and book.outline.term != given.outline.term:
            raise UserError(
                f"{book.directory} was graded for {book.outline.term or 'no course'}, and this run "
                f"is for {given.outline.term or 'no course'}. Give --course as you did before, or "
                "a new --out folder. Nothing was changed."
            )
        return given
    if book.is_new or book.outline.term == course.term:
        return current_bundle(course, name)
    archive = book.bundle()
    return Bundle.open(archive) if archive else bundle_for_term(course, name, book.outline.term)


def _what_is_not_protected(bundle: Bundle) -> list[str]:
    names = [name for name, file in bundle.manifest.tests.items() if file.in_process]
    note = (
        f"The otter tests of {some(names)} run in the student's own process, as in stock otter. "
        "The sandbox protects this machine and other students' work. It does not protect those "
        "tests: a student's code could read them, or forge a pass."
    )
    return [note] if names else []


def _refuse_another_seed(book: GradingRun, bundle: Bundle, course: Course) -> None:
    if seed_fingerprint(bundle.manifest.seed) != (book.run.seed or bundle.manifest.edition.seed):
        raise UserError(
            f"The seed in {course.root / COURSE_FILE} is not the one that {bundle.outline.name} "
            f"was {'graded' if book.run.seed else 'issued'} with in {bundle.outline.term}. It "
            "draws other numbers and public cases than the class was given.\n"
            "  Put the earlier seed back, or add --accept-seed to grade with the new one. "
            "No mark was changed."
        )


def _common_inputs(factory: JudgeFactory) -> GradingInputs:
    return GradingInputs(
        upload="",
        checks=factory.bundle.fingerprint,
        limits=" ".join(f"{key}={value:g}" for key, value in vars(factory.limits).items()),
        mode=factory.mode,
        grader=factory.bundle.grader,
        environment=digest(sys.version, *installed_names()),
    )


def _is_stale(job: Job, records: dict[str, StudentRecord], regrade: bool) -> bool:
    record = records.get(job.student)
    has_files = isinstance(job.source, Submission) or bool(job.read())
    if record is None or record.inputs != job.inputs:
        return True
    return has_files and (regrade or job.group not in ("", record.identity.group))


def _notes_on_the_rest(
    jobs: list[Job],
    records: dict[str, StudentRecord],
    course: Course,
    bundle: Bundle,
    regrade: bool,
) -> Iterator[str]:
    if bundle.outline.term != course.term:
        yield (
            f"This folder belongs to {bundle.outline.term}, and was graded as in that term. "
            f"A class of {course.term} needs a new folder."
        )
    here = {job.student for job in jobs}
    now = (bundle.grader, jobs[0].inputs.environment) if jobs else None
    absent = {s: r.inputs for s, r in records.items() if r.inputs and s not in here}
    if left := [
        s for s, then in absent.items() if regrade or (then.grader, then.environment) != now
    ]:
        since = "" if regrade else ", though gravkit, Python or a package has changed"
        yield f"Not in this download, and so not graded again{since}: {some(left)}."


def _start_workers(
    factory: JudgeFactory, count: int, jobs: int | None, scheduler: str | None
) -> WorkerPool:
    """Return the pool to grade `count` uploads on. Refuse if they cannot be sandboxed."""
    # Far beyond any submission's own limit, which leaves out the time spent waiting for a core.
    timeout = 10 * factory.limits.submission_seconds + 300
    workers: WorkerPool
    if scheduler:
        from autograder.grading.cluster import Cluster

        cluster = Cluster(scheduler, factory, timeout)
        refusals = cluster.ask_workers(factory.refusal)
        if not refusals:
            tell(f"The scheduler at {scheduler} has no workers yet. Waiting for one.")
        workers = cluster
    else:
        workers = Pool(factory, min(count, jobs or usable_cores()), timeout)
        refusals = {"this machine": factory.refusal()}
    for where, reason in refusals.items():
        if reason:
            workers.close()
            raise UserError(
                f"Students' code cannot be sandboxed on {where}: {reason.rstrip('.')}.\n"
                "  If you trust the notebooks, --no-sandbox runs them with your own rights, under "
                "time limits alone. Nothing was graded."
            )
    return workers


def _grade(book: GradingRun, jobs: list[Job], workers: WorkerPool) -> None:
    """Grade the jobs. A group's work is run once, so that its members cannot come out unequal."""
    shared: dict[tuple[str, str], list[Job]] = {}
    for job in jobs:
        key = (job.group, job.inputs.upload) if job.group else (job.student, "")
        shared.setdefault(key, []).append(job)
    members = {group[0].student: group for group in shared.values()}
    with progress_bar(len(jobs)) as advance:

        def record(job: Job, upload: Upload | str, result: Result) -> None:
            # The files may have changed since the run began.
            inputs = job.inputs.model_copy(update={"upload": upload_digest(upload)})
            files = None if isinstance(upload, str) else upload
            for own in members[job.student]:
                book.record(own.student, own.arrival, inputs, result, files, own.origin)
                advance()

        def uploads() -> Iterator[tuple[tuple[Job, Upload], Upload]]:
            for job, *_ in members.values():
                upload = job.read()
                if isinstance(upload, str):
                    record(job, upload, Result.ungraded("unreadable", upload))
                else:
                    yield (job, upload), upload
            prepare_to_publish(book)  # every upload is with a worker now

        for (job, upload), result in grade_each(workers, uploads()):
            record(job, upload, result)


class _CourseClock(tzinfo):
    """Leaves a time that names no zone as it is, for whichever zone course.yml comes to name."""

    def utcoffset(self, _: datetime | None) -> None:
        return None

    dst = tzname = utcoffset

    def __str__(self) -> str:
        return "the course's"


def _run(book: GradingRun, download: Download, roster: Roster | None, factory: JudgeFactory) -> Run:
    notes = download.notes + (roster.notes if roster else [])
    if download.strays:
        notes.append(f"These files belong to no student: {some(download.strays, 20)}.")
    if not any(own.submitted_at for own in download.submissions):
        notes.append(
            "The download has no submission times, so no lateness is worked out from it. "
            "A table of them can be given as --times."
        )
    keep = download.platform == FOLDER and book.run.platform
    return Run(
        platform=book.run.platform if keep else download.platform,
        checks=factory.bundle.fingerprint,
        mode=factory.mode,
        seed=seed_fingerprint(factory.bundle.manifest.seed),
        limits=factory.limits,
        notes=list(map(printable, notes)),
    )


def _leave_out(download: Download, path: Path, out: Path) -> None:
    """Remove the results folder from the download, if it lies inside it."""
    if out.resolve().is_relative_to(path.resolve()):
        ours = out.resolve().relative_to(path.resolve()).as_posix() + "/"
        download.strays = [name for name in download.strays if not name.startswith(ours)]
        download.submissions = [
            own for own in download.submissions if not f"{own.source}/".startswith(ours)
        ]
