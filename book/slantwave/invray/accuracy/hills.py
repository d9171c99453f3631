"""Hills under a square of lines, and the errors of their images."""

import numpy as np

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.book.verdicts import judge, under
from slantwave.inverse_rays import Image, Surface
from slantwave.inverse_rays.records import named
from slantwave.rsf import Cube

SIDE = 8000


def surface():
    """The hills."""
    x, y = (Axis(161, -3000, 100, name, "m") for name in "xy")
    east, north = np.meshgrid(*(2 * np.pi / 6000 * axis.values for axis in (x, y)))
    relief = np.sin(east + 0.3) * np.cos(0.8 * north + 1) + np.sin(0.6 * (east + 0.7 * north)) / 2
    return Cube(2000 + 340 * relief, [x, y], {"label": "Depth", "unit": "m"})


def lines(spacing, crossing):
    """Lines along x, and if they are ``crossing`` along y too."""
    ends = [(y // spacing, x, y) for y in range(0, SIDE + 1, spacing) for x in (0, SIDE)]
    rows = np.array(ends + [(100 + k, y, x) for k, x, y in ends if crossing], float)
    return Cube(rows, [Axis(3), Axis(len(rows))])


def errors(hills, picks, points):
    """The depth error of each point, and of the same point rolled back under its line."""
    depth_at = Surface(hills.data, *hills.axes).depth_at
    own, (x, y, z) = (
        picks.data[named(points.data, Image.columns).pick.astype(int)],
        points.data[:, :3].T,
    )
    along_x = own[:, 0] < 100
    x2, y2 = np.where(along_x, x, own[:, 1]), np.where(along_x, own[:, 2], y)
    return z - depth_at(x, y), np.hypot(z, np.hypot(x - x2, y - y2)) - depth_at(x2, y2)


def percentiles(hills, picks, points):
    """The 90th percentiles of both errors."""
    return np.quantile(np.abs(errors(hills, picks, points)), 0.9, axis=1)


def curves(hills, *cubes, spacings, noises):
    """The error against the spacing and against the noise."""
    runs = [percentiles(hills, *run) for run in zip(cubes[::2], cubes[1::2], strict=True)]
    grid, parallel, noisy, pairs = np.split(
        np.array(runs), np.cumsum([len(spacings)] * 2 + [len(noises)])
    )
    figure, (left, right) = style.subplots(1, 2, height=3.3, sharey=True)
    kilometres = np.array(spacings) / 1000
    left.loglog(kilometres, pairs[:, 0], "D-", color=style.ORANGE, label="Nearest pairs")
    left.loglog(
        kilometres, parallel[:, 0], "^-", color=style.GREEN, label="Kriging, parallel lines"
    )
    for panel, steps, results in (left, kilometres, grid), (right, noises, noisy):
        panel.loglog(steps, results[:, 1], "s--", color=style.RED, label="2-D imaging")
        panel.loglog(steps, results[:, 0], "o-", color=style.BLUE, label="Kriging")
        panel.set_xticks(steps, [f"{step:g}" for step in steps])
        panel.set_xticks([], minor=True)
        panel.grid()
    left.set_title("Against the spacing")
    left.set(xlabel="Line spacing (km)", ylabel="Depth error, 90th percentile (m)")
    right.set(title="Against the noise", xlabel="Pick noise (ms)")
    figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    style.letter([left, right])
    return figure


def section(hills, picks, points, line):
    """One line's points from above, and their errors."""
    own = named(points.data, Image.columns).line == line
    x, y = points.data[own, :2].T / 1000
    figure, (above, off) = style.subplots(2, height=4, sharex=True)
    above.axhline(
        picks.data[picks.data[:, 0] == line][0, 2] / 1000, color=style.BLACK, label="Line"
    )
    above.plot(x, y, ".", color=style.BLUE, ms=2, label="Reflection points")
    above.set(ylabel="y (km)", title="From above")
    ours, upright = (error[own] for error in errors(hills, picks, points))
    off.plot(x, upright, ".", color=style.RED, ms=2, label="2-D imaging")
    off.plot(x, ours, ".", color=style.BLUE, ms=2, label="Kriging")
    off.set(xlabel="x (km)", ylabel="Imaged less true depth (m)", title="Error")
    for panel in above, off:
        panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), markerscale=4)
    style.letter([above, off])
    return figure


def claims(hills, picks, kriged, paired, every):
    """The paper's conclusion, which holds if the error of 2-D imaging is at least halved."""
    ours, upright = percentiles(hills, picks, kriged)
    error, by_all = (percentiles(hills, picks, points)[0] for points in (paired, every))
    measure = (
        "the 90th percentile of the depth error on hills 6 km across and 2 km down, from a grid of "
        "lines 2 km apart with 0.5 ms of noise"
    )
    yield judge(
        "sparse-pairs",
        "Wang and Chang, section 4",
        "The method images 3-D structure from lines over 1 km apart.",
        f"by the nearest partner, {measure}, against {upright:.0f} m for 2-D imaging and "
        f"{by_all:.0f} m for all pairs",
        error,
        "m",
        under(upright / 2),
        under(upright),
    )
    yield Finding("sparse-kriging", f"by kriging, {measure}", ours, "m")
    yield Finding("sparse-2d", "the same by 2-D imaging", upright, "m")
    yield Finding("sparse-all", "the same by all pairs", by_all, "m")
    for key, points in ("nearest", paired), ("all", every):
        share = 100 * np.mean(np.abs(errors(hills, picks, points)[0]) > 50)
        measure = f"the share of those points that are over 50 m wrong, with partners={key}"
        yield Finding(f"gross-{key}", measure, share, "%")
