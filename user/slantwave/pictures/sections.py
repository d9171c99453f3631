"""Pictures of samples on regular axes: sections side by side, a volume's slices, and curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis
from slantwave.pictures.colours import WATER, Scale
from slantwave.pictures.contents import Plane
from slantwave.pictures.maps import as_map, height_of_map
from slantwave.pictures.style import (
    BLUE,
    GREEN,
    RED,
    WIDTH,
    Figure,
    Panel,
    edges,
    narrow,
    new_figure,
    styled,
    title_of,
)


@styled()
def sections(title: str, planes: Sequence[Plane], quantity: str, scale: Scale) -> Figure:
    """The ``planes`` side by side, which share their axes and their ``scale`` of a ``quantity``."""
    first = planes[0]
    x, y = map(edges, first.axes)
    figure = new_figure(title, height_of_map(x, y, len(planes)) if first.is_map else 4.4)
    panels = figure.subplots(1, len(planes), sharey=True, squeeze=False)[0]
    for panel, plane in zip(panels, planes, strict=True):
        draw_plane(panel, plane, scale, len(planes))
    for panel in panels[1:]:
        panel.set_ylabel("")
    if len(planes) > 3:  # no room for a label under each
        figure.supxlabel(panels[0].get_xlabel(), fontsize="medium")
        for panel in panels:
            panel.set_xlabel("")
    if first.is_map:
        figure.set_layout_engine("compressed")
    scale.add_bar(list(panels), quantity)
    _name_water(figure, planes)
    return figure


@styled()
def slices(
    title: str, planes: Sequence[Plane], at: Sequence[float], quantity: str, scale: Scale
) -> Figure:
    """A volume's ``planes`` of z by x, z by y and x by y, which cross ``at`` a z, an x and a y."""
    figure = new_figure(title, 5.4)
    panels = [panel for _, panel in sorted(figure.subplot_mosaic("AC;BC").items())]
    z, x, y = at
    for panel, plane, marks in zip(panels, planes, [(x, z), (y, z), (x, y)], strict=True):
        draw_plane(panel, plane, scale, 2)
        for line, place in zip((panel.axvline, panel.axhline), marks, strict=True):
            line(place, color=RED, linewidth=0.6, linestyle=(0, (5, 5)))
    scale.add_bar(panels, quantity, shrink=0.7)
    _name_water(figure, planes)
    return figure


@styled()
def curves(
    title: str, lines: Sequence[tuple[Axis, Array, str]], *, downward: bool = True
) -> Figure:
    """A panel for each of the ``lines``: its axis, its values and what they are.

    If the axis runs ``downward``, as in a well log, the panels stand side by side.
    """
    count = len(lines)
    if downward:
        figure = new_figure(title, 6.0, min(2.0 + 2.0 * count, WIDTH))
        panels = figure.subplots(1, count, sharey=True, squeeze=False)[0]
    else:
        figure = new_figure(title, 1.5 + 2.0 * count)
        panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    for number, (panel, (axis, values, quantity)) in enumerate(zip(panels, lines, strict=True)):
        pairs = [(axis.values, title_of(axis)), (values, quantity)]
        (x, across), (y, upward) = pairs[::-1] if downward else pairs
        look = {"linewidth": 0.6 if axis.n > 500 else 1.4, "marker": "o" if axis.n < 30 else ""}
        panel.plot(x, y, color=(BLUE, RED, GREEN)[number % 3], markersize=3, **look)
        panel.set(xlabel=across, ylabel=upward)
        panel.grid()
        panel.label_outer()
    panels[0].yaxis.set_inverted(downward)
    return figure


def draw_plane(panel: Panel, plane: Plane, scale: Scale, beside: int = 1) -> None:
    """Draw a ``plane`` in a ``panel``, of which so many stand side by side."""
    across, upward = plane.axes if plane.is_map else plane.axes[::-1]
    order, extent = (0, 1) if plane.is_map else (1, 0), (*edges(across), *edges(upward))
    place: dict[str, Any] = {"extent": extent, "origin": "lower", "aspect": "auto"}
    panel.imshow(plane.dry.transpose(order), **place, **scale.options)
    if plane.water is not None and plane.water.any():
        wet = np.ma.masked_equal(plane.water.transpose(order).astype(np.float32), 0)
        panel.imshow(wet, **place, cmap=ListedColormap([WATER]))
    panel.set_xlim(*sorted(edges(across)))
    panel.set_ylim(*sorted(edges(upward), reverse=not plane.is_map))
    panel.set(xlabel=title_of(across), ylabel=title_of(upward))
    panel.set_title(narrow(plane.title, beside))
    digits = len(f"{max(map(abs, edges(across))):.0f}") + 1
    room = max(60 // (beside * max(digits, 4)), 2)  # the ticks whose numbers fit side by side
    panel.xaxis.set_major_locator(MaxNLocator(min(room, 8), steps=[1, 2, 2.5, 5, 10]))
    if plane.is_map:
        as_map(panel, "box")


def _name_water(figure: Figure, planes: Sequence[Plane]) -> None:
    if any(plane.water is not None and plane.water.any() for plane in planes):
        key = Patch(facecolor=WATER, edgecolor="0.5", linewidth=0.5, label="Zero: water")
        figure.legend(handles=[key], loc="upper right")
