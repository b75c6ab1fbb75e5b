"""Runs one submission's cells and calls, and replaces its process if that dies."""

import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Protocol, TypeVar

from autograder.sandbox import wire
from autograder.sandbox.limits import Limits
from autograder.sandbox.replies import Binding, CallReport, CellReport, Fault, Frame, OpaqueValue
from autograder.sandbox.trusted.arguments import pack
from autograder.sandbox.trusted.channel import Channel, WorkerLost, WorkerTimedOut
from autograder.sandbox.trusted.reader import StepBegan, StepEnded
from autograder.sandbox.trusted.stand_ins import StandIns, receive_serving

T = TypeVar("T")
REPLAY_BUDGETS = 3  # replays are free until they have taken this many times the budget
RESTART_SECONDS = 0.05  # the least that a replay counts for
BATCH_VALUES = 4  # one batch may return this many values of the largest size
MAX_REPORTED = 100  # faults, and rescues, for one cell
FATAL = ("crash", "memory")  # the process cannot be trusted afterwards


class Workers(Protocol):
    def start(self, files: Mapping[str, bytes]) -> Channel: ...

    def stop(self) -> Fault:
        """End the worker and all that it left; the fault says why, had it died already."""


@dataclass(eq=False)
class _Cell:
    number: int
    source: str
    step: StepBegan = field(default_factory=lambda: StepBegan(0, 1))  # the latest to begin
    skipped: set[int] = field(default_factory=set)  # step 0 stands for the whole cell
    faults: dict[int, Fault] = field(default_factory=dict)


class _Failed(Exception):
    def __init__(self, fault: Fault) -> None:
        self.fault = fault


def _progress(
    cell: _Cell, figures: bool, as_otter: bool, channel: Channel
) -> Iterator[StepBegan | StepEnded | CellReport]:
    """Start a cell, and pass on its messages for as long as they come in a possible order."""
    cell.step, ended = StepBegan(0, 1), False
    channel.send(pickle.dumps(("cell", cell.number, cell.source, cell.skipped, figures, as_otter)))
    while not isinstance(message := channel.receive(), CellReport):
        if isinstance(message, StepBegan) and cell.step.step < message.step <= len(cell.source) + 1:
            cell.step, ended = message, False
        elif isinstance(message, StepEnded) and not ended:
            ended = True
        else:
            raise WorkerLost
        yield message
    yield message


class Session:
    """Runs cells and calls in order. A dead process is replaced, and the cells are replayed."""

    def __init__(
        self, workers: Workers, limits: Limits, files: Mapping[str, bytes], as_otter: bool = False
    ) -> None:
        self._workers, self._as_otter = workers, as_otter
        self.limits = limits
        self._call_seconds = limits.call_seconds
        self._files = dict(files)
        self._cells: list[_Cell] = []  # those that the process has run, or will replay
        self._stand_ins: StandIns = {}
        self._known: dict[tuple[int, str], _Cell] = {}
        self._suspects: list[tuple[_Cell, StepBegan]] = []  # steps that can harm later ones
        self._on_trial = False  # whether they are being left out, to see if that helps
        self._rescues: dict[str, None] = {}  # for the next report, in order
        self.spent = self._replayed = self._cell_seconds = 0.0
        self._replay_budget = REPLAY_BUDGETS * limits.submission_seconds
        self._channel: Channel | None = workers.start(self._files)

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self._discard()

    def run_cell(self, number: int, source: str, *, figures: bool = False) -> CellReport:
        """Run a cell, a top-level statement at a time."""
        cell = self._known[number, source] = _Cell(number, source)
        before = self.spent
        report = CellReport()
        while 0 not in cell.skipped:
            try:
                report = self._attempt(partial(self._run, cell, figures))
                break
            except _Failed as failure:
                self._skip(cell, failure.fault)
                if failure.fault.kind == "budget":  # no replay is to run the rest of it either
                    cell.skipped.update(range(cell.step.step, len(source) + 2))
                    break
        self._cells.append(cell)
        self._cell_seconds += self.spent - before
        faults = [fault for _, fault in sorted(cell.faults.items())]
        return replace(report, faults=tuple(faults[-MAX_REPORTED:]), rescues=self._take_rescues())

    def restart(self, cells: Sequence[tuple[int, str]], stand_ins: StandIns | None = None) -> None:
        """End the process. When one is next needed, these cells are replayed in a new one.

        In the calls that follow, the judge answers for each function named in `stand_ins`.
        """
        self._discard()
        self._stand_ins = stand_ins or {}
        self._cells = [self._known.setdefault(cell, _Cell(*cell)) for cell in cells]

    def set_budget(self, seconds: float, call_seconds: float | None = None) -> None:
        """Allow `seconds` for all that follows, and at most `call_seconds` for each call."""
        call = min(call_seconds or self._call_seconds, self._call_seconds)
        self.limits = replace(self.limits, submission_seconds=seconds, call_seconds=call)
        self.spent = self._replayed = 0.0
        self._replay_budget = REPLAY_BUDGETS * max(seconds, self._cell_seconds)

    def lookup(self, name: str) -> Binding:
        """Return what `name` refers to now."""
        try:
            return self._attempt(partial(self._lookup, name))
        except _Failed as failure:
            return Binding("value", OpaqueValue("unreadable value"), fault=failure.fault)

    def call(
        self, name: str, calls: Sequence[tuple[tuple[Any, ...], dict[str, Any]]]
    ) -> list[CallReport]:
        """Call a function with each `(args, kwargs)`.

        After a timeout, a crash or a memory fault, the rest get the same fault without being run.
        """
        packed = [pack(call) for call in calls]  # one by one, so that no two share an array
        reports: list[CallReport] = []
        try:
            self._attempt(partial(self._call, name, packed, reports))
        except _Failed as failure:
            reports += [CallReport(fault=failure.fault)] * (len(calls) - len(reports))
        if reports and self._rescues:
            reports[0] = replace(reports[0], rescues=self._take_rescues() + reports[0].rescues)
        return reports

    def _attempt(self, work: Callable[[Channel], T]) -> T:
        """Do the work. If it fails, see whether what an earlier statement left is to blame."""
        try:
            return self._once(work)
        except _Failed as failure:
            suspects = [(cell, at) for cell, at in self._suspects if at.step not in cell.skipped]
            if not suspects or failure.fault.kind not in (*FATAL, "timeout"):
                raise
            original = failure
        for cell, at in suspects:
            cell.skipped.add(at.step)
        self._discard()
        self._on_trial = True
        try:
            result = self._once(work)
        except _Failed as failure:
            for cell, at in suspects:
                cell.skipped.discard(at.step)
            self._discard()
            raise original if failure.fault.exception == "NameError" else failure from None
        finally:
            self._on_trial = False
        for cell, at in suspects:
            self._rescues[
                f"Line {at.line} of cell {cell.number} left work running, or took so much memory "
                "that later code failed. The notebook was run again without it."
            ] = None
        return result

    def _once(self, work: Callable[[Channel], T]) -> T:
        channel = self._revive()
        try:
            return self._guarded(work, channel)
        finally:
            self.spent += channel.spent

    def _guarded(self, work: Callable[[Channel], T], channel: Channel) -> T:
        channel.spent = 0
        try:
            return work(channel)
        except WorkerTimedOut:
            self._stop()
            raise _Failed(Fault("timeout", "It ran out of time, and had to be killed.")) from None
        except WorkerLost:
            raise _Failed(self._stop()) from None
        except _Failed as failure:
            if failure.fault.kind in (*FATAL, "budget"):
                self._stop()
            raise

    def _revive(self) -> Channel:
        """Return the worker's channel. If there is no worker, start one and replay the cells."""
        while True:
            if (
                self.spent >= self.limits.submission_seconds
                or self._replayed >= self._replay_budget
            ):
                raise _Failed(self._out_of_budget())
            if self._channel is not None:
                return self._channel
            channel = self._channel = self._workers.start(self._files)
            self._replayed += RESTART_SECONDS
            for cell in self._cells:
                try:
                    if 0 not in cell.skipped:
                        self._guarded(partial(self._replay, cell), channel)
                except _Failed as failure:
                    self._skip(cell, failure.fault)
                    self._rescues[
                        f"Line {cell.step.line} of cell {cell.number} failed when the notebook "
                        f"was run again, and was left out. {failure.fault.message}"
                    ] = None
                    break
                finally:
                    self._replayed += channel.spent

    def _replay(self, cell: _Cell, channel: Channel) -> None:
        left = self._replay_budget - self._replayed
        channel.allow(2 * self.limits.cell_seconds)
        for message in _progress(cell, False, self._as_otter, channel):
            if channel.spent > left:
                raise WorkerTimedOut
            if isinstance(message, StepBegan):
                channel.allow(2 * self.limits.cell_seconds)
            elif isinstance(message, StepEnded) and message.fault and message.fault.kind in FATAL:
                raise _Failed(message.fault)

    def _run(self, cell: _Cell, figures: bool, channel: Channel) -> CellReport:
        limit, reached = self.limits.cell_seconds, cell.step.step
        self._allow(channel, limit)
        for message in _progress(cell, figures, self._as_otter, channel):
            if isinstance(message, CellReport):
                return message
            if isinstance(message, StepEnded):
                if cell.step.step == reached:
                    self._refuse_false_cure(message.fault)
                self._note(cell, message)
                continue
            if message.step <= reached:  # all until now ran before a restart, and is paid for
                self._replayed += channel.spent
                channel.spent = 0
            self._allow(channel, max(limit - channel.spent, min(limit, wire.LATE_SECONDS)))
        raise WorkerLost

    def _note(self, cell: _Cell, ended: StepEnded) -> None:
        if len(self._rescues) < MAX_REPORTED:
            self._rescues.update(dict.fromkeys(ended.rescues))
        if ended.fault and ended.fault.kind in FATAL:
            raise _Failed(ended.fault)
        if ended.fault and ended.fault.kind == "timeout":
            if ended.lingers or any(at.step not in c.skipped for c, at in self._suspects):
                self._stop()
                raise _Failed(ended.fault)
            self._skip(cell, ended.fault)
        elif ended.fault:
            cell.faults[cell.step.step] = ended.fault
        if ended.lingers and cell.step.step and (cell, cell.step) not in self._suspects:
            self._suspects.append((cell, cell.step))

    def _skip(self, cell: _Cell, fault: Fault) -> None:
        step = 0 if cell.step.step in cell.skipped else cell.step.step
        cell.skipped.add(step)
        here = (Frame(cell.number, cell.step.line, ""),)
        cell.faults[step] = replace(fault, frames=fault.frames or here)

    def _lookup(self, name: str, channel: Channel) -> Binding:
        self._allow(channel, self.limits.call_seconds)
        channel.send(pickle.dumps(("lookup", name)))
        if not isinstance(binding := channel.receive(), Binding):
            raise WorkerLost
        if binding.fault:
            raise _Failed(binding.fault)
        return binding

    def _call(
        self, name: str, packed: list[bytes], reports: list[CallReport], channel: Channel
    ) -> None:
        self._allow(channel, self.limits.call_seconds)
        channel.send(pickle.dumps(("call", name, packed[len(reports) :], list(self._stand_ins))))
        room = BATCH_VALUES * self.limits.value_mb * wire.MB
        while len(reports) < len(packed):
            self._allow(channel, self.limits.call_seconds)
            if not isinstance(report := receive_serving(channel, self._stand_ins), CallReport):
                raise WorkerLost
            if report.fault and report.fault.kind in (*FATAL, "timeout"):
                raise _Failed(report.fault)
            self._refuse_false_cure(report.fault)
            if (room := room - channel.last_bytes) < 0:
                report = CallReport(fault=Fault("too_large", "Together, its values are too large."))
            reports.append(report)

    def _refuse_false_cure(self, fault: Fault | None) -> None:
        """Fail a retry in which the code only lacks a name that a skipped statement set."""
        if self._on_trial and fault and fault.exception == "NameError":
            raise _Failed(fault)

    def _allow(self, channel: Channel, seconds: float) -> None:
        left = self.limits.submission_seconds - self.spent - channel.spent
        if left <= 0:
            raise _Failed(self._out_of_budget())
        channel.allow(min(seconds, left))

    def _out_of_budget(self) -> Fault:
        seconds = self.limits.submission_seconds
        return Fault("budget", f"The notebook had used all of its {seconds:g} s before this ran.")

    def _take_rescues(self) -> tuple[str, ...]:
        rescues, self._rescues = tuple(self._rescues), {}
        return rescues

    def _discard(self) -> None:
        if self._channel is not None:
            self._stop()

    def _stop(self) -> Fault:
        channel, self._channel = self._channel, None
        try:
            return self._workers.stop()
        finally:
            if channel is not None:
                channel.close()
