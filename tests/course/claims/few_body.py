"""What the assignment on two and three bodies says, worked out again."""

import re
from functools import cache
from pathlib import Path

import numpy as np

import gravkit

MASTER = Path(__file__).parents[3] / "solutions/few_body/few_body.md"
GM_SUN, GM_EARTH, GM_MOON = 1.3271244e20, 3.986004e14, 4.9028e12
AU, D_MOON, DAY = 149_597_870_700.0, 3.844e8, 86400
TIMES = np.linspace(0, 9, 501)


def _array(name):
    """The numbers of a given cell's array. A term only scales the triple, so take G = 1."""
    line = re.search(rf"^{name} = .*np\.array\((.*)\)$", MASTER.read_text(), re.M)[1]
    return np.array(re.findall(r"-?\d[\d.e-]*", line), dtype=float)


@cache
def _starts():
    x, v, shift = (_array(name).reshape(3, 2) for name in ("start_x", "start_v", "twin_x"))
    return _array("star_masses"), (x, x + shift), v


@cache
def _runs(stars=(0, 1, 2)):
    (masses, starts, v), stars = _starts(), list(stars)
    return [gravkit.integrate_nbody(1, masses[stars], x[stars], v[stars], TIMES) for x in starts]


def _gap(stars=(0, 1, 2)):
    (_, one, _), (_, other, _) = _runs(stars)
    return np.linalg.norm(one - other, axis=2).max(axis=1)


def _leaver(x, v):
    triple = gravkit.split_triple(1, _starts()[0], x, v)
    leaving = triple.outer_energy > 0 and x[triple.outsider] @ v[triple.outsider] > 0
    return triple.outsider if leaving else None


@cache
def _briefly_positive():
    """In the first half of the run, and only while star 0 is nearer to star 1 than star 2 is."""
    x, v = (part[:250] for part in _runs()[0][1:])
    triples = [gravkit.split_triple(1, _starts()[0], *state) for state in zip(x, v, strict=True)]
    then = [i for i, triple in enumerate(triples) if triple.outer_energy > 0]
    near, _, width = np.linalg.norm(x[then] - x[then, 1:2], axis=2).T
    return len(then) < 25 and {triples[i].outsider for i in then} == {0} and all(near < width)


@cache
def _verlet_is_enough(steps=10_000):
    """The same stars leave, and every star ends within 0.5% of the final width of its place."""
    (masses, starts, v), h = _starts(), TIMES[-1] / steps
    x, v = np.array(starts), np.array([v, v])

    def pull(x):
        offsets = x[:, None] - x[:, :, None]
        return masses @ (offsets / (np.sum(offsets**2, axis=-1) + np.eye(3))[..., None] ** 1.5)

    a = pull(x)
    for _ in range(steps):
        v = v + a * h / 2
        x = x + v * h
        a = pull(x)
        v = v + a * h / 2
    exact = np.array([path[-1] for _, path, _ in _runs()])
    close = np.abs(x - exact).max() < 0.005 * np.ptp(exact, axis=1).max()
    return close and list(map(_leaver, x, v)) == [0, 2]


@cache
def _probe(point, miss_km):
    """Its distance from a Lagrange point of the Earth and the Moon, in km, on each of 60 days."""
    q = GM_MOON / (GM_EARTH + GM_MOON)
    place = gravkit.lagrange_points(q)[point] @ [1, 1j]
    z = np.array([-q, 1 - q, place - 1e3 * miss_km / D_MOON])
    x, v = (np.column_stack([w.real, w.imag]) for w in (z, 1j * z))
    turned = np.arange(61) * DAY * np.sqrt((GM_EARTH + GM_MOON) / D_MOON**3)
    path = gravkit.integrate_nbody(1, [1 - q, q, 0], x, v, turned)[1][:, 2]
    return np.abs(path @ [1, 1j] - place * np.exp(1j * turned)) * D_MOON / 1e3


def written_claims(s):
    lasts = 1 / np.polyfit(TIMES, _gap((0, 2)), 1)[0]
    binary_yr = lasts * s["size_au"] ** 1.5 / (2 * np.pi)
    masses, starts, v = _starts()
    total = masses[0] + masses[2]
    separations = np.array([np.linalg.norm(x[0] - x[2]) for x in starts])
    axes = 1 / (2 / separations - np.sum((v[0] - v[2]) ** 2) / total)
    orbits = lasts * np.sqrt(total / axes**3) / (2 * np.pi)
    return {
        "Its orbits are too small for a gap of": 2 * axes.max() * masses[::2].max() / total < 1,
        "about half an orbit out of step": 0.4 < np.ptp(orbits) < 0.6,
        "million years": abs(1e3 * binary_yr / (1e6 * s["binary_myr"]) - 1) < 0.06,
        "$10^8$ times smaller": np.isclose(_gap()[0] / _gap()[0] ** 3, 1e8),
    }


def claims(s):
    gap, control = _gap(), _gap((0, 2))
    fates = [_leaver(x[-1], v[-1]) for _, x, v in _runs()]
    failure_yr = TIMES[np.argmax(gap > 1)] * s["size_au"] ** 1.5 / (2 * np.pi)
    end = gravkit.split_triple(1, _starts()[0], *(part[-1] for part in _runs()[0][1:]))
    line, near_l4 = np.polyfit(TIMES, control, 1), _probe(3, 150)
    sun_to_earth = GM_SUN / (AU - D_MOON) ** 2 / (GM_EARTH / D_MOON**2)
    return written_claims(s) | {
        "That point is inside the Earth": D_MOON * GM_MOON / (GM_EARTH + GM_MOON) < 6.371e6,
        "and here they cross": s["mass_ratio"] * (1 - 0.6) < 1 + 0.6,
        "about twice as hard": 1.9 < sun_to_earth < 2.3,
        "that point is well inside the Moon's orbit": sun_to_earth**-0.5 < 0.7,
        "Velocity Verlet with 10,000 steps": _verlet_is_enough(),
        "Star 0 leaves": fates[0] == 0,
        "star 2 leaves in place of star 0": fates == [0, 2],
        "one ten-thousandth of the triple's size": np.isclose(gap[0], 1e-4),
        "For half of the run the difference is too small to see": gap[:251].max() < 0.01,
        "leaves a plain binary with the same small shift": control.max() < 0.01,
        "grows by four powers of ten": abs(failure_yr / s["failure_yr"] - 1) < 0.05,
        "so tenfold in about": abs(failure_yr / 4 / s["tenfold_yr"] - 1) < 0.07,
        "Three more powers of ten": s["gain_yr"] == 3 * s["tenfold_yr"],
        "is *multiplied* by 1000": np.std(control - np.polyval(line, TIMES)) < 0.15 * control.max(),
        "briefly positive early in the run": _briefly_positive(),
        "The outer energy ends above zero": end.outer_energy > 0,
        "The probe near L1 leaves within weeks": _probe(0, 50)[:22].max() > 5e4,
        "The one near L4 moves away and comes back": near_l4[30:].min() < 0.2 * near_l4.max() < 2e3,
    }


NAMED = {"body": "123", "star": "012", "Star": "01"}
GIVEN = [
    *(f"{word} {n}" for word, ns in NAMED.items() for n in ns),
    "eccentricity 0.6",
    "1 au apart",
    "which starts at 0",
    "(0, 1 or 2)",
    "from $10^5$ to $10^7$ km",
    "1000 times smaller",
    "by a factor of ten",
    "within a factor of two",
    "for 10 years",
    "between 0.7 and 1.3 au apart",
    "none at 3.8 au to all at 1.8 au",
]
SOURCED = {
    "The James Webb Space Telescope orbits": "https://www.mysimulator.uk/lagrange-points/",
    "Jupiter's Trojan asteroids": "https://www.britannica.com/EBchecked/topic/39730/asteroid",
    "chapters 2 and 3": "http://ssdbook.maths.qmw.ac.uk/chap3/index.html",
    "chapters 2 and 5": "The book's contents, at http://www.scribd.com/doc/38483018",
    "321, 398 (2001)": "Cited in https://ar5iv.labs.arxiv.org/html/2209.08487; volume and page as "
    "in several public bibliographies, doi:10.1046/j.1365-8711.2001.03974.x",
}
