"""The events of a scan that can be trusted, and what to say of the others."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import scipy

from slantwave.angles.velocity.residual_moveout import Column
from slantwave.angles.velocity.semblance import Sums
from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.checks import LEAST_VPVS, depth_window, real_array, require_on_line
from slantwave.common.errors import InputError, warn
from slantwave.earth.intercept_time import TimeAxis
from slantwave.signals.interpolation import read_linearly

WIDEST_SCALE = 4
"""A scale past this, or its inverse, is more likely a percentage or a velocity."""

_DIRECT_PERIODS = 1.5
"""The direct wave is imaged at the stations, and its wavelet reaches so far beneath them."""

_FAINTEST = 1e-5
"""Under this share of the strongest power, a peak is a ripple in the tail of that event."""

_LEAST_SEMBLANCE = 0.25
"""A clean event has 0.75 as it grows from nothing at zero angle, and half that from one side."""

_PHASE_VARIANCE = 1e-3
"""In square radians: what the best of gathers leaves, through its finite offsets and sampling."""

_MOST_ERROR = 0.1
"""A scale that is less certain than this is no measurement."""

_LEAST_REACH = 0.7
"""In P wavelengths. Shorter offsets blur post-critical angles into those that are scanned."""

_REASONS = {
    "incoherent": (
        "is incoherent, or far past an end of the scales; check the polarity, dip and mutes, widen "
        "the scales, or lower coherence="
    ),
    "end": "peaks at an end of the scales; widen them, or check the polarity and dip",
    "unphysical": f"would put Vp/Vs under {LEAST_VPVS:.3g}, as P-P energy does; remove that first",
    "vague": "has too little moveout to measure; give wider angles, or raise maxangle=",
}


class MoveoutPicks(NamedTuple):
    """The scales picked along a line, with an entry in each array for each event.

    Attributes
    ----------
    x, z
        Where the event is in the migrated image, at zero angle.
    scale
        The true velocity over the migration's, as a mean over all that is above the event.
    semblance
        The semblance at the pick, from 0 to 1.
    error
        The standard error of the scale, which weighs the pick in an inversion.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.angles import MoveoutScan
    >>> z, a, scales = Axis(120, 0, 5), Axis(21, -30, 3), Axis(21, 0.9, 0.01)
    >>> flat = np.sinc((z.values - 400) / 15) * np.ones((1, a.n, 1))
    >>> picks = MoveoutScan(z, a, Axis(1), scales, vp=2000, vs=1000, dip=0).pick(flat)
    >>> picks.z.round(), picks.scale.round(2)
    (array([400.]), array([1.]))
    """

    x: Floats
    z: Floats
    scale: Floats
    semblance: Floats
    error: Floats

    def __repr__(self) -> str:
        found = f"MoveoutPicks of {np.size(self.z)} events at {np.unique(self.x).size} positions"
        if not np.size(self.scale):
            return found
        return f"{found}, with scales from {np.min(self.scale):.3g} to {np.max(self.scale):.3g}"


def scale_profile(picks: MoveoutPicks, z: Floats) -> Floats:
    """The scale at the depths ``z`` of one gather: linear between picks, and 1 with none."""
    return np.interp(z, picks.z, picks.scale) if len(picks.z) else np.ones(len(z))


def by_gather(picks: MoveoutPicks, x: Axis) -> list[MoveoutPicks]:
    """The picks that are nearest to each of the positions ``x``, from the top down."""
    columns = np.array(picks, float)
    nearest = np.clip(np.rint((columns[0] - x.o) / x.d), 0, x.n - 1)
    order = np.lexsort((columns[1], nearest))
    ends = np.searchsorted(nearest[order], np.arange(1, x.n))
    return [MoveoutPicks(*part) for part in np.split(columns[:, order], ends, axis=1)]


def checked_picks(picks: MoveoutPicks, z: Axis, x: Axis, station: float) -> MoveoutPicks:
    """A user's ``picks``, which must lie in the gathers and under the depth of the ``station``."""
    if not np.size(picks.z):
        raise InputError("a line has no picks; give it at least one")
    picks = MoveoutPicks(*real_array("the picks", picks, [Axis(np.size(picks.z)), Axis(5)], float))
    top, base = max(z.ascending().o, station), z.ascending().last
    require_on_line("pick", picks.x, x)
    for wrong, remedy in (
        ((picks.z <= top) | (picks.z > base), f"a depth under {top:g} and down to {base:g}"),
        ((picks.scale * WIDEST_SCALE < 1) | (picks.scale > WIDEST_SCALE), "a factor near 1"),
        (picks.error <= 0, "an error above zero"),
    ):
        if wrong.any():
            at = wrong.argmax()
            raise InputError(
                f"the pick of {picks.scale[at]:g} at x={picks.x[at]:g}, z={picks.z[at]:g} is out "
                f"of range; give {remedy}"
            )
    return picks


class Events(NamedTuple):
    """A gather's picks, with their true depths and P wavelengths; and why others were dropped."""

    picks: MoveoutPicks
    true_depths: Floats
    wavelengths: Floats
    dropped: list[str]


@dataclass(frozen=True)
class Picker:
    """The rules for picking, whose names are those of `MoveoutScan`."""

    scales: Axis
    scan: str
    zmin: float | None
    zmax: float | None
    threshold: float
    coherence: float

    def check(self, z: Axis) -> None:
        """Refuse rules that no gather on ``z`` could meet."""
        for name, fraction in (("threshold", self.threshold), ("coherence", self.coherence)):
            if not 0 <= fraction <= 1:
                raise InputError(f"{name}={fraction:g} is out of range; give 0 to 1")
        depth_window(z, self.zmin, self.zmax)

    def events(self, sums: Sums, column: Column, time: TimeAxis, x: float) -> Events:
        """The events of the gather at ``x``, where the stack peaks and is strong."""
        strength = sums.power.max(axis=0)
        peaks = self._peaks(strength, sums.period, column, time)
        found = [self._measure(sums, column, time, _summit(strength, peak)[0]) for peak in peaks]
        rows = [[x, *each] for each in found if not isinstance(each, str)]
        *picks, moved, wavelengths = np.array(rows, float).reshape(-1, 7).T
        dropped = [each for each in found if isinstance(each, str)]
        return Events(MoveoutPicks(*picks), moved, wavelengths, dropped)

    def _peaks(self, strength: Floats, period: float, column: Column, time: TimeAxis) -> Integers:
        """The samples of time at which the ``strength`` peaks, under the direct wave."""
        z, samples = column.z, np.arange(len(strength))
        depths, (top, base) = z.o + z.d * time.depths, depth_window(z, self.zmin, self.zmax)
        station = np.interp(column.first, np.arange(z.n), time.times) + min(column.first, 0)
        is_open = (depths >= top) & (depths <= base)
        is_open &= samples > station + _DIRECT_PERIODS * period
        # A wavelet that the image's edge cuts short has a false envelope.
        is_open &= np.abs(samples - len(samples) / 2) < (len(samples) - period) / 2
        is_peak = strength == scipy.ndimage.maximum_filter1d(strength, int(period) | 1)
        peaks = np.flatnonzero(is_peak & is_open & (strength > _FAINTEST * strength.max()))
        is_strong = strength[peaks] >= self.threshold**2 * strength[peaks].max(initial=0)
        return np.asarray(peaks[is_strong])

    def _measure(self, sums: Sums, column: Column, time: TimeAxis, at: float) -> list[float] | str:
        """The event ``at`` a sample of time, or the key in `_REASONS` of why it is dropped.

        An event is its depth, scale, semblance and error, its true depth and its P wavelength.
        """
        z, when = column.z, np.array([at])
        coherence, semblance, true = (
            read_linearly(each, when)[:, 0]
            for each in (sums.coherence, sums.semblance, sums.true_depths)
        )
        best = int(coherence.argmax())
        if coherence[best] < self.coherence or semblance[best] < _LEAST_SEMBLANCE:
            return "incoherent"
        if best in (0, self.scales.n - 1):
            return "end"
        place, curvature = _summit(coherence, best)
        depth, scale = read_linearly(time.depths, when)[0], self.scales.o + self.scales.d * place
        above = column.slowness[:, max(int(column.first), 0) : int(depth) + 2].mean(axis=1)
        if above[1] / above[0] * scale ** (1 if self.scan == "vp" else -1) < LEAST_VPVS:
            return "unphysical"
        # The coherence falls from 1 by the variance of the phase over the angles.
        variance = 1 - coherence[best] + _PHASE_VARIANCE
        error = self.scales.d * np.sqrt(variance / max(curvature, 1e-12))
        if error > _MOST_ERROR:
            return "vague"
        moved, fit = read_linearly(np.array([true, semblance]), np.array([place]))[:, 0]
        wavelength = sums.period * z.d / time.rate[0] * column.slowness[:, 0].sum() / above[0]
        return [z.o + z.d * depth, scale, fit, error, z.o + z.d * moved, wavelength]


@dataclass
class Tally:
    """What became of the events of a line, whose subsurface offsets ``reach`` so far."""

    reach: float | None
    gathers: int = 0
    bare: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    wavelengths: list[float] = field(default_factory=list)

    def add(self, events: Events) -> None:
        """Count one gather."""
        self.gathers += 1
        self.bare += not len(events.true_depths)
        self.dropped.update(events.dropped)
        self.wavelengths += events.wavelengths.tolist()

    def require_picks(self) -> None:
        """Refuse a line with no pick."""
        if self.bare == self.gathers:
            raise InputError(f"no pick can be trusted: {self._cause}")

    def warn(self) -> None:
        """Warn of gathers with no pick, or else of events that peak at an end of the scales."""
        ends, kept = self.dropped["end"], len(self.wavelengths)
        if self.bare and not (ends and self.dropped.most_common(1)[0][0] == "end"):
            warn(f"{self.bare} of {self.gathers} gathers have no pick: {self._cause}")
        elif ends:
            warn(
                f"{ends} of {ends + kept} coherent events peak at an end of the scales, and are "
                "dropped; unless they are multiples, widen the scales"
            )

    def warn_of_reach(self) -> None:
        """Warn if the subsurface offsets were too short for the events' wavelengths."""
        if (
            self.wavelengths
            and self.reach
            and self.reach < (due := _LEAST_REACH * np.median(self.wavelengths))
        ):
            warn(
                f"the subsurface offsets reach {self.reach:g}, which blurs the angles and biases "
                f"the picks; migrate with an nlag= that reaches {1.5 * due:.3g}"
            )

    @property
    def _cause(self) -> str:
        """The commonest reason for having no pick, with its remedy."""
        if not self.dropped:
            return "no event lies under the direct wave; check the depths, zmin= and zmax="
        return f"the typical event {_REASONS[self.dropped.most_common(1)[0][0]]}"


def _summit(values: Floats, peak: int) -> tuple[float, float]:
    """Where the parabola through a ``peak`` and its neighbours is highest, and its curvature."""
    if not 0 < peak < len(values) - 1:
        return peak, 0.0
    before, top, after = values[peak - 1 : peak + 2]
    curvature = float(2 * top - before - after)
    return peak + float((after - before) / (2 * curvature or 1)), curvature
