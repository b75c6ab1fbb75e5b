"""The numbers that `kepler` quotes, and what it says that its figures show."""

import math
from functools import cache

import numpy as np

import gravkit
from gravkit.constants import AU, GM_SUN, PLANETS

DAY, GM_EARTH, R_EARTH = 86_400, 3.986004e14, 6.3781e6
# Perihelion distance in au, and eccentricity, from the transcriptions named in SOURCED.
HALLEY, OUMUAMUA = (0.5859781115, 0.9671429085), (0.2559115812959116, 1.201133796102373)
EQUINOX = math.radians(180 - 102.93768193)  # from Standish's longitude of the Earth's perihelion

JPL_HALLEY = "JPL's Small-Body Database, as transcribed in NINA.Joko.Plugin.Orbitals' Fixtures.cs"

GIVEN = [
    "a sideways speed of 3 km/s",
    "a stone of 1 kg",
    "from 3 km/s to 13 km/s",
    "at least 200 speeds",
    "$(1.4, 0.6)$ au",
    "33 km/s",
    "0 ≤ `e` ≤ 0.9999",
    "`p` > 0",
    "any `e` ≥ 0",
    "**any** `e` ≥ 0",
    "`e` is exactly 1",
    "0 < `r_min`",
    "Arrow 1",
    "arrow 2",
    "arrow 3",
    "1 au from the Sun",
    "$e$ is near 1",
    "0 < `e` < 1",
    "at time 0",
    "Probe 1",
    "probe 1",
    "Probes 2 and 3",
    "Probe 3",
    "About 70%",
    "About 90%",
]
SOURCED = {
    "an error of eight minutes of arc": "https://en.wikisource.org/wiki/Page:Kepler(1920).djvu/45",
    "passed the Sun in 1986": JPL_HALLEY,
}


def launched(degrees):
    lean = math.radians(degrees)
    return gravkit.conic_from_state(GM_SUN, [AU, 0], [33e3 * math.sin(lean), 33e3 * math.cos(lean)])


@cache
def for_every_term():
    q, e = HALLEY
    p, far = q * (1 + e), q * (1 + e) / (1 - e)
    period = gravkit.orbital_period(GM_SUN, (q + far) / 2 * AU)
    at_neptune = gravkit.time_since_periapsis(GM_SUN, p * AU, e, math.acos((p / 30 - 1) / e))
    time_beyond, axis_beyond = 1 - 2 * at_neptune / period, (far - 30) / (far + q)

    venus, earth, neptune = (list(PLANETS.values())[index] for index in (1, 2, 7))
    september, march = (
        gravkit.time_since_periapsis(GM_SUN, earth.a * (1 - earth.e**2), earth.e, nu) / DAY
        for nu in (EQUINOX - math.pi, EQUINOX)
    )
    winter = march - september
    summer = earth.period / DAY - winter
    errors = [abs(x.period / gravkit.orbital_period(GM_SUN, x.a) - 1) for x in PLANETS.values()]
    periods = [planet.period for planet in PLANETS.values()]

    probes = [launched(degrees) for degrees in (0, 50, -50)]
    kicked = gravkit.eccentricity_vector(GM_SUN, [AU, 0], [6e3, math.sqrt(GM_SUN / AU)])
    fall = gravkit.orbital_period(GM_SUN, AU / 2) / 2 / DAY
    return {
        "$p = 1.153$ au and $e = 0.967$": (round(p, 3), round(e, 3)) == (1.153, 0.967),
        "$p = 0.563$ au and $e = 1.201$": round(OUMUAMUA[0] * (1 + OUMUAMUA[1]), 3) == 0.563
        and round(OUMUAMUA[1], 3) == 1.201,
        "from inside the orbit of Venus to beyond that of Neptune": q * AU < venus.a
        and far * AU > neptune.a,
        "between 0.6 au and 35 au": (round(q, 1), round(far)) == (0.6, 35),
        "Neptune, at 30 au": round(neptune.a / AU) == 30,
        "About 15%": abs(axis_beyond - 0.15) < 0.01,
        "About 45%": abs(time_beyond - 0.45) < 0.025,
        "nearly half of its time on the outer seventh": 0.45 < time_beyond < 0.5
        and round(1 / axis_beyond) == 7,
        "A quarter of a turn behind $P$": math.isclose(np.arctan2(*kicked[::-1]), -math.pi / 2),
        "All three probes return at the same moment": all(
            abs(x.period / DAY - 538) < 0.1 for x in probes
        ),
        "It has the roundest orbit": probes[0].e < min(probes[1].e, probes[2].e),
        "$a = 0.5$ au": math.isclose(
            gravkit.conic_from_state(GM_SUN, [AU, 0], [0, 1]).a, AU / 2, rel_tol=1e-6
        ),
        "$0.5^{3/2}$ years": abs(2 * fall / 365.256 - 0.5**1.5) < 1e-5,
        "about 65 days": round(fall) == 65,
        "better than one part in a thousand": max(errors) < 1e-3,
        "a factor of nearly 700": 670 < max(periods) / min(periods) < 700,
        "worst for the giant planets": min(errors[4:]) > max(errors[:4]),
        "is 186 days": round(summer) == 186,
        "only 179 days": round(winter) == 179,
        "nearest to the Sun in January": 50 < march < 78,  # the equinox is 79 days into the year
        "eccentricity is only 0.017": round(earth.e, 3) == 0.017,
        "differ by a week": abs(summer - winter - 7) < 0.7,
    }


def written_claims():
    nearest = gravkit.conic_from_state(GM_SUN, [AU, 0], [0, 3e3]).r_min
    return {
        "about 0.005 au": round(nearest / AU, 3) == 0.005,
        "about 760,000 km": round(nearest / 1e3, -4) == 760_000,
        "about \N{MINUS SIGN}890 MJ": round(GM_SUN / AU / 1e6, -1) == 890,
    }


def claims(s):
    r = R_EARTH + 1e3 * s["probe_km"]
    speeds = np.linspace(3e3, 13e3, 21)
    shapes = [gravkit.conic_from_state(GM_EARTH, [r, 0], [0, v]).e for v in speeds]
    lowest = np.argmin(shapes)

    state = [1.4 * AU, 0.6 * AU], [1e3 * s["rock_vx"], 1e3 * s["rock_vy"]]
    rock = gravkit.conic_from_state(GM_SUN, *state)
    track = gravkit.propagate(GM_SUN, *state, np.arange(23) * 20.0 * DAY)[0]
    chords = (track[:-1, 0] * track[1:, 1] - track[:-1, 1] * track[1:, 0]).reshape(11, 2).sum(1)
    nearest = np.argmin(np.hypot(*track[1::2].T))
    return (
        written_claims()
        | for_every_term()
        | {
            "It falls at first, and then rises": 0 < lowest < 20
            and all(np.diff(shapes[: lowest + 1]) < 0)
            and all(np.diff(shapes[lowest:]) > 0),
            "the fastest probes escape": shapes[-1] > 1,
            "crosses the Earth's orbit at two points": rock.r_min < AU < rock.r_max,
            "The error is largest near periapsis": abs(np.argmin(chords) - nearest) <= 1,
        }
    )
