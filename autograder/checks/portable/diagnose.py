"""Says why a function fell short. Only a public case's values ever appear in the words."""

import builtins
import difflib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .cases import Case, Outputs, Spec
from .compare import NotComparable, agrees, measure
from .patterns import Finding, find_pattern
from .trials import Attempt, Trial, is_empty

_NO_REAL_NUMBER = ("ValueError", "ZeroDivisionError", "OverflowError", "FloatingPointError")


def _show(value: Any, digits: int = 6) -> str:
    if isinstance(value, np.ndarray | list):
        array = np.asarray(value)
        if not array.ndim:
            return _show(array.item(), digits)
        items = [_show(item, digits) for item in (array if len(array) <= 12 else array[:3])]
        tail = ["...", _show(array[-1], digits)] if len(array) > 12 else []
        return f"[{', '.join(items + tail)}]"
    return f"{value:.{digits}g}" if isinstance(value, float) else repr(value)


def _with_units(outputs: Outputs, spec: Spec, case: Case) -> str:
    digits = max(4, 1 + int(np.ceil(-np.log10(case.rtol or 1))))
    if case.observe or len(outputs) != len(spec.returns):
        return _show(outputs[0], digits)
    return ", ".join(
        f"{name + ' = ' if name else ''}{_show(output, digits)} {'' if output is None else unit}"
        .rstrip()
        for output, (name, unit) in zip(outputs, spec.returns.items(), strict=True)
    )  # fmt: skip


def as_percent(rtol: float) -> str:
    return np.format_float_positional(rtol * 100, precision=10, trim="-") + "%"


def _stopped(tried: Attempt, spec: Spec, *, public: bool) -> str:
    """Say why a call gave no value. A hidden call's exception text could hold its inputs."""
    if tried.fault == "signature":
        return f"cannot be called as {spec.name}({', '.join(spec.params)}): keep those parameters."
    if tried.fault != "error":
        return f"did not return. {tried.message}"
    known = public or hasattr(builtins, tried.exception)
    text = f"raised {tried.exception if known else 'an exception'}"
    text += f": {tried.message[:300].rstrip('.')}" if public and tried.message else ""
    return text + (f", at the line `{tried.line.strip()}`." if tried.line else ".")


def describe(trials: list[Trial], spec: Spec) -> str:
    """Say what went wrong in one group. For a public one, show the call and both values."""
    failed = [t for t in trials if not t.passed]
    trial, case = failed[0], failed[0].case
    count = f"{len(failed)} of {len(trials)} cases"
    if not trial.public:
        if trial.attempt.fault:
            return f"{count} failed. It {_stopped(trial.attempt, spec, public=False)}"
        return f"{count} failed. It returned {trial.problem or 'a different value'}."
    inputs = ", ".join(f"{name}={_show(value, 10)}" for name, value in case.inputs.items())
    if trial.attempt.fault:
        got = _stopped(trial.attempt, spec, public=True)
    elif trial.got is not None:
        got = f"gave {case.observed} as" if case.observe else "returned"
        got += " " + _with_units(trial.got, spec, case)
    else:
        try:
            loose = measure(trial.attempt.value, spec, case, strict=False)
            got = f"returned {_with_units(loose, spec, case)}"
        except NotComparable:
            got = f"returned {trial.problem}"
    within = [as_percent(case.rtol)] * bool(case.rtol)
    within += [f"{max(case.atol):.2g}"] * bool(case.observe and max(case.atol))
    exact = all(not isinstance(e, np.ndarray) or e.dtype.kind == "b" for e in case.expected)
    margin = f" (within {' or '.join(within)})" if within and not exact else ""
    expected = _with_units(case.expected, spec, case)
    return f"{spec.name}({inputs})\n  {got}\n  expected {expected}{margin}\n{count} failed."


def why_uncallable(function: Any, name: str, defined: Iterable[str]) -> Finding | None:
    """Return a finding if the function is missing, is not a function or is still a stub."""
    if function is None:
        lower = {other.lower(): other for other in defined if other != name}
        near = difflib.get_close_matches(name.lower(), list(lower), 1, 0.8)
        if near:
            text = f"`{name}` is not defined, but `{lower[near[0]]}` is. Is that a misspelling?"
            return Finding("misspelt", "name misspelt", text)
        return Finding("missing", "not defined", f"`{name}` is not defined. Has its cell been run?")
    if not callable(function):
        text = f"`{name}` is not a function here. Was the name reused for something else?"
        return Finding("not-a-function", "not a function", text)
    if is_empty(function):
        text = f"`{name}` is still to do: replace the `...` in it with your code, and run its cell."
        return Finding("unanswered", "not attempted", text)
    return None


def _makes(key: str, trials: list[Trial], spec: Spec) -> bool:
    """Return whether the answer gives a known mistake's result on every case."""
    evidence = False
    for trial in trials:
        theirs, tried = trial.case.mistaken[key], trial.attempt
        if tried.fault and tried.exception not in _NO_REAL_NUMBER:
            return False
        got = trial.got
        if got is None and not tried.fault:
            try:
                got = measure(tried.value, spec, trial.case, strict=False)
            except NotComparable as problem:
                if problem.kind != "finite":
                    return False
        if got is None or theirs is None:
            if got is not theirs:
                return False
        elif agrees(got, theirs, trial.case):
            evidence = evidence or any(output is not None for output in got)
        else:
            return False
    return evidence


def _unusable(trial: Trial, trials: list[Trial], spec: Spec) -> Finding | None:
    tried = trial.attempt
    if tried.fault:
        known = tried.exception if hasattr(builtins, tried.exception) else "an exception"
        label = f"raises {known}" if tried.fault == "error" else tried.fault.replace("_", " ")
        label = {"signature": "wrong parameters", "timeout": "never returns"}.get(label, label)
        text = f"Your function {_stopped(tried, spec, public=trial.public)}"
        if tried.exception == "NameError":
            text += " Is that name misspelt, or is its import or definition missing?"
        return Finding(f"fault:{label}", label, text)
    if all(t.attempt.value is None for t in trials):
        if any(t.attempt.printed for t in trials):
            text = "Your function prints its answer and returns None. Use `return`, not `print`."
            return Finding("printed", "prints, and returns nothing", text)
        return Finding(
            "none", "returns nothing", "Your function returns None. Is `return` missing?"
        )
    if trial.problem and trial.problem.kind != "value":
        label = {"finite": "not a real number"}.get(
            trial.problem.kind, f"wrong {trial.problem.kind}"
        )
        return Finding(trial.problem.kind, label, f"Your function returned {trial.problem}.")
    return None


def _regimes(trials: list[Trial]) -> str:
    results: dict[str, list[bool]] = {}
    for trial in trials:
        results.setdefault(trial.case.idea, []).append(trial.passed)
    right = [idea for idea, passed in results.items() if all(passed) and len(passed) > 1]
    wrong = [idea for idea, passed in results.items() if not all(passed)]
    never = "not always" if any(any(results[idea]) for idea in wrong) else "not"
    text = f"It is right for {'; '.join(right)}, but {never} for {'; '.join(wrong)}."
    return text if right else ""


def diagnose(function: Any, spec: Spec, trials: list[Trial]) -> Finding:
    """Return the likeliest cause of the failures, or only their count if no cause fits."""
    failed = [t for t in trials if not t.passed]
    known = [key for key in spec.hints if _makes(key, trials, spec)]
    if len(known) == 1:
        return Finding(f"mistake:{known[0]}", known[0].replace("_", " "), spec.hints[known[0]])

    regimes = _regimes(trials)
    finding = next(filter(None, (_unusable(t, trials, spec) for t in failed)), None)
    plain = [t for t in trials if t.case.observe is None]
    if not finding and len(plain) > 2:
        first = plain[0].got
        if first and all(t.got and all(map(np.array_equal, t.got, first)) for t in plain):
            text = "Your function gave the same answer in every case tried."
            return Finding("constant", "same answer every time", text)
    if not finding and all(t.got for t in failed):
        finding = find_pattern(function, spec, plain)
        if finding:
            return finding
        # Within one regime, the right answer too may not depend on an argument.
        wrong = [t for t in plain if not t.passed]
        finding = find_pattern(function, replace(spec, needs=[]), wrong)
        if finding:
            text = f"Where it fails: {finding.text[0].lower()}{finding.text[1:]}"
            finding = Finding(finding.key, finding.label, text)
    if finding:
        return Finding(finding.key, finding.label, f"{finding.text} {regimes}".strip())
    if regimes:
        return Finding("regime", "right in some regimes only", regimes)
    text = f"Your result differs in {len(failed)} of {len(trials)} cases, in no simple pattern."
    return Finding("unknown", "no pattern found", text)


def blame(finding: Finding, name: str, broken: list[str]) -> Finding:
    """Point first to the other answers that this one calls, and that fail their own checks."""
    if not broken or finding.key.startswith("mistake:"):
        return finding
    listed = " and ".join(f"`{other}`" for other in broken)
    verb = "is" if len(broken) == 1 else "are"
    text = f"`{name}` calls {listed}, which {verb} not right yet. Mend {listed} first."
    return Finding(f"upstream:{broken[0]}", f"calls a broken {broken[0]}", text)
