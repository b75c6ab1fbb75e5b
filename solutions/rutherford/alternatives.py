"""Right answers to `rutherford`, written in other ways. Root finders work in scaled units."""

import math

import numpy as np
from scipy.optimize import brentq, curve_fit


def _stop_by_search(kappa, mass, speed):
    return 1e-15 * brentq(lambda fm: kappa / (fm * 1e-15) - 0.5 * mass * speed**2, 1e-3, 1e9)


HEAD_ON = [
    _stop_by_search,
    lambda kappa, mass, speed: np.array(kappa / (0.5 * mass) / speed / speed),
]


def _angle_from_eccentricity(kappa, energy, b):
    return 2 * math.asin(1 / math.sqrt(1 + (2 * energy * b / kappa) ** 2))


def _angle_from_the_kick(kappa, energy, b):
    if b == 0:
        return math.pi
    pull = abs(kappa) / (energy * b)
    return brentq(lambda t: 2 * math.sin(t / 2) - pull * math.cos(t / 2), 0, math.pi)


ANGLE = [_angle_from_eccentricity, _angle_from_the_kick]


def _closest_by_search(kappa, energy, b):
    return brentq(lambda r: 1 - (b / r) ** 2 - kappa / (energy * r), 1e-20, 1e-9, xtol=1e-27)


CLOSEST = [_closest_by_search, lambda kappa, energy, b: max(np.roots([1, -kappa / energy, -b * b]))]


def _cross_section_by_difference(kappa, energy, theta):
    def aim(angle):
        return abs(kappa) / (2 * energy * math.tan(angle / 2))

    return aim(theta) / math.sin(theta) * abs(aim(theta + 1e-6) - aim(theta)) / 1e-6


CROSS_SECTION = [
    _cross_section_by_difference,
    lambda kappa, energy, theta: (kappa / (2 * energy * (1 - math.cos(theta)))) ** 2,
]


def _fit_by_regression(theta, counts):
    from scipy.stats import linregress  # slow to import, and the judge never needs it

    line = linregress(np.log10(np.sin(theta / 2)), np.log10(counts))
    return [line.slope, 10**line.intercept]


def _fit_by_iteration(theta, counts):
    best, _ = curve_fit(lambda t, p, c: c + p * np.log(np.sin(t / 2)), theta, np.log(counts))
    return np.array([best[0], math.exp(best[1])])


FIT = [_fit_by_regression, _fit_by_iteration]


def _breakdown_from_the_aim(kappa, energy, radius):
    room = 1 - kappa / (radius * energy)
    if room < 0:
        return None
    return 2 * math.atan2(abs(kappa) / (2 * energy), radius * math.sqrt(room))


def _breakdown_by_search(kappa, energy, radius):
    d = kappa / (2 * energy * radius)
    if 2 * d > 1:
        return None
    aim = brentq(lambda x: d + math.hypot(d, x) - 1, 0, 100)
    return math.pi - 2 * math.atan(aim / abs(d))


BREAKDOWN = [_breakdown_from_the_aim, _breakdown_by_search]


def _onset_by_search(kappa, radius, theta):
    def gap(mev):
        d = kappa / (2 * mev * 1.602176634e-13)
        return d + math.hypot(d, d / math.tan(theta / 2)) - radius

    return brentq(gap, 0.01, 1e4) * 1.602176634e-13


ONSET = [
    _onset_by_search,
    lambda kappa, radius, theta: (
        kappa / radius * math.sin((math.pi + theta) / 4) ** 2 / math.sin(theta / 2)
    ),
]


def _scan_by_search(kappa, energy, theta, ratio):
    if min(ratio) > 0.5:
        return None
    end = theta[np.argmax(ratio < 0.5)]
    angle = brentq(lambda t: np.interp(t, theta, ratio) - 0.5, theta[0], end)
    d = kappa / (2 * energy)
    return [angle, d + math.hypot(d, d / math.tan(angle / 2))]


def _scan_by_line(kappa, energy, theta, ratio):
    for i in range(len(theta) - 1):
        if ratio[i + 1] < 0.5:
            slope, intercept = np.polyfit(theta[i : i + 2], ratio[i : i + 2], 1)
            angle = (0.5 - intercept) / slope
            half = math.sin(angle / 2)
            return np.array([angle, kappa * (1 + half) / (2 * energy * half)])
    return None


SCAN = [_scan_by_search, _scan_by_line]
