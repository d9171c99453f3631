"""The three programs as commands: their files, their axes and their refusals."""

from dataclasses import replace

import numpy as np
import pytest

from slantwave import Axis
from slantwave.common.axes import shape_of
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from tests.angles.earth import A, H, X, Z, brightest_angle, ray_pair_event
from tests.angles.inputs import ANGLES, GATHERS, MIGRATE, PROGRAMS, SHOTS, field, noise
from tests.linear import dot_error

each_program = pytest.mark.parametrize(("command", "axes"), PROGRAMS.values(), ids=PROGRAMS)


def flipped(cube):
    """The same samples, with every axis descending."""
    axes = [replace(axis, o=axis.last, d=-axis.d) for axis in cube.axes]
    return Cube(np.flip(cube.data), axes)


def ascending(cube):
    down = tuple(-number for number, axis in enumerate(cube.axes, 1) if axis.d < 0)
    return np.flip(cube.data, down)


@each_program
def test_descending_axes_and_further_axes_change_nothing(sf, command, axes):
    lines = noise([*axes, Axis(2, 7, 1, "Component")])
    second = sf(command, Cube(lines.data[1], axes))
    both = sf(command, flipped(lines))
    assert both.axes[3] == Axis(2, 8, -1, "Component")
    np.testing.assert_allclose(ascending(both)[1], second.data, atol=2e-5 * second.data.max())


@each_program
def test_a_dry_run_writes_the_header_alone(sf, command, axes):
    sf.check(f"{command} --dryrun=y < source.rsf > dry.rsf", source=noise(axes))
    assert "n3=" in (sf.folder / "dry.rsf").read_text().rpartition(command.split()[0])[2]
    assert (sf.folder / "dry.rsf@").stat().st_size == 0


def test_output_axes_may_descend(sf):
    up = sf(f"{MIGRATE} | sfpsadcig vpvs=2 na=5 oa=-20 da=10", noise(SHOTS))
    reverse = "oz=232 dz=-8 ox=110 dx=-10 dlag=-10"
    down = sf(f"{MIGRATE} {reverse} | sfpsadcig vpvs=2 na=5 oa=20 da=-10", noise(SHOTS))
    np.testing.assert_allclose(np.flip(down.data), up.data, atol=2e-5 * up.data.max())


def test_the_chain_and_its_adjoint_find_their_grids_in_the_headers(sf):
    forward = f"{MIGRATE} | sfpsadcig vpvs=2 angle=p na=9 oa=-40 da=10 polarity=y"
    back = "sfpsadcig vpvs=2 polarity=y adj=y | sfpssrmig vp=2000 vs=1000 adj=n"
    like = sf(forward, noise(SHOTS))
    assert like.axes[1] == Axis(9, -40, 10, "P angle", "degrees")
    assert sf(back, like).axes == SHOTS
    error = dot_error(
        lambda data: sf(forward, Cube(data, SHOTS)).data,
        lambda angles: sf(back, replace(like, data=angles)).data,
        shape_of(SHOTS),
    )
    assert error < 1e-5


def test_the_image_grid_follows_the_velocity_or_else_the_stations(sf):
    z, h, x = sf("sfpssrmig vp=vp.rsf vs=900", noise(SHOTS), vp=field(2000, 2400)).axes
    assert (z, h) == (Axis(61, 0, 5, "Depth", "m"), Axis(41, -200, 10, "Subsurface offset", "m"))
    assert x == Axis(61, -200, 10, "Position", "m")
    _, h, x = sf("sfpssrmig vp=2000 vs=900 nz=9 dz=5 dx=25 nlag=3", noise(SHOTS)).axes
    assert (h.d, x.o, x.last) == pytest.approx((25 / 3, -60, 165))


def test_the_estimated_slope_is_written_and_can_be_given_back(sf):

    gathers = Cube(ray_pair_event(30, 2, 20), [Z, H, X])
    angles = sf("sfpsadcig vpvs=2 method=slant angle=p slopeout=slope.rsf", gathers)
    assert brightest_angle(angles.data[40], A) == pytest.approx(30, abs=0.1)
    assert sf.read("slope").axes == (Z, X)
    assert sf.read("slope").data[40, 64] == pytest.approx(np.tan(np.radians(20)), abs=0.005)
    again = sf("sfpsadcig vpvs=2 angle=p slope=slope.rsf", gathers)
    np.testing.assert_allclose(again.data, angles.data, atol=1e-3 * angles.data.max())


def test_the_velocities_of_a_marine_model_may_stand_for_their_ratio(sf):
    z, vp = GATHERS[0], field(2000, 2400)
    vs = Cube(np.where(z.values < 50, 0, 1000), [z])
    under = np.maximum(z.values, 56)
    ratio = vp.as_field().sample(under, GATHERS[2].values) / 1000
    event = Cube(ricker(z.values - 120, 1 / 60) + np.zeros(shape_of(GATHERS)), GATHERS)
    given = sf("sfpsadcig vpvs=r.rsf dip=10", event, r=Cube(ratio, GATHERS[::2]))
    derived = sf("sfpsadcig vp=vp.rsf vs=vs.rsf dip=10", event, vp=vp, vs=vs)
    np.testing.assert_allclose(derived.data, given.data, atol=0.02 * given.data.max())


def test_the_scan_writes_picks_and_the_ratio_that_follows_from_them(sf):
    z, _, x = ANGLES
    flat = np.exp(-(((z.values - 150) / 10) ** 2)) + np.zeros(shape_of(ANGLES))
    command = "sfpsrmo vp=2000 vs=800 scan=vp picks=picks.rsf update=vpvs.rsf"
    semblance = sf(command, Cube(flat, ANGLES))
    assert semblance.axes == (z, Axis(41, 0.8, 0.01, "Vp scale"), x)
    assert sf.read("picks").axes == sf.read("vpvs").axes == (z, x)
    assert sf.read("picks").data == pytest.approx(1, abs=0.002)
    assert sf.read("vpvs").data == pytest.approx(2.5, abs=0.005)
    assert not sf.messages


def test_shots_that_miss_the_image_draw_a_warning(sf):
    assert not sf(f"{MIGRATE} ox=50000", noise(SHOTS)).data.any()
    assert "do not reach" in sf.messages[0]


def test_surface_offsets_draw_a_warning(sf):
    sf("sfpsadcig vpvs=2", noise(changed(GATHERS, 2, o=100)))
    assert "do not reach zero" in sf.messages[0]


def changed(axes, number, **changes):
    return [replace(axis, **changes) if n == number else axis for n, axis in enumerate(axes, 1)]


@pytest.mark.parametrize(
    ("command", "axes", "cause"),
    [
        ("sfpsadcig", GATHERS, "vpvs= is missing"),
        ("sfpsadcig vpvs=2 vs=1000", GATHERS, "both the ratio"),
        ("sfpsadcig vp=1000 vs=2000", GATHERS, "swapped"),
        ("sfpsadcig vpvs=0.5", GATHERS, "gamma"),
        ("sfpsadcig vpvs=2 angle=full", GATHERS, "choose from"),
        ("sfpsadcig vpvs=2 method=radon", GATHERS, "choose from"),
        ("sfpsadcig vpvs=ratio.rsf method=fourier", GATHERS, "varies"),
        ("sfpsadcig vpvs=ratio.rsf", changed(GATHERS, 3, o=9000), "covers x"),
        ("sfpsadcig vpvs=2 dip=5 slope=0.1", GATHERS, "both dip and slope"),
        ("sfpsadcig vpvs=2 na=200", GATHERS, "±90"),
        ("sfpsadcig vpvs=2 na=900000000 da=1e-8", GATHERS, "memory"),
        ("sfpsadcig vpvs=2 taper=2", GATHERS, "taper"),
        ("sfpsadcig vpvs=2 rectx=0", GATHERS, "rectx"),
        ("sfpsadcig vpvs=2", changed(GATHERS, 2, unit="km"), "km"),
        ("sfpsadcig vpvs=2", changed(GATHERS, 1, d=0.008), "one unit"),
        ("sfpsadcig vpvs=2", changed(GATHERS, 2, n=1, o=0), "no angle"),
        ("sfpsadcig vpvs=2", SHOTS, "depth gathers"),
        ("sfpsadcig vpvs=2", ANGLES, "axis 2 is an angle"),
        ("sfpsadcig vpvs=2 adj=y", ANGLES, "nlag= is missing"),
        ("sfpsadcig vpvs=2 adj=y nlag=5 dlag=5 method=slant", ANGLES, "only for a given dip"),
        ("sfpsadcig vpvs=2 adj=y nlag=5 dlag=5 angle=s", ANGLES, "Aperture angle"),
        ("sfpsadcig vpvs=2 adj=y nlag=900000000 dlag=1e-6", ANGLES, "memory"),
        ("sfpssrmig vp=2000 vs=1000", SHOTS, "nz= is missing"),
        (f"{MIGRATE} vs=3000", SHOTS, "swapped"),
        (f"{MIGRATE} vs=1", SHOTS, "share one unit"),
        (f"{MIGRATE} vs=0", SHOTS, "rz="),
        (f"{MIGRATE} vp=-1", SHOTS, "above zero"),
        (f"{MIGRATE} vp=2 vs=1", SHOTS, "check the units"),
        (f"{MIGRATE} vp=vp.rsf nz=100", SHOTS, "covers z"),
        (f"{MIGRATE} rz=500", SHOTS, "deepen"),
        (f"{MIGRATE} fmax=500", SHOTS, "Nyquist"),
        (f"{MIGRATE} fmin=20.1 fmax=20.2", SHOTS, "none of"),
        (f"{MIGRATE} dx=10 dlag=7", SHOTS, "no multiple"),
        (f"{MIGRATE} dx=0", SHOTS, "dx"),
        (f"{MIGRATE} nh=41", SHOTS, "nlag="),
        (f"{MIGRATE} nref=0", SHOTS, "nref"),
        (f"{MIGRATE} margin=-1", SHOTS, "margin"),
        (f"{MIGRATE} margin=1e12", SHOTS, "memory"),
        (f"{MIGRATE} nx=900000000 nlag=901", SHOTS, "memory"),
        (f"{MIGRATE} oz=1e9", SHOTS, "million"),
        (MIGRATE, changed(SHOTS, 1, unit="ms"), "seconds"),
        (MIGRATE, changed(SHOTS, 1, o=-9), "fired at zero"),
        (MIGRATE, changed(SHOTS, 3, unit="km"), "km"),
        ("sfpssrmig vp=2000 vs=1000 adj=n", GATHERS, "nt= is missing"),
        ("sfpsrmo vp=2000 vs=1000", GATHERS, "angle gathers"),
        ("sfpsrmo vp=1000 vs=2000", ANGLES, "swapped"),
        ("sfpsrmo vp=2000 vs=1000 scan=both", ANGLES, "choose from"),
        ("sfpsrmo vp=2000 vs=1000 oscale=-10 dscale=0.5", ANGLES, "multiply"),
        ("sfpsrmo vp=2000 vs=1000 nscale=900000000 dscale=1e-10", ANGLES, "memory"),
        ("sfpsrmo vp=2000 vs=1000 threshold=5", ANGLES, "threshold"),
        ("sfpsrmo vp=2000 vs=1000", changed(ANGLES, 2, n=1), "no moveout"),
    ],
)
def test_bad_input_is_refused_in_one_line(sf, command, axes, cause):
    assert cause in sf.refusal(command, noise(axes), vp=field(2000, 2400), ratio=field(2, 3))
