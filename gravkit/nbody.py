"""Any number of point masses.

`masses` has shape (N,), and `positions` and `velocities` (..., N, 2) or (..., N, 3), so a whole
trajectory can be passed at once.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Array, Real, formula, nonnegative, positive, require, single, vectors
from gravkit._numerics import cross, dot, norm
from gravkit.integrators import Trajectory
from gravkit.motion import integrate_orbit
from gravkit.twobody import binary_energy, to_centre_of_mass


class Triple(NamedTuple):
    """A triple as its most tightly bound pair and a third body, whose index is `outsider`."""

    outsider: int
    binary_energy: float
    outer_energy: float


def _bodies(masses: ArrayLike, **states: ArrayLike) -> tuple[Array, ...]:
    (masses,) = nonnegative(masses=masses)
    arrays = vectors((2, 3), **states)
    for name, array in zip(states, arrays, strict=True):
        if masses.ndim != 1 or array.shape[-2:-1] != masses.shape:
            raise ValueError(
                f"{name} must have a row for each of masses; got shapes {array.shape} and "
                f"{masses.shape}"
            )
    return masses, *arrays


def _pairs(positions: Array) -> tuple[Array, Array]:
    """r_j - r_i at [i, j], and its length, with inf where i = j."""
    offsets = positions[..., None, :, :] - positions[..., :, None, :]
    distances = np.where(np.eye(positions.shape[-2], dtype=bool), np.inf, norm(offsets))
    require(distances > 0, "positions must all differ", distance=distances)
    return offsets, distances


def _pull(gm: Array, positions: Array) -> Array:
    offsets, distances = _pairs(positions)
    return np.asarray(np.sum((gm / distances**3)[..., None] * offsets, axis=-2))


@formula
def nbody_accelerations(G: ArrayLike, masses: ArrayLike, positions: ArrayLike) -> Real:
    """Each body's acceleration: the sum over j != i of G m_j (r_j - r_i) / |r_j - r_i|^3.

    Parameters
    ----------
    G : array_like
        The gravitational constant, in the units of the rest.
    masses : array_like, shape (N,)
        Zero makes a test particle.
    positions : array_like, shape (..., N, 2) or (..., N, 3)
        No two may coincide.
    """
    (G,) = positive(G=G)
    return G[..., None, None] * _pull(*_bodies(masses, positions=positions))


@formula
def nbody_potential_energy(G: ArrayLike, masses: ArrayLike, positions: ArrayLike) -> Real:
    """U = -sum of G m_i m_j / r_ij, over each pair once."""
    (G,) = positive(G=G)
    masses, positions = _bodies(masses, positions=positions)
    each_twice = np.outer(masses, masses) / _pairs(positions)[1]
    return np.asarray(-G * np.sum(each_twice, axis=(-1, -2)) / 2)


@formula
def nbody_energy(
    G: ArrayLike, masses: ArrayLike, positions: ArrayLike, velocities: ArrayLike
) -> Real:
    """Total energy: the sum of m v^2 / 2, plus `nbody_potential_energy`."""
    masses, positions, velocities = _bodies(masses, positions=positions, velocities=velocities)
    kinetic = dot(masses, dot(velocities, velocities)) / 2
    return kinetic + nbody_potential_energy(G, masses, positions)


@formula
def nbody_momentum(masses: ArrayLike, velocities: ArrayLike) -> Real:
    """Total momentum: the sum of m v."""
    masses, velocities = _bodies(masses, velocities=velocities)
    return masses @ velocities


@formula
def nbody_angular_momentum(masses: ArrayLike, positions: ArrayLike, velocities: ArrayLike) -> Real:
    """The sum of m r x v about the origin: a vector in space, one signed number in a plane."""
    masses, positions, velocities = _bodies(masses, positions=positions, velocities=velocities)
    each = cross(masses[:, None] * positions, velocities)
    return np.asarray(np.sum(each, axis=-1 if positions.shape[-1] == 2 else -2))


@formula
def centre_of_mass(masses: ArrayLike, positions: ArrayLike) -> Real:
    """R = sum of m r / sum of m."""
    masses, positions = _bodies(masses, positions=positions)
    require(masses.sum() > 0, "masses must not all be zero", total=masses.sum())
    return np.asarray(masses @ positions / masses.sum())


@formula
def integrate_nbody(
    G: float, masses: ArrayLike, positions: ArrayLike, velocities: ArrayLike, times: ArrayLike
) -> Trajectory:
    """The motion from a state at t = 0, by `integrate_orbit`.

    Three or more bodies are chaotic as a rule: trust short times and invariants, not late places.
    """
    (G,) = single(G=positive(G=G)[0])
    masses, positions, velocities = _bodies(masses, positions=positions, velocities=velocities)
    return integrate_orbit(lambda x: _pull(G * masses, x), positions, velocities, times)


@formula
def split_triple(
    G: float, masses: ArrayLike, positions: ArrayLike, velocities: ArrayLike
) -> Triple:
    """Read one state of three bodies as a binary and an outsider.

    Returns
    -------
    Triple
        ``(outsider, binary_energy, outer_energy)``. The binary is the pair of lowest two-body
        energy; `outer_energy` treats it as one point. A distant, receding outsider with
        `outer_energy` > 0 has escaped.
    """
    (G,) = single(G=positive(G=G)[0])
    m, x, v = _bodies(positive(masses=masses)[0], positions=positions, velocities=velocities)
    if x.shape[:-1] != (3,) or v.shape != x.shape:
        raise ValueError(f"positions and velocities must have 3 rows; got {x.shape}, {v.shape}")
    _pairs(x)
    i, j = np.array([1, 2, 0]), np.array([2, 0, 1])
    energies = np.asarray(binary_energy(G, m[i], m[j], x[i] - x[j], v[i] - v[j]))
    out = int(np.argmin(energies))
    a, b = i[out], j[out]
    place, drift = (y[out] - to_centre_of_mass(m[a], m[b], y[a], y[b])[0] for y in (x, v))
    return Triple(out, energies[out], float(binary_energy(G, m[out], m[a] + m[b], place, drift)))
