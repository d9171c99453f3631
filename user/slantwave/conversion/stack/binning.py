"""The loops that carry samples between traces and conversion-point bins.

A `Ray` is counted in samples: positions in bins, and times in time steps. One routine moves a
sample either way, so imaging and modelling are adjoint by construction.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave._jit.strips import (
    WIDTH,
    Place,
    Strip,
    add,
    clipped,
    every,
    floor,
    fours,
    least,
    load,
    where,
    whole_strips,
)
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.conversion.mutes import KINK
from slantwave.conversion.points.newton import Bins
from slantwave.conversion.points.paths import MUTE, SINE, TIME, TIME_DIP_X, TIME_DIP_Y, X, Y
from slantwave.signals.interpolation import keys_taps

IMAGE, COUNT, MODEL = range(3)
"""What a pass does: add traces to the image and the fold, add to the fold alone, or add the image
to the traces."""

DIP_STEP = 2.0
"""Degrees between tabulated dips, where the dip varies sideways."""

_MUTE_TAPER = 0.2
"""The mute sets in over this last fraction of its limit."""

_NORMAL_SINE = 1e-3
"""Polarity passes through zero within this of normal incidence, so rounding cannot flip a trace."""


class TableBatch(NamedTuple):
    """The live traces of a block, sorted by offset interval and then by source.

    Group g, from ``starts[g]`` to ``starts[g + 1]``, lies between the tabulated offsets
    ``node[g]`` and the next; a trace is ``part`` of the way. ``row`` is its place in the block,
    ``offset_bin`` the one that it feeds, and ``delay`` how late its record starts.
    """

    starts: Integers
    node: Integers
    row: Integers
    offset_bin: Integers
    source: Floats
    part: Floats
    delay: Floats


class PathBatch(NamedTuple):
    """The live traces of a block: each one's source at ``x`` and ``y``, and its ``row`` there.

    ``offset_bin`` is the one that it feeds, and ``delay`` how many seconds late its record starts.
    """

    x: Floats
    y: Floats
    row: Integers
    offset_bin: Integers
    delay: Floats


class Pass(NamedTuple):
    """One thread's ``action`` on a range of a batch's groups, or of its traces, and of depths."""

    action: int
    polarity: bool
    first_group: int
    last_group: int
    first_depth: int
    last_depth: int


class Ray(NamedTuple):
    """A ray that converts ``distance`` bins past its source, and arrives at the sample ``time``.

    ``time_dip`` is the change in that time as the reflector slides one bin toward +x. ``sine`` is
    that of the signed angle between the legs. ``mute`` reaches 1 where the ray is left out.
    """

    distance: float
    time: float
    time_dip: float
    sine: float
    mute: float


@inlined
def _lookup(rays: Array, node: int, depth: int, dip: int) -> Ray:
    ray = rays[node, depth, dip]
    return Ray(
        np.float64(ray["distance"]),
        np.float64(ray["time"]),
        np.float64(ray["time_dip"]),
        np.float64(ray["sine"]),
        np.float64(ray["mute"]),
    )


@inlined
def _blend(one: Ray, other: Ray, part: float) -> Ray:
    return Ray(
        one.distance + part * (other.distance - one.distance),
        one.time + part * (other.time - one.time),
        one.time_dip + part * (other.time_dip - one.time_dip),
        one.sine + part * (other.sine - one.sine),
        one.mute + part * (other.mute - one.mute),
    )


@inlined
def _earlier(ray: Ray, delay: float) -> Ray:
    """The ``ray`` in a record that starts ``delay`` samples late."""
    return Ray(ray.distance, ray.time - delay, ray.time_dip, ray.sine, ray.mute)


@inlined
def _carry(
    action: int, traces: Floats, row: int, time: float, gain: float, image: Floats, place: Place
) -> None:
    """Move a trace's value at ``time``, times ``gain``, to a ``place`` of the image, or back."""
    sample, last = int(time), traces.shape[1] - 1
    taps = keys_taps(time - sample)
    trace = np.uintp(row)  # unsigned indices need no check of sign
    first, second = np.uintp(max(sample - 1, 0)), np.uintp(sample)
    third, fourth = np.uintp(min(sample + 1, last)), np.uintp(min(sample + 2, last))
    if action == IMAGE:
        value = taps[0] * traces[trace, first] + taps[1] * traces[trace, second]
        value += taps[2] * traces[trace, third] + taps[3] * traces[trace, fourth]
        image[place] += gain * value
    elif action == MODEL:
        value = gain * image[place]
        traces[trace, first] += taps[0] * value
        traces[trace, second] += taps[1] * value
        traces[trace, third] += taps[2] * value
        traces[trace, fourth] += taps[3] * value


@inlined
def _unmuted(mute: Strip) -> Strip:
    """The share of each sample that the mute leaves."""
    return clipped((1 - mute) * (1 / _MUTE_TAPER), 0, 1)


@inlined
def _sign(sine: Strip) -> Strip:
    """The factor that undoes the change of polarity at normal incidence."""
    return clipped(sine * (1 / _NORMAL_SINE), -1, 1)


@inlined
def _share(ray: Ray, aside: Strip, kept: Strip, last: int) -> tuple[Strip, Strip, Strip]:
    """The time and the weight that a bin ``aside`` of a point takes, and whether it takes any.

    What the mute has ``kept`` is shared between the bins on either side of the point. Each takes
    the time of the reflector through its own centre, so dips stay sharp, if that lies between the
    first sample and the ``last``. The arguments are strips or numbers.
    """
    time, weight = ray.time + aside * ray.time_dip, kept * (1 - abs(aside))
    return time, weight, (weight > 0) & (time >= 0) & (time <= last)


@inlined
def _bins_near(origin: float, points: Strip, kept: Strip, count: int) -> tuple[int, int]:
    """The range of ``count`` bins that ``points`` past the bin ``origin`` feed, if ``kept``."""
    is_near = (kept > 0) & (points > -1 - origin) & (points < count - origin)
    lowest = least(where(is_near, points, math.inf))
    if lowest == math.inf:
        return 0, 0
    highest = -least(where(is_near, 0 - points, math.inf))
    first, last = int(origin + np.floor(lowest)), int(origin + np.ceil(highest))
    return max(first, 0), min(last + 1, count)


@inlined
def _exchange(
    job: Pass,
    traces: Floats,
    image: Floats,
    fold: Floats,
    row: int,
    source: float,
    column: int,
    kept: Strip,
    rays: Ray,
) -> None:
    """Carry a strip of depths between the trace ``row`` and each bin that has a `_share` of it.

    ``image`` and ``fold`` have a row for each bin, in which the strip starts at ``column``.
    """
    origin, last = np.floor(source), traces.shape[1] - 1
    points, sign = rays.distance + (source - origin), _sign(rays.sine)
    first, stop = _bins_near(origin, points, kept, len(image))
    for index in range(first, stop):
        time, weight, is_live = _share(rays, (index - origin) - points, kept, last)
        time, weight = where(is_live, time, 1), where(is_live, weight, 0)
        gain = where(is_live, weight * sign, 0) if job.polarity else weight
        if job.action != MODEL:
            add(fold, (index, column), weight)
        if job.action == IMAGE and every((time >= 1) & (time < last - 1)):
            sample = floor(time)
            taps, near = keys_taps(time - sample), fours(traces, (row, -1), sample)
            value = taps[0] * near[0] + taps[1] * near[1] + taps[2] * near[2] + taps[3] * near[3]
            add(image, (index, column), gain * value)
        elif job.action != COUNT:
            for lane in range(WIDTH):
                if gain[lane]:
                    place = index, column + lane
                    _carry(job.action, traces, row, time[lane], gain[lane], image, place)


@inlined
def _strip_of(table: Floats, node: int, depth: int) -> Ray:
    return Ray(
        load(table, (node, 0, depth)),
        load(table, (node, 1, depth)),
        load(table, (node, 2, depth)),
        load(table, (node, 3, depth)),
        load(table, (node, 4, depth)),
    )


@kernel
def bin_by_depth(
    job: Pass, batch: TableBatch, table: Floats, traces: Floats, image: Floats, fold: Floats
) -> None:
    """Where the dip depends on depth alone, the table says at once where each sample lands.

    ``table`` is by node, field of a `Ray`, and depth. A row of ``image`` or ``fold`` has the depths
    of each offset bin in turn.
    """
    for group in range(job.first_group, job.last_group):
        node = batch.node[group]
        for trace in range(batch.starts[group], batch.starts[group + 1]):
            row, source, part = batch.row[trace], batch.source[trace], batch.part[trace]
            top, delay = batch.offset_bin[trace] * table.shape[2], batch.delay[trace]
            for depth in range(job.first_depth, job.last_depth, WIDTH):
                ray = _blend(_strip_of(table, node, depth), _strip_of(table, node + 1, depth), part)
                ray, kept = _earlier(ray, delay), _unmuted(ray.mute)
                _exchange(job, traces, image, fold, row, source, top + depth, kept, ray)


@inlined
def _exchange_one(
    job: Pass,
    traces: Floats,
    image: Floats,
    fold: Floats,
    row: int,
    left: Place,
    across: float,
    ray: Ray,
) -> None:
    """Carry the one sample that converts ``across`` bins past the centre of the bin ``left``."""
    kept, sign = _unmuted(ray.mute), _sign(ray.sine) if job.polarity else 1.0
    for side in range(2):
        time, weight, is_live = _share(ray, side - across, kept, traces.shape[1] - 1)
        if is_live and 0 <= left[2] + side < image.shape[2]:
            place: Any = np.uintp(left[0]), np.uintp(left[1]), np.uintp(left[2] + side)
            if job.action != MODEL:
                fold[place] += weight
            _carry(job.action, traces, row, time, sign * weight, image, place)


@inlined
def _at_dip(rays: Array, node: int, depth: int, dip: float) -> Ray:
    below = int(dip)
    one, other = _lookup(rays, node, depth, below), _lookup(rays, node, depth, below + 1)
    return _blend(one, other, dip - below)


@kernel
def bin_by_search(
    job: Pass,
    batch: TableBatch,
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
    ``image`` and ``fold`` are by offset bin, depth and bin.
    """
    bins = image.shape[2]
    for group in range(job.first_group, job.last_group):
        node, start, stop = batch.node[group], batch.starts[group], batch.starts[group + 1]
        for depth in range(job.first_depth, min(job.last_depth, rays.shape[1])):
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
                        place = batch.offset_bin[trace], depth, left
                        ray = _earlier(_blend(one, other, across), batch.delay[trace])
                        row = batch.row[trace]
                        _exchange_one(job, traces, image, fold, row, place, across, ray)


@kernel
def bin_along_paths(
    job: Pass,
    top: int,
    bins: Bins,
    batch: PathBatch,
    paths: Floats,
    traces: Floats,
    image: Floats,
    fold: Floats,
) -> None:
    """Carry the samples on ``paths``, which begin at the depth ``top``.

    A row of ``image`` or ``fold`` has the depths of each offset bin of each y in turn.
    """
    per_x, per_y, per_t = 1 / bins.dx, 1 / bins.dy, 1 / bins.dt
    along, across = bins.dx * per_t, bins.dy * per_t if bins.dy < math.inf else 0.0
    depths, columns = whole_strips(bins.z.size), image.shape[1] // bins.ny
    for trace in range(paths.shape[0]):
        row, start = batch.row[trace], bins.ot + batch.delay[trace]
        sx, sy = (batch.x[trace] - bins.ox) * per_x, (batch.y[trace] - bins.oy) * per_y
        origin, first = np.floor(sy), batch.offset_bin[trace] * depths + top
        for step in range(0, paths.shape[2], WIDTH):
            x, y = load(paths, (trace, X, step)) * per_x, load(paths, (trace, Y, step)) * per_y
            time = (load(paths, (trace, TIME, step)) - start) * per_t
            time_dip = load(paths, (trace, TIME_DIP_X, step)) * along
            crosswise = load(paths, (trace, TIME_DIP_Y, step)) * across
            sine, mute = load(paths, (trace, SINE, step)), load(paths, (trace, MUTE, step))
            points, kept = y + (sy - origin), _unmuted(mute)
            south, stop = _bins_near(origin, points, kept, bins.ny)
            for north in range(south, stop):
                aside = (north - origin) - points
                share = kept * clipped(1 - abs(aside), 0, 1)
                rays = Ray(x, time + aside * crosswise, time_dip, sine, mute)
                column = north * columns + first + step
                _exchange(job, traces, image, fold, row, sx, column, share, rays)
