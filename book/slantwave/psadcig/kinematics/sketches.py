"""The paper's sketches, drawn from computed rays."""

import numpy as np
from impulse import point

from slantwave import Axis
from slantwave.angles import aperture_angle, ray_angles
from slantwave.angles.equations import bisector, propagation_angles
from slantwave.book import style
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker

Z, H = Axis(281, 0, 2.5, "Depth", "m"), Axis(121, -150, 2.5, "Subsurface offset h", "m")


def upward(degrees):
    """The x and z of a unit vector that leans toward +x from straight up."""
    return np.array([np.sin(np.radians(degrees)), -np.cos(np.radians(degrees))])


def arc(panel, centre, start, end, radius, symbol, at=0.5, gap=0.06):
    """Mark the angle between two directions, with its symbol the fraction ``at`` along it."""
    panel.plot(*(centre + radius * upward(np.linspace(start, end)).T).T, color="k", linewidth=0.7)
    place = centre + (radius + gap) * upward(start + at * (end - start))
    panel.text(*place, symbol, ha="center", va="center", fontsize=10)


def arrow(panel, tail, head, colour):
    """A leg of a ray."""
    look = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", head, tail, arrowprops=look)


def angles(vpvs, dip, p_angle):
    """Figure 1."""
    figure, panels = style.subplots(1, 3, height=2.9)
    _, s_angle = ray_angles(p_angle, vpvs, "p")
    source, receiver = propagation_angles(dip, p_angle, s_angle)
    alpha, _ = bisector(source, receiver)
    origin = np.zeros(2)
    views = {
        "From the vertical": (0, "$β_s$", "$β_r$", None),
        "From the normal": (dip, "$γ_i$", "$γ_r$", "$α_x$"),
        "From the bisector": (alpha, "$γ$", "$γ$", "$α$"),
    }
    for panel, (title, (axis, down, up, lean)) in zip(panels, views.items(), strict=True):
        panel.plot(*np.outer(upward(dip + 90), [-0.55, 0.55]), color=style.BLACK, linewidth=2)
        panel.plot(*np.outer(upward(0), [0, 1.05]), ":", color=style.GREY, linewidth=1)
        arrow(panel, upward(source), origin, style.BLUE)
        arrow(panel, origin, upward(receiver), style.RED)
        panel.text(*1.08 * upward(source), "P", color=style.BLUE, ha="center", va="center")
        panel.text(*1.08 * upward(receiver), "S", color=style.RED, ha="center", va="center")
        arc(panel, origin, source, axis, 0.5, down, 0.5 if lean is None else 0.35)
        arc(panel, origin, axis, receiver, 0.62, up)
        if lean:
            panel.plot(*np.outer(upward(axis), [0, 1.05]), "--", color=style.GREY, linewidth=1)
            arc(panel, origin, 0, axis, 1.0, lean, gap=0.11)
        panel.set(xlim=(-0.62, 0.72), ylim=(0.25, -1.2), aspect="equal", title=title)
        panel.set_axis_off()
    style.letter(panels)
    return figure


def parallel_events(vp, vpvs, depths, dzdh):
    """One offset gather with an event at each depth, and a Vs that is constant around each."""
    nearest = np.abs(Z.values[:, None] - depths).argmin(axis=1)
    gather = sum(event(depth, dzdh) for depth in depths)
    return Cube(gather, [Z, H]), Cube(vp / np.array(vpvs)[nearest], [Z])


def one_event(dzdh):
    """The same event in a row of gathers, and for each gather a dip of its own."""
    x, dips = Axis(8, 0, 100, "Position", "m"), np.linspace(-25, 45, 8)
    gathers = np.tile(event(Z.last / 2, dzdh), (x.n, 1, 1))
    return Cube(gathers, [Z, H, x]), Cube(np.outer(dips, np.ones(Z.n)), [Z, x])


def event(depth, dzdh):
    """A straight event in an offset gather."""
    return ricker(Z.values - depth - dzdh * H.values[:, None], 1 / 25)


def slant_stack(offsets, stacks, vpvs, depths, dip, dzdh):
    """Figure 2."""
    figure, panels = style.subplots(1, 2, sharey=True)
    for panel, cube in zip(panels, (offsets, stacks), strict=True):
        style.section(panel, cube)
    for ratio, depth in zip(vpvs, depths, strict=True):
        gamma = aperture_angle(dzdh, ratio, np.tan(np.radians(dip)))
        panels[0].text(-140, depth + 40, f"φ = {ratio}", color="white")
        panels[1].plot(gamma, depth, "o", markersize=13, markerfacecolor="none", color=style.ORANGE)
        panels[1].text(gamma, depth + 70, f"γ = {gamma:.1f}°", color="white", ha="center")
    panels[0].set(title=f"Events with ∂z/∂h = {dzdh}")
    panels[1].set(title="Their angle gather", xlabel="Aperture angle γ (degrees)", ylabel="")
    style.letter(panels)
    return figure


def dimension(panel, start, end, symbol):
    """A double arrow over the whole of a length, with its symbol in the middle."""
    look = {"arrowstyle": "<|-|>", "color": "k", "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", start, end, arrowprops=look | {"mutation_scale": 8})
    gap = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    panel.text(*np.add(start, end) / 2, symbol, ha="center", va="center", fontsize=10, bbox=gap)


def migration_geometry(half_offset, alpha, gamma, **sample):
    """Figure A-1."""
    figure, panel = style.subplots(width=5.8, height=3.55)
    z, h, m = np.add(point(alpha, gamma, **sample), [0, half_offset, 0])
    beta_s, beta_r = propagation_angles(alpha, gamma, gamma)  # eq. B-1
    thin, symbol = {"color": style.GREY, "linewidth": 0.6}, {"va": "center", "fontsize": 10}
    legs = ("s", "P", -1, beta_s, style.BLUE), ("r", "S", 1, beta_r, style.RED)
    for name, wave, side, beta, colour in legs:
        station, end = np.array([side * half_offset, 0]), np.array([m + side * h, z])
        arrow(panel, *(station, end)[::-side], colour)
        panel.plot([end[0]] * 2, [z, z - 700], ":", color=style.GREY, linewidth=1)
        arc(panel, end, 0, beta, 500, f"$β_{name}$", gap=90)
        beside = (station + end) / 2 + [side * 190, 40]
        panel.text(*beside, f"{wave}, $L_{name}$", color=colour, ha="center", **symbol)
        name, align, marker = ("Source", "right", "*") if side < 0 else ("Receiver", "left", "v")
        panel.text(station[0] + side * 60, -70, name, ha=align, va="center")
        panel.plot(station[0], -25 * (side > 0), marker, color=colour, markersize=8)
    for middle, half, depth, index, out in ((0, half_offset, 0, "D", -1), (m, h, z, "ξ", 1)):
        ends, level = middle + half * np.array([-1, 0, 1]), depth + out * 200
        panel.plot(ends, [depth] * 3, color="k", linewidth=0.8)
        panel.plot(middle, depth, "ko")
        panel.text(middle, depth - out * 95, f"$m_{index}$", ha="center", **symbol)
        panel.vlines(ends, depth + out * 70, level + out * 50, **thin)
        for end in ends[::2]:
            dimension(panel, (middle, level), (end, level), f"$h_{index}$")
    left = -half_offset - 250
    panel.hlines([0, z], left - 50, [-half_offset - 70, m - h - 70], **thin)
    dimension(panel, (left, 0), (left, z), "$z_ξ$")
    panel.set(xlim=(-1600, 1600), ylim=(z + 340, -340), aspect="equal")
    panel.set(xlabel="Position (m)", ylabel="Depth (m)", yticks=np.arange(0, z + 340, 500))
    return figure
