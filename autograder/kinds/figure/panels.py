"""Compares one of a student's panels with the expected figure: its scales, units and data."""

import itertools
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import BaseModel, FiniteFloat

from autograder.checks.units import registry
from autograder.kinds.figure.labels import logarithm_base, stated_factor

if TYPE_CHECKING:
    from autograder.kinds.figure.matching import Outcome, Target

_USUAL_UNITS = "km au cm mm minute hour day year degree km/s km/h g kJ MJ eV MeV".split()  # noqa: SIM905


@dataclass(frozen=True)
class Axis:
    """What one axis of a `Figure` must show, and in which unit."""

    quantity: str
    unit: str = ""
    log: bool = False
    other_units: dict[str, float] = field(default_factory=dict)  # that Pint does not know


class Panel(BaseModel):
    """One pair of axes of the student's figure."""

    series: list[list[tuple[FiniteFloat, FiniteFloat]]]
    labels: tuple[str, str]
    scales: tuple[str, str]
    is_unusual: bool = False  # it is drawn in a way that may not have been read whole


@dataclass(frozen=True)
class PanelReview:
    """How one panel stands to the expected figure."""

    outcome: "Outcome"
    shown: list[bool]  # for each expected series
    drawn: list[Any]  # its series, in the declared units
    scale_faults: list[str]
    label_faults: list[str]
    unread_labels: list[str]  # in which no unit was found
    is_unusual: bool


def review_panels(panels: list[Panel], axes: dict[str, Axis], target: "Target") -> PanelReview:
    """Review the panel that comes nearest to the expected figure."""
    reviews = (_review_panel(panel, axes, target) for panel in panels)
    return min(reviews, key=lambda r: (r.outcome != "right", len(r.scale_faults + r.label_faults)))


def _review_panel(panel: Panel, axes: dict[str, Axis], target: "Target") -> PanelReview:
    drawn = [np.array(series).reshape(-1, 2) for series in panel.series]
    scale_faults, stated = [], []
    for i, (name, axis) in enumerate(axes.items()):
        label, is_log = panel.labels[i], panel.scales[i] == "log"
        if axis.log and not is_log and (base := logarithm_base(label)):
            is_log = True
            for points in drawn:
                points[:, i] = base ** np.clip(points[:, i], -200, 200)
        if is_log != axis.log or panel.scales[i] not in ("linear", "log"):
            scale_faults += [
                f"The {name} axis should be {'logarithmic' if axis.log else 'linear'}."
            ]
        stated.append(stated_factor(label, axis.unit, axis.other_units))
    # Numbers that are right in another unit than the label's are a fault of the label.
    tried: dict[tuple[float, ...], tuple[Outcome, list[bool]]] = {}
    for factors in itertools.product(*map(_factors_to_try, axes.values(), stated)):
        tried[factors] = target.compare([points * factors for points in drawn])
        if tried[factors][0] == "right":
            break
    else:
        factors = next(iter(tried))
    faults, unread = [], []
    for (name, axis), label, said, used in zip(
        axes.items(), panel.labels, stated, factors, strict=True
    ):
        if not label:
            faults.append(f"The {name} axis has no label.")
        elif said is None and axis.unit:
            example = f"{axis.quantity} ({axis.unit})"
            faults.append(
                f"The label of the {name} axis needs a unit of its quantity, as in `{example}`."
            )
            unread.append(label)
        elif said not in (None, used):
            faults.append(
                f"The numbers along the {name} axis are not in the unit that its label gives."
            )
    return PanelReview(
        *tried[factors],
        [p * factors for p in drawn],
        scale_faults,
        faults,
        unread,
        panel.is_unusual,
    )


def _factors_to_try(axis: Axis, stated: float | None) -> list[float]:
    """Return the label's factor first. With none, add those of the units that it may have meant."""
    found = [stated or 1.0, 1.0]
    if stated is None and axis.unit:
        units = (registry().Quantity(1.0, name) for name in _USUAL_UNITS)
        found += [
            float(u.to(axis.unit).magnitude) for u in units if u.is_compatible_with(axis.unit)
        ]
        found += axis.other_units.values()
    return list(dict.fromkeys(found))
