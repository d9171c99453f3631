"""A synthetic overthrust, its figures, and the paper's claims for such a survey."""

import numpy as np
from matplotlib.colors import LightSource, LogNorm, SymLogNorm

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.book.verdicts import about, judge, over, under
from slantwave.inverse_rays import Surface
from slantwave.rsf import Cube

SIDE, ZONE = 20, (6, 14)
WRONG = 0.2
DEPTHS = {"cmap": "viridis_r", "vmin": 1.3, "vmax": 2.6}


def surface():
    """A gently folded layer, lifted in two sheets behind sinuous thrust fronts."""
    x, y = (Axis(401, 0, 0.05, name, "km") for name in "xy")
    east, north = np.meshgrid(x.values, y.values)

    def sheet(front, throw, width):
        behind = east - front
        back = np.exp(-((np.maximum(behind - 0.5, 0) / width) ** 2))
        return throw * back * (1 + np.tanh(behind / 0.08)) / 2

    depth = 2.08 + 0.012 * north + 0.01 * east + 0.06 * np.sin(east / 2.5) * np.cos(north / 3)
    depth -= sheet(7.3 + 1.1 * np.sin(north / 3.5), 0.9 * np.exp(-(((north - 9) / 8) ** 2)), 1.8)
    second = 12.4 + 0.9 * np.cos(north / 2.8) - 0.08 * north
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


def show(panel, grid, values, title, label, **colours):
    """Draw the cells of a map that hold points, and return the colour bar."""
    edges = [edge for axis in grid.axes for edge in style.extent(axis)]
    shown = np.ma.masked_where(grid.data <= float(grid.keys["empty"]), values)
    image = panel.imshow(shown, origin="lower", extent=edges, interpolation="none", **colours)
    panel.set(xlabel="x (km)", ylabel="y (km)", title=title, facecolor="0.8")
    panel.set(xticks=range(0, 21, 5), yticks=range(0, 21, 5))
    return panel.figure.colorbar(image, label=label, shrink=0.8)


def maps(surface, points, depth, density, spread, method="pairs"):
    """Figure 7, or its like by another ``method``."""
    figure, panels = style.subplots(2, 2, height=5.9)
    a, b, c, d = panels.flat
    show(a, depth, depth.data, "Mean depth", "Depth (km)", **DEPTHS).ax.invert_yaxis()
    error = 1000 * (depth.data - surface.data[::2, ::2])
    signed = SymLogNorm(10, vmin=-1000, vmax=1000)
    show(b, depth, error, "Error", "Imaged less true (m)", cmap="RdBu", norm=signed)
    off = errors(surface, points)
    for wrong, marker, way in (off < -WRONG, "x", "shallow"), (off > WRONG, "o", "deep"):
        if wrong.any():
            marks = {"color": style.BLACK, "ms": 4, "mew": 0.5, "mfc": "none", "markevery": 10}
            b.plot(*points.data[wrong, :2].T, marker, label=f"> 0.2 km too {way}", **marks)
    b.legend(loc="lower right", bbox_to_anchor=(1.14, 0.98), handletextpad=0).set_in_layout(False)
    counts = {"cmap": "magma_r", "norm": LogNorm(100, 3000)}
    show(c, density, density.data, "Point density", "Points per km²", **counts)
    sizes = {"cmap": "magma_r", "norm": LogNorm(0.1, 200, clip=True)}
    show(
        d, spread, 1000 * spread.data.clip(1e-4), "Depth spread", "Standard deviation (m)", **sizes
    )
    figure.suptitle(f"Synthetic overthrust, by {method}", size=9)
    style.letter(panels)
    return figure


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
    names = f"Pairs:\n{paper}", f"Kriging:\n{paper}", "Kriging:\nalso the error"
    counts = [np.sum(np.abs(errors(surface, image)) > WRONG) for image, _ in runs]
    bars.set_xticks(range(3), [f"{a}\n({n} wrong)" for a, n in zip(names, counts, strict=True)])
    bars.set(ylabel="Points removed (%)", ylim=(0, 110), title="Masks on the synthetic overthrust")
    bars.legend(loc="upper left")
    return figure


def claims(surface, picks, true, points, two, kriged, three, dense):
    """The abstract and section 3.2."""
    where = "Wang and Chang, section 3.2"
    off = np.abs(errors(surface, points))
    wrong, worst, ours = off > WRONG, np.nanmax(off), np.abs(errors(surface, kriged))
    inside = (points.data[wrong, 0] > ZONE[0]) & (points.data[wrong, 0] < ZONE[1])
    share = 100 * inside.mean()
    statement = "Depth errors over 0.2 km arise in the central fault zone."
    measure = f"the share that lie there, of the {wrong.sum()} such points of pairs"
    yield judge("zone", where, statement, measure, share, "%", over(90))
    for key, image in ("pairs", off), ("kriging", ours):
        measure = f"the share of the overthrust’s points by {key} that are over 0.2 km wrong"
        yield Finding(f"wrong-{key}", measure, 100 * np.mean(image > WRONG), "%")

    statement = "Errors of about 1 km are found near the thrusts."
    abstract = "Wang and Chang, abstract"
    measure = "the largest depth error of pairs, which follows the throw that we chose, 0.9 km"
    yield judge("worst", abstract, statement, measure, worst, "km", about(1))

    source, point = picks.data[:, 1:3], true.data[:, :2]
    aside = np.where(picks.data[:, 0] < 100, *np.abs(point - source).T)
    share = 100 * np.mean(aside[(point[:, 0] > ZONE[0]) & (point[:, 0] < ZONE[1])] > 0.1)
    statement = "Many reflection points in the fault zone are not under their lines."
    measure = "the share of the true points there that are over 0.1 km to one side"
    yield judge("aside", where, statement, measure, share, "%", over(25))

    statement = "A density under 200 km⁻², or an uncertainty over 0.2 km, marks the large errors."
    share, cost = removed(surface, points, two)
    measure = (
        f"the share of such points of pairs that those masks remove, with {cost:.0f}% of the rest"
    )
    yield judge("masks", where, statement, measure, share, "%", over(50))

    share, cost = removed(surface, kriged, three)
    measure = "the share of kriging’s wrong points that go when our mask on its error is added"
    yield Finding("all-masks", measure, share, "%")
    yield Finding("all-masks-cost", "the share of its other points that go with them", cost, "%")

    share, before = 100 * np.mean(np.abs(errors(surface, dense)) > WRONG), 100 * wrong.mean()
    statement = "Lines a few times denser would give accurate depths."
    measure = (
        "the share of the points of pairs that are over 0.2 km wrong at a quarter of the spacing, "
        f"against {before:.1f}% before"
    )
    yield judge("denser", where, statement, measure, share, "%", under(before / 2))
