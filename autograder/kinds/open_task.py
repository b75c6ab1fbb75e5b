"""A task with many right answers, scored by the author's function of the result."""

from __future__ import annotations

import math
import numbers
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from autograder.checks.portable.cases import Formula
from autograder.checks.portable.time_limit import TimeLimitExceeded, time_limit
from autograder.checks.portable.verdict import CheckedNames
from autograder.checks.question import Declaration, Function
from autograder.kinds.base import QuestionBlock, require
from autograder.kinds.variable import VariableKind
from autograder.model import Diagnosis, Drawing, Exhibit, Flag, Line

STEPS = 20  # an otter test passes or fails, so a score is paid in this many equal steps
SCORE_SECONDS = 60
_MOST_POINTS = 400  # in one line of a route


@dataclass(frozen=True)
class OpenTask(Declaration):
    """A task in which a better design earns more. See docs/questions/open-task.md."""

    name: str
    score: Function
    example: Any
    points: float = 1
    rules: dict[str, Formula] = field(default_factory=dict)
    alternatives: Sequence[Any] = ()
    weaker: Sequence[Any] = ()
    route: Function | None = None


@dataclass(frozen=True)
class Route:
    """What an open task's `route` function returns. A line is a pair of arrays, x and y."""

    path: Any
    unit: str = ""
    places: dict[str, Any] = field(default_factory=dict)
    backdrop: dict[str, Any] = field(default_factory=dict)


def _line(pair: Any) -> Line:
    points = np.array(pair, float)
    points = points[:, np.isfinite(points).all(axis=0)]
    kept = np.linspace(0, points.shape[1] - 1, min(points.shape[1], _MOST_POINTS)).astype(int)
    xs, ys = ([float(f"{value:.5g}") for value in row] for row in points[:, kept])
    return xs, ys


@dataclass(frozen=True)
class _Scored:
    share: float  # above 1 if it does better than was asked
    words: str
    error: str = ""  # what the author's function raised


def read(answer: Any, example: Any, rules: dict[str, str]) -> dict[str, Any]:
    import math

    import numpy as np

    def like(value: Any, model: Any) -> Any:
        if isinstance(model, dict):
            return {key: like(value[key], inner) for key, inner in model.items()}
        if isinstance(value, str | bytes | dict) != isinstance(model, str):
            raise TypeError
        if isinstance(model, tuple):
            return tuple(like(one, inner) for one, inner in zip(value, model, strict=True))
        if isinstance(model, list):
            rows = np.asarray(value) if hasattr(value, "columns") else value
            return [like(one, model[0]) for one in rows]
        if isinstance(model, str):
            return value[:10_000]
        number = float(np.asarray(value).item())
        if not math.isfinite(number):
            raise TypeError
        return int(number) if isinstance(model, int) and number.is_integer() else number

    def obeys(value: Any, rule: str) -> bool:
        try:
            return bool(eval(rule, {"np": np, "math": math})(value))  # the author's own text
        except Exception:
            return False

    try:
        value = like(answer, example)
    except (TypeError, ValueError, LookupError, OverflowError):
        raise ValueError(f"It should have the same form as this example: {example!r}") from None
    broken = [words for words, rule in rules.items() if not obeys(value, rule)]
    return {"value": value, "advice": "\n".join(f"It breaks a rule: {words}" for words in broken)}


def _literal(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _literal(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        require(value, "a list in its `example` is empty. Give it an item, to show the form.")
        return (tuple if isinstance(value, tuple) else list)(map(_literal, value))
    value = value.tolist() if hasattr(value, "tolist") else value
    require(isinstance(value, int | float | str | list), "its `example` must be plain data.")
    return value


class OpenTaskQuestion(VariableKind):
    declared_as = OpenTask
    declared: OpenTask
    read = read
    remark = "Your answer has the right form, and keeps the rules. It is only scored at grading."
    _scored: tuple[object, _Scored] | None = None  # the latest answer's

    def validate(self, block: QuestionBlock) -> None:
        super().validate(block)
        rules = self.declared.rules.values()
        require(all(isinstance(rule, Formula) for rule in rules), "each rule must be a Formula.")

    def settings(self) -> tuple[Any, ...]:
        rules = {words: rule.text for words, rule in self.declared.rules.items()}
        return _literal(self.for_term(self.declared.example)), rules

    def parts(self) -> list[tuple[str, float]]:
        return [("what it achieves", self.declared.points / STEPS)] * STEPS

    def prompt_ending(self) -> str:
        example = f"Put your answer in `{self.name}`, in this form: `{self.settings()[0]!r}`."
        rules = [f"- {words}" for words in self.declared.rules]
        return "\n".join([f"{example} It must keep these rules:", "", *rules]) if rules else example

    def caption(self, points: str) -> str:
        return f"Up to {points}, for what your answer achieves. It is only scored at grading."

    def _score(self, answer: Any) -> _Scored:
        if answer["advice"]:
            return _Scored(0, answer["advice"])
        if self._scored is None or self._scored[0] != answer:
            self._scored = answer, self._ask_author(self.checked(answer)["value"])  # on a copy
        return self._scored[1]

    def _ask_author(self, result: Any) -> _Scored:
        try:
            with time_limit(SCORE_SECONDS, time.process_time):
                scored = self.for_term(self.declared.score, result)
            share, words = scored if isinstance(scored, tuple) else (scored, "")
            share = share.item() if hasattr(share, "item") else share
            if not isinstance(share, numbers.Real) or math.isnan(share):
                raise TypeError(f"it returned {share!r}, and not a share from 0 to 1")
        except (Exception, TimeLimitExceeded) as error:  # a student's result can be odd in any way
            words = "It could not be scored. Your instructor has been told."
            return _Scored(0, words, f"{type(error).__name__}: {error}")
        return _Scored(min(max(float(share), 0), 1e9), str(words))

    def judge(self, answer: Any) -> list[str | None]:
        scored = self._score(answer)
        earned = math.floor(scored.share * STEPS + 1e-9)
        failure = scored.words or f"It earns {earned / STEPS:.0%} of the points."
        return [None if step < earned else failure for step in range(STEPS)]

    def hint(self, answer: Any) -> Diagnosis:
        key, label = (
            ("rule", "breaks a rule") if answer["advice"] else ("short", "short of the goal")
        )
        return Diagnosis(key=key, label=label, text=self.judge(answer)[-1] or "")

    def doubt(self, names: CheckedNames) -> Flag | None:
        answer = self.answer(names)
        if not answer or not (error := self._score(answer).error):
            return None
        summary = "The task's `score` function failed. Mend it and grade again, or mark it by hand."
        return Flag(cause="score-failed", summary=summary, detail=error[:300])

    def exhibits(self, names: CheckedNames) -> list[Exhibit]:
        answer = self.answer(names)
        scored = self._score(answer) if answer else None
        if not scored or scored.error or answer["advice"]:
            return []
        is_told = scored.share >= 1 and scored.words  # or else the hint tells it
        shown = [Exhibit(heading="What it achieves", text=scored.words, is_right=True)] * bool(
            is_told
        )
        if self.declared.route:
            shown.append(Exhibit(heading="Your route", drawing=self._drawing(answer, scored)))
        return shown

    def _drawing(self, answer: Any, scored: _Scored) -> Drawing:
        with time_limit(SCORE_SECONDS, time.process_time):
            route = self.for_term(self.declared.route, self.checked(answer)["value"])
        return Drawing(
            rank=scored.share,
            words=scored.words,
            unit=route.unit,
            path=_line(route.path),
            places={n: tuple(at) for n, at in route.places.items() if np.isfinite(at).all()},
            backdrop={name: _line(line) for name, line in route.backdrop.items()},
        )

    def worthless_answers(self) -> dict[str, str]:
        copied = {"the handout's example": f"{self.name} = {self.settings()[0]!r}"}
        return super().worthless_answers() | copied

    def wrong_answers(self) -> dict[str, Any]:
        weaker = enumerate(self.declared.weaker, 1)
        found = {f"weaker answer {number}": self.for_term(answer) for number, answer in weaker}
        return found | {"the handout's example": self.settings()[0]}

    def right_answers(self) -> Sequence[Any]:
        return [self.for_term(answer) for answer in self.declared.alternatives]


KIND = OpenTaskQuestion
