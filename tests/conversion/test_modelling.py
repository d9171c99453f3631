import numpy as np
import pytest

from slantwave import Axis
from slantwave.book.imports import PACKAGE, sources_of
from slantwave.conversion import Overburden, Reflectors, RegularSurvey, model_gathers
from slantwave.rsf import Cube
from tests.conversion import references as fermat

T, X = Axis(700, 0, 0.004), Axis(201, -2000, 20)
OFFSETS, SHOTS = Axis(9, -800, 200), Axis(3, -100, 100)
SURVEY = RegularSurvey(OFFSETS, SHOTS)
MEDIA = {
    "P-S": (Overburden(2000, 1000), fermat.straight(2000), fermat.straight(1000)),
    "P-P": (Overburden(2000, 2000), fermat.straight(2000), fermat.straight(2000)),
    "sea floor": (
        Overburden(2000, 900, 10, 200),
        fermat.straight(2000, 10),
        fermat.straight(900, 200),
    ),
    "gradient": (
        Overburden(fermat.gradient(1800, 0.6), fermat.gradient(600, 0.5)),
        fermat.curved(1800, 0.6),
        fermat.curved(600, 0.5),
    ),
}
FLAT = Cube(np.full(X.n, 800.0), [X])
MODEL = "sfpsmod vp=2000 nt=400 nh=5 oh=-400 dh=200 ns=2 os=0 ds=100"


@pytest.mark.parametrize("slope", [-0.4, 0, 0.25])
@pytest.mark.parametrize("medium", MEDIA)
def test_a_plane_gives_the_wavelet_at_the_least_time(medium, slope):
    overburden, *legs = MEDIA[medium]

    def plane(x):
        return 1100 + slope * x

    data = model_gathers(Reflectors(plane(X.values), X), overburden, SURVEY, T, freq=25)
    expected = fermat.least_time_shots(*legs, plane, (-1900.0, 1900.0), T, OFFSETS, SHOTS, 25)
    np.testing.assert_allclose(
        *(fermat.peak_depths(d, T) for d in (data, expected)), atol=0.1 * T.d
    )
    if medium != "gradient":
        np.testing.assert_allclose(data, expected, atol=0.03)


def test_converted_waves_change_sign_at_normal_incidence():
    reflector = Reflectors(1100 + 0.3 * X.values, X)
    data = model_gathers(reflector, Overburden(2000, 1000), SURVEY, T, freq=25, polarity=True)[0]
    peaks = np.take_along_axis(data, np.abs(data).argmax(axis=1)[:, None], 1)[:, 0]
    assert (np.diff(peaks) > 0).all()
    assert abs(peaks[4]) < 0.03 < min(-peaks[3], peaks[5])


def test_a_buried_focus_gives_a_bow_tie():
    syncline = Reflectors(1000 + 300 * np.exp(-((X.values / 400) ** 2)), X)
    trace = model_gathers(
        syncline, Overburden(2000, 2000), RegularSurvey(Axis(1), Axis(1)), T, freq=25
    )
    flank, bottom = np.hypot(X.values, syncline.depths).min() / 1000, 1.3
    for time in (flank, bottom):
        assert np.abs(trace[..., np.abs(T.values - time) < 0.02]).max() > 0.3


def test_it_shares_no_ray_code_with_the_stack():
    used = {file.stem for file in sources_of(PACKAGE / "conversion" / "modelling.py")}
    assert not used & {"bent_rays", "straight_rays", "equations", "offset_table", "binning"}
    assert not used & {"laws", "newton", "paths", "rays", "traveltimes", "arrivals"}


def test_the_program_makes_p_waves_unless_vs_is_given(sf):
    for vs, time in (("", 0.8), ("vs=1000", 1.2)):
        gathers = sf(f"{MODEL} {vs} refl=-0.5", FLAT)
        assert gathers.data.shape == (2, 5, 400)
        assert gathers.data[0, 2, round(time / 0.004)] == pytest.approx(-0.5, abs=0.01)


def test_midpoint_gathers_of_p_waves_are_symmetric(sf):
    gathers = sf(f"{MODEL} cmp=y", Cube(800 + 0.3 * X.values, [X]))
    assert gathers.axes[2].label == "Midpoint"
    np.testing.assert_allclose(gathers.data, gathers.data[:, ::-1], atol=1e-4)


def test_curves_may_descend(sf):
    depths = 800 + 0.2 * X.values
    forward = sf(MODEL, Cube(depths, [X])).data
    backward = sf(MODEL, Cube(depths[::-1], [Axis(X.n, X.last, -X.d)])).data
    np.testing.assert_allclose(backward, forward, atol=1e-5)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ("nt=", "nt= is missing"),
        ("vp=0", "above zero"),
        ("vs=3000", "above Vp"),
        ("freq=200", "Nyquist"),
        ("polarity=y", "give vs="),
        ("rz=900", "no reflector lies below"),
        ("vp=0.000002", "share one unit"),
        ("nt=999999999", "memory"),
    ],
)
def test_refusals(sf, parameters, cause):
    assert cause in sf.refusal(f"{MODEL} {parameters}", FLAT)


def test_a_record_that_is_too_short_draws_a_warning(sf):
    assert not sf(f"{MODEL} nt=50", FLAT).data.any()
    assert "nothing arrives" in sf.messages[0]
