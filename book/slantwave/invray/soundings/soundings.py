"""Two surfaces, a track over them, and their maps beside gridded times."""

import numpy as np
from scipy.interpolate import griddata

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.inverse_rays import Surface
from slantwave.rsf import Cube

SIDE, STEP = 5600, 700
WATER, SEDIMENT = 1500, 2300


def surfaces():
    """The sea floor, and the reflector under it."""
    x, y = (Axis(193, -2000, 50, name, "m") for name in "xy")
    east, north = np.meshgrid(x.values / 1000, y.values / 1000)
    floor = 1200 + 190 * np.sin(1.3 * east + 0.5) * np.cos(north) + 110 * np.sin(0.7 * east + north)
    base = 2200 + 220 * np.cos(0.9 * east - 0.4 * north) + 30 * north
    return [Cube(depth, [x, y], {"label": "Depth", "unit": "m"}) for depth in (floor, base)]


def track():
    """Back and forth along x, and then along y, all under one name."""
    places = range(0, SIDE + 1, STEP)
    turns = [(end, y) for k, y in enumerate(places) for end in (0, SIDE)[:: (-1) ** k]]
    rows = np.array([(1, x, y) for x, y in turns] + [(1, y, x) for x, y in turns[::-1]], float)
    return Cube(rows, [Axis(3), Axis(len(rows))])


def surveyed(grid):
    """The x and y of the nodes of a map that lie among the lines, and its values there."""
    x, y = (axis.values for axis in grid.axes)
    across, up = ((each >= 0) & (each <= SIDE) for each in (x, y))
    return *np.meshgrid(x[across], y[up]), grid.data[np.ix_(up, across)]


def depth_at(cube, x, y):
    """The depth of a true surface."""
    return Surface(cube.data, *cube.axes).depth_at(x, y)


def gridded_time(picks, x, y):
    """One-way times, interpolated between the soundings."""
    return griddata(picks.data[:, 1:3], picks.data[:, 5] / 2, (x, y), "linear")


def typical(error):
    """The 90th percentile of its size."""
    return np.nanquantile(np.abs(error), 0.9)


def findings(floor, picks, surface):
    """The errors of the two maps of the sea floor."""
    x, y, mapped = surveyed(surface)
    maps = {"gridded times": WATER * gridded_time(picks, x, y), "inverse rays": mapped}
    for name, depth in maps.items():
        measure = (
            "the 90th percentile of the error of a sea floor with dips to 17°, sounded on lines "
            f"{STEP} m apart with 0.5 ms of noise, by {name}"
        )
        yield Finding(name.replace(" ", "-"), measure, typical(depth - depth_at(floor, x, y)), "m")


def show(panel, values, title, label, **colours):
    """Draw a map of the surveyed square, and return its colour bar."""
    image = panel.imshow(values, origin="lower", extent=(0, SIDE / 1000) * 2, **colours)
    panel.set(xlabel="x (km)", ylabel="y (km)", title=title, xticks=range(6), yticks=range(6))
    return panel.figure.colorbar(image, label=label, shrink=0.85)


def show_error(panel, error, title, largest):
    """Draw an error, whose 90th percentile joins the title."""
    title = f"{title}: 90% within {typical(error):.2g} m"
    show(panel, error, title, "Mapped less true (m)", cmap="RdBu", vmin=-largest, vmax=largest)


def single_channel(floor, picks, points, surface, error):
    """The sea floor, and the errors of two maps of it."""
    figure, panels = style.subplots(2, 2, height=6)
    a, b, c, d = panels.flat
    x, y, mapped = surveyed(surface)
    true = depth_at(floor, x, y)
    show(a, true / 1000, "Synthetic sea floor", "Depth (km)", cmap="viridis_r").ax.invert_yaxis()
    a.plot(*picks.data[:, 1:3].T / 1000, color=style.BLACK, lw=0.5, label="Track")
    a.plot(*points.data[:, :2].T / 1000, ".", color=style.RED, ms=0.8, label="Reflection points")
    a.set(xlim=(0, SIDE / 1000), ylim=(0, SIDE / 1000))
    figure.legend(loc="outside lower center", ncols=2, markerscale=6)
    show_error(b, WATER * gridded_time(picks, x, y) - true, "Gridded times", 100)
    show_error(c, mapped - true, "Inverse rays", 2)
    stated = surveyed(error)[2]
    title = f"Stated error: {np.mean(np.abs(mapped - true) < 2 * stated):.1%} within twice"
    show(d, stated, title, "Standard error (m)", cmap="magma_r", vmin=0, vmax=2)
    style.letter(panels)
    return figure


def two_layers(floor, base, floor_picks, base_picks, surface, y):
    """A section through both surfaces, and the error of the deeper one's map."""
    figure, (side, chart) = style.subplots(1, 2, height=3.3, width_ratios=[1.15, 1])
    east, north, mapped = surveyed(surface)
    upper, lower = (gridded_time(picks, east, north) for picks in (floor_picks, base_picks))
    stretched = WATER * upper + SEDIMENT * (lower - upper)
    true, row = depth_at(base, east, north), np.argmin(np.abs(north[:, 0] - y))
    x = east[row] / 1000
    side.plot(x, depth_at(floor, east[row], y) / 1000, color=style.GREY, label="Sea floor")
    side.plot(x, true[row] / 1000, color=style.BLACK, lw=0.9, label="Reflector", zorder=3)
    side.plot(x[::4], mapped[row, ::4] / 1000, "o", color=style.BLUE, ms=4, label="Inverse rays")
    label = f"Vertical conversion: 90% within {typical(stretched - true):.2g} m"
    side.plot(x, stretched[row] / 1000, "--", color=style.RED, label=label)
    side.set(xlabel="x (km)", ylabel="Depth (km)", title="Synthetic section", ylim=(2.7, 0.8))
    figure.legend(loc="outside lower center", ncols=4)
    show_error(chart, mapped - true, "Inverse rays", 2)
    chart.axhline(y / 1000, color=style.BLACK, lw=0.5, ls=":")
    style.letter([side, chart])
    return figure
