"""Running an operator between files: from traces to images, and from images to traces."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from slantwave import rsf
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.recordings.traces import Traces
from slantwave.rsf.parameters import to_number
from slantwave.rsf.words import is_number
from slantwave.surveys.operators import TraceOperator
from slantwave.surveys.survey import bounds_of

_DEPTH_KEYS = {"sz": "shotdepth", "rz": "receiverdepth"}
"""Where an image's header has the depths of its stations."""

_UNEVEN = "uneven"


class ImageFile:
    """An ``output`` of images on ``axes``, one for each panel of ``traces``, with more ``keys``."""

    def __init__(
        self, output: rsf.Output, axes: Sequence[Axis], traces: Traces, **keys: object
    ) -> None:
        self._output, self._x = output, axes[-1]
        bounds = bounds_of(traces.survey)
        for key, (least, most) in zip(_DEPTH_KEYS.values(), (bounds.sz, bounds.gz), strict=True):
            keys[key] = float(least) if least == most else _UNEVEN
        keys = {**traces.keys, **keys}
        output.start(axes[:-1], (self._x, *traces.further), keys=keys)
        if traces.remark and output.is_standard_output:
            rsf.note(traces.remark)

    def write(self, image: Floats) -> None:
        """Write one image, a slice at a time, so that it is never copied whole."""
        for gather in image if self._x.d > 0 else image[::-1]:
            self._output.write(gather)


def station_depth(name: str, given: float | None, image: rsf.Input, is_marine: bool) -> float:
    """The depth ``name``, "sz" or "rz": as ``given``, or else as the ``image`` was made with.

    If the model ``is_marine``, its sea floor places the receivers, so they may be uneven.
    """
    text = image.keys.get(_DEPTH_KEYS[name], "")
    recorded = to_number(_DEPTH_KEYS[name], text) if is_number(text) else None
    if given is None and text == _UNEVEN and not is_marine:
        warn(f"the image was made with stations at unequal depths; give a typical one as {name}=")
    if given is not None and recorded is not None and abs(given - recorded) > abs(image.axes[0].d):
        warn(f"{name}={given:g}, but the image was made with {recorded:g}; leave {name}= out")
    return (recorded or 0.0) if given is None else given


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
