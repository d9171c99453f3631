"""The axes of a migration's image, from its parameters and from the header of its input."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.earth import Earth
from slantwave.surveys import Survey
from slantwave.surveys.gathers import Sorting
from slantwave.surveys.survey import extent_of

_LAGS = 41


@dataclass(frozen=True)
class MigrationGrids:
    """What parameters say of an image's depth, subsurface offset and position."""

    z: Grid
    lags: Grid
    x: Grid

    def over(
        self, survey: Survey, channels: Axis | None, earth: Earth, keys: Mapping[str, str]
    ) -> tuple[Axis, ...]:
        """The axes of the image of ``survey``, which has these ``channels`` if it is a cube.

        What neither the parameters nor the header's ``keys`` state follows the model, or else the
        stations. The wavefields are by default sampled as finely as a gather's traces are.
        """
        z, lags, x = (grid.recalled(keys) for grid in (self.z, self.lags, self.x))
        lags = lags if self.lags.n is None else replace(lags, o=self.lags.o)
        if lags.d is None:
            step = abs(channels.d) if channels else _trace_step(survey) or abs(x.d or 0)
            if not step:
                raise InputError("each gather has one trace, which sets no step; give dlag= or dx=")
            if x.d:
                step = abs(x.d) / math.ceil(abs(x.d) / step * (1 - 1e-4))
            lags = replace(lags, d=step)
        h = lags.filled(_LAGS, None, None).centred().axis()
        velocities = earth.velocity("P"), earth.velocity("S")
        spans = [velocity.x.ascending() for velocity in velocities if not velocity.is_layered]
        ends = (spans[0].o, spans[0].last) if spans else extent_of(survey)
        return z.following(velocities[0]).axis(), h, x.spanning(*ends, abs(h.d)).axis()

    def record(self, axes: Sequence[Axis]) -> dict[str, float]:
        """The header keys from which `over` recalls an image's ``axes``."""
        return self.z.record(axes[0]) | self.lags.record(axes[1]) | self.x.record(axes[2])


def _trace_step(survey: Survey) -> float | None:
    """The spacing within the fewer gathers, less the digits that rounded coordinates leave."""
    gathers = Sorting(survey)
    spacing = gathers.spacing(gathers.by)
    return spacing and float(f"{spacing:.3g}")
