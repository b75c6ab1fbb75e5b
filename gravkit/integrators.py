"""The three fixed-step integrators, with the force law passed in, and how to measure them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import (
    Array,
    Law,
    Real,
    checked_law,
    finite,
    formula,
    nonnegative,
    nonzero,
    positive,
    require,
    single,
    vectors,
    whole,
)
from gravkit._numerics import dot, each, norm

_Step = Callable[[Law, Array, Array, Array, float], tuple[Array, Array, Array]]


class Trajectory(NamedTuple):
    """Times, positions and velocities; time runs along the first axis of each."""

    t: Array
    x: Array
    v: Array


@formula
def gravity_acceleration(gm: ArrayLike, position: ArrayLike) -> Real:
    """Acceleration towards a mass at the origin: -GM r_vec / |r|^3."""
    (gm,) = positive(gm=gm)
    (position,) = vectors(position=position)
    r = norm(position)
    require(r > 0, "position must not be the origin", distance=r)
    return -(gm / r / r)[..., None] * (position / r[..., None])


@formula
def spring_acceleration(k: ArrayLike, m: ArrayLike, position: ArrayLike) -> Real:
    """Acceleration on a spring, component by component: -(k / m) x."""
    k, m = positive(k=k, m=m)
    (position,) = finite(position=position)
    return -k / m * position


@formula
def spring_state(
    k: ArrayLike, m: ArrayLike, position: ArrayLike, velocity: ArrayLike, t: ArrayLike
) -> tuple[Real, Real]:
    """The exact ``(position, velocity)`` on a spring after time `t`: x0 cos wt + (v0 / w) sin wt.

    `k`, `m` and `t` broadcast against the axes before the vectors' last, as in `propagate`.
    """
    k, m = positive(k=k, m=m)
    position, velocity = vectors(position=position, velocity=velocity)
    (t,) = finite(t=t)
    omega = np.sqrt(k / m)[..., None]
    cos, sin = np.cos(omega * t[..., None]), np.sin(omega * t[..., None])
    return position * cos + velocity / omega * sin, velocity * cos - position * omega * sin


def _march(
    step: _Step, acceleration: Law, x0: ArrayLike, v0: ArrayLike, dt: ArrayLike, steps: int
) -> Trajectory:
    law = checked_law("acceleration", acceleration)
    x0, v0 = np.broadcast_arrays(*finite(x0=x0, v0=v0))
    (dt,) = single(dt=nonzero(dt=dt)[0])
    steps = whole("steps", steps, least=0)
    x, v = np.empty((2, steps + 1, *x0.shape))
    x[0], v[0], acc = x0, v0, law(x0)
    for i in range(steps):
        x[i + 1], v[i + 1], acc = step(law, x[i], v[i], acc, dt)
    return Trajectory(np.arange(steps + 1.0) * dt, x, v)


@formula
def euler(acceleration: Law, x0: ArrayLike, v0: ArrayLike, dt: float, steps: int) -> Trajectory:
    """Forward Euler, first order: x += v dt and v += acc dt, both from the old values.

    Parameters
    ----------
    acceleration : callable
        Takes a position and returns the acceleration, in the same shape.
    x0, v0 : array_like
        The starting state: numbers, vectors or arrays of any shape.
    dt : float
        The step; negative runs backwards. Keep it well below r_min / v_max.
    steps : int
        How many to take.

    Returns
    -------
    Trajectory
        ``(t, x, v)`` with ``steps + 1`` rows, the start first.
    """

    def step(law: Law, x: Array, v: Array, acc: Array, dt: float) -> tuple[Array, Array, Array]:
        x = x + v * dt
        return x, v + acc * dt, law(x)

    return _march(step, acceleration, x0, v0, dt, steps)


@formula
def euler_cromer(
    acceleration: Law, x0: ArrayLike, v0: ArrayLike, dt: float, steps: int
) -> Trajectory:
    """Euler-Cromer, first order and symplectic: v += acc dt, then x += v dt with the new v.

    Arguments and result are those of `euler`.
    """

    def step(law: Law, x: Array, v: Array, acc: Array, dt: float) -> tuple[Array, Array, Array]:
        v = v + acc * dt
        x = x + v * dt
        return x, v, law(x)

    return _march(step, acceleration, x0, v0, dt, steps)


@formula
def velocity_verlet(
    acceleration: Law, x0: ArrayLike, v0: ArrayLike, dt: float, steps: int
) -> Trajectory:
    """Velocity Verlet, second order, reversible and symplectic; on a spring it needs w dt < 2.

    x1 = x0 + v0 dt + acc0 dt^2 / 2, then v1 = v0 + (acc0 + acc1) dt / 2. Arguments and result are
    those of `euler`.
    """

    def step(law: Law, x: Array, v: Array, acc: Array, dt: float) -> tuple[Array, Array, Array]:
        x = x + v * dt + acc * dt**2 / 2
        new = law(x)
        return x, v + (acc + new) * dt / 2, new

    return _march(step, acceleration, x0, v0, dt, steps)


@formula
def euler_energy_growth(omega: ArrayLike, dt: ArrayLike, steps: ArrayLike) -> Real:
    """Factor by which forward Euler multiplies a spring's energy: (1 + (omega dt)^2)^steps."""
    omega, steps = nonnegative(omega=omega, steps=steps)
    (dt,) = finite(dt=dt)
    return np.exp(steps * np.log1p((omega * dt) ** 2))


@formula
def energy_drift(potential: Law, positions: ArrayLike, velocities: ArrayLike) -> Real:
    """(E - E0) / |E0| at each row of a path, where E0 is the first row's energy.

    Parameters
    ----------
    potential : callable
        Takes a distance from the origin and returns the potential energy per unit mass.
    positions, velocities : array_like, shape (rows, 1 to 3)
        The path, as an integrator returns it.
    """
    law = checked_law("potential", potential)
    x, v = vectors((1, 2, 3), positions=positions, velocities=velocities)
    if x.ndim != 2 or x.shape != v.shape or not x.size:
        raise ValueError(f"positions and velocities must be rows alike; got {x.shape}, {v.shape}")
    energy = dot(v, v) / 2 + each(law, np.sqrt(dot(x, x)))
    require(energy[0] != 0, "the first row's energy must not be zero", energy=energy[0])
    return (energy - energy[0]) / np.abs(energy[0])


@formula
def fit_power_law(x: ArrayLike, y: ArrayLike) -> tuple[Real, Real]:
    """``(exponent, coefficient)`` of y = c x^p, by unweighted least squares in ln y against ln x.

    With step sizes and errors, the exponent is an integrator's measured order.
    """
    x, y = positive(x=x, y=y)
    if x.ndim != 1 or x.shape != y.shape or np.unique(x).size < 2:
        raise ValueError(
            f"x and y must be rows of one length, with two different x; got x = {x}, y = {y}"
        )
    exponent, intercept = np.polyfit(np.log(x), np.log(y), 1)
    return exponent, np.exp(intercept)
