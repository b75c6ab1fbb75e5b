"""The build's slow libraries, imported without the parts that a build never uses."""

import functools
import importlib
import sys
from types import ModuleType, SimpleNamespace
from typing import Any

from autograder.checks.imports import in_place_of

# Each of these is tried under `except ImportError`.
_OPTIONAL = [
    "rfc3987_syntax",  # by jsonschema, for nbformat
    "jupyter_server",  # by jupytext
    "nbconvert",  # by otter, for PDFs
]
_FOR_OTHER_COMMANDS = ["pandas", "requests"]  # of otter's


class _Deferred(ModuleType):
    """Stands for a module, which is imported when it is first used."""

    def __getattr__(self, name: str) -> Any:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


with in_place_of(dict.fromkeys(_OPTIONAL)):
    import jupytext
    import nbformat

    with in_place_of({name: _Deferred(name) for name in _FOR_OTHER_COMMANDS}):
        import otter.assign
        import otter.test_files

# `otter assign` would use pandas for one table, in a line of its log that nobody is shown.
otter.assign.tests_manager.pd = SimpleNamespace(DataFrame=list)
# It writes tests in the system's encoding and line endings, which differ on Windows.
otter.assign.tests_manager.open = functools.partial(open, encoding="utf-8", newline="\n")
notebooks: Any = nbformat  # which has no annotations

__all__ = ["jupytext", "notebooks", "otter"]
