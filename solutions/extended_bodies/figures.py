"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def hoop(ring_field, GM_EARTH, G_SURFACE, R_EARTH):
    heights = np.linspace(-5, 5, 400)
    on_axis = np.array([ring_field(GM_EARTH, R_EARTH, h * R_EARTH) for h in heights])
    _, ax = plt.subplots(figsize=(7.5, 4), layout="constrained")
    ax.axhline(0, color="0.85")
    ax.plot(heights, on_axis, lw=2.5, label="your ring")
    ax.plot(
        heights[200:],
        -G_SURFACE / heights[200:] ** 2,
        "--",
        color="0.4",
        label="a point of the same mass",
    )
    ax.plot(heights[:200], G_SURFACE / heights[:200] ** 2, "--", color="0.4")
    ax.set(
        ylim=(-7, 7), xlabel="z (ring radii)", ylabel="$g_z$ (m/s²)", title="The Earth as a hoop"
    )
    ax.legend()
    print(f"The pull is strongest {abs(heights[on_axis.argmin()]):.1f} radii from the centre.")


def hollow_shell(shell_by_rings, GM_EARTH, G_SURFACE, R_EARTH, few_rings):
    places = np.arange(0.01, 3, 0.02)
    _, ax = plt.subplots(figsize=(7.5, 4.2), layout="constrained")
    ax.axvspan(0, 1, color="0.93", label="inside the shell")
    for count, colour in [(few_rings, "orange"), (3 * few_rings, "tomato"), (400, "navy")]:
        summed = [shell_by_rings(GM_EARTH, R_EARTH, p * R_EARTH, count) for p in places]
        ax.plot(places, summed, color=colour, label=f"{count} rings")
    ax.plot(
        places[50::7],
        -G_SURFACE / places[50::7] ** 2,
        "ko",
        mfc="none",
        label="a point at the centre",
    )
    ax.set(
        xlim=(0, 3),
        xlabel="r (shell radii)",
        ylabel="$g_r$ (m/s²)",
        title="The Earth as a hollow shell",
    )
    ax.legend(loc="lower right")


def survey(surveyed_mass, G, lump_tonnes):
    def survey_of(lump_z):
        """What the meter reads on a sphere of radius 1 m, with the lump on the axis at lump_z."""

        def reading(theta):
            gap = np.hypot(np.sin(theta), lump_z - np.cos(theta))
            return G * 1e3 * lump_tonnes * (lump_z * np.cos(theta) - 1) / gap**3

        return reading

    _, (left, right) = plt.subplots(1, 2, figsize=(10, 3.9), layout="constrained")
    polar = np.linspace(0, np.pi, 200)
    for lump_z in (0, 0.3, 0.5, 1.6):
        left.plot(polar, 1e6 * survey_of(lump_z)(polar), label=f"lump at z = {lump_z} m")
    left.set(xlabel="polar angle (rad)", ylabel="$g_r$ (µm/s²)", title="What the meter reads")
    left.legend()
    slide = np.r_[0:0.91:0.1, 1.1:2.01:0.1]
    right.axvspan(0, 1, color="0.93", label="inside the sphere")
    right.plot(slide, [surveyed_mass(G, 1.0, survey_of(z)) / 1e3 for z in slide], "o", color="navy")
    right.set(
        xlabel="the lump's place, z (m)", ylabel="mass inside (tonnes)", title="What you make of it"
    )
    right.legend()


def uniform_earth(ball_field, ball_potential, GM_EARTH, R_EARTH):
    places = np.linspace(0, 4, 201)
    _, (upper, lower) = plt.subplots(2, figsize=(7.5, 5.5), sharex=True, layout="constrained")
    upper.plot(places, [ball_field(GM_EARTH, R_EARTH, p * R_EARTH) for p in places], lw=2.5)
    lower.plot(
        places,
        [ball_potential(GM_EARTH, R_EARTH, p * R_EARTH) / 1e6 for p in places],
        lw=2.5,
        color="tomato",
    )
    upper.axvspan(0, 1, color="0.93", label="inside the ball")
    lower.axvspan(0, 1, color="0.93")
    upper.set(ylabel="$g_r$ (m/s²)", title="A uniform Earth")
    lower.set(xlim=(0, 4), xlabel="r (Earth radii)", ylabel="Φ (MJ/kg)")
    upper.legend()
    print(
        f"Escape from the centre takes "
        f"{np.sqrt(-2 * ball_potential(GM_EARTH, R_EARTH, 0.0)) / 1e3:.1f} km/s."
    )


def inside_the_earth(layered_gravity, G, R_EARTH, depth_km, prem_densities, prem_tops):
    radii = np.concatenate([[0], prem_tops, np.linspace(1.01, 1.4, 20) * R_EARTH])
    pull = np.array([-layered_gravity(G, prem_tops, prem_densities, r) for r in radii])
    at_top, in_hole = (
        -layered_gravity(G, prem_tops, prem_densities, R_EARTH - d) for d in (0, 1e3 * depth_km)
    )
    _, (upper, lower) = plt.subplots(2, figsize=(7.5, 6), sharex=True, layout="constrained")
    upper.stairs(prem_densities, radii[: len(prem_tops) + 1] / 1e3, fill=True, color="peru")
    for label, r_km in [("inner\ncore", 600), ("outer core", 2350), ("mantle", 4900)]:
        upper.text(r_km, 1200, label, ha="center", color="white", weight="bold")
    upper.set(ylabel="density (kg/m³)", title="Inside the Earth, according to PREM")
    lower.plot(radii / 1e3, pull, lw=2.5, color="navy", label="your layers")
    lower.plot([0, R_EARTH / 1e3], [0, at_top], "--", color="0.4", label="a uniform Earth")
    lower.set(xlim=(0, radii[-1] / 1e3), xlabel="r (km)", ylabel="inward pull, $-g_r$ (m/s²)")
    lower.legend()
    print(f"Surface: {at_top:.4f} m/s^2.  {depth_km} km down: {in_hole:.4f} m/s^2.")
    print(f"Strongest: {pull.max():.2f} m/s^2, at r = {radii[pull.argmax()] / 1e3:.0f} km.")


def torsion_run(ball_acceleration, ARM, SCREEN, clock, spot_mm, window_s):
    early = clock <= window_s
    falling = ball_acceleration(clock[early], spot_mm[early] / 1e3, ARM, SCREEN)
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 3.9), layout="constrained")
    left.plot(clock, spot_mm, ".", ms=4, color="navy")
    left.axvspan(0, window_s, color="orange", alpha=0.4, label="the part that you fit")
    left.set(xlabel="t (s)", ylabel="spot (mm)", title="The whole run (synthetic)")
    left.legend()
    right.plot(clock[early] ** 2, spot_mm[early], "o", color="darkorange")
    right.set(
        xlabel="t² (s²)",
        ylabel="spot (mm)",
        title=f"The first {window_s} s: a = {falling:.2e} m/s²",
    )


def more_readings(
    ball_acceleration,
    weigh_earth,
    ARM,
    BIG_MASS,
    G,
    G_SURFACE,
    R_EARTH,
    SCREEN,
    SEPARATION,
    clock,
    spot_mm,
    window_s,
):
    def weigh_from_first(seconds):
        used = clock <= seconds
        fall = ball_acceleration(clock[used], spot_mm[used] / 1e3, ARM, SCREEN)
        return weigh_earth(fall, BIG_MASS, SEPARATION, False, G_SURFACE, R_EARTH)

    windows = np.arange(8, 237, 4)
    _, ax = plt.subplots(figsize=(7.5, 4), layout="constrained")
    ax.axhline(G / 1e-11, ls="--", color="0.4", label="the value that made the readings")
    ax.plot(
        windows,
        [weigh_from_first(w)[0] / 1e-11 for w in windows],
        "o-",
        ms=4,
        color="navy",
        label="your G",
    )
    ax.set(
        xlabel="length of the run that is fitted (s)",
        ylabel="G ($10^{-11}$ m³ kg⁻¹ s⁻²)",
        title="Are more readings better? (synthetic)",
    )
    ax.legend()
    found, earth_mass, earth_density = weigh_from_first(window_s)
    print(
        f"From the first {window_s} s: G = {found:.2e} m^3/(kg "
        f"s^2), which is {found / G - 1:+.1%} off."
    )
    print(
        f"The Earth's mass is {earth_mass:.2e} kg, and its mean density {earth_density:.0f} kg/m^3."
    )
