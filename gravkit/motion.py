"""Accurate numerical orbits, by SciPy's DOP853 at a relative tolerance of 1e-12 a step.

The state is given at t = 0; `times` is one time or a row of them, in any order and of either sign.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import (
    Array,
    Law,
    Real,
    checked_law,
    finite,
    formula,
    positive,
    require,
    single,
)
from gravkit._numerics import each
from gravkit.central import angular_velocity
from gravkit.circular import circular_orbit
from gravkit.integrators import Trajectory


class PolarPath(NamedTuple):
    """An orbit in polar coordinates; `phi` starts at 0 and is not wrapped."""

    t: Array
    r: Array
    v_radial: Array
    phi: Array


def _solve(
    rates: Callable[[Array], ArrayLike],
    start: ArrayLike,
    scales: ArrayLike,
    end: float,
    **more: Any,
) -> Any:
    from scipy.integrate import solve_ivp

    floor = np.maximum(1e-14 * np.asarray(scales), 1e-150)
    with np.errstate(all="ignore"):
        solution = solve_ivp(
            lambda _, y: rates(y), (0, end), start, "DOP853", rtol=1e-12, atol=floor, **more
        )
    if not solution.success or not np.isfinite(solution.y).all():
        raise ValueError(
            f"times must end before the collision or runaway at t = {solution.t[-1]:.6g}; "
            f"got times up to {end}"
        )
    return solution


def _sample(
    rates: Callable[[Array], ArrayLike], start: Array, scales: Array, times: Array
) -> Array:
    """The state at each of `times`, on a last axis."""
    states = np.tile(start, (times.size, 1))
    flat = times.ravel()
    for side in (flat > 0, flat < 0):
        if side.any():
            end = flat[side][np.argmax(np.abs(flat[side]))]
            states[side] = _solve(rates, start, scales, end, dense_output=True).sol(flat[side]).T
    return states.reshape(*times.shape, start.size)


def _scales(x: ArrayLike, v: ArrayLike, acc: ArrayLike, times: Array) -> tuple[float, float]:
    """A typical length and speed, so that the tolerance does not depend on the units."""
    length, speed, pull, span = (np.max(np.abs(value), initial=0) for value in (x, v, acc, times))
    length = length or speed * span or pull * span**2
    return length, max(speed, np.sqrt(pull * length))


@formula
def integrate_orbit(
    acceleration: Law, x0: ArrayLike, v0: ArrayLike, times: ArrayLike
) -> Trajectory:
    """Solve x'' = acceleration(x).

    Parameters
    ----------
    acceleration : callable
        Takes a position and returns the acceleration, in the same shape.
    x0, v0 : array_like
        The state at t = 0, of any shape.
    times : array_like
        When to report it.

    Raises
    ------
    ValueError
        If the motion meets a singularity before the last of `times`.
    """
    law = checked_law("acceleration", acceleration)
    x0, v0, times = finite(x0=x0, v0=v0, times=times)
    start = np.stack(np.broadcast_arrays(x0, v0))

    def rates(y: Array) -> Array:
        x, v = y.reshape(start.shape)
        return np.ravel([v, law(x)])

    scales = np.repeat(_scales(x0, v0, law(start[0]), times), start[0].size)
    states = _sample(rates, start.ravel(), scales, times)
    x, v = (half.reshape(times.shape + start.shape[1:]) for half in np.split(states, 2, axis=-1))
    return Trajectory(times, x, v)


@formula
def integrate_radial(
    force: Law, m: float, L: float, r0: float, v_radial: float, times: ArrayLike
) -> PolarPath:
    """Solve r'' = F(r) / m + L^2 / (m^2 r^3) together with phi' = L / (m r^2).

    Parameters
    ----------
    force : callable
        The outward force at a radius, so negative for attraction.
    m, L : float
        Mass and angular momentum.
    r0, v_radial : float
        Radius and radial velocity at t = 0.
    times : array_like
        When to report the state.

    Raises
    ------
    ValueError
        If the body reaches the centre before the last of `times`.
    """
    law = checked_law("force", force)
    mass, radius = positive(m=m, r0=r0)
    momentum, speed, times = finite(L=L, v_radial=v_radial, times=times)
    m, L, r0, v_radial = single(m=mass, L=momentum, r0=radius, v_radial=speed)

    def rates(y: Array) -> ArrayLike:
        r, v, _ = y
        if not 0 < r < np.inf:  # makes the solver shorten its step, and stop at the centre
            return np.full(3, np.nan)
        turning = L / (m * r * r)
        return [v, law(r) / m + r * turning**2, turning]

    scales = np.array([*_scales(r0, [v_radial, L / (m * r0)], law(r0) / m, times), 1.0])
    states = _sample(rates, np.array([r0, v_radial, 0.0]), scales, times)
    return PolarPath(times, *np.moveaxis(states, -1, 0))


@formula
def swept_angle(m: float, L: float, times: ArrayLike, r: ArrayLike) -> Real:
    """phi at each of `times`, from 0 at the first: the trapezoid rule on L / (m r(t)^2)."""
    (times,) = finite(times=times)
    rate = np.asarray(angular_velocity(m, L, r))
    if times.ndim != 1 or rate.shape != times.shape or not times.size:
        raise ValueError(f"times and r must be rows of one length; got {times.shape}, {rate.shape}")
    return np.concatenate([[0.0], np.cumsum((rate[1:] + rate[:-1]) / 2 * np.diff(times))])


@formula
def kicked_orbit(
    n: float, k: float, m: float, r0: float, v_radial: float, times: ArrayLike
) -> PolarPath:
    """The circle of radius `r0` under F = -k r^(n-1), kicked outward by `v_radial` at t = 0.

    The kick leaves L as it was. Result and errors are those of `integrate_radial`.
    """
    exponent, strength, radius = *finite(n=n), *positive(k=k, r0=r0)
    n, k, r0 = single(n=exponent, k=strength, r0=radius)
    (L,) = single(m=np.asarray(circular_orbit(n, k, m, r0).L))
    return integrate_radial(lambda r: -k * r ** (n - 1), m, L, r0, v_radial, times)


@formula
def kick_excursion(n: ArrayLike, kick: ArrayLike, turns: ArrayLike, limit: ArrayLike = 0.5) -> Real:
    """How far a kicked circular orbit strays: the largest |r / r0 - 1|, found by integration.

    Parameters
    ----------
    n : array_like
        Exponent of the potential.
    kick : array_like
        The radial velocity given, as a fraction of the circular speed.
    turns : array_like
        How long to watch, in periods of the circle.
    limit : array_like
        The excursion, below 1, at which the orbit counts as lost; the result never exceeds it.
    """
    n, kick = finite(n=n, kick=kick)
    turns, limit = positive(turns=turns, limit=limit)
    require(limit < 1, "limit must be below 1", limit=limit)

    def one(n: float, kick: float, turns: float, limit: float) -> float:
        def rates(y: Array) -> ArrayLike:
            return [y[1], -np.expm1((n + 2) * np.log1p(y[0])) / (1 + y[0]) ** 3]

        def lost(_: float, y: Array) -> float:
            return float(abs(y[0]) - limit)

        if kick == 0:
            return 0.0
        vars(lost)["terminal"] = True
        events = [lambda _, y: y[1], lost]
        path = _solve(rates, [0.0, kick], abs(kick), 2 * np.pi * turns, events=events)
        reached = np.append(path.y_events[0].reshape(-1, 2)[:, 0], path.y[0, -1])
        return limit if path.status == 1 else min(limit, float(np.abs(reached).max()))

    return each(one, n, kick, turns, limit)
