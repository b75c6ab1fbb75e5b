"""Loads and runs the test cases of an otter test file.

Otter's own runner is not used, because it turns every exception into a failed case, and so would
turn a fault of the grader's into a student's zero.
"""

import ast
import builtins
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from autograder.checks.portable import verdict
from autograder.grading.bundle import CaseInfo, TestFileInfo
from autograder.grading.namespace import CallFailed, Namespace
from autograder.sandbox.trusted.launcher import SandboxError


@dataclass(frozen=True)
class TestCase:
    info: CaseInfo
    function: Callable[..., object]

    def run(self, names: Namespace) -> str | None:
        """Return why the case failed, in words for the student, or None if it passed."""
        info = self.info
        # As in otter, a test is given `env` and each other name that it has as a parameter.
        parameters = inspect.signature(self.function).parameters
        try:
            self.function(**{p: names if p == "env" else names.get(p) for p in parameters})
        except CallFailed as failure:
            return info.failure_message or f"Your function gave no result: {failure}"
        except AssertionError as failure:
            names.test_errors += [] if info.generated else [_describe(info, failure)]
            shown = str(failure) if info.generated or not info.hidden else ""
            return info.failure_message or shown or "This check did not pass."
        except Exception as failure:
            # An odd value from a student can trip an author's own test in any way.
            if info.generated or isinstance(failure, SandboxError | ImportError):
                raise
            names.test_errors.append(_describe(info, failure))
            return info.failure_message or "This check did not pass."
        return None


def _describe(info: CaseInfo, failure: Exception) -> str:
    return f"{info.function} raised {type(failure).__name__}: {failure}".rstrip(": ")


def load_test_cases(source: str, name: str, file: TestFileInfo) -> list[TestCase]:
    """Run a test file without otter's decorator, whose settings are already in `file`."""
    tree = ast.parse(source)
    tree.body = [n for n in tree.body if getattr(n, "module", "") != "otter.test_files"]
    nodes = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    for node in nodes:
        node.decorator_list = [d for d in node.decorator_list if "test_case" not in ast.unparse(d)]
    names: dict[str, Any] = {"__builtins__": {**vars(builtins), "__import__": _import}}
    exec(compile(tree, f"tests/{name}.py", "exec"), names)
    return [TestCase(info, names[info.function]) for info in file.cases]


def _import(name: str, *args: Any, **kwargs: Any) -> Any:
    """Give public tests the portable checks, of which a handout's `selfcheck` is a copy."""
    return verdict if name == "selfcheck" else __import__(name, *args, **kwargs)
