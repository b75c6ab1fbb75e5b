"""Two bodies as one: the centre of mass and the relative coordinate r = r1 - r2.

Vectors have 2 or 3 components on their last axis; masses broadcast against the axes before it.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Real, formula, positive, require, vectors
from gravkit._numerics import cross, dot, norm, together
from gravkit.conics import orbital_period


@formula
def gravitational_force(
    G: ArrayLike, m1: ArrayLike, m2: ArrayLike, r1: ArrayLike, r2: ArrayLike
) -> Real:
    """Force on body 1 from body 2: -G m1 m2 (r1 - r2) / |r1 - r2|^3."""
    G, m1, m2 = positive(G=G, m1=m1, m2=m2)
    r1, r2 = vectors(r1=r1, r2=r2)
    distance = norm(r1 - r2)
    require(distance > 0, "r1 and r2 must differ", distance=distance)
    return (G * m1 * m2 / distance**2)[..., None] * (r2 - r1) / distance[..., None]


@formula
def reduced_mass(m1: ArrayLike, m2: ArrayLike) -> Real:
    """mu = m1 m2 / (m1 + m2)."""
    m1, m2 = positive(m1=m1, m2=m2)
    return m1 * (m2 / (m1 + m2))


@formula
def to_centre_of_mass(
    m1: ArrayLike, m2: ArrayLike, r1: ArrayLike, r2: ArrayLike
) -> tuple[Real, Real]:
    """``(centre, relative)``: R = (m1 r1 + m2 r2) / M and r = r1 - r2.

    Parameters
    ----------
    m1, m2 : array_like
        The masses.
    r1, r2 : array_like, shape (..., 2) or (..., 3)
        The positions. Velocities transform in the same way.
    """
    m1, m2 = (m[..., None] for m in positive(m1=m1, m2=m2))
    r1, r2 = vectors(r1=r1, r2=r2)
    centre, relative = together((m1 * r1 + m2 * r2) / (m1 + m2), r1 - r2)
    return centre, relative


@formula
def from_centre_of_mass(
    m1: ArrayLike, m2: ArrayLike, centre: ArrayLike, relative: ArrayLike
) -> tuple[Real, Real]:
    """``(r1, r2)`` = (R + (m2 / M) r, R - (m1 / M) r), the inverse of `to_centre_of_mass`."""
    m1, m2 = (m[..., None] for m in positive(m1=m1, m2=m2))
    centre, relative = vectors(centre=centre, relative=relative)
    return centre + m2 / (m1 + m2) * relative, centre - m1 / (m1 + m2) * relative


@formula
def kinetic_energy_split(
    m1: ArrayLike, m2: ArrayLike, v1: ArrayLike, v2: ArrayLike
) -> tuple[Real, Real]:
    """``(centre, relative)`` parts of the kinetic energy: P^2 / (2 M) and q^2 / (2 mu)."""
    m1, m2 = positive(m1=m1, m2=m2)
    drift, v = map(np.asarray, to_centre_of_mass(m1, m2, *vectors(v1=v1, v2=v2)))
    return (m1 + m2) * dot(drift, drift) / 2, reduced_mass(m1, m2) * dot(v, v) / 2


@formula
def binary_energy(
    G: ArrayLike, m1: ArrayLike, m2: ArrayLike, position: ArrayLike, velocity: ArrayLike
) -> Real:
    """Centre-of-mass energy from the relative state: mu v^2 / 2 - G m1 m2 / r."""
    G, m1, m2 = positive(G=G, m1=m1, m2=m2)
    position, velocity = vectors(position=position, velocity=velocity)
    r = norm(position)
    require(r > 0, "position must not be the origin", distance=r)
    return reduced_mass(m1, m2) * dot(velocity, velocity) / 2 - G * m1 * m2 / r


@formula
def angular_momentum(m: ArrayLike, position: ArrayLike, velocity: ArrayLike) -> Real:
    """L = m r x v: a vector in space, and its one signed component for plane vectors.

    With the reduced mass and the relative state, this is a pair's L about its centre of mass.
    """
    (m,) = positive(m=m)
    position, velocity = vectors(position=position, velocity=velocity)
    return cross(m[..., None] * position, velocity)


@formula
def binary_semi_major_axes(m1: ArrayLike, m2: ArrayLike, a: ArrayLike) -> tuple[Real, Real]:
    """Each body's own ellipse about the centre of mass: (a m2 / M, a m1 / M)."""
    m1, m2, a = positive(m1=m1, m2=m2, a=a)
    return a * m2 / (m1 + m2), a * m1 / (m1 + m2)


@formula
def binary_period(G: ArrayLike, m1: ArrayLike, m2: ArrayLike, a: ArrayLike) -> Real:
    """T = 2 pi sqrt(a^3 / (G (m1 + m2))), where `a` is that of the relative orbit."""
    G, m1, m2 = positive(G=G, m1=m1, m2=m2)
    return orbital_period(G * (m1 + m2), a)
