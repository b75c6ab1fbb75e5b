"""Where the planets are, from Standish's elements.

States are relative to the Sun, with z towards the north pole of the J2000 ecliptic and x towards
the J2000 equinox. Times are in seconds from J2000, which is noon on 1 January 2000.
"""

from __future__ import annotations

from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gravkit._domain import Array, Real, finite, formula, require
from gravkit.conics import conic_state
from gravkit.kepler import true_anomaly

# E. M. Standish (JPL), Keplerian Elements for Approximate Positions of the Major Planets, Table 1,
# as transcribed in public sources. The columns are a (au), e, and in degrees the inclination, the
# mean longitude, and the longitudes of perihelion and of the ascending node. The first row is at
# J2000, and the second is the change in a Julian century. "Earth" is the Earth-Moon barycentre.
ELEMENTS = MappingProxyType({
    "Mercury": ((0.38709927, 0.20563593, 7.00497902, 252.25032350, 77.45779628, 48.33076593),
                (0.00000037, 0.00001906, -0.00594749, 149472.67411175, 0.16047689, -0.12534081)),
    "Venus": ((0.72333566, 0.00677672, 3.39467605, 181.97909950, 131.60246718, 76.67984255),
              (0.00000390, -0.00004107, -0.00078890, 58517.81538729, 0.00268329, -0.27769418)),
    "Earth": ((1.00000261, 0.01671123, -0.00001531, 100.46457166, 102.93768193, 0.0),
              (0.00000562, -0.00004392, -0.01294668, 35999.37244981, 0.32327364, 0.0)),
    "Mars": ((1.52371034, 0.09339410, 1.84969142, -4.55343205, -23.94362959, 49.55953891),
             (0.00001847, 0.00007882, -0.00813131, 19140.30268499, 0.44441088, -0.29257343)),
    "Jupiter": ((5.20288700, 0.04838624, 1.30439695, 34.39644051, 14.72847983, 100.47390909),
                (-0.00011607, -0.00013253, -0.00183714, 3034.74612775, 0.21252668, 0.20469106)),
    "Saturn": ((9.53667594, 0.05386179, 2.48599187, 49.95424423, 92.59887831, 113.66242448),
               (-0.00125060, -0.00050991, 0.00193609, 1222.49362201, -0.41897216, -0.28867794)),
    "Uranus": ((19.18916464, 0.04725744, 0.77263783, 313.23810451, 170.95427630, 74.01692503),
               (-0.00196176, -0.00004397, -0.00242939, 428.48202785, 0.40805281, 0.04240589)),
    "Neptune": ((30.06992276, 0.00859048, 1.77004347, -55.12002969, 44.96476227, 131.78422574),
                (0.00026291, 0.00005105, 0.00035372, 218.45945325, -0.32241464, -0.00508664)),
})  # fmt: skip


class Globe(NamedTuple):
    """A planet's GM, without its moons, and its equatorial radius."""

    gm: float
    radius: float


# JPL's GMs to five digits, and the IAU's radii, as transcribed in public sources.
GLOBES = MappingProxyType(
    {
        "Mercury": Globe(2.2032e13, 2.4405e6),
        "Venus": Globe(3.2486e14, 6.0518e6),
        "Earth": Globe(3.9860e14, 6.3781e6),
        "Mars": Globe(4.2828e13, 3.3962e6),
        "Jupiter": Globe(1.2669e17, 7.1492e7),
        "Saturn": Globe(3.7931e16, 6.0268e7),
        "Uranus": Globe(5.7940e15, 2.5559e7),
        "Neptune": Globe(6.8351e15, 2.4764e7),
    }
)

_FIRST_DAY, _LAST_DAY = -73048.5, 18627.5  # the start of 1800 and the end of 2050


def _turned(u: Array, v: Array, angle: Array) -> tuple[Array, Array]:
    return u * np.cos(angle) - v * np.sin(angle), u * np.sin(angle) + v * np.cos(angle)


@formula
def planet_state(planet: str, t: ArrayLike) -> tuple[Real, Real]:
    """``(position, velocity)`` of a planet, each of shape (..., 3), `t` seconds after J2000.

    The velocity is that of a massless body on the ellipse of that date.

    Raises
    ------
    ValueError
        If `planet` is not one of the eight, or `t` is outside the fit's years, 1800 to 2050.
    """
    from gravkit.constants import AU, DAY, GM_SUN, JULIAN_YEAR  # which loads SciPy

    if not isinstance(planet, str) or planet not in ELEMENTS:
        raise ValueError(f"planet must be one of {', '.join(ELEMENTS)}; got {planet!r}")
    (t,) = finite(t=t)
    require((t >= _FIRST_DAY * DAY) & (t <= _LAST_DAY * DAY), "t must be in 1800 to 2050", t=t)
    centuries = t / (100 * JULIAN_YEAR)
    a, e, *angles = (x + rate * centuries for x, rate in zip(*ELEMENTS[planet], strict=True))
    inclination, longitude, perihelion, node = map(np.radians, angles)

    def in_space(flat: Real) -> Array:
        x, y = np.moveaxis(np.asarray(flat), -1, 0)
        x, y = _turned(x, y, perihelion - node)
        return np.stack([*_turned(x, y * np.cos(inclination), node), y * np.sin(inclination)], -1)

    nu = true_anomaly(longitude - perihelion, e)
    position, velocity = conic_state(GM_SUN, a * AU * (1 - e**2), e, nu)
    return in_space(position), in_space(velocity)
