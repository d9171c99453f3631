"""Angle gathers through steps of velocity."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field
from slantwave.angles import AngleTransform
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from tests.linear import dot_error, program_dot_error

Z, H, P = Axis(160, 0, 5), Axis(61, -300, 10), Axis(181, 0, 0.25)


def transform(vp, vs, a=P, **options):
    ratio = Field(vp / vs, Z)
    return AngleTransform(Z, H, Axis(1), a, ratio, angle="p", vp=Field(vp, Z), **options)


@pytest.mark.parametrize("degrees", [10, 20, 30])
@pytest.mark.parametrize("depth", [360, 440])
def test_a_plane_wave_pair_beside_a_step_focuses_at_its_depth_and_angle(depth, degrees):
    """The pair's image is a wavelet of its intercept time, less twice its ray parameter times h."""
    vp, vs = (np.where(Z.values < 400, *pair) for pair in ((1800, 2300), (600, 1000)))
    p = np.sin(np.radians(degrees)) / vp[depth // 5]
    rate = np.sqrt(vp**-2.0 - p**2) + np.sqrt(vs**-2.0 - p**2)
    times = Z.d * (np.cumsum(rate) - rate / 2)
    gather = ricker(times - times[depth // 5] - 2 * p * H.values[:, None], 15)
    angles = transform(vp, vs, dip=0).forward([gather])[0]
    assert P.values[angles[:, depth // 5].argmax()] == pytest.approx(degrees, abs=0.5)
    assert Z.values[angles[4 * degrees].argmax()] == depth


@settings(max_examples=10)
@given(st.floats(0.6, 1.8), st.floats(1.6, 4), st.floats(-30, 30), st.booleans())
def test_the_adjoint_is_exact(step, vpvs, dip, rho):
    vp = np.where(Z.values < 330, 2000, 2000 * step) + 0.3 * Z.values
    vs = vp / np.linspace(vpvs, 1.7, Z.n)
    operator = transform(vp, vs, Axis(21, -50, 5), dip=dip, rho=rho, polarity=True)
    assert dot_error(operator.forward, operator.adjoint, operator.model_shape) < 1e-5


def test_a_solver_gets_a_linear_pair_with_no_dip_given(sf):
    vp, x = np.where(Z.values < 400, 2000, 3000), Axis(3, 0, 10)
    command = "sfpsadcig vp=vp.rsf vs=vs.rsf na=9 oa=-20 da=5 nlag=61 dlag=10"
    files = {"vp": Cube(vp, [Z]), "vs": Cube(vp / 2, [Z])}
    assert program_dot_error(sf, command, [Z, H, x], [Z, Axis(9, -20, 5), x], **files) < 1e-5
