"""The direction of each receiver's first horizontal, from the polarisation of its direct wave.

The direct P wave moves the ground along its ray. So its horizontal motion lies along the line from
the source, and is away from the source when its vertical motion is along the way that it travels.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats, Integers, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.machine.progress import track
from slantwave.common.operators import Space
from slantwave.surveys.gathers import station_numbers
from slantwave.surveys.survey import AnySurvey, as_survey, runs

_BLOCK_SAMPLES = 1 << 20

_ONSET, _ABOVE_NOISE, _SURE = 0.15, 8.0, 0.6
"""The direct wave is the first whose power passes this share of the trace's largest, and this many
times its median; or else this last share, on a trace too noisy for that."""

_EDGE = 0.1
"""Its rise runs from where its power is this share of its peak, up to the peak. The whole pulse
stands out of noise better, but its fall may hold a converted S wave and the instrument's ringing.
So each receiver takes the one on which its traces agree better."""

_NEAREST, _EARLY = 0.2, 0.75
"""This share of a receiver's shots are its nearest. A pulse from a farther one that comes before
this share of their median time is no direct wave, but crosstalk or a filter's transient."""

_WIDEST_SPREAD = 25.0
"""Degrees. Directions drawn at random spread by 50."""

_LEAST_VOTE = 0.3
"""Under this, the traces' votes on the sign are nearer to chance than 65 against 35."""


class Orientations(NamedTuple):
    """What `find_orientations` finds, for each receiver.

    Attributes
    ----------
    x, y
        Where it is, on the survey's axes.
    orient
        The direction of its h1, in degrees clockwise from north.
    spread
        The weighted RMS, in degrees, of its traces' own estimates about that.
    traces
        How many live traces it has.
    receiver
        For each trace of the survey, the number of its receiver, or zero if it is dead.

    References
    ----------
    Anderson, P. N., F. K. Duennebier and R. K. Cessaro, 1987, Ocean borehole horizontal seismic
    sensor orientation determined from explosive charges: Journal of Geophysical Research, 92.

    Examples
    --------
    A wave comes down from a source in the west, and moves h2 alone:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.surveys import MapSurvey, find_orientations
    >>> pulse = np.sinc(np.arange(-20, 20) / 3)[None]
    >>> survey = MapSurvey([[-100, 0, 0, 0]])
    >>> found = find_orientations(lambda run: [0 * pulse, pulse, pulse], survey, Axis(40))
    >>> round(found.orient.item()) % 360
    0
    """

    x: Floats
    y: Floats
    orient: Floats
    spread: Floats
    traces: Integers
    receiver: Integers


def find_orientations(
    read: Callable[[slice], ArrayLike], survey: AnySurvey, t: Axis, *, downgoing: bool = True
) -> Orientations:
    """Orient each receiver. ``read`` gives the h1, h2 and z of a run of traces, with z down.

    The first strong wave is ``downgoing`` at a node on the sea floor. On land it comes from below.
    """
    if not callable(read):
        raise InputError("read is no function; give lambda run: [h1[run], h2[run], z[run]]")
    survey = as_survey(survey)
    at = survey.geometry()
    axes, toward = np.zeros((2, survey.count), complex), np.zeros(survey.count, complex)
    peak, earliest = np.zeros((2, survey.count))

    def measure(parts: list[slice]) -> None:
        for run in track(parts, len(parts), "block"):
            space = Space("the three components", (t, Axis(run.stop - run.start), Axis(3)))
            axes[:, run], toward[run], peak[run] = _polarisation(
                space.checked(read(run)), earliest[run]
            )

    live = at.take(at.live)
    distance = live.distance
    receiver = station_numbers(live.gx, live.gy, distance)
    measure(parts := runs(range(survey.count), _BLOCK_SAMPLES // t.n))
    lead = (t.o + live.delay) / t.d
    bound = _earliest(lead + peak[at.live], distance, receiver) - lead
    earliest[at.live] = np.where(peak[at.live] < bound, bound, 0)
    measure([run for run in parts if earliest[run].any()])

    count = np.bincount(receiver)
    bearing = np.exp(1j * np.radians(live.bearings(survey.azimuth)))
    axes, toward = axes[:, at.live] * (distance > 0), toward[at.live] * (distance > 0)

    def summed(values: Array) -> Array:
        return np.bincount(receiver, values.real) + 1j * np.bincount(receiver, np.imag(values))

    def spread_of(axis: Array) -> Array:
        own = bearing**2 * axis.conj()
        miss = np.degrees(np.angle(own * summed(own)[receiver].conj())) / 2
        weight = np.maximum(summed(np.abs(axis)).real, 1e-30)
        return np.asarray(np.sqrt(summed(np.abs(axis) * miss**2).real / weight))

    rise, whole = map(spread_of, axes)
    axis, spread = np.where((rise <= whole)[receiver], axes[0], axes[1]), np.minimum(rise, whole)
    doubled, mirrored = summed(bearing**2 * axis.conj()), summed(bearing**2 * axis)
    orient = np.angle(doubled) / 2
    votes = (bearing * toward.conj() * np.exp(-1j * orient[receiver])).real
    vote = summed(votes).real / np.maximum(summed(np.abs(votes)).real, 1e-30)
    orient = (np.degrees(orient) + 180 * ((vote < 0) == downgoing)) % 360

    x, y = (summed(each).real / count for each in (live.gx, live.gy))
    if not np.abs(doubled).any() or not vote.any():
        raise InputError("no trace shows a wave on z and on a horizontal; check h2= and z=")
    if np.abs(mirrored).sum() > 1.5 * np.abs(doubled).sum():
        warn(
            "the direct waves turn the wrong way with azimuth, so h2 is anticlockwise from h1; "
            "reverse the sign of h2, or exchange the two"
        )
    elif (unsure := (spread > _WIDEST_SPREAD) | (np.abs(vote) < _LEAST_VOTE)).any():
        warn(
            f"at {unsure.sum()} of {count.size} receivers, the first at x={x[unsure][0]:.10g} "
            f"y={y[unsure][0]:.10g}, the direct waves disagree on the angle or its sign; "
            "filter the noise and keep the nearer shots, or correct the table of orientout="
        )
    if count.size > 1 and (lone := np.count_nonzero(count == 1)):
        warn(
            f"{lone} of {count.size} receivers have one trace, so their spread says nothing; "
            "give more shots, or check that a receiver keeps one position in the headers"
        )
    numbers = np.zeros(survey.count, np.intp)
    numbers[at.live] = receiver
    return Orientations(x, y, orient, spread, count, numbers)


def _earliest(time: Floats, distance: Floats, receiver: Integers) -> Floats:
    """The time before which no direct wave can come, by the pulses of the nearest shots."""
    order, count = np.lexsort((distance, receiver)), np.bincount(receiver)
    rank = np.argsort(order) - (np.cumsum(count) - count)[receiver]
    is_near = rank < _NEAREST * count[receiver]
    usual = scipy.ndimage.median(time[is_near], receiver[is_near], np.arange(count.size))
    return np.where(is_near, -np.inf, _EARLY * np.asarray(usual)[receiver])


def _polarisation(components: Floats, earliest: Floats) -> tuple[Array, Array, Integers]:
    """Sums of h² and of h z over each direct wave, where h = h1 + i h2, over the wave's energy.

    The angle of the first is twice that of the motion, whatever the phase between h and z; it is
    given for the wave's rise and for the whole of it. The second only has to choose between the two
    ends of the motion. After them comes the sample of the wave's peak.
    """
    h1, h2, z = components
    start, peak = _direct_wave(z, earliest)
    reach = (np.arange(z.shape[1]) - peak[:, None]) / np.maximum(peak - start, 1)[:, None]
    h = h1.astype(float) + 1j * h2
    power = np.abs(h) ** 2 + z**2

    def share(product: Array, window: Mask) -> Array:
        energy = np.sum(power, axis=1, where=window)
        return np.asarray(np.sum(product, axis=1, where=window) / np.maximum(energy, 1e-300))

    whole = np.abs(reach) <= 1
    rise = whole & (reach <= 0)
    return np.array([share(h * h, rise), share(h * h, whole)]), share(h * z, rise), peak


def _direct_wave(z: Floats, earliest: Floats) -> tuple[Integers, Integers]:
    """Where each trace's first strong pulse from the sample ``earliest`` on starts, and peaks."""
    samples, length = np.arange(z.shape[1]), scipy.fft.next_fast_len(2 * z.shape[1])
    z = z.astype(float) - np.median(z, axis=1, keepdims=True)
    analytic = scipy.fft.ifft(scipy.fft.rfft(z, length), length)[:, : z.shape[1]]
    power = scipy.ndimage.uniform_filter1d(np.abs(analytic) ** 2, 5, axis=1)
    power *= samples >= earliest[:, None]
    most, usual = power.max(axis=1, keepdims=True), np.median(power, axis=1, keepdims=True)
    threshold = np.minimum(np.maximum(_ONSET * most, _ABOVE_NOISE * usual), _SURE * most)
    is_peak = (power >= threshold) & (np.diff(power, axis=1, append=0) <= 0)
    peak = is_peak.argmax(axis=1)[:, None]
    is_quiet = power < np.maximum(_EDGE * np.take_along_axis(power, peak, axis=1), 2 * usual)
    return np.where(is_quiet & (samples < peak), samples, 0).max(axis=1), peak[:, 0]
