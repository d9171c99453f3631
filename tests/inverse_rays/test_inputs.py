"""Any earth, survey, map or table of picks gives the numbers of plain arrays, or is refused."""

from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from slantwave import Axis, Cube, Field, InputError, Volume, read_picks
from slantwave.conversion import Overburden
from slantwave.earth import Earth
from slantwave.inverse_rays import image_picks, map_points, model_picks, shoot_lines
from slantwave.inverse_rays.picks import as_picks
from slantwave.slant_frames import Medium
from slantwave.surveys import MapSurvey, RegularSurvey
from tests.inverse_rays.cases import VEL, Plane, errors, grid, gridded

PLANE = Plane(2000, 6)
SURFACE, TOP = gridded(PLANE, 1000), gridded(Plane(900, 3), 1000)
SURVEY = shoot_lines(grid(1000), 250, Axis(12, 100, 100))
PICKS = PLANE.picks(SURVEY)
Z = Axis(31, 0, 100, "Depth", "m")
WATER = 1480 + Z.values / 20  # whole numbers, which a volume's single precision holds
FIELD = Field(WATER, Z)
GATHER = "line,sx,sy,rx,ry,t"


def table(rows, columns, **keys):
    axes = [Axis(rows.shape[1], label="Column"), Axis(len(rows), label="Pick")]
    return Cube(rows, axes, {"columns": columns, **keys})


def as_map(surface, **keys):
    return Cube(surface.depth, [surface.x, surface.y], keys)


@cache
def in_water():
    picks = model_picks(SURFACE, SURVEY, FIELD).picks
    return picks, image_picks(picks, FIELD).points


EARTHS = {
    "a cube": Cube(WATER, [Z]),
    "a volume": Volume(WATER[None, None], Z, Axis(1), Axis(1)),
    "an earth": Earth(FIELD),
    "an earth with Vs": Earth(Cube(WATER, [Z]), 700),
    "an overburden": Overburden(FIELD, 700),
    "a medium": Medium(FIELD, Z, Axis(3, 0, 100)),
    "a list": [Earth(FIELD)],
}


@pytest.mark.parametrize("name", EARTHS)
def test_every_kind_of_earth_gives_the_same_picks_and_points(name):
    picks, points = in_water()
    assert np.array_equal(model_picks(SURFACE, SURVEY, EARTHS[name]).picks, picks)
    assert np.array_equal(image_picks(picks, EARTHS[name]).points, points)


def test_layers_may_be_earths_and_their_interfaces_cubes():
    picks = model_picks(SURFACE, SURVEY, np.array([1500, 2500]), above=[TOP]).picks
    vel, top = [Earth(1500), Overburden(2500, 1000)], as_map(TOP)
    assert np.array_equal(model_picks(as_map(SURFACE), SURVEY, vel, above=[top]).picks, picks)
    expected = image_picks(picks, (1500, 2500), above=[TOP]).points
    assert np.array_equal(image_picks(picks, vel, above=top).points, expected)


def test_a_map_may_run_backward_or_be_labelled_y_by_x():
    south = Axis(SURFACE.y.n, SURFACE.y.last, -SURFACE.y.d, "Northing")
    east = Axis(SURFACE.x.n, SURFACE.x.o, SURFACE.x.d, "Easting")
    rays = model_picks(Cube(SURFACE.depth[::-1].T, [south, east]), SURVEY, VEL)
    assert np.array_equal(rays.picks, model_picks(SURFACE, SURVEY, VEL).picks)


def test_an_overburden_places_the_stations_once():
    towed = Overburden(VEL, VEL, sz=6, rz=300)
    picks = model_picks(SURFACE, SURVEY, VEL, sz=6, rz=300).picks
    assert np.array_equal(model_picks(SURFACE, SURVEY, towed).picks, picks)
    assert np.array_equal(model_picks(SURFACE, SURVEY, towed, rz=300).picks, picks)
    sources_only = Overburden(VEL, VEL, sz=6)
    assert np.array_equal(model_picks(SURFACE, SURVEY, sources_only, rz=300).picks, picks)
    image = image_picks(picks, VEL)
    assert errors(image, PLANE).max() < 0.1
    for given in picks, picks[:, :6]:
        assert np.array_equal(image_picks(given, towed).points, image.points)
    with pytest.raises(InputError, match="rz=200, but the traces have another"):
        image_picks(picks, Overburden(VEL, VEL, rz=200))
    with pytest.raises(InputError, match="sz=6, but the traces have another"):
        model_picks(SURFACE, SURVEY, towed, sz=10)


@pytest.mark.parametrize(
    ("vel", "above", "cause"),
    [
        (Earth(VEL, 900, eps=0.1), [], "isotropic"),
        (Earth(Field([WATER, WATER + 9], Z, Axis(2, 0, 900))), [], "varies with x"),
        (Volume([[[1500]], [[1600]]], Axis(1), Axis(1), Axis(2)), [], "varies with y"),
        ("vp.rsf", [], "read_model"),
        ([Overburden(1500, 700, rz=5), Overburden(2500, 900, rz=9)], [TOP], "different sz or rz"),
        ([1500, 2500], [FIELD], "interface 1 is not a map"),
        ([1500, 2500], [Cube(WATER, [Z])], "interface 1 is not a map"),
        ([1500, 2500], "top.rsf", "interface 1 is not a map"),
        ([1500, 2500], [as_map(TOP, unit="ms")], "map of depths"),
        ([FIELD, 2500], [as_map(TOP, unit="km")], "is in km but"),
    ],
)
def test_what_inverse_rays_cannot_honour_is_refused(vel, above, cause):
    with pytest.raises(InputError, match=cause):
        model_picks(SURFACE, SURVEY, vel, above=above)
    with pytest.raises(InputError, match=cause):
        image_picks(PICKS, vel, above=above)


def test_a_survey_is_modelled_where_it_lies_on_the_map():
    traces = shoot_lines([(1, 300, 200), (1, 1500, 1800)], 500, Axis(4, 100, 200))
    expected = model_picks(SURFACE, traces, VEL, sz=6, rz=10).picks
    line = MapSurvey(traces[:, 1:], sz=6, gz=4, delay=0.1)
    for survey, rz in (line, 6), (line.lowered(0, 6), 0), (SimpleNamespace(survey=line), 6):
        assert model_picks(SURFACE, survey, VEL, rz=rz).picks == pytest.approx(expected, abs=1e-9)
    regular = model_picks(SURFACE, RegularSurvey(Axis(4, 100, 200), Axis(3, 0, 500)), VEL)
    traces = shoot_lines([(1, 0, 0), (1, 1000, 0)], 500, Axis(4, 100, 200))
    assert np.array_equal(regular.picks, model_picks(SURFACE, traces, VEL).picks)


def test_an_areal_survey_with_dead_traces_is_modelled_and_imaged():
    traces = shoot_lines(grid(3000), 250, Axis(12, 100, 100))
    places = traces[:, 1:].copy()
    places[5::50] = np.nan
    rays = model_picks(SURFACE, MapSurvey(places, areal=True), VEL)
    assert np.array_equal(rays.traces, np.flatnonzero(np.isfinite(places[:, 0])))
    assert rays.picks[:, 1:] == pytest.approx(PLANE.picks(traces)[rays.traces, 1:], abs=1e-6)
    assert errors(image_picks(rays.picks, VEL), PLANE).max() < 0.1


@pytest.mark.parametrize("further", ["", ",row", ",shot,row", ",sz,rz,row", ",sz,rz,shot,row"])
def test_a_cube_of_picks_is_read_in_place_by_its_names(further):
    count, names = len(PICKS), further.split(",")[1:]
    extra = {"sz": [6] * count, "rz": [9] * count, "shot": np.arange(count) // 12}
    extra["row"] = 3 * np.arange(count) + 1
    cube = table(np.column_stack([PICKS, *map(extra.get, names)]), GATHER + further, unit="m")
    expected = image_picks(cube.data[:, : 8 if "sz" in names else 6], VEL).points
    if "row" in names:
        expected[:, -1] = 3 * expected[:, -1] + 1
    before = cube.data.copy()
    assert np.array_equal(image_picks(cube, VEL).points, expected)
    assert np.array_equal(cube.data, before)
    assert np.shares_memory(as_picks(cube, None, (0, 0)).table, cube.data)


def test_its_columns_may_be_in_any_order_and_its_picks_at_zero_offset():
    picks = PLANE.picks(shoot_lines(grid(1000), 25, Axis(1)))
    expected = image_picks(picks, VEL).points
    assert np.array_equal(
        image_picks(table(picks[:, [5, 2, 1, 0]], "t,y,x,line"), VEL).points, expected
    )
    numbered = table(np.c_[picks, np.arange(len(picks))], GATHER + ",row")
    assert np.array_equal(image_picks(numbered, VEL).points, expected)


def test_a_table_that_is_read_keeps_the_numbers_of_its_rows(tmp_path):
    np.savetxt(tmp_path / "picks.csv", PICKS, "%.17g", ",", header=GATHER)
    near = np.flatnonzero(np.hypot(*(PICKS[:, 3:5] - PICKS[:, 1:3]).T) < 950)
    image = image_picks(read_picks(tmp_path / "picks.csv", maxoffset=950), VEL)
    assert np.array_equal(image["pick"], near)
    assert image.points[:, :3] == pytest.approx(image_picks(PICKS[near], VEL).points[:, :3])


def test_xarrays_are_cubes_if_they_name_their_columns_and_else_arrays():
    xarray = pytest.importorskip("xarray")
    cube, expected = table(PICKS[:, ::-1], "t,ry,rx,sy,sx,line"), image_picks(PICKS, VEL).points
    for picks in cube.to_xarray(), xarray.DataArray(PICKS):
        assert np.array_equal(image_picks(picks, VEL).points, expected)
    rays = model_picks(as_map(SURFACE).to_xarray(), SURVEY, Cube(WATER, [Z]).to_xarray())
    assert np.array_equal(rays.picks, in_water()[0])


def test_its_shot_column_serves_unless_shots_are_given():
    order = np.random.default_rng(0).permutation(len(PICKS))
    cube = table(np.c_[PICKS[order], order // 12], GATHER + ",shot")
    assert np.array_equal(as_picks(cube, None, (0, 0)).shots, order // 12)
    assert np.array_equal(as_picks(cube, order, (0, 0)).shots, order)


@pytest.mark.parametrize(
    ("cube", "cause"),
    [
        (table(np.c_[PICKS, PICKS[:, 0]], GATHER + ",horizon"), "read_picks"),
        (table(np.c_[PICKS, PICKS[:, 0]], GATHER + ",rz"), "read_picks"),
        (table(PICKS, "line,sx,sy,rx,ry,row"), "read_picks"),
        (table(PICKS, GATHER + ",row"), "has shape"),
        (table(np.array([[1, 0, 0, 9, 0, 0, 41]]), GATHER + ",row"), "pick 41 "),
        (table(PICKS, GATHER, unit="deg"), "degrees"),
        (table(PICKS, GATHER, unit="ft"), "is in ft but"),
        (table(PICKS, GATHER, crs="EPSG:32632"), "one projection"),
    ],
)
def test_a_cube_that_has_no_sure_reading_is_refused(cube, cause):
    with pytest.raises(InputError, match=cause):
        image_picks(cube, [1500, 2500], above=[as_map(TOP, unit="m", crs="EPSG:32631")])


def test_a_cube_of_other_columns_is_no_survey():
    with pytest.raises(InputError, match="give line,sx,sy,rx,ry"):
        model_picks(SURFACE, table(SURVEY, "line,x,y,sz,t"), VEL)


def test_results_print_one_short_line():
    rays, image = model_picks(SURFACE, SURVEY, VEL), image_picks(PICKS, VEL)
    assert repr(rays) == "Reflections of 240 rays, on 240 traces"
    assert repr(image).startswith("Image of 240 points, with the columns x, y, z")
    maps = map_points(image.points, Axis(2, 0, 1e5), Axis(1, 0, 1e5))
    assert repr(maps) == "Maps of shape (1, 2), with points in 1 cells"
    assert repr(gridded(Plane(2000, 0), 1000)).startswith("Surface with depths from 2000 to 2000")
