"""`gravgrade verify`: do the checks pass right answers, and catch wrong ones, on every seed?

All of the code tried here is the author's own, so it is called directly, in a worker process.
"""

import functools
import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import psutil

from autograder.authoring.assemble import assemble
from autograder.authoring.editions import term_seed
from autograder.authoring.safeguards import check_marks
from autograder.authoring.source import AssignmentSource
from autograder.checks.answer_key import AnswerKey
from autograder.course import Course
from autograder.errors import UserError
from autograder.grading.pool import usable_cores
from autograder.kinds.base import Verification
from autograder.model import Credit
from autograder.sandbox.trusted.launcher import Launcher, best_mode

CATCH_RATE = 0.98


@dataclass
class AssignmentVerification:
    name: str
    rows: list[Verification]
    unproved: list[str]  # questions with tests that no mistake or mutant was tried on
    fault: str  # what went wrong when whole notebooks were judged

    @property
    def rate(self) -> float:
        caught = sum(row.caught for row in self.rows)
        return caught / (caught + sum(len(row.survivors) for row in self.rows) or 1)

    @property
    def passed(self) -> bool:
        enough = self.rate >= CATCH_RATE or not any(row.survivors for row in self.rows)
        return enough and not self.fault and not any(row.problems for row in self.rows)


class _IdleGrader:
    def __getattr__(self, name: str) -> Callable[..., None]:
        return lambda *_, **__: None


def _solutions(source: AssignmentSource) -> dict[str, Any]:
    """Run the master's code, less its tests. Its `grader` is never ready, and shows nothing."""
    names: dict[str, Any] = {"grader": _IdleGrader()}
    for cell in source.master.cells:
        code = cell.node.source
        if cell.node.cell_type == "code" and cell.block != "TESTS":
            lines = ["" if line.startswith(("%", "!")) else line for line in code.split("\n")]
            try:
                exec("\n".join(lines), names)
            except Exception as error:
                raise source.master.error(cell, f"{type(error).__name__}: {error}") from None
    return names


def _verify(course: Course, name: str, seeds: int) -> AssignmentVerification:
    """Verify one assignment. This changes folder and caps memory, so it runs in a worker."""
    os.environ["MPLBACKEND"] = "agg"
    course = course.model_copy(update={"credit": course.credit or Credit()})
    built = assemble(course, name)
    source = built.source
    faults = source.master.warnings = []  # here, no rule is only a warning
    try:
        with Launcher(course.limits, best_mode(), [course.root]) as launcher:
            check_marks(built, launcher, with_credit=True)
    except UserError as error:
        faults.append(str(error))
    os.chdir(source.folder)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # cells print, and so does LAPACK on a mutant
    terms = [f"verify-{i}" for i in range(1, seeds)]
    rows: list[Verification] = []
    names = _solutions(source) if source.key.declarations else {}
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        cap = process.memory_info().vms + course.limits.memory_mb * 2**20
        process.rlimit(psutil.RLIMIT_AS, (cap, process.rlimit(psutil.RLIMIT_AS)[1]))
    with source.reporting_errors():
        keys = {term: AnswerKey(source.checks, term_seed(course, name, term)) for term in terms}
    for question in source.questions.values():
        with source.reporting_errors(question.name):
            block = source.master.block(question.name)
            rows += filter(None, [question.verify(block, {course.term: source.key} | keys, names)])
    proved = {row.name: {test.title for test in source.tests[row.name].values()} for row in rows}
    tests = built.bundle.manifest.tests
    unproved = [
        q
        for q, file in tests.items()
        if {c.title for c in file.cases if c.points} - proved.get(q, set())
    ]
    return AssignmentVerification(name, rows, unproved, "\n".join(faults))


def verify_all(course: Course, names: list[str], seeds: int) -> Iterator[AssignmentVerification]:
    workers = max(1, min(len(names), usable_cores()))
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(functools.partial(_verify, course, seeds=seeds), names)
