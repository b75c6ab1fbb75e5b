"""`gravgrade verify`: do the checks pass right answers, and catch wrong ones, on every seed?

All of the code tried here is the author's own, so it is called directly, in a worker process.
"""

import ast
import contextlib
import functools
import multiprocessing
import os
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import psutil

from autograder.authoring.master import MasterCell
from autograder.authoring.mutants import Mutant, mutants
from autograder.authoring.source import Source, blaming_checks, check_no_constant_earns, term_seed
from autograder.checks.draw import Draw
from autograder.checks.key import Key, Sheet
from autograder.checks.portable.cases import Case
from autograder.checks.portable.diagnose import describe, diagnose
from autograder.checks.portable.time_limit import TimeLimitExceeded, time_limit
from autograder.checks.portable.trials import Trial, run_trials
from autograder.course import Course
from autograder.grading.pool import usable_cores

CATCH_RATE = 0.98
FEWEST = 2  # known mistakes, and right answers written another way, for each question
WIDE_CASES = 150


@dataclass
class Row:
    """One question's proof. Each count is of those that held on every seed."""

    name: str
    mistakes: int
    alternatives: int
    named: int = 0
    accepted: int = 0
    caught: int = 0
    equivalent: int = 0
    survivors: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


@dataclass
class Proof:
    name: str
    rows: list[Row]

    @property
    def rate(self) -> float:
        caught = sum(row.caught for row in self.rows)
        return caught / (caught + sum(len(row.survivors) for row in self.rows) or 1)

    @property
    def passed(self) -> bool:
        enough = self.rate >= CATCH_RATE or not any(row.survivors for row in self.rows)
        return enough and not any(row.problems for row in self.rows)


_time_limit = functools.partial(time_limit, clock=time.process_time)


def _trials(function: Any, sheet: Sheet) -> tuple[list[Trial], list[Trial]]:
    hidden = [case for group in sheet.hidden for case in group]
    public = run_trials(function, sheet.spec, sheet.public, public=True)
    return public, run_trials(function, sheet.spec, hidden)


def _right_fault(function: Any, sheets: dict[str, Sheet]) -> str:
    for term, sheet in sheets.items():
        public, hidden = _trials(function, sheet)
        for trial in (t for t in public + hidden if not t.passed):
            trial.public = True  # the author may see the values
            return f"loses points in term {term}: {describe([trial], sheet.spec)}"
    return ""


def _mistake_fault(function: Any, key: str, sheets: dict[str, Sheet]) -> str:
    for term, sheet in sheets.items():
        public, hidden = _trials(function, sheet)
        if all(trial.passed for trial in hidden):
            return f"passes every hidden check in term {term}"
        found = diagnose(function, sheet.spec, public + hidden)
        if found.key != f"mistake:{key}":
            return f"is told {found.label!r} in term {term}, in place of its own hint"
        if not all(trial.passed for trial in public):
            found = diagnose(function, sheet.spec, public)
            if found.key.startswith("mistake:") and found.key != f"mistake:{key}":
                return f"is told {found.label!r} by the public check in term {term}"
    return ""


def _passes(function: Any, sheet: Sheet, cases: list[Case], seconds: float) -> bool:
    for case in cases:
        with _time_limit(seconds):
            if not run_trials(function, sheet.spec, [case])[0].passed:
                return False
    return True


def _wide_cases(sheet: Sheet, solution: Any, source: str, seconds: float) -> list[Case]:
    """Cases from well outside the checks' own ranges, to tell a survivor from an equivalent.

    Each takes a hidden case and scales some arguments by up to ten, or sets one to a number that
    the solution mentions. It is kept if the reference and the solution agree on it.
    """
    question = sheet.question
    values = [n.value for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Constant)]
    special = [s * float(v) for v in [0, *values] if isinstance(v, int | float) for s in (1, -1)]
    cases = []
    for index in range(WIDE_CASES):
        draw = Draw(f"wide/{question.name}", index)
        group = draw.cycle(*question.groups)
        inputs = sheet.draws(group, range(index, index + 1), public=False)[0][1]
        reals = [name for name, value in inputs.items() if isinstance(value, float)]
        if reals and draw.integer(0, 3) == 0:
            inputs[draw.choice(reals)] = draw.choice(special)
        else:
            inputs |= {
                name: inputs[name] * draw.log(0.1, 10) for name in reals if draw.integer(0, 1)
            }
        with contextlib.suppress(Exception, TimeLimitExceeded), _time_limit(seconds):
            if question.domain is None or question.domain(**inputs):
                case = sheet.case(group, inputs)
                cases += [case] * _passes(solution, sheet, [case], seconds)
    return cases


def _try_mutants(
    row: Row, sheets: dict[str, Sheet], cell: MasterCell, names: dict[str, Any]
) -> None:
    first, solution = next(iter(sheets.values())), names[row.name]
    started = time.process_time()
    _, hidden = _trials(solution, first)
    # A mutant that takes this much longer than the solution is taken never to return.
    seconds = max(0.3, 100 * (time.process_time() - started) / len(hidden))
    wide: list[Case] | None = None

    def load(mutant: Mutant) -> Any:
        scope = dict(names)
        with contextlib.suppress(Exception), _time_limit(seconds):
            scope[row.name] = None
            exec(mutant.source, scope)
        return scope[row.name]

    for mutant in mutants(cell.node.source, cell.secret, list(first.question.params)):
        try:
            function = load(mutant)
            missed = (
                t
                for t, s in sheets.items()
                if all(_passes(function, s, g, seconds) for g in s.hidden)
            )
            term = next(missed, None)
        except TimeLimitExceeded:
            term = None
        if term is None:
            row.caught += 1
            continue
        wide = _wide_cases(first, solution, cell.node.source, seconds) if wide is None else wide
        everything = wide + [case for s in sheets.values() for group in s.hidden for case in group]
        with contextlib.suppress(TimeLimitExceeded):
            if _passes(function, first, everything, seconds):
                row.equivalent += 1
                continue
        where = f"{cell.place} {cell.line + mutant.line - 1}"
        row.survivors.append(f"{where}: {mutant.change} passes in term {term}")


def _prove(sheets: dict[str, Sheet], source: Source, names: dict[str, Any]) -> Row:
    question = next(iter(sheets.values())).question
    row = Row(question.name, len(question.mistakes), len(question.alternatives))
    for sheet in sheets.values():
        check_no_constant_earns(sheet)
    if min(row.mistakes, row.alternatives) < FEWEST:
        row.problems.append(f"it needs at least {FEWEST} mistakes and {FEWEST} alternatives")
    for mistake in question.mistakes:
        fault = _mistake_fault(mistake.function, mistake.key, sheets)
        row.named += not fault
        row.problems += [f"the mistake {mistake.key!r} {fault}"] * bool(fault)
    for number, alternative in enumerate(question.alternatives, 1):
        fault = _right_fault(alternative, sheets)
        row.accepted += not fault
        row.problems += [f"alternative {number} {fault}"] * bool(fault)
    if fault := _right_fault(names[row.name], sheets):
        row.problems.append(f"the solution {fault}")
    else:
        for cell in source.master.cells_of(row.name, "SOLUTION"):
            if cell.node.cell_type == "code":
                _try_mutants(row, sheets, cell, names)
    return row


def _solutions(source: Source) -> dict[str, Any]:
    """The master's names, once its cells have run, but for those that pay off an answer."""

    names: dict[str, Any] = {}
    for cell in source.master.cells:
        code = cell.node.source
        if cell.node.cell_type == "code" and cell.block != "TESTS" and "grader." not in code:
            lines = ["" if line.startswith(("%", "!")) else line for line in code.split("\n")]
            try:
                exec("\n".join(lines), names)
            except Exception as error:
                raise source.master.error(cell, f"{type(error).__name__}: {error}") from None
    return names


def _verify(course: Course, name: str, seeds: int) -> Proof:
    """Runs in a worker, since it changes folder and caps its own memory."""
    os.environ["MPLBACKEND"] = "agg"
    source = Source(course, name)
    os.chdir(source.folder)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # cells print, and so does LAPACK on a mutant
    terms = [course.term, *(f"verify-{i}" for i in range(1, seeds))]
    rows = []
    names = _solutions(source)
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        cap = process.memory_info().vms + course.limits.memory_mb * 2**20
        process.rlimit(psutil.RLIMIT_AS, (cap, process.rlimit(psutil.RLIMIT_AS)[1]))
    with blaming_checks(source.folder):
        keys = {term: Key(source.checks, term_seed(course, name, term)) for term in terms}
    for question, sheet in source.key.sheets.items():
        with blaming_checks(source.folder, sheet.question.line):
            rows.append(_prove({t: k.sheets[question] for t, k in keys.items()}, source, names))
    return Proof(name, rows)


def verify_all(course: Course, names: list[str], seeds: int) -> Iterator[Proof]:
    workers = max(1, min(len(names), usable_cores()))
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(functools.partial(_verify, course, seeds=seeds), names)
