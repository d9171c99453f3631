from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field
from slantwave.angles import ShotMigration, SurveyMigration
from slantwave.angles.migration import step_plan as steps
from slantwave.earth import Earth
from slantwave.signals.wavelets import ricker
from slantwave.surveys import RegularSurvey
from tests.angles.earth import Line, event_depths, likeness
from tests.linear import dot_error

ONE_SHOT = Line(shots=Axis(1, -207), x=Axis(5, -400, 200))
ZERO_LAG = ONE_SHOT.h.n // 2


def test_a_shot_images_the_wavelet_of_its_data_with_the_stated_amplitude():
    line = ONE_SHOT
    for trace, x in zip(line.image()[:, ZERO_LAG], line.x.values, strict=True):
        cosine = 700 / np.hypot(x - line.shots.o, 700)
        stretch = cosine / 2000 + np.sqrt(4 - (1 - cosine**2)) / 2000
        assert likeness(trace, ricker((line.z.values - 700) * stretch, 12)) > 0.995
    # The data have unit amplitude, and gain as they converge on a point twice as deep again.
    assert line.image()[1, ZERO_LAG, 70] == pytest.approx(np.sqrt(3 / 2) / np.sqrt(700), rel=0.04)


def test_it_is_plain_phase_shift_on_a_grid_too_wide_and_too_long_to_wrap():
    z = Axis(60, 0, 10)
    vp, vs = 1800 + 0.8 * z.values, 700 + 0.9 * z.values
    line = replace(ONE_SHOT, shots=Axis(1, -200), z=z, h=Axis(3, -20, 20))
    data = ricker(line.t.values - np.hypot(0.7, line.offsets.values[:, None] / 1400), 10)
    ours = line.migration(vp=Field(vp, z), vs=Field(vs, z)).image(data[None])

    x = Axis(1024, -200 - 512 * 20, 20)
    hertz, kx = np.fft.rfftfreq(1024, line.t.d)[1:262], np.fft.fftfreq(x.n, x.d)[:, None]
    source, receiver = np.zeros((2, x.n, len(hertz)), complex)
    source[512], receiver[432:593] = (1j * hertz) ** -0.5, np.fft.rfft(data, 1024)[:, 1:262]
    spectra = np.fft.fft([source, receiver.conj()], axis=1)
    slowness = 1 / np.array([vp, vs])[..., None, None]
    plain, gathers, lags = np.zeros_like(ours), np.arange(502, 543, 10)[:, None], np.arange(-1, 2)
    for depth in range(1, z.n):
        mean = slowness[:, depth - 1 : depth + 1].mean(axis=1)
        spectra *= np.exp(-2 * np.pi * z.d * np.sqrt(kx**2 - (hertz * mean) ** 2 + 0j))
        source, receiver = np.fft.ifft(spectra, axis=1)
        plain[..., depth] = (source[gathers - lags] * receiver[gathers + lags]).real.sum(2)
    assert likeness(ours[..., 20:], plain[..., 20:]) > 0.999


def test_the_gathers_at_chosen_positions_are_those_of_the_whole_image():
    whole = ONE_SHOT.image(x=Axis(61, -600, 20))
    np.testing.assert_allclose(ONE_SHOT.image(), whole[10:51:10], atol=1e-5 * whole.max())


def test_an_image_may_start_at_any_depth():
    whole, deep = ONE_SHOT.image(z=Axis(172, 0, 5)), ONE_SHOT.image(z=Axis(30, 565, 10))
    assert likeness(deep, whole[..., 113::2]) > 0.9999
    assert event_depths(deep[:, ZERO_LAG], Axis(30, 565, 10)) == pytest.approx(700, abs=1)


def test_receivers_may_lie_on_a_sea_floor_between_the_nodes():
    z = Axis(48, 0, 20)
    vp, vs = (Field(np.where(z.values > 200, *pair), z) for pair in ((2000, 1500), (900, 0)))
    line = replace(ONE_SHOT, vp=vp, vs=vs, rz=213)
    image = line.image()
    assert not image[..., line.z.values < 213].any()
    assert event_depths(image[:, ZERO_LAG], line.z) == pytest.approx(700, abs=1)


def test_a_short_record_leaves_no_ghost_a_period_deeper():
    line = replace(ONE_SHOT, depths=(200,), offsets=Axis(41, -400, 20), t=Axis(90, 0, 0.008))
    trace = np.abs(line.image(x=Axis(1, -200))[0, ZERO_LAG])
    assert trace[line.z.values > 500].max() < 0.04 * trace.max()


def test_the_sides_absorb():
    narrow, wide = (replace(ONE_SHOT.migration(), margin=margin) for margin in (0, 3000))
    one, other = (operator.image(ONE_SHOT.data) for operator in (narrow, wide))
    assert np.abs(one - other).max() < 0.005 * other.max()


def sideways_gradient(gradient, shot, dip=0, ratio=2):
    """A shot over a plane through (0, 700), timed by Fermat's principle on circular rays."""
    line = replace(ONE_SHOT, shots=Axis(1, shot), t=Axis(350, 0, 0.008), h=Axis(1, 0, 20))
    along = np.arange(-850.0 if dip else -2500, 850 if dip else 2500)
    points, depths = along * np.cos(np.radians(dip)), 700 + along * np.sin(np.radians(dip))

    def time(station):
        speeds = (2000 + gradient * station) * (2000 + gradient * points)
        square = (points - station) ** 2 + depths**2
        return np.arccosh(1 + gradient**2 * square / (2 * speeds)) / abs(gradient)

    times = (time(shot) + ratio * time(shot + line.offsets.values[:, None])).min(axis=1)
    x = Axis(2, -2200, 4400)
    vp = 2000 + gradient * x.values[:, None]
    line = replace(line, vp=Field(vp, Axis(1), x), vs=Field(vp / ratio, Axis(1), x))
    return line, ricker(line.t.values - times[:, None], 12)[None]


@pytest.mark.parametrize(("dip", "most"), [(-50, 15), (-30, 1.7), (30, 0.2), (50, 1.5)])
@pytest.mark.parametrize("ratio", [1, 2])
def test_steep_dips_are_placed_under_a_contrast_of_30_percent(dip, most, ratio):
    # Velocities rise by 30% over the two kilometres about the image.
    line, data = sideways_gradient(0.26, 700 * np.tan(np.radians(dip)), dip, ratio)
    line = replace(line, x=Axis(3, -60, 60))
    depths = event_depths(line.migration().image(data)[:, 0], line.z)
    misses = (depths - 700) * np.cos(np.radians(dip)) - line.x.values * np.sin(np.radians(dip))
    assert np.abs(misses).max() < most


def test_more_references_image_a_lateral_gradient_better():
    line, data = sideways_gradient(0.35, -500)
    operator = line.migration()
    errors = [
        np.abs(event_depths(replace(operator, nref=nref).image(data)[:, 0], line.z) - 700).max()
        for nref in (1, 5, 12)
    ]
    assert errors[0] > 3 * errors[1] > 3 * errors[2]
    assert errors[1] < 4


MODEL = Axis(95, 0, 10), Axis(401, -4000, 20)
DEPTH, POSITION = np.meshgrid(*(axis.values for axis in MODEL))
EARTHS = {
    "a hard floor": (np.where(DEPTH > 300, 3500, 1500), {}),
    "a slow zone": (np.where(abs(DEPTH - 400) < 99, 1500, 2500), {}),
    "folds": (2000 + DEPTH + 200 * np.sin(POSITION / 400), {}),
    "a fault": (np.where(POSITION > DEPTH / 3 - 300, 2600, 2000), {}),
    "shale": (2500 + DEPTH, {"eps": 0.2, "delta": 0.1}),
    "slow sideways": (2500 + DEPTH, {"eps": -0.1}),
}


@pytest.mark.parametrize("name", EARTHS)
def test_coarser_grids_leave_the_image_of_noise_as_it_is(name, monkeypatch):
    (vp, thomsen), line = EARTHS[name], ONE_SHOT
    earth = Earth(Field(vp, *MODEL), Field(vp / 2, *MODEL), **thomsen)
    axes = line.t, line.z, Axis(3, -10, 10), Axis(161, -800, 10)
    operator = SurveyMigration(RegularSurvey(line.offsets, line.shots), earth, *axes, fmax=20)
    noise = np.random.default_rng(0).standard_normal(operator.data_shape)
    image = operator.image(noise)
    monkeypatch.setattr(steps, "_BORDER_CYCLES", steps.BORDER)  # which no coarser grid can hold
    finest = operator.image(noise)
    assert np.linalg.norm(image - finest) < 0.001 * np.linalg.norm(finest)


def test_the_number_of_threads_does_not_change_the_image(monkeypatch):
    line = replace(ONE_SHOT, shots=Axis(3, -200, 200))
    images = []
    for threads in "12":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        images.append(line.migration().image(line.data))
    np.testing.assert_array_equal(*images)


@settings(max_examples=15)
@given(
    lateral=st.sampled_from([0, 0.005, 0.4]),
    tops=st.tuples(st.floats(-20, 40), st.floats(-20, 40), st.floats(-30, 60)),
    lags=st.tuples(st.integers(1, 6), st.integers(-4, 1)),
    stride=st.integers(1, 3),
    start=st.floats(-0.05, 0.1),
    sign=st.sampled_from([1, -1]),
)
def test_modelling_is_the_exact_adjoint(lateral, tops, lags, stride, start, sign):
    sz, rz, oz = tops
    z, x, model = Axis(37, oz, 8), Axis(9, -30, 10 * stride), Axis(2, -1000, 2000)
    vp = np.outer([1, 1 + lateral], [1500, 2500])
    operator = ShotMigration(
        Axis(60, start, 0.008),
        Axis(11, -sign * 43, sign * 13),
        Axis(3, 15, sign * 333),
        z,
        Axis(lags[0], 10 * lags[1], 10),
        x,
        *(Field(velocity, Axis(2, -50, 500), model) for velocity in (vp, vp / 2)),
        sz=sz,
        rz=rz,
        fmin=3,
        margin=50,
    )
    assert dot_error(operator.model, operator.image, (x.n, lags[0], z.n)) < 1e-5


def test_the_adjoint_holds_when_the_band_is_shared_among_threads():
    operator = replace(ONE_SHOT.migration(z=Axis(6, 0, 10)), fmax=60, margin=6000)
    assert dot_error(operator.image, operator.model, ONE_SHOT.data.shape) < 1e-5
