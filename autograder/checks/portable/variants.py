"""Runs edited copies of a student's function, in the process that holds their other names.

Work is counted in steps and not in seconds, so that a busy machine finds what an idle one does.
"""

import contextlib
import copy
import io
import sys
import warnings
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

import numpy as np

from .compare import read_outputs

Job = tuple[int, str, int]  # which block is replaced, its new text, and which call is made
STEPS_PER_BATCH = 100_000
_VARIANT_FILE = "<variant>"
_ITEMS_PER_STEP = 40  # of an array
_STEPS_PER_QUESTION = 300  # that is put to the judge, in place of an earlier answer


class _TooManySteps(BaseException):
    """Not an Exception, so that a student's `except Exception` does not catch it."""


@lru_cache(maxsize=64)
def _compiled(source: str) -> CodeType:
    return compile(source, _VARIANT_FILE, "exec", dont_inherit=True)


class _StepCounter:
    """Counts calls, the student's lines, and the size of the arrays that they keep."""

    def __init__(self, most: int) -> None:
        self.steps, self._most = 0, most

    def on_call(self, frame: FrameType, *_: object) -> Any:
        self.steps += _STEPS_PER_QUESTION if frame.f_code.co_name == "ask_the_judge" else 1
        name = frame.f_code.co_filename
        is_students = name == _VARIANT_FILE or name.startswith("<cell") or "ipykernel_" in name
        return self._on_line if is_students else None

    def _on_line(self, frame: FrameType, event: str, _: object) -> Any:
        self.steps += 1
        if event == "return" and frame.f_code.co_name != "<module>":
            arrays = [value for value in frame.f_locals.values() if type(value) is np.ndarray]
            self.steps += sum(array.size for array in arrays) // _ITEMS_PER_STEP
        elif self.steps > self._most:
            raise _TooManySteps
        return self._on_line


def run_variants(
    names: dict[str, Any],
    function: str,
    outputs: list[str],
    blocks: list[str],
    jobs: list[Job],
    calls: list[tuple[Any, ...]],
    limits: tuple[int, int],
) -> list[tuple[Any, int]]:
    """Return each job's outputs, or None, with the steps that it took. It may stop short.

    `limits` holds the most steps that a job may take, and the most numbers that it may return.
    """
    done: list[tuple[Any, int]] = []
    spent, earlier = 0, sys.gettrace()
    with (
        contextlib.redirect_stdout(io.StringIO()),
        np.errstate(all="ignore"),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        for block, text, call in jobs:
            counter, result = _StepCounter(limits[0]), None
            try:
                codes = [_compiled(text if i == block else old) for i, old in enumerate(blocks)]
                scope = dict(names)
                args = [a if isinstance(a, float | int) else copy.deepcopy(a) for a in calls[call]]
                sys.settrace(counter.on_call)
                try:
                    for code in codes:
                        exec(code, scope)
                    value = scope[function](*args)
                finally:
                    sys.settrace(earlier)
                result = read_outputs(value, outputs)
                if sum(np.size(output) for output in result) > limits[1]:
                    result = None
            except (Exception, SystemExit, _TooManySteps):
                result = None
            except KeyboardInterrupt:
                raise
            except BaseException:  # a time limit: the caller decides what to do with this job
                break
            done.append((result, counter.steps))
            if (spent := spent + counter.steps) > STEPS_PER_BATCH:
                break
    return done
