"""Waves in slant frames: extrapolation, coupled modelling and plane-wave migration.

A slant frame (Estevez) moves with a plane wave of ray parameter p, so that a one-way equation is
accurate around that wave's direction, and not only around the vertical. Sections are arrays of
shape ``(x.n, t.n)`` in ordinary coordinates, and images have shape ``(x.n, z.n)``. z points down,
and angles are in degrees from the vertical, positive toward +x.
"""

from slantwave.signals.band import Band
from slantwave.slant_frames.dispersion import radius, usable_range, vertical_wavenumber
from slantwave.slant_frames.medium import Frame, Medium
from slantwave.slant_frames.migration.operator import Migration, ZeroOffsetMigration
from slantwave.slant_frames.modelling.coupling import Scattering
from slantwave.slant_frames.modelling.extrapolation import Extrapolation
from slantwave.slant_frames.modelling.reflection import Reflection
from slantwave.slant_frames.plane_waves.operator import PlaneWaves
from slantwave.slant_frames.reflection_angles import ReflectionAngles

__all__ = [
    "Band",
    "Extrapolation",
    "Frame",
    "Medium",
    "Migration",
    "PlaneWaves",
    "Reflection",
    "ReflectionAngles",
    "Scattering",
    "ZeroOffsetMigration",
    "radius",
    "usable_range",
    "vertical_wavenumber",
]
