"""Calls a student's function, here or in another process, and notes how each case went."""

import contextlib
import copy
import dis
import inspect
import io
import time
import traceback
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from .cases import Case, Formula, Outputs, Spec
from .compare import NotComparable, agrees, measure
from .time_limit import TimeLimitExceeded, time_limit


@dataclass
class Attempt:
    """The outcome of one call: a value, or else a `fault`."""

    value: Any = None
    fault: str = ""  # "error" for an exception, "signature", or whatever else stopped it
    exception: str = ""
    message: str = ""
    line: str = ""  # the student's failing line
    printed: bool = False
    where: tuple[int, int] | None = None  # its cell and line, where those are known
    seconds: float = 0  # how long it took, if it ran in this process
    deprecated: str = ""  # a warning that it gave of something that will be removed


class RemoteFunction(ABC):
    """A function that lives in another process."""

    empty: bool

    @abstractmethod
    def attempts(self, calls: list[tuple[Any, ...]]) -> list[Attempt]: ...


def is_empty(function: Any) -> bool:
    """Return whether a function's body is still only a docstring, `...` or `pass`."""
    if isinstance(function, RemoteFunction):
        return function.empty
    if not inspect.isfunction(function):
        return False
    idle = ("RESUME", "NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST")
    steps = dis.get_instructions(function)
    return all(s.opname in idle and (s.opname == "RESUME" or s.argval is None) for s in steps)


def _attempt_here(function: Any, args: tuple[Any, ...]) -> Attempt:
    out = io.StringIO()
    try:
        with (
            contextlib.redirect_stdout(out),
            np.errstate(all="ignore"),
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("ignore")
            warnings.simplefilter("default", DeprecationWarning)
            began = time.monotonic()
            tried = Attempt(function(*copy.deepcopy(args)), printed=bool(out.getvalue()))
        tried.seconds = time.monotonic() - began
        tried.deprecated = str(caught[0].message) if caught else ""
        return tried
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        if isinstance(error, TypeError) and not frames:
            return Attempt(fault="signature")
        own = [f for f in frames if f.filename == frames[0].filename]
        line = (own[-1].line or "") if own else ""
        return Attempt(None, "error", type(error).__name__, str(error), line)


def attempt(
    function: Any, inputs: list[dict[str, Any]], seconds: float | None = None
) -> list[Attempt]:
    """Call once for each set of inputs, by position: students may rename their parameters.

    `seconds` limits each call that is made here. Another process has limits of its own.
    """
    calls = [tuple(v.function if isinstance(v, Formula) else v for v in i.values()) for i in inputs]
    if isinstance(function, RemoteFunction):
        return function.attempts(calls)
    done: list[Attempt] = []
    for args in calls:
        try:
            with time_limit(seconds) if seconds else contextlib.nullcontext():
                outcome = _attempt_here(function, args)
        except TimeLimitExceeded:
            if seconds is None:  # the limit is the caller's own
                raise
            late = Attempt(fault="timeout", message=f"It was still running after {seconds:g} s.")
            return done + [late] * (len(calls) - len(done))
        done.append(outcome)
    return done


@dataclass
class Trial:
    """One call, compared with its case."""

    case: Case
    attempt: Attempt
    public: bool
    got: Outputs | None = None
    problem: NotComparable | None = None
    passed: bool = False


def assess(tried: Attempt, spec: Spec, case: Case, *, public: bool = False) -> Trial:
    trial = Trial(case, tried, public)
    if not tried.fault:
        try:
            trial.got = measure(tried.value, spec, case)
            trial.passed = agrees(trial.got, case.expected, case)
        except NotComparable as problem:
            trial.problem = problem
    return trial


def run_trials(
    function: Any,
    spec: Spec,
    cases: list[Case],
    *,
    public: bool = False,
    seconds: float | None = None,
) -> list[Trial]:
    attempts = attempt(function, [case.inputs for case in cases], seconds)
    return [assess(a, spec, case, public=public) for case, a in zip(cases, attempts, strict=True)]
