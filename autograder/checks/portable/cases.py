"""A question's cases with their expected numbers, and how they are written into a test file."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

Outputs = list[Any]
"""One entry for each thing that a function returns: None, a string, or an array of any rank."""


class Formula:
    """A small function held as text, so that it can be printed in a check and sent to a student.

    The text is one expression that may use `np` and `math`: `Formula("lambda r: -3.2 / r**2")`.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        # With no module's name, pickling it would search every module that has been imported.
        names = {"__name__": "__main__", "np": np, "math": math}
        self.function: Callable[..., Any] = eval(text, names)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.function(*args, **kwargs)

    def __repr__(self) -> str:
        return self.text


@dataclass
class Case:
    """One call. With `observe`, what is compared is a measurement of the result."""

    idea: str
    inputs: dict[str, Any]
    form: list[Any]  # for each output: "none", "text", "truth", or a numeric shape
    expected: Outputs
    rtol: float
    atol: list[float]  # for each entry of `expected`
    observe: Callable[..., Any] | None = None
    observed: str = ""  # what `observe` measures, in words
    mistaken: dict[str, Outputs | None] = field(default_factory=dict)  # None: no real number
    input_units: dict[str, list[float]] = field(default_factory=dict)  # powers of kg, m and s
    output_units: list[list[float]] = field(default_factory=list)


@dataclass
class Spec:
    """A function's name, parameters, outputs and hints."""

    name: str
    params: dict[str, str]  # name: unit
    returns: dict[str, str]  # name: unit; a lone output has the name ""
    hints: dict[str, str]  # by the key of a known mistake
    needs: list[str]  # the arguments that are seen to change the right answer
    siblings: list[str]  # the assignment's other functions
    titles: dict[str, str] = field(default_factory=dict)  # of known mistakes, by key
    ignores: dict[str, list[str]] = field(
        default_factory=dict
    )  # the arguments that each never reads


def _pack(value: Any) -> Any:
    if isinstance(value, Formula):
        return {"formula": value.text}
    if isinstance(value, np.ndarray):
        return {"array": value.tolist()}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Case | Spec):
        return vars(value)
    raise TypeError(f"a public case cannot hold a {type(value).__name__}; use a Formula")


def _unpack(value: dict[str, Any]) -> Any:
    if list(value) == ["formula"]:
        return Formula(value["formula"])
    return np.array(value["array"]) if list(value) == ["array"] else value


def dump_cases(spec: Spec, cases: list[Case]) -> str:
    return json.dumps([spec, cases], default=_pack)


@lru_cache(maxsize=256)
def load_cases(text: str) -> tuple[Spec, list[Case]]:
    spec, cases = json.loads(text, object_hook=_unpack)
    return Spec(**spec), [Case(**case) for case in cases]
