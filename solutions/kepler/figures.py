"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def six_burns(conic_shape, GM_EARTH, R_EARTH, conic_points, probe_k, probe_m, probe_r):
    fig, ax = plt.subplots(figsize=(8.5, 5), layout="constrained")
    for share in (-0.45, -0.3, -0.18, -0.11, 0.0, 0.4):  # the energy, in units of k / r at the burn
        launch = np.sqrt(2 * (1 + share) * GM_EARTH / probe_r)
        size, shape = conic_shape(
            probe_k, probe_m, probe_m * probe_r * launch, share * probe_k / probe_r
        )
        ax.plot(
            *conic_points(size / 1e6, shape),
            "-" if share < 0 else "--",
            lw=2,
            label=f"{launch / 1e3:.2f} km/s: e = {shape:.2f}",
        )
    ax.add_patch(plt.Circle((0, 0), R_EARTH / 1e6, color="lightsteelblue"))
    ax.plot(probe_r / 1e6, 0, "k^")
    ax.set(
        xlim=(-65, 12),
        ylim=(-32, 32),
        aspect="equal",
        xlabel="x (1000 km)",
        ylabel="y (1000 km)",
        title="Six burns from one place",
    )
    fig.legend(loc="outside right center")


def one_energy(conic_shape, conic_extent, R_EARTH, conic_points, probe_k, probe_m):
    fig, ax = plt.subplots(figsize=(8.5, 4.6), layout="constrained")
    shared_energy = -probe_k / 8e7
    for spin in (1.0e14, 9.0e13, 7.5e13, 5.6e13):
        size, shape = conic_shape(probe_k, probe_m, spin, shared_energy)
        axis = conic_extent(size, shape)[2]
        ax.plot(
            *conic_points(size / 1e6, shape),
            lw=2,
            label=f"L = {spin:.1e} kg m²/s\na = {axis / 1e3:,.0f} km",
        )
    ax.add_patch(plt.Circle((0, 0), R_EARTH / 1e6, color="lightsteelblue"))
    ax.set(
        aspect="equal",
        xlabel="x (1000 km)",
        ylabel="y (1000 km)",
        title="One energy, four angular momenta",
    )
    fig.legend(loc="outside right center", labelspacing=1.2)


def orbit_of_a_state(orbit_from_state, AU, DAY, GM_SUN, conic_points, fly, rock):
    size, shape, heading = orbit_from_state(GM_SUN, *rock)
    fig, ax = plt.subplots(figsize=(8.5, 5), layout="constrained")
    ax.plot(*conic_points(1.0, 0.0), ":", color="gray", label="the Earth's orbit")
    ax.plot(*conic_points(size / AU, shape, heading), lw=2, label=f"your conic, e = {shape:.3f}")
    ax.plot(*fly(rock, np.arange(0, 500, 10) * DAY) / AU, "k.", label="Newton, every 10 days")
    ax.plot(rock[0] / AU, rock[1] / AU, "D", color="C3", label="the sighting")
    ax.arrow(
        0,
        0,
        shape * np.cos(heading),
        shape * np.sin(heading),
        width=0.012,
        color="C2",
        length_includes_head=True,
        label="eccentricity vector",
    )
    ax.plot(0, 0, "o", color="orange", ms=11)
    ax.set(
        aspect="equal", xlabel="x (au)", ylabel="y (au)", title="Four numbers fix the whole orbit"
    )
    fig.legend(loc="outside right center")


def equal_areas(swept_area, AU, DAY, fly, rock):
    track = fly(rock, np.linspace(0, 440 * DAY, 11 * 160 + 1))
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
    wedges = [track[:, 160 * i : 160 * i + 161] for i in range(11)]
    for number, wedge in enumerate(wedges, 1):
        left.fill(
            [0, *wedge[0] / AU],
            [0, *wedge[1] / AU],
            color=plt.cm.viridis(number / 11),
            alpha=0.6,
            ec="white",
        )
        left.text(*0.8 * wedge[:, 80] / AU, number, ha="center", va="center")
    left.plot(0, 0, "o", color="orange", ms=11)
    left.set(
        aspect="equal", xlabel="x (au)", ylabel="y (au)", title="The asteroid, 40 days at a time"
    )
    for skip, style in [(1, "o-"), (40, "s--"), (80, "^:")]:
        areas = [swept_area(*wedge[:, ::skip].copy()) / AU**2 for wedge in wedges]
        right.plot(range(1, 12), areas, style, label=f"a position every {skip / 4:g} days")
    right.set(
        xlabel="wedge", ylabel="your area (au²)", ylim=(0, 1.15 * max(areas)), xticks=range(1, 12)
    )
    right.legend(loc="lower right")


def third_law(
    fit_third_law, ellipse_period, AU, DAY, GM_SUN, PLANETS, planet_au, planet_days, planet_e
):
    exponent, sun_gm = fit_third_law(planet_au * AU, planet_days * DAY)
    print(
        f"slope {exponent:.5f}; GM = {sun_gm:.4e} m^3/s^2, so "
        f"the Sun has {sun_gm / 6.6743e-11:.3e} kg (G from CODATA)"
    )
    predicted = np.array(
        [ellipse_period(GM_SUN, d * (1 - s), d * (1 + s)) for d, s in zip(planet_au * AU, planet_e)]
    )
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
    left.loglog(
        planet_au, planet_days[2] * planet_au**exponent, label=f"your slope, {exponent:.5f}"
    )
    left.loglog(planet_au, planet_days, "ko", label="observed")
    for planet, across, up in zip(PLANETS, planet_au, planet_days):
        left.annotate(planet, (across, up), xytext=(7, -9), textcoords="offset points")
    left.set(
        xlabel="semi-major axis (au)",
        ylabel="period (days)",
        xlim=(0.3, 80),
        title="Kepler's third law",
    )
    left.legend()
    right.barh(PLANETS, 1e6 * (planet_days * DAY / predicted - 1))
    right.set(
        xlabel="observed period minus yours (parts per million)",
        title="What is left over, with the Sun's true GM",
    )


def timetables(time_from_periapsis, AU, DAY, GM_SUN, YEAR, planet_e):
    # The Earth has p = 0.99972 au, and the March equinox comes about 77 degrees after perihelion.
    starts = [
        time_from_periapsis(GM_SUN, 0.99972 * AU, planet_e[2], np.radians(d))
        for d in (77, 167, -103, -13, 77)
    ]
    for season, length in zip(["spring", "summer", "autumn", "winter"], np.diff(starts) % YEAR):
        print(f"northern {season}: {length / DAY:.1f} days")

    _, ax = plt.subplots(figsize=(7.5, 4.2), layout="constrained")
    for shape, kind, widest in [
        (0.0, "circle", 179),
        (0.5, "ellipse", 179),
        (1.0, "parabola", 140),
        (2.0, "hyperbola", 114),
    ]:
        angles = np.linspace(-widest, widest, 121)
        days = [time_from_periapsis(GM_SUN, AU, shape, np.radians(d)) / DAY for d in angles]
        ax.plot(days, angles, lw=2, label=f"{kind}, e = {shape:g}")
    ax.set(
        xlim=(-300, 300),
        yticks=range(-180, 181, 60),
        xlabel="time from periapsis (days)",
        ylabel="true anomaly (degrees)",
        title="Four timetables, all with p = 1 au",
    )
    ax.grid(alpha=0.3)
    ax.legend()


def halley(
    solve_kepler,
    HALLEY_A,
    HALLEY_B,
    HALLEY_E,
    HALLEY_T,
    PLANETS,
    conic_points,
    halley_years,
    planet_au,
):
    def halley_at(years):
        psi = np.array(
            [solve_kepler(2 * np.pi * year / HALLEY_T, HALLEY_E) for year in years]
        ).ravel()
        return HALLEY_A * (np.cos(psi) - HALLEY_E), HALLEY_B * np.sin(psi)

    fig, ax = plt.subplots(figsize=(10, 4), layout="constrained")
    for planet, across in zip(PLANETS[4:], planet_au[4:]):
        ax.plot(*conic_points(across, 0.0), ":", color="gray")
        ax.text(
            -np.sqrt(max(across**2 - 7**2, 0)),
            -7 if across > 7 else -6.3,
            planet,
            color="gray",
            ha="center",
            backgroundcolor="white",
        )
    ax.plot(*conic_points(HALLEY_A * (1 - HALLEY_E**2), HALLEY_E), color="lightgray")
    dots = ax.scatter(*halley_at(range(76)), c=1986 + np.arange(76), s=22, zorder=3)
    ax.plot(*halley_at([halley_years]), "*", color="C3", ms=16, zorder=4)
    ax.plot(0, 0, "o", color="orange")
    ax.set(
        xlim=(-37, 6),
        ylim=(-8, 8),
        aspect="equal",
        xlabel="x (au)",
        ylabel="y (au)",
        title=f"Halley's comet once a year; the red star marks {1986 + halley_years}",
    )
    fig.colorbar(dots, label="year", shrink=0.7)

    distances = np.hypot(*halley_at(np.linspace(0, HALLEY_T, 500, endpoint=False)))
    print(
        f"after {halley_years} years it is "
        f"{np.hypot(*halley_at([halley_years]))[0]:.1f} au from the Sun"
    )
    print(f"it spends {np.mean(distances > 30):.0%} of its time beyond 30 au")
