"""Spherical bodies of any density profile.

A body is a sequence of `layers` from the centre out, each ``(outer radius, density)``. The density
is a number, the coefficients of a polynomial in rising powers of r / R (R being the last outer
radius), or a function of r. `gravkit.constants.PREM` is the Earth in this form.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from gravkit._domain import (
    Array,
    Law,
    Real,
    checked_law,
    finite,
    formula,
    nonnegative,
    positive,
    require,
    single,
)
from gravkit._numerics import each, integral, ratio

_Layers = Sequence[tuple[float, ArrayLike | Law]]


class _Layer(NamedTuple):
    inner: float
    outer: float
    density: Law

    def moment(self, power: int, low: ArrayLike, high: ArrayLike) -> Array:
        """4 pi times the integral of rho s^power, over the part of [low, high] in this layer."""

        def one(low: float, high: float) -> float:
            return integral("density", lambda s: self.density(s) * s**power, low, high)

        low, high = (np.clip(end, self.inner, self.outer) for end in (low, high))
        if isinstance(self.density, Polynomial):
            radius = Polynomial.identity(self.density.domain, self.density.window)
            primitive = (self.density * radius**power).integ()
            return np.asarray(4 * np.pi * (primitive(high) - primitive(low)))
        return 4 * np.pi * each(one, low, high)


def _read(layers: _Layers) -> list[_Layer]:
    try:
        radii, densities = zip(*layers, strict=True)
    except (TypeError, ValueError):
        raise ValueError(
            f"layers must be (outer radius, density) pairs, at least one; got layers = {layers!r}"
        ) from None
    edges = [0.0, *(single(layers=positive(layers=radius)[0])[0] for radius in radii)]
    require(np.diff(edges) > 0, "layers must run from the centre outward", radius=edges[1:])
    body = []
    for inner, outer, density in zip(edges, edges[1:], densities, strict=False):
        if callable(density):
            law = checked_law("density", density)
        else:
            law = Polynomial(finite(density=density)[0], domain=[0, edges[-1]], window=[0, 1])
        nonnegative(density=each(law, np.linspace(inner, outer, 7)[1:-1]))
        body.append(_Layer(inner, outer, law))
    return body


@formula
def layered_density(layers: _Layers, r: ArrayLike) -> Real:
    """Density at `r`: at a boundary that of the layer below, and 0 outside the body."""
    (r,) = nonnegative(r=r)
    density = np.zeros(r.shape)
    for layer in _read(layers):
        inside = (r <= layer.outer) & ((r > layer.inner) | (layer.inner == 0))
        density[inside] = each(layer.density, r[inside])
    return density


@formula
def enclosed_mass(layers: _Layers, r: ArrayLike) -> Real:
    """Mass within `r`: M(<r) = 4 pi Integral[0..r] rho s^2 ds.

    Parameters
    ----------
    layers : sequence of (float, density)
        The body. For one smooth profile, ``[(radius, function)]``.
    r : array_like
        Distance from the centre, inside the body or not.
    """
    (r,) = nonnegative(r=r)
    return np.asarray(sum(layer.moment(2, 0.0, r) for layer in _read(layers)))


@formula
def layered_field(G: ArrayLike, layers: _Layers, r: ArrayLike) -> Real:
    """Outward field, by Gauss's law: g_r = -G M(<r) / r^2, and 0 at the centre."""
    (G,) = positive(G=G)
    (r,) = nonnegative(r=r)
    return -G * ratio(enclosed_mass(layers, r), r**2, 0.0)


@formula
def layered_potential(G: ArrayLike, layers: _Layers, r: ArrayLike) -> Real:
    """Potential per unit mass: Phi = -G M(<r) / r - 4 pi G Integral[r..inf] rho s ds."""
    (G,) = positive(G=G)
    (r,) = nonnegative(r=r)
    above = sum(layer.moment(1, r, np.inf) for layer in _read(layers))
    return -G * (ratio(enclosed_mass(layers, r), r, 0.0) + above)
