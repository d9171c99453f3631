"""A run over the panels of a file, each of which is a plane wave with its own frame."""

import itertools
import warnings
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from slantwave.common.axes import Axis
from slantwave.common.checks import require_positive
from slantwave.common.errors import InputError, warn
from slantwave.common.operators import Operator
from slantwave.signals.band import Band
from slantwave.slant_frames.coupling import Scattering
from slantwave.slant_frames.extrapolation import Extrapolation, Reflection
from slantwave.slant_frames.medium import Frame, Medium
from slantwave.slant_frames.migration import Migration

ONLY_FOR = {
    "down": ("transmission", "den"),
    "up": ("transmission", "den"),
    "model": ("transmission", "den", "coupling", "surface", "internal", "order"),
    "migrate": ("frames", "stack", "nt", "ot", "dt", "np", "op", "dp"),
}
"""The modes, and those of their parameters that not every mode has."""


@dataclass(frozen=True)
class Panels:
    """The operators of a ``mode``, which differ only in the ray parameter of their ``frame``."""

    mode: str
    medium: Medium
    t: Axis
    frame: Frame
    scattering: Scattering
    band: Band
    frames: int

    def operator(self, p: float) -> Operator:
        """That of one panel."""
        if self.mode != "migrate":
            return self.of_sections(p)
        frame = replace(self.frame, p=p)
        return Migration(self.medium, self.t, frame, frames=self.frames, band=self.band)

    def of_sections(self, p: float) -> Extrapolation | Reflection:
        """The same from sections to sections. In a migration it carries the upcoming wave."""
        setting = self.medium, self.t, replace(self.frame, p=p)
        if self.mode == "model":
            return Reflection(*setting, self.scattering, band=self.band)
        upward = self.mode != "down"
        scaled = bool(self.scattering.transmission) and self.mode != "migrate"
        return Extrapolation(*setting, upward=upward, transmission=scaled, band=self.band)

    def snapshot_times(self, step: int | None) -> Axis:
        """Every ``step`` time samples, or by default about 20 times."""
        step = -(-self.t.n // 20) if step is None else step
        require_positive("jsnap", step)
        return replace(self.t, n=(self.t.n - 1) // step + 1, d=self.t.d * step)

    def warn_of_unused(self, given: Container[str]) -> None:
        """Name those of the ``given`` parameters that change nothing."""
        mode, scattering = self.mode, self.scattering
        every = set(itertools.chain(*ONLY_FOR.values()))
        reasons = dict.fromkeys(sorted(every - set(ONLY_FOR[mode])), f"with mode={mode}")
        if mode in ("down", "up") and not scattering.transmission:
            reasons["den"] = "without transmission=y"
        if mode == "model" and not (scattering.surface or scattering.internal):
            reasons["order"] = "without surface=y or internal=y"
        if "snaps" not in given:
            reasons |= dict.fromkeys(("jsnap", "inframe"), "without snaps=")
        for name, reason in reasons.items():
            if name in given:
                warn(f"{name}= does nothing {reason}; leave it out")


def ray_parameters(medium: Medium, theta: float | None, p: float | None, axis: Axis) -> list[float]:
    """The ray parameter of each panel along axis 3."""
    if theta is not None:
        return [medium.ray_parameter(theta)] * axis.n
    if p is not None:
        return [p] * axis.n
    if axis.unit.lower().startswith(("deg", "°")):
        return [medium.ray_parameter(angle) for angle in axis.values]
    if (steepest := max(abs(axis.o), abs(axis.last))) >= medium.slowness[0].max():
        raise InputError(
            f"axis 3 reaches {steepest:g}, too large for a ray parameter at the surface; "
            "give theta= or p=, or if it holds angles set unit3=degrees"
        )
    if steepest and axis.unit and "/" not in axis.unit:
        warn(
            f"axis 3 is in {axis.unit}, and yet it is read as the ray parameter; "
            "give theta= or p=, or correct unit3 to seconds per length"
        )
    return [float(value) for value in axis.values]


@contextmanager
def warning_once(said: set[str]) -> Iterator[None]:
    """Let through one warning on each subject, which its first word names, for all the panels."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for message in (str(warning.message) for warning in caught):
        if (subject := message.split()[0]) not in said:
            said.add(subject)
            warn(message)
