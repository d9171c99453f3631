"""What imaging is asked to hold to, and what it gives back."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.checks import require_choice, require_positive
from slantwave.common.errors import InputError
from slantwave.inverse_rays.normals import pairing
from slantwave.inverse_rays.normals.points import COLUMNS
from slantwave.inverse_rays.records import Records
from slantwave.inverse_rays.sorting.gathers import Gathers

ONE_LINE = "which cannot tell the dip across it; add a line that crosses it or runs beside it"

_NOTABLE = 1e-3  # an error in velocity that moves the depths more than the noise of most picks


@dataclass(frozen=True)
class Criteria:
    """Which gathers may be paired. What is left at None is taken from the survey.

    Parameters
    ----------
    radius
        How far apart they may be.
    htol
        The first criterion: by how much a gather's distance to the reflector may miss the one
        that its partners predict.
    atol
        The second: the same for its apparent dip, in degrees.
    ttol
        The third: by how many seconds a pick may miss the time of its ray.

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
        All the picks, and those on no smooth curve of their gather.
    gathers, imaged
        All the gathers, and those that gave a point.
    unfitted, unpaired
        Gathers that, whole or in part, fit no reflector or had no other line within the radius.
    by_distance, by_normal, by_ray_length
        Gathers that each of the three criteria rejected, whole or in part.
    vel, noise, spacing
        The velocity at the reflector, the noise of the picks in seconds, and the typical distance
        between lines.
    criteria
        The radius and the tolerances that were used.
    mistie
        The root mean square of the time shifts that were taken from the lines, in seconds.
    scatter
        The standard deviation of the navigation, as the tracks show it.
    vel_error
        The standard error of the velocity, as a share of it.
    distance
        The typical distance from the stations to the reflector.

    References
    ----------
    Wang, T.-K., and K.-M. Chang (2005), Inverse-ray imaging of a 3D homogeneous layer based on
    common-shot gathers of oblique profiles, sections 2.1 and 2.2.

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
    >>> report = image_picks(picks).report
    >>> report.imaged, report.gathers, round(report.vel)
    (18, 18, 1500)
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


@dataclass(frozen=True, eq=False)
class Image:
    """Reflection points, a row each in the order of their picks; ``image["z"]`` is a column.

    ``print`` gives the report.

    Parameters
    ----------
    points
        The `columns` are the point; the reflector's unit normal, pointing down; the pick's time
        less its ray's; the standard errors of the reflector's depth there and of the point's place
        on it; the velocity; the line; and the pick's row, counted from 0.
    report
        What became of the picks and the gathers.
    shifts
        A row for each leg of each line, with the `shift_columns`: the line; the leg, from 1 in the
        order of sailing; the seconds by which it was late; and the standard error of that.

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

    def __str__(self) -> str:
        return describe(self, {})


def describe(image: Image, names: Mapping[float, str]) -> str:
    """The report on an image, whose lines may have ``names``."""
    report, used = image.report, image.report.criteria
    text = (
        f"imaged {len(image.points)} of {report.picks} picks, from {report.imaged} of "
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
    line, leg, shift, _ = image.shifts.T
    largest = [
        names.get(line[k], f"{line[k]:.15g}")
        + (f" (leg {leg[k]:.0f})" if np.sum(line == line[k]) > 1 else "")
        + f" was {_duration(abs(shift[k]))} {'late' if shift[k] > 0 else 'early'}"
        for k in np.argsort(-np.abs(shift))[:3]
    ]
    return f"{text}\nmis-ties of {_duration(report.mistie)} rms removed: line {', '.join(largest)}"


def _duration(seconds: float) -> str:
    size, unit = (1e-3, "ms") if seconds >= 1e-5 else (1e-9, "ns")
    return f"{float(f'{seconds / size:.2g}'):g} {unit}"


class Outcome(NamedTuple):
    """What a method has made of the ``gathers``, and with what ``criteria`` and velocity.

    It has judged some ``stations``, each of which has its ``gather`` and one of the ``fates``.
    """

    points: Floats
    gathers: Gathers
    stations: Records
    gather: Integers
    fates: Integers
    criteria: Criteria
    vel: float
    vel_error: float


def count_fates(gather: Integers, fates: Integers, gathers: int) -> dict[str, int]:
    """The counts of a `Report`, from the fate of each facet and the gather that it is in."""
    met = np.zeros((pairing.BY_RAY_LENGTH + 1, gathers), np.bool_)
    met[fates, gather] = True
    met[pairing.UNFITTED] |= ~met.any(axis=0)
    names = ("imaged", "unfitted", "unpaired", "by_distance", "by_normal", "by_ray_length")
    return dict(zip(names, met.sum(axis=1).tolist(), strict=True))


def main_loss(report: Report, stations: Records, method: str) -> str:
    """Why most of the picks gave no point, and what to change."""
    if report.mispicks > report.picks / 2:
        return "most picks lie on no smooth curve of their gather; check their times and receivers"
    used, check = report.criteria, "check that all the lines follow one reflector, or raise"
    count, cause = max(
        (report.unfitted, "fit no reflector; check the picks and the velocity"),
        (report.by_distance, f"disagree on the reflector's distance; {check} htol={used.htol:.3g}"),
        (report.by_normal, f"disagree on the reflector's normal; {check} atol={used.atol:.3g}"),
        (report.by_ray_length, f"miss the times of their rays; raise ttol={used.ttol:.3g}"),
    )
    if count >= report.unpaired:
        return f"{count} of {report.gathers} gathers {cause}"
    gap = _typical_gap(stations[stations.h > 0])
    if gap == math.inf:
        return "only one line has gathers that fit a reflector; check the picks of the others"
    if gap < (used.radius or math.inf) and method == "pairs":
        return (
            f"within radius={used.radius:.3g} the lines are parallel, which pairs allow only along "
            "strike; add a line that crosses them, or give method=kriging"
        )
    if gap < (used.radius or math.inf):
        return (
            f"within radius={used.radius:.3g} the lines follow one track, {ONE_LINE}, or if they "
            "are apart and their times surely tie give mistie=0"
        )
    return (
        f"the lines are too far apart to pair, about {gap:.3g} against radius={used.radius:.3g}; "
        f"add lines between them, or if the reflector is that smooth give radius={1.5 * gap:.3g}"
    )


def _typical_gap(stations: Records) -> float:
    """The median distance to the nearest station on another line, from some 25 stations."""
    gaps = []
    for own in stations[:: 1 + len(stations) // 25]:
        distances = np.hypot(stations.x - own.x, stations.y - own.y)
        gaps.append(distances[stations.line != own.line].min(initial=math.inf))
    return float(np.median(gaps))
