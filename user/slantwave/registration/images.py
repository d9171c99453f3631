"""Interval Vs from a P-S and a P-P image."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.checks import (
    LEAST_VPVS,
    MAX_VPVS,
    depth_window,
    require_ascending,
    require_positive,
    require_vpvs,
)
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, Model
from slantwave.common.machine.threads import serial_blas, shares
from slantwave.earth.arguments import given_depths, given_earth, require_isotropic, require_vs
from slantwave.earth.model import AnyEarth
from slantwave.registration.likeness import PilotPairs
from slantwave.registration.pilots import Section
from slantwave.registration.search import Lags, LagSearch
from slantwave.registration.ties import Ties
from slantwave.registration.verdicts import Verdict
from slantwave.registration.vertical_time import VerticalTime
from slantwave.signals.interpolation import read_linearly
from slantwave.signals.stretch import stretched

_WIDTH = 3
"""A pilot is this many P-S wavelengths wide, over which an event is nearly straight."""

_LATITUDE = 2.0
"""By default Vp/Vs stays within this factor of the start's."""

_NEAR = 1.01
"""A ratio within this factor of a bound is held by it."""

_FEWEST_DEPTHS = 16
"""An image with fewer holds too few wavelengths to match, and is more likely transposed."""


class Registration(NamedTuple):
    """The Vs that ties a P-S image to a P-P one. The arrays are by position and by true depth.

    Attributes
    ----------
    vs
        The interval Vs, in the model's unit. It is unchanged in water and above the receivers.
    shifts
        How much deeper each event is in the P-S image than in the P-P one.
    match
        The local correlation of the two images, from 0 to 1, whatever the sign of each event.
    warped
        The P-S image at the depths of the P-P one.
    phase
        By how many degrees the P-S wavelet leads the P-P one.

    References
    ----------
    Gaiser, J. E., 1996, Multicomponent Vp/Vs correlation analysis: Geophysics, 61, 1137-1149.

    Hale, D., and S. Compton, 2013, Smooth dynamic warping: Center for Wave Phenomena, report 764.

    Examples
    --------
    With Vp = 2000 m/s, a Vs of 870 m/s in place of 1000 puts events at 10/11 of their depths:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.registration import register_images
    >>> z, beds = Axis(250, 0, 5), np.array([[200], [330], [600], [710], [900], [1150]])
    >>> pp, ps = (np.sinc((z.values - k * beds) / 20).sum(axis=0) for k in (1, 10 / 11))
    >>> found = register_images([ps], [pp], z, Axis(1), vp=2000, vs=870)
    >>> found.vs[0, 120].round(-2).item(), found.shifts[0, 110].round(-1).item()
    (1000.0, -50.0)
    """

    vs: Floats
    shifts: Floats
    match: Floats
    warped: Floats
    phase: float

    def __repr__(self) -> str:
        shifts = f"shifts from {np.min(self.shifts):.3g} to {np.max(self.shifts):.3g}"
        return f"Registration of shape {np.shape(self.vs)}, with {shifts} and phase {self.phase:g}"


def register_images(
    ps: ArrayLike,
    pp: ArrayLike | Field,
    z: Axis,
    x: Axis,
    vp: AnyEarth,
    vs: Model | None = None,
    *,
    rz: float = 0.0,
    ties: ArrayLike | None = None,
    minvpvs: float | None = None,
    maxvpvs: float | None = None,
    zmin: float | None = None,
    zmax: float | None = None,
    phase: float | None = None,
    width: float | None = None,
    angle: float = 20.0,
) -> Registration:
    """The Vs that puts the events of a P-S image at the depths that they have in a P-P one.

    It warns where the images do not match. If they match nowhere, and there are no ties, that is
    an error.

    Parameters
    ----------
    ps, pp
        The images, of shape ``(x.n, z.n)``. As a `Cube` or a `Field`, the P-P one may have its own
        grid.
    z, x
        Depth and position of the P-S image.
    vp, vs
        The velocities that the P-S image was made with. Or give a whole earth as ``vp``, which must
        be isotropic, and leave out ``vs``.
    rz
        Depth of the receivers, unless an `Overburden` has it. Under water, where Vs is zero, they
        are on the floor.
    ties
        Rows of x, zpp and zps: the depths of one event in the two images.
    minvpvs, maxvpvs
        Bounds on Vp/Vs. By default it is within a factor of two of the start, and over √2.
    zmin, zmax
        The depths of the P-P image between which events are matched.
    phase
        By how many degrees the P-S wavelet leads. By default the best multiple of 90 is found.
    width
        Traces over this distance are stacked along dip, and share one result. By default it is
        three P-S wavelengths.
    angle
        The typical P angle of incidence in the P-S image, in degrees.
    """
    earth, (_, rz) = given_earth(vp, vs), given_depths(vp, 0.0, rz)
    require_vs(earth, "the registration")
    require_isotropic(earth, "the registration")
    require_ascending(z=z, x=x)
    if z.n < _FEWEST_DEPTHS:
        raise InputError(f"the image has {z.n} depths; give at least {_FEWEST_DEPTHS}, on axis 1")
    if rz >= z.last:
        raise InputError(f"rz={rz:g} is under the image, which ends at {z.last:g}; check its unit")
    converted = Section.of(ps, z, x, "the P-S image")
    converted.require_on(z, x)
    reflected = Section.of(pp, z, x, "the P-P image")
    time = VerticalTime.of(earth, z, x, rz, angle)
    bounds = _bounds(time.vpvs, minvpvs, maxvpvs)
    top, base = depth_window(z, zmin, zmax)

    traces, width = _runs(x, _WIDTH * converted.wavelength if width is None else width)
    middles, probed = x.values[traces], time.at(traces)
    depths = probed.depths(np.arange(math.ceil(time.times[:, -1].max()) + 1.0))
    pair = PilotPairs.of(
        reflected.pilots(middles, width, depths, (top, base)),
        converted.pilots(middles, width, depths, (top, math.inf)),
    )
    given = Ties.of(ties, time, x, pair.step) if ties is not None and np.size(ties) else None
    search = LagSearch(pair, middles, probed, bounds[:, traces], given)
    with serial_blas():
        found = search.find(None if phase is None else math.radians(phase))
    asked = max(top, reflected.z.o), min(base, z.last, reflected.z.last)
    verdict = search.judge(found, asked, (z.o, z.last))
    verdict.report(has_ties=given is not None)
    return _result(converted, time, bounds, traces, search, found, verdict)


def _result(
    ps: Section,
    time: VerticalTime,
    bounds: Floats,
    traces: Integers,
    search: LagSearch,
    found: Lags,
    verdict: Verdict,
) -> Registration:
    """What the lags ``found`` at the pilots' ``traces`` give at every position and depth."""
    z, step = ps.z, search.pair.step
    times = step * np.arange(found.lags.shape[1])

    def in_depth(values: Floats) -> Floats:
        """``values`` by pilot and sample, at every position and depth."""
        by_position = read_linearly(values.T, ps.x.values, search.middles, extend=True).T
        return read_linearly(by_position, time.times, times)

    strains = np.gradient(search.from_ties() if verdict.is_chance else found.lags, axis=1)
    wanted = time.ratios_for(in_depth(strains))
    vpvs = np.where(time.times > -1, np.clip(wanted, *bounds), time.vpvs)
    is_held = (wanted <= bounds[0] * _NEAR) | (wanted >= bounds[1] / _NEAR)
    verdict.warn_of_bounds(read_linearly(is_held[traces], times, search.time.times) > 0)
    lags = time.lags_under(vpvs)
    if search.ties:
        search.ties.warn_of_misfits(time, lags / step)
    image = slice(-z.n, None)
    shifts = (time.depths(time.times + lags) - time.z.values)[:, image]
    match = in_depth(found.match * verdict.is_asked * verdict.is_seen).clip(0, 1)
    return Registration(
        np.where(time.is_wet, 0, time.vp / vpvs)[:, image],
        shifts,
        (match * (time.times > 0))[:, image],
        stretched(ps.values, np.arange(z.n) + shifts / z.d),
        math.degrees(found.phase),
    )


def _runs(x: Axis, width: float) -> tuple[Integers, float]:
    """The middle traces of equal runs that are about ``width`` wide, and their true width."""
    require_positive("width", width)
    runs = shares(x.n, max(round(min(x.n * x.d / width, x.n)), 1))
    return np.array([(run.start + run.stop - 1) // 2 for run in runs]), x.n * x.d / len(runs)


def _bounds(vpvs: Floats, least: float | None, most: float | None) -> Floats:
    """The least and the greatest Vp/Vs for a start of ``vpvs``."""
    for name, value in (("minvpvs", least), ("maxvpvs", most)):
        if value is not None:
            require_vpvs(name, value)
    floor, ceiling = least or LEAST_VPVS, most or MAX_VPVS
    if floor >= ceiling:
        raise InputError(f"Vp/Vs is to be from {floor:.3g} to {ceiling:g}; raise maxvpvs=")
    low, high = least or vpvs / _LATITUDE, most or vpvs * _LATITUDE
    return np.array(np.broadcast_arrays(low, high, vpvs)[:2]).clip(floor, ceiling)
