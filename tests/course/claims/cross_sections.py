"""The numbers that `cross_sections` quotes."""

import functools
import inspect
import math

import numpy as np
from scipy import constants
from scipy.optimize import brentq, minimize_scalar

import gravkit
from gravkit.constants import FM

JUPITER = 1.2668653e17, 7.1492e7


def rainbow(energy):
    return rainbow_path(energy)[0]


@functools.cache
def rainbow_path(energy):
    """The angle in radians and b / r_0, for a Lennard-Jones well of unit depth."""
    alpha = (np.arange(200) + 0.5) * np.pi / 400

    def potential(r):
        return 4 * (r**-12 - r**-6)

    def bend(r_min):
        b, r = r_min * math.sqrt(1 - potential(r_min) / energy), r_min / np.cos(alpha)
        rates = np.sin(alpha) / np.sqrt(1 - (b / r) ** 2 - potential(r) / energy)
        return np.pi * (1 - b / r_min * rates.mean())

    best = minimize_scalar(bend, bounds=(1, 2), method="bounded")
    return -best.fun, best.x * math.sqrt(1 - potential(best.x) / energy)


def model(b):
    return np.pi * (1 - b / 0.25) * np.exp(-((b / 0.5) ** 2))


def branch(degrees, low, high):
    b = brentq(lambda b: abs(model(b)) - math.radians(degrees), low, high)
    return float(gravkit.cross_section_at_impact(model, b)[1])


def largest_laboratory_degrees(m, M):
    after = m + M * np.exp(1j * np.linspace(0, np.pi, 2001)[:-1])
    return np.degrees(np.angle(after)).max()


@functools.cache
def for_any_term():
    rings = [branch(20, *ends) for ends in [(0.01, 0.25), (0.25, 0.5), (0.5, 1)]]
    slow, fast = (float(gravkit.capture_cross_section(*JUPITER, v)) for v in (5e3, 1e4))
    ball = gravkit.cross_section_at_impact(lambda b: 2 * np.arccos(b), np.array([0.2, 0.5, 0.9]))
    masses = constants.m_p / constants.value("alpha particle mass")
    alpha = (np.arange(100) + 0.5) * np.pi / 200
    substituted = np.cos(alpha) ** 2 / np.sin(alpha) * np.tan(alpha) / np.cos(alpha)
    return {
        "For gold the two angles are almost equal": math.degrees(math.asin(4 / 197)) < 1.2,
        r"\frac{d\sigma}{d\Omega} = \frac{R^2}{4}": np.allclose(ball[1], 0.25),
        "the first is 2000 fm": math.isclose(
            inspect.signature(brentq).parameters["xtol"].default, 2000 * FM
        ),
        "equals exactly 1": math.isclose(substituted.mean(), 1),
        "a billion femtometres": math.isclose(1e-6 / FM, 1e9),
        "about 90% of the atoms": 0.87 < rings[2] / sum(rings) < 0.93,
        "two infinite peaks": branch(66.2, 0.25, 0.5) > 10 * rings[1]
        and branch(0.5, 0.25, 0.5) > 10 * rings[1],
        "between $b = r_0$ and $b = 2r_0$": all(1 < rainbow_path(e)[1] < 2 for e in (1, 3, 10)),
        "a quarter of its mass": abs(masses - 0.25) < 0.003,
        "About 15°": 14 < largest_laboratory_degrees(4, 1) < 16,
        "90°. That is the limit for equal masses": abs(largest_laboratory_degrees(1, 1) - 90) < 0.1,
        "180°, in a head-on collision": largest_laboratory_degrees(4, 12) > 179,
        "nearly four times as large": 3.8 < slow / fast < 4,
        "About twice as many": 1.9 < slow / fast / 2 < 2,
        "far below Jupiter's escape speed": gravkit.escape_speed(*JUPITER) > 5e4,
        "largest near 180°": np.argmin(bin_areas()) == len(bin_areas()) - 1,
    }


def bin_areas():
    """The areas of the beam that feed the bins of the last figure."""
    b = np.sqrt(np.linspace(0, 1, 200_000))
    return np.histogram(np.degrees(abs(model(b))), np.arange(11.5, 180, 5))[0]


def written_claims():
    half_width, narrower = math.sqrt(0.01 / 2), math.sqrt(2500 / 45)
    return {
        "about 68%": round(100 * (1 - 1.1**-12)) == 68,
        "about 32% of its value": round(100 * 1.1**-12) == 32,
        "about 2.9 nm²/sr at 179°": round(2 * 0.5 / (20 * math.sin(math.radians(179))), 1) == 2.9,
        r"4\pi b_r\sqrt{\delta/c}": math.isclose(
            (3 + half_width) ** 2 - (3 - half_width) ** 2, 4 * 3 * half_width
        ),
        "tends to $R/2$": math.isclose(math.cos(3.14 / 2) / math.sin(3.14), 0.5, rel_tol=1e-5),
        "about 15%": round(100 / math.sqrt(45)) == 15,
        "An error of 2% needs 2500 counts": math.isclose(2500**-0.5, 0.02),
        "about 56 times": round(2500 / 45) == 56,
        "about 7.5 times": round(narrower, 1) == 7.5,
        "about 98% of the area": round(100 * (1 - 1 / narrower**2)) == 98,
        "the rainbow is lost": model(np.linspace(0, 1 / narrower)).min() > abs(model(0.5)),
    }


def claims(s):
    energy = s["atom_milli_ev"] / 10
    doubled, quadrupled = (rainbow(n * energy) / rainbow(energy) for n in (2, 4))
    hit = s["bounce_barn"] * 1e-28 * 5.9e28 * s["foil_nm"] * 1e-9
    return (
        written_claims()
        | for_any_term()
        | {
            "One hit is unlikely": hit < 1e-3,
            "It falls to about a half": 0.44 < doubled < 0.52,
            "That would be so if you doubled the speed": 0.2 < quadrupled < 0.27,
            "keeping it below $E$": rainbow(1.25) > math.radians(s["rainbow_deg"]) > rainbow(3),
        }
    )


GIVEN = [
    "grows by 10%",
    "at 179°, for $b_g$ = 0.5 nm and $s$ = 20 rad/nm",
    "reduce this error to 2%",
    "holds 45 particles",
    "from 0 to",
    "between 0 and",
    "which is 0 for an empty bin",
    "smooth within 10% of",
    "It falls to about 70%",
    "at least 150 values of $b$, from 0.05 to 0.8 nm",
    "not far from 1",
    "with 100 values of $b$",
    "a detector at 20°",
    "About 45°",
    "is 10 km/s in the first cloud, and 5 km/s in the second",
    "up to 20,000",
    "beyond 0.5 rad",
    "beyond 1.5 rad",
]

SOURCED = {
    "**356**, 229 (2002)": "https://ro.scribd.com/document/57994904/Physics-of-Rainbows",
    "less than once in a million gradings": "tests/course/test_beam_statistics.py",
}
