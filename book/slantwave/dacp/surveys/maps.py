"""Surveys that cover a map, and where their traces convert."""

import numpy as np

from slantwave import Axis
from slantwave.book import style
from slantwave.recordings.headers import standard
from slantwave.recordings.headers.words import STATION_WORDS
from slantwave.rsf import Cube

COLUMNS = [standard.COLUMNS[word] for word in STATION_WORDS]
LINES = ("-", "--", "-.", ":")


def orthogonal(size, spacing, step, reach):
    """The headers of every source with every receiver within ``reach`` of it."""
    along, across = np.meshgrid(np.arange(step / 2, size, step), np.arange(0, size + 1, spacing))
    sources, receivers = np.meshgrid((across + 1j * along).ravel(), (along + 1j * across).ravel())
    live = np.abs(receivers - sources) <= reach
    return _headers(sources[live], receivers[live])


def fan(offset, step):
    """One source, and a receiver every ``step`` degrees clockwise from north."""
    receivers = 1j * offset * np.exp(-1j * np.radians(np.arange(0, 361, step)))
    return _headers(0 * receivers, receivers)


def folds(survey, *maps, titles):
    """Fold maps on one scale."""
    figure, panels = style.subplots(1, 2, height=3.4, sharey=True)
    edge = survey.data[:, COLUMNS].max() / 1000 * np.array([[0, 1, 1, 0, 0], [0, 0, 1, 1, 0]])
    for panel, fold, title in zip(panels, maps, titles, strict=True):
        extent = np.ravel([style.extent(axis) for axis in fold.axes[1:]]) / 1000
        look = {"cmap": "magma_r", "vmin": 0, "vmax": max(each.data.max() for each in maps)}
        counts = np.ma.masked_equal(fold.data[..., 0], 0)
        image = panel.imshow(counts, origin="lower", extent=extent, **look)
        panel.plot(*edge, "--", color=style.BLACK, linewidth=0.8)
        panel.set(title=title, xlabel="East (km)")
    panels[0].set_ylabel("North (km)")
    figure.colorbar(image, ax=panels, label="Fold", shrink=0.85)
    style.letter(panels)
    return figure


def moved(fan, *points, dips, rocks):
    """The points of the fan for each dip, turned to one trace; then the points for each rock."""
    figure, (plan, shift) = style.subplots(1, 2, height=3.5)
    receivers = fan.data[:, COLUMNS[2:]] @ [1, 1j]
    for dip, found, line in zip(dips, points, ("o", *LINES), strict=False):
        turned = found.data[..., 0] @ [1, 1j] * np.abs(receivers) / receivers
        (curve,) = plan.plot(turned.real, turned.imag, line, markersize=4, label=f"{dip}°")
        plan.plot(turned.real[0], turned.imag[0], "o", color=curve.get_color(), markersize=4)
    for place, marker, name in (0, "*", "Source"), (abs(receivers[0]), "v", "Receiver"):
        plan.plot(place, 0, marker, color=style.BLACK, label=name)
    plan.set(title="Direction of dip", xlabel="Along the trace (m)", ylabel="Across it (m)")
    plan.set(xlim=(-250, 1950))
    plan.set_aspect("equal", "datalim")
    plan.legend(ncols=3, loc="lower center")

    isotropic, *others = points[len(dips) :]
    for (eps, delta), found, line in zip(rocks[1:], others, LINES, strict=True):
        change = (found.data - isotropic.data)[:, 0]
        shift.plot(found.axes[1].values, change, line, label=f"ε = {eps}, δ = {delta}")
    shift.set(title="Anisotropy", xlabel="Offset (m)", ylabel="Shift toward the receiver (m)")
    shift.set_ylim(bottom=1.6 * shift.get_ylim()[0])
    shift.grid()
    shift.legend(loc="lower left", frameon=True, edgecolor="none", framealpha=1)
    style.letter([plan, shift])
    return figure


def _headers(sources, receivers):
    table = np.zeros((sources.size, len(standard.COLUMNS)))
    table[:, COLUMNS] = np.c_[sources.real, sources.imag, receivers.real, receivers.imag]
    return Cube(table, [Axis(len(standard.COLUMNS)), Axis(sources.size, label="Trace")])
