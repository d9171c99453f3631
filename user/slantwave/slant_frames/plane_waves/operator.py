"""Plane-wave sections from the traces of a survey, and the adjoint.

Shots fired with the delays p x add up to a plane wave. So its section is a slant stack of each
common-receiver gather, at the times t − p (receiver − source). The shifts are made in the frequency
domain, where they are exact.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Complexes, Floats, Integers
from slantwave.common.axes import Axis, labelled, size_of
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError, warn
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import threaded_map
from slantwave.common.units import require_seconds
from slantwave.earth import Earth
from slantwave.earth.model import AnyEarth, placed
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.band import Band
from slantwave.signals.interpolation import fade
from slantwave.signals.spectrum import Spectrum, fast_length
from slantwave.slant_frames.medium import isotropic_earth
from slantwave.slant_frames.plane_waves.receivers import Spread, Terms
from slantwave.slant_frames.plane_waves.slant_stack import Shifts, slant_stack
from slantwave.slant_frames.propagator.vectors import LANES
from slantwave.slant_frames.ray_parameters import RAY_PARAMETER
from slantwave.surveys import Geometry, Survey
from slantwave.surveys.operators import Read, TraceOperator
from slantwave.surveys.survey import AnySurvey, as_survey, bounds_of, live_geometry, runs

_BATCH_SAMPLES = 1 << 21
"""The size of the traces and the sums that a thread takes at a time."""

_TAIL = 32
"""The samples of silence in which the filters' tails die away."""

_LONGEST_SHIFT = 10
"""A shift of more than this many records comes from a ray parameter in the wrong unit."""

_ALIAS_RAMP = 0.2
"""The share of the band, under the frequency that aliases, over which it fades."""

_LEVEL = 0.02
"""Stations whose depths span less than this share of the step between traces are level."""

_SPECTRUM_STRIDE = 16
"""The data's spectrum serves only a warning, so it is judged from one trace in this many."""


def section_times(survey: Survey, t: Axis, p: Axis) -> Axis:
    """The time axis that holds the sections of traces on ``t``.

    It takes in the traces' delays. A slant stack makes events earlier, so under a record that
    starts late it also reaches back as far as they can move, but not past the shot.
    """
    early, late = t.o + bounds_of(survey).delay
    advance = max(np.outer(at.offset, [p.o, p.last]).max(initial=0) for at in live_geometry(survey))
    start = max(early - advance, min(early, 0))
    first, last = math.floor((start - t.o) / t.d + 1e-3), math.ceil((late - t.o) / t.d - 1e-3)
    return t.window(first, t.n + last - first)


class PlaneWaves(TraceOperator):
    """The map between a survey's traces and plane-wave sections, of shape ``(p.n, x.n, tau.n)``.

    `image` makes the sections, and `model` is its exact adjoint. The sections' time is t − p x, so
    they migrate in ``Frame(p, lmo=True)``.

    Parameters
    ----------
    survey
        Where the traces are, or what `read_traces` returns. The traces may be in any order, and
        their stations off the grid.
    t
        The time axis of the traces, in seconds.
    x
        The positions of the sections' receivers.
    p
        The sections' ray parameters, in seconds per unit length, positive toward +x.
    tau
        The sections' time axis. By default it is ``t``, widened for any delays and a late start.
    taper
        The share of each receiver's shots to fade out at either end.
    antialias
        Leave out the frequencies at which the shots are over half a wavelength apart along x.
    rho
        Apply the half derivative that gives a reflection the wavelet that it has in the traces.
    vel
        The P velocity, or any isotropic earth, which brings sources at different depths to their
        mean. An `Overburden`'s depths are added to the survey's.
    band
        The frequencies to work in, in hertz; by default all.

    Attributes
    ----------
    tau
        The sections' time axis, in seconds.
    sz, rz
        The depth of the plane waves' source, and that of the receiver at each position.

    References
    ----------
    Claerbout, J. F., 1985, Imaging the earth's interior, sections 5.2 and 5.3.

    Examples
    --------
    At 30°, a reflection with a vertical time of 0.4 s comes at 0.4 cos 30° = 0.346 s:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.slant_frames import PlaneWaves
    >>> from slantwave.surveys import RegularSurvey
    >>> survey = RegularSurvey(offsets=Axis(101, -1000, 20), shots=Axis(101, -1000, 20))
    >>> t = Axis(200, 0, 0.004)
    >>> late = (t.values - np.hypot(0.4, survey.geometry().offset[:, None] / 2000)) / 0.015
    >>> waves = PlaneWaves(survey, t, x=Axis(1, 0, 20), p=Axis(1, 0.5 / 2000))
    >>> section = waves.image((1 - 2 * late**2) * np.exp(-(late**2)))
    >>> t.values[section.argmax()].round(2).item()
    0.35
    """

    def __init__(
        self,
        survey: AnySurvey,
        t: Axis,
        x: Axis,
        p: Axis,
        *,
        tau: Axis | None = None,
        taper: float = 0.15,
        antialias: bool = True,
        rho: bool = True,
        vel: AnyEarth | None = None,
        band: Band | None = None,
    ) -> None:
        survey, earth = as_survey(survey), None
        if vel is not None:
            earth = isotropic_earth(vel)
            survey, _ = placed(survey, vel)
        require_seconds(t)
        if not 0 <= taper <= 0.5:
            raise InputError(f"taper={taper:g} is out of range; give a share from 0 to 0.5")
        self.tau = tau = tau or section_times(survey, t, p)
        x, p = labelled(x, "Position"), labelled(p, RAY_PARAMETER)
        super().__init__(survey, labelled(t, "Time"), tau=labelled(tau, "Time"), x=x, p=p)
        if not math.isclose(tau.d, t.d, rel_tol=1e-5):
            raise InputError(
                f"the traces step by {t.d:g} s and the sections by {tau.d:g}; give them one step"
            )
        require_memory("the output", 10.0 * size_of((tau, x, p)), "lower np= or nx=, or raise dx=")
        spread = Spread(survey)
        self._x, self._p, self._geometry, self._antialias = x, p, spread.geometry, antialias
        self._terms, self._shot_steps = spread.terms(x, taper)
        live = spread.geometry.take(spread.geometry.live)
        length = self._period(live)
        self.sz, self.rz = float(live.sz.mean()), spread.receiver_depths(x)
        self._vertical = self._vertical_slownesses(live, earth)
        length = fast_length(length + math.ceil(np.ptp(live.sz) * self._vertical.max() / t.d))
        self._of_traces, self._of_sections = (
            Spectrum(axis, band or Band(), length, wrap=1.0, lanes=LANES) for axis in (t, tau)
        )
        self._frequencies = self._of_traces.frequencies.astype(np.float32)
        # A sum past a stationary point integrates by half, and from the event's time onward.
        derivative = np.sqrt(-1j * self._frequencies[: self._of_traces.count]) if rho else 1
        self._filter = (self._of_traces.weights * derivative).astype(np.complex64)
        self._filters = lru_cache(1)(self._filters_for)  # neighbours mostly share their step
        _warn_of_idle_ray_parameters(live.offset, t, p)

    def image_stream(self, read: Read, traces: range | None = None) -> Floats:
        """The sections of data too large to hold, with shape ``(p.n, x.n, tau.n)``.

        ``read`` is given the numbers of the traces of a few receivers at a time, in rising order.
        With ``traces`` only those are summed, and the sections of such parts add up to the whole.
        """
        spectrum, count = self._of_sections, self._p.n

        def stack(job: tuple[Terms, Floats]) -> tuple[Integers, Floats, Floats]:
            terms, spectra = job[0], self._of_traces.analyse(job[1], False)
            positions, shifts = self._shifts(terms, np.unique(terms.trace, return_inverse=True)[1])
            sums = spectrum.zeros(len(positions) * count).reshape(len(positions), count, -1)
            slant_stack(spectra, sums, np.arange(len(positions)), shifts, self._frequencies, True)
            made = np.empty((count, len(positions), self.tau.n), np.float32)
            for place, step in enumerate(self._shot_steps[positions]):
                made[:, place] = spectrum.synthesise(sums[place], False, self._filters(step))
            glimpse = np.abs(spectra[::_SPECTRUM_STRIDE])
            return positions, made, np.square(glimpse, dtype=float).sum(axis=0)

        sections, power = np.zeros(self.model_shape, np.float32), np.zeros(len(self._frequencies))
        batches = self._by_receiver(self._wanted(traces))
        jobs = ((terms, self._block(read, np.unique(terms.trace))) for terms in batches)
        for positions, made, seen in track(threaded_map(stack, jobs), len(batches), "batch"):
            power += seen
            for place, position in enumerate(positions):
                sections[:, position] += made[:, place]
        self._warn_of_sparse_shots(power[: spectrum.count] * np.abs(spectrum.weights) ** 2)
        return sections

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """The traces that the sections ``image`` spread back to, a block of traces at a time."""
        sections, spectrum, terms = self._image.checked(image), self._of_traces, self._terms
        sums = np.empty((self._x.n, self._p.n, len(self._frequencies)), np.complex64)
        for at, step in enumerate(self._shot_steps):
            sums[at] = self._of_sections.analyse(sections[:, at], True, self._filters(step))
        order = np.argsort(terms.trace, kind="stable")
        numbers = terms.trace[order]

        def spray(run: slice) -> Floats:
            first, stop = np.searchsorted(numbers, [run.start, run.stop])
            batch = terms.take(np.sort(order[first:stop]))
            positions, shifts = self._shifts(batch, batch.trace - run.start)
            spectra = spectrum.zeros(run.stop - run.start)
            slant_stack(spectra, sums, positions, shifts, self._frequencies, False)
            return spectrum.synthesise(spectra, True)

        blocks = runs(range(self._survey.count), _BATCH_SAMPLES // spectrum.length)
        return track(threaded_map(spray, blocks), len(blocks), "batch")

    def _period(self, live: Geometry) -> int:
        """The fewest samples in which no shifted trace comes round into the sections."""
        t, p = self._t, self._p
        moveouts = np.outer([live.offset.min(), live.offset.max()], [p.o, p.last])
        if (longest := np.abs(moveouts).max()) > _LONGEST_SHIFT * t.n * t.d:
            raise InputError(
                f"p reaches {max(-p.o, p.last):g}, which shifts a trace by {longest:.3g} s in a "
                f"record of {t.n * t.d:.3g} s; give op= and dp= as sin(angle)/v, in seconds per "
                "unit of the offsets"
            )
        first = t.o + live.delay.min() - moveouts.max()
        last = t.last + live.delay.max() - moveouts.min()
        span = max(last - self.tau.o, self.tau.last - first) / t.d
        length = math.ceil(max(span, t.n, self.tau.n)) + _TAIL
        require_memory("a receiver's sums", 40.0 * length * (p.n + 256), "check the traces' delays")
        return length

    def _vertical_slownesses(self, live: Geometry, earth: Earth | None) -> Floats:
        """Each plane wave's vertical slowness at the sources, or zeros to take those as level."""
        if earth is not None:
            slowness = earth.station_slowness("P", live.sz, live.sx).mean()
            return np.asarray(vertical_slowness(slowness, self._p.values), np.float32)
        if np.ptp(live.sz) > _LEVEL * self._x.d:
            warn(
                f"the sources lie from z={live.sz.min():g} to {live.sz.max():g}, and are all "
                f"taken as at {self.sz:g}; give the velocity there as vel=, to correct that"
            )
        return np.zeros(self._p.n, np.float32)

    def _by_receiver(self, wanted: range) -> list[Terms]:
        """The terms of the ``wanted`` traces, in batches that each hold all of a trace's terms."""
        steps, between = np.divmod(self._terms.trace - wanted.start, wanted.step)
        terms = self._terms.take(
            np.flatnonzero((between == 0) & (steps >= 0) & (steps < len(wanted)))
        )
        if not terms.trace.size:
            return []
        _, first, trace = np.unique(terms.trace, return_index=True, return_inverse=True)
        home = terms.position[first]
        traces = np.bincount(home)
        loads = np.cumsum(traces + self._p.n * (traces > 0)) * self._of_traces.length
        batch = (loads // _BATCH_SAMPLES)[home][trace]
        order = np.argsort(batch, kind="stable")
        return list(map(terms.take, np.split(order, np.flatnonzero(np.diff(batch[order])) + 1)))

    def _shifts(self, terms: Terms, rows: Integers) -> tuple[Integers, Shifts]:
        """The positions of ``terms``, whose traces are in these ``rows``, and their shifts."""
        at, p = self._geometry.take(terms.trace), self._p
        positions, starts = np.unique(terms.position, return_index=True)
        first = at.delay + (self._t.o - self.tau.o) - p.o * at.offset
        step, lift = -p.d * (p.n > 1) * at.offset, (at.sz - self.sz) * self._vertical.any()
        first, step, lift = np.array([first, step, lift], np.float32)
        starts = np.r_[starts, len(rows)]
        return positions, Shifts(starts, rows, terms.weight, first, step, lift, self._vertical)

    def _filters_for(self, step: float) -> Complexes:
        """The filter on each ray parameter's sum over shots that are ``step`` apart."""
        if not self._antialias:
            return self._filter
        halves = (2 * step * np.abs(self._p.values)).astype(np.float32)
        cycles = np.outer(halves, self._frequencies[: len(self._filter)])
        return np.asarray(fade((1 - cycles) / np.float32(_ALIAS_RAMP)) * self._filter)

    def _warn_of_sparse_shots(self, power: Floats) -> None:
        """Say so if most of a spectrum of this ``power`` aliases on the steepest plane wave."""
        middle = self._frequencies[np.searchsorted(np.cumsum(power), power.sum() / 2)]
        step = float(np.median(self._shot_steps[self._shot_steps > 0]))
        if self._antialias and 2 * step * middle * max(-self._p.o, self._p.last) > 1:
            warn(
                f"the shots are {step:.4g} apart, so past p={0.5 / (step * middle):.3g} "
                f"anti-aliasing removes most of the energy, which centres on {middle:.3g} Hz; "
                "keep p within that, or give antialias=n"
            )


def _warn_of_idle_ray_parameters(offsets: Floats, t: Axis, p: Axis) -> None:
    """Say so if the ray parameters shift nothing, or all face away from a one-sided spread."""
    steepest = max(-p.o, p.last)
    if p.n > 1 and steepest * np.abs(offsets).max() < t.d:
        warn(
            f"p reaches only {steepest:g}, which shifts no trace by a sample, so the sections are "
            "all alike; give op= and dp= in seconds per unit of the offsets"
        )
    elif steepest and np.outer([offsets.min(), offsets.max()], [p.o, p.last]).max() <= 0:
        warn(
            f"the offsets run from {offsets.min():g} to {offsets.max():g}, and flat reflectors "
            "send them no plane wave of the other sign; give p the sign of receiver minus source"
        )
