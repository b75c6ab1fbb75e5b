"""Scattering by U = kappa / r, and where it breaks down.

`kappa` > 0 repels (gravity is kappa = -G m1 m2). `energy` and `theta` are in the centre-of-mass
frame, `b` is the impact parameter and d = kappa / (2 E) the signed length scale.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import (
    Real,
    RealOrNone,
    finite,
    formula,
    nonnegative,
    nonzero,
    positive,
    scattered_angle,
    where_defined,
)
from gravkit._numerics import ratio


@formula
def coulomb_strength(z1: ArrayLike, z2: ArrayLike) -> Real:
    """kappa = z1 z2 q_e^2 / (4 pi eps0) in J m, for signed charge numbers."""
    from gravkit.constants import COULOMB_STRENGTH

    z1, z2 = finite(z1=z1, z2=z2)
    return z1 * z2 * COULOMB_STRENGTH


@formula
def scattering_length(kappa: ArrayLike, energy: ArrayLike) -> Real:
    """The signed length scale d = kappa / (2 E): half the head-on distance, for repulsion."""
    (kappa,) = finite(kappa=kappa)
    (energy,) = positive(energy=energy)
    return kappa / (2 * energy)


@formula
def rutherford_angle(kappa: ArrayLike, energy: ArrayLike, b: ArrayLike) -> Real:
    """Scattering angle in [0, pi], the same for both signs of force: tan(theta/2) = |d| / b.

    Parameters
    ----------
    kappa : array_like
        Strength of U = kappa / r, in J m.
    energy : array_like
        Centre-of-mass energy in joules, positive.
    b : array_like
        Impact parameter. Zero gives pi, which for attraction is the limit of a near miss.
    """
    (b,) = nonnegative(b=b)
    return 2 * np.arctan2(np.abs(scattering_length(kappa, energy)), np.abs(b))


@formula
def impact_parameter(kappa: ArrayLike, energy: ArrayLike, theta: ArrayLike) -> Real:
    """The aim that scatters through `theta`: b = |d| cot(theta/2)."""
    (kappa,) = nonzero(kappa=kappa)
    (theta,) = scattered_angle(theta=theta)
    cotangent = np.sin((np.pi - theta) / 2) / np.sin(theta / 2)
    return np.abs(scattering_length(kappa, energy)) * cotangent


@formula
def closest_approach(kappa: ArrayLike, energy: ArrayLike, b: ArrayLike) -> Real:
    """Least distance from the centre: r_min = d + hypot(d, b); 0 for an attractive direct hit."""
    (b,) = nonnegative(b=b)
    d = scattering_length(kappa, energy)
    far = np.abs(d) + np.hypot(d, b)
    return np.where(d >= 0, far, b * ratio(b, far, 0.0))


@formula
def rutherford_cross_section(kappa: ArrayLike, energy: ArrayLike, theta: ArrayLike) -> Real:
    """dsigma/dOmega = d^2 / (4 sin^4(theta/2)) in m^2/sr; it diverges at theta = 0."""
    (theta,) = scattered_angle(theta=theta)
    return (scattering_length(kappa, energy) / (2 * np.sin(theta / 2) ** 2)) ** 2


@formula
def cross_section_beyond(kappa: ArrayLike, energy: ArrayLike, theta: ArrayLike) -> Real:
    """Cross-section for scattering through more than `theta`: pi d^2 cot^2(theta/2)."""
    (theta,) = scattered_angle(theta=theta)
    return rutherford_cross_section(kappa, energy, theta) * np.pi * _sine(theta) ** 2


def _sine(theta: Real) -> Real:
    """sin(theta), exactly zero at the float nearest pi."""
    return np.sin(np.minimum(theta, np.pi - theta))


@formula
def coulomb_barrier(kappa: ArrayLike, radius: ArrayLike) -> Real:
    """Potential energy at the contact distance: B = kappa / R."""
    (kappa,) = finite(kappa=kappa)
    (radius,) = positive(radius=radius)
    return kappa / radius


def _grazing(kappa: ArrayLike, energy: ArrayLike, radius: ArrayLike) -> tuple[ArrayLike, Real]:
    """Whether any orbit touches, and the b of the one that just does (0 if none)."""
    (kappa,) = finite(kappa=kappa)
    energy, radius = positive(energy=energy, radius=radius)
    spare = energy - kappa / radius
    # Either way of writing E = B counts as touching, whichever way it was rounded.
    touches = (spare >= 0) | (radius >= kappa / energy)
    return touches, radius * np.sqrt(np.maximum(spare, 0.0) / energy)


@formula
def breakdown_impact_parameter(
    kappa: ArrayLike, energy: ArrayLike, radius: ArrayLike
) -> RealOrNone:
    """Largest b that touches `radius`: R sqrt(1 - B/E); None (or masked) below the barrier."""
    return where_defined(*_grazing(kappa, energy, radius))


@formula
def breakdown_angle(kappa: ArrayLike, energy: ArrayLike, radius: ArrayLike) -> RealOrNone:
    """The angle beyond which the particles touch and Rutherford's law fails.

    sin(theta_c/2) = |d| / (R - d); for repulsion that is B / (2E - B), with B = kappa / R.

    Parameters
    ----------
    kappa : array_like
        Strength of U = kappa / r; positive repels. Attraction allows contact at any energy.
    energy : array_like
        Centre-of-mass energy in joules.
    radius : array_like
        Contact distance R: both radii plus the reach of the nuclear force.

    Returns
    -------
    float, None or masked array
        The angle, pi at E = B. Below the barrier there is none: a scalar call returns None, and
        an array has that element masked (over pi, as the law then holds at every angle).
    """
    touches, b = _grazing(kappa, energy, radius)
    return where_defined(touches, rutherford_angle(kappa, energy, b))


@formula
def contact_radius(kappa: ArrayLike, energy: ArrayLike, theta: ArrayLike) -> Real:
    """Closest approach of the orbit scattered through `theta`: d + |d| / sin(theta/2).

    At the breakdown angle this is the contact distance R.
    """
    return closest_approach(kappa, energy, impact_parameter(kappa, energy, theta))


@formula
def onset_energy(kappa: ArrayLike, radius: ArrayLike, theta: ArrayLike) -> Real:
    """Energy above which the law fails at `theta`: (B + |B| / sin(theta/2)) / 2."""
    (radius,) = positive(radius=radius)
    # At a fixed angle the closest approach is inversely proportional to the energy.
    return contact_radius(kappa, 1.0, theta) / radius
