import numpy as np
import pytest


def test_all_three_curves_touch_the_circle_at_the_frames_angle(sf):
    curves = sf("sfslantdisp approx=all theta=30")
    kx = curves.axes[0].values
    assert curves.data[0] == pytest.approx(np.sqrt(np.abs(1 - kx**2)), abs=1e-6)
    assert curves.data[:, 150] == pytest.approx(np.cos(np.radians(30)))
    errors = np.abs(curves.data[1:, 170] - curves.data[0, 170])
    assert 0 < errors[0] < errors[1]


def test_the_vertical_frame_is_the_fifteen_degree_equation(sf):
    curve = sf("sfslantdisp nk=5 ok=1 dk=-0.25")
    assert curve.data == pytest.approx(1 - curve.axes[0].values ** 2 / 2)
    assert curve.axes[0].d < 0


def test_the_ranges_of_table_1(sf):
    ranges = sf("sfslantdisp mode=range approx=all na=3 oa=15 da=30").data
    assert ranges[1, 0] == pytest.approx([48.9, 42.5, 29.1], abs=0.05)
    assert ranges[2, 0] == pytest.approx([39.6, 23.5, 7.9], abs=0.05)
    assert (ranges[:, 0] == ranges[:, 1:].min(axis=1)).all()


def test_the_error_at_the_end_of_a_range_is_its_tolerance(sf):
    _, below, above = sf("sfslantdisp mode=range theta=-40 tolerance=1").data.ravel()
    errors = sf(f"sfslantdisp mode=error theta=-40 na=2 oa={-40 - below} da={below + above}")
    assert np.abs(errors.data) == pytest.approx(1, abs=1e-3)


def test_the_pole_of_the_hyperbola_is_finite_in_the_file(sf):
    assert np.abs(sf("sfslantdisp theta=30 nk=3 ok=1 dk=1").data).max() == 1e6


def test_a_dry_run_writes_the_header_alone(sf):
    sf.check("sfslantdisp nk=7 --dryrun=y > header.rsf")
    assert "n1=7" in (sf.folder / "header.rsf").read_text()
    assert (sf.folder / "header.rsf@").stat().st_size == 0


def test_a_parameter_of_another_mode_draws_a_warning(sf):
    sf("sfslantdisp tolerance=1")
    assert "tolerance= does nothing with mode=curve" in sf.messages[0]


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ("mode=table", "choose from curve"),
        ("approx=elliptic", "choose from exact"),
        ("theta=90", "within ±90"),
        ("mode=range na=100 oa=0", "within ±90"),
        ("mode=range theta=10 na=5", "one or the other"),
        ("mode=range tolerance=100", "under 100"),
        ("nk=0", "n=0"),
        ("nk=1000000000", "GB of memory"),
    ],
)
def test_bad_parameters_are_refused(sf, parameters, words):
    assert words in sf.refusal(f"sfslantdisp {parameters}")
