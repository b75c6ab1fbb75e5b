"""Circular orbits, for the power law F = -k r^(n-1) and for gravity, and the orbit on a spring."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Real, finite, formula, nonnegative, nonzero, positive, require, vectors
from gravkit._numerics import cross, dot, ratio, together
from gravkit.central import angular_velocity, power_law_potential


class Circle(NamedTuple):
    """A circular orbit; `frequency` is angular."""

    speed: Real
    frequency: Real
    L: Real
    kinetic: Real
    potential: Real
    energy: Real


class SpringOrbit(NamedTuple):
    """The centred ellipse r^2 = c0 + c1 cos 2wt + c2 sin 2wt, farthest out at 2wt = phase."""

    c0: Real
    c1: Real
    c2: Real
    phase: Real
    r_min: Real
    r_max: Real


@formula
def circular_radius(n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike) -> Real:
    """Radius of the circle under F = -k r^(n-1): r_c = (L^2 / (m k))^(1 / (n + 2)).

    Parameters
    ----------
    n : array_like
        Exponent of the potential. Below -2 the circle exists but is unstable.
    k : array_like
        Strength, positive: a circle needs attraction.
    m : array_like
        Orbiting mass.
    L : array_like
        Angular momentum, of either sign but not zero.

    Raises
    ------
    ValueError
        At n = -2, where L does not determine the radius.
    """
    (n,) = finite(n=n)
    k, m = positive(k=k, m=m)
    (L,) = nonzero(L=L)
    require(n != -2, "n must not be -2, where L does not determine the radius", n=n)
    with np.errstate(under="raise"):
        return ((L / m) * (L / k)) ** (1 / (n + 2))


@formula
def circular_frequency(n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike) -> Real:
    """Angular frequency of the circle of `circular_radius`: Omega = |L| / (m r_c^2)."""
    return np.abs(angular_velocity(m, L, circular_radius(n, k, m, L)))


@formula
def circular_energy(
    n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike, r_ref: ArrayLike = 1.0
) -> Real:
    """Energy of the circle: k r_c^n (1/2 + 1/n), and k (1/2 + ln(r_c / r_ref)) at n = 0."""
    return circular_orbit(n, k, m, circular_radius(n, k, m, L), r_ref).energy


@formula
def circular_orbit(
    n: ArrayLike, k: ArrayLike, m: ArrayLike, r: ArrayLike, r_ref: ArrayLike = 1.0
) -> Circle:
    """The circle of radius `r`, for any `n`: m v^2 = k r^n, so that K = n U / 2 unless n = 0.

    Returns
    -------
    Circle
        ``(speed, frequency, L, kinetic, potential, energy)``.
    """
    (n,) = finite(n=n)
    k, m, r = positive(k=k, m=m, r=r)
    kinetic, potential = k * r**n / 2, power_law_potential(n, k, r, r_ref)
    speed = np.sqrt(2 * kinetic / m)
    energy = ratio(kinetic * (n + 2), n, kinetic + potential)
    return Circle(*together(speed, speed / r, m * r * speed, kinetic, potential, energy))


@formula
def circular_speed(gm: ArrayLike, r: ArrayLike) -> Real:
    """Speed on a circle under gravity: v = sqrt(GM / r), with `r` measured from the centre."""
    gm, r = positive(gm=gm, r=r)
    return np.sqrt(gm / r)


@formula
def escape_speed(gm: ArrayLike, r: ArrayLike) -> Real:
    """Least speed that escapes from distance `r`: v = sqrt(2 GM / r)."""
    return 2.0**0.5 * circular_speed(gm, r)


@formula
def skimming_speed(g: ArrayLike, radius: ArrayLike) -> Real:
    """Speed of an orbit just above a surface where gravity is `g`: v = sqrt(g R)."""
    g, radius = positive(g=g, radius=radius)
    return np.sqrt(g * radius)


@formula
def launch_apex(gm: ArrayLike, r: ArrayLike, speed: ArrayLike) -> Real:
    """Greatest distance from the centre of a shot straight up from `r`: r / (1 - v^2 / v_esc^2)."""
    gm, r = positive(gm=gm, r=r)
    (speed,) = nonnegative(speed=speed)
    escape = escape_speed(gm, r)
    require(speed < escape, "speed must be below the escape speed", speed=speed, escape=escape)
    return r / (1 - (speed / escape) ** 2)


@formula
def synchronous_radius(gm: ArrayLike, period: ArrayLike) -> Real:
    """Radius (or semi-major axis) of the orbit with this period: (GM T^2 / (4 pi^2))^(1/3)."""
    gm, period = positive(gm=gm, period=period)
    return np.cbrt(gm * (period / (2 * np.pi)) ** 2)


@formula
def spring_orbit(
    k: ArrayLike, m: ArrayLike, position: ArrayLike, velocity: ArrayLike
) -> SpringOrbit:
    """The ellipse on a spring, from the state at t = 0: r^2 = c0 +- hypot(c1, c2) at its extremes.

    Parameters
    ----------
    k, m : array_like
        Spring constant and mass; w = sqrt(k / m).
    position, velocity : array_like, shape (..., 2)
        For x = A cos wt + B sin wt and y = C cos wt + D sin wt, (A, C) and w (B, D).
    """
    k, m = positive(k=k, m=m)
    position, velocity = vectors((2,), position=position, velocity=velocity)
    quarter = velocity * np.sqrt(m / k)[..., None]
    first, second = dot(position, position), dot(quarter, quarter)
    c0, c1, c2 = (first + second) / 2, (first - second) / 2, dot(position, quarter)
    r_max = np.sqrt(c0 + np.hypot(c1, c2))
    # From the area, since c0 - hypot(c1, c2) cancels on a thin ellipse.
    r_min = ratio(np.abs(cross(position, quarter)), r_max, 0.0)
    return SpringOrbit(*together(c0, c1, c2, np.arctan2(c2, c1), r_min, r_max))
