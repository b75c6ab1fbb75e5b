"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def binary(restore_pair, AU, COLOURS, M_SUN, centre_path, mass_ratio, relative_path):
    fig, axes = plt.subplots(1, 2, figsize=(10, 4), width_ratios=[1, 1.7], layout="constrained")
    for ax, centres, title in zip(
        axes,
        [0 * centre_path, centre_path],
        ["Riding with the centre of mass", "Watching it go by"],
    ):
        pairs = (
            np.array(
                [
                    restore_pair(mass_ratio * M_SUN, M_SUN, c, r)
                    for c, r in zip(centres, relative_path)
                ]
            )
            / AU
        )
        for star, size in enumerate([12, 8]):
            ax.plot(
                pairs[:, star, 1], pairs[:, star, 0], color=COLOURS[star], label=f"star {star + 1}"
            )
            ax.plot(pairs[50, star, 1], pairs[50, star, 0], "o", ms=size, color=COLOURS[star])
        ax.plot(centres[::25, 1] / AU, centres[::25, 0] / AU, "k+", label="centre of mass")
        ax.set(aspect="equal", xlabel="y (au)", ylabel="x (au)", title=title)
    fig.legend(*ax.get_legend_handles_labels(), loc="outside right center")


def _run(evolve_stars, G, masses, x, v, moments):
    return [np.array(part) for part in evolve_stars(G, masses.copy(), x.copy(), v.copy(), moments)]


def three_stars(evolve_stars, AU, COLOURS, G, YEAR, moments, star_masses, start_v, start_x):
    path, _ = _run(evolve_stars, G, star_masses, start_x, start_v, moments)
    _, axes = plt.subplots(1, 2, figsize=(10, 4.8), layout="constrained")
    for ax, shown in zip(axes, [750, len(moments)]):
        for star, colour in enumerate(COLOURS):
            track = path[:shown, star] / AU
            ax.plot(*track.T, color=colour, lw=1.1, label=f"star {star}")
            ax.plot(*track[0], "o", color=colour, mfc="white")
            ax.plot(*track[-1], "*", color=colour, ms=14)
        ax.set(
            xlabel="x (au)",
            ylabel="y (au)",
            title=f"From ○ to ★: the first {moments[shown - 1] / YEAR:.0f} years",
        )
        ax.set_aspect("equal", adjustable="datalim")
    ax.legend(loc="upper left")


def trust(evolve_stars, nbody_energy, AU, G, YEAR, moments, size_au, star_masses, start_v, start_x):
    path, motion = _run(evolve_stars, G, star_masses, start_x, start_v, moments)
    nudged = start_x.copy()
    nudged[0, 0] += 1e-5 * size_au * AU
    twin = _run(evolve_stars, G, star_masses, nudged, start_v, moments)[0]
    energies = np.array(
        [nbody_energy(G, star_masses, x, v) for x, v in zip(path, motion)], dtype=float
    )
    _, (upper, lower) = plt.subplots(2, figsize=(7.5, 5.5), sharex=True, layout="constrained")
    upper.semilogy(
        moments / YEAR, np.linalg.norm(twin - path, axis=2).max(axis=1) / AU, color="tomato"
    )
    upper.set(ylabel="gap between the twins (au)", title="What cannot be trusted, and what can")
    lower.semilogy(moments[1:] / YEAR, np.abs(energies[1:] / energies[0] - 1) + 1e-16, color="navy")
    lower.set(xlabel="t (years)", ylabel="relative error in energy")


def partners(evolve_stars, split_triple, COLOURS, G, YEAR, moments, star_masses, start_v, start_x):
    path, motion = _run(evolve_stars, G, star_masses, start_x, start_v, moments)
    story = np.array(
        [split_triple(G, star_masses, x, v) for x, v in zip(path, motion)], dtype=float
    )
    unit = abs(story[-1, 1] + story[-1, 2])
    fig, ax = plt.subplots(figsize=(8, 4.4), layout="constrained")
    for star, colour in enumerate(COLOURS):
        ax.fill_between(
            moments / YEAR,
            0,
            1,
            where=story[:, 0] == star,
            color=colour,
            alpha=0.18,
            lw=0,
            transform=ax.get_xaxis_transform(),
            label=f"star {star} is outside",
        )
    ax.axhline(0, color="0.4", lw=0.8)
    ax.plot(moments / YEAR, story[:, 2] / unit, color="crimson", label="outer energy")
    ax.plot(moments / YEAR, story[:, 1] / unit, color="navy", label="binary's energy")
    ax.set(
        xlim=(0, moments[-1] / YEAR),
        xlabel="t (years)",
        ylabel="energy / |total energy|",
        title="Changing partners",
    )
    fig.legend(loc="outside right center")
    print(f"Star {story[-1, 0]:.0f} ends with an outer energy of {story[-1, 2]:+.2e} J.")


def lagrange_points(lagrange_positions, AU, D_MOON, M_EARTH, M_MOON, M_SUN):
    x1, x2, x3, x4, y4 = np.array(lagrange_positions(M_EARTH, M_MOON, D_MOON)) / D_MOON
    earth_x, moon_x = -0.01215, 0.98785  # in units of their distance

    def landscape(x, y):
        return (
            -moon_x / np.hypot(x - earth_x, y)
            + earth_x / np.hypot(x - moon_x, y)
            - (x**2 + y**2) / 2
        )

    grid = np.meshgrid(np.linspace(-1.5, 1.5, 300), np.linspace(-1.3, 1.3, 260))
    fig, ax = plt.subplots(figsize=(7.5, 5.6), layout="constrained")
    shades = ax.contourf(
        *grid, landscape(*grid), np.linspace(-1.8, -1.49, 32), cmap="magma", extend="min"
    )
    ax.contour(
        *grid,
        landscape(*grid),
        sorted(landscape(x, 0) for x in (x1, x2, x3)),
        colors="white",
        linewidths=0.7,
        linestyles="-",
    )
    for number, point in enumerate([(x1, 0), (x2, 0), (x3, 0), (x4, y4), (x4, -y4)], 1):
        ax.plot(*point, "o", color="cyan", mec="black")
        ax.annotate(
            f"L{number}",
            point,
            xytext=(0, 10),
            textcoords="offset points",
            ha="center",
            bbox={"boxstyle": "round,pad=0.15", "fc": "white", "lw": 0},
        )
    ax.scatter([earth_x, moon_x], [0, 0], s=[160, 25], c=["dodgerblue", "silver"])
    ax.set(
        aspect="equal", xlabel="x / D", ylabel="y / D", title="Turning with the Earth and the Moon"
    )
    fig.colorbar(shades, label="Φ / (ΩD)²")
    inner, outer = lagrange_positions(M_SUN, M_EARTH, AU)[:2]
    print(
        f"The Sun and the Earth's L1 and L2 lie about "
        f"{(outer - inner) / 2e9:.2f} million km either side of us."
    )


def pass_and_hilltop(evolve_stars, lagrange_positions, DAY, D_MOON, G, M_EARTH, M_MOON, miss_km):
    x1, _, _, x4, y4 = lagrange_positions(M_EARTH, M_MOON, D_MOON)
    spin = 2.665314e-6  # rad/s, for this pair
    days = np.linspace(0, 60, 400)
    _, ax = plt.subplots(figsize=(7.5, 4), layout="constrained")
    for label, point, colour in [("L1", x1 + 0j, "tomato"), ("L4", x4 + 1j * y4, "navy")]:
        places = np.array(
            [-0.01215058 * D_MOON, 0.98784942 * D_MOON, point - 1e3 * miss_km]
        )  # as x + iy
        x0, v0 = (np.column_stack([z.real, z.imag]) for z in (places, 1j * spin * places))
        probe = np.array(evolve_stars(G, np.array([M_EARTH, M_MOON, 1e3]), x0, v0, days * DAY)[0])[
            :, 2
        ]
        strayed = np.abs(probe @ [1, 1j] - point * np.exp(1j * spin * days * DAY))
        ax.semilogy(days, strayed / 1e3, color=colour, lw=2, label=f"parked near {label}")
    ax.set(xlabel="t (days)", ylabel="distance from the point (km)", title="A pass and a hilltop")
    ax.legend()
