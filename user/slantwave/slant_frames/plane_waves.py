"""Plane-wave sections from the traces of a survey, and the adjoint.

Shots fired with the delays p x add up to a plane wave. So its section is a slant stack of each
common-receiver gather, at the times t − p (receiver − source). The shifts are made in the frequency
domain, where they are exact.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Complexes, Floats, Integers
from slantwave.common.axes import Axis, size_of
from slantwave.common.checks import require_ascending, require_memory, require_positive
from slantwave.common.errors import InputError, warn
from slantwave.common.kernels import inlined
from slantwave.common.operators import Space
from slantwave.common.progress import track
from slantwave.common.threads import threaded_map
from slantwave.common.units import require_seconds
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.band import Band
from slantwave.signals.interpolation import fade
from slantwave.signals.phasors import phasor
from slantwave.signals.spectrum import Spectrum
from slantwave.slant_frames.grids import fast_length
from slantwave.slant_frames.receivers import Spread, Terms
from slantwave.slant_frames.vectors import LANES, ROW, add, load, store, uniform, vector_kernel
from slantwave.surveys import Survey
from slantwave.surveys.operators import Read, TraceOperator
from slantwave.surveys.survey import runs

_BATCH_SAMPLES = 1 << 22
"""The size of the traces and the sums that a thread takes at a time."""

_TAIL = 32
"""The samples of silence in which the filters' tails die away."""

_LONGEST_SHIFT = 10
"""A shift of more than this many records comes from a ray parameter in the wrong unit."""

_ALIAS_RAMP = 0.2
"""The share of the band, under the frequency that aliases, over which it fades."""

_LEVEL = 0.02
"""Stations whose depths span less than this share of the step between traces are level."""


class _Shifts(NamedTuple):
    """The terms of some sums. Those of sum ``i`` run from ``starts[i]`` to ``starts[i + 1]``.

    For the ray parameter number ``j``, trace ``rows`` is delayed by
    ``first + j * step + lift * vertical[j]``.
    """

    starts: Integers
    rows: Integers
    weight: Floats
    first: Floats
    step: Floats
    lift: Floats
    vertical: Floats


class PlaneWaves(TraceOperator):
    """The map between a survey's traces and plane-wave sections, of shape ``(p.n, x.n, t.n)``.

    `image` makes the sections, and `model` is its exact adjoint. The sections' time is t − p x, so
    they migrate in ``Frame(p, lmo=True)``.

    Parameters
    ----------
    survey
        Where the traces are. They may be in any order, and their stations off the grid.
    t
        The time axis of the traces and of the sections, in seconds.
    x, p
        The sections' receiver positions, and their ray parameters, positive toward +x.
    taper
        The share of each receiver's shots to fade out at either end.
    antialias
        Leave out the frequencies at which the shots are over half a wavelength apart along x.
    rho
        Apply the half derivative that gives a reflection the wavelet that it has in the traces.
    vel
        The velocity at the sources, which brings those at different depths to their mean.
    band
        The frequencies to work in.

    Attributes
    ----------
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
        survey: Survey,
        t: Axis,
        x: Axis,
        p: Axis,
        *,
        taper: float = 0.15,
        antialias: bool = True,
        rho: bool = True,
        vel: float | None = None,
        band: Band | None = None,
    ) -> None:
        require_ascending(t=t, x=x, p=p)
        super().__init__(survey, t, (t, x, p))
        self._image = Space("the sections", (t, x, p))
        require_seconds(t)
        if not 0 <= taper <= 0.5:
            raise InputError(f"taper={taper:g} is out of range; give a share from 0 to 0.5")
        require_memory("the sections", 10.0 * size_of((t, x, p)), "take fewer ray parameters")
        spread = Spread(survey)
        self._x, self._p, self._geometry, self._antialias = x, p, spread.geometry, antialias
        self._terms, self._shot_steps = spread.terms(x, taper)
        live = spread.geometry.take(spread.geometry.live)
        self.sz, self.rz = float(live.sz.mean()), spread.receiver_depths(x)
        self._vertical = self._vertical_slownesses(live.sz, vel)

        steepest = max(abs(p.o), abs(p.last))
        shift = steepest * float(np.abs(live.offset).max())
        if shift > _LONGEST_SHIFT * t.n * t.d:
            raise InputError(
                f"p reaches {steepest:g}, which shifts a trace by {shift:.3g} s in a record of "
                f"{t.n * t.d:.3g} s; give op= and dp= in seconds per unit of the offsets"
            )
        shift += np.abs(live.delay).max() + np.ptp(live.sz) * self._vertical.max()
        least = t.n + math.ceil(shift / t.d) + _TAIL
        require_memory("a receiver's sums", 40.0 * least * (p.n + 256), "check the traces' delays")
        self._spectrum = Spectrum(t, band or Band(), fast_length(least), wrap=1.0, lanes=LANES)
        frequencies = self._spectrum.frequencies[: self._spectrum.count]
        # A sum past a stationary point integrates by half, and from the event's time onward.
        self._filter = self._spectrum.weights * (np.sqrt(-1j * frequencies) if rho else 1)

    def image_stream(self, read: Read, traces: range | None = None) -> Floats:
        """As `image`, for data too large to hold.

        ``read`` is given the numbers of the traces of a few receivers at a time, in rising order.
        With ``traces`` only those are summed, and the sections of such parts add up to the whole.
        """
        spectrum, sections = self._spectrum, np.zeros(self.model_shape, np.float32)

        def stack(job: tuple[Terms, Floats]) -> tuple[Integers, Floats]:
            positions, shifts = self._shifts(job[0])
            sums = spectrum.zeros(len(positions) * self._p.n).reshape(len(positions), self._p.n, -1)
            spectra, places = spectrum.analyse(job[1], False), np.arange(len(positions))
            _slant(spectra, sums, places, shifts, spectrum.frequencies.astype(np.float32), True)
            made = np.empty((self._p.n, len(positions), self._t.n), np.float32)
            for place, position in enumerate(positions):
                made[:, place] = spectrum.synthesise(sums[place], False, self._filters(position))
            return positions, made

        batches = self._by_receiver(self._wanted(traces))
        jobs = ((terms, self._block(read, np.unique(terms.trace))) for terms in batches)
        for positions, made in track(threaded_map(stack, jobs), len(batches), "batch"):
            for place, position in enumerate(positions):
                sections[:, position] += made[:, place]
        return sections

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """As `model`, a block of traces at a time."""
        sections, spectrum, terms = self._image.checked(image), self._spectrum, self._terms
        sums = np.empty((self._x.n, self._p.n, len(spectrum.frequencies)), np.complex64)
        for position in range(self._x.n):
            sums[position] = spectrum.analyse(sections[:, position], True, self._filters(position))
        order = np.argsort(terms.trace, kind="stable")
        numbers = terms.trace[order]

        def spray(run: slice) -> Floats:
            first, stop = np.searchsorted(numbers, [run.start, run.stop])
            batch = terms.take(np.sort(order[first:stop]))
            positions, shifts = self._shifts(batch)
            shifts = shifts._replace(rows=batch.trace - run.start)
            spectra = spectrum.zeros(run.stop - run.start)
            _slant(spectra, sums, positions, shifts, spectrum.frequencies.astype(np.float32), False)
            return spectrum.synthesise(spectra, True)

        blocks = runs(range(self._survey.count), _BATCH_SAMPLES // spectrum.length)
        return track(threaded_map(spray, blocks), len(blocks), "batch")

    def _vertical_slownesses(self, depths: Floats, vel: float | None) -> Floats:
        """Of each plane wave at the sources, or zero if those are taken as level."""
        if vel is None:
            if np.ptp(depths) > _LEVEL * self._x.d:
                warn(
                    f"the sources lie from z={depths.min():g} to {depths.max():g}, and are all "
                    f"taken as at {self.sz:g}; give the velocity there as vel=, to correct that"
                )
            return np.zeros(self._p.n, np.float32)
        require_positive("vel", vel)
        return np.asarray(vertical_slowness(1 / vel, self._p.values), np.float32)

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
        loads = np.cumsum(traces + self._p.n * (traces > 0)) * self._spectrum.length
        batch = (loads // _BATCH_SAMPLES)[home][trace]
        order = np.argsort(batch, kind="stable")
        return list(map(terms.take, np.split(order, np.flatnonzero(np.diff(batch[order])) + 1)))

    def _shifts(self, terms: Terms) -> tuple[Integers, _Shifts]:
        """The positions that ``terms`` belong to, and what the kernel needs of them."""
        at, p = self._geometry.take(terms.trace), self._p
        positions, starts = np.unique(terms.position, return_index=True)
        times = at.delay - p.o * at.offset, -p.d * (p.n > 1) * at.offset, at.sz - self.sz
        first, step, lift = (np.asarray(each, np.float32) for each in times)
        rows, starts = np.unique(terms.trace, return_inverse=True)[1], np.r_[starts, len(first)]
        lift *= self._vertical.any()
        return positions, _Shifts(starts, rows, terms.weight, first, step, lift, self._vertical)

    def _filters(self, position: int) -> Complexes:
        """That of each ray parameter's sum at a position."""
        if not self._antialias:
            return self._filter
        frequencies = self._spectrum.frequencies[: self._spectrum.count].astype(np.float32)
        halves = (2 * self._shot_steps[position] * np.abs(self._p.values)).astype(np.float32)
        passed = fade((1 - np.outer(halves, frequencies)) / np.float32(_ALIAS_RAMP))
        return np.asarray(passed * self._filter.astype(np.complex64))


@inlined
def _turned(spare: Array, frequencies: Array, time: np.float32) -> Array:
    """The value that delays a block of ``frequencies`` by ``time``."""
    for lane in range(LANES):
        spare[0, lane], spare[0, LANES + lane] = phasor(frequencies[lane] * time)
    return load(spare, 0)


@inlined
def _unpack(values: Array, rows: Array, index: int) -> None:
    for lane in range(LANES):
        rows[index, lane], rows[index, LANES + lane] = values[lane].real, values[lane].imag


@inlined
def _add_packed(rows: Array, index: int, values: Array) -> None:
    for lane in range(LANES):
        values[lane] += np.complex64(complex(rows[index, lane], rows[index, LANES + lane]))


@vector_kernel
def _slant(
    traces: Array, sums: Array, places: Array, shifts: _Shifts, frequencies: Array, stack: bool
) -> None:
    """Add the delayed spectra ``traces`` to their ``sums[places]``; or else the adjoint.

    The ray parameters are evenly spaced, so each delay's factor is the last one's times a constant.
    """
    count, sign, zero = sums.shape[1], np.float32(1 if stack else -1), uniform(np.float32(0))
    held, spare = np.empty((count, ROW), np.float32), np.empty((1, ROW), np.float32)
    for index in range(len(places)):
        for lane in range(0, len(frequencies), LANES):
            block = frequencies[lane : lane + LANES]
            for wave in range(count):
                if stack:
                    store(held, wave, zero)
                else:
                    _unpack(sums[places[index], wave, lane:], held, wave)
            for term in range(shifts.starts[index], shifts.starts[index + 1]):
                trace, lift = traces[shifts.rows[term], lane:], sign * shifts.lift[term]
                factor = shifts.weight[term] * _turned(spare, block, sign * shifts.first[term])
                turn, total = _turned(spare, block, sign * shifts.step[term]), zero
                if stack:
                    _unpack(trace, spare, 0)
                    factor = factor * load(spare, 0)
                for wave in range(count):
                    value = factor
                    if lift:
                        value = factor * _turned(spare, block, lift * shifts.vertical[wave])
                    if stack:
                        add(held, wave, value)
                    else:
                        total = total + value * load(held, wave)
                    factor = factor * turn
                if not stack:
                    store(spare, 0, total)
                    _add_packed(spare, 0, trace)
            if stack:
                for wave in range(count):
                    _add_packed(held, wave, sums[places[index], wave, lane:])
