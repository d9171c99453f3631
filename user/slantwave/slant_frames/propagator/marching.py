"""The compiled loops over depth.

Step ``i`` joins level ``i`` to level ``i + 1`` below it. A march runs through the steps downward or
upward. The adjoint of a march is the march the other way, on tables prepared for the adjoint.
"""

from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave._jit.vectors import add, correlation, store
from slantwave.common.arrays import Array
from slantwave.signals.interpolation import LAGRANGE_RADIUS
from slantwave.slant_frames.propagator.levels import (
    absorb,
    apply_filter,
    copy,
    deflect,
    delay,
    interpolated,
)
from slantwave.slant_frames.propagator.recursions import diffract, sum_frequencies
from slantwave.slant_frames.propagator.vectors import LANES, ROW, load, uniform


class Steps(NamedTuple):
    """The tables that carry one block of frequencies through each step.

    Each step has its diffraction ``filters``, and ``shifts`` the level by so many whole traces.
    ``tilts`` multiply a shift by one trace, and ``sponge`` the traces of the margins. In v(z, x)
    each trace also has ``delays`` in seconds, ``gains``, and ``quarters`` of a drift in traces.
    """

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
    """The reflection operator at the foot of each step: ``specular + angle_term * filter``.

    ``slots`` gives the place of each interface in the exchange, or -1 where nothing changes.
    """

    adjoint: bool
    transmits: bool
    slots: Array
    specular: Array
    angle_term: Array
    filters: Array
    tilts: Array


class SourceWave(NamedTuple):
    """The source wave on a frame's traces: its ``levels``, or 1 if there are none.

    ``levels`` is read from trace ``first`` on, through ``taps``. ``image_taps`` reads the image at
    the frame's traces.
    """

    levels: Array
    first: int
    taps: Array
    image_taps: Array


@inlined
def _step(level: Array, spare: Array, steps: Steps, step: int, pivots: Array) -> None:
    """Take ``level`` through one step.

    The lateral correction stands at the top of even steps and the foot of odd ones, so two steps
    make a symmetric splitting, of second order. Where there is none, the filter is at the top.
    """
    correction_first = (step % 2 == 0 and len(steps.delays) > 0) == steps.downward
    for turn in range(3):
        stage = turn if correction_first else 2 - turn
        if stage == 0:
            absorb(level, steps.sponge)
            if len(steps.delays):
                delay(level, steps.delays[step], steps.gains[step], steps.frequencies)
        elif stage == 1:
            if len(steps.quarters):
                tilts = load(steps.tilts, 0), load(steps.tilts, 1)
                deflect(level, spare, steps.quarters[step], tilts, pivots)
        else:
            diffract(level, steps.filters[step], steps.shifts[step])


@inlined
def _scatter(level: Array, angled: Array, other: Array, table: Interfaces, step: int) -> None:
    """Reflect ``level`` into ``other``, and take in what ``other`` held."""
    share, last = np.float32(table.transmits), table.specular.shape[1] - 1
    for trace in range(len(other)):
        at, wave, filtered = min(trace, last), load(level, trace), load(angled, trace)
        reflected = table.specular[step, at] * wave + table.angle_term[step, at] * filtered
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
        store(angled, trace, table.angle_term[step, at] * reflected)


@kernel
def march(levels: Array, steps: Steps, table: Interfaces, exchange: Array, record: Array) -> None:
    """Carry ``levels[0]`` through the steps and the interfaces; three more levels are scratch.

    At each interface the wave takes in what ``exchange`` holds and leaves its reflection there; if
    that is empty it is only transmitted. ``record``, unless empty, gets the wave at every level.
    """
    count, traces = len(steps.shifts), levels.shape[1] - 2
    pivots = np.empty(traces, np.float32)
    level, spare, angled = levels[0], levels[1], levels[2]
    for turn in range(count + 1):
        depth = turn if steps.downward else count - turn
        if len(record) and not steps.downward:
            copy(level, record[depth], traces)
        if depth and len(table.slots) and table.slots[depth - 1] >= 0:
            step = depth - 1
            other = exchange[table.slots[step]] if len(exchange) else levels[3][:traces]
            if not len(exchange):
                for trace in range(traces):
                    store(other, trace, uniform(np.float32(0)))
            if table.adjoint:
                _unscatter(level, spare, other, table, step)
            if len(table.filters):
                given = spare if table.adjoint else level
                apply_filter(given, angled, table.filters[step], table.tilts, 0)
            if not table.adjoint:
                _scatter(level, angled, other, table, step)
            elif len(table.filters):
                for trace in range(traces):
                    add(level, trace, load(angled, trace))
        if len(record) and steps.downward:
            copy(level, record[depth], traces)
        if turn < count:
            _step(level, spare, steps, depth if steps.downward else depth - 1, pivots)


@kernel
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
def _light(source: SourceWave, depth: int, traces: int, wave: Array) -> None:
    """Interpolate the source's wave at the level ``depth`` to the frame's traces, in ``wave``."""
    level, taps = source.levels[depth], source.taps[depth]
    for trace in range(traces):
        store(wave, trace, interpolated(level, source.first + trace, taps))


@kernel
def march_imaging(levels: Array, steps: Steps, source: SourceWave, image: Array) -> None:
    """Downward, add to ``image`` the wave's correlation with the source. Upward, the adjoint.

    The image has a line for the top of each step, and `LAGRANGE_RADIUS` spare traces at its ends.
    """
    count, traces = len(steps.shifts), levels.shape[1] - 2
    pivots, line = np.empty(traces, np.float32), np.empty(traces, np.float32)
    level, spare, wave, is_plane = levels[0], levels[1], levels[2], not len(source.levels)
    if is_plane and not steps.downward:
        wave[:, :LANES] = 1
    for turn in range(count):
        depth = turn if steps.downward else count - 1 - turn
        if not is_plane:
            _light(source, depth, traces, wave)
        if not steps.downward:
            line[:] = 0
        elif is_plane:
            sum_frequencies(level, line)
        else:
            for trace in range(traces):
                line[trace] = correlation(load(level, trace), load(wave, trace))
        _step(level, spare, steps, depth, pivots)
        for tap in range(2 * LAGRANGE_RADIUS + 1):
            weight, near = source.image_taps[depth, tap], image[depth, tap:]
            given, total = (line, near) if steps.downward else (near, line)
            for trace in range(traces):
                total[trace] += weight * given[trace]
        if not steps.downward:
            for trace in range(traces):
                add(level, trace, line[trace] * load(wave, trace))
