"""Repairs the damage that a scratch cell can do to its own process."""

import ast
import builtins
import importlib
import io
import math
import ntpath
import os
import random
import re
import sys
import warnings
from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import scipy.constants
import scipy.integrate
import scipy.optimize

from autograder.sandbox import scratch

_ABSENT = object()
_ABSOLUTE = re.compile(r"""['"](/|~|\.\.[/\\]|[A-Za-z]:[/\\])""")


class TooMuchOutput(BaseException):
    """One statement or call printed more than is allowed."""


class _Drain(io.RawIOBase):
    def __init__(self, descriptor: int, limit: int) -> None:
        self.written = 0
        self._descriptor = descriptor
        self._limit = limit

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor

    def write(self, data: Any) -> int:
        self.written += len(data)
        if self.written > self._limit:
            self.written = 1
            raise TooMuchOutput
        return len(data)


class Stream:
    """sys.stdout or sys.stderr: counts what is written, and keeps none of it."""

    def __init__(self, name: str, descriptor: int, limit: int) -> None:
        self._name, self._descriptor, self._limit = name, descriptor, limit
        self._open()

    def _open(self) -> None:
        self._drain = _Drain(self._descriptor, self._limit)
        self._text = io.TextIOWrapper(io.BufferedWriter(self._drain), "utf-8", "replace")

    def reset(self) -> bool:
        """See that printing works, and say whether anything was written."""
        try:
            self._text.flush()
        except (ValueError, TooMuchOutput):  # closed, detached or full
            self._open()
        written, self._drain.written = self._drain.written, 0
        theirs = vars(sys).get(self._name)
        try:
            working = isinstance(theirs, io.TextIOBase) and not theirs.closed and theirs.writable()
        except ValueError:
            working = False
        if not working:
            self.reinstate()
        return written > 0

    def reinstate(self) -> None:
        vars(sys)[self._name] = self._text


class _Snapshot:
    """A module as it was. New names may stay."""

    def __init__(self, module: ModuleType) -> None:
        self._name = module.__name__
        self._live = vars(module)
        self._saved = dict(self._live)
        self._seen = dict(self._live)

    def restore(self) -> list[str]:
        """Put back the module's names, and return a sentence for each that had been replaced."""
        live, saved = self._live, self._saved
        try:
            if live == self._seen:
                return []
        except BaseException:  # an array in a function's place cannot be compared
            pass
        changed = [key for key, value in saved.items() if live.get(key, _ABSENT) is not value]
        live.update(saved)
        self._seen = dict(live)
        shown = [key for key in changed if key[0] != "_"][:5]
        return [f"`{self._name}.{key}` was replaced, and has been put back." for key in shown]


class Repairs:
    """Made in the warm parent, when all is as it should be."""

    def __init__(self, work: str, rescues: list[str]) -> None:
        self._files: Mapping[str, bytes] = {}
        self._work = work
        self._rescues = rescues
        self._builtins = _Snapshot(builtins)
        self._silent = [_Snapshot(module) for module in (math, np, scipy.constants)]
        # Damage to these shows as an error, so they need not be looked at until there is one.
        loud = plt, random, np.random, np.linalg, scipy.integrate, scipy.optimize
        self._loud = [_Snapshot(module) for module in loud]
        self._modules, self._loaded = sys.modules, dict(sys.modules)
        self._lists = {name: list(vars(sys)[name]) for name in ("path", "meta_path", "path_hooks")}
        self._recursion = sys.getrecursionlimit()
        self._numpy_errors = np.geterr()

    def move_in(self, files: Mapping[str, bytes], path: list[str]) -> None:
        self._files = files
        self._lists["path"] = path
        sys.path[:] = path
        scratch.fill(self._work, files)
        os.chdir(self._work)

    def after_step(self) -> None:
        """Repair what is cheap to check and could break the very next statement."""
        self._rescues += self._builtins.restore()
        if sys.getrecursionlimit() < self._recursion:
            sys.setrecursionlimit(self._recursion)
        sys.settrace(None)
        sys.setprofile(None)
        if vars(sys).get("modules") is not self._modules or len(sys.modules) < len(self._loaded):
            self._restore_modules()
        for name, saved in self._lists.items():
            live = vars(sys).get(name)
            if live != saved:
                live = live if isinstance(live, list) else []
                vars(sys)[name] = [item for item in saved if item not in live] + live
        try:
            inside = (os.getcwd() + os.sep).startswith(self._work + os.sep)
        except OSError:
            inside = False
        if not inside:
            self._go_back()

    def after_cell(self) -> None:
        for snapshot in self._silent:
            self._rescues += snapshot.restore()

    def shorten_paths(self, source: str, statements: Sequence[object]) -> None:
        """Point a path on the student's own computer at the file of that name that is here."""
        if not _ABSOLUTE.search(source):
            return
        here = {name.rpartition("/")[2]: name for name in self._files}
        for statement in statements:
            for node in ast.walk(statement) if isinstance(statement, ast.stmt) else ():
                if isinstance(node, ast.Constant) and isinstance(path := node.value, str):
                    name = here.get(ntpath.basename(path))
                    if name and _ABSOLUTE.match(f"'{path}"):
                        node.value = name
                        self._rescues.append(f"The path `{path[:200]}` was read as `{name}`.")

    def after_error(self, error: BaseException) -> bool:
        """Undo earlier damage that could explain this error. True if it is worth another try."""
        if isinstance(error, FloatingPointError | Warning):
            np.seterr(**self._numpy_errors)
            warnings.resetwarnings()
            warnings.simplefilter("ignore")
            self._rescues.append("Warnings had been turned into errors; that was undone.")
            return True
        if isinstance(error, ImportError):
            return self._restore_modules() | self._restore_files()
        if isinstance(error, FileNotFoundError):
            if not any(name in str(error) for name in self._files):
                return False
            if os.getcwd() == self._work:
                return self._restore_files()
            self._go_back()
            return True
        if isinstance(error, TypeError | AttributeError):
            mended = [said for snapshot in self._silent + self._loud for said in snapshot.restore()]
            self._rescues += mended
            return bool(mended)
        return False

    def _restore_files(self) -> bool:
        if wrote := scratch.fill(self._work, self._files):
            self._rescues.append("Files that the notebook had deleted were put back.")
            importlib.invalidate_caches()
        return wrote

    def _restore_modules(self) -> bool:
        sys.modules = self._modules
        lost = {k: v for k, v in self._loaded.items() if self._modules.get(k, _ABSENT) is not v}
        self._modules.update(lost)
        if lost:
            self._rescues.append("Modules that the notebook had unloaded were put back.")
        return bool(lost)

    def _go_back(self) -> None:
        self._rescues.append("The notebook left or removed its folder, and was taken back to it.")
        scratch.fill(self._work, self._files)
        os.chdir(self._work)
