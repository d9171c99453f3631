"""A cube gives one image however it is sorted, if its labels or its history say how."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis
from slantwave.common.labels import is_half, kind_of
from slantwave.rsf import Cube
from tests.conversion.references import peak_depths
from tests.recordings.files import T, listed, plane, segy, table, traces_at

Z, X = Axis(50, 0, 10), Axis(5, -50, 25)
GRID = "nz=50 dz=10 nx=5 ox=-50 dx=25"
STACK = f"sfpsccp vp=2000 vs=1000 {GRID} dip=10"
MIGRATE = f"sfpssrmig vp=2000 vs=1000 {GRID} nlag=1 fmax=20 margin=100"
OFFSETS, STATIONS = Axis(25, -300, 25), Axis(41, -500, 25)
SHOTS = Cube(
    traces_at(STATIONS.values[:, None], STATIONS.values[:, None] + OFFSETS.values),
    [T, replace(OFFSETS, label="Offset"), replace(STATIONS, label="Shot")],
)
HALVED = Cube(SHOTS.data, [T, Axis(25, -150, 12.5, "Half-Offset"), SHOTS.axes[2]])

LAYOUTS = {  # axes 2 and 3, and the source and receiver at their values
    ("Offset", "CDP"): (OFFSETS, STATIONS, lambda h, m: (m - h / 2, m + h / 2)),
    ("half offset", "cmp"): (Axis(25, -150, 12.5), STATIONS, lambda h, m: (m - h, m + h)),
    ("OFFSET (m)", "Receiver"): (OFFSETS, STATIONS, lambda h, g: (g - h, g)),
    ("Receiver", "Source"): (STATIONS, STATIONS, lambda g, s: (s, g)),
    ("Mid-point", "offset"): (STATIONS, OFFSETS, lambda m, h: (m - h / 2, m + h / 2)),
}


def assert_on_the_plane(image, tolerance=2):
    depths = peak_depths(image.data.reshape(X.n, Z.n), Z)
    np.testing.assert_allclose(depths, plane(X.values), atol=tolerance)


@pytest.mark.parametrize("command", [STACK, MIGRATE], ids=["stack", "migration"])
@pytest.mark.parametrize("labels", LAYOUTS, ids="-".join)
def test_each_layout_is_imaged_by_its_labels(sf, command, labels):
    second, third, place = LAYOUTS[labels]
    data = traces_at(*place(second.values, third.values[:, None]))
    axes = [replace(axis, label=label) for axis, label in zip((second, third), labels, strict=True)]
    assert_on_the_plane(sf(command, Cube(data, [T, *axes])), 3)
    assert not sf.messages


@pytest.mark.parametrize(
    ("label", "kind"),
    [
        ("CommonMidPoint", "midpoint"),
        ("cdp_x [m]", "midpoint"),
        ("Source-receiver distance", "offset"),
        ("Shots", "shot"),
        ("\\F2 Geophone x", "receiver"),
        ("P-S time (s)", "time"),
        ("", ""),
    ],
)
def test_spellings(label, kind):
    assert kind_of(Axis(2, label=label)) == kind


def test_spellings_of_half():
    labels = ["Half-Offset", "halfoffset", "Offset/2", "Offset"]
    assert [is_half(Axis(2, label=label)) for label in labels] == [True, True, True, False]


@settings(max_examples=3)
@given(
    offsets=st.builds(Axis, st.integers(3, 8), st.integers(-150, 0), st.sampled_from([20, 50])),
    shots=st.builds(Axis, st.integers(9, 14), st.integers(-200, -99), st.sampled_from([20, 35])),
    scalco=st.sampled_from([-100, -10, 0, 1]),
    seed=st.integers(0, 99),
)
def test_any_geometry_gives_one_image_in_every_layout_and_header_style(
    sf, offsets, shots, scalco, seed
):
    h, s = np.meshgrid(offsets.values, shots.values)
    data, order = traces_at(s, s + h), np.random.default_rng(seed).permutation(s.size)
    offsets, shots = replace(offsets, label="Offset"), replace(shots, label="Shot")
    expected = sf(STACK, Cube(data, [T, offsets, shots])).data
    halves = Axis(offsets.n, offsets.last / 2, -offsets.d / 2, "Half-offset")

    traces, sx, offset = data.reshape(s.size, -1)[order], s.ravel()[order], h.ravel()[order]
    scale = -scalco if scalco < 0 else 1
    words = {"sx": scale * sx, "scalco": scalco, "offset": offset}
    northward = {"sy": scale * sx, "gy": scale * (sx + offset), "scalco": scalco}
    (sf.folder / "line.sgy").write_bytes(segy(traces, **northward))
    for parameters, source, files in [
        ("", Cube(data.swapaxes(0, 1), [T, shots, offsets]), {}),
        ("", Cube(data[:, ::-1], [T, halves, shots]), {}),
        ("head=h.rsf", listed(traces), {"h": table(**words, gx=scale * (sx + offset))}),
        ("head=h.rsf", listed(traces), {"h": table(**words)}),
        ("segy=line.sgy", None, {}),
    ]:
        image = sf(f"{STACK} {parameters}", source, **files)
        np.testing.assert_allclose(image.data, expected, atol=1e-4)
        assert not [line for line in sf.messages if "warning" in line]


def test_a_model_with_x_first_is_transposed(sf):
    z, x = Axis(60, 0, 10, "Depth"), Axis(3, -1000, 1000, "Distance")
    vp = 1800 + z.values + np.zeros((x.n, 1))
    expected = sf(f"{STACK} vp=vp.rsf", SHOTS, vp=Cube(vp, [z, x])).data
    np.testing.assert_array_equal(
        sf(f"{STACK} vp=vp.rsf", SHOTS, vp=Cube(vp.T, [x, z])).data, expected
    )


def test_axes_that_do_not_place_a_trace_are_refused(sf):
    numbered = Cube(SHOTS.data, [T, SHOTS.axes[1], Axis(41, 1, 1, "Shot number")])
    assert "counts by" in sf.refusal(STACK, numbered)
    assert "put time on axis 1" in sf.refusal(STACK, Cube(SHOTS.data.T, SHOTS.axes[::-1]))


@pytest.mark.usefixtures("madagascar")
class TestStockPrograms:
    @pytest.mark.parametrize(
        ("sorting", "source"),
        [
            ("sfshot2cmp half=n", SHOTS),
            ("sfshot2cmp", HALVED),
            ("sfshot2cmp | sfcmp2shot", HALVED),
            ("sfshot2cmp half=n | sfwindow f3=7", SHOTS),
            ("sftransp plane=23", SHOTS),
        ],
        ids=lambda value: value if isinstance(value, str) else "",
    )
    def test_a_sort_changes_nothing(self, sf, sorting, source):
        expected = sf(STACK, SHOTS).data
        image = sf(f"({sorting}) 2> /dev/null | {STACK}", source)
        np.testing.assert_allclose(image.data, expected, atol=1e-4)
        assert not sf.messages

    def test_a_sort_that_took_full_offsets_for_half_is_named_and_undone(self, sf):
        assert_on_the_plane(sf(f"sfshot2cmp 2> /dev/null | {MIGRATE}", SHOTS), 3)
        assert "half=" in sf.messages[0]
        assert_on_the_plane(sf(f"sfshot2cmp 2> /dev/null | {MIGRATE} half=n", SHOTS), 3)
        assert not sf.messages

    def test_the_empty_bins_of_sfintbin_are_left_out(self, sf):
        h, s = (each.ravel() for each in np.meshgrid(OFFSETS.values, STATIONS.values))
        kept = np.random.default_rng(0).random(s.size) < 0.7
        head = table(sx=s[kept], gx=(s + h)[kept], offset=h[kept], trid=1)
        head.data[:, 2], head.data[:, 3] = (s[kept] + 500) / 25, (h[kept] + 300) / 25
        traces = listed(SHOTS.data.reshape(s.size, -1)[kept])
        expected = sf(f"{STACK} head=h.rsf", traces, h=head).data
        binning = "sfintbin head=h.rsf xk=tracf yk=fldr"
        sf.check(f"{binning} < source.rsf > cube.rsf; {binning} < h.rsf > binned.rsf")
        placed = "sfput < cube.rsf o2=-300 d2=25 label2=Offset o3=-500 d3=25 label3=Shot | "
        for line in (f"{STACK} head=binned.rsf < cube.rsf", placed + STACK):
            np.testing.assert_allclose(sf(line).data, expected, atol=1e-4)
            assert not sf.messages

    def test_midpoint_gathers_of_sfkirmod(self, sf):
        x = Axis(401, -1000, 5)
        modelling = (
            "sfkirmod cmp=y vel=2000 vel2=1000 dip=slope.rsf nt=150 dt=0.008 freq=12 "
            "nh=13 h0=0 dh=25 ns=41 s0=-500 ds=25"
        )
        slope = Cube(np.gradient(plane(x.values), x.d), [x])
        image = sf(f"{modelling} | {STACK}", Cube(plane(x.values), [x]), slope=slope)
        assert_on_the_plane(Cube(np.abs(image.data), image.axes), 3)

    def test_the_advice_on_a_velocity_in_time_gives_the_right_depth(self, sf):
        """Vp is 1600 + z/2, so it grows by the exponential of a quarter of the two-way time."""
        t = Axis(200, 0, 0.004, "Time", "s")
        message = sf.refusal(f"{STACK} vp=vp.rsf", SHOTS, vp=Cube(1600 * np.exp(t.values / 4), [t]))
        advice = message[message.index("sftime2depth") : message.index(" nz=")]
        vp = sf(f"{advice} nz=55 dz=10 < vp.rsf | tee deep.rsf")
        np.testing.assert_allclose(vp.data.ravel(), 1600 + vp.axes[0].values / 2, rtol=2e-3)
        assert sf(f"{STACK} vp=deep.rsf", SHOTS).data.any()
