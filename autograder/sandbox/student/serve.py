"""The worker's main loop: it runs cells, looks up names and makes calls until it is killed."""

import ast
import builtins
import contextlib
import os
import random
import signal
import socket
import sys
import traceback
import warnings
from collections.abc import Callable
from functools import cache, partial
from os import _exit, getpid
from pickle import loads
from time import monotonic
from typing import Any

from autograder.checks.portable.readers import run_reader
from autograder.checks.portable.variants import run_variants
from autograder.sandbox import libraries, scratch, wire
from autograder.sandbox.student import otter_tests, shell, warming
from autograder.sandbox.student.figures import Figures
from autograder.sandbox.student.interpreter import Interpreter, TimeUp
from autograder.sandbox.student.judges_function import JudgesFunction
from autograder.sandbox.student.repairs import Repairs, Stream
from autograder.sandbox.student.resources import Resources
from autograder.sandbox.student.statements import Statement
from autograder.sandbox.values import Flattener

PRELOADED = ("cloudpickle", "numpy.ma", "numpy.polynomial")  # besides what this package uses
BRIEF = 0.002  # seconds: too short a step to have filled the folder
RETRIES = 5  # one accident can hide another
HIGH_DESCRIPTOR = 200  # clear of the low numbers that a notebook might close or write to


def _run_again(names: dict[str, Any], statements: list[str]) -> None:
    for statement in statements:
        with contextlib.suppress(Exception):
            exec(statement, names)


SERVICES: dict[str, Callable[..., object]] = {
    wire.RUN_VARIANTS: run_variants,
    wire.RUN_READER: run_reader,
    wire.RUN_AGAIN: _run_again,
    wire.RUN_DOCTEST: otter_tests.run_doctest,
    wire.RUN_TEST_CASE: otter_tests.run_test_case,
    wire.READ_TEST_FILE: otter_tests.read_test_file,
}


@cache
def load_libraries() -> random.Random:
    """Do the slow part of making a worker. Return the generator that all seeds now come from."""
    warming.preload(PRELOADED)
    warming.use_matplotlib()
    return shell.fix_entropy()


class Worker:
    """Made once in the warm parent; `serve` runs in each fork of it."""

    def __init__(self, settings: wire.Settings) -> None:
        self._entropy = load_libraries()
        self._limits = settings.limits
        self._work = scratch.work(settings.root)
        self._rescues: list[str] = []
        self._figures = Figures()
        self._interpreter = Interpreter(shell.make_shell(self._rescues).user_ns, self._limits)
        shell.seed_numpy()
        output = self._limits.output_mb * wire.MB
        self._stdout, self._stderr = Stream("stdout", 1, output), Stream("stderr", 2, output)
        self._began: float | None = None  # when the running step began
        self._printed = False
        self._as_otter = False  # if so, nothing is rescued, and a cell stops at its first fault
        vars(builtins)["input"] = shell.no_input
        warnings.simplefilter("ignore")
        sys.dont_write_bytecode = True
        sys.argv = [""]
        os.environ.pop("MPLCONFIGDIR", None)
        folders, packages = libraries.import_path(), libraries.package_folders()
        standard = [folder for folder in folders if folder not in packages]
        sys.path[:] = [*standard, *packages]
        self._path = [*standard, self._work, *packages]  # never the parent's: it is unconfined
        shell.block_our_packages()
        self._resources = Resources(settings)
        self._repairs = Repairs(self._work, self._rescues)

    def preload(self, modules: list[str]) -> None:
        """Import these in the warm parent, so that no fork has to."""
        warming.preload(modules)
        warnings.simplefilter("ignore")
        shell.seed_numpy()
        self._resources.measure_warm_size()

    def serve(self, link: socket.socket) -> None:
        self._pid = getpid()
        self._link = link
        self._settle()
        handlers: dict[str, Callable[..., None]]
        handlers = {"cell": self._cell, "lookup": self._lookup, "call": self._call}
        try:
            while True:
                request, *arguments = wire.receive_trusted(self._link)
                handlers[request](*arguments)
        except MemoryError:
            _exit(wire.MEMORY_EXIT)
        finally:
            _exit(1)

    def _settle(self) -> None:
        """Set the process up, and tell the judge when student code may begin."""
        files = wire.receive_trusted(self._link)
        self._repairs.move_in(files, self._path)
        if os.name == "posix":
            with self._link as low:
                self._link = socket.socket(fileno=os.dup2(low.fileno(), HIGH_DESCRIPTOR, False))
            signal.signal(signal.SIGALRM, signal.SIG_IGN)  # or it would kill some later statement
            os.register_at_fork(after_in_parent=self._entropy.random)  # each child its own seeds
        self._entropy.seed(shell.SEED)
        random.seed(shell.SEED + 1)
        self._resources.impose(sum(map(len, files.values())))
        null = os.open(os.devnull, os.O_RDWR)
        for descriptor in (0, 1, 2):
            os.dup2(null, descriptor)
        os.close(null)
        self._stdout.reinstate()
        self._stderr.reinstate()
        self._link.sendall(self._pid.to_bytes(wire.HEADER, "big"))

    def _cell(
        self, number: int, source: str, skipped: set[int], figures: bool, as_otter: bool
    ) -> None:
        """Run a cell. Step 0 reads it, each statement is a step, and the last step clears up."""
        self._figures.wanted = figures
        if as_otter and not self._as_otter:
            self._as_otter = True
            self._interpreter.forget_grader()
        shell.CHECKED.clear()
        found = self._step(partial(self._read, number, source)) or []
        line, value = 1, None
        for step, statement in enumerate(found, 1):
            line, value = statement.lineno or 1, None
            if step not in skipped:
                wire.send_json(self._link, ["begun", step, line])
                value = self._step(partial(self._execute, number, statement))
            if as_otter and (step in skipped or self._failed):
                break
        if value is not None and isinstance(found[-1], ast.Expr):
            self._interpreter.names["_"] = value
            self._figures.keep(value)
        pictures: list[str] = []
        if len(found) + 1 not in skipped:
            wire.send_json(self._link, ["begun", len(found) + 1, line])
            self._step(partial(self._clear_up, pictures))
        while sum(map(len, pictures)) > self._limits.value_mb * wire.MB:
            pictures.pop()
        wire.send_json(self._link, ["cell", pictures, shell.CHECKED])

    def _read(self, number: int, source: str) -> list[Statement]:
        found = self._interpreter.read(number, source)
        if self._as_otter:
            errors: list[Statement] = [s for s in found if isinstance(s, SyntaxError)]
            return errors[:1] or found
        self._repairs.shorten_paths(source, found)
        return found

    def _execute(self, number: int, statement: Statement) -> object:
        if not self._as_otter and self._interpreter.is_needless_stub(statement):
            self._rescues.append("An empty function was not allowed to replace your earlier one.")
            return None
        return self._interpreter.execute(number, statement)

    def _clear_up(self, pictures: list[str]) -> None:
        if hasattr(signal, "setitimer"):
            for timer in (signal.ITIMER_REAL, signal.ITIMER_VIRTUAL, signal.ITIMER_PROF):
                signal.setitimer(timer, 0)
        if not self._as_otter:
            self._repairs.after_cell()
        self._stdout.reinstate()
        self._stderr.reinstate()
        self._figures.finish(pictures)

    def _step(self, work: Callable[[], Any]) -> Any:
        value, fault = self._rescued(work, self._limits.cell_seconds)
        from_colab = fault and fault[2] == "ModuleNotFoundError" and "'google" in fault[1]
        if from_colab and not self._as_otter:
            fault = None
            self._rescues.append("An import that only works on Google Colab was skipped.")
        self._failed = fault is not None
        lingers = self._resources.lingers()
        if fault or lingers or self._rescues:
            wire.send_json(self._link, ["ended", fault, self._take_rescues(), lingers])
        return value

    def _lookup(self, name: str) -> None:
        names = self._interpreter.names
        if name not in names:
            wire.send_json(self._link, ["missing", self._interpreter.own_names()])
        elif callable(names[name]):
            wire.send_json(self._link, ["callable", *self._interpreter.describe(names[name])])
        else:
            work = partial(self._flatten, names[name])
            wire.send_json(self._link, ["value", *self._rescued(work, self._limits.call_seconds)])

    def _call(self, name: str, calls: list[bytes], replaced: list[str]) -> None:
        names = self._interpreter.names
        for other in replaced:
            if not isinstance(names.get(other), JudgesFunction):
                names[other] = JudgesFunction(other, names.get(other), self._link, self._flatten)

        def call(packed: bytes) -> object:
            try:
                if name in SERVICES:
                    return self._flatten(SERVICES[name](names, *loads(packed)[0]))
                return self._flatten(self._interpreter.call(name, *loads(packed)))
            finally:
                self._figures.show()

        for packed in calls:
            value, fault = self._rescued(partial(call, packed), self._limits.call_seconds)
            wire.send_json(self._link, ["call", value, fault, self._printed, self._take_rescues()])
            if fault and fault[0] in ("timeout", "memory", "crash"):
                break

    def _flatten(self, value: object) -> object:
        return Flattener(self._limits.value_mb * wire.MB).flatten(value)

    def _rescued(self, work: Callable[[], Any], seconds: float) -> tuple[Any, list[Any] | None]:
        """Return a value or a fault. Try again if an earlier accident explains the fault."""
        self._least = min(seconds, wire.LATE_SECONDS) / 2
        began = monotonic()
        value, error = self._run(work, began)
        lent: list[str] = []
        before_lending = None
        with contextlib.ExitStack() as loans:
            for _ in range(0 if self._as_otter else RETRIES):
                if error is None:
                    break
                if not self._repairs.after_error(error):
                    if not (names := self._interpreter.shadowed(error)):
                        break
                    loans.enter_context(self._interpreter.without(names))
                    lent += names
                    before_lending = before_lending or error
                value, error = self._run(work, began)
        if lent and isinstance(error, TypeError):  # the builtins were not the trouble
            error, lent = before_lending, []
        self._rescues += [
            f"The notebook uses `{name}` as a variable, which hides Python's own `{name}`. "
            "Python's own was used where it was needed."
            for name in lent
        ]
        if monotonic() - began > BRIEF and (full := self._resources.overfull()):
            return None, full
        if error is None:
            return value, None
        fault = self._interpreter.fault(error, seconds)
        with contextlib.suppress(Exception):
            traceback.clear_frames(error.__traceback__)
        return None, fault

    def _run(self, work: Callable[[], Any], began: float) -> tuple[Any, BaseException | None]:
        value = error = None
        if hasattr(signal, "SIGUSR1"):
            signal.signal(signal.SIGUSR1, self._time_up)
        try:
            try:
                self._began = began
                value = work()
            finally:
                self._began = None
        except BaseException as raised:
            error = raised
        if getpid() != self._pid:  # the student's fork has run to the end of its statement
            _exit(0)
        self._repairs.after_step()
        self._printed = self._stdout.reset()
        self._stderr.reset()
        return value, error

    def _time_up(self, *_: object) -> None:
        # A step this young was not the one meant: the signal crossed with the last one's end.
        if self._began is not None and monotonic() - self._began > self._least:
            raise TimeUp

    def _take_rescues(self) -> list[str]:
        rescues = list(dict.fromkeys(self._rescues))
        self._rescues.clear()
        return rescues


def main(settings: wire.Settings) -> None:
    """Run a worker in a new interpreter, on a system that has no fork."""
    Worker(settings).serve(settings.connect())
