"""The labels and units of RSF models, and the headers that bare samples are given."""

import re

import numpy as np
import pytest

from slantwave import Axis, Cube, Earth, Field, InputError, SlantwaveWarning, read_model, rsf
from slantwave.common.labels import kind_of
from slantwave.common.units import length_unit, ratio_of
from slantwave.recordings.models import Site, field, volume
from tests.recordings.models.files import Z, followed, saved, segy, speed

X = Axis(12, 0, 20)
VALUES = speed(Z.values, X.values)
METRES = Axis(2, 0, 100, "Depth", "m")

SPELLINGS = {
    ("ft", "s"): ["ft/s", "FT/S", "fps", "ft/sec", "F/S", "feet per second", "ft s^-1"],
    ("m", "s"): ["m s-1", "m.s^-1", "ms-1", "m·s⁻¹", "M / SEC", "[m/s]", "mps", "metres/second"],
    ("km", "s"): ["KM/S", "km s**-1", "kms-1", "km/s (interval)"],
    ("us", "ft"): ["us/ft", "US/F", "µs/ft", "usec/ft", "USPF", "us ft-1"],
    ("", ""): ["", "m", "Amplitude"],
}


@pytest.mark.parametrize(("symbols", "spellings"), SPELLINGS.items())
def test_a_unit_is_heard_in_any_spelling(symbols, spellings):
    assert {ratio_of(each) for each in spellings} == {symbols}


@pytest.mark.parametrize(
    ("key", "unit", "value", "right"),
    [
        ("vs", "us/ft", 304.8, 1000),
        ("vp", "s/km", 0.5, 2000),
        ("vel", "m/ms", 2, 2000),
        ("dip", "rad", np.pi / 6, 30),
        ("eps", "%", 10, 0.1),
    ],
)
def test_a_unit_that_is_not_the_programs_is_converted_with_a_word(key, unit, value, right, caplog):
    cube = Cube([value, value], [METRES], {"unit": unit})
    assert field(key, cube).bounds == pytest.approx((right, right))
    np.testing.assert_allclose(volume(key, cube).values, right, rtol=1e-6)
    assert f"is in {unit}, and is converted" in caplog.text


@pytest.mark.parametrize(
    ("z", "unit", "cause"),
    [
        (METRES, "fps", "in m but the velocity in vp is in ft"),
        (METRES, "knots", "no velocity or slowness"),
        (METRES, "g/cc", "no velocity or slowness"),
        (Axis(2), "us/ft", "its depths have no unit"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(z, unit, cause):
    with pytest.raises(InputError, match=cause):
        length_unit(field("vp", Cube([100.0, 90.0], [z], {"unit": unit})))


def test_a_sonic_that_was_inverted_by_hand_keeps_its_values():
    with pytest.warns(SlantwaveWarning, match="taken as they stand"):
        model = field("vp", 304800 / Cube([152.4, 101.6], [METRES], {"unit": "us/ft"}))
    assert model.bounds == pytest.approx((2000, 3000))


def test_an_earth_does_not_take_a_slowness_in_silence():
    with pytest.warns(SlantwaveWarning, match="vs is in us/ft, but is taken as lengths per second"):
        Earth(2000, Field([300, 200], METRES, unit="us/ft")).velocity("S")


def test_a_file_that_states_a_unit_is_not_called_an_axis():
    with pytest.raises(InputError, match=r"^segy=a.sgy is in ft but the Depth axis is in m;"):
        length_unit(Axis(1, label="segy=a.sgy", unit="ft"), METRES)


def test_r_is_a_receiver_unless_it_follows_a_name():
    assert [kind_of(Axis(2, label=label)) for label in ("r", "Shot r")] == ["receiver", "shot"]


def test_an_axis_that_counts_is_refused_only_where_it_matters():
    counted = Axis(X.n, label="Trace")
    for read in (field, volume):
        with pytest.raises(InputError, match="axis 2 of vp counts traces"):
            read("vp", Cube(VALUES, [Z, counted]))
    assert field("vp", Cube(VALUES[[0] * X.n], [Z, counted])).is_layered
    assert field("vpvs", Cube(VALUES, [Z, counted]), Site(x=counted)).x == counted


class TestWithMadagascar:
    @pytest.fixture(autouse=True)
    def _needs(self, madagascar):
        """Every test here runs stock programs."""

    @pytest.mark.parametrize("interval", [5000, 5])
    def test_the_advice_after_sfsegyread_mends_both_axes(self, sf, interval):
        saved("v.sgy", segy(VALUES, delrt=10, dt=interval))
        sf.check("sfsegyread < v.sgy tfile=t.rsf hfile=text bfile=binary > read.rsf")
        with pytest.raises(InputError) as refused:
            field("vp", "read.rsf")
        advice = re.search("`(.*)`", str(refused.value))[1].replace("X0", "0").replace("DX", "20")
        sf.check(f"{advice} < read.rsf > v.rsf; sfwindow j2=2 < read.rsf > thin.rsf")
        np.testing.assert_allclose(field("vp", "v.rsf").sample(Z.values + 10, X.values), VALUES)
        with pytest.raises(InputError, match="counts traces"):
            field("vp", "thin.rsf")

    @pytest.mark.parametrize("unit", ["Pa", "m", "m/s"])
    def test_a_unit_that_sfmath_passed_on_changes_nothing(self, sf, unit):
        old = Cube([1.0, 2.0], [METRES], {"unit": unit})
        sf.check("sfmath output=1000*input < old.rsf > v.rsf", old=old)
        assert {field(key, "v.rsf").bounds for key in ("vp", "eps", "dip")} == {(1000, 2000)}

    @pytest.mark.parametrize("unit", ["us/ft", "KM/S"])
    def test_a_unit_that_sfmath_may_have_outdated_is_named(self, sf, unit):
        old = Cube([1.0, 2.0], [METRES], {"unit": unit})
        sf.check("sfmath output=400*input < old.rsf > v.rsf", old=old)
        with pytest.warns(SlantwaveWarning, match="from before sfmath changed it"):
            assert field("vs", "v.rsf").bounds == (400, 800)


@pytest.mark.parametrize("kind", ["<f4", ">f4", "<f8"])
def test_bare_samples_are_given_their_header(kind):
    VALUES.astype(kind).tofile("v.bin")
    with pytest.raises(InputError, match="bare samples") as refused:
        field("vp", "v.bin")
    model = field("vp", followed(refused.value, DZ=5, DX=20))
    np.testing.assert_array_equal(model.sample(Z.values, X.values), VALUES)


@pytest.mark.parametrize("stored", [VALUES, np.asfortranarray(VALUES), VALUES.astype(">i2")])
def test_an_array_is_given_its_header(stored):
    np.save("v.npy", stored)
    saved("v-vp.rsf", "taken")
    with pytest.raises(InputError, match=r"shape \(12, 21\)") as refused:
        field("vp", "v.npy")
    header = followed(refused.value, DZ=5, DX=20)
    assert header != "v-vp.rsf"
    for model in (field("vp", header), read_model("v.npy", d1=5, d2=20)):
        np.testing.assert_array_equal(model.sample(Z.values, X.values), VALUES)


def test_an_array_of_objects_is_never_unpickled():
    np.save("v.npy", np.array([{}]), allow_pickle=True)
    with pytest.raises(InputError, match="no whole array"):
        field("vp", "v.npy")


def test_a_main_finds_field_in_rsf():
    assert rsf.field is field
