"""The numbers in the assignment on extended bodies."""

import math
from functools import cache

import numpy as np
from scipy.integrate import quad

import gravkit
from tests.support import ROOT

G, GM_EARTH, R_EARTH = 6.67430e-11, 3.986004e14, 6.371e6
ARM, SCREEN, BIG_MASS, SEPARATION, PERIOD, DAMPING = 0.05, 5.0, 1.5, 0.0465, 640.0, 8e-4
FOLDER = ROOT / "solutions" / "extended_bodies"
CLOCK, SPOT_MM = np.loadtxt(FOLDER / "torsion_synthetic.csv", delimiter=",", unpack=True)
PREM = np.loadtxt(FOLDER / "prem.csv", delimiter=",")

GIVEN = [
    *(f"**Step {number}." for number in range(1, 6)),
    "of length 2L",
    "whose length is 2l",
    "At about 0.3 radii",
    "At about 1.4 radii",
    "to 10,000 km with at least 300 points",
    "rock of density 2800 kg/m³",
    "an arm of 25 mm",
    "a whole number, 8 or more",
    r"from 0 to $\pi$",
]
SOURCED = {
    "Henry Cavendish published such a measurement in 1798, with a **torsion balance** designed by "
    "John Michell": "http://tigger.uic.edu/~rdemar/geol107/cavendish.htm (the paper's opening); "
    "http://www.public.iastate.edu/~lhodges/Michell.htm",
    "Newton's **shell theorem**": "https://en.wikisource.org/wiki/"
    "Page:The_Mathematical_Principles_of_Natural_Philosophy_-_1729_-_Volume_1.djvu/348",
    "Dziewonski and Anderson, 1981": "Phys. Earth Planet. Inter. 25, 297, as in prem.csv",
}


def far_share(arm):
    """The far ball's torque on the rod, as a share of the near ball's."""
    offset = np.array([-SEPARATION, -2 * arm])
    return -offset[0] / np.linalg.norm(offset) ** 3 * SEPARATION**2


def shifts(times, period=PERIOD, damping=DAMPING):
    return gravkit.torsion_shift(G, BIG_MASS, SEPARATION, period, damping, times)


def error_of(times, moved):
    fall = gravkit.fit_acceleration(times, moved)
    return gravkit.big_g_from_acceleration(fall, BIG_MASS, SEPARATION) / G - 1


def visible_share(r):
    def strip(theta):
        return gravkit.ring_field(math.sin(theta) / 2, math.sin(theta), r - math.cos(theta))

    return quad(strip, 0, math.acos(1 / r))[0] / gravkit.point_field(1, r)


@cache
def in_every_term():
    heights = np.linspace(0, 3, 3001)
    strongest = heights[gravkit.ring_field(1, 1, heights).argmin()]
    rod = quad(lambda x: -0.7 / (x**2 + 0.7**2) ** 1.5 / 4, -2, 2)[0]
    model = gravkit.spot_shift(ARM, SCREEN, (1 - far_share(ARM)) * shifts(CLOCK))
    pull = G * BIG_MASS / SEPARATION**2
    places = np.arange(0.01, 3, 0.02)
    misses = gravkit.shell_by_rings(1, 1, places, 10)[0] - gravkit.shell_field(1, 1, places)
    return {
        "nearly 13,000 km away": 12.5e6 < 2 * R_EARTH < 13e6,
        r"-\frac{GM}{y\sqrt{L^2 + y^2}}": math.isclose(rod, -1 / (0.7 * math.hypot(2, 0.7))),
        "At about 0.7 radii": round(strongest, 1) == 0.7,
        "largest at about 0.7 radii": round(strongest, 1) == 0.7,
        "at $r = 1.25R$. The part that you can see, out to your horizon, holds 10%": math.isclose(
            (1 - 1 / 1.25) / 2, 0.1
        ),
        "exactly half, at any height": np.allclose([visible_share(r) for r in (1.25, 4)], 0.5),
        "with the same period as the orbit": math.isclose(
            -gravkit.ball_field(GM_EARTH, R_EARTH, 1e6) / 1e6, GM_EARTH / R_EARTH**3
        ),
        "4200 kg/m³": 1.5 * 2800 == 4200,
        "less than a hundred-millionth": pull < 1e-8 * GM_EARTH / R_EARTH**2,
        "the 2600 kg/m³ of the upper crust": PREM[-2, 1] == 2.6,
        "The top 3 km of PREM are ocean": PREM[-1, 0] - PREM[-2, 0] == 3,
        "The arm is 50 mm, $d$ is 46.5 mm, and $T$ is 640 s": np.std(SPOT_MM - 1e3 * model) < 0.06,
        "0.05 mm of noise": round(np.std(SPOT_MM - 1e3 * model), 2) == 0.05,
        "halves the amplitude in about half an hour": 27 < 2 * math.log(2) / DAMPING / 60 < 33,
        "$x$ is much smaller than $d$": shifts(CLOCK).max() < SEPARATION / 40,
        "lowers this $G$ by 7.5%": round(far_share(ARM), 3) == 0.075,
        "from 7.5% to 32%": round(far_share(0.025), 2) == 0.32,
        "about 32%": round(far_share(0.025), 2) == 0.32,
        "least accurate near the shell": abs(places[abs(misses).argmax()] - 1) < math.pi / 10,
    }


def written_claims():
    at_rest = G * BIG_MASS * (PERIOD / math.tau / SEPARATION) ** 2
    return {
        "about 17 s": round(2 * DAMPING * (PERIOD / math.tau) ** 2) == 17,
        "is only halved": math.isclose(
            gravkit.ball_shift(0.025, SCREEN, 5e-5), gravkit.ball_shift(ARM, SCREEN, 5e-5) / 2
        ),
        "$x = 0.925": round(1 - far_share(ARM), 3) == 0.925,
        "about 0.44 mm": round(1e3 * (1 - far_share(ARM)) * at_rest, 2) == 0.44,
    }


def claims(s):
    core, mantle, edge = s["core_density"], s["mantle_density"], s["core_m"]
    radii = np.linspace(edge, R_EARTH, 41)
    field = -gravkit.layered_field(G, [(edge, core), (R_EARTH, mantle)], radii)
    core_share = field[0] * edge**2 / (field[-1] * R_EARTH**2)

    times, spots = CLOCK[s["window_s"] >= CLOCK], SPOT_MM[s["window_s"] >= CLOCK] / 1e3
    first_error = error_of(times, gravkit.ball_shift(ARM, SCREEN, spots))
    fibre = -error_of(times, shifts(times, damping=0))
    drag = -error_of(times, shifts(times, period=1e3 * PERIOD))
    (slope, _), covariance = np.polyfit(times**2, spots, 1, cov="unscaled")
    noise = 5e-5 * math.sqrt(covariance[0, 0]) / slope
    return (
        written_claims()
        | in_every_term()
        | {
            "At the top of the core": field.argmax() == 0,
            "a shallow minimum within the mantle": 0 < field.argmin() < 40,
            "about a third of the mass": 0.28 < core_share < 0.39,
            "so the slope is positive": field[-1] > field[-2] and mantle > s["threshold_top"],
            "so the slope is negative": field[1] < field[0] and mantle < s["threshold_bottom"],
            "about a tenth too low": -0.13 < first_error < -0.08,
            "more than the fibre and the air together": far_share(ARM) > fibre + drag,
            "second largest error, at 2% to 4%": fibre > drag and 2 <= round(100 * fibre) <= 4,
            "by only 1% to 2%": 0.01 < drag < 0.02,
            "the smallest error, of less than 1%": noise < 0.01 < drag,
            "kilometres below it": 3 + s["depth_km"] <= PREM[-1, 0] - PREM[-3, 0],
        }
    )
