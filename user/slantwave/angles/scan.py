"""Velocity analysis on P-S angle gathers: semblance over residual moveout, and its picks."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from slantwave.angles.checks import require_angles
from slantwave.angles.moveout import NODES, Moveout
from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import (
    require_ascending,
    require_choice,
    require_memory,
    require_positive,
)
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field, as_field
from slantwave.common.kernels import kernel
from slantwave.common.operators import Space
from slantwave.common.progress import track
from slantwave.common.threads import thread_count, threaded_map
from slantwave.common.units import length_unit
from slantwave.earth import Earth
from slantwave.earth.dips import slope_field
from slantwave.earth.legs import require_image_below
from slantwave.signals.slopes import (
    nearest_zero,
    smoothed,
    warn_of_sparse_gathers,
    with_estimated_slopes,
    with_given_slopes,
)

_DIP_RADII = 12, 6
_UPSAMPLING = 8
_WIDEST_SCALE = 4
_QUIET = 1e-4
"""Energy under this fraction of a gather's highest has no semblance to speak of."""


class MoveoutAnalysis(NamedTuple):
    """What a scan finds. Depth is the last dimension of each array.

    Attributes
    ----------
    semblance
        From 0 to 1, by scale and by the event's depth at zero angle.
    scale
        The picked scale, by that depth. It is linear between events, and 1 if there are none.
    vpvs
        The updated ratio, by the depth that events have once the velocity is corrected.

    References
    ----------
    Taner, M. T., and F. Koehler, 1969, Velocity spectra: Geophysics, 34, 859-881.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.angles import MoveoutScan
    >>> z, a, scales = Axis(60, 0, 5), Axis(21, -30, 3), Axis(21, 0.9, 0.01)
    >>> flat = np.exp(-(((z.values - 200) / 10) ** 2)) * np.ones((1, a.n, 1))
    >>> found = MoveoutScan(z, a, Axis(1), scales, vp=2000, vs=1000, dip=0).analyse(flat)
    >>> found.semblance.shape, found.vpvs[0, 40].round(2).item()
    ((1, 21, 60), 2.0)
    """

    semblance: Floats
    scale: Floats
    vpvs: Floats


@dataclass(frozen=True, eq=False)
class MoveoutScan:
    """Velocity analysis of angle gathers of shape ``(x.n, a.n, z.n)``.

    Parameters
    ----------
    z, a, x
        Depth, angle in degrees, and position.
    scales
        Trial values of the true velocity over the migration's, for all that lies above an event.
    vp, vs, sz, rz
        As they were given to the migration. Each gather takes the column at its own position.
    scan
        The velocity in doubt, "vs" or "vp". The other is taken as right.
    angle
        "aperture", "p" or "s".
    dip, slope
        Of the migrated reflectors, in degrees or as dz/dx. Given neither, it is estimated.
    rectz
        The radius of the semblance window, in samples.
    threshold
        The weakest event to pick, as a fraction of the strongest stacked amplitude in its gather.

    References
    ----------
    Rosales, D. A., and B. Biondi, Converted-mode angle-domain common-image gathers for migration
    velocity analysis.

    Examples
    --------
    With too low a Vs, an event at 200 m curves upward with angle:

    >>> from slantwave import Axis
    >>> from slantwave.angles import MoveoutScan
    >>> z, a, scales = Axis(60, 0, 5), Axis(3, 0, 20), Axis(21, 0.9, 0.01)
    >>> scan = MoveoutScan(z, a, Axis(1), scales, vp=2000, vs=900, angle="p", dip=0)
    >>> scan.depths(scale=1.1, x=0)[:, 40].round()
    array([200., 199., 198.])
    """

    z: Axis
    a: Axis
    x: Axis
    scales: Axis
    vp: float | Field
    vs: float | Field
    _: KW_ONLY
    sz: float = 0.0
    rz: float = 0.0
    scan: str = "vs"
    angle: str = "aperture"
    dip: float | Field | None = None
    slope: float | Field | None = None
    rectz: int = 5
    threshold: float = 0.2

    def __post_init__(self) -> None:
        require_ascending(z=self.z, a=self.a, scales=self.scales)
        require_angles(self.a, self.angle)
        require_choice("scan", self.scan, ("vs", "vp"))
        if min(self.a.n, self.z.n) < 2:
            raise InputError("one angle or one depth shows no moveout; give depth x angle gathers")
        if self.scales.o < 1 / _WIDEST_SCALE or self.scales.last > _WIDEST_SCALE:
            raise InputError(
                f"the scales run from {self.scales.o:g} to {self.scales.last:g}; they multiply "
                f"the velocity, so keep them within {1 / _WIDEST_SCALE} to {_WIDEST_SCALE}"
            )
        if self.rectz < 1:
            raise InputError(f"rectz={self.rectz} is under 1; give at least one sample")
        if not 0 <= self.threshold <= 1:
            raise InputError(f"threshold={self.threshold:g} is out of range; give 0 to 1")
        levels = max(self.z.n, (self.z.last - min(self.sz, self.rz)) / self.z.d)
        size = levels * (48 * NODES + 400 * self.a.n + 64 * self.scales.n) * thread_count()
        require_memory("the scan", size, "take fewer scales, angles or depths")
        require_image_below(self._earth, self.sz, self.rz, self.z, self.x)
        self._earth.station_slowness("S", np.full(self.x.n, self.rz), self.x.values)
        length_unit(self.z, self.x, self._earth.velocity("P"), self._slope)
        if self._slope is not None:
            for end in (self.x.o, self.x.last):
                self._slope.sample(self.z.values, end)

    def analyse(self, gathers: ArrayLike) -> MoveoutAnalysis:
        """The analysis of every gather, with position as the first dimension of each array."""
        results = self.analyse_stream(self._gathers.checked(gathers))
        return MoveoutAnalysis(*map(np.array, zip(*results, strict=True)))

    def analyse_stream(
        self, gathers: Iterable[ArrayLike], *, quiet: bool = False
    ) -> Iterator[MoveoutAnalysis]:
        """`analyse`, a gather at a time. Unless ``quiet``, it warns of picks that are not sound."""
        shared, line = None, self._gathers.stream(gathers)
        if self._slope is None:
            warn_of_sparse_gathers(self.x, self.z.d)
            sections = nearest_zero(self.a, among=self.a.n // 2)
            pairs = with_estimated_slopes(line, self.z, self.x, sections, _DIP_RADII)
        else:
            pairs = with_given_slopes(line, self.z, self.x, self._slope)
            if self._earth.is_layered and self._slope.is_layered:
                shared = self._moveout(self.x.o, self._slope.profile(self.z.values))

        def analyse(item: tuple[tuple[Floats, Floats], float]) -> tuple[MoveoutAnalysis, str]:
            (gather, slope), x = item
            return self._analyse(gather, shared or self._moveout(x, slope))

        results = threaded_map(analyse, zip(pairs, self.x.values, strict=True))
        for result, warning in track(results, self.x.n, "gather"):
            if warning and not quiet:
                warn(warning)
            yield result

    def depths(self, scale: float, x: float) -> Floats:
        """The moveout at ``x``: the depth at each angle of the event at each depth of zero angle.

        The shape is ``(a.n, z.n)``. It is NaN where no ray pair gets through. With no dip given,
        reflectors are flat.
        """
        require_positive("scale", scale)
        slope = as_field(self._slope or 0.0, "slope").sample(self.z.values, x)[0]
        return self.z.o + self.z.d * self._curves(self._moveout(x, slope), scale)[0]

    @cached_property
    def _earth(self) -> Earth:
        return Earth(self.vp, self.vs)

    @property
    def _gathers(self) -> Space:
        return Space("the line of gathers", (self.z, self.a, self.x))

    @cached_property
    def _slope(self) -> Field | None:
        return slope_field(self.dip, self.slope)

    def _moveout(self, x: float, slope: Floats) -> Moveout:
        stations = self.sz, self.rz
        return Moveout.at(self._earth, stations, self.z, x, self.a.values, self.angle, slope)

    def _curves(self, moveout: Moveout, scale: float) -> tuple[Floats, Floats]:
        return moveout.curves(*((scale, 1) if self.scan == "vp" else (1, scale)))

    def _analyse(self, gather: Floats, moveout: Moveout) -> tuple[MoveoutAnalysis, str]:
        """The analysis of one gather, and any warning about its picks."""
        signal = _analytic(gather)
        power, energy, true = np.zeros((3, self.scales.n, self.z.n))
        for index, trial in enumerate(self.scales.values):
            depths, true[index] = self._curves(moveout, trial)
            _sum_along(signal, depths, power[index], energy[index])
        power[:], energy[:] = smoothed(np.array([power, energy * moveout.live]), self.rectz, 2)
        semblance = power / (energy + _QUIET * energy.max() + np.finfo(float).tiny)

        events = _events(power, semblance, self.rectz, self.threshold)
        if not events.size:
            unchanged = MoveoutAnalysis(semblance, np.ones(self.z.n), moveout.vpvs)
            return unchanged, "a gather has no event to pick, and keeps its velocity"
        columns = (_at_depth(semblance, event) for event in events)
        best = np.array([_refined(column, int(column.argmax())) for column in columns])
        picked, samples = self.scales.o + self.scales.d * best, np.arange(self.z.n)
        moved = [
            np.interp(scale, self.scales.values, _at_depth(true, event))
            for scale, event in zip(picked, events, strict=True)
        ]
        corrected = np.interp(samples, np.maximum.accumulate(moved), picked)
        vpvs = moveout.vpvs * corrected ** (1 if self.scan == "vp" else -1)
        warning = ""
        if best.min() == 0 or best.max() == self.scales.n - 1:
            warning = "a pick is at an end of the scales; widen them, or check the polarity and dip"
        return MoveoutAnalysis(semblance, np.interp(samples, events, picked), vpvs), warning


def _analytic(gather: Floats) -> Complexes:
    """The analytic signal of each trace, finely sampled. Its envelope has no zero crossings."""
    depths = gather.shape[1]
    length = scipy.fft.next_fast_len(depths + 64, real=True)
    spectra = scipy.fft.rfft(gather / (np.abs(gather).max() or 1), length)
    signal = scipy.fft.ifft(spectra, _UPSAMPLING * length)
    return np.ascontiguousarray(signal[:, : _UPSAMPLING * (depths - 1) + 1], np.complex64)


def _events(power: Floats, semblance: Floats, radius: int, threshold: float) -> Floats:
    """The depths, in samples, where the stack peaks and is both strong and coherent."""
    strength, coherence = power.max(axis=0), semblance.max(axis=0)
    nearby = scipy.ndimage.maximum_filter1d(strength, 2 * min(radius, len(strength)) + 1)
    peaks = np.flatnonzero((strength == nearby) & (strength > 0))
    peaks = peaks[strength[peaks] >= threshold**2 * strength.max()]
    peaks = peaks[coherence[peaks] >= coherence[peaks].max(initial=0) / 2]
    return np.array([_refined(strength, peak) for peak in peaks])


def _at_depth(panel: Floats, depth: float) -> Floats:
    """A column of ``panel``, between its samples."""
    above = min(int(depth), panel.shape[1] - 2)
    return panel[:, above] + (depth - above) * (panel[:, above + 1] - panel[:, above])


def _refined(values: Floats, peak: int) -> float:
    """Where the parabola through a ``peak`` of ``values`` and its neighbours is highest."""
    if not 0 < peak < len(values) - 1:
        return peak
    before, top, after = values[peak - 1 : peak + 2]
    return peak + float((after - before) / (2 * (2 * top - before - after) or 1))


@kernel
def _sum_along(signal: Array, depths: Array, power: Array, energy: Array) -> None:
    """The power of the stack along each curve, and the energy on it."""
    stack = np.zeros(len(power), np.complex128)
    for angle in range(len(depths)):
        for z in range(len(power)):
            position = _UPSAMPLING * depths[angle, z]
            if 0 <= position < signal.shape[1] - 1:
                above = int(position)
                upper, lower = signal[angle, above], signal[angle, above + 1]
                value = upper + (position - above) * (lower - upper)
                stack[z] += value
                energy[z] += value.real**2 + value.imag**2
    for z in range(len(power)):
        power[z] = stack[z].real ** 2 + stack[z].imag ** 2
