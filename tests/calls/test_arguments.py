"""What a call takes from Python that a command line cannot give: earths, surveys and axes."""

import numpy as np
import pytest

from slantwave import (
    Axis,
    Cube,
    Earth,
    Field,
    InputError,
    SlantwaveWarning,
    Traces,
    dacp,
    invray,
    invraymod,
    planewave,
    psadcig,
    psccp,
    psmod,
    psrotate,
    pssrmig,
    slantdisp,
    slantfd,
)
from slantwave.conversion import ConversionStack, Overburden, model_gathers
from slantwave.inverse_rays import map_surface
from slantwave.slant_frames import Medium
from slantwave.surveys import MapSurvey, RegularSurvey, find_orientations
from tests.jobs import JOBS

T, Z, X = Axis(150, 0, 0.006), Axis(40, 0, 10), Axis(5, -40, 20)
VP, VS = Field([1800, 2400], Axis(2, 0, 500)), Field([800, 1300], Axis(2, 0, 500))
FLAT = Cube([250, 250], [Axis(2, -1500, 3000)])
CUBE = RegularSurvey(Axis(9, -160, 40), Axis(11, -200, 40))
GRID = {"z": Z, "x": X}


@pytest.fixture(scope="module")
def shots():
    return psmod(FLAT, vp=VP, vs=VS, t=T, freq=15, survey=CUBE)


def as_cube(field):
    return Cube(field.values[0], [field.z])


@pytest.mark.parametrize(
    "earth",
    [
        Earth(VP, VS),
        Earth(as_cube(VP), as_cube(VS), density=2.2),
        Overburden(VP, VS),
    ],
    ids=["Earth", "of cubes", "Overburden"],
)
def test_one_earth_is_modelled_stacked_and_migrated(earth, shots):
    np.testing.assert_array_equal(psmod(FLAT, earth, t=T, freq=15, survey=CUBE), shots)
    for call, more in (psccp, {}), (pssrmig, {"nlag": 1, "fmax": 30}):
        image = call(shots, earth, **GRID, **more)
        np.testing.assert_array_equal(image, call(shots, vp=VP, vs=VS, **GRID, **more))
        assert (Z.values[image.argmax(axis=-1)] == 250).all()


def test_an_overburden_brings_its_stations_depths():
    sunk = Overburden(VP, VS, sz=10, rz=80)
    shots = psmod(FLAT, sunk, t=T, freq=15, survey=CUBE)
    image = psccp(shots, sunk, **GRID)
    assert (Z.values[image.argmax(axis=-1)] == 250).all()
    assert (image.keys["shotdepth"], image.keys["receiverdepth"]) == ("10", "80")
    grid = {"n1": 3, "o1": 200, "d1": 50, "n2": 4, "d2": 100}
    np.testing.assert_array_equal(
        dacp(earth=sunk, **grid), dacp(vp=VP, vs=VS, sz=10, rz=80, **grid)
    )


def test_an_earth_with_no_vs_is_p_p_unless_a_keyword_gives_one(shots):
    waves = psmod(FLAT, Earth(VP), t=T, freq=15, survey=CUBE)
    assert (Z.values[psccp(waves, Earth(VP), **GRID).argmax(axis=-1)] == 250).all()
    for earth in Earth(VP), VP:
        np.testing.assert_array_equal(
            psccp(shots, earth, vs=VS, **GRID), psccp(shots, vp=VP, vs=VS, **GRID)
        )


def test_slant_frames_take_from_an_earth_what_each_mode_needs():
    section, earth = JOBS["sfslantfd"][1], Earth(2000, 1000, Field([1, 2], Axis(2, 0, 40)))
    grid = {"nz": 8, "dz": 5, "theta": 10, "fmax": 20}
    for mode, used in ("down", {}), ("model", {"den": earth.density}), ("migrate", {"vs": 1000}):
        expected = slantfd(section, vel=2000, mode=mode, **grid, **used)
        np.testing.assert_array_equal(slantfd(section, earth, mode=mode, **grid), expected)
    on_its_grid = slantfd(section, Medium(2000, Axis(8, 0, 5), section.axes[1]), theta=10, fmax=20)
    np.testing.assert_array_equal(on_its_grid, slantfd(section, vel=2000, **grid))


def test_any_survey_places_the_traces(shots):
    at, order = CUBE.geometry(), np.random.default_rng(0).permutation(CUBE.count)
    shuffled = MapSurvey(np.c_[at.sx, at.sy, at.gx, at.gy][order])
    listed = psmod(FLAT, Earth(VP, VS), t=T, freq=15, survey=shuffled)
    np.testing.assert_allclose(listed, shots.reshape(-1, T.n)[order], atol=1e-5)

    image = psccp(shots, vp=VP, vs=VS, **GRID)
    for found in (
        psccp(listed, vp=VP, vs=VS, survey=shuffled, **GRID),
        psccp(Traces(listed, T, shuffled), vp=VP, vs=VS, **GRID),
        psccp(Traces(shots, T, CUBE), vp=VP, vs=VS, **GRID),
    ):
        np.testing.assert_allclose(found, image, atol=1e-5)

    expected = psccp(image, vp=VP, vs=VS, adj=False).reshape(-1, T.n)[order]
    for survey in shuffled, Traces(listed, T, shuffled):
        modelled = psccp(image, vp=VP, vs=VS, adj=False, survey=survey)
        np.testing.assert_allclose(modelled, expected, atol=1e-5)


def test_a_survey_gives_its_conversion_points_and_its_reflection_times():
    survey = MapSurvey([[0, 0, 300, 400], [100, 0, 100, 500]], areal=True)
    points = dacp(vpvs=1, survey=survey, n1=1, o1=600)
    np.testing.assert_allclose(points[..., 0], [[150, 200], [100, 250]], atol=1e-3)
    plane = Cube(np.full((5, 5), 600), [Axis(5, -1000, 500)] * 2)
    times = invraymod(plane, Earth(2000), survey=survey)["t"]
    np.testing.assert_allclose(times, np.hypot(500, 1200) / 2000, 1e-6)


def test_an_axis_stands_for_its_three_parameters(shots):
    spelled = planewave(shots, np=3, op=-1e-4, dp=1e-4, nx=5, ox=-40, dx=20)
    np.testing.assert_array_equal(planewave(shots, p=Axis(3, -1e-4, 1e-4), x=X), spelled)


def test_a_truth_may_be_spelled_as_on_a_command_line(shots):
    plain, spelled = (psccp(shots, vp=VP, vs=VS, **GRID, norm=no) for no in (False, "n"))
    np.testing.assert_array_equal(spelled, plain)
    assert plain.max() > 2


MASKED = Cube(np.ma.masked_greater([2000, 9999, 2000], 9000), Axis(3, 0, 300))
FLOOR, STATIONS = np.ones((2, T.n)), np.array([[0, 0, 100, 0], [0, 0, 200, 0]])
ONE, OTHER = MapSurvey(STATIONS), MapSurvey(STATIONS[::-1])
IN_METRES = Field(VP.values, VP.z, unit="m/s")
SHOTS, GATHERS, PICKS = (JOBS[name][1] for name in ("sfpsccp", "sfpsadcig", "sfinvray"))


@pytest.mark.parametrize(
    ("call", "arguments", "parameters", "cause"),
    [
        (psccp, (SHOTS, Earth(VP, VS)), {"strech": 1}, "did you mean stretch="),
        (psccp, (SHOTS, VP, VS), {}, "name the rest"),
        (psccp, (SHOTS, Earth(VP, VS)), {"vs": 900}, "vs is given twice"),
        (psccp, (SHOTS, Overburden(VP, VS, rz=50)), {"rz": 60}, "rz is given twice"),
        (psccp, (SHOTS, Earth(VP, VS)), {"z": Z, "nz": 9}, "nz is given twice"),
        (psccp, (SHOTS, Earth(VP, VS)), {"z": Z, "norm": "perhaps"}, "not yes or no"),
        (psccp, (SHOTS, Earth(VP, VS)), {"z": Z, "fold": 3}, "give True, or the path"),
        (psccp, (SHOTS, Earth(IN_METRES, VS)), {"z": Axis(9, 0, 0.1, unit="km")}, "is in km"),
        (psccp, (SHOTS, Earth(VP, VS)), {"z": Z, "survey": CUBE}, "traces"),
        (psccp, (SHOTS, Earth(VP, VS)), {"z": Z, "survey": 3}, "is not a survey"),
        (psccp, (SHOTS.data, Earth(VP, VS)), {"z": Z}, r"give Cube\(array, axes\)"),
        (psccp, (None, Earth(VP, VS)), {"z": Z}, "there is no input"),
        (psccp, (SHOTS,), {"vp": np.ones(9), "vs": 1, "z": Z}, "a Field with its axes"),
        (psadcig, (GATHERS, Earth(VP, VS, eps=0.1)), {}, "psadcig is isotropic"),
        (psadcig, (GATHERS, Earth(VP, VS)), {"survey": CUBE}, "no use for the survey"),
        (psmod, (FLAT, Earth(VP, VS)), {"nt": 9, "survey": CUBE, "nh": 3}, "places the traces"),
        (psmod, (FLAT, Earth(VP, VS)), {"t": Axis(9, 0, 4, unit="ms")}, "in ms; give it in s"),
        (psadcig, (GATHERS, Earth(VP, VS)), {"a": Axis(5, -0.4, 0.2, unit="rad")}, "in degrees"),
        (psccp, (SHOTS, Earth(VP, VS)), {"z": Z.values}, r"give Axis\(n, o, d\)"),
        (psccp, (SHOTS,), {"vp": MASKED, "vs": 900, "z": Z}, "masked"),
        (
            psrotate,
            (Traces(FLOOR, T, ONE),),
            {"h2": Traces(FLOOR, T, OTHER), "orient": 9},
            "trace 0",
        ),
        (Field, (np.ones(Z.n), Z.values), {}, "give Axis"),
        (Cube, (np.ones(Z.n), [Z.values]), {}, "give Axis"),
        (RegularSurvey, (Z.values, X), {}, "give Axis"),
        (ConversionStack, (CUBE, Earth(VP, VS), T, Z.values, X), {}, "give Axis"),
        (model_gathers, (FLAT, Earth(VP, VS), CUBE, T), {"freq": 9}, "give Reflectors"),
        (map_surface, (PICKS, X, X), {}, "no Image"),
        (find_orientations, (FLOOR, ONE, T), {}, "no function"),
        (slantfd, (JOBS["sfslantfd"][1], Overburden(VP, VS, rz=9)), {}, "rz= is for migration"),
        (slantdisp, (None, Earth(VP)), {}, "needs no earth"),
        (psccp, (), {"segy": Traces(FLOOR, T, ONE), "vp": 2, "vs": 1}, "is not a path"),
        (psmod, (FLAT, Earth(VP, VS)), {"nt": 9, "oh": 5, "h": Axis(3)}, "oh is given twice"),
        (slantdisp, (SHOTS,), {}, "no use for the data"),
        (invray, (PICKS.data, 1000), {}, "has no axes"),
    ],
)
def test_what_cannot_be_honoured_is_refused_with_its_remedy(call, arguments, parameters, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        call(*arguments, **parameters)
    assert "; " in str(refusal.value)


def test_an_operator_on_a_line_warns_of_a_survey_that_covers_an_area():
    stations = np.random.default_rng(0).uniform(-200, 200, (40, 4))
    area = MapSurvey(stations, areal=True)
    with pytest.warns(SlantwaveWarning, match="projected onto it"):
        ConversionStack(area, Earth(VP, VS), T, Z, X)
    ConversionStack(area, Earth(VP, VS), T, Z, X, y=X)  # any warning is an error here
    ConversionStack(MapSurvey(stations * [1, 0, 1, 0], areal=True), Earth(VP, VS), T, Z, X)


def test_the_step_of_an_axis_counts_where_its_program_has_no_parameter_for_it(shots):
    waves = planewave(shots, np=3, dp=1e-4)
    assert planewave(waves, adj=False, t=T).axes[0].matches(T)
    with pytest.raises(InputError, match="step"):
        planewave(waves, adj=False, t=Axis(T.n, 0, T.d / 2))
