"""A synthetic forearc basin, its figures, and the paper's claims for such a survey."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle
from scipy.spatial import KDTree

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.book.verdicts import judge, over, under
from slantwave.inverse_rays import Image, Surface
from slantwave.inverse_rays.records import named
from slantwave.rsf import Cube

WIDTH, LENGTH = 67, 78
DEPTHS = {"cmap": "viridis_r", "vmin": 1.5, "vmax": 5}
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
        panel.plot(*np.transpose([start, end]), color=style.ORANGE)
        disc = {"boxstyle": "circle,pad=0.15", "fc": "white", "lw": 0.5}
        panel.text(*start, f"{number:.0f}", ha="center", va="center", size=8, bbox=disc)
    panel.set(xlabel="x (km)", ylabel="y (km)", title="Synthetic forearc basin")
    figure.colorbar(image, label="Depth (km)", shrink=0.8).ax.invert_yaxis()
    return figure


def errors(seabed, x, y, z):
    """How far above or below the seabed these points are, in metres."""
    return 1000 * np.abs(z - Surface(seabed.data, *seabed.axes).depth_at(x, y))


def rays_and_image(seabed, picks, true, points, kriged):
    """Figure 5."""
    figure, blank = style.subplots(height=6.8)
    blank.remove()
    panels = figure.subplot_mosaic(
        "aaa;bcd",
        height_ratios=[1.3, 1],
        per_subplot_kw={"a": {"projection": "3d", "computed_zorder": False}},
    )
    rays = panels["a"]
    east, north = np.meshgrid(*(axis.values[40:-40] for axis in seabed.axes))
    rays.plot_surface(east, north, seabed.data[40:-40, 40:-40], lw=0, rasterized=True, **DEPTHS)
    for (_, sx, sy, rx, ry, _), (x, y, z, *_) in zip(
        picks.data[11::48], true.data[11::48], strict=True
    ):
        rays.plot([sx, x, rx], [sy, y, ry], [0, z, 0], color=style.RED, lw=0.4)
    for line in np.unique(picks.data[:, 0]):
        rays.plot(*picks.data[picks.data[:, 0] == line, 1:3].T, 0, color=style.BLACK, lw=0.9)
    rays.set(xlabel="x (km)", ylabel="y (km)", zlabel="Depth (km)", zlim=(5, 0), zticks=[0, 2, 4])
    rays.set_title("(a) Rays over the synthetic basin", loc="left", x=-0.4)
    rays.set_box_aspect([WIDTH, LENGTH, 20], zoom=1.08)
    rays.view_init(32, -62)

    off = {"cmap": "magma_r", "norm": LogNorm(0.1, 100)}
    for key, image, title in (
        ("b", points, "(b) Points, by pairs"),
        ("c", points, "(c) Error of pairs"),
        ("d", kriged, "(d) Error of kriging"),
    ):
        x, y, z = image.data[:, :3].T
        values, colours = (z, DEPTHS) if key == "b" else (errors(seabed, x, y, z), off)
        panel, order = panels[key], np.argsort(values)
        panel.contour(east, north, seabed.data[40:-40, 40:-40], 7, colors="0.75", linewidths=0.4)
        dots = panel.scatter(x[order], y[order], 4, values[order], lw=0, zorder=3, **colours)
        panel.set(xlabel="x (km)", title=title, aspect="equal", xlim=(0, WIDTH), ylim=(0, LENGTH))
        label = "Depth (km)" if key == "b" else "Depth error (m)"
        figure.colorbar(dots, label=label, location="bottom", shrink=0.85, pad=0.02)
    panels["b"].set_ylabel("y (km)")
    return figure


def claims(seabed, picks, true, points, kriged):
    """Section 3.1. A point is well imaged if its depth is right to 0.2% of the basin's."""
    where, good = "Wang and Chang, section 3.1", 10
    well = np.zeros((2, len(picks.data)), bool)
    for row, image in zip(well, (points, kriged), strict=True):
        imaged = named(image.data, Image.columns).pick.astype(int)
        row[imaged] = errors(seabed, *image.data[:, :3].T) < good
    share, ours = 100 * well.mean(axis=1)
    statement = "From 450 shots on seven lines, most reflection points are well imaged."
    measure = f"the share of the basin’s picks that {{}} within {good} m"
    yield judge("imaged", where, statement, measure.format("pairs image"), share, "%", over(50))
    yield Finding("basin-kriging", measure.format("kriging images"), ours, "%")

    source, toward = picks.data[:, 1:3], picks.data[:, 3:5] - picks.data[:, 1:3]
    toward /= np.hypot(*toward.T)[:, None]
    below = source + np.sum((true.data[:, :2] - source) * toward, axis=1)[:, None] * toward
    upright = np.hypot(true.data[:, 2], np.hypot(*(true.data[:, :2] - below).T))
    share = 100 * np.mean(errors(seabed, *below.T, upright) < good)
    statement = "The basin is flat enough for 2-D rays to image most of it."
    measure = measure.format("2-D rays would image") + ", from the true rays rolled under the line"
    yield judge("flat", where, statement, measure, share, "%", over(50))

    change = np.zeros(len(picks.data))
    for line in np.unique(picks.data[:, 0]):
        own, others = picks.data[:, 0] == line, true.data[picks.data[:, 0] != line]
        nearest = KDTree(others[:, :2]).query(true.data[own, :2])[1]
        change[own] = np.abs(true.data[own, 2] - others[nearest, 2])
    share, elsewhere = (100 * well[0, part].mean() for part in (change > 0.3, change <= 0.3))
    statement = "Imaging fails where the depth changes by over 300 m between neighbouring lines."
    measure = (
        f"the share of the picks there that pairs image within {good} m, against {elsewhere:.0f}% "
        "elsewhere; twice the failures count as partly"
    )
    twice = under(100 - 2 * (100 - elsewhere))
    yield judge("relief", where, statement, measure, share, "%", under(50), twice)
