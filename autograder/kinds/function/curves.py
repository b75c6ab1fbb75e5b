"""A wrong answer's curve beside the right one, for the feedback page."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from autograder.checks.answer_key import CaseSet
from autograder.checks.portable.compare import NotComparable, read_outputs
from autograder.checks.portable.trials import attempt
from autograder.checks.question import Curve
from autograder.model import Plot

POINTS = 41


def _abscissae(curve: Curve) -> list[float]:
    return [float(x) for x in (np.geomspace if curve.log_x else np.linspace)(*curve.span, POINTS)]


def _sweep(cases: CaseSet, curve: Curve, function: object) -> Any:
    """Return a row of values for each output, with nan where there is no finite number."""
    names, params = list(cases.spec.returns), cases.question.params
    inputs = [{n: {**curve.at, curve.over: x}[n] for n in params} for x in _abscissae(curve)]
    table = np.full((len(names), POINTS), np.nan)
    for i, tried in enumerate(attempt(function, inputs)):
        try:
            outputs = read_outputs(tried.value, names)
        except NotComparable:
            continue
        for k, output in enumerate(outputs):
            if isinstance(output, np.ndarray) and output.size == 1:
                table[k, i] = output.item()
    return np.where(np.isfinite(table), table, np.nan)


@lru_cache(maxsize=64)
def _expected_curve(cases: CaseSet) -> Any:
    assert cases.question.curve
    return _sweep(cases, cases.question.curve, cases.question.reference)


def _label(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def plot_against(cases: CaseSet, function: object) -> Plot | None:
    """Plot the first output whose curve is visibly different from the expected one."""
    question = cases.question
    if (curve := question.curve) is None:
        return None
    rows = cases.spec.returns.items(), _expected_curve(cases), _sweep(cases, curve, function)
    for (name, unit), ours, theirs in zip(*rows, strict=True):
        if np.isnan(ours).all() or np.isnan(theirs).all():
            continue
        margin = 0.0 if curve.log_y else 0.01 * (np.nanmax(ours) - np.nanmin(ours))
        if not np.allclose(theirs, ours, rtol=0.02, atol=margin, equal_nan=True):
            return Plot(
                x_label=_label(curve.over, question.params[curve.over]),
                y_label=_label(name or question.name, unit),
                x=_abscissae(curve),
                expected=[None if math.isnan(y) else y for y in ours.tolist()],
                theirs=[None if math.isnan(y) else y for y in theirs.tolist()],
                log_x=curve.log_x,
                log_y=curve.log_y,
            )
    return None
