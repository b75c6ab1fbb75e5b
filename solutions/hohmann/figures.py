"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def comets(vis_viva, AU, GM_SUN, ORBIT):
    _, ax = plt.subplots(figsize=(7, 4.2), layout="constrained")
    for label, axis_au, near_au, far_au in [  # rounded orbital elements
        ("'Oumuamua, from another star", -1.27, 0.26, 60),
        ("Halley's comet", 17.8, 0.59, 35.0),
        ("Encke's comet", 2.22, 0.34, 4.1),
    ]:
        along = np.geomspace(near_au, far_au, 300)
        speeds = [vis_viva(GM_SUN, d * AU, axis_au * AU) / 1e3 for d in along]
        ax.semilogx(along, speeds, lw=2, label=label)
        print(f"{label}: {speeds[0]:.1f} km/s at {near_au} au, {speeds[-1]:.1f} at {far_au} au")
    circling = [vis_viva(GM_SUN, d, d) / 1e3 for d in ORBIT.values()]
    ax.plot([d / AU for d in ORBIT.values()], circling, "ko", ms=4, label="the planets")
    ax.set(
        xlabel="distance from the Sun (au)",
        ylabel="speed (km/s)",
        ylim=(0, None),
        title="Three visitors climb away from the Sun",
    )
    ax.legend()


def route_and_cost(hohmann_burns, EXHAUST, GM_EARTH, R_EARTH, R_GEO, R_PARKING):
    first, second = hohmann_burns(GM_EARTH, R_PARKING, R_GEO)
    print(
        f"Geostationary: {first:+.0f} m/s, then {second:+.0f} m/s,",
        f"burning {1 - np.exp(-(abs(first) + abs(second)) / EXHAUST):.0%} of the craft.",
    )
    print(f"Leaving for good: {hohmann_burns(GM_EARTH, R_PARKING, 1e15)[0]:+.0f} m/s.")

    _, (chart, bill) = plt.subplots(1, 2, figsize=(10, 4.3), layout="constrained")
    around = np.linspace(0, 2 * np.pi, 361)
    ellipse = 1 / (np.cos(around / 2) ** 2 / R_PARKING + np.sin(around / 2) ** 2 / R_GEO)
    for path, end, style in [(R_PARKING, 361, "k:"), (R_GEO, 361, "k:"), (ellipse, 181, "C0")]:
        chart.plot((path * np.cos(around))[:end] / 1e6, (path * np.sin(around))[:end] / 1e6, style)
    chart.add_patch(plt.Circle((0, 0), R_EARTH / 1e6, color="lightsteelblue"))
    for place, push, heading in [(R_PARKING, first, 1), (-R_GEO, second, -1)]:
        chart.arrow(place / 1e6, 0, 0, heading * push / 150, width=0.7, color="C3", zorder=3)
        chart.text(place / 1e6 + 3, heading * 5, f"{push:+.0f} m/s", color="C3", va="center")
    chart.set(aspect="equal", xlabel="x (1000 km)", ylabel="y (1000 km)", title="The route")

    targets = np.geomspace(R_PARKING, 1e3 * R_PARKING, 300)
    burns = np.abs([hohmann_burns(GM_EARTH, R_PARKING, d) for d in targets]) / 1e3
    bill.stackplot(targets / 1e6, burns.T, labels=["first burn", "second burn"], alpha=0.7)
    bill.axvline(R_GEO / 1e6, color="k", ls=":", label="geostationary")
    bill.set(
        xscale="log",
        xlabel="final radius (1000 km)",
        ylabel="total |Δv| (km/s)",
        title="The bill",
        xmargin=0,
    )
    bill.legend(loc="lower right")


def launch_windows(transfer_time, launch_phase, AU, DAY, GM_SUN, ORBIT, YEAR_OF):
    fig, axes = plt.subplots(1, 3, figsize=(11, 4.2), layout="constrained")
    around, part = np.linspace(0, 2 * np.pi, 361), np.linspace(0, 1, 200)
    for ax, planet in zip(axes, ["Mars", "Venus", "Mercury"]):
        phase = launch_phase(ORBIT["Earth"], ORBIT[planet])
        flight = transfer_time(GM_SUN, ORBIT["Earth"], ORBIT[planet])
        goal = ORBIT[planet] / AU
        route = 1 / (np.cos(np.pi * part / 2) ** 2 + np.sin(np.pi * part / 2) ** 2 / goal)
        for label, path, bearing, colour in [
            ("Earth", 1, 2 * np.pi * part * flight / YEAR_OF["Earth"], "C0"),
            ("target", goal, phase + 2 * np.pi * part * flight / YEAR_OF[planet], "C3"),
            ("craft", route, np.pi * part, "k"),
        ]:
            track = path * np.cos(bearing), path * np.sin(bearing)
            ax.plot(*track, color=colour, label=label)
            ax.plot(track[0][0], track[1][0], "o", mfc="white", color=colour, zorder=3)
            ax.plot(track[0][-1], track[1][-1], "o", color=colour, ms=5 if colour == "k" else 11)
        for circle in (1, goal):
            ax.plot(circle * np.cos(around), circle * np.sin(around), ":", color="0.7", zorder=0)
        ax.plot(0, 0, "*", color="orange", ms=14)
        ax.set(
            aspect="equal",
            xlabel="x (au)",
            ylabel="y (au)",
            title=f"{planet}: lead {np.degrees(phase):+.0f}°, {flight / DAY:.0f} days",
        )
    fig.legend(
        *ax.get_legend_handles_labels(),
        loc="outside lower center",
        ncols=3,
        title="open circles: departure; filled: arrival",
    )


def two_burns_or_three(hohmann_burns, transfer_time, bielliptic_cost, DAY, GM_EARTH, R_PARKING):
    moon, detour = 3.844e8, 1.0e9  # m: the radius of the Moon's orbit, and a turning point
    direct = np.abs(hohmann_burns(GM_EARTH, R_PARKING, moon)).sum()
    slow = transfer_time(GM_EARTH, R_PARKING, detour) + transfer_time(GM_EARTH, detour, moon)
    print("From the parking orbit to a circle as large as the Moon's:")
    print(
        f"  Hohmann      {direct:.0f} m/s in "
        f"{transfer_time(GM_EARTH, R_PARKING, moon) / DAY:.0f} days"
    )
    print(
        f"  bi-elliptic  {bielliptic_cost(GM_EARTH, R_PARKING, moon, detour):.0f} "
        f"m/s in {slow / DAY:.0f} days"
    )

    _, ax = plt.subplots(figsize=(7, 4.2), layout="constrained")
    targets = R_PARKING * np.geomspace(5, 100, 200)
    ax.semilogx(
        targets / R_PARKING,
        [np.abs(hohmann_burns(GM_EARTH, R_PARKING, d)).sum() for d in targets],
        "k",
        lw=2.5,
        label="Hohmann",
    )
    for times in (1.5, 4, 100):
        costs = [bielliptic_cost(GM_EARTH, R_PARKING, d, times * d) for d in targets]
        ax.plot(targets / R_PARKING, costs, label=f"bi-elliptic, $r_b = {times}\\,r_2$")
    ax.set_xticks([5, 10, 20, 50, 100], labels=["5", "10", "20", "50", "100"])
    ax.set(
        xlabel="ratio of radii, $r_2 / r_1$",
        ylabel="total |Δv| (m/s)",
        title="Leaving the parking orbit: two burns or three?",
    )
    ax.legend()


def break_even(crossover_ratio):
    reaches = np.geomspace(1.01, 1e4, 40)
    ties = [np.asarray(crossover_ratio(n)).item() for n in reaches]
    _, ax = plt.subplots(figsize=(7, 4.2), layout="constrained")
    ax.fill_between(reaches, 10, ties, alpha=0.25, label="Hohmann is cheaper")
    ax.fill_between(reaches, ties, 17, alpha=0.25, label="the detour is cheaper")
    ax.semilogx(reaches, ties, "k", lw=2)
    ax.set(
        xlabel="reach, $r_b / r_2$",
        ylabel="ratio of radii, $r_2 / r_1$",
        ylim=(10, 17),
        xmargin=0,
        title=f"The tie falls from {ties[0]:.1f} to {ties[-1]:.1f}",
    )
    ax.legend()


def jupiter_flyby(
    vis_viva, flyby_turn, slingshot_velocity, AU, GM_JUPITER, GM_SUN, ORBIT, R_JUPITER, aphelion_au
):
    major = AU * (1 + aphelion_au)
    meeting = ORBIT["Jupiter"]  # x points away from the Sun, and y along Jupiter's motion
    sideways = vis_viva(GM_SUN, AU, major / 2) * AU / meeting  # angular momentum is conserved
    before = np.array([np.sqrt(vis_viva(GM_SUN, meeting, major / 2) ** 2 - sideways**2), sideways])
    jupiter = np.array([0.0, vis_viva(GM_SUN, meeting, meeting)])
    passes = np.geomspace(1.1, 1000, 200)
    bends = [flyby_turn(GM_JUPITER, n * R_JUPITER, np.hypot(*(before - jupiter))) for n in passes]

    _, (space, result) = plt.subplots(1, 2, figsize=(10.5, 4.5), layout="constrained")
    for sense, label in [(1, "anticlockwise"), (-1, "clockwise")]:
        after = np.array(
            [slingshot_velocity(before.copy(), jupiter.copy(), sense * b) for b in bends]
        )
        space.plot(*after.T / 1e3, lw=2)
        result.semilogx(passes, np.hypot(*after.T) / 1e3, lw=2, label=label)
    for arrow, label, colour in [(before, " probe", "k"), (jupiter, "  Jupiter", "C3")]:
        space.arrow(
            0, 0, *arrow / 1e3, width=0.12, head_width=0.7, length_includes_head=True, color=colour
        )
        space.text(*arrow / 1e3, label, color=colour, va="top")
    space.set(
        xlabel="$v_x$ (km/s)", ylabel="$v_y$ (km/s)", title="Every velocity that Jupiter offers"
    )
    space.axis("equal")
    result.axhline(np.sqrt(2) * jupiter[1] / 1e3, color="C3", ls="--", label="escapes the Sun")
    result.axhline(np.hypot(*before) / 1e3, color="k", ls=":", label="speed before")
    result.set(
        xlabel="closest approach (Jupiter radii)",
        ylabel="speed after (km/s)",
        ylim=(0, None),
        title="As the Sun sees it",
    )
    result.legend(loc="upper right")
