"""Reads what a function returned, and compares it: type, then shape, then finite, then value."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .cases import Case, Outputs, Spec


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
