"""Inputs at the edge of what floating point, or a search, can do."""

import numpy as np
import pytest

import gravkit as gk

pytestmark = pytest.mark.filterwarnings("error")


def test_an_exponent_that_is_zero_but_for_rounding_is_refused():
    n = np.arange(-0.5, 0.51, 0.1)[5]
    with pytest.raises(ValueError, match="n must be 0"):
        gk.turning_points(n, 1, 1, *gk.orbit_invariants(n, 1, 1, 1, 0, 1.2))


@pytest.mark.parametrize("n", [-1.995, -1.99999, -2.001, -2.000001])
@pytest.mark.parametrize(
    ("k", "L", "energy"), [(1, 2, 0.5), (-1, 2, 0.5), (1, 0.5, -0.5), (1, 0.5, 3)]
)
def test_near_the_inverse_cube_the_turning_points_approach_its_own(n, k, L, energy):
    limit = gk.turning_points(-2, k, 1, L, energy)
    assert gk.turning_points(n, k, 1, L, energy) == pytest.approx(
        limit, rel=3 * abs(n + 2), abs=1e-60
    )


@pytest.mark.parametrize("width", [1e-3, 1e-5])
@pytest.mark.parametrize("peak", [0, np.pi])
def test_a_narrow_peak_at_either_end_counts_in_the_total(width, peak):
    def law(angle):  # each term integrates to 1 over the sphere
        return np.exp(-min(((angle - peak) / width) ** 2, 600)) / (np.pi * width**2) + 1 / (
            4 * np.pi
        )

    assert gk.total_cross_section(law) == pytest.approx(2, rel=1e-5)


def test_a_fall_through_the_centre_is_refused_in_any_direction():
    for position in np.random.default_rng(1).normal(size=(200, 3)):
        with pytest.raises(ValueError, match="meets the centre"):
            gk.propagate(1, position, -0.37 * position, 3 / 0.37)


@pytest.mark.parametrize("b", [0.01, 1e-6])
def test_a_shell_far_outside_the_aim_turns_the_particle_back(b):
    r = gk.turning_radius(lambda r: 2 * np.exp(-min(((r - 1) / 0.1) ** 2, 600)), 1, b)
    assert r == pytest.approx(1 + 0.1 * np.sqrt(np.log(2)), rel=1e-4)


def test_a_potential_that_overflows_far_away_still_works():
    r = gk.turning_radius(lambda r: 2 / (1 + np.exp(r - 5)), 1, 0)
    assert r == pytest.approx(5)


@pytest.mark.parametrize(("e", "repulsive"), [(1, False), (3, False), (3, True)])
def test_an_open_orbit_has_no_second_turn(e, repulsive):
    with pytest.raises(ValueError, match="between the asymptotes"):
        gk.time_since_periapsis(1, 1, e, 2 * np.pi - 0.5, repulsive=repulsive)
