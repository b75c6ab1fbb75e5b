"""A beam on a target: counting rates, solid angles, and the laboratory frame.

`mass_ratio` is g = m_projectile / m_target, with the target at rest in the laboratory.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import (
    Array,
    Real,
    formula,
    nonnegative,
    polar_angle,
    positive,
    require,
    single,
    whole,
)


@formula
def scattering_probability(
    sigma: ArrayLike, number_density: ArrayLike, thickness: ArrayLike
) -> Real:
    """Chance of scattering in a thin target: sigma N t, good while it is much less than 1.

    Parameters
    ----------
    sigma : array_like
        Cross-section of one centre, in m^2.
    number_density, thickness : array_like
        Centres per m^3, and the target's thickness.

    Raises
    ------
    ValueError
        If the product exceeds 1: such a target is not thin.
    """
    sigma, number_density, thickness = nonnegative(
        sigma=sigma, number_density=number_density, thickness=thickness
    )
    chance = sigma * number_density * thickness
    rule = "sigma * number_density * thickness must be at most 1 in a thin target"
    require(chance <= 1, rule, sigma=sigma, number_density=number_density, thickness=thickness)
    return chance


@formula
def detector_counts(
    incident: ArrayLike,
    number_density: ArrayLike,
    thickness: ArrayLike,
    dsigma_domega: ArrayLike,
    solid_angle: ArrayLike,
) -> Real:
    """Counts N_in N t (dsigma/dOmega) dOmega; a rate, if `incident` is one."""
    incident, dsigma_domega, solid_angle = nonnegative(
        incident=incident, dsigma_domega=dsigma_domega, solid_angle=solid_angle
    )
    return incident * scattering_probability(dsigma_domega * solid_angle, number_density, thickness)


@formula
def detector_solid_angle(area: ArrayLike, distance: ArrayLike) -> Real:
    """Solid angle of a small detector that faces the target: area / distance^2."""
    area, distance = positive(area=area, distance=distance)
    return area / distance**2


@formula
def ring_solid_angle(theta1: ArrayLike, theta2: ArrayLike) -> Real:
    """Solid angle between two cones about the beam: 2 pi |cos theta1 - cos theta2|."""
    theta1, theta2 = polar_angle(theta1=theta1, theta2=theta2)
    return 4 * np.pi * np.sin((theta1 + theta2) / 2) * np.sin(np.abs(theta2 - theta1) / 2)


@formula
def sample_beam(b_max: float, count: int, seed: int | np.random.Generator) -> Array:
    """Impact parameters of `count` particles spread evenly over a disc: b = b_max sqrt(uniform)."""
    (b_max,) = single(b_max=positive(b_max=b_max)[0])
    if not (seed >= 0 if isinstance(seed, int | np.integer) else hasattr(seed, "bit_generator")):
        raise ValueError(f"seed must be a whole number or a NumPy Generator; got seed = {seed!r}")
    rng = np.random.default_rng(seed)
    return b_max * np.sqrt(rng.random(whole("count", count, least=0)))


@formula
def cm_energy(energy_lab: ArrayLike, mass_ratio: ArrayLike) -> Real:
    """Energy in the centre-of-mass frame: E = E_lab / (1 + g)."""
    energy_lab, mass_ratio = nonnegative(energy_lab=energy_lab, mass_ratio=mass_ratio)
    return energy_lab / (1 + mass_ratio)


def _forward(theta: Array, mass_ratio: Array) -> Array:
    """cos theta + g, without cancellation for equal masses near pi."""
    return 2 * np.cos(theta / 2) ** 2 + (mass_ratio - 1)


@formula
def lab_angle(theta: ArrayLike, mass_ratio: ArrayLike) -> Real:
    """Laboratory angle from the centre-of-mass one: atan2(sin theta, cos theta + g)."""
    (theta,) = polar_angle(theta=theta)
    (mass_ratio,) = nonnegative(mass_ratio=mass_ratio)
    return np.arctan2(np.sin(theta), _forward(theta, mass_ratio))


@formula
def cm_angle(theta_lab: ArrayLike, mass_ratio: ArrayLike, *, backward: bool = False) -> Real:
    """Centre-of-mass angle from the laboratory one: theta_lab + asin(g sin theta_lab).

    Parameters
    ----------
    theta_lab, mass_ratio : array_like
        For g >= 1, `theta_lab` cannot exceed asin(1/g).
    backward : bool
        For g > 1 two angles share each `theta_lab`; this picks the larger.
    """
    (theta_lab,) = polar_angle(theta_lab=theta_lab)
    (mass_ratio,) = nonnegative(mass_ratio=mass_ratio)
    widest = np.where(mass_ratio < 1, np.pi, np.arcsin(1 / np.maximum(mass_ratio, 1.0)))
    rule = "theta_lab must be at most asin(1 / mass_ratio)"
    require(theta_lab <= widest * (1 + 1e-15), rule, theta_lab=theta_lab, mass_ratio=mass_ratio)
    if backward:
        require(mass_ratio > 1, "mass_ratio must exceed 1 for two branches", mass_ratio=mass_ratio)
    shift = np.arcsin(np.minimum(mass_ratio * np.sin(theta_lab), 1.0))
    return np.minimum(theta_lab + (np.pi - shift if backward else shift), np.pi)


@formula
def lab_cross_section(dsigma_domega: ArrayLike, theta: ArrayLike, mass_ratio: ArrayLike) -> Real:
    """The centre-of-mass cross-section at `theta`, as the laboratory sees it at `lab_angle`.

    The factor is (1 + 2 g cos theta + g^2)^(3/2) / |1 + g cos theta|. For g > 1, add the results
    for both branches of `cm_angle`.
    """
    dsigma_domega, mass_ratio = nonnegative(dsigma_domega=dsigma_domega, mass_ratio=mass_ratio)
    (theta,) = polar_angle(theta=theta)
    speed = np.hypot(np.sin(theta), _forward(theta, mass_ratio))
    slant = 2 * mass_ratio * np.cos(theta / 2) ** 2 + (1 - mass_ratio)
    return dsigma_domega * speed**3 / np.abs(slant)
