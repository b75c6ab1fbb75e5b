"""Notes when each cell was run, and warns of one that takes longer than grading allows."""

import contextlib
import sys
import time
from typing import Any

from .environment import RULES
from .time_limit import IN_BROWSER, TimeLimitExceeded, time_limit


def watch_cells() -> list[tuple[float, str]]:
    """Start to watch, in IPython. Return a list that grows by each cell's time and source."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        return []
    runs: list[tuple[float, str]] = []
    hooks = getattr(shell, "hooks_of_grader", {})
    for event, hook in hooks.items():  # the set-up cell has been run before
        shell.events.unregister(event, hook)
    limit = contextlib.ExitStack()

    def before(info: Any) -> None:
        runs.append((time.time(), info.raw_cell if info.store_history else ""))
        # In a browser, the stop button cannot end a loop. The grader's calls have their own limits.
        if IN_BROWSER and "grader." not in info.raw_cell:
            limit.enter_context(time_limit(RULES.cell_seconds))

    def after(_: Any) -> None:
        with contextlib.suppress(TimeLimitExceeded):
            limit.close()
        began, source = runs[-1] if runs else (0, "grader.")
        if (seconds := time.time() - began) > RULES.cell_seconds and "grader." not in source:
            print(
                f"Warning: this cell took {seconds:.0f} s. Grading skips the rest of a statement "
                f"after {RULES.cell_seconds:g} s, so no answer should depend on it."
            )

    hooks = shell.hooks_of_grader = {"pre_run_cell": before, "post_run_cell": after}
    for event, hook in hooks.items():
        shell.events.register(event, hook)
    return runs
