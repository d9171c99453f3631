"""Synthetic gathers, and the rays that made them. Nothing here uses the package's kinematics."""

import functools
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq
from scipy.signal import hilbert, resample

from slantwave import Axis, Field
from slantwave.angles import ShotMigration
from slantwave.conversion import Overburden, Reflectors, RegularSurvey, model_gathers
from slantwave.signals.wavelets import ricker

Z = Axis(128, 0, 5, "Depth", "m")
H = Axis(41, -100, 5, "Subsurface offset", "m")
X = Axis(81, -200, 5, "Position", "m")
A = Axis(121, -60, 1)
EVENT_DEPTH = 320


def angles_of(p_angle, vpvs):
    s_angle = np.degrees(np.arcsin(np.sin(np.radians(p_angle)) / vpvs))
    return {"p": p_angle, "s": s_angle, "aperture": (p_angle + s_angle) / 2}


def event_slopes(p_angle, vpvs, dip):
    """dz/dh and dz/dx where two plane waves, at x - h and x + h, have one total time."""
    down, up = np.radians([dip - p_angle, dip + angles_of(p_angle, vpvs)["s"]])
    p, s = np.array([np.sin(down), np.cos(down)]), vpvs * np.array([np.sin(up), np.cos(up)])
    return (s[0] - p[0]) / (s[1] + p[1]), (s[0] + p[0]) / (s[1] + p[1])


def ray_pair_event(p_angle, vpvs, dip, x=X, h=H, wavelength=40):
    """The gathers of one ray pair, which fade toward the largest offsets."""
    dzdh, dzdx = event_slopes(p_angle, vpvs, dip)
    depth = EVENT_DEPTH + dzdh * h.values[:, None] + dzdx * x.values[:, None, None]
    fade = np.hanning(h.n + 2)[1:-1, None]
    return (fade * ricker(Z.values - depth, 1 / wavelength)).astype(np.float32)


def summit(values, axis):
    """Where ``values`` peak, by a parabola through the top three."""
    top = int(np.argmax(values))
    before, at, after = values[top - 1 : top + 2]
    return axis.o + axis.d * (top + (after - before) / (2 * (2 * at - before - after)))


def brightest_angle(gather, a, depths=slice(None)):
    """The angle at which the envelope is highest."""
    envelope = np.abs(resample(hilbert(gather), 8 * gather.shape[1], axis=1))
    return summit(envelope.reshape(a.n, -1, 8)[:, depths].max(axis=(1, 2)), a)


def event_depths(gather, z):
    """The depth of each trace's highest peak."""
    fine = Axis(8 * z.n, z.o, z.d / 8)
    return np.array([summit(trace, fine) for trace in resample(gather, fine.n, axis=1)])


def likeness(one, other):
    return np.vdot(one, other) / np.linalg.norm(one) / np.linalg.norm(other)


@dataclass(frozen=True)
class Line:
    """Shots over planes that pass ``depths`` at x = 0, modelled by a Kirchhoff sum."""

    depths: tuple = (700,)
    dip: float = 0
    vp: float | Field = 2000
    vs: float | Field = 1000
    shots: Axis = Axis(31, -900, 60)  # noqa: RUF009
    offsets: Axis = Axis(161, -1600, 20)  # noqa: RUF009
    t: Axis = Axis(275, 0, 0.008)  # noqa: RUF009
    z: Axis = Axis(95, 0, 10)  # noqa: RUF009
    h: Axis = Axis(31, -300, 20)  # noqa: RUF009
    x: Axis = Axis(41, -400, 20)  # noqa: RUF009
    rz: float = 0
    polarity: bool = False

    @property
    def data(self):
        return _modelled(self)

    def migration(self, **changes):
        line = replace(self, **changes)
        axes = line.t, line.offsets, line.shots, line.z, line.h, line.x
        return ShotMigration(*axes, line.vp, line.vs, rz=line.rz, fmax=32, margin=300)

    def image(self, **changes):
        return _migrated(self, **changes)

    def p_angle(self, shot):
        """At x = 0 on the first plane, under constant velocities."""
        return self.dip + np.degrees(np.arctan(-shot / self.depths[0]))


@functools.cache
def _modelled(line):
    x = Axis(121, -3000, 50)
    curves = np.array(line.depths)[:, None] + np.tan(np.radians(line.dip)) * x.values
    return model_gathers(
        Reflectors(curves, x),
        Overburden(line.vp, line.vs, rz=line.rz),
        RegularSurvey(line.offsets, line.shots),
        line.t,
        freq=12,
        polarity=line.polarity,
    )


@functools.cache
def _migrated(line, **changes):
    return line.migration(**changes).image(line.data)


def ray_through_layers(velocity, depth, distance):
    """The angle at ``depth`` of the ray from the surface that has moved ``distance`` sideways."""
    speeds = velocity((np.arange(2000) + 0.5) * depth / 2000)

    def miss(p):
        return depth * np.mean(np.tan(np.arcsin(p * speeds))) - distance

    limit = 0.999 / speeds.max()
    return np.degrees(np.arcsin(brentq(miss, -limit, limit, xtol=1e-12) * velocity(depth)))
