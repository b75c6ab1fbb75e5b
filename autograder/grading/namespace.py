"""The judge's view of the names in a notebook that runs in a sandbox."""

import builtins
import pickle
from dataclasses import replace
from typing import Any

from autograder.checks.answer_key import AnswerKey
from autograder.checks.portable.trials import Attempt, RemoteFunction
from autograder.checks.portable.verdict import CheckedNames
from autograder.sandbox.limits import Limits
from autograder.sandbox.replies import Binding, CallReport, OpaqueValue
from autograder.sandbox.trusted.session import Session
from autograder.sandbox.wire import RUN_READER

STOPPED = ("timeout", "memory", "crash", "budget")
_PLAIN_WORDS = {
    "signature": "It does not take these arguments.",
    "exit": "It called exit(), which would end the notebook.",
    "timeout": "It was still running at the time limit of {call_seconds:g} s.",
    "memory": "It needed more than the {memory_mb} MB of memory allowed.",
    "crash": "Python crashed.",
    "too_large": "It returned, printed or wrote more than is allowed.",
    "budget": "The notebook had used all of its time before this ran.",
}


def _without_its_words(report: CallReport, limits: Limits) -> CallReport:
    """Replace the text in a report that a student would be shown: it could hold hidden inputs."""
    fault = report.fault
    if fault and fault.kind != "error":  # the text of an error is never shown for a hidden case
        words = _PLAIN_WORDS.get(fault.kind, "It is not valid Python.")
        fault = replace(fault, message=words.format(**vars(limits)))
    return replace(report, fault=fault, rescues=())


class CallFailed(Exception):
    """Raised in a test that calls a student's function, if the call gives no value."""


class SandboxFunction(RemoteFunction):
    def __init__(self, names: "Namespace", name: str, binding: Binding) -> None:
        self._names, self._name = names, name
        self.empty = binding.empty

    def _call(self, calls: list[tuple[tuple[Any, ...], dict[str, Any]]]) -> list[CallReport]:
        reports = self._names.session.call(self._name, calls)
        self._names.replies += reports
        if self._names.has_hidden_inputs:
            reports = [_without_its_words(report, self._names.session.limits) for report in reports]
        for report in reports:
            self._names.rescues.update(dict.fromkeys(report.rescues))
            if report.fault and report.fault.kind == "error":
                self._names.errors.append((report.fault.exception, report.fault.message))
            if report.fault and report.fault.kind in STOPPED:
                self._names.stopped = self._names.stopped or report.fault.message
        return reports

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        (report,) = self._call([(args, kwargs)])
        if report.fault:
            fault = report.fault
            known = not self._names.has_hidden_inputs or hasattr(builtins, fault.exception)
            raise CallFailed(
                (fault.exception if known else "an exception")
                if fault.kind == "error"
                else fault.message
            )
        if isinstance(report.value, OpaqueValue):
            self._names.opaque.append(report.value.type_name)
        return report.value

    def attempts(self, calls: list[tuple[Any, ...]]) -> list[Attempt]:
        return [self._attempt(report) for report in self._call([(args, {}) for args in calls])]

    def _attempt(self, report: CallReport) -> Attempt:
        fault = report.fault
        if fault is None:
            return Attempt(report.value, printed=report.printed)
        tried = Attempt(None, fault.kind, fault.exception, fault.message)
        for frame in fault.frames:
            lines = self._names.sources.get(frame.cell, "").split("\n")
            if frame.cell in self._names.sources and 0 < frame.line <= len(lines):
                tried.where, tried.line = (frame.cell, frame.line), lines[frame.line - 1][:200]
        return tried


class Namespace(CheckedNames):
    """The environment of one run of a test file. Each name is fetched when first asked for."""

    def __init__(self, session: Session, key: AnswerKey, sources: dict[int, str]) -> None:
        super().__init__({})
        self.session, self.key, self.sources = session, key, sources
        self.bindings: dict[str, Binding] = {}
        self.rescues: dict[str, None] = {}
        self.stopped = ""  # why a call had to be stopped, if one was
        self.errors: list[tuple[str, str]] = []  # the class and text of each that a call raised
        self.test_errors: list[str] = []  # what the author's own tests raised; never for students
        self.has_hidden_inputs = False  # whether the sandbox may have been given any
        self.opaque: list[str] = []  # the types of what its calls returned that is not plain data
        self.replies: list[CallReport] = []  # to every call so far
        self._readings: dict[tuple[str, str, str], tuple[str, Any]] = {}

    def __contains__(self, name: object) -> bool:
        if isinstance(name, str) and name not in self.bindings:
            binding = self.bindings[name] = self.session.lookup(name)
            if binding.kind != "missing":
                # Once the time is spent nothing can be looked up, and a call will say so.
                spent = binding.fault and binding.fault.kind == "budget"
                callable_ = binding.kind == "callable" or spent
                self[name] = SandboxFunction(self, name, binding) if callable_ else binding.value
        return super().__contains__(name)

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(name)
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None, /) -> Any:
        return super().__getitem__(name) if name in self else default

    def read(self, reader: str, name: str, *settings: Any) -> tuple[str, Any]:
        """Run a reader in the sandbox, once. A test that asks again gets what it found then."""
        request = reader, name, repr(settings)
        if request not in self._readings:
            service = SandboxFunction(self, RUN_READER, Binding("callable"))
            (tried,) = service.attempts([(reader, name, *settings)])
            match tried.value:
                case ("read", dict(found)) if isinstance(found.get("advice", ""), str):
                    self._readings[request] = "read", found
                case ("missing" | "unanswered" | "form" as problem, str(words)):
                    plain = f"`{name}` does not hold an answer in the form that was asked for."
                    self._readings[request] = problem, plain if self.has_hidden_inputs else words
                case _:
                    why = "" if tried.fault == "error" else tried.message
                    self._readings[request] = "form", f"`{name}` could not be read. {why}".strip()
        return self._readings[request]

    def saw_the_same_as(self, other: "Namespace") -> bool:
        """Return whether the two sandboxes gave exactly the same replies."""
        one, two = (
            pickle.dumps((names.replies, [replace(b, names=()) for b in names.bindings.values()]))
            for names in (self, other)
        )
        return one == two

    def defined(self) -> list[str]:
        return [name for binding in self.bindings.values() for name in binding.names]
