"""The gravity of points, rings, shells and uniform balls.

A field is the outward component, so negative; a potential is per unit mass and zero at infinity.
`radius` is the body's own, and `r` the distance of the field point from its centre.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Array, Real, finite, formula, nonnegative, positive, require, whole
from gravkit.conics import orbital_period


@formula
def point_field(gm: ArrayLike, r: ArrayLike) -> Real:
    """g_r = -GM / r^2."""
    gm, r = positive(gm=gm, r=r)
    return -gm / r**2


@formula
def point_potential(gm: ArrayLike, r: ArrayLike) -> Real:
    """Phi = -GM / r."""
    gm, r = positive(gm=gm, r=r)
    return -gm / r


@formula
def gauss_flux(gm_inside: ArrayLike) -> Real:
    """Flux of g out of any closed surface: -4 pi G M_inside."""
    (gm_inside,) = nonnegative(gm_inside=gm_inside)
    return -4 * np.pi * gm_inside


@formula
def ring_field(gm: ArrayLike, radius: ArrayLike, z: ArrayLike) -> Real:
    """Field along a ring's axis, at signed height `z`: -GM z / (R^2 + z^2)^(3/2)."""
    gm, radius = positive(gm=gm, radius=radius)
    (z,) = finite(z=z)
    return -gm * z / np.hypot(radius, z) ** 3


@formula
def ring_potential(gm: ArrayLike, radius: ArrayLike, z: ArrayLike) -> Real:
    """Potential on a ring's axis: -GM / sqrt(R^2 + z^2)."""
    gm, radius = positive(gm=gm, radius=radius)
    (z,) = finite(z=z)
    return -gm / np.hypot(radius, z)


def _body(gm: ArrayLike, radius: ArrayLike, r: ArrayLike) -> tuple[Array, ...]:
    return *positive(gm=gm, radius=radius), *nonnegative(r=r)


@formula
def shell_by_rings(gm: ArrayLike, radius: ArrayLike, r: ArrayLike, rings: int) -> tuple[Real, Real]:
    """``(field, potential)`` of a thin shell, summed over rings with no use of the shell theorem.

    Parameters
    ----------
    gm, radius, r : array_like
        The shell, and the field point's distance from its centre.
    rings : int
        How many equal steps dtheta the polar angle is cut into. The ring at the middle of each has
        the fraction sin(theta) dtheta / 2 of the mass, so the error falls as 1 / rings^2.
    """
    gm, radius, r = (value[..., None] for value in _body(gm, radius, r))
    step = np.pi / whole("rings", rings, least=1)
    theta = (np.arange(rings) + 0.5) * step
    ring = gm * np.sin(theta) * step / 2, radius * np.sin(theta), r - radius * np.cos(theta)
    return np.sum(ring_field(*ring), axis=-1), np.sum(ring_potential(*ring), axis=-1)


@formula
def shell_field(gm: ArrayLike, radius: ArrayLike, r: ArrayLike) -> Real:
    """Field of a thin shell: 0 inside, -GM / r^2 outside.

    Raises
    ------
    ValueError
        On the shell itself, where the field jumps.
    """
    gm, radius, r = _body(gm, radius, r)
    require(r != radius, "r must not lie on the shell, where the field jumps", r=r)
    return np.where(r < radius, 0.0, point_field(gm, np.maximum(r, radius)))


@formula
def shell_potential(gm: ArrayLike, radius: ArrayLike, r: ArrayLike) -> Real:
    """Potential of a thin shell: -GM / R inside, -GM / r outside."""
    gm, radius, r = _body(gm, radius, r)
    return point_potential(gm, np.maximum(r, radius))


@formula
def ball_field(gm: ArrayLike, radius: ArrayLike, r: ArrayLike) -> Real:
    """Field of a uniform ball: -GM r / R^3 inside, -GM / r^2 outside."""
    gm, radius, r = _body(gm, radius, r)
    return point_field(gm, np.maximum(r, radius)) * np.minimum(r / radius, 1.0)


@formula
def ball_potential(gm: ArrayLike, radius: ArrayLike, r: ArrayLike) -> Real:
    """Potential of a uniform ball: -GM (3 R^2 - r^2) / (2 R^3) inside, -GM / r outside."""
    gm, radius, r = _body(gm, radius, r)
    return shell_potential(gm, radius, r) * (3 - np.minimum(r / radius, 1.0) ** 2) / 2


@formula
def tunnel_period(gm: ArrayLike, radius: ArrayLike) -> Real:
    """There and back through a uniform ball: 2 pi sqrt(R^3 / GM), as for the skimming orbit."""
    (radius,) = positive(radius=radius)
    return orbital_period(gm, radius)


@formula
def ball_mass(density: ArrayLike, diameter: ArrayLike) -> Real:
    """Mass of a uniform ball: rho pi D^3 / 6."""
    density, diameter = positive(density=density, diameter=diameter)
    return density * np.pi * diameter**3 / 6


@formula
def planet_mass(G: ArrayLike, g: ArrayLike, radius: ArrayLike) -> Real:
    """Mass from the size `g` of surface gravity: M = g R^2 / G."""
    G, g, radius = positive(G=G, g=g, radius=radius)
    return g * radius**2 / G


@formula
def mean_density(G: ArrayLike, g: ArrayLike, radius: ArrayLike) -> Real:
    """Mean density from the size `g` of surface gravity: 3 g / (4 pi G R)."""
    G, g, radius = positive(G=G, g=g, radius=radius)
    return 3 * g / (4 * np.pi * G * radius)
