"""The stages of a build, which write nothing: assemble, check the marks, and search for copies.

The slow imports are inside the functions, so that the sandbox starts up beside them, and so that a
process which only hands out the work does without them.
"""

import gc
import multiprocessing
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from autograder.authoring.copies import Search, plan_searches
from autograder.course import Course
from autograder.errors import UserError
from autograder.files import read_tree
from autograder.grading.bundle import Bundle
from autograder.grading.pool import usable_cores
from autograder.sandbox.libraries import worth_preloading
from autograder.sandbox.trusted import forks
from autograder.sandbox.trusted.launcher import Launcher, best_mode

if TYPE_CHECKING:
    from autograder.authoring.assemble import BuiltAssignment

T = TypeVar("T")
UNCHANGED = "Nothing in assignments/ or bundles/ was changed."


@dataclass(frozen=True)
class Output:
    """What a build writes for one assignment. Unlike a `BuiltAssignment`, it can be pickled."""

    handout: dict[str, bytes]
    staff_files: dict[str, bytes]
    bundle: Bundle
    warnings: list[str]

    @classmethod
    def of(cls, built: "BuiltAssignment") -> "Output":
        return cls(built.handout, built.staff_files, built.bundle, built.source.master.warnings)


@contextmanager
def _rare_collections() -> Iterator[None]:
    """A build makes many objects that last, and looking among them for garbage is slow."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _assembled(course: Course, name: str, *, issue: bool = True) -> "BuiltAssignment":
    """Assemble an assignment in memory. With `issue`, its edition takes today's seed."""
    with _rare_collections():
        from autograder.authoring.assemble import assemble
        from autograder.authoring.leaks import check_no_leak

        built = assemble(course, name, issue=issue)
        check_no_leak(built)
    return built


@contextmanager
def _sandbox(course: Course) -> Iterator[Launcher]:
    """The solution must work where students' code will.

    It is the author's own code, so it can also be run where there is no sandbox.
    """
    try:
        with _rare_collections(), Launcher(course.limits, best_mode(), [course.root]) as launcher:
            yield launcher
    except UserError as error:
        raise UserError(f"{error}\n  {UNCHANGED}") from None


def _ready(
    course: Course, name: str, launcher: Launcher, *, issue: bool = True
) -> "BuiltAssignment":
    """Assemble an assignment, while the sandbox imports any slow library that it seems to need."""
    code = b"".join(read_tree(course.source_dir(name), f"{name}.*").values()).decode(
        errors="ignore"
    )
    with ThreadPoolExecutor(1) as thread:
        if worth_preloading(code):
            launcher.expect(code)
            thread.submit(_open_and_close, launcher)  # a fault here comes again with the solution
        return _assembled(course, name, issue=issue)


def _open_and_close(launcher: Launcher) -> None:
    with launcher.open({}):
        pass


def _check(built: "BuiltAssignment", launcher: Launcher) -> "BuiltAssignment":
    from autograder.authoring.safeguards import check_imports, check_marks

    check_marks(built, launcher)
    check_imports(built)
    return built


def checked(course: Course, name: str) -> "BuiltAssignment":
    """Assemble an assignment for grading, and check its marks."""
    with _sandbox(course) as launcher:
        return _check(_ready(course, name, launcher, issue=False), launcher)


def _processes(count: int) -> Executor:
    """A fork inherits our imports. It is safe only on Linux, and with no other thread."""
    can_fork = forks.AVAILABLE and threading.active_count() == 1
    return ProcessPoolExecutor(count, multiprocessing.get_context("fork" if can_fork else "spawn"))


Work = Callable[[Course, Iterable[str]], dict[str, T]]


def _take_turns(work: Work[T], course: Course, names: Sequence[str], claims: Path) -> dict[str, T]:
    """Do the work for each name that no other process has claimed by making its folder."""

    def unclaimed() -> Iterator[str]:
        for name in names:
            with suppress(FileExistsError):
                (claims / name).mkdir()
                yield name

    try:
        return work(course, unclaimed())
    finally:
        list(unclaimed())  # after an error, the other processes need not go on


def _share(
    pool: Executor, count: int, work: Work[T], course: Course, names: Sequence[str]
) -> dict[str, T]:
    with tempfile.TemporaryDirectory() as claims:
        shares = [pool.submit(_take_turns, work, course, names, Path(claims)) for _ in range(count)]
        errors = [share.exception() for share in shares]
    for error in filter(None, errors):
        raise error
    found = {name: one for share in shares for name, one in share.result().items()}
    return {name: found[name] for name in names}


def _unchecked_outputs(course: Course, names: Iterable[str]) -> dict[str, Output]:
    return {name: Output.of(_assembled(course, name)) for name in names}


def _checked_outputs(course: Course, names: Iterable[str]) -> dict[str, Output]:
    with _sandbox(course) as launcher:
        return {name: Output.of(_check(_ready(course, name, launcher), launcher)) for name in names}


def assemble_all(course: Course, names: Sequence[str]) -> dict[str, Output]:
    if (count := min(usable_cores(), len(names))) < 2:
        return _unchecked_outputs(course, names)
    with _processes(count) as pool:
        return _share(pool, count, _unchecked_outputs, course, names)


def _run(search: Search) -> Search:
    with _rare_collections():
        return search.run()


def build_all(course: Course, names: Sequence[str]) -> tuple[dict[str, Output], list[Search]]:
    """Take the assignments through every stage, on every core."""
    if (count := min(usable_cores(), len(names))) > 1:
        with _processes(count) as pool:
            outputs = _share(pool, count, _checked_outputs, course, names)
            searches = plan_searches(course, {name: outputs[name].handout for name in names})
            return outputs, list(pool.map(_run, searches))

    with _sandbox(course) as launcher, ExitStack() as stack:
        assignments = {name: _ready(course, name, launcher) for name in names}
        searches = plan_searches(course, {name: assignments[name].handout for name in names})
        count = min(usable_cores(), len(course.assignments))
        # In processes, the searches go on while the marks are checked.
        each = stack.enter_context(_processes(count)).map if searches and count > 1 else map
        searched = each(_run, searches)
        outputs = {name: Output.of(_check(assignments[name], launcher)) for name in names}
        return outputs, list(searched)
