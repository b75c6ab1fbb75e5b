"""What a session tells the judge: plain data, already checked for type and size."""

from dataclasses import dataclass
from typing import Literal

FaultKind = Literal[
    "error",  # an ordinary exception
    "syntax",
    "signature",  # the function does not take the arguments that it was given
    "exit",
    "timeout",
    "memory",
    "crash",  # the process died
    "too_large",  # past the limit on a returned value or on output
    "budget",  # the submission's own time is spent, and nothing more will run
]


@dataclass(frozen=True)
class Frame:
    """A line of the student's code. Cells carry the judge's numbers; lines count from 1."""

    cell: int
    line: int
    function: str  # empty at a cell's top level


@dataclass(frozen=True)
class Fault:
    """Why a statement or a call gave no result."""

    kind: FaultKind
    message: str  # a short sentence for the student, or the exception's own text
    exception: str = ""  # the exception's class name
    frames: tuple[Frame, ...] = ()  # the student's own frames, outermost first

    def __str__(self) -> str:
        named = self.exception and self.kind in ("error", "syntax")
        return (f"{self.exception}: " if named else "") + self.message[:300]


@dataclass(frozen=True)
class OpaqueValue:
    """Stands for a returned object that is not plain data."""

    type_name: str


@dataclass(frozen=True)
class CellReport:
    """One cell's run. A statement that faults is skipped, and the cell goes on."""

    faults: tuple[Fault, ...] = ()
    rescues: tuple[str, ...] = ()  # sentences: what was skipped or put right, and why
    figures: tuple[bytes, ...] = ()  # PNG, only where they were asked for
    checked: tuple[str, ...] = ()  # the questions that it called `grader.check` for


@dataclass(frozen=True)
class Binding:
    """What a name in the notebook refers to now."""

    kind: Literal["missing", "callable", "value"]
    value: object = None  # for "value": plain data, or OpaqueValue
    defined_at: Frame | None = None  # a function's first line, if a cell defined it
    empty: bool = False  # a function whose body is only a docstring, `...` or `pass`
    names: tuple[str, ...] = ()  # for "missing": the names that the notebook does define
    fault: Fault | None = (
        None  # why the name could not be read (time, size); it is then OpaqueValue
    )


@dataclass(frozen=True)
class CallReport:
    """One call: a value or a fault."""

    value: object = None
    fault: Fault | None = None
    printed: bool = False
    rescues: tuple[str, ...] = ()
