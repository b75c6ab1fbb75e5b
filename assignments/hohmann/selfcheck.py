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


@dataclass
class Spec:
    """A function's name, parameters, outputs and hints."""

    name: str
    params: dict[str, str]  # name: unit
    returns: dict[str, str]  # name: unit; a lone output has the name ""
    hints: dict[str, str]  # by the key of a known mistake
    needs: list[str]  # the arguments that are seen to change the right answer
    siblings: list[str]  # the assignment's other functions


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
import ctypes
import threading
import time
from collections.abc import Callable, Iterator

_RETRY_SECONDS = 1  # before interrupting again, if the code caught the first interrupt


class TimeLimitExceeded(BaseException):
    """Not an Exception, so that `except Exception` in the limited code does not catch it."""


@contextlib.contextmanager
def time_limit(seconds: float, clock: Callable[[], float] = time.monotonic) -> Iterator[None]:
    """Raise TimeLimitExceeded if the block takes longer than `seconds` by `clock`.

    This works on any system and in any thread, but only between Python statements: it does not
    break into a long call of C code, such as `time.sleep`.
    """
    end, thread = clock() + seconds, ctypes.c_ulong(threading.get_ident())
    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
    running, expired = threading.Lock(), threading.Event()
    running.acquire()

    def watch() -> None:
        wait = seconds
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
    if expired.is_set():
        raise TimeLimitExceeded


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


def _is_numeric(output: Any) -> bool:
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
        return Finding("sign", "wrong sign", f"{subject} has the right size and the wrong sign.")
    for other, factor in OTHER_UNITS.get(unit, {}).items():
        if _scaled_by(trials, index, factor):
            text = f"{subject} is right in {other}, but the question asks for {unit}."
            return Finding(f"unit:{other}", f"{other} for {unit}", text)
    ratio = float(np.median(ratios))
    if abs(ratio - 1) < COARSEST:
        text = f"{subject} is always off by the same {abs(ratio - 1):.2%}. Is a constant rounded?"
        return Finding("factor:near", "a constant slightly off", text)
    sign, size = math.copysign(1, ratio), "large" if abs(ratio) > 1 else "small"
    also = ", and has the wrong sign" if ratio < 0 else ""
    for name, factor in FACTORS.items():
        if _scaled_by(trials, index, sign * (factor if size == "large" else 1 / factor)):
            text = f"{subject} is too {size} by a factor of {name} every time{also}."
            return Finding(f"factor:{name}:{size}", f"too {size} by a factor of {name}", text)
    text = f"{subject} varies in the right way, but is too {size} by a constant factor{also}."
    return Finding("factor:other", "a constant factor", text)


class _TooSlow(Exception):
    """Inputs that the prompt never promised may make a function run for ever."""


def _probe(
    function: Any, spec: Spec, cases: list[Case], inputs: list[dict[str, Any]]
) -> list[Trial]:
    """Call the function on other inputs, and compare the results with those of `cases`."""
    attempts = attempt(function, inputs, PROBE_SECONDS)
    if any(tried.fault not in ("", "error") for tried in attempts):
        raise _TooSlow
    return [assess(tried, spec, case) for tried, case in zip(attempts, cases, strict=True)]


def _nudged(function: Any, spec: Spec, trials: list[Trial], name: str, by: float) -> list[Any]:
    """Return the student's outputs with one argument scaled, or None where a call fails."""
    inputs = [{**t.case.inputs, name: t.case.inputs[name] * by} for t in trials]
    return [t.got for t in _probe(function, spec, [t.case for t in trials], inputs)]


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
            return Finding(f"offset:{words}", f"off by {words}", text)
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
        yield Finding(f"power:{name}", f"wrong power of {name}", text + ". Check the units.")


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
        if not _probe(function, spec, cases[:1], inputs[:1])[0].passed:
            return False
        return all(t.passed for t in _probe(function, spec, cases, inputs))

    names = _scalar_arguments(trials)
    for unit, other in (("rad", "degrees"), ("m", "km")):
        factor, these = OTHER_UNITS[unit][other], [n for n in names if spec.params[n] == unit]
        inputs = [{**c.inputs, **{n: c.inputs[n] * factor for n in these}} for c in cases]
        if these and right_with(inputs):
            listed = " and ".join(f"`{name}`" for name in these)
            text = f"Your function reads {listed} in {other}, but is given {unit}."
            yield Finding(f"argument-unit:{other}", f"reads {unit} as {other}", text)
    reals = [n for n in names if all(isinstance(c.inputs[n], float) for c in cases)]
    for a, b in itertools.combinations(reals, 2):
        if right_with([{**c.inputs, a: c.inputs[b], b: c.inputs[a]} for c in cases]):
            text = f"Your function would be right with `{a}` and `{b}` the other way round."
            yield Finding(f"exchanged:{a},{b}", f"{a} and {b} exchanged", text)


def find_pattern(function: Any, spec: Spec, trials: list[Trial]) -> Finding | None:
    """Return one relation to the right answer that holds for all of `trials`."""
    trials = [t for t in trials if t.got and all(map(_is_numeric, t.got + t.case.expected))]
    if sum(not t.passed for t in trials) < FEWEST or any(t.case.rtol > COARSEST for t in trials):
        return None
    names = list(spec.returns)
    for i, j in itertools.combinations(range(len(names)), 2):
        order = [{i: j, j: i}.get(k, k) for k in range(len(names))]
        if all(
            t.got and agrees([t.got[k] for k in order], t.case.expected, t.case) for t in trials
        ):
            text = f"Your values are right, but `{names[i]}` and `{names[j]}` have changed places."
            return Finding("swapped", "outputs swapped", text)
    wrong = [i for i in range(len(names)) if not _scaled_by(trials, i, 1)]
    subjects = {i: f"Your `{names[i]}`" if names[i] else "Your result" for i in wrong}
    with np.errstate(all="ignore"), contextlib.suppress(_TooSlow):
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


def _joined(findings: list[Finding | None]) -> Finding:
    found = [f for f in findings if f]
    return Finding(found[0].key, found[0].label, " ".join(f.text for f in found))


"""Says why a function fell short. Only a public case's values ever appear in the words."""

import builtins
import difflib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np


_NO_REAL_NUMBER = ("ValueError", "ZeroDivisionError", "OverflowError", "FloatingPointError")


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


def _stopped(tried: Attempt, spec: Spec, *, public: bool) -> str:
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
            return f"{count} failed. It {_stopped(trial.attempt, spec, public=False)}"
        return f"{count} failed. It returned {trial.problem or 'a different value'}."
    inputs = ", ".join(f"{name}={_show(value, 10)}" for name, value in case.inputs.items())
    if trial.attempt.fault:
        got = _stopped(trial.attempt, spec, public=True)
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


def _unusable(trial: Trial, trials: list[Trial], spec: Spec) -> Finding | None:
    tried = trial.attempt
    if tried.fault:
        known = tried.exception if hasattr(builtins, tried.exception) else "an exception"
        label = f"raises {known}" if tried.fault == "error" else tried.fault.replace("_", " ")
        label = {"signature": "wrong parameters", "timeout": "never returns"}.get(label, label)
        text = f"Your function {_stopped(tried, spec, public=trial.public)}"
        if tried.exception == "NameError":
            text += " Is that name misspelt, or is its import or definition missing?"
        return Finding(f"fault:{label}", label, text)
    if all(t.attempt.value is None for t in trials):
        if any(t.attempt.printed for t in trials):
            text = "Your function prints its answer and returns None. Use `return`, not `print`."
            return Finding("printed", "prints, and returns nothing", text)
        return Finding(
            "none", "returns nothing", "Your function returns None. Is `return` missing?"
        )
    if trial.problem and trial.problem.kind != "value":
        label = {"finite": "not a real number"}.get(
            trial.problem.kind, f"wrong {trial.problem.kind}"
        )
        return Finding(trial.problem.kind, label, f"Your function returned {trial.problem}.")
    return None


def _regimes(trials: list[Trial]) -> str:
    results: dict[str, list[bool]] = {}
    for trial in trials:
        results.setdefault(trial.case.idea, []).append(trial.passed)
    right = [idea for idea, passed in results.items() if all(passed) and len(passed) > 1]
    wrong = [idea for idea, passed in results.items() if not all(passed)]
    never = "not always" if any(any(results[idea]) for idea in wrong) else "not"
    text = f"It is right for {'; '.join(right)}, but {never} for {'; '.join(wrong)}."
    return text if right else ""


def diagnose(function: Any, spec: Spec, trials: list[Trial]) -> Finding:
    """Return the likeliest cause of the failures, or only their count if no cause fits."""
    failed = [t for t in trials if not t.passed]
    known = [key for key in spec.hints if _makes(key, trials, spec)]
    if len(known) == 1:
        return Finding(f"mistake:{known[0]}", known[0].replace("_", " "), spec.hints[known[0]])

    regimes = _regimes(trials)
    finding = next(filter(None, (_unusable(t, trials, spec) for t in failed)), None)
    plain = [t for t in trials if t.case.observe is None]
    if not finding and len(plain) > 2:
        first = plain[0].got
        if first and all(t.got and all(map(np.array_equal, t.got, first)) for t in plain):
            text = "Your function gave the same answer in every case tried."
            return Finding("constant", "same answer every time", text)
    if not finding and all(t.got for t in failed):
        finding = find_pattern(function, spec, plain)
        if finding:
            return finding
        # Within one regime, the right answer too may not depend on an argument.
        wrong = [t for t in plain if not t.passed]
        finding = find_pattern(function, replace(spec, needs=[]), wrong)
        if finding:
            text = f"Where it fails: {finding.text[0].lower()}{finding.text[1:]}"
            finding = Finding(finding.key, finding.label, text)
    if finding:
        return Finding(finding.key, finding.label, f"{finding.text} {regimes}".strip())
    if regimes:
        return Finding("regime", "right in some regimes only", regimes)
    text = f"Your result differs in {len(failed)} of {len(trials)} cases, in no simple pattern."
    return Finding("unknown", "no pattern found", text)


def blame(finding: Finding, name: str, broken: list[str]) -> Finding:
    """Point first to the other answers that this one calls, and that fail their own checks."""
    if not broken or finding.key.startswith("mistake:"):
        return finding
    listed = " and ".join(f"`{other}`" for other in broken)
    verb = "is" if len(broken) == 1 else "are"
    text = f"`{name}` calls {listed}, which {verb} not right yet. Mend {listed} first."
    return Finding(f"upstream:{broken[0]}", f"calls a broken {broken[0]}", text)


"""The functions that generated otter tests call."""

import random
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

    def defined(self) -> list[str]:
        return list(self)


def check_cases(env: dict[str, Any], spec: Spec, cases: list[Case], *, public: bool) -> None:
    names = env if isinstance(env, CheckedNames) else CheckedNames(env)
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
    if names.spec is None:
        return None
    finding = _uncallable(names, names.spec)
    if finding or all(trial.passed for trial in names.trials):
        return finding
    return diagnose(names.get(names.spec.name), names.spec, names.trials)


"""Finds the code that an answer depends on, among the cells that the student has run."""

import ast
from collections.abc import Iterable


def _sets_and_reads(node: ast.stmt) -> tuple[set[str], set[str]]:
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
    reads = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}, reads - {name.id for name in names if isinstance(name.ctx, ast.Store)}
    aliases = [part for part in ast.walk(node) if isinstance(part, ast.alias)]
    sets = {alias.asname or alias.name.partition(".")[0] for alias in aliases}
    return sets | {name.id for name in names if isinstance(name.ctx, ast.Store)}, reads


def code_behind(name: str, cells: Iterable[str]) -> list[str]:
    """Return the latest statement that set `name`, and those that set what it reads in turn."""
    latest: dict[str, tuple[str, set[str]]] = {}
    for cell in cells:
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
                latest[text if one == "*" else one] = own, reads
    stars = [key for key in latest if not key.isidentifier()]
    found: dict[str, str] = {}
    pending = [*stars, name]
    while pending:
        if (one := pending.pop()) in latest and one not in found:
            found[one] = latest[one][0]
            pending += sorted(latest[one][1])
    return list(found.values())


"""The `grader` object in a student's notebook, which checks answers and exports the work."""

import json
import os
import re
import sys
import textwrap
import time
from pathlib import Path
from typing import Any
from urllib.parse import unquote


LARGEST_FILE = 50_000_000  # bytes, of a file that `export` packs


class CheckResult:
    """What `grader.check` shows."""

    def __init__(self, passed_all: bool, text: str) -> None:
        self.passed_all = passed_all
        self.text = text

    def __repr__(self) -> str:
        return self.text


class Grader:
    """Checks answers against the public cases, and exports the notebook."""

    def __init__(self, assignment: str, term: str, files: list[str]) -> None:
        self.assignment, self.term, self._files = assignment, term, files
        self._folder = Path(__file__).resolve().parent
        self._otter: Any = None
        if problem := self._start():
            print(problem)
        _watch_cell_times()

    def _start(self) -> str:
        """Start otter, or say what it lacks."""
        missing = [name for name in self._files if not (self._folder / name).exists()]
        if missing:
            return (
                "Some of the handout's files are missing. Upload them beside this notebook (those "
                "under tests/ into a new folder named tests), and run the first cell again:\n  "
                + "\n  ".join(missing)
            )
        try:
            import otter
        except ImportError:
            return "Run  %pip install otter-grader  in a new cell, then run the first cell again."
        self._otter = otter.Notebook(tests_dir=str(self._folder / "tests"), nb_path="")
        return ""

    def _run(self, name: str, names: dict[str, Any]) -> tuple[list[str], CheckedNames]:
        record = CheckedNames(names)
        results = self._otter.check(name, record).test_case_results
        # Otter puts its test file's line above the exception's own words.
        failures = [
            r.message.partition("CheckFailed: ")[2] or r.message for r in results if not r.passed
        ]
        return failures, record

    def check(self, name: str) -> CheckResult:
        """Run a question's public checks."""
        if self._otter is None and (problem := self._start()):
            return CheckResult(False, problem)
        names = sys._getframe(1).f_globals
        failures, record = self._run(name, names)
        warned = [textwrap.fill(f"Warning: {text}", 96) for text in self._warnings(name, record)]
        if not failures:
            text = "These are the public checks; hidden checks on other inputs follow at grading."
            body = textwrap.indent("\n".join([text, *warned]), "  ")
            return CheckResult(True, f"{name}: All test cases passed!\n{body}")
        finding = conclude(record)
        if finding and record.spec and record.trials:
            used = getattr(getattr(names[name], "__code__", None), "co_names", ())
            called = [other for other in record.spec.siblings if other in used]
            # While stock otter grades, each further check would be scored as one more question.
            if not self._otter._grading_mode:
                finding = blame(finding, name, [c for c in called if self._run(c, names)[0]])
            failures.append(textwrap.fill("Hint: " + finding.text, 96))
        return CheckResult(
            False, f"{name}: not yet\n" + textwrap.indent("\n".join(failures + warned), "  ")
        )

    def _warnings(self, name: str, record: CheckedNames) -> list[str]:
        """Return what grading would not accept in an answer, even if it works here."""
        sources = code_behind(name, record.get("In", ()))
        found = [text for source in sources for text in warnings_about(source, self._folder)]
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

    def ready(self, *functions: str) -> bool:
        """Return whether these functions have been written. If not, say which are still to do."""
        names = sys._getframe(1).f_globals
        to_do = [f for f in functions if not callable(names.get(f)) or is_empty(names[f])]
        if to_do:
            print(f"Still to do before this cell can run: {', '.join(to_do)}.")
        return not to_do

    def _notebook(self) -> Path | None:
        """Find this notebook's file: the one that Jupyter names, or else the last one saved."""
        for path in sorted(self._folder.glob("*.ipynb"), key=self._likelihood, reverse=True):
            try:
                cells = json.loads(path.read_bytes())["cells"]
                if any(f'"{self.assignment}"' in "".join(cell["source"]) for cell in cells):
                    return path
            except (ValueError, KeyError, TypeError):
                continue
        return None

    @staticmethod
    def _likelihood(path: Path) -> tuple[bool, float]:
        return path.name == Path(os.environ.get("JPY_SESSION_NAME", "")).name, path.stat().st_mtime

    def _own_files(self, notebook: Path) -> list[str]:
        """Return the student's modules, and each file that the notebook or those refer to."""
        files: dict[str, Path] = {}
        for parent, folders, names in os.walk(self._folder):
            folders[:] = [n for n in folders if not n.startswith((".", "__")) and n != "tests"]
            if "pyvenv.cfg" in names or len(files) > 5000:
                folders[:] = names[:] = []
            paths = (Path(parent, n) for n in names if not n.startswith("."))
            files |= {p.relative_to(self._folder).as_posix(): p for p in paths if p.is_file()}
        for name in (notebook.name, Path(__file__).name, "requirements.txt"):
            files.pop(name, None)
        text = unquote(_text_of(notebook)).replace("\\", "/")
        chosen: list[str] = []
        while new := [n for n in files if n not in chosen and _is_referred_to(n, text)]:
            chosen += new
            text += "".join(_text_of(files[n]) for n in new if n.endswith((".py", ".ipynb")))
        for name in [n for n in chosen if files[n].stat().st_size > LARGEST_FILE]:
            print(f"{name} is too large to hand in, and was left out.")
            chosen.remove(name)
        documents = (".pdf", ".docx", ".jpg", ".jpeg", ".heic")
        if left := [n for n in files if n not in chosen and n.lower().endswith(documents)]:
            print(f"Not packed: {', '.join(left[:5])}. To hand one in, name it in your answer.")
        return sorted(chosen)

    def export(self) -> None:
        """Pack the notebook, your .py files and the files it refers to, as a zip to hand in."""
        if "google.colab" in sys.modules:
            print("On Colab, choose File > Download > Download .ipynb, and hand in that file.")
            return
        if self._otter is None and (problem := self._start()):
            print(problem)
            return
        if self._otter._grading_mode:
            return
        notebook = self._notebook()
        if notebook is None:
            print(
                f"No saved copy of this notebook is in {self._folder}. Hand in the .ipynb itself."
            )
            return
        own = self._own_files(notebook)
        here = Path.cwd()
        os.chdir(self._folder)
        try:
            in_jupyter = "JPY_SESSION_NAME" in os.environ
            self._otter.export(
                notebook.name, pdf=False, files=own, force_save=in_jupyter, ignore_log=True
            )
        finally:
            os.chdir(here)
        if own := [name for name in own if name not in self._files]:
            print(f"Packed {notebook.name} as last saved, with {', '.join(own)}. Hand in the zip.")
        else:
            print(
                f"Packed {notebook.name} as last saved. Hand in the zip, or that notebook itself."
            )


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


def _watch_cell_times() -> None:
    """In IPython, warn after any cell that runs for longer than grading allows."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or getattr(shell, "times_cells_for_grading", False):
        return
    shell.times_cells_for_grading = True
    began: list[float] = []

    def after(result: Any) -> None:
        seconds = time.monotonic() - began.pop() if began else 0
        if seconds > RULES.cell_seconds and "grader." not in result.info.raw_cell:
            print(
                f"Warning: this cell took {seconds:.0f} s. Grading skips the rest of a statement "
                f"after {RULES.cell_seconds:g} s, so no answer should depend on it."
            )

    shell.events.register("pre_run_cell", lambda *_: began.append(time.monotonic()))
    shell.events.register("post_run_cell", after)


RULES = Rules(python=(3, 10), packages=(), call_seconds=10, cell_seconds=30)
