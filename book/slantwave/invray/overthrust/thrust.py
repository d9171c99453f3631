"""A synthetic overthrust, its figures, and the paper's claims for such a survey."""

import numpy as np
from matplotlib.colors import LightSource, LinearSegmentedColormap, LogNorm

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.book.verdicts import judge, over, under
from slantwave.inverse_rays import Image, Surface
from slantwave.inverse_rays.records import named
from slantwave.rsf import Cube

SIDE, ZONE = 20, (6, 14)
WRONG = 0.2
DEPTHS = {"cmap": "viridis_r", "vmin": 1.3, "vmax": 2.6}
ERRORS = {  # grey at zero, since an empty cell is white
    "cmap": LinearSegmentedColormap.from_list("", [style.ORANGE, "0.85", style.BLUE]),
    "vmin": -400,
    "vmax": 400,
}
METHODS = {
    "nearest": "the nearest partner",
    "near": "all pairs within 4 km",
    "all": "all pairs within 13 km",
    "kriging": "kriging",
}


def fronts(north):
    """The x of the two scarps."""
    return 7.3 + 1.1 * np.sin(north / 3.5), 12.4 + 0.9 * np.cos(north / 2.8) - 0.08 * north


def surface():
    """A gently folded layer, lifted in two sheets behind sinuous thrust fronts."""
    x, y = (Axis(401, 0, 0.05, name, "km") for name in "xy")
    east, north = np.meshgrid(x.values, y.values)

    def sheet(front, throw, width):
        behind = east - front
        back = np.exp(-((np.maximum(behind - 0.5, 0) / width) ** 2))
        return throw * back * (1 + np.tanh(behind / 0.08)) / 2

    depth = 2.08 + 0.012 * north + 0.01 * east + 0.06 * np.sin(east / 2.5) * np.cos(north / 3)
    first, second = fronts(north)
    depth -= sheet(first, 0.9 * np.exp(-(((north - 9) / 8) ** 2)), 1.8)
    depth -= sheet(second, 0.7 * np.exp(-(((north - 12) / 7) ** 2)), 2.0)
    return Cube(depth, [x, y], {"label": "Depth", "unit": "km"})


def lines(step):
    """Orthogonal lines, ``step`` apart over the thrusts and four times that outside."""
    outside = np.arange(4 * step, ZONE[0], 4 * step)
    places = [*(ZONE[0] - outside), *np.arange(ZONE[0], ZONE[1] + step, step), *(ZONE[1] + outside)]
    ends = [(k, place, end) for k, place in enumerate(places) for end in (0, SIDE)]
    rows = np.array(ends + [(100 + k, end, place) for k, place, end in ends])
    return Cube(rows, [Axis(3), Axis(len(rows))])


def errors(surface, points):
    """The depth of each point less the surface's; NaN off the surface."""
    x, y, z = points.data[:, :3].T
    return z - Surface(surface.data, *surface.axes).depth_at(x, y)


def at_points(grid, points):
    """The value of a map in each point's cell."""
    column, row = (
        np.clip(np.rint((points.data[:, k] - axis.o) / axis.d).astype(int), 0, axis.n - 1)
        for k, axis in enumerate(grid.axes)
    )
    return grid.data[row, column]


def removed(surface, points, masked):
    """The percentages of the wrong points, and of the rest, that a masked depth map leaves out."""
    wrong, gone = np.abs(errors(surface, points)) > WRONG, at_points(masked, points) < 0
    return 100 * gone[wrong].mean(), 100 * gone[~wrong].mean()


def view(surface):
    """Figure 6."""
    figure, panel = style.subplots(width=6, height=3.8, subplot_kw={"projection": "3d"})
    east, north = np.meshgrid(*(axis.values for axis in surface.axes))
    scale = panel.scatter([], [], [], c=[], **DEPTHS)
    light = LightSource(250, 55).hillshade(-surface.data, dx=0.05, dy=0.05)
    colours = scale.to_rgba(surface.data)[..., :3] * (0.55 + 0.45 * light[..., None])
    shown = np.ix_(range(0, 401, 2), [*range(0, 115, 5), *range(115, 275), *range(275, 401, 5)])
    drawn = {"rstride": 1, "cstride": 1, "lw": 0, "antialiased": False, "shade": False}
    nodes = (east[shown], north[shown], surface.data[shown])
    panel.plot_surface(*nodes, facecolors=colours[shown], rasterized=True, **drawn)
    panel.set(xlabel="x (km)", ylabel="y (km)", zlabel="Depth (km)")
    panel.set_title("Synthetic overthrust", loc="left", y=0.95)
    panel.set(zlim=(3, 1), zticks=[1, 2, 3], xticks=range(0, 21, 5), yticks=range(0, 21, 5))
    panel.set_box_aspect([SIDE, SIDE, 6], zoom=1.1)
    panel.view_init(30, -112)
    figure.colorbar(scale, ax=panel, label="Depth (km)", shrink=0.6, pad=0.08).ax.invert_yaxis()
    return figure


def cell_errors(surface, depth):
    """The mean depth of each cell less the surface's at its centre, masked where it is empty."""
    return np.ma.masked_less(depth.data, 0) - surface.data[::2, ::2]


def show(panel, grid, values, title, **colours):
    """Draw the cells of a map that hold points."""
    edges = [edge for axis in grid.axes for edge in style.extent(axis)]
    shown = np.ma.masked_where(grid.data <= float(grid.keys["empty"]), values)
    panel.set(title=title, xticks=range(0, 21, 5), yticks=range(0, 21, 5))
    return panel.imshow(shown, origin="lower", extent=edges, interpolation="none", **colours)


def show_errors(panel, surface, depth, title):
    """Draw the errors of the cells, and the scarps."""
    north = surface.axes[1].values
    for front, label in zip(fronts(north), ("Scarp", None), strict=True):
        panel.plot(front, north, color=style.BLACK, lw=0.6, label=label)
    return show(panel, depth, 1000 * cell_errors(surface, depth), title, **ERRORS)


def maps(surface, points, depth, density, spread):
    """Figure 7."""
    figure, panels = style.subplots(2, 2, height=6.3, sharex=True, sharey=True)
    a, b, c, d = panels.flat
    counts = {"cmap": "YlGnBu", "norm": LogNorm(30, 200000)}
    sizes = {"cmap": "magma_r", "norm": LogNorm(0.5, 500, clip=True)}
    images = {
        "Depth (km)": show(a, depth, depth.data, "Mean depth", **DEPTHS),
        "Imaged less true (m)": show_errors(b, surface, depth, "Mean error"),
        "Points per km²": show(c, density, density.data, "Density", **counts),
        "Standard deviation (m)": show(
            d, spread, 1000 * spread.data.clip(5e-4), "Uncertainty", **sizes
        ),
    }
    bars = [
        figure.colorbar(image, label=label, shrink=0.85, extend="both")
        for label, image in images.items()
    ]
    bars[0].ax.invert_yaxis()
    for bar in bars[2:]:  # the limits of the paper's masks
        bar.ax.axhline(200, color="red", lw=1.5)

    off = errors(surface, points)
    for wrong, marker, way in (off < -WRONG, "x", "shallow"), (off > WRONG, "o", "deep"):
        if wrong.any():
            some = np.random.default_rng(0).permutation(points.data[wrong, :2])[::400]
            marks = {"color": "red", "ms": 3.5, "mew": 0.7, "mfc": "none"}
            b.plot(*some.T, marker, label=f"Over 0.2 km too {way}", **marks)
    firsts = np.unique(named(points.data, Image.columns).pick, return_index=True)[1]
    dots = {"color": style.BLACK, "ms": 1.6, "mew": 0, "label": "Reflection points"}
    c.plot(*points.data[firsts[::8], :2].T, ".", **dots)
    c.set(xlim=(0, SIDE), ylim=(0, SIDE))
    for panel in panels.flat:
        panel.set(xlabel="x (km)", ylabel="y (km)")
        panel.label_outer()
    figure.legend(loc="outside lower center", ncols=4, markerscale=1.6)
    figure.suptitle("Synthetic overthrust, by all pairs", size=9)
    style.letter(panels)
    return figure


def methods(surface, *cubes):
    """The errors of the cells that each method fills. ``cubes`` are its points and its map."""
    figure, panels = style.subplots(2, 2, width=6.4, height=6, sharex=True, sharey=True)
    for panel, method, depth in zip(panels.flat, METHODS.values(), cubes[1::2], strict=True):
        wrong = np.abs(cell_errors(surface, depth)) > WRONG
        title = f"By {method}\n{wrong.count():,} cells, {wrong.mean():.1%} off by > 0.2 km"
        image = show_errors(panel, surface, depth, title)
        panel.set(xlabel="x (km)", ylabel="y (km)", xlim=(0, SIDE), ylim=(0, SIDE))
        panel.label_outer()
    figure.colorbar(image, ax=panels, label="Imaged less true depth (m)", shrink=0.6, extend="both")
    style.letter(panels)
    return figure


def findings(surface, *cubes):
    """How full each method's map is, and how wrong its points and its cells."""
    for (key, method), points, depth in zip(METHODS.items(), cubes[::2], cubes[1::2], strict=True):
        cells, off = np.abs(cell_errors(surface, depth)), np.abs(errors(surface, points))
        measure = f"the share of the overthrust’s {cells.size:,} cells of 0.1 km filled by {method}"
        yield Finding(f"filled-{key}", measure, 100 * cells.count() / cells.size, "%")
        for kind, size in ("points", off), ("cells", cells):
            measure = f"the share of the {kind} by {method} that are over 0.2 km wrong"
            yield Finding(f"wrong-{kind}-{key}", measure, 100 * np.mean(size > WRONG), "%")


def masks(surface, points, two, kriged, kriged_two, kriged_three):
    """What each set of masks removes."""
    figure, bars = style.subplots(width=5.2, height=3.3)
    runs = (points, two), (kriged, kriged_two), (kriged, kriged_three)
    shares = np.transpose([removed(surface, *run) for run in runs])
    kinds = ("Over 0.2 km wrong", style.RED, -0.2), ("The rest", style.BLUE, 0.2)
    for share, (label, colour, shift) in zip(shares, kinds, strict=True):
        bars.bar_label(
            bars.bar(np.arange(3) + shift, share, 0.38, color=colour, label=label), fmt="%.0f"
        )
    paper = "density and spread"
    names = f"All pairs:\n{paper}", f"Kriging:\n{paper}", "Kriging:\nalso the error"
    counts = [np.sum(np.abs(errors(surface, image)) > WRONG) for image, _ in runs]
    bars.set_xticks(range(3), [f"{a}\n({n:,} wrong)" for a, n in zip(names, counts, strict=True)])
    bars.set(ylabel="Points removed (%)", ylim=(0, 110), title="Masks on the synthetic overthrust")
    bars.legend(loc="upper left")
    return figure


def claims(surface, picks, true, points, two, nearest, kriged, three, dense):
    """Section 3.2. What follows from the relief that we chose is a finding, and has no verdict."""
    where = "Wang and Chang, section 3.2"
    off, (x, y) = np.abs(errors(surface, points)), points.data[:, :2].T
    is_beside = np.abs(x - fronts(y)).min(axis=0) < 1
    statement = "Depth errors over 0.2 km arise in the fault zone."
    measure = (
        "the share of such points of all pairs that lie within 1 km in x of a scarp, where "
        f"{is_beside.mean():.0%} of all the points do"
    )
    yield judge(
        "zone",
        where,
        statement,
        measure,
        100 * is_beside[off > WRONG].mean(),
        "%",
        over(90),
        over(50),
    )
    measure = "the largest depth error of all pairs, beside the throws to 0.9 km that we chose"
    yield Finding("worst", measure, np.nanmax(off), "km")

    source, point = picks.data[:, 1:3], true.data[:, :2]
    aside = np.where(picks.data[:, 0] < 100, *np.abs(point - source).T)
    share = 100 * np.mean(aside[(point[:, 0] > ZONE[0]) & (point[:, 0] < ZONE[1])] > 0.1)
    measure = "the share of the true points at x = 6 to 14 km that are over 0.1 km off their line"
    yield Finding("aside", measure, share, "%")

    statement = "A density under 200 km⁻², or an uncertainty over 0.2 km, marks the large errors."
    share, cost = removed(surface, points, two)
    measure = (
        "the share of the points of all pairs over 0.2 km wrong that those masks remove on cells "
        f"of 0.1 km, with {cost:.1f}% of the rest"
    )
    yield judge("masks", where, statement, measure, share, "%", over(50))

    share, cost = removed(surface, kriged, three)
    measure = "the share of kriging’s wrong points that go when a mask at 1.5 m of error is added"
    yield Finding("all-masks", measure, share, "%")
    yield Finding("all-masks-cost", "the share of its other points that go with them", cost, "%")

    share, before = (
        100 * np.mean(np.abs(errors(surface, run)) > WRONG) for run in (dense, nearest)
    )
    statement = "Lines a few times denser would give accurate depths."
    measure = (
        "the share of the points over 0.2 km wrong, by the nearest partner, from lines 0.25 km "
        f"apart over the thrusts, against {before:.1f}% from 1 km"
    )
    yield judge("denser", where, statement, measure, share, "%", under(before / 2))
