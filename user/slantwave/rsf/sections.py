"""Depth sections, as programs read them and write them beside their main output."""

from collections.abc import Iterator, Sequence

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_depth
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.labels import is_angle, kind_of
from slantwave.rsf.streams import Input, Output


class Images:
    """The images in a file, on ``z`` and ``x``. An axis of one offset may lie between those."""

    def __init__(self, source: Input) -> None:
        z, second, third = source.leading(3)
        has_offset = second.n == 1 and (third.n > 1 or kind_of(second) == "offset")
        self._source, self._ndim = source, 2 + has_offset
        self.z, self.x = z, third if has_offset else second
        self.further = source.further(self._ndim)
        require_depth(z, f"{source.name} in depth, as sftime2depth converts it")
        if kind_of(self.x) == "depth" != kind_of(z):
            raise InputError(f"{source.name} has depth across; turn it with sftransp")
        if kind_of(self.x) == "offset" or is_angle(self.x):
            raise InputError(
                f"{source.name} holds gathers; give an image, by sfstack axis=2 or with nlag=1"
            )

    def __iter__(self) -> Iterator[Field]:
        z, x = self.z.ascending(), self.x.ascending()
        for panel in self._source.panels(self._ndim):
            yield Field(panel.reshape(x.n, z.n), z, x, self._source.name)


class ExtraOutputs:
    """Those of the files ``paths`` that are asked for, all on the same axes."""

    def __init__(self, axes: Sequence[Axis], further: Sequence[Axis], **paths: str | None) -> None:
        self._layout = axes, further
        self.files = {key: Output(key) for key, path in paths.items() if path}

    def write(self, key: str, values: Floats, label: str, unit: str = "", **keys: object) -> None:
        """Append ``values`` to the file ``key``, if there is one. The first call describes it."""
        if file := self.files.get(key):
            if not file.is_started:
                file.start(*self._layout, keys={"label": label, "unit": unit, **keys})
            file.write(values)
