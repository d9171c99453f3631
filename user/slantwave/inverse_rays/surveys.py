"""Sources and receivers along lines."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import MAX_MAGNITUDE, Axis
from slantwave.common.checks import require_memory, require_positive
from slantwave.common.errors import InputError


def as_table(name: str, rows: ArrayLike, columns: Sequence[str]) -> Floats:
    """``rows`` as a contiguous table of doubles, which must have these ``columns``."""
    table = np.asarray(rows)
    if table.ndim != 2 or table.shape[1] != len(columns) or not len(table):
        raise InputError(f"{name} has shape {table.shape}; give rows of {', '.join(columns)}")
    if (
        table.dtype.kind not in "fiu"
        or not max(float(table.max()), -float(table.min())) < MAX_MAGNITUDE
    ):
        raise InputError(f"{name} is not all real, finite and under 1e30; leave out those rows")
    return np.require(table, np.float64, ["C", "W"])


def shoot_lines(lines: ArrayLike, ds: float, offsets: Axis, feather: float = 0.0) -> Floats:
    """The sources and receivers of a survey: a row of line, sx, sy, rx, ry for each trace.

    Parameters
    ----------
    lines
        Rows of line number, x, y: the ends of each line, and any bends between, in order.
    ds
        The distance between shots, which start at a line's first point.
    offsets
        The distances from a shot to its receivers along the line, positive toward its last point.
        Receivers follow the bends, and run straight on past the ends.
    feather
        The angle in degrees by which each spread is turned about its shot, from +x toward +y.
    """
    vertices = as_table("lines", lines, ("line", "x", "y"))
    require_positive("ds", ds)
    numbers, firsts = np.unique(vertices[:, 0], return_index=True)
    tracks = {n: _track(n, vertices[vertices[:, 0] == n, 1:]) for n in numbers[np.argsort(firsts)]}
    traces = offsets.n * sum(run[-1] / ds + 1 for _, run in tracks.values())
    require_memory(f"a survey of {traces:.3g} traces", 300 * traces, "raise ds= or lower nh=")
    turn = np.exp(1j * math.radians(feather))
    blocks = []
    for number, (track, run) in tracks.items():
        shots = ds * np.arange(int(run[-1] / ds + 1e-6) + 1)[:, None]
        source = _along(track, run, shots)
        receiver = source + turn * (_along(track, run, shots + offsets.values) - source)
        columns = np.broadcast_arrays(
            number, source.real, source.imag, receiver.real, receiver.imag
        )
        blocks.append(np.stack(columns, axis=-1).reshape(-1, 5))
    return np.concatenate(blocks)


def _track(number: float, vertices: Floats) -> tuple[Complexes, Floats]:
    """A line's distinct points as x + iy, and the distance run to each."""
    track = vertices[:, 0] + 1j * vertices[:, 1]
    track = track[np.append(True, np.diff(track) != 0)]
    if len(track) < 2:
        raise InputError(f"line {number:g} has one point; give a row for each of its ends")
    return track, np.append(0, np.cumsum(np.abs(np.diff(track))))


def _along(track: Complexes, run: Floats, distance: Floats) -> Complexes:
    leg = np.clip(np.searchsorted(run, distance, "right") - 1, 0, len(run) - 2)
    places: Complexes = track[leg] + (distance - run[leg]) * (np.diff(track) / np.diff(run))[leg]
    return places
