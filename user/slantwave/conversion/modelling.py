"""Reflections from curves, by a Kirchhoff sum along them.

Every piece of a reflector scatters, and the pieces interfere wherever the time is not stationary.
No conversion point is ever sought, so these data are an independent check of those who seek one.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis, require_axis
from slantwave.common.checks import real_array, require_memory, require_positive
from slantwave.common.errors import InputError, warn
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import threaded_map
from slantwave.earth.layers import Layers
from slantwave.earth.legs import ray_legs
from slantwave.earth.levels import LEVEL_RELIEF, Levels, levels_of, relief
from slantwave.earth.model import AnyEarth, Earth, placed, require_layered
from slantwave.signals.interpolation import fade
from slantwave.signals.wavelets import ricker
from slantwave.surveys.survey import AnySurvey, Survey, as_survey, live_geometry, runs

_BANDWIDTH = 3.5
"""The highest frequency in a Ricker wavelet, over its peak frequency."""

_SAMPLES_PER_PERIOD = 48
"""Arrivals are summed on a grid this fine, so that sharing one between two samples costs little."""

_MARGIN_PERIODS = 4
"""The sum runs so far past both ends of the record, so that no wavelet wraps into it."""

_TAPER_WAVELENGTHS = 2
"""A reflector fades over this length at its ends, which would otherwise diffract."""

_GRAZING = 0.15
"""The cosine of incidence under which a piece of reflector fades into shadow."""

_ACROSS = 0.2
"""A survey is no line if this share of its offsets (RMS) lies across x. Stations that stray from
a line by a tenth of the offsets, which a `MapSurvey` takes as straight, cannot give more."""

_RAYS, _BEARINGS = 2048, 256
"""The rays that are shot through the layers, and the directions at which they are tabulated."""

_BLOCK_SAMPLES = 1 << 20


@dataclass(frozen=True, eq=False)
class Reflectors:
    """Curves of depth against position.

    Parameters
    ----------
    depths
        Positive downward, with the shape ``(x.n,)`` or ``(reflectors, x.n)``. Parts above the
        stations reflect nothing.
    x
        Where the depths are given. Between those places a curve is a monotone cubic.
    strength
        The reflectivity: a number, or an array that broadcasts to ``depths``.

    Examples
    --------
    A plane at 400 m, which P waves reach in 0.2 s and S waves leave in 0.4 s:

    >>> from slantwave import Axis
    >>> from slantwave.conversion import Overburden, Reflectors, RegularSurvey, model_gathers
    >>> plane, t = Reflectors([400, 400], Axis(2, -1000, 2000)), Axis(200, 0, 0.004)
    >>> survey = RegularSurvey(Axis(1), Axis(1))
    >>> trace = model_gathers(plane, Overburden(2000, 1000), survey, t, freq=20)
    >>> t.values[trace.argmax()].item()
    0.6
    """

    depths: ArrayLike
    x: Axis
    strength: ArrayLike = 1.0


class _Pieces(NamedTuple):
    """Short pieces of reflector; ``weight`` is their length times their reflectivity."""

    x: Floats
    z: Floats
    sin_dip: Floats
    cos_dip: Floats
    weight: Floats


class _TimeTable(NamedTuple):
    """One-way travel from each piece to a station ``height`` above it and a distance d aside.

    ``table[row[piece]]`` holds, against d / (d + height), the time over the straight distance and
    the sine of the ray's angle at the piece. Without layers, neither depends on the piece.
    """

    height: Floats
    row: Array
    table: Floats


def model_gathers(
    reflectors: Reflectors,
    overburden: AnyEarth,
    survey: AnySurvey,
    t: Axis,
    *,
    freq: float,
    polarity: bool = False,
) -> Floats:
    """Primary reflections, as zero-phase Ricker wavelets.

    A plane under constant velocities gives an event whose amplitude is its reflectivity: there is
    no spreading and no loss in transmission. A reflector fades over two wavelengths at its ends.

    Parameters
    ----------
    overburden
        An isotropic `Earth` that varies with depth alone, or an `Overburden`, which lowers the
        stations too. Without Vs the waves are P-P. Density plays no part.
    survey
        A 2-D line, with its sources at one depth and its receivers at one. Dead traces are zero.
    t
        Time, in seconds.
    freq
        Peak frequency, in hertz.
    polarity
        Scale each event by the sine of the angle between its legs, so that it changes sign at
        normal incidence as a converted wave does. Positive angles stay positive.

    Returns
    -------
    Shape ``(shots, offsets, times)`` for a cube of gathers, and else ``(traces, times)``.

    References
    ----------
    Haddon, R. A. W., and P. W. Buchen, 1981, Use of Kirchhoff's formula for body wave calculations
    in the Earth: Geophysical Journal of the Royal Astronomical Society, 67, 587-598.
    """
    shape = (*as_survey(survey)._cube_shape, t.n)
    require_memory("the gathers", 8 * math.prod(shape), "model fewer shots at a time")
    blocks = model_traces(reflectors, overburden, survey, t, freq, polarity)
    return np.concatenate(list(blocks)).reshape(shape)


def model_traces(
    reflectors: Reflectors,
    overburden: AnyEarth,
    survey: AnySurvey,
    t: Axis,
    freq: float,
    polarity: bool,
) -> Iterator[Floats]:
    """The traces of `model_gathers`, a block at a time. The input is checked at once."""
    if not isinstance(reflectors, Reflectors):
        raise InputError("these are not Reflectors; give Reflectors(depths, x), or call psmod")
    require_axis("t", t)
    require_positive("freq", freq)
    time = t.ascending()
    if freq > 0.5 / time.d:
        raise InputError(f"freq={freq:g} is past the Nyquist, {0.5 / time.d:g}; lower freq or dt")
    if freq > 0.25 / time.d:
        warn(f"the wavelet is aliased: {1 / (freq * time.d):.1f} samples per period, 4 needed")
    survey, earth = placed(survey, overburden)
    pieces, layers = _cut_up(reflectors, earth, _level_line(survey, earth, time), freq)

    fine = math.ceil(_SAMPLES_PER_PERIOD * freq * time.d)
    margin = math.ceil(_MARGIN_PERIODS / (freq * time.d))
    samples = fine * (time.n + 2 * margin)
    require_memory("a trace", 200 * samples, "check nt=, dt= and freq=")
    start, step = time.o - margin * time.d, time.d / fine

    def blocks() -> Iterator[Floats]:
        down, up = (_tabulate(leg, pieces.z) for leg in layers)
        length = scipy.fft.next_fast_len(samples, real=True)
        shaping = _shaping_filter(length, step, freq)

        def block(traces: slice) -> Floats:
            at = survey.geometry(traces)
            source, receiver, starts = np.array([at.sx, at.gx, start + at.delay], float)
            spikes = np.zeros((source.size, length), np.float32)
            _scatter(spikes, starts, step, source, receiver, pieces, down, up, polarity)
            spikes[~at.live] = 0
            shaped = scipy.fft.irfft(scipy.fft.rfft(spikes) * shaping, length)
            kept: Floats = shaped[:, fine * margin : fine * (margin + time.n) : fine]
            return np.ascontiguousarray(kept if t.d > 0 else kept[:, ::-1])

        heard = False
        parts = runs(range(survey.count), _BLOCK_SAMPLES // length)
        for traces in threaded_map(block, track(parts, len(parts), "block")):
            heard = heard or bool(traces.any())
            yield traces
        if not heard and pieces.weight.any():
            warn("nothing arrives within the record; check nt=, the positions and the units")

    return blocks()


def _level_line(survey: Survey, earth: Earth, t: Axis) -> Levels:
    """The depths of the stations, which must lie along one level line over flat layers."""
    instead = "or model an image with ConversionStack.model"
    require_layered(earth, "give a number or a function of depth")
    if (shift := relief(survey, earth, t)) > LEVEL_RELIEF:
        raise InputError(
            f"unequal depths of the stations shift times by up to {shift:.3g} samples; "
            f"give the sources one depth and the receivers one, {instead}"
        )
    squares = (np.square([at.offset, at.gy - at.sy]).sum(axis=1) for at in live_geometry(survey))
    along, across = np.sum(list(squares), axis=0)
    if across > _ACROSS**2 * (along + across):
        raise InputError(f"the survey's offsets run across x; give a 2-D line along x, {instead}")
    return levels_of(survey)


def _cut_up(
    reflectors: Reflectors, earth: Earth, levels: Levels, freq: float
) -> tuple[_Pieces, tuple[Layers, Layers]]:
    """Pieces so short that neighbours never differ by a period, and the layers above them."""
    x = reflectors.x
    if x.n < 2:
        raise InputError("a reflector has one sample; give depth against x on axis 1")
    depths = real_array("the reflectors", reflectors.depths, [x], np.float64)
    try:
        strength = np.broadcast_to(real_array("strength", reflectors.strength, []), depths.shape)
    except ValueError:
        raise InputError("the reflectivity does not fit the curves; give it their shape") from None
    if depths.max() <= levels.datum:
        raise InputError(
            f"no reflector lies below the stations at z={levels.datum:g}; "
            "give depths that are positive downward"
        )
    layers = down, up = ray_legs(earth, *levels, float(depths.max()))
    spacing = 1 / (_BANDWIDTH * freq * (down.slowness.max() + up.slowness.max()))
    wavelength = down.thickness.sum() / (down.thickness @ down.reference) / freq

    order = slice(None, None, 1 if x.d > 0 else -1)
    depths, strength = depths.reshape(-1, x.n)[:, order], strength.reshape(-1, x.n)[:, order]
    counts = np.ceil(np.hypot(x.d, np.diff(depths)) / spacing)
    row_bytes = 16 * _BEARINGS if len(down) + len(up) > 2 else 0
    require_memory(
        f"a sum over {counts.sum():.3g} pieces of reflector",
        counts.sum() * (200 + row_bytes),
        "check that the velocities and the curves share one unit",
    )
    taper = _TAPER_WAVELENGTHS * wavelength
    curves = [
        _along(x.ascending(), depth, weight, spacing, levels.datum, taper)
        for depth, weight in zip(depths, strength, strict=True)
    ]
    return _Pieces(*map(np.concatenate, zip(*curves, strict=True))), layers


def _along(
    axis: Axis, depth: Floats, strength: Floats, spacing: float, datum: float, taper: float
) -> _Pieces:
    """One curve in pieces of equal length, fading toward its ends and where it crops out."""
    curve = scipy.interpolate.PchipInterpolator(axis.values, depth)
    dense = np.linspace(axis.o, axis.last, 8 * axis.n - 7)
    arc = np.r_[0, np.cumsum(np.hypot(np.diff(dense), np.diff(curve(dense))))]
    along, length = np.linspace(0, arc[-1], math.ceil(arc[-1] / spacing) + 8, retstep=True)
    x = np.interp(along, arc, dense)
    z, dip = curve(x), np.arctan(curve(x, 1))

    buried = z > datum
    behind = along - np.maximum.accumulate(np.where(buried, 0, along))
    ahead = np.minimum.accumulate(np.where(buried, arc[-1], along)[::-1])[::-1] - along
    inside = np.minimum(behind, ahead) / min(taper, arc[-1] / 4)
    weight = length * np.interp(x, axis.values, strength) * fade(inside)
    return _Pieces(*(values[buried] for values in (x, z, np.sin(dip), np.cos(dip), weight)))


def _tabulate(layers: Layers, z: Floats) -> _TimeTable:
    """Times by the intercept form t = p d + τ(p), with the p that makes it stationary."""
    top = layers.depths[0]
    if len(layers) == 1:
        depths, row = z[:1], np.zeros(z.size, np.intp)
    else:
        depths, row = np.unique(z, return_inverse=True)
    bearing = np.minimum(np.arange(_BEARINGS + 2) / _BEARINGS, 1 - 1e-6)
    p = layers.reference[0] * np.sin(np.linspace(0, np.pi / 2, _RAYS, endpoint=False))
    reach, intercept = np.zeros(_RAYS), np.zeros(_RAYS)
    table = np.empty((depths.size, bearing.size, 2), np.float32)
    layer, reached = 0, top
    for entry, depth, last in zip(table, depths, layers.holding(depths), strict=True):
        while reached < depth:
            base = depth if layer == last else layers.depths[layer + 1]
            count = np.searchsorted(p, layers.reference[layer] * (1 - 1e-12))
            p, vertical = p[:count], np.sqrt(layers.reference[layer] ** 2 - p[:count] ** 2)
            reach = reach[:count] + (base - reached) * p / vertical
            intercept = intercept[:count] + (base - reached) * vertical
            layer, reached = layer + (layer < last), base
        aside = (depth - top) * bearing / (1 - bearing)
        ray = np.interp(aside, reach, p)
        entry[:, 0] = (ray * aside + np.interp(ray, p, intercept)) / np.hypot(aside, depth - top)
        entry[:, 1] = ray / layers.reference[last]
    return _TimeTable(z - top, row, table)


def _shaping_filter(length: int, step: float, freq: float) -> Array:
    """The wavelet, with the half derivative that undoes the half integral of a Kirchhoff sum."""
    frequency = np.fft.rfftfreq(length, step)
    wavelet = np.fft.rfft(ricker(np.fft.fftfreq(length, 1 / (length * step)), freq))
    sharing = np.sinc(frequency * step) ** 2  # of a spike between two samples
    shaping: Array = wavelet * np.sqrt(1j * frequency) / sharing
    return shaping.astype(np.complex64)


@inlined
def _arrival(leg: _TimeTable, piece: int, aside: float) -> tuple[float, float, float, float]:
    """Time, sine and cosine from the vertical, and wavefront curvature over velocity."""
    height, row = leg.height[piece], leg.row[piece]
    place = _BEARINGS * abs(aside) / (abs(aside) + height)
    node = int(place)
    part = place - node
    slowness = (1 - part) * leg.table[row, node, 0] + part * leg.table[row, node + 1, 0]
    sine = (1 - part) * leg.table[row, node, 1] + part * leg.table[row, node + 1, 1]
    distance = math.sqrt(aside**2 + height**2)
    cosine = math.sqrt(max(1 - sine**2, 0.0))
    return slowness * distance, math.copysign(sine, aside), cosine, slowness / distance


@kernel
def _scatter(
    spikes: Floats,
    starts: Floats,
    step: float,
    source: Floats,
    receiver: Floats,
    pieces: _Pieces,
    down: _TimeTable,
    up: _TimeTable,
    polarity: bool,
) -> None:
    """Add each piece's arrival to the ``spikes`` of each trace, which begin at its ``starts``."""
    for piece in range(pieces.x.size):
        x, sin_dip, cos_dip = pieces.x[piece], pieces.sin_dip[piece], pieces.cos_dip[piece]
        for trace in range(source.size):
            time_p, sin_p, cos_p, curvature_p = _arrival(down, piece, x - source[trace])
            time_s, sin_s, cos_s, curvature_s = _arrival(up, piece, receiver[trace] - x)
            place = (time_p + time_s - starts[trace]) / step
            facing_p = cos_p * cos_dip - sin_p * sin_dip
            facing_s = cos_s * cos_dip + sin_s * sin_dip
            lit = min(min(facing_p, facing_s) / _GRAZING, 1.0)
            if lit <= 0 or not 0 <= place < spikes.shape[1] - 1:
                continue
            # The root of the time's curvature along a plane makes stationary phase give 1.
            amplitude = math.sqrt(facing_p**2 * curvature_p + facing_s**2 * curvature_s)
            amplitude *= pieces.weight[piece] * lit**2 * (3 - 2 * lit)
            if polarity:
                amplitude *= sin_p * cos_s + cos_p * sin_s
            sample = int(place)
            spikes[trace, sample] += (sample + 1 - place) * amplitude
            spikes[trace, sample + 1] += (place - sample) * amplitude
