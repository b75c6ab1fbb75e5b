"""Makes `help` show each annotation as it is written, such as `gm: ArrayLike`."""

import inspect
from collections.abc import Iterable


class _Source(str):
    """The text of an annotation, which `help` shows without quotes."""

    __repr__ = str.__str__


def show_as_written(members: Iterable[object]) -> None:
    """Mend the functions and named tuples among `members`.

    Their modules need `from __future__ import annotations`, or NumPy's aliases are spelt out.
    """
    for member in members:
        function = vars(member).get("__new__") if isinstance(member, type) else member
        function = getattr(function, "__func__", function)
        if inspect.isfunction(function):
            annotations = inspect.unwrap(function).__annotations__
            for name, annotation in annotations.items():
                if isinstance(text := getattr(annotation, "__forward_arg__", annotation), str):
                    annotations[name] = _Source(text)
