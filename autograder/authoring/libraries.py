"""The build's slow libraries, imported without the parts that a build never uses."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType, SimpleNamespace
from typing import Any

# Each of these is tried under `except ImportError`.
_OPTIONAL = [
    "rfc3987_syntax",  # by jsonschema, for nbformat
    "jupyter_server",  # by jupytext
    "nbconvert",  # by otter, for PDFs
    "dask",  # by Pint
]
_FOR_OTHER_COMMANDS = ["pandas", "requests"]  # of otter's


class _Deferred(ModuleType):
    """Stands for a module, which is imported when it is first used."""

    def __getattr__(self, name: str) -> Any:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


@contextmanager
def _in_place_of(modules: dict[str, Any]) -> Iterator[None]:
    """Within the block, an import gives the stand-in, or fails if that is None."""
    modules = {name: one for name, one in modules.items() if name not in sys.modules}
    sys.modules.update(modules)
    try:
        yield
    finally:
        for name, one in modules.items():
            if sys.modules.get(name) is one:
                sys.modules.pop(name, None)


with _in_place_of(dict.fromkeys(_OPTIONAL)):
    import jupytext
    import nbformat
    import pint  # noqa: F401  (for `autograder.checks.units`, which would import it with dask)

    with _in_place_of({name: _Deferred(name) for name in _FOR_OTHER_COMMANDS}):
        import otter.assign
        import otter.test_files

# `otter assign` would use pandas for one table, in a line of its log that nobody is shown.
otter.assign.tests_manager.pd = SimpleNamespace(DataFrame=list)
notebooks: Any = nbformat  # which has no annotations

__all__ = ["jupytext", "notebooks", "otter"]
