"""Small departures from a circular orbit: oscillation, growth and precession.

`n` is the exponent of the potential, so the threshold n > -2 is a force exponent above -3.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Real, Truth, finite, formula, nonnegative, nonzero, positive, require
from gravkit.circular import circular_frequency


@formula
def is_stable(n: ArrayLike) -> Truth:
    """Whether circular orbits under F = -k r^(n-1) are stable: exactly when n > -2.

    Parameters
    ----------
    n : array_like
        Exponent of the potential.

    Returns
    -------
    bool or ndarray of bool
        False at n = -2, where a nudged orbit drifts away at a constant rate.
    """
    (n,) = finite(n=n)
    return n > -2


@formula
def radial_frequency_squared(n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike) -> Real:
    """omega_r^2 = U_eff''(r_c) / m = (n + 2) Omega^2; negative where the circle is unstable."""
    (n,) = finite(n=n)
    return (n + 2) * circular_frequency(n, k, m, L) ** 2


@formula
def radial_frequency(n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike) -> Real:
    """Angular frequency of small radial oscillations, for n > -2: sqrt(n + 2) Omega."""
    (n,) = finite(n=n)
    require(n > -2, "n must exceed -2 for the radius to oscillate", n=n)
    return np.sqrt(n + 2) * circular_frequency(n, k, m, L)


@formula
def growth_rate(n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike) -> Real:
    """Exponential rate at which a small error grows, for n < -2: sqrt(-n - 2) Omega."""
    (n,) = finite(n=n)
    require(n < -2, "n must be below -2 for errors to grow exponentially", n=n)
    return np.sqrt(-n - 2) * circular_frequency(n, k, m, L)


@formula
def stability_index(r: ArrayLike, force: ArrayLike, slope: ArrayLike) -> Real:
    """(omega_r / Omega)^2 = 3 + r F' / F for any central force; the circle is stable if positive.

    Parameters
    ----------
    r : array_like
        Radius of the circle.
    force, slope : array_like
        The outward force there, which must be negative, and its derivative dF/dr.
    """
    (r,) = positive(r=r)
    force, slope = finite(force=force, slope=slope)
    require(force < 0, "force must be negative: a circle needs attraction", force=force)
    return 3 + r * slope / force


@formula
def apsidal_angle(n: ArrayLike) -> Real:
    """Angle from periapsis to the next apoapsis of a near-circular orbit: pi / sqrt(n + 2).

    Parameters
    ----------
    n : array_like
        Exponent of the potential. Only for -1 and 2 does the angle hold at every amplitude; see
        `exact_apsidal_angle`. The path closes when the angle is a rational multiple of pi.

    Raises
    ------
    ValueError
        For n <= -2, where the radius does not oscillate.
    """
    (n,) = finite(n=n)
    require(n > -2, "n must exceed -2 for the orbit to have two apsides", n=n)
    return np.pi / np.sqrt(n + 2)


@formula
def periapsis_advance(n: ArrayLike) -> Real:
    """Near-circular precession per radial period: 2 psi - 2 pi, forward for -2 < n < -1."""
    (n,) = finite(n=n)
    return 2 * apsidal_angle(n) * (-1 - n) / (1 + np.sqrt(n + 2))


@formula
def inverse_cube_apsidal_angle(c: ArrayLike, m: ArrayLike, L: ArrayLike) -> Real:
    """Exact apsidal angle under F = -k/r^2 - c/r^3: pi / sqrt(1 - m c / L^2), for L^2 > m c."""
    (c,) = finite(c=c)
    (m,) = positive(m=m)
    (L,) = nonzero(L=L)
    strength = (m / L) * (c / L)
    require(strength < 1, "L^2 must exceed m c, or the orbit spirals in", L=L, m=m, c=c)
    return np.pi / np.sqrt(1 - strength)


@formula
def relativistic_advance(gm: ArrayLike, a: ArrayLike, e: ArrayLike, c_light: ArrayLike) -> Real:
    """Periapsis advance per orbit in general relativity: 6 pi GM / (c^2 a (1 - e^2))."""
    gm, a, c_light = positive(gm=gm, a=a, c_light=c_light)
    (e,) = nonnegative(e=e)
    require(e < 1, "e must be below 1", e=e)
    return 6 * np.pi * gm / (c_light**2 * a * (1 - e) * (1 + e))
