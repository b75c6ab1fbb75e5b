"""The given figures. Each parameter is a name from the notebook."""

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp


def alpha_paths(rutherford_angle, FM, KAPPA_GOLD, MEV, alpha_mev):
    aims_fm = np.geomspace(0.5, 2000, 200)
    _, ax = plt.subplots()
    for mev in (alpha_mev / 4, alpha_mev, 4 * alpha_mev):
        turned = [rutherford_angle(KAPPA_GOLD, mev * MEV, aim * FM) for aim in aims_fm]
        ax.semilogx(aims_fm, np.degrees(turned), label=f"{mev:.3g} MeV")
    ax.axhspan(90, 180, color="0.5", alpha=0.12, label="thrown backwards")
    ax.set(xlabel="impact parameter $b$ (fm)", ylabel=r"deflection $\theta$ (degrees)")
    ax.set(title="Alpha particles on gold", ylim=(0, 180), yticks=range(0, 181, 30))
    ax.legend()


def closest_approaches(
    rutherford_angle, closest_approach, E_ALPHA, FM, KAPPA_GOLD, M_ALPHA, v_alpha
):
    def newton_path(kappa, b):
        """An alpha particle's path in fm, with time in units of FM / v_alpha."""
        push = kappa / (M_ALPHA * v_alpha**2 * FM)

        def rates(t, s):
            return [s[2], s[3], *(push * s[:2] / np.hypot(s[0], s[1]) ** 3)]

        run = solve_ivp(rates, (-1e5, 400), [-1e5, b / FM, 1, 0], rtol=1e-7, dense_output=True)
        return run.sol(np.linspace(-400, 400, 1500))[:2]

    _, axes = plt.subplots(1, 2, figsize=(10, 4.6), sharey=True, layout="constrained")
    for ax, sign, title in zip(axes, (1, -1), ("Repelled by gold", "Attracted just as strongly")):
        for shade, aim in enumerate(np.array([8, 16, 28, 44, 64]) * FM):
            signed = sign * KAPPA_GOLD
            ax.plot(*newton_path(signed, aim), color=plt.cm.viridis(shade / 4.5))
            nearest = closest_approach(signed, E_ALPHA, aim) / FM
            bearing = (np.pi + sign * rutherford_angle(signed, E_ALPHA, aim)) / 2
            ax.plot(nearest * np.cos(bearing), nearest * np.sin(bearing), "o", color="C3", ms=5)
        ax.plot(0, 0, "k+", ms=10)
        ax.set(title=title, xlabel="$x$ (fm)", xlim=(-130, 130), ylim=(-90, 130), aspect="equal")
    axes[0].set_ylabel("$y$ (fm)")


def geiger_marsden(
    rutherford_cross_section, E_ALPHA, KAPPA_GOLD, gold, silver, table_deg, table_theta
):
    def predicted(angles):
        return np.array([rutherford_cross_section(KAPPA_GOLD, E_ALPHA, a) for a in angles])

    smooth = np.radians(np.linspace(13, 160, 200))
    _, (top, low) = plt.subplots(2, figsize=(7, 6), sharex=True, height_ratios=(3, 1.2))
    for foil, seen, colour in (("gold", gold, "darkgoldenrod"), ("silver", silver, "slategrey")):
        scale = np.exp(np.mean(np.log(seen / predicted(table_theta))))
        top.semilogy(table_deg, seen, "o", color=colour, label=f"{foil}, 1913 (as transcribed)")
        top.semilogy(
            np.degrees(smooth), scale * predicted(smooth), color=colour, label="yours, scaled"
        )
        low.plot(table_deg, seen / (scale * predicted(table_theta)), "o-", color=colour)
    top.set(ylabel="scintillations (relative)", title="Your law against Geiger and Marsden")
    top.legend()
    low.axhline(1, color="k", lw=0.8)
    low.set(xlabel=r"angle $\theta$ (degrees)", ylabel="measured / yours")


def breakdown(breakdown_angle, KAPPA_LEAD, MEV, R_LEAD, alpha_mev, beam_mev):
    sweep_mev = np.linspace(2, 70, 1500)
    limits = [breakdown_angle(KAPPA_LEAD, mev * MEV, R_LEAD) for mev in sweep_mev]
    limits_deg = np.array([np.nan if a is None else np.degrees(a) for a in limits])
    _, ax = plt.subplots()
    ax.plot(sweep_mev, limits_deg, color="C3", label=r"your $\theta_c$")
    ax.fill_between(
        sweep_mev, limits_deg, 180, color="C3", alpha=0.15, label="contact: the law fails"
    )
    ax.axvline(alpha_mev, color="C0", ls=":", label=f"radioactive source, {alpha_mev} MeV")
    ax.axvline(beam_mev, color="C2", ls="--", label=f"accelerator, {beam_mev} MeV")
    ax.set(xlabel="energy (MeV)", ylabel="angle (degrees)", xlim=(0, 70), ylim=(0, 180))
    ax.set(title="Alpha particles on lead: synthetic, from a sharp-edged model")
    ax.set_yticks(range(0, 181, 30))
    ax.legend(loc="upper right")


def nuclear_radius(radius_from_scan, FM, KAPPA_LEAD, MEV, R_LEAD, beam_mev, scan_deg, scan_ratio):
    found = radius_from_scan(KAPPA_LEAD, beam_mev * MEV, np.radians(scan_deg), np.array(scan_ratio))
    edge_deg, size_fm = np.degrees(found[0]), found[1] / FM
    _, ax = plt.subplots()
    ax.axhline(1, color="k", lw=0.8, label="a point charge")
    ax.plot(scan_deg, scan_ratio, "o-", label="synthetic scan")
    ax.plot([10, edge_deg, edge_deg], [0.5, 0.5, 0], "--", color="C3")
    ax.plot(
        edge_deg, 0.5, "*", color="C3", ms=14, label=f"{edge_deg:.1f}°, so R = {size_fm:.1f} fm"
    )
    ax.set(xlabel=r"angle $\theta$ (degrees)", ylabel="ratio to Rutherford's law", xlim=(10, 95))
    ax.set(title=f"Synthetic data: {beam_mev} MeV alpha particles on lead", ylim=(0, 1.15))
    ax.legend(loc="center right")
    print(f"You found {size_fm:.2f} fm. The scan was made from {R_LEAD / FM:.2f} fm.")
