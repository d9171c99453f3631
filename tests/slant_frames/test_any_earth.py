"""Every kind of earth and survey gives the same numbers, or is refused with the remedy."""

from types import SimpleNamespace

import numpy as np
import pytest

from slantwave import Axis, Cube, Field, InputError, Volume
from slantwave.conversion import Overburden
from slantwave.earth import Earth
from slantwave.earth.model import station_depths
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import (
    Extrapolation,
    Frame,
    Medium,
    Migration,
    PlaneWaves,
    Reflection,
    ReflectionAngles,
    ZeroOffsetMigration,
)
from slantwave.surveys import MapSurvey, RegularSurvey

T, X, Z = Axis(100, 0, 0.004), Axis(4, 0, 10), Axis(41, 0, 5, "Depth", "m")
P, FRAME = Axis(3, -1e-4, 1e-4), Frame(1e-4, lmo=True)
SPEEDS = 2000 + 2 * Z.values
VP, VS, DENSITY = Field(SPEEDS, Z), Field(SPEEDS / 2, Z), Field(2.0 + (Z.values > 100), Z)
SECTION = ricker(T.values - 0.1, 15) * np.ones((X.n, 1))
IMAGES = np.random.default_rng(0).standard_normal((P.n, X.n, Z.n))
SURVEY = RegularSurvey(Axis(9, -40, 10), Axis(12, -40, 10))

ACOUSTIC = {
    "up": lambda medium: Extrapolation(medium, T, FRAME, upward=True).forward(SECTION),
    "model": lambda medium: Reflection(medium, T, FRAME).forward(SECTION),
    "zero offset": lambda medium: ZeroOffsetMigration(medium, T).image(SECTION),
}
JOBS = {
    **ACOUSTIC,
    "down": lambda medium: Extrapolation(medium, T, FRAME).forward(SECTION),
    "migrate": lambda medium, **more: Migration(medium, T, FRAME, **more).image(SECTION),
    "angles": lambda medium, **more: ReflectionAngles(
        medium, Axis(3, -20, 20, unit="degrees"), Axis(9, -20, 5), **more
    ).forward(IMAGES),
}
P_EARTHS = {
    "Cube": Cube(SPEEDS, [Z]),
    "Volume": Volume(SPEEDS[None, None], Z, Axis(1), Axis(1)),
    "Earth": Earth(VP),
    "Overburden": Overburden(VP, VP),
    "Medium": Medium(VP, Axis(2, 0, 100), Axis(1)),
}
same = np.testing.assert_array_equal


def on_grid(earth, **more):
    return Medium(earth, Z, X, **more)


def sections(survey, vel):
    traces = ricker(T.values - 0.2, 15) * np.ones((SURVEY.count, 1))
    return PlaneWaves(survey, T, X, P, vel=vel).image(traces)


@pytest.mark.parametrize("earth", P_EARTHS)
@pytest.mark.parametrize("job", JOBS)
def test_each_kind_of_earth_gives_the_same_numbers(job, earth, caplog):
    expected = JOBS[job](on_grid(VP))
    assert expected.any()
    np.testing.assert_allclose(JOBS[job](on_grid(P_EARTHS[earth])), expected, atol=1e-5)
    assert not [line for line in caplog.messages if "acoustic" in line]


def test_an_earth_s_density_reflects_unless_another_is_given():
    model, earth = JOBS["model"], Earth(VP, density=DENSITY)
    same(model(on_grid(earth)), model(on_grid(VP, den=DENSITY)))
    same(model(on_grid(earth, den=1.0)), model(on_grid(VP)))


def test_a_migration_takes_the_earth_s_vs_and_depths_unless_it_is_given_its_own():
    migrate, floor = JOBS["migrate"], Overburden(VP, VS, sz=7, rz=52)
    same(migrate(on_grid(Earth(VP, VS)), polarity=True), migrate(on_grid(VP), vs=VS, polarity=True))
    expected = migrate(on_grid(VP), vs=Cube(SPEEDS / 2, [Z]), sz=7, rz=52)
    same(migrate(on_grid(floor)), expected)
    same(migrate(on_grid(on_grid(floor))), expected)
    same(migrate(on_grid(floor), vs=900, sz=0, rz=20), migrate(on_grid(VP), vs=900, rz=20))


def test_an_overburden_s_stations_stay_at_the_top_of_an_image_that_starts_deeper():
    window, migrate = Z.window(10, 31), JOBS["migrate"]
    expected = migrate(Medium(VP, window, X), vs=VS, sz=0, rz=0)
    same(migrate(Medium(Overburden(VP, VS), window, X)), expected)


def test_angles_are_those_at_an_overburden_s_source():
    medium = on_grid(Overburden(VP, VS, sz=60, rz=100))
    same(JOBS["angles"](medium), JOBS["angles"](on_grid(VP), sz=60))
    assert station_depths(medium) == (60, 100)


@pytest.mark.parametrize("job", ACOUSTIC)
def test_an_acoustic_operator_says_that_it_leaves_vs_out(job, caplog):
    same(JOBS[job](on_grid(Earth(VP, VS))), JOBS[job](on_grid(VP)))
    assert sum("Vs is not used" in line for line in caplog.messages) == 1


@pytest.mark.parametrize("job", [*ACOUSTIC, "down"])
def test_stations_off_the_surface_are_refused_where_they_cannot_be_honoured(job):
    with pytest.raises(InputError, match=r"sz=0 and rz=50.*overburden's \.earth"):
        JOBS[job](on_grid(Overburden(VP, VP, rz=50)))
    assert JOBS[job](Medium(Overburden(VP, VP, 50, 50), Z.window(10, 31), X)).any()


@pytest.mark.parametrize("earth", [2000, VP, Earth(VP), Overburden(VP, VS)])
@pytest.mark.parametrize("job", JOBS)
def test_an_earth_with_no_grid_is_refused(job, earth):
    with pytest.raises(InputError, match=r"give Medium\(earth, z, x\)"):
        JOBS[job](earth)


@pytest.mark.parametrize("earth", [Earth(VP, VS, eps=0.1), Overburden(VP, VS, delta=0.05)])
def test_anisotropy_is_refused(earth):
    for take in (on_grid, lambda vel: sections(SURVEY, vel)):
        with pytest.raises(InputError, match="is isotropic"):
            take(earth)


def test_a_model_in_another_unit_than_the_grid_is_refused():
    with pytest.raises(InputError, match="is in m but the z axis of vel is in ft"):
        on_grid(Cube(SPEEDS, [Axis(Z.n, 0, 16.4, "Depth", "ft")]))


@pytest.mark.parametrize("earth", P_EARTHS)
def test_plane_waves_take_each_kind_of_earth_and_survey(earth):
    at = SURVEY.geometry()
    uneven = MapSurvey(np.c_[at.sx, at.sy, at.gx, at.gy], sz=20 + 0.2 * at.sx)
    same(sections(SimpleNamespace(survey=uneven), P_EARTHS[earth]), sections(uneven, VP))


def test_plane_waves_lower_the_survey_to_an_overburden_s_depths():
    waves = PlaneWaves(SURVEY, T, X, P, vel=Overburden(VP, VS, sz=6, rz=80))
    assert (waves.sz, *waves.rz) == (6, *[80] * X.n)
    with pytest.raises(InputError, match="is not a survey"):
        PlaneWaves(np.zeros((3, 4)), T, X, P)


def test_a_medium_prints_its_velocities_and_its_grid():
    expected = "Medium of Vp 2000 to 2400 on Depth (n=41 o=0 d=5 m) x Position (n=4 o=0 d=10)"
    assert repr(on_grid(VP)) == expected
