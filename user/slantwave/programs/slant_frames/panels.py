"""The operators of sfslantfd's panels, and the checks of the parameters that choose them."""

import itertools
import math
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_positive
from slantwave.common.errors import InputError, held_warnings, warn
from slantwave.common.fields import Field, remedy_for_gaps
from slantwave.common.operators import Operator
from slantwave.programs.given import Given
from slantwave.programs.slant_frames.sections import Acquisition
from slantwave.signals.band import Band
from slantwave.signals.polarity import Sides
from slantwave.slant_frames.medium import Frame, Medium
from slantwave.slant_frames.migration.operator import Migration, ZeroOffsetMigration
from slantwave.slant_frames.modelling.coupling import Scattering
from slantwave.slant_frames.modelling.extrapolation import Extrapolation
from slantwave.slant_frames.modelling.reflection import Reflection
from slantwave.slant_frames.ray_parameters import holds_angles, holds_waves

_OF_PLANE_WAVES = ("theta", "p", "vs", "sz", "rz", "polarity", "stack", "snaps")
_OF_MIGRATION = ("zo", "vs", "sz", "rz", "polarity")

ONLY_FOR = {
    "down": ("transmission", "den"),
    "up": ("transmission", "den"),
    "model": ("transmission", "den", "coupling", "surface", "internal", "order"),
    "migrate": ("frames", "stack", "nt", "ot", "dt", "np", "op", "dp"),
}
"""The modes, and those of their parameters that not every mode has."""


@dataclass(frozen=True)
class Panels:
    """The operators of a ``mode``, which differ only in the ray parameter of their frame."""

    mode: str
    medium: Medium
    t: Axis
    approx: str
    acquisition: Acquisition
    scattering: Scattering
    band: Band
    frames: int | None
    zo: bool
    vs: Field | None
    polarity: bool

    def operator(self, p: float) -> Operator:
        """The operator of the panel whose ray parameter is ``p``."""
        if self.mode != "migrate":
            return self.of_sections(p)
        frames: dict[str, Any] = {} if self.frames is None else {"frames": self.frames}
        if self.zo:
            return ZeroOffsetMigration(self.medium, self.t, band=self.band, **frames)
        return Migration(
            self.medium,
            self.t,
            Frame(p, self.approx, self.acquisition.lmo),
            band=self.band,
            vs=self.vs,
            sz=self.acquisition.sz,
            rz=self.acquisition.rz,
            polarity=self.polarity,
            **frames,
        )

    def of_sections(self, p: float) -> Extrapolation | Reflection:
        """A panel's operator between sections. In a migration it carries the upcoming wave."""
        setting = self.medium, self.t, Frame(p, self.approx, self.acquisition.lmo)
        if self.mode == "model":
            return Reflection(*setting, self.scattering, band=self.band)
        upward = self.mode != "down"
        scaled = bool(self.scattering.transmission) and self.mode != "migrate"
        return Extrapolation(*setting, upward=upward, transmission=scaled, band=self.band)

    def snapshot_times(self, step: int | None) -> Axis:
        """Every ``step`` time samples, or by default about 20 times."""
        if self.mode == "migrate" and (self.vs or not self._is_at_surface):
            raise InputError(
                "a migration takes snapshots only of P waves recorded at its first depth; "
                "drop snaps=, or take them with mode=up adj=y and the upcoming wave's vel= and oz="
            )
        step = -(-self.t.n // 20) if step is None else step
        require_positive("jsnap", step)
        return replace(self.t, n=(self.t.n - 1) // step + 1, d=self.t.d * step)

    def warn_of_unused(self, given: Container[str]) -> None:
        """Name those of the ``given`` parameters that change nothing, or that lack their pair."""
        mode, scattering = self.mode, self.scattering
        every = set(itertools.chain(*ONLY_FOR.values()))
        reasons = dict.fromkeys(sorted(every - set(ONLY_FOR[mode])), f"with mode={mode}")
        if mode in ("down", "up") and not scattering.transmission:
            reasons["den"] = "without transmission=y"
        if mode == "model" and not (scattering.surface or scattering.internal):
            reasons["order"] = "without surface=y or internal=y"
        if self.zo:
            reasons["approx"] = "with zo=y"
        if "snaps" not in given:
            reasons |= dict.fromkeys(("jsnap", "inframe"), "without snaps=")
        for name, reason in reasons.items():
            if name in given:
                warn(f"{name}= does nothing {reason}; leave it out")
        sz, rz, top = self.acquisition.sz, self.acquisition.rz, self.medium.z.o
        if mode == "migrate" and top and (sz is None) != (rz is None):
            name, stations = ("sz", "source") if sz is None else ("rz", "receivers")
            warn(f"{name}= is not given, which puts the {stations} at z={top:g}; give it too")
        if mode != "migrate" and not self._is_at_surface:
            warn(
                f"the header's sz= and rz= do nothing with mode={mode}, whose surface is at "
                f"z={top:g}; give oz= if the stations' depth is meant"
            )

    def stacked(self, images: Iterable[Floats], rays: Sequence[float], advises: bool) -> Floats:
        """The sum of the ``images`` of these ray parameters. It ``advises`` if its sides cancel."""
        sums = np.zeros((3, self.medium.x.n, self.medium.z.n))
        for p, image in zip(rays, images, strict=False):
            sums[int(np.sign(p))] += image
        if self.vs and advises:
            sides = Sides()
            sides.add(sums[1], sums[-1])
            sides.warn(self.polarity, "the images of negative and of positive p")
        return np.asarray(sums.sum(axis=0))

    @property
    def _is_at_surface(self) -> bool:
        z, stations = self.medium.z, (self.acquisition.sz, self.acquisition.rz)
        return all(each is None or np.allclose(each, z.o, 0, 1e-3 * z.d) for each in stations)


def band_of(given: Given) -> Band:
    """The frequencies from ``fmin=`` to ``fmax=``."""
    return Band(given.fmin, math.inf if given.fmax is None else given.fmax)


def require_compatible(mode: str, given: Container[str]) -> None:
    """Refuse those of the parameters ``given``, and not set to no, that ask for another job."""
    for name in _OF_MIGRATION:
        if name in given and mode != "migrate":
            raise InputError(f"{name}= is for migration; give mode=migrate, or leave it out")
    for name in _OF_PLANE_WAVES:
        if name in given and "zo" in given:
            raise InputError(f"{name}= is for plane waves; leave out either it or zo=y")
    if "theta" in given and "p" in given:
        raise InputError("both theta= and p= are given; give one, as p = sin(theta)/v")


def warn_of_missing_top(depths: Axis, *models: Field) -> None:
    """Warn if ``depths``, which were not asked for, start under the surface, as a log does."""
    top = depths.ascending()
    if top.o > 1.001 * top.d and (model := next((m for m in models if m.z.n > 1), None)):
        warn(
            f"{model.name} starts at z={top.o:g}, which is taken as the surface; give oz={top.o:g} "
            "if the sections were recorded there, or else "
            + remedy_for_gaps(model, "fill in the top that it lacks")
        )


def warn_if_overruled(axis: Axis, theta: float | None, p: float) -> None:
    """Warn if axis 3 gives the panels other plane waves than that of ``theta`` or of ``p``."""
    given = theta if holds_angles(axis) else p
    if holds_waves(axis) and given is not None and not np.allclose(axis.values, given, 0.01, 0):
        warn(
            f"{'p' if theta is None else 'theta'}= overrules axis 3, which puts the plane waves "
            f"from {axis.o:g} to {axis.last:g} {axis.unit}".rstrip()
            + "; leave it out"
        )


@contextmanager
def warning_once(said: set[str]) -> Iterator[None]:
    """Let through one warning on each subject, which its first word names, for all the panels."""
    with held_warnings() as held:
        yield
    for message in held:
        if (subject := message.split()[0]) not in said:
            said.add(subject)
            warn(message)
