"""Checks your answers and exports your notebook. Generated; there are no answers here."""


"""The rules of the grading environment, and the signs of code that depends on another one."""

import ast
import importlib.metadata
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Rules:
    """What grading accepts. The build writes a course's own values into each handout."""

    python: tuple[int, int] = (3, 10)
    packages: tuple[str, ...] = ()  # the names of distributions, besides those always there
    call_seconds: float = 10
    cell_seconds: float = 30


RULES = Rules()
ALWAYS_THERE = ("numpy", "scipy", "matplotlib", "IPython")
_STOOD_IN_FOR = ("otter", "selfcheck")
_NOT_IN_SANDBOX = ("subprocess", "multiprocessing", "socket", "urllib")
# Names that recent releases have removed, with what to use. From the projects' release notes.
_REMOVED = {
    "numpy": {
        "trapz": "trapezoid", "in1d": "isin", "row_stack": "vstack", "product": "prod",
        "cumproduct": "cumprod", "alltrue": "all", "sometrue": "any", "round_": "round",
        "float_": "float64", "Inf": "inf", "Infinity": "inf", "infty": "inf", "NaN": "nan",
        "asfarray": "asarray", "mat": "asmatrix", "math": "", "float": "", "int": "", "ptp": "ptp",
    },
    "scipy": {
        "trapz": "integrate.trapezoid", "simps": "integrate.simpson", "romberg": "integrate.quad",
        "cumtrapz": "integrate.cumulative_trapezoid", "quadrature": "integrate.quad",
        "derivative": "differentiate.derivative", "sph_harm": "special.sph_harm_y",
    },
    "matplotlib": {"get_cmap": "colormaps"},
}  # fmt: skip
_ADDED = {"cbrt": (3, 11), "exp2": (3, 11), "sumprod": (3, 12), "batched": (3, 12), "fma": (3, 13)}
_NO_SUCH_NAME = re.compile(
    r"(?:module )?'(?P<module>\w+)[\w.]*' (?:object )?has no attribute '(?P<name>\w+)'"
    r"|cannot import name '(?P<imported>\w+)' from '(?P<source>\w+)"
)
_SAYS_REMOVED = re.compile(
    r"(was|been|is) (removed|deprecated)|deprecated alias|no longer supported"
)
ONE_ELEMENT_ARRAY = "only 0-dimensional arrays can be converted"
_NEWER_SYNTAX = re.compile(
    # In an f-string's braces: the string's own quotation mark, or a backslash.
    r"""(?<!\w)[rR]?[fF][rR]?(['"])(?!\1)(?:(?!\1).){0,300}\{(?:(?!\1)[^{}\n]){0,300}"""
    r"""(?:\1(?:(?!\1).){0,300}\1|\\)[^{}\n]{0,300}\}"""
    r"|^\s*(?:def|class) \w+\[|^type \w+(?:\[.*\])? *=",
    re.MULTILINE,
)


def version_problem(exception: str, message: str) -> tuple[str, str] | None:
    """If an error comes from another version of a library, return its subject and some advice."""
    if exception == "TypeError" and ONE_ELEMENT_ARRAY in message:
        return "float-of-array", (
            "Since numpy 2.4, an array of one number cannot stand in for that number, as in "
            "`float(fsolve(...))`. Take the number out with `[0]`."
        )
    if exception not in ("AttributeError", "ImportError", "TypeError", "NotImplementedError"):
        return None
    if found := _NO_SUCH_NAME.search(message):
        module, name = found["module"] or found["source"], found["name"] or found["imported"]
        if module in ("math", "itertools") and name in _ADDED:
            return name, f"`{module}.{name}` needs Python {_dotted(_ADDED[name])} or later."
        if (instead := _REMOVED.get(module, {}).get(name)) is not None:
            advice = f" Use `{module}.{instead}`." if instead else ""
            return name, f"`{name}` is gone from recent releases of {module}.{advice}"
    if _SAYS_REMOVED.search(message):
        return "removed", "It uses something that a recent release of a library has removed."
    return None


def has_newer_syntax(source: str) -> bool:
    """Return whether code seems to use syntax that came with Python 3.12."""
    return bool(_NEWER_SYNTAX.search(source))


def _dotted(version: tuple[int, int]) -> str:
    return f"{version[0]}.{version[1]}"


def _canonical(distribution: str) -> str:
    return re.sub(r"[-_.]+", "-", distribution).lower()


def is_provided(module: str, packages: tuple[str, ...]) -> bool:
    """Return whether a top-level module comes with Python, or with these distributions."""
    accepted = {_canonical(name) for name in (*ALWAYS_THERE, *packages)}
    if (
        module in sys.stdlib_module_names
        or module in _STOOD_IN_FOR
        or _canonical(module) in accepted
    ):
        return True
    pending = list(accepted)
    while pending:  # what they depend on is installed with them
        try:
            needs = importlib.metadata.requires(pending.pop()) or []
        except importlib.metadata.PackageNotFoundError:
            continue
        names = {_canonical(re.split(r"[^\w.-]", need)[0]) for need in needs if "extra" not in need}
        pending += names - accepted
        accepted |= names
    owners = importlib.metadata.packages_distributions().get(module, [])
    return any(_canonical(owner) in accepted for owner in owners)


def imported_modules(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def warnings_about(source: str, folder: Path, seen: frozenset[str] = frozenset()) -> Iterator[str]:
    """Yield what grading would not accept in this code, or in the student's modules it uses."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return
    try:
        ast.parse(source, feature_version=RULES.python)
        too_new = RULES.python < (3, 12) <= sys.version_info and has_newer_syntax(source)
    except SyntaxError:
        too_new = True
    python = _dotted(RULES.python)
    if too_new:
        yield (
            f"Its syntax is too new for Python {python}, which may grade it. Inside an f-string's "
            "braces, use the other kind of quotation mark, and no backslash."
        )
    for name, version in _ADDED.items():
        used = re.search(rf"\b(math|itertools)(\.| import .*\b){name}\b", source)
        if used and version > RULES.python:
            yield f"`{used[1]}.{name}` is not in Python {python}, which may grade it."
    for name in re.findall(r"\b(?:np|numpy)\.(\w+)", source):
        problem = version_problem("AttributeError", f"module 'numpy' has no attribute '{name}'")
        if problem and name != "ptp":
            yield problem[1]
    for module in sorted(set(imported_modules(tree)) - seen):
        if (own := folder / f"{module}.py").is_file() and module not in _STOOD_IN_FOR:
            yield f"It needs your file {own.name}. Hand in the zip that `grader.export()` makes."
            yield from warnings_about(own.read_text(errors="replace"), folder, seen | {module})
        elif module in _NOT_IN_SANDBOX:
            yield f"It imports {module}, but grading allows no other programs and no network."
        elif not (folder / module).is_dir() and not is_provided(module, RULES.packages):
            have = ", ".join([*ALWAYS_THERE[:3], *RULES.packages])
            yield f"It imports {module}, which grading may not have. You can rely on {have}."


"""A question's cases with their expected numbers, and how they are written into a test file."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

Outputs = list[Any]
"""One entry for each thing that a function returns: None, a string, or an array of any rank."""


class Formula:
    """A small function held as text, so that it can be printed in a check and sent to a student.

    The text is one expression that may use `np` and `math`: `Formula("lambda r: -3.2 / r**2")`.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        # With no module's name, pickling it would search every module that has been imported.
        names = {"__name__": "__main__", "np": np, "math": math}
        self.function: Callable[..., Any] = eval(text, names)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.function(*args, **kwargs)

    def __repr__(self) -> str:
        return self.text


@dataclass
class Case:
    """One call. With `observe`, what is compared is a measurement of the result."""

    idea: str
    inputs: dict[str, Any]
    form: list[Any]  # for each output: "none", "text", "truth", or a numeric shape
    expected: Outputs
    rtol: float
    atol: list[float]  # for each entry of `expected`
    observe: Callable[..., Any] | None = None
    observed: str = ""  # what `observe` measures, in words
    mistaken: dict[str, Outputs | None] = field(default_factory=dict)  # None: no real number
    input_units: dict[str, list[float]] = field(default_factory=dict)  # powers of kg, m and s
    output_units: list[list[float]] = field(default_factory=list)


@dataclass
class Spec:
    """A function's name, parameters, outputs and hints."""

    name: str
    params: dict[str, str]  # name: unit
    returns: dict[str, str]  # name: unit; a lone output has the name ""
    hints: dict[str, str]  # by the key of a known mistake
    needs: list[str]  # the arguments that are seen to change the right answer
    siblings: list[str]  # the assignment's other functions
    titles: dict[str, str] = field(default_factory=dict)  # of known mistakes, by key
    ignores: dict[str, list[str]] = field(
        default_factory=dict
    )  # the arguments that each never reads


def _pack(value: Any) -> Any:
    if isinstance(value, Formula):
        return {"formula": value.text}
    if isinstance(value, np.ndarray):
        return {"array": value.tolist()}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Case | Spec):
        return vars(value)
    raise TypeError(f"a public case cannot hold a {type(value).__name__}; use a Formula")


def _unpack(value: dict[str, Any]) -> Any:
    if list(value) == ["formula"]:
        return Formula(value["formula"])
    return np.array(value["array"]) if list(value) == ["array"] else value


def dump_cases(spec: Spec, cases: list[Case]) -> str:
    return json.dumps([spec, cases], default=_pack)


@lru_cache(maxsize=256)
def load_cases(text: str) -> tuple[Spec, list[Case]]:
    spec, cases = json.loads(text, object_hook=_unpack)
    return Spec(**spec), [Case(**case) for case in cases]


"""Reads what a function returned, and compares it: type, then shape, then finite, then value."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np



class NotComparable(Exception):
    """A result that cannot be compared. The text follows "It returned", and holds no values."""

    def __init__(self, kind: str, text: str) -> None:
        super().__init__(text)
        self.kind = kind


def _kind_of(value: Any) -> str:
    if value is None:
        return "None"
    if isinstance(value, bool | np.bool_):
        return "True or False"
    if isinstance(value, str | dict):
        return "text" if isinstance(value, str) else "a dictionary"
    return "something that is not a number"


def _numbers(value: Any, depth: int = 0) -> Any:
    """Convert a value to an array, if it holds numbers and nothing else."""
    if value is None or isinstance(value, str | bytes | bytearray | Mapping) or depth > 8:
        raise NotComparable("type", f"{_kind_of(value)}, where a number was expected")
    if isinstance(value, np.ma.MaskedArray):
        value = np.where(value.mask, np.nan, value.data)
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufc":
            return array
        if array.dtype.kind == "O" and array.ndim:
            return np.array([_numbers(item, depth + 1) for item in array])
        if array.dtype.kind == "O":
            return np.asarray(float(array.item()))
    except OverflowError:
        return np.asarray(np.inf)
    except (TypeError, ValueError):
        pass
    raise NotComparable("type", "something that is not a number, nor a regular array of numbers")


def _size(shape: Sequence[int]) -> str:
    if not shape:
        return "one number"
    return f"{shape[0]} numbers" if len(shape) == 1 else f"an array of shape {tuple(shape)}"


def _read_one(value: Any, form: Any) -> Any:
    if isinstance(value, float) and form in ([], "any") and not math.isnan(value):
        return np.array(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "OU" and value.size == 1:
        value = value.item()
    if form == "none" or (value is None and form == "any"):
        if value is not None:
            raise NotComparable("value", "a value, where None was expected")
        return None
    if form == "text" or (isinstance(value, str) and form == "any"):
        if not isinstance(value, str):
            raise NotComparable("type", "something that is not text")
        return value.strip().lower()
    if form == "truth" and (value is None or isinstance(value, str)):
        raise NotComparable("type", f"{_kind_of(value)}, where True or False was expected")
    array = _numbers(value)
    if form == "truth":
        if array.size != 1 or array.item() not in (0, 1):
            raise NotComparable("type", "something other than True or False")
        return np.asarray(bool(array.item()))
    if array.dtype.kind == "b":
        if form != "any" and not array.ndim:
            raise NotComparable("type", "True or False, where a number was expected")
        if not array.ndim:
            return array
    if form != "any":
        if array.squeeze().shape != tuple(n for n in form if n != 1):
            raise NotComparable("shape", f"{_size(array.shape)}, in place of {_size(form)}")
        array = array.reshape(form)
    if array.dtype.kind == "c" and np.any(abs(array.imag) > 1e-12 * abs(array.real)):
        raise NotComparable("finite", "a complex number, as a root of something negative does")
    if np.isnan(array).any():
        raise NotComparable(
            "finite", "nan, as 0/0 or a root or logarithm of something negative does"
        )
    return array.real.astype(float)


def read_outputs(value: Any, names: Sequence[str], form: list[Any] | None = None) -> Outputs:
    """Split a result into the named outputs. Without `form`, each is taken as it comes."""
    if len(names) == 1 or form == ["none"] or (value is None and form is None):
        return [_read_one(value, form[0] if form else "any")]
    if set(names) <= set(map(str, getattr(value, "columns", ()))):  # a table
        value = [value[name] for name in names]
    if hasattr(value, "__array__"):  # as the sandbox would send it
        value = np.asanyarray(value)
    is_sequence = isinstance(value, Sequence) and not isinstance(value, str | bytes | bytearray)
    is_sequence = is_sequence or (isinstance(value, np.ndarray) and value.ndim > 0)
    if not is_sequence or len(value) != len(names):
        got = "None" if value is None else f"{len(value)} values" if is_sequence else "one thing"
        raise NotComparable(
            "shape", f"{got}, in place of the {len(names)} values ({', '.join(names)})"
        )
    outputs = []
    for name, item, wanted in zip(names, value, form or ["any"] * len(names), strict=True):
        try:
            outputs.append(_read_one(item, wanted))
        except NotComparable as problem:
            raise NotComparable(problem.kind, f"a `{name}` that is {problem}") from None
    return outputs


def form_of(outputs: Outputs) -> list[Any]:
    def one(output: Any) -> Any:
        if output is None or isinstance(output, str):
            return "none" if output is None else "text"
        return "truth" if output.dtype.kind == "b" else list(output.shape)

    return [one(output) for output in outputs]


def measure(value: Any, spec: Spec, case: Case, *, strict: bool = True) -> Outputs:
    """Return the numbers that `case` compares. Unless `strict`, any shape is accepted."""
    outputs = read_outputs(value, list(spec.returns), case.form if strict else None)
    if case.observe is None:
        return outputs
    try:
        with np.errstate(all="ignore"):
            seen = case.observe(outputs[0] if len(outputs) == 1 else outputs, **case.inputs)
    except (ArithmeticError, ValueError, TypeError, IndexError):
        raise NotComparable(
            "value", f"numbers from which {case.observed} cannot be found"
        ) from None
    return [_read_one(seen, "any")]


def close(got: Any, wanted: Any, rtol: float, atol: float) -> bool:
    """Return whether one output agrees with another. An empty or misshapen one never does."""
    if not (isinstance(got, np.ndarray) and isinstance(wanted, np.ndarray)):
        return type(got) is type(wanted) and got == wanted
    if got.shape != wanted.shape or not got.size:
        return False
    if wanted.dtype.kind == "b":
        return bool((got == wanted).all())
    if not wanted.ndim:  # the usual case, and ten times quicker in plain floats
        x, y = float(got), float(wanted)
        return x == y or (math.isfinite(y) and abs(x - y) <= rtol * abs(y) + atol)
    with np.errstate(all="ignore"):
        near = np.isfinite(wanted) & (abs(got - wanted) <= rtol * abs(wanted) + atol)
    return bool((near | (got == wanted)).all())


def agrees(got: Outputs, wanted: Outputs, case: Case) -> bool:
    atol = case.atol if len(case.atol) == len(wanted) else [0.0] * len(wanted)
    return len(got) == len(wanted) and all(
        close(g, w, case.rtol, a) for g, w, a in zip(got, wanted, atol, strict=True)
    )


"""A time limit on code that runs in this process. Code in a sandbox is timed from outside."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from types import CodeType
from typing import Any

IN_BROWSER = sys.platform == "emscripten"
_RETRY_SECONDS = 1  # before interrupting again, if the code caught the first interrupt
_TOOL = 4  # one of sys.monitoring's free slots
_WATCHED = ("<ipython-input", "<cell", "<figures", "<variant")  # of the names that are no file
_deadlines: list[Callable[[], bool]] = []  # each says whether its time is up


class TimeLimitExceeded(BaseException):
    """Not an Exception, so that `except Exception` in the limited code does not catch it."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return ["This cell ran for too long, and was stopped. Does a loop in it never end?"]


@contextlib.contextmanager
def time_limit(seconds: float, clock: Callable[[], float] = time.monotonic) -> Iterator[None]:
    """Raise TimeLimitExceeded if the block takes longer than `seconds` by `clock`.

    This works on any system and in any thread, but only between Python statements: it does not
    break into a long call of C code, such as `time.sleep`.
    """
    end, expired = clock() + seconds, threading.Event()
    with (_watched_by_events if IN_BROWSER else _watched_by_thread)(end, clock, expired):
        yield
    if expired.is_set():
        raise TimeLimitExceeded


@contextlib.contextmanager
def _watched_by_thread(
    end: float, clock: Callable[[], float], expired: threading.Event
) -> Iterator[None]:
    import ctypes

    thread = ctypes.c_ulong(threading.get_ident())
    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
    running = threading.Lock()
    running.acquire()

    def watch() -> None:
        wait = end - clock()
        while not running.acquire(timeout=max(wait, 0.001)):
            if (wait := end - clock()) <= 0:
                expired.set()
                interrupt(thread, ctypes.py_object(TimeLimitExceeded))
                wait = _RETRY_SECONDS

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        running.release()  # one call of C code, so no interrupt can come in the middle of it
        watcher.join()


@contextlib.contextmanager
def _watched_by_events(
    end: float, clock: Callable[[], float], expired: threading.Event
) -> Iterator[None]:
    """A browser has no threads, so each loop and call outside a library looks at the time."""

    def is_up() -> bool:
        nonlocal end
        if clock() < end:
            return False
        expired.set()
        end = clock() + _RETRY_SECONDS
        return True

    monitoring: Any = vars(sys)["monitoring"]
    if monitoring.get_tool(_TOOL) is None:
        monitoring.use_tool_id(_TOOL, "time limit")
    events = monitoring.events.JUMP, monitoring.events.PY_START
    for event in events:
        monitoring.register_callback(_TOOL, event, _look_at_the_time)
    _deadlines.append(is_up)
    monitoring.set_events(_TOOL, sum(events))
    try:
        yield
    finally:
        _deadlines.remove(is_up)
        monitoring.set_events(_TOOL, sum(events) if _deadlines else 0)


def _look_at_the_time(code: CodeType, *_: object) -> object:
    file = code.co_filename
    if file.startswith(("<", "/lib/")) and not file.startswith(_WATCHED):  # a library's code
        return vars(sys)["monitoring"].DISABLE
    if any(is_up() for is_up in _deadlines):
        raise TimeLimitExceeded
    return None


"""Calls a student's function, here or in another process, and notes how each case went."""

import contextlib
import copy
import dis
import inspect
import io
import time
import traceback
import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np



@dataclass
class Attempt:
    """The outcome of one call: a value, or else a `fault`."""

    value: Any = None
    fault: str = ""  # "error" for an exception, "signature", or whatever else stopped it
    exception: str = ""
    message: str = ""
    line: str = ""  # the student's failing line
    printed: bool = False
    where: tuple[int, int] | None = None  # its cell and line, where those are known
    seconds: float = 0  # how long it took, if it ran in this process
    deprecated: str = ""  # a warning that it gave of something that will be removed


class RemoteFunction(ABC):
    """A function that lives in another process."""

    empty: bool

    @abstractmethod
    def attempts(self, calls: list[tuple[Any, ...]]) -> list[Attempt]: ...


def is_empty(function: Any) -> bool:
    """Return whether a function's body is still only a docstring, `...` or `pass`."""
    if isinstance(function, RemoteFunction):
        return function.empty
    if not inspect.isfunction(function):
        return False
    idle = ("RESUME", "NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST")
    steps = dis.get_instructions(function)
    return all(s.opname in idle and (s.opname == "RESUME" or s.argval is None) for s in steps)


def _attempt_here(function: Any, args: tuple[Any, ...]) -> Attempt:
    out = io.StringIO()
    try:
        with (
            contextlib.redirect_stdout(out),
            np.errstate(all="ignore"),
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("ignore")
            warnings.simplefilter("default", DeprecationWarning)
            began = time.monotonic()
            tried = Attempt(function(*copy.deepcopy(args)), printed=bool(out.getvalue()))
        tried.seconds = time.monotonic() - began
        tried.deprecated = str(caught[0].message) if caught else ""
        return tried
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        if isinstance(error, TypeError) and not frames:
            return Attempt(fault="signature")
        own = [f for f in frames if f.filename == frames[0].filename]
        line = (own[-1].line or "") if own else ""
        return Attempt(None, "error", type(error).__name__, str(error), line)


def attempt(
    function: Any, inputs: list[dict[str, Any]], seconds: float | None = None
) -> list[Attempt]:
    """Call once for each set of inputs, by position: students may rename their parameters.

    `seconds` limits each call that is made here. Another process has limits of its own.
    """
    calls = [tuple(v.function if isinstance(v, Formula) else v for v in i.values()) for i in inputs]
    if isinstance(function, RemoteFunction):
        return function.attempts(calls)
    done: list[Attempt] = []
    for args in calls:
        try:
            with time_limit(seconds) if seconds else contextlib.nullcontext():
                outcome = _attempt_here(function, args)
        except TimeLimitExceeded:
            if seconds is None:  # the limit is the caller's own
                raise
            late = Attempt(fault="timeout", message=f"It was still running after {seconds:g} s.")
            return done + [late] * (len(calls) - len(done))
        done.append(outcome)
    return done


@dataclass
class Trial:
    """One call, compared with its case."""

    case: Case
    attempt: Attempt
    public: bool
    got: Outputs | None = None
    problem: NotComparable | None = None
    passed: bool = False


def assess(tried: Attempt, spec: Spec, case: Case, *, public: bool = False) -> Trial:
    trial = Trial(case, tried, public)
    if not tried.fault:
        try:
            trial.got = measure(tried.value, spec, case)
            trial.passed = agrees(trial.got, case.expected, case)
        except NotComparable as problem:
            trial.problem = problem
    return trial


def run_trials(
    function: Any,
    spec: Spec,
    cases: list[Case],
    *,
    public: bool = False,
    seconds: float | None = None,
) -> list[Trial]:
    attempts = attempt(function, [case.inputs for case in cases], seconds)
    return [assess(a, spec, case, public=public) for case, a in zip(cases, attempts, strict=True)]


"""Finds, from the numbers alone, a simple relation between a wrong answer and the right one.

A relation is reported only if it holds, within the question's tolerance, on every case that it
is claimed for, and on too many of them to be chance.
"""

import contextlib
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np


FEWEST = 3  # cases that must show a constant factor; a power law needs one more
PROBE_SECONDS = 2
COARSEST = 0.02  # with a looser tolerance than this, too many relations fit by chance
FACTORS = {
    "2": 2.0, "3": 3.0, "4": 4.0, "8": 8.0, "16": 16.0, "3/2": 1.5, "4/3": 4 / 3,
    "√2": math.sqrt(2), "√3": math.sqrt(3), "2√2": math.sqrt(8),
    "π": math.pi, "2π": math.tau, "4π": 2 * math.tau, "π/2": math.pi / 2, "4π²": math.tau**2,
}  # fmt: skip
OTHER_UNITS = {
    "rad": {"degrees": 180 / math.pi},
    "m": {"km": 1e-3, "fm": 1e15, "au": 1 / 149597870700},
    "m/s": {"km/s": 1e-3},
    "m^2": {"barns": 1e28, "km^2": 1e-6},
    "m^2/sr": {"barns per steradian": 1e28},
    "s": {"minutes": 1 / 60, "hours": 1 / 3600, "days": 1 / 86400},
    "J": {"MeV": 1 / 1.602176634e-13, "eV": 1 / 1.602176634e-19},
}


@dataclass(frozen=True)
class Finding:
    key: str
    label: str
    text: str
    is_slip: bool = False  # one small thing is wrong, and all else is right
    where: tuple[int, int] | None = None  # its cell and line


def is_numeric(output: Any) -> bool:
    return isinstance(output, np.ndarray) and output.dtype.kind == "f"


def _columns(trials: list[Trial], index: int) -> list[tuple[Trial, Any, Any]]:
    return [(t, t.got[index], t.case.expected[index]) for t in trials if t.got]


def _scaled_by(trials: list[Trial], index: int, factors: Any) -> bool:
    rows = zip(_columns(trials, index), np.broadcast_to(factors, len(trials)), strict=True)
    return all(close(np.array(g / f), w, t.case.rtol, t.case.atol[index]) for (t, g, w), f in rows)


def _ratios(trials: list[Trial], index: int) -> Any:
    """Return each case's result over its expected value, or nan where that is about zero."""
    ratios = []
    for trial, got, wanted in _columns(trials, index):
        at = np.argmax(abs(wanted))
        clear = abs(wanted.flat[at]) * COARSEST > trial.case.atol[index]
        ratios.append(got.flat[at] / wanted.flat[at] if clear else np.nan)
    return np.array(ratios)


def _factor(trials: list[Trial], index: int, subject: str, unit: str) -> Finding | None:
    ratios = _ratios(trials, index)
    ratios = ratios[np.isfinite(ratios) & (ratios != 0)]
    if len(ratios) < FEWEST or not _scaled_by(trials, index, np.median(ratios)):
        return None
    if _scaled_by(trials, index, -1):
        return Finding(
            "sign", "wrong sign", f"{subject} has the right size and the wrong sign.", True
        )
    for other, factor in OTHER_UNITS.get(unit, {}).items():
        if _scaled_by(trials, index, factor):
            text = f"{subject} is right in {other}, but the question asks for {unit}."
            return Finding(f"unit:{other}", f"{other} for {unit}", text, True)
    ratio = float(np.median(ratios))
    if abs(ratio - 1) < COARSEST:
        text = f"{subject} is always off by the same {abs(ratio - 1):.2%}. Is a constant rounded?"
        return Finding("factor:near", "a constant slightly off", text, True)
    sign, size = math.copysign(1, ratio), "large" if abs(ratio) > 1 else "small"
    also = ", and has the wrong sign" if ratio < 0 else ""
    for name, factor in FACTORS.items():
        if _scaled_by(trials, index, sign * (factor if size == "large" else 1 / factor)):
            text = f"{subject} is too {size} by a factor of {name} every time{also}."
            return Finding(
                f"factor:{name}:{size}", f"too {size} by a factor of {name}", text, ratio > 0
            )
    text = f"{subject} varies in the right way, but is too {size} by a constant factor{also}."
    return Finding("factor:other", "a constant factor", text, ratio > 0)


class TooSlow(Exception):
    """Inputs that the prompt never promised may make a function run for ever."""


def probe(
    function: Any, spec: Spec, cases: list[Case], inputs: list[dict[str, Any]]
) -> list[Trial]:
    """Call the function on other inputs, and compare the results with those of `cases`."""
    attempts = attempt(function, inputs, PROBE_SECONDS)
    if any(tried.fault not in ("", "error") for tried in attempts):
        raise TooSlow
    return [assess(tried, spec, case) for tried, case in zip(attempts, cases, strict=True)]


def _nudged(function: Any, spec: Spec, trials: list[Trial], name: str, by: float) -> list[Any]:
    """Return the student's outputs with one argument scaled, or None where a call fails."""
    inputs = [{**t.case.inputs, name: t.case.inputs[name] * by} for t in trials]
    return [t.got for t in probe(function, spec, [t.case for t in trials], inputs)]


def _offset(trials: list[Trial], index: int, subject: str, unit: str) -> Finding | None:
    rows = _columns(trials, index)

    def off_by(gaps: list[Any]) -> bool:
        pairs = zip(rows, gaps, strict=True)
        return all(
            close(np.array(g - gap), w, t.case.rtol, t.case.atol[index]) for (t, g, w), gap in pairs
        )

    for turn, words in ((math.tau, "whole turns"), (math.pi, "half turns")):
        if unit == "rad" and off_by([turn * np.round((g - w) / turn) for _, g, w in rows]):
            text = f"{subject} is off by {words}. Which range of angles is asked for?"
            return Finding(f"offset:{words}", f"off by {words}", text, True)
    varied = len({float(w.flat[0]) for _, _, w in rows}) >= FEWEST
    if varied and off_by([np.median([g.flat[0] - w.flat[0] for _, g, w in rows])] * len(rows)):
        text = f"{subject} is off by the same added amount every time."
        return Finding("offset", "a constant added", text)
    return None


def _jumbled(trials: list[Trial], index: int, subject: str, unit: str) -> Finding | None:
    for trial, got, wanted in _columns(trials, index):
        got, wanted = np.sort(got, axis=None), np.sort(wanted, axis=None)
        if not close(got, wanted, trial.case.rtol, trial.case.atol[index]):
            return None
    text = f"{subject} holds the right numbers, in another order. Check which axis is which."
    return Finding("order", "numbers out of order", text)


def _simple(power: float, slack: float) -> Fraction | None:
    if not math.isfinite(power):
        return None
    fraction = Fraction(power).limit_denominator(4)
    return fraction if fraction and abs(fraction - power) < slack else None


def _power(
    function: Any, spec: Spec, trials: list[Trial], index: int, subject: str
) -> Iterator[Finding]:
    ratios = abs(_ratios(trials, index))
    if len(trials) <= FEWEST or not np.all(np.isfinite(ratios) & (ratios > 0)):
        return
    for name in _scalar_arguments(trials):
        x = np.array([t.case.inputs[name] for t in trials], dtype=float)
        if x.min() <= 0 or len(set(x)) <= FEWEST or x.max() < 1.2 * x.min():
            continue
        excess = _simple(np.polyfit(np.log(x), np.log(ratios), 1)[0], 0.02)
        if excess is None:
            continue
        scale = x ** float(excess)
        if not _scaled_by(trials, index, scale * np.median(_ratios(trials, index) / scale)):
            continue
        own = set()
        nudged = _nudged(function, spec, trials, name, 1.01)
        for (_, got, _), moved in zip(_columns(trials, index), nudged, strict=True):
            growth = np.linalg.norm(moved[index]) / np.linalg.norm(got) if moved else np.nan
            own.add(_simple(float(np.log(growth)) / math.log(1.01), 1e-3))
        text = f"{subject} has the wrong power of `{name}`"
        if len(own) == 1 and (power := own.pop()):
            text += f": yours goes as {name}^{power if power.denominator == 1 else f'({power})'}"
        yield Finding(f"power:{name}", f"wrong power of {name}", f"{text}.")


def _scalar_arguments(trials: list[Trial]) -> list[str]:
    first = trials[0].case.inputs
    return [n for n in first if all(type(t.case.inputs[n]) in (int, float) for t in trials)]


def _ignored(function: Any, spec: Spec, trials: list[Trial]) -> Finding | None:
    def unmoved(name: str, by: float) -> bool:
        pairs = zip(trials, _nudged(function, spec, trials, name, by), strict=True)
        return all(new and t.got and all(map(np.array_equal, new, t.got)) for t, new in pairs)

    names = [n for n in _scalar_arguments(trials) if n in spec.needs]
    names = [n for n in names if unmoved(n, 1.37) and unmoved(n, 0.11)]
    if not names:
        return None
    listed = " or ".join(f"`{name}`" for name in names)
    text = f"Your result stays the same when {listed} changes, and the right one does not."
    return Finding(f"ignored:{','.join(names)}", f"ignores {', '.join(names)}", text)


def _misread(function: Any, spec: Spec, trials: list[Trial]) -> Iterator[Finding]:
    """Find the units or the order of arguments with which the function would be right."""
    cases = [t.case for t in trials]

    def right_with(inputs: list[dict[str, Any]]) -> bool:
        if not probe(function, spec, cases[:1], inputs[:1])[0].passed:
            return False
        return all(t.passed for t in probe(function, spec, cases, inputs))

    names = _scalar_arguments(trials)
    for unit, other in (("rad", "degrees"), ("m", "km")):
        factor, these = OTHER_UNITS[unit][other], [n for n in names if spec.params[n] == unit]
        inputs = [{**c.inputs, **{n: c.inputs[n] * factor for n in these}} for c in cases]
        if these and right_with(inputs):
            listed = " and ".join(f"`{name}`" for name in these)
            text = f"Your function reads {listed} in {other}, but is given {unit}."
            yield Finding(f"argument-unit:{other}", f"reads {unit} as {other}", text, True)
    reals = [n for n in names if all(isinstance(c.inputs[n], float) for c in cases)]
    for a, b in itertools.combinations(reals, 2):
        if right_with([{**c.inputs, a: c.inputs[b], b: c.inputs[a]} for c in cases]):
            text = f"Your function would be right with `{a}` and `{b}` the other way round."
            yield Finding(f"exchanged:{a},{b}", f"{a} and {b} exchanged", text, True)


def find_pattern(function: Any, spec: Spec, trials: list[Trial]) -> Finding | None:
    """Return one relation to the right answer that holds for all of `trials`."""
    trials = [t for t in trials if t.got and all(map(is_numeric, t.got + t.case.expected))]
    if sum(not t.passed for t in trials) < FEWEST or any(t.case.rtol > COARSEST for t in trials):
        return None
    names = list(spec.returns)
    for i, j in itertools.combinations(range(len(names)), 2):
        order = [{i: j, j: i}.get(k, k) for k in range(len(names))]
        if all(
            t.got and agrees([t.got[k] for k in order], t.case.expected, t.case) for t in trials
        ):
            text = f"Your values are right, but `{names[i]}` and `{names[j]}` have changed places."
            return Finding("swapped", "outputs swapped", text, True)
    wrong = [i for i in range(len(names)) if not _scaled_by(trials, i, 1)]
    subjects = {i: f"Your `{names[i]}`" if names[i] else "Your result" for i in wrong}
    with np.errstate(all="ignore"), contextlib.suppress(TooSlow):
        told = [(trials, i, subjects[i], spec.returns[names[i]]) for i in wrong]
        factors = [_factor(*args) or _offset(*args) or _jumbled(*args) for args in told]
        if all(factors) and not any(f and f.key == "factor:other" for f in factors):
            return _joined(factors)
        if ignored := _ignored(function, spec, trials):
            return ignored
        # A relation that can be told in two ways is not told at all.
        misread = list(_misread(function, spec, trials))
        if len(misread) == 1 and not all(factors):
            return misread[0]
        for k, i in enumerate(wrong):
            powers = list(_power(function, spec, trials, i, subjects[i]))
            factors[k] = factors[k] or (powers[0] if len(powers) == 1 else None)
    return _joined(factors) if any(factors) else None


def simple_relation(spec: Spec, trials: list[Trial]) -> Finding | None:
    """Return the one sign, unit or factor by which every failing case is off, if there is one."""
    wrong = [t for t in trials if not t.passed]
    if any(t.case.observe or t.case.rtol > COARSEST for t in wrong):
        return None
    if not all(t.got and all(map(is_numeric, t.got + t.case.expected)) for t in wrong):
        return None
    with np.errstate(all="ignore"):
        found = [
            _factor(wrong, i, f"Your `{name}`" if name else "Your result", unit)
            for i, (name, unit) in enumerate(spec.returns.items())
            if not _scaled_by(wrong, i, 1)
        ]
    if not found or not all(f and found[0] and f.key == found[0].key and f.is_slip for f in found):
        return None
    return found[0] if len(found) == 1 else _joined(found)


def _joined(findings: list[Finding | None]) -> Finding:
    found = [f for f in findings if f]
    is_slip = len(found) == len(findings) and all(
        f.is_slip and f.key == found[0].key for f in found
    )
    return Finding(found[0].key, found[0].label, " ".join(f.text for f in found), is_slip)


"""Finds the units of a student's result, from how it changes when its inputs are rescaled."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np


BASE_UNITS = ("kg", "m", "s")
_SCALES = (2.0, 0.25)
Dimensions = list[float]  # a power of each base unit


def measure_dimensions(
    call: Callable[[list[dict[str, Any]]], list[Outputs | None]],
    inputs: dict[str, Any],
    units: dict[str, Dimensions],
) -> list[Dimensions | None] | None:
    """Return each output's dimensions, or None for an output that has no one set of them.

    They are empty for an output that is zero or infinite, since that fits any units.
    `call` gives the outputs for each set of inputs. If it cannot, the whole result is None.
    """
    scaled = [
        {n: v * scale ** units[n][base] if any(units[n]) else v for n, v in inputs.items()}
        for base in range(len(BASE_UNITS))
        for scale in _SCALES
    ]
    results = call([inputs, *scaled])
    if any(r is None or len(r) != len(results[0] or []) for r in results):
        return None
    found: list[Dimensions | None] = []
    for outputs in zip(*filter(None, results), strict=True):
        if not all(map(is_numeric, outputs)):
            return None
        sizes = np.array([np.linalg.norm(output) for output in outputs])
        if not np.all(np.isfinite(sizes) & (sizes > 0)):
            found.append([])
            continue
        powers = np.log(sizes[1:] / sizes[0]).reshape(-1, len(_SCALES)) / np.log(_SCALES)
        consistent = np.ptp(powers, axis=1).max() < 1e-4
        found.append([round(float(p), 3) + 0.0 for p in powers[:, 0]] if consistent else None)
    return found


def same_dimensions(one: Dimensions, other: Dimensions) -> bool:
    return all(math.isclose(a, b, abs_tol=2e-3) for a, b in zip(one, other, strict=False))


def _as_unit(dimensions: Dimensions) -> str:
    def factors(sign: int) -> list[str]:
        found = []
        for unit, power in zip(BASE_UNITS, dimensions, strict=True):
            fraction = Fraction(sign * power).limit_denominator(6)
            exact = abs(fraction - sign * power) < 2e-3
            shown = f"({fraction})" if exact and fraction.denominator > 1 else f"{sign * power:.3g}"
            if sign * power > 2e-3:
                found.append(unit if shown == "1" else f"{unit}^{shown}")
        return found

    above, below = " ".join(factors(1)), factors(-1)
    if not below:
        return above
    return f"{above or 1}/{below[0] if len(below) == 1 else '(' + ' '.join(below) + ')'}"


def wrong_dimensions(
    call: Callable[[list[dict[str, Any]]], list[Outputs | None]],
    spec: Spec,
    case: Case,
    has_solver: bool,
) -> Finding | None:
    """Return a finding if the result's units are wrong. A solver's own numbers blur the test."""
    found = measure_dimensions(call, case.inputs, case.input_units) if case.input_units else None
    for (name, unit), theirs, ours in zip(
        spec.returns.items(), found or [], case.output_units, strict=False
    ):
        subject = f"your `{name}`" if name else "your result"
        if theirs is None and not has_solver:
            text = (
                f"The units in {subject} do not agree. Two terms of a sum have different units, "
                "or a function such as `sin` or `log` is given a quantity that has units, or a "
                "quantity is typed in as a plain number. Check the units of each term."
            )
            return Finding("units:mixed", "units that do not agree", text)
        if has_solver and not any(theirs or []):
            continue  # a search that stops at the end of its range gives the same number each time
        if theirs is not None and not same_dimensions(theirs, ours):
            has = f"the units of {_as_unit(theirs)}" if _as_unit(theirs) else "no units"
            wanted = f", not {unit}" if _as_unit(ours) else ", but should have none"
            text = f"Going by its inputs, {subject} has {has}{wanted}. Check each factor's units."
            return Finding("units:wrong", "wrong units", text)
    return None


"""Splits source code into runs of operands and operators, as they are written.

A syntax tree has already applied the order of operations, which is often what a student got wrong.
"""

import keyword
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

_TOKENS = re.compile(
    r"""(?P<skip>\#[^\n]*|\\\n|[ \t]+)
      | (?P<string>[A-Za-z]{0,2}(?:"{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'))
      | (?P<number>(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?j?)
      | (?P<name>\w+)
      | (?P<sign>(?:\*\*|//|[-+*/%@^<>=!:])=|\*\*|//|->|.)""",
    re.VERBOSE | re.DOTALL,
)
_ARITHMETIC = ("+", "-", "*", "/", "**", "%", "//", "@", "^")
_COUNTING = ("range", "arange", "linspace")


@dataclass
class Token:
    kind: str  # "name", "number", "string", "sign" or "group"
    start: int
    end: int
    text: str  # of a group, its opening bracket
    inside: list["Token"] = field(default_factory=list)


@dataclass
class Chain:
    """Operands joined by arithmetic operators, such as `-gm / 2 * a`."""

    operands: list[list[Token]]  # each with its attributes, calls and subscripts
    operators: list[Token]
    minus: Token | None  # before the first operand
    context: str  # "power", "index" or "bound" if it lies in one, and otherwise empty
    is_outermost: bool  # it is part of no other arithmetic

    @property
    def start(self) -> int:
        return self.minus.start if self.minus else self.operands[0][0].start

    @property
    def end(self) -> int:
        return self.operands[-1][-1].end

    @property
    def is_number(self) -> bool:
        return not self.operators and self.operands[0][0].kind == "number"

    def span(self, first: int, last: int) -> tuple[int, int]:
        return self.operands[first][0].start, self.operands[last][-1].end

    def around(self, operator: int) -> tuple[int, int]:
        """Return the span of an operator with its two operands, each with any power."""
        signs = [*(token.text for token in self.operators), ""]
        first = operator - (operator > 0 and signs[operator - 1] == "**")
        return self.span(first, operator + 1 + (signs[operator + 1] == "**"))

    def terms(self) -> list[tuple[int, int]]:
        """Return the first and last operand of each term of the sum."""
        cuts = [i + 1 for i, operator in enumerate(self.operators) if operator.text in "+-"]
        ends = [cut - 1 for cut in [*cuts, len(self.operands)]]
        return list(zip([0, *cuts], ends, strict=True))

    def context_of(self, index: int) -> str:
        return "power" if index and self.operators[index - 1].text == "**" else self.context


def read_tokens(source: str) -> list[Token]:
    """Return the tokens of valid Python, with each pair of brackets as one group."""
    stack = [Token("group", 0, len(source), "")]
    for match in _TOKENS.finditer(source):
        kind, text = match.lastgroup or "", match.group()
        if kind == "skip" or (text == "\n" and len(stack) > 1):
            continue
        if kind == "sign" and text in ")]}":
            if len(stack) > 1:
                stack.pop().end = match.end()
            continue
        if keyword.iskeyword(text) and text not in ("True", "False", "None"):
            kind = "sign"
        token = Token("group" if text in "([{" else kind, match.start(), match.end(), text)
        stack[-1].inside.append(token)
        if token.kind == "group":
            stack.append(token)
    return stack[0].inside


def all_tokens(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from all_tokens(token.inside)


def called_name(operand: list[Token]) -> str:
    """Return `sqrt` for `np.sqrt(x)`, and nothing for an operand that is not a call."""
    is_call = len(operand) > 1 and operand[-1].text == "(" and operand[-2].kind == "name"
    return operand[-2].text if is_call else ""


def find_chains(tokens: list[Token], context: str = "", outermost: bool = True) -> Iterator[Chain]:
    """Yield each chain that is worked out, outer ones first. Targets and `print` are left out."""
    at = 0

    def text(index: int) -> str:
        return tokens[index].text if 0 <= index < len(tokens) else "\n"

    def is_operand(index: int) -> bool:
        return index < len(tokens) and tokens[index].kind != "sign"

    while at < len(tokens):
        closers = {
            "def": ":",
            "lambda": ":",
            "for": "in",
            "import": "\n",
            "from": "\n",
            "raise": "\n",
        }
        if closer := closers.get(text(at)):
            while at < len(tokens) and text(at) != closer:
                at += 1
        if not is_operand(at):
            at += 1
            continue
        chain = Chain([], [], tokens[at - 1] if text(at - 1) == "-" else None, context, outermost)
        while True:
            start, at = at, at + 1
            while text(at) in ("(", "[") or (text(at) == "." and is_operand(at + 1)):
                at += 2 if text(at) == "." else 1
            chain.operands.append(tokens[start:at])
            step = 2 if text(at + 1) == "-" else 1  # as in `x ** -1`
            if text(at) not in _ARITHMETIC or not is_operand(at + step):
                break
            chain.operators.append(tokens[at])
            at += step
        first = chain.operands[0]
        if first[0].text == "print" or first[0].kind == "string":
            continue
        is_target = text(at) in ("=", "+=", "-=", "*=", "/=")
        is_list = (
            not chain.operators and len(first) == 1 and any(t.text == "," for t in first[0].inside)
        )
        if not is_target and not is_list:
            yield chain
        for i, operand in enumerate(chain.operands):
            for position, token in enumerate(operand):
                inner = chain.context_of(i)
                if position and token.text == "[":
                    inner = "index"
                elif position and token.text == "(":
                    inner = "bound" if operand[position - 1].text in _COUNTING else ""
                is_kept = is_list or called_name(operand) in ("append", "array")
                yield from find_chains(token.inside, inner, outermost and is_kept)


"""Small edits of a student's code, each of which would mend one kind of slip."""

import ast
import builtins
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace


Splice = tuple[int, int, str]  # the start and end of some text, and what replaces it
_LONGEST_CHAIN = 14
_OTHER_OPERATORS = {
    "+": ["-", "*"], "-": ["+"], "*": ["/", "**", "+", "@"], "/": ["*"], "**": ["*"],
    "//": ["/"], "@": ["*"], "%": ["/"],
}  # fmt: skip
_OTHER_TESTS = {
    "<": ["<=", ">", ">="], "<=": ["<", ">", ">="], ">": [">=", "<", "<="], ">=": [">", "<", "<="],
    "==": ["!="], "!=": ["=="], "and": ["or"], "or": ["and"], "not": [""],
    "if": ["if not"], "True": ["False"], "False": ["True"],
}  # fmt: skip
_ALIKE_FUNCTIONS = [
    "sin cos tan arcsin arccos arctan", "sin cos tan asin acos atan", "log log10 log2 exp",
    "sin sinh", "cos cosh", "tan tanh", "sqrt cbrt", "min max", "minimum maximum", "argmin argmax",
    "sum mean", "sum cumsum", "radians degrees", "deg2rad rad2deg", "floor ceil", "dot cross",
    "zeros ones", "any all", "round int",
]  # fmt: skip
_TOLERANCES = {
    "brentq": "xtol=1e-300", "bisect": "xtol=1e-300, maxiter=2000", "quad": "epsabs=0",
    "solve_ivp": "rtol=1e-10", "odeint": "rtol=1e-11",
}  # fmt: skip


@dataclass(frozen=True)
class Edit:
    kind: str
    splices: tuple[Splice, ...]  # in order of position
    subject: str = ""  # the student's own text that it concerns
    pattern: str = ""  # edits with the same pattern are also tried together

    def applied_to(self, source: str) -> str:
        for start, end, text in reversed(self.splices):
            source = source[:start] + text + source[end:]
        return source


class EditableCode:
    """One top-level statement, such as a function. Each rule is a method that yields edits."""

    def __init__(self, source: str) -> None:
        self.source, self.tree = source, ast.parse(source)
        self.tokens = read_tokens(source)
        self.chains = [c for c in find_chains(self.tokens) if len(c.operands) <= _LONGEST_CHAIN]
        nodes = list(ast.walk(self.tree))
        stored = [n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
        self.variables = list(
            dict.fromkeys([n.arg for n in nodes if isinstance(n, ast.arg)] + stored)
        )
        if not isinstance(self.tree.body[0], ast.FunctionDef):
            self.variables = [n.arg for n in nodes if isinstance(n, ast.arg)]

    def operands(self) -> Iterator[tuple[Chain, int, list[Token], str]]:
        for chain in self.chains:
            for i, operand in enumerate(chain.operands):
                yield chain, i, operand, self.source[operand[0].start : operand[-1].end]

    def replaced(self, kind: str, start: int, end: int, text: str) -> Edit:
        old = self.source[start:end]
        return Edit(kind, ((start, end, text),), old, f"{old} {text}")

    def wrapped(self, kind: str, span: tuple[int, int], form: str) -> Edit:
        return self.replaced(kind, *span, form.replace("_", self.source[span[0] : span[1]], 1))

    def subject_of(self, edit: Edit) -> str:
        """Return the student's text that an edit concerns: a whole power, subscript or count."""
        at, subject = edit.splices[0][0], edit.subject
        for chain, i, operand, text in self.operands():  # outer ones come first
            if not operand[0].start - 1 <= at <= operand[-1].end:
                continue
            if edit.kind == "power" and i and chain.operators[i - 1].text == "**":
                subject = self.source[slice(*chain.span(i - 1, i))]
            elif edit.kind in ("index", "bound") and operand[-1].start < at and len(operand) > 1:
                subject = text
        return " ".join(subject.strip("*/ ").split())

    def caret(self) -> Iterator[Edit]:
        if carets := [(t.start, t.end, "**") for t in all_tokens(self.tokens) if t.text == "^"]:
            yield Edit("caret", tuple(sorted(carets)))

    def missing_brackets(self) -> Iterator[Edit]:
        return iter(sorted(self._added_brackets(), key=lambda edit: edit.kind != "divisor"))

    def _added_brackets(self) -> Iterator[Edit]:
        for chain in self.chains:
            signs = ["+", *(operator.text for operator in chain.operators), "+"]
            runs = itertools.combinations(range(len(chain.operands)), 2)
            for i, j in sorted(runs, key=lambda run: signs[run[0]] not in ("/", "**")):
                if _brackets_matter(signs[i], signs[i + 1 : j + 1], signs[j + 1]):
                    start, end = chain.span(i, j)
                    is_product = not any(sign in "+-" for sign in signs[i + 1 : j + 1])
                    kind = "divisor" if signs[i] == "/" and is_product else "brackets"
                    kind = "minus" if signs[i] == "-" and signs[j + 1] in "+-" else kind
                    pattern = f"{signs[i]} {chain.operands[i][0].text} {signs[i + 1 : j + 1]}"
                    splices = (start, start, "("), (end, end, ")")
                    yield Edit(kind, splices, self.source[chain.start : chain.end], pattern)

    def misplaced_brackets(self) -> Iterator[Edit]:
        for chain, i, operand, text in self.operands():
            if (group := operand[-1]).text != "(" or not group.inside:
                continue
            opening, closing = (group.start, group.start + 1, ""), (group.end - 1, group.end, "")
            moves: list[tuple[Splice, ...]] = [(opening, closing)] if len(operand) == 1 else []
            for later in chain.operands[i + 1 :]:
                moves.append((closing, (later[-1].end, later[-1].end, ")")))
            head = self.source[operand[0].start : group.start + 1]  # such as `np.sqrt(`
            no_head = (operand[0].start, group.start + 1, "")
            for earlier in chain.operands[:i]:
                moves.append(((earlier[0].start, earlier[0].start, head), no_head))
            for inner in (c for c in self.chains if c.start == group.inside[0].start):
                for part in inner.operands[:-1] if inner.end == group.inside[-1].end else ():
                    moves.append(((part[-1].end, part[-1].end, ")"), closing))
                for part in inner.operands[1:] if inner.end == group.inside[-1].end else ():
                    moves.append((no_head, (part[0].start, part[0].start, head)))
            yield from (Edit("bracket-place", splices, text) for splices in moves)

    def outside_names(self) -> Iterator[Edit]:
        for _, _, operand, text in self.operands():
            first = operand[0]
            if first.kind != "name" or first.text in (*self.variables, "True", "False", "None"):
                continue
            is_constant = (
                all(token.kind != "group" for token in operand) and operand[-1].text != "pi"
            )
            if is_constant or (len(operand) > 1 and operand[1].kind == "group"):
                end = operand[-1].end if is_constant else first.end
                if is_constant or not hasattr(builtins, text.partition("(")[0]):
                    yield from (
                        self.replaced("outside-name", first.start, end, v) for v in self.variables
                    )

    def operators(self) -> Iterator[Edit]:
        for chain in self.chains:
            for i, operator in enumerate(chain.operators):
                shown = whole = self.source[slice(*chain.around(i))]
                if operator.text in "+-":
                    sides = [term for term in chain.terms() if term[1] == i or term[0] == i + 1]
                    whole = self.source[slice(*chain.span(sides[0][0], sides[-1][1]))]
                for other in _OTHER_OPERATORS.get(operator.text, []):
                    kind = "sign" if {operator.text, other} == {"+", "-"} else "operator"
                    kind = "power" if chain.context == "power" else kind
                    yield Edit(kind, ((operator.start, operator.end, other),), whole, shown + other)

    def signs(self) -> Iterator[Edit]:
        for chain in self.chains:
            first = self.source[chain.start : chain.span(*chain.terms()[0])[1]]
            kind = chain.context or "sign"
            splice = (
                (chain.start, chain.minus.end, "")
                if chain.minus
                else (chain.start, chain.start, "-")
            )
            yield Edit(kind, (splice,), first, first)
            if len(chain.terms()) > 1:
                yield self.wrapped(kind, (chain.start, chain.end), "-(_)")
            for i, operator in enumerate(chain.operators):
                after = operator.end, chain.operands[i + 1][0].start
                if operator.text == "**" or "-" in self.source[slice(*after)]:
                    text = "" if "-" in self.source[slice(*after)] else "-"
                    shown = self.source[slice(*chain.span(i, i + 1))]
                    yield Edit(chain.context_of(i + 1) or "sign", ((*after, text),), shown)

    def numbers(self) -> Iterator[Edit]:
        for chain, i, operand, text in self.operands():
            context = chain.context_of(i)
            if operand[0].kind == "number" and len(operand) == 1 and not text.endswith("j"):
                for other in _other_numbers(text, context):
                    splices = ((operand[0].start, operand[0].end, other),)
                    edit = Edit(context or "constant", splices, text)
                    yield replace(edit, pattern=f"{self.subject_of(edit)} {other}")
            elif context and operand[0].kind != "group":
                for form in ("(_ + 1)", "(_ - 1)"):
                    yield self.wrapped(context, chain.span(i, i), form)
        for chain, i, operand, text in self.operands():
            if called_name(operand) in ("range", "arange") and "," not in text:
                at = operand[-1].start + 1
                yield Edit("bound", ((at, at, "1, "),), text)
            # A fraction that is upside down, such as 3/4 for 4/3 or r1/r2 for r2/r1
            if i < len(chain.operators) and chain.operators[i].text in "/-":
                (a, b), (c, d) = chain.span(i, i), chain.span(i + 1, i + 1)
                swap = (a, b, self.source[c:d]), (c, d, text)
                kind = "upside-down" if chain.operators[i].text == "/" else "sign"
                yield Edit(kind, swap, self.source[a:d], self.source[a:d])

    def names(self) -> Iterator[Edit]:
        for chain, _, operand, _ in self.operands():
            if (first := operand[0]).text in self.variables and chain.context != "index":
                others = (name for name in self.variables if name != first.text)
                yield from (self.replaced("name", first.start, first.end, name) for name in others)

    def functions(self) -> Iterator[Edit]:
        for _, _, operand, text in self.operands():
            name, group = called_name(operand), operand[-1]
            if not name:
                continue
            alike = [o for row in _ALIKE_FUNCTIONS if name in row.split() for o in row.split()]
            for other in dict.fromkeys(alike):
                if other != name:
                    yield self.replaced("function", operand[-2].start, operand[-2].end, other)
            commas = [token for token in group.inside if token.text == ","]
            if name in ("arctan", "atan"):
                for slash in (token for token in group.inside if token.text == "/"):
                    splices = (group.start, group.start, "2"), (slash.start, slash.end, ",")
                    yield Edit("quadrant", splices, text)
            if name in ("norm", "sum", "mean", "diff", "cumsum") and "axis" not in text:
                for axis in ("axis=-1", "axis=0"):
                    at = group.end - 1
                    yield Edit("axis", ((at, at, f", {axis}" if group.inside else axis),), text)
            if name in ("quad", "fsolve", "curve_fit", "polyfit"):
                yield Edit("several-values", ((group.end, group.end, "[0]"),), name, name)
            if name == "append" and not commas:
                yield Edit("shared-array", ((group.end - 1, group.end - 1, " + 0"),), text, "copy")

    def accuracy(self) -> Iterator[Edit]:
        """Ask for more accuracy: a smaller tolerance, or more points or rounds."""
        for chain, i, operand, text in self.operands():
            start, end = chain.span(i, i)
            if (
                re.fullmatch(r"[\d.]+(e-\d+)?", text)
                and 0 < float(text) <= 0.001
                and not chain.context
            ):
                for tighter in (float(text) * 1e-4, 1e-13, 1e-300):
                    yield self.replaced("tolerance", start, end, repr(tighter))
            elif text.isdigit() and int(text) >= 5 and chain.context == "bound":
                yield from (self.replaced("count", start, end, text + more) for more in ("0", "00"))
            elif (wanted := _TOLERANCES.get(called_name(operand))) and wanted[:4] not in text:
                at = operand[-1].inside[-1].end if operand[-1].inside else end - 1
                yield Edit(
                    "default-tolerance", ((at, at, f", {wanted}"),), called_name(operand), ""
                )

    def extra_functions(self) -> Iterator[Edit]:
        for _, _, operand, _ in self.operands():
            inside = [token.text for token in operand[-1].inside]
            if called_name(operand) and inside and "," not in inside:
                yield self.replaced("extra-function", operand[0].start, operand[-1].start, "")

    def comparisons(self) -> Iterator[Edit]:
        for token in all_tokens(self.tokens):
            for other in _OTHER_TESTS.get(token.text, []):
                yield Edit(
                    "comparison", ((token.start, token.end, other),), "", f"{token.text} {other}"
                )
            if token.kind == "string" and (word := token.text.strip("'\"")) in ("True", "False"):
                yield self.replaced("quoted", token.start, token.end, word)

    def powers(self) -> Iterator[Edit]:
        for chain in (chain for chain in self.chains if not chain.context):
            if len(terms := chain.terms()) == 2 and not chain.minus:
                a, b = (self.source[slice(*chain.span(*term))] for term in terms)
                yield self.replaced(
                    "quadrature", chain.start, chain.end, f"(({a})**2 + ({b})**2)**0.5"
                )
            for form in ("(_)**0.5", "(_)**2", "1/(_)", "abs(_)") if chain.operators else ():
                kind = {"1": "upside-down", "a": "absolute"}.get(form[0], "root")
                yield self.wrapped(kind, (chain.start, chain.end), form)
        for chain, i, operand, _ in self.operands():
            is_raised = i < len(chain.operators) and chain.operators[i].text == "**"
            if operand[0].kind != "number" and not is_raised and not chain.context_of(i):
                for form in ("_**2", "_**3", "_**0.5", "_**1.5", "abs(_)"):
                    kind = "absolute" if form == "abs(_)" else "no-power"
                    yield self.wrapped(kind, chain.span(i, i), form)

    def extra_parts(self) -> Iterator[Edit]:
        for chain in self.chains:
            for i, operator in enumerate(chain.operators):
                if operator.text in ("*", "/"):
                    yield self.replaced(
                        "extra-factor", operator.start, chain.span(i + 1, i + 1)[1], ""
                    )
                if operator.text == "*" and (i == 0 or chain.operators[i - 1].text in "+-"):
                    yield self.replaced("extra-factor", chain.span(i, i)[0], operator.end, "")
            for first, last in chain.terms() if len(chain.terms()) > 1 else ():
                yield self.replaced(chain.context or "extra-term", *chain.span(first, last), "0")

    def missing_twos(self) -> Iterator[Edit]:
        return self._factors("factor", ["2"], self.chains)

    def missing_numbers(self) -> Iterator[Edit]:
        rarer = ["3.141592653589793", "6.283185307179586", "4", "3"]
        return self._factors("factor", rarer, [c for c in self.chains if c.is_outermost])

    def angle_units(self) -> Iterator[Edit]:
        has_angles = re.search(r"sin|cos|tan", self.source)
        return self._factors("angle", ["57.29577951308232"], self.chains if has_angles else [])

    def missing_factors(self) -> Iterator[Edit]:
        return self._factors("variable-factor", self.variables, self.chains)

    def missing_terms(self) -> Iterator[Edit]:
        for chain in (c for c in self.chains if not c.context and not c.is_number):
            terms = ["1"] * bool(chain.operators) + self.variables * chain.is_outermost
            for sign, term in itertools.product("+-", terms):
                yield self.wrapped("term", (chain.start, chain.end), f"_ {sign} {term}")

    def _factors(self, kind: str, factors: list[str], chains: list[Chain]) -> Iterator[Edit]:
        chains = [c for c in chains if c.context in ("", "power") and not c.is_number]
        for factor, chain, sign in itertools.product(factors, chains, "*/"):
            spans = [chain.span(*term) for term in chain.terms()]
            for span in [(chain.start, chain.end), *spans] if len(spans) > 1 else spans:
                yield self.wrapped(chain.context or kind, span, f"(_) {sign} {factor}")

    def swaps(self) -> Iterator[Edit]:
        """Exchange neighbours in a call, a list or a returned tuple."""
        for one, other in itertools.permutations(self.chains, 2):
            if one.end < other.start and re.fullmatch(
                r"\s*,\s*", self.source[one.end : other.start]
            ):
                a, b = self.source[one.start : one.end], self.source[other.start : other.end]
                splices = (one.start, one.end, b), (other.start, other.end, a)
                yield Edit("swapped", splices, self.source[one.start : other.end])


Rule = Callable[[EditableCode], Iterator[Edit]]


def _brackets_matter(before: str, within: list[str], after: str) -> bool:
    """Return whether brackets around a run of operands would change its value."""
    if any(sign in "+-" for sign in within):
        return before != "+" or after not in "+-"
    if set(within) == {"**"}:
        return False
    return before in ("/", "**", "%", "//") or after == "**"


def _other_numbers(text: str, context: str) -> list[str]:
    value = float(text)
    if context in ("index", "bound"):
        return [f"({value + step:.0f})" for step in (1, -1)] if value == round(value) else []
    others = [value + 1, value - 1, 2 * value, value / 2, 1, 2, 3, 4, 0.5, 1.5]
    if value != round(value):  # it may be a fraction, or pi, that was rounded
        exact = [p / q for q in (3, 6, 9) for p in range(1, 14)]
        exact += [3.141592653589793 * p for p in (0.5, 1, 4 / 3, 2, 4)] + [2**0.5, 3**0.5]
        others = [x for x in exact if abs(x / value - 1) < 0.06] + [1 / value, *others]
    if not context:
        others += [0, 10 * value, value / 10] if value < 100 else [1, 1000 * value, value / 1000]
    return [f"({x:.17g})" for x in dict.fromkeys(others) if x != value]


def with_repeats(edits: Iterator[Edit]) -> Iterator[Edit]:
    """Yield the edits; and then, for a slip that may have been made twice, alike ones together."""
    alike: dict[str, list[Edit]] = {}
    for edit in edits:
        yield edit
        if edit.pattern:
            alike.setdefault(edit.pattern, []).append(edit)
    for first, *rest in alike.values():
        splices = sorted(splice for edit in (first, *rest) for splice in edit.splices)
        if rest and all(a[1] <= b[0] for a, b in itertools.pairwise(splices)):
            yield Edit(first.kind, tuple(splices), first.subject)


"""Edits that move, indent or change whole statements of a student's code."""

import ast
import itertools
import re
import textwrap
from collections.abc import Iterator



def _bodies(code: EditableCode) -> Iterator[tuple[ast.AST, list[ast.stmt]]]:
    for node in ast.walk(code.tree):
        for name in ("body", "orelse"):
            if isinstance(body := getattr(node, name, None), list) and node is not code.tree:
                yield node, body


def _lines_of(
    code: EditableCode, first: ast.stmt, last: ast.stmt | None = None
) -> tuple[int, int, str]:
    """Return the start, the end and the text of the lines that hold these statements."""
    lines = code.source.split("\n")
    text = "\n".join(lines[first.lineno - 1 : (last or first).end_lineno])
    start = sum(len(line) + 1 for line in lines[: first.lineno - 1])
    return start, start + len(text), text


def _indented(text: str, column: int) -> str:
    return textwrap.indent(textwrap.dedent(text), " " * column)


def returns(code: EditableCode) -> Iterator[Edit]:
    for parent, body in _bodies(code):
        if not body:
            continue
        last = body[-1]
        start, end, text = _lines_of(code, last)
        if isinstance(last, ast.Expr):
            mended = re.sub(r"^(\s*)(?:print(?=\())?", r"\1return ", text, count=1)
            yield Edit("no-return", ((start, end, mended),), pattern="return")
        elif isinstance(last, ast.Assign) and isinstance(parent, ast.FunctionDef):
            added = _indented(f"return {ast.unparse(last.targets[0])}", last.col_offset)
            yield Edit("no-return", ((start, end, f"{text}\n{added}"),))
        if len(body) > 1 and isinstance(parent, ast.If | ast.For | ast.While):
            kind = "return-indented" if isinstance(last, ast.Return) else "indentation"
            for column in range(parent.col_offset, 0, -max(last.col_offset - parent.col_offset, 1)):
                yield Edit(kind, ((start, end, _indented(text, column)),))
    for loop in (node for node in ast.walk(code.tree) if isinstance(node, ast.For | ast.While)):
        for branch in (node for node in loop.body if isinstance(node, ast.If)):
            for node in (last for last in branch.orelse[-1:] if isinstance(last, ast.Return)):
                start, end, _ = _lines_of(code, node)
                yield Edit("early-return", ((start, end, _indented("pass", node.col_offset)),))


def assignments(code: EditableCode) -> Iterator[Edit]:
    for _, body in _bodies(code):
        for node in body:
            start, end, text = _lines_of(code, node)
            if isinstance(node, ast.AugAssign):
                target, sign = ast.unparse(node.target), re.search(r"[-+*/]=", text)
                for other in ("=", "+=", "-=", "*=") if sign else ():
                    kind = "sign" if sign and {sign[0], other} == {"+=", "-="} else "assignment"
                    if sign and other != sign[0]:
                        yield Edit(kind, ((start + sign.start(), start + sign.end(), other),))
                if sign:
                    fresh = f"{target} = {target} {sign[0][0]} ({ast.unparse(node.value)})"
                    splice = start, end, _indented(fresh, node.col_offset)
                    yield Edit("shared-array", (splice,), pattern="in place")
            elif isinstance(node, ast.Assign) and len(node.targets) > 1:
                apart = "\n".join(
                    f"{ast.unparse(t)} = {ast.unparse(node.value)}" for t in node.targets
                )
                yield Edit("shared-array", ((start, end, _indented(apart, node.col_offset)),))
            elif isinstance(node, ast.Assign) and "=" in text:
                at = start + text.index("=")
                yield Edit("assignment", ((at, at + 1, "+="),))


def order(code: EditableCode) -> Iterator[Edit]:
    for _, body in _bodies(code):
        for one, other in itertools.pairwise(body):
            (a, b, first), (c, d, second) = _lines_of(code, one), _lines_of(code, other)
            if b >= c or isinstance(one, ast.Import | ast.ImportFrom) or '"""' in first:
                continue
            if isinstance(one, ast.Assign) and isinstance(other, ast.Assign):
                targets = f"({ast.unparse(one.targets[0])}), ({ast.unparse(other.targets[0])})"
                both = f"{targets} = ({ast.unparse(one.value)}), ({ast.unparse(other.value)})"
                yield Edit("overwritten", ((a, d, _indented(both, one.col_offset)),))
            if not isinstance(other, ast.Return):
                yield Edit("order", ((a, b, second), (c, d, first)))
            if isinstance(one, ast.For | ast.While | ast.If):
                inside = _indented(second, one.body[-1].col_offset)
                yield Edit("indentation", ((c, d, inside),))


def _assigned(statements: list[ast.stmt]) -> list[str]:
    targets = (t for node in statements if isinstance(node, ast.Assign) for t in node.targets)
    return [target.id for target in targets if isinstance(target, ast.Name)]


def loops(code: EditableCode) -> Iterator[Edit]:
    """Move a line into a loop or out of it, or update a value that the loop leaves unchanged."""
    for _, body in _bodies(code):
        for index, loop in enumerate(body):
            if not isinstance(loop, ast.For | ast.While):
                continue
            (start, end, text), column = _lines_of(code, loop), loop.body[0].col_offset
            top, bottom, first = _lines_of(code, loop.body[0])
            for node in (node for node in body[:index] if isinstance(node, ast.Assign)):
                kept = _lines_of(code, node)
                yield Edit("outside-loop", (kept, (top, top, _indented(kept[2], column) + "\n")))
            if len(loop.body) > 1 and isinstance(loop.body[0], ast.Assign):
                moved = _indented(first, loop.col_offset) + "\n"
                yield Edit("inside-loop", ((start, start, moved), (top, bottom, "")))
            changed = _assigned(loop.body)
            unchanged = [name for name in _assigned(body[:index]) if name not in changed]
            for old, new in itertools.product(unchanged, changed):
                update = _indented(f"{old} = {new}", column)
                yield Edit("not-updated", ((start, end, f"{text}\n{update}"),), old)


def repeated_tests(code: EditableCode) -> Iterator[Edit]:
    for node in ast.walk(code.tree):
        if isinstance(node, ast.If) and all(
            isinstance(n, ast.Assign | ast.AugAssign) for n in node.body
        ):
            start, end, text = _lines_of(code, node)
            looped = re.sub(r"(?m)^(\s*)(el)?if\b", r"\1while", text)
            yield Edit("once", ((start, end, looped),), pattern="while")


def extra_lines(code: EditableCode) -> Iterator[Edit]:
    for _, body in _bodies(code):
        for node in body if len(body) > 1 else ():
            if isinstance(node, ast.Assign | ast.AugAssign | ast.Break | ast.Continue):
                start, end, _ = _lines_of(code, node)
                yield Edit("extra-line", ((start, end, _indented("pass", node.col_offset)),))


"""Runs edited copies of a student's function, in the process that holds their other names.

Work is counted in steps and not in seconds, so that a busy machine finds what an idle one does.
"""

import contextlib
import copy
import io
import sys
import warnings
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any

import numpy as np


Job = tuple[int, str, int]  # which block is replaced, its new text, and which call is made
STEPS_PER_BATCH = 100_000
_VARIANT_FILE = "<variant>"
_ITEMS_PER_STEP = 40  # of an array
_STEPS_PER_QUESTION = 300  # that is put to the judge, in place of an earlier answer


class _TooManySteps(BaseException):
    """Not an Exception, so that a student's `except Exception` does not catch it."""


@lru_cache(maxsize=64)
def _compiled(source: str) -> CodeType:
    return compile(source, _VARIANT_FILE, "exec", dont_inherit=True)


class _StepCounter:
    """Counts calls, the student's lines, and the size of the arrays that they keep."""

    def __init__(self, most: int) -> None:
        self.steps, self._most = 0, most

    def on_call(self, frame: FrameType, *_: object) -> Any:
        self.steps += _STEPS_PER_QUESTION if frame.f_code.co_name == "ask_the_judge" else 1
        name = frame.f_code.co_filename
        is_students = name == _VARIANT_FILE or name.startswith("<cell") or "ipykernel_" in name
        return self._on_line if is_students else None

    def _on_line(self, frame: FrameType, event: str, _: object) -> Any:
        self.steps += 1
        if event == "return" and frame.f_code.co_name != "<module>":
            arrays = [value for value in frame.f_locals.values() if type(value) is np.ndarray]
            self.steps += sum(array.size for array in arrays) // _ITEMS_PER_STEP
        elif self.steps > self._most:
            raise _TooManySteps
        return self._on_line


def run_variants(
    names: dict[str, Any],
    function: str,
    outputs: list[str],
    blocks: list[str],
    jobs: list[Job],
    calls: list[tuple[Any, ...]],
    limits: tuple[int, int],
) -> list[tuple[Any, int]]:
    """Return each job's outputs, or None, with the steps that it took. It may stop short.

    `limits` holds the most steps that a job may take, and the most numbers that it may return.
    """
    done: list[tuple[Any, int]] = []
    spent, earlier = 0, sys.gettrace()
    with (
        contextlib.redirect_stdout(io.StringIO()),
        np.errstate(all="ignore"),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        for block, text, call in jobs:
            counter, result = _StepCounter(limits[0]), None
            try:
                codes = [_compiled(text if i == block else old) for i, old in enumerate(blocks)]
                scope = dict(names)
                args = [a if isinstance(a, float | int) else copy.deepcopy(a) for a in calls[call]]
                sys.settrace(counter.on_call)
                try:
                    for code in codes:
                        exec(code, scope)
                    value = scope[function](*args)
                finally:
                    sys.settrace(earlier)
                result = read_outputs(value, outputs)
                if sum(np.size(output) for output in result) > limits[1]:
                    result = None
            except (Exception, SystemExit, _TooManySteps):
                result = None
            except KeyboardInterrupt:
                raise
            except BaseException:  # a time limit: the caller decides what to do with this job
                break
            done.append((result, counter.steps))
            if (spent := spent + counter.steps) > STEPS_PER_BATCH:
                break
    return done


"""The words for each kind of slip."""

# By kind: a heading, and a hint in which {} stands for the student's own text. A part
# in square brackets is left out where it would not be true.
SLIP_HINTS = {
    "caret": ("^ used for a power", "In Python, `^` does not raise to a power."),
    "no-return": ("result not returned", "The result is worked out there, but is not returned."),
    "return-indented": (
        "return indented too far",
        "That `return` is inside a loop or a branch. When does it run?",
    ),
    "indentation": (
        "wrong indentation",
        "Its indentation decides how often it runs. Is it in the right block?",
    ),
    "brackets": (
        "brackets missing",
        "Brackets are missing in {}. Python does `**` first, then `*` and `/` from left to right, "
        "and then `+` and `-`.",
    ),
    "divisor": (
        "brackets missing",
        "Python works from left to right, so in {} only the first factor after a `/` divides. "
        "Should more of it divide? Then it needs brackets.",
    ),
    "minus": (
        "wrong sign",
        "Check the signs in {}. A minus sign acts on one term, unless brackets follow it.",
    ),
    "early-return": (
        "a loop that stops too soon",
        "That `return` ends the loop. Should the loop go on to its next item there?",
    ),
    "quoted": (
        "text in place of True or False",
        "With its quotes, {} is text, and equals neither True nor False.",
    ),
    "bracket-place": (
        "a bracket in the wrong place",
        "Check what belongs inside the brackets of {}.",
    ),
    "outside-name": (
        "a name from outside the function",
        "{} is not one of this function's parameters or variables. Which of those belongs there?",
    ),
    "operator": ("wrong operator", "Check the operator in {}."),
    "sign": ("wrong sign", "A sign is wrong[, in {}]."),
    "function": ("wrong function", "Is {} the function that you need there?"),
    "extra-function": ("a function too many", "Should {} be applied there at all?"),
    "quadrant": ("angle in the wrong quadrant", "{} cannot tell opposite directions apart."),
    "axis": ("wrong axis", "{} works on the whole array at once. Should it work along one axis?"),
    "constant": ("wrong constant", "The number {} is not right[, or is not exact enough]."),
    "power": ("wrong power", "An exponent is wrong: check {}."),
    "no-power": ("a power missing", "{} has the wrong power there."),
    "root": ("a root or a square missing", "{} has the wrong power as a whole. Check its units."),
    "index": ("index off by one", "An index is wrong: check {}."),
    "bound": ("loop bound off by one", "The count starts or stops in the wrong place: check {}."),
    "upside-down": ("a ratio upside down", "Is {} the right way up?"),
    "absolute": ("size and signed value confused", "{} can be negative. Do you need its sign?"),
    "comparison": (
        "wrong comparison",
        "The condition is wrong. Check its direction, and the case of equality.",
    ),
    "once": ("done only once", "That test is made only once. Is once always enough?"),
    "assignment": (
        "replacing and adding confused",
        "Should that line replace the old value, or build on it?",
    ),
    "shared-array": (
        "one array under two names",
        "One array is used in two places, so a change to either changes both. Python does not "
        "copy an array unless you ask.",
    ),
    "overwritten": (
        "a value overwritten too early",
        "It changes a value whose old value the next line needs.",
    ),
    "order": ("lines in the wrong order", "It and the next statement run in the wrong order."),
    "outside-loop": (
        "a line outside its loop",
        "It runs only once, but its value should change at each step.",
    ),
    "inside-loop": (
        "a line inside a loop",
        "The loop's first line starts again at each step. Should it?",
    ),
    "not-updated": ("a value never updated", "{} keeps its first value all through that loop."),
    "tolerance": (
        "a tolerance too loose",
        "Is {} small enough, beside the sizes that this question can have?",
    ),
    "default-tolerance": (
        "a solver's tolerance left at its default",
        "The default tolerance of {} is too loose here. Compare it with the size of the answer.",
    ),
    "count": ("too few points or rounds", "Is {} enough for the accuracy that is asked for?"),
    "several-values": (
        "several values used as one",
        "{} returns more than one value. Which one do you need?",
    ),
    "quadrature": (
        "sizes added as plain numbers",
        "Do the two parts of {} really add as plain numbers?",
    ),
    "extra-line": ("a line too many", "Is that line needed?"),
    "extra-factor": ("a factor too many", "Does the factor {} belong there?"),
    "extra-term": ("a term too many", "Does the term {} belong there?"),
    "swapped": ("two values swapped", "Check the order of {}."),
    "name": ("wrong variable", "Is {} the variable that you mean there?"),
    "factor": ("a numerical factor missing", "{} is off by a numerical factor."),
    "angle": (
        "degrees and radians confused",
        "Is {} in degrees or in radians, and which should it be?",
    ),
    "variable-factor": ("a factor missing", "A factor is missing from {}. Check its units."),
    "term": ("a term missing", "Something must be added to {}, or taken from it."),
}
# Slips of Python, which explain a result better than a listed mistake with the same numbers does.
PYTHON_SLIPS = (
    "caret",
    "no-return",
    "return-indented",
    "indentation",
    "brackets",
    "divisor",
    "outside-name",
    "quoted",
)
# Slips that can be mended where a value is worked out, or just as well where it is used.
MOVABLE_SLIPS = (
    "sign",
    "extra-function",
    "no-power",
    "root",
    "upside-down",
    "factor",
    "angle",
    "variable-factor",
)


"""Searches for one small edit that makes a wrong answer right, and names the slip that it mends.

The mended code is never shown. The search is bounded by steps, so its result is repeatable.
"""

import itertools
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np


SEARCH_STEPS = 700_000
_LONGEST_CODE = 6000  # characters
_MOST_STEPS = 200_000  # for one call
_NEEDS_SYMBOLS = re.compile(r"solve|diff|integrate|subs|series|limit|Eq\(")
# The likeliest slips come first. So do those that explain more, where two edits both work.
_RULES: list[Rule] = [
    EditableCode.caret, returns, EditableCode.extra_parts, EditableCode.missing_brackets,
    EditableCode.outside_names, EditableCode.accuracy, EditableCode.comparisons, repeated_tests,
    EditableCode.operators, EditableCode.signs, EditableCode.functions, EditableCode.numbers,
    assignments, order, loops, extra_lines, EditableCode.missing_twos,
    EditableCode.misplaced_brackets, EditableCode.swaps, EditableCode.names, EditableCode.powers,
    EditableCode.extra_functions, EditableCode.missing_numbers, EditableCode.angle_units,
    EditableCode.missing_factors, EditableCode.missing_terms,
]  # fmt: skip


@dataclass(frozen=True)
class SourceBlock:
    text: str
    cell: int  # 0 where it is not known
    line: int  # of its first line, within the cell


@dataclass
class AnswerCode:
    """The statements behind an answer, and a way to call `run_variants` where they live."""

    blocks: list[SourceBlock]
    run: Callable[..., list[tuple[Any, int]]]
    fixed_lines: Collection[int] = ()  # of each block, counted from 0


def as_function(code: AnswerCode, spec: Spec, steps: Collection[str]) -> AnswerCode | None:
    """Return the statements that set an expression, as a function of its symbols' values.

    Those that set another of the `steps` are judged apart, and so are not to be edited.
    """
    sets = re.compile(rf"{re.escape(spec.name)} *= *")
    own = [block for block in code.blocks if not re.search(r"(?i)symbols?\(", block.text)]
    last = next((block for block in reversed(own) if sets.match(block.text)), None)
    if last is None:
        return None
    body = [block for block in own[: own.index(last)] if block.cell == last.cell]
    body.append(replace(last, text=sets.sub("return ", last.text, count=1)))
    if any(_NEEDS_SYMBOLS.search(block.text) for block in body):
        return None
    lines, fixed = [f"def {spec.name}({', '.join(spec.params)}):"], {0}
    for block in body:  # each line keeps its number
        lines += [""] * (block.line - len(lines))
        start = len(lines)
        lines += [f"    {line}" for line in block.text.split("\n")]
        if block.text.partition("=")[0].strip() in steps:
            fixed.update(range(start, len(lines)))
    found = AnswerCode([SourceBlock("\n".join(lines), last.cell, 0)], code.run, fixed)
    return found if _editable(found) else None


@dataclass(frozen=True)
class Slip:
    kind: str  # a key of SLIP_HINTS
    pointer: str  # the sentence that names its line
    finding: Finding


class SearchStopped(Exception):
    """The clock ran out before the steps did."""


class _SlipSearch:
    def __init__(self, code: AnswerCode, spec: Spec, trials: list[Trial], steps: int) -> None:
        self._code, self._spec, self._trials = code, spec, trials
        self._calls = [
            tuple(v.function if isinstance(v, Formula) else v for v in trial.case.inputs.values())
            for trial in trials
        ]
        sizes = (sum(np.prod(f) for f in t.case.form if isinstance(f, list)) for t in trials)
        self._most_numbers, self._most_steps = int(max(sizes)) + 10, _MOST_STEPS
        self.steps_left, self._screening_steps = steps, _MOST_STEPS
        self.timed_out = False  # whether the clock stopped any job

    def _run(self, jobs: list[Job]) -> Iterator[tuple[Job, Any, int]]:
        """Yield each job with its outputs and its steps, for as long as there are steps left."""
        texts = [block.text for block in self._code.blocks]
        while jobs and self.steps_left > 0:
            used = sorted({call for _, _, call in jobs})
            sent = [(block, text, used.index(call)) for block, text, call in jobs]
            calls, limits = [self._calls[i] for i in used], (self._most_steps, self._most_numbers)
            done = self._code.run(
                self._spec.name, list(self._spec.returns), texts, sent, calls, limits
            )
            if not done:  # the first job alone ran out of time
                done, self.timed_out = [(None, _MOST_STEPS)], True
            for job, (outputs, steps) in zip(jobs, done, strict=False):
                self.steps_left -= steps
                yield job, outputs, steps
            jobs = jobs[len(done) :]

    def _passes(self, outputs: Any, call: int) -> bool:
        if not isinstance(outputs, list) or not outputs:
            return False
        value = outputs[0] if len(outputs) == 1 else outputs
        return assess(Attempt(value), self._spec, self._trials[call].case).passed

    def cheapest_failure(self) -> int | None:
        """Return the failing case that takes the fewest steps, if the answer can be searched."""
        failed = [i for i, trial in enumerate(self._trials) if not trial.passed]
        failed.sort(key=lambda i: sum(np.size(x) for x in self._trials[i].case.expected))
        tried = list(self._run([(-1, "", i) for i in failed[:3]]))
        if not tried or any(self._passes(outputs, job[2]) for job, outputs, _ in tried):
            return None
        job, outputs, steps = min(tried, key=lambda one: one[2])
        # An answer that draws random numbers could pass by luck, whatever the edit.
        if steps >= _MOST_STEPS or any(
            repr(again) != repr(outputs) for _, again, _ in self._run([job])
        ):
            return None
        self._screening_steps = 3 * steps + (1000 if outputs else 30_000)
        return job[2]

    def mends(self, edits: list[tuple[int, Edit, str]], call: int) -> Iterator[tuple[int, Edit]]:
        self.steps_left -= sum(len(text) for _, _, text in edits)  # for compiling them
        self._most_steps = self._screening_steps
        screened = list(self._run([(block, text, call) for block, _, text in edits]))
        self._most_steps = _MOST_STEPS
        for (block, edit, text), (_, outputs, _) in zip(edits, screened, strict=False):
            if self._passes(outputs, call) and self._passes_all(block, text):
                yield block, edit

    def _passes_all(self, block: int, text: str) -> bool:
        # A few cases from across the groups go first, since most edits fail one of those.
        calls = sorted(range(len(self._trials)), key=lambda i: i % 5)
        left, self.steps_left = self.steps_left, 10 * SEARCH_STEPS  # a likely mend is finished
        passed = 0
        for batch in (calls[:4], calls[4:]):
            results = self._run([(block, text, call) for call in batch])
            passed += sum(
                1 for _ in itertools.takewhile(lambda r: self._passes(r[1], r[0][2]), results)
            )
            if passed < min(4, len(calls)):
                break
        self.steps_left = left - (10 * SEARCH_STEPS - self.steps_left)
        return passed == len(calls)


def _editable(code: AnswerCode) -> list[tuple[int, EditableCode]]:
    found = []
    for index, block in reversed(list(enumerate(code.blocks))):
        try:
            found.append((index, EditableCode(block.text)))
        except (SyntaxError, ValueError, IndexError, RecursionError):
            return []
    return found


def _distinct_edits(
    blocks: list[tuple[int, EditableCode]], fixed_lines: Collection[int]
) -> Iterator[tuple[int, Edit, str]]:
    seen = {block.source for _, block in blocks}
    for rule, (index, block) in itertools.product(_RULES, blocks):
        for edit in with_repeats(rule(block)):
            if fixed_lines and block.source.count("\n", 0, edit.splices[0][0]) in fixed_lines:
                continue
            if (text := edit.applied_to(block.source)) not in seen:
                seen.add(text)
                yield index, edit, text


def find_slip(code: AnswerCode, spec: Spec, trials: list[Trial], steps: int) -> Slip | None:
    """Return the slip, if one edit makes the answer pass every one of `trials`."""
    stopped = any(trial.attempt.fault not in ("", "error") for trial in trials)
    if stopped or sum(len(block.text) for block in code.blocks) > _LONGEST_CODE:
        return None
    blocks = _editable(code)
    if not blocks:
        return None
    search = _SlipSearch(code, spec, trials, steps)
    call, edits, size = search.cheapest_failure(), _distinct_edits(blocks, code.fixed_lines), 16
    while call is not None and search.steps_left > 0:
        if not (batch := list(itertools.islice(edits, size))):
            break
        mends = itertools.islice(search.mends(batch, call), 3)
        if slips := [_slip_finding(code.blocks[i], dict(blocks)[i], edit) for i, edit in mends]:
            return _with_rival(slips)
        size = min(size + 16, 64)
    if search.timed_out:  # on a quicker machine, that job might have been the mend
        raise SearchStopped
    return None


def _with_rival(slips: list[Slip]) -> Slip:
    """Return the likeliest slip. If an edit of another line works as well, name that line too."""
    first = slips[0]
    rival = next((slip for slip in slips if slip.finding.where != first.finding.where), None)
    if rival is None or "If that line is right" in first.finding.text:
        return first
    text = f"{first.finding.text} If that line is right, l{rival.pointer[1:]}"
    return replace(first, finding=replace(first.finding, text=text))


def _is_whole(subject: str, expression: str) -> bool:
    return expression == subject or expression.startswith(subject + "(")


def _slip_finding(block: SourceBlock, code: EditableCode, edit: Edit) -> Slip:
    start = edit.splices[0][0]
    offset = block.text.count("\n", 0, start)
    quoted = block.text.split("\n")[offset].strip()
    label, hint = SLIP_HINTS[edit.kind]
    subject = code.subject_of(edit)
    is_rounded = edit.kind != "constant" or "." in subject
    optional = hint.partition("[")[2].partition("]")[0]
    hint = hint.replace(f"[{optional}]", optional if subject and is_rounded else "")
    hint = hint.format(f"`{subject}`" if 0 < len(subject) <= 80 else "the expression")
    target = re.match(r"(\w+)\s*=\s*-?(.*)", quoted.partition("#")[0].strip())
    if target and edit.kind in MOVABLE_SLIPS and _is_whole(subject, target[2]):
        hint += f" If that line is right, look at where `{target[1]}` is used."
    line = block.line + offset
    where = f"line {line}, `{quoted[:120]}`" if block.cell else f"the line `{quoted[:120]}`"
    pointer = f"Look at {where}."
    text = f"{pointer} {hint[0].upper()}{hint[1:]}"
    finding = Finding(f"slip:{edit.kind}", label, text, is_slip=True, where=(block.cell, line))
    return Slip(edit.kind, pointer, finding)


"""Says what a failing case gave and what was expected. Only a public case's values appear."""

import builtins
from typing import Any

import numpy as np



def _show(value: Any, digits: int = 6) -> str:
    if isinstance(value, np.ndarray | list):
        array = np.asarray(value)
        if not array.ndim:
            return _show(array.item(), digits)
        items = [_show(item, digits) for item in (array if len(array) <= 12 else array[:3])]
        tail = ["...", _show(array[-1], digits)] if len(array) > 12 else []
        return f"[{', '.join(items + tail)}]"
    return f"{value:.{digits}g}" if isinstance(value, float) else repr(value)


def _with_units(outputs: Outputs, spec: Spec, case: Case) -> str:
    digits = max(4, 1 + int(np.ceil(-np.log10(case.rtol or 1))))
    if case.observe or len(outputs) != len(spec.returns):
        return _show(outputs[0], digits)
    return ", ".join(
        f"{name + ' = ' if name else ''}{_show(output, digits)} {'' if output is None else unit}"
        .rstrip()
        for output, (name, unit) in zip(outputs, spec.returns.items(), strict=True)
    )  # fmt: skip


def as_percent(rtol: float) -> str:
    return np.format_float_positional(rtol * 100, precision=10, trim="-") + "%"


def why_stopped(tried: Attempt, spec: Spec, *, public: bool) -> str:
    """Say why a call gave no value. A hidden call's exception text could hold its inputs."""
    if tried.fault == "signature":
        return f"cannot be called as {spec.name}({', '.join(spec.params)}): keep those parameters."
    if tried.fault != "error":
        return f"did not return. {tried.message}"
    known = public or hasattr(builtins, tried.exception)
    text = f"raised {tried.exception if known else 'an exception'}"
    text += f": {tried.message[:300].rstrip('.')}" if public and tried.message else ""
    return text + (f", at the line `{tried.line.strip()}`." if tried.line else ".")


def describe(trials: list[Trial], spec: Spec) -> str:
    """Say what went wrong in one group. For a public one, show the call and both values."""
    failed = [t for t in trials if not t.passed]
    trial, case = failed[0], failed[0].case
    count = f"{len(failed)} of {len(trials)} cases"
    if not trial.public:
        if trial.attempt.fault:
            return f"{count} failed. It {why_stopped(trial.attempt, spec, public=False)}"
        return f"{count} failed. It returned {trial.problem or 'a different value'}."
    inputs = ", ".join(f"{name}={_show(value, 10)}" for name, value in case.inputs.items())
    if trial.attempt.fault:
        got = why_stopped(trial.attempt, spec, public=True)
    elif trial.got is not None:
        got = f"gave {case.observed} as" if case.observe else "returned"
        got += " " + _with_units(trial.got, spec, case)
    else:
        try:
            loose = measure(trial.attempt.value, spec, case, strict=False)
            got = f"returned {_with_units(loose, spec, case)}"
        except NotComparable:
            got = f"returned {trial.problem}"
    within = [as_percent(case.rtol)] * bool(case.rtol)
    within += [f"{max(case.atol):.2g}"] * bool(case.observe and max(case.atol))
    exact = all(not isinstance(e, np.ndarray) or e.dtype.kind == "b" for e in case.expected)
    margin = f" (within {' or '.join(within)})" if within and not exact else ""
    expected = _with_units(case.expected, spec, case)
    return f"{spec.name}({inputs})\n  {got}\n  expected {expected}{margin}\n{count} failed."


"""What an answer's text suggests, without running it."""

import re


# A loop from 0 that reads the item before, with no test for its first pass
_WRAPS_ROUND = re.compile(
    r"(?s)for (\w+)(?:, *\w+)? in (?:range|enumerate)\([^,\n]*\):"
    r"(?:(?!if \1\b).)*?(\w+\[\1 ?- ?1\])(?!.*if \1\b)"
)
_ARITHMETIC_IN_CODE = re.compile(r"[\w)\]] *[-+*/]+ *[A-Za-z(]")
_SOLVERS = re.compile(
    r"while |brent|bisect|fsolve|newton|root|quad|minimize|solve_ivp|space\(|arange"
)


def without_comments(source: str) -> str:
    return re.sub(r'(?s)""".*?"""|#[^\n]*', "", source)


def iterates(source: str) -> bool:
    """Return whether the code seems to use a solver or a grid."""
    return bool(_SOLVERS.search(source))


def calculates(source: str) -> bool:
    return iterates(source) or bool(_ARITHMETIC_IN_CODE.search(source))


def index_wraps_round(source: str) -> Finding | None:
    if not (found := _WRAPS_ROUND.search(source)):
        return None
    text = (
        f"Look at `{found[2]}`. When `{found[1]}` is 0, that index is -1, and Python gives the "
        "last item. Is that what you mean?"
    )
    return Finding("index-wraps", "index -1 on the first pass", text)


def outside_numbers(source: str) -> list[str]:
    """Return the names that a function does arithmetic on, and that are not its own."""
    code = EditableCode(source) if source else None
    operands = (
        [o[0] for c, _, o, _ in code.operands() if c.operators and len(o) == 1] if code else []
    )
    own = ("pi", *(code.variables if code else ()))
    return list(dict.fromkeys(t.text for t in operands if t.kind == "name" and t.text not in own))


"""Explains an answer that gives no usable value: it is missing, raises, or returns nothing."""

import builtins
import difflib
from collections.abc import Iterable
from typing import Any


# The errors that beginners meet, by words in the error: a key, a heading and some advice.
_ERRORS = {
    "for ^": ("caret", "^ used for a power", "In Python, `^` does not raise to a power."),
    "bitwise_xor": ("caret", "^ used for a power", "In Python, `^` does not raise to a power."),
    "must have different signs": (
        "bracket",
        "the root finder's bracket misses the root",
        "A root finder needs the function to have opposite signs at the two ends of its bracket. "
        "Either the bracket is too narrow for some inputs, or the function is not the right one.",
    ),
    "NameError": (
        "raises NameError",
        "a name is not defined",
        "Is that name misspelt, or is its import or definition missing?",
    ),
    "UnboundLocalError": (
        "unset",
        "a variable is not always set",
        "A variable is used before it has a value. Does every branch set it?",
    ),
    "ZeroDivisionError": (
        "zero",
        "division by zero",
        "Something there is zero for this input. Does that case need a formula of its own?",
    ),
    "math domain error": (
        "domain",
        "a function outside its domain",
        "A root or a logarithm was given a negative number, or an inverse sine or cosine was "
        "given a number beyond 1.",
    ),
    "truth value of an array": (
        "array-test",
        "an array used in a condition",
        "`if` needs one True or False, but it was given a whole array.",
    ),
    "converted to Python scalars": (
        "array-as-number",
        "an array where one number is needed",
        "The functions of `math` take one number at a time. Those of numpy take arrays.",
    ),
    "multiply sequence": (
        "list",
        "arithmetic on a list",
        "A list or a tuple cannot be multiplied like a vector. Make it a numpy array first.",
    ),
    "'list' and": (
        "list",
        "arithmetic on a list",
        "Lists do not work like vectors. Use numpy arrays.",
    ),
    "' object is not callable": (
        "not-callable",
        "a number used as a function",
        "A number stands right before a bracket. Is a `*` missing, or was a name reused?",
    ),
    "'NoneType'": (
        "none",
        "None used as a value",
        "Something there is None. Does a helper lack its `return`?",
    ),
    "broadcast": (
        "shapes",
        "arrays of different shapes",
        "Two arrays do not fit together. Print their shapes.",
    ),
    "IndexError": (
        "index",
        "an index out of range",
        "An index goes past the end. Counting starts from 0.",
    ),
    "interpreted as an integer": (
        "integer",
        "a count that is not whole",
        "A count must be a whole number, and `/` always gives a float.",
    ),
}


def why_uncallable(function: Any, name: str, defined: Iterable[str]) -> Finding | None:
    """Return a finding if the function is missing, is not a function or is still a stub."""
    if function is None:
        lower = {other.lower(): other for other in defined if other != name}
        near = difflib.get_close_matches(name.lower(), list(lower), 1, 0.8)
        if near:
            text = f"`{name}` is not defined, but `{lower[near[0]]}` is. Is that a misspelling?"
            return Finding("misspelt", "name misspelt", text)
        return Finding("missing", "not defined", f"`{name}` is not defined. Has its cell been run?")
    if not callable(function):
        text = f"`{name}` is not a function here. Was the name reused for something else?"
        return Finding("not-a-function", "not a function", text)
    if is_empty(function):
        text = f"`{name}` is still to do: replace the `...` in it with your code, and run its cell."
        return Finding("unanswered", "not attempted", text)
    return None


def why_unusable(trial: Trial, trials: list[Trial], spec: Spec) -> Finding | None:
    tried = trial.attempt
    if tried.fault:
        known = tried.exception if hasattr(builtins, tried.exception) else "an exception"
        label = f"raises {known}" if tried.fault == "error" else tried.fault.replace("_", " ")
        label = {"signature": "wrong parameters", "timeout": "never returns"}.get(label, label)
        text = f"Your function {why_stopped(tried, spec, public=trial.public)}"
        said = f"{tried.exception}: {tried.message}"
        for sign, (key, heading, advice) in _ERRORS.items():
            if sign in said:
                return Finding(f"fault:{key}", heading, f"{text} {advice}", where=tried.where)
        return Finding(f"fault:{label}", label, text, where=tried.where)
    if all(t.attempt.value is None for t in trials):
        if any(t.attempt.printed for t in trials):
            text = "Your function prints its answer and returns None. Use `return`, not `print`."
            return Finding("printed", "prints, and returns nothing", text)
        return Finding(
            "none", "returns nothing", "Your function returns None. Is `return` missing?"
        )
    if tried.value is None and trial.case.form != ["none"]:
        text = "Your function returns None for some inputs. Does every branch end in a `return`?"
        return Finding("none:sometimes", "sometimes returns nothing", text)
    if trial.problem and trial.problem.kind != "value":
        label = {"finite": "not a real number"}.get(
            trial.problem.kind, f"wrong {trial.problem.kind}"
        )
        return Finding(trial.problem.kind, label, f"Your function returned {trial.problem}.")
    return None


"""Says why a function fell short. Only a public case's values ever appear in the words."""

import contextlib
import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np


_NO_REAL_NUMBER = ("ValueError", "ZeroDivisionError", "OverflowError", "FloatingPointError")
_CLOSE = 0.03  # a result within this share of the right one is called close


def _makes(key: str, trials: list[Trial], spec: Spec) -> bool:
    """Return whether the answer gives a known mistake's result on every case."""
    evidence = False
    for trial in trials:
        theirs, tried = trial.case.mistaken[key], trial.attempt
        if tried.fault and tried.exception not in _NO_REAL_NUMBER:
            return False
        got = trial.got
        if got is None and not tried.fault:
            try:
                got = measure(tried.value, spec, trial.case, strict=False)
            except NotComparable as problem:
                if problem.kind != "finite":
                    return False
        if got is None or theirs is None:
            if got is not theirs:
                return False
        elif agrees(got, theirs, trial.case):
            evidence = evidence or any(output is not None for output in got)
        else:
            return False
    return evidence


def _regimes(trials: list[Trial]) -> str:
    results: dict[str, list[bool]] = {}
    for trial in trials:
        results.setdefault(trial.case.idea, []).append(trial.passed)
    right = [idea for idea, passed in results.items() if all(passed) and len(passed) > 1]
    wrong = [idea for idea, passed in results.items() if not all(passed)]
    never = "not always" if any(any(results[idea]) for idea in wrong) else "not"
    text = f"It is right for {'; '.join(right)}, but {never} for {'; '.join(wrong)}."
    return text if right else ""


def right_outputs(spec: Spec, trials: list[Trial]) -> list[str]:
    """Return those of several outputs that are right in every case, and took some working out."""
    plain = [t for t in trials if t.case.observe is None and t.case.form != ["none"]]
    names = list(spec.returns)
    if len(names) < 2 or not plain or not all(t.got and len(t.got) == len(names) for t in plain):
        return []

    def is_right(trial: Trial, i: int) -> bool:
        case = trial.case
        return close((trial.got or [])[i], case.expected[i], case.rtol, case.atol[i])

    return [
        name
        for i, name in enumerate(names)
        if all(is_right(t, i) for t in plain)
        and not _is_trivial(plain, [t.case.expected[i] for t in plain])
    ]


def _is_trivial(trials: list[Trial], values: list[Any]) -> bool:
    """Return whether these values, one for each case, are a constant or one of the arguments."""
    candidates = [[t.case.inputs[name] for t in trials] for name in trials[0].case.inputs]
    candidates.append([values[0]] * len(values))
    return any(all(map(np.array_equal, values, candidate)) for candidate in candidates)


def did_no_work(trials: list[Trial]) -> bool:
    """Return whether every output of the answer is a constant, or merely one of its arguments."""
    plain = [t for t in trials if t.case.observe is None and t.got]
    outputs = zip(*(t.got or [] for t in plain), strict=False)
    return len(plain) > 2 and all(_is_trivial(plain, list(values)) for values in outputs)


def _known_mistake(spec: Spec, trials: list[Trial], source: str) -> Finding | None:
    known = [key for key in spec.hints if _makes(key, trials, spec)]
    if len(known) != 1:
        return None
    (key,) = known
    # A mistake of leaving an argument out is not the mistake of code that uses that argument.
    if any(len(re.findall(rf"\b{name}\b", source)) > 1 for name in spec.ignores.get(key, [])):
        return None
    return Finding(f"mistake:{key}", spec.titles.get(key, key.replace("_", " ")), spec.hints[key])


def _nearly_right(failed: list[Trial]) -> Finding | None:
    gaps = []
    for trial in failed:
        if trial.case.observe or not trial.got:
            return None
        for got, wanted in zip(trial.got, trial.case.expected, strict=False):
            if not is_numeric(wanted):
                return None
            if not np.array_equal(got, wanted):
                with np.errstate(all="ignore"):
                    gaps.append(np.max(abs(got - wanted)) / np.max(abs(wanted)))
    if not gaps or not np.median(gaps) < _CLOSE or not max(gaps) < 5 * _CLOSE:
        return None
    text = (
        f"Your numbers are close, typically within {float(np.median(gaps)) * 100:.2g}%, but not "
        "close enough. Look for a rounded constant, too coarse a grid or step, a loose tolerance, "
        "or an approximation that leaves out a small term."
    )
    return Finding("close", "close, but not close enough", text)


def _prefixed(words: str, finding: Finding) -> Finding:
    return replace(finding, text=f"{words}: {finding.text[0].lower()}{finding.text[1:]}")


def _followed_by(finding: Finding, text: str) -> Finding:
    return replace(finding, text=f"{finding.text} {text}".strip())


def _wrong_units(
    function: Any, spec: Spec, failed: list[Trial], may_iterate: bool
) -> Finding | None:
    def call(case: Case, rows: list[dict[str, Any]]) -> list[Outputs | None]:
        return [t.got for t in probe(function, spec, [case] * len(rows), rows)]

    for case in [t.case for t in failed if t.case.input_units and t.got][:2]:
        with contextlib.suppress(TooSlow):
            if finding := wrong_dimensions(partial(call, case), spec, case, may_iterate):
                return finding
    return None


def _from_numbers(
    function: Any, spec: Spec, trials: list[Trial], may_iterate: bool
) -> Finding | None:
    """Return what the failing cases' numbers show, without a look at the code."""
    failed = [t for t in trials if not t.passed]
    if finding := why_unusable(failed[0], trials, spec):  # the case that the student is shown
        return finding
    plain = [t for t in trials if t.case.observe is None]
    first = plain[0].got if len(plain) > 2 else None
    if first and all(t.got and all(map(np.array_equal, t.got, first)) for t in plain):
        text = "Your function gave the same answer in every case tried."
        return Finding("constant", "same answer every time", text)
    if all(t.got for t in failed):
        if finding := find_pattern(function, spec, plain):
            if not finding.key.startswith("power:"):
                return finding
            units = _wrong_units(function, spec, failed, may_iterate)
            return _followed_by(finding, units.text if units else "Check the units.")
        # Within one regime, the right answer too may not depend on an argument.
        wrong = [t for t in plain if not t.passed]
        if finding := find_pattern(function, replace(spec, needs=[]), wrong):
            return _followed_by(_prefixed("Where it fails", finding), _regimes(trials))
    if finding := _nearly_right(failed):
        return finding
    if finding := _wrong_units(function, spec, failed, may_iterate):
        return finding
    finding = next(filter(None, (why_unusable(t, trials, spec) for t in failed)), None)
    return finding and _prefixed("On other inputs", finding)


def diagnose(
    function: Any, spec: Spec, trials: list[Trial], code: AnswerCode | None = None
) -> Finding:
    """Return the likeliest cause of the failures, or only their count if no cause fits."""
    failed = [t for t in trials if not t.passed]
    blocks = [block.text for block in code.blocks] if code else []
    own = "\n".join(text for text in blocks if f"def {spec.name}" in text)
    source = without_comments(own)
    known, idle = _known_mistake(spec, trials, source), did_no_work(trials)
    relation = None if idle else simple_relation(spec, trials)
    # A listed mistake has its cause already. If its size is known too, a search adds only the line.
    steps = SEARCH_STEPS // (1 if not known else 10 if relation else 4)
    is_worth_it = not idle or calculates(source)
    slip = find_slip(code, spec, trials, steps) if code and is_worth_it else None
    if known and not (slip and slip.kind in PYTHON_SLIPS):
        known = replace(known, is_slip=bool(slip or relation))
        if slip and slip.kind != "term":
            return _followed_by(replace(known, where=slip.finding.where), slip.pointer)
        return known
    if slip:
        # What the numbers or the error show may say more than the edit does.
        first = None
        if failed[0].attempt.fault and slip.kind not in PYTHON_SLIPS:
            first = why_unusable(failed[0], trials, spec)
        elif relation and len(failed) == len(trials) and relation.key != "factor:other":
            first = relation
        found = slip.finding
        return replace(found, text=f"{first.text} {found.text}") if first else found

    may_iterate = not blocks or any(map(iterates, blocks))
    if finding := _from_numbers(function, spec, trials, may_iterate):
        has_numbers = all(t.got and not t.case.observe for t in failed)
        is_slip = not idle and bool(relation or (finding.is_slip and has_numbers))
        finding = replace(finding, is_slip=is_slip)
        if finding.key.startswith(("fault", "none", "finite")):
            finding = _followed_by(finding, _regimes(trials))
    else:
        finding = _where_it_fails(spec, trials)
    if finding.key in ("regime", "unknown") and (wraps := index_wraps_round(own)):
        return wraps
    outside = " and ".join(f"`{name}`" for name in outside_numbers(own))
    if outside and finding.key.startswith(("ignored", "units", "output", "regime", "unknown")):
        text = f"Your function takes {outside} from the notebook, and not from its arguments."
        return _followed_by(finding, text)
    return finding


def _where_it_fails(spec: Spec, trials: list[Trial]) -> Finding:
    right, regimes = right_outputs(spec, trials), _regimes(trials)
    wrong = [f"`{name}`" for name in spec.returns if name not in right]
    if right and wrong:
        verb = "is" if len(right) == 1 else "are"
        named = " and ".join(f"`{name}`" for name in right)
        text = f"Your {named} {verb} right. The fault is in {' or '.join(wrong)}."
        return Finding("output", "one output is wrong", f"{text} {regimes}".strip())
    if regimes:
        return Finding("regime", "right in some cases only", regimes)
    count = f"{sum(not t.passed for t in trials)} of {len(trials)} cases"
    return Finding(
        "unknown", "no pattern found", f"Your result differs in {count}, in no simple pattern."
    )


def blame(finding: Finding, name: str, broken: list[str], calls: str = "calls") -> Finding:
    """Point first to the other answers that this one calls, and that fail their own checks."""
    if not broken or finding.key.startswith("mistake:"):
        return finding
    listed = " and ".join(f"`{other}`" for other in broken)
    verb = "is" if len(broken) == 1 else "are"
    text = f"`{name}` {calls} {listed}, which {verb} not right yet. Mend {listed} first."
    return Finding(f"upstream:{broken[0]}", f"{calls} `{broken[0]}`, which is not right yet", text)


"""Reads an answer that is not a function, in the process that holds it.

A *reader* is the source of a function `read(answer, *settings)`, which returns plain data. It
raises ValueError, with a sentence for the student that starts with "It", if the answer is not in
the form that was asked for.
"""

from functools import lru_cache
from typing import Any


@lru_cache(maxsize=64)
def _loaded_reader(reader: str) -> Any:
    scope: dict[str, Any] = {}
    exec(reader, scope)
    return scope["read"]


def run_reader(names: dict[str, Any], reader: str, name: str, *settings: Any) -> tuple[str, Any]:
    """Return "read" and the answer as plain data, or else a kind of problem and its words."""
    if name not in names:
        return "missing", f"`{name}` is not defined. Has its cell been run?"
    if names[name] is ... or names[name] is None:
        return "unanswered", f"`{name}` is still to do: give it your answer, and run its cell."
    try:
        return "read", _loaded_reader(reader)(names[name], *settings)
    except MemoryError:
        raise
    except Exception as error:
        if type(error) is ValueError and str(error).startswith("It "):
            return "form", f"`{name}` {str(error)[3:300]}"
        what = f"{type(error).__name__}: {str(error)[:200]}"
        return "form", f"`{name}` could not be read as an answer ({what})."


"""The functions that generated otter tests call."""

import random
from dataclasses import replace
from typing import Any


EXTRA_ROUNDS = 3  # for hidden cases whose answers are True or False, or a word


class CheckFailed(AssertionError):
    """A failed check, in words meant for the student."""


class CheckedNames(dict[str, Any]):
    """A notebook's names, with the trials of the checks that have run on them."""

    def __init__(self, names: dict[str, Any]) -> None:
        super().__init__(names)
        self.spec: Spec | None = None
        self.trials: list[Trial] = []
        self.code: AnswerCode | None = None  # with it, a diagnosis searches for a slip
        self.was_read = False  # whether a variable held an answer of the right form
        self.remark = ""  # what a check that passed has shown, if that is not the usual
        self.expressions: dict[str, CheckedNames] = {}  # each one's trials, by its variable
        self.finding: Finding | None = None  # if these are an expression's

    @property
    def answered(self) -> bool:
        return bool(self.trials) or self.was_read

    def defined(self) -> list[str]:
        return list(self)

    def read(self, reader: str, name: str, *settings: Any) -> tuple[str, Any]:
        """Return what `run_reader` does, in the process that holds the names."""
        return run_reader(self, reader, name, *settings)


def as_checked(env: dict[str, Any]) -> CheckedNames:
    return env if isinstance(env, CheckedNames) else CheckedNames(env)


def check_form(env: dict[str, Any], remark: str, reader: str, name: str, *settings: Any) -> None:
    """Check that a variable holds an answer in the form that was asked for."""
    names = as_checked(env)
    status, found = names.read(reader, name, *settings)
    if status != "read":
        raise CheckFailed(found)
    names.was_read, names.remark = True, remark
    if advice := found.get("advice"):
        raise CheckFailed(advice)


class ExpressionFunction(RemoteFunction):
    """An expression, as a function of its symbols. Its reader takes their names and values."""

    empty = False

    def __init__(self, names: CheckedNames, reader: str, spec: Spec) -> None:
        self._names, self._reader, self._spec = names, reader, spec

    def __call__(self, *values: float) -> Any:
        return self.attempts([values])[0].value

    def attempts(self, calls: list[tuple[Any, ...]]) -> list[Attempt]:
        rows = [[float(value) for value in call] for call in calls]
        status, found = self._names.read(self._reader, self._spec.name, [*self._spec.params], rows)
        values = found.get("value") if status == "read" else None
        if not isinstance(values, list) or len(values) != len(calls):
            return [Attempt(fault="no_value", message="It could not be evaluated.")] * len(calls)
        return [Attempt(value) for value in values]


def check_expression(
    env: dict[str, Any], reader: str, spec: Spec, cases: list[Case], *, public: bool
) -> None:
    """Compare an expression's values with the expected ones."""
    names = as_checked(env)
    check_form(names, "", reader, spec.name, [*spec.params], [])
    own = CheckedNames({spec.name: ExpressionFunction(names, reader, spec)})
    try:
        check_cases(names.expressions.setdefault(spec.name, own), spec, cases, public=public)
    except CheckFailed as failure:
        raise CheckFailed(_of_an_expression(str(failure))) from None


def check_public_expression(env: dict[str, Any], reader: str, text: str) -> None:
    check_expression(env, reader, *load_cases(text), public=True)


def _of_an_expression(text: str) -> str:
    return text.replace("Your function", "Your expression").replace(" returned ", " gave ")


def check_cases(env: dict[str, Any], spec: Spec, cases: list[Case], *, public: bool) -> None:
    names = as_checked(env)
    names.spec = spec
    function = names.get(spec.name)
    if finding := _uncallable(names, spec):
        raise CheckFailed(finding.text)
    if public:
        trials = run_trials(function, spec, cases, public=True, seconds=RULES.call_seconds)
    else:
        trials = _run_shuffled(function, spec, cases)
    names.trials += trials
    if not trials or not all(trial.passed for trial in trials):
        # Under stock otter nobody reads the trials later, so the diagnosis goes in the message.
        hint = "" if names is env else "\n" + diagnose(function, spec, trials).text
        raise CheckFailed(describe(trials, spec) + hint)


def _run_shuffled(function: Any, spec: Spec, cases: list[Case]) -> list[Trial]:
    """Run cases in an order that depends on their inputs, so that counting calls earns nothing.

    With few possible answers a guess at the order could be lucky, so those cases run again.
    """
    chance = random.Random(repr([case.inputs for case in cases]))
    guessable = all(form in ("truth", "text", "none") for case in cases for form in case.form)
    for _ in range(1 + EXTRA_ROUNDS * guessable):
        order = sorted(range(len(cases)), key=lambda _: chance.random())
        done = run_trials(function, spec, [cases[i] for i in order], seconds=RULES.call_seconds)
        if not all(trial.passed for trial in done):
            break
    return [done[order.index(i)] for i in range(len(cases))]


def check_public(env: dict[str, Any], text: str) -> None:
    check_cases(env, *load_cases(text), public=True)


def _uncallable(names: CheckedNames, spec: Spec) -> Finding | None:
    function = names.get(spec.name)
    others = [n for n in names.defined() if n not in spec.siblings] if function is None else []
    return why_uncallable(function, spec.name, others)


def conclude(names: CheckedNames) -> Finding | None:
    """Return one diagnosis for all the checks that have run, or None if they passed."""
    for name in names.expressions:
        if found := conclude_expression(names, name):
            step = f"In `{name}`: " if len(names.expressions) > 1 else ""
            return replace(found, text=step + found.text)
    if names.spec is None:
        return None
    finding = _uncallable(names, names.spec)
    if finding or all(trial.passed for trial in names.trials):
        return finding
    return diagnose(names.get(names.spec.name), names.spec, names.trials, names.code)


def conclude_expression(names: CheckedNames, name: str) -> Finding | None:
    """Return the diagnosis for one expression. It is worked out once."""
    own = names.expressions[name]
    if own.finding is None:
        own.code = (
            as_function(names.code, own.spec, names.expressions)
            if names.code and own.spec
            else None
        )
        if found := conclude(own):
            text = _of_an_expression(found.text).replace("`return ", f"`{name} = ")
            own.finding = replace(found, text=text)
    return own.finding


"""Finds the code that an answer depends on, among the cells that the student has run."""

import ast
from collections.abc import Container, Iterable


def _sets_and_reads(node: ast.stmt) -> tuple[set[str], set[str]]:
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
    reads = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}, reads - {name.id for name in names if isinstance(name.ctx, ast.Store)}
    aliases = [part for part in ast.walk(node) if isinstance(part, ast.alias)]
    sets = {alias.asname or alias.name.partition(".")[0] for alias in aliases}
    return sets | {name.id for name in names if isinstance(name.ctx, ast.Store)}, reads


def code_behind(
    answers: Iterable[str], cells: Iterable[str], stop_at: Container[str] = ()
) -> list[tuple[int, str]]:
    """Return the latest statements that set these names, and those that set what they read.

    Each comes with the index of its cell, in the order of running.
    """
    latest: dict[str, tuple[tuple[int, int, str], set[str]]] = {}
    for index, cell in enumerate(cells):
        try:
            statements = ast.parse(cell).body
        except (SyntaxError, ValueError):
            continue
        for node in statements:
            sets, reads = _sets_and_reads(node)
            decorators = getattr(node, "decorator_list", [])
            first = min(part.lineno for part in [node, *decorators])
            text = "\n".join(cell.split("\n")[first - 1 : node.end_lineno])
            for one in sets:
                # Of `import numpy, sympy`, an answer needs only what it uses.
                own = text
                if isinstance(node, ast.Import):
                    kept = [a for a in node.names if one in (a.asname, a.name.partition(".")[0])]
                    own = ast.unparse(ast.Import(kept))
                latest[text if one == "*" else one] = (index, first, own), reads
    stars = [key for key in latest if not key.isidentifier()]
    found: dict[str, tuple[int, int, str]] = {}
    pending = [*stars, *answers]
    while pending:
        if (one := pending.pop()) in latest and one not in found and one not in stop_at:
            found[one] = latest[one][0]
            pending += sorted(latest[one][1])
    return [(index, text) for index, _, text in sorted(set(found.values()))]


"""Loads an otter test file without otter."""

import builtins
import inspect
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

TEST_FILE = "<test>"


class OtterCase:
    """Stands in for otter's decorator `test_case`."""

    def __init__(
        self,
        name: str | None = None,
        points: float | None = None,
        hidden: bool = False,
        success_message: str | None = None,
        failure_message: str | None = None,
    ) -> None:
        self.settings = {"name": name, "points": points, "hidden": hidden}
        self.settings["failure_message"] = failure_message

    def __call__(self, function: Callable[..., object]) -> "OtterCase":
        self.function = function
        return self

    def run(self, names: dict[str, Any]) -> None:
        """Call the test. As in otter, it is given `env`, and each other name that it asks for."""
        parameters = inspect.signature(self.function).parameters
        self.function(**{p: names if p == "env" else names.get(p) for p in parameters})


def load_test_file(source: str) -> tuple[dict[str, Any], list[OtterCase]]:
    """Run a test file. Return its names, and its cases unless they are doctests."""

    def import_(name: str, *args: Any, **kwargs: Any) -> Any:
        if name == "otter.test_files":
            return SimpleNamespace(test_case=OtterCase)
        return __import__(name, *args, **kwargs)

    scope: dict[str, Any] = {"__builtins__": vars(builtins) | {"__import__": import_}}
    exec(compile(source, TEST_FILE, "exec", dont_inherit=True), scope)
    return scope, [value for value in scope.values() if isinstance(value, OtterCase)]


"""Runs a question's public tests in the student's own notebook."""

import doctest
import io
import traceback
from collections.abc import Iterator
from typing import Any



def run_public_tests(source: str, names: dict[str, Any]) -> tuple[list[str], CheckedNames]:
    """Return the words of each failure, and all that the tests found out."""
    record = CheckedNames(names)
    failures = (f"{said or ''}\n{found}".strip() for said, found in _failures(source, record))
    return list(failures), record


def _failures(source: str, record: CheckedNames) -> Iterator[tuple[object, str]]:
    """Yield the author's message, if there is one, and what went wrong."""
    scope, cases = load_test_file(source)
    for case in (case for case in cases if not case.settings["hidden"]):
        try:
            case.run(record)
        except CheckFailed as failure:
            yield None, str(failure)
        except Exception as error:
            frames = traceback.walk_tb(error.__traceback__)
            at = next((n for frame, n in frames if frame.f_code.co_filename == TEST_FILE), 1)
            line = source.split("\n")[at - 1].strip()
            raised = f"{type(error).__name__}: {error}".rstrip(": ")
            yield case.settings["failure_message"], f"{line}\n  raised {raised}"
    for listed in scope["test"]["suites"][0]["cases"] if "test" in scope and not cases else ():
        if not listed.get("hidden") and (report := _doctest_failure(listed["code"], record)):
            yield listed.get("failure_message"), report


def _doctest_failure(text: str, names: dict[str, Any]) -> str:
    test = doctest.DocTestParser().get_doctest(text, dict(names), "test", None, None)
    try:
        doctest.DebugRunner(verbose=False).run(test, out=io.StringIO().write)
    except doctest.DocTestFailure as failure:
        want, got = (part.strip() or "nothing" for part in (failure.example.want, failure.got))
        return f"{failure.example.source}  gave {got}\n  expected {want}"
    except doctest.UnexpectedException as failure:
        return f"{failure.example.source}  raised {failure.exc_info[1]!r}"
    return ""


"""What `grader` shows, as HTML and as plain text.

Each state has a sign and words as well as a colour. The text keeps the page's own colour, and the
backgrounds are nearly clear, so that all of it can be read in a light theme and in a dark one.
"""

import html
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

_SIGNS = {"good": "✓", "bad": "✗", "open": "○", "warning": "⚠"}
_COLOURS = {"good": "#1f9d55", "bad": "#e5533d", "open": "#8a8f98", "warning": "#d99000"}
_ROW = "display:flex;gap:.8em;max-width:46em;padding:.15em 0;border-top:1px solid #8a8f9840"
_CODE = "font-family:monospace;background:#8a8f9826;color:inherit;padding:0 .2em;border-radius:3px"


@dataclass(frozen=True)
class ProgressRow:
    state: str  # a key of _SIGNS
    name: str
    words: str
    points: float


def _marked_up(text: str) -> str:
    escaped = html.escape(text).replace("$", "<span>$</span>")  # or a pair would become a formula
    return re.sub(r"`([^`\n]+)`", rf'<span style="{_CODE}">\1</span>', escaped)


def _sign(state: str) -> str:
    return f'<b style="color:{_COLOURS[state]}">{_SIGNS[state]}</b>'


class Notice:
    """A heading, with cases in fixed-width type, a table of questions, and some paragraphs."""

    def __init__(
        self,
        state: str,
        heading: str,
        *paragraphs: str,
        cases: Sequence[str] = (),
        rows: Sequence[ProgressRow] = (),
    ) -> None:
        self.passed_all = state == "good"
        self._state, self._heading, self._cases, self._rows = state, heading, cases, rows
        self._paragraphs = [text for text in paragraphs if text]

    @property
    def text(self) -> str:
        width = max((len(row.name) for row in self._rows), default=0)
        lines = [
            f"{_SIGNS[row.state]} {row.name:{width}}  {row.points:>4g} points  {row.words}"
            for row in self._rows
        ]
        lines += [*self._cases, *(textwrap.fill(text, 96) for text in self._paragraphs)]
        body = textwrap.indent("\n".join(lines), "  ")
        return f"{_SIGNS[self._state]} {self._heading}\n{body}".rstrip()

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        colour = _COLOURS[self._state]
        heading = f"{_sign(self._state)} <b>{_marked_up(self._heading)}</b>"
        parts = [f'<div style="font-size:1.1em">{heading}</div>']
        parts += [
            f'<div style="{_ROW}"><span style="width:1em">{_sign(row.state)}</span>'
            f'<span style="width:15em;font-family:monospace">{html.escape(row.name)}</span>'
            f'<span style="flex:1">{_marked_up(row.words)}</span>'
            f"<span>{row.points:g} point{'s' * (row.points != 1)}</span></div>"
            for row in self._rows
        ]
        fixed = "font-family:monospace;white-space:pre-wrap;margin:.4em 0"
        parts += [f'<div style="{fixed}">{_marked_up(case)}</div>' for case in self._cases]
        for text in self._paragraphs:
            marked = re.sub(r"^(Hint|Warning):", r"<b>\1:</b>", _marked_up(text))
            parts.append(f'<div style="margin-top:.4em">{marked}</div>')
        box = f"border-left:5px solid {colour};background:{colour}1f;padding:.5em .9em"
        return f'<div style="{box};line-height:1.45">{"".join(parts)}</div>'


def show_now(thing: object) -> None:
    """Show something in the middle of a cell."""
    try:
        from IPython.display import display
    except ImportError:
        print(thing)
    else:
        display(thing)  # type: ignore[no-untyped-call,unused-ignore]


"""Draws the figures that come with an assignment. Their code is the author's `figures.py`."""

import ast
import contextlib
import inspect
import io
import traceback
import warnings
from functools import cached_property
from typing import Any


_FIGURES_FILE = "<figures>"


class GivenFigures:
    def __init__(self, source: str) -> None:
        self._source = source
        nodes = (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef))
        self._nodes = {node.name: node for node in nodes}
        self.names = [name for name in self._nodes if not name.startswith("_")]

    @cached_property
    def _functions(self) -> dict[str, Any]:
        scope: dict[str, Any] = {}
        exec(compile(self._source, _FIGURES_FILE, "exec"), scope)
        return scope

    def needs(self, name: str) -> list[str]:
        """Return the notebook's names that a figure takes."""
        return list(inspect.signature(self._functions[name]).parameters)

    def code_of(self, name: str) -> str:
        """Return a figure's function, after the helpers that it calls."""
        used = {node.id for node in ast.walk(self._nodes[name]) if isinstance(node, ast.Name)}
        nodes = [node for other, node in self._nodes.items() if other in used or other == name]
        return "\n\n\n".join(ast.get_source_segment(self._source, node) or "" for node in nodes)

    def draw(self, name: str, names: dict[str, Any], wrong: list[str]) -> None:
        """Draw a figure, and then show what it printed. `wrong` lists the answers that fail."""
        import matplotlib.pyplot as plt

        before, printed, problem, made = set(plt.get_fignums()), io.StringIO(), "", None
        show, plt.show = plt.show, lambda *_, **__: None  # it must be marked before it is shown
        try:
            with contextlib.redirect_stdout(printed), warnings.catch_warnings():
                warnings.simplefilter("ignore" if wrong else "default", RuntimeWarning)
                with time_limit(RULES.call_seconds):
                    made = self._functions[name](*(names[one] for one in self.needs(name)))
        except TimeLimitExceeded:
            problem = f"It was still running after {RULES.call_seconds:g} s. Does a loop never end?"
        except KeyboardInterrupt:
            problem = "You stopped it."
        except (Exception, SystemExit) as error:
            problem = _why_not_drawn(error)
        finally:
            plt.show = show
        figures = [plt.figure(number) for number in plt.get_fignums() if number not in before]
        failing = " and ".join(f"`{one}`" for one in wrong)
        advice = f"{failing} {'does' if len(wrong) == 1 else 'do'} not pass the check yet." * bool(
            wrong
        )
        if problem:
            for figure in figures:
                plt.close(figure)
            show_now(Notice("bad", "This figure could not be drawn", problem, advice))
            return
        if wrong:
            show_now(Notice("warning", "Do not trust this figure yet", advice))
        for figure in figures if wrong else ():
            box = {"facecolor": "white", "edgecolor": "firebrick", "alpha": 0.85, "pad": 8}
            words = f"NOT RIGHT YET\n{', '.join(wrong)}"
            figure.text(
                0.5, 0.5, words, ha="center", va="center", size=15, color="firebrick", bbox=box
            )
        plt.show()
        if made is not None and not wrong:  # such as a moving figure, which cannot be marked
            show_now(made)
        print(printed.getvalue(), end="")


def _why_not_drawn(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [f.line for f in frames if f.line and "site-packages" not in f.filename]
    where = f", at the line `{own[-1]}`" if own else ""
    return f"It raised {type(error).__name__}: {str(error)[:300].rstrip('.')}{where}."


"""The notebook as it was last saved, and the files that go with it. A kernel sees only those."""

import json
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

LARGEST_FILE = 50_000_000  # bytes, of a file that is packed


def _squeezed(text: str) -> str:
    return "".join(text.split())


@dataclass
class SavedNotebook:
    path: Path
    cells: list[tuple[str, str]]  # the type and the source of each

    def lacks(self, code: Sequence[str]) -> list[str]:
        """Return those pieces of code that are in none of its cells."""
        saved = _squeezed("".join(source for kind, source in self.cells if kind == "code"))
        return [piece for piece in code if _squeezed(piece) not in saved]

    def has_answer(self, question: dict[str, Any]) -> bool:
        """Return whether anything was added between a question's prompt and the next given cell."""
        given, is_inside = [_squeezed(source) for source in question["cells"]], False
        for _, source in self.cells:
            text = _squeezed(source)
            is_inside = is_inside or given[0][:60] in text
            if is_inside and text.startswith(_squeezed(question["next"])[:60]):
                break
            if is_inside and text and text not in given:
                return True
        return False


def find_notebook(folder: Path, assignment: str, names: dict[str, Any]) -> SavedNotebook | None:
    """Return this notebook's file, among those of the assignment.

    That is the one which the editor names, or else the one with most of what has been run.
    """
    hints = (names.get("__vsc_ipynb_file__"), os.environ.get("JPY_SESSION_NAME"))
    named = [Path(hint).name for hint in hints if isinstance(hint, str)][:1]
    found = []
    for path in folder.glob("*.ipynb"):
        try:
            cells = [
                (c["cell_type"], "".join(c["source"]))
                for c in json.loads(path.read_bytes())["cells"]
            ]
        except (OSError, ValueError, KeyError, TypeError):
            continue
        if any(re.search(rf"Grader\(\s*.{assignment}\b", source) for _, source in cells):
            found.append(SavedNotebook(path, cells))

    def likelihood(saved: SavedNotebook) -> tuple[bool, int, float]:
        missing = len(saved.lacks(names.get("In", ())))
        return saved.path.name in named, -missing, saved.path.stat().st_mtime

    return max(found, key=likelihood, default=None)


def own_files(notebook: Path, left_out: Collection[str]) -> tuple[list[str], list[str]]:
    """Return the student's modules, and each file that the notebook or those refer to.

    With them come remarks on files that are not packed.
    """
    files: dict[str, Path] = {}
    for parent, folders, names in os.walk(notebook.parent):
        folders[:] = [n for n in folders if not n.startswith((".", "__")) and n != "tests"]
        if "pyvenv.cfg" in names or len(files) > 5000:
            folders[:] = names[:] = []
        paths = (Path(parent, n) for n in names if not n.startswith("."))
        files |= {p.relative_to(notebook.parent).as_posix(): p for p in paths if p.is_file()}
    for name in (notebook.name, "selfcheck.py", "requirements.txt", *left_out):
        files.pop(name, None)
    text = unquote(_text_of(notebook)).replace("\\", "/")
    chosen: list[str] = []
    while new := [n for n in files if n not in chosen and _is_referred_to(n, text)]:
        chosen += new
        text += "".join(_text_of(files[n]) for n in new if n.endswith((".py", ".ipynb")))
    remarks = []
    for name in [n for n in chosen if files[n].stat().st_size > LARGEST_FILE]:
        remarks.append(f"{name} is too large to hand in, and was left out.")
        chosen.remove(name)
    documents = (".pdf", ".docx", ".jpg", ".jpeg", ".heic")
    if left := [n for n in files if n not in chosen and n.lower().endswith(documents)]:
        remarks.append(
            f"Not packed: {', '.join(left[:5])}. To hand one in, name it in your answer."
        )
    return sorted(chosen), remarks


def _text_of(path: Path) -> str:
    text = path.read_text(encoding="utf-8", errors="replace")
    try:
        return "\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
    except (ValueError, KeyError, TypeError):
        return text


def _is_referred_to(path: str, text: str) -> bool:
    folder, _, name = path.rpartition("/")
    if name.endswith(".py"):
        package = re.escape(folder.partition("/")[0])
        if not folder or re.search(rf"\b(import|from) +{package}\b", text):
            return True
    if "." not in name:  # it could be any word
        return f'"{path}"' in text or f"'{path}'" in text
    return (
        bool(re.search(rf"(?<![\w.-]){re.escape(name)}(?!\w)", text))
        and folder.rpartition("/")[2] in text
    )


"""Works out the hint and the warnings for a check in the student's own notebook."""

import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any


SEARCH_SECONDS = 1.5  # no mark rests on a student's own search, so the clock may bound it


def hint_for(
    name: str, record: CheckedNames, names: dict[str, Any], fails: Callable[[str], bool]
) -> str:
    """Return the hint for a failed check, if there is one. `fails` checks another question."""
    broken, cells = [], names.get("In", ())
    if record.spec and record.trials:
        found = code_behind([name], cells, record.spec.siblings)
        used = [
            *getattr(getattr(names[name], "__code__", None), "co_names", ()),
            *re.findall(r"(\w+)\(", "\n".join(text for _, text in found)),
        ]
        broken = [other for other in record.spec.siblings if other in used and fails(other)]
        record.code = None if broken else _answer_code(name, found, names)
    elif record.expressions:
        found = code_behind(record.expressions, cells)
        record.code = _answer_code("|".join(record.expressions), found, names)
    else:
        return ""
    try:
        finding = conclude(record)
    except SearchStopped:
        record.code = None
        finding = conclude(record)
    return blame(finding, name, broken).text if finding else ""


def warnings_for(name: str, record: CheckedNames, folder: Path) -> list[str]:
    """Return what grading would not accept in an answer, even if it works here."""
    sources = code_behind([name], record.get("In", ()))
    found = [text for _, source in sources for text in warnings_about(source, folder)]
    for tried in (trial.attempt for trial in record.trials):
        if problem := version_problem(tried.exception, tried.message):
            found.append(problem[1])
        if tried.deprecated:
            found.append(f"This may fail at grading, on a newer library: {tried.deprecated}")
    slowest = max((trial.attempt.seconds for trial in record.trials), default=0)
    if slowest > RULES.call_seconds / 2:
        found.append(
            f"One call took {slowest:.1f} s. Grading stops a call after "
            f"{RULES.call_seconds:g} s, and its machine may be slower than yours."
        )
    return list(dict.fromkeys(found))


def _answer_code(
    name: str, found: list[tuple[int, str]], names: dict[str, Any]
) -> AnswerCode | None:
    """Return an answer's own cell and the functions that it calls, to search for a slip."""
    homes = [index for index, text in found if re.search(rf"^(def )?({name})\b", text, re.M)]
    own = [text for index, text in found if index in homes or text.startswith("def ")]
    end = time.monotonic() + SEARCH_SECONDS

    def run(*request: Any) -> list[tuple[Any, int]]:
        try:
            with time_limit(max(end - time.monotonic(), 0)):
                return run_variants(names, *request)
        except TimeLimitExceeded:
            raise SearchStopped from None

    return AnswerCode([SourceBlock(text, 0, 1) for text in own], run) if homes else None


"""Notes when each cell was run, and warns of one that takes longer than grading allows."""

import contextlib
import sys
import time
from typing import Any



def watch_cells() -> list[tuple[float, str]]:
    """Start to watch, in IPython. Return a list that grows by each cell's time and source."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        return []
    runs: list[tuple[float, str]] = []
    hooks = getattr(shell, "hooks_of_grader", {})
    for event, hook in hooks.items():  # the set-up cell has been run before
        shell.events.unregister(event, hook)
    limit = contextlib.ExitStack()

    def before(info: Any) -> None:
        runs.append((time.time(), info.raw_cell if info.store_history else ""))
        # In a browser, the stop button cannot end a loop. The grader's calls have their own limits.
        if IN_BROWSER and "grader." not in info.raw_cell:
            limit.enter_context(time_limit(RULES.cell_seconds))

    def after(_: Any) -> None:
        with contextlib.suppress(TimeLimitExceeded):
            limit.close()
        began, source = runs[-1] if runs else (0, "grader.")
        if (seconds := time.time() - began) > RULES.cell_seconds and "grader." not in source:
            print(
                f"Warning: this cell took {seconds:.0f} s. Grading skips the rest of a statement "
                f"after {RULES.cell_seconds:g} s, so no answer should depend on it."
            )

    hooks = shell.hooks_of_grader = {"pre_run_cell": before, "post_run_cell": after}
    for event, hook in hooks.items():
        shell.events.register(event, hook)
    return runs


"""The `grader` object in a student's notebook: it checks, draws, keeps count and packs."""

import functools
import json
import os
import sys
import time
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any


PACKED: dict[str, bytes] = {}  # the files that the set-up cell carries
_PUBLIC_ONLY = "These are the public checks; hidden checks on other inputs follow at grading."
_IN_BROWSER_STORAGE = (
    "Your work is kept only in this browser, and clearing its data erases it. After each "
    "sitting, save the notebook, and keep a copy with File > Download."
)


def _can_be_stopped(method: Callable[..., Any]) -> Callable[..., Any]:
    """Give a method the notebook's names, and let an interrupt end it with no traceback."""

    @functools.wraps(method)
    def call(self: "Grader", *args: Any, **kwargs: Any) -> Any:
        self._names = sys._getframe(1).f_globals
        try:
            return method(self, *args, **kwargs)
        except KeyboardInterrupt:
            text = "If it would not end by itself, look for a loop in your code that never ends."
            show_now(Notice("warning", "You stopped it", text))
            return None

    return call


class Grader:
    """Checks answers against the public cases, and exports the notebook."""

    def __init__(self, assignment: str, term: str, files: Sequence[str] = ()) -> None:
        """`files` lists what must lie beside the notebook, because it is too large to carry."""
        self.assignment, self.term = assignment, term
        self._folder = Path.cwd() if PACKED else Path(__file__).resolve().parent
        self._names: dict[str, Any] = {}
        self._runs = watch_cells()
        self._is_being_graded = False
        # An older handout carries nothing, and has its tests beside it.
        beside = {f"tests/{p.name}": p for p in sorted(self._folder.glob("tests/*.py"))}
        self._files = PACKED or {name: path.read_bytes() for name, path in beside.items()}
        listed: Any = [
            {"name": p.stem, "points": 0, "sets": [p.stem], "cells": []} for p in beside.values()
        ]
        outline = json.loads(PACKED["questions.json"]) if PACKED else listed
        self._questions: dict[str, dict[str, Any]] = {q["name"]: q for q in outline}
        self._figures = GivenFigures(self._files.get("figures.py", b"").decode())
        self._data = [name.removeprefix("data/") for name in PACKED if name.startswith("data/")]
        self._set_up([*self._data, *files])

    def _set_up(self, needed: list[str]) -> None:
        for name in (name for name in self._data if not (self._folder / name).exists()):
            try:
                (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
                (self._folder / name).write_bytes(PACKED[f"data/{name}"])
            except OSError:
                break
        if missing := [name for name in needed if not (self._folder / name).exists()]:
            advice = f"Put them in {self._folder}, and run this cell again."
            show_now(Notice("warning", f"Some files are missing: {', '.join(missing)}", advice))
        elif PACKED:
            tips = "`grader.progress()` shows where you stand."
            if self._figures.names:
                tips += f' `grader.source("{self._figures.names[0]}")` shows the code of a figure.'
            show_now(Notice("good", "Ready", tips, _IN_BROWSER_STORAGE * IN_BROWSER))

    # Checking

    def _tests(self, name: str) -> str:
        return self._files.get(f"tests/{name}.py", b"").decode()

    def _fails(self, name: str) -> bool:
        return bool(run_public_tests(self._tests(name), self._names)[0])

    def _is_begun(self, name: str) -> bool:
        question, cells = self._questions[name], self._names.get("In", ())
        given = [source.strip() for source in question["cells"]]
        for variable in question["sets"]:
            value = self._names.get(variable)
            if value is not None and value is not ... and not is_empty(value):
                others = {name for name in self._names if name != variable}
                last = code_behind([variable], cells, others)[-1:]
                if not any(cells[index].strip() in given for index, _ in last):
                    return True
        return False

    def _checked_by_otter(self, name: str) -> object:
        """While stock otter grades, have it run the question's tests at this point."""
        if not sys.modules.get("otter") or not (self._folder / f"tests/{name}.py").is_file():
            return None
        notebook = sys.modules["otter"].Notebook(nb_path="", tests_dir=str(self._folder / "tests"))
        result = notebook.check(name, self._names)
        self._is_being_graded = self._is_being_graded or not result.all_public
        return result if self._is_being_graded else None

    @_can_be_stopped
    def check(self, name: str) -> object:
        """Run a question's public checks."""
        if result := self._checked_by_otter(name):
            return result
        if not self._tests(name):
            known = ", ".join(other for other in self._questions if self._tests(other))
            return Notice("warning", f"There is no check called {name!r}", f"There are: {known}.")
        failures, record = run_public_tests(self._tests(name), self._names)
        warned = [f"Warning: {text}" for text in warnings_for(name, record, self._folder)]
        if not failures:
            heading = f"{name}: All test cases passed!"
            return Notice("good", heading, record.remark or _PUBLIC_ONLY, *warned)
        if not record.answered and not self._is_begun(name):
            return Notice("open", f"{name}: not yet", *dict.fromkeys(failures))
        hint = hint_for(name, record, self._names, self._fails)
        return Notice("bad", f"{name}: not yet", hint and f"Hint: {hint}", *warned, cases=failures)

    def _waits_for(self, wanted: Sequence[str]) -> bool:
        """Return whether any of these answers is not begun, and say so."""
        to_do = [
            name
            for name in wanted
            if not (self._is_begun(name) if name in self._questions else name in self._names)
        ]
        if to_do:
            show_now(Notice("open", f"Still to do before this cell can run: {', '.join(to_do)}."))
        return bool(to_do)

    @_can_be_stopped
    def ready(self, *functions: str) -> bool:
        """Return whether these functions have been written. Say which are missing or fail."""
        if self._waits_for(functions):
            return False
        if wrong := [f"`{name}`" for name in functions if self._fails(name)]:
            heading = f"Do not trust what follows: the check of {' and '.join(wrong)} fails."
            show_now(Notice("warning", heading))
        return True

    # Figures

    def _is_figure(self, name: str) -> bool:
        if name not in self._figures.names:
            known = f"There are: {', '.join(self._figures.names) or 'none'}."
            show_now(Notice("warning", f"There is no figure called {name!r}", known))
        return name in self._figures.names

    @_can_be_stopped
    def show(self, name: str) -> None:
        """Draw one of the assignment's figures from your answers."""
        needs = self._figures.needs(name) if self._is_figure(name) else None
        asked = [one for one in needs or () if one in self._questions]
        if needs is None or self._waits_for(asked):
            return
        if unset := [f"`{one}`" for one in needs if one not in self._names]:
            heading = f"This figure needs {', '.join(unset)}. Run the cells above it first."
            show_now(Notice("open", heading))
            return
        self._figures.draw(name, self._names, [one for one in asked if self._fails(one)])

    def source(self, name: str) -> None:
        """Print the code of one of the assignment's figures."""
        if self._is_figure(name):
            print(self._figures.code_of(name))

    # Handing in

    def _row(self, name: str, saved: SavedNotebook | None) -> ProgressRow:
        question = self._questions[name]
        if "next" in question and saved is None:
            state, words = "warning", "written: it cannot be seen from here, so look at it yourself"
        elif "next" in question and saved:
            is_done = saved.has_answer(question)
            state = "good" if is_done else "open"
            words = "done: a person will mark it" if is_done else "not begun, or not saved"
        elif not self._is_begun(name):
            state, words = "open", "not begun, or not run"
        else:
            failures, record = run_public_tests(self._tests(name), self._names)
            state = "bad" if failures else "good"
            words = (
                "failing" if failures else "done: judged at grading" if record.remark else "done"
            )
        return ProgressRow(state, name, words, question["points"])

    def _rows(self) -> tuple[list[ProgressRow], SavedNotebook | None]:
        saved = find_notebook(self._folder, self.assignment, self._names)
        return [self._row(name, saved) for name in self._questions], saved

    @_can_be_stopped
    def progress(self) -> Notice | None:
        """List each question as done, failing or not begun."""
        if self._is_being_graded:
            return None
        rows, _ = self._rows()
        done = [row for row in rows if row.state == "good"]
        worth, most = (sum(row.points for row in some) for some in (done, rows))
        heading = f"{len(done)} of {len(rows)} questions done, worth {worth:g} of {most:g} points"
        note = "This is not your mark: that also rests on hidden checks, and on your marker."
        return Notice("good" if len(done) == len(rows) else "open", heading, note, rows=rows)

    def _has_unsaved_answers(self, saved: SavedNotebook) -> bool:
        answers = [name for question in self._questions.values() for name in question["sets"]]
        others = self._names.keys() - set(answers)
        ran = [text for _, text in code_behind(answers, self._names.get("In", ()), others)]
        own = [text for text in ran if "get_ipython()" not in text and "import *" not in text]
        return bool(saved.lacks(own))

    def _has_unsaved_cells(self, saved: SavedNotebook) -> bool:
        when = saved.path.stat().st_mtime
        ran = [source for at, source in self._runs if at > when and "grader." not in source]
        return bool(saved.lacks(ran))

    @_can_be_stopped
    def export(self) -> None:
        """Pack the notebook, your .py files and the files it refers to, as a zip to hand in."""
        if not self._is_being_graded:
            show_now(self._export())

    def _export(self) -> Notice:
        rows, saved = self._rows()
        unfinished = [row for row in rows if row.state != "good"]
        archive = self._folder / f"{self.assignment}-submission.zip"
        if saved is None:
            how = "Save the notebook, and hand in the .ipynb file itself."
            if "google.colab" in sys.modules:
                how = "Choose File > Download > Download .ipynb, and hand in that file."
            heading = "Nothing was packed: the notebook's file cannot be seen from here"
            return Notice("warning", heading, how, rows=unfinished)
        if self._has_unsaved_answers(saved):
            heading = f"Nothing was packed: {saved.path.name} is older than what you have run"
            how = (
                "Save the notebook (Ctrl+S, or Cmd+S), and run this cell again. If you have "
                "deleted a cell that you ran, restart the kernel and run all cells first."
            )
            old = f"{archive.name} is from before, so do not hand it in." * archive.exists()
            return Notice("bad", heading, how, old, rows=unfinished)
        # The kernel may be new, while the saved file has answers.
        stubs = [s for q in self._questions.values() if "next" not in q for s in q["cells"]]
        if PACKED and all(row.state == "open" for row in rows) and not saved.lacks(stubs):
            return Notice("open", "Nothing was packed: no question is begun yet", rows=rows)
        files, remarks = own_files(saved.path, [archive.name])
        with zipfile.ZipFile(
            partial := archive.with_suffix(".part"), "w", zipfile.ZIP_DEFLATED
        ) as out:
            for name in [saved.path.name, *files]:
                out.writestr(name, (self._folder / name).read_bytes())
        os.replace(partial, archive)
        minutes = max(time.time() - saved.path.stat().st_mtime, 0) // 60
        age = f"{minutes:.0f} min ago" if minutes else "just now"
        extra = ", ".join(name for name in files if name not in self._data)
        packed = f"Packed {saved.path.name}, as saved {age}{f', with {extra}' * bool(extra)}."
        how = f"Hand in {archive.name}."
        how += " To get it, right-click it in the list of files, and choose Download." * IN_BROWSER
        count = len(unfinished)
        heading = f"Packed, but {count} question{' is' if count == 1 else 's are'} unfinished"
        state, heading = ("warning", heading) if count else ("good", "Ready to hand in")
        if self._has_unsaved_cells(saved):
            state, heading = "warning", f"Packed, but {saved.path.name} is older than what you ran"
            how = "If your last changes matter, save the notebook and run this cell again."
        return Notice(state, heading, f"{packed} {how}", *remarks, rows=unfinished)


RULES = Rules(python=(3, 10), packages=(), call_seconds=10, cell_seconds=30)
