"""Plain data as JSON: the sandbox flattens it, and the judge checks and rebuilds it.

None, booleans, numbers and text stand for themselves. All else is a list that starts with a tag.
"""

from binascii import a2b_base64, b2a_base64
from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.sandbox.replies import OpaqueValue

MAX_DEPTH = 32
MAX_ITEMS = 1_000_000  # a number or text counts as one, and a list or a whole array as two
MAX_INT_BITS = 1023  # every such int can be printed, and turned into a float
MAX_ODD_KEYS = 1000  # keys other than text can be chosen to collide, which stalls a dict
_DTYPES = {np.dtype(code).str for code in "?bBhHiIqQefdFD"}


class TooLarge(Exception):
    """A value is past the limit on size."""


class Flattener:
    """Flattens one value, and gives up as soon as it is too large."""

    def __init__(self, max_bytes: int) -> None:
        self._bytes = max_bytes
        self._items = MAX_ITEMS

    def flatten(self, value: Any, depth: int = 0) -> object:
        self._spend(13, items=1)  # half of the longest number in JSON
        kind = type(value)
        if value is None or kind is bool or kind is float:
            return value
        if depth > MAX_DEPTH:
            return ["opaque", kind.__name__]
        if issubclass(kind, float):
            return float.__float__(value)
        if issubclass(kind, int):
            whole = int.__int__(value)
            return whole if whole.bit_length() <= MAX_INT_BITS else ["opaque", "enormous int"]
        if issubclass(kind, complex):
            self._spend(20, items=1)
            return ["complex", float(value.real), float(value.imag)]
        if issubclass(kind, str):
            self._spend(len(value) * (1 if value.isascii() and value.isprintable() else 6))
            return str.__str__(value)
        self._spend(0, items=1)
        if issubclass(kind, list | tuple):
            tag = "list" if issubclass(kind, list) else "tuple"
            return [tag, [self.flatten(item, depth + 1) for item in value]]
        if issubclass(kind, dict):
            return ["dict", [self.flatten(pair, depth + 1) for pair in value.items()]]
        try:
            return self._convert(value, depth)
        except (TooLarge, MemoryError):
            raise
        except Exception:
            return ["opaque", kind.__name__]

    def _convert(self, value: Any, depth: int) -> object:
        kind = type(value)
        if issubclass(kind, np.ma.MaskedArray) and value.dtype.kind in "biufc":
            mask = np.ma.getmaskarray(value)  # type: ignore[no-untyped-call,unused-ignore]
            return ["masked", self._array(value.data), self._array(mask)]
        if hasattr(kind, "__array__"):
            array = np.asarray(value)
            if array.dtype.kind not in "biufc":
                self._spend(array.size)
                return self.flatten(array.tolist(), depth + 1)
            if issubclass(kind, np.generic):
                return self.flatten(_narrow(array).item(), depth)
            return self._array(array)
        # Whatever numpy reads as a list, such as a range or a deque, arrives as one.
        is_list = hasattr(kind, "__len__") and hasattr(kind, "__getitem__")
        if is_list and not issubclass(kind, bytes | bytearray | Mapping):
            return ["list", [self.flatten(value[i], depth + 1) for i in range(len(value))]]
        return float(value) if hasattr(kind, "__float__") else ["opaque", kind.__name__]

    def _array(self, array: Any) -> object:
        self._spend(array.nbytes + 20)
        array = _narrow(array)
        data = b2a_base64(array.tobytes(), newline=False).decode()
        return ["array", array.dtype.str, list(array.shape), data]

    def _spend(self, size: int, items: int = 0) -> None:
        self._bytes -= size
        self._items -= items
        if self._bytes < 0 or self._items < 0:
            raise TooLarge


def _narrow(array: Any) -> Any:
    """Convert long doubles and foreign byte orders to the usual types."""
    if array.dtype.str in _DTYPES:
        return array
    return array.astype({"i": np.int64, "u": np.uint64, "f": float, "c": complex}[array.dtype.kind])


def clean(text: str) -> str:
    """Replace whatever cannot be written as UTF-8."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode("utf-8")


def rebuild(flat: object, depth: int = 0) -> Any:
    """Return the value that `flat` stands for, or raise ValueError if it is not valid."""
    if depth > MAX_DEPTH + 2:
        raise ValueError("nested too deeply")
    match flat:
        case float() | None:
            return flat
        case int() if flat.bit_length() <= MAX_INT_BITS:
            return flat
        case str():
            return clean(flat)
        case ["list", list(items)]:
            return [rebuild(item, depth + 1) for item in items]
        case ["tuple", list(items)]:
            return tuple(rebuild(item, depth + 1) for item in items)
        case ["dict", list(pairs)]:
            return _dict([rebuild(pair, depth + 1) for pair in pairs])
        case ["complex", float(real), float(imaginary)]:
            return complex(real, imaginary)
        case ["masked", data, mask]:
            values, hidden = _array(data), _array(mask)
            if hidden.shape == values.shape and hidden.dtype == bool:
                return np.ma.MaskedArray(values, hidden)  # type: ignore[no-untyped-call,unused-ignore]
        case ["opaque", str(name)]:
            return OpaqueValue(clean(name[:100]))
    return _array(flat)


def _dict(pairs: list[Any]) -> object:
    try:
        if sum(type(key) is not str for key, _ in pairs) <= MAX_ODD_KEYS:
            return dict(pairs)
    except (TypeError, ValueError):
        pass
    return OpaqueValue("dict")


def _array(flat: object) -> Any:
    match flat:
        case ["array", str(dtype), list(shape), str(data)] if dtype in _DTYPES and len(shape) <= 32:
            if all(type(n) is int and 0 <= n < 2**31 for n in shape):
                array = np.frombuffer(a2b_base64(data), dtype).reshape(shape)
                if array.size == 0 and np.prod([n or 1 for n in shape], dtype=float) > MAX_ITEMS:
                    return np.empty(0, dtype)  # it costs no bytes here, but would as a list
                return (array.view(np.uint8) if array.dtype == bool else array).astype(dtype)
    raise ValueError("not plain data")
