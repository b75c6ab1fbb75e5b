"""Runs a question's public tests in the student's own notebook."""

import doctest
import io
import traceback
from collections.abc import Iterator
from typing import Any

from .otter_format import TEST_FILE, load_test_file
from .verdict import CheckedNames, CheckFailed


def run_public_tests(source: str, names: dict[str, Any]) -> tuple[list[str], CheckedNames]:
    """Return the words of each failure, and all that the tests found out."""
    record = CheckedNames(names)
    failures = (f"{said or ''}\n{found}".strip() for said, found in _failures(source, record))
    return list(failures), record


def _failures(source: str, record: CheckedNames) -> Iterator[tuple[object, str]]:
    """Yield the author's message, if there is one, and what went wrong."""
    scope, cases = load_test_file(source)
    for case in (case for case in cases if not case.settings["hidden"]):
        try:
            case.run(record)
        except CheckFailed as failure:
            yield None, str(failure)
        except Exception as error:
            frames = traceback.walk_tb(error.__traceback__)
            at = next((n for frame, n in frames if frame.f_code.co_filename == TEST_FILE), 1)
            line = source.split("\n")[at - 1].strip()
            raised = f"{type(error).__name__}: {error}".rstrip(": ")
            yield case.settings["failure_message"], f"{line}\n  raised {raised}"
    for listed in scope["test"]["suites"][0]["cases"] if "test" in scope and not cases else ():
        if not listed.get("hidden") and (report := _doctest_failure(listed["code"], record)):
            yield listed.get("failure_message"), report


def _doctest_failure(text: str, names: dict[str, Any]) -> str:
    test = doctest.DocTestParser().get_doctest(text, dict(names), "test", None, None)
    try:
        doctest.DebugRunner(verbose=False).run(test, out=io.StringIO().write)
    except doctest.DocTestFailure as failure:
        want, got = (part.strip() or "nothing" for part in (failure.example.want, failure.got))
        return f"{failure.example.source}  gave {got}\n  expected {want}"
    except doctest.UnexpectedException as failure:
        return f"{failure.example.source}  raised {failure.exc_info[1]!r}"
    return ""
