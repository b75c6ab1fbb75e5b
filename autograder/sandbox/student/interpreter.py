"""The student's names and cells: running a statement, and describing what is there."""

import __future__

import ast
import asyncio
import builtins
import contextlib
import errno
import functools
import inspect
import linecache
import re
import traceback
from collections.abc import Iterator
from types import FunctionType
from typing import Any

from autograder.sandbox.limits import Limits
from autograder.sandbox.student import statements
from autograder.sandbox.student.repairs import TooMuchOutput
from autograder.sandbox.values import TooLarge

MAX_FRAMES = 40
_ALWAYS_SET = ("__name__", "get_ipython", "grader")
_FILENAME = re.compile(r"<cell (-?\d{1,9})>")


class TimeUp(BaseException):
    """The judge says that this step's time is spent."""


class WrongSignature(TypeError):
    """The function does not take the arguments that it was given."""


class Interpreter:
    def __init__(self, names: dict[str, Any], limits: Limits) -> None:
        self.names = names
        self._given = dict(names)
        self._limits = limits
        self._flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        self._cells: dict[int, list[statements.Statement]] = {}
        self._loop: asyncio.AbstractEventLoop | None = None

    def forget_grader(self) -> None:
        """Leave it to the notebook to make its own `grader`."""
        del self.names["grader"], self._given["grader"]

    def read(self, number: int, source: str) -> list[statements.Statement]:
        filename = f"<cell {number}>"
        linecache.cache[filename] = len(source), None, statements.lines_of(source), filename
        self._cells[number] = statements.split(source)
        return self._cells[number]

    def execute(self, number: int, statement: statements.Statement) -> object:
        """Run one statement. An expression gives its value."""
        filename = f"<cell {number}>"
        if isinstance(statement, SyntaxError):
            statement.filename = filename
            raise statement
        if isinstance(statement, ast.Expr):
            code = compile(ast.Expression(statement.value), filename, "eval", self._flags, True)
        else:
            code = compile(ast.Module([statement], []), filename, "exec", self._flags, True)
        self._flags |= code.co_flags & __future__.annotations.compiler_flag
        for name in self._given.keys() & _ALWAYS_SET:  # a cell may clear all of its names
            self.names.setdefault(name, self._given[name])
        self.names["__builtins__"] = builtins
        result = eval(code, self.names)
        if code.co_flags & inspect.CO_COROUTINE:
            self._loop = self._loop or asyncio.new_event_loop()
            return self._loop.run_until_complete(result)
        return result

    def is_needless_stub(self, statement: statements.Statement) -> bool:
        """Return whether this is an empty `def` that would replace a function already written."""
        if not isinstance(statement, ast.FunctionDef) or not all(map(_is_filler, statement.body)):
            return False
        earlier = self.names.get(statement.name)
        return callable(earlier) and not self.describe(earlier)[1]

    def call(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> object:
        if name not in self.names:
            raise NameError(f"name {name!r} is not defined")
        function = self.names[name]
        try:
            return function(*args, **kwargs)
        except TypeError as error:
            try:
                signature = inspect.signature(function)
            except (TypeError, ValueError):
                raise error from None
            try:
                signature.bind(*args, **kwargs)
            except TypeError:
                if not _frames(error):
                    raise WrongSignature(str(error)) from None
            raise

    def own_names(self) -> list[str]:
        return [
            name
            for name, value in self.names.items()
            if isinstance(name, str)
            and name[:1] != "_"
            and self._given.get(name, self) is not value
        ]

    def describe(self, function: Any) -> tuple[list[object] | None, bool]:
        """Return where a cell defined this function, and whether its body is empty."""
        with contextlib.suppress(Exception):
            function = function.func if isinstance(function, functools.partial) else function
            function = inspect.unwrap(getattr(function, "pyfunc", function))
        if not isinstance(function, FunctionType):
            return None, False
        code = function.__code__
        if not (cell := _FILENAME.fullmatch(code.co_filename)):
            return None, False
        place: list[object] = [int(cell[1]), code.co_firstlineno, code.co_name]
        for top in self._cells.get(int(cell[1]), []):
            if isinstance(top, ast.stmt) and (top.end_lineno or 0) >= code.co_firstlineno:
                for node in ast.walk(top):
                    if isinstance(node, ast.FunctionDef) and node.name == code.co_name:
                        return place, all(map(_is_filler, node.body))
        return place, False

    def shadowed(self, error: BaseException) -> list[str]:
        """Return the builtins that the failing code uses, but that the notebook has redefined."""
        if not isinstance(error, TypeError):
            return []
        names = [
            name
            for name, value in self.names.items()
            if callable(vars(builtins).get(name)) and not callable(value)
        ]
        cells = {f"<cell {cell}>" for cell, _, _ in _frames(error)} if names else ()
        text = "".join(line for cell in cells for line in linecache.getlines(cell))
        called = [name for name in names if re.search(rf"(?<![\w.]){name}\s*\(", text)]
        if called and "not callable" in str(error):
            return called
        return [name for name in names if re.search(rf"[(,=]\s*{name}\s*[,)]", text)]

    @contextlib.contextmanager
    def without(self, names: list[str]) -> Iterator[None]:
        hidden = {name: self.names.pop(name) for name in names}
        try:
            yield
        finally:
            for name, value in hidden.items():
                self.names.setdefault(name, value)

    def fault(self, error: BaseException, seconds: float) -> list[Any]:
        """Describe an exception for the judge: its kind, message, class name and frames."""
        limits, frames = self._limits, _frames(error)
        number = error.errno if isinstance(error, OSError) else None
        if isinstance(error, TimeUp):
            return [
                "timeout",
                f"It was still running at the time limit of {seconds:g} s.",
                "",
                frames,
            ]
        if isinstance(error, TooMuchOutput):
            return ["too_large", f"It printed more than {limits.output_mb} MB.", "", frames]
        if isinstance(error, TooLarge):
            message = f"The value is larger than {limits.value_mb} MB, or a million items."
            return ["too_large", message, "", frames]
        name = type(error).__name__
        if isinstance(error, MemoryError) or number == errno.ENOMEM:
            message = f"It needed more than the {limits.memory_mb} MB of memory allowed."
            return ["memory", message, "MemoryError", frames]
        if number == errno.EMFILE:
            return ["memory", "It opened too many files without closing them.", name, frames]
        if number == errno.EFBIG:
            return ["too_large", f"It wrote a file of over {limits.file_mb} MB.", name, frames]
        if isinstance(error, SystemExit):
            return ["exit", "It called exit(), which would end the notebook.", name, frames]
        if isinstance(error, WrongSignature):
            return ["signature", str(error), "TypeError", frames]
        if isinstance(error, SyntaxError) and (cell := _FILENAME.fullmatch(str(error.filename))):
            return ["syntax", str(error.msg), name, [[int(cell[1]), error.lineno or 1, ""]]]
        try:
            return ["error", str(error)[:2000], name, frames]
        except Exception:
            return ["error", "", name, frames]


def _is_filler(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Pass) or (
        isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
    )


def _frames(error: BaseException) -> list[tuple[int, int, str]]:
    frames = [
        (int(cell[1]), line or 1, "" if code.co_name == "<module>" else code.co_name)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if (cell := _FILENAME.fullmatch((code := frame.f_code).co_filename))
    ]
    half = MAX_FRAMES // 2
    return frames if len(frames) <= MAX_FRAMES else frames[:half] + frames[-half:]
