"""Runs a stock otter course's tests beside the student's code, as otter does.

A student could forge what these functions return.
"""

import __future__

import contextlib
import inspect
import io
import sys
import traceback
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

LONGEST_OUTPUT = 1_000_000
_TEST_FILE = "<test>"
_loaded: dict[str, list["_Case"]] = {}  # by the file's source; its cases share their globals


class _Case:
    """Stands in for otter's decorator `test_case`."""

    def __init__(
        self,
        name: str | None = None,
        points: float | None = None,
        hidden: bool = False,
        success_message: str | None = None,
        failure_message: str | None = None,
    ) -> None:
        self.settings = {"name": name, "points": points, "hidden": hidden}
        self.settings["failure_message"] = failure_message

    def __call__(self, function: Callable[..., object]) -> "_Case":
        self.function = function
        return self


def _execute(source: str) -> tuple[dict[str, Any], list[_Case]]:
    module = sys.modules["otter.test_files"] = ModuleType("otter.test_files")
    vars(module)["test_case"] = _Case
    scope: dict[str, Any] = {}
    exec(compile(source, _TEST_FILE, "exec", dont_inherit=True), scope)
    return scope, [value for value in scope.values() if isinstance(value, _Case)]


def read_test_file(_names: dict[str, Any], source: str) -> object:
    """Return a test file's settings and cases, in the layout of a file of doctests."""
    scope, cases = _execute(source)
    if scope.get("OK_FORMAT", not cases):
        return scope["test"]
    found = {key: scope[key] for key in ("name", "points", "all_or_nothing") if key in scope}
    described = [case.settings | {"function": case.function.__name__} for case in cases]
    return found | {"suites": [{"cases": described}]}


def run_test_case(names: dict[str, Any], source: str, index: int) -> tuple[str, str, int] | None:
    """Return the class, the text and the test's line of what a case raised, if it raised."""
    try:
        if index == 0 or source not in _loaded:
            _loaded[source] = _execute(source)[1]
        function = _loaded[source][index].function
        parameters = inspect.signature(function).parameters
        with _as_in_jupyter():
            function(**{p: names if p == "env" else names.get(p) for p in parameters})
    except MemoryError:
        raise
    except Exception as error:
        frames = traceback.walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == _TEST_FILE]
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
