"""Lambert's problem: the orbit that joins two points in a given time.

The unknown is Lancaster and Blanchard's x, with x^2 = 1 - s / (2 a), where s is half the perimeter
of the triangle of the centre and the two points. The time falls steadily as x rises from -1,
through ellipses, a parabola at 1 and hyperbolas, so bisection cannot fail.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Array, Real, formula, positive, require, vectors
from gravkit._numerics import dot, norm, ratio
from gravkit.kepler import _time

_REACH = 12.0  # the largest |ln(1 + x)| that is tried


def _scaled_time(x: Array, lam: Array) -> Array:
    """sqrt(2 GM / s^3) t by Lagrange's equation, in a form that is smooth at the parabola."""
    alpha = (1 - x) * (1 + x)
    rate = np.sqrt(np.abs(alpha))
    first = np.where(alpha > 0, np.arctan2(rate, x), np.arcsinh(rate))
    second = np.where(alpha > 0, np.arcsin(lam * np.minimum(rate, 1)), np.arcsinh(lam * rate))
    zero, one = np.zeros(()), np.ones(())
    far, near = 2 * ratio(first, rate, 1.0), 2 * ratio(second, rate, lam)
    return (_time(zero, one, alpha, far) - _time(zero, one, alpha, near)) / 2


@formula
def lambert_velocities(
    gm: ArrayLike, start: ArrayLike, end: ArrayLike, t: ArrayLike
) -> tuple[Real, Real]:
    """The velocities at `start` and at `end` of the orbit that joins them in the time `t`.

    The orbit makes less than one revolution, and is prograde: anticlockwise as seen from +z. If its
    plane holds the z axis, it goes the shorter way. It may be any conic.

    Parameters
    ----------
    gm, t : array_like
        They broadcast against the axes before the last of `start` and `end`.
    start, end : array_like, shape (..., 3)
        Positions relative to the central body.

    Raises
    ------
    ValueError
        If the points are in line with the centre, so that they fix no plane; or if `t` is some
        1e5 times shorter, or 1e8 times longer, than an orbit of that size takes.
    """
    gm, t = positive(gm=gm, t=t)
    start, end = vectors((3,), start=start, end=end)
    r1, r2, normal = norm(start), norm(end), np.cross(start, end)
    area = norm(normal)
    rule = "start and end must not be in line with the centre"
    require(area > 1e-12 * r1 * r2, rule, cross_product=area)
    sense = np.where(normal[..., 2] < 0, -1.0, 1.0)
    normal = normal * (sense / area)[..., None]
    half_angle, chord = np.arctan2(area, dot(start, end)) / 2, norm(end - start)
    s = (r1 + r2 + chord) / 2
    lam, goal = np.broadcast_arrays(
        sense * np.sqrt(r1 * r2) * np.cos(half_angle) / s, t * np.sqrt(2 * gm / s) / s
    )

    longest, shortest = (_scaled_time(np.expm1(u + 0 * lam), lam) for u in (-_REACH, _REACH))
    require((shortest < goal) & (goal < longest), "t must be nearer to an orbit's period", t=t)
    u = np.zeros(goal.shape)
    for step in _REACH / 2.0 ** np.arange(1, 56):
        u = u + np.where(_scaled_time(np.expm1(u), lam) > goal, step, -step)

    x = np.expm1(u)
    y = np.sqrt(1 - lam**2 * (1 - x) * (1 + x))
    scale, rho = np.sqrt(gm * s / 2), (r1 - r2) / chord
    h = scale * 2 * np.sqrt(r1 * r2) * np.sin(half_angle) / chord * (y + lam * x)

    def velocity(place: Array, r: Real, sign: int) -> Array:
        outward = scale * (sign * (lam * y - x) - rho * (lam * y + x))
        return (outward / r**2)[..., None] * place + (h / r**2)[..., None] * np.cross(normal, place)

    return velocity(start, r1, 1), velocity(end, r2, -1)
