"""The compiled depth loops of a migration, on a group of blocks of frequencies.

Depths are counted from the bottom, as negative indices are, since the two waves start at different
ones. The image is I(z, x, h) = Re Σ conj(S(z, x - h)) R(z, x + h), summed over frequency.
"""

from typing import NamedTuple

import numpy as np

from slantwave._jit.fft import LANES, VECTORS, add_transform, confine, to_space
from slantwave._jit.kernels import inlined, kernel, subroutine
from slantwave._jit.vectors import add, aligned_zeros, products, store, total
from slantwave.angles.migration.split_step import Wave, Workspace, step_down, step_up
from slantwave.common.arrays import Array, Floats, Integers, single

load, uniform = VECTORS.load, VECTORS.uniform

GROUP = 4
"""Blocks in a group. The imaging condition holds one x of them in registers."""

_CACHE_SETS, _STAGGER = 64, 17
"""The sets of a first-level cache, and how far apart among them successive tables start."""


class StationTaps(NamedTuple):
    """Where a wave is fed: each station has ``taps`` on the samples from its ``first`` one.

    Those on the top of a step are ``order[starts[step] : starts[step + 1]]``. For each block,
    ``signals`` has a row for each station.
    """

    first: Integers
    taps: Floats
    order: Integers
    starts: Integers
    signals: Floats


class ImageGrid(NamedTuple):
    """Where an image's samples are on the waves' grid.

    Its positions are ``stride`` apart from ``start``, and its subsurface offsets rise from ``lag``.
    For each sample of either wave, ``spans`` has the first position that pairs it with a sample of
    the other, and the end of those that do.
    """

    start: int
    stride: int
    lag: int
    spans: Integers

    @classmethod
    def of(cls, start: int, stride: int, count: int, lags: range, width: int) -> "ImageGrid":
        """An image of ``count`` positions with these ``lags``, on waves ``width`` samples wide."""
        x = np.arange(width)
        ends = np.add.outer([[lags[0], lags[-1]], [-lags[-1], -lags[0]]], x)
        lowest = np.maximum(ends[:, 0], (x + 1) // 2) - start
        highest = np.minimum(ends[:, 1], (x + width - 1) // 2) - start
        spans = np.stack([-(-lowest // stride), highest // stride + 1], axis=-1)
        return cls(start, stride, lags[0], spans.clip(0, count))


def new_fields(count: int, width: int) -> Floats:
    """Room for ``count`` fields of a group.

    Its tables are padded, or the same x in each would compete for one set of the processor's cache.
    """
    return aligned_zeros(count, GROUP, width + (_STAGGER - width) % _CACHE_SETS, 2 * LANES)


@kernel
def descend(
    waves: tuple[Wave, Wave],
    stations: tuple[StationTaps, StationTaps],
    work: Workspace,
    top: int,
    bottom: int,
    fields: Array,
    grid: ImageGrid,
    image: Array,
) -> None:
    """Carry both waves from the depth ``top`` to ``bottom``, and add to the ``image`` of them.

    The image ends at the bottom. ``fields`` is scratch for one depth of each wave.
    """
    for depth in range(top, bottom):
        for which in range(2):
            _advance(waves[which], stations[which], depth, work, fields[which])
        if depth >= bottom - len(image):
            correlate(fields[0], fields[1], grid, image[depth - bottom + len(image)])


@kernel
def descend_alone(
    wave: Wave, stations: StationTaps, work: Workspace, top: int, bottom: int, fields: Array
) -> None:
    """Carry one wave from the depth ``top`` to ``bottom``, and keep its last ``fields``."""
    for depth in range(top, bottom):
        _advance(wave, stations, depth, work, fields[max(depth - bottom + len(fields), 0)])


@kernel
def ascend(
    wave: Wave,
    stations: StationTaps,
    work: Workspace,
    top: int,
    bottom: int,
    incident: Array,
    scattered: Array,
    grid: ImageGrid,
    image: Array,
) -> None:
    """The adjoint of `descend` for its second ``wave``, given the first one's fields.

    ``image`` and ``incident`` end at the ``bottom``, and ``scattered`` is scratch.
    """
    plans, fine = work.plans, len(work.plans.sizes) - 1
    for depth in range(bottom - 1, top - 1, -1):
        step, is_imaged = depth + len(wave.steps.thickness), depth >= bottom - len(image)
        if is_imaged:
            level = depth - bottom
            _scatter(incident[level], scattered, plans.places[fine], grid, image[level])
        for block in range(len(wave.spectra)):
            spectrum, plan = wave.spectra[block], wave.plans[block, step]
            band = plans.sizes[plan]
            if is_imaged:
                add_transform(spectrum, scattered[block], plans, fine, band, single(1))
            step_up(wave, step, block, work)
            if stations.starts[step + 1] > stations.starts[step]:
                to_space(spectrum, work.tables[0], plans, fine, band)
                _record(work.tables[0], stations, step, stations.signals[block])
            confine(spectrum, band, plans.sizes[wave.plans[block, max(step - 1, 0)]])


@inlined
def _advance(wave: Wave, stations: StationTaps, depth: int, work: Workspace, field: Array) -> None:
    """Carry every block down to a ``depth``, unless the wave starts under that."""
    step = depth + len(wave.steps.thickness)
    for block in range(len(wave.spectra) if step >= 0 else 0):
        _feed(wave, stations, step, block, work)
        step_down(wave, step, block, work, field[block])


@inlined
def _feed(wave: Wave, stations: StationTaps, step: int, block: int, work: Workspace) -> None:
    """Bring a block to the band of a step, and add what the stations on its top send out."""
    spectrum, plan = wave.spectra[block], wave.plans[block, step]
    plans, fine = work.plans, len(work.plans.sizes) - 1
    band = plans.sizes[plan]
    confine(spectrum, plans.sizes[wave.plans[block, max(step - 1, 0)]], band)
    if stations.starts[step + 1] > stations.starts[step]:
        _inject(stations.signals[block], stations, step, plans.places[fine], work.tables[0])
        add_transform(spectrum, work.tables[0], plans, fine, band, single(1))


@subroutine
def _inject(signals: Array, stations: StationTaps, step: int, places: Array, table: Array) -> None:
    """Fill a ``table`` with the ``signals`` of a step's stations, in place for a transform."""
    table[:] = 0
    for station in stations.order[stations.starts[step] : stations.starts[step + 1]]:
        for tap, weight in enumerate(stations.taps[station]):
            add(table, places[stations.first[station] + tap], weight * load(signals, station))


@subroutine
def _record(field: Array, stations: StationTaps, step: int, signals: Array) -> None:
    """The adjoint of `_inject`: add the ``field`` at a step's stations to their ``signals``."""
    for station in stations.order[stations.starts[step] : stations.starts[step + 1]]:
        for tap, weight in enumerate(stations.taps[station]):
            add(signals, station, weight * load(field, stations.first[station] + tap))


@subroutine
def correlate(source: Array, receiver: Array, grid: ImageGrid, image: Array) -> None:
    """Add one depth of a group's two fields to that depth of the ``image``."""
    s0, s1, s2, s3 = source[0], source[1], source[2], source[3]
    r0, r1, r2, r3 = receiver[0], receiver[1], receiver[2], receiver[3]
    for x in range(grid.spans.shape[1]):
        a, b, c, d = load(s0, x), load(s1, x), load(s2, x), load(s3, x)
        for position in range(grid.spans[0, x, 0], grid.spans[0, x, 1]):
            lag = grid.start + grid.stride * position - x
            at = x + 2 * lag
            terms = products(a, load(r0, at)) + products(b, load(r1, at))
            terms = terms + products(c, load(r2, at)) + products(d, load(r3, at))
            image[np.uintp(position), np.uintp(lag - grid.lag)] += total(terms)


@subroutine
def _scatter(source: Array, tables: Array, places: Array, grid: ImageGrid, image: Array) -> None:
    """The adjoint of `correlate`, with each sample in its place for a transform."""
    s0, s1, s2, s3 = source[0], source[1], source[2], source[3]
    t0, t1, t2, t3 = tables[0], tables[1], tables[2], tables[3]
    for x in range(grid.spans.shape[1]):
        a = b = c = d = uniform(single(0))
        for position in range(grid.spans[1, x, 0], grid.spans[1, x, 1]):
            lag = x - grid.start - grid.stride * position
            at, strength = x - 2 * lag, image[position, lag - grid.lag]
            a, b = a + strength * load(s0, at), b + strength * load(s1, at)
            c, d = c + strength * load(s2, at), d + strength * load(s3, at)
        store(t0, places[x], a)
        store(t1, places[x], b)
        store(t2, places[x], c)
        store(t3, places[x], d)
