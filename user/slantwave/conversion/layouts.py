"""Matching the axes of a file, or of one part of a split file, to a survey and an image."""

import math
from collections.abc import Sequence

from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.conversion.surveys import RegularSurvey, Survey, extent_of


def image_axes(leading: Sequence[Axis], gathers: bool) -> tuple[Axis, Axis | None, Axis]:
    """Depth, offset if there is one, and position, from the first three axes of an image."""
    z, second, third = leading
    if not gathers and second.label.lower() == "offset":
        raise InputError("axis 2 of the image is offset; give gathers=y")
    return (z, second, third) if gathers else (z, None, second)


def covering(grid: Grid, survey: Survey) -> Axis:
    """The image's x axis. What is not stated is chosen to cover the stations."""
    n, o, d = grid.n, grid.o, grid.d
    if d is None and isinstance(survey, RegularSurvey) and survey.offsets.n > 1:
        d = abs(survey.offsets.d)
    if not d:
        raise InputError("dx= is missing or zero; give the size of a bin")
    if n is None:
        extent = extent_of(survey)
        ends = extent.first_station, extent.last_station
        start, end = ends if d > 0 else ends[::-1]
        o = d * math.floor(start / d + 1e-6) if o is None else o
        n = max(math.ceil((end - o) / d - 1e-6), 0) + 1
    return grid.filled(n, o, d).axis()


def shot_run(offsets: Axis, shots: Axis, whole: Grid, part: bool) -> tuple[Axis, range | None]:
    """The shots of the whole survey and, for a part of it, the traces that the part holds."""
    if offsets.n > 1 and offsets.label.lower() == "trace":
        raise InputError("axis 2 counts traces; give their headers as head=")
    if part:
        return whole.axis(), _run_within(shots, whole.axis(), offsets.n, "ns= os= ds=")
    if whole.differs_from(shots):
        raise InputError("ns= os= ds= are not the input's axis 3; drop them, or give part=y")
    return shots, None


def listed_traces(
    held: Sequence[Axis], listed: Sequence[Axis], name: str, part: bool
) -> tuple[tuple[Axis, ...], range | None]:
    """Those of the ``held`` axes that the table ``name`` lists and, for a part, which traces."""
    listed = listed or [Axis(1)]
    layout = tuple(held[: len(listed)])
    if part and size_of(layout[:-1]) == size_of(listed[:-1]):
        return layout, _run_within(layout[-1], listed[-1], size_of(listed[:-1]), name)
    for count in range(1, len(held) + 1):
        if size_of(layout := tuple(held[:count])) == size_of(listed):
            return layout, None
    raise InputError(
        f"the input has {size_of(held)} traces but {name} lists {size_of(listed)}; "
        "window and sort both alike"
    )


def _run_within(part: Axis, whole: Axis, traces_each: int, name: str) -> range:
    """The traces of ``part``, a run of the samples of ``whole``."""
    place = (part.o - whole.o) / whole.d
    first = round(place)
    aligned = abs(place - first) < 0.25 and (part.n == 1 or abs(part.d / whole.d - 1) < 1e-4)
    if not (aligned and 0 <= first <= whole.n - part.n):
        raise InputError(
            f"the input's n={part.n} o={part.o:g} d={part.d:g} is no run of {name}, which has "
            f"n={whole.n} o={whole.o:g} d={whole.d:g}; describe the whole survey"
        )
    if first and float(f"{part.o:g}") == part.o and f"{part.o + whole.d:g}" == f"{part.o:g}":
        raise InputError(
            f"o={part.o:g} has too few digits to place the part; shift that axis's origin to zero"
        )
    return range(first * traces_each, (first + part.n) * traces_each)
