from dataclasses import replace

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.conversion import references as fermat
from tests.linear import program_dot_error

T = Axis(400, 0, 0.004, "Time", "s")
OFFSETS, SHOTS = Axis(17, -400, 50, "Offset", "m"), Axis(40, 0, 25, "Shot", "m")
Z, X = Axis(80, 300, 5, "Depth", "m"), Axis(21, 200, 20, "Position", "m")
MODEL = "vp=2000 vs=1000 dip=15"
STACK = f"sfpsccp {MODEL} nz=80 oz=300 dz=5 nx=21 ox=200 dx=20"
SOURCE = np.repeat(SHOTS.values, OFFSETS.n)
RECEIVER = SOURCE + np.tile(OFFSETS.values, SHOTS.n)
EAST, NORTH = 731_000, 4_891_000


def reflector(x):
    return 400 + np.tan(np.radians(15)) * x


@pytest.fixture(scope="module")
def cube():
    legs = fermat.straight(2000), fermat.straight(1000)
    data = fermat.least_time_shots(*legs, reflector, (-900.0, 1500.0), T, OFFSETS, SHOTS)
    return Cube(data, [T, OFFSETS, SHOTS])


def listed(traces, order, azimuth=90, origin=(0, 0), scalar=-100):
    """The traces in this order, and their headers for a line that runs toward ``azimuth``."""
    direction = np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])
    stations = (origin + x[order, None] * direction for x in (SOURCE, RECEIVER))
    count = Axis(len(order), 0, 1, "Trace")
    head = Cube(fermat.segy_headers(*stations, scalar), [Axis(91), count])
    return Cube(traces.reshape(-1, T.n)[order], [T, count]), head


def test_the_image_its_axes_and_its_fold(sf, cube):
    image = sf(f"{STACK} fold=fold.rsf", cube)
    assert not sf.messages
    assert tuple(image.axes) == (Z, X)
    np.testing.assert_allclose(fermat.peak_depths(image.data, Z), reflector(X.values), atol=0.5)
    plain = sf(f"{STACK} norm=n", cube)
    np.testing.assert_allclose(plain.data, image.data * sf.read("fold").data, atol=1e-4)


def test_gathers_add_up_to_the_stack(sf, cube):
    gathers = sf(f"{STACK} norm=n gathers=y", cube)
    assert tuple(gathers.axes) == (Z, OFFSETS, X)
    np.testing.assert_allclose(gathers.data.sum(1), sf(f"{STACK} norm=n", cube).data, atol=1e-4)


@pytest.mark.parametrize(
    ("azimuth", "origin", "scalar", "tolerance"),
    [
        (90, (0, 0), 0, 1e-5),
        (90, (0, NORTH), 5, 1e-5),
        (0, (EAST, 0), 1, 1e-5),
        (37, (EAST, NORTH), -100, 2e-3),
        (155, (EAST, NORTH), -100, 2e-3),
    ],
)
def test_shuffled_traces_give_the_image_of_the_cube(sf, cube, azimuth, origin, scalar, tolerance):
    order = np.random.default_rng(0).permutation(SOURCE.size)
    traces, head = listed(cube.data, order, azimuth, origin, scalar)
    image = sf(f"{STACK} head=head.rsf", traces, head=head)
    np.testing.assert_allclose(image.data, sf(STACK, cube).data, atol=tolerance)


def test_a_line_may_run_the_other_way(sf, cube):
    traces, head = listed(cube.data, np.arange(SOURCE.size), 250, (EAST, NORTH))
    image = sf(f"{STACK} head=head.rsf azimuth=250 east={EAST} north={NORTH}", traces, head=head)
    np.testing.assert_allclose(image.data, sf(STACK, cube).data, atol=2e-3)


def test_gaps_dead_traces_and_zero_traces_are_one_thing(sf, cube):
    live = np.random.default_rng(1).random(SOURCE.size) > 0.4
    traces, head = listed(cube.data, np.flatnonzero(live))
    gapped = sf(f"{STACK} head=head.rsf", traces, head=head).data
    assert gapped.max(axis=1).min() > 0.9

    traces, head = listed(cube.data, np.arange(SOURCE.size))
    traces.data[~live] = 0
    zeroed = sf(f"{STACK} head=head.rsf skipzero=y", traces, head=head).data
    sf(f"{STACK} head=head.rsf", traces)
    assert "skipzero=y" in sf.messages[0]
    traces.data[~live], head.data[~live, 7] = 99, 2
    flagged = sf(f"{STACK} head=head.rsf", traces, head=head).data
    np.testing.assert_allclose([zeroed, flagged], [gapped, gapped], atol=1e-5)


def test_a_crooked_line_draws_a_warning(sf, cube):
    traces, head = listed(cube.data, np.arange(SOURCE.size), scalar=1)
    head.data[:, 24] = 300
    sf(f"{STACK} head=head.rsf", traces, head=head)
    assert "one straight 2-D line" in sf.messages[0]


def test_descending_axes_and_further_ones(sf, cube):
    image = sf(STACK, cube).data
    axes = [replace(axis, o=axis.last, d=-axis.d) for axis in cube.axes]
    both = Cube(np.flip(cube.data) * np.array([1, -2]).reshape(2, 1, 1, 1), [*axes, Axis(2)])
    flipped = sf(f"{STACK} ox=600 dx=-20", both).data
    np.testing.assert_allclose(flipped[:, ::-1], [image, -2 * image], atol=1e-5)


def test_the_grid_defaults_to_the_model_and_the_stations(sf, cube):
    image = sf("sfpsccp vp=vp.rsf vs=1000", cube, vp=Cube(np.full(50, 2000), [Axis(50, 0, 20)]))
    z, x = image.axes
    assert (z.n, z.d, x.o, x.last, x.d) == (50, 20, -400, 1400, 50)


def test_an_image_remembers_the_data_it_came_from(sf, cube):
    data = sf(f"{STACK} | sfpsccp {MODEL} adj=n", cube)
    assert tuple(data.axes) == (T, OFFSETS, SHOTS)
    assert data.data[20, 8].argmax() == cube.data[20, 8].argmax()


def test_the_dot_test(sf):
    command = f"{STACK} polarity=y nt=400 dt=0.004 nh=17 oh=-400 dh=50 ns=40 ds=25"
    assert program_dot_error(sf, command, [Z, X], [T, OFFSETS, SHOTS]) < 1e-6


def test_parts_add_up_to_the_whole(sf, cube):
    parts = [
        sf(f"{STACK} part=y ns=40 ds=25", Cube(data, [T, OFFSETS, SHOTS.window(first, len(data))]))
        for first, data in ((0, cube.data[:15]), (15, cube.data[15:]))
    ]
    np.testing.assert_allclose(parts[0].data + parts[1].data, sf(STACK, cube).data, atol=1e-5)


def profile(*values):
    return Cube(np.repeat(values, 20).astype(float), [Axis(20 * len(values), 0, 10)])


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ("vp=0", "vp is 0; it must be above zero"),
        ("vs=-3", "vs is -3"),
        ("vp=gap.rsf", "is 0 at z=200, where rays need it"),
        ("vs=water.rsf", "put the receivers under it with rz="),
        ("vs=2500", "Vs (2500) is above Vp (2000)"),
        ("vs=1", "Vs (1) is under 1/500 of Vp (2000)"),
        ("dip= slope=1e9", "keep dz/dx within"),
        ("vs=fast.rsf", "is above Vp (2000) at z=400"),
        ("vs=short.rsf", "covers z from 0 to 190"),
        ("ox=90000", "the conversion points lie within x="),
        ("vp=2 vs=1", "but the record runs from 0 to 1.596 s"),
        ("rz=900", "not below the stations"),
        ("stretch=0", "above zero"),
        ("slope=1", "both dip and slope"),
        ("nz=", "nz= is missing"),
        ("nz=99999999 nx=99999", "memory"),
        ("head=few.rsf", "has 680 traces but head=few.rsf lists 5"),
        ("head=short.rsf", "too few for SEG-Y"),
        ("head=blank.rsf", "all stations are at one point"),
        ("azimuth=10", "give head= or segy="),
        ("ns=7", "give part=y"),
    ],
)
def test_refusals(sf, cube, parameters, cause):
    files = {
        "gap": profile(2000, 0, 2000, 2000),
        "water": profile(0, 900, 900, 900),
        "fast": profile(900, 900, 2100, 900),
        "short": profile(900),
        "few": listed(cube.data, np.arange(5))[1],
        "blank": Cube(np.zeros((680, 91), np.int32), [Axis(91), Axis(680)]),
    }
    assert cause in sf.refusal(f"{STACK} {parameters}", cube, **files)


def test_a_velocity_that_no_ray_needs_may_be_zero(sf, cube):
    image = sf(f"{STACK} vs=vs.rsf", cube, vs=profile(1000, 1000, 1000, 1000, 0))
    np.testing.assert_allclose(image.data, sf(STACK, cube).data, atol=1e-3)


def test_listed_traces_need_their_headers(sf, cube):
    traces, _ = listed(cube.data, np.arange(50))
    assert "give their headers as head=" in sf.refusal(STACK, traces)
