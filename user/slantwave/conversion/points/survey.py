"""Where each trace of a survey converts, and the fold that this gives, from geometry alone."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import real_array, require_choice, require_memory
from slantwave.common.errors import InputError
from slantwave.common.machine.progress import track
from slantwave.common.volumes import Volume
from slantwave.conversion.mutes import Mute
from slantwave.conversion.points.laws import LAWS
from slantwave.conversion.points.paths import MUTE, PathFinder, X, Y, bins_of
from slantwave.earth.dips import Dip, slope_grid
from slantwave.earth.model import AnyEarth, placed, require_layered
from slantwave.surveys.survey import AnySurvey, bounds_of, runs

_BLOCK_POINTS = 1 << 20
_NO_LIMIT = 1e9
"""A stretch that no ray has, so that only ``maxangle`` mutes."""


class SurveyPoints:
    """The conversion points of a survey's traces at some depths, in three dimensions.

    Parameters
    ----------
    survey
        Where the traces are. Give a `MapSurvey` ``areal=True`` for x east and y north.
    overburden
        An `Earth` that varies with depth alone, or an `Overburden`, which lowers the stations too.
    depths
        The depths of the points themselves: a number or a list.
    dip, slope
        The steepest dip, in degrees or as a gradient: a number, or a model over z, x and y.
    dipaz
        The direction of deepening, in degrees clockwise from north. By default it is that of +x.
    method
        ``exact``, ``dacp``, ``adacp`` or ``acp``, which `conversion_points` describes.
    maxangle
        Leave out points where the P wave is more than this many degrees from the normal.

    References
    ----------
    Tang, Y.-J., Y.-F. Chang and T.-S. Liou, 2010, Asymptotic conversion point equations for
    converted waves reflected from a dipping reflector.

    Examples
    --------
    A reflector that deepens to the north draws the point of an east-west trace to the south:

    >>> from slantwave.conversion import MapSurvey, SurveyPoints
    >>> from slantwave.earth import Earth
    >>> survey = MapSurvey([[0, 0, 1000, 0]], areal=True)
    >>> SurveyPoints(survey, Earth(2000, 1000), 1000, dip=20, dipaz=0).points().round()
    array([[[ 697.],
            [-364.]]])
    """

    def __init__(
        self,
        survey: AnySurvey,
        overburden: AnyEarth,
        depths: ArrayLike,
        *,
        dip: Dip = None,
        slope: Dip = None,
        dipaz: Dip = None,
        method: str = "exact",
        maxangle: float | None = None,
    ) -> None:
        require_choice("method", method, LAWS)
        survey, earth = placed(survey, overburden)
        require_layered(earth, "in 3-D give a number or a function of depth")
        bounds = bounds_of(survey)
        z, self._order = np.unique(
            real_array("depths", depths, [], np.float64), return_inverse=True
        )
        datum = max(bounds.sz[1], bounds.gz[1])
        if not z.size or z[-1] <= datum:
            raise InputError(
                f"no depth is below all the stations, at z={datum:g}; check the depths, sz= and rz="
            )
        dips = (None, None, None) if method == "acp" else (dip, slope, dipaz)
        volumes = [Volume.of(each, "dip") for each in dips if each is not None]
        x, y = (_finest([getattr(volume, name) for volume in volumes]) for name in "xy")
        grid = np.maximum(z, max(bounds.sz[0], bounds.gz[0])), x.values, y.values
        slopes, mute = slope_grid(*dips, survey.azimuth, *grid), Mute(_NO_LIMIT, maxangle)
        bins = bins_of(z, x, y, Axis(1))
        self._finder = PathFinder(survey, earth, bins, slopes, method, mute, precise=True)

    def __repr__(self) -> str:
        z, traces = self._finder.bins.z, self._finder.survey.count
        return f"SurveyPoints of {traces} traces at {z.size} depths from {z[0]:g} to {z[-1]:g}"

    def points(self, traces: slice = slice(None)) -> Floats:
        """Shape ``(traces, 2, depths)``: the x and the y of a run of traces, by default all.

        NaN marks a dead trace, a point past ``maxangle``, and one that no ray reaches.
        """
        at = self._finder.survey.geometry(traces)
        require_memory("the points", 100.0 * at.sx.size * self._order.size, "take fewer traces")
        points = np.full((at.sx.size, 2, self._order.size), np.nan)
        if at.live.any():
            paths = self._finder.locate(live := at.take(at.live))[..., self._order.ravel()]
            found = paths[:, [X, Y]] + np.c_[live.sx, live.sy][..., None]
            points[at.live] = np.where(paths[:, [MUTE]] < 1, found, np.nan)
        return points

    def blocked(self, traces: slice = slice(None)) -> Mask:
        """Shape ``(traces, depths)``: where a faster layer turns back the rays near a source.

        There even a trace of zero offset has no ray, though in uniform rock it always has one.
        """
        at = self._finder.survey.geometry(traces)
        lost = np.zeros((at.sx.size, self._finder.bins.z.size), bool)
        if at.live.any():
            probes = at._replace(gx=at.sx, gy=at.sy).take(at.live)
            places = np.c_[probes.sx, probes.sy, probes.sz, probes.gz]
            _, first, alike = np.unique(places, return_index=True, return_inverse=True, axis=0)
            mutes = self._finder.locate(probes.take(first))[:, MUTE]
            lost[at.live] = np.isnan(mutes)[alike.ravel()]
        is_buried = self._finder.bins.z > np.maximum(at.sz, at.gz)[:, None]
        return np.asarray(lost & is_buried)[:, self._order.ravel()]

    def fold(self, x: Axis, y: Axis) -> Floats:
        """Shape ``(y.n, x.n, depths)``: how many points are nearest to the centre of each bin."""
        fold = FoldMap(x, y, self._order.size)
        for points in self.stream():
            fold.add(points)
        return fold.counts

    def stream(self) -> Iterator[Floats]:
        """The `points` of all the traces, a block at a time."""
        parts = runs(range(self._finder.survey.count), _BLOCK_POINTS // self._order.size)
        return map(self.points, track(parts, len(parts), "block"))


class FoldMap:
    """The ``counts`` of points in the bins ``x`` by ``y``, at so many ``depths``."""

    def __init__(self, x: Axis, y: Axis, depths: int) -> None:
        require_memory("the fold", 8.0 * x.n * y.n * depths, "give fewer bins or depths")
        self._x, self._y = x, y
        self.counts = np.zeros((y.n, x.n, depths), np.float32)

    def add(self, points: Floats) -> None:
        """Count each of some `SurveyPoints.points` in its nearest bin."""
        x, y = self._x, self._y
        column, row = (points[:, 0] - x.o) / x.d + 0.5, (points[:, 1] - y.o) / y.d + 0.5
        inside = (column >= 0) & (column < x.n) & (row >= 0) & (row < y.n)
        place = row[inside].astype(int), column[inside].astype(int), inside.nonzero()[1]
        np.add.at(self.counts, place, np.float32(1))


def _finest(axes: list[Axis]) -> Axis:
    """The grid on which dips that vary along these axes are read."""
    spans = [axis.ascending() for axis in axes if axis.n > 1]
    return min(spans, key=lambda axis: axis.d, default=Axis(1))
