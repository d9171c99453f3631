"""Answers from Fermat's principle and Snell's law, found with none of the package's ray code."""

import numpy as np
from scipy.optimize import brentq

from slantwave import Axis, Field
from slantwave.signals.wavelets import ricker

GOLDEN = (np.sqrt(5) - 1) / 2


def snell_point(offset, depth, dip, vpvs):
    """The distance from the source at which a ray to the receiver converts at ``depth``."""
    along = np.array([np.cos(np.radians(dip)), np.sin(np.radians(dip))])

    def unbalanced(x):
        down, up = np.array([x, depth]), np.array([offset - x, -depth])
        return along @ down / np.hypot(*down) - vpvs * along @ up / np.hypot(*up)

    foot = -depth * np.tan(np.radians(dip))
    return brentq(unbalanced, *sorted([foot, foot + offset]), xtol=1e-14, rtol=1e-14)


def minimise(function, low, high):
    """The place of the least value of each element of ``function``, by golden section."""
    for _ in range(45):
        left, right = high - GOLDEN * (high - low), low + GOLDEN * (high - low)
        lower = function(left) < function(right)
        low, high = np.where(lower, low, left), np.where(lower, right, high)
    return (low + high) / 2


def straight(velocity, top=0.0):
    """One-way time to a point ``aside`` of a station at depth ``top``."""
    return lambda aside, z: np.hypot(aside, z - top) / velocity


def curved(velocity, gradient):
    """The same where the velocity grows linearly from the surface, and rays are circles."""

    def time(aside, z):
        ends = velocity * (velocity + gradient * z)
        return np.arccosh(1 + gradient**2 * (aside**2 + z**2) / (2 * ends)) / gradient

    return time


def refracted(tops, velocities):
    """The same through layers from ``tops[0]`` down, to a point in the last of them."""

    def time(aside, z):
        thickness = [*np.diff(tops), z - tops[-1]]

        def loss(p):
            vertical = (np.sqrt(v**-2 - p**2) for v in velocities)
            return -p * abs(aside) - sum(h * q for h, q in zip(thickness, vertical, strict=True))

        return -loss(minimise(loss, 0 * aside, 0 * aside + 1 / max(velocities)))

    return time


def least_time(down, up, reflector, span, source, receiver):
    """The x and the time of the quickest path by way of ``reflector(x)``, for x within ``span``."""

    def time(x):
        return down(x - source, reflector(x)) + up(receiver - x, reflector(x))

    x = minimise(time, *(np.full(np.broadcast(source, receiver).shape, end) for end in span))
    return x, time(x)


def least_time_shots(down, up, reflector, span, t, offsets, shots, frequency=15):
    """A wavelet at the least time of each trace."""
    source = shots.values[:, None] + 0 * offsets.values
    _, time = least_time(down, up, reflector, span, source, source + offsets.values)
    return ricker(t.values - time[..., None], frequency).astype(np.float32)


def layers(tops, velocities, z):
    """A model whose velocity steps halfway between the nodes on either side of each top."""
    return Field(np.array(velocities)[np.searchsorted(tops, z.values, "right") - 1], z)


def gradient(velocity, growth, z=Axis(601, 0, 5)):  # noqa: B008
    return Field(velocity + growth * z.values, z)


def peak_depths(image, z):
    """The depth of each trace's largest value, between samples by a parabola."""
    index = image.argmax(axis=-1).clip(1, z.n - 2)[..., None]
    above, at, below = (np.take_along_axis(image, index + i, -1)[..., 0] for i in (-1, 0, 1))
    bend = np.minimum(above - 2 * at + below, -1e-30)
    return z.o + z.d * (index[..., 0] + (above - below) / (2 * bend))


def segy_headers(source, receiver, scalar=-100):
    """The 91 keys of sfsegyread for stations given as (traces, 2) eastings and northings."""
    table = np.zeros((len(source), 91), np.int32)
    factor = -scalar if scalar < 0 else 1 / (scalar or 1)
    table[:, 7], table[:, 20] = 1, scalar
    table[:, 21:25] = np.rint(np.hstack([source, receiver]) * factor)
    return table
