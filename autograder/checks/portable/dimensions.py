"""Finds the units of a student's result, from how it changes when its inputs are rescaled."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .cases import Case, Outputs, Spec
from .patterns import Finding, is_numeric

BASE_UNITS = ("kg", "m", "s")
_SCALES = (2.0, 0.25)
Dimensions = list[float]  # a power of each base unit


def measure_dimensions(
    call: Callable[[list[dict[str, Any]]], list[Outputs | None]],
    inputs: dict[str, Any],
    units: dict[str, Dimensions],
) -> list[Dimensions | None] | None:
    """Return each output's dimensions, or None for an output that has no one set of them.

    They are empty for an output that is zero or infinite, since that fits any units.
    `call` gives the outputs for each set of inputs. If it cannot, the whole result is None.
    """
    scaled = [
        {n: v * scale ** units[n][base] if any(units[n]) else v for n, v in inputs.items()}
        for base in range(len(BASE_UNITS))
        for scale in _SCALES
    ]
    results = call([inputs, *scaled])
    if any(r is None or len(r) != len(results[0] or []) for r in results):
        return None
    found: list[Dimensions | None] = []
    for outputs in zip(*filter(None, results), strict=True):
        if not all(map(is_numeric, outputs)):
            return None
        sizes = np.array([np.linalg.norm(output) for output in outputs])
        if not np.all(np.isfinite(sizes) & (sizes > 0)):
            found.append([])
            continue
        powers = np.log(sizes[1:] / sizes[0]).reshape(-1, len(_SCALES)) / np.log(_SCALES)
        consistent = np.ptp(powers, axis=1).max() < 1e-4
        found.append([round(float(p), 3) + 0.0 for p in powers[:, 0]] if consistent else None)
    return found


def same_dimensions(one: Dimensions, other: Dimensions) -> bool:
    return all(math.isclose(a, b, abs_tol=2e-3) for a, b in zip(one, other, strict=False))


def _as_unit(dimensions: Dimensions) -> str:
    def factors(sign: int) -> list[str]:
        found = []
        for unit, power in zip(BASE_UNITS, dimensions, strict=True):
            fraction = Fraction(sign * power).limit_denominator(6)
            exact = abs(fraction - sign * power) < 2e-3
            shown = f"({fraction})" if exact and fraction.denominator > 1 else f"{sign * power:.3g}"
            if sign * power > 2e-3:
                found.append(unit if shown == "1" else f"{unit}^{shown}")
        return found

    above, below = " ".join(factors(1)), factors(-1)
    if not below:
        return above
    return f"{above or 1}/{below[0] if len(below) == 1 else '(' + ' '.join(below) + ')'}"


def wrong_dimensions(
    call: Callable[[list[dict[str, Any]]], list[Outputs | None]],
    spec: Spec,
    case: Case,
    has_solver: bool,
) -> Finding | None:
    """Return a finding if the result's units are wrong. A solver's own numbers blur the test."""
    found = measure_dimensions(call, case.inputs, case.input_units) if case.input_units else None
    for (name, unit), theirs, ours in zip(
        spec.returns.items(), found or [], case.output_units, strict=False
    ):
        subject = f"your `{name}`" if name else "your result"
        if theirs is None and not has_solver:
            text = (
                f"The units in {subject} do not agree. Two terms of a sum have different units, "
                "or a function such as `sin` or `log` is given a quantity that has units, or a "
                "quantity is typed in as a plain number. Check the units of each term."
            )
            return Finding("units:mixed", "units that do not agree", text)
        if has_solver and not any(theirs or []):
            continue  # a search that stops at the end of its range gives the same number each time
        if theirs is not None and not same_dimensions(theirs, ours):
            has = f"the units of {_as_unit(theirs)}" if _as_unit(theirs) else "no units"
            wanted = f", not {unit}" if _as_unit(ours) else ", but should have none"
            text = f"Going by its inputs, {subject} has {has}{wanted}. Check each factor's units."
            return Finding("units:wrong", "wrong units", text)
    return None
