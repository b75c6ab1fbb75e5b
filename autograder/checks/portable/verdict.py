"""The functions that generated otter tests call."""

import random
from dataclasses import replace
from typing import Any

from .cases import Case, Spec, load_cases
from .describe import describe
from .diagnose import diagnose
from .environment import RULES
from .faults import why_uncallable
from .patterns import Finding
from .readers import run_reader
from .slips import AnswerCode, as_function
from .trials import Attempt, RemoteFunction, Trial, run_trials

EXTRA_ROUNDS = 3  # for hidden cases whose answers are True or False, or a word


class CheckFailed(AssertionError):
    """A failed check, in words meant for the student."""


class CheckedNames(dict[str, Any]):
    """A notebook's names, with the trials of the checks that have run on them."""

    def __init__(self, names: dict[str, Any]) -> None:
        super().__init__(names)
        self.spec: Spec | None = None
        self.trials: list[Trial] = []
        self.code: AnswerCode | None = None  # with it, a diagnosis searches for a slip
        self.was_read = False  # whether a variable held an answer of the right form
        self.remark = ""  # what a check that passed has shown, if that is not the usual
        self.expressions: dict[str, CheckedNames] = {}  # each one's trials, by its variable
        self.finding: Finding | None = None  # if these are an expression's

    @property
    def answered(self) -> bool:
        return bool(self.trials) or self.was_read

    def defined(self) -> list[str]:
        return list(self)

    def read(self, reader: str, name: str, *settings: Any) -> tuple[str, Any]:
        """Return what `run_reader` does, in the process that holds the names."""
        return run_reader(self, reader, name, *settings)


def as_checked(env: dict[str, Any]) -> CheckedNames:
    return env if isinstance(env, CheckedNames) else CheckedNames(env)


def check_form(env: dict[str, Any], remark: str, reader: str, name: str, *settings: Any) -> None:
    """Check that a variable holds an answer in the form that was asked for."""
    names = as_checked(env)
    status, found = names.read(reader, name, *settings)
    if status != "read":
        raise CheckFailed(found)
    names.was_read, names.remark = True, remark
    if advice := found.get("advice"):
        raise CheckFailed(advice)


class ExpressionFunction(RemoteFunction):
    """An expression, as a function of its symbols. Its reader takes their names and values."""

    empty = False

    def __init__(self, names: CheckedNames, reader: str, spec: Spec) -> None:
        self._names, self._reader, self._spec = names, reader, spec

    def __call__(self, *values: float) -> Any:
        return self.attempts([values])[0].value

    def attempts(self, calls: list[tuple[Any, ...]]) -> list[Attempt]:
        rows = [[float(value) for value in call] for call in calls]
        status, found = self._names.read(self._reader, self._spec.name, [*self._spec.params], rows)
        values = found.get("value") if status == "read" else None
        if not isinstance(values, list) or len(values) != len(calls):
            return [Attempt(fault="no_value", message="It could not be evaluated.")] * len(calls)
        return [Attempt(value) for value in values]


def check_expression(
    env: dict[str, Any], reader: str, spec: Spec, cases: list[Case], *, public: bool
) -> None:
    """Compare an expression's values with the expected ones."""
    names = as_checked(env)
    check_form(names, "", reader, spec.name, [*spec.params], [])
    own = CheckedNames({spec.name: ExpressionFunction(names, reader, spec)})
    try:
        check_cases(names.expressions.setdefault(spec.name, own), spec, cases, public=public)
    except CheckFailed as failure:
        raise CheckFailed(_of_an_expression(str(failure))) from None


def check_public_expression(env: dict[str, Any], reader: str, text: str) -> None:
    check_expression(env, reader, *load_cases(text), public=True)


def _of_an_expression(text: str) -> str:
    return text.replace("Your function", "Your expression").replace(" returned ", " gave ")


def check_cases(env: dict[str, Any], spec: Spec, cases: list[Case], *, public: bool) -> None:
    names = as_checked(env)
    names.spec = spec
    function = names.get(spec.name)
    if finding := _uncallable(names, spec):
        raise CheckFailed(finding.text)
    if public:
        trials = run_trials(function, spec, cases, public=True, seconds=RULES.call_seconds)
    else:
        trials = _run_shuffled(function, spec, cases)
    names.trials += trials
    if not trials or not all(trial.passed for trial in trials):
        # Under stock otter nobody reads the trials later, so the diagnosis goes in the message.
        hint = "" if names is env else "\n" + diagnose(function, spec, trials).text
        raise CheckFailed(describe(trials, spec) + hint)


def _run_shuffled(function: Any, spec: Spec, cases: list[Case]) -> list[Trial]:
    """Run cases in an order that depends on their inputs, so that counting calls earns nothing.

    With few possible answers a guess at the order could be lucky, so those cases run again.
    """
    chance = random.Random(repr([case.inputs for case in cases]))
    guessable = all(form in ("truth", "text", "none") for case in cases for form in case.form)
    for _ in range(1 + EXTRA_ROUNDS * guessable):
        order = sorted(range(len(cases)), key=lambda _: chance.random())
        done = run_trials(function, spec, [cases[i] for i in order], seconds=RULES.call_seconds)
        if not all(trial.passed for trial in done):
            break
    return [done[order.index(i)] for i in range(len(cases))]


def check_public(env: dict[str, Any], text: str) -> None:
    check_cases(env, *load_cases(text), public=True)


def _uncallable(names: CheckedNames, spec: Spec) -> Finding | None:
    function = names.get(spec.name)
    others = [n for n in names.defined() if n not in spec.siblings] if function is None else []
    return why_uncallable(function, spec.name, others)


def conclude(names: CheckedNames) -> Finding | None:
    """Return one diagnosis for all the checks that have run, or None if they passed."""
    for name in names.expressions:
        if found := conclude_expression(names, name):
            step = f"In `{name}`: " if len(names.expressions) > 1 else ""
            return replace(found, text=step + found.text)
    if names.spec is None:
        return None
    finding = _uncallable(names, names.spec)
    if finding or all(trial.passed for trial in names.trials):
        return finding
    return diagnose(names.get(names.spec.name), names.spec, names.trials, names.code)


def conclude_expression(names: CheckedNames, name: str) -> Finding | None:
    """Return the diagnosis for one expression. It is worked out once."""
    own = names.expressions[name]
    if own.finding is None:
        own.code = (
            as_function(names.code, own.spec, names.expressions)
            if names.code and own.spec
            else None
        )
        if found := conclude(own):
            text = _of_an_expression(found.text).replace("`return ", f"`{name} = ")
            own.finding = replace(found, text=text)
    return own.finding
