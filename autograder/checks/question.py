"""How a `checks.py` declares its questions. docs/reference/fields.md explains each field."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from autograder.checks.draw import Draw

Function = Callable[..., Any]
Inputs = dict[str, Any]


def _declared_at() -> int:
    return sys._getframe(2).f_lineno


@dataclass(frozen=True)
class Declaration:
    """An entry of `QUESTIONS`."""

    line: int = field(default_factory=_declared_at, init=False)  # in checks.py


@dataclass(frozen=True)
class Group:
    """Cases that test one idea, and earn their points together or not at all."""

    idea: str
    inputs: Callable[[Draw], Inputs]
    points: float
    cases: int = 6
    shown: int | None = None
    rtol: float | None = None
    atol: float | Function | None = None
    observe: Function | None = None
    observed: str = ""
    expect: Function | None = None


@dataclass(frozen=True)
class Mistake:
    """A realistic wrong answer, and a hint that does not give the right one away."""

    key: str
    function: Any  # or, for an answer that is not a function, the wrong answer itself
    hint: str
    title: str = ""  # a few words for headings; by default, the key with spaces
    credit: float | None = None  # the share of the lost points that it earns; by default, a slip's


@dataclass(frozen=True)
class Curve:
    """A sweep of one argument, to plot a wrong answer against the right one."""

    over: str
    span: tuple[float, float]
    at: Inputs = field(default_factory=dict)
    log_x: bool = False
    log_y: bool = False


@dataclass(frozen=True, kw_only=True)
class Question(Declaration):
    """One function that students write."""

    name: str
    reference: Function
    params: dict[str, str]
    returns: str | dict[str, str]
    rtol: float
    why: str
    groups: Sequence[Group]
    atol: float | Function = 0.0
    public_points: float = 0.5
    example: Callable[[dict[str, Any]], Inputs] | None = None
    mistakes: Sequence[Mistake] = ()
    alternatives: Sequence[Function] = ()
    curve: Curve | None = None
    domain: Function | None = None
    slip_credit: float | None = None  # the share that one slip earns, in place of the course's
    broken: bool = False  # the handout gives it with faults, for the student to find

    @property
    def points(self) -> float:
        return self.public_points + sum(group.points for group in self.groups)
