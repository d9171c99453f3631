"""What the pictures are drawn from. To describe these does not load Matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis


@dataclass(frozen=True)
class Plane:
    """The ``values`` on two axes, with axis 1 last. Its ``title`` says where it was cut.

    Axis 1 is drawn downward, unless it ``is_map``. Samples that are ``water`` stand apart.
    """

    values: Array
    axes: Sequence[Axis]
    title: str = ""
    is_map: bool = False
    water: Array | None = None

    @property
    def dry(self) -> Array:
        """The values, with NaN in the water."""
        return self.values if self.water is None else np.where(self.water, np.nan, self.values)


@dataclass(frozen=True)
class Points:
    """Places at ``x`` and ``y``, with any ``values`` of a ``quantity``, and ``names`` for a few."""

    x: Floats
    y: Floats
    values: Floats | None = None
    quantity: str = ""
    names: Sequence[tuple[float, float, str]] = ()


@dataclass(frozen=True)
class StationPlan:
    """The distinct stations, as rows of east, north, x and z, in a ``unit`` of length.

    Attributes
    ----------
    line
        The east and north of the two ends of the line, or None for an area.
    chosen, partners
        The station whose gather is drawn, and those at the other ends of its traces.
    remark
        What is to be said over the depths.
    """

    sources: Floats
    receivers: Floats
    unit: str = ""
    line: Floats | None = None
    chosen: Floats | None = None
    partners: Floats | None = None
    remark: str = ""

    @property
    def have_depths(self) -> bool:
        """Whether any station is off z = 0."""
        return bool(self.sources[:, 3].any() or self.receivers[:, 3].any())


@dataclass(frozen=True)
class ComponentTraces:
    """The ``traces`` of the component ``name``, at ``places``, on ``t`` plus their ``delays``."""

    name: str
    traces: Floats
    t: Axis
    places: Floats
    delays: Floats


@dataclass(frozen=True)
class Gather:
    """The ``components`` of a gather, whose places have this ``label`` and ``unit``."""

    caption: str
    components: Sequence[ComponentTraces]
    label: str
    unit: str = ""
