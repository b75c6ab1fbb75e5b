"""The shapes of inverse-square orbits.

`p` is the semi-latus rectum, `e` the eccentricity and `nu` the angle from periapsis. The
semi-major axis `a` is negative on an attractive hyperbola. With ``repulsive=True``, `gm` stands for
kappa / m.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import (
    EPS,
    Array,
    Real,
    as_floats,
    finite,
    formula,
    nonnegative,
    nonzero,
    positive,
    require,
    vectors,
)
from gravkit._numerics import cross, dot, norm, ratio, together


class Conic(NamedTuple):
    """An orbit's elements.

    `r_max` and `period` are inf unless it is bound, and `a` is inf on a parabola. A radial orbit
    has e = 1 at any energy, so tell a bound orbit by its finite `period`, not by `e`.
    """

    p: Real
    e: Real
    a: Real
    r_min: Real
    r_max: Real
    period: Real


def _conic(gm: Array, p: Array, e: Array, inverse_a: Array) -> Conic:
    """A negative `gm` repels."""
    a = ratio(1.0, inverse_a, np.inf)
    bound = (gm > 0) & (inverse_a > 0)
    size = np.where(bound, a, 1.0)
    period = np.where(bound, orbital_period(np.abs(gm), size), np.inf)
    r_min = np.where(gm > 0, p / (1 + e), a * (1 + e))
    return Conic(*together(p, e, a, r_min, np.where(bound, size * (1 + e), np.inf), period))


@formula
def conic_from_energy(k: ArrayLike, m: ArrayLike, L: ArrayLike, energy: ArrayLike) -> Conic:
    """The orbit in U = -k / r: p = L^2 / (m |k|), e^2 = 1 + 2 E L^2 / (m k^2), a = -k / (2 E).

    Parameters
    ----------
    k : array_like
        G m1 m2 for gravity; negative for repulsion.
    m, L, energy : array_like
        Reduced mass, angular momentum and centre-of-mass energy. Near e = 0 they fix only half
        the digits of e; `conic_from_state` keeps them all.

    Returns
    -------
    Conic
        ``(p, e, a, r_min, r_max, period)``.

    Raises
    ------
    ValueError
        If the energy is below that of the circle, or is not positive under repulsion.
    """
    (k,) = nonzero(k=k)
    (m,) = positive(m=m)
    L, energy = finite(L=L, energy=energy)
    require((k > 0) | (energy > 0), "energy must be positive under repulsion", energy=energy, k=k)
    p = (L / m) * (L / np.abs(k))
    e_squared = 1 + 2 * energy * p / np.abs(k)
    require(e_squared > -64 * EPS, "energy must reach that of the circle", energy=energy, L=L)
    return _conic(k / m, p, np.sqrt(np.maximum(e_squared, 0.0)), -2 * energy / k)


def _state(gm: ArrayLike, position: ArrayLike, velocity: ArrayLike) -> tuple[Array, ...]:
    (gm,) = positive(gm=gm)
    position, velocity = vectors(position=position, velocity=velocity)
    r = norm(position)
    require(r > 0, "position must not be the origin", distance=r)
    return gm, position, velocity, r


@formula
def conic_from_state(gm: ArrayLike, position: ArrayLike, velocity: ArrayLike) -> Conic:
    """The orbit through a state under gravity: p = |r x v|^2 / GM, 1/a = 2/r - v^2 / GM.

    Parameters
    ----------
    gm : array_like
        G times the total mass of both bodies.
    position, velocity : array_like, shape (..., 2) or (..., 3)
        Relative to the other body.
    """
    gm, position, velocity, r = _state(gm, position, velocity)
    h = cross(position, velocity)
    p = (h**2 if position.shape[-1] == 2 else dot(h, h)) / gm
    e = np.hypot(p / r - 1, dot(position, velocity) / r * np.sqrt(p / gm))
    return _conic(gm, p, e, 2 / r - dot(velocity, velocity) / gm)


@formula
def conic_from_apsides(gm: ArrayLike, r_min: ArrayLike, r_max: ArrayLike) -> Conic:
    """The ellipse with these extremes: a = (r_min + r_max) / 2, e = (r_max - r_min) / (2 a)."""
    gm, r_min, r_max = positive(gm=gm, r_min=r_min, r_max=r_max)
    require(r_max >= r_min, "r_max must be at least r_min", r_min=r_min, r_max=r_max)
    e = (r_max - r_min) / (r_max + r_min)
    return _conic(gm, r_min * (1 + e), e, 2 / (r_min + r_max))


@formula
def eccentricity_vector(gm: ArrayLike, position: ArrayLike, velocity: ArrayLike) -> Real:
    """(v x (r x v)) / GM - r_hat: of length e, pointing at periapsis."""
    gm, position, velocity, r = _state(gm, position, velocity)
    h = cross(position, velocity)
    if position.shape[-1] == 2:
        turned = velocity[..., ::-1] * np.stack([h, -h], axis=-1)
    else:
        turned = cross(velocity, h)
    return turned / gm[..., None] - position / r[..., None]


def _branch(e: ArrayLike, repulsive: bool) -> tuple[Array, float]:
    """The eccentricity, and the constant in r = p / (constant + e cos nu)."""
    (e,) = nonnegative(e=e)
    if repulsive:
        require(e > 1, "e must exceed 1 under repulsion", e=e)
    return e, -1.0 if repulsive else 1.0


@formula
def conic_radius(p: ArrayLike, e: ArrayLike, nu: ArrayLike, *, repulsive: bool = False) -> Real:
    """r = p / (1 + e cos nu), or p / (e cos nu - 1) under repulsion.

    Raises
    ------
    ValueError
        If the orbit is open and `nu` lies on or beyond its asymptotes.
    """
    (p,) = positive(p=p)
    (nu,) = finite(nu=nu)
    e, sign = _branch(e, repulsive)
    # Half angles keep the digits of a nearly parabolic orbit, far from periapsis.
    below = (sign + e) * np.cos(nu / 2) ** 2 + (sign - e) * np.sin(nu / 2) ** 2
    reached = (below > 0) & ((e < 1) | (np.abs(nu) < np.pi) | (np.cos(nu) > -1))
    require(reached, "nu must lie between the asymptotes", nu=nu, e=e)
    return p / below


@formula
def conic_velocity(
    gm: ArrayLike, p: ArrayLike, e: ArrayLike, nu: ArrayLike, *, repulsive: bool = False
) -> tuple[Real, Real]:
    """``(radial, tangential)`` velocity: sqrt(GM / p) (e sin nu, p / r)."""
    gm, p = positive(gm=gm, p=p)
    e, nu = finite(e=e, nu=nu)
    r = conic_radius(p, e, nu, repulsive=repulsive)
    return np.sqrt(gm / p) * e * np.sin(nu), np.sqrt(gm * p) / r


@formula
def conic_state(
    gm: ArrayLike, p: ArrayLike, e: ArrayLike, nu: ArrayLike, *, repulsive: bool = False
) -> tuple[Real, Real]:
    """Plane ``(position, velocity)`` at `nu`, with periapsis on +x and the motion anticlockwise."""
    radial, tangential = conic_velocity(gm, p, e, nu, repulsive=repulsive)
    r, nu, _ = np.broadcast_arrays(conic_radius(p, e, nu, repulsive=repulsive), nu, radial)
    cos, sin = np.cos(nu), np.sin(nu)
    velocity = [radial * cos - tangential * sin, radial * sin + tangential * cos]
    return np.stack([r * cos, r * sin], axis=-1), np.stack(velocity, axis=-1)


@formula
def vis_viva(gm: ArrayLike, r: ArrayLike, a: ArrayLike) -> Real:
    """Speed on any attractive conic: v = sqrt(GM (2/r - 1/a)).

    Parameters
    ----------
    gm, r : array_like
        G times the total mass, and the distance from the centre.
    a : array_like
        Signed semi-major axis: negative on a hyperbola, inf on a parabola.
    """
    gm, r = positive(gm=gm, r=r)
    a = as_floats("a", a)
    require(np.abs(a) > 0, "a must be a number other than zero", a=a)
    require((a < 0) | (r <= 2 * a), "r must be at most 2 a on an ellipse", r=r, a=a)
    return np.sqrt(gm / r * (2 - r / a))


@formula
def orbital_period(gm: ArrayLike, a: ArrayLike) -> Real:
    """Kepler's third law: T = 2 pi sqrt(a^3 / GM), where GM is for the total mass and a > 0."""
    gm, a = positive(gm=gm, a=a)
    return 2 * np.pi * a * np.sqrt(a / gm)


@formula
def semi_minor_axis(a: ArrayLike, e: ArrayLike) -> Real:
    """b = |a| sqrt(|1 - e^2|); on a hyperbola this is the impact parameter."""
    (a,) = nonzero(a=a)
    (e,) = nonnegative(e=e)
    require((a > 0) | (e >= 1), "a must be positive on an ellipse", a=a, e=e)
    return np.abs(a) * np.sqrt(np.abs(1 - e) * (1 + e))


@formula
def ellipse_area(a: ArrayLike, e: ArrayLike) -> Real:
    """pi a b."""
    (a,) = positive(a=a)
    (e,) = nonnegative(e=e)
    require(e <= 1, "e must be at most 1", e=e)
    return np.pi * a * semi_minor_axis(a, e)


@formula
def asymptote_angle(e: ArrayLike, *, repulsive: bool = False) -> Real:
    """The `nu` that an open orbit tends to: acos(-1/e), or acos(1/e) under repulsion."""
    e, sign = _branch(e, repulsive)
    require(e >= 1, "e must be at least 1 for an open orbit", e=e)
    return np.arctan2(np.sqrt((e - 1) * (e + 1)), -sign)


@formula
def speed_at_infinity(m: ArrayLike, energy: ArrayLike) -> Real:
    """v_inf = sqrt(2 E / m), for E >= 0."""
    (m,) = positive(m=m)
    (energy,) = nonnegative(energy=energy)
    return np.sqrt(2 * energy / m)


def _bound(energy: ArrayLike) -> Array:
    (energy,) = finite(energy=energy)
    require(energy < 0, "energy must be negative for a bound orbit", energy=energy)
    return energy


@formula
def max_angular_momentum(k: ArrayLike, m: ArrayLike, energy: ArrayLike) -> Real:
    """The most that a bound orbit of this energy can have, the circle's: k sqrt(m / (-2 E))."""
    k, m = positive(k=k, m=m)
    return k * np.sqrt(m / (-2 * _bound(energy)))


@formula
def mean_energies(energy: ArrayLike) -> tuple[Real, Real]:
    """Time averages ``(kinetic, potential)`` over a Kepler ellipse: (-E, 2 E)."""
    energy = _bound(energy)
    return -energy, 2 * energy
