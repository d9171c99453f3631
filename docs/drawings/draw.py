"""The drawings of docs/conventions.md. ``python draw.py [folder]`` writes them, by default here.

Rays, angles and directions come from slantwave itself, so that a drawing has the signs of the code.
A point is a complex number: x + iz in a section, and east + i north on a map.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from slantwave import Axis
from slantwave.angles import ray_angles
from slantwave.book import style
from slantwave.book.style import BLACK, BLUE, GREEN, GREY, RED
from slantwave.conversion import Overburden, SurveyPoints, conversion_points
from slantwave.earth import Earth
from slantwave.slant_frames import Medium
from slantwave.surveys import MapSurvey, Rotation

VP, VS = 2000, 1000
CODE = {"family": "DejaVu Sans Mono"}  # for what is typed
BLANK = {"fc": "white", "ec": "none", "pad": 0.5}  # behind a label that lies over lines
ROCK = "0.92"


def line(panel, *points, color=BLACK, lw=0.7, **options):
    """Join some points."""
    points = np.hstack(points)
    panel.plot(points.real, points.imag, color=color, lw=lw, **options)


def arrow(panel, start, end, color=BLACK, lw=0.9):
    """An arrow from one point to another."""
    shape = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, "color": color, "lw": lw}
    ends = [(point.real, point.imag) for point in (end, start)]
    panel.annotate("", *ends, arrowprops=shape, annotation_clip=False)


def write(panel, point, text, nudge=0j, **options):
    """A label that lies ``nudge`` from a point on the page, in points to the right and up."""
    across = ["center", "left", "right"][int(np.sign(nudge.real))]
    up = ["center", "bottom", "top"][int(np.sign(nudge.imag))]
    place = (point.real, point.imag), (nudge.real, nudge.imag)
    options = {"ha": across, "va": up, "annotation_clip": False, **options}
    panel.annotate(text, *place, textcoords="offset points", **options)


def arc(panel, centre, radius, start, end, color=BLACK):
    """An arrow along the shorter way from one direction to another. Returns its middle."""
    points = centre + radius * unit(start) * np.exp(1j * np.linspace(0, np.angle(end / start), 41))
    line(panel, points[:-1], color=color)
    arrow(panel, points[-3], points[-1], color, lw=0.7)
    return points[20]


def ray(panel, start, end, color, head=0.5):
    """A ray, with an arrowhead a share of the way along it."""
    line(panel, start, end, color=color, lw=1.6)
    arrow(panel, start, start + head * (end - start), color, lw=1.6)


def stations(panel, source, receiver):
    """The usual star and triangle."""
    line(panel, source, marker="*", ms=12, zorder=4)
    line(panel, receiver, marker="v", ms=7, zorder=4)


def frame(panel, title, across, up):
    """Give a panel its limits, at equal scales and with no axes."""
    panel.set(title=title, xlim=across, ylim=up, aspect="equal", anchor="N")
    panel.set_axis_off()


def unit(direction):
    """The same direction, with a length of one."""
    return direction / abs(direction)


def turned(direction, degrees):
    """A direction in a section, turned clockwise on the page."""
    return direction * np.exp(1j * np.radians(degrees))


def ray_pair(dip, depth=800, offset=1300, sz=110, rz=230):
    """The source, conversion point and receiver, the upward normal, and the P and the S angle."""
    distance = conversion_points(depth, offset, Overburden(VP, VS, sz, rz), dip=dip)
    source, point, receiver = 1j * sz, distance + 1j * depth, offset + 1j * rz
    normal = turned(-1j, dip)
    angles = ray_angles(np.angle(normal / (source - point), deg=True), VP / VS, "p")
    return source, point, receiver, normal, *angles


def reflector(panel, point, normal, reach):
    """A plane through a point, with a band of rock beneath it."""
    ends = point + 1j * normal * np.array(reach)
    band = np.hstack([ends, ends[::-1] + 45j])
    panel.fill(band.real, band.imag, color=ROCK, lw=0)
    line(panel, ends, lw=1.2)
    return ends


def conversion(panel, dip=12):
    """A P-S ray pair on a dipping reflector, with every length and angle positive."""
    source, point, receiver, normal, p_angle, s_angle = ray_pair(dip)
    frame(panel, "A ray pair. Every length and angle shown is positive", (-480, 1900), (1080, -190))
    arrow(panel, -330 + 0j, 1720 + 0j, GREY)
    arrow(panel, -330 + 0j, -330 + 950j, GREY)
    write(panel, 1720 + 0j, "$x$", 4)
    write(panel, -330 + 950j, "$z$", -3j)
    write(panel, -330 + 0j, "0", -4)

    left, _ = reflector(panel, point, normal, (-950, 830))
    write(panel, left + 300j * normal, "reflector", 10j, rotation=-dip, va="center")
    line(panel, point, point + 760, color=GREY, ls="--")
    write(panel, arc(panel, point, 640, 1, 1j * normal), "dip=", 5, **CODE)

    ray(panel, source, point, BLUE, 0.4)
    ray(panel, point, receiver, RED, 0.8)
    write(panel, source + 0.36 * (point - source), "P", -7 - 4j, color=BLUE)
    write(panel, point + 0.76 * (receiver - point), "S", 7 - 3j, color=RED)
    line(panel, point, point + 640 * normal, ls="--")
    write(panel, point + 640 * normal, "normal", 3j)
    middle = arc(panel, point, 250, normal, turned(normal, -p_angle), BLUE)
    write(panel, middle, "P angle", -1 + 7j, color=BLUE, ha="center")
    middle = arc(panel, point, 400, normal, turned(normal, s_angle), RED)
    write(panel, middle, "S angle", -11 + 8j, color=RED, ha="left")

    stations(panel, source, receiver)
    write(panel, source, "source", -9 - 2j)
    write(panel, receiver, "receiver", 8)
    for station, name, side in (source, "sz=", -5), (receiver, "rz=", 5):
        arrow(panel, station.real + 0j, station - 25j)
        write(panel, station.real + 0.42j * station.imag, name, side, **CODE)
        line(panel, station.real, station.real - 110j, color=GREY, ls=":")
    arrow(panel, source.real - 80j, receiver.real - 80j)
    write(panel, receiver.real / 2 - 80j, "offset = receiver − source", 3j)

    line(panel, point, marker="o", ms=5, zorder=4)
    for end in source, point:
        line(panel, end, end.real + 950j, color=GREY, ls=":")
    arrow(panel, source.real + 920j, point.real + 920j)
    write(panel, point.real / 2 + 920j, "distance to the conversion point", 3j)


def aperture(panel, dip=12):
    """The same pair near the reflector, where the migration compares its two waves."""
    source, point, receiver, normal, p_angle, s_angle = ray_pair(dip)
    source, receiver = source - point, receiver - point
    frame(panel, "Aperture angle and subsurface offset", (-700, 620), (150, -640))
    reflector(panel, 0j, normal, (-520, 400))
    p_end, s_end = (station * -450 / station.imag for station in (source, receiver))
    ray(panel, p_end, 0j, BLUE, 0.3)
    ray(panel, 0j, s_end, RED, 0.82)
    bisector = turned(normal, (s_angle - p_angle) / 2)
    line(panel, 0j, 300 * bisector, color=GREEN, ls="--")
    write(panel, 300 * bisector, "bisector", 2j, color=GREEN, ha="right")
    arc(panel, 0j, 200, bisector, s_end, GREEN)
    write(panel, 160 * unit(s_end), "aperture\nangle", 13, color=GREEN)

    middle = (p_end + s_end) / 2
    line(panel, p_end, middle, color=GREY)
    line(panel, p_end, middle, s_end, ls="", marker="o", ms=3.5, zorder=4)
    write(panel, p_end, "source's wave\nat $x - h$", 5j, color=BLUE)
    write(panel, s_end, "receiver's wave\nat $x + h$", 5j, color=RED)
    write(panel, middle, "$x$", 5j)
    arrow(panel, middle, s_end - 12)
    write(panel, (middle + s_end) / 2, "$h$", -3j)


def slant(panel, theta=30):
    """A downgoing and an upcoming plane wave, of one positive ray parameter."""
    sine = VP * Medium(VP, Axis(2), Axis(1)).ray_parameter(theta)
    down = sine + 1j * np.sqrt(1 - sine**2)
    frame(panel, r"Plane waves with $p = \sin\theta\,/\,v > 0$", (-330, 940), (600, -160))
    arrow(panel, -280 - 60j, 880 - 60j, GREY)
    write(panel, 880 - 60j, "$x$", 4)
    for start, way, name in (
        (-60 + 10j, down, "downgoing"),
        (470 + 470j, down.conjugate(), "upcoming"),
    ):
        for along in 330, 390, 450:
            line(panel, start + along * way + 110j * way * np.array([-1, 1]), color=style.SKY)
        arrow(panel, start, start + 540 * way, BLUE, lw=1.6)
        vertical = 1j * np.sign(way.imag)
        line(panel, start, start + 260 * vertical, color=GREY, ls="--")
        arc(panel, start, 210, vertical, way)
        write(panel, start + 170 * vertical, "theta=", -3, **CODE)
        write(panel, start.real + 130 + 560j, name, color=BLUE)


def rays():
    """The signs in a vertical section."""
    figure = Figure(figsize=(style.WIDE, 6))
    panels = figure.subplot_mosaic("aa;bc", height_ratios=[1.62, 1])
    for draw, panel in zip((conversion, aperture, slant), panels.values(), strict=True):
        draw(panel)
    style.letter(panels.values())
    return figure


def grid_directions(azimuth):
    """The directions of +x and +y on the map, from the x and y of a step east and a step north."""
    steps = MapSurvey([[0, 0, 1, 0], [0, 0, 0, 1]], azimuth=azimuth, areal=True).geometry()
    return complex(*steps.gx), complex(*steps.gy)


def deepening(dipaz):
    """The way that a reflector deepens, which is away from where a normal ray meets it."""
    survey = MapSurvey([[0, 0, 1e-3, 0]], areal=True)  # a survey needs two distinct stations
    points = SurveyPoints(survey, Earth(VP, VS), 1000, dip=20, dipaz=dipaz).points()
    return -unit(complex(*points.ravel()))


def component_directions(source, receiver, orient):
    """The directions of h1 and h2, from the radial and transverse of a unit pulse on each."""
    survey = MapSurvey([[source.real, source.imag, receiver.real, receiver.imag]], areal=True)
    rotation, radial = Rotation(survey, Axis(1), orient), unit(receiver - source)
    parts = (rotation.forward(pulse.reshape(2, 1, 1)).ravel() for pulse in np.eye(2))
    transverse = -1j * radial
    return *(r * radial + t * transverse for r, t in parts), radial, transverse


def bearing(panel, centre, direction, radius, name, nudge, color=BLACK):
    """A line to the north, and the angle from it to a direction."""
    line(panel, centre, centre + 0.95j, color=GREY, ls="--")
    write(panel, centre + 0.95j, "north", 2j, color=GREY)
    middle = arc(panel, centre, radius, 1j, direction, color)
    write(panel, middle, name, nudge, color=color, ha="left", bbox=BLANK, **CODE)


def right_angle(panel, centre, first, second, color):
    """The square that marks a right angle between two directions."""
    line(panel, centre + 0.11 * np.array([first, first + second, second]), color=color)


def maps():
    """The signs on a map."""
    figure, (grid, dip, node) = style.subplots(1, 3, height=2.5)
    for panel, title in (grid, "The grid"), (dip, "The dip"), (node, "The components"):
        frame(panel, title, (-1.25, 1.25), (-1.2, 1.2))

    x, y = grid_directions(65)
    origin, corner = -0.15 + 0j, -1.0 - 0.8j
    for direction, name, nudge in (x, "$x$", 3), (y, "$y$", -2 + 2j):
        arrow(grid, origin, origin + 1.1 * direction, BLUE, lw=1.4)
        write(grid, origin + 1.1 * direction, name, nudge, color=BLUE)
    right_angle(grid, origin, x, y, BLUE)
    bearing(grid, origin, x, 0.5, "azimuth=", -6 + 8j, BLUE)
    line(grid, corner, origin, ls="", marker="o", zorder=4)
    write(grid, corner, "0, 0 of\nthe map", -5j)
    write(grid, origin, "$x = y = 0$", 5 - 3j, color=BLUE)
    below = origin.real + 1j * corner.imag
    arrow(grid, corner, below)
    arrow(grid, below, origin - 0.04j)
    write(grid, (corner + below) / 2, "east=", 2j, **CODE)
    write(grid, (below + origin) / 2, "north=", 3 - 1j, **CODE)
    line(grid, below, below + 0.7, color=GREY, ls="--")
    write(grid, below + 0.7, "east", 3, color=GREY)

    down = deepening(125)
    for along in np.linspace(-0.75, 0.75, 5):
        half = np.sqrt(1 - along**2) * 0.85
        line(dip, along * down + 1j * down * np.array([-half, half]), color="0.8", zorder=0)
    write(dip, -0.95 * down, "shallow", color=GREY, rotation=np.angle(1j * down, deg=True))
    write(dip, 1.1 * down, "deep", color=GREY, rotation=np.angle(1j * down, deg=True))
    arrow(dip, 0j, 0.95 * down, BLUE, lw=1.4)
    bearing(dip, 0j, down, 0.4, "dipaz=", 3 + 1j, BLUE)
    write(dip, -1.1j, "contours of depth", color=GREY)

    source, receiver = -0.95 + 0.2j, 0.05 + 0j
    h1, h2, radial, transverse = component_directions(source, receiver, orient=52)
    line(node, source, receiver, color=GREY, ls=":")
    stations(node, source, receiver)
    write(node, source, "source", 7j)
    write(node, receiver, "receiver", -6 - 5j)
    for direction, name, nudge, color in (
        (h1, "h1", 8, BLUE),
        (h2, "h2", 8, BLUE),
        (radial, "radial", 1 + 7j, RED),
        (transverse, "transverse", -2j, RED),
    ):
        arrow(node, receiver, receiver + 0.95 * direction, color, lw=1.4)
        write(node, receiver + 0.95 * direction, name, nudge, color=color, ha="center")
    bearing(node, receiver, h1, 0.5, "orient=", -9 + 9j, BLUE)
    style.letter([grid, dip, node])
    return figure


def cube(panel, title, names, counts, events):
    """A file as a block, with its ``events`` on the front and its NumPy index beneath."""
    frame(panel, title, (-0.3, 1.55), (1.8, -0.52))
    back = 0.38 - 0.3j
    if len(names) == 3:
        for side in [0, back, 1 + back, 1], [1, 1 + back, 1 + 1j + back, 1 + 1j]:
            panel.fill(np.real(side), np.imag(side), fc=ROCK, ec=GREY, lw=0.7)
    line(panel, 0, 1, 1 + 1j, 1j, 0, color=GREY)
    for event in events:
        line(panel, event, lw=1.2)
    colors = BLUE, RED, GREEN
    places = (
        (0j, 1j, 0.5j, -4, 90),
        (1j, 1 + 1j, 0.5 + 1j, -4j, 0),
        (0j, back, back, 3j, 0),
    )
    for number, (name, color, place) in enumerate(zip(names, colors, places, strict=False), 1):
        start, end, where, nudge, rotation = place
        arrow(panel, start, end, color, lw=1.4)
        write(panel, where, f"axis {number}: {name}", nudge, color=color, rotation=rotation)
    rows = (
        ("RSF", " ".join(f"n{number}={count}" for number, count in enumerate(counts, 1))),
        ("NumPy", f"({', '.join(reversed(counts))})"),
        ("", f"data[{', '.join(reversed(names))}]"),
    )
    for row, (system, text) in enumerate(rows):
        write(panel, -0.3 + 1.36j + 0.17j * row, system, 1, fontsize=7.5)
        write(panel, 0.1 + 1.36j + 0.17j * row, text, 1, fontsize=7.5, **CODE)


def axes():
    """The order of axes in three kinds of file."""
    figure, (shots, gathers, image) = style.subplots(1, 3, height=3)
    across = np.linspace(0.05, 0.95, 41)
    offsets, depths = 2000 * (across - 0.5), np.array([300, 600, 900])
    distance = conversion_points(depths, offsets, VP / VS).T
    z = depths[:, None]
    times = np.hypot(distance, z) / VP + np.hypot(offsets - distance, z) / VS
    cube(shots, "Shots", ["time", "offset", "shot"], ["nt", "nh", "ns"], across + 1j * times / 1.8)
    flat = across + 1j * z / 1200
    cube(gathers, "Angle gathers", ["z", "angle", "x"], ["nz", "na", "nx"], flat)
    cube(image, "An image", ["z", "x"], ["nz", "nx"], flat + 0.06j * np.sin(6 * across))
    style.letter([shots, gathers, image])
    return figure


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent
    for drawing in rays, maps, axes:
        style.draw_and_save(drawing, [str(folder / f"{drawing.__name__}.png")])
