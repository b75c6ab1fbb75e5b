"""Scattering by any central potential, by quadrature.

A `potential` is a function of one radius that vanishes at infinity and may be +inf inside a hard
core. Functions passed in are called with one number at a time. Features of a potential narrower
than about 1% of their radius can be missed. Outside a gap in which |U| stays below E/1000, they
must be 15% wide, and within 1e8 times the gap's radius.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import (
    Law,
    Real,
    checked_law,
    finite,
    formula,
    nonnegative,
    polar_angle,
    positive,
    require,
    single,
)
from gravkit._numerics import each, integral, lowest, root, together

_CENTRE = 1e-24  # metres: a head-on particle that comes this close has reached the centre


def _outer_feature(potential: Law, energy: float, r: float) -> float:
    """A radius up to 1e8 r at which the potential matters again, as for a shell; or else 0."""
    # Far beyond its range, a formula such as 1 / (1 + exp(r)) overflows.
    with contextlib.suppress(ArithmeticError, ValueError):
        for radius in (r * 1.15**step for step in range(1, 133)):
            if abs(potential(radius)) >= 1e-3 * energy:
                return radius
    return 0.0


def _far(potential: Law, energy: float, b: float) -> float:
    """A radius beyond which the particle moves almost freely."""
    r, quiet = b or 1.0, 0
    for _ in range(200):
        r *= 2
        quiet = quiet + 1 if abs(potential(r)) < 1e-3 * energy else 0
        if quiet == 5:
            if not (beyond := _outer_feature(potential, energy, r)):
                return r
            r, quiet = beyond, 0
    raise ValueError(f"potential must vanish at infinity; got potential({r:g}) = {potential(r)}")


def _turning_radius(potential: Law, energy: float, b: float) -> float:
    def room(r: float) -> float:
        return float(max(1 - (b / r) ** 2 - potential(r) / energy, -1.0))

    r = _far(potential, energy, b)
    outer, here, before = r, room(r), -math.inf
    while r > (b * 1e-18 or _CENTRE):
        inner = r / (1.01 if abs(here - 1) > 1e-3 else 1.1)
        after = room(inner)
        if after <= 0:
            return root(room, inner, r)
        # A barrier that only just stops the particle can be narrower than one step.
        if before > here < after and room(top := lowest(room, inner, outer)) <= 0:
            return root(room, top, outer)
        outer, r, before, here = r, inner, here, after
    return 0.0


@formula
def turning_radius(potential: Law, energy: ArrayLike, b: ArrayLike) -> Real:
    """Closest approach: the outermost root of 1 - b^2/r^2 - U/E, or 0 if the centre is reached."""
    law = checked_law("potential", potential, wall=True)
    (energy,) = positive(energy=energy)
    (b,) = nonnegative(b=b)
    return each(lambda energy, b: _turning_radius(law, energy, b), energy, b)


def _deflection(potential: Law, energy: float, b: float) -> float:
    r_min = _turning_radius(potential, energy, b)
    if r_min == 0:
        if b == 0 and abs(potential(_CENTRE) - potential(2 * _CENTRE)) < 1e-6 * energy:
            return 0.0
        raise ValueError(f"b must be large enough not to fall into the centre; got b = {b}")
    if b == 0:
        return math.pi
    barrier, level = (b / r_min) ** 2, potential(r_min) / energy
    if abs(level + barrier - 1) > 1e-9 * max(barrier, 1):  # it bounced off a step
        level = 1 - barrier

    # With r = r_min / cos(angle), the free particle's pi/2 is subtracted inside the integral,
    # which removes the singularity at r_min and keeps the digits of a small deflection.
    def bending(angle: float) -> float:
        h = (level - potential(r_min / math.cos(angle)) / energy) / (barrier * math.sin(angle) ** 2)
        if h <= -1:
            raise ValueError(f"b must not lead to orbiting, or to too thin a barrier; got b = {b}")
        return float(h / (1 + h + math.sqrt(1 + h)))

    octaves = math.ceil(math.log2(_far(potential, energy, b) / r_min))
    breaks = [math.acos(2.0**-octave) for octave in range(1, min(octaves, 40))]
    return 2 * integral("potential", bending, 0, math.pi / 2, breaks)


@formula
def deflection_angle(potential: Law, energy: ArrayLike, b: ArrayLike) -> Real:
    """Signed deflection: pi - 2 b Integral[r_min..inf] dr / (r^2 sqrt(1 - b^2/r^2 - U/E)).

    Parameters
    ----------
    potential : callable
        U(r) in joules, vanishing at infinity.
    energy : array_like
        Centre-of-mass energy, positive.
    b : array_like
        Impact parameter.

    Returns
    -------
    float or ndarray
        Positive for repulsion. Attraction can pass -pi; see `observed_angle`.

    Raises
    ------
    ValueError
        If the particle falls into a singular centre, or orbits for ever.
    """
    law = checked_law("potential", potential, wall=True)
    (energy,) = positive(energy=energy)
    (b,) = nonnegative(b=b)
    return each(lambda energy, b: _deflection(law, energy, b), energy, b)


@formula
def observed_angle(deflection: ArrayLike) -> Real:
    """The angle in [0, pi] that a detector sees, for a signed deflection of any size."""
    (deflection,) = finite(deflection=deflection)
    return np.arctan2(np.abs(np.sin(deflection)), np.cos(deflection))


def _branch_area(deflection: Law, b: float, step: float) -> float:
    """b |db/dtheta|, by a five-point difference."""
    near, far = (deflection(b + j * step) - deflection(b - j * step) for j in (1, 2))
    slope = abs(8 * near - far) / (12 * step)
    if slope == 0:
        raise ValueError(f"deflection must vary with b for a finite cross-section; got b = {b}")
    return float(b / slope)


@formula
def cross_section_at_impact(deflection: Law, b: ArrayLike) -> tuple[Real, Real]:
    """``(theta, dsigma/dOmega)`` of the branch through `b`: (b / sin theta) |db/dtheta|.

    `deflection` is the angle as a function of b, and must be smooth within 0.02% of `b`.
    """
    law = checked_law("deflection", deflection)
    (b,) = positive(b=b)
    theta = observed_angle(each(law, b))
    require((theta > 0) & (theta < np.pi), "b must not scatter along the axis", b=b, theta=theta)
    theta, area = together(theta, each(lambda b: _branch_area(law, b, 1e-4 * b), b))
    return theta, area / np.sin(theta)


def _monotonic_pieces(law: Callable[[float], float], b_max: float) -> list[tuple[float, float]]:
    """(b, deflection) on a grid that has a point at each rainbow."""
    grid = b_max * np.append(np.geomspace(1e-9, 0.02, 60, endpoint=False), np.linspace(0.02, 1, 99))
    points = [(float(b), law(b)) for b in grid]
    for (left, before), (_, here), (right, after) in list(
        zip(points, points[1:], points[2:], strict=False)
    ):
        if before < here >= after or before > here <= after:
            b = lowest(law if here < before else lambda b: -law(b), left, right)
            points.append((b, law(b)))
    return sorted(points)


@formula
def differential_cross_section(deflection: Law, theta: ArrayLike, b_max: float) -> Real:
    """dsigma/dOmega = (b / sin theta) |db/dtheta|, summed over every b that scatters into `theta`.

    Parameters
    ----------
    deflection : callable
        The signed deflection as a function of b.
    theta : array_like
        Observed angle, strictly between 0 and pi.
    b_max : float
        The beam's radius. Impact parameters from 1e-9 of it upward are searched, on a grid no
        coarser than 1% of it; where none gives `theta`, the result is 0.
    """
    law = checked_law("deflection", deflection)
    (theta,) = finite(theta=theta)
    require((theta > 0) & (theta < np.pi), "theta must lie strictly between 0 and pi", theta=theta)
    (edge,) = single(b_max=positive(b_max=b_max)[0])
    points = _monotonic_pieces(law, edge)
    b, angle = max(points, key=lambda point: abs(point[1]))
    require(abs(angle) < 100 * math.tau, "deflection must stay within 100 turns", b=b, angle=angle)

    def area(target: float, left: float, right: float) -> float:
        b = root(lambda b: law(b) - target, left, right)
        if abs(law(b) - target) > 1e-6:  # the deflection jumps over the target
            return 0.0
        step = max(min(1e-3 * b, 3e-3 * (edge - b)), 1e-9 * b)
        return _branch_area(law, min(b, edge - 3 * step), step)

    def one(theta: float) -> float:
        total = 0.0
        for (left, first), (right, last) in pairwise(points):
            low, high = sorted((first, last))
            for turn in range(math.floor(low / math.tau), math.ceil(high / math.tau) + 1):
                for target in (turn * math.tau + theta, turn * math.tau - theta):
                    if low <= target <= high and target != first:
                        total += area(target, left, right)
        return total / math.sin(theta)

    return each(one, theta)


@formula
def total_cross_section(
    dsigma_domega: Law, theta_min: ArrayLike = 0.0, theta_max: ArrayLike = math.pi
) -> Real:
    """The integral of 2 pi sin(theta) dsigma/dOmega between two angles; by default, the sphere."""
    law = checked_law("dsigma_domega", dsigma_domega)
    theta_min, theta_max = polar_angle(theta_min=theta_min, theta_max=theta_max)
    rule = "theta_min must be at most theta_max"
    require(theta_min <= theta_max, rule, theta_min=theta_min, theta_max=theta_max)

    def one(low: float, high: float) -> float:
        # A law is often sharply peaked at one end: forwards, or backwards as in a glory.
        start = low or high * 1e-9
        breaks = [start * 10.0**decade for decade in range(1, 16)]
        breaks += [high - (high - low) / 10.0**decade for decade in range(1, 7)]
        return sum(
            integral("dsigma_domega", lambda angle: law(angle) * math.sin(angle), *ends, breaks)
            for ends in [(low, start), (start, high)]
        )

    return 2 * np.pi * each(one, theta_min, theta_max)


@formula
def contact_cross_section(
    potential_at_radius: ArrayLike, energy: ArrayLike, radius: ArrayLike
) -> Real:
    """Cross-section to reach `radius`, with no barrier outside it: pi R^2 (1 - U(R)/E), or 0."""
    (potential_at_radius,) = finite(potential_at_radius=potential_at_radius)
    energy, radius = positive(energy=energy, radius=radius)
    return np.pi * radius**2 * np.maximum(energy - potential_at_radius, 0.0) / energy
