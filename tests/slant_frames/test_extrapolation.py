import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError, SlantwaveWarning
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import Band, Extrapolation, Frame, Medium, Reflection
from tests.slant_frames.references import (
    beam,
    by_modes,
    gabor,
    gradient,
    misfit,
    one_way,
    phase_shift,
)

astray = pytest.mark.filterwarnings("ignore:much of the energy")
coarse = pytest.mark.filterwarnings("ignore:.*points per wavelength")


def beam_errors(theta):
    t, x, z = Axis(640, 0, 0.004), Axis(560, -2800, 10), Axis(201, 0, 5)
    velocity = gradient(z)
    medium = Medium(velocity, z, x)
    p = medium.ray_parameter(theta)
    source = beam(t, x, p, -np.sign(theta) * 1600, 400, when=0.45)
    exact = phase_shift(source, t, x, z, velocity.values[0], times=2, traces=2)
    frames = Frame(p), Frame(p, "parabolic"), Frame(0)
    return [misfit(Extrapolation(medium, t, frame).forward(source), exact) for frame in frames]


@astray
@pytest.mark.parametrize("theta", [40, 45, -43])
def test_a_steep_beam_in_a_gradient_matches_phase_shift(theta):
    hyperbolic, parabolic, vertical = beam_errors(theta)
    assert hyperbolic < 0.08
    assert 2 * hyperbolic < parabolic < 0.3
    assert vertical > 1


def test_the_upcoming_wave_matches_phase_shift_too():
    t, x, z = Axis(256, 0, 0.004), Axis(256, 0, 10), Axis(81, 0, 5)
    velocity = gradient(z, rate=1.0)
    medium = Medium(velocity, z, x)
    p = medium.ray_parameter(-30)
    source = beam(t, x, p, 1500, 300, when=0.3)
    carried = Extrapolation(medium, t, Frame(p), upward=True).forward(source)
    assert misfit(carried, phase_shift(source, t, x, z, velocity.values[0])) < 0.015


def refinement_errors(approx):
    t, errors = Axis(128, 0, 0.008), []
    for refined in (1, 2, 4):
        x, z = Axis(80 * refined, 0, 32 / refined), Axis(5 * refined + 1, 0, 96 / refined)
        velocity = gradient(z)
        medium = Medium(velocity, z, x)
        p = medium.ray_parameter(25)
        source = beam(t, x, p, 1000, 300, when=0.35, frequency=20, wavelet=gabor)
        carried = Extrapolation(medium, t, Frame(p, approx)).forward(source)
        errors.append(misfit(carried, one_way(source, t, x, z, velocity.values[0], p, approx)))
    return np.array(errors)


@pytest.mark.parametrize("approx", ["hyperbolic", "parabolic"])
def test_the_error_falls_at_second_order(approx):
    errors = refinement_errors(approx)
    assert (np.log2(errors[:-1] / errors[1:]) > 1.9).all()


def test_the_lateral_correction_converges_at_second_order():
    t, results = Axis(128, 0, 0.008), []
    for refined in (1, 2, 4, 8):
        x, z = Axis(64 * refined, 0, 32 / refined), Axis(10 * refined + 1, 0, 40 / refined)
        lens = 200 * np.sin(np.pi * x.values[:, None] / 1024) * np.cos(z.values / 300)
        medium = Medium(Field(1 / (1 / 2000 + lens / 2000**2), z, x), z, x)
        source = beam(t, x, 2e-4, 900, 220, when=0.35, frequency=20, wavelet=gabor)
        results.append(Extrapolation(medium, t, Frame(2e-4)).forward(source)[::refined])
    changes = np.linalg.norm(np.diff(results, axis=0), axis=(1, 2))
    assert (np.log2(changes[:-1] / changes[1:]) > 1.8).all()


def rough_gains(theta, lateral):
    """The change in energy of a wide beam and of white noise, over 5000 steps."""
    rng = np.random.default_rng(1)
    t, x, z = Axis(128, 0, 0.008), Axis(96, 0, 20), Axis(5001, 0, 0.1)
    rough = rng.uniform(1500, 3000, (x.n if lateral else 1, z.n))
    medium = Medium(Field(rough, z, x if lateral else Axis(1)), z, x)
    operator = Extrapolation(medium, t, Frame(np.sin(np.radians(theta)) / 2000, lmo=True))
    sources = beam(t, x, 0, 800, 300, 0.25, frequency=12), rng.standard_normal((x.n, t.n))
    return [np.sum(operator.forward(wave) ** 2.0) / np.sum(wave**2) for wave in sources]


@astray
@coarse
@pytest.mark.parametrize("lateral", [False, True])
@pytest.mark.parametrize("theta", [0, 35])
def test_5000_rough_steps_do_not_grow_the_energy(theta, lateral):
    of_beam, of_noise = rough_gains(theta, lateral)
    assert 0.95 < of_beam < 1.001
    assert 0.1 < of_noise < 1


@pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")
@given(
    st.sampled_from([8, 128]),
    st.sampled_from([5, 25, 200]),
    st.sampled_from([0.2, 4, 30]),
    st.floats(-85, 85),
    st.sampled_from(["hyperbolic", "parabolic"]),
)
@settings(max_examples=20)
@example(8, 5, 0.2, 79, "parabolic")
@example(128, 25, 0.2, 75, "hyperbolic")
@example(8, 200, 4, 20, "parabolic")
def test_steep_frames_and_short_records_stay_stable(samples, dx, dz, theta, approx):
    t, x = Axis(samples, 0, 0.004), Axis(300, 0, dx)
    medium, noise = Medium(2000, Axis(30, 0, dz), x), np.random.default_rng(0).random((x.n, t.n))
    carried = Extrapolation(medium, t, Frame(medium.ray_parameter(theta), approx)).forward(noise)
    assert np.linalg.norm(carried) < np.linalg.norm(noise)


@pytest.mark.parametrize("lmo", [False, True])
@pytest.mark.parametrize("adj", [False, True])
def test_what_leaves_the_record_does_not_wrap_round(adj, lmo):
    t, x, z = Axis(200, 0, 0.004), Axis(128, 0, 10), Axis(121, 0, 10)
    operator = Extrapolation(Medium(2000, z, x), t, Frame(1e-4, lmo=lmo))
    source = beam(t, x, 0 if lmo else 1e-4, 600, 200, when=0.2 if adj else 0.6)
    carried = operator.adjoint(source) if adj else operator.forward(source)
    assert np.abs(carried).max() < 1e-3


@pytest.mark.filterwarnings("ignore:a wave needs")
def test_a_wave_that_is_a_whole_transform_late_returns_a_thousand_times_weaker():
    t = Axis(200, 0, 0.004)
    late = Extrapolation(Medium(2000, Axis(321, 0, 10), Axis(1)), t, Frame())
    assert np.abs(late.forward(ricker(t.values - 0.3, 20)[None])).max() < 1.01e-3


def side_error(theta, angle):
    t, z = Axis(256, 0, 0.006), Axis(101, 0, 10)
    narrow, wide = Axis(120, 0, 10), Axis(520, -2000, 10)
    p, slope = np.sin(np.radians([theta, angle])) / 2000
    source = beam(t, narrow, slope, 750 if angle > 0 else 450, 160, when=0.3)
    carried = Extrapolation(Medium(2000, z, narrow), t, Frame(p)).forward(source)
    padded = np.pad(source, ((200, 200), (0, 0)))
    unbounded = Extrapolation(Medium(2000, z, wide), t, Frame(p)).forward(padded)[200:-200]
    assert np.linalg.norm(unbounded) < 0.85 * np.linalg.norm(source)
    return np.linalg.norm(carried - unbounded) / np.linalg.norm(source)


@astray
@coarse
@pytest.mark.parametrize(("theta", "angle"), [(45, 45), (-60, -60), (0, 35), (10, -30)])
def test_the_sides_absorb(theta, angle):
    assert side_error(theta, angle) < 0.005


def test_a_negative_angle_gives_the_mirror_image():
    t, x, z = Axis(128, 0, 0.008), Axis(128, 0, 15), Axis(61, 0, 5)
    lens = 2000 + 0.1 * x.values[:, None] + 0.5 * z.values
    source = beam(t, x, 2.5e-4, 700, 250, when=0.3, frequency=12)
    right = Extrapolation(Medium(Field(lens, z, x), z, x), t, Frame(2.5e-4)).forward(source)
    mirrored = Extrapolation(Medium(Field(lens[::-1], z, x), z, x), t, Frame(-2.5e-4))
    assert misfit(mirrored.forward(source[::-1])[::-1], right) < 1e-3


def test_sections_with_the_moveout_removed_give_the_same_wave():
    t, x, z = Axis(256, 0, 0.004), Axis(128, -1024, 16), Axis(41, 0, 5)
    medium, p = Medium(gradient(z), z, x), 2.5e-4  # one sample a trace
    slanted = Extrapolation(medium, t, Frame(p)).forward(beam(t, x, p, 0, 250, 0.4))
    flat = Extrapolation(medium, t, Frame(p, lmo=True)).forward(beam(t, x, 0, 0, 250, 0.4))
    restored = np.array([np.roll(trace, index - 64) for index, trace in enumerate(flat)])
    assert misfit(restored, slanted) < 3e-3


@pytest.mark.parametrize("upward", [False, True])
@pytest.mark.parametrize("theta", [0, 35])
def test_transmission_conserves_the_flux_through_a_smooth_model(theta, upward):
    t, z = Axis(256, 0, 0.004), Axis(401, 0, 2)
    velocity, density = gradient(z, rate=1.0), gradient(z, 2.0, 5e-4)
    medium = Medium(velocity, z, Axis(1), density)
    p = medium.ray_parameter(theta)
    source = ricker(t.values - 0.2, 20)[None]
    carried = Extrapolation(medium, t, Frame(p), upward=upward, transmission=True).forward(source)
    impedance = density.values[0] / np.sqrt(velocity.values[0] ** -2 - p**2)
    expected = (impedance[-1] / impedance[0]) ** (-0.5 if upward else 0.5)
    assert np.linalg.norm(carried) / np.linalg.norm(source) == pytest.approx(expected, rel=1e-3)


def lateral_errors(contrast, angles=(0, 15, 30, 45)):
    t, x, z = Axis(160, 0, 0.008), Axis(224, 0, 15), Axis(101, 0, 5)
    velocity = 2000 * (1 + contrast * np.sin(2 * np.pi * x.values / 1500))
    medium = Medium(Field(np.tile(velocity[:, None], z.n), z, x), z, x)
    slopes = [medium.ray_parameter(theta) for theta in angles]
    sources = [beam(t, x, p, 1300, 300, when=0.35, frequency=12) for p in slopes]
    exact = by_modes(sources, t, x, z.last, velocity)
    return [
        misfit(Extrapolation(medium, t, Frame(p)).forward(source), wave)
        for p, source, wave in zip(slopes, sources, exact, strict=True)
    ]


@pytest.mark.parametrize(
    ("contrast", "bounds"),
    [
        (0, [0.015, 0.02, 0.035, 0.09]),
        (0.05, [0.015, 0.02, 0.035, 0.08]),
        (0.1, [0.025, 0.03, 0.05, 0.16]),
        (0.2, [0.08, 0.08, 0.15, 0.6]),
    ],
)
def test_lateral_contrasts_are_crossed_within_the_stated_limits(contrast, bounds):
    np.testing.assert_array_less(lateral_errors(contrast), bounds)


@coarse
def test_a_point_source_leaves_no_evanescent_noise():
    t, x, z = Axis(400, 0, 0.004), Axis(200, 0, 10), Axis(101, 0, 5)
    source = np.zeros((x.n, t.n))
    source[100] = ricker(t.values - 0.1, 20)
    carried = Extrapolation(Medium(2000, z, x), t, Frame(2.5e-4)).forward(source)
    assert np.abs(carried[:, 250:]).max() < 0.005 * np.abs(carried).max()


def test_a_spike_does_not_ring_at_the_end_of_the_record():
    t, source = Axis(500, 0, 0.004), np.eye(1, 500, 20)
    half_a_sample = Medium(2000, Axis(2, 0, 4), Axis(1))
    carried = Extrapolation(half_a_sample, t, Frame()).forward(source)
    assert np.abs(carried[:, 200:]).max() < 1e-3


def test_the_band_passes_its_inside_unchanged_and_stops_the_rest():
    t, medium = Axis(1000, 0, 0.004), Medium(2000, Axis(2, 0, 8), Axis(1))
    carried = Extrapolation(medium, t, Frame(), band=Band(10, 60)).forward(np.eye(1, t.n, 499))
    response, frequencies = np.fft.rfft(np.roll(carried[0], -500)), np.fft.rfftfreq(t.n, t.d)
    assert response[(frequencies > 21) & (frequencies < 53)] == pytest.approx(1, abs=0.01)
    assert np.abs(response[(frequencies < 9) | (frequencies > 61)]).max() < 0.01


@pytest.mark.parametrize("scale", [1e-30, 0, 1e30])
def test_the_answer_scales_with_the_input(scale):
    t, x, z = Axis(64, 0, 0.008), Axis(40, 0, 20), Axis(11, 0, 5)
    operator, source = Extrapolation(Medium(2000, z, x), t, Frame()), beam(t, x, 0, 400, 150)
    scaled = operator.forward(scale * source).astype(float)
    assert scaled == pytest.approx(scale * operator.forward(source), abs=1e-5 * scale)


def test_a_ray_that_turns_is_refused_with_its_depth_and_the_largest_angle():
    z = Axis(101, 0, 10, unit="m")
    medium, t = Medium(gradient(z, rate=2.0), z, Axis(1)), Axis(64, 0, 0.004)
    with pytest.raises(InputError, match=r"turns at depth 420 m.*within ±29\.9 degrees.*nz=42"):
        Extrapolation(medium, t, Frame(medium.ray_parameter(-45)))
    Extrapolation(medium, t, Frame(medium.ray_parameter(29.9)))


@pytest.mark.parametrize(("dx", "dz", "name"), [(60, 1, "dx=60"), (10, 200, "dz=200")])
def test_a_coarse_grid_draws_a_warning_with_numbers(dx, dz, name):
    t, x = Axis(256, 0, 0.004), Axis(128, 0, dx)
    source = beam(t, x, 2.5e-4, 64 * dx, 300, when=0.5)
    with pytest.warns(SlantwaveWarning, match=rf"{name} gives [\d.]+ points per wavelength"):
        Extrapolation(Medium(2000, Axis(2, 0, dz), x), t, Frame()).forward(source)


def test_a_velocity_in_metres_on_a_grid_in_kilometres_draws_a_warning():
    t, x = Axis(64, 0, 0.004), Axis(200, 0, 0.01)
    operator = Extrapolation(Medium(2000, Axis(11, 0, 0.005), x), t, Frame())
    with pytest.warns(SlantwaveWarning, match=r"evanescent waves at v=2000 hold 9\d%"):
        operator.forward(beam(t, x, 0, 1, 0.03))


def test_a_record_too_short_for_the_model_draws_a_warning():
    t = Axis(64, 0, 0.004)
    with pytest.warns(SlantwaveWarning, match="needs 500 s"):
        Extrapolation(Medium(2, Axis(101, 0, 10), Axis(1)), t, Frame()).forward(np.ones((1, 64)))


@pytest.mark.parametrize("section", [np.ones((3, 64)), np.ones((2, 1, 64)), [[np.nan] * 64]])
def test_a_section_that_does_not_fit_is_refused(section):
    operator = Extrapolation(Medium(2000, Axis(2), Axis(1)), Axis(64, 0, 0.004), Frame())
    with pytest.raises(InputError, match="the section"):
        operator.forward(section)


@pytest.mark.parametrize("mode", ["down", "up", "model"])
@pytest.mark.parametrize(("angle", "wrong"), [(25, -25), (-40, 0)])
def test_a_wrong_frame_draws_the_angle_that_fits(mode, angle, wrong):
    t, x, z = Axis(160, 0, 0.008), Axis(160, 0, 12), Axis(81, 0, 5)
    medium = Medium(gradient(z), z, x)
    source = beam(t, x, medium.ray_parameter(angle), 950, 300, when=0.4, frequency=14)

    def carried(theta):
        frame = Frame(medium.ray_parameter(theta))
        if mode == "model":
            return Reflection(medium, t, frame).forward(source)
        return Extrapolation(medium, t, frame, upward=mode == "up").forward(source)

    with pytest.warns(SlantwaveWarning, match=f"outside the frame of theta={wrong},") as caught:
        astray = carried(wrong)
    advised = int(
        next(m for m in map(str, (w.message for w in caught)) if "give theta" in m).split("=")[-1]
    )
    assert advised == pytest.approx(angle, abs=4)
    assert misfit(astray, carried(advised)) > 0.5
