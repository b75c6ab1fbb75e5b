"""Runs a stock otter course's tests beside the student's code, as otter does.

A student could forge what these functions return.
"""

import __future__

import contextlib
import io
import sys
import traceback
from collections.abc import Iterator
from typing import Any

from autograder.checks.portable.otter_format import TEST_FILE, OtterCase, load_test_file

LONGEST_OUTPUT = 1_000_000
_loaded: dict[str, list[OtterCase]] = {}  # by the file's source; its cases share their globals


def read_test_file(_names: dict[str, Any], source: str) -> object:
    """Return a test file's settings and cases, in the layout of a file of doctests."""
    scope, cases = load_test_file(source)
    if scope.get("OK_FORMAT", not cases):
        return scope["test"]
    found = {key: scope[key] for key in ("name", "points", "all_or_nothing") if key in scope}
    described = [case.settings | {"function": case.function.__name__} for case in cases]
    return found | {"suites": [{"cases": described}]}


def run_test_case(names: dict[str, Any], source: str, index: int) -> tuple[str, str, int] | None:
    """Return the class, the text and the test's line of what a case raised, if it raised."""
    try:
        if index == 0 or source not in _loaded:
            _loaded[source] = load_test_file(source)[1]
        with _as_in_jupyter():
            _loaded[source][index].run(names)
    except MemoryError:
        raise
    except Exception as error:
        frames = traceback.walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == TEST_FILE]
        return type(error).__name__, str(error)[:LONGEST_OUTPUT], lines[0] if lines else 0
    return None


def run_doctest(names: dict[str, Any], examples: list[str]) -> list[tuple[str, str | None]]:
    """Return what each example printed, with the last line of its traceback if it raised."""
    scope, outcomes = dict(names), []
    features = (getattr(__future__, name) for name in __future__.all_feature_names)
    flags = sum(f.compiler_flag for f in features if any(f is value for value in names.values()))
    for source in examples:
        printed, raised = io.StringIO(), None
        try:
            with _as_in_jupyter(), contextlib.redirect_stdout(printed):
                exec(compile(source, "<doctest>", "single", flags, True), scope)
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            lines = traceback.format_exception_only(error)
            raised = "".join(line for line in lines if not line.startswith(" "))
        outcomes.append((printed.getvalue()[:LONGEST_OUTPUT], raised))
    return outcomes


@contextlib.contextmanager
def _as_in_jupyter() -> Iterator[None]:
    """Print values as a test in a kernel would: `display` shows nothing, and tables are wide."""
    pandas = sys.modules.get("pandas")
    if pandas and pandas.get_option("display.max_columns") == 0:
        pandas.set_option("display.max_columns", 20)
    formatter = sys.modules["IPython"].get_ipython().display_formatter
    saved = formatter.formatters, sys.displayhook
    formatter.formatters, sys.displayhook = {}, sys.__displayhook__
    try:
        yield
    finally:
        formatter.formatters, sys.displayhook = saved
