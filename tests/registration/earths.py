"""Pairs of images of random beds, made by convolution in two-way time."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import hilbert

from slantwave import Axis, Field
from slantwave.registration import register_images
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker

Z, X = Axis(400, 0, 5, "Depth", "m"), Axis(40, 0, 25, "Position", "m")


def times(slowness):
    return Z.d * (np.cumsum(slowness, axis=-1) - slowness / 2)


@dataclass
class Images:
    """The P-S one is made with ``error`` times the true Vs: a number, or a function of z and x."""

    seed: int = 0
    error: object = 0.85
    beds: int = 40
    noise: float = 0.3
    opposite: float = 0.2
    phase: float = 0
    water: float = 0

    def __post_init__(self):
        rng, x = np.random.default_rng(self.seed), X.values[:, None]
        z = Z.d * np.arange(2 * Z.n)
        under = (z - self.water) / (1 + 0.04 * np.sin(x / 500))  # the beds' depths before folding
        vp = np.where(under < 0, 1500, 1850 + 0.7 * under)
        vs = vp / (1.85 + 1.4 * np.exp(-np.abs(under) / 700))
        start = vs * (self.error(z, x) if callable(self.error) else self.error)
        depths, strengths = (
            rng.uniform(80, 2600, self.beds * 13 // 10),
            rng.normal(size=self.beds * 13 // 10),
        )
        signs = np.where(rng.random(depths.size) < self.opposite, -1, 1)
        converted = strengths * signs * rng.uniform(0.5, 1.5, depths.size)
        p, s, assumed = (times((under >= 0) * (1 / vp + 1 / v)) for v in (vp, vs, start))

        def image(axis, true, amplitudes, hertz):
            arrivals = np.array([np.interp(depths, *row) for row in zip(under, true, strict=True)])
            traces = ricker(axis[:, : Z.n, None] - arrivals[:, None], hertz) @ amplitudes
            return traces + self.noise * traces.std() * rng.standard_normal(traces.shape)

        self.pp = image(p, p, strengths, 25)
        self.ps = (
            hilbert(image(assumed, s, converted, 14)) * np.exp(1j * np.radians(self.phase))
        ).real
        is_solid = (under >= 0)[:, : Z.n]
        self.vp, self.vs, self.start = (
            vp[:, : Z.n],
            vs[:, : Z.n] * is_solid,
            start[:, : Z.n] * is_solid,
        )
        moved = [np.interp(*row, z) for row in zip(s[:, : Z.n], assumed, strict=True)]
        self.shifts = (np.array(moved) - Z.values) * is_solid

    def register(self, **options):
        model = Field(self.vp, Z, X), Field(self.start, Z, X)
        return register_images(self.ps, self.pp, Z, X, *model, **{"angle": 0, **options})

    def errors(self, vs):
        """The relative error of the mean of each 400 m of rock down to 1600 m, by position."""
        first = round(self.water / Z.d)
        true, found = ((1 / v[:, first : first + 320]).reshape(-1, 4, 80) for v in (self.vs, vs))
        return np.abs(true.mean(axis=2) / found.mean(axis=2) - 1)

    def ties(self, traces, depths):
        return [(X.values[i], z, z + self.shifts[i, z // 5]) for i in traces for z in depths]

    @property
    def files(self):
        named = {"pp": self.pp, "vp": self.vp, "vs": self.start}
        return {name: Cube(values, [Z, X]) for name, values in named.items()}
