"""The torsion balance.

`mass` is one big ball's and `distance` is from its centre to the small ball's. `arm` runs from the
fibre to a small ball's centre, and `screen` from the mirror to the light spot. The far big ball
and the rod's mass are ignored.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Real, finite, formula, nonnegative, positive
from gravkit._numerics import ratio


@formula
def ball_shift(arm: ArrayLike, screen: ArrayLike, spot: ArrayLike) -> Real:
    """Small ball's shift from the spot's: s = l x / (2 S); the beam turns twice as far."""
    arm, screen = positive(arm=arm, screen=screen)
    (spot,) = finite(spot=spot)
    return arm * spot / (2 * screen)


@formula
def spot_shift(arm: ArrayLike, screen: ArrayLike, shift: ArrayLike) -> Real:
    """Light spot's shift from the small ball's: x = 2 S s / l."""
    arm, screen = positive(arm=arm, screen=screen)
    (shift,) = finite(shift=shift)
    return 2 * screen * shift / arm


@formula
def early_shift(G: ArrayLike, mass: ArrayLike, distance: ArrayLike, t: ArrayLike) -> Real:
    """Shift from rest on an untwisted fibre, long before it pulls back: G M t^2 / (2 r0^2)."""
    G, mass, distance = positive(G=G, mass=mass, distance=distance)
    (t,) = nonnegative(t=t)
    return G * mass * (t / distance) ** 2 / 2


@formula
def fit_acceleration(times: ArrayLike, shifts: ArrayLike) -> Real:
    """Twice the least-squares slope of shift against t^2; the line's intercept is free."""
    (times,) = nonnegative(times=times)
    (shifts,) = finite(shifts=shifts)
    if times.ndim != 1 or times.shape != shifts.shape or np.unique(times).size < 2:
        raise ValueError(
            "times and shifts must be rows of one length, with two different times; "
            f"got times = {times}, shifts = {shifts}"
        )
    return np.float64(2 * np.polyfit(times**2, shifts, 1)[0])


@formula
def big_g_from_acceleration(
    acceleration: ArrayLike, mass: ArrayLike, distance: ArrayLike, *, swapped: bool = False
) -> Real:
    """G = acc r0^2 / M; half that if the big balls were `swapped` over from a settled position."""
    acceleration, mass, distance = positive(acceleration=acceleration, mass=mass, distance=distance)
    return acceleration * distance**2 / mass / (2 if swapped else 1)


@formula
def big_g_from_equilibrium(
    shift: ArrayLike, period: ArrayLike, mass: ArrayLike, distance: ArrayLike
) -> Real:
    """G = 4 pi^2 s_eq r0^2 / (M T^2), from the settled shift and the undamped period."""
    shift, period = positive(shift=shift, period=period)
    return big_g_from_acceleration(shift * (2 * np.pi / period) ** 2, mass, distance)


@formula
def torsion_period(m: ArrayLike, arm: ArrayLike, tau: ArrayLike) -> Real:
    """Undamped period with two small balls of mass `m`: T = 2 pi sqrt(2 m l^2 / tau)."""
    m, arm, tau = positive(m=m, arm=arm, tau=tau)
    return 2 * np.pi * arm * np.sqrt(2 * m / tau)


@formula
def torsion_shift(
    G: ArrayLike,
    mass: ArrayLike,
    distance: ArrayLike,
    period: ArrayLike,
    damping: ArrayLike,
    t: ArrayLike,
) -> Real:
    """Shift from rest on an untwisted fibre: the solution of s'' = G M / r0^2 - w^2 s - damping s'.

    Parameters
    ----------
    G, mass, distance : array_like
        They set the steady pull on the small ball.
    period : array_like
        Undamped period, 2 pi / w.
    damping : array_like
        gamma / m in 1/s: light, critical or heavy.
    t : array_like
        Time since release.
    """
    G, mass, distance, period = positive(G=G, mass=mass, distance=distance, period=period)
    damping, t = nonnegative(damping=damping, t=t)
    omega, decay = 2 * np.pi / period, damping / 2
    split = np.sqrt((decay - omega) * (decay + omega) + 0j)
    slow, gap = omega**2 / (decay + split) * t, 2 * split * t
    reached = -np.expm1(-slow) - slow * np.exp(-slow) * ratio(-np.expm1(-gap), gap, 1.0)
    return np.asarray(G * mass / (distance * omega) ** 2 * reached.real)
