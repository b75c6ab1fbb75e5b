"""Time along a conic: Kepler's equation in all its forms, and propagation of a state.

One solver serves every conic. With periapsis distance q and alpha = 1/a, the universal anomaly chi
obeys sqrt(GM) t = q chi + e chi^3 c3(alpha chi^2), whose terms never cancel, even near e = 1.
Angles on an ellipse are not wrapped: they gain 2 pi each turn, as the mean anomaly does.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from gravkit._domain import EPS, Array, Real, finite, formula, nonnegative, positive, require
from gravkit._numerics import dot, norm, ratio
from gravkit.conics import _branch, _state, conic_from_state, conic_radius

_C3_SERIES = [(-1) ** j / math.factorial(2 * j + 3) for j in range(13)]


def _sine(z: Array) -> tuple[Array, Array]:
    """x = sqrt|z|, and sin x or, for z < 0, sinh x."""
    x = np.sqrt(np.abs(z))
    return x, np.where(z >= 0, np.sin(x), np.sinh(np.where(z < 0, x, 0.0)))


def _c1(z: Array) -> Array:
    """Stumpff's sin x / x."""
    x, sine = _sine(z)
    return ratio(sine, x, 1.0)


def _c2(z: Array) -> Array:
    """Stumpff's (1 - cos x) / x^2."""
    return _c1(z / 4) ** 2 / 2


def _time(q: Array, e: Array, alpha: Array, chi: Array) -> Array:
    """sqrt(GM) t; Stumpff's c3 = (x - sin x) / x^3 is a series where it would cancel."""
    z = alpha * chi**2
    small = np.abs(z) < 4
    c3 = np.where(small, polyval(z, _C3_SERIES), (1 - _c1(z)) / np.where(small, 1.0, z))
    return q * chi + e * chi**3 * c3


def _solve(q: ArrayLike, e: ArrayLike, alpha: ArrayLike, time: ArrayLike) -> tuple[Array, Array]:
    """chi from the nearest periapsis, and how many whole turns come before that periapsis."""
    q, e, alpha, time = np.broadcast_arrays(q, e, alpha, time)
    rate = np.sqrt(np.abs(alpha))
    mean = np.where(alpha > 0, time * rate**3, 0.0)
    wrapped = np.where(np.abs(mean) > np.pi, np.arctan2(np.sin(mean), np.cos(mean)), mean)
    turns = np.rint((mean - wrapped) / (2 * np.pi))
    time = np.where(turns == 0, time, ratio(wrapped, rate**3, 0.0))
    target = np.abs(time)

    # The time is convex in chi, so Newton's steps from an upper bound cannot overshoot the root.
    with np.errstate(all="ignore"):
        chi = np.fmin(target / q, np.cbrt(12 * target / e))
        cap = np.where(alpha < 0, np.arcsinh((target * rate**3 + chi * rate) / e), np.pi)
        chi = np.fmin(chi, cap / rate)
    for _ in range(60):
        step = ratio(_time(q, e, alpha, chi) - target, q + e * chi**2 * _c2(alpha * chi**2), 0.0)
        chi = chi - step
        if np.all(np.abs(step) <= 16 * EPS * chi + 1e-307):
            return np.copysign(chi, time), turns
    raise FloatingPointError("Kepler's equation did not converge")


@formula
def eccentric_anomaly(mean_anomaly: ArrayLike, e: ArrayLike) -> Real:
    """Solve Kepler's equation M = E - e sin E, to rounding error.

    Parameters
    ----------
    mean_anomaly : array_like
        M = t sqrt(GM / a^3), with t from periapsis; any size. E lies in the same turn.
    e : array_like
        Eccentricity, 0 <= e < 1.
    """
    (mean_anomaly,) = finite(mean_anomaly=mean_anomaly)
    (e,) = nonnegative(e=e)
    require(e < 1, "e must be below 1 on an ellipse", e=e)
    anomaly, turns = _solve(1 - e, e, 1.0, mean_anomaly)
    return np.where(turns == 0, anomaly, mean_anomaly + e * np.sin(anomaly))


@formula
def hyperbolic_anomaly(mean_anomaly: ArrayLike, e: ArrayLike, *, repulsive: bool = False) -> Real:
    """Solve M = e sinh H - H for e > 1, or M = e sinh H + H under repulsion."""
    (mean_anomaly,) = finite(mean_anomaly=mean_anomaly)
    e, sign = _branch(e, repulsive)
    require(e > 1, "e must exceed 1 on a hyperbola", e=e)
    return _solve(e - sign, e, -1.0, mean_anomaly)[0]


@formula
def parabolic_anomaly(mean_anomaly: ArrayLike) -> Real:
    """Solve Barker's equation M = D + D^3 / 3 for D = tan(nu/2), where M = 2 t sqrt(GM / p^3)."""
    (mean_anomaly,) = finite(mean_anomaly=mean_anomaly)
    return _solve(0.5, 1.0, 0.0, mean_anomaly / 2)[0]


def _polar(e: Array, sign: float, time: Array) -> tuple[Array, Array]:
    """(r, nu), in units of the periapsis distance and with GM = 1."""
    alpha = sign - e
    chi, turns = _solve(1.0, e, alpha, time)
    z = alpha * chi**2
    drop = chi**2 * _c2(z)
    nu = np.arctan2(np.abs(np.sqrt(e + sign) * chi * _c1(z)), 1 - sign * drop)
    return 1 + e * drop, np.copysign(nu, chi) + 2 * np.pi * turns


@formula
def true_anomaly(mean_anomaly: ArrayLike, e: ArrayLike, *, repulsive: bool = False) -> Real:
    """The angle from periapsis on any conic, from the mean anomaly.

    Parameters
    ----------
    mean_anomaly : array_like
        t sqrt(GM / |a|^3); where e = 1, that of `parabolic_anomaly`.
    e : array_like
        Eccentricity. One array may mix ellipses, parabolas and hyperbolas.
    """
    (mean_anomaly,) = finite(mean_anomaly=mean_anomaly)
    e, sign = _branch(e, repulsive)
    return _polar(e, sign, mean_anomaly * ratio(1.0, np.abs(sign - e) ** 1.5, math.sqrt(2)))[1]


@formula
def position_at_time(
    gm: ArrayLike, p: ArrayLike, e: ArrayLike, t: ArrayLike, *, repulsive: bool = False
) -> tuple[Real, Real]:
    """``(r, nu)`` at time `t` after periapsis, on any conic and smoothly through e = 1.

    Parameters
    ----------
    gm : array_like
        G times the total mass; kappa / m under repulsion.
    p, e : array_like
        Semi-latus rectum and eccentricity.
    t : array_like
        Time since periapsis, of either sign.
    """
    gm, p = positive(gm=gm, p=p)
    (t,) = finite(t=t)
    e, sign = _branch(e, repulsive)
    q = p / (e + sign)
    r, nu = _polar(e, sign, t * np.sqrt(gm / q) / q)
    return q * r, nu


def _arc(tangent: Array, alpha: Array) -> Array:
    """atan(tangent sqrt(alpha)) / sqrt(alpha), continued to alpha <= 0."""
    rate = np.sqrt(np.abs(alpha))
    x = tangent * rate
    angle = np.where(alpha > 0, np.arctan(x), np.arctanh(np.where(alpha < 0, x, 0.0)))
    return ratio(angle, rate, tangent)


@formula
def time_since_periapsis(
    gm: ArrayLike, p: ArrayLike, e: ArrayLike, nu: ArrayLike, *, repulsive: bool = False
) -> Real:
    """The time at which the orbit reaches `nu`: the inverse of `position_at_time`."""
    gm, p = positive(gm=gm, p=p)
    (nu,) = finite(nu=nu)
    e, sign = _branch(e, repulsive)
    conic_radius(p, e, nu, repulsive=repulsive)  # raises beyond the asymptotes
    is_closed = (e < 1) & (sign > 0)
    require(is_closed | (np.abs(nu) <= np.pi), "nu must lie between the asymptotes", nu=nu, e=e)
    alpha, q, tangent = sign - e, p / (e + sign), np.tan(nu / 2)
    chi = 2 * _arc(tangent / np.sqrt(e + sign), alpha)
    turns = np.rint((nu / 2 - np.arctan(tangent)) / np.pi)
    periods = ratio(2 * np.pi * turns, np.maximum(alpha, 0.0) ** 1.5, 0.0)
    return (_time(np.ones(()), e, alpha, chi) + periods) * q * np.sqrt(q / gm)


@formula
def propagate(
    gm: ArrayLike, position: ArrayLike, velocity: ArrayLike, t: ArrayLike
) -> tuple[Real, Real]:
    """``(position, velocity)`` after time `t` under gravity, on any conic, by Lagrange's f and g.

    Parameters
    ----------
    gm : array_like
        G times the total mass.
    position, velocity : array_like, shape (..., 2) or (..., 3)
        The relative state at t = 0.
    t : array_like
        Of either sign. It broadcasts against the axes before the last, so one state and a row of
        times give a row of states.

    Raises
    ------
    ValueError
        If the orbit is radial and meets the centre within `t`.
    """
    gm, position, velocity, r0 = _state(gm, position, velocity)
    (t,) = finite(t=t)
    conic = conic_from_state(gm, position, velocity)
    q, e, alpha = np.asarray(conic.r_min), np.asarray(conic.e), np.asarray(1 / conic.a)
    root_gm, rate = np.sqrt(gm), np.sqrt(np.abs(alpha))
    sigma = dot(position, velocity) / root_gm
    elliptic = np.arctan2(sigma * rate, 1 - r0 * alpha)
    hyperbolic = np.arcsinh(sigma * rate / np.maximum(e, 1.0))
    chi0 = ratio(np.where(alpha > 0, elliptic, hyperbolic), rate, sigma)

    chi, turns = _solve(q, e, alpha, _time(q, e, alpha, chi0) + root_gm * t)
    same_leg = np.sign(chi) - np.sign(chi0) + 2 * turns == 0
    # A state that is radial but for rounding would swing round the centre, and seem to bounce.
    misses = np.sqrt(conic.p * gm) > 8 * EPS * r0 * norm(velocity)
    require(misses | same_leg, "t must end before this radial orbit meets the centre", t=t)

    r = q + e * chi**2 * _c2(alpha * chi**2)
    swept = chi - chi0
    first, second = swept * _c1(alpha * swept**2), swept**2 * _c2(alpha * swept**2)
    # Two forms of g: the first holds over any number of turns, the second far out on a hyperbola.
    closed = r0 * first + sigma * second
    open_ = root_gm * t - _time(np.zeros(()), np.ones(()), alpha, swept)
    f, g = 1 - second / r0, np.where(alpha > 0, closed, open_) / root_gm
    f_dot, g_dot = -root_gm * first / (r * r0), 1 - second / r
    return (
        f[..., None] * position + g[..., None] * velocity,
        f_dot[..., None] * position + g_dot[..., None] * velocity,
    )
