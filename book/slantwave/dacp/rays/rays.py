"""Drawings of rays and conversion points."""

import numpy as np

from slantwave.book import style


def sketch(point, theta):
    """The ray through the one conversion point that ``point`` holds."""
    depth, offset, distance = point.axes[0].o, point.axes[1].o, point.data.item()
    source, turn, receiver = np.array([[0, 0], [distance, depth], [offset, 0]])
    figure, panel = style.subplots(width=4.8, height=4.1)

    x = np.array([-0.15, 1.3])
    reflector = depth - np.tan(np.radians(theta)) * (x - distance)
    panel.fill_between(x, reflector, 2, color="0.92")
    panel.plot(x, reflector, x, 0 * x, color=style.BLACK, linewidth=1)
    for start, end, colour, name in (
        (source, turn, style.BLUE, "P wave"),
        (turn, receiver, style.RED, "S wave"),
    ):
        _arrow(panel, start, end, "-|>", colour, 1.6)
        panel.plot([], [], color=colour, label=name)
    for place, marker, name, shift in (
        (source, "*", "S", (-9, 4)),
        (receiver, "v", "G", (9, 4)),
        (turn, "o", "CP", (5, -14)),
    ):
        panel.plot(*place, marker, color=style.BLACK, markersize=9 if marker == "*" else 5)
        panel.annotate(name, place, shift, textcoords="offset points", ha="center")

    normal, back, onward = (
        -np.radians(90 + theta),
        np.arctan2(*(source - turn)[::-1]),
        np.arctan2(*(receiver - turn)[::-1]),
    )
    panel.plot(*np.c_[turn, turn + 0.42 * _toward(normal)], "--", color=style.GREY, linewidth=0.9)
    _angle(panel, turn, back, normal, 0.17, r"$\theta_P$")
    _angle(panel, turn, normal, onward, 0.28, r"$\theta_S$")
    if theta:
        corner = np.array([0.2, np.interp(0.2, x, reflector)])
        panel.plot(*np.c_[corner, corner + 0.5 * _toward(0)], ":", color=style.GREY, linewidth=0.9)
        _angle(panel, corner, -np.radians(theta), 0, 0.4, r"$\theta$")

    _span(panel, (0, -0.19), (offset, -0.19), "$X$")
    _span(panel, (0, -0.08), (distance, -0.08), "$X_1$")
    _span(panel, (distance, -0.08), (offset, -0.08), "$X_2$")
    _span(panel, (1.2, 0), (1.2, depth), "$Z$")
    for guide in ([distance] * 2, [-0.08, 0]), ([distance, 1.2], [depth] * 2):
        panel.plot(*guide, ":", color=style.GREY, linewidth=0.9)
    panel.set(xlim=x, ylim=(1, -0.3), xlabel="Distance (km)", ylabel="Depth (km)", aspect="equal")
    panel.legend(loc="lower right")
    return figure


def trajectories(exact, dacp, adacp):
    """Each method's conversion point against depth."""
    figure, panel = style.subplots(width=style.HALF, height=4.0)
    for points, name, line in (
        (exact, "Exact (DCP)", "-"),
        (dacp, "DACP", "--"),
        (adacp, "ADACP", "-."),
    ):
        panel.plot(points.data[0], points.axes[0].values, line, label=name)
    panel.set(xlabel="Distance from the source, $X_1$ (km)", ylabel="Depth, $Z$ (km)")
    panel.set(xlim=(0.05, 0.19), ylim=(exact.axes[0].last, 0))
    panel.grid()
    panel.legend()
    return figure


def _toward(angle):
    return np.array([np.cos(angle), np.sin(angle)])


def _arrow(panel, start, end, heads, colour, width):
    shaft = {"arrowstyle": heads, "color": colour, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", end, start, arrowprops=shaft)


def _angle(panel, vertex, first, last, radius, symbol):
    arc = vertex[:, None] + radius * _toward(np.linspace(first, last))
    panel.plot(*arc, color=style.BLACK, linewidth=0.7)
    panel.text(
        *vertex + (radius + 0.05) * _toward((first + last) / 2), symbol, ha="center", va="center"
    )


def _span(panel, start, end, symbol):
    _arrow(panel, start, end, "<->", style.BLACK, 0.7)
    shift = (7, -3) if start[0] == end[0] else (0, 4)
    middle = np.add(start, end) / 2
    panel.annotate(symbol, middle, shift, textcoords="offset points", ha="center")
