"""What the operators between an image and the traces of a survey share."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.checks import as_array, require_ascending, require_memory
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError
from slantwave.common.operators import Operator, Space
from slantwave.surveys.maps import warn_unless_line
from slantwave.surveys.survey import Survey

Read: TypeAlias = Callable[[Any], ArrayLike]
"""Hands over the traces that a slice or an array of their numbers asks for, as a table would.

The table itself will do too.
"""


class TraceOperator(Operator):
    """From an image on the axes ``image`` to the traces of ``survey``, on ``t``, and back."""

    def __init__(self, survey: Survey, t: Axis, **image: Axis) -> None:
        self._survey, self._t, self._image = survey, t, Space("the image", (*image.values(),))
        require_ascending(t=t, **image)
        if "y" not in image:
            warn_unless_line(survey)

    def image(self, traces: ArrayLike) -> Floats:
        """The image of ``traces``, which are in the survey's order, with time last."""
        return self.adjoint(traces)

    def model(self, image: ArrayLike) -> Floats:
        """The exact adjoint of `image`: shape ``(traces, t.n)``."""
        return self.forward(image)

    def adjoint(self, data: ArrayLike, /) -> Floats:
        """The `image` of the traces ``data``."""
        return self._adjoint(self._table(data))

    @abstractmethod
    def image_stream(self, read: Read, traces: range | None = None) -> Floats:
        """The image of data that are too large to hold, or of some of the ``traces``."""

    @abstractmethod
    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """The traces that an ``image`` models, a block at a time."""

    @property
    def _spaces(self) -> tuple[Space, Space]:
        return self._image, Space("the data", (self._t, Axis(self._survey.count, label="Trace")))

    def _forward(self, model: Floats) -> Floats:
        size = 8 * self._survey.count * self._t.n
        require_memory("the data", size, "model fewer traces at a time")
        return np.concatenate(list(self.model_stream(model)))

    def _adjoint(self, data: Floats) -> Floats:
        """The table is checked as it is read, so a file mapped to memory is never copied whole."""
        return np.ascontiguousarray(self.image_stream(data.__getitem__))

    def _table(self, data: Any) -> Floats:
        """An array, a cube or what `read_traces` gives, as traces by time. It is not copied."""
        if hasattr(data, "survey"):
            data = Cube(data.data, (data.t, Axis(data.survey.count)))
        array, cube = as_array("the data", data), self._survey._cube_shape
        if array.shape[-1:] != (self._t.n,) or array.shape[:-1] == cube[::-1] != cube:
            raise InputError(
                f"the data have shape {array.shape}; give {(*cube, self._t.n)}, with time last"
            )
        Space("the data", (self._t,)).require_places(data)
        table = array.reshape(-1, self._t.n)
        if len(table) != self._survey.count:
            raise InputError(
                f"the data have {len(table)} traces but the survey has {self._survey.count}; "
                "give one trace for each position"
            )
        return table

    def _block(self, read: Read, rows: slice | Integers) -> Floats:
        """The traces ``rows``, as kernels take them."""
        count = len(range(self._survey.count)[rows] if isinstance(rows, slice) else rows)
        block = read(rows) if callable(read) else self._table(read)[rows]
        return Space("a block of the data", (self._t, Axis(count))).checked(block)

    def _wanted(self, traces: range | None) -> range:
        """These ``traces`` in rising order; by default all."""
        count = self._survey.count
        if traces is None:
            return range(count)
        ends = (*traces[:1], *traces[-1:]) if isinstance(traces, range) else (-1,)
        if not all(0 <= end < count for end in ends):
            raise InputError(f"traces is {traces!s:.60}; give a range within range({count})")
        return traces if traces.step > 0 else traces[::-1]
