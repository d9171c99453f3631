"""The compiled loops over depth.

Step ``i`` joins level ``i`` to level ``i + 1`` below it. A march runs through the steps downward or
upward. The adjoint of a march is the march the other way, on tables prepared for the adjoint.
"""

from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.kernels import inlined, kernel
from slantwave.slant_frames.lanes import (
    LANES,
    REACH,
    ROW,
    absorb,
    apply_filter,
    copy,
    deflect,
    delay,
    interpolate,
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

    ``slots`` gives the place of each interface in the store, or -1 where nothing changes.
    """

    adjoint: bool
    transmits: bool
    slots: Array
    specular: Array
    slope: Array
    filters: Array


class Source(NamedTuple):
    """The source wave on a frame's traces: ``carrier * phases[level]``, times ``levels`` if any.

    ``levels`` is read from trace ``first`` on, through ``taps``. ``image_taps`` reads the image at
    the frame's traces.
    """

    carrier: Array
    phases: Array
    levels: Array
    first: int
    taps: Array
    image_taps: Array


@inlined
def _step(pair: Array, now: int, steps: Steps, step: int, work: Array, pivots: Array) -> int:
    """Take one step from ``pair[now]``, and return which of the pair holds the result.

    The lateral correction stands at the top of even steps and the foot of odd ones, so two steps
    make a symmetric splitting, of second order.
    """
    correction_first = (step % 2 == 0) == steps.downward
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
            apply_filter(pair[now], pair[1 - now], steps.filters[step], steps.tilts, shift, work)
            now = 1 - now
    return now


@inlined
def _scatter(level: Array, angled: Array, other: Array, table: Interfaces, step: int) -> None:
    """Reflect ``level`` into ``other``, and take in what ``other`` held."""
    share = np.float32(table.transmits)
    last = table.specular.shape[1] - 1
    for trace in range(len(other)):
        specular, slope = (
            table.specular[step, min(trace, last)],
            table.slope[step, min(trace, last)],
        )
        row, turned, held = level[abs(trace)], angled[abs(trace)], other[abs(trace)]
        for index in range(len(row)):
            reflected = specular * row[index] + slope * turned[index]
            row[index] += share * reflected + held[index]
            held[index] = reflected


@inlined
def _unscatter(level: Array, angled: Array, other: Array, table: Interfaces, step: int) -> None:
    """The adjoint of `_scatter`, which leaves in ``angled`` what the filter has yet to act on."""
    share = np.float32(table.transmits)
    last = table.specular.shape[1] - 1
    for trace in range(len(other)):
        specular, slope = (
            table.specular[step, min(trace, last)],
            table.slope[step, min(trace, last)],
        )
        row, turned, held = level[abs(trace)], angled[abs(trace)], other[abs(trace)]
        for index in range(len(row)):
            reflected = share * row[index] + held[index]
            held[index] = row[index]
            row[index] += specular * reflected
            turned[index] = slope * reflected


@kernel
def march(
    levels: Array, work: Array, steps: Steps, table: Interfaces, store: Array, record: Array
) -> None:
    """Carry ``levels[0]`` through the steps and the interfaces; three more levels are scratch.

    At each interface the wave takes in what ``store`` holds and leaves its reflection there. With
    an empty store it is only transmitted. ``record``, unless empty, gets the wave at every level.
    """
    count, traces = len(steps.shifts), levels.shape[1] - 2
    pivots = np.empty(traces, np.float32)
    now = 0
    for turn in range(count + 1):
        depth = turn if steps.downward else count - turn
        if len(record) and not steps.downward:
            copy(levels[now], record[depth], traces)
        if depth and len(table.slots) and table.slots[depth - 1] >= 0:
            step, level, angled = depth - 1, levels[now], levels[2]
            other = store[table.slots[step]] if len(store) else levels[3, :traces]
            if not len(store):
                other[:] = 0
            if table.adjoint:
                _unscatter(level, levels[1 - now], other, table, step)
            if len(table.filters):
                given = levels[1 - now] if table.adjoint else level
                apply_filter(given, angled, table.filters[step], steps.tilts, 0, work)
            if not table.adjoint:
                _scatter(level, angled, other, table, step)
            elif len(table.filters):
                total, term = level.reshape(-1), angled.reshape(-1)
                for index in range(traces * ROW):
                    total[index] += term[index]
        if len(record) and steps.downward:
            copy(levels[now], record[depth], traces)
        if turn < count:
            now = _step(levels, now, steps, depth if steps.downward else depth - 1, work, pivots)
    if now:
        copy(levels[1], levels[0], traces)


@kernel
def resample(levels: Array, taps: Array) -> None:
    """Interpolate each of ``levels``, in place, with its own ``taps``."""
    traces = levels.shape[1]
    spare = np.empty((traces, ROW), np.float32)
    for index in range(len(levels)):
        interpolate(levels[index], 0, taps[index], spare, traces)
        copy(spare, levels[index], traces)


@inlined
def _source_at(source: Source, depth: int, spare: Array) -> Array:
    """The source wave at one level, but for its phase."""
    if not len(source.levels):
        return source.carrier
    traces = len(source.carrier)
    interpolate(source.levels[depth], source.first, source.taps[depth], spare, traces)
    for trace in range(traces):
        row, carrier = spare[abs(trace)], source.carrier[abs(trace)]
        for lane in range(LANES):
            a, b, c, d = row[lane], row[LANES + lane], carrier[lane], carrier[LANES + lane]
            row[lane], row[LANES + lane] = a * c - b * d, a * d + b * c
    return spare


@inlined
def _correlate(level: Array, wave: Array, phase: Array, line: Array) -> None:
    for trace in range(len(line)):
        row, lit = level[abs(trace)], wave[abs(trace)]
        total = np.float32(0)
        for lane in range(LANES):
            a, b, c, d = lit[lane], lit[LANES + lane], phase[lane], phase[LANES + lane]
            total += (a * c - b * d) * row[lane] + (a * d + b * c) * row[LANES + lane]
        line[trace] = total


@inlined
def _excite(level: Array, wave: Array, phase: Array, line: Array) -> None:
    for trace in range(len(line)):
        row, lit, strength = level[abs(trace)], wave[abs(trace)], line[trace]
        for lane in range(LANES):
            a, b, c, d = lit[lane], lit[LANES + lane], phase[lane], phase[LANES + lane]
            row[lane] += strength * (a * c - b * d)
            row[LANES + lane] += strength * (a * d + b * c)


@kernel
def march_imaging(levels: Array, work: Array, steps: Steps, source: Source, image: Array) -> None:
    """Downward, add to ``image`` the wave's correlation with the source. Upward, the adjoint.

    The image has a line for the top of each step, and `REACH` spare traces on either side.
    """
    count, traces = len(steps.shifts), levels.shape[1] - 2
    pivots, line = np.empty(traces, np.float32), np.empty(traces, np.float32)
    now = 0
    for turn in range(count + 1):
        depth = turn if steps.downward else count - turn
        if depth < count:
            wave = _source_at(source, depth, levels[1 - now])
            if steps.downward:
                _correlate(levels[now], wave, source.phases[depth], line)
            else:
                line[:] = 0
            for tap in range(2 * REACH + 1):
                weight, near = source.image_taps[depth, tap], image[depth, tap:]
                for trace in range(traces):
                    if steps.downward:
                        near[trace] += weight * line[trace]
                    else:
                        line[trace] += weight * near[trace]
            if not steps.downward:
                _excite(levels[now], wave, source.phases[depth], line)
        if turn < count:
            now = _step(levels, now, steps, depth if steps.downward else depth - 1, work, pivots)
    if now:
        copy(levels[1], levels[0], traces)
