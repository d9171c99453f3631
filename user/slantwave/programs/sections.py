"""Depth sections, as programs read them, and as they write them beside their main output."""

import math
from collections.abc import Iterator, Sequence

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_depth
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.labels import is_angle, kind_of
from slantwave.programs.jobs import Job
from slantwave.recordings.depth_keys import recorded_depth
from slantwave.rsf.reader import Reader


class Images:
    """The images in a file, on ``z`` and ``x``. An axis of one offset may lie between those."""

    def __init__(self, source: Reader) -> None:
        z, second, third = source.leading(3)
        has_offset = second.n == 1 and (third.n > 1 or kind_of(second) == "offset")
        self._source, self.ndim = source, 2 + has_offset
        self.z, self.x = z, third if has_offset else second
        self.further = source.further(self.ndim)
        require_depth(z, f"{source.name} in depth, as sftime2depth converts it")
        if kind_of(self.x) == "depth" != kind_of(z):
            raise InputError(f"{source.name} has depth across; turn it with sftransp")
        if kind_of(self.x) == "offset" or is_angle(self.x):
            raise InputError(
                f"{source.name} holds gathers; give an image, by sfstack axis=2 or with nlag=1"
            )

    def __iter__(self) -> Iterator[Field]:
        z, x = self.z.ascending(), self.x.ascending()
        for panel in self._source.panels(self.ndim):
            yield Field(panel.reshape(x.n, z.n), z, x, self._source.name)


class ExtraSections:
    """Those of a job's outputs ``keys`` that are asked for, all on the same axes."""

    def __init__(self, job: Job, axes: Sequence[Axis], further: Sequence[Axis], *keys: str) -> None:
        self._layout, every = (axes, further), [*axes, *further]
        self.outputs = {key: output for key in keys if (output := job.extra(key, every))}

    def write(self, key: str, values: Floats, label: str, unit: str = "", **keys: object) -> None:
        """Append ``values`` to the output ``key``, if there is one. The first call describes it."""
        if output := self.outputs.get(key):
            if not output.is_started:
                output.start(*self._layout, keys={"label": label, "unit": unit, **keys})
            output.write(values)


def station_depth(name: str, given: float | None, image: Reader, is_marine: bool) -> float:
    """The depth ``name``, "sz" or "rz": as ``given``, or else as the ``image`` was made with.

    If the model ``is_marine``, its sea floor places the receivers, so they may be uneven.
    """
    recorded = recorded_depth(name, image.keys)
    if recorded is not None and math.isnan(recorded):
        recorded = None
        if given is None and not is_marine:
            warn(
                f"the image was made with stations at unequal depths; give a typical one as {name}="
            )
    if given is not None and recorded is not None and abs(given - recorded) > abs(image.axes[0].d):
        warn(f"{name}={given:g}, but the image was made with {recorded:g}; leave {name}= out")
    return (recorded or 0.0) if given is None else given
