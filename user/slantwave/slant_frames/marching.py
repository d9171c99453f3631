"""The compiled loops over depth.

Step ``i`` joins level ``i`` to level ``i + 1`` below it. A march runs through the steps downward or
upward. The adjoint of a march is the march the other way, on tables prepared for the adjoint.
"""

from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.kernels import inlined
from slantwave.signals.interpolation import LAGRANGE_RADIUS
from slantwave.slant_frames.lanes import (
    Probe,
    absorb,
    apply_filter,
    copy,
    deflect,
    delay,
    interpolated,
)
from slantwave.slant_frames.vectors import (
    ROW,
    add,
    correlation,
    load,
    store,
    uniform,
    vector_kernel,
)


class Steps(NamedTuple):
    """What carries one block of frequencies through each step. See `legs.Leg`."""

    downward: bool
    filters: Array
    tilts: Array
    shifts: Array
    sponge: Array
    frequencies: Array
    delays: Array
    gains: Array
    quarters: Array


class Interfaces(NamedTuple):
    """The reflection operator at the foot of each step: ``specular + slope * filter``.

    ``slots`` gives the place of each interface in the exchange, or -1 where nothing changes.
    """

    adjoint: bool
    transmits: bool
    slots: Array
    specular: Array
    slope: Array
    filters: Array


class Source(NamedTuple):
    """The source wave on a frame's traces: ``carrier``, times ``levels`` if any.

    ``levels`` is read from trace ``first`` on, through ``taps``. ``image_taps`` reads the image at
    the frame's traces.
    """

    carrier: Array
    levels: Array
    first: int
    taps: Array
    image_taps: Array


@inlined
def _step(pair: Array, now: int, steps: Steps, step: int, pivots: Array, probe: Probe) -> int:
    """Take one step from ``pair[now]``, and return which of the pair holds the result.

    The lateral correction stands at the top of even steps and the foot of odd ones, so two steps
    make a symmetric splitting, of second order. Where there is none, the filter is at the top.
    """
    correction_first = (step % 2 == 0 and len(steps.delays) > 0) == steps.downward
    for turn in range(3):
        stage = turn if correction_first else 2 - turn
        if stage == 0:
            absorb(pair[now], steps.sponge)
            if len(steps.delays):
                delay(pair[now], steps.delays[step], steps.gains[step], steps.frequencies)
        elif stage == 1:
            if len(steps.quarters):
                deflect(pair[now], pair[1 - now], steps.quarters[step], steps.tilts, pivots)
        else:
            shift = steps.shifts[step]
            apply_filter(pair[now], pair[1 - now], steps.filters[step], steps.tilts, shift, probe)
            now = 1 - now
    return now


@inlined
def _scatter(level: Array, angled: Array, other: Array, table: Interfaces, step: int) -> None:
    """Reflect ``level`` into ``other``, and take in what ``other`` held."""
    share, last = np.float32(table.transmits), table.specular.shape[1] - 1
    for trace in range(len(other)):
        at, wave = min(trace, last), load(level, trace)
        reflected = table.specular[step, at] * wave + table.slope[step, at] * load(angled, trace)
        store(level, trace, wave + share * reflected + load(other, trace))
        store(other, trace, reflected)


@inlined
def _unscatter(level: Array, angled: Array, other: Array, table: Interfaces, step: int) -> None:
    """The adjoint of `_scatter`, which leaves in ``angled`` what the filter has yet to act on."""
    share, last = np.float32(table.transmits), table.specular.shape[1] - 1
    for trace in range(len(other)):
        at, wave = min(trace, last), load(level, trace)
        reflected = share * wave + load(other, trace)
        store(other, trace, wave)
        store(level, trace, wave + table.specular[step, at] * reflected)
        store(angled, trace, table.slope[step, at] * reflected)


@vector_kernel
def march(levels: Array, steps: Steps, table: Interfaces, exchange: Array, record: Array) -> None:
    """Carry ``levels[0]`` through the steps and the interfaces; three more levels are scratch.

    At each interface the wave takes in what ``exchange`` holds and leaves its reflection there; if
    that is empty it is only transmitted. ``record``, unless empty, gets the wave at every level.
    """
    count, traces = len(steps.shifts), levels.shape[1] - 2
    pivots = np.empty(traces, np.float32)
    now, idle = 0, (levels[0], pivots[:0])
    for turn in range(count + 1):
        depth = turn if steps.downward else count - turn
        if len(record) and not steps.downward:
            copy(levels[now], record[depth], traces)
        if depth and len(table.slots) and table.slots[depth - 1] >= 0:
            step, level, spare, angled = depth - 1, levels[now], levels[1 - now], levels[2]
            other = exchange[table.slots[step]] if len(exchange) else levels[3][:traces]
            if not len(exchange):
                for trace in range(traces):
                    store(other, trace, uniform(np.float32(0)))
            if table.adjoint:
                _unscatter(level, spare, other, table, step)
            if len(table.filters):
                given = spare if table.adjoint else level
                apply_filter(given, angled, table.filters[step], steps.tilts, 0, idle)
            if not table.adjoint:
                _scatter(level, angled, other, table, step)
            elif len(table.filters):
                for trace in range(traces):
                    add(level, trace, load(angled, trace))
        if len(record) and steps.downward:
            copy(levels[now], record[depth], traces)
        if turn < count:
            now = _step(levels, now, steps, depth if steps.downward else depth - 1, pivots, idle)
    if now:
        copy(levels[1], levels[0], traces)


@vector_kernel
def resample(levels: Array, taps: Array) -> None:
    """Interpolate each of ``levels``, in place, with its own ``taps``."""
    traces = levels.shape[1]
    spare = np.empty((traces, ROW), np.float32)
    for index in range(len(levels)):
        level, weights = levels[index], taps[index]
        copy(level, spare, traces)
        for trace in range(traces):
            store(level, trace, interpolated(spare, trace, weights))


@inlined
def _source_at(source: Source, depth: int, spare: Array) -> Array:
    """The source wave at one level."""
    if not len(source.levels):
        return source.carrier
    level, taps = source.levels[depth], source.taps[depth]
    for trace in range(len(source.carrier)):
        wave = interpolated(level, source.first + trace, taps)
        store(spare, trace, wave * load(source.carrier, trace))
    return spare


@vector_kernel
def march_imaging(levels: Array, steps: Steps, source: Source, image: Array) -> None:
    """Downward, add to ``image`` the wave's correlation with the source. Upward, the adjoint.

    The image has a line for the top of each step, and `LAGRANGE_RADIUS` spare traces at its ends.
    """
    count, traces = len(steps.shifts), levels.shape[1] - 2
    pivots, line = np.empty(traces, np.float32), np.empty(traces, np.float32)
    # Correlating costs least on the way through the filter, which must then come first.
    fused = steps.downward and not len(steps.delays)
    now = 0
    for turn in range(count):
        depth = turn if steps.downward else count - 1 - turn
        wave, level = _source_at(source, depth, levels[2]), levels[now]
        if steps.downward and not fused:
            for trace in range(traces):
                line[trace] = correlation(load(level, trace), load(wave, trace))
        now = _step(levels, now, steps, depth, pivots, (wave, line[: traces * fused]))
        if not steps.downward:
            line[:] = 0
        for tap in range(2 * LAGRANGE_RADIUS + 1):
            weight, near = source.image_taps[depth, tap], image[depth, tap:]
            given, total = (line, near) if steps.downward else (near, line)
            for trace in range(traces):
                total[trace] += weight * given[trace]
        if not steps.downward:
            level = levels[now]
            for trace in range(traces):
                add(level, trace, line[trace] * load(wave, trace))
    if now:
        copy(levels[1], levels[0], traces)
