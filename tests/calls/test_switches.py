"""Nothing but a parameter's value chooses what a program does, or else the program says so."""

import numpy as np
import pytest

from slantwave import Axis, Cube, psadcig
from slantwave.programs.given import Given
from slantwave.rsf.manual import manuals
from tests.jobs import JOBS
from tests.linear import program_dot_error

GATHERS = JOBS["sfpsadcig"][1]
STEP = Cube(np.where(np.arange(32) < 16, 2000, 3000), GATHERS.axes[:1])
ANGLES = "sfpsadcig vp=vp.rsf vs=vs.rsf na=9 oa=-20 da=5"
MODELS = {"vp": STEP, "vs": STEP / 2}


@pytest.mark.parametrize("manual", manuals(), ids=lambda manual: manual.program)
def test_a_call_cannot_tell_a_typed_default_from_one_left_out(manual):
    entries = manual.parameters.items()
    required = {name: "7" for name, entry in entries if entry.default is None}
    typed = {name: entry.default for name, entry in entries if entry.default}
    assert vars(Given(manual, required | typed)) == vars(Given(manual, required))


def test_adj_keeps_the_angle_transform_linear_and_says_so(sf):
    plain = sf(ANGLES, GATHERS, **MODELS).data
    assert not sf.messages
    np.testing.assert_array_equal(sf(f"{ANGLES} adj=n linear=n", GATHERS).data, plain)
    np.testing.assert_array_equal(psadcig(GATHERS, **MODELS, a=Axis(9, -20, 5), adj=False), plain)

    fourier = sf(f"{ANGLES} method=fourier", GATHERS).data
    assert not np.allclose(fourier, plain)
    for words, is_told in ("adj=n", True), ("linear=y", False), ("adj=0 mod=m.rsf", False):
        np.testing.assert_array_equal(sf(f"{ANGLES} {words}", GATHERS).data, fourier)
        assert any("takes method=fourier" in line for line in sf.messages) == is_told

    angles = GATHERS.axes[0], Axis(9, -20, 5), GATHERS.axes[2]
    assert program_dot_error(sf, f"{ANGLES} nlag=9 dlag=10", GATHERS.axes, angles) < 1e-5


def test_adj_says_nothing_where_it_changes_nothing(sf):
    plain = sf("sfpsadcig vpvs=2", GATHERS).data
    np.testing.assert_array_equal(sf("sfpsadcig vpvs=2 adj=n", GATHERS).data, plain)
    assert not sf.messages


def test_only_a_solver_or_linear_silences_advice(sf):
    flat = Cube([200, 200], [Axis(2, -1000, 2000)])
    shots = sf(
        "sfpsmod vp=2000 vs=1000 polarity=y nt=150 nh=21 oh=-200 dh=20 ns=21 os=-200 ds=20", flat
    )
    stack = "sfpsccp vp=2000 vs=1000 nz=60 dz=5"
    for words, is_warned in (
        ("", True),
        ("adj=y", True),
        ("linear=y", False),
        ("adj=1 mod=m", False),
    ):
        sf(f"{stack} {words}", shots)
        assert any("give polarity=y" in line for line in sf.messages) == is_warned


def test_adj_keeps_a_sort_s_padding_in_the_fold_and_says_so(sf):
    shots = JOBS["sfpsccp"][1]
    sf.write("padded", Cube(shots.data * (np.arange(9) != 4)[:, None], shots.axes))
    path = sf.folder / "padded.rsf"
    path.write_bytes(b"4.3\tsfintbin\tsomewhere\n\n" + path.read_bytes())
    stack = "sfpsccp vp=2000 vs=1000 nz=32 dz=10 < padded.rsf"
    skipped, kept = (sf(f"{stack} skipzero={skips}").data for skips in "yn")
    assert not np.allclose(skipped, kept)
    np.testing.assert_array_equal(sf(stack).data, skipped)
    np.testing.assert_array_equal(sf(f"{stack} adj=y").data, kept)
    (said,) = sf.messages
    assert "zero traces in the fold" in said
