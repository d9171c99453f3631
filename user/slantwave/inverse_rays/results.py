"""What imaging is asked to hold to, and what it gives back."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import ClassVar

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.checks import require_choice, require_positive
from slantwave.common.errors import InputError

COLUMNS = ("x", "y", "z", "nx", "ny", "nz", "misfit", "zerror", "xyerror", "vel", "line", "pick")
"""The columns of a table of points."""

_NOTABLE = 1e-3  # an error in velocity that moves the depths more than the noise of most picks


@dataclass(frozen=True)
class Criteria:
    """Which gathers may be paired, and which picks kept. What is None is taken from the survey.

    Parameters
    ----------
    radius
        The greatest distance between paired gathers, in the coordinates' unit of length.
    htol
        The first criterion: the length by which a gather's distance to the reflector may miss the
        one that its partners predict.
    atol
        The second criterion: the degrees by which its apparent dip may miss their prediction.
    ttol
        The third criterion: the seconds by which a pick may miss the time of its ray.

    References
    ----------
    Wang, T.-K., and K.-M. Chang (2005), Inverse-ray imaging of a 3D homogeneous layer based on
    common-shot gathers of oblique profiles, sections 2.1 and 2.2.

    Examples
    --------
    >>> from slantwave.inverse_rays import Criteria
    >>> Criteria(radius=5000, ttol=0.004)
    Criteria(radius=5000, htol=None, atol=None, ttol=0.004)
    """

    radius: float | None = None
    htol: float | None = None
    atol: float | None = None
    ttol: float | None = None

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if value is not None:
                require_positive(name, value)


@dataclass(frozen=True)
class Report:
    """What became of a survey's picks and gathers.

    Parameters
    ----------
    picks, mispicks
        The number of picks, and of those that lie on no smooth curve of their gather.
    gathers, imaged
        The number of gathers, and of those that gave a point.
    unfitted, unpaired
        The numbers of gathers that, whole or in part, fit no reflector, and that had no other line
        within the radius.
    by_distance, by_normal, by_ray_length
        The number of gathers that each of the three criteria rejected, whole or in part.
    vel, vel_error
        The velocity just over the reflector, and its standard error as a share of it.
    noise
        The standard deviation of the picks' times, in seconds.
    spacing, distance
        The typical distance between lines, and that from the stations to the reflector.
    criteria
        The radius and the tolerances that were used.
    mistie
        The root mean square of the time shifts that were taken from the lines, in seconds.
    scatter
        The standard deviation of the navigation across the tracks, as a length.
    partners
        ``"all"`` if a pick has a point for each partner of its gather, and otherwise ``"nearest"``.

    Examples
    --------
    Two single-channel lines over a flat reflector, 1000 m down in water:

    >>> from slantwave.inverse_rays import image_picks
    >>> places = range(-1000, 1001, 20)
    >>> picks = [(1, x, 0, 4 / 3) for x in places] + [(2, 0, y, 4 / 3) for y in places]
    >>> report = image_picks(picks, vel=1500).report
    >>> report.picks, report.mispicks, round(report.distance)
    (202, 0, 1000)
    """

    picks: int
    mispicks: int
    gathers: int
    imaged: int
    unfitted: int
    unpaired: int
    by_distance: int
    by_normal: int
    by_ray_length: int
    vel: float
    noise: float
    spacing: float
    criteria: Criteria
    mistie: float = 0.0
    scatter: float = 0.0
    vel_error: float = 0.0
    distance: float = 0.0
    partners: str = "nearest"


@dataclass(frozen=True, eq=False)
class Image:
    """Reflection points, a row each in the order of their picks; ``image["z"]`` is a column.

    The points of one pick, if it has several, are in the order of their partners, nearest first.
    ``print`` gives the report.

    Parameters
    ----------
    points
        The `columns` are the point's x, y and z, with z down; the reflector's unit normal, pointing
        down; the pick's time less its ray's, in seconds; the standard errors of the reflector's
        depth there and of the point's place on it; the velocity just over it; the line; and the
        pick's row, counted from 0.
    report
        What became of the picks and the gathers.
    shifts
        A row for each segment of each line between its turns, with the `shift_columns`: the line;
        the segment, or ``leg``, from 1 in the order of sailing; the seconds by which it was late;
        and the standard error of that.

    References
    ----------
    Wang, T.-K., and K.-M. Chang (2005), Inverse-ray imaging of a 3D homogeneous layer based on
    common-shot gathers of oblique profiles, eqs. 6 to 9.

    Examples
    --------
    Two lines over a flat reflector, 1000 m down in water:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.inverse_rays import image_picks, shoot_lines
    >>> lines = [(1, 0, 0), (1, 2000, 0), (2, 900, -1000), (2, 900, 1000)]
    >>> traces = shoot_lines(lines, 250, Axis(12, 100, 100))
    >>> offsets = np.hypot(*(traces[:, 3:] - traces[:, 1:3]).T)
    >>> picks = np.column_stack([traces, np.hypot(offsets, 2 * 1000) / 1500])
    >>> image = image_picks(picks, vel=1500)
    >>> [round(image[name][0]) for name in ("x", "y", "z")]
    [50, 0, 1000]
    """

    columns: ClassVar[tuple[str, ...]] = COLUMNS
    shift_columns: ClassVar[tuple[str, ...]] = ("line", "leg", "shift", "error")

    points: Floats
    report: Report
    shifts: Floats = field(default_factory=lambda: np.empty((0, 4)))

    def __post_init__(self) -> None:
        if (shape := np.shape(self.points))[1:] != (len(COLUMNS),):
            raise InputError(f"points has shape {shape}; give rows of {', '.join(COLUMNS)}")

    def __getitem__(self, name: str) -> Floats:
        require_choice("column", name, COLUMNS)
        return self.points[:, COLUMNS.index(name)]

    def __repr__(self) -> str:
        return f"Image of {len(self.points)} points, with the columns {', '.join(COLUMNS)}"

    def __str__(self) -> str:
        return describe(self, {})


def one_for_each_pick(image: Image) -> Floats:
    """The rows of an image that come first for their pick: each from the nearest partner."""
    if image.report.partners != "all":
        return image.points
    return image.points[np.flatnonzero(np.diff(image["pick"], prepend=np.nan))]


def describe(image: Image, names: Mapping[float, str]) -> str:
    """The report on an image, as text. ``names`` are those of the lines, by their numbers."""
    report, used = image.report, image.report.criteria
    count, imaged = len(image.points), len(one_for_each_pick(image))
    several = f" as {count} points" if count > imaged else ""
    text = (
        f"imaged {imaged} of {report.picks} picks{several}, from {report.imaged} of "
        f"{report.gathers} gathers, at vel={report.vel:.6g}\n"
        f"noise {_duration(report.noise)}; {report.mispicks} mis-picks; {report.unfitted} "
        f"gathers unfitted; {report.unpaired} unpaired within radius={used.radius:.3g}\n"
        f"gathers rejected, whole or in part: {report.by_distance} by distance "
        f"(htol={used.htol:.3g}), {report.by_normal} by normal (atol={used.atol:.3g}), "
        f"{report.by_ray_length} by ray length (ttol={used.ttol:.2g})"
    )
    if report.vel_error > _NOTABLE:
        text += f"\nthe velocity is unsure by {report.vel_error:.2%}, which zerror includes"
    if not report.mistie:
        return text
    line, segment, shift, _ = image.shifts.T
    largest = [
        names.get(line[k], f"{line[k]:.15g}")
        + (f" (leg {segment[k]:.0f})" if np.sum(line == line[k]) > 1 else "")
        + f" was {_duration(abs(shift[k]))} {'late' if shift[k] > 0 else 'early'}"
        for k in np.argsort(-np.abs(shift))[:3]
    ]
    return f"{text}\nmis-ties of {_duration(report.mistie)} rms removed: line {', '.join(largest)}"


def _duration(seconds: float) -> str:
    size, unit = (1e-3, "ms") if seconds >= 1e-5 else (1e-9, "ns")
    return f"{float(f'{seconds / size:.2g}'):g} {unit}"
