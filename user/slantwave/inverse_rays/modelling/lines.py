"""Sources and receivers along lines."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory, require_positive
from slantwave.common.errors import InputError
from slantwave.inverse_rays.picks import PICK_COLUMNS
from slantwave.inverse_rays.records import as_table

LINE_COLUMNS = ("line", "x", "y")
TRACE_COLUMNS = PICK_COLUMNS[:-1]

BYTES_PER_TRACE = 300
"""The memory that a trace takes on its way to a modelled pick, with a margin."""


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

    Returns
    -------
    ndarray
        The traces, line by line in the order given, then shot by shot, then by offset.

    Examples
    --------
    >>> from slantwave import Axis
    >>> from slantwave.inverse_rays import shoot_lines
    >>> shoot_lines([(7, 0, 0), (7, 500, 0)], ds=500, offsets=Axis(1, 100)).tolist()
    [[7.0, 0.0, 0.0, 100.0, 0.0], [7.0, 500.0, 0.0, 600.0, 0.0]]
    """
    line, x, y = as_table("lines", lines, LINE_COLUMNS).T
    require_positive("ds", ds)
    require_two_points(np.c_[line, x, y], lambda row: f"line {line[row]:g}")
    tracks = {n: _track((x + 1j * y)[line == n]) for n in dict.fromkeys(line)}
    traces = offsets.n * sum(run[-1] / ds + 1 for _, run in tracks.values())
    size = BYTES_PER_TRACE * traces
    require_memory(f"a survey of {traces:.3g} traces", size, "raise ds= or lower nh=")
    turn = np.exp(1j * math.radians(feather))
    blocks = []
    for number, (track, run) in tracks.items():
        # The allowance keeps the last shot of a line that is a whole number of steps long.
        shots = ds * np.arange(int(run[-1] / ds + 1e-6) + 1)[:, None]
        source = _along(track, run, shots)
        receiver = source + turn * (_along(track, run, shots + offsets.values) - source)
        columns = np.broadcast_arrays(
            number, source.real, source.imag, receiver.real, receiver.imag
        )
        blocks.append(np.stack(columns, axis=-1).reshape(-1, len(columns)))
    return np.concatenate(blocks)


def require_two_points(lines: Floats, name: Callable[[int], str]) -> None:
    """Refuse a line with one point. ``name`` says what to call the line of a row."""
    rows = np.unique(lines, axis=0, return_index=True)[1]
    _, first, counts = np.unique(lines[rows, 0], return_index=True, return_counts=True)
    if (lone := rows[first[counts == 1]]).size:
        raise InputError(
            f"{name(int(lone.min()))} has one point; check its name, or give a row for each end"
        )


def _track(track: Complexes) -> tuple[Complexes, Floats]:
    """A line's distinct points as x + iy, and the distance run to each."""
    track = track[np.append(True, np.diff(track) != 0)]
    return track, np.append(0, np.cumsum(np.abs(np.diff(track))))


def _along(track: Complexes, run: Floats, distance: Floats) -> Complexes:
    """The places at a ``distance`` along a track, which runs straight on past its ends."""
    segment = np.clip(np.searchsorted(run, distance, "right") - 1, 0, len(run) - 2)
    places: Complexes = (
        track[segment] + (distance - run[segment]) * (np.diff(track) / np.diff(run))[segment]
    )
    return places
