"""Impulsive transfers between coplanar circular orbits of the same sense.

`r1` is the starting radius and `r2` the final one, both from the centre. Burns are signed:
positive speeds the craft up.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Array, Real, RealOrNone, formula, positive, require, where_defined
from gravkit._numerics import each, root


def _burn(gm: Array, r: Array, before: Array, after: Array) -> Real:
    """The burn at apsis `r` that moves the opposite apsis, with no difference of near speeds."""
    old, new = before / (r + before), after / (r + after)
    change = r / (r + before) * ((after - before) / (r + after))
    return np.sqrt(2 * gm / r) * change / (np.sqrt(old) + np.sqrt(new))


@formula
def hohmann_burns(gm: ArrayLike, r1: ArrayLike, r2: ArrayLike) -> tuple[Real, Real]:
    """The two burns of a Hohmann transfer, in m/s.

    dv1 = sqrt(GM/r1) (sqrt(2 r2 / (r1 + r2)) - 1), dv2 = sqrt(GM/r2) (1 - sqrt(2 r1 / (r1 + r2))).

    Parameters
    ----------
    gm : array_like
        G times the central mass.
    r1, r2 : array_like
        Starting and final radius, from the centre (not altitudes).

    Returns
    -------
    dv1, dv2
        Both positive outward, both negative inward.
    """
    gm, r1, r2 = positive(gm=gm, r1=r1, r2=r2)
    return _burn(gm, r1, r1, r2), _burn(gm, r2, r1, r2)


@formula
def hohmann_cost(gm: ArrayLike, r1: ArrayLike, r2: ArrayLike) -> Real:
    """Total speed change |dv1| + |dv2|, the same in either direction."""
    dv1, dv2 = hohmann_burns(gm, r1, r2)
    return np.abs(dv1) + np.abs(dv2)


@formula
def hohmann_time(gm: ArrayLike, r1: ArrayLike, r2: ArrayLike) -> Real:
    """Flight time pi sqrt(a^3 / GM) with a = (r1 + r2) / 2; half a period even when r1 = r2."""
    gm, r1, r2 = positive(gm=gm, r1=r1, r2=r2)
    a = (r1 + r2) / 2
    return np.pi * a * np.sqrt(a / gm)


@formula
def hohmann_energy(gm: ArrayLike, m: ArrayLike, r1: ArrayLike, r2: ArrayLike) -> Real:
    """Energy of a craft of mass `m` between the burns: -GM m / (r1 + r2)."""
    gm, m, r1, r2 = positive(gm=gm, m=m, r1=r1, r2=r2)
    return -gm * m / (r1 + r2)


@formula
def hohmann_lead_angle(r1: ArrayLike, r2: ArrayLike) -> Real:
    """The target's lead at departure: pi (1 - (a / r2)^(3/2)). Negative inward; not wrapped."""
    r1, r2 = positive(r1=r1, r2=r2)
    return -np.pi * np.expm1(1.5 * np.log1p((r1 - r2) / (2 * r2)))


@formula
def synodic_period(gm: ArrayLike, r1: ArrayLike, r2: ArrayLike) -> Real:
    """Time between launch windows: 2 pi / |Omega1 - Omega2|, for r1 != r2."""
    gm, r1, r2 = positive(gm=gm, r1=r1, r2=r2)
    require(r1 != r2, "r1 and r2 must differ for one orbit to lap the other", r1=r1, r2=r2)
    inner = np.minimum(r1, r2)
    lag = -np.expm1(-1.5 * np.log1p(np.abs(r2 - r1) / inner))
    return 2 * np.pi * inner * np.sqrt(inner / gm) / lag


def _bielliptic(gm: ArrayLike, r1: ArrayLike, r2: ArrayLike, rb: ArrayLike) -> tuple[Array, ...]:
    gm, r1, r2, rb = positive(gm=gm, r1=r1, r2=r2, rb=rb)
    require(rb >= np.maximum(r1, r2), "rb must be at least max(r1, r2)", rb=rb, r1=r1, r2=r2)
    return tuple(np.broadcast_arrays(gm, r1, r2, rb))


@formula
def bielliptic_burns(
    gm: ArrayLike, r1: ArrayLike, r2: ArrayLike, rb: ArrayLike
) -> tuple[Real, Real, Real]:
    """The three signed burns of a bi-elliptic transfer, at r1, rb and r2.

    With V(r, s) = sqrt(2 GM s / (r (r + s))) they are V(r1, rb) - V(r1, r1),
    V(rb, r2) - V(rb, r1) and V(r2, r2) - V(r2, rb).

    Parameters
    ----------
    gm, r1, r2 : array_like
        As in `hohmann_burns`.
    rb : array_like
        The apoapsis that both ellipses share, at least max(r1, r2).
    """
    gm, r1, r2, rb = _bielliptic(gm, r1, r2, rb)
    return _burn(gm, r1, r1, rb), _burn(gm, rb, r1, r2), _burn(gm, r2, rb, r2)


@formula
def bielliptic_cost(gm: ArrayLike, r1: ArrayLike, r2: ArrayLike, rb: ArrayLike) -> Real:
    """Total speed change |dv1| + |dv2| + |dv3|; Hohmann's at rb = max(r1, r2)."""
    dv1, dv2, dv3 = bielliptic_burns(gm, r1, r2, rb)
    return np.abs(dv1) + np.abs(dv2) + np.abs(dv3)


@formula
def bielliptic_time(gm: ArrayLike, r1: ArrayLike, r2: ArrayLike, rb: ArrayLike) -> Real:
    """Flight time: half the period of each of the two ellipses."""
    gm, r1, r2, rb = _bielliptic(gm, r1, r2, rb)
    return hohmann_time(gm, r1, rb) + hohmann_time(gm, rb, r2)


def bielliptic_crossovers() -> tuple[float, float]:
    """The ratios of outer to inner radius between which only a large enough rb beats Hohmann.

    Returns
    -------
    low : float
        Below it Hohmann always wins: the root of x^3 - (7 + 4 sqrt 2) x^2 + (3 + 4 sqrt 2) x - 1.
    high : float
        Above it every rb wins: the root of x^3 - 15 x^2 - 9 x - 1. Hohmann's cost, in units of
        the inner circular speed, peaks here.
    """
    low = np.roots([1, -7 - 4 * math.sqrt(2), 3 + 4 * math.sqrt(2), -1])
    return float(low.real.max()), float(np.roots([1, -15, -9, -1]).real.max())


@formula
def bielliptic_break_even(r1: ArrayLike, r2: ArrayLike) -> RealOrNone:
    """The rb beyond which a bi-elliptic transfer costs less than Hohmann's.

    Returns
    -------
    float, None or masked array
        max(r1, r2) if every rb wins; None (masked, in an array) if none does.
    """
    r1, r2 = positive(r1=r1, r2=r2)
    outer = np.maximum(r1, r2)

    def outer_over_rb(x: float) -> float:
        def saving(u: float) -> float:
            return float(hohmann_cost(1, 1, x) - bielliptic_cost(1, 1, x, x / u))

        nearest, farthest = 1 - 1e-7, 1e-16
        if x < 2 or saving(farthest) <= 0:
            return 0.0
        return 1.0 if saving(nearest) >= 0 else root(saving, farthest, nearest)

    u = each(outer_over_rb, outer / np.minimum(r1, r2))
    return where_defined(u > 0, outer / np.where(u > 0, u, 1.0))
