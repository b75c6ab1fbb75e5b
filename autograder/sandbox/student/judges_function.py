"""Takes the place of a student's broken function, and asks the judge for each right value."""

import contextlib
import inspect
import socket
from collections.abc import Callable
from typing import Any

from autograder.sandbox import wire


class JudgesFunction:
    def __init__(
        self, name: str, original: Any, link: socket.socket, flatten: Callable[[object], object]
    ) -> None:
        self.__name__, self._link, self._flatten = name, link, flatten
        self._signature = None
        self._known: dict[tuple[Any, ...], Any] = {}
        with contextlib.suppress(TypeError, ValueError):
            self._signature = inspect.signature(original)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self._signature:  # students name the parameters as they like, and may give defaults
            bound = self._signature.bind(*args, **kwargs)
            bound.apply_defaults()
            args = bound.args
        is_plain = all(isinstance(arg, float | int) for arg in args)
        if is_plain and args in self._known:
            return self._known[args]
        value = self.ask_the_judge(args)
        if is_plain and isinstance(value, float):
            self._known[args] = value
        return value

    def ask_the_judge(self, args: tuple[Any, ...]) -> Any:
        """Send the arguments. Any that is a function stays here, and is called when asked for."""
        functions = [i for i, arg in enumerate(args) if callable(arg)]
        values = self._flatten([None if callable(arg) else arg for arg in args])
        wire.send_json(self._link, ["question", self.__name__, values, functions])
        error: BaseException = ValueError(f"{self.__name__} has no value for these arguments")
        while True:
            match wire.receive_trusted(self._link):
                case ("value", value):
                    return value
                case ("call", index, inner):
                    try:
                        reply = ["reply", True, self._flatten(args[index](*inner))]
                    except (
                        BaseException
                    ) as raised:  # it is raised again once the judge has given up
                        error, reply = raised, ["reply", False, None]
                    wire.send_json(self._link, reply)
                case _:
                    raise error
