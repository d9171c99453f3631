from dataclasses import replace

import numpy as np
import pytest

from slantwave import Axis, Field
from slantwave.rsf import Cube
from slantwave.slant_frames import (
    Band,
    Extrapolation,
    Frame,
    Medium,
    Migration,
    Reflection,
    Scattering,
)
from tests.linear import program_dot_error, stock_dot_error
from tests.slant_frames.references import beam, misfit
from tests.splitting import ENGINES, assert_splits

T, X = Axis(96, 0, 0.008, "Time", "s"), Axis(48, 0, 20, "Distance", "m")
Z, P = Axis(40, 0, 8, "Depth", "m"), Axis(3, -1e-4, 1e-4, "p", "s/m")
VEL = Cube(2000 + 0.5 * Z.values + 200 * (Z.values > 150), [Z])
DEN = Cube(2 + 0.3 * (Z.values > 250), [Z])
MEDIUM = Medium(VEL.as_field(), Z, X, DEN.as_field())
SECTION = Cube(beam(T, X, 0, 480, 200, when=0.25, frequency=12), [T, X])
SECTIONS = Cube(SECTION.data * np.arange(1, 4)[:, None, None], [T, X, P])
MIGRATE = "sfslantfd mode=migrate vel=vel.rsf lmo=y"


@pytest.mark.parametrize(
    ("parameters", "operator"),
    [
        ("theta=-30", lambda: Extrapolation(MEDIUM, T, Frame(-2.5e-4, lmo=True))),
        (
            "mode=up p=1e-4 approx=parabolic transmission=y den=den.rsf fmin=5 fmax=20",
            lambda: Extrapolation(
                MEDIUM,
                T,
                Frame(1e-4, "parabolic", lmo=True),
                upward=True,
                transmission=True,
                band=Band(5, 20),
            ),
        ),
        (
            "mode=model p=2e-4 den=den.rsf coupling=printed surface=y internal=y order=1",
            lambda: Reflection(
                MEDIUM, T, Frame(2e-4, lmo=True), Scattering("printed", None, True, True, 1)
            ),
        ),
    ],
)
def test_parameters_reach_the_operator(sf, parameters, operator):
    result = sf(f"sfslantfd vel=vel.rsf lmo=y {parameters}", SECTION, vel=VEL, den=DEN)
    assert result.axes == (T, X)
    assert misfit(result.data, operator().forward(SECTION.data)) < 1e-4
    assert not sf.messages


def test_each_ray_parameter_of_axis_3_gets_its_image_and_the_stack_is_their_sum(sf):
    panels = Cube(np.stack([SECTIONS.data, -SECTIONS.data]), [T, X, P, Axis(2, label="Line")])
    images, stacks = sf(MIGRATE, panels, vel=VEL), sf(f"{MIGRATE} stack=y", panels)
    assert images.axes == (Z, X, P, panels.axes[3])
    assert stacks.axes == (Z, X, panels.axes[3])
    for p, section, image in zip(P.values, SECTIONS.data, images.data[0], strict=True):
        assert misfit(image, Migration(MEDIUM, T, Frame(p, lmo=True)).image(section)) < 1e-4
    assert misfit(stacks.data, images.data.sum(axis=1)) < 1e-6


def test_axis_3_may_hold_angles(sf):
    angles = Cube(SECTIONS.data, [T, X, Axis(3, -20, 20, "Angle", "degrees")])
    carried = sf("sfslantfd vel=vel.rsf lmo=y", angles, vel=VEL)
    alone = sf("sfslantfd vel=vel.rsf lmo=y theta=20", SECTION)
    assert misfit(carried.data[2], 3 * alone.data) < 1e-5


def test_an_image_remembers_the_axes_of_its_data(sf):
    modelled = sf(f"{MIGRATE} stack=y | {MIGRATE} stack=y adj=n", SECTIONS, vel=VEL)
    assert modelled.axes == (T, X, P)


@pytest.mark.parametrize("mode", ["down", "migrate"])
def test_descending_axes_give_the_same_samples(sf, mode):
    def reverse(axis):
        return replace(axis, o=axis.last, d=-axis.d)

    command = f"sfslantfd mode={mode} vel=vel.rsf lmo=y"
    expected = sf(command, SECTIONS, vel=VEL).data
    flipped = Cube(np.flip(SECTIONS.data), [reverse(axis) for axis in SECTIONS.axes])
    result = sf(command, flipped, vel=Cube(VEL.data[::-1], [reverse(Z)]))
    assert result.axes[1].d < 0
    assert misfit(np.flip(result.data, None if mode == "down" else (0, 1)), expected) < 1e-5


def test_kilometres_give_what_metres_do(sf):
    def in_km(axis):
        return replace(axis, d=axis.d / 1000, unit="km")

    command = "sfslantfd mode=model vel=vel.rsf theta=20 lmo=y"
    metres = sf(command, SECTION, vel=VEL)
    vel = Cube(VEL.data / 1000, [in_km(Z)])
    assert misfit(sf(command, Cube(SECTION.data, [T, in_km(X)]), vel=vel).data, metres.data) < 1e-4


def test_the_model_is_matched_by_its_coordinates(sf):
    wide = Axis(30, -500, 100, "Distance", "m")
    lateral = Cube(VEL.data + 0.1 * wide.values[:, None], [Z, wide])
    result = sf("sfslantfd vel=vel.rsf p=1e-4 lmo=y oz=80 dz=4 nz=30", SECTION, vel=lateral)
    medium = Medium(Field(lateral.data, Z, wide), Axis(30, 80, 4), X)
    expected = Extrapolation(medium, T, Frame(1e-4, lmo=True)).forward(SECTION.data)
    assert misfit(result.data, expected) < 1e-4


@pytest.mark.parametrize(
    ("parameters", "lengths"),
    [
        ("mode=down jsnap=32", (40, 48, 3, 3)),
        ("mode=migrate stack=y jsnap=16 inframe=y", (40, 48, 6, 3)),
        ("mode=model", (39, 48, 20, 2, 3)),
    ],
)
def test_snapshots_are_written_for_each_panel(sf, parameters, lengths):
    sf(f"sfslantfd vel=vel.rsf lmo=y snaps=snaps.rsf {parameters}", SECTIONS, vel=VEL)
    snaps = sf.read("snaps")
    assert tuple(axis.n for axis in snaps.axes) == lengths
    peaks = np.abs(snaps.data).reshape(3, -1).max(axis=1)
    assert peaks == pytest.approx([1, 2, 3], rel=0.15)


@pytest.mark.parametrize(
    ("parameters", "model"),
    [
        ("mode=down", SECTIONS.axes),
        ("mode=up transmission=y", SECTIONS.axes),
        ("mode=model surface=y internal=y order=2", SECTIONS.axes),
        ("mode=migrate nt=96 dt=0.008", (Z, X, P)),
        ("mode=migrate nt=96 dt=0.008 vs=900 rz=30 polarity=y", (Z, X, P)),
        ("mode=migrate nt=96 dt=0.008 zo=y fmax=30", (Z, X, P)),
        ("mode=migrate nt=96 dt=0.008 stack=y np=3 op=-1e-4 dp=1e-4", (Z, X)),
    ],
)
class TestAdjoints:
    def test_the_dot_test_passes(self, sf, parameters, model):
        command = f"sfslantfd vel=vel.rsf {parameters}"
        assert program_dot_error(sf, command, model, SECTIONS.axes, vel=VEL) < 1e-5

    def test_sfdottest_passes(self, sf, madagascar, parameters, model):
        blank = Cube(np.zeros([axis.n for axis in model][::-1]), model)
        command = f"sfslantfd vel=vel.rsf {parameters}"
        assert stock_dot_error(sf, command, blank, SECTIONS, vel=VEL) < 1e-4


@pytest.mark.parametrize(
    ("parameters", "join"), [("mode=model", 3), ("mode=migrate", 3), ("mode=migrate stack=y", 0)]
)
@pytest.mark.parametrize("engine", ENGINES)
def test_a_run_split_over_ray_parameters_gives_the_unsplit_answer(
    sf, madagascar, engine, parameters, join
):
    command = f"sfslantfd vel=vel.rsf lmo=y {parameters}"
    whole = assert_splits(sf, engine, command, SECTIONS, split=3, join=join, vel=VEL)
    split = sf.read("j")
    assert [axis.n for axis in split.axes] == [axis.n for axis in whole.axes]
    assert misfit(split.data, whole.data) < 1e-5


def test_threads_do_not_change_the_answer(sf):
    one, three = (sf(f"OMP_NUM_THREADS={n} {MIGRATE}", SECTION, vel=VEL).data for n in (1, 3))
    np.testing.assert_array_equal(one, three)


def test_a_dry_run_writes_the_header_alone(sf):
    command = f"{MIGRATE} stack=y snaps=snaps.rsf --dryrun=y < data.rsf > header.rsf"
    sf.check(command, data=SECTIONS, vel=VEL)
    assert "n1=40" in (sf.folder / "header.rsf").read_text()
    assert (sf.folder / "header.rsf@").stat().st_size == 0


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ("", "vel= is missing"),
        ("vel=2000", "as nz= oz= dz="),
        ("vel=-2000 nz=5 dz=5", "above zero"),
        ("vel=2000 nz=1 dz=5", "nz=2 or more"),
        ("vel=2000 nz=900000000 dz=5", "GB of memory"),
        ("vel=vel.rsf nz=400", "covers z from 0 to 312"),
        ("vel=vel.rsf mode=sideways", "choose from down, up, model, migrate"),
        ("vel=vel.rsf approx=exact", "choose from hyperbolic, parabolic"),
        ("vel=vel.rsf mode=model coupling=elastic", "choose from fixedp"),
        ("vel=vel.rsf mode=model den=0", "above zero"),
        ("vel=vel.rsf mode=model surface=y order=-1", "order=-1"),
        ("vel=vel.rsf theta=10 p=1e-4", "both theta= and p="),
        ("vel=vel.rsf theta=90", "within ±90"),
        ("vel=vel.rsf theta=-65", "turns at depth 152 m"),
        ("vel=vel.rsf p=0.3", "turns at depth 0 m"),
        ("vel=vel.rsf fmin=40 fmax=20", "fmin < fmax"),
        ("vel=vel.rsf fmin=100", "none of the record's frequencies"),
        ("vel=vel.rsf snaps=snaps.rsf jsnap=0", "jsnap"),
        ("vel=vel.rsf mode=migrate frames=10", "give 1 to 9"),
        ("vel=vel.rsf mode=migrate p=0.3", "before it leaves the source"),
        ("vel=vel.rsf zo=y", "give mode=migrate"),
        ("vel=vel.rsf mode=model vs=900", "give mode=migrate"),
        ("vel=vel.rsf mode=migrate zo=y vs=900", "either it or zo=y"),
        ("vel=vel.rsf mode=migrate zo=y theta=5", "either it or zo=y"),
        ("vel=vel.rsf mode=migrate polarity=y", "give vs="),
        ("vel=vel.rsf mode=migrate vs=3000", "is above Vp"),
        ("vel=vel.rsf mode=migrate vs=900 rz=400", "not below the stations"),
        ("vel=vel.rsf mode=migrate vs=900 snaps=snaps.rsf", "only of P waves"),
        ("vel=vel.rsf mode=migrate adj=n", "as nt= ot= dt="),
        ("vel=vel.rsf mode=migrate adj=n snaps=snaps.rsf", "takes no snapshots"),
    ],
)
def test_bad_parameters_are_refused(sf, parameters, words):
    assert words in sf.refusal(f"sfslantfd {parameters}", SECTION, vel=VEL)


@pytest.mark.parametrize(
    ("axes", "words"),
    [
        ([replace(T, unit="ms"), X, P], "in seconds"),
        ([T, replace(X, unit="km"), P], "convert one"),
        ([T, X, replace(P, unit="s/km")], "convert one"),
        ([T, X, Axis(3, 0, 10)], "too large for a ray parameter"),
        ([T, X, replace(P, d=1e-3)], "window it to under 0.0005"),
    ],
)
def test_axes_that_do_not_fit_are_refused(sf, axes, words):
    assert words in sf.refusal(MIGRATE, Cube(SECTIONS.data, axes), vel=VEL)


def test_an_image_with_other_depths_than_those_given_is_refused(sf):
    image = Cube(np.ones((X.n, Z.n)), [Z, X])
    assert "leave them out" in sf.refusal(f"{MIGRATE} adj=n nt=9 dt=0.1 dz=5", image, vel=VEL)


def test_doubtful_input_draws_one_warning_on_each_subject(sf):
    noise = np.random.default_rng(0).standard_normal(SECTIONS.data.shape)
    sf("sfslantfd vel=vel.rsf surface=y", Cube(noise, [T, X, replace(P, unit="m")]), vel=VEL)
    assert [message.split()[2] for message in sf.messages] == ["axis", "surface=", "dx=20", "much"]


def test_one_note_speaks_for_all_the_plane_waves_that_turn(sf):
    steep = Cube(SECTIONS.data, [T, X, Axis(3, -4.6e-4, 4.6e-4, "p", "s/m")])
    images = sf(f"{MIGRATE} frames=5", steep, vel=VEL).data
    assert len(sf.messages) == 1
    assert sf.messages[0].startswith("sfslantfd: plane waves past p=0.0004244 turn")
    assert "first turns at z=152" in sf.messages[0]
    assert [image[:, 19:].any() for image in images] == [False, True, False]


def test_a_velocity_with_position_first_is_read_by_its_labels(sf):
    lateral = Cube(VEL.data + 0.1 * X.values[:, None], [Z, X])
    expected = sf("sfslantfd vel=vel.rsf", SECTION, vel=lateral).data
    transposed = Cube(lateral.data.T, [X, Z])
    np.testing.assert_array_equal(
        sf("sfslantfd vel=vel.rsf", SECTION, vel=transposed).data, expected
    )


def test_one_station_depth_over_a_buried_image_asks_for_the_other(sf):
    sf(f"{MIGRATE} oz=80 sz=0", SECTION, vel=VEL)
    assert "rz= is not given, which puts the receivers at z=80" in sf.messages[0]
