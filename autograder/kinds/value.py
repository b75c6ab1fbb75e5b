"""A number, an array or a table in a variable."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from autograder.checks.portable.compare import close
from autograder.checks.portable.describe import as_percent
from autograder.checks.portable.patterns import COARSEST, FACTORS, OTHER_UNITS
from autograder.checks.portable.verdict import CheckedNames
from autograder.checks.question import Declaration, Mistake
from autograder.kinds.base import QuestionBlock, require, share_for_cause
from autograder.kinds.variable import VariableKind, listed_mistake
from autograder.model import Credit, Diagnosis

_EXACT = 0.002  # one number shows a factor only if it fits this well
_USUAL_FACTORS = ("2", "3", "4", "√2", "π", "2π")
_NUMBER = re.compile(r"(?<![\w.])(\d{1,3}(?:,\d{3})+|\d+)(\.\d+)?([eE][+-]?\d{1,3})?")


@dataclass(frozen=True)
class Value(Declaration):
    """A number, an array or a table in a variable. See docs/questions/value.md."""

    name: str
    answer: Any
    unit: str | dict[str, str] = ""
    rtol: float = 0.01
    atol: float = 0
    points: float = 1
    mistakes: Sequence[Mistake] = ()
    alternatives: Sequence[Any] = ()
    slip_credit: float | None = None


def read(answer: Any, shapes: dict[str, list[int]], units: dict[str, str]) -> dict[str, Any]:
    import numpy as np

    def numbers(value: Any, column: str) -> Any:
        shape, unit = shapes[column], units[column]
        it = f"It has a column `{column}` that" if column else "It"
        if hasattr(type(value), "to") and (hasattr(value, "units") or hasattr(value, "unit")):
            value = value.to(unit)  # a quantity of pint's or of astropy's
            value = value.magnitude if hasattr(value, "magnitude") else value.value
        try:
            kind: str = np.asarray(value).dtype.kind
            array = np.asarray(value, complex) if kind in "iufcO" else None
        except (TypeError, ValueError):
            kind, array = "", None
        if array is None:
            what = "is text. Leave out the quotes and the unit" if kind == "U" else "is not numbers"
            raise ValueError(f"{it} {what}.")
        if array.squeeze().shape != tuple(n for n in shape if n != 1):
            wanted = f"have the shape {tuple(shape)}" if shape else "be one number"
            raise ValueError(f"{it} should {wanted}, but has the shape {array.shape}.")
        if np.isnan(array).any() or (abs(array.imag) > 1e-12 * abs(array.real)).any():
            raise ValueError(f"{it} is not a real number, as after a root of something negative.")
        return array.real.reshape(shape).tolist()

    if "" in shapes:
        return {"value": numbers(answer, "")}
    try:
        is_rows = isinstance(answer, list)  # of dictionaries
        columns = {c: [row[c] for row in answer] if is_rows else answer[c] for c in shapes}
    except Exception:
        example = ", ".join(f'"{column}": [...]' for column in shapes)
        raise ValueError(f"It should be a table with named columns, like {{{example}}}.") from None
    return {"value": {column: numbers(values, column) for column, values in columns.items()}}


def _columns(value: Any) -> dict[str, Any]:
    """Return a table's columns, or a lone value under the name ""."""
    is_table = isinstance(value, dict) or hasattr(value, "columns")
    return (
        {str(n): np.asarray(value[n], float) for n in value}
        if is_table
        else {"": np.asarray(value, float)}
    )


class ValueQuestion(VariableKind):
    declared_as = Value
    declared: Value
    read = read

    @cached_property
    def _right(self) -> dict[str, Any]:
        return _columns(self.for_term(self.declared.answer))

    @cached_property
    def _units(self) -> dict[str, str]:
        unit = self.declared.unit
        return {c: unit.get(c, "") if isinstance(unit, dict) else unit for c in self._right}

    def _as_answer(self, columns: dict[str, Any]) -> Any:
        return (
            columns[""].tolist() if "" in columns else {c: v.tolist() for c, v in columns.items()}
        )

    def _agree(self, got: dict[str, Any], wanted: dict[str, Any]) -> bool:
        rtol, atol = self.declared.rtol, self.declared.atol
        return all(close(got[column], wanted[column], rtol, atol) for column in self._right)

    def validate(self, block: QuestionBlock) -> None:
        super().validate(block)
        require(0 <= self.declared.rtol < 1, "give an `rtol` from 0 to below 1.")
        values = self._right.values()
        require(all(v.size and np.isfinite(v).all() for v in values), "its answer must be numbers.")
        require(
            self.declared.atol or not self.declared.rtol or all(v.all() for v in values),
            "its answer holds a 0, which `rtol` gives no margin. Give it an `atol`.",
        )

    def settings(self) -> tuple[Any, ...]:
        return {column: list(values.shape) for column, values in self._right.items()}, self._units

    def parts(self) -> list[tuple[str, float]]:
        return [("its value", self.declared.points)]

    def caption(self, points: str) -> str:
        units = [f"`{c}` in {u}" if c else f"in {u}" for c, u in self._units.items() if u]
        margins = [as_percent(self.declared.rtol)] * bool(self.declared.rtol)
        margins += [f"{self.declared.atol:g}"] * bool(self.declared.atol)
        within = f" It is marked to within {' plus '.join(margins)}." if margins else ""
        columns = ", ".join(f"`{column}`" for column in self._right)
        table = (
            "" if "" in self._right else f", as a table or a dictionary with the columns {columns}"
        )
        where = ", ".join([f"Put your answer in `{self.name}`{table}", *units])
        return f"{points}. {where}.{within} The check below looks only at its form."

    def judge(self, answer: Any) -> list[str | None]:
        is_right = self._agree(_columns(answer["value"]), self._right)
        return [None if is_right else "It is not the expected value."]

    def hint(self, answer: Any) -> Diagnosis:
        got = _columns(answer["value"])
        rtol, atol = self.declared.rtol, self.declared.atol
        wrong = [c for c in self._right if not close(got[c], self._right[c], rtol, atol)]
        column = next(iter(wrong), next(iter(self._right)))
        subject = f"Your column `{column}`" if column else "Your value"
        found = _relation(
            got[column], self._right[column], self._units[column], subject, rtol, atol
        )
        found.is_slip &= len(wrong) == 1
        for mistake in self.declared.mistakes:
            if self._agree(got, _columns(self.for_term(mistake.function))):
                return listed_mistake(mistake).model_copy(update={"is_slip": found.is_slip})
        return found

    def partial_credit(
        self, names: CheckedNames, diagnosis: Diagnosis | None, credit: Credit
    ) -> tuple[float, str]:
        own = self.declared.slip_credit
        return share_for_cause(
            diagnosis, self.declared.mistakes, credit.slip if own is None else own
        )

    def right_value(self) -> str:
        if "" not in self._right:
            return ""
        value = repr(self._as_answer(self._right))
        return f"{self.name} = " + (
            f"__import__('numpy').array({value})" if value[0] == "[" else value
        )

    def find_leak(self, text: str, *, is_prose: bool) -> str | None:
        return self._find_number(text, 3 if is_prose else 5)

    def find_copy(self, block: QuestionBlock, passage: str, *, is_own: bool) -> str | None:
        is_table = len(_NUMBER.findall(passage)) > 3 and 3 * sum(map(str.isdigit, passage)) > len(
            passage
        )
        return self._find_number(passage, 5 if is_table else 4)

    def _find_number(self, text: str, fewest_digits: int) -> str | None:
        """Find the answer, rounded to so many digits that it would hardly be there by chance.

        Three are enough where its unit follows.
        """
        unit = self.declared.unit
        with_unit = re.compile(
            rf"\$? ?{re.escape(unit)}(?![\w/^])" if unit and isinstance(unit, str) else "(?!)"
        )
        wanted = {abs(x) for values in self._right.values() for x in values.ravel().tolist()}
        found: dict[float, str] = {}
        for match in _NUMBER.finditer(text) if len(wanted) <= 100 else ():
            digits = len(re.sub(r"\D", "", match[1] + (match[2] or "")).strip("0"))
            if digits >= fewest_digits or (digits >= 3 and with_unit.match(text, match.end())):
                number = float(match[0].replace(",", ""))
                found |= {x: match[0] for x in wanted if float(f"{x:.{digits}g}") == number}
        return next(iter(found.values())) if len(found) == len(wanted) else None

    def _scaled(self, factor: float) -> Any:
        return self._as_answer({c: factor * values for c, values in self._right.items()})

    def worthless_answers(self) -> dict[str, str]:
        zeros = {"zeros": f"{self.name} = {self._scaled(0)}"}
        is_zero = not any(values.any() for values in self._right.values())
        return super().worthless_answers() | ({} if is_zero else zeros)

    def wrong_answers(self) -> dict[str, Any]:
        if not any(values.any() for values in self._right.values()):
            return {"1 for 0": self._as_answer({c: v + 1 for c, v in self._right.items()})}
        factors = {
            "twice": 2,
            "half": 0.5,
            "minus": -1,
            "a tenth more than": 1.1 + self.declared.rtol,
        }
        return {f"{words} the answer": self._scaled(factor) for words, factor in factors.items()}

    def mistaken_answers(self) -> dict[str, Any]:
        return {f"mistake:{m.key}": self.for_term(m.function) for m in self.declared.mistakes}

    def right_answers(self) -> Sequence[Any]:
        return [self.for_term(answer) for answer in self.declared.alternatives]


def _relation(
    got: Any, wanted: Any, unit: str, subject: str, rtol: float, atol: float
) -> Diagnosis:
    """Say how a wrong value stands to the right one, without giving that."""

    def fits(factor: float, tolerance: float = min(rtol, COARSEST)) -> bool:
        return close(np.asarray(got / factor), wanted, tolerance, atol)

    def slip(key: str, label: str, text: str) -> Diagnosis:
        return Diagnosis(key=key, label=label, text=f"{subject} {text}", is_slip=True)

    if wanted.any() and got.any():
        if fits(-1):
            return slip("sign", "wrong sign", "has the right size and the wrong sign.")
        others = {
            base: 1 / factor
            for base, table in OTHER_UNITS.items()
            for name, factor in table.items()
            if unit in (name, name[:-1], name[:3], {"hours": "h", "days": "d"}.get(name))
        }
        for other, factor in (OTHER_UNITS.get(unit, {}) | others).items():
            if fits(factor):
                text = f"is right in {other}, but the question asks for {unit}."
                return slip(f"unit:{other}", f"{other} for {unit}", text)
        # A round number, such as a count, is too often twice or ten times a mere guess.
        if wanted.size > 1 or float(f"{float(wanted.flat[0]):.2g}") != wanted.flat[0]:
            if any(fits(10.0**power, min(rtol, _EXACT * 2)) for power in range(-12, 13) if power):
                text = "has the right digits and the wrong power of ten. Check its units."
                return slip("power-of-ten", "wrong power of ten", text)
            for name, size in ((n, s) for n in _USUAL_FACTORS for s in ("large", "small")):
                if fits(FACTORS[name] ** (1 if size == "large" else -1), min(rtol, _EXACT)):
                    words = f"too {size} by a factor of {name}"
                    return slip(f"factor:{name}:{size}", words, f"is {words}.")
    if fits(1, rtol + 0.03):
        text = f"{subject} is close, but not close enough. Did you round a number on the way?"
        return Diagnosis(key="close", label="close, but not close enough", text=text)
    with np.errstate(all="ignore"):
        right = np.count_nonzero(abs(got - wanted) <= rtol * abs(wanted) + atol)
        ratio = float(np.max(abs(got)) / np.max(abs(wanted)))
    if right:
        text = f"{subject} has {right} of its {wanted.size} numbers right."
        return Diagnosis(key="entries", label="right in part", text=text)
    if wanted.any() and math.isfinite(ratio) and ratio and not 0.1 < ratio < 10:
        size = "large" if ratio > 1 else "small"
        text = f"{subject} is far too {size}. Check the unit of each number that goes into it."
        return Diagnosis(key=f"far:{size}", label=f"far too {size}", text=text)
    text = f"{subject} differs from the expected one, in no simple way."
    return Diagnosis(key="unknown", label="no pattern found", text=text)


KIND = ValueQuestion
