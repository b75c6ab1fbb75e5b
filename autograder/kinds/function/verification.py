"""Tries a function's checks on its solution, its listed mistakes and alternatives, and mutants."""

import ast
import contextlib
import functools
import time
from typing import Any

from autograder.checks.answer_key import CaseSet, DeclarationError
from autograder.checks.draw import Draw
from autograder.checks.portable.cases import Case
from autograder.checks.portable.describe import describe
from autograder.checks.portable.diagnose import diagnose
from autograder.checks.portable.time_limit import TimeLimitExceeded, time_limit
from autograder.checks.portable.trials import Trial, attempt, run_trials
from autograder.kinds.base import SolutionCell, Verification
from autograder.kinds.function.mutants import Mutant, mutants

FEWEST = 2  # known mistakes, and right answers written another way, for each question
WIDE_CASES = 150
_time_limit = functools.partial(time_limit, clock=time.process_time)


def check_no_constant_earns(cases: CaseSet) -> None:
    names = ["the public checks", *(repr(group.idea) for group in cases.question.groups)]
    for name, group in zip(names, [cases.public, *cases.hidden], strict=True):
        first = attempt(cases.question.reference, [group[0].inputs])[0].value
        for constant in (None, True, False, 0.0, first):
            if all(t.passed for t in run_trials(lambda *_, c=constant: c, cases.spec, group)):
                text = f"a function that always returns the same thing passes {name}."
                raise DeclarationError(f"{text} Mix in cases with other answers.")


def _trials(function: Any, cases: CaseSet) -> tuple[list[Trial], list[Trial]]:
    hidden = [case for group in cases.hidden for case in group]
    public = run_trials(function, cases.spec, cases.public, public=True)
    return public, run_trials(function, cases.spec, hidden)


def right_fault(function: Any, by_term: dict[str, CaseSet]) -> str:
    for term, cases in by_term.items():
        public, hidden = _trials(function, cases)
        for trial in (t for t in public + hidden if not t.passed):
            trial.public = True  # the author may see the values
            return f"loses points in term {term}: {describe([trial], cases.spec)}"
    return ""


def _mistake_fault(function: Any, key: str, by_term: dict[str, CaseSet]) -> str:
    for term, cases in by_term.items():
        public, hidden = _trials(function, cases)
        if all(trial.passed for trial in hidden):
            return f"passes every hidden check in term {term}"
        found = diagnose(function, cases.spec, public + hidden)
        if found.key != f"mistake:{key}":
            return f"is told {found.label!r} in term {term}, in place of its own hint"
        if not all(trial.passed for trial in public):
            found = diagnose(function, cases.spec, public)
            if found.key.startswith("mistake:") and found.key != f"mistake:{key}":
                return f"is told {found.label!r} by the public check in term {term}"
    return ""


def _passes(function: Any, cases: CaseSet, chosen: list[Case], seconds: float) -> bool:
    for case in chosen:
        with _time_limit(seconds):
            if not run_trials(function, cases.spec, [case])[0].passed:
                return False
    return True


def _wide_cases(cases: CaseSet, solution: Any, source: str, seconds: float) -> list[Case]:
    """Draw cases from well outside the checks' ranges, to find out if a mutant is equivalent.

    Each takes a hidden case and scales some arguments by up to ten, or sets one to a number that
    the solution mentions. It is kept if the reference and the solution agree on it.
    """
    question = cases.question
    values = [n.value for n in ast.walk(ast.parse(source)) if isinstance(n, ast.Constant)]
    special = [s * float(v) for v in [0, *values] if isinstance(v, int | float) for s in (1, -1)]
    kept = []
    for index in range(WIDE_CASES):
        draw = Draw(f"wide/{question.name}", index)
        group = draw.cycle(*question.groups)
        inputs = cases.draws(group, range(index, index + 1), public=False)[0][1]
        reals = [name for name, value in inputs.items() if isinstance(value, float)]
        if reals and draw.integer(0, 3) == 0:
            inputs[draw.choice(reals)] = draw.choice(special)
        else:
            inputs |= {
                name: inputs[name] * draw.log(0.1, 10) for name in reals if draw.integer(0, 1)
            }
        with contextlib.suppress(Exception, TimeLimitExceeded), _time_limit(seconds):
            if question.domain is None or question.domain(**inputs):
                case = cases.case(group, inputs)
                kept += [case] * _passes(solution, cases, [case], seconds)
    return kept


def _try_mutants(
    row: Verification, by_term: dict[str, CaseSet], cell: SolutionCell, names: dict[str, Any]
) -> None:
    first, solution = next(iter(by_term.values())), names[row.name]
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

    for mutant in mutants(cell.source, cell.secret, list(first.question.params)):
        try:
            function = load(mutant)
            missed = (
                t
                for t, s in by_term.items()
                if all(_passes(function, s, g, seconds) for g in s.hidden)
            )
            term = next(missed, None)
        except TimeLimitExceeded:
            term = None
        if term is None:
            row.caught += 1
            continue
        wide = _wide_cases(first, solution, cell.source, seconds) if wide is None else wide
        everything = wide + [case for s in by_term.values() for group in s.hidden for case in group]
        with contextlib.suppress(TimeLimitExceeded):
            if _passes(function, first, everything, seconds):
                row.equivalent += 1
                continue
        where = f"{cell.place} {cell.line + mutant.line - 1}"
        row.survivors.append(f"{where}: {mutant.change} passes in term {term}")


def try_listed(row: Verification, by_term: dict[str, CaseSet]) -> None:
    """Try the listed mistakes and alternatives, and add the outcome to `row`."""
    question = next(iter(by_term.values())).question
    row.mistakes += len(question.mistakes)
    row.alternatives += len(question.alternatives)
    for cases in by_term.values():
        check_no_constant_earns(cases)
    for mistake in question.mistakes:
        fault = _mistake_fault(mistake.function, mistake.key, by_term)
        row.named += not fault
        row.problems += [f"the mistake {mistake.key!r} {fault}"] * bool(fault)
    for number, alternative in enumerate(question.alternatives, 1):
        fault = right_fault(alternative, by_term)
        row.accepted += not fault
        row.problems += [f"alternative {number} {fault}"] * bool(fault)


def verify_function(
    by_term: dict[str, CaseSet], solution: list[SolutionCell], names: dict[str, Any]
) -> Verification:
    row = Verification(next(iter(by_term.values())).question.name)
    try_listed(row, by_term)
    if min(row.mistakes, row.alternatives) < FEWEST:
        row.problems.append(f"it needs at least {FEWEST} mistakes and {FEWEST} alternatives")
    if fault := right_fault(names[row.name], by_term):
        row.problems.append(f"the solution {fault}")
    else:
        for cell in solution:
            _try_mutants(row, by_term, cell, names)
    return row
