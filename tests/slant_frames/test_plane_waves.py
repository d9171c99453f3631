"""Slant stacks of surveys, beside the stationary points that they should find."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, InputError, SlantwaveWarning
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import PlaneWaves
from slantwave.surveys import MapSurvey, RegularSurvey
from tests.linear import dot_error
from tests.slant_frames.references import misfit

T, HERE = Axis(250, 0, 0.004), Axis(1, 0, 20)
SOURCES = np.arange(-1200, 1201, 10.0)


def node(sources, **more):
    """One receiver at x = 0."""
    return MapSurvey([[source, 0, 0, 0] for source in sources], **more)


def flat(sources, t=T, sz=0.0, start=0.0):
    """The reflection from 400 m under 2000 m/s."""
    times = np.hypot(800 - sz, sources) / 2000 - start
    return ricker(t.values - times[:, None], 20)


def exact(t, p, sz=0.0):
    """Its section by stationary phase: the wavelet at τ, over the root of the curvature."""
    cosine = np.sqrt(1 - (2000 * p) ** 2)
    return ricker(t.values - (800 - sz) * cosine / 2000, 20) * np.sqrt(
        2000 * (800 - sz) / cosine**3
    )


def section(sources, p, **options):
    return PlaneWaves(node(sources), T, HERE, Axis(1, p), **options).image(flat(sources))[0, 0]


@pytest.mark.parametrize("p", [0, 1e-4, -2.5e-4])
def test_a_reflection_keeps_its_wavelet_at_the_stationary_time(p):
    assert misfit(section(SOURCES, p), exact(T, p)) < 0.1
    bare = section(SOURCES, p, rho=False)
    assert np.corrcoef(bare, exact(T, p))[0, 1] < 0.75


def test_the_taper_removes_the_events_of_the_spread_s_ends():
    short = SOURCES[np.abs(SOURCES) <= 700]
    late = T.values > 0.47
    tapered, cut = (np.abs(section(short, 0, taper=taper)[late]).max() for taper in (0.15, 0))
    assert tapered < cut / 2


@pytest.mark.filterwarnings("ignore:the shots are 100 apart")
def test_anti_aliasing_removes_the_false_events_of_sparse_shots():
    away = np.abs(T.values - 0.4 * np.sqrt(1 - 0.6**2)) > 0.12
    clean, raw = (section(SOURCES[::10], 3e-4, antialias=each)[away] for each in (True, False))
    assert np.linalg.norm(clean) < 0.5 * np.linalg.norm(raw)


def test_shots_too_sparse_for_the_wavelet_name_the_ray_parameter_that_fits():
    with pytest.warns(SlantwaveWarning, match=r"100 apart, so past p=0\.0002"):
        section(SOURCES[::10], 3e-4)


@pytest.mark.parametrize(
    "sources",
    [
        SOURCES + np.random.default_rng(0).uniform(-4, 4, SOURCES.size),
        np.r_[SOURCES, SOURCES[90:130]],
        np.delete(SOURCES, [97, 103, 110]),
        np.r_[SOURCES[:100], SOURCES[100::2]],
        np.r_[SOURCES, SOURCES + 0.5, SOURCES + 1, SOURCES + 1.5, SOURCES + 2],
    ],
    ids=["jittered", "repeated", "missing", "two spacings", "clustered"],
)
def test_uneven_shots_give_the_section_of_even_ones(sources):
    assert misfit(section(sources, 1e-4), section(SOURCES, 1e-4)) < 0.02


def test_a_late_record_and_delayed_traces_lose_no_event():
    t, p = Axis(150, 0.36, 0.004), Axis(1, 3e-4)  # τ is 0.32 s
    delay = 0.05 * (np.abs(SOURCES) > 500)
    waves = PlaneWaves(node(SOURCES, delay=delay), t, HERE, p)
    assert waves.tau.o < 0.1
    assert waves.tau.last >= t.last + 0.05
    found = waves.image(flat(SOURCES, t, start=delay))[0, 0]
    assert misfit(found, exact(waves.tau, p.o)) < 0.15


def test_sources_at_many_depths_are_brought_to_their_mean():
    depths = 30 + 25 * np.sin(SOURCES / 150)
    survey, p = node(SOURCES, sz=depths), Axis(1, 1e-4)
    waves = PlaneWaves(survey, T, HERE, p, vel=2000)
    assert misfit(waves.image(flat(SOURCES, sz=depths))[0, 0], exact(T, p.o, waves.sz)) < 0.1
    with pytest.warns(SlantwaveWarning, match="give the velocity there as vel="):
        PlaneWaves(survey, T, HERE, p)


def test_nothing_comes_round_from_the_other_end_of_the_record():
    sources = SOURCES[::4]
    early = np.tile(ricker(T.values - 0.08, 20), (sources.size, 1)) * (sources < -700)[:, None]
    made = PlaneWaves(node(sources), T, HERE, Axis(1, 3e-4), taper=0).image(early)
    assert np.abs(made).max() < 0.01 * 40 * np.sqrt(20)


@pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")
@settings(max_examples=25)
@given(
    seed=st.integers(0, 99),
    x=st.sampled_from([Axis(1, 20, 10), Axis(9, -3, 7), Axis(4, 0, 30)]),
    p=st.sampled_from([Axis(1), Axis(4, -3e-4, 2e-4)]),
    origin=st.sampled_from([0, -0.05, 0.1]),
    rho=st.booleans(),
)
def test_any_survey_has_an_exact_adjoint(seed, x, p, origin, rho):
    rng = np.random.default_rng(seed)
    rows = [[sx, 0, gx, 0] for sx in rng.uniform(-50, 90, 6) for gx in (0, 11, 19, 33, 40)]
    delay, sz = rng.uniform(0, 0.03, len(rows)), np.repeat(rng.uniform(0, 9, 6), 5)
    survey = MapSurvey([*rows, [np.nan] * 4], delay=np.r_[delay, 0], sz=np.r_[sz, 0])
    waves = PlaneWaves(survey, Axis(37, origin, 0.004), x, p, rho=rho, vel=1500)
    assert dot_error(waves.forward, waves.adjoint, waves.model_shape) < 1e-5


def test_parts_of_the_traces_add_up_to_the_whole():
    survey = RegularSurvey(Axis(9, -80, 20), Axis(12, 0, 20))
    waves = PlaneWaves(survey, T, Axis(12, 0, 20), Axis(3, -1e-4, 1e-4))
    table = np.random.default_rng(0).standard_normal(waves.data_shape)
    parts = (range(0, 50), range(50, 108, 2), range(51, 108, 2), range(0))
    total = sum(waves.image_stream(table.__getitem__, part) for part in parts)
    assert misfit(total, waves.image(table)) < 1e-6


def test_sections_on_another_time_step_are_refused():
    with pytest.raises(InputError, match="give them one step"):
        PlaneWaves(node(SOURCES), T, HERE, Axis(1), tau=Axis(100, 0, 0.008))
