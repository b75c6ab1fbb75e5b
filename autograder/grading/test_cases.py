"""Loads and runs the test cases of an otter test file.

Otter's own runner is not used, because it turns every exception into a failed case, and so would
turn a fault of the grader's into a student's zero.
"""

import inspect
import traceback
from collections.abc import Callable
from dataclasses import dataclass

from autograder.checks.portable import verdict
from autograder.checks.portable.otter_format import TEST_FILE, load_test_file
from autograder.grading.bundle import CaseInfo, TestFileInfo
from autograder.grading.namespace import CallFailed, Namespace
from autograder.sandbox.replies import OpaqueValue
from autograder.sandbox.trusted.launcher import SandboxError

_NOT_PLAIN = "and only plain data can be checked: numbers, text, lists, sets, arrays and tables."


@dataclass(frozen=True)
class TestCase:
    info: CaseInfo
    function: Callable[..., object]
    source: str  # of its file

    def run(self, names: Namespace) -> str | None:
        """Return why the case failed, in words for the student, or None if it passed."""
        info = self.info
        # As in otter, a test is given `env` and each other name that it has as a parameter.
        parameters = inspect.signature(self.function).parameters
        before = len(names.opaque)
        try:
            self.function(**{p: names if p == "env" else names.get(p) for p in parameters})
            return None
        except CallFailed as failure:
            cause = f"Your function gave no result: {failure}"
            names.test_errors.append(self._for_author(failure))
        except Exception as failure:
            if info.generated and isinstance(failure, AssertionError):
                return str(failure)
            # An odd value from a student can trip an author's own test in any way.
            if info.generated or isinstance(failure, SandboxError | ImportError):
                raise
            wanted = [p for p in parameters if p != "env"]
            cause = self._why_unusable(names, wanted, before) or self._why_failed(failure)
            names.test_errors.append(self._for_author(failure))
        return info.failure_message or cause

    def _why_unusable(self, names: Namespace, wanted: list[str], before: int) -> str:
        """Say which name that the test takes is missing, unfinished or not plain data."""
        for name in wanted:
            value = names.get(name)
            if name not in names:
                return f"`{name}` is not defined. Has its cell been run?"
            if getattr(value, "empty", None) is True or _type_of(value) == "ellipsis":
                return f"`{name}` is still to do."
            if _type_of(value) == "module":
                return (
                    f"The test takes the module `{name}` from the notebook, and should import it."
                )
            if isinstance(value, OpaqueValue):
                names.opaque.append(value.type_name)
                what = "an object" if self.info.hidden else f"a {value.type_name}"
                return f"`{name}` is {what}, {_NOT_PLAIN}"
        for kind in names.opaque[before:]:
            what = "an object" if self.info.hidden else f"a {kind}"
            return f"Your function returned {what}, {_NOT_PLAIN}"
        return ""

    def _why_failed(self, failure: Exception) -> str:
        is_assertion = isinstance(failure, AssertionError)
        if self.info.hidden:
            if is_assertion:
                return "Your answer is not the one that this hidden test expects."
            return (
                f"This hidden test could not use your answer: it raised {type(failure).__name__}."
            )
        if is_assertion:
            return str(failure) or f"This is not true of your answer: `{self._line(failure)}`"
        return f"`{self._line(failure)}` raised {type(failure).__name__} on your answer: {failure}"

    def _line(self, failure: Exception) -> str:
        frames = traceback.walk_tb(failure.__traceback__)
        own = [line for frame, line in frames if frame.f_code.co_filename == TEST_FILE]
        return self.source.split("\n")[own[-1] - 1].strip() if own else ""

    def _for_author(self, failure: Exception) -> str:
        raised = f"{type(failure).__name__}: {failure}".rstrip(": ")
        return f"In {self.info.function}, `{self._line(failure)}` raised {raised}"


def _type_of(value: object) -> str:
    return value.type_name if isinstance(value, OpaqueValue) else ""


def load_test_cases(source: str, file: TestFileInfo) -> list[TestCase]:
    """Load a test file. Its `selfcheck` is the portable checks, of which a handout has a copy."""
    names, _ = load_test_file(source, selfcheck=verdict)
    return [TestCase(info, names[info.function].function, source) for info in file.cases]
