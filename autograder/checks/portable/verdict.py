"""The functions that generated otter tests call."""

import random
from typing import Any

from .cases import Case, Spec, load_cases
from .describe import describe
from .diagnose import diagnose
from .environment import RULES
from .faults import why_uncallable
from .patterns import Finding
from .slips import AnswerCode
from .trials import Trial, run_trials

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

    def defined(self) -> list[str]:
        return list(self)


def check_cases(env: dict[str, Any], spec: Spec, cases: list[Case], *, public: bool) -> None:
    names = env if isinstance(env, CheckedNames) else CheckedNames(env)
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
    if names.spec is None:
        return None
    finding = _uncallable(names, names.spec)
    if finding or all(trial.passed for trial in names.trials):
        return finding
    return diagnose(names.get(names.spec.name), names.spec, names.trials, names.code)
