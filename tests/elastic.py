"""Flat elastic earths, their shots, and what the programs make of them.

Over flat layers every shot is the same, so one shot that is imaged everywhere and summed along the
line gives the gather of a dense survey.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import resample

from slantwave import Axis, Field
from slantwave.angles import AngleTransform, MoveoutScan, SurveyMigration
from slantwave.book.elastic import ElasticModel
from slantwave.conversion import ConversionStack
from slantwave.earth import Earth
from slantwave.surveys import RegularSurvey
from tests.reflectivity import Bed, on_grid, shot

ROCKS = (
    (1750, 3.5, 1880),
    (2150, 2.7, 2040),
    (2650, 2.2, 2190),
    (3150, 1.8, 2310),
    (3600, 1.7, 2420),
)
"""Vp, Vp/Vs and density."""

T, OFFSETS = Axis(450, 0, 0.008, "Time", "s"), Axis(401, -2000, 10, "Offset", "m")
ANGLES, LAGS = Axis(121, -60, 1, "Aperture angle", "degrees"), Axis(51, -300, 12)


@dataclass(frozen=True)
class Layers:
    """Four layers, each 400 m thick, under so much ``water``.

    ``waves`` is "primaries" or "all", which are exact, or "differences".
    """

    waves: str = "primaries"
    water: float = 0

    @property
    def tops(self):
        return self.water + 400 * np.arange(len(ROCKS))

    @property
    def z(self):
        return Axis(round((self.water + 2300) / 8), 0, 8, "Depth", "m")

    @property
    def rz(self):
        return self.water + 2.5 * (self.water and self.waves == "differences")

    @cached_property
    def beds(self):
        rocks = zip(self.tops, ROCKS, strict=True)
        solid = [Bed(top, vp, vp / vpvs, density) for top, (vp, vpvs, density) in rocks]
        return [Bed(0, 1500, 0, 1000), *solid] if self.water else solid

    @property
    def vp(self):
        return on_grid(self.beds, self.z)[0]

    @property
    def vs(self):
        return on_grid(self.beds, self.z)[1]

    @cached_property
    def components(self):
        """In-line and vertical, with the direct wave muted."""
        if self.waves == "differences":
            z = Axis(round(self.tops[-1] / 5) + 40, 0, 5)
            model = ElasticModel(*on_grid(self.beds, z)[:, None], z, Axis(1, 0, 5))
            data = np.array(model.shots(Axis(1), OFFSETS, T, 10, 0, self.rz))[:, 0]
        else:
            data = np.array(shot(self.beds, OFFSETS, T, 10, self.waves == "primaries"))
        direct = np.hypot(OFFSETS.values, self.water)[:, None] / self.beds[0].vp
        return data * np.clip((T.values - direct - 0.12) / 0.08, 0, 1)

    def stack(self, component, vs):
        """The one trace of the image, with the waves coming up at ``vs``."""
        options = {"polarity": component == 0, "maxangle": 35}
        stack = ConversionStack(*self._setting(vs), Axis(1, 0, 9000), **options)
        return stack.image(self.components[component])

    def offset_gather(self, vs, lags=LAGS):
        x = Axis(241, -120 * lags.d, lags.d)
        migration = SurveyMigration(*self._setting(vs), lags, x, fmax=26, margin=100)
        return migration.image(self.components[0]).sum(axis=0, keepdims=True)

    def angle_gather(self, vs):
        ratio, vp = Earth(*self._fields(vs)).vpvs(self.z, Axis(1)), Field(self.vp, self.z)
        transform = AngleTransform(
            self.z, LAGS, Axis(1), ANGLES, ratio, dip=0, polarity=True, vp=vp
        )
        return transform.forward(self.offset_gather(vs))

    def scan(self, vs, scales=Axis(41, 0.8, 0.01)):  # noqa: B008
        return MoveoutScan(self.z, ANGLES, Axis(1), scales, *self._fields(vs), rz=self.rz, dip=0)

    def interval_errors(self, vs):
        """The relative error of each layer's mean."""
        inside = [np.abs(self.z.values - top - 200) < 195 for top in self.tops[:-1]]
        return np.array([np.mean(1 / self.vs[k]) / np.mean(1 / vs[k]) - 1 for k in inside])

    def depth_errors(self, trace):
        """How much too deep the strongest sample near each reflector is."""
        fine, z = np.abs(resample(trace, 8 * self.z.n)), np.arange(8 * self.z.n) * self.z.d / 8
        return np.array([z[(fine * (np.abs(z - k) < 80)).argmax()] - k for k in self.tops[1:]])

    def _fields(self, vs):
        return Field(self.vp, self.z), Field(vs, self.z)

    def _setting(self, vs):
        survey = RegularSurvey(OFFSETS, Axis(1)).lowered(0, self.rz)
        return survey, Earth(*self._fields(vs)), T, self.z
