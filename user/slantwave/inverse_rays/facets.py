"""Facets: parts of a branch, short enough to be paired as the paper pairs whole gathers.

The normal through a facet's reflection point meets the surface at a *station*. A shot there would
record the reflector at a known distance and apparent dip, so stations stand in for the paper's
sources. That holds exactly on a curved reflector, at any offset.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers, Mask
from slantwave.common.kernels import kernel
from slantwave.inverse_rays.branches import Branches
from slantwave.inverse_rays.gathers import Gathers
from slantwave.inverse_rays.moveout import (
    ACROSS,
    SQUARED_OFFSET,
    SQUARED_TIME,
    TERMS,
    VARIANCE,
    Layer,
    Moveouts,
    evaluate,
    touching_plane,
)

X, Y, HEADING_X, HEADING_Y, DISTANCE, COSINE, DISTANCE_ERROR, COSINE_ERROR, LINE = range(9)
"""The columns of a table of stations: where each is, the direction of its spread, the distance h
to the reflector, cos α, their errors, and its line."""

_LENGTH = 0.7
"""The most reflector that a facet covers, in line spacings."""

_FEWEST_PICKS = 3


@dataclass(frozen=True, eq=False)
class Facets:
    """Facet ``f`` of ``branch[f]`` holds ``branches.picks[starts[f]:starts[f + 1]]``."""

    gathers: Gathers
    branches: Branches
    moveouts: Moveouts
    starts: Integers
    branch: Integers
    gather: Integers
    spans: Floats  # the middle of its receivers along the spread, and half their extent
    ranked: Integers  # every facet, in the order of `Gathers.ranking`

    def __len__(self) -> int:
        return len(self.branch)

    @cached_property
    def is_late(self) -> Mask:
        """Whether most of a facet's picks follow another at the same receiver."""
        follows = np.append(False, np.diff(self.gathers.along) == 0)
        follows[self.gathers.starts[:-1]] = False
        late = np.add.reduceat(follows[self.branches.picks], self.starts[:-1], dtype=np.int64)
        return 2 * late > np.diff(self.starts)

    def stations(
        self, layer: Layer, roll: Floats, chosen: Integers | None = None, place: int = 0
    ) -> Floats:
        """The stations of the ``chosen`` facets, by default all; NaN where no plane fits.

        ``roll`` is the normal's component across the spread at each, as far as it is known.
        ``place`` is −1 for a facet's start, 0 for its middle and 1 for its end.
        """
        chosen = np.arange(len(self)) if chosen is None else chosen
        gather = self.gather[chosen]
        stations = np.empty((len(chosen), LINE + 1))
        stations[:, X : Y + 1] = self.gathers.source[gather]
        stations[:, HEADING_X : HEADING_Y + 1] = self.gathers.heading[gather]
        stations[:, LINE] = self.gathers.line[gather]
        curves = (self.moveouts.fits, self.moveouts.spans, layer.terms, layer.vel)
        along = self.spans[chosen, 0] + place * self.spans[chosen, 1]
        _place(curves, self.branch[chosen], along, np.ascontiguousarray(roll), stations)
        return stations


def cut_into_facets(
    gathers: Gathers, branches: Branches, moveouts: Moveouts, spacing: float
) -> Facets:
    """Cut each branch evenly, into a near and a far facet at least."""
    sizes = moveouts.sizes
    # The small excess keeps rounding from deciding the count on a regular spread.
    wanted = np.ceil(moveouts.spans[:, 1] / (_LENGTH * spacing) - 1e-6)
    counts = np.minimum(np.maximum(wanted, 2), sizes // _FEWEST_PICKS).astype(np.int64)
    branch = np.repeat(np.arange(len(branches)), counts)
    number = np.arange(len(branch)) - (np.cumsum(counts) - counts)[branch]
    firsts = branches.starts[branch] + number * sizes[branch] // counts[branch]
    starts = np.append(firsts, len(branches.picks))
    near, far = (gathers.along[branches.picks[end]] for end in (firsts, starts[1:] - 1))
    spans = np.column_stack([far + near, far - near]) / 2
    gather = branches.gather[branch]
    ranked = gathers.ranking(branches.picks[firsts], gather)
    # On a regular survey stations would tie in distance, and rounding would choose between them.
    spans[ranked, 0] += 1e-3 * spans[ranked, 1] * np.sin(np.arange(len(ranked)) ** 1.5)
    return Facets(gathers, branches, moveouts, starts, branch, gather, spans, ranked)


@kernel
def _place(
    moveouts: tuple[Floats, Floats, Array, Floats],
    branches: Array,
    along: Floats,
    roll: Floats,
    stations: Floats,
) -> None:
    """Complete the stations, which come holding their gather's source, heading and line."""
    fits, fit_spans, counts, vel = moveouts
    terms, curves = np.empty((2, TERMS)), np.empty((2, 4))
    for facet in range(len(stations)):
        branch, station, u = branches[facet], stations[facet], along[facet]
        evaluate(fits[branch], fit_spans[branch], counts[branch], u, terms, curves)
        v, squared = curves[0, ACROSS], vel[branch] ** 2
        cos = 1 / math.sqrt(1 + curves[1, ACROSS] ** 2)  # of the spread's turn from the heading
        sin = cos * curves[1, ACROSS]
        f = squared * curves[0, SQUARED_TIME] - curves[0, SQUARED_OFFSET]
        slope = (squared * curves[1, SQUARED_TIME] - curves[1, SQUARED_OFFSET]) * cos
        h, cosine = touching_plane(f, slope, u * cos + v * sin, v * cos - u * sin, roll[facet])
        share = h / (h + f / (4 * h))  # f is 4 h H, with the H of eq. 6
        hx, hy = station[HEADING_X], station[HEADING_Y]
        station[X] += share * (u * hx - v * hy)
        station[Y] += share * (u * hy + v * hx)
        station[HEADING_X], station[HEADING_Y] = cos * hx - sin * hy, cos * hy + sin * hx
        distance = share * f / (2 * h)
        station[DISTANCE] = distance if f > 0 and abs(cosine) < 1 else np.nan
        station[COSINE] = cosine
        station[DISTANCE_ERROR] = squared * math.sqrt(curves[0, VARIANCE]) * distance / (2 * f)
        station[COSINE_ERROR] = squared * math.sqrt(curves[1, VARIANCE]) / (4 * h)
