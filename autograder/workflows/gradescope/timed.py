"""A judge that keeps within a container's memory, and within a time on the clock.

The sandbox's limits count only the time that student code gets, so they cannot promise this.
"""

import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from autograder.checks.portable.time_limit import TimeLimitExceeded, time_limit
from autograder.grading.bundle import Bundle
from autograder.grading.judge import Judge, open_judge
from autograder.grading.worker import failure
from autograder.model import Flag, Result, Upload
from autograder.sandbox.limits import Limits
from autograder.sandbox.trusted.launcher import OWN_MB, Mode, container_mb

VALUE_MB = 2  # the judge holds all of a question's returned values at once
# Each try: its share of the time that is left, and the most seconds for a cell and for a call.
TRIES = ((0.5, float("inf"), float("inf")), (0.65, 3, 1), (1, 0.3, 0.2))
SLOWDOWN = 7  # half a CPU, and room for replays and hints: the last try must end by itself


class TimedJudge:
    """Grades under the course's limits; if that takes too long, again under shorter ones."""

    def __init__(self, bundle: Bundle, limits: Limits, mode: Mode, hidden: Path) -> None:
        self._bundle, self._mode, self._hidden = bundle, mode, hidden
        self._limits = replace(
            limits,
            memory_mb=min(limits.memory_mb, container_mb() - OWN_MB),
            value_mb=min(limits.value_mb, VALUE_MB),
        )
        self._stack = ExitStack()
        self._open: dict[Limits, Judge] = {}  # one at most: each has a warm parent

    def close(self) -> None:
        self._open.clear()
        self._stack.close()

    def grade(self, upload: Upload, seconds: float, *, public_only: bool = False) -> Result:
        end, usual = time.monotonic() + seconds, self._limits
        for share, cell, call in TRIES:
            if (left := end - time.monotonic()) <= 0:
                break
            budget = left / SLOWDOWN if share == 1 else usual.submission_seconds
            limits = replace(
                usual,
                cell_seconds=min(cell, usual.cell_seconds),
                call_seconds=min(call, usual.call_seconds),
                submission_seconds=min(budget, usual.submission_seconds),
            )
            if result := self._try(upload, limits, share * left, public_only):
                if limits != usual:
                    note = (
                        "The notebook ran too long, so it was run again with "
                        f"{limits.cell_seconds:g} s for a cell and {limits.call_seconds:g} s for "
                        "a call. Mend or remove code that never ends."
                    )
                    result.notes.insert(0, note)
                    summary = (
                        "It was graded under shorter time limits than the course's, so "
                        "`gravgrade grade` may give it more."
                    )
                    result.flags.append(Flag(cause="shorter-limits", summary=summary))
                return result
        cause = f"No try finished within {seconds:.0f} s. Grade it with `gravgrade grade`."
        return failure(cause)

    def _try(
        self, upload: Upload, limits: Limits, seconds: float, public_only: bool
    ) -> Result | None:
        if limits not in self._open:
            self.close()
            judge = open_judge(self._bundle, limits, self._mode, [self._hidden])
            self._open[limits] = self._stack.enter_context(judge)
        try:
            with time_limit(seconds):
                return self._open[limits].grade(upload, public_only=public_only)
        except TimeLimitExceeded:
            self.close()
            return None
