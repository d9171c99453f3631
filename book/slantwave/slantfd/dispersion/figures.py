"""Estevez's sketches, dispersion curves and table."""

import numpy as np
from claims import PRINTED, RELATIONS, branch, range_at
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
    return np.array([length * np.sin(np.radians(angle)), length * np.cos(np.radians(angle))])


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
        *(1.75 * centre + (45, 0)), r"$x' = x - z\,\tan\theta = 0$", color=style.BLUE, ha="left"
    )
    front = r"$t' = t - (x\,\sin\theta + z\,\cos\theta)/v = 0$"
    panel.text(centre[0] + 130, centre[1] - 20, front, color=style.RED)
    panel.set(xlabel="$x$ (m)", ylabel="$z$ (m)", xlim=(-470, 1020), ylim=(720, 0))
    return figure


def circle(panel, tolerance=None):
    """The downgoing half of the exact relation, in a grey band of ``tolerance`` percent."""
    panel.plot(*toward(np.linspace(-90, 90, 361)), color=style.BLACK, linewidth=1, label="Exact")
    if tolerance:
        half, look = tolerance / 100, {"color": "0.85", "linewidth": 0, "zorder": 0}
        panel.add_patch(
            Wedge((0, 0), 1 + half, 0, 180, width=2 * half, label=f"±{tolerance}%", **look)
        )
    panel.axhline(0, color=style.GREY, linewidth=0.5)
    panel.axvline(0, color=style.GREY, linewidth=0.5)
    panel.set(xlabel="$k_x/m$", ylabel="$k_z/m$", aspect="equal")


def plane(curves, approx, tolerance=None, **size):
    """The circle and one approximation."""
    figure, panel = style.subplots(**size)
    circle(panel, tolerance)
    panel.plot(*branch(curves, approx), "--", color=COLOURS[approx], label=approx.capitalize())
    return figure, panel


def definitions(curves, wide, theta):
    """Figure 1b."""
    figure, panel = plane(curves, "parabolic", width=style.HALF, height=3.3)
    edge = theta - wide.data.ravel()[1]
    kx, kz = branch(curves, "parabolic")
    near = (kz > 0.5) & (kx < np.sin(np.radians(theta)))
    length = np.interp(edge, np.degrees(np.arctan2(kx, kz))[near], np.hypot(kx, kz)[near])
    arrow(panel, (0, 0), toward(theta))
    arrow(panel, (0, 0), toward(edge, length), colour=style.RED)
    arrow(panel, toward(edge, length), toward(edge), "<->")
    angle_mark(panel, 0, theta, 0.25, r"$\theta$", 0.05)
    angle_mark(panel, edge, theta, 0.55, r"$\Delta\theta$", 0.06)
    panel.text(*toward(edge, 1.03), f"Error, {1 - length:.0%}", ha="left", va="bottom")
    panel.set(xlim=(-0.3, 1.3), ylim=(-0.05, 1.15))
    panel.legend(loc="upper right")
    return figure


def relation(curves, ranges, theta, approx):
    """Figures 2 to 7."""
    figure, panel = plane(curves, approx, tolerance=5, width=6.0, height=2.9)
    reach, printed, colour = (
        range_at(ranges, approx, theta),
        PRINTED[approx][theta],
        COLOURS[approx],
    )
    first, last = theta - reach, min(theta + reach, 90)  # no wave goes down past the horizontal
    look = {"color": colour, "alpha": 0.18, "linewidth": 0}
    panel.add_patch(
        Wedge((0, 0), 1, 90 - last, 90 - first, label=r"$\theta\pm\Delta\theta$", **look)
    )
    edges = np.array([edge for edge in (theta - printed, theta + printed) if edge <= 90])
    spokes = toward(edges[:, None], np.array([0, 1.15, np.nan])).reshape(2, -1)
    panel.plot(*spokes, ":", color=style.BLACK, linewidth=0.9, label="Table 1")
    arrow(panel, (0, 0), toward(theta))
    is_set_above = range_at(ranges, approx, theta, side=1) > reach + 0.01
    if reach > 15:
        side = (theta, last) if is_set_above else (first, theta)
        angle_mark(panel, *side, 0.5, r"$\Delta\theta$", 0.1)
    else:  # too thin to hold its name
        angle_mark(panel, first, theta, 0.6, "", 0)
        panel.text(*toward(first - 7, 0.6), r"$\Delta\theta$", ha="center", va="center")
    panel.set(xlim=(-1.15, 1.25), ylim=(-0.1, 1.25))
    panel.set_title(
        rf"$\theta$ = {theta}°: $\Delta\theta$ = {reach:.1f}°, and {printed}° in Table 1"
    )
    panel.legend(loc="center left", bbox_to_anchor=(1, 0.5))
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
