"""The samples of a cube, which if it is large is read only where it is sliced."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis, labelled, shape_of
from slantwave.common.errors import InputError
from slantwave.rsf.parameters import to_number
from slantwave.rsf.reader import Reader
from slantwave.rsf.words import shown

MOST_WHOLE = 1 << 24
"""A file of up to this many samples is read whole, in a tenth of a second."""

_MOST_DRAWN = 4000
"""The samples that are drawn along an axis: more than a printed page resolves."""

_MOST_ACROSS = 150
"""The same for a large file's slice across axis 1, each of whose samples costs a trace."""


class Slicer:
    """Cuts the file ``source``, whose samples may be complex or not finite.

    Attributes
    ----------
    axes
        The file's axes, each with a label, less those of one sample.
    whole
        All the samples, unless they are many.
    """

    def __init__(self, source: Reader) -> None:
        named = [labelled(axis, f"Axis {number}") for number, axis in enumerate(source.axes, 1)]
        self.axes = [axis for axis in named if axis.n > 1] or named[:1]
        self._source, self.whole = source, None
        if source.size <= MOST_WHOLE or source.axes[0].n == 1 or len(self.axes) == 1:
            self.whole = _real(source.columns(None)[:]).reshape(shape_of(self.axes))
        else:
            self._traces = source.columns(None)

    def cut(self, kept: Sequence[int], at: Sequence[int]) -> tuple[Array, list[Axis]]:
        """The samples along the axes ``kept``, thinned, with each other one ``at`` an index."""
        most = _MOST_DRAWN if self.whole is not None or 0 in kept else _MOST_ACROSS
        strides = {number: -(-self.axes[number].n // most) for number in kept}
        index = [
            slice(None, None, strides[number]) if number in kept else at[number]
            for number in range(len(self.axes))
        ]
        axes = [_thinned(self.axes[number], strides[number]) for number in kept]
        if self.whole is not None:
            return self.whole[tuple(index[::-1])], axes
        held = [np.arange(axis.n)[each] for axis, each in zip(self.axes, index, strict=True)]
        grids = np.meshgrid(*held[:0:-1], indexing="ij")
        rows = np.ravel_multi_index(grids, shape_of(self.axes[1:])).ravel().tolist()
        values = [self._traces[row : row + 1][0, index[0]].copy() for row in rows]
        return _real(np.reshape(values, shape_of(axes))), axes

    def chosen(self, at: object) -> dict[int, int]:
        """The index on each axis for which ``at=`` has a coordinate."""
        if at is None:
            return {}
        words = at.split(",") if isinstance(at, str) else np.atleast_1d(np.array(at, object))
        if len(words) > len(self.axes):
            raise InputError(f"at= has {len(words)} places; give at most {len(self.axes)}")
        indices = {}
        for number, (word, axis) in enumerate(zip(words, self.axes, strict=False)):
            if word not in (None, "", "-"):
                indices[number] = round((to_number("at", str(word)) - axis.o) / axis.d)
                if not 0 <= indices[number] < axis.n:
                    raise InputError(
                        f"at= has {shown(str(word))} for {axis.label}; "
                        f"give from {axis.o:.9g} to {axis.last:.9g}, or - for the default"
                    )
        return indices


def _real(values: Array) -> Array:
    return (
        np.abs(values) if values.dtype.kind == "c" else values.astype(np.result_type(values, "f4"))
    )


def _thinned(axis: Axis, stride: int) -> Axis:
    return replace(axis, n=-(-axis.n // stride), d=axis.d * stride)
