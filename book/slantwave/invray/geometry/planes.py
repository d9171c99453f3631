"""Planes and lines, and the image of one plane."""

import numpy as np

from slantwave import Axis
from slantwave.book import style
from slantwave.book.verdicts import judge, over, under
from slantwave.inverse_rays import Image, Surface
from slantwave.inverse_rays.equations import source_distance, unit_normal
from slantwave.inverse_rays.records import named
from slantwave.rsf import Cube

DEPTH = 2


def plane(dip, azimuth):
    """A plane that rises by ``dip`` toward ``azimuth``, cut off short of the surface."""
    x, y = (Axis(2, -3, 6, name, "km") for name in "xy")
    normal = unit_normal(*np.radians([dip, azimuth]))
    depth = source_distance((x.values, y.values[:, None], 0), (0, 0, DEPTH), normal) / normal[2]
    return Cube(depth, [x, y], {"unit": "km", "double": "y"})


def lines(starts):
    """The ends of lines, from the start, azimuth and length of each."""
    rows = []
    for number, (x, y, azimuth, length) in enumerate(starts, 1):
        east, north = length * np.cos(np.radians([azimuth, azimuth - 90]))
        rows += [(number, x, y), (number, x + east, y + north)]
    return Cube(np.array(rows), [Axis(3), Axis(len(rows))], {"double": "y"})


def errors(points, surface):
    """The depth of each point less the plane's, in metres."""
    x, y, z = points.data[:, :3].T
    return 1000 * (z - Surface(surface.data, *surface.axes).depth_at(x, y))


def imaged(picks, points, surface):
    """The points from above, and seen along strike."""
    figure, (above, side) = style.subplots(1, 2, height=3.5, width_ratios=[2, 3])
    x, y, z, nx, ny = points.data[:, :5].T
    down_dip = -np.array([nx.mean(), ny.mean()]) / np.hypot(nx.mean(), ny.mean())
    run = np.column_stack([x, y]) @ down_dip
    ends = np.array([run.min() - 0.2, run.max() + 0.2])
    slope = np.hypot(*(np.diff(surface.data, axis=k)[0, 0] / 6 for k in (0, 1)))
    side.plot(ends, DEPTH + slope * ends, color=style.BLACK, lw=0.8, label="True plane", zorder=3)
    for line, colour in (1, style.BLUE), (2, style.RED):
        shots, own = (
            picks.data[picks.data[:, 0] == line],
            named(points.data, Image.columns).line == line,
        )
        above.plot(*shots[:, 1:3].T, "v", color=colour, ms=3, label=f"Shots of line {line}")
        above.plot(x[own], y[own], ".", color=colour, ms=2)
        side.plot(run[own], z[own], "o", color=colour, ms=7 - 2 * line, label=f"Line {line}")
    above.plot([], [], "-", color=style.GREY, label="Reflection points")
    above.set(
        xlabel="x (km)", ylabel="y (km)", aspect="equal", title="From above", ylim=(-3.7, 2.2)
    )
    above.legend(loc="lower left")
    side.set(xlabel="Distance down dip (km)", ylabel="Depth (km)", title="Along strike")
    side.set_aspect("equal", "datalim")
    side.invert_yaxis()
    side.legend()
    style.letter([above, side])
    return figure


def claims(crossing, surface, parallel):
    """What the paper says of crossing and of parallel lines."""
    where = "Wang and Chang, appendix A"
    measure = "largest depth error from exact picks over a plane that dips by 25°"
    worst = np.nanmax(np.abs(errors(crossing, surface)))
    statement = "Gathers on two oblique lines determine the normal of a plane."
    crossed = f"by pairs, the {measure}, on lines at right angles, with the velocity fitted"
    yield judge("crossing", where, statement, crossed, worst, "m", under(0.1))
    worst = np.nanmax(np.abs(errors(parallel, surface)))
    statement = "Parallel lines determine it only where their apparent dips are zero."
    measure = f"by kriging, the {measure}, on parallel lines 1 km apart with an apparent dip of 20°"
    yield judge("parallel", where, statement, measure, worst, "m", over(0.1))
