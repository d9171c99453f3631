"""Models that are finer than the depth step, and the holes in a well log."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis, Field, SlantwaveWarning
from slantwave.earth import Earth
from slantwave.earth.legs import ray_leg
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import Band, Frame, Medium, Reflection
from tests.slant_frames import shots
from tests.slant_frames.references import misfit

LOG = Axis(2241, 0, 0.25, "Depth", "m")
IMAGE = "nz=56 dz=10 nx=5 ox=-50 dx=25"
PROGRAMS = {
    "stack": f"sfpsccp vp=vp.rsf vs=vs.rsf dip=10 {IMAGE}",
    "stack, trace by trace": f"sfpsccp vp=vp.rsf vs=vs.rsf dip=10 eps=eps.rsf {IMAGE}",
    "shots": f"sfpssrmig vp=vp.rsf vs=vs.rsf nlag=1 fmax=25 margin=0 {IMAGE}",
    "plane waves": "sfplanewave np=1 | sfslantfd mode=migrate vel=vp.rsf vs=vs.rsf dz=10 fmax=25",
}
SHOTS = Cube(shots.cube(1000).data[20:37:2], [shots.T, shots.OFFSETS, Axis(9, -200, 50, "Shot")])


@given(seed=st.integers(0, 99), step=st.floats(0.3, 40), top=st.floats(0, 20))
def test_any_step_keeps_the_vertical_time_of_a_log(seed, step, top):
    slowness = np.random.default_rng(seed).uniform(1 / 5000, 1 / 1500, LOG.n)
    z = top + step * np.arange(12)
    nodes = Earth(Field(1 / slowness, LOG)).slowness("P", z).ravel()
    edges = np.r_[LOG.values, LOG.last + LOG.d] - LOG.d / 2
    times = np.interp(z[[0, -1]], edges, np.r_[0, np.cumsum(slowness) * LOG.d])
    assert np.trapezoid(nodes, z) == pytest.approx(times[1] - times[0], rel=1e-9)


def test_a_gradient_and_the_inside_of_a_thick_bed_keep_their_values():
    z = np.arange(0, 500, 7.0)
    gradient = Earth(Field(2000 + 0.5 * LOG.values, LOG)).slowness("P", z).ravel()
    np.testing.assert_allclose(1 / gradient, 2000 + 0.5 * z, rtol=1e-12)
    beds = Earth(Field(np.where(LOG.values < 200, 2100, 3300), LOG)).slowness("P", z).ravel()
    assert np.count_nonzero(np.diff(beds)) == 3


def test_rays_keep_the_model_s_own_steps_unless_its_beds_are_thinner_than_the_image_s():
    blocky = np.select([LOG.values < 200, LOG.values < 230], [2000, 3000], 2200 + LOG.values)
    streaky = blocky + 100 * (LOG.values % 2 < 1)
    counts = [len(ray_leg(Earth(Field(v, LOG)), "P", 0, 500, step=10)) for v in (blocky, streaky)]
    assert counts == [2000, 50]


@pytest.mark.long
@pytest.mark.parametrize("program", PROGRAMS)
def test_thin_beds_that_the_depth_step_would_alias_act_as_their_mean(sf, program):
    def image(strength):
        beds = strength * np.cos(2 * np.pi * LOG.values / 2.5)  # every node is on a slow bed
        logs = {"vp": 2000 / (1 + beds), "vs": 1000 / (1 + beds), "eps": 0.01 + beds / 4}
        made = sf(PROGRAMS[program], SHOTS, **{k: Cube(v, [LOG]) for k, v in logs.items()}).data
        return made / made.max()

    assert misfit(image(0.2), image(0)) < 0.01


def test_a_log_at_a_coarse_step_reflects_as_a_convolution_with_all_its_beds_does():
    t, rng = Axis(300, 0, 0.002), np.random.default_rng(1)
    velocity = 2600 + 200 * rng.normal(size=LOG.n) * np.hanning(LOG.n) + 250 * (LOG.values > 300)
    times = 0.05 + 2 * np.cumsum(LOG.d / velocity)[:-1] - LOG.d / velocity[0]
    coefficients = np.diff(velocity) / (velocity[1:] + velocity[:-1])
    convolved = coefficients @ ricker(t.values - times[:, None], 30)

    def modelled(dz):
        medium = Medium(Field(velocity, LOG), Axis(int(LOG.last / dz) + 1, 0, dz), Axis(1))
        operator = Reflection(medium, t, Frame(), band=Band(0, 120))
        return operator.forward(ricker(t.values - 0.05, 30)[None])[0]

    assert misfit(modelled(4), convolved) < 0.07
    with pytest.warns(SlantwaveWarning, match=r"dz=10 gives .* which are averaged.* use dz=[56]"):
        assert misfit(modelled(10), convolved) > 0.1


@pytest.mark.parametrize("null", [-999.25, 0, 1e30])
def test_a_null_between_the_nodes_is_refused_with_the_remedy(sf, null):
    log = Cube(np.where(LOG.values == 123.25, null, 2000), [LOG])
    pulse = Cube(ricker(shots.T.values - 0.1, 12), [shots.T])
    for command, source in (
        ("sfslantfd mode=model vel=2000 den=log.rsf dz=4", pulse),
        (f"sfpsccp vp=log.rsf vs=1000 {IMAGE}", SHOTS),
    ):
        line = sf.refusal(command, source, log=log)
        assert f"is {null:g} at z=123.25" in line
        assert "interpolate across a log's nulls" in line
    assert sf("sfslantfd vel=log.rsf nz=30 dz=4", pulse).data.any()


def test_a_log_that_starts_under_the_surface_is_named(sf):
    log = Cube(2000 + LOG.values[400:], [LOG.window(400, LOG.n - 400)])
    pulse = Cube(ricker(shots.T.values - 0.1, 12), [shots.T])
    sf("sfslantfd mode=model vel=log.rsf dz=4", pulse, log=log)
    assert "starts at z=100, which is taken as the surface; give oz=100" in sf.messages[0]
    sf("sfslantfd mode=model vel=log.rsf dz=4 oz=100", pulse)
    assert not sf.messages
    for command, source in (
        ("sfslantfd vel=log.rsf dz=4 oz=0", pulse),
        (f"sfpsccp vp=log.rsf vs=1000 {IMAGE}", SHOTS),
        ("sfslantfd mode=migrate vel=log.rsf dz=10", sf("sfplanewave np=1", SHOTS)),
    ):
        assert "fill in the top that it lacks" in sf.refusal(command, source)
