"""A matplotlib figure, judged on its data, its scales and its labels."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from autograder.checks.portable.pictures import SAFE_COLOURS
from autograder.checks.portable.verdict import CheckedNames
from autograder.checks.question import Declaration, Mistake
from autograder.checks.units import registry
from autograder.kinds.base import QuestionBlock, require, share_for_cause
from autograder.kinds.figure.labels import stated_factor
from autograder.kinds.figure.panels import Axis, Panel, PanelReview, review_panels
from autograder.kinds.figure.reader import read
from autograder.kinds.variable import VariableKind, listed_mistake
from autograder.model import Credit, Diagnosis, Exhibit, Flag

if TYPE_CHECKING:
    from autograder.kinds.figure.matching import Target
    from autograder.kinds.figure.picture import AxesPicture

_SAMPLES = 400
_PNG = re.compile(r"iVBORw0KGgo[A-Za-z0-9+/=]{1,3000000}")
_SHAPES = {"graph": "the curve", "path": "the curve", "dots": "the separate points"}
_DATA_FAULTS = {
    "partial": "Only a part of what was asked for is there.",
    "crowded": "The right data are there, but among too much else. Plot only what was asked for.",
    "wrong": "The plotted numbers are not the expected ones.",
}


@dataclass(frozen=True)
class Figure(Declaration):
    """A plot that students draw. See docs/questions/plot.md."""

    name: str
    x: Axis
    y: Axis
    curves: Any = field(default_factory=dict)
    span: tuple[float, float] | None = None
    dots: Any = None
    points: float = 2
    rtol: float = 0.01
    axes_share: float = 0.25
    mistakes: Sequence[Mistake] = ()


class FigureQuestion(VariableKind):
    declared_as = Figure
    declared: Figure
    read = read
    remark = "It has data, labels and the right scales. Its data and units are judged at grading."
    _last_review: tuple[list[Panel], PanelReview] | None = None

    @property
    def _axes(self) -> dict[str, Axis]:
        return {"x": self.declared.x, "y": self.declared.y}

    def _target_for(self, curves: Any) -> Target:
        from autograder.kinds.figure.matching import Series, Target  # scipy is slow to import

        figure, series = self.declared, []
        for name, curve in (curves if isinstance(curves, dict) else {"": curves}).items():
            if figure.span and callable(curve):
                x = np.linspace(*figure.span, _SAMPLES)
                x = np.union1d(x, np.geomspace(*figure.span, _SAMPLES)) if x[0] > 0 else x
                y = [self.for_term(curve, one) for one in x.tolist()]
                series.append(Series(name, "graph", np.column_stack([x, y]).astype(float)))
            else:
                series.append(Series(name, "path", np.column_stack(self.for_term(curve))))
        if figure.dots is not None:
            series.append(Series("", "dots", np.column_stack(self.for_term(figure.dots))))
        logs = self.settings()[0]
        require(series, "give it `curves`, `dots` or both.")
        for points in (one.points for one in series):
            require(
                np.isfinite(points).all() and len(points) > 1, "its data must be finite numbers."
            )
            require((points[:, logs] > 0).all(), "its data must be above 0 on a logarithmic axis.")
        return Target(series, logs, figure.rtol)

    @cached_property
    def _target(self) -> Target:
        return self._target_for(self.declared.curves)

    @cached_property
    def _mistaken_targets(self) -> list[tuple[Mistake, Target]]:
        return [(one, self._target_for(one.function)) for one in self.declared.mistakes]

    def validate(self, block: QuestionBlock) -> None:
        figure = self.declared
        require(0 < figure.axes_share < 1, "give an `axes_share` between 0 and 1.")
        require(0 < figure.rtol < 0.2, "give an `rtol` between 0 and 0.2.")
        require(not figure.span or figure.span[0] < figure.span[1], "its `span` is (low, high).")
        for axis in (axis for axis in self._axes.values() if axis.unit):
            factor = stated_factor(f"({axis.unit})", axis.unit, {}) or 0
            require(abs(factor - 1) < 1e-9, f"{axis.unit!r} is not a unit. Write one like km/s.")
        super().validate(block)
        require(self._target.series, "it has no data.")

    def settings(self) -> tuple[Any, ...]:
        return ([axis.log for axis in self._axes.values()],)

    def parts(self) -> list[tuple[str, float]]:
        axes = self.declared.points * self.declared.axes_share
        data = "the plotted data", self.declared.points - axes
        if any(self.settings()[0]):
            return [data, ("the scales", axes / 2), ("the labels and their units", axes / 2)]
        return [data, ("linear axes, with labels and units", axes)]

    def caption(self, points: str) -> str:
        figure = self.declared
        x, y = (f"{a.quantity}{' (logarithmic)' * a.log}" for a in (figure.x, figure.y))
        span = (
            ", from {:,.12g} to {:,.12g} ".format(*figure.span) + figure.x.unit
            if figure.span
            else ""
        )
        units = " with its quantity and its unit. You may choose the units" * bool(
            figure.x.unit + figure.y.unit
        )
        return (
            f"{points}. Keep your figure, or its axes, in `{self.name}`. It should show "
            f"{y} against {x}{span.rstrip()}. Label each axis{units}."
        )

    def prepare(self) -> None:
        _ = registry(), self._axes_picture

    def checked(self, found: Any) -> Any:
        try:
            panels = TypeAdapter(list[Panel]).validate_python(found.get("value"))
        except ValidationError:
            return None
        size = sum(len(series) + 10 for panel in panels for series in panel.series)
        return panels if 0 < len(panels) < 10 and size < 400_000 else None

    def _review(self, panels: list[Panel]) -> PanelReview:
        if self._last_review is None or self._last_review[0] != panels:
            self._last_review = panels, review_panels(panels, self._axes, self._target)
        return self._last_review[1]

    def judge(self, answer: Any) -> list[str | None]:
        review = self._review(answer)
        axes = [review.scale_faults, review.label_faults]
        axes = axes if any(self.settings()[0]) else [axes[0] + axes[1]]
        return [_DATA_FAULTS.get(review.outcome), *(" ".join(faults) or None for faults in axes)]

    def hint(self, answer: Any) -> Diagnosis:
        review = self._review(answer)
        if review.outcome == "right":
            key = "scales" if review.scale_faults else "labels"
            text = " ".join(["Your data are right.", *review.scale_faults, *review.label_faults])
            return Diagnosis(key=key, label=f"the {key} of the axes", text=text)
        for mistake, target in self._mistaken_targets:
            if review_panels(answer, self._axes, target).outcome == "right":
                return listed_mistake(mistake)
        if review.outcome != "wrong":
            label = "a part is missing" if review.outcome == "partial" else "too much is plotted"
            text, pairs = (
                _DATA_FAULTS[review.outcome],
                zip(self._target.series, review.shown, strict=True),
            )
            if any(review.shown):
                lacking = (one.name or _SHAPES[one.shape] for one, shown in pairs if not shown)
                text = f"Some of it is right. This is missing or wrong: {', '.join(lacking)}."
            if review.outcome == "partial" and self.declared.span:
                text += " Does each curve cover the whole range that was asked for?"
            return Diagnosis(key=review.outcome, label=label, text=text)
        swapped = [
            Panel(
                series=[[p[::-1] for p in s] for s in a.series],
                labels=a.labels[::-1],
                scales=a.scales[::-1],
            )
            for a in answer
        ]
        if review_panels(swapped, self._axes, self._target).outcome == "right":
            x, y = self.declared.x.quantity, self.declared.y.quantity
            text = f"Your axes have changed places: put {x} across, and {y} up."
            return Diagnosis(key="swapped", label="axes swapped", text=text, is_slip=True)
        for factor in self._ratios(review.drawn):
            if (
                self._target.compare([points / (1, factor) for points in review.drawn])[0]
                == "right"
            ):
                size = f"is too {'large' if factor > 1 else 'small'} by a constant factor"
                fault = "has the wrong sign" if factor < 0 else size
                text = f"Your curve has the right shape, but {fault}. Check constants and units."
                return Diagnosis(
                    key="factor", label="off by a constant factor", text=text, is_slip=True
                )
        text = "The plotted numbers are not the expected ones. Compare the two figures."
        return Diagnosis(key="unknown", label="other data than expected", text=text)

    def _ratios(self, drawn: list[Any]) -> Iterator[float]:
        """Yield the typical ratio of each long series to the first expected graph."""
        for wanted in [one.points for one in self._target.series if one.shape == "graph"][:1]:
            for x, y in (points.T for points in sorted(drawn, key=len)[-3:]):
                with np.errstate(all="ignore"):
                    ratios = y / np.interp(x, wanted[:, 0], wanted[:, 1], left=np.nan, right=np.nan)
                if len(ratios := ratios[np.isfinite(ratios) & (ratios != 0)]) > 2:
                    yield float(np.median(ratios)) or 1

    def partial_credit(
        self, names: CheckedNames, diagnosis: Diagnosis | None, credit: Credit
    ) -> tuple[float, str]:
        share, reason = share_for_cause(diagnosis, self.declared.mistakes, credit.slip)
        if not (answer := self.answer(names)):
            return 0, ""
        shown = self._review(answer).shown
        if credit.outputs and any(shown) and not all(shown):
            share, reason = (
                sum(shown) / len(shown),
                f"It shows {sum(shown)} of its {len(shown)} parts.",
            )
        lost = [
            points
            for (_, points), why in zip(self.parts(), self.verdicts(names), strict=True)
            if why
        ]
        return share * self.parts()[0][1] / sum(lost), reason  # it is for the data alone

    def doubt(self, names: CheckedNames) -> Flag | None:
        answer = self.answer(names)
        if not answer or self.hint(answer).key == "swapped":
            return None
        review = self._review(answer)
        if review.is_unusual and review.outcome != "right":
            summary = (
                "A figure is drawn in a way that may not have been read whole. Look at its "
                "feedback, and override the mark if it is right."
            )
            return Flag(cause="figure-unread", summary=summary)
        if not (labels := [s for s in review.unread_labels if re.search(r"[(\[/]| in ", s)]):
            return None
        summary = (
            "A figure's label may state a unit that was not understood. Look at its feedback; then "
            "override the mark, or list the unit under `other_units` and grade again."
        )
        return Flag(cause="figure-unit", summary=summary, detail=f"It reads {labels[0][:80]!r}.")

    def exhibits(self, names: CheckedNames) -> list[Exhibit]:
        if not names.was_read:
            return []
        expected = Exhibit(heading="The expected figure", png=self._axes_picture.as_given)
        if not any(self.verdicts(names)):  # then only its data matter, and those are at hand
            drawn = self._review(self.answer(names)).drawn
            data = self._axes_picture.showing(drawn, joined=self.declared.dots is None)
            return [Exhibit(heading="Your data, on the same axes", png=data), expected]
        status, found = names.read(self.reader, self.name, *self.settings(), True)
        png = found.get("value") if status == "read" else None
        theirs = [png] if isinstance(png, str) and _PNG.fullmatch(png) else []
        return [*(Exhibit(heading="Your figure", png=one) for one in theirs), expected]

    @cached_property
    def _axes_picture(self) -> AxesPicture:
        from autograder.kinds.figure.picture import AxesPicture  # matplotlib is slow to import

        return AxesPicture(self._drawn(self._target))

    def _drawn(
        self, target: Target, part: slice = slice(None), by: Any = 1, style: str = "-"
    ) -> Any:
        from matplotlib.figure import Figure as Canvas

        figure = Canvas()
        axes = figure.subplots()
        axes.set_prop_cycle(color=SAFE_COLOURS)
        for one in target.series:
            points = one.points if one.shape == "dots" else one.points[part]
            axes.plot(*(points * by).T, "o" if one.shape == "dots" else style, label=one.name)
        for name, axis in self._axes.items():
            label = f"{axis.quantity} ({axis.unit})" if axis.unit else axis.quantity
            axes.set(**{f"{name}label": label, f"{name}scale": "log" if axis.log else "linear"})
        if any(one.name for one in target.series):
            axes.legend()
        return figure

    def wrong_answers(self) -> dict[str, Any]:
        margin = 1.2 + 4 * self.declared.rtol
        found = {"y stretched by a fifth": self._drawn(self._target, by=(1, margin))}
        found["x and y halved and doubled"] = self._drawn(self._target, by=(0.5, 2))
        if curves := [one for one in self._target.series if one.shape != "dots"]:
            third = min(len(one.points) for one in curves) // 3
            found["a third of the curve"] = self._drawn(self._target, slice(third))
        return found

    def mistaken_answers(self) -> dict[str, Any]:
        return {f"mistake:{m.key}": self._drawn(target) for m, target in self._mistaken_targets}

    def right_answers(self) -> Sequence[Any]:
        step = 1 + min(len(one.points) for one in self._target.series) // 40
        return [
            self._drawn(self._target),
            self._drawn(self._target, slice(None, None, -step), style="."),
        ]


KIND = FigureQuestion
