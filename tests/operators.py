"""A small case of every public operator, with its fields varying so that every kernel runs."""

import warnings

import numpy as np

from slantwave import Axis, Field
from slantwave.angles import AngleTransform, ShotMigration, SurveyMigration
from slantwave.conversion import ConversionStack, MapSurvey, Overburden, RegularSurvey
from slantwave.earth import Earth
from slantwave.slant_frames import (
    Extrapolation,
    Frame,
    Medium,
    Migration,
    PlaneWaves,
    Reflection,
    ReflectionAngles,
    Scattering,
    ZeroOffsetMigration,
)
from slantwave.surveys import Rotation

T, Z, X = Axis(24, 0, 0.008), Axis(9, 0, 10), Axis(7, 0, 10)
H, A, OFFSETS, SHOTS = Axis(3, -10, 10), Axis(5, -20, 10), Axis(4, -20, 15), Axis(3, 0, 25)
ANISOTROPIC, SECTORS = Earth(2000, 1000, eps=0.2, delta=0.1), Axis(2, 0, 180)
SLOPES = Axis(3, -1e-4, 1.5e-4)


def rising(low, high):
    return Field([[low, (low + high) / 2], [(low + high) / 2, high]], *2 * [Axis(2, -200, 500)])


def nodes(gz=0, sz=0):
    rows = [[sx, 0, gx, 0] for sx in (41, 3, 60, 22, -7) for gx in (12, 47)]
    return MapSurvey([*rows, [np.nan] * 4], delay=np.arange(11) / 500, sz=sz, gz=gz)


def patch():
    return MapSurvey(np.random.default_rng(0).uniform(-20, 60, (12, 4)), areal=True)


def _stack(**options):
    return ConversionStack(
        RegularSurvey(OFFSETS, SHOTS), Overburden(2000, 1000), T, Z, X, **options
    )


def _slant():
    return Medium(rising(2000, 2400), Z, X), T, Frame(1e-4)


OPERATORS = {
    "stack": lambda: _stack(dip=10, polarity=True),
    "stack to gathers": lambda: _stack(dip=rising(-20, 20), gathers=OFFSETS),
    "stack of nodes": lambda: ConversionStack(
        nodes(gz=np.arange(11)), Earth(rising(2000, 2400), 1000), T, Z, X, dip=rising(-9, 9)
    ),
    "stack in 3-D": lambda: ConversionStack(
        patch(), ANISOTROPIC, T, Z, X, y=H, dip=15, dipaz=40, polarity=True, azimuths=SECTORS
    ),
    "rotation": lambda: Rotation(patch(), T, np.arange(12)),
    "anisotropic migration": lambda: SurveyMigration(
        RegularSurvey(OFFSETS, SHOTS), ANISOTROPIC, T, Z, H, X, fmax=15, margin=0
    ),
    "shot migration": lambda: ShotMigration(T, OFFSETS, SHOTS, Z, H, X, 2000, 1000, margin=0),
    "receiver migration": lambda: SurveyMigration(
        nodes().lowered(0, 13), Earth(rising(2000, 2400), 1000), T, Z, H, X, fmax=15, margin=0
    ),
    "fourier transform": lambda: AngleTransform(Z, H, X, A, 2),
    "slant transform": lambda: AngleTransform(Z, H, X, A, rising(2, 3), dip=10),
    "extrapolation": lambda: Extrapolation(*_slant(), transmission=True),
    "reflection": lambda: Reflection(*_slant(), Scattering(internal=True, order=1)),
    "plane-wave migration": lambda: Migration(*_slant()),
    "converted plane-wave migration": lambda: Migration(
        *_slant(), vs=rising(900, 1200), sz=3, rz=3 * np.arange(X.n), polarity=True
    ),
    "zero-offset migration": lambda: ZeroOffsetMigration(*_slant()[:2], frames=3),
    "plane waves": lambda: PlaneWaves(nodes(sz=np.arange(11)), T, X, SLOPES, vel=1500),
    "reflection angles": lambda: ReflectionAngles(_slant()[0], SLOPES, A, dip=rising(-9, 9)),
}


def whole_numbers(shape, seed=0):
    return np.random.default_rng(seed).integers(-9, 10, shape).astype(np.float32)


def results():
    """Each operator both ways. Noise is too rough for the grids, and that is no matter here."""
    with warnings.catch_warnings(action="ignore"):
        for name, operator in ((name, make()) for name, make in OPERATORS.items()):
            yield name, operator.forward(whole_numbers(operator.model_shape))
            yield f"{name}, adjoint", operator.adjoint(whole_numbers(operator.data_shape))
