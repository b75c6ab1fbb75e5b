"""Hyperbolic encounters with a planet: the slingshot, and capture by gravitational focusing.

`v_inf` is the speed relative to the planet, far from it; `r_periapsis` is from its centre.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Real, finite, formula, nonnegative, positive, require, vectors
from gravkit._numerics import norm
from gravkit.circular import escape_speed


@formula
def flyby_turn_angle(gm: ArrayLike, r_periapsis: ArrayLike, v_inf: ArrayLike) -> Real:
    """Angle by which the relative velocity turns: sin(theta/2) = 1 / (1 + r_p v_inf^2 / GM)."""
    gm, r_periapsis, v_inf = positive(gm=gm, r_periapsis=r_periapsis, v_inf=v_inf)
    excess = r_periapsis * v_inf**2 / gm
    return 2 * np.arctan2(1.0, np.sqrt(excess * (excess + 2)))


@formula
def flyby_delta_v(gm: ArrayLike, r_periapsis: ArrayLike, v_inf: ArrayLike) -> Real:
    """Size of the velocity change, in any frame: |v_out - v_in| = 2 v_inf sin(theta/2)."""
    (v_inf,) = positive(v_inf=v_inf)
    return 2 * v_inf * np.sin(flyby_turn_angle(gm, r_periapsis, v_inf) / 2)


@formula
def deflected_velocity(v_in: ArrayLike, v_planet: ArrayLike, theta: ArrayLike) -> Real:
    """V + (v_in - V) turned anticlockwise by `theta`, for plane velocities of shape (..., 2)."""
    v_in, v_planet = vectors((2,), v_in=v_in, v_planet=v_planet)
    (theta,) = finite(theta=theta)
    w = v_in - v_planet
    left = np.stack([-w[..., 1], w[..., 0]], axis=-1)
    return v_planet + np.cos(theta)[..., None] * w + np.sin(theta)[..., None] * left


@formula
def slingshot(
    gm: ArrayLike,
    r_periapsis: ArrayLike,
    v_in: ArrayLike,
    v_planet: ArrayLike,
    *,
    clockwise: bool = False,
) -> Real:
    """Velocity after a brief flyby: v_out = V + (v_in - V) turned by `flyby_turn_angle`.

    Parameters
    ----------
    gm, r_periapsis : array_like
        The planet's GM, and the closest distance to its centre.
    v_in, v_planet : array_like, shape (..., 2)
        Velocities of the craft before the encounter and of the planet, in one frame.
    clockwise : bool
        The sense in which the craft rounds the planet, and so in which its velocity turns.
    """
    v_in, v_planet = vectors((2,), v_in=v_in, v_planet=v_planet)
    speed = norm(v_in - v_planet)
    require(speed > 0, "v_in must differ from v_planet", relative_speed=speed)
    theta = flyby_turn_angle(gm, r_periapsis, speed) * (-1.0 if clockwise else 1.0)
    return deflected_velocity(v_in, v_planet, theta)


@formula
def slingshot_reversal(v_in: ArrayLike, v_planet: ArrayLike) -> Real:
    """The ideal limit of a full turn, in signed velocities: v_out = 2 V - v_in."""
    v_in, v_planet = finite(v_in=v_in, v_planet=v_planet)
    return 2 * v_planet - v_in


@formula
def impact_speed(gm: ArrayLike, radius: ArrayLike, v_inf: ArrayLike) -> Real:
    """Speed on reaching `radius` from far away: sqrt(v_inf^2 + v_esc^2)."""
    (radius,) = positive(radius=radius)
    (v_inf,) = nonnegative(v_inf=v_inf)
    return np.hypot(v_inf, escape_speed(gm, radius))


@formula
def grazing_impact_parameter(gm: ArrayLike, radius: ArrayLike, v_inf: ArrayLike) -> Real:
    """The aim that puts periapsis at `radius`: b = R sqrt(1 + v_esc^2 / v_inf^2)."""
    radius, v_inf = positive(radius=radius, v_inf=v_inf)
    return radius * impact_speed(gm, radius, v_inf) / v_inf


@formula
def capture_cross_section(gm: ArrayLike, radius: ArrayLike, v_inf: ArrayLike) -> Real:
    """Cross-section for hitting a planet: sigma = pi R^2 (1 + v_esc^2 / v_inf^2)."""
    return np.pi * grazing_impact_parameter(gm, radius, v_inf) ** 2
