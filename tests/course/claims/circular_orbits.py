"""The numbers in the prose of the assignment on circular orbits."""

import math
from functools import cache

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

import gravkit
from gravkit.constants import GM_EARTH, MOON_DISTANCE, R_EARTH_EQUATORIAL, SIDEREAL_DAY
from tests.support import ROOT

RADII, SPEEDS, _, GAS, DISC, BRIGHTNESS = np.loadtxt(
    ROOT / "solutions/circular_orbits/ngc3198.csv", delimiter=",", unpack=True
)
POWERS = (-1, 0, 1, 2)


def turning_points(n, k, r, outward, tangential):
    invariants = gravkit.orbit_invariants(n, k, 1, r, outward, tangential)
    return gravkit.turning_points(n, k, 1, *invariants)


def speed_for(n, spin):
    return gravkit.circular_orbit(n, 1, 1, gravkit.circular_radius(n, 1, 1, spin)).speed


def best_misfit(mass_to_light):
    speed, core = np.meshgrid(np.arange(120, 151), np.arange(2, 25) / 2)
    dark = (speed[..., None] * RADII / np.hypot(RADII, core[..., None])) ** 2
    misses = np.sqrt(GAS * abs(GAS) + mass_to_light * DISC**2 + dark) - SPEEDS
    return np.sqrt(np.mean(misses[..., RADII > 4] ** 2, axis=-1)).min()


@cache
def constant_claims():
    light = cumulative_trapezoid(BRIGHTNESS * RADII, RADII, initial=0)
    mass = SPEEDS**2 * RADII
    share = np.interp(14, RADII, mass) / mass[-1]
    outer = RADII > 14
    slope = np.polyfit(np.log(RADII[outer]), np.log(mass[outer]), 1)[0]
    farthest, minimum = turning_points(-1, 1, 1, 0, 1.1)[1], gravkit.circular_radius(-1, 1, 1, 1.1)
    near, far = ({n: gravkit.circular_orbit(n, 1, 1, r) for n in POWERS} for r in (1, 2))
    moon_k = (2 * math.pi * MOON_DISTANCE / (27.32 * 86400)) ** 2 / 2
    depths = [gravkit.effective_potential(n, 1, 1, 0.6, np.array([1e-3, 0.7, 50])) for n in POWERS]
    return {
        "each of these curves rises steeply": all(u[0] > 1e4 for u in depths),
        "has a minimum": all(u[0] > u[1] < u[2] for u in depths),
        "The Moon moves outward, and its speed falls": speed_for(-1, 2) < speed_for(-1, 1),
        "That is true for a spring": speed_for(2, 2) > speed_for(2, 1),
        "That is true for the logarithmic": math.isclose(speed_for(0, 2), speed_for(0, 1)),
        "60 Earth radii away": round(MOON_DISTANCE / R_EARTH_EQUATORIAL) == 60,
        "these two numbers should be close": abs(2 * moon_k / MOON_DISTANCE * 3600 - 9.81) < 0.05,
        "It moves faster, but has a longer period": far[1].speed > near[1].speed
        and far[1].frequency < near[1].frequency,
        "only the spring keeps its bodies in line": [
            n for n in POWERS if math.isclose(near[n].frequency, far[n].frequency)
        ]
        == [2],
        "The measurements reach 44 kpc": round(RADII[-1]) == 44,
        "More than 90% of the starlight comes from inside 14 kpc": np.interp(14, RADII, light)
        > 0.9 * light[-1],
        "About one third": abs(share - 1 / 3) < 0.03,
        "That is the share of the area": round((44 / 14) ** 2) == 10,
        "That is the share of the volume": abs((44 / 14) ** 3 - 30) < 2,
        "grows in proportion to $r$": abs(slope - 1) < 0.1,
        "About 50% farther": abs(farthest - 1.5) < 0.05,
        "The kinetic energy grows by about that much": abs(1.1**2 - 1.2) < 0.02,
        "about 20% outward": abs(minimum - 1.2) < 0.02,
        "even farther on the outer side": farthest - minimum > minimum - 1,
        "about 4 minutes shorter than 24 hours": round((86400 - SIDEREAL_DAY) / 60) == 4,
        "falls by 1 MJ, $K$ rises by 1 MJ and $U$ falls by 2 MJ": math.isclose(
            near[-1].kinetic, -near[-1].energy
        ),
        "It does 2 MJ of work": math.isclose(near[-1].potential, 2 * near[-1].energy),
        "up by 1 MJ, and potential energy down by 2 MJ": math.isclose(
            near[-1].potential, -2 * near[-1].kinetic
        ),
    }


def written_claims():
    circle = gravkit.circular_orbit(-1, 1, 1, 1)
    return {
        "by a factor of about 7": round((40 / 15) ** 2) == 7,
        "about 37°": round(math.degrees(math.acos(4 / 5))) == 37,
        r"r_0(1 - \sin\alpha)": all(
            math.isclose(
                turning_points(-1, 1, 1, math.sin(a), math.cos(a))[0], 1 - math.sin(a), rel_tol=1e-6
            )
            for a in (0.05, 0.7, 1.2)
        ),
        r"\tfrac12 mv^2\sin^2\alpha": math.isclose(
            1.2**2 / 2 - 1 - gravkit.effective_potential(-1, 1, 1, 1.2 * math.cos(0.7), 1),
            (1.2 * math.sin(0.7)) ** 2 / 2,
        ),
        "gravity does 2 MJ of work": math.isclose(circle.potential, 2 * circle.energy),
    }


def claims(s):
    r0 = R_EARTH_EQUATORIAL + 1e3 * s["altitude_km"]
    escape = gravkit.escape_speed(GM_EARTH, r0)
    to_moon = brentq(
        lambda v: turning_points(-1, GM_EARTH, r0, 0, v)[1] - MOON_DISTANCE,
        0.9 * escape,
        0.999 * escape,
        xtol=1,
    )
    widths = [np.ptp(turning_points(n, 1, 1, s["outward_speed"], 1)) for n in POWERS]
    return (
        written_claims()
        | constant_claims()
        | {
            "full marks at 2.5 km/s": best_misfit(s["mass_to_light"]) < 2.3,
            "only about 1% slower": 0.008 < 1 - to_moon / escape < 0.012,
            "the ball touches both of your turning points": gravkit.circular_speed(GM_EARTH, r0)
            < s["muzzle_speed"]
            < 0.95 * escape,
            "The spring keeps the body in the narrowest range": widths
            == sorted(widths, reverse=True),
        }
    )


GIVEN = [
    "from 15 kpc to 40 kpc",
    "including 0",
    "may be 0",
    "never 0",
    "What share of the mass within 44 kpc lies inside 14 kpc",
    "at 14 kpc and at 44 kpc",
    "beyond 14 kpc",
    "beyond 4 kpc",
    "none at 6 km/s",
    "10% faster than the circular speed",
    "About 10% farther",
    "About 20% farther",
    "$0 < \\alpha < 90°$",
    "Drag takes 1 MJ",
    "between $-1.8$ and $6$",
    "within 1% of",
    "a factor of 1000",
    "$10^{21}$ m",
    "A body of 1 kg starts 1 m from the centre, with a tangential speed of 1 m/s",
]

SPARC = "http://cdsarc.cds.unistra.fr/viz-bin/ReadMe/J/AJ/152/157"
SOURCED = {
    "Newton used the Moon": "http://columbuslandfall.com/kn/newtonmoontest.htm",
    "he solved this for any power law of periods": "Book I, Proposition 4, Corollaries 6 and 7: "
    "https://en.wikisource.org/wiki/Page:Newton's_Principia_(1846).djvu/114",
    "Newton imagined a ball that is fired horizontally from a mountain": "https://en.wikisource.org"
    "/wiki/Page:The_Mathematical_Principles_of_Natural_Philosophy_-_1729_-_Volume_1.djvu/49",
    "NGC 3198": "SPARC's NGC3198_rotmod.dat, as copied in github.com/Artherion505/Neutromatherion",
    "Begeman (1987), Begeman, Broeils and Sanders (1991), and Daigle and others (2006)": "Be87, "
    "Be91 and Da06 in SPARC's table of galaxies, as quoted in public repositories",
    "Lelli, McGaugh and Schombert (2016)": SPARC,
    "van Albada": "http://adsabs.harvard.edu/doi/10.1086/163375",
}
