import numpy as np
import pytest

from slantwave import Axis, Field
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import Extrapolation, Frame, Medium, Reflection
from tests.slant_frames.references import beam, gabor, gradient, misfit, phase_shift

T, X, Z = Axis(128, 0.1, 0.008), Axis(128, 200, 20), Axis(41, 0, 10)
TIMES = Axis(16, T.o, 8 * T.d)
MEDIUM = Medium(gradient(Z), Z, X)


def source_for(frame):
    return beam(
        T, X, 0 if frame.lmo else frame.p, 1400, 350, when=0.45, frequency=16, wavelet=gabor
    )


@pytest.mark.parametrize("adj", [False, True])
@pytest.mark.parametrize("upward", [False, True])
@pytest.mark.parametrize("lmo", [False, True])
def test_snapshots_begin_with_the_input_and_end_with_the_output(lmo, upward, adj):
    frame = Frame(-2e-4, lmo=lmo)
    operator, source = Extrapolation(MEDIUM, T, frame, upward=upward), source_for(frame)
    pictures = operator.snapshots(source, TIMES, adj=adj)
    result = operator.adjoint(source) if adj else operator.forward(source)
    first, last = (0, -1) if upward == adj else (-1, 0)
    assert misfit(pictures[..., first].T, source[:, ::8]) < 0.01
    assert misfit(pictures[..., last].T, result[:, ::8]) < 0.01


def test_a_snapshot_holds_the_exact_wave_half_way_down():
    frame, half = Frame(2.5e-4), Z.window(0, 22)
    pictures = Extrapolation(MEDIUM, T, frame).snapshots(source_for(frame), TIMES)
    exact = phase_shift(source_for(frame), T, X, half, gradient(half).values[0])
    assert misfit(pictures[..., 21].T, exact[:, ::8]) < 0.01


@pytest.mark.parametrize("lmo", [False, True])
def test_in_its_frame_a_beam_stands_still(lmo):
    frame = Frame(2e-4, lmo=lmo)
    when = 0.45 if lmo else 0.45 - frame.p * 1400
    operator = Extrapolation(MEDIUM, T, frame)
    picture = operator.snapshots(source_for(frame), Axis(1, when), in_frame=True)[0]
    envelope = np.exp(-(((X.values - 1400) / 350) ** 2))
    assert picture[:, 0] == pytest.approx(envelope, abs=0.01)
    assert (np.abs(picture.argmax(axis=0) - 60) <= 1).all()
    assert picture.max(axis=0).min() > 0.85


def test_modelling_shows_the_downgoing_and_the_upcoming_wave_apart():
    t, z = Axis(200, 0, 0.004), Axis(81, 0, 5)
    medium = Medium(2000, z, Axis(1), Field(np.where(z.values > 300, 3.0, 1.0), z))
    operator, now = Reflection(medium, t, Frame()), 0.28
    down, up = operator.snapshots(ricker(t.values - 0.1, 20)[None], Axis(1, now))[:, 0, 0]
    depths = operator.depths.values
    assert down == pytest.approx(ricker(now - 0.1 - depths / 2000, 20), abs=1e-3)
    reflected = 0.5 * ricker(now - 0.1 - (605 - depths) / 2000, 20) * (depths < 302)
    assert up == pytest.approx(reflected, abs=1e-3)
