"""Pictures of points: on a map whose axes are equal, or on a section."""

from typing import Any, Literal

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.pictures.colours import Scale
from slantwave.pictures.contents import Points
from slantwave.pictures.style import (
    BLUE,
    RED,
    WIDTH,
    Figure,
    Panel,
    new_figure,
    plain,
    styled,
    titled,
)

MOST_POINTS = 40_000
"""More points than this add nothing that can be seen, and are thinned."""


@styled()
def points_on_map(title: str, points: Points, unit: str, clip: float | None = None) -> Figure:
    """The ``points`` in the colours of their values, with x and y in the ``unit``."""
    figure = new_figure(title, height_of_map(points.x, points.y))
    panel = _scatter(figure, points, clip)
    panel.set(xlabel=titled("x", unit), ylabel=titled("y", unit))
    as_map(panel)
    return figure


@styled()
def points_on_section(title: str, points: Points, labels: tuple[str, str]) -> Figure:
    """The ``points`` in the colours of their values, with y downward."""
    figure = new_figure(title, 4.4)
    panel = _scatter(figure, points, None)
    panel.set(xlabel=labels[0], ylabel=labels[1])
    panel.invert_yaxis()
    return figure


@styled()
def headings_on_map(title: str, x: Floats, y: Floats, azimuths: Floats, unit: str) -> Figure:
    """An arrow at each receiver, toward its azimuth in degrees clockwise from north."""
    figure = new_figure(title, height_of_map(x, y))
    panel, turn = figure.subplots(), np.ma.masked_invalid(np.radians(azimuths))
    per_inch = float(np.clip(np.sqrt(len(x)) / 2, 3, 12))
    look: dict[str, Any] = {
        "scale": per_inch,
        "scale_units": "inches",
        "units": "inches",
        "width": 0.05 / per_inch,
    }
    panel.quiver(x, y, np.sin(turn), np.cos(turn), color=RED, **look)
    panel.scatter(x, y, color=BLUE, marker="v", **dots(len(x)))
    panel.set(xlabel=titled("x", unit), ylabel=titled("y", unit))
    room = 0.15 * max(np.ptp(x), np.ptp(y))  # for the arrows
    panel.update_datalim([(x.min() - room, y.min() - room), (x.max() + room, y.max() + room)])
    panel.set_title("Each arrow points along a receiver's h1")
    panel.grid()
    as_map(panel)
    return figure


def as_map(panel: Panel, giving: Literal["box", "datalim"] = "datalim") -> None:
    """Make the axes equal, by ``giving`` way in the panel's shape or in its limits."""
    panel.set_aspect("equal", adjustable=giving)
    if max(map(abs, panel.get_xlim())) >= 1e5:  # eastings, of which few fit side by side
        inches = panel.get_position().width * WIDTH
        panel.xaxis.set_major_locator(MaxNLocator(int(inches / 0.7) + 1, steps=[1, 2, 5, 10]))


def height_of_map(x: ArrayLike, y: ArrayLike, beside: int = 1) -> float:
    """The inches of height that suit a figure of maps over these places, side by side."""
    across, upward = (float(np.ptp(np.asarray(each, float))) for each in (x, y))
    margins = 2.0, 1.0  # for the labels and the colour bar
    shape = upward / across / beside if across else 1.0
    return float(np.clip((WIDTH - margins[0]) * shape + margins[1], 3.0, 7.0))


def dots(count: int) -> dict[str, Any]:
    """The keywords for so many points, which are the smaller the more they are."""
    size = float(np.clip(12_000 / max(count, 1), 2, 30))
    return {"s": size, "linewidths": 0, "rasterized": count > 2000}


def thinned(count: int, most: int = MOST_POINTS) -> Any:
    """The index of at ``most`` so many of ``count`` points. A stride could skip whole lines."""
    if count <= most:
        return slice(None)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def _scatter(figure: Figure, points: Points, clip: float | None) -> Panel:
    panel, kept = figure.subplots(), thinned(len(points.x))
    x, y = points.x[kept], points.y[kept]
    if points.values is None:
        panel.scatter(x, y, color=BLUE, **dots(len(x)))
    else:
        scale = Scale.of([points.values], clip, waves=False)
        size = dots(len(x) // 4)  # a colour needs room to be seen
        panel.scatter(x, y, c=points.values[kept], **size, **scale.options)
        scale.add_bar(panel, points.quantity)
    for east, north, name in points.names:
        look: dict[str, Any] = {"xytext": (-3, -3), "textcoords": "offset points"}
        panel.annotate(plain(name, 16), (east, north), ha="right", va="top", size=7, **look)
    panel.margins(0.08 if points.names else 0.04)
    panel.grid()
    return panel
