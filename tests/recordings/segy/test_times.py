"""The time axis, from whichever words state it."""

import numpy as np
import pytest

from slantwave import InputError, SlantwaveWarning, read_traces
from tests.recordings.segy.writing import REVISION_2, opened, ramp, remedy_in, segy, su

pytestmark = pytest.mark.filterwarnings(
    "error::slantwave.SlantwaveWarning", "error::RuntimeWarning"
)

DATA = ramp(3)


def extended(interval, whole):
    binary = REVISION_2 | {3273: ("d", interval), 3217: ("H", whole)}
    return segy(DATA, binary=binary, dt=whole)


AXES = {
    "in the binary header alone": (segy(DATA, dt=0), 0, 0.004),
    "in the traces alone": (segy(DATA, binary={3217: ("H", 0)}), 0, 0.004),
    "1024 Hz": (extended(976.5625, 977), 0, 1 / 1024),
    "extended alone": (extended(4.0, 0), 0, 4e-6),
    "beyond two bytes": (extended(100_000.0, 100_000 % 2**16), 0, 0.1),
    "junk in revision 0": (segy(DATA, binary={3273: ("8s", b"\x40" * 8)}), 0, 0.004),
    "a time break": (segy(DATA, trid=[4, 1, 1], dt=[250, 4000, 4000]), 0, 0.004),
    "a scaled delay": (segy(DATA, delrt=-1005, tscalar=-10), -0.1005, 0.004),
    "SU's d1": (su(DATA, dt=62, d1=62.5e-6), 0, 62.5e-6),
    "SU's f1": (su(DATA, "<", d1=0.004, f1=-0.1), -0.1, 0.004),
    "f1 and delrt": (su(DATA, f1=0.1004, delrt=100), 0.1, 0.004),
    "cdpx and cdpy in SU": (su(DATA, cdpx=60_000_000, f1=1e-3), 0, 0.004),
    "a cdpx that is no number as d1": (su(DATA, cdpx=-5_000_000), 0, 0.004),
}


@pytest.mark.parametrize("case", AXES)
def test_the_time_axis(tmp_path, case):
    t = opened(tmp_path, AXES[case][0]).t
    np.testing.assert_allclose([t.o, t.d], AXES[case][1:], rtol=1e-12)


@pytest.mark.parametrize(
    "content",
    [
        su(DATA, dt=4),
        segy(DATA, dt=2000),
        segy(DATA, dt=2000, binary=REVISION_2 | {3273: ("d", 4e3)}),
    ],
    ids=["ms", "two intervals", "an extended one"],
)
def test_a_doubtful_interval_is_mended_by_the_dt_that_its_warning_gives(tmp_path, content):
    file = opened(tmp_path, content)
    with pytest.warns(SlantwaveWarning) as said:
        assert file.dt == file.stated_interval / 1e6
    assert opened(tmp_path, content, **remedy_in(said[0].message, "dt")).t.d == 0.004


@pytest.mark.parametrize("dt", [0, [2000, 4000, 4000]])
def test_no_one_interval_is_refused_only_when_time_is_asked_for(tmp_path, dt):
    file = opened(tmp_path, su(DATA, dt=dt))
    with pytest.raises(InputError, match="give dt="):
        _ = file.t
    assert opened(tmp_path, su(DATA, dt=dt), dt=0.004).t.d == 0.004


@pytest.mark.parametrize(
    "words", [{"f1": [0.1, 0.2, 0.3]}, {"f1": 0.1, "d1": 5.0}, {"f1": 0.1, "delrt": 40}]
)
def test_a_doubtful_f1_is_named_and_not_used_unless_it_is_given_as_ot(tmp_path, words):
    words = {"gx": [0, 50, 100], **words}
    with pytest.warns(SlantwaveWarning, match=r"f1=0\.1 in trace 0"):
        assert opened(tmp_path, su(DATA, **words)).t.o == words.get("delrt", 0) / 1000
    assert read_traces(tmp_path / "line", ot=0.1).t.o == 0.1
