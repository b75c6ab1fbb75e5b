"""Flights between planets, by patched conics: what each burn costs, and where a plan leads."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import (
    Array,
    Real,
    finite,
    formula,
    nonnegative,
    positive,
    require,
    single,
    vectors,
)
from gravkit._numerics import dot, norm
from gravkit.flybys import flyby_turn_angle
from gravkit.planets import GLOBES, planet_state

_SAMPLES = 100  # of the path, on each leg


class Flight(NamedTuple):
    """What became of a plan. `burns` and `misses` have an element for each leg.

    `burns` are at the legs' starts, and `misses` are the distances from the planets at their ends.
    `path` holds the craft's position at each of `times`.
    """

    burns: Array
    misses: Array
    times: Array
    path: Array


class TooNearTheSunError(ValueError):
    """A plan takes the craft inside the least distance from the Sun that was allowed."""


@formula
def departure_burn(gm: ArrayLike, r_parking: ArrayLike, v_inf: ArrayLike) -> Real:
    """The burn from a circle to a hyperbola: sqrt(v_inf^2 + 2 GM / r) - sqrt(GM / r)."""
    gm, r_parking = positive(gm=gm, r_parking=r_parking)
    (v_inf,) = nonnegative(v_inf=v_inf)
    return np.sqrt(v_inf**2 + 2 * gm / r_parking) - np.sqrt(gm / r_parking)


@formula
def flyby_burn(gm: ArrayLike, r_lowest: ArrayLike, w_in: ArrayLike, w_out: ArrayLike) -> Real:
    """The least burn, made after a flyby, that leaves the craft with the velocity `w_out`.

    `w_in` and `w_out` are relative to the planet and far from it, of shape (..., 3). Gravity turns
    `w_in` towards `w_out`, by no more than a periapsis of `r_lowest` allows.
    """
    (r_lowest,) = positive(r_lowest=r_lowest)
    w_in, w_out = vectors((3,), w_in=w_in, w_out=w_out)
    before, after = norm(w_in), norm(w_out)
    require(before > 0, "w_in must not be zero", speed=before)
    wanted = np.arctan2(norm(np.cross(w_in, w_out)), dot(w_in, w_out))
    left = np.maximum(wanted - flyby_turn_angle(gm, r_lowest, before), 0.0)
    return np.hypot(after - before, 2 * np.sqrt(before * after) * np.sin(left / 2))


def _coast(position: Real, velocity: Array, times: Array, r_sun: float) -> Array:
    """The state at each of `times`, under the Sun's gravity alone."""
    from scipy.integrate import solve_ivp

    from gravkit.constants import GM_SUN

    def rates(_: float, state: Array) -> list[float]:
        x, y, z, *speeds = state.tolist()
        pull = -GM_SUN / (x * x + y * y + z * z) ** 1.5
        return [*speeds, pull * x, pull * y, pull * z]

    def clearance(_: float, state: Array) -> float:
        return float(state[:3] @ state[:3]) - r_sun**2

    def climb(_: float, state: Array) -> float:  # finds a perihelion that lies between two steps
        return float(state[:3] @ state[3:])

    clearance.terminal, climb.direction = True, 1  # type: ignore[attr-defined]
    start, atol = np.append(position, velocity), [1.0] * 3 + [1e-6] * 3
    events = [clearance, climb]
    done = solve_ivp(
        rates, times[[0, -1]], start, "DOP853", times, events=events, rtol=1e-10, atol=atol
    )
    if done.status or any(clearance(0, state) < 0 for state in [start, *done.y_events[1]]):
        raise TooNearTheSunError(f"the craft must stay outside r_sun; got r_sun = {r_sun}")
    return np.asarray(done.y.T)


@formula
def fly_plan(
    planets: Sequence[str],
    times: ArrayLike,
    velocities: ArrayLike,
    r_parking: float,
    *,
    lowest: float = 1.1,
    r_sun: float = 6.957e8,
) -> Flight:
    """Integrate each leg of a plan under the Sun's gravity, and find the burns that it needs.

    A leg starts at its planet's centre, however far away the leg before it ended: the caller
    decides what miss is too large. The first burn is a `departure_burn`, and each other is a
    `flyby_burn`. Nothing is spent on arrival.

    Parameters
    ----------
    planets, times : sequences of length n + 1
        The planets in order, and the rising times at which the craft is to be at them, in seconds
        from J2000.
    velocities : array_like, shape (n, 3)
        Relative to the Sun, as the craft leaves each planet but the last.
    r_parking : float
        The radius of the circular orbit round the first planet.
    lowest : float
        The least periapsis of a flyby, in radii of its planet.
    r_sun : float
        The least distance from the Sun's centre. The default is its radius.

    Raises
    ------
    TooNearTheSunError
        A ValueError, if the craft comes within `r_sun`.
    """
    names = list(planets) if isinstance(planets, list | tuple) else []
    if len(names) < 2 or not all(isinstance(name, str) and name in GLOBES for name in names):
        raise ValueError(f"planets must be two or more of {', '.join(GLOBES)}; got {planets!r}")
    (times,) = finite(times=times)
    (velocities,) = vectors((3,), velocities=velocities)
    if times.shape != (len(names),) or velocities.shape != (len(names) - 1, 3):
        raise ValueError(
            "times must have an element for each planet, and velocities a row for each leg; "
            f"got shapes {times.shape} and {velocities.shape} for {len(names)} planets"
        )
    require(np.diff(times) > 0, "times must rise", times=times[1:])
    limits = {"r_parking": r_parking, "lowest": lowest, "r_sun": r_sun}
    r_parking, lowest, r_sun = single(**dict(zip(limits, positive(**limits), strict=True)))

    places, motions = zip(*map(planet_state, names, times), strict=True)
    clocks = np.linspace(times[:-1], times[1:], _SAMPLES, axis=-1)
    legs = [_coast(*leg, r_sun) for leg in zip(places[:-1], velocities, clocks, strict=True)]
    ends = np.array([leg[-1] for leg in legs])

    burns = [departure_burn(GLOBES[names[0]].gm, r_parking, norm(velocities[0] - motions[0]))]
    for i, name in enumerate(names[1:-1], 1):
        gm, radius = GLOBES[name]
        w_in, w_out = ends[i - 1, 3:] - motions[i], velocities[i] - motions[i]
        burns.append(flyby_burn(gm, lowest * radius, w_in, w_out))
    misses = np.linalg.norm(ends[:, :3] - places[1:], axis=-1)
    return Flight(np.array(burns), misses, clocks.ravel(), np.concatenate(legs)[:, :3])
