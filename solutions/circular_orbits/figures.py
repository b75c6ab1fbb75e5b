"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def wells(effective_potential, LAWS):
    radii = np.linspace(0.05, 5, 300)
    fig, axes = plt.subplots(2, 2, figsize=(9, 6), sharex=True, layout="constrained")
    for ax, (power, law), span in zip(
        axes.flat, LAWS.items(), [(-2, 1.5), (-2, 3), (0, 6), (0, 8)]
    ):
        for spin, style in [(0.0, "k--"), (0.6, "C0"), (0.9, "C1"), (1.3, "C2")]:
            heights = [effective_potential(power, 1.0, 1.0, spin, x) for x in radii]
            ax.plot(radii, heights, style, label=f"L = {spin} J s")
        ax.set(title=f"{law}, n = {power}", xlim=(0, 5), ylim=span, ylabel=r"$U_\mathrm{eff}$ (J)")
    for ax in axes[1]:
        ax.set_xlabel("r (m)")
    axes[0, 0].legend(ncols=2)
    fig.suptitle("A 1 kg body under four forces, each with k = 1 in SI units")


def wider_circles(circular_radius, LAWS):
    spins = np.linspace(0.05, 2.2, 100)
    _, ax = plt.subplots(figsize=(7, 4), layout="constrained")
    for power, law in LAWS.items():
        sizes = [circular_radius(power, 1.0, 1.0, spin) for spin in spins]
        growth = circular_radius(power, 1.0, 1.0, 2.0) / circular_radius(power, 1.0, 1.0, 1.0)
        ax.plot(spins, sizes, label=f"{law}: × {growth:.2f}")
    ax.set(xlabel="L (J s)", ylabel="radius of the circle (m)", xlim=(0, 2.2), ylim=(0, 4.5))
    ax.set_title("More angular momentum, a wider circle (m = 1 kg, k = 1 in SI units)")
    ax.legend(title="doubling L changes the radius")


def planet_rates(circle_frequency, AU, GM_SUN, KPC, LAWS):
    # Semi-major axis (au) and period (days): E. M. Standish, JPL, as transcribed.
    planets = {
        "Mercury": (0.38710, 87.969),
        "Earth": (1.0, 365.256),
        "Mars": (1.52371, 686.980),
        "Jupiter": (5.20289, 4332.82),
        "Saturn": (9.53668, 10755.88),
        "Uranus": (19.18916, 30687.40),
        "Neptune": (30.06992, 60189.66),
    }
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    radii = np.geomspace(0.3, 35, 200) * AU
    left.plot(radii / AU, [x * circle_frequency(-1, GM_SUN, 1.0, x) / 1e3 for x in radii])
    for planet, (size, days) in planets.items():
        point = (size, 2 * np.pi * size * AU / (days * 86400) / 1e3)
        left.plot(*point, "ko", ms=4)
        left.annotate(planet, point, xytext=(3, 5), textcoords="offset points")
    left.set(
        xlabel="r (au)", ylabel="speed (km/s)", ylim=(0, 56), title="The planets, and your n = -1"
    )

    sun_r, sun_v = 8.2 * KPC, 230e3  # the Sun's orbit in the Galaxy, in round figures
    radii = np.linspace(2, 25, 100) * KPC
    for power, law in LAWS.items():
        speeds = np.array([x * circle_frequency(power, 1.0, 1.0, x) for x in radii])
        at_sun = sun_r * circle_frequency(power, 1.0, 1.0, sun_r)
        right.plot(radii / KPC, speeds / at_sun * sun_v / 1e3, label=f"{law}, n = {power}")
    right.fill_between(
        [5, 25], 0.85 * sun_v / 1e3, 1.1 * sun_v / 1e3, color="0.88", label="observed (schematic)"
    )
    right.plot(sun_r / KPC, sun_v / 1e3, "k*", ms=11)
    right.set(
        xlabel="r (kpc)",
        ylabel="speed (km/s)",
        ylim=(0, 480),
        title="The Galaxy: four laws through the Sun (star)",
    )
    right.legend(loc="lower right", ncols=2, fontsize="small")


def satellite_under_drag(circle_energy, GM_EARTH, R_EARTH, altitude_km, satellite_kg):
    heights = np.linspace(150, altitude_km, 50)
    radii = R_EARTH + 1e3 * heights
    total = np.array([circle_energy(-1, GM_EARTH * satellite_kg, x) for x in radii])
    potential = -GM_EARTH * satellite_kg / radii
    _, ax = plt.subplots(figsize=(7, 4), layout="constrained")
    for values, label in [
        (total - potential, "kinetic"),
        (total, "total"),
        (potential, "potential"),
    ]:
        ax.plot(heights, (values - values[-1]) / 1e9, label=label)
    ax.axhline(0, color="0.6", lw=0.8)
    ax.set(
        xlabel="altitude (km)", ylabel="change since the start (GJ)", title="A satellite under drag"
    )
    ax.legend()


def cannonball(cannon_range, GM_EARTH, MOON_DISTANCE, R_EARTH, cannon_r, muzzle_speed):
    speeds = np.linspace(3e3, 12e3, 901)
    near, far = (
        np.array([cannon_range(GM_EARTH, cannon_r, v) for v in speeds], dtype=float).T / R_EARTH
    )
    ours = [x / R_EARTH for x in cannon_range(GM_EARTH, cannon_r, muzzle_speed)]
    _, ax = plt.subplots(figsize=(7.5, 4.5), layout="constrained")
    ax.axhspan(0.05, 1, color="tan", alpha=0.4, lw=0, label="inside the Earth")
    ax.fill_between(speeds / 1e3, near, np.minimum(far, 1e3), alpha=0.15, lw=0)
    ax.plot(speeds / 1e3, far, label=r"$r_\mathrm{max}$")
    ax.plot(speeds / 1e3, near, label=r"$r_\mathrm{min}$")
    ax.plot([muzzle_speed / 1e3] * 2, ours, "ko-", ms=4, label="our shot")
    ax.axhline(MOON_DISTANCE / R_EARTH, color="0.4", ls=":", label="the Moon")
    ax.set(
        xlabel="muzzle speed (km/s)", ylabel="distance from the centre (Earth radii)", yscale="log"
    )
    ax.set(xlim=(3, 12), ylim=(0.05, 200), title="Where the cannonball can go")
    ax.legend(loc="upper left", bbox_to_anchor=(0, 0.84))


def four_wells(effective_potential, turning_points, LAWS, outward_speed):
    radii = np.linspace(0.3, 3.8, 300)
    _, ax = plt.subplots(figsize=(8, 4.5), layout="constrained")
    for row, (power, law) in enumerate(LAWS.items()):

        def well(x, power=power):
            return effective_potential(power, 1.0, 1.0, 1.0, x) - effective_potential(
                power, 1.0, 1.0, 1.0, 1.0
            )

        level = outward_speed**2 / 2
        ends = list(turning_points(well, level, 1.0))
        ax.plot(
            radii,
            [well(x) for x in radii],
            f"C{row}",
            label=f"{law}: {ends[0]:.2f} m to {ends[1]:.2f} m",
        )
        ax.plot(ends, [level, level], f"C{row}o", zorder=3)
    ax.axhline(level, color="k", ls="--", lw=1, label="the body's energy")
    ax.set(
        xlabel="r (m)",
        ylabel=r"$U_\mathrm{eff}$ above the bottom of the well (J)",
        ylim=(-0.01, 2.2 * level),
    )
    ax.set_title("One launch, four wells")
    ax.legend(loc="lower right")
