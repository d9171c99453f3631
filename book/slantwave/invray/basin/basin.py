"""A synthetic forearc basin, its figures, and the paper's claims for such a survey."""

import numpy as np
from matplotlib.colors import LightSource, LogNorm
from matplotlib.patches import Ellipse, Rectangle
from scipy.cluster.hierarchy import fclusterdata
from scipy.interpolate import griddata
from scipy.spatial import KDTree

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.book.verdicts import judge, over, under
from slantwave.inverse_rays import Image, Surface
from slantwave.inverse_rays.records import named
from slantwave.rsf import Cube

WIDTH, LENGTH = 67, 78
DEPTHS = {"cmap": "viridis_r", "vmin": 2, "vmax": 5}
RECEIVERS = 12
STRETCH = 2.5  # of depth, in the view of the rays
LINES = [  # the start, the azimuth from x toward y, and the number of shots
    (2, 4, 48, 75),
    (65, 3, 129, 76),
    (1, 22, 12, 54),
    (66, 48, 163, 55),
    (12, 77, -82, 61),
    (40, 1, 76, 63),
    (1, 52, -37, 66),
]


def seabed():
    """A floor 5 km deep between an arc, a ridge and a slope to the west, with a seamount."""
    x, y = Axis(349, -10, 0.25, "x", "km"), Axis(393, -10, 0.25, "y", "km")
    east, north = np.meshgrid(x.values, y.values)
    arc = 1.3 * (1 + np.tanh((north - 66 + 0.15 * (east - 33) + 3 * np.sin(east / 9)) / 9))
    ridge = 1.5 * np.exp(-(((north - 8 - 0.2 * east) / 9) ** 2)) * (1 + 0.2 * np.sin(east / 6))
    slope = 0.6 * (1 - np.tanh((east - 3 + 3 * np.sin(north / 11)) / 9))
    seamount = 0.6 * np.exp(-((east - 52) ** 2 + (north - 38) ** 2) / 40)
    depth = 5 - np.sqrt(arc**2 + ridge**2 + slope**2) - seamount
    return Cube(depth, [x, y], {"label": "Depth", "unit": "km"})


def lines():
    """The ends of the lines."""
    rows = []
    for number, (x, y, azimuth, shots) in enumerate(LINES, 1):
        east, north = 1.25 * (shots - 0.9) * np.cos(np.radians([azimuth, azimuth - 90]))
        rows += [(number, x, y), (number, x + east, y + north)]
    return Cube(np.array(rows), [Axis(3), Axis(len(rows))])


def chart(seabed, lines):
    """Figure 4."""
    figure, panel = style.subplots(width=4.8, height=4.4)
    x, y = seabed.axes
    edges = (*style.extent(x), *style.extent(y))
    image = panel.imshow(seabed.data, origin="lower", extent=edges, **DEPTHS)
    panel.contour(x.values, y.values, seabed.data, np.arange(2, 5, 0.5), colors="k", linewidths=0.3)
    panel.add_patch(Rectangle((0, 0), WIDTH, LENGTH, fill=False, color="white", lw=1.5))
    for (number, *start), (_, *end) in lines.data.reshape(-1, 2, 3):
        panel.plot(*np.transpose([start, end]), color=style.RED)
        disc = {"boxstyle": "circle,pad=0.15", "fc": "white", "lw": 0.5}
        panel.text(*start, f"{number:.0f}", ha="center", va="center", size=8, bbox=disc)
    for place, text in ((33, 83), "Arc"), ((35, 50), "Basin"), ((31, 13), "Ridge"):
        panel.text(*place, text, ha="center", style="italic", color="k" if text == "Arc" else "w")
    panel.set(xlabel="x (km)", ylabel="y (km)", title="Synthetic forearc basin")
    figure.colorbar(image, label="Depth (km)", shrink=0.8).ax.invert_yaxis()
    return figure


def errors(seabed, x, y, z):
    """How far above or below the seabed these points are, in metres."""
    return 1000 * np.abs(z - Surface(seabed.data, *seabed.axes).depth_at(x, y))


def pick_of(points):
    """The row of each point's pick."""
    return named(points.data, Image.columns).pick.astype(int)


def partners(picks, points):
    """How many points each pick gives."""
    return np.bincount(pick_of(points), minlength=len(picks.data))


def study_area(seabed):
    """The x, y and depth of the nodes within the frame, 0.5 km apart."""
    inside = np.s_[40:-40:2]
    return *np.meshgrid(*(axis.values[inside] for axis in seabed.axes)), seabed.data[inside, inside]


def interpolated(points, east, north):
    """The depth between the lines, linear between the mean points of cells 1 km wide."""
    x, y, z = points.data[:, :3].T
    cell = np.unique(np.rint(x) + 1000 * np.rint(y), return_inverse=True)[1]
    x, y, z = (np.bincount(cell, each) / np.bincount(cell) for each in (x, y, z))
    return griddata((x, y), z, (east, north))


def seen(x, y, z):
    """Where places fall on the page, for an eye high in the south-south-east."""
    turn, tilt = np.radians([24, 36])
    away = y * np.cos(turn) - x * np.sin(turn)
    return x * np.cos(turn) + y * np.sin(turn), away * np.sin(tilt) - STRETCH * z * np.cos(tilt)


def rays(panel, seabed, picks, true):
    """Each line at the surface, its reflection points, and the rays of a few of its shots."""
    east, north, depth = study_area(seabed)
    light = LightSource(300, 40).hillshade(-STRETCH * depth[::-1], dx=0.5, dy=0.5)[::-1]
    grey = {"cmap": "gray", "vmin": -1.9, "vmax": 1.05, "shading": "gouraud", "rasterized": True}
    panel.pcolormesh(*seen(east, north, depth), light, **grey)
    colours = style.BLUE, style.RED, style.GREEN, style.ORANGE, style.PINK, style.BLACK, style.SKY
    for number, colour in enumerate(colours, 1):
        own = picks.data[:, 0] == number
        gathers, found = (
            each.data[own].reshape(-1, RECEIVERS, each.axes[0].n) for each in (picks, true)
        )
        panel.plot(*seen(*gathers[:, 0, 1:3].T, 0), color=colour, lw=1.5, zorder=4)
        panel.plot(*seen(*found[:, 6, :3].T), ":", color=colour, lw=1.3)
        for gather, points in zip(gathers[5::12, 3::8], found[5::12, 3::8], strict=True):
            for (_, sx, sy, rx, ry, _), (x, y, z, *_) in zip(gather, points, strict=True):
                ray = np.array([[sx, x, rx], [sy, y, ry], [0, z, 0]])
                panel.plot(*seen(*ray), color=colour, lw=0.45)
        disc = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": colour}
        start = seen(*gathers[0, 0, 1:3], 0)
        panel.text(*start, number, ha="center", va="center", size=8, bbox=disc, zorder=5)
    corner = np.array([0, 0, 6.0])
    for step, text, shift in (
        ((WIDTH, 0, 0), f"x, {WIDTH} km", (-20, -11)),
        ((0, 0, -6), "Depth,\n6 km", (-20, -3)),
    ):
        ends = np.transpose([corner, corner + step])
        panel.plot(*seen(*ends), color=style.BLACK, lw=0.7, marker="+", clip_on=False)
        panel.annotate(
            text, seen(*ends.mean(axis=1)), shift, textcoords="offset points", ha="center", size=8
        )
    panel.set_aspect("equal")
    panel.set_axis_off()


def sparse_areas(picks, points):
    """An ellipse around each group of three or more gathers that have one partner or none."""
    middles = (picks.data[:, 1:3] + picks.data[:, 3:5]) / 2
    is_sparse = partners(picks, points).reshape(-1, RECEIVERS).max(axis=1) <= 1
    places = middles.reshape(-1, RECEIVERS, 2).mean(axis=1)[is_sparse]
    groups = fclusterdata(places, 4, "distance")  # km, which bridges a gap of two shots
    for group in np.flatnonzero(np.bincount(groups) >= 3):
        own = places[groups == group]
        axes = np.linalg.eigh(np.cov(own.T))[1]
        turned = own @ axes
        centre = axes @ (turned.min(axis=0) + turned.max(axis=0)) / 2
        angle = np.degrees(np.arctan2(axes[1, 0], axes[0, 0]))
        yield Ellipse(centre, *np.ptp(turned, axis=0) + 5, angle=angle, fill=False, zorder=4)


def rays_and_image(seabed, picks, true, points):
    """Figure 5."""
    figure, blank = style.subplots(width=6.4, height=8)
    blank.remove()
    view, image = (part.subplots() for part in figure.subfigures(2, height_ratios=[1, 1]))
    rays(view, seabed, picks, true)
    east, north, _ = study_area(seabed)
    depth = image.pcolormesh(
        east, north, interpolated(points, east, north), rasterized=True, **DEPTHS
    )
    image.plot(*points.data[:, :2].T, ".", color="white", ms=1.8, mew=0, rasterized=True)
    for area in sparse_areas(picks, points):
        image.add_patch(area).set(color=style.RED, fill=False, lw=1.6, clip_on=False)
    image.set(xlabel="x (km)", ylabel="y (km)", aspect="equal", xlim=(-3, 70), ylim=(-4, 82))
    image.set(title="Imaged by all pairs", anchor="C")
    bar = image.inset_axes((1.05, 0.1, 0.04, 0.8))
    figure.colorbar(depth, bar, label="Depth (km)").ax.invert_yaxis()
    view.set_title("Rays over the synthetic basin")
    style.letter([view, image])
    return figure


def misses(seabed, points, kriged):
    """The errors of the points of both methods, and of figure 5's map between the lines."""
    figure, panels = style.subplots(1, 3, height=3, sharey=True)
    east, north, depth = study_area(seabed)
    off = {"cmap": "magma_r", "norm": LogNorm(0.1, 1000, clip=True), "rasterized": True}
    for panel, image in (panels[0], points), (panels[1], kriged):
        x, y, z = image.data[:, :3].T
        order = np.argsort(size := errors(seabed, x, y, z))
        panel.contour(east, north, depth, 7, colors="0.75", linewidths=0.4)
        panel.scatter(x[order], y[order], 4, size[order], lw=0, zorder=3, **off)
    between = 1000 * np.abs(interpolated(points, east, north) - depth)
    scale = panels[2].pcolormesh(east, north, between, **off)
    titles = "Points of all pairs", "Points of kriging", "Map from all pairs"
    for panel, title in zip(panels, titles, strict=True):
        panel.set(xlabel="x (km)", title=title, aspect="equal", xlim=(0, WIDTH), ylim=(0, LENGTH))
    panels[0].set_ylabel("y (km)")
    figure.colorbar(scale, ax=panels, label="Depth error (m)", shrink=0.75)
    style.letter(panels)
    return figure


def claims(seabed, picks, true, points, kriged):
    """Section 3.1. A point is well imaged if its depth is right to 0.2% of the basin's.

    A pick counts by the share of its points that are, so those with many partners weigh no more.
    """
    where, good = "Wang and Chang, section 3.1", 10
    well, ours = (
        np.bincount(pick_of(image), errors(seabed, *image.data[:, :3].T) < good, len(picks.data))
        / partners(picks, image).clip(1)
        for image in (points, kriged)
    )
    statement = "From 450 shots on seven lines, most reflection points are well imaged."
    measure = (
        f"the share of our basin’s picks that {{}} within {good} m, with offsets to 5.75 km, "
        "0.5 ms of noise and the velocity given"
    )
    paired = measure.format("all pairs image")
    yield judge("imaged", where, statement, paired, 100 * well.mean(), "%", over(50))
    yield Finding("basin-kriging", measure.format("kriging images"), 100 * ours.mean(), "%")

    source, toward = picks.data[:, 1:3], picks.data[:, 3:5] - picks.data[:, 1:3]
    toward /= np.hypot(*toward.T)[:, None]
    below = source + np.sum((true.data[:, :2] - source) * toward, axis=1)[:, None] * toward
    upright = np.hypot(true.data[:, 2], np.hypot(*(true.data[:, :2] - below).T))
    measure = f"the share of its true points that stay within {good} m if rolled under their line"
    yield Finding("flat", measure, 100 * np.mean(errors(seabed, *below.T, upright) < good), "%")

    change = np.zeros(len(picks.data))
    for line in np.unique(picks.data[:, 0]):
        own, others = picks.data[:, 0] == line, true.data[picks.data[:, 0] != line]
        nearest = KDTree(others[:, :2]).query(true.data[own, :2])[1]
        change[own] = np.abs(true.data[own, 2] - others[nearest, 2])
    parts = {"steep": change > 0.3, "level": change <= 0.3}
    share, elsewhere = (100 * well[part].mean() for part in parts.values())
    statement = "Imaging fails where the depth changes by over 300 m between neighbouring lines."
    measure = (
        f"the share of the picks there that all pairs image within {good} m, with htol at 1% of "
        f"the depth, against {elsewhere:.0f}% elsewhere; twice the failures count as partly"
    )
    twice = under(100 - 2 * (100 - elsewhere))
    yield judge("relief", where, statement, measure, share, "%", under(50), twice)
    for (key, part), size in zip(parts.items(), ("over", "under"), strict=True):
        measure = f"the median number of partners where that change is {size} 300 m"
        yield Finding(f"partners-{key}", measure, np.median(partners(picks, points)[part]), "")
