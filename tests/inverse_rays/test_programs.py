"""sfinvray and sfinvraymod, as a user runs them."""

import csv
import re

import numpy as np
import pyproj
import pytest

from slantwave import Axis
from slantwave.inverse_rays import Image, shoot_lines
from slantwave.rsf import Cube
from tests.inverse_rays.cases import CROSS, SPREAD, Hills, Plane, grid, gridded, lines, soundings

PLANE = Plane()
PICKS = PLANE.picks(shoot_lines(CROSS, 250, SPREAD))
UTM = np.array([512345.678, 6123456.789])
FAR_PICKS = PICKS + np.r_[0, UTM, UTM, 0]
SHOTS = "ds=250 nh=48 oh=100 dh=50"
NAMES = {1: "EW-12", 2: "=2+3"}


def rows(table, **keys):
    return Cube(table, [Axis(n) for n in reversed(table.shape)], keys)


def surface(depth=PLANE, origin=(0, 0), **keys):
    nodes = gridded(depth, 200)
    axes = [Axis(nodes.x.n, nodes.x.o + shift, 200, unit="m") for shift in origin]
    return Cube(nodes.depth, axes, keys)


def save_text(sf, picks=PICKS, heading="line,sx,sy,rx,ry,t"):
    body = [",".join([NAMES[line], *map(repr, rest)]) for line, *rest in picks.tolist()]
    (sf.folder / "picks.csv").write_text("\n".join([heading, *body]))


def read_csv(sf, name):
    with (sf.folder / name).open() as file:
        return list(csv.DictReader(file))


def miss(points, origin=(0, 0)):
    return np.abs(points[:, 2] - PLANE(*(points[:, :2] - origin).T)).max()


def test_single_precision_picks_give_the_plane_and_a_report(sf):
    points = sf("sfinvray", rows(PICKS))
    assert points.data.dtype == np.float32
    assert points.data.shape == (len(PICKS), 12)
    assert miss(points.data) < 0.1
    assert points.keys["columns"].split(",")[:6] == ["x", "y", "z", "nx", "ny", "nz"]
    assert float(points.keys["vel"]) == pytest.approx(2000, abs=0.05)
    assert points.keys["by_distance"] == "0"
    assert len(sf.messages) == 3
    assert re.search("0 by distance .* 0 by normal .* 0 by ray length", sf.messages[2])


def test_further_axes_are_more_rows_in_either_direction(sf):
    axes = [Axis(6), Axis(48, 0, -1), Axis(len(PICKS) // 48)]
    points = sf("sfinvray verb=n", Cube(PICKS.reshape(-1, 48, 6), axes))
    assert not sf.messages
    assert np.array_equal(points.data, sf("sfinvray picks=flat.rsf", flat=rows(PICKS)).data)


def test_utm_loses_nothing_in_rsf_or_csv(sf):
    near = sf("sfinvray vel=2000", rows(PICKS, double="y")).data
    save_text(sf, FAR_PICKS * [1, 1, 1, 1, 1, 1000], "Line,SX (m),SY (m),RX,RY,time_ms")
    far = sf("sfinvray vel=2000 picks=picks.csv csv=points.csv")
    assert far.data.dtype == np.float64
    assert np.abs(far.data[:, :3] - [*UTM, 0] - near[:, :3]).max() < 1e-3
    assert (far.keys["unit"], far.keys["line1"], far.keys["line2"]) == ("m", "=2+3", "EW-12")
    table = read_csv(sf, "points.csv")
    assert tuple(table[0]) == Image.columns
    assert [[float(row[key]) for key in "xyz"] for row in table] == far.data[:, :3].tolist()
    assert (table[0]["line"], table[-1]["line"]) == ("EW-12", "'=2+3")


def test_utm_that_came_in_single_precision_draws_a_warning(sf):
    points = sf("sfinvray vel=2000 verb=n", rows(FAR_PICKS))
    assert "rounded the coordinates to steps of 0.5" in sf.messages[0]
    assert points.data.dtype == np.float64
    assert miss(points.data, UTM) < 1


def test_maps_mark_empty_and_masked_cells(sf):
    maps = "depth=z.rsf density=n.rsf spread=s.rsf zerror=e.rsf dx=200 unit=m"
    sf(f"sfinvray {maps} mindensity=4e-4", rows(PICKS))
    depth, density, spread, error = map(sf.read, "znse")
    x, y = depth.axes
    assert (x.d, y.d, x.o % 200, y.unit, density.keys["unit"]) == (200, 200, 0, "m", "1/m^2")
    assert density.data.sum() * 200**2 == pytest.approx(len(PICKS))
    assert float(depth.keys["empty"]) == -1
    assert np.array_equal(spread.data == -1, density.data == 0)
    assert np.array_equal(error.data == -1, density.data == 0)
    assert np.array_equal(depth.data == -1, density.data < 3.99e-4)
    live = depth.data > 0
    assert 0 < live.sum() < np.count_nonzero(density.data)
    assert np.abs(depth.data - PLANE(x.values, y.values[:, None]))[live].max() < 40

    descending = f"nx={x.n} ox={x.last} dx=-200 ny={y.n} oy={y.o} dy=200"
    sf(f"sfinvray depth=z.rsf mindensity=4e-4 empty=0 {descending}", rows(PICKS))
    assert np.array_equal(sf.read("z").data[:, ::-1], np.maximum(depth.data, 0))


def test_a_dry_run_writes_the_header_alone(sf):
    sf.check("sfinvray --dryrun=y csv=a.csv < picks.rsf > head.rsf", picks=rows(PICKS))
    sf.check(
        f"sfinvraymod --dryrun=y vel=2000 lines=l.rsf {SHOTS} < z.rsf > head2.rsf",
        l=rows(CROSS),
        z=surface(),
    )
    for name in "head", "head2":
        assert f"n2={len(PICKS)}" in (sf.folder / f"{name}.rsf").read_text()
        assert not (sf.folder / f"{name}.rsf@").stat().st_size
    assert not (sf.folder / "a.csv").stat().st_size


def spoilt(value):
    picks = PICKS.copy()
    picks[7, 5] = value
    return picks


@pytest.mark.parametrize(
    ("parameters", "picks", "cause"),
    [
        ("", PICKS[:, 1:], "n1=5"),
        ("", spoilt(np.nan), "f1=5 f2=7"),
        ("", PICKS[PICKS[:, 0] == 1], "one line"),
        ("", PICKS[::48], "3 or more receivers"),
        ("", PICKS * [1, 1, 1, 1, 1, 1000], "tunit=ms"),
        ("vel=2000", PICKS / [1, 1e5, 1e5, 1e5, 1e5, 1] + [0, 121, 24, 121, 24, 0], "longitudes"),
        ("vel=2", PICKS, "moveout"),
        (
            "radius=100",
            PLANE.picks(shoot_lines(lines((0, 0, 3e3, 0), (0, 900, 3e3, 900)), 250, SPREAD)),
            "too far apart",
        ),
        ("maxspread=200", PICKS, "give depth="),
        ("htol=-1", PICKS, "htol"),
        ("fit=line", PICKS, "survey, gather"),
        ("fit=gather vel=2000", PICKS, "leave out one"),
        ("picks=nothing.csv", PICKS, "cannot be read"),
        ("depth=z.rsf dx=1e-4", PICKS, "memory"),
        ("depth=z.rsf nx=5 ox=1e6 dx=100", PICKS, "no point is on the map"),
        ("depth=z.rsf csv=z.rsf", PICKS, "another output"),
        ("csv=result.rsf", PICKS, "standard output"),
        ("csv=source.rsf", PICKS, "is an input"),
        ("csv=/dev/full", PICKS, "cannot be written"),
    ],
)
def test_imaging_refuses(parameters, picks, cause, sf):
    assert cause in sf.refusal(f"sfinvray {parameters}", rows(picks))


def test_a_failed_run_leaves_no_table_and_spares_its_picks(sf):
    save_text(sf)
    before = (sf.folder / "picks.csv").read_text()
    assert "is an input" in sf.refusal("sfinvray picks=picks.csv csv=./picks.csv")
    assert (sf.folder / "picks.csv").read_text() == before
    sf.refusal("sfinvray picks=picks.csv csv=points.csv out=/dev/full")
    assert not (sf.folder / "points.csv").read_text()


def test_modelled_picks_are_those_of_the_mirror_image(sf):
    command = f"sfinvraymod vel=2000 lines=l.rsf {SHOTS} points=true.rsf"
    picks = sf(command, surface(), l=rows(CROSS))
    assert picks.data == pytest.approx(PICKS, abs=1e-3)
    assert picks.data[:, 5] == pytest.approx(PICKS[:, 5], abs=1e-6)
    assert sf.read("true").data[:, :3] == pytest.approx(PLANE.rays(PICKS[:, :5])[1], abs=0.02)
    noisy = sf(
        "sfinvraymod vel=2000 survey=p.rsf noise=0.002",
        surface(),
        p=rows(PICKS * [1, 1, 1, 1, 1, 0]),
    )
    assert np.std(noisy.data[:, 5] - PICKS[:, 5]) == pytest.approx(0.002, rel=0.05)


def test_descending_axes_are_the_same_surface(sf):
    up = surface(Hills())
    down = Cube(up.data[::-1, ::-1], [Axis(a.n, a.last, -a.d) for a in up.axes])
    command = f"sfinvraymod vel=2000 lines=l.rsf {SHOTS}"
    assert np.array_equal(sf(command, down, l=rows(CROSS)).data, sf(command, up).data)


def test_names_and_utm_pass_from_the_lines_through_a_pipe_to_the_points(sf):
    ends = [f"{NAMES[k]};{x!r};{y!r}" for k, x, y in (CROSS + np.r_[0, UTM]).tolist()]
    (sf.folder / "lines.csv").write_text("\n".join(["Line;Easting;Northing", *ends]))
    command = f"sfinvraymod vel=2000 lines=lines.csv {SHOTS} csv=picks.csv | sfinvray csv=a.csv"
    assert miss(sf(command, surface(origin=UTM)).data, UTM) < 0.1
    assert read_csv(sf, "a.csv")[0]["line"] == read_csv(sf, "picks.csv")[0]["line"] == "EW-12"


@pytest.mark.parametrize(
    ("parameters", "source", "cause"),
    [
        ("", surface(), "give lines="),
        ("lines=l.rsf ds=250", surface(), "give lines="),
        ("survey=l.rsf", surface(), "n1=3"),
        (f"lines=l.rsf {SHOTS} ds=1e-9", surface(), "memory"),
        (f"lines=l.rsf {SHOTS} noise=-1", surface(), "negative"),
        (f"lines=l.rsf {SHOTS} arrivals=last", surface(), "first, all"),
        (f"lines=l.rsf {SHOTS}", surface(origin=UTM), "no ray reflects"),
        (f"lines=l.rsf {SHOTS}", rows(-np.ones((3, 3))), "positive down"),
        (f"lines=l.rsf {SHOTS}", surface(unit="km"), "in km"),
        (f"lines=l.rsf {SHOTS}", rows(np.ones((2, 3, 3))), "one surface"),
        (f"lines=l.rsf {SHOTS}", surface(unit="ms"), "map of depths"),
        (f"lines=l.rsf {SHOTS} vel=2000,", surface(), "empty item"),
        (f"lines=l.rsf {SHOTS}", rows(np.ones(3)), "two or more nodes"),
    ],
)
def test_modelling_refuses(parameters, source, cause, sf):
    assert cause in sf.refusal(f"sfinvraymod vel=2000 {parameters}", source, l=rows(CROSS))


def test_soundings_in_degrees_give_a_whole_map_that_models_them_again(sf):
    picks = soundings(PLANE, grid(1400, 700), 25, noise=0)
    to_degrees = pyproj.Transformer.from_crs(32631, 4326, always_xy=True).transform
    table = np.c_[*to_degrees(*(picks[:, 1:3] + UTM).T), 1e6 * picks[:, 3]]
    table[5, 2] = -999.25
    np.savetxt(sf.folder / "p.csv", table, "%.12g", ",", header="Lon,Lat,TWT (µs)")
    points = sf("sfinvray picks=p.csv vel=1500 surface=z.rsf surferror=e.rsf shifts=s.csv")
    assert "null value" in sf.messages[0]
    assert any("stock programs" in line and "double=n" in line for line in sf.messages)
    assert points.data[:7, -1].tolist() == [0, 1, 2, 3, 4, 6, 7]
    assert [row["leg"] for row in read_csv(sf, "s.csv")] == list("123456")
    depth, error = sf.read("z"), sf.read("e")
    x, y = depth.axes
    assert depth.keys["crs"] == points.keys["crs"] == "EPSG:32631"
    assert np.abs(depth.data - PLANE(x.values - UTM[0], y.values[:, None] - UTM[1])).max() < 0.1
    assert error.data.min() > 0
    back = sf("sfinvraymod < z.rsf vel=1500 survey=p.csv")
    assert back.data[:, 5] == pytest.approx(picks[:, 3], abs=1e-4)


def test_depths_a_water_column_and_interfaces_pass_from_one_program_to_the_other(sf):
    (sf.folder / "maps").mkdir()
    files = {"maps/a": surface(Plane(800, 1)), "b": surface(Plane(1300, 2)), "l": rows(CROSS)}
    files["v"] = Cube(np.array([1500.0, 1480, 1510]), [Axis(3, 0, 600)])
    layers = "vel=v.rsf,1800,2200 above=maps/a.rsf,b.rsf"
    shots = "lines=l.rsf ds=500 nh=12 oh=100 dh=100 sz=6 rz=10"
    picks = sf(f"sfinvraymod {layers} {shots}", surface(), **files)
    assert picks.keys["columns"] == "line,sx,sy,rx,ry,t,sz,rz"
    points = sf(f"sfinvray {layers} maxoffset=1000", picks)
    assert len(points.data) == len(picks.data) * 10 // 12
    assert miss(points.data) < 0.2
    order = [0, 1, 2, 6, 3, 4, 7, 5]
    named = rows(picks.data[:, order], columns="line,sx,sy,sz,rx,ry,rz,t")
    assert np.array_equal(sf(f"sfinvray {layers} maxoffset=1000", named).data, points.data)


def test_a_surface_that_is_labelled_y_by_x_is_turned(sf):
    nodes, command = surface(Hills()), f"sfinvraymod vel=2000 lines=l.rsf {SHOTS}"
    axes = [Axis(axis.n, axis.o, axis.d, name) for axis, name in zip(nodes.axes, "yx", strict=True)]
    turned = sf(command, Cube(nodes.data.T, axes), l=rows(CROSS))
    assert np.array_equal(turned.data, sf(command, nodes).data)


@pytest.mark.usefixtures("madagascar")
def test_stock_programs_feed_the_modelling_and_take_the_points_and_the_maps(sf):
    sf.check(
        "sfmath n1=41 o1=-4000 d1=400 n2=41 o2=-4000 d2=400 output='2500+0.2*x1-0.1*x2' "
        f"| sfinvraymod vel=2000 lines=l.rsf {SHOTS} | sfinvray depth=z.rsf > p.rsf "
        "&& sfwindow n1=3 < p.rsf > xyz.rsf && sfgrey allpos=y < z.rsf > z.vpl",
        l=rows(CROSS),
    )
    x, y, z = sf.read("xyz").data.T
    assert np.abs(z - (2500 + 0.2 * x - 0.1 * y)).max() < 0.1
    assert np.array_equal(sf("sfmask min=0 < z.rsf").data > 0, sf.read("z").data != -1)


def test_a_misspelt_line_and_null_cells_are_named(sf):
    depth, axes = np.full((9, 9), 1000.0), [Axis(9, 0, 100)] * 2
    command = "sfinvraymod vel=1500 lines=l.csv ds=100 nh=2 dh=100"
    (sf.folder / "l.csv").write_text("line,x,y\nWest,0,0\nWest,500,0\nWets,600,0\n")
    assert "line 'Wets', on row 4, has one point" in sf.refusal(command, Cube(depth, axes))
    depth[:, -1] = 1e30
    assert "9 of the surface's 81 cells hold a null value" in sf.refusal(command, Cube(depth, axes))
