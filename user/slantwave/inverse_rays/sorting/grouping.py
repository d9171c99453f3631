"""Which picks belong together, however the survey was shot and its table kept.

A *gather* is the picks of one shot, or by reciprocity of one fixed receiver. A single-channel line
has none, so it is cut into short *pieces*, which are fitted as gathers are.
"""

from typing import NamedTuple

import numpy as np
import scipy

from slantwave.common.arrays import Complexes, Floats, Integers, Mask
from slantwave.common.errors import InputError
from slantwave.common.machine.threads import threaded_map
from slantwave.inverse_rays.picks import PICK_COLUMNS, Picks, pick_records
from slantwave.inverse_rays.records import Records
from slantwave.inverse_rays.sorting.tracks import (
    in_segment_frames,
    navigation_scatter,
    runs_of,
    split_at_turns,
)

FEWEST_PICKS = 3
"""The receivers that a gather needs: one for each of V, h and α."""

NO_GATHERS = (
    "give the picks of one shot the same line, sx and sy, or a column of shot numbers; "
    "or for single-channel picks give vel="
)

_STRAYS = 0.02  # the share of a line's picks outside any gather, past which it is grouped anew
_COMPACT = 0.05  # the most that one shot's places may scatter, as a share of the range of offsets
_TRIAL = 20_000  # picks on which the size of that scatter is found
_ONE_OFFSET = 0.2  # a single channel's offsets vary by under this share of themselves or the depth
_PIECE_IN_PICKS = 24  # a piece has enough picks to find its mis-picks,
_PIECE_IN_SCATTERS = 60.0  # a direction that scatter hardly turns,
_PIECE_IN_DEPTHS = 0.5  # and a length over which no hill, however sharp, bends its times much


class Groups(NamedTuple):
    """Group ``g`` is ``table[row[starts[g]:starts[g + 1]]]``, which share a line and a source.

    It lies on a ``segment`` of track. If it is ``single`` it is a piece: its picks then have their
    midpoints as receivers, and its first as their source. ``offsets`` are each pick's true receiver
    less its source, if there are pieces. ``depths`` are those of its stations, if it has them.
    ``scatter`` is the standard deviation of the navigation.
    """

    table: Floats
    row: Integers
    starts: Integers
    segment: Integers
    single: Mask
    offsets: Complexes | None
    depths: Floats | None
    scatter: float


def group_picks(given: Picks, vel: float | None) -> Groups:
    """Group the picks, whose table is copied if a position must change.

    The numbers of their shots give the order of sailing, for which the rows' order otherwise
    serves. ``vel`` need only be rough.
    """
    table, depths, shots, _ = given
    picks = pick_records(table)
    row, starts = _by_place(picks.line, picks.sx, picks.sy)
    single, loose = np.zeros(len(picks), np.bool_), _loose_lines(picks, row, starts)
    if loose:
        picks = pick_records(table := table[:, : len(PICK_COLUMNS)].copy())
        for own in loose:
            single[own] = _is_single(picks, own, shots, vel)
        if not single[np.concatenate(loose)].all():
            row, starts = _by_place(picks.line, picks.sx, picks.sy)
    exchanged = (bool(loose) or depths is not None) and _has_fixed_receivers(picks, starts)
    if exchanged:
        picks = pick_records(table := given.table.take([0, 3, 4, 1, 2, 5], axis=1))
        depths, shots = None if depths is None else depths[:, ::-1], None
        row, starts = _by_place(picks.line, picks.sx, picks.sy)
        single[row[np.repeat(np.diff(starts) >= FEWEST_PICKS, np.diff(starts))]] = False
    sequence = np.arange(float(len(picks))) if shots is None else shots
    offsets, segments, scatter = None, None, 0.0
    if single.any():
        offsets = _offsets(picks)
        segments, scatter = _cut_into_pieces(picks, single, offsets, sequence, vel)
        row, starts = _by_place(picks.line, picks.sx, picks.sy, segments)

    heads = row[starts[:-1]]
    segment = np.zeros(len(heads), np.int64) if segments is None else segments[heads]
    whole = np.flatnonzero(~single[heads] & (np.diff(starts) >= FEWEST_PICKS))
    if len(whole):
        when = np.minimum.reduceat(sequence[row], starts[:-1])
        own, of_sources = _segments_of_gathers(picks[heads[whole]], when[whole])
        segment[whole] = own + (0 if segments is None else segments.max() + 1)
        # Fixed receivers lie off their line because they sank so, and not by any error.
        scatter = scatter if exchanged else max(scatter, of_sources)
    return Groups(table, row, starts, segment, single[heads], offsets, depths, scatter)


def _segments_of_gathers(heads: Records, when: Floats) -> tuple[Integers, float]:
    """The segment of each gather, given a pick of it and when it was shot; and their scatter."""
    sailed = np.lexsort((when, heads.line))
    places = (heads.sx + 1j * heads.sy)[sailed]
    segment = split_at_turns(heads.line[sailed], places)
    local = in_segment_frames(segment, places)
    order = np.lexsort((local.real, segment))
    return segment[np.argsort(sailed)], navigation_scatter(segment[order], local.imag[order])


def _offsets(picks: Records) -> Complexes:
    return np.asarray(picks.rx - picks.sx + 1j * (picks.ry - picks.sy))


def _by_place(
    line: Floats, x: Floats, y: Floats, segment: Integers | None = None
) -> tuple[Integers, Integers]:
    """The rows in order of line and place, and where each run of equal ones starts."""
    keys = list(threaded_map(_ranks, (y, x, line)))
    if segment is not None:
        keys.insert(0, segment.astype(np.min_scalar_type(segment.max())))
    row = np.lexsort(keys)
    changes = np.any([np.diff(key[row]) != 0 for key in keys], axis=0)
    return row, np.flatnonzero(np.r_[True, changes, True])


def _ranks(values: Floats) -> Integers:
    """The rank of each value among the distinct ones, as the smallest integers that hold it.

    NumPy sorts small integers by radix, in a time that does not depend on their order.
    """
    changes = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    distinct, ranks = np.unique(values[changes], return_inverse=True)
    counts = np.diff(changes, append=len(values))
    return np.repeat(ranks.astype(np.min_scalar_type(len(distinct))), counts)


def _has_fixed_receivers(picks: Records, starts: Integers) -> bool:
    """Whether receivers make far larger gathers than the shots do, as on the sea floor."""
    if not _offsets(picks).any():
        return False
    by_receiver = _by_place(picks.line, picks.rx, picks.ry)[1]
    shots, receivers = (_typical_size(np.diff(each)) for each in (starts, by_receiver))
    return bool(receivers > 2 * max(shots, FEWEST_PICKS))


def _loose_lines(picks: Records, row: Integers, starts: Integers) -> list[Integers]:
    """The rows of each line that has many picks outside gathers.

    Pings that share one fix of the navigation are no gather, since they share their receiver too.
    """
    counts, first, last = np.diff(starts), picks[row[starts[:-1]]], picks[row[starts[1:] - 1]]
    is_stray = (counts < FEWEST_PICKS) | ((first.rx == last.rx) & (first.ry == last.ry))
    strays, lines = counts * is_stray, runs_of(first.line)
    lines = [run for run in lines if strays[run].sum() > _STRAYS * counts[run].sum()]
    return [np.sort(row[starts[run.start] : starts[run.stop]]) for run in lines]


def _is_single(picks: Records, own: Integers, shots: Floats | None, vel: float | None) -> bool:
    """Whether a loose line is single-channel. If not, give each shot's picks their mean source."""
    offsets = np.abs(_offsets(picks[own]))
    near, middle, far = np.quantile(offsets, [0.05, 0.5, 0.95])
    depth = 0.0 if vel is None else vel * float(np.median(picks.t[own])) / 2
    if far - near <= _ONE_OFFSET * middle:
        return True
    sources, widest = picks.sx[own] + 1j * picks.sy[own], _COMPACT * (far - near)
    if shots is None or not _merge(sources, np.unique(shots[own], return_inverse=True)[1], widest):
        radius = _linking_radius(sources, widest)
        if not (radius and _merge(sources, _clusters(sources, radius), widest)):
            return bool(far - near <= _ONE_OFFSET * depth)
    picks.sx[own], picks.sy[own] = sources.real, sources.imag
    return False


def _merge(sources: Complexes, shot: Integers, widest: float) -> bool:
    """Move ``sources`` to the mean of their ``shot``, if those are gathers and most are compact."""
    counts, local = np.bincount(shot), sources - sources[0]
    means = (np.bincount(shot, local.real) + 1j * np.bincount(shot, local.imag)) / counts
    near = np.abs(local - means[shot]) <= widest
    if np.median(counts[shot]) < FEWEST_PICKS or near.mean() < 0.9:
        return False
    sources[near] = (sources[0] + means[shot])[near]
    return True


def _linking_radius(sources: Complexes, widest: float) -> float:
    """A distance that links all the places of each shot, and none of the next; else 0."""
    trial = sources[np.argsort(np.abs(sources - sources[0]))[:_TRIAL]]
    places = np.unique(trial).view(np.float64).reshape(-1, 2)
    radius = float(np.median(scipy.spatial.KDTree(places).query(places, [2])[0]))
    typical, steady = 1.0, list[float]()
    # Once the clusters stop growing they are shots, and a few more steps take in their strays.
    while radius < 2 * widest and len(steady) < 3:
        radius *= 1.5
        earlier, typical = typical, _typical_size(np.bincount(_clusters(trial, radius)))
        if earlier >= FEWEST_PICKS and typical < 1.03 * earlier:
            steady.append(radius)
        elif steady:
            break
    return max(steady, default=0.0)


def _typical_size(counts: Integers) -> float:
    """The mean size of the group that a pick is in."""
    return float(np.average(counts, weights=counts))


def _clusters(places: Complexes, radius: float) -> Integers:
    """A number for each place, shared by those that steps of about ``radius`` join."""
    cells = np.round((places - places[0]) * (3 / radius))  # so that each has few neighbours
    nodes, node = np.unique(cells, return_inverse=True)
    tree = scipy.spatial.KDTree(np.column_stack([nodes.real, nodes.imag]))
    one, other = tree.query_pairs(3.01, output_type="ndarray").T
    links = scipy.sparse.coo_array((np.ones(len(one)), (one, other)), shape=(len(nodes),) * 2)
    return np.asarray(scipy.sparse.csgraph.connected_components(links, directed=False)[1][node])


def _cut_into_pieces(
    picks: Records, single: Mask, offsets: Complexes, sequence: Floats, vel: float | None
) -> tuple[Integers, float]:
    """Rewrite the ``single`` picks as pieces. Returns every pick's segment, and the scatter."""
    if vel is None:
        raise InputError(
            f"the picks of line {picks.line[single][0]:.15g} form no gathers of {FEWEST_PICKS} or "
            f"more receivers, so they cannot give the velocity; {NO_GATHERS}"
        )
    own = np.flatnonzero(single)
    own = own[np.lexsort((sequence[own], picks.line[own]))]
    midpoints = picks.sx[own] + 1j * picks.sy[own] + offsets[own] / 2
    segment = split_at_turns(picks.line[own], midpoints)
    local = in_segment_frames(segment, midpoints)
    order = np.lexsort((local.real, segment))
    own, segment, midpoints, local = own[order], segment[order], midpoints[order], local[order]
    scatter, depth = navigation_scatter(segment, local.imag), vel * picks.t[own] / 2
    origins = np.empty_like(midpoints)
    for run in runs_of(segment):
        along = local.real[run] - local.real[run.start]
        # A place that was lost, or a gap, must not stretch the typical step.
        step = np.median(along[8:] - along[:-8]) / 8 if len(along) > 8 else along[-1]
        lengths = _PIECE_IN_PICKS * step, _PIECE_IN_SCATTERS * scatter
        length = max(*lengths, _PIECE_IN_DEPTHS * np.median(depth[run]))
        count = max(round(along[-1] / length), 1)
        piece = np.minimum(np.floor(along * count / (along[-1] or 1) + 1e-6), count - 1)
        origins[run] = midpoints[run][np.searchsorted(piece, piece)]
    picks.sx[own], picks.sy[own] = origins.real, origins.imag
    picks.rx[own], picks.ry[own] = midpoints.real, midpoints.imag
    segments = np.zeros(len(picks), np.int64)
    segments[own] = segment
    return segments, scatter
