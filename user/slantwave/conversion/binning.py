"""The loops that carry samples between traces and conversion-point bins.

Everything here is counted in samples: positions in bins, times in time steps. One routine moves a
sample either way, so imaging and modelling are adjoint by construction.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.signals.interpolation import keys_taps

IMAGE, COUNT, MODEL = range(3)
"""What a pass does: add traces to the image and the fold, add to the fold alone, or add the image
to the traces."""

DIP_STEP = 2.0
"""Degrees between tabulated dips, where the dip varies sideways."""

KINK = 15.0
"""Neighbouring bins whose dips differ by more degrees than this are not on one reflector."""

_MUTE_TAPER = 0.2
"""The mute sets in over this last fraction of its limit."""

_NORMAL_SINE = 1e-3
"""Polarity passes through zero within this of normal incidence, so rounding cannot flip a trace."""


class Batch(NamedTuple):
    """The live traces of a block, sorted by offset interval and then by source.

    Group g, from ``starts[g]`` to ``starts[g + 1]``, lies between the tabulated offsets
    ``node[g]`` and the next; a trace is ``part`` of the way. ``row`` is its place in the block,
    ``gather`` the offset panel that it feeds, and ``delay`` how late its record starts.
    """

    starts: Integers
    node: Integers
    row: Integers
    gather: Integers
    source: Floats
    part: Floats
    delay: Floats


class Pass(NamedTuple):
    """One pass over some groups and depths."""

    action: int
    polarity: bool
    first_group: int
    last_group: int
    first_depth: int
    last_depth: int


class Ray(NamedTuple):
    """As a `bent_rays.RAY`, in samples. Its ``mute`` reaches 1 where it is left out."""

    distance: float
    time: float
    moveout: float
    sine: float
    mute: float


@inlined
def _lookup(rays: Array, node: int, depth: int, dip: int) -> Ray:
    ray = rays[node, depth, dip]
    return Ray(
        np.float64(ray["distance"]),
        np.float64(ray["time"]),
        np.float64(ray["moveout"]),
        np.float64(ray["sine"]),
        np.float64(ray["mute"]),
    )


@inlined
def _blend(one: Ray, other: Ray, part: float) -> Ray:
    return Ray(
        one.distance + part * (other.distance - one.distance),
        one.time + part * (other.time - one.time),
        one.moveout + part * (other.moveout - one.moveout),
        one.sine + part * (other.sine - one.sine),
        one.mute + part * (other.mute - one.mute),
    )


@inlined
def exchange(
    job: Pass,
    traces: Floats,
    image: Floats,
    fold: Floats,
    row: int,
    delay: float,
    panel: int,
    left: int,
    across: float,
    share: float,
    ray: Ray,
) -> None:
    """Give a ``share`` of the sample that converts ``across`` past bin ``left`` to its two bins.

    Each bin takes the time of the reflector through its own centre, so dips stay sharp.
    """
    kept = share * min((1 - ray.mute) / _MUTE_TAPER, 1.0)
    if kept <= 0:
        return
    sign = max(-1.0, min(ray.sine / _NORMAL_SINE, 1.0)) if job.polarity else 1.0
    last = traces.shape[1] - 1
    for side in range(2):
        time = ray.time - delay + (side - across) * ray.moveout
        if not (0 <= left + side < image.shape[1] and 0 <= time <= last):
            continue
        place = np.uintp(panel), np.uintp(left + side)  # unsigned indices need no check of sign
        weight = kept * (across if side else 1 - across)
        if job.action != MODEL:
            fold[place] += weight
        if job.action == COUNT:
            continue
        sample = int(time)
        taps = keys_taps(time - sample)
        trace = np.uintp(row)
        first, second = np.uintp(max(sample - 1, 0)), np.uintp(sample)
        third, fourth = np.uintp(min(sample + 1, last)), np.uintp(min(sample + 2, last))
        if job.action == IMAGE:
            value = taps[0] * traces[trace, first] + taps[1] * traces[trace, second]
            value += taps[2] * traces[trace, third] + taps[3] * traces[trace, fourth]
            image[place] += sign * weight * value
        else:
            value = sign * weight * image[place]
            traces[trace, first] += taps[0] * value
            traces[trace, second] += taps[1] * value
            traces[trace, third] += taps[2] * value
            traces[trace, fourth] += taps[3] * value


@kernel
def bin_by_depth(
    job: Pass, batch: Batch, rays: Array, traces: Floats, image: Floats, fold: Floats
) -> None:
    """Where the dip depends on depth alone, the table says at once where each sample lands.

    ``image`` and ``fold`` have a row for each depth of each offset panel.
    """
    depths, bins = rays.shape[1], image.shape[1]
    for group in range(job.first_group, job.last_group):
        node = batch.node[group]
        for depth in range(job.first_depth, job.last_depth):
            near, far = _lookup(rays, node, depth, 0), _lookup(rays, node + 1, depth, 0)
            if math.isnan(near.distance + far.distance):
                continue
            for trace in range(batch.starts[group], batch.starts[group + 1]):
                ray = _blend(near, far, batch.part[trace])
                point = batch.source[trace] + ray.distance
                if -1 < point < bins:
                    left = int(point + 1) - 1
                    panel = batch.gather[trace] * depths + depth
                    row, delay, across = batch.row[trace], batch.delay[trace], point - left
                    exchange(job, traces, image, fold, row, delay, panel, left, across, 1.0, ray)


@inlined
def _at_dip(rays: Array, node: int, depth: int, dip: float) -> Ray:
    below = int(dip)
    one, other = _lookup(rays, node, depth, below), _lookup(rays, node, depth, below + 1)
    return _blend(one, other, dip - below)


@kernel
def bin_by_search(
    job: Pass,
    batch: Batch,
    rays: Array,
    traces: Floats,
    image: Floats,
    fold: Floats,
    dips: Floats,
) -> None:
    """Where the dip varies sideways, a sample lands wherever it agrees with the dip found there.

    Each bin's own dip says which source it needs. A trace converts between two bins if its source
    lies between the two that they need, which over a syncline happens more than once. ``dips``
    holds the table's dip index, by depth and by bin, from one bin before the image to one after.
    """
    depths, bins = rays.shape[1], image.shape[1]
    for group in range(job.first_group, job.last_group):
        node, start, stop = batch.node[group], batch.starts[group], batch.starts[group + 1]
        for depth in range(job.first_depth, job.last_depth):
            least, most = math.inf, -math.inf
            for end in range(node, node + 2):
                for dip in range(rays.shape[2]):
                    distance = rays[end, depth, dip]["distance"]
                    least = distance if distance < least else least
                    most = distance if distance > most else most
            lowest = max(batch.source[start] + least - 1, -1.0)
            highest = min(batch.source[stop - 1] + most + 1, float(bins))
            if lowest >= highest:
                continue

            first, cursor = math.floor(lowest), start
            near = _at_dip(rays, node, depth, dips[depth, first + 1])
            far = _at_dip(rays, node + 1, depth, dips[depth, first + 1])
            for left in range(first, math.ceil(highest)):
                near_left, far_left = near, far
                near = _at_dip(rays, node, depth, dips[depth, left + 2])
                far = _at_dip(rays, node + 1, depth, dips[depth, left + 2])
                ends = near_left.distance, far_left.distance, near.distance - 1, far.distance - 1
                turn = DIP_STEP * abs(dips[depth, left + 2] - dips[depth, left + 1])
                if math.isnan(ends[0] + ends[1] + ends[2] + ends[3]) or turn > KINK:
                    continue
                low, high = left - max(ends) - 1e-6, left - min(ends) + 1e-6
                while cursor > start and batch.source[cursor - 1] >= low:
                    cursor -= 1
                while cursor < stop and batch.source[cursor] < low:
                    cursor += 1
                for trace in range(cursor, stop):
                    if batch.source[trace] > high:
                        break
                    one = _blend(near_left, far_left, batch.part[trace])
                    other = _blend(near, far, batch.part[trace])
                    past_left = batch.source[trace] + one.distance - left
                    past_right = batch.source[trace] + other.distance - (left + 1)
                    if (past_left >= 0) != (past_right >= 0):
                        across = past_left / (past_left - past_right)
                        panel = batch.gather[trace] * depths + depth
                        ray = _blend(one, other, across)
                        row, delay = batch.row[trace], batch.delay[trace]
                        exchange(
                            job, traces, image, fold, row, delay, panel, left, across, 1.0, ray
                        )
