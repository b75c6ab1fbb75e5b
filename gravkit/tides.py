"""Tidal fields, the equilibrium tide and the Roche limit.

The source (`gm_source`) lies at `distance` along the last axis: +z for offsets (x, y, z), and
likewise for plane offsets (x, z). `theta` is measured from that axis, at the planet's centre.
"""

from __future__ import annotations

import functools
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import (
    Array,
    Real,
    RealOrNone,
    finite,
    formula,
    nonnegative,
    positive,
    require,
    vectors,
    where_defined,
)
from gravkit._numerics import dot, each, legendre2, lowest, norm, root


@formula
def tidal_gradient(gm_source: ArrayLike, distance: ArrayLike) -> Real:
    """GM / D^3 in 1/s^2: the squeeze per metre of offset, and half the stretch."""
    gm_source, distance = positive(gm_source=gm_source, distance=distance)
    return gm_source / distance**3


@formula
def tidal_acceleration(gm_source: ArrayLike, distance: ArrayLike, offset: ArrayLike) -> Real:
    """Tidal acceleration to leading order: (GM / D^3) (-x, -y, 2z).

    Parameters
    ----------
    gm_source, distance : array_like
        GM of the body that raises the tide, and its distance along the last axis.
    offset : array_like, shape (..., 3) or (..., 2)
        Position relative to the centre, small against `distance`.
    """
    (offset,) = vectors(offset=offset)
    pattern = np.array([-1.0, -1.0, 2.0])[-offset.shape[-1] :]
    return np.expand_dims(tidal_gradient(gm_source, distance), -1) * pattern * offset


@formula
def exact_tidal_acceleration(gm_source: ArrayLike, distance: ArrayLike, offset: ArrayLike) -> Real:
    """The source's field at `offset` minus its field at the centre, with no expansion.

    GM ((D - offset) / |D - offset|^3 - D / |D|^3), in a form that keeps its digits for small
    offsets. The arguments are those of `tidal_acceleration`.
    """
    gm_source, distance = positive(gm_source=gm_source, distance=distance)
    (offset,) = vectors(offset=offset)
    axis = np.eye(offset.shape[-1])[-1]
    x = offset / distance[..., None]
    s = norm(axis - x)
    require(s > 0, "offset must not be the source's own position", distance=distance)
    shortfall = (2 * x[..., -1] - dot(x, x)) * (1 + s + s * s) / (1 + s)  # 1 - s^3
    return (gm_source / distance**2 / s**3)[..., None] * (shortfall[..., None] * axis - x)


@formula
def corotating_tidal_acceleration(
    gm_source: ArrayLike, distance: ArrayLike, offset: ArrayLike
) -> Real:
    """Tidal plus centrifugal acceleration in a small synchronous moon: (GM / D^3) (0, -y, 3z).

    Parameters
    ----------
    gm_source, distance : array_like
        GM of the primary, and the radius of the circular orbit.
    offset : array_like, shape (..., 3)
        Along the track, normal to the orbit, and radial.
    """
    (offset,) = vectors((3,), offset=offset)
    pattern = np.array([0.0, -1.0, 3.0])
    return np.expand_dims(tidal_gradient(gm_source, distance), -1) * pattern * offset


@formula
def tidal_potential(
    gm_source: ArrayLike, distance: ArrayLike, r: ArrayLike, theta: ArrayLike
) -> Real:
    """Leading-order tidal potential in J/kg: -(GM r^2 / D^3) P2(cos theta)."""
    (r,) = nonnegative(r=r)
    (theta,) = finite(theta=theta)
    return -tidal_gradient(gm_source, distance) * r**2 * legendre2(theta)


@formula
def surface_tidal_acceleration(
    gm_source: ArrayLike, distance: ArrayLike, radius: ArrayLike, theta: ArrayLike
) -> tuple[Real, Real]:
    """``(radial, along theta)``: (GM R / D^3) (3 cos^2 theta - 1, -(3/2) sin 2 theta)."""
    (radius,) = positive(radius=radius)
    (theta,) = finite(theta=theta)
    size = tidal_gradient(gm_source, distance) * radius
    return 2 * size * legendre2(theta), -1.5 * size * np.sin(2 * theta)


def _tide_scale(
    gm_source: ArrayLike, distance: ArrayLike, gm_planet: ArrayLike, radius: ArrayLike
) -> tuple[Array, Array]:
    """h0, and R / D."""
    gm_source, distance, gm_planet, radius = positive(
        gm_source=gm_source, distance=distance, gm_planet=gm_planet, radius=radius
    )
    require(distance > radius, "distance must exceed radius", distance=distance, radius=radius)
    return gm_source / gm_planet * radius * (radius / distance) ** 3, radius / distance


@formula
def tide_height(
    gm_source: ArrayLike,
    distance: ArrayLike,
    gm_planet: ArrayLike,
    radius: ArrayLike,
    theta: ArrayLike,
) -> Real:
    """Equilibrium tide in metres: h = h0 P2(cos theta), h0 = (M / M_planet) R^4 / D^3."""
    (theta,) = finite(theta=theta)
    return _tide_scale(gm_source, distance, gm_planet, radius)[0] * legendre2(theta)


@formula
def exact_tide_height(
    gm_source: ArrayLike,
    distance: ArrayLike,
    gm_planet: ArrayLike,
    radius: ArrayLike,
    theta: ArrayLike,
) -> Real:
    """`tide_height` to all orders in R / D: (GM / g) (1 / |D - R| - 1 / D - R cos(theta) / D^2)."""
    (theta,) = finite(theta=theta)
    h0, x = _tide_scale(gm_source, distance, gm_planet, radius)
    s = np.hypot(1 - x * np.cos(theta), x * np.sin(theta))
    return h0 * ((x - 2 * np.cos(theta)) ** 2 * (s + 2) / (s * (1 + s) ** 2) - 1) / 2


@formula
def tidal_range(
    gm_source: ArrayLike, distance: ArrayLike, gm_planet: ArrayLike, radius: ArrayLike
) -> Real:
    """Equilibrium high tide minus low, to leading order: (3/2) (M / M_planet) R^4 / D^3.

    The planet is rigid, and its ocean has neither self-gravity nor dynamics.

    Parameters
    ----------
    gm_source, distance : array_like
        GM of the body that raises the tide, and its distance, centre to centre.
    gm_planet, radius : array_like
        GM and radius of the planet.

    Raises
    ------
    ValueError
        If an input is not positive and finite, or the source lies within the planet.
    """
    return 1.5 * _tide_scale(gm_source, distance, gm_planet, radius)[0]


@formula
def spring_neap_ranges(range1: ArrayLike, range2: ArrayLike) -> tuple[Real, Real]:
    """``(spring, neap)`` from two coplanar sources' `tidal_range`: the sum and the difference."""
    range1, range2 = nonnegative(range1=range1, range2=range2)
    return range1 + range2, np.abs(range1 - range2)


@formula
def combined_tidal_range(range1: ArrayLike, range2: ArrayLike, angle: ArrayLike) -> Real:
    """Range round the great circle under two sources `angle` apart: |A + B exp(2 i angle)|."""
    spring, neap = spring_neap_ranges(range1, range2)
    (angle,) = finite(angle=angle)
    return np.hypot(spring * np.cos(angle), neap * np.sin(angle))


@formula
def axial_field_tide(q: ArrayLike, g: ArrayLike, radius: ArrayLike, theta: ArrayLike) -> Real:
    """Tide of the field acc_z = q z: h = (q R^2 / (2 g)) (cos^2 theta - 1/3); q < 0 flattens."""
    q, theta = finite(q=q, theta=theta)
    g, radius = positive(g=g, radius=radius)
    return q * radius**2 / (3 * g) * legendre2(theta)


@functools.cache
def _fluid_stretch() -> float:
    """Self-gravity 4 pi G rho / 3 over the largest GM / D^3 that a Roche ellipsoid survives."""
    from scipy.special import elliprd

    def gradients(b: float, c: float) -> tuple[float, float]:
        # The surface of semi-axes (1, b, c) is level when the radial and the normal axis each
        # balance the along-track one; each balance gives a value for the gradient.
        b2, c2 = b * b, c * c
        along = b2 * elliprd(1, c2, b2)
        return b * c * (elliprd(b2, c2, 1) - along) / 3, b * c * (along / c2 - elliprd(1, b2, c2))

    def gradient(b: float) -> float:
        c = root(lambda c: float(np.subtract(*gradients(b, c))), b / 2, b)
        return gradients(b, c)[0]

    return float(1 / gradient(lowest(lambda b: -gradient(b), 0.3, 0.8)))


@formula
def roche_limit(
    radius: ArrayLike,
    rho_primary: ArrayLike,
    rho_satellite: ArrayLike,
    model: Literal["rigid", "corotating", "fluid"],
) -> Real:
    """Distance within which tides undo a small satellite: c R (rho_primary / rho_satellite)^(1/3).

    Parameters
    ----------
    radius, rho_primary : array_like
        Radius and mean density of the primary.
    rho_satellite : array_like
        Density of the satellite.
    model : {"rigid", "corotating", "fluid"}
        A sphere that does not spin (c = 2^(1/3)), a synchronous sphere (3^(1/3)), or a
        synchronous liquid (2.4552).
    """
    radius, rho_primary, rho_satellite = positive(
        radius=radius, rho_primary=rho_primary, rho_satellite=rho_satellite
    )
    if model not in ("rigid", "corotating", "fluid"):
        raise ValueError(f"model must be 'rigid', 'corotating' or 'fluid'; got model = {model!r}")
    stretch = _fluid_stretch() if model == "fluid" else {"rigid": 2.0, "corotating": 3.0}[model]
    return radius * np.cbrt(stretch * rho_primary / rho_satellite)


@formula
def shedding_distance(
    gm_source: ArrayLike, gm_body: ArrayLike, radius: ArrayLike, spin: ArrayLike
) -> RealOrNone:
    """Distance at which a pebble lifts off the near side of a rigid sphere, with no expansion.

    The root of GM (1 / (D - R)^2 - 1 / D^2) + spin^2 R = GM_body / R^2, for a point source in the
    plane of the sphere's equator. `spin` is in rad/s, against the stars.

    Returns
    -------
    float, None or masked array
        None (masked, in an array) if the spin alone sheds the pebble.
    """
    gm_source, gm_body, radius = positive(gm_source=gm_source, gm_body=gm_body, radius=radius)
    (spin,) = finite(spin=spin)
    grip = (gm_body - spin**2 * radius**3) / gm_source

    def log_gap(log_grip: float) -> float:
        """ln((D - R) / R)."""

        def excess(x: float) -> float:
            return float(np.log1p(2 * np.exp(x)) - 2 * x - 2 * np.log1p(np.exp(x)) - log_grip)

        return root(excess, -400.0, 400.0)

    gap = np.exp(each(log_gap, np.log(np.where(grip > 0, grip, 1.0))))
    return where_defined(grip > 0, radius * (1 + gap))
