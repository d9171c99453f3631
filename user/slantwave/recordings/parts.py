"""Matching the axes of an input, or of one part of a split input, to its survey."""

from collections.abc import Sequence

from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.rsf.cuts import Part


def shot_run(offsets: Axis, shots: Axis, whole: Grid, part: bool) -> tuple[Axis, range | None]:
    """The shots of the whole survey and, for a part of it, the traces that the part holds."""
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
            shapes = [[axis.n for axis in axes if axis.n > 1] for axes in (layout, listed)]
            if shapes[0] == shapes[1] or min(map(len, shapes)) < 2:
                return layout, None
            ours, theirs = (" x ".join(map(str, shape)) for shape in shapes)
            raise InputError(
                f"the input's traces are {ours} but those of {name} are {theirs}; "
                "sort both alike, with sftransp"
            )
    raise InputError(
        f"the input has {size_of(held)} traces but {name} lists {size_of(listed)}; "
        "window, sort and bin both alike"
    )


def widened(held: Sequence[Axis], cut: Part | None) -> list[Axis]:
    """The axes past time that a file ``held`` before a splitter ``cut`` one of them."""
    return [
        cut.whole if cut and cut.whole and cut.number == number else axis
        for number, axis in enumerate(held, 2)
    ]


def cut_run(
    held: Sequence[Axis], layout: Sequence[Axis], cut: Part
) -> tuple[tuple[Axis, ...], range | None]:
    """The ``held`` axes of the traces' ``layout`` and, if the last was ``cut``, which traces."""
    own = tuple(held[: len(layout)])
    if cut.number != len(layout) + 1 or cut.first is None:
        return own, None
    each = size_of(own[:-1])
    return own, range(cut.first * each, (cut.first + own[-1].n) * each)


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
