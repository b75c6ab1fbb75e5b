"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np


def detector_rates(counting_rate, BARN, NM, foil_nm, gold_per_m3):
    ranges = np.linspace(0.03, 0.5, 60)
    _, ax = plt.subplots()
    for barns in (1, 30, 1000):
        rates = [
            counting_rate(1e8, gold_per_m3, foil_nm * NM, barns * BARN, 1e-4, r) for r in ranges
        ]
        ax.semilogy(100 * ranges, 10_000 / np.array(rates) / 3600, label=f"{barns} barn/sr")
    ax.axhline(8, color="k", ls="--", lw=1, label="one night")
    ax.set(xlabel="distance to the detector (cm)", ylabel="time to reach 1% precision (hours)")
    ax.set_title("$10^8$ particles a second, and a detector of 1 cm²")
    ax.legend(ncols=2, loc="lower right")


def screened_turning(turning_radius, EV, FM):
    aims_fm = np.linspace(1, 40, 60)
    _, ax = plt.subplots()
    for sign, label in ((1, "repulsion"), (-1, "attraction")):

        def screened(r, sign=sign):
            return sign * 1e-26 / r * np.exp(-r / (10 * FM))

        nearest = [turning_radius(screened, 3e6 * EV, aim * FM) / FM for aim in aims_fm]
        ax.plot(aims_fm, nearest, label=label)
    ax.plot([0, 40], [0, 40], "k:", label="no force")
    ax.set(xlabel="impact parameter $b$ (fm)", ylabel="closest approach (fm)")
    ax.set_title("A model force, screened beyond 10 fm, at 3 MeV")
    ax.legend()


def deflection(deflection_angle, EV, NM):
    depth, core = 0.010 * EV, 0.34 * NM

    def lennard_jones(r):
        return 4 * depth * ((core / r) ** 12 - (core / r) ** 6)

    _, ax = plt.subplots()
    for depths in (1.5, 3, 10):
        head_on = core * (2 / (1 + np.sqrt(1 + depths))) ** (1 / 6)
        closest = head_on + core * np.linspace(0.005, 1.3, 150) ** 2
        aims = closest * np.sqrt(1 - lennard_jones(closest) / (depths * depth))
        bends = [
            deflection_angle(lennard_jones, depths * depth, aim, r * (1 + 5e-10))
            for aim, r in zip(aims, closest)
        ]
        ax.plot(aims / NM, np.degrees(bends), label=f"$E$ = {depths} well depths")
    ax.axhline(0, color="k", lw=0.8)
    ax.set(
        xlabel="impact parameter $b$ (nm)", ylabel=r"deflection $\Theta$ (degrees)", xlim=(0, 0.9)
    )
    ax.set_title("Pushed away by the core, pulled round by the well")
    ax.legend()


def three_aims(branch_cross_section, NM, branches, model_deflection):
    fig, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
    for label, aims in branches.items():
        bends = np.degrees(model_deflection(aims))
        left.plot(aims / NM, bends, label=label)
        right.semilogy(
            abs(bends), [branch_cross_section(model_deflection, aim) / NM**2 for aim in aims]
        )
    left.axhline(0, color="k", lw=0.8)
    left.set(xlabel="impact parameter $b$ (nm)", ylabel=r"deflection $\Theta$ (degrees)")
    left.legend()
    right.set(xlabel=r"observed angle $\theta$ (degrees)", ylabel=r"$d\sigma/d\Omega$ (nm²/sr)")
    right.set(xlim=(0, 180), ylim=(2e-3, 20), xticks=range(0, 181, 30))
    fig.suptitle("Three aims can feed one detector, which sees their sum")


def focusing(capture_cross_section, WORLDS, asteroid_kms):
    speeds_kms = np.geomspace(1, 100, 100)
    _, ax = plt.subplots()
    for world, (world_gm, world_radius) in WORLDS.items():
        disc = np.pi * world_radius**2
        gains = [capture_cross_section(world_gm, world_radius, 1e3 * v) / disc for v in speeds_kms]
        gain = float(capture_cross_section(world_gm, world_radius, 1e3 * asteroid_kms)) / disc
        ax.loglog(speeds_kms, gains, label=f"{world}: {gain:.2f} at {asteroid_kms} km/s")
    ax.axvline(asteroid_kms, color="k", ls=":")
    ax.set(xlabel="speed far away (km/s)", ylabel="cross-section / visible disc")
    ax.set_title("Gravitational focusing")
    ax.legend()


def beam_end_on(fire_beam, NM, model_deflection):
    shot_b, shot_theta = map(np.asarray, fire_beam(model_deflection, NM, 6000))
    around = np.random.default_rng(3).uniform(0, 2 * np.pi, len(shot_b))
    fig, ax = plt.subplots(figsize=(6.2, 5))
    across, up = shot_b * np.cos(around) / NM, shot_b * np.sin(around) / NM
    dots = ax.scatter(across, up, c=np.degrees(shot_theta), s=6, cmap="turbo", vmin=0, vmax=180)
    fig.colorbar(dots, label=r"observed angle $\theta$ (degrees)")
    ax.set(
        xlabel="$x$ (nm)",
        ylabel="$y$ (nm)",
        aspect="equal",
        title="Your synthetic beam, seen end on",
    )
    ax.locator_params(nbins=5)


def two_roads(
    branch_cross_section, fire_beam, measured_cross_section, NM, branches, model_deflection
):
    fine_deg = np.linspace(11, 178, 1500)
    summed = np.zeros_like(fine_deg)
    for aims in branches.values():
        seen_deg = abs(np.degrees(model_deflection(aims)))
        values = np.array([branch_cross_section(model_deflection, aim) for aim in aims])
        order = np.argsort(seen_deg)
        summed += np.interp(fine_deg, seen_deg[order], values[order], left=0, right=0)

    bin_deg = np.arange(11.5, 180, 5)
    angles = np.asarray(fire_beam(model_deflection, NM, 20_000)[1])
    measured = np.asarray(measured_cross_section(angles, np.radians(bin_deg), NM)) / NM**2
    noise = measured / np.sqrt(np.maximum(np.histogram(angles, np.radians(bin_deg))[0], 1))
    _, ax = plt.subplots(figsize=(7.5, 4.6))
    ax.semilogy(fine_deg, summed / NM**2, label="calculus: your three branches, summed")
    ax.errorbar(
        bin_deg[1:] - 2.5, measured, noise, 2.5, "o", ms=3.5, label="20,000 synthetic particles"
    )
    ax.set(xlabel=r"observed angle $\theta$ (degrees)", ylabel=r"$d\sigma/d\Omega$ (nm²/sr)")
    ax.set(
        title="Two roads to one cross-section",
        xlim=(0, 180),
        ylim=(1e-3, 30),
        xticks=range(0, 181, 30),
    )
    ax.legend()
