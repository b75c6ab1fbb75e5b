"""Five figures. Each draws on the Matplotlib `ax` that it is given, and returns it."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

import gravkit
from gravkit._domain import Array, finite, positive, single
from gravkit._signatures import show_as_written


def _plane(ax: Axes, across: str = "x (m)", up: str = "y (m)") -> Axes:
    ax.set(xlabel=across, ylabel=up, aspect="equal")
    return ax


def _conic(p: float, e: float, reach: float, *, repulsive: bool = False) -> tuple[Array, Array]:
    """(r, nu) along the part of a conic within `reach` of its focus."""
    cosine = (p / reach + (1 if repulsive else -1)) / e if e else -1
    nu = np.linspace(-1, 1, 2001) * np.arccos(np.clip(cosine, -1, 1))
    return np.asarray(gravkit.conic_radius(p, e, nu, repulsive=repulsive)), nu


def orbit(ax: Axes, p: float, e: float, *, repulsive: bool = False, label: str = "") -> Axes:
    """A conic about its focus, with periapsis on +x; an open one out to six periapsis distances."""
    p, e = single(p=finite(p=p)[0], e=finite(e=e)[0])
    periapsis = float(gravkit.conic_radius(p, e, 0, repulsive=repulsive))
    r, nu = _conic(p, e, np.inf if e < 1 else 6 * periapsis, repulsive=repulsive)
    ax.plot(r * np.cos(nu), r * np.sin(nu), label=label or f"e = {e:g}")
    ax.plot(0, 0, "k+")
    return _plane(ax)


def effective_potential(
    ax: Axes, n: float, k: float, m: float, L: float, r: ArrayLike, energy: float | None = None
) -> Axes:
    """U, the centrifugal barrier and their sum against `r`; the motion's range at `energy`."""
    (r,) = positive(r=r)
    total = np.asarray(gravkit.effective_potential(n, k, m, L, r))
    ax.plot(r, gravkit.power_law_potential(n, k, r), "--", label="$U$")
    ax.plot(r, gravkit.centrifugal_barrier(m, L, r), ":", label="$L^2 / 2mr^2$")
    ax.plot(r, total, linewidth=2, label=r"$U_\mathrm{eff}$")
    # The walls would flatten the well, so the view follows the bulk of the curve.
    levels = [0.0, *np.quantile(total, [0 if n > -2 else 0.15, 0.85 if n > -2 else 1])]
    if energy is not None:
        (energy,) = single(energy=finite(energy=energy)[0])
        ax.plot(r, np.where(total <= energy, energy, np.nan), "k", label="$E$")
        levels.append(energy)
    margin = 0.5 * float(np.ptp(levels)) or 1.0
    ax.set(xlabel="r (m)", ylabel="energy (J)", ylim=(min(levels) - margin, max(levels) + margin))
    ax.legend()
    return ax


def transfer(ax: Axes, r1: float, r2: float, rb: float | None = None) -> Axes:
    """A Hohmann transfer with its two circles and its burns; bi-elliptic if `rb` is given."""
    r1, r2 = single(r1=positive(r1=r1)[0], r2=positive(r2=r2)[0])
    stops = [r1, r2]
    if rb is not None:
        stops.insert(1, *single(rb=positive(rb=rb)[0]))
        gravkit.bielliptic_time(1, r1, r2, rb)  # raises if rb lies inside either circle
    half = np.linspace(0, np.pi, 1001)
    for radius, label in [(r1, "start"), (r2, "target")]:
        ax.plot(radius * np.cos(2 * half), radius * np.sin(2 * half), "--", label=label)
    legs = range(len(stops) - 1)
    r = np.ravel(
        [
            1 / (np.cos(half / 2) ** 2 / stops[i] + np.sin(half / 2) ** 2 / stops[i + 1])
            for i in legs
        ]
    )
    phi = np.ravel([half + i * np.pi for i in legs])
    ax.plot(r * np.cos(phi), r * np.sin(phi), linewidth=2, label="transfer")
    ax.plot(
        [(-1) ** i * stop for i, stop in enumerate(stops)], [0] * len(stops), "ko", label="burns"
    )
    ax.plot(0, 0, "k+")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return _plane(ax)


def scattering_fan(ax: Axes, kappa: float, energy: float, b: ArrayLike) -> Axes:
    """Paths in U = kappa / r of particles that arrive from the left, at the signed heights `b`."""
    kappa, energy = single(kappa=finite(kappa=kappa)[0], energy=finite(energy=energy)[0])
    d = float(gravkit.scattering_length(kappa, energy))
    heights = np.ravel(finite(b=b)[0])
    view = 2.5 * np.max(np.abs(heights), initial=2 * abs(d)) or 1.0
    for height in heights:
        if d == 0 or abs(height) < 1e-4 * abs(d):
            x, y = np.array([-view, view if d == 0 else min(-2 * d, 0)]), np.full(2, height)
        else:
            e = float(np.hypot(1, height / d))
            r, nu = _conic(height**2 / abs(d), e, 2 * view, repulsive=d > 0)
            phi = np.pi - gravkit.asymptote_angle(e, repulsive=d > 0) - nu
            x, y = r * np.cos(phi), np.sign(height) * r * np.sin(phi)
        ax.plot(x, y, color="C0", linewidth=1)
    ax.plot(0, 0, "o", color="C3")
    ax.set(xlim=(-view, view), ylim=(-view, view))
    return _plane(ax)


def tidal_field(
    ax: Axes, gm_source: float, distance: float, radius: float, *, exact: bool = False
) -> Axes:
    """Tidal acceleration round a planet of this `radius`, with the source to the right."""
    (radius,) = single(radius=positive(radius=radius)[0])
    theta = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    points = radius * np.stack([np.sin(theta), np.cos(theta)], axis=-1)
    law = gravkit.exact_tidal_acceleration if exact else gravkit.tidal_acceleration
    field = np.asarray(law(gm_source, distance, points))
    longest = np.hypot(*field.T).max()
    ax.add_patch(Circle((0, 0), radius, color="0.88"))
    arrows = ax.quiver(
        *points.T[::-1],
        *field.T[::-1],
        color="C0",
        angles="xy",
        scale_units="xy",
        scale=longest / (0.6 * radius),
    )
    ax.quiverkey(arrows, 0.22, 0.94, longest, f"{longest:.2g} m/s²", labelpos="E")
    ax.set(xlim=(-1.8 * radius, 1.8 * radius), ylim=(-1.5 * radius, 1.5 * radius))
    return _plane(ax, "z (m), towards the source", "x (m)")


show_as_written([orbit, effective_potential, transfer, scattering_fan, tidal_field])
