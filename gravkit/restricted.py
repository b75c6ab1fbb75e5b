"""The circular restricted three-body problem, in the frame that turns with the two large bodies.

Their separation and angular rate are 1. With q = m2 / (m1 + m2), they sit at x = -q and 1 - q.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Array, Real, Truth, finite, formula, positive, require, vectors
from gravkit._numerics import dot, each, root


def _fraction(q: ArrayLike) -> Array:
    (q,) = finite(q=q)
    require((q > 0) & (q < 1), "q must lie strictly between 0 and 1", q=q)
    return q


def _place(q: ArrayLike, position: ArrayLike) -> tuple[Array, ...]:
    """q, x, y and the distances from the two bodies."""
    q = _fraction(q)
    x, y = np.moveaxis(vectors((2,), position=position)[0], -1, 0)
    r1, r2 = np.hypot(x + q, y), np.hypot(x - (1 - q), y)
    require((r1 > 0) & (r2 > 0), "position must not be that of either body", x=x, y=y)
    return q, x, y, r1, r2


@formula
def rotating_potential(q: ArrayLike, position: ArrayLike) -> Real:
    """W = (x^2 + y^2) / 2 + (1 - q) / r1 + q / r2, for positions of shape (..., 2).

    The force is +grad W, so W is minus a potential energy.
    """
    q, x, y, r1, r2 = _place(q, position)
    return (x**2 + y**2) / 2 + (1 - q) / r1 + q / r2


@formula
def rotating_acceleration(q: ArrayLike, position: ArrayLike, velocity: ArrayLike) -> Real:
    """(x'', y'') = (dW/dx + 2 y', dW/dy - 2 x')."""
    q, x, y, r1, r2 = _place(q, position)
    vx, vy = np.moveaxis(vectors((2,), velocity=velocity)[0], -1, 0)
    pull1, pull2 = (1 - q) / r1**3, q / r2**3
    ax = x - pull1 * (x + q) - pull2 * (x - (1 - q)) + 2 * vy
    return np.stack([ax, y * (1 - pull1 - pull2) - 2 * vx], axis=-1)


@formula
def jacobi_constant(q: ArrayLike, position: ArrayLike, velocity: ArrayLike) -> Real:
    """The conserved quantity C = 2 W - v^2."""
    (velocity,) = vectors((2,), velocity=velocity)
    return 2 * rotating_potential(q, position) - dot(velocity, velocity)


def _gap(share: float, side: float) -> float:
    """How far a collinear point lies from the body with this `share` of the mass.

    `side` is +1 away from the other body and -1 towards it. The quintic is dW/dx = 0.
    """
    quintic = [1, side * (3 - share), 3 - 2 * share, -share, -2 * side * share, -share]
    return root(lambda gap: float(np.polyval(quintic, gap)), 0.0, 2.0 if side > 0 else 0.75)


@formula
def lagrange_points(q: ArrayLike) -> Real:
    """The five equilibria, where grad W = 0.

    Parameters
    ----------
    q : array_like
        m2 / (m1 + m2).

    Returns
    -------
    ndarray, shape (..., 5, 2)
        (x, y) from the barycentre, in units of the separation: L1 between the bodies, L2 beyond
        m2, L3 beyond m1, then L4 and L5 at (1/2 - q, +-sqrt(3)/2).
    """
    q = _fraction(q)
    between = each(_gap, np.minimum(q, 1 - q), -1)
    l1 = np.where(q <= 0.5, 1 - q - between, between - q)
    l2, l3 = 1 - q + each(_gap, q, 1), -q - each(_gap, 1 - q, 1)
    x = np.stack([l1, l2, l3, 0.5 - q, 0.5 - q], axis=-1)
    return np.stack(np.broadcast_arrays(x, np.array([0, 0, 0, 1, -1]) * math.sqrt(3) / 2), axis=-1)


def l4_stability_limit() -> float:
    """The lighter body's largest share of the mass for a stable L4: (1 - sqrt(23/27)) / 2."""
    return (1 - math.sqrt(23 / 27)) / 2


@formula
def is_l4_stable(q: ArrayLike) -> Truth:
    """Whether L4 and L5 are linearly stable: 27 q (1 - q) < 1. The other three never are."""
    q = _fraction(q)
    return np.minimum(q, 1 - q) < l4_stability_limit()


@formula
def hill_radius(gm1: ArrayLike, gm2: ArrayLike, distance: ArrayLike) -> Real:
    """D (m2 / (3 m1))^(1/3), roughly how far L1 and L2 lie from m2 when m2 << m1."""
    gm1, gm2, distance = positive(gm1=gm1, gm2=gm2, distance=distance)
    return distance * np.cbrt(gm2 / (3 * gm1))
