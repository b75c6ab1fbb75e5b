"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def puck(spring_state, puck_k, puck_m, puck_v, puck_x):
    times = np.linspace(0, 2.5, 251)
    exact = np.array(
        [spring_state(puck_k, puck_m, np.array(puck_x), np.array(puck_v), t)[0] for t in times]
    )
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    left.plot(*exact.T, color="gray")
    left.quiver(*puck_x, *puck_v, color="C3", angles="xy", scale_units="xy", scale=8, zorder=3)
    left.plot(*puck_x, "o", color="C3")
    left.plot(0, 0, "k+", ms=12)
    left.set(aspect="equal", xlabel="x (m)", ylabel="y (m)", title="The puck's path")
    right.plot(times, exact, label=["x", "y"])
    right.plot(times, np.hypot(*exact.T), "k", lw=2, label="r")
    right.set(xlabel="time (s)", ylabel="coordinate or distance (m)")
    right.legend(loc="lower right")


def _draw_orbit(ax, radius, x, title):
    """Draw a path round the Earth, coloured from early (dark) to late (light)."""
    x = np.asarray(x) / 1e6
    ax.scatter(*x.T, c=np.arange(len(x)), s=2, cmap="plasma")
    ax.add_patch(plt.Circle((0, 0), radius / 1e6, color="lightsteelblue", zorder=0))
    ax.set(aspect="equal", xlabel="x (1000 km)", ylabel="y (1000 km)", title=title)


def euler_orbit(euler_path, R_EARTH, altitude_km, gravity, launch, step_s):
    path, _ = euler_path(gravity, *launch(1.0), step_s, 86_400 // step_s)
    _, ax = plt.subplots(figsize=(5.6, 5.4), layout="constrained")
    _draw_orbit(ax, R_EARTH, path, f"One day of a circular orbit, by Euler, dt = {step_s} s")
    print(
        f"the altitude has gone from {altitude_km} km to "
        f"{(np.linalg.norm(path[-1]) - R_EARTH) / 1e3:,.0f} km"
    )


def euler_drift(euler_path, energy_drift, LAP, earth_potential, gravity, launch):
    _, ax = plt.subplots(figsize=(7, 4), layout="constrained")
    for count in (500, 1000, 2000, 4000):
        path, speeds = map(np.array, euler_path(gravity, *launch(1.0), LAP / count, count))
        gained_percent = 100 * np.ravel(energy_drift(earth_potential, path, speeds))
        ax.plot(
            np.linspace(0, LAP / 60, count + 1),
            gained_percent,
            lw=2,
            label=f"dt = {LAP / count:.1f} s: {gained_percent[-1]:.1f}% a lap",
        )
    ax.set(
        xlabel="time (min)",
        ylabel="energy gained (%)",
        title="Euler's method is a small rocket engine",
    )
    ax.legend()


def cromer_orbit(euler_path, cromer_path, R_EARTH, gravity, launch, step_s):
    _, axes = plt.subplots(1, 2, figsize=(10, 4.6), sharex=True, sharey=True, layout="constrained")
    for ax, method, title in zip(axes, [euler_path, cromer_path], ["Euler", "Euler-Cromer"]):
        _draw_orbit(
            ax,
            R_EARTH,
            method(gravity, *launch(1.2), step_s, 86_400 // step_s)[0],
            f"{title}: one day on an ellipse",
        )


def three_methods(
    euler_path, cromer_path, verlet_path, energy_drift, earth_potential, gravity, launch, step_s
):
    _, axes = plt.subplots(3, 1, figsize=(8, 6), sharex=True, layout="constrained")
    for i, (title, method) in enumerate(
        [("Euler", euler_path), ("Euler-Cromer", cromer_path), ("Verlet", verlet_path)]
    ):
        path, speeds = map(np.array, method(gravity, *launch(1.2), step_s, 86_400 // step_s))
        back, _ = method(gravity, path[1000].copy(), speeds[1000].copy(), -step_s, 1000)
        print(f"{title:13} there and back misses by {np.linalg.norm(back[-1] - path[0]):.2g} m")
        gained_percent = 100 * np.ravel(energy_drift(earth_potential, path, speeds))
        axes[i].plot(np.arange(len(path)) * step_s / 3600, gained_percent, color=f"C{i}")
        axes[i].set(ylabel="energy gained (%)", title=title)
    axes[2].set_xlabel("time (h)")


def convergence(
    spring_state,
    euler_path,
    cromer_path,
    verlet_path,
    measured_order,
    puck_k,
    puck_m,
    puck_v,
    puck_x,
):
    truth = np.array(spring_state(puck_k, puck_m, np.array(puck_x), np.array(puck_v), 2.0)[0])

    def pull(x):
        return -puck_k / puck_m * np.asarray(x)

    counts = 25 * 2 ** np.arange(7)
    _, ax = plt.subplots(figsize=(7, 4.6), layout="constrained")
    for title, method in [
        ("Euler", euler_path),
        ("Euler-Cromer", cromer_path),
        ("Verlet", verlet_path),
    ]:

        def run_puck(n, method=method):
            return np.array(
                method(pull, np.array(puck_x), np.array(puck_v), 2.0 / n, int(n))[0][-1]
            )

        misses = [np.linalg.norm(run_puck(n) - truth) for n in counts]
        ax.loglog(
            2.0 / counts,
            misses,
            "o-",
            label=f"{title}: your order is {measured_order(run_puck, 800):.2f}",
        )
    ax.minorticks_off()
    ax.set_xticks(2.0 / counts, [f"{2.0 / n:g}" for n in counts])
    ax.set(
        xlabel="step (s)",
        ylabel="distance from the exact position (m)",
        title="The puck's error after 2 s",
    )
    ax.grid(alpha=0.3)
    ax.legend()


def polar_orbit(polar_path, verlet_path):
    # A model galaxy whose circular speed is 220 km/s everywhere, and a slow star 8 kiloparsecs out.
    KPC, MYR, star_m, flat_speed, star_speed = 3.0857e19, 3.156e13, 2e30, 220e3, 110e3
    radii, angles = map(
        np.ravel,
        polar_path(
            lambda r: -star_m * flat_speed**2 / r,
            star_m,
            star_m * 8 * KPC * star_speed,
            8 * KPC,
            0.0,
            MYR / 4,
            3600,
        ),
    )
    plane, _ = verlet_path(
        lambda x: -(flat_speed**2) * np.asarray(x) / np.dot(x, x),
        np.array([8 * KPC, 0.0]),
        np.array([0.0, star_speed]),
        MYR / 4,
        3600,
    )
    steady = star_speed / (8 * KPC) * MYR / 4 * np.arange(3601)
    fig, axes = plt.subplots(
        1, 2, figsize=(10, 5.2), sharex=True, sharey=True, layout="constrained"
    )
    for ax, turned, title in zip(
        axes, [angles, steady], ["Your angle", "The starting rate, kept throughout"]
    ):
        ax.plot(
            radii / KPC * np.cos(turned),
            radii / KPC * np.sin(turned),
            color="C0" if ax is axes[0] else "C3",
        )
        ax.plot(0, 0, "k+", ms=12)
        ax.set(aspect="equal", xlabel="x (kpc)", ylabel="y (kpc)", title=title)
    axes[0].plot(
        *np.array(plane)[::20].T / KPC,
        "k.",
        ms=4,
        label="your Verlet in x and y, every 5 million years",
    )
    fig.legend(loc="outside lower center")
