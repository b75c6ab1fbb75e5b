"""Turning points of a power-law orbit of any amplitude, and the angle and time between them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import EPS, Array, Real, finite, formula, nonzero, positive, require
from gravkit._numerics import each, root
from gravkit.central import is_bound
from gravkit.circular import circular_frequency

_EXP_TAIL = [1 / math.factorial(power) for power in range(18, 1, -1)]
_FAR = 150  # as ln(r / 1 m); the square of such a radius is still a float
_NODES = np.cos((np.arange(512) + 0.5) * np.pi / 512)


class TurningPoints(NamedTuple):
    """The ends of the radial motion."""

    r_min: Real
    r_max: Real


class _Well:
    """U_eff - E against s = ln(r / scale), where the force and the centrifugal term are equal."""

    def __init__(self, n: float, k: float, m: float, L: float, energy: float) -> None:
        if 0 < abs(n) < 1e-9:
            raise ValueError(
                f"n must be 0, or at least 1e-9 in size, or k/n takes all of the energy's digits; "
                f"got n = {n}"
            )
        self.n, self.sign = n, math.copysign(1, k)
        self.scale = (np.float64(L) / m * L / abs(k)) ** (1 / (n + 2))
        self.level = energy / ((L / self.scale) ** 2 / m)
        offset = self.sign / n if n else self.sign * math.log(self.scale)
        self.middle = offset + 0.5 - self.level
        self.rounding = 64 * EPS * (abs(offset) + 0.5)

    def excess(self, s: float) -> float:
        """(U_eff - E) in units of L^2 / (m scale^2); a series near the circle, where it cancels."""
        n = self.n
        if self.sign > 0 and abs(s) * max(abs(n), 2) < 1:
            pull = barrier = 0.0
            for term in _EXP_TAIL:
                pull, barrier = pull * n * s + term, barrier * -2 * s + term
            return float(self.middle + s * s * (n * pull + 2 * barrier))
        if abs(n * s) < 1:
            rise = math.expm1(n * s) / n if n else s
            return float(self.middle + self.sign * rise + math.expm1(-2 * s) / 2)
        return float(self.sign * math.exp(n * s) / n + math.exp(-2 * s) / 2 - self.level)

    def edge(self, direction: int) -> float:
        """The s at which U_eff = E, inward (-1) or outward (+1) from s = 0."""
        near, far = 0.0, direction / max(abs(self.n), 2)
        while self.excess(far) * self.middle > 0:
            near, far = far, 1.5 * far
            if abs(near) > 750:
                raise OverflowError
        return root(self.excess, near, far)

    def radius(self, direction: int) -> float:
        return float(self.scale * math.exp(self.edge(direction)))


def _monotonic_range(n: float, k: float, energy: float) -> tuple[float, float] | None:
    """Where U <= E for a bare power law."""
    if k == 0:
        return (0.0, math.inf) if energy >= 0 else None
    if n and np.sign(n) * np.sign(k) != np.sign(energy):
        return (0.0, math.inf) if n * k < 0 else None
    edge = float((np.float64(n) * energy / k) ** (1 / n) if n else np.exp(np.float64(energy) / k))
    return (0.0, edge) if k > 0 else (edge, math.inf)


def _range_far_from_circle(
    n: float, k: float, barrier: float, energy: float, inner: bool
) -> tuple[float, float] | None:
    """Near n = -2 the circle can lie out of floating-point range, and U_eff is then monotonic."""

    def excess(s: float) -> float:  # r^2 (U_eff - E), at s = ln r
        return barrier + k / n * math.exp((n + 2) * s) - energy * math.exp(2 * s)

    def edge() -> float:
        if excess(-_FAR) * excess(_FAR) > 0:
            raise OverflowError
        return math.exp(root(excess, -_FAR, _FAR))

    def core() -> float:  # where the two terms of U_eff cancel, far inside
        return math.exp(math.log(-barrier * n / k) / (n + 2))

    if barrier + k / n < 0:
        return core() if n > -2 else 0.0, edge() if energy < 0 else math.inf
    if k > 0 and n < -2 and (inner or energy <= 0):
        return 0.0, core()
    if energy < 0 or (k < 0 and energy == 0):
        return None
    return edge(), math.inf


def _range(
    n: float, k: float, m: float, L: float, energy: float, inner: bool
) -> tuple[float, float] | None:
    if L == 0:
        return _monotonic_range(n, k, energy)
    if n == -2 or k == 0:
        return _monotonic_range(-2, float(k - np.float64(L) / m * L), energy)
    if abs(n + 2) < 0.5 and abs(math.log(L / m * L / abs(k))) > _FAR * abs(n + 2):
        return _range_far_from_circle(n, k, float(L / m * L / 2), energy, inner)
    well = _Well(n, k, m, L, energy)
    if k < 0:
        if n < 0 and energy <= 0:
            return None
        return well.radius(1 if well.middle > 0 else -1), math.inf
    if n < -2:
        if well.middle < 0:
            return 0.0, math.inf
        return (0.0, well.radius(-1)) if inner or energy <= 0 else (well.radius(1), math.inf)
    if well.middle >= 0:
        return (well.scale, well.scale) if well.middle <= well.rounding else None
    return well.radius(-1), well.radius(1) if n >= 0 or energy < 0 else math.inf


def _no_motion(energy: float) -> ValueError:
    return ValueError(f"energy must reach the effective potential's minimum; got energy = {energy}")


@formula
def turning_points(
    n: ArrayLike,
    k: ArrayLike,
    m: ArrayLike,
    L: ArrayLike,
    energy: ArrayLike,
    *,
    inner: bool = False,
) -> TurningPoints:
    """The radii between which the body moves: the roots of U_eff(r) = E.

    Parameters
    ----------
    n, k, m, L : array_like
        As in `effective_potential`; `k` and `L` may have either sign or be zero.
    energy : array_like
        Total energy; at n = 0 the potential is zero at 1 m.
    inner : bool
        For n < -2 and 0 < E < the top of the barrier, there is motion on both sides of it. The
        outer side is returned unless this is set.

    Returns
    -------
    TurningPoints
        ``(r_min, r_max)``: r_min is 0 if the body reaches the centre, r_max inf if it escapes.

    Raises
    ------
    ValueError
        If the energy lies below the effective potential everywhere.
    """
    n, k, L, energy = finite(n=n, k=k, L=L, energy=energy)
    (m,) = positive(m=m)
    cases = np.broadcast(n, k, m, L, energy)
    found = np.empty((2, cases.size))
    for index, (*orbit, level) in enumerate(cases):
        ends = _range(orbit[0], orbit[1], orbit[2], orbit[3], level, inner)
        if ends is None:
            raise _no_motion(level)
        found[:, index] = ends
    return TurningPoints(*found.reshape(2, *cases.shape))


def _half_cycle(
    power: int, n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike, energy: ArrayLike
) -> Array:
    """Integral of (r / r_c)^power ds / sqrt(-2 excess) from apsis to apsis, by Gauss-Chebyshev."""
    n, energy = finite(n=n, energy=energy)
    k, m = positive(k=k, m=m)
    (L,) = nonzero(L=L)
    require(n > -2, "n must exceed -2 for the orbit to have two apsides", n=n)
    require(is_bound(n, energy), "energy must be negative for a bound orbit", energy=energy, n=n)

    def one(n: float, k: float, m: float, L: float, energy: float) -> float:
        well = _Well(n, k, m, L, energy)
        if well.middle > well.rounding:
            raise _no_motion(energy)
        if well.middle >= 0:
            return math.pi / math.sqrt(n + 2)
        low, high = well.edge(-1), well.edge(1)
        s = (high + low) / 2 + (high - low) / 2 * _NODES
        weights = np.sqrt((s - low) * (high - s) / (-2 * each(well.excess, s)))
        return float(np.pi * np.mean(np.exp(power * s) * weights))

    return each(one, n, k, m, L, energy)


@formula
def exact_apsidal_angle(
    n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike, energy: ArrayLike
) -> Real:
    """Angle from periapsis to the next apoapsis, at any amplitude.

    psi is the integral of |L| dr / (r^2 sqrt(2 m (E - U_eff))) between the turning points.

    Raises
    ------
    ValueError
        Unless the orbit is bound between two apsides: n > -2, k > 0, L != 0, and E < 0 if n < 0.
    """
    return _half_cycle(-1, n, k, m, L, energy)


@formula
def radial_period(
    n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike, energy: ArrayLike
) -> Real:
    """Time from periapsis to periapsis: twice the integral of dr / sqrt(2 (E - U_eff) / m).

    The domain is that of `exact_apsidal_angle`.
    """
    return 2 * _half_cycle(1, n, k, m, L, energy) / circular_frequency(n, k, m, L)
