"""Power-law central forces and the effective potential.

Throughout, `n` is the exponent of the potential (gravity -1, a spring 2), `k` > 0 attracts, `m` is
the orbiting or reduced mass, `L` the angular momentum and `r` the distance from the centre.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Real, Truth, finite, formula, nonzero, positive, require
from gravkit._numerics import ratio, together


class Invariants(NamedTuple):
    """What a central force conserves."""

    L: Real
    energy: Real


@formula
def power_law_force(n: ArrayLike, k: ArrayLike, r: ArrayLike) -> Real:
    """Outward force in newtons: F = -k r^(n-1).

    Parameters
    ----------
    n : array_like
        Exponent of the potential; that of the force is n - 1.
    k : array_like
        Strength; positive attracts for every `n`.
    r : array_like
        Distance from the centre, positive.
    """
    n, k = finite(n=n, k=k)
    (r,) = positive(r=r)
    return -k * r ** (n - 1)


@formula
def power_law_potential(n: ArrayLike, k: ArrayLike, r: ArrayLike, r_ref: ArrayLike = 1.0) -> Real:
    """Potential energy in joules: U = k r^n / n, and U = k ln(r / r_ref) at n = 0.

    Parameters
    ----------
    n, k, r : array_like
        As in `power_law_force`.
    r_ref : array_like
        Where the logarithmic potential is zero. Functions that do not take it use 1 m.
    """
    n, k = finite(n=n, k=k)
    r, r_ref = positive(r=r, r_ref=r_ref)
    return k * ratio(r**n, n, np.log(r / r_ref))


@formula
def centrifugal_barrier(m: ArrayLike, L: ArrayLike, r: ArrayLike) -> Real:
    """Kinetic energy of the sideways motion: L^2 / (2 m r^2)."""
    m, r = positive(m=m, r=r)
    (L,) = finite(L=L)
    return (L / r) ** 2 / (2 * m)


@formula
def effective_potential(
    n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike, r: ArrayLike, r_ref: ArrayLike = 1.0
) -> Real:
    """The potential of the radial motion: U_eff = U + L^2 / (2 m r^2).

    Parameters
    ----------
    n, k, r, r_ref : array_like
        As in `power_law_potential`.
    m : array_like
        Orbiting mass; the reduced mass if both bodies move.
    L : array_like
        Angular momentum, of either sign or zero.
    """
    return power_law_potential(n, k, r, r_ref) + centrifugal_barrier(m, L, r)


@formula
def effective_force(n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike, r: ArrayLike) -> Real:
    """The radial equation's right side: m r'' = -dU_eff/dr = F + L^2 / (m r^3)."""
    (r,) = positive(r=r)
    return power_law_force(n, k, r) + 2 * centrifugal_barrier(m, L, r) / r


@formula
def effective_curvature(
    n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike, r: ArrayLike
) -> Real:
    """Second derivative of the effective potential: (n - 1) k r^(n-2) + 3 L^2 / (m r^4)."""
    (n,) = finite(n=n)
    (r,) = positive(r=r)
    return (1 - n) * power_law_force(n, k, r) / r + 6 * centrifugal_barrier(m, L, r) / r**2


@formula
def angular_velocity(m: ArrayLike, L: ArrayLike, r: ArrayLike) -> Real:
    """Turning rate under any central force: dphi/dt = L / (m r^2)."""
    m, r = positive(m=m, r=r)
    (L,) = finite(L=L)
    return L / (m * r) / r


@formula
def areal_velocity(m: ArrayLike, L: ArrayLike) -> Real:
    """Area swept per second under any central force: L / (2 m)."""
    (m,) = positive(m=m)
    (L,) = finite(L=L)
    return L / (2 * m)


@formula
def binet_curvature(n: ArrayLike, k: ArrayLike, m: ArrayLike, L: ArrayLike, u: ArrayLike) -> Real:
    """The path equation for u = 1/r against phi: u'' = -u - m F(1/u) / (L^2 u^2), for L != 0."""
    m, u = positive(m=m, u=u)
    (L,) = nonzero(L=L)
    return -u - m * power_law_force(n, k, 1 / u) / (L * u) ** 2


@formula
def orbit_invariants(
    n: ArrayLike,
    k: ArrayLike,
    m: ArrayLike,
    r: ArrayLike,
    v_radial: ArrayLike,
    v_tangential: ArrayLike,
) -> Invariants:
    """``(L, energy)`` of a launch: L = m r v_tangential, E = m v^2 / 2 + U(r)."""
    m, r = positive(m=m, r=r)
    v_radial, v_tangential = finite(v_radial=v_radial, v_tangential=v_tangential)
    energy = m * (v_radial**2 + v_tangential**2) / 2 + power_law_potential(n, k, r)
    return Invariants(*together(m * r * v_tangential, energy))


@formula
def is_bound(n: ArrayLike, energy: ArrayLike) -> Truth:
    """Whether an attractive power law holds the orbit: always for n >= 0, else when E < 0.

    Raises
    ------
    ValueError
        For n <= -2, where the energy alone does not decide; see `turning_points`.
    """
    n, energy = finite(n=n, energy=energy)
    require(n > -2, "n must exceed -2 for the energy to decide whether an orbit is bound", n=n)
    return (n >= 0) | (energy < 0)
