"""The aperture angle of an event, by the P-S formula and by the P-P one."""

import numpy as np

from slantwave import Axis
from slantwave.angles import aperture_angle, offset_slope, ray_angles
from slantwave.angles.equations import (
    aperture_roots,
    bisector,
    contrast,
    propagation_angles,
    slopes,
)
from slantwave.book import Finding, style
from slantwave.book.verdicts import judge, over, under
from slantwave.rsf import Cube

DASHES = "-", "--", "-.", ":"
ALPHA = Axis(91, -45, 1, "α", "degrees")
SLOPES, RATIOS = (-0.3, 0.2, 0.6, 1.0), np.linspace(1.001, 3, 1000)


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
    vpvs = RATIOS
    for dzdh, dashes in zip(SLOPES, DASHES, strict=True):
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


def apertures(dzdh):
    """γ against α and φ."""
    vpvs = Axis(81, 1, 0.025, "φ = Vp/Vs")
    return Cube(aperture_at(ALPHA.values, dzdh, vpvs.values[:, None]), [ALPHA, vpvs])


def aperture_map(gamma, cut):
    """Figure 4."""
    figure, panel = style.subplots(width=style.HALF + 0.6)
    alpha, vpvs = gamma.axes
    filled = panel.contourf(alpha.values, vpvs.values, gamma.data, np.arange(0, 56, 5))
    panel.axhline(cut, color="white", linestyle=":")
    panel.set(xlabel=style.label(alpha), ylabel=style.label(vpvs))
    figure.colorbar(filled, label="γ (degrees)")
    return figure


def measured(stacks, dips, vpvs):
    """α and γ of the event in each angle gather: γ at its peak, and α from that and the dip."""
    angles, strength = stacks.axes[1].values, stacks.data.max(axis=-1)
    weights = np.maximum(strength - 0.9 * strength.max(axis=1, keepdims=True), 0)
    gamma = weights @ angles / weights.sum(axis=1)
    return bisector(*propagation_angles(dips.data[:, 0], *ray_angles(gamma, vpvs)))


def aperture_cut(stacks, dips, dzdh, vpvs):
    """Figure 5."""
    figure, panel = style.subplots(width=style.HALF, height=3)
    alpha = ALPHA.values
    panel.plot(alpha, aperture_at(alpha, dzdh, 1), label="P-P formula")
    panel.plot(alpha, aperture_at(alpha, dzdh, vpvs), ":", label=f"Eq. 4, φ = {vpvs}", linewidth=2)
    circles = {"color": style.BLACK, "markerfacecolor": "none", "markersize": 6}
    panel.plot(*measured(stacks, dips, vpvs), "o", label="sfpsadcig", **circles)
    panel.set(xlabel="α (degrees)", ylabel="γ (degrees)")
    panel.grid()
    panel.legend()
    return figure


def error_of_single_mode(p_angle, dip, vpvs):
    """The P-P formula's angle less the true aperture angle."""
    dzdh = offset_slope(p_angle, vpvs, np.tan(np.radians(dip)), "p")
    return aperture_angle(dzdh, 1) - np.mean(ray_angles(p_angle, vpvs, "p"), axis=0)


def single_mode_errors(ratios):
    """That error against the P angle and the dip, for each ratio."""
    axes = [Axis(91, -45, 1, "P angle", "degrees"), Axis(81, -40, 1, "Dip", "degrees")]
    p_angle, dip = np.meshgrid(*(axis.values for axis in axes))
    errors = [error_of_single_mode(p_angle, dip, vpvs) for vpvs in ratios]
    return Cube(np.array(errors), [*axes, Axis(len(ratios))])


def error_maps(errors, ratios):
    """A panel of those errors for each ratio."""
    figure, panels = style.subplots(1, 2, height=3.2, sharey=True)
    p_angle, dip, _ = (axis.values for axis in errors.axes)
    for panel, error, vpvs in zip(panels, errors.data, ratios, strict=True):
        filled = panel.contourf(p_angle, dip, error, np.arange(-36, 37, 4), cmap="RdBu_r")
        lines = panel.contour(p_angle, dip, error, [-16, -8, 0, 8, 16], colors="k", linewidths=0.6)
        panel.clabel(lines, fontsize=8, fmt=lambda level: f"{level:g}°".replace("-", "−"))
        panel.set(xlabel="P angle (degrees)", title=f"Vp/Vs = {vpvs}")
    panels[0].set_ylabel("Dip (degrees)")
    figure.colorbar(filled, ax=panels, label="Error (degrees)", ticks=range(-32, 33, 8))
    style.letter(panels)
    return figure


def claims(stacks, dips, dip, dzdh, vpvs):
    """What the paper's numerical analysis says of the roots and of the P-P formula."""
    yield judge(
        "root-limit",
        "Rosales and Biondi, figure 3",
        "At φ = 1 the positive root reduces to the single-mode relation.",
        "Its distance from dz/dh = 0.5 at φ = 1.001",
        abs(roots(dzdh, 1.001, dip)[0] - dzdh),
        "",
        under(1e-3),
    )
    other = np.degrees(np.arctan(roots(np.c_[list(SLOPES)], RATIOS, dip)[1]))
    yield judge(
        "other-root",
        "Rosales and Biondi, figure 3",
        "The negative root is not well behaved at any φ.",
        "The share of its values in the figure that belong to no ray pair",
        100 * np.isnan(ray_angles(other, RATIOS)[0]).mean(),
        "%",
        over(99),
        over(50),
    )
    alpha, gamma = measured(stacks, dips, vpvs)
    yield judge(
        "single-mode-error",
        "Rosales and Biondi, figure 5",
        "Leaving out α and φ makes a considerable error in the angle.",
        "The largest gap between the P-P formula and the angles that sfpsadcig finds in the figure",
        np.abs(gamma - aperture_angle(dzdh, 1)).max(),
        "°",
        over(5),
    )
    miss = np.abs(gamma - aperture_at(alpha, dzdh, vpvs)).max()
    yield Finding(
        "stacked-angle",
        "the largest gap between the angle that sfpsadcig finds and eq. 4",
        miss,
        "°",
    )
