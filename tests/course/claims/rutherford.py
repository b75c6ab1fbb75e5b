"""The numbers that `rutherford` quotes."""

import functools
import math

import numpy as np
from scipy.special import k1
from scipy.stats import linregress

import gravkit
from gravkit.constants import FM, GEIGER_MARSDEN, MEV

GOLD, LEAD = (float(gravkit.coulomb_strength(2, charge)) for charge in (79, 82))
# The fit of 1957: https://preview.concepedia.online/publication/W2080213601
R_LEAD = (1.414 * 208 ** (1 / 3) + 2.19) * FM
BARRIER = LEAD / R_LEAD
SCREEN = 1e4 * FM
DEGREES = np.array(GEIGER_MARSDEN["angle_deg"])
SINES = np.sin(np.radians(DEGREES) / 2)


def fit(foil, least=0):
    rows = least <= DEGREES
    return linregress(np.log(SINES[rows]), np.log(GEIGER_MARSDEN[foil])[rows])


def aim(degrees, mev=6):
    return float(gravkit.impact_parameter(GOLD, mev * MEV, math.radians(degrees)))


def kept(degrees):
    """The share of a small deflection that screening leaves, in the impulse approximation."""
    x = aim(degrees) / SCREEN
    return x * k1(x)


def onset(degrees):
    return gravkit.onset_energy(LEAD, R_LEAD, math.radians(degrees)) / BARRIER


@functools.cache
def fixed_claims():
    gold, wide, silver = fit("gold"), fit("gold", 45), fit("silver")
    flat = GEIGER_MARSDEN["gold"] * SINES**4
    excess = flat[0] / flat[DEGREES >= 45].mean() - 1
    slow, fast = (gravkit.rutherford_cross_section(GOLD, e * MEV, math.pi / 3) for e in (6, 12))
    wide_agrees = (round(wide.slope, 2), round(wide.stderr, 2)) == (-4.04, 0.05)
    limit = math.degrees(gravkit.breakdown_angle(LEAD, 2 * BARRIER, R_LEAD))
    return {
        "In metres, that is 2000 fm": math.isclose(2e-12 / FM, 2000),
        "a factor of about 4000": all(
            3500 < GEIGER_MARSDEN[foil][0] / GEIGER_MARSDEN[foil][-1] < 4800
            for foil in ("gold", "silver")
        ),
        "0.03 for gold and 0.05 for silver": (round(gold.stderr, 2), round(silver.stderr, 2))
        == (0.03, 0.05),
        "Its standard error is 0.05": wide_agrees,
        "From 45° upwards, gold gives -4.04 ± 0.05, which agrees with the theory's -4": (
            wide_agrees and abs(wide.slope + 4) < wide.stderr
        ),
        "reports -4.04": wide_agrees,
        "The full fit, -4.16 ± 0.03": round(gold.slope, 2) == -4.16,
        "more than five standard errors too steep": -4 - gold.slope > 5 * gold.stderr,
        "about 30% too many at 15°": 0.27 < excess < 0.33,
        "It falls to a quarter": math.isclose(fast / slow, 0.25),
        "The radius of the ring does fall to a half": math.isclose(aim(60, 12), aim(60) / 2),
        "Roughly 0.6°": kept(0.5) < 0.9 < kept(0.7),
        "a few hundred femtometres": 200 < aim(6) / FM < 500,
        "passes well outside $a$, where screening has removed most": kept(0.006) < 0.01,
        "Beyond about 40°": 38 < limit < 42,
        "reaches 90° when the energy is only about 20% above": 1.18 < onset(90) < 1.22,
        "reaches 140° when the energy is only about 3% above": 1.025 < onset(140) < 1.035,
    }


def written_claims():
    far, near = (gravkit.contact_radius(GOLD, MEV, math.radians(d)) for d in (15, 150))
    low, middle, high = gravkit.rutherford_cross_section(GOLD, MEV, np.radians([14, 15, 16]))
    return {
        "about 4.3 times as large at 15°": round(far / near, 1) == 4.3,
        "about 4.5% higher": round((low + high) / 2 / middle, 3) == 1.045,
        "about 2.8 times as large": round((aim(0.06) / aim(0.1)) ** 2, 1) == 2.8,
        r"about $4\times10^{-11}$ rad": abs(aim(math.degrees(4e-11)) / 1e-3 - 1) < 0.06,
        r"about $3\times10^{-22}$ m²": round(math.pi * SCREEN**2 / 1e-22) == 3,
        "about 0.1 eV": round(GOLD / (10 * SCREEN) * math.exp(-10) / MEV * 1e6, 2) == 0.1,
    }


def claims(s):
    energy = s["alpha_mev"] * MEV
    doubled = gravkit.contact_radius(GOLD, 2 * energy, math.pi / 2) / FM
    ends = [
        gravkit.impact_parameter(LEAD, s[key] * MEV, math.radians(degrees)) / FM
        for key in ("alpha_mev", "beam_mev")
        for degrees in (20, 170)
    ]
    return (
        written_claims()
        | fixed_claims()
        | {
            "from 0.1 fm to 150 fm": all(0.1 < b < 150 for b in ends),
            "never enters the shaded region": gravkit.breakdown_angle(LEAD, energy, R_LEAD) is None,
            "Doubling the energy halves the closest": math.isclose(
                doubled, s["doubled_fm"], rel_tol=1e-3
            ),
            "so it tells you more": s["doubled_fm"] < s["stop_fm"] < s["limit_fm"],
        }
    )


GIVEN = [
    "at 15°",
    "at 150°",
    "at 14° and 16°",
    "reduced by 40%",
    "6 MeV alpha particles, of radius 1 mm",
    "Take $a$ = 10,000 fm",
    "from 0 to",
    "may be exactly 0",
    "at least 3",
    "drop from 1 to 0",
    "A detector stands at 60°",
    "Alpha particles of 6 MeV strike gold, with gradual screening and $a$ = 10,000 fm",
    "by more than 10%",
    "Roughly 60°",
    "Roughly 6°",
    "Roughly 0.006°",
    "Beyond about 90°",
    "Beyond about 140°",
    "from 180° to much smaller angles",
    "at least 20° to 170°",
    "angle up to 90°",
    "extend the measurements to 180°",
    "The particles at 90°",
    "Measuring at 180°",
    "approach at 90°",
    "first falls through 0.5",
    "above 0.5",
    "exactly 0.5",
    "below 0.5",
    "crosses 0.5",
]

PAPER_OF_1909 = (
    "https://alembicrarebooks.com/products/"
    "geiger-hans-john-harling-ernest-marsden-on-the-diffuse-reflection-of-the-particles"
)
PAPER_OF_1911 = "https://personal.math.ubc.ca/~cass/rutherford/rutherford.html"
PAPER_OF_1913 = "http://www.chemteam.info/Chem-History/GeigerMarsden-1913/GeigerMarsden-1913.html"
SOURCED = {
    "In 1909 Hans Geiger and Ernest Marsden": PAPER_OF_1909,
    "Ernest Rutherford explained this in 1911": PAPER_OF_1911,
    "measurements of 1913": PAPER_OF_1913,
    "on a zinc sulphide screen": PAPER_OF_1913,
    "**25**, 604 (1913)": PAPER_OF_1913,
    "**21**, 669 (1911)": PAPER_OF_1911,
}
