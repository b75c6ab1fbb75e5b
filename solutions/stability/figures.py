"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def parabolas(effective_curvature):
    radii = np.linspace(0.6, 1.7, 200)
    _, axes = plt.subplots(1, 3, figsize=(10, 3.6), sharey=True, layout="constrained")
    for ax, (power, law) in zip(axes, [(2, "spring"), (-1, "gravity"), (-6, "a steep force")]):
        bend = effective_curvature(power, 1.0, 1.0, 1.0, 1.0)
        ax.plot(radii, (radii**power - 1) / power + (radii**-2 - 1) / 2, label="the track")
        ax.plot(radii, bend * (radii - 1) ** 2 / 2, "--", label="your parabola")
        ax.plot(1, 0, "ko")
        ax.set(xlabel="r (m)", ylim=(-0.2, 0.2), title=f"{law}, n = {power}")
    axes[0].set_ylabel(r"$U_\mathrm{eff}(r) - U_\mathrm{eff}(r_0)$ (J)")
    axes[0].legend(loc="lower left")


def rosettes(apsidal_angle):
    gallery = {
        -1.2: "steeper than gravity",
        -1: "gravity",
        0: "a galaxy",
        1: "constant force",
        2: "spring",
        7: "a soft wall",
    }
    fig, axes = plt.subplots(
        2, 3, figsize=(9.5, 6.8), sharex=True, sharey=True, layout="constrained"
    )
    for ax, (power, law) in zip(axes.flat, gallery.items()):
        psi = float(apsidal_angle(power))
        wobbles = np.linspace(0, 12, 2401)
        size = 0.2 if power <= 2 else 0.1
        path = np.exp(2j * psi * wobbles) / (1 + size * np.cos(2 * np.pi * wobbles))  # x + iy
        ax.plot(path.real, path.imag, lw=0.7)
        ax.plot(path.real[:101], path.imag[:101], "C3", lw=2.2)
        ax.plot([path[0].real, 0, path[100].real], [0, 0, path[100].imag], "k.:", lw=1)
        ax.set(aspect="equal", title=f"{law}\nn = {power}, ψ = {np.degrees(psi):.1f}°")
    fig.supxlabel("$x / r_0$")
    fig.supylabel("$y / r_0$")


def last_stable_circle(stability_index, hole_gm, horizon):
    radii = np.linspace(1.6, 12, 1041) * horizon
    newton = [stability_index(x, -hole_gm / x**2, 2 * hole_gm / x**3) for x in radii]
    hole = np.array(
        [
            stability_index(x, -hole_gm / (x - horizon) ** 2, 2 * hole_gm / (x - horizon) ** 3)
            for x in radii
        ]
    )
    edge = radii[np.argmin(abs(hole))]
    _, ax = plt.subplots(figsize=(7.5, 4.2), layout="constrained")
    ax.axvspan(0, horizon / 1e3, color="0.15", label="inside the horizon")
    ax.axvspan(horizon / 1e3, edge / 1e3, color="C3", alpha=0.15, lw=0, label="no stable circle")
    ax.axhline(0, color="0.6", lw=0.8)
    ax.plot(radii / 1e3, newton, "--", label="Newton")
    ax.plot(radii / 1e3, hole, label="black hole")
    ax.set(
        xlabel="r (km)",
        ylabel=r"$\omega_r^2 / \Omega^2$",
        xlim=(0, radii[-1] / 1e3),
        ylim=(-2, 1.4),
    )
    ax.set_title(
        f"The last stable circle: {edge / 1e3:.0f} km, or {edge / horizon:.2f} horizon radii"
    )
    ax.legend(loc="lower right")


def seven_kicks(kicked_radius, kick_percent):
    laps = np.linspace(0, 3, 400)
    fig, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
    for power, colour in zip(
        [2, -1, -1.5, -1.9, -2, -2.1, -3], plt.cm.viridis(np.linspace(0, 0.9, 7))
    ):
        path = kicked_radius(power, 1.0, 1.0, 1.0, kick_percent / 100, 2 * np.pi * laps)
        ax.plot(laps, np.asarray(path), color=colour, label=f"n = {power}")
    ax.set(xlabel="time (laps of the original circle)", ylabel="$r / r_0$", xlim=(0, 3))
    ax.set(ylim=(1 - 0.04 * kick_percent, 1 + 0.2 * kick_percent), title="One kick, seven forces")
    fig.legend(loc="outside right center")


def boundary(kicked_radius, find_threshold):
    watches, found = [2, 3, 4, 6, 10, 16], []
    for watch in watches:

        def keeps_close(power, watch=watch):
            return bool(
                max(
                    kicked_radius(power, 1.0, 1.0, 1.0, 1e-3, np.linspace(0, 2 * np.pi * watch, 20))
                )
                < 2
            )

        found.append(float(find_threshold(keeps_close, -1.0, -6.0)))
    _, ax = plt.subplots(figsize=(7.5, 4.2), layout="constrained")
    ax.plot(watches, found, "o-")
    for watch, threshold in zip(watches, found):
        ax.annotate(
            f"{threshold:.3f}", (watch, threshold), xytext=(3, -15), textcoords="offset points"
        )
    ax.set(
        xlabel="time spent watching (laps)",
        ylabel="measured threshold in n",
        title="The boundary, by experiment",
    )
    ax.margins(0.1)
