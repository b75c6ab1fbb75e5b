"""Gravity and central forces, in SI units and radians.

Everything broadcasts over arrays and raises ValueError outside its domain. `gravkit.constants`
and `gravkit.plot` are loaded on first use.
"""

import importlib
from types import ModuleType

from gravkit import _signatures
from gravkit.apsides import TurningPoints, exact_apsidal_angle, radial_period, turning_points
from gravkit.beams import (
    cm_angle,
    cm_energy,
    detector_counts,
    detector_solid_angle,
    lab_angle,
    lab_cross_section,
    ring_solid_angle,
    sample_beam,
    scattering_probability,
)
from gravkit.cavendish import (
    ball_shift,
    big_g_from_acceleration,
    big_g_from_equilibrium,
    early_shift,
    fit_acceleration,
    spot_shift,
    torsion_period,
    torsion_shift,
)
from gravkit.central import (
    Invariants,
    angular_velocity,
    areal_velocity,
    binet_curvature,
    centrifugal_barrier,
    effective_curvature,
    effective_force,
    effective_potential,
    is_bound,
    orbit_invariants,
    power_law_force,
    power_law_potential,
)
from gravkit.circular import (
    Circle,
    SpringOrbit,
    circular_energy,
    circular_frequency,
    circular_orbit,
    circular_radius,
    circular_speed,
    escape_speed,
    launch_apex,
    skimming_speed,
    spring_orbit,
    synchronous_radius,
)
from gravkit.conics import (
    Conic,
    asymptote_angle,
    conic_from_apsides,
    conic_from_energy,
    conic_from_state,
    conic_radius,
    conic_state,
    conic_velocity,
    eccentricity_vector,
    ellipse_area,
    max_angular_momentum,
    mean_energies,
    orbital_period,
    semi_minor_axis,
    speed_at_infinity,
    vis_viva,
)
from gravkit.extended import (
    ball_field,
    ball_mass,
    ball_potential,
    gauss_flux,
    mean_density,
    planet_mass,
    point_field,
    point_potential,
    ring_field,
    ring_potential,
    shell_by_rings,
    shell_field,
    shell_potential,
    tunnel_period,
)
from gravkit.flybys import (
    capture_cross_section,
    deflected_velocity,
    flyby_delta_v,
    flyby_turn_angle,
    grazing_impact_parameter,
    impact_speed,
    slingshot,
    slingshot_reversal,
)
from gravkit.integrators import (
    Trajectory,
    energy_drift,
    euler,
    euler_cromer,
    euler_energy_growth,
    fit_power_law,
    gravity_acceleration,
    spring_acceleration,
    spring_state,
    velocity_verlet,
)
from gravkit.kepler import (
    eccentric_anomaly,
    hyperbolic_anomaly,
    parabolic_anomaly,
    position_at_time,
    propagate,
    time_since_periapsis,
    true_anomaly,
)
from gravkit.lambert import lambert_velocities
from gravkit.missions import Flight, TooNearTheSunError, departure_burn, fly_plan, flyby_burn
from gravkit.motion import (
    PolarPath,
    integrate_orbit,
    integrate_radial,
    kick_excursion,
    kicked_orbit,
    swept_angle,
)
from gravkit.nbody import (
    Triple,
    centre_of_mass,
    integrate_nbody,
    nbody_accelerations,
    nbody_angular_momentum,
    nbody_energy,
    nbody_momentum,
    nbody_potential_energy,
    split_triple,
)
from gravkit.planets import planet_state
from gravkit.profiles import enclosed_mass, layered_density, layered_field, layered_potential
from gravkit.restricted import (
    hill_radius,
    is_l4_stable,
    jacobi_constant,
    l4_stability_limit,
    lagrange_points,
    rotating_acceleration,
    rotating_potential,
)
from gravkit.rutherford import (
    breakdown_angle,
    breakdown_impact_parameter,
    closest_approach,
    contact_radius,
    coulomb_barrier,
    coulomb_strength,
    cross_section_beyond,
    impact_parameter,
    onset_energy,
    rutherford_angle,
    rutherford_cross_section,
    scattering_length,
)
from gravkit.scattering import (
    contact_cross_section,
    cross_section_at_impact,
    deflection_angle,
    differential_cross_section,
    observed_angle,
    total_cross_section,
    turning_radius,
)
from gravkit.stability import (
    apsidal_angle,
    growth_rate,
    inverse_cube_apsidal_angle,
    is_stable,
    periapsis_advance,
    radial_frequency,
    radial_frequency_squared,
    relativistic_advance,
    stability_index,
)
from gravkit.tides import (
    axial_field_tide,
    combined_tidal_range,
    corotating_tidal_acceleration,
    exact_tidal_acceleration,
    exact_tide_height,
    roche_limit,
    shedding_distance,
    spring_neap_ranges,
    surface_tidal_acceleration,
    tidal_acceleration,
    tidal_gradient,
    tidal_potential,
    tidal_range,
    tide_height,
)
from gravkit.transfers import (
    bielliptic_break_even,
    bielliptic_burns,
    bielliptic_cost,
    bielliptic_crossovers,
    bielliptic_time,
    hohmann_burns,
    hohmann_cost,
    hohmann_energy,
    hohmann_lead_angle,
    hohmann_time,
    synodic_period,
)
from gravkit.twobody import (
    angular_momentum,
    binary_energy,
    binary_period,
    binary_semi_major_axes,
    from_centre_of_mass,
    gravitational_force,
    kinetic_energy_split,
    reduced_mass,
    to_centre_of_mass,
)

__all__ = [
    "Circle", "Conic", "Flight", "Invariants", "PolarPath", "SpringOrbit", "TooNearTheSunError",
    "Trajectory", "Triple", "TurningPoints", "angular_momentum", "angular_velocity",
    "apsidal_angle", "areal_velocity", "asymptote_angle", "axial_field_tide", "ball_field",
    "ball_mass", "ball_potential", "ball_shift", "bielliptic_break_even", "bielliptic_burns",
    "bielliptic_cost", "bielliptic_crossovers", "bielliptic_time", "big_g_from_acceleration",
    "big_g_from_equilibrium", "binary_energy", "binary_period", "binary_semi_major_axes",
    "binet_curvature", "breakdown_angle", "breakdown_impact_parameter", "capture_cross_section",
    "centre_of_mass", "centrifugal_barrier", "circular_energy", "circular_frequency",
    "circular_orbit", "circular_radius", "circular_speed", "closest_approach", "cm_angle",
    "cm_energy", "combined_tidal_range", "conic_from_apsides", "conic_from_energy",
    "conic_from_state", "conic_radius", "conic_state", "conic_velocity", "contact_cross_section",
    "contact_radius", "corotating_tidal_acceleration", "coulomb_barrier", "coulomb_strength",
    "cross_section_at_impact", "cross_section_beyond", "deflected_velocity", "deflection_angle",
    "departure_burn", "detector_counts", "detector_solid_angle", "differential_cross_section",
    "early_shift", "eccentric_anomaly", "eccentricity_vector", "effective_curvature",
    "effective_force", "effective_potential", "ellipse_area", "enclosed_mass", "energy_drift",
    "escape_speed", "euler", "euler_cromer", "euler_energy_growth", "exact_apsidal_angle",
    "exact_tidal_acceleration", "exact_tide_height", "fit_acceleration", "fit_power_law",
    "fly_plan", "flyby_burn", "flyby_delta_v", "flyby_turn_angle", "from_centre_of_mass",
    "gauss_flux", "gravitational_force", "gravity_acceleration", "grazing_impact_parameter",
    "growth_rate", "hill_radius", "hohmann_burns", "hohmann_cost", "hohmann_energy",
    "hohmann_lead_angle", "hohmann_time", "hyperbolic_anomaly", "impact_parameter", "impact_speed",
    "integrate_nbody", "integrate_orbit", "integrate_radial", "inverse_cube_apsidal_angle",
    "is_bound", "is_l4_stable", "is_stable", "jacobi_constant", "kick_excursion", "kicked_orbit",
    "kinetic_energy_split", "l4_stability_limit", "lab_angle", "lab_cross_section",
    "lagrange_points", "lambert_velocities", "launch_apex", "layered_density", "layered_field",
    "layered_potential", "max_angular_momentum", "mean_density", "mean_energies",
    "nbody_accelerations", "nbody_angular_momentum", "nbody_energy", "nbody_momentum",
    "nbody_potential_energy", "observed_angle", "onset_energy", "orbit_invariants",
    "orbital_period", "parabolic_anomaly", "periapsis_advance", "planet_mass", "planet_state",
    "point_field", "point_potential", "position_at_time", "power_law_force", "power_law_potential",
    "propagate", "radial_frequency", "radial_frequency_squared", "radial_period", "reduced_mass",
    "relativistic_advance", "ring_field", "ring_potential", "ring_solid_angle", "roche_limit",
    "rotating_acceleration", "rotating_potential", "rutherford_angle", "rutherford_cross_section",
    "sample_beam", "scattering_length", "scattering_probability", "semi_minor_axis",
    "shedding_distance", "shell_by_rings", "shell_field", "shell_potential", "skimming_speed",
    "slingshot", "slingshot_reversal", "speed_at_infinity", "split_triple", "spot_shift",
    "spring_acceleration", "spring_neap_ranges", "spring_orbit", "spring_state", "stability_index",
    "surface_tidal_acceleration", "swept_angle", "synchronous_radius", "synodic_period",
    "tidal_acceleration", "tidal_gradient", "tidal_potential", "tidal_range", "tide_height",
    "time_since_periapsis", "to_centre_of_mass", "torsion_period", "torsion_shift",
    "total_cross_section", "true_anomaly", "tunnel_period", "turning_points", "turning_radius",
    "velocity_verlet", "vis_viva",
]  # fmt: skip

_signatures.show_as_written(globals().get(name) for name in __all__)


def __getattr__(name: str) -> ModuleType:
    if name in ("constants", "plot"):
        return importlib.import_module(f"gravkit.{name}")
    raise AttributeError(f"module 'gravkit' has no attribute {name!r}")
