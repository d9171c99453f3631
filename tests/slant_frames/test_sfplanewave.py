"""From shots in each layout to images, by way of the header that sfplanewave writes."""

from dataclasses import replace

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.conversion import references as fermat
from tests.linear import program_dot_error, stock_dot_error
from tests.recordings import files
from tests.slant_frames.references import misfit
from tests.slant_frames.shots import (
    GX,
    OFFSETS,
    SHOTS,
    SX,
    P,
    T,
    Z,
    cube,
    depth_error,
    plane,
    traces,
)
from tests.splitting import assert_splits

WAVES = f"sfplanewave np={P.n} dp={P.d}"
MIGRATE = "sfslantfd mode=migrate vel=2000 nz=111 dz=5 fmax=35"
P_LEG, S_LEG = fermat.straight(2000), fermat.straight(1000)
SHOT_CUBE = cube()


@pytest.mark.parametrize("dip", [10, -20])
@pytest.mark.parametrize("shear", ["", "vs=vs.rsf"], ids=["P-P", "P-S"])
def test_a_dipping_plane_under_a_gradient_is_imaged_within_a_sample(sf, dip, shear):
    legs = fermat.curved(2000, 0.6), fermat.curved(1100, 0.5) if shear else fermat.curved(2000, 0.6)
    images = sf(
        f"{WAVES} | {MIGRATE} vel=vp.rsf {shear} frames=5",
        Cube(traces(*legs, dip), SHOT_CUBE.axes),
        vp=Cube(2000 + 0.6 * Z.values, [Z]),
        vs=Cube(1100 + 0.5 * Z.values, [Z]),
    )
    assert images.axes[0] == Z
    assert images.axes[2] == P
    assert depth_error(images, dip) < 1
    assert not sf.messages


def test_every_sort_of_a_cube_gives_the_same_sections(sf):
    grid = f"{WAVES} nx=9 ox=-100 dx=25"
    sx = np.arange(-900, 901, 25.0)[:, None] + 0 * OFFSETS.values
    shots = traces(P_LEG, P_LEG, 10, sx, sx + OFFSETS.values)
    expected = sf(grid, Cube(shots, [T, OFFSETS, Axis(len(sx), -900, 25, "Shot", "m")])).data
    halves = replace(OFFSETS, o=OFFSETS.o / 2, d=OFFSETS.d / 2, label="Half offset")
    midpoints = Axis(113, -700, 12.5, "CMP", "m")
    for second, third, sx in (
        (OFFSETS, replace(SHOTS, label="Receiver"), SX - OFFSETS.values),
        (halves, midpoints, midpoints.values[:, None] - halves.values),
    ):
        data = traces(P_LEG, P_LEG, 10, sx, sx + OFFSETS.values)
        assert misfit(sf(grid, Cube(data, [T, second, third])).data, expected) < 0.02
        assert not sf.messages


@pytest.mark.long
def test_a_segy_file_of_shuffled_delayed_traces_off_the_grid_is_imaged(sf):
    rng = np.random.default_rng(0)
    order = rng.permutation(SX.size)[: -SX.size // 20]
    sx = (SX + rng.integers(-8, 9, (SHOTS.n, 1))).ravel()[order]
    gx = (GX + rng.integers(-8, 9, GX.shape)).ravel()[order]
    delrt = np.where(sx > 0, 96, 0)
    data = traces(P_LEG, S_LEG, 10, sx, gx, start=delrt / 1000)
    (sf.folder / "line.sgy").write_bytes(files.segy(data, sx=sx, gx=gx, delrt=delrt, trid=1))
    assert depth_error(sf(f"{WAVES} segy=line.sgy | {MIGRATE} vs=1000 stack=y")) < 1


def test_one_node_gives_one_trace_for_each_plane_wave(sf):
    data = traces(P_LEG, P_LEG, 0, 30 - OFFSETS.values, 30.0)
    images = sf(f"{WAVES} | {MIGRATE}", Cube(data, [T, OFFSETS, Axis(1, 30, 1, "Receiver", "m")]))
    assert (images.axes[1].n, images.axes[1].o) == (1, 30)
    assert depth_error(images, dip=0) < 0.2


def test_the_header_carries_a_level_sea_floor_to_the_migration(sf):
    shots, water = cube(1000, sz=7, rz=102), Cube(np.where(Z.values > 100, 1000, 0), [Z])
    images = sf(f"{WAVES} sz=7 rz=102 | {MIGRATE} vs=vs.rsf", shots, vs=water)
    assert depth_error(images) < 0.3
    assert not images.data[..., :20].any()
    assert not sf.messages
    window = sf(f"{WAVES} | {MIGRATE} vs=vs.rsf sz=7 rz=102 oz=300 nz=51", shots)
    assert misfit(window.data, images.data[..., 60:]) < 1e-3
    assert "put the receivers under it with rz=" in sf.refusal(
        f"{MIGRATE} vs=vs.rsf", sf(WAVES, shots)
    )


@pytest.mark.long
def test_the_header_carries_a_sloping_sea_floor_too(sf):
    floor = np.rint(100 + 0.05 * GX)
    data = traces(P_LEG, fermat.straight(1000, floor), 10)
    head = files.table(sx=SX.ravel(), gx=GX.ravel(), gelev=-floor.ravel(), trid=1)
    sections = sf(
        f"{WAVES} head=h.rsf elev=y nx=141", files.listed(data.reshape(-1, T.n), T), h=head
    )
    x = sections.axes[1]  # it runs on past the last receiver, while the floor goes on sinking
    for slope, count in ((0.05, 0), (0.07, 1)):
        vs = Cube(np.where(Z.values > 99 + slope * x.values[:, None], 1000, 0), [Z, x])
        assert depth_error(sf(f"{MIGRATE} vs=vs.rsf", sections, vs=vs)) < 1
        assert ["lie where Vs is zero" in line for line in sf.messages] == [True] * count


@pytest.mark.long
def test_polarity_follows_the_angle_of_incidence_and_not_the_offset(sf):
    x = Axis(161, -2000, 25, "Position", "m")
    record = "nt=170 dt=0.008 freq=12 nh=65 oh=-800 dh=25 ns=57 os=-700 ds=25"
    shots = f"sfpsmod vp=2000 vs=1000 polarity=y {record}"
    sections = sf(f"{shots} | sfplanewave np=8 op=-2.8e-4 dp=6e-5", Cube(plane(10)(x.values), [x]))
    middle = np.abs(sections.axes[1].values).argmin()
    plain, mended = (
        sf(f"{MIGRATE} vs=1000 polarity={each}", sections).data[:, middle, 80] for each in "ny"
    )
    incidence = np.degrees(np.arcsin(2000 * sections.axes[2].values)) + 10
    wide = np.abs(incidence) > 5
    assert (np.sign(plain) == np.sign(incidence))[wide].all()
    np.testing.assert_allclose(mended[wide], np.abs(plain[wide]), rtol=0.15)

    sf(f"{MIGRATE} vs=1000 stack=y", sections)
    assert "cancel in a stack, as in-line data do under polarity=n" in sf.messages[0]
    sf(f"{MIGRATE} vs=1000 polarity=y", replace(sections, keys={"lmo": "y", "component": "radial"}))
    assert "overrules polarity=y" in sf.messages[0]


def test_a_frame_or_a_depth_that_contradicts_the_header_draws_a_warning(sf):
    sections = sf(f"{WAVES} rz=50 nx=9 ox=0", SHOT_CUBE)
    sf(f"{MIGRATE} theta=10 rz=20 lmo=n", sections)
    overruling = [line.split()[2] for line in sf.messages if "overrules" in line]
    assert overruling == ["lmo=n", "rz=20", "theta="]
    assert "holds plane waves already" in sf.refusal(WAVES, sections)
    assert "leave out zo=y" in sf.refusal(f"{MIGRATE} zo=y", sections)


SMALL = Cube(
    SHOT_CUBE.data[20:32, 28:37, 30:90],
    [T.window(0, 60), OFFSETS.window(28, 9), SHOTS.window(20, 12)],
)
X = Axis(14, -250, 25, "Position", "m")
BOTH_WAYS = f"{WAVES} nx=14 ox=-250 dx=25 nh=9 oh=-100 dh=25 ns=12 os=-200 ds=25"


def test_the_dot_test_passes(sf):
    assert program_dot_error(sf, BOTH_WAYS, (SMALL.axes[0], X, P), SMALL.axes) < 1e-5


@pytest.mark.long
def test_sfdottest_passes(sf, madagascar):
    assert stock_dot_error(sf, BOTH_WAYS, sf(BOTH_WAYS, SMALL), SMALL) < 1e-4


def test_sections_remember_their_shots_even_under_a_late_record(sf):
    late = replace(SMALL, axes=[T.window(30, 60), *SMALL.axes[1:]])
    assert sf(f"{WAVES} | sfplanewave adj=n", late).axes == tuple(late.axes)


@pytest.mark.long
def test_parts_of_the_shots_add_up(sf, madagascar):
    command = f"{WAVES} part=y ns=12 os=-200 ds=25"
    assert_splits(sf, "sfomp", command, SMALL, split=3, join=0)


@pytest.mark.parametrize(
    ("parameters", "window", "words"),
    [
        ("", np.s_[:], "np= is missing"),
        ("np=5 op=-30 dp=15", np.s_[:], "as sin(angle)/v"),
        ("np=3 dp=1e-4 nx=5 ox=1e5", np.s_[:], "miss the sections"),
        ("np=3 dp=1e-4 taper=0.7", np.s_[:], "from 0 to 0.5"),
        ("np=3 dp=1e-4 adj=n", np.s_[:], "not time, position and ray parameter"),
        ("np=3 dp=1e-4", np.s_[:1], "one shot makes no plane wave"),
        ("np=3 dp=1e-4", np.s_[:, :1], "zo=y"),
    ],
)
def test_refusals(sf, parameters, window, words):
    data = SMALL.data[window]
    axes = [axis.window(0, n) for axis, n in zip(SMALL.axes, data.shape[::-1], strict=True)]
    assert words in sf.refusal(f"sfplanewave {parameters}", Cube(data, axes))


def test_ray_parameters_that_find_nothing_draw_a_warning(sf):
    sf("sfplanewave np=3 dp=1e-7", SMALL)
    assert "shifts no trace by a sample" in sf.messages[0]
    streamer = replace(SMALL, axes=[SMALL.axes[0], replace(SMALL.axes[1], o=-300), SMALL.axes[2]])
    sf("sfplanewave np=3 op=0 dp=1e-4", streamer)
    assert "give p the sign of receiver minus source" in sf.messages[0]
