"""The numbers in the assignment on tides."""

import math
from functools import cache

import numpy as np
from scipy.integrate import quad

import gravkit
from tests.support import ROOT

G = 6.67430e-11
GM_EARTH, GM_MOON, GM_SUN, GM_JUPITER = 3.986004e14, 4.9028e12, 1.3271244e20, 1.2668653e17
R_EARTH, R_SATURN, R_JUPITER = 6.371e6, 5.8232e7, 7.1492e7
D_MOON, D_SUN = 3.844e8, 149_597_870_700.0
MOON, SUN, EARTH = (GM_MOON, D_MOON), (GM_SUN, D_SUN), (GM_EARTH, R_EARTH)
GRAVITY = GM_EARTH / R_EARTH**2
MONTH = 1 / (1 / 27.32166 - 1 / 365.25636)  # days, from the sidereal month and year
LUNAR_DAY = 24 / (1 - 1 / MONTH)
PERIODS = np.array([12.42, 11.98, 12.7, 24.0, 25.88])  # as the model answer finds them

GIVEN = [
    "Take $d = 4$ km",
    "from 0 to 50 hours",
    "3.3 cm or less earns all the points, and 7 cm or more earns none",
    "400 km above the ground",
    "from 0 at new moon",
    "runs from 0, directly under the source",
    "is from 0 to",
    "a mass of 80 kg",
    "a height of 2 m",
    r"$D \approx 6.8\times10^6$ m",
    "between 2 and $10^7$ times",
]
PRINCIPIA = "https://en.wikisource.org/wiki/Page:Newton's_Principia_(1846).djvu/"
SOURCED = {
    "Newton answered such questions with two imaginary wells": PRINCIPIA + "549",
    "the Moon's tidal field is 4.48 times the Sun's": PRINCIPIA + "457",
    "Newton used measured tides to estimate the mass of the Moon": PRINCIPIA + "458",
    "30 days of January 2013": (
        "github.com/sam-cox/pytides, pytides/tests/fixtures/example_observations_2.csv"
    ),
    "Honolulu's latitude, 21°": "NOAA's list of stations: 1612340 is at 21.3067 N, 157.867 W",
    "In 1992, comet Shoemaker–Levy 9 passed about 1.4 Jupiter radii from that planet's centre, "
    "and broke into at least 21 pieces": "http://nssdc.gsfc.nasa.gov/planetary/comet_body.html",
}


def near(value, quoted, share=0.03):
    return abs(value / quoted - 1) < share


def error(source, x, z):
    exact = gravkit.exact_tidal_acceleration(*source, [x, z])
    return math.dist(exact, gravkit.tidal_acceleration(*source, [x, z])) / math.hypot(*exact)


def searched_cm(hours, heights, step):
    """The rms residual after five periods are chosen, one at a time, from a grid."""
    trials = math.tau * hours / np.arange(10, 30, step)[:, None]
    pairs = np.stack([np.cos(trials), np.sin(trials)], axis=-1)
    waves = np.ones((len(hours), 1))
    for _ in range(5):
        basis = np.linalg.qr(waves)[0]
        new = pairs - basis @ (basis.T @ pairs)
        overlap = heights @ new
        gain = np.einsum(
            "pi,pij,pj->p", overlap, np.linalg.pinv(new.swapaxes(1, 2) @ new, 1e-9), overlap
        )
        gain[np.abs(new).max(axis=(1, 2)) < 1e-6] = 0  # a period that is already in the fit
        waves = np.column_stack([waves, pairs[gain.argmax()]])
    return 100 * np.std(heights - waves @ np.linalg.lstsq(waves, heights, rcond=None)[0])


def honolulu():
    folder = ROOT / "solutions" / "tides"
    hours, measured = np.loadtxt(folder / "honolulu.csv", delimiter=",", unpack=True)
    sky = np.loadtxt(folder / "honolulu_sky.csv", delimiter=",")
    model = sum(
        gravkit.tide_height(gm, 1e3 * sky[:, column + 1], *EARTH, np.radians(sky[:, column]))
        for gm, column in [(GM_MOON, 1), (GM_SUN, 3)]
    )
    phases = math.tau * hours[:, None] / PERIODS
    waves = np.column_stack([np.cos(phases), np.sin(phases), np.ones_like(hours)])
    weights = np.linalg.lstsq(waves, np.column_stack([measured, model]), rcond=None)[0]
    real, ideal = (weights[:5] + 1j * weights[5:10]).T
    lags = np.angle(real / ideal) / math.tau * PERIODS
    ratio, model_ratio = abs(real[0] / real[1]), abs(ideal[0] / ideal[1])
    pattern = math.tau * R_EARTH * math.cos(math.radians(21)) / (3600 * LUNAR_DAY)
    wave = math.sqrt(GRAVITY * 4e3)
    return {
        "every two hours": np.array_equal(hours, range(0, 720, 2)) and all(sky[:, 0] == hours),
        "about four hours after the model's": near(np.average(lags, weights=abs(real)), 4, 0.1),
        "The size of the tide is close to the model's": near(measured.std(), model.std(), 0.1),
        "12.42 hours, and the Sun's has 12 hours": near(LUNAR_DAY / 2, 12.42, 1e-3),
        "about 17 cm and 5 cm, a ratio of 3.4": (
            np.array_equal(np.round(100 * abs(real[:2])), [17, 5]) and near(ratio, 3.4)
        ),
        "steps of 0.02 hours or less": searched_cm(hours, measured, 0.02) < 3.3,
        "because the Moon's distance changes": near(
            1 / (2 / LUNAR_DAY - 1 / (24 * 27.5546)), PERIODS[2], 0.005
        ),
        "The model's ratio is 2.3": near(model_ratio, 2.3),
        "about 1.5 times too massive": near(ratio / model_ratio, 1.5, 0.04),
        "a factor from 1.3 to 1.7": 1.4 < ratio / model_ratio < 1.6,
        "at about 200 m/s": near(wave, 200),
        "at about 420 m/s": near(pattern, 420),
    }


def comet_radii(density, spin=0.0):
    gm = G * 4 / 3 * math.pi * density * 800**3
    return gravkit.shedding_distance(GM_JUPITER, gm, 800, spin) / R_JUPITER


def saturn(density, model):
    return gravkit.roche_limit(R_SATURN, 687, density, model)


@cache
def constant_claims():
    lunar, solar = gravkit.tidal_range(*MOON, *EARTH), gravkit.tidal_range(*SUN, *EARTH)
    at_horizon = gravkit.exact_tidal_acceleration(*MOON, [R_EARTH, 0])
    overhead = gravkit.tidal_acceleration(*MOON, [0, R_EARTH])[1]
    astronaut = gravkit.tidal_acceleration(GM_EARTH, 6.8e6, [0, 2])[1]
    bulge = (math.tau / 86_164 * R_EARTH) ** 2 / (2 * GRAVITY)
    new, quarter, full = gravkit.combined_tidal_range(lunar, solar, [0, math.pi / 2, math.pi])
    places = (0, R_EARTH), (0, -R_EARTH), (R_EARTH, 0)
    return honolulu() | {
        "the tide presses you slightly down": at_horizon[0] < -30 * abs(at_horizon[1]),
        "A slope of one": near(error(MOON, 0, 1e5) / error(MOON, 0, 1e4), 10),
        "two or three per cent": all(0.02 < error(MOON, *place) < 0.03 for place in places),
        "negligible for the Sun's": error(SUN, 0, R_EARTH) < 1e-4,
        r"\frac23": near(quad(lambda t: math.sin(t) ** 3 / 2, 0, math.pi)[0], 2 / 3, 1e-9),
        "11 km above the poles": near(bulge, 11e3),
        "about a ten-millionth of $g$": near(overhead / GRAVITY, 1e-7, 0.2),
        "about 180 times": near(GM_SUN / D_SUN**2 / (GM_MOON / D_MOON**2), 180),
        "about 390 times": near(D_SUN / D_MOON, 390),
        "a ratio of 0.46": near(solar / lunar, 0.46, 0.01),
        "$T = 24.84$ hours": near(LUNAR_DAY, 24.84, 2e-4),
        "after 29.53 days": near(MONTH, 29.53, 2e-4),
        "Spring tides come twice a month": near(full, new, 1e-9) and quarter < new,
        "about twice the true ratio": near(4.4815 * solar / lunar, 2, 0.05),
        "1.70 times that": near(saturn(900, "fluid") / saturn(900, "corotating"), 1.70, 0.003),
        "The rings end close to the limit": near(saturn(900, "fluid"), 136.8e6, 0.05),
        "lie outside all three limits": (
            saturn(630, "fluid") < 151.5e6 and saturn(1140, "fluid") < 185.5e6
        ),
        r"$5\times10^{-6}$ m/s²": near(astronaut, 5e-6),
        "less than a millinewton": 80 * astronaut < 1e-3,
        "of order $10^{-8}$ m/s²": 3e-9 < G * 80 / 0.7**2 < 3e-8,
        "rock would have stayed whole": comet_radii(3000, math.tau / (3 * 3600)) < 1.38,
        "broken at any rate of spin": comet_radii(500) > 1.38,
        "at most about as dense as solid ice": near(comet_radii(900), 1.38),
    }


def written_claims():
    return {
        "about 2.2 times as dense": near(
            gravkit.tidal_range(*MOON, *EARTH) / gravkit.tidal_range(*SUN, *EARTH), 2.2
        ),
        "about 0.77 au": near(
            gravkit.tidal_range(GM_SUN, 0.77 * D_SUN, *EARTH),
            gravkit.tidal_range(*MOON, *EARTH),
            0.02,
        ),
        "12.42 hours, and 12 hours": near(LUNAR_DAY / 2, 12.42, 1e-3),
        "between $10^{-9}$ and $10^{-7}$ m/s²": 1e-9 < G * 80 / 0.7**2 < 1e-7,
    }


def claims(s):
    close = GM_MOON, s["close_radii"] * R_EARTH
    front, back = (gravkit.exact_tidal_acceleration(*close, [0, z])[1] for z in (R_EARTH, -R_EARTH))
    angles = np.radians([s["harbour_deg"] - s["tilt_deg"], 180 - s["harbour_deg"] - s["tilt_deg"]])
    first, second = gravkit.tide_height(*MOON, *EARTH, angles)
    return (
        written_claims()
        | constant_claims()
        | {
            "the two ends are no longer alike": front > -1.5 * back,
            "Compare each high tide with the next one": (
                first - second > 0.1 and s["harbour_deg"] + s["tilt_deg"] < 80
            ),
        }
    )
