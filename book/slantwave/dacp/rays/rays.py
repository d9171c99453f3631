"""Drawings of rays and conversion points."""

import numpy as np

from slantwave.book import style

GUIDE = {"linestyle": ":", "color": style.GREY, "linewidth": 0.9}


def sketch(point, theta):
    """The ray through the one conversion point that ``point`` holds."""
    depth, offset, distance = point.axes[0].o, point.axes[1].o, point.data.item()
    source, turn, receiver = np.array([[0, 0], [distance, depth], [offset, 0]])
    figure, panel = style.subplots(width=5.4, height=4.5 if theta else 4.0)

    x = np.array([-0.1, 1.22])
    reflector = depth - np.tan(np.radians(theta)) * (x - distance)
    panel.fill_between(x, reflector, 2, color="0.92")
    panel.plot(x, reflector, x, 0 * x, color=style.BLACK, linewidth=1)
    for start, end, colour, name, shift in (
        (source, turn, style.BLUE, "P wave", (-22, -10)),
        (turn, receiver, style.RED, "S wave", (24, -6)),
    ):
        _arrow(panel, start, end, "-|>", colour, 1.6)
        _name(panel, (start + end) / 2, name, shift, colour)
    for place, marker, name, shift in (
        (source, "*", "S", (-10, 7)),
        (receiver, "v", "G", (10, 7)),
        (turn, "o", "CP", (3, -12)),
    ):
        panel.plot(*place, marker, color=style.BLACK, markersize=9 if marker == "*" else 5)
        _name(panel, place, name, shift)

    normal = -np.radians(90 + theta)
    back, onward = (np.arctan2(*(station - turn)[::-1]) for station in (source, receiver))
    _angle(panel, turn, back, normal, 0.16, r"$\theta_P$")
    _angle(panel, turn, normal, onward, 0.2, r"$\theta_S$")
    if theta:
        _tilted_layer(panel, source, turn, receiver, _toward(normal))
        corner = np.array([0.1, np.interp(0.1, x, reflector)])
        panel.plot(*np.c_[corner, corner + 0.4 * _toward(0)], **GUIDE)
        _angle(panel, corner, -np.radians(theta), 0, 0.3, r"$\theta$")
    else:
        panel.plot([distance] * 2, [0, depth], **GUIDE)

    _span(panel, (0, -0.17), (offset, -0.17), "$X$")
    _span(panel, (0, -0.08), (distance, -0.08), "$X_1$")
    _span(panel, (distance, -0.08), (offset, -0.08), "$X_2$")
    _span(panel, (1.15, 0), (1.15, depth), "$Z$")
    for place, top in (0, -0.17), (distance, -0.08), (offset, -0.17):
        panel.plot([place] * 2, [top, 0], **GUIDE)
    panel.plot([distance, 1.15], [depth] * 2, **GUIDE)
    panel.set(xlabel="Distance (km)", ylabel="Depth (km)", yticks=np.arange(0, 1, 0.2))
    panel.set(xlim=x, ylim=(reflector.max() + (0.02 if theta else 0.13), -0.26), aspect="equal")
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
    panel.legend(
        title="γ = 2, θ = 20°, X = 0.1 km", title_fontsize=8, frameon=True, edgecolor="none"
    )
    return figure


def _tilted_layer(panel, source, turn, receiver, normal):
    """The line GM, parallel to the reflector, under which the ray sees a flat layer."""
    thickness = (receiver - turn) @ normal
    foot = turn + thickness * normal
    crossing = turn + (source - turn) * thickness / ((source - turn) @ normal)
    panel.plot(*np.c_[receiver, crossing], "--", color=style.BLACK, linewidth=1)
    panel.plot(*np.c_[turn, foot], color=style.BLACK, linewidth=0.7)
    along = (crossing - foot) / np.linalg.norm(crossing - foot)
    square = foot + 0.025 * np.array([along, along - normal, -normal])
    panel.plot(*square.T, color=style.BLACK, linewidth=0.7)
    for place, name, shift in (crossing, "M", (-7, -8)), (foot, "O", (-3, 9)):
        panel.plot(*place, "o", color=style.BLACK)
        _name(panel, place, name, shift)
    _name(panel, (foot + crossing) / 2, "$X_{11}$", (2, -12))
    _name(panel, (foot + receiver) / 2, "$X_{22}$", (2, -12))
    _name(panel, turn + 0.6 * (foot - turn), "$Z_1$", (-9, -2))


def _name(panel, place, name, shift, colour=style.BLACK):
    look = {"ha": "center", "va": "center", "color": colour, "fontsize": 10}
    panel.annotate(name, place, shift, textcoords="offset points", **look)


def _toward(angle):
    return np.array([np.cos(angle), np.sin(angle)])


def _arrow(panel, start, end, heads, colour, width):
    shaft = {"arrowstyle": heads, "color": colour, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", end, start, arrowprops=shaft)


def _angle(panel, vertex, first, last, radius, symbol):
    arc = vertex[:, None] + radius * _toward(np.linspace(first, last))
    panel.plot(*arc, color=style.BLACK, linewidth=0.7)
    _name(panel, vertex + (radius + 0.04) * _toward((first + last) / 2), symbol, (0, 0))


def _span(panel, start, end, symbol):
    _arrow(panel, start, end, "<->", style.BLACK, 0.7)
    _name(panel, np.add(start, end) / 2, symbol, (8, 0) if start[0] == end[0] else (0, 8))
