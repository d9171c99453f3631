"""A stacked section from traces with headers, on the even grid that a migration needs."""

import math

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis, size_of
from slantwave.common.checks import require_memory
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError, note, warn
from slantwave.common.fields import Field
from slantwave.programs.jobs import Job
from slantwave.programs.recordings import recorded
from slantwave.recordings.trace_sets import TraceSet
from slantwave.signals.interpolation import sinc_taps
from slantwave.surveys.maps import placement_of
from slantwave.surveys.survey import Geometry, runs

_ON_GRID = 0.2
"""Coordinates are rounded, so a trace within this share of a step of its bin is in it."""

_GAP = 1.75
"""Between traces that are more than this many steps apart, some are missing."""

_CROOKED = 0.01
"""A line is crooked if it is longer, trace to trace, than its ends are apart by this share."""

_DEPTH_NODES = 16


def stacked_section(job: Job, velocity: Field, top: float) -> Cube:
    """The job's traces as time by position, as if recorded at the depth ``top``."""
    traces = recorded(job, stacked=True).open()
    if size_of(traces.further) > 1:
        raise InputError("the input has more traces than its headers list; give one section")
    at = traces.survey.geometry()
    at = at._replace(sx=(at.sx + at.gx) / 2, sy=(at.sy + at.gy) / 2)  # a caller's may have offsets
    rows = np.flatnonzero(at.live)[np.argsort(at.sx[at.live], kind="stable")]
    x = _grid_of(at.sx[rows], traces.length_unit(velocity))
    _warn_unless_stacked(traces, at.take(rows), x)
    has_depths = at.sz[rows].any() or at.gz[rows].any() or job.given.elev
    delay = at.delay + (2 * _times_down_to(at, velocity, top) if has_depths else 0)
    t, samples = _aligned(traces, delay, rows)
    if traces.remark:
        note(traces.remark)
    return Cube(_resampled(samples, at.sx[rows], x), (t, x), placement_of(traces.survey))


def _grid_of(places: Floats, unit: str) -> Axis:
    """The even grid that best fits ascending ``places``."""
    steps = np.diff(places)
    if not steps.size:
        raise InputError("one trace is no section; give a stack of several")
    if np.mean(steps <= 1e-3 * steps.mean()) > 0.1:
        raise InputError(
            "many traces share a midpoint, as in gathers or components; give a stack, with one "
            "trace at each, or take a component with trid= or components="
        )
    is_usual = np.abs(steps / np.quantile(steps, 0.4, method="lower") - 1) < 0.5
    bins = np.r_[0, np.cumsum(np.rint(steps / steps[is_usual].mean()))]
    step, origin = np.polyfit(bins, places, 1)
    if np.abs(origin + step * bins - places).max() > _ON_GRID * step:
        step, origin = (places[-1] - places[0]) / bins[-1], places[0]
    step = float(f"{step:.6g}")
    origin = round(origin, 3 - math.floor(math.log10(step))) + 0.0
    return Axis(int(bins[-1]) + 1, origin, step, "Position", unit)


def _warn_unless_stacked(traces: TraceSet, at: Geometry, x: Axis) -> None:
    offsets = (
        traces.headers["offset"][traces.survey.geometry().live] if traces.headers else 2 * at.offset
    )
    if np.ptp(offsets) > x.last - x.o:
        warn(
            f"the offsets run from {offsets.min():g} to {offsets.max():g}, as in a shot, and yet "
            "the traces are taken as a stack; if they are one, give words=offset=0"
        )
    every = max(len(at.sx) // 50, 1)  # far enough apart that rounding adds no length
    length = np.hypot(np.diff(at.sx[::every]), np.diff(at.sy[::every])).sum()
    if length > (1 + _CROOKED) * np.ptp(at.sx[::every]):
        warn(
            f"the midpoints stray {at.sy.std():.3g} (RMS) from a straight line, and are projected "
            "onto it; check that this is one straight 2-D line"
        )


def _times_down_to(at: Geometry, velocity: Field, top: float) -> Floats:
    """The vertical time from ``top`` down to each trace's stations, as a mean of the two."""
    times = np.zeros(len(at.sx))
    for z in (at.sz, at.gz):
        for share in (np.arange(_DEPTH_NODES) + 0.5) / _DEPTH_NODES:
            times += (z - top) / velocity.at(top + share * (z - top), at.sx)
    return times / (2 * _DEPTH_NODES)


def _aligned(traces: TraceSet, delay: Floats, rows: Integers) -> tuple[Axis, Floats]:
    """One time axis that holds every trace after its ``delay``, and the traces ``rows`` on it."""
    t = traces.t.ascending()
    shifts = np.round(delay[rows] / t.d, 3)
    first, last = math.floor(shifts.min()), math.ceil(shifts.max())
    whole = t.window(first, t.n + last - first)
    require_memory("the section", 8.0 * whole.n * len(delay), "migrate a part of it")
    samples = np.zeros((len(rows), whole.n), np.float32)
    for read in traces.panels():
        held = np.concatenate([read(run) for run in runs(range(len(delay)))])[rows]
    for trace, values, shift in zip(samples, held, shifts - first, strict=True):
        start, (lead, weights) = math.floor(shift), sinc_taps(np.array([shift % 1]))
        spread = np.convolve(values, weights[0])[-lead[0] :] if shift % 1 else values
        trace[start : start + t.n] = spread[: t.n]
    return whole, samples


def _resampled(samples: Floats, places: Floats, x: Axis) -> Floats:
    """Traces at ascending ``places`` on the grid ``x``: as they are, or else linear between."""
    section = np.zeros((x.n, samples.shape[1]), np.float32)
    index = (places - x.o) / x.d
    if np.abs(index - np.rint(index)).max() <= _ON_GRID:
        section[np.rint(index).astype(int)] = samples
        return section
    note(f"the traces are unevenly spaced, and are interpolated to a step of {x.d:.4g}")
    bins = np.arange(x.n)
    left = np.clip(np.searchsorted(index, bins) - 1, 0, len(index) - 2)
    span = np.maximum(index[left + 1] - index[left], 1e-9)
    share = np.clip((bins - index[left]) / span, 0, 1)
    is_near = np.minimum(share, 1 - share) * span <= 0.5
    share, kept = np.where(span > _GAP, np.rint(share), share)[:, None], (span <= _GAP) | is_near
    section[kept] = ((1 - share) * samples[left] + share * samples[left + 1])[kept]
    return section
