"""The numbers in the assignment on transfers and gravity assists."""

import math
from functools import cache

import numpy as np
from scipy.constants import G

import gravkit as gk

AU, DAY, YEAR = 149_597_870_700.0, 86_400.0, 365.25 * 86_400.0
GM_SUN, GM_EARTH, GM_JUPITER = 1.3271244e20, 3.986004e14, 1.2668653e17
R_EARTH, R_JUPITER, R_GEO = 6.3781e6, 7.1492e7, 4.2164e7
PLANETS = AU * np.array([0.38710, 0.72334, 1.52371, 5.20289, 9.53668, 19.18916, 30.06992])
MERCURY, VENUS, MARS, JUPITER = PLANETS[:4]
V_JUPITER = np.array([0, gk.circular_speed(GM_SUN, JUPITER)])


def influence(gm, distance):
    return distance * (gm / GM_SUN) ** 0.4


@cache
def fixed_claims():
    near, far = gk.vis_viva(GM_SUN, np.array([0.59, 35.0]) * AU, 17.8 * AU)
    times, costs = gk.hohmann_time(GM_SUN, AU, PLANETS), gk.hohmann_cost(GM_SUN, AU, PLANETS)
    low, high = gk.bielliptic_crossovers()
    ratios, reaches = np.linspace(5, 50, 200), np.geomspace(1.01, 1e4, 12)[:, None]
    savings = gk.hohmann_cost(1, 1, ratios) - gk.bielliptic_cost(1, 1, ratios, reaches * ratios)
    sphere = influence(GM_EARTH, AU)
    return {
        "about 60 times faster": 57 < near / far < 63,
        "the innermost planet gives the smallest ellipse and the shortest time": times.argmin()
        == 0,
        "Mercury costs more than any other planet": costs.argmax() == 0,
        "Venus, whose orbit is nearest to ours": abs(PLANETS - AU).argmin() == 1,
        "145 Earth radii, but only 0.006 au": round(sphere / R_EARTH) == 145
        and round(sphere / AU, 3) == 0.006,
        r"$v_\infty = 2.9$ km/s": round(gk.hohmann_burns(GM_SUN, AU, MARS)[0], -2) == 2900,
        "Jupiter's orbit takes 12 years": round(gk.orbital_period(GM_SUN, JUPITER) / YEAR) == 12,
        r"$1.9 \times 10^{27}$ kg": round(GM_JUPITER / G / 1e27, 1) == 1.9,
        "sideways speed of 30 km/s": round(gk.circular_speed(GM_SUN, AU), -3) == 30e3,
        "wait 26 months": round(12 * gk.synodic_period(GM_SUN, AU, MARS) / YEAR) == 26,
        "and yet it starts ahead": math.sin(gk.hohmann_lead_angle(AU, MERCURY)) > 0,
        "more than a whole lap": times[0] > gk.orbital_period(GM_SUN, MERCURY),
        "save a few per cent": 0.02 < (savings / gk.hohmann_cost(1, 1, ratios)).max() < 0.09,
        "just one such ratio between 5 and 50": (np.diff(savings > 0).sum(axis=1) == 1).all(),
        "Below 11.94": round(low, 2) == 11.94,
        "Above 15.58": round(high, 2) == 15.58,
    }


def departure_claims(parking):
    circling, escaping = gk.circular_speed(GM_EARTH, parking), gk.escape_speed(GM_EARTH, parking)
    to_mars = math.hypot(gk.hohmann_burns(GM_SUN, AU, MARS)[0], escaping)
    first, second = gk.hohmann_burns(GM_EARTH, parking, R_GEO)
    final, escape = gk.circular_speed(GM_EARTH, R_GEO), escaping - circling
    climb = GM_EARTH * (1 / parking - 1 / R_GEO)
    h = R_GEO * (final - second / 2)
    periapsis = h**2 / (2 * GM_EARTH - h**2 / R_GEO)
    costs = gk.hohmann_cost(GM_EARTH, parking, parking * np.geomspace(2, 1e3, 50))
    return {
        "less than half of its original speed": final < circling / 2,
        "about 25 MJ/kg": abs(climb / 2 / 25e6 - 1) < 0.035,
        "about 50 MJ/kg": abs(climb / 50e6 - 1) < 0.035,
        "about 2.3 km/s": abs(final - second / 2 - 2300) < 55,
        "about 17,000 km": round(periapsis, -6) == 17e6,
        "about 730 m/s": abs(second / 2 - 730) < 10,
        "more than 80% of the energy": 1 - parking / R_GEO > 0.8,
        "The first burn of the transfer is less than the burn to escape": first < escape,
        "about 20% more than for escape": 1.17 < (first + second) / escape < 1.23,
        "the cost has a maximum": 0 < costs.argmax() < 49,
        "About 0.4 km/s larger": round(to_mars - escaping, -2) == 400,
        "is about 11 km/s": round(to_mars, -3) == round(escaping, -3) == 11e3,
        "for Mars is about 3.6 km/s": abs(to_mars - circling - 3600) < 55,
    }


def flyby_claims(aphelion_au):
    a = AU * (1 + aphelion_au) / 2
    vy = gk.vis_viva(GM_SUN, AU, a) * AU / JUPITER
    before = np.array([math.sqrt(gk.vis_viva(GM_SUN, JUPITER, a) ** 2 - vy**2), vy])
    excess = math.dist(before, V_JUPITER)
    axis = GM_JUPITER / excess**2
    closest = math.hypot(axis, 30 * R_JUPITER) - axis  # the moving figure's impact parameter
    behind, in_front = (
        gk.slingshot(GM_JUPITER, closest, before, V_JUPITER, clockwise=c) for c in (False, True)
    )
    e = 1 + closest / axis
    anomaly = math.acosh((1 + influence(GM_JUPITER, JUPITER) / axis) / e)
    crossing = 2 * (e * math.sinh(anomaly) - anomaly) * axis / excess
    passes = np.geomspace(0.01, 200, 200)
    speeds = np.hypot(*gk.slingshot(GM_JUPITER, passes * R_JUPITER, before, V_JUPITER).T)
    gain = behind[1] - before[1]
    recoil = 1000 * gain * G / GM_JUPITER
    return {
        "in about three months": 2.5 < 12 * crossing / YEAR < 3.7,
        "is pulled forwards": np.hypot(*behind) > np.hypot(*before),
        "is pulled backwards, and loses speed": np.hypot(*in_front) < np.hypot(*before),
        "The real Jupiter can already turn this probe so far": passes[speeds.argmax()] > 1.1,
        "the final speed falls again": speeds[0] < 0.95 * speeds.max(),
        r"about 9 km/s, so its momentum rises by about $10^7$ kg m/s": round(gain, -3) == 9e3,
        r"about $5 \times 10^{-21}$ m/s": 4.4e-21 < recoil < 5.5e-21,
        "between $10^{-21}$ and $10^{-20}$ m/s": 1e-21 < recoil < 1e-20,
    }


def written_claims():
    near, far = gk.vis_viva(GM_SUN, np.array([0.1, 1]) * AU, 0.55 * AU)
    return {
        "about 1.3 MJ/kg": round(10 * near / 1e6, 1) == 1.3,
        "about 0.13 MJ/kg": round(10 * far / 1e6, 2) == 0.13,
        "$a = 0.55$ au": math.isclose((1 + 0.1) / 2, 0.55),
        "about 12.7 km/s": round(far, -2) == 12_700,
        "ten times faster at perihelion": math.isclose(near / far, 10),
    }


def claims(s):
    parking = R_EARTH + 1e3 * s["parking_km"]
    return (
        written_claims()
        | fixed_claims()
        | departure_claims(parking)
        | flyby_claims(s["aphelion_au"])
    )


GIVEN = [
    "a forward burn of 10 m/s",
    "at 1 au",
    "at 0.1 au",
    "within 5%",
    "from 0 to 12 km/s",
    "from 0 (straight on)",
    "a 1000 kg probe",
    "1 for an anticlockwise turn and -1 for a clockwise one",
    "earns 40% of the points",
    "within 2% of the smallest that can work",
    "zero at 30% above that smallest value",
    "set `gm` and `r1` to 1",
    "for a reach near 1",
    "up to 30 times the other",
    "between 1.01 and 10,000",
    # The wrong options of the predictions.
    "About 0.04 km/s larger",
    "About 2.9 km/s larger",
    "About 5 km/s larger",
    "about 20% larger, when",
]
SOURCED = {
    "Walter Hohmann published an economical route in 1925": (
        "https://www.jnorman.com/pages/books/40971/walter-hohmann/"
        "die-erreichbarkeit-der-himmelskorper"
    ),
    "Voyager 2 reached Neptune in 12 years": (
        "http://web.archive.org/web/20100211211122/http:/www.planetary.org/explore/topics/"
        "our_solar_system/neptune/missions.html"
    ),
    "orbital elements of 1994": "https://sco.wikipedia.org/wiki/Halley%27s_Comet",
}
