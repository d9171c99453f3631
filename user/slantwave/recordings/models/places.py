"""A model's traces, each at its own point on the map, as a section or a volume on even axes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.volumes import Volume
from slantwave.recordings.models.files import ModelFile
from slantwave.recordings.models.sites import Line, MapField
from slantwave.surveys.maps import fitted_azimuth

_EVEN = 0.01
"""Positions within this share of a step from an even axis are on it."""

_REFINED = 8
"""An uneven line is resampled at its least step, but no more finely than its mean over this."""


@dataclass(frozen=True)
class Soundings:
    """The ``values`` of a ``file``, trace by depth ``z``, which are in ``unit``."""

    file: ModelFile
    values: Floats
    z: Axis
    unit: str

    def on_stated_axes(self, numbers: Floats | None) -> Field | Volume:
        """Evenly spaced in the file's order, and in rows if their lines' ``numbers`` say so."""
        file, count = self.file, len(self.values)
        row = count if numbers is None else _row_length(numbers)
        counts = {2: row, 3: count // row} if row < count else {2: count}
        if any(f"d{k}" not in file.stated for k in counts):
            words = ["o2=X0", "d2=DX", "o3=Y0", "d3=DY"][: 2 * len(counts)]
            raise InputError(
                f"{file.name} gives its traces no positions; {file.remedy(*words)}, with the first "
                "trace's position and the step"
            )
        if count % row:
            raise InputError(f"the lines of {file.name} differ in length; give them coordinates")
        x, *y = (
            self._axis(Axis(n, file.stated.get(f"o{k}", 0), file.stated[f"d{k}"]), "XY"[k - 2])
            for k, n in counts.items()
        )
        if not y:
            return Field(self.values, self.z, x, file.name, self.unit)
        return Volume(self.values.reshape(-1, row, self.z.n), self.z, x, y[0], file.name, self.unit)

    def on_map(
        self, points: Floats, rounding: float, frame: Line | None, own: Line | None
    ) -> MapField | Volume:
        """By the east and north of its ``points``, which were rounded to steps of ``rounding``.

        A volume lies on the x and y of the ``frame``, by default east and north. A section lies
        along its ``own`` line, by default the one that fits it.
        """
        azimuth = fitted_azimuth(np.cov((points - points[0]).T, bias=True))
        x, y = Line(azimuth, *points[0]).place(points)
        order = np.argsort(x)
        # In the order of x, a line's traces step along it, and those of a grid from side to side.
        if np.abs(np.diff(y[order])).sum() > np.ptp(x) + rounding * len(x):
            x, y = (frame or Line()).place(points)
            return self._volume(x, y, rounding)
        line = own or Line(azimuth)
        if line.is_oblique and not own:  # as for traces, x starts at the first
            line = Line(azimuth, *points[order[0]].tolist())
        values, axis = self._evened(line.place(points)[0], rounding)
        restating = self.file.remedy(f"o2={line.place(points[:1])[0, 0]:.8g}", "d2=DX")
        return MapField(
            *(values, self.z, self._axis(axis, "X"), self.file.name, self.unit),
            line=line,
            has_northings=bool(points[:, 1].any()),
            restating=f"{restating}, where o2 is the first trace's x and DX the step",
        )

    def _axis(self, axis: Axis, label: str) -> Axis:
        return replace(axis, label=label, unit=self.z.unit)

    def _evened(self, x: Floats, rounding: float) -> tuple[Floats, Axis]:
        """The traces at ``x``, in ascending order and linear between, on an even axis."""
        forward = np.arange(len(x)) * (1 if x[0] < x[-1] else -1)
        order = np.lexsort((forward, x))  # rounding may give neighbours one x
        x, values = x[order], self.values[order]
        if (axis := _even_axis(x, rounding)) is not None:
            return values, axis
        steps = np.diff(x)
        if ((steps == 0) & np.diff(values, axis=0).any(axis=1)).any():
            raise InputError(
                f"{self.file.name} has unlike traces at one position, as gathers do; give a model "
                f"with one trace at each or, if its coordinates are wrong, "
                + self.file.remedy("o2=X0", "d2=DX")
            )
        step = max(steps[steps > 0].min(), steps.mean() / _REFINED)
        count = math.ceil(np.ptp(x) / step - _EVEN)
        axis = Axis(count + 1, x[0], np.ptp(x) / count)
        index = np.interp(axis.values, x, np.arange(len(x)))
        left = np.minimum(index.astype(int), len(x) - 2)
        return values[left] + (index - left)[:, None] * (values[left + 1] - values[left]), axis

    def _volume(self, x: Floats, y: Floats, rounding: float) -> Volume:
        """The traces at ``(x, y)`` on a grid: their own if it is whole and lies along the axes."""
        (columns, column), (rows, row) = (
            np.unique(each.round(6), return_inverse=True) for each in (x, y)
        )
        order = np.argsort(cell := row * len(columns) + column)
        is_whole = len(columns) * len(rows) == len(x) == len(np.unique(cell))
        along, across = (_even_axis(each, rounding) for each in (columns, rows))
        if is_whole and along and across:
            values = self.values[order]
        else:
            values, along, across = self._gridded(np.c_[x, y])
        axes = self.z, self._axis(along, "X"), self._axis(across, "Y")
        return Volume(values.reshape(across.n, along.n, -1), *axes, self.file.name, self.unit)

    def _gridded(self, points: Floats) -> tuple[Floats, Axis, Axis]:
        """Linear between neighbouring traces, and beyond their outline the nearest one."""
        from scipy.interpolate import LinearNDInterpolator
        from scipy.spatial import KDTree

        corner = points.min(axis=0)
        tree = KDTree(points := points - corner)
        gaps = np.asarray(tree.query(points, 2)[0])[:, 1]
        if not gaps.all():
            raise InputError(
                f"{self.file.name} has several traces at one point, as gathers do; give a model "
                "with one trace at each"
            )
        step = float(np.median(gaps))
        nx, ny = (math.ceil(extent / step - _EVEN) + 1 for extent in points.max(axis=0))
        require_memory(self.file.name, 16.0 * nx * ny * self.z.n, "check its coordinates")
        nodes = step * np.indices((ny, nx))[::-1].reshape(2, -1).T
        values = LinearNDInterpolator(points, self.values)(nodes)
        beyond = np.isnan(values[:, 0])
        values[beyond] = self.values[tree.query(nodes[beyond])[1]]
        return values, Axis(nx, corner[0], step), Axis(ny, corner[1], step)


def _even_axis(x: Floats, rounding: float) -> Axis | None:
    """The even axis that the ascending ``x`` are on but for their ``rounding``, if any is."""
    if len(x) < 2 or x[0] == x[-1]:
        return None
    axis = Axis(len(x), x[0], float(np.ptp(x)) / (len(x) - 1))
    # Both ends are rounded too, and on an oblique line in two coordinates.
    slack = max(_EVEN * axis.d, min(1.5 * rounding, 2 * axis.d))
    return axis if np.abs(axis.values - x).max() <= slack else None


def _row_length(numbers: Floats) -> int:
    """How many traces come before both ``numbers`` have changed, if only one does at first."""
    changed = numbers != numbers[0]
    if changed[1].all() or not changed.any(axis=0).all():
        return len(numbers)
    return int(changed.argmax(axis=0).max())
