"""Parses a worker's messages. Any bytes give either a message or `BadMessage`."""

import json
from binascii import a2b_base64
from dataclasses import dataclass
from typing import cast, get_args

from autograder.sandbox.replies import Binding, CallReport, CellReport, Fault, FaultKind, Frame
from autograder.sandbox.values import MAX_ITEMS, clean, rebuild

MAX_TEXT = 2000
MAX_LISTED = 2000
_KINDS = [kind for kind in get_args(FaultKind) if kind != "budget"]


class BadMessage(Exception):
    """These bytes are no message."""


@dataclass(frozen=True)
class StepBegan:
    """A step of a cell is about to run."""

    step: int
    line: int


@dataclass(frozen=True)
class StepEnded:
    """A step has run, and there is something to say about it."""

    fault: Fault | None
    rescues: tuple[str, ...]
    lingers: bool  # it left threads or processes running, or holds much memory


@dataclass(frozen=True)
class CallRequest:
    """Student code has called a function that the judge stands in for."""

    name: str
    args: list[object]
    functions: list[int]  # the positions of arguments that are functions, and stay in the sandbox


@dataclass(frozen=True)
class Reply:
    """What one of those arguments returned when the judge called it."""

    succeeded: bool
    value: object


Message = CallRequest | Reply | StepBegan | StepEnded | CellReport | Binding | CallReport


def read(body: bytes | bytearray) -> Message:
    # Parsed, a list takes thirty times the memory of its brackets.
    if sum(map(body.count, b"[{")) > MAX_ITEMS + MAX_LISTED or body.count(b",") > 3 * MAX_ITEMS:
        raise BadMessage("too many items")
    try:
        return _message(json.loads(body.decode("ascii")))
    except (ValueError, RecursionError) as error:
        raise BadMessage(str(error)) from None


def _message(flat: object) -> Message:
    match flat:
        case ["begun", step, line]:
            return StepBegan(_count(step), _count(line))
        case ["call", value, fault, bool(printed), rescues]:
            return CallReport(rebuild(value), _fault(fault), printed, _texts(rescues))
        case ["question", name, ["list", list(args)], list(functions)]:
            return CallRequest(_text(name), list(map(rebuild, args)), list(map(_count, functions)))
        case ["reply", bool(succeeded), value]:
            return Reply(succeeded, rebuild(value))
        case ["ended", fault, rescues, bool(lingers)]:
            return StepEnded(_fault(fault), _texts(rescues), lingers)
        case ["cell", list(figures), checked]:
            return CellReport(figures=tuple(map(_png, figures)), checked=_texts(checked))
        case ["missing", names]:
            return Binding("missing", names=_texts(names))
        case ["callable", place, bool(empty)]:
            defined_at = None if place is None else _frame(place)
            return Binding("callable", defined_at=defined_at, empty=empty)
        case ["value", value, fault]:
            return Binding("value", rebuild(value), fault=_fault(fault))
    raise ValueError("no such message")


def _fault(flat: object) -> Fault | None:
    match flat:
        case None:
            return None
        case [kind, message, exception, list(frames)] if kind in _KINDS:
            places = tuple(map(_frame, frames[-MAX_LISTED:]))
            return Fault(cast(FaultKind, kind), _text(message), _text(exception), places)
    raise ValueError("not a fault")


def _frame(flat: object) -> Frame:
    match flat:
        case [cell, line, function]:
            return Frame(_count(cell), _count(line), _text(function))
    raise ValueError("not a frame")


def _count(flat: object) -> int:
    if type(flat) is not int or abs(flat) >= 2**31:
        raise ValueError("not a count")
    return flat


def _text(flat: object) -> str:
    if not isinstance(flat, str):
        raise ValueError("not text")
    return clean(flat[:MAX_TEXT])


def _texts(flat: object) -> tuple[str, ...]:
    if not isinstance(flat, list):
        raise ValueError("not a list")
    return tuple(map(_text, flat[:MAX_LISTED]))


def _png(flat: object) -> bytes:
    if isinstance(flat, str) and (data := a2b_base64(flat)).startswith(b"\x89PNG\r\n\x1a\n"):
        return data
    raise ValueError("not a PNG")
