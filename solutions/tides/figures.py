"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def tidal_field(exact_tide, D_MOON, GM_MOON, R_EARTH, close_radii):
    rim = np.linspace(0, 2 * np.pi, 28, endpoint=False)
    across = R_EARTH * np.concatenate([np.sin(rim), 0.55 * np.sin(rim[::2])])
    along = R_EARTH * np.concatenate([np.cos(rim), 0.55 * np.cos(rim[::2])])
    _, axes = plt.subplots(1, 2, figsize=(10, 4.4), layout="constrained")
    for ax, away in zip(axes, [D_MOON, close_radii * R_EARTH]):
        field = np.array([exact_tide(GM_MOON, away, *point) for point in zip(across, along)])
        largest = np.hypot(*field.T).max()
        ax.add_patch(plt.Circle((0, 0), R_EARTH / 1e6, color="lightsteelblue", alpha=0.6))
        ax.quiver(
            along / 1e6,
            across / 1e6,
            field[:, 1] / largest,
            field[:, 0] / largest,
            scale=0.25,
            scale_units="xy",
            width=0.005,
            color="navy",
        )
        ax.set(
            aspect="equal",
            xlim=(-11, 11),
            ylim=(-8, 8),
            xlabel="z (1000 km), towards the Moon →",
            ylabel="x (1000 km)",
            title=f"Moon at {away / R_EARTH:.2g} Earth radii\nlongest arrow: {largest:.1e} m/s²",
        )


def along_the_line(exact_tide, linear_tide, D_MOON, D_SUN, GM_MOON, R_EARTH):
    _, (axis, error) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    offsets = np.linspace(-0.4, 0.4, 101)
    for model, style, label in [(exact_tide, "C0", "exact"), (linear_tide, "k--", "first order")]:
        axis.plot(
            offsets,
            [1e6 * model(GM_MOON, D_MOON, 0.0, f * D_MOON)[1] for f in offsets],
            style,
            label=label,
        )
    axis.set(xlabel="z / D", ylabel="$a_z$ (µm/s²)", title="Along the line to the Moon")
    axis.legend()

    offsets = np.geomspace(1e-5, 0.5, 60)
    for label, heading in [("towards the source", (0, 1)), ("across", (1, 0))]:
        points = np.outer(offsets * D_MOON, heading)
        full = np.array([exact_tide(GM_MOON, D_MOON, *point) for point in points])
        simple = np.array([linear_tide(GM_MOON, D_MOON, *point) for point in points])
        misses = np.hypot(*(simple - full).T) / np.hypot(*full.T)
        error.loglog(offsets, misses, "-" if heading[1] else "--", lw=2, label=label)
    for label, fraction in [
        ("Earth and Sun", R_EARTH / D_SUN),
        ("Earth and Moon", R_EARTH / D_MOON),
    ]:
        error.axvline(fraction, color="0.5", ls=":")
        error.text(
            1.2 * fraction, 3e-5 if fraction > 1e-3 else 1e-3, label, rotation=90, color="0.3"
        )
    error.set(xlabel="offset / D", ylabel="relative error", title="The price of the expansion")
    error.legend(loc="upper left", framealpha=1)


def sea_level(tide_height, D_MOON, GM_EARTH, GM_MOON, R_EARTH, tilt_deg):
    tilt = np.radians(tilt_deg)

    def lunar_level(latitude, longitude):
        """Sea level in cm, with the Moon overhead at latitude `tilt` and longitude 0."""
        overhead = np.sin(latitude) * np.sin(tilt) + np.cos(latitude) * np.cos(tilt) * np.cos(
            longitude
        )
        return 100 * tide_height(
            GM_MOON, D_MOON, GM_EARTH, R_EARTH, np.arccos(np.clip(overhead, -1, 1))
        )

    fig, (world, gauge) = plt.subplots(
        2, 1, figsize=(7.5, 7), height_ratios=[3, 2], layout="constrained"
    )
    east, north = np.linspace(-180, 180, 73), np.linspace(-90, 90, 37)
    sea = [[lunar_level(*np.radians([n, e])) for e in east] for n in north]
    shading = world.contourf(east, north, sea, levels=np.arange(-40, 41, 5), cmap="RdBu")
    fig.colorbar(shading, label="sea level (cm)")
    world.plot(0, tilt_deg, "o", color="white", mec="k")
    world.set(
        xlabel="longitude (degrees)",
        ylabel="latitude (degrees)",
        title="The sea, with the Moon above the dot",
    )
    hours = np.linspace(0, 50, 300)
    for latitude, colour in [(0, "k"), (40, "C1")]:  # the Moon returns every 24.84 hours
        world.axhline(latitude, color=colour, ls="--", lw=1)
        levels = [lunar_level(np.radians(latitude), 2 * np.pi * t / 24.84) for t in hours]
        gauge.plot(hours, levels, color=colour, label=f"harbour at {latitude}°")
    gauge.set(xlabel="time (hours)", ylabel="sea level (cm)", xmargin=0)
    fig.legend(loc="outside lower center", ncols=2)


def spring_and_neap(
    tidal_range, tide_height, combined_range, D_MOON, D_SUN, GM_EARTH, GM_MOON, GM_SUN, R_EARTH
):
    moon, sun = (GM_MOON, D_MOON, GM_EARTH, R_EARTH), (GM_SUN, D_SUN, GM_EARTH, R_EARTH)
    month = 29.53  # days from one new moon to the next
    days, ages = np.linspace(0, month, 2500), np.linspace(0, month, 121)
    record = np.array(
        [
            tide_height(*sun, np.arccos(np.cos(2 * np.pi * t)))
            + tide_height(*moon, np.arccos(np.cos(2 * np.pi * (t - t / month))))
            for t in days
        ]
    )
    ranges = np.array(
        [combined_range(tidal_range(*moon), tidal_range(*sun), 2 * np.pi * t / month) for t in ages]
    )
    fig, ax = plt.subplots(figsize=(10, 4), layout="constrained")
    ax.plot(days, record - record.mean(), lw=0.9, label="your two tides, added")
    ax.plot(ages, ranges / 2, "C3", label="± half of your combined range")
    ax.plot(ages, -ranges / 2, "C3")
    ax.secondary_xaxis("top").set_xticks(
        np.linspace(0, month, 5), labels=["new", "first quarter", "full", "last quarter", "new"]
    )
    ax.set(
        xlabel="days after new moon",
        ylabel="sea level about its mean (m)",
        xmargin=0,
        title=f"A month on the equator: springs {ranges.max():.2f} m, neaps {ranges.min():.2f} m",
    )
    fig.legend(loc="outside lower center", ncols=2)


def locked_moon(corotating_tide, D_MOON, GM_EARTH, R_MOON):
    rim = np.linspace(0, 2 * np.pi, 28, endpoint=False)
    across, along = R_MOON * np.sin(rim), R_MOON * np.cos(rim)
    _, axes = plt.subplots(1, 2, figsize=(10, 3.9), layout="constrained")
    for ax, index, title in zip(axes, (0, 1), ["In the plane of the orbit", "Through the poles"]):
        points = [(0.0, s, t) if index else (s, 0.0, t) for s, t in zip(across, along)]
        field = 1e6 * np.array([corotating_tide(GM_EARTH, D_MOON, *point) for point in points])
        ax.add_patch(plt.Circle((0, 0), R_MOON / 1e3, color="0.85"))
        arrows = ax.quiver(
            along / 1e3,
            across / 1e3,
            field[:, 2],
            field[:, index],
            scale=0.03,
            scale_units="xy",
            width=0.005,
            color="darkred",
        )
        ax.quiverkey(arrows, 0.2, 0.04, 20, "20 µm/s²")
        ax.set(
            aspect="equal",
            xlim=(-3200, 3200),
            ylim=(-2200, 2200),
            title=title,
            xlabel="z (km), towards the Earth →",
            ylabel=f"{'xy'[index]} (km)",
        )


def roche_limit(roche_distance, R_SATURN):
    densities = np.linspace(300, 1400, 80)
    loose, tied = (
        np.array([roche_distance(R_SATURN, 687.0, rho, locked) for rho in densities]) / 1e6
        for locked in (False, True)
    )  # 687 kg/m^3 is Saturn's mean density
    fig, ax = plt.subplots(figsize=(8.5, 4.6), layout="constrained")
    ax.axvspan(40, R_SATURN / 1e6, color="goldenrod", alpha=0.7, label="Saturn")
    ax.axvspan(74.5, 136.8, color="wheat", alpha=0.6, label="main rings")
    for limit, label in [
        (loose, "sphere, no spin"),
        (tied, "sphere, locked"),
        (1.70 * tied, "liquid, locked"),
    ]:
        ax.plot(limit, densities, lw=2, label=label)
    for label, *spot in [
        ("Pan", 134, 400),
        ("Pandora", 142, 500),
        ("Janus", 151, 640),
        ("Mimas", 186, 1150),
    ]:
        ax.plot(*spot, "ko")  # rounded orbital radii and densities
        ax.annotate(
            label,
            spot,
            xytext=(-6, 3) if label != "Janus" else (6, 3),
            textcoords="offset points",
            ha="right" if label != "Janus" else "left",
        )
    ax.set(
        xlabel="distance from Saturn's centre (1000 km)",
        ylabel="density of the moon (kg/m³)",
        xlim=(40, 200),
        ymargin=0,
        title="To the left of its curve, a moon comes apart",
    )
    fig.legend(loc="outside lower center", ncols=5)


def comet_breakup(
    shedding_distance,
    roche_distance,
    G,
    GM_EARTH,
    GM_JUPITER,
    GM_MOON,
    R_EARTH,
    R_JUPITER,
    R_MOON,
    comet_m,
):
    periods = np.geomspace(1.2, 48, 250)  # hours
    _, ax = plt.subplots(figsize=(7.5, 4.5), layout="constrained")
    for label, rho in [("snow", 500), ("solid ice", 900), ("rock", 3000)]:
        gm_comet = G * 4 / 3 * np.pi * rho * comet_m**3
        found = [
            shedding_distance(GM_JUPITER, gm_comet, comet_m, 2 * np.pi / (3600 * p))
            for p in periods
        ]
        ax.semilogx(
            periods,
            [np.nan if d is None else np.asarray(d).item() / R_JUPITER for d in found],
            lw=2,
            label=f"{label}, {rho} kg/m³",
        )
    ax.axhspan(0, 1, color="burlywood", alpha=0.6, label="inside Jupiter")
    ax.axhline(1.3, color="k", ls="--", label="Shoemaker–Levy 9")
    ax.set_xticks([2, 3, 6, 12, 24, 48], labels=["2", "3", "6", "12", "24", "48"])
    ax.minorticks_off()
    ax.set(
        xlabel="period of spin (hours)",
        ylabel="shedding distance (Jupiter radii)",
        xlim=(1.6, 48),
        ylim=(0.5, 3.5),
        title="Below its curve, a comet starts to come apart",
    )
    ax.legend(loc="upper right")

    exact = np.asarray(shedding_distance(GM_EARTH, GM_MOON, R_MOON, 0.0)).item()
    print(f"Our Moon, were it rigid and not spinning, would shed at {exact / 1e3:,.0f} km.")
    densities = (
        gm / r**3 / (4 / 3 * np.pi * G) for gm, r in [(GM_EARTH, R_EARTH), (GM_MOON, R_MOON)]
    )
    simple = roche_distance(R_EARTH, *densities, False)
    print(f"The first-order field says {simple / 1e3:,.0f} km.")
