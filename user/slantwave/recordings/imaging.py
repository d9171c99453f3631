"""Running an operator between files: from traces to images, and from images to traces."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from slantwave import rsf
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.recordings.traces import Traces
from slantwave.surveys.operators import TraceOperator


class ImageFile:
    """An ``output`` of images on ``axes``, one for each panel of ``traces``, with more ``keys``."""

    def __init__(
        self, output: rsf.Output, axes: Sequence[Axis], traces: Traces, **keys: object
    ) -> None:
        self._output, self._x = output, axes[-1]
        output.start(axes[:-1], (self._x, *traces.further), keys={**traces.keys, **keys})
        if traces.remark and output.is_standard_output:
            rsf.note(traces.remark)

    def write(self, image: Floats) -> None:
        """Write one image, a slice at a time, so that it is never copied whole."""
        for gather in image if self._x.d > 0 else image[::-1]:
            self._output.write(gather)


def write_models(
    operator: TraceOperator,
    images: rsf.Input,
    result: rsf.Output,
    traces: Traces,
    unit: str,
    keys: Mapping[str, object],
) -> None:
    """Model the ``traces`` of each of the ``images``. ``keys`` record the images' grid."""
    layout = [axis if traces.headers else replace(axis, unit=unit) for axis in traces.layout]
    result.start([traces.t], [*layout, *traces.further], keys=keys)
    for image in images.panels(len(operator.model_shape)):
        for block in operator.model_stream(image):
            result.write(block)
