"""Reads a question's declared units with Pint, for the check of a result's dimensions."""

import re
from functools import cache
from typing import Any

import numpy as np

from autograder.checks.answer_key import CaseSet
from autograder.checks.imports import in_place_of
from autograder.checks.portable.cases import Case
from autograder.checks.portable.dimensions import Dimensions, measure_dimensions, same_dimensions

_BASE = ("[mass]", "[length]", "[time]")


@cache
def registry() -> Any:
    with in_place_of({"dask": None}):  # Pint would import it, wherever it is installed
        import pint  # slow to start, and needed only by a build or for a figure

    return pint.UnitRegistry()


def read_unit(unit: str, inputs: dict[str, Any]) -> Dimensions | None:
    """Return a unit's dimensions, or None if it is unknown. `J/m^(n)` takes n from `inputs`."""

    def exponent(match: re.Match[str]) -> str:
        return "^(" + re.sub(r"[A-Za-z_]\w*", lambda name: f"({inputs[name[0]]!r})", match[1]) + ")"

    try:
        text = re.sub(r"\^\(([^()]*)\)", exponent, unit)
        powers = dict(registry().parse_expression(text or "1 dimensionless").dimensionality)
    except Exception:  # Pint's parser raises errors of many unrelated types
        return None
    return (
        [round(float(powers.get(base, 0)), 9) for base in _BASE]
        if set(powers) <= set(_BASE)
        else None
    )


def add_units(cases: CaseSet, case: Case) -> None:
    """Give a case its dimensions, if the reference itself is seen to obey them."""
    inputs = {name: read_unit(unit, case.inputs) for name, unit in cases.spec.params.items()}
    outputs = [read_unit(unit, case.inputs) for unit in cases.spec.returns.values()]
    known = {name: powers for name, powers in inputs.items() if powers is not None}
    scalable = (
        isinstance(case.inputs[n], int | float | np.ndarray) or not any(p) for n, p in known.items()
    )
    if case.observe or len(known) < len(inputs) or not all(scalable):
        return
    reference = cases.question.reference
    found = measure_dimensions(
        lambda rows: [cases.outputs(reference, case, r) for r in rows], case.inputs, known
    )
    pairs = list(zip(found or [], outputs, strict=False))
    if pairs and all(a and b and same_dimensions(a, b) for a, b in pairs):
        case.input_units, case.output_units = (
            known,
            [powers for powers in outputs if powers is not None],
        )
