"""Loads an otter test file without otter."""

import builtins
import inspect
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

TEST_FILE = "<test>"


class OtterCase:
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

    def __call__(self, function: Callable[..., object]) -> "OtterCase":
        self.function = function
        return self

    def run(self, names: dict[str, Any]) -> None:
        """Call the test. As in otter, it is given `env`, and each other name that it asks for."""
        parameters = inspect.signature(self.function).parameters
        self.function(**{p: names if p == "env" else names.get(p) for p in parameters})


def load_test_file(source: str, **modules: object) -> tuple[dict[str, Any], list[OtterCase]]:
    """Run a test file. Return its names, and its cases unless they are doctests.

    Where it imports one of `modules` by name, it gets the object that is given for it.
    """
    modules["otter.test_files"] = SimpleNamespace(test_case=OtterCase)

    def import_(name: str, *args: Any, **kwargs: Any) -> Any:
        return modules.get(name) or __import__(name, *args, **kwargs)

    scope: dict[str, Any] = {"__builtins__": vars(builtins) | {"__import__": import_}}
    exec(compile(source, TEST_FILE, "exec", dont_inherit=True), scope)
    return scope, [value for value in scope.values() if isinstance(value, OtterCase)]
