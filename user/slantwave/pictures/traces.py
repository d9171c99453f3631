"""The picture of traces: their stations on a map and in depth, and one gather."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.figure import SubFigure

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.pictures.colours import Scale
from slantwave.pictures.contents import ComponentTraces, Gather, Plane, StationPlan
from slantwave.pictures.maps import as_map, dots, thinned
from slantwave.pictures.sections import draw_plane
from slantwave.pictures.style import (
    BLUE,
    GREY,
    RED,
    Figure,
    Panel,
    new_figure,
    plain,
    styled,
    titled,
)

_MOST_COLUMNS, _MOST_ROWS = 1500, 4000
"""A gather is drawn on no finer a raster, which is more than a printed panel resolves."""

_SPREAD = "#FBE3A1"
"""A pale gold, under the stations of the gather that is marked in gold."""

_UNLIKE = 30
"""Components whose clips differ by more than this factor are in other units, as pressure is."""


@styled()
def survey(
    title: str, stations: StationPlan | None, gather: Gather | None, clip: float | None = None
) -> Figure:
    """The ``stations``, and under them the components of the ``gather`` side by side."""
    heights = [_height_of(stations, gather is not None)] if stations else []
    heights += [4.4] if gather else []
    figure = new_figure(title, sum(heights) + 0.3)
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    if stations:
        _draw_stations(parts[0], stations)
    if gather:
        _draw_gather(parts[-1], gather, clip)
    return figure


def _height_of(stations: StationPlan, is_shared: bool) -> float:
    """The inches that the map needs, which are few for a line that runs east."""
    across, upward = np.ptp(np.r_[stations.sources, stations.receivers][:, :2], axis=0)
    width = 2.8 if stations.have_depths else 6.5
    least, most = 2.6 if stations.have_depths else 2.0, 4.2 if is_shared else 6.5
    return float(np.clip(1.2 + width * upward / across if across else most, least, most))


def _draw_stations(part: SubFigure, stations: StationPlan) -> None:
    plan, *others = part.subplots(1, 1 + stations.have_depths, squeeze=False)[0]
    _mark(plan, stations, 0, 1)
    if stations.line is not None:
        ends = stations.line + 0.06 * (stations.line - stations.line[::-1])  # past the stations
        plan.plot(*ends.T, color=GREY, linewidth=0.7, zorder=0.9, label="Line of x")
    plan.set(xlabel=titled("East", stations.unit), ylabel=titled("North", stations.unit))
    plan.set_title("Stations")
    as_map(plan)
    for section in others:
        is_line = stations.line is not None
        _mark(section, stations, 2 * is_line, 3)
        section.set_xlabel(titled("x" if is_line else "East", stations.unit))
        section.set(ylabel=titled("Depth", stations.unit))
        section.set_title(stations.remark)
        section.locator_params("x", nbins=4)
        section.invert_yaxis()
    handles, labels = plan.get_legend_handles_labels()
    legend = part.legend(handles, labels, loc="outside lower center", ncols=len(labels))
    for handle in legend.legend_handles:  # the dots of a dense survey are too small for a key
        if isinstance(handle, PathCollection):
            handle.set_sizes([max(handle.get_sizes()[0], 30)])


def _mark(panel: Panel, stations: StationPlan, x: int, y: int) -> None:
    """Draw the stations by these two of their columns. The fewer lie on top."""
    kinds = [(stations.sources, RED, "o", "Sources"), (stations.receivers, BLUE, "v", "Receivers")]
    for rows, colour, marker, label in sorted(kinds, key=lambda kind: -len(kind[0])):
        kept = rows[thinned(len(rows))]
        size = dots(len(kept) * (1 if stations.line is None else 10))  # a line crowds them
        panel.scatter(kept[:, x], kept[:, y], color=colour, marker=marker, label=label, **size)
    if stations.chosen is not None:
        star: dict[str, Any] = {"marker": "*", "c": "gold", "edgecolors": "k", "linewidths": 0.6}
        panel.scatter(stations.chosen[x], stations.chosen[y], 130, label="The gather", **star)
    if stations.partners is not None:
        look = dots(len(stations.partners) * (stations.line is None))
        look |= {"s": 3 * look["s"], "color": _SPREAD, "zorder": 0.8}
        panel.scatter(stations.partners[:, x], stations.partners[:, y], label="Its spread", **look)
    panel.margins(0.06)
    panel.grid()


def _draw_gather(part: SubFigure, gather: Gather, clip: float | None) -> None:
    caption, every = plain(gather.caption, 100), gather.components
    part.suptitle(caption[:1].upper() + caption[1:], x=0.01, ha="left", fontsize="medium")
    panels = list(part.subplots(1, len(every), sharey=True, squeeze=False)[0])
    own = [Scale.of_waves([each.traces], clip) for each in every]
    clips = [scale.high for scale, each in zip(own, every, strict=True) if each.traces.any()]
    is_shared = not clips or max(clips) <= _UNLIKE * min(clips)
    shared = Scale.of_waves([each.traces for each in every], clip)
    for panel, each, scale in zip(panels, every, own, strict=True):
        plane = _plane_of(each, Axis(1, label=gather.label, unit=gather.unit))
        draw_plane(panel, plane, shared if is_shared else scale, len(every))
        panel.label_outer()
        if not is_shared:
            scale.add_bar(panel, "Amplitude", location="bottom", aspect=15)
    if is_shared:
        shared.add_bar(panels, "Amplitude")


def _plane_of(component: ComponentTraces, across: Axis) -> Plane:
    """The traces at their true places and times, with NaN where there is no trace or no record."""
    x, nearest = _columns(component.places, across)
    t, delays = component.t, component.delays
    count = t.n + round(abs(float(np.ptp(delays)) / t.d))
    stride = -(-count // _MOST_ROWS)
    times = replace(t, n=-(-count // stride), o=t.o + delays.min(), d=t.d * stride)
    late = np.rint((delays[nearest] - delays.min()) / t.d).astype(np.intp)
    sample = stride * np.arange(times.n) - late[:, None]
    is_held = (nearest[:, None] >= 0) & (sample >= 0) & (sample < t.n)
    values = component.traces[nearest[:, None], np.clip(sample, 0, t.n - 1)]
    return Plane(np.where(is_held, values, np.nan), (times, x), component.name)


def _columns(places: Floats, across: Axis) -> tuple[Axis, Integers]:
    """A regular axis over the ``places``, and the nearest trace to each sample, or -1 in a gap."""
    distinct, trace = np.unique(places.round(6), return_index=True)
    gaps, span = np.diff(distinct), float(np.ptp(distinct))
    step = float(np.quantile(gaps, 0.9, method="lower")) if span else 1.0
    if np.allclose(gaps, step, rtol=0.01):
        step = span / len(gaps) if span else step
        return replace(across, n=len(distinct), o=distinct[0], d=step), trace
    fine = (span + step) / _MOST_COLUMNS
    axis = replace(across, n=_MOST_COLUMNS, o=distinct[0] + (fine - step) / 2, d=fine)
    nearest = np.searchsorted(distinct[:-1] + gaps / 2, axis.values)
    is_uneven = step > 1.5 * np.median(gaps)  # as the distances of an area are, which leave no gap
    reach = max(0.75 * step, span / 100 if is_uneven else fine)
    is_near = np.abs(distinct[nearest] - axis.values) <= reach
    return axis, np.where(is_near, trace[nearest], -1)
