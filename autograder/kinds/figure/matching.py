"""Decides whether drawn points show the expected curves and dots, however they were sampled.

Distances are shares of the expected data's range on a linear axis, and relative errors on a
logarithmic one.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.spatial import KDTree

MOST_OTHERS = 8  # series that are not asked for, such as guide lines; more would be guessing
_ON_CURVE = 0.98  # the share of a series' points that must lie on what is expected
_GAPS = 0.13, 0.34  # the share of a curve that fine sampling, and coarse sampling, may leave out
_MOST_POINTS = 200_000
Outcome = Literal["right", "partial", "crowded", "wrong"]


@dataclass(frozen=True)
class Series:
    """Expected data: the graph of a function, a path in the plane, or separate dots."""

    name: str
    shape: Literal["graph", "path", "dots"]
    points: Any  # an array with a row of x and y for each


class Target:
    """What a figure should show."""

    def __init__(self, series: list[Series], logs: list[bool], tolerance: float) -> None:
        self.series, self._logs, self._tolerance = series, np.array(logs), tolerance
        everything = np.concatenate([one.points for one in series])
        ranges, sizes = np.ptp(everything, axis=0), abs(everything).max(axis=0)
        self._ranges = np.where(ranges > 1e-9 * sizes, ranges, np.where(sizes, sizes, 1))
        self._dense = [self._filled_in(one) for one in series]
        self._trees = [KDTree(points) for points in self._dense]

    def _placed(self, points: Any) -> Any:
        with np.errstate(all="ignore"):
            placed = np.where(self._logs, np.log(points), points / self._ranges)
        return placed[(abs(placed) < 1e100).all(axis=1)]

    def _filled_in(self, series: Series) -> Any:
        points = self._placed(series.points)
        if series.shape == "dots":
            return points
        lengths = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
        return _along(
            points, lengths, min(2 + int(4 * lengths[-1] / self._tolerance), _MOST_POINTS)
        )

    def compare(self, drawn: list[Any]) -> tuple[Outcome, list[bool]]:
        """Return the outcome, and whether each expected series is shown."""
        placed = [points for points in map(self._placed, drawn) if len(points)]
        fitting = [self._fitting(points) for points in placed]
        points = np.concatenate([np.empty((0, 2)), *(p for p in fitting if p is not None)])
        covered = [
            self._has_dots(placed, points, index)
            if one.shape == "dots"
            else self._covers(points, index)
            for index, one in enumerate(self.series)
        ]
        if any(covered) and sum(points is None for points in fitting) > MOST_OTHERS:
            return "crowded", [False] * len(covered)
        if not all(covered):
            strays = any(p is None and len(q) > 4 for p, q in zip(fitting, placed, strict=True))
            is_partial = any(covered) or (len(points) > 2 and not strays)
            return "partial" if is_partial else "wrong", covered
        return "right", covered

    def _has_dots(self, placed: list[Any], fitting: Any, index: int) -> bool:
        """Return whether each dot is shown. A curve that only passes through it is not enough."""
        dots = self._dense[index]
        short = [points for points in placed if len(points) <= 2 * len(dots) + 3]
        shown = np.concatenate([fitting[: None if len(self.series) == 1 else 0], *short])
        return len(shown) > 0 and bool((KDTree(shown).query(dots)[0] <= self._tolerance).all())

    def _fitting(self, points: Any) -> Any:
        """Return a series' points within the expected extent, or None if they lie elsewhere."""
        # A straight line needs only its ends.
        joined = [_along(points, np.arange(len(points)), 200)] if 1 < len(points) < 5 else []
        for option in [*joined, points]:
            near, within = np.zeros((2, len(option)), bool)
            for series, dense, tree in zip(self.series, self._dense, self._trees, strict=True):
                distances, nearest = tree.query(option)
                near |= distances <= self._tolerance
                if series.shape == "path":
                    within |= (nearest > 0) & (nearest < len(dense) - 1)
                else:
                    within |= (option[:, 0] >= dense[:, 0].min()) & (
                        option[:, 0] <= dense[:, 0].max()
                    )
            if near.sum() >= _ON_CURVE * (near | within).sum():
                return option[near]
        return None

    def _covers(self, points: Any, index: int) -> bool:
        shape, dense = self.series[index].shape, self._dense[index]
        distances, nearest = self._trees[index].query(points)
        nearest = np.unique(nearest[distances <= self._tolerance])
        if len(nearest) < 2:
            return False
        if shape == "path":
            return _is_spread(nearest, 0, len(dense) - 1)
        x, low, high = dense[nearest, 0], dense[0, 0], dense[-1, 0]
        if max(x.min() - low, high - x.max()) > _GAPS[1] * (high - low):
            return False
        # Even steps along x look uneven on a logarithmic axis, and are right all the same.
        return _is_spread(x, low, high) or (
            bool(self._logs[0]) and _is_spread(np.exp(x), np.exp(low), np.exp(high))
        )


def _along(points: Any, positions: Any, count: int) -> Any:
    even = np.linspace(positions[0], positions[-1], count)
    return np.column_stack([np.interp(even, positions, values) for values in points.T])


def _is_spread(places: Any, low: float, high: float) -> bool:
    """Return whether these places leave no gap much wider than their usual one."""
    gaps = np.diff(np.sort(np.r_[low, places, high])) / (high - low)
    return bool(gaps.max() <= np.clip(4 * np.median(gaps[1:-1]), *_GAPS))
