"""The aperture angle of an event, by the P-S formula and by the P-P one."""

import numpy as np
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from perspective import boxes, surface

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

ALPHA = Axis(91, -45, 1, "α", "degrees")
SLOPES, RATIOS = np.linspace(-0.3, 1, 40), np.linspace(1, 3, 2001)[1:]
CEILING = 50  # where figure 3 cuts off the unbounded root


def roots(dzdh, vpvs, dip):
    """Both roots of eq. 6 for tan γ, for a dip in degrees."""
    return aperture_roots(dzdh, np.tan(np.radians(dip)), contrast(vpvs, 1))


def aperture_at(alpha, dzdh, vpvs):
    """γ for a given α, in degrees. Changing the sign of δ solves the first of eqs. 4 for tan γ."""
    tan_gamma, _ = slopes(np.tan(np.radians(alpha)), dzdh, -contrast(vpvs, 1))
    return np.degrees(np.arctan(tan_gamma))


def sheet(sign, dip):
    """φ, dz/dh and the other root, where that has this sign and is under the ceiling."""
    heights = sign * roots(SLOPES[:, None], RATIOS, dip)[1]
    is_shown = (heights > 0) & (heights < CEILING)
    ends = np.array([RATIOS[row][[0, -1]] for row in is_shown if row.any()])
    vpvs = (
        ends[:, :1] + np.diff(ends) * np.sin(np.linspace(0, np.pi / 2, 30)) ** 2
    )  # close at poles
    dzdh = SLOPES[is_shown.any(axis=1), None]
    return vpvs, dzdh, roots(dzdh, vpvs, dip)[1]


def wall(panel, vpvs, dzdh):
    """A pole of the other root, as an upright sheet along a curve."""
    round_trip = [np.r_[each, each[::-1], each[0]] for each in (vpvs, dzdh)]
    outline = *round_trip, np.repeat([-CEILING, CEILING, -CEILING], [len(vpvs), len(vpvs), 1])
    tint = Poly3DCollection([np.transpose(outline)], facecolor=style.RED, alpha=0.08, linewidth=0)
    panel.add_collection3d(tint)
    return panel.plot(*outline, "--", color=style.RED, linewidth=0.8)


def both_roots(dip):
    """Figure 3."""
    figure, (physical, other) = boxes(
        ["(a) The positive root", "(b) The negative root"], height=3.6
    )
    vpvs, dzdh = np.meshgrid(np.linspace(1, 3, 30), SLOPES)
    surface(physical, vpvs, dzdh, roots(dzdh, vpvs, dip)[0])
    lines = physical.plot(1, SLOPES, SLOPES, color=style.BLUE, linewidth=2.5)
    physical.set(zlim=(-1.25, 1.25), zticks=[-1, 0, 1])

    colours = {"vmin": -CEILING, "vmax": CEILING, "alpha": 0.9}
    pole = np.tan(np.radians(dip)) / contrast(RATIOS, 1)
    surface(other, *sheet(1, dip), **colours)
    wall(other, *np.array([RATIOS, pole])[:, pole < SLOPES[-1]][:, ::50])
    surface(other, *sheet(-1, dip), **colours)
    lines += wall(other, np.ones(2), SLOPES[[0, -1]])
    other.set(zlim=(-CEILING, CEILING), zticks=[-40, 0, 40])

    for panel in physical, other:
        panel.set(xlabel="φ = Vp/Vs", xlim=(1, 3), xticks=[1, 2, 3], zlabel="tan γ")
        panel.set(ylabel="∂z/∂h", ylim=SLOPES[[0, -1]], yticks=[0, 0.5, 1])
    names = "Single mode, φ = 1: tan γ = ∂z/∂h", "Where the negative root is infinite"
    figure.legend(lines, names, loc="outside lower center", ncols=2)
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
    panel.text(alpha.last - 2, cut + 0.04, f"φ = {cut}", color="white", ha="right")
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


def printed_root(dzdh, vpvs, dip):
    """The positive root as eq. 7 has it, but for the sign on the left."""
    dzdm, delta = np.tan(np.radians(dip)), contrast(vpvs, 1)
    a, c = dzdm * delta - dzdh * delta**2, dzdm * delta - dzdh
    return (delta**2 - 1 + np.sqrt((1 - delta**2) ** 2 - 4 * a * c)) / (2 * a)


def claims(stacks, dips, dip, dzdh, vpvs):
    """What the paper's numerical analysis says of the roots and of the P-P formula."""
    drawn = f"a dip of {dip}° and dz/dh from {SLOPES[0]:g} to {SLOPES[-1]:g}".replace("-", "−")
    yield judge(
        "root-limit",
        "Rosales and Biondi, figure 3",
        f"As φ tends to 1, the positive root tends to the single-mode relation; tried for {drawn}.",
        "The largest gap between dz/dh and the printed root, with its sign mended, at φ = 1 + 10⁻⁶",
        np.abs(printed_root(SLOPES, 1 + 1e-6, dip) - SLOPES).max(),
        "",
        under(1e-5),
    )
    other = np.degrees(np.arctan(roots(SLOPES[:, None], RATIOS, dip)[1]))
    yield judge(
        "other-root",
        "Rosales and Biondi, figure 3",
        f"The negative root is of no use at any φ; tried for φ from 1 to 3, {drawn}.",
        "The share of its values that belong to no ray pair",
        100 * np.isnan(ray_angles(other, RATIOS)[0]).mean(),
        "%",
        over(99),
        over(50),
    )
    alpha, gamma = measured(stacks, dips, vpvs)
    span = f"dips from {dips.data.min():g}° to {dips.data.max():g}°".replace("-", "−")
    case = f"φ = {vpvs}, dz/dh = {dzdh} and {span}"
    yield judge(
        "single-mode-error",
        "Rosales and Biondi, figure 5",
        f"Leaving out α and φ makes a considerable error in the angle; tried for {case}.",
        "The largest gap between the P-P formula and the angle that sfpsadcig finds",
        np.abs(gamma - aperture_angle(dzdh, 1)).max(),
        "°",
        over(5),
    )
    measure = f"the largest gap between the angle that sfpsadcig finds and eq. 4, for {case}"
    yield Finding(
        "stacked-angle", measure, np.abs(gamma - aperture_at(alpha, dzdh, vpvs)).max(), "°"
    )
