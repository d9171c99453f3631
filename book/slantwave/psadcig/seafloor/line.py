"""An anticline under the sea, and what a cable on the floor records of it."""

import numpy as np

from slantwave import Axis
from slantwave.book.elastic import ElasticModel
from slantwave.rsf import Cube
from slantwave.signals.interpolation import fade

CELL, FLOOR, CABLE = 6.25, 203.125, 206.25
Z, X = Axis(233, 0, CELL, "Depth", "m"), Axis(737, -2300, CELL, "Position", "m")
WATER = 1500

BEDS = np.array(
    [  # the top far from the crest, Vp, Vp/Vs, density
        (FLOOR, 1750, 3.0, 1850),
        (400, 1900, 2.8, 1980),
        (530, 2100, 2.5, 2050),
        (720, 1980, 2.6, 1970),
        (830, 2400, 2.15, 2150),
        (1040, 2650, 2.0, 2260),
        (1170, 2500, 2.1, 2170),
        (1320, 3000, 1.8, 2350),
    ]
)


def tops(x):
    """The depth of each bed's top. The fold grows with depth."""
    crest = np.exp(-((x / 750) ** 2))
    return BEDS[:, :1] - 0.16 * (BEDS[:, :1] - FLOOR) * crest


def earth():
    """Vp, Vs and density. The second and third beds stiffen in shear toward +x."""
    x = X.values[:, None]
    under = np.clip((Z.values - tops(X.values)[..., None]) / CELL + 0.5, 0, 1)
    shares = -np.diff(under, axis=0, append=0)
    _, vp, vpvs, density = BEDS.T[..., None, None]
    is_stiffened = np.isin(np.arange(len(BEDS)), [1, 2])[:, None, None]
    vs = vp / vpvs * (1 + 0.15 * is_stiffened * fade((x + 700) / 1400))
    is_wet = Z.values < FLOOR

    def field(values, water, power, label, unit):
        mean = (shares * values**power).sum(axis=0) + is_wet
        return Cube(np.where(is_wet, water, mean**power), [Z, X], {"label": label, "unit": unit})

    return (
        field(vp, WATER, -1, "Vp", "m/s"),
        field(vs, 0, -1, "Vs", "m/s"),
        field(density, 1000, 1, "Density", "kg/m3"),
    )


def record(vp, vs, density):
    """The in-line and the vertical component, with a little noise."""
    t, offsets = Axis(250, 0, 0.008, "Time", "s"), Axis(161, -1000, 12.5, "Offset", "m")
    shots = Axis(27, -1300, 100, "Shot", "m")
    model = ElasticModel(vp.data, vs.data, density.data, Z, X)
    data = np.array(model.shots(shots, offsets, t, frequency=10, sz=0, rz=CABLE))
    data += 0.002 * np.abs(data).max() * np.random.default_rng(0).standard_normal(data.shape)
    return [Cube(component, [t, offsets, shots]) for component in data]


def mute_times(offsets):
    """Where the direct wave has passed."""
    return np.hypot(offsets, FLOOR) / WATER + 0.12


def muted(shots):
    """``shots`` without the direct wave, or anything before it."""
    t, offsets, _ = (axis.values for axis in shots.axes)
    return Cube(shots.data * fade((t - mute_times(offsets)[:, None]) / 0.08 + 0.5), shots.axes)


def guess(vp, vpvs):
    """Vs at one ratio, under the sea."""
    return Cube(np.where(Z.values < FLOOR, 0, vp.data / vpvs), vp.axes, {"unit": "m/s"})
