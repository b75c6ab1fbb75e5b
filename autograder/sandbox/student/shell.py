"""A non-interactive IPython shell, and stand-ins for what a notebook expects to find."""

import importlib
import pdb
import random
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, NoReturn

import IPython.core.debugger
import numpy as np
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

_RUN_MAGICS = "time run cd pwd env set_env precision who whos pylab writefile file pushd popd"
_QUIET_MAGICS = """
    matplotlib config load_ext reload_ext autoreload aimport gui pinfo pinfo2 pdb colors
    html HTML latex markdown svg
"""
_BARRED = ("gravkit", "autograder")
SEED = 20_260_101
CHECKED: list[str] = []  # the questions that the running cell has asked `grader` to check


def _nothing(*_: object, **__: object) -> None:
    return None


def _leave(status: object = None) -> NoReturn:
    raise SystemExit(status)


def no_input(*_: object) -> NoReturn:
    raise EOFError("input() has nobody to answer it while a notebook is being graded")


class _Grader:
    """Stands in for otter's and selfcheck's: the real checks run in the judge."""

    def __init__(self, *_: object, **__: object) -> None:
        pass

    def check(self, question: object = "", *_: object, **__: object) -> "_Grader":
        if isinstance(question, str) and len(CHECKED) < 1000:
            CHECKED.append(question[:200])
        return self

    def ready(self, *_: object, **__: object) -> bool:
        return True

    def __getattr__(self, name: str) -> Callable[..., None]:
        if name.startswith("_"):
            raise AttributeError(name)
        return _nothing


class _ImportBlock:
    """Makes the course's own packages look uninstalled, with or without a sandbox."""

    def find_spec(self, name: str, *_: object) -> None:
        if name.partition(".")[0] in _BARRED:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)


class Shell(InteractiveShell):
    """Skips shell commands and most magics, and leaves a sentence in `rescues` for each."""

    rescues: list[str]

    def system(self, cmd: str, *_: object, **__: object) -> list[str]:
        self.rescues.append(f"The shell command `!{cmd[:60]}` was skipped.")
        return []

    getoutput = system

    def run_line_magic(self, magic_name: str, line: str, _stack_depth: int = 1) -> Any:
        if self._runs(magic_name, f"%{magic_name} {line[:60]}".strip()):
            return super().run_line_magic(magic_name, line, _stack_depth + 1)
        return None

    def run_cell_magic(self, magic_name: str, line: str, cell: str) -> Any:
        if self._runs(magic_name, f"%%{magic_name}"):
            super().run_cell_magic(magic_name, line, cell)  # type: ignore[no-untyped-call]
            importlib.invalidate_caches()  # it may have written a module

    def _runs(self, name: str, shown: str) -> bool:
        runs = name in _RUN_MAGICS.split()
        if not runs and name not in _QUIET_MAGICS.split():
            self.rescues.append(f"`{shown}` was skipped.")
        return runs

    def enable_matplotlib(self, gui: object = None) -> tuple[None, str]:
        return None, "agg"

    def enable_gui(self, gui: object = None) -> None:
        pass

    def ask_exit(self) -> NoReturn:
        _leave()


def make_shell(rescues: list[str]) -> Shell:
    config = Config()
    config.HistoryManager.enabled = False
    shell = Shell.instance(config=config)
    shell.rescues = rescues
    # Notebooks import these to check their answers, which here is the judge's job.
    for module, name in (("otter", "Notebook"), ("selfcheck", "Grader")):
        sys.modules[module] = ModuleType(module)
        setattr(sys.modules[module], name, _Grader)
    given = {"grader": _Grader(), "exit": _leave, "quit": _leave}
    shell.user_ns.update(given)
    shell.user_ns_hidden.update(given)
    vars(sys)["breakpointhook"] = vars(pdb)["set_trace"] = _nothing
    vars(IPython.core.debugger)["set_trace"] = _nothing
    return shell


def block_our_packages() -> None:
    """Stop any further import of our packages. What is loaded goes on working."""
    for name in [name for name in sys.modules if name.partition(".")[0] in _BARRED]:
        del sys.modules[name]
    sys.meta_path.insert(0, _ImportBlock())


def fix_entropy() -> random.Random:
    """Make every unseeded generator draw its seed from the one returned, not from the system."""
    entropy = random.Random(SEED)
    seed = random.Random.seed

    def seed_from_entropy(self: random.Random, a: Any = None, version: int = 2) -> None:
        seed(self, entropy.getrandbits(128) if a is None else a, version)

    random.Random.seed = seed_from_entropy  # type: ignore[method-assign]
    vars(random)["seed"] = vars(random)["_inst"].seed
    vars(np.random.bit_generator)["randbits"] = entropy.getrandbits
    return entropy


def seed_numpy() -> None:
    np.random.seed(SEED)
