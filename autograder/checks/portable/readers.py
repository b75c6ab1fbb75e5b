"""Reads an answer that is not a function, in the process that holds it.

A *reader* is the source of a function `read(answer, *settings)`, which returns plain data. It
raises ValueError, with a sentence for the student that starts with "It", if the answer is not in
the form that was asked for.
"""

from functools import lru_cache
from typing import Any


@lru_cache(maxsize=64)
def _loaded_reader(reader: str) -> Any:
    scope: dict[str, Any] = {}
    exec(reader, scope)
    return scope["read"]


def run_reader(names: dict[str, Any], reader: str, name: str, *settings: Any) -> tuple[str, Any]:
    """Return "read" and the answer as plain data, or else a kind of problem and its words."""
    if name not in names:
        return "missing", f"`{name}` is not defined. Has its cell been run?"
    if names[name] is ... or names[name] is None:
        return "unanswered", f"`{name}` is still to do: give it your answer, and run its cell."
    try:
        return "read", _loaded_reader(reader)(names[name], *settings)
    except MemoryError:
        raise
    except Exception as error:
        if type(error) is ValueError and str(error).startswith("It "):
            return "form", f"`{name}` {str(error)[3:300]}"
        what = f"{type(error).__name__}: {str(error)[:200]}"
        return "form", f"`{name}` could not be read as an answer ({what})."
