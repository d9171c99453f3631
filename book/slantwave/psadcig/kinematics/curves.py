"""The aperture angle of an event, by the P-S formula and by the P-P one."""

import numpy as np

from slantwave.angles import aperture_angle, offset_slope, ray_angles
from slantwave.angles.equations import aperture_roots, contrast, slopes
from slantwave.book import Claim, style

DASHES = "-", "--", "-.", ":"
ALPHA = np.linspace(-45, 45, 91)


def roots(dzdh, vpvs, dip):
    """Both roots of eq. 6 for tan γ, for a dip in degrees."""
    return aperture_roots(dzdh, np.tan(np.radians(dip)), contrast(vpvs, 1))


def aperture_at(alpha, dzdh, vpvs):
    """γ for a given α, in degrees. Changing the sign of δ solves the first of eqs. 4 for tan γ."""
    tan_gamma, _ = slopes(np.tan(np.radians(alpha)), dzdh, -contrast(vpvs, 1))
    return np.degrees(np.arctan(tan_gamma))


def both_roots(dip):
    """Figure 3."""
    figure, panels = style.subplots(1, 2, height=3.2)
    vpvs = np.linspace(1.001, 3, 1000)
    for dzdh, dashes in zip((-0.3, 0.2, 0.6, 1.0), DASHES, strict=True):
        physical, other = roots(dzdh, vpvs, dip)
        (line,) = panels[0].plot(
            vpvs, physical, dashes, label=f"∂z/∂h = {dzdh:g}".replace("-", "−")
        )
        panels[0].plot(1, dzdh, "o", color=line.get_color())
        panels[1].plot(vpvs, np.where(np.abs(other) < 150, other, np.nan), dashes)
    for panel, title in zip(panels, ("The physical root", "The other root"), strict=True):
        panel.set(xlabel="φ = Vp/Vs", ylabel="tan γ", title=title)
        panel.grid()
    panels[1].set_ylim(-100, 100)
    figure.legend(loc="outside lower center", ncols=4)
    style.letter(panels)
    return figure


def aperture_map(dzdh, cut):
    """Figure 4."""
    figure, panel = style.subplots(width=style.HALF + 0.6)
    vpvs = np.linspace(1, 3, 81)
    gamma = aperture_at(ALPHA, dzdh, vpvs[:, None])
    filled = panel.contourf(ALPHA, vpvs, gamma, np.arange(0, 56, 5))
    panel.axhline(cut, color="white", linestyle=":")
    panel.set(xlabel="α (degrees)", ylabel="φ = Vp/Vs")
    figure.colorbar(filled, label="γ (degrees)")
    return figure


def aperture_cut(dzdh, vpvs):
    """Figure 5."""
    figure, panel = style.subplots(width=style.HALF, height=3)
    panel.plot(ALPHA, aperture_at(ALPHA, dzdh, 1), label="P-P formula")
    panel.plot(ALPHA, aperture_at(ALPHA, dzdh, vpvs), ":", label=f"Eq. 4, φ = {vpvs}", linewidth=2)
    panel.set(xlabel="α (degrees)", ylabel="γ (degrees)")
    panel.grid()
    panel.legend()
    return figure


def error_of_single_mode(p_angle, dip, vpvs):
    """The P-P formula's angle less the true aperture angle."""
    dzdh = offset_slope(p_angle, vpvs, np.tan(np.radians(dip)), "p")
    return aperture_angle(dzdh, 1) - np.mean(ray_angles(p_angle, vpvs, "p"), axis=0)


def single_mode_error(ratios):
    """That error against the P angle and the dip."""
    figure, panels = style.subplots(1, 2, height=3.2, sharey=True)
    p_angle, dip = np.linspace(-45, 45, 91), np.linspace(-40, 40, 81)
    for panel, vpvs in zip(panels, ratios, strict=True):
        error = error_of_single_mode(p_angle, dip[:, None], vpvs)
        filled = panel.contourf(p_angle, dip, error, np.arange(-36, 37, 4), cmap="RdBu_r")
        lines = panel.contour(p_angle, dip, error, [-16, -8, 0, 8, 16], colors="k", linewidths=0.6)
        panel.clabel(lines, fontsize=8, fmt=lambda level: f"{level:g}°".replace("-", "−"))
        panel.set(xlabel="P angle (degrees)", title=f"Vp/Vs = {vpvs}")
    panels[0].set_ylabel("Dip (degrees)")
    figure.colorbar(filled, ax=panels, label="Error (degrees)", ticks=range(-32, 33, 8))
    style.letter(panels)
    return figure


def claims(dip, dzdh):
    """What the paper's numerical analysis says of the roots and of the P-P formula."""
    physical, other = roots(dzdh, 1.001, dip)
    yield Claim(
        "root-limit",
        "Rosales and Biondi, figure 3",
        "At φ = 1 the positive root reduces to the single-mode relation.",
        "Its distance from dz/dh = 0.5 at φ = 1.001",
        abs(physical - dzdh),
        "",
        abs(physical - dzdh) < 1e-3,
    )
    yield Claim(
        "other-root",
        "Rosales and Biondi, figure 3",
        "The negative root is not well behaved.",
        "The size of its tan γ at the same place",
        abs(other),
        "",
        abs(other) > 100,
    )
    error = np.abs(error_of_single_mode(np.arange(-45, 46), np.arange(-30, 31)[:, None], 2)).max()
    yield Claim(
        "single-mode-error",
        "Rosales and Biondi, figure 5",
        "Leaving out α and φ makes a considerable error in the angle.",
        "The largest error at φ = 2, for dips to 30° and P angles to 45°",
        error,
        "degrees",
        error > 5,
    )
