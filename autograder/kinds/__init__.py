"""One module for each kind of question."""

from importlib import import_module

from autograder.kinds.base import Kind

__all__ = ["KINDS", "Kind"]

# A question belongs to the first kind that accepts it.
_MODULES = [
    "written",
    "function",
    "otter_tests",
]
KINDS: dict[str, type[Kind]] = {
    module: import_module(f"{__name__}.{module}").KIND for module in _MODULES
}
