"""Says what a failing case gave and what was expected. Only a public case's values appear."""

import builtins
from typing import Any

import numpy as np

from .cases import Case, Outputs, Spec
from .compare import NotComparable, measure
from .trials import Attempt, Trial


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


def why_stopped(tried: Attempt, spec: Spec, *, public: bool) -> str:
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
            return f"{count} failed. It {why_stopped(trial.attempt, spec, public=False)}"
        return f"{count} failed. It returned {trial.problem or 'a different value'}."
    inputs = ", ".join(f"{name}={_show(value, 10)}" for name, value in case.inputs.items())
    if trial.attempt.fault:
        got = why_stopped(trial.attempt, spec, public=True)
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
