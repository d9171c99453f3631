"""Estevez's sketches, dispersion curves and table."""

import numpy as np
from claims import PRINTED, RELATIONS, range_at
from matplotlib.patches import Arc, Wedge

from slantwave import Axis
from slantwave.book import style
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker

COLOURS = {"hyperbolic": style.BLUE, "parabolic": style.RED}


def packet(theta, velocity):
    """A beam that leaves x = 0 at t = 0."""
    t, x = Axis(256, -0.2, 0.004, "Time", "s"), Axis(160, -500, 10, "x", "m")
    across = x.values[:, None]
    delays = across * np.sin(np.radians(theta)) / velocity
    return Cube(np.exp(-((across / 220) ** 2)) * ricker(t.values - delays, 30), [t, x])


def toward(angle, length=1.0):
    """The point at ``angle`` degrees from the vertical."""
    return length * np.array([np.sin(np.radians(angle)), np.cos(np.radians(angle))])


def arrow(panel, start, end, shape="->", colour=style.BLACK):
    """An arrow from ``start`` to ``end``."""
    look = {"arrowstyle": shape, "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1}
    panel.annotate("", end, start, arrowprops=look)


def angle_mark(panel, first, last, radius, text, gap):
    """An arc between two directions from the origin, and its name."""
    panel.add_patch(Arc((0, 0), 2 * radius, 2 * radius, theta1=90 - last, theta2=90 - first))
    panel.text(*toward((first + last) / 2, radius + gap), text, ha="center", va="center")


def wavefront(snaps, theta):
    """Figure 1a."""
    z, x, _ = snaps.axes
    figure, panel = style.subplots(width=5.2, height=2.8)
    style.section(panel, Cube(snaps.data[1], [z, x]), aspect="equal", vmin=0, vmax=1.2)
    energy = snaps.data[1] ** 2
    centre = np.array([x.values @ energy.sum(axis=1), z.values @ energy.sum(axis=0)]) / energy.sum()
    panel.plot(*np.transpose([(0, 0), 2.2 * centre]), color=style.BLUE)
    line = [centre + toward(theta + 90, length) for length in (-400, 400)]
    panel.plot(*np.transpose(line), color=style.RED, linewidth=0.8)
    panel.plot([0, 0, centre[0]], [0, centre[1], centre[1]], "--", color=style.BLACK, linewidth=0.8)
    angle_mark(panel, 0, theta, 110, r"$\theta$", 35)
    panel.text(-15, centre[1] / 2, "$z$", ha="right")
    panel.text(*(0.45 * centre + (25, 0)), "$vt$")
    panel.annotate(
        r"$z\,\tan\theta = vt\,\sin\theta$",
        (0.2 * centre[0], centre[1]),
        (-100, centre[1] - 20),
        ha="right",
        arrowprops={"arrowstyle": "-", "linewidth": 0.5},
    )
    panel.text(
        *(1.9 * centre + (25, 0)), r"$x' = x - z\,\tan\theta = 0$", color=style.BLUE, ha="left"
    )
    front = r"$t' = t - (x\,\sin\theta + z\,\cos\theta)/v = 0$"
    panel.text(centre[0] + 130, centre[1] - 20, front, color=style.RED)
    panel.set(xlabel="$x$ (m)", ylabel="$z$ (m)", xlim=(-470, 1020), ylim=(720, 0))
    return figure


def plane(curves, approx, height=3.3):
    """The circle, and the branch of one approximation that touches it."""
    figure, panel = style.subplots(width=style.HALF + 0.6, height=height)
    kx, exact = curves.axes[0].values, curves.data[RELATIONS["exact"]]
    inside = np.abs(kx) < 1.0001
    panel.plot(kx[inside], exact[inside], color=style.BLACK, label="Exact")
    panel.plot(kx[inside], -exact[inside], color=style.GREY, linewidth=0.6)
    kz = curves.data[RELATIONS[approx]]
    past_pole = np.cumsum(np.diff(kz, prepend=kz[0]) > 10) > 0
    panel.plot(
        kx[~past_pole], kz[~past_pole], "--", color=COLOURS[approx], label=approx.capitalize()
    )
    panel.axhline(0, color=style.GREY, linewidth=0.5)
    panel.axvline(0, color=style.GREY, linewidth=0.5)
    panel.set(xlabel="$k_x/m$", ylabel="$k_z/m$", aspect="equal")
    figure.legend(loc="outside lower center", ncols=2)
    return figure, panel


def definitions(curves, wide, theta):
    """Figure 1b."""
    figure, panel = plane(curves, "parabolic", height=4.0)
    edge = theta - wide.data.ravel()[1]
    kx, kz = curves.axes[0].values, curves.data[RELATIONS["parabolic"]]
    near = (kz > 0.5) & (kx < np.sin(np.radians(theta)))
    length = np.interp(edge, np.degrees(np.arctan2(kx, kz))[near], np.hypot(kx, kz)[near])
    arrow(panel, (0, 0), toward(theta))
    arrow(panel, (0, 0), toward(edge, length), colour=style.RED)
    arrow(panel, toward(edge, length), toward(edge), "<->")
    angle_mark(panel, 0, theta, 0.25, r"$\theta$", 0.05)
    angle_mark(panel, edge, theta, 0.55, r"$\Delta\theta$", 0.06)
    panel.text(*toward(edge, 1.03), f"Error, {1 - length:.0%}", ha="left", va="bottom")
    panel.set(xlim=(-0.3, 1.3), ylim=(-0.05, 1.15))
    return figure


def relation(curves, table, theta, approx):
    """Figures 2 to 7."""
    figure, panel = plane(curves, approx, height=3.9)
    below, above = (range_at(table, approx, theta, side) for side in (1, 2))
    first, last = theta - below, theta + above
    panel.add_patch(
        Wedge((0, 0), 1, 90 - last, 90 - first, color=COLOURS[approx], alpha=0.13, lw=0)
    )
    arrow(panel, (0, 0), toward(theta))
    panel.set(xlim=(-1.2, 1.3), ylim=(-0.6, 1.2))
    panel.set_title(
        rf"$\theta$ = {theta}°: within 5% from {first:.1f}° to {last:.1f}°".replace("-", "−")
    )
    return figure


def table(ranges):
    """Table 1, and the curves through it."""
    figure, (numbers, panel) = style.subplots(1, 2, height=2.9, width_ratios=(1.15, 1))
    rows = [
        [f"{theta}°"]
        + [
            cell
            for approx, row in PRINTED.items()
            for cell in (f"{range_at(ranges, approx, theta):.1f}°", f"{row[theta]}°")
        ]
        for theta in PRINTED["parabolic"]
    ]
    heads = [
        f"{name.capitalize()},\n{kind}" for name in PRINTED for kind in ("computed", "printed")
    ]
    cells = numbers.table(
        rows,
        colLabels=[r"$\theta$", *heads],
        colWidths=[0.1] + [0.225] * 4,
        cellLoc="center",
        bbox=(0, 0.1, 1, 0.8),
        edges="horizontal",
    )
    cells.auto_set_font_size(False)
    cells.set_fontsize(8.5)
    numbers.set_axis_off()
    for (approx, row), line in zip(PRINTED.items(), ("-", "--"), strict=True):
        values, colour = ranges.data[RELATIONS[approx], 0], COLOURS[approx]
        panel.plot(ranges.axes[0].values, values, line, color=colour, label=approx.capitalize())
        panel.plot(list(row), list(row.values()), "o", color=colour, markerfacecolor="white")
    panel.plot([], [], "o", color=style.BLACK, markerfacecolor="white", label="Printed")
    panel.set(xlabel=r"$\theta$ (degrees)", ylabel=r"$\Delta\theta$ (degrees)", xlim=(0, 85))
    panel.set_ylim(bottom=0)
    panel.legend(loc="lower left")
    return figure
