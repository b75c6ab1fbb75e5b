"""Plain data as JSON: the sandbox flattens it, and the judge checks and rebuilds it.

None, booleans, numbers and text stand for themselves. All else is a list that starts with a tag.
"""

import itertools
from binascii import a2b_base64, b2a_base64
from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.sandbox.replies import OpaqueValue

MAX_DEPTH = 32
MAX_ITEMS = 1_000_000  # a number or text counts as one, and a list or a whole array as two
MAX_INT_BITS = 1023  # every such int can be printed, and turned into a float
# Keys other than text can be chosen to collide, which stalls a dict or a set.
MAX_ODD_KEYS = 20_000
MAX_EQUAL_HASHES = 1000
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
        if issubclass(kind, list | tuple | set | frozenset):
            tag = next(t.__name__ for t in (list, tuple, set, frozenset) if issubclass(kind, t))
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
        if (labels := _column_labels(value)) is not None:
            columns = [np.asarray(value[label]) for label in labels]
            if all(column.ndim == 1 for column in columns):
                parts = labels, columns, _row_labels(value)
                return ["table", *(self.flatten(part, depth + 1) for part in parts)]
        elif rows := _row_labels(value):
            return ["series", *(self.flatten(x, depth + 1) for x in (np.asarray(value), rows))]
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


def _column_labels(value: Any) -> list[Any] | None:
    """Return the names of a table's columns: of pandas, polars, datascience, astropy or numpy."""
    if isinstance(value, np.ndarray):
        return list(value.dtype.names) if value.dtype.names else None
    names = ("labels", "colnames", "columns")  # asked of the class: a table invents attributes
    found = next((name for name in names if name in dir(type(value))), None)
    return list(getattr(value, found)) if found and hasattr(value, "__getitem__") else None


def _row_labels(value: Any) -> list[Any] | None:
    """Return the index of a pandas object, unless that only counts its rows."""
    rows = list(value.index) if hasattr(type(value), "iloc") else []
    return None if rows == list(range(len(rows))) else rows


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
        case ["set" | "frozenset" as tag, list(items)]:
            keys = _dict([(rebuild(item, depth + 1), None) for item in items])
            kind = set if tag == "set" else frozenset
            return kind(keys) if isinstance(keys, dict) else OpaqueValue(tag)
        case ["table" | "series" as tag, *parts]:
            return _table(tag, [rebuild(part, depth + 1) for part in parts])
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
        hashes = sorted(hash(key) for key, _ in pairs if type(key) is not str)
        equal = sum(a == b for a, b in itertools.pairwise(hashes))
        if len(hashes) <= MAX_ODD_KEYS and equal <= MAX_EQUAL_HASHES:
            return dict(pairs)
    except (TypeError, ValueError):
        pass
    return OpaqueValue("dict")


def _table(tag: str, parts: list[Any]) -> object:
    import pandas as pd  # slow to import, and seldom needed

    try:
        if tag == "series":
            values, rows = parts
            return pd.Series(values, index=rows)
        labels, columns, rows = parts
        if max(map(len, columns), default=0) * len(columns) > sum(map(len, columns)):
            raise ValueError("its columns differ in length")
        table = pd.DataFrame(dict(enumerate(columns)), index=rows)
        return table.set_axis(labels, axis="columns")
    except Exception as error:  # pandas refuses odd parts with errors of many types
        raise ValueError("not a table") from error


def _array(flat: object) -> Any:
    match flat:
        case ["array", str(dtype), list(shape), str(data)] if dtype in _DTYPES and len(shape) <= 32:
            if all(type(n) is int and 0 <= n < 2**31 for n in shape):
                array = np.frombuffer(a2b_base64(data), dtype).reshape(shape)
                if array.size == 0 and np.prod([n or 1 for n in shape], dtype=float) > MAX_ITEMS:
                    return np.empty(0, dtype)  # it costs no bytes here, but would as a list
                return (array.view(np.uint8) if array.dtype == bool else array).astype(dtype)
    raise ValueError("not plain data")
