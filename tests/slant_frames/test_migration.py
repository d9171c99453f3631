import numpy as np
import pytest

from slantwave import Axis, Field, InputError, SlantwaveWarning
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import Band, Frame, Medium, Migration
from tests.slant_frames.references import (
    dipping_reflection,
    fermat_reflection,
    layer_matrices,
    misfit,
    peak_depth,
    plane_wave,
)

T, X, Z = Axis(300, -0.6, 0.008), Axis(400, -2000, 10), Axis(121, 0, 5)
BAND = Band(0, 55)


def dip_error(theta, dip, frames):
    """The error in depth, in samples, and the amplitude of a plane that passes 400 m down."""
    medium = Medium(2000, Z, X)
    data = dipping_reflection(T, X, 2000, theta, dip, np.array([0, 400]), frequency=15)
    migration = Migration(medium, T, Frame(medium.ray_parameter(theta)), frames=frames, band=BAND)
    trace = migration.image(data)[200]
    return (peak_depth(trace, Z) - 400) / Z.d, trace.max()


@pytest.mark.parametrize(
    ("theta", "dip", "frames"),
    [
        (0, 0, 1),
        (50, 0, 1),
        (0, 20, 3),
        (20, 15, 3),
        (20, -20, 3),
        (-20, -15, 3),
        (0, 30, 5),
        (30, -45, 5),
        (-45, 50, 5),
        (-55, 60, 5),
    ],
)
def test_a_dipping_plane_is_imaged_within_a_sample_at_its_own_amplitude(theta, dip, frames):
    error, amplitude = dip_error(theta, dip, frames)
    assert abs(error) < 1
    assert amplitude == pytest.approx(1, abs=0.05)


def test_waves_far_from_every_frame_draw_a_warning():
    with pytest.warns(SlantwaveWarning, match=r"frames=1 leaves \d+% of the energy"):
        error, _ = dip_error(0, 30, frames=1)
    assert error < -3


def gradient_error(theta, dip, rates):
    """The largest error, in samples, over 400 m of a reflector in v = 2000 + rates . (x, z)."""
    z, across = Axis(181, 0, 5), np.arange(-900, 900, 3.0)
    velocity = 2000 + rates[0] * X.values[:, None] + rates[1] * z.values
    medium, slope = Medium(Field(velocity, z, X), z, X), np.tan(np.radians(dip))
    p = np.sin(np.radians(theta)) / 2000
    data = fermat_reflection(T, X, p, 2000, rates, (across, 700 + slope * across), frequency=15)
    image = Migration(medium, T, Frame(p), band=BAND).image(data)
    errors = [peak_depth(image[at], z) - 700 - slope * X.values[at] for at in range(180, 221, 10)]
    return np.abs(errors).max() / z.d


@pytest.mark.filterwarnings("ignore:frames=3 leaves")
@pytest.mark.parametrize("rates", [(0, 1.0), (0.1, 0.6), (-0.15, 0.6)], ids=str)
@pytest.mark.parametrize(("theta", "dip"), [(0, 15), (20, 0), (-15, 20), (15, 8)])
def test_reflectors_under_gradients_lie_where_fermat_puts_them(theta, dip, rates):
    assert gradient_error(theta, dip, rates) < 1


def converted_error(theta, dip):
    """The same for P-S, where Vp and Vs have gradients of their own."""
    t, z, across = Axis(400, -0.6, 0.008), Axis(181, 0, 5), np.arange(-900, 900, 3.0)
    down, up, slope = (2000, (0.1, 0.6)), (900, (-0.04, 0.5)), np.tan(np.radians(dip))
    vp, vs = (Field(v + a * X.values[:, None] + b * z.values, z, X) for v, (a, b) in (down, up))
    p = np.sin(np.radians(theta)) / 2000
    data = fermat_reflection(t, X, p, *down, (across, 700 + slope * across), 12, rising=up)
    image = Migration(Medium(vp, z, X), t, Frame(p), band=Band(0, 36), vs=vs).image(data)
    errors = [peak_depth(image[at], z) - 700 - slope * X.values[at] for at in range(180, 221, 10)]
    return np.abs(errors).max() / z.d


@pytest.mark.parametrize(("theta", "dip"), [(20, 0), (-15, 20), (15, 8)])
def test_converted_waves_under_sideways_gradients_do_too(theta, dip):
    assert converted_error(theta, dip) < 1


@pytest.mark.parametrize("traces", [1, 200])
def test_layers_from_a_slant_stack_are_imaged_at_their_depths(traces):
    t, x, z = Axis(400, 0, 0.004), Axis(traces, 500_000, 25), Axis(201, 0, 5)
    tops = np.array([202.5, 502.5, 802.5])
    velocity = np.array([1800.0, 2100, 2500, 3000])[np.searchsorted(tops, z.values)]
    p, early = 2e-4, Axis(t.n, -0.1, t.d)
    response = layer_matrices(z, velocity, np.ones(z.n))
    trace = plane_wave(ricker(early.values, 20)[None], early, p, response)
    migration = Migration(Medium(Field(velocity, z), z, x), early, Frame(p, lmo=True))
    image = migration.image(np.tile(trace, (x.n, 1)))[x.n // 2]
    for top in tops:
        near = np.where(np.abs(z.values - top) < 60, image, 0)
        assert peak_depth(near, z) == pytest.approx(top, abs=1.5)


def test_a_trace_of_lateral_variation_changes_nothing():
    x, z = Axis(160, -800, 10), Axis(81, 0, 5)
    layered = np.tile(2000 + z.values, (x.n, 1))
    lateral = layered + 1e-3 * np.sin(x.values[:, None])
    data = dipping_reflection(T, x, 2100, 20, -10, np.array([0, 250]), frequency=15)
    data *= np.hanning(x.n)[:, None]
    images = [
        Migration(Medium(Field(v, z, x), z, x), T, Frame(1.7e-4), band=BAND).image(data)
        for v in (layered, lateral)
    ]
    assert misfit(*images) < 0.02


def test_events_do_not_come_round_again_below_the_end_of_the_record():
    t, z = Axis(100, 0, 0.004), Axis(600, 0, 5)
    migration = Migration(Medium(2000, z, Axis(1)), t, Frame())
    image = migration.image(ricker(t.values - 0.2, 20)[None])[0]
    assert image[40] == pytest.approx(1, abs=1e-3)
    assert np.abs(image[60:]).max() < 1.1e-3


@pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")
@pytest.mark.parametrize("approx", ["hyperbolic", "parabolic"])
def test_steep_side_frames_stay_stable_on_a_long_line_with_a_short_record(approx):
    t, x, z = Axis(40, 0, 0.004), Axis(700, 0, 25), Axis(60, 0, 30)
    migration = Migration(Medium(2000, z, x), t, Frame(0, approx), frames=5)
    assert migration.model(np.random.default_rng(0).standard_normal((x.n, z.n))).std() < 3


def test_an_image_too_coarse_for_the_wavelet_draws_a_warning():
    migration = Migration(Medium(2000, Axis(20, 0, 40), Axis(1)), T, Frame())
    with pytest.warns(SlantwaveWarning, match="dz=40 gives .* in the image"):
        migration.image(ricker(T.values - 0.2, 20)[None])


def test_a_record_that_the_source_never_lights_is_refused():
    with pytest.raises(InputError, match="give lmo=y"):
        Migration(Medium(2000, Z, Axis(50, 500_000, 10)), T, Frame(2e-4))


def intercept(p, depth, top, rate):
    """The one-way τ through v = top + rate z."""
    speeds = top + rate * np.linspace(0, depth, 2001)
    return np.trapezoid(np.sqrt(speeds**-2.0 - p**2), dx=depth / 2000)


@pytest.mark.parametrize("vs", [None, 900])
def test_a_plane_wave_that_turns_is_imaged_down_to_where_it_does(vs):
    p, z = 1 / 2500, Axis(161, 0, 5)  # it turns at 500 m
    down = intercept(p, 300, 2000, 1)
    trace = ricker(T.values - down - (intercept(p, 300, vs, 0) if vs else down), 15)
    with pytest.warns(SlantwaveWarning, match="first turns at z=500, where v=2500"):
        migration = Migration(Medium(Field(2000 + z.values, z), z, Axis(1)), T, Frame(p), vs=vs)
    image = migration.image(trace[None])[0]
    assert peak_depth(image, z) == pytest.approx(300, abs=1)
    assert not image[100:].any()


def test_one_fast_cell_spoils_only_its_own_shadow():
    p, velocity = 2.5e-4, np.full((X.n, Z.n), 2000.0)
    data = dipping_reflection(T, X, 2000, 30, 0, np.array([0, 400]), frequency=15)
    clear = Migration(Medium(2000, Z, X), T, Frame(p), band=BAND).image(data)
    velocity[300, 30] = 4500
    with pytest.warns(SlantwaveWarning, match="first turns at z=150"):
        migration = Migration(Medium(Field(velocity, Z, X), Z, X), T, Frame(p), band=BAND)
    assert misfit(migration.image(data)[150:250], clear[150:250]) < 0.03


def test_a_plane_wave_goes_on_past_the_end_of_a_layer_that_turns_it():
    p, velocity = 2.5e-4, np.full((X.n, Z.n), 2000.0)
    velocity[X.values > 900, 20:50] = 4500
    data = dipping_reflection(T, X, 2000, 30, 0, np.array([0, 400]), frequency=15)
    with pytest.warns(SlantwaveWarning, match="first turns at z=100"):
        migration = Migration(Medium(Field(velocity, Z, X), Z, X), T, Frame(p), band=BAND)
    image = migration.image(data)
    assert peak_depth(image[200], Z) == pytest.approx(400, abs=Z.d)
    assert np.abs(image[350:, 60:]).max() < 0.1 * image[200].max()
