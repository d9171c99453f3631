"""Dot tests on rough models and awkward grids."""

from dataclasses import replace

import hypothesis
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis, Field
from slantwave.slant_frames import (
    Band,
    Extrapolation,
    Frame,
    Medium,
    Migration,
    Reflection,
    Scattering,
    ZeroOffsetMigration,
)
from tests.linear import dot_error

pytestmark = pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")

bands = st.sampled_from([None, Band(8, 50), Band(0, 30)])
scatterings = st.builds(
    Scattering,
    st.sampled_from(["fixedp", "printed", "normal"]),
    st.booleans(),
    st.booleans(),
    st.booleans(),
    st.integers(0, 2),
)


@st.composite
def settings(draw):
    """A medium, a time axis and a frame."""
    t = Axis(draw(st.sampled_from([47, 64])), draw(st.sampled_from([0, -0.1, 0.004])), 0.008)
    x = Axis(draw(st.sampled_from([1, 2, 9, 40])), -3, draw(st.sampled_from([1.5, 10])))
    z = Axis(draw(st.sampled_from([2, 3, 18, 70])), 100, 4)
    rng = np.random.default_rng(draw(st.integers(0, 9)))

    def rough(least, most):
        across = x if draw(st.booleans()) else Axis(1)
        return Field(rng.uniform(least, most, (across.n, z.n)), z, across)

    medium = Medium(rough(1800, 2500), z, x, rough(2, 2.4))
    p = draw(st.sampled_from([0, 1e-4, -2e-4, 3.5e-4]))
    approx = draw(st.sampled_from(["hyperbolic", "parabolic"]))
    return medium, t, Frame(p, approx, draw(st.booleans()))


@given(settings(), st.booleans(), st.booleans(), bands)
def test_extrapolation_has_an_exact_adjoint(setting, upward, transmission, band):
    operator = Extrapolation(*setting, upward=upward, transmission=transmission, band=band)
    assert dot_error(operator.forward, operator.adjoint, (setting[0].x.n, setting[1].n)) < 1e-5


@given(settings(), scatterings, bands)
def test_reflection_has_an_exact_adjoint(setting, scattering, band):
    operator = Reflection(*setting, scattering, band=band)
    assert dot_error(operator.forward, operator.adjoint, (setting[0].x.n, setting[1].n)) < 1e-5


@given(settings(), st.integers(1, 5), bands)
def test_migration_has_an_exact_adjoint(setting, frames, band):
    operator, medium = Migration(*setting, frames=frames, band=band), setting[0]
    assert dot_error(operator.model, operator.image, (medium.x.n, medium.z.n)) < 1e-5


@given(settings(), st.booleans(), st.floats(80, 103), st.booleans(), st.booleans())
@hypothesis.settings(max_examples=25)
def test_converted_and_turning_waves_have_an_exact_adjoint(setting, turns, sz, relief, polarity):
    rough, t, frame = setting
    x, z = rough.x, rough.z.window(0, rough.z.n + 3)
    speeds = np.pad(rough.vel.values, ((0, 0), (10, 0)), constant_values=1700)
    medium = Medium(replace(rough.vel, values=speeds, z=z.window(-7, z.n + 7)), z, x)
    frame = replace(frame, p=1 / 2100 if turns else frame.p or 5e-5)
    rz = 100 + relief * 7 * np.cos(np.arange(x.n))
    operator = Migration(medium, t, frame, vs=900, sz=sz, rz=rz, polarity=polarity)
    assert dot_error(operator.model, operator.image, operator.model_shape) < 1e-5


@given(settings(), st.integers(1, 9), bands)
@hypothesis.settings(max_examples=15)
def test_zero_offset_migration_has_an_exact_adjoint(setting, frames, band):
    operator = ZeroOffsetMigration(*setting[:2], frames=frames, band=band)
    assert dot_error(operator.model, operator.image, operator.model_shape) < 1e-5
