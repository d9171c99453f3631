"""Points and stacks of surveys that cover a map, against Fermat's principle."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Volume
from slantwave.conversion import ConversionStack, MapSurvey, SurveyPoints
from slantwave.earth import Earth
from slantwave.rsf import Cube
from tests.conversion import spatial
from tests.conversion.references import curved, gradient, peak_depths, snell_point, straight
from tests.linear import dot_error, program_dot_error
from tests.recordings.files import listed, table

T, Z, X = Axis(280, 0, 0.008, "Time", "s"), Axis(60, 500, 10), Axis(3, -50, 50)
CONSTANT = Earth(2000, 1000), straight(2000), straight(1000)
GRADIENT = Earth(gradient(1800, 0.6), gradient(800, 0.5)), curved(1800, 0.6), curved(800, 0.5)
STACK = "sfpsccp vp=2000 vs=1000 nz=60 oz=500 dz=10 nx=3 ox=-50 dx=50 head=h.rsf"
AREA = f"{STACK} ny=3 oy=-50 dy=50"


def scattered(count, dip=0, dipaz=0, seed=0):
    """Traces of any azimuth, with offsets to 800 m, that convert about the origin."""
    rng = np.random.default_rng(seed)
    offset = rng.uniform(0, 800, count) * np.exp(2j * np.pi * rng.random(count))
    above = 800 * np.tan(np.radians(dip)) * 1j * np.exp(-1j * np.radians(dipaz))
    source = above - 0.7 * offset + rng.uniform(-220, 220, (count, 2)) @ [1, 1j]
    return np.c_[source.real, source.imag, (source + offset).real, (source + offset).imag].round()


def recorded(rows, reflector, legs=CONSTANT[1:]):
    return spatial.wavelets(spatial.least_time(*legs, reflector, rows)[2], T, 10)


def headers(rows, **words):
    return table(**dict(zip(("sx", "sy", "gx", "gy"), rows.T, strict=True)), **words)


def assert_images(image, reflector, tolerance=1):
    expected = reflector(X.values, X.values[:, None])
    np.testing.assert_allclose(peak_depths(image, Z), expected, atol=tolerance)
    np.testing.assert_allclose(image.max(axis=-1), 1, atol=0.2)


@pytest.mark.parametrize(
    ("dip", "dipaz", "medium"),
    [(0, 0, CONSTANT), (30, 37, CONSTANT), (30, 200, GRADIENT), (15, 290, GRADIENT)],
)
def test_a_plane_that_dips_any_way_lands_in_place(dip, dipaz, medium):
    rows, reflector = scattered(1500, dip, dipaz), spatial.plane(800, dip, dipaz)
    survey = MapSurvey(rows, areal=True)
    stack = ConversionStack(survey, medium[0], T, Z, X, y=X, dip=dip, dipaz=dipaz)
    assert_images(stack.image(recorded(rows, reflector, medium[1:])), reflector)


def test_a_dome_lands_in_place_by_fields_of_dip_and_direction():
    def dome(x, y):
        return 800 + ((x + 300) ** 2 + (y - 200) ** 2) / 4000

    grid = Axis(41, -1000, 50)
    east, north = np.meshgrid((grid.values + 300) / 2000, (grid.values - 200) / 2000)
    fields = {"slope": np.hypot(east, north), "dipaz": np.degrees(np.arctan2(east, north))}
    dips = {key: Volume(each[..., None], Axis(1), grid, grid) for key, each in fields.items()}
    rows = scattered(1500, 10, 124)
    stack = ConversionStack(MapSurvey(rows, areal=True), CONSTANT[0], T, Z, X, y=X, **dips)
    assert_images(stack.image(recorded(rows, dome)), dome)


@settings(max_examples=15)
@given(dip=st.floats(0, 30), dipaz=st.floats(0, 360), seed=st.integers(0, 99))
def test_points_are_those_of_least_time(dip, dipaz, seed):
    rows, reflector = scattered(5, dip, dipaz, seed), spatial.plane(800, dip, dipaz)
    x, y, _ = spatial.least_time(*GRADIENT[1:], reflector, rows)
    survey = MapSurvey(rows, areal=True)
    found = SurveyPoints(survey, GRADIENT[0], reflector(x, y), dip=dip, dipaz=dipaz).points()
    np.testing.assert_allclose(
        np.einsum("iji->ij", found), np.c_[x, y], atol=0.5
    )  # the layers are 5 m thick


@pytest.mark.parametrize("method", ["dacp", "adacp"])
def test_the_approximations_are_taken_in_the_plane_of_the_normal(method):
    """There a trace along strike sees a flat reflector, at the distance along its normal."""
    survey, dip = MapSurvey([[0, 0, 600, 0]], areal=True), np.radians(25)
    found = SurveyPoints(survey, CONSTANT[0], 800, dip=25, dipaz=0, method=method).points()
    np.testing.assert_allclose(found.ravel(), [400, -800 * np.tan(dip)], atol=0.05)


@pytest.mark.parametrize("method", ["exact", "dacp", "adacp", "acp"])
def test_a_line_stacks_in_three_dimensions_as_in_two(method):
    sx, offset = (each.ravel() for each in np.meshgrid(np.r_[-300:800:25], np.r_[-600:601:50]))
    rows = np.c_[sx, 0 * sx, sx + offset, 0 * sx]
    data, options = recorded(rows, spatial.plane(800, 20, 90)), {"dip": 20, "method": method}
    flat, solid = (
        ConversionStack(MapSurvey(rows, areal=bool(y)), CONSTANT[0], T, Z, X, y=y, **options)
        for y in (None, Axis(1, 0, 50))
    )
    np.testing.assert_allclose(solid.image(data)[0], flat.image(data), atol=0.02)
    np.testing.assert_allclose(solid.fold[0], flat.fold, rtol=0.02)


def test_polarity_restores_the_component_along_x():
    rows, reflector = scattered(1500), spatial.plane(800, 0, 0)
    data = recorded(rows, reflector) * np.sign(rows[:, [2]] - rows[:, [0]])
    stack = ConversionStack(MapSurvey(rows, areal=True), CONSTANT[0], T, Z, X, y=X, polarity=True)
    assert_images(stack.image(data), reflector)


@settings(max_examples=6)
@given(dip=st.floats(0, 30), dipaz=st.floats(0, 360), eps=st.sampled_from([0, 0.2]))
def test_modelling_is_the_exact_adjoint(dip, dipaz, eps):
    survey = MapSurvey(scattered(200, dip, dipaz), areal=True, gz=np.arange(200) / 2)
    panels = {"gathers": Axis(2, 200, 400), "azimuths": Axis(3, 0, 120), "polarity": True}
    earth = Earth(2000, 1000, eps=eps, delta=eps / 2)
    stack = ConversionStack(survey, earth, T, Z, X, y=X, dip=dip, dipaz=dipaz, **panels)
    assert dot_error(stack.model, stack.image, stack.model_shape) < 1e-5


def test_a_turned_grid_in_map_coordinates(sf):
    """The grid's x runs north, so its y runs west."""
    rows, reflector = scattered(1500, 20, 60), spatial.plane(800, 20, 60)
    command = f"{AREA} dip=20 dipaz=60 azimuth=0 east=500000 north=6700000"
    image = sf(command, listed(recorded(rows, reflector), T), h=headers(rows + [5e5, 67e5] * 2))
    assert_images(image.data, lambda x, y: reflector(-y, x))
    assert not sf.messages


def test_gathers_sectors_and_parts_add_up_to_the_stack(sf):
    rows = scattered(600)
    data = recorded(rows, spatial.plane(800, 0, 0))
    whole = sf(f"{AREA} fold=f.rsf", listed(data, T), h=headers(rows)).data
    fold, sorting = sf.read("f").data, "gathers=y nh=3 oh=150 dh=300 naz=4 fold=f.rsf"
    gathers = sf(f"{AREA} {sorting} norm=n", listed(data, T))
    assert [axis.n for axis in gathers.axes] == [Z.n, 3, 4, X.n, X.n]
    np.testing.assert_allclose(gathers.data.sum(axis=(2, 3)), whole * fold, atol=1e-3)
    np.testing.assert_allclose(sf.read("f").data.sum(axis=(2, 3)), fold, rtol=1e-4)
    runs = (Cube(data[first : first + 300], [T, Axis(300, first)]) for first in (0, 300))
    np.testing.assert_allclose(
        sum(sf(f"{AREA} part=y", run).data for run in runs), whole, atol=1e-5
    )
    command = f"{AREA} nt={T.n} dt={T.d} dip=5 dipaz=10"
    assert program_dot_error(sf, command, [Z, X, X], listed(data, T).axes) < 1e-5


def test_a_sector_holds_the_traces_that_point_its_way():
    survey = MapSurvey([[0, -100, 0, 50], [100, 0, -50, 0]], areal=True)
    stack = ConversionStack(survey, CONSTANT[0], T, Z, X, y=X, azimuths=Axis(4, 0, 90))
    np.testing.assert_allclose(stack.fold.sum(axis=(0, 1))[:, 0], [1, 0, 0, 1], atol=1e-5)


def test_messages_of_the_stack(sf):
    rows = scattered(100)
    data = listed(recorded(rows, spatial.plane(800, 0, 0)), T)
    sf(f"{STACK} nx= ox=", data, h=headers(rows))
    assert "3-D survey with sfpsccp ny=" in sf.messages[0]
    assert "the image covers 9000 to 9100; check oy=" in sf.refusal(f"{AREA} oy=9000", data)
    assert "give dip= or slope=" in sf.refusal(f"{AREA} dipaz=10", data)
    assert sf(f"{AREA} dip=5 dipaz=10 method=acp", data).data.any()
    assert "are for 3-D" in sf.refusal(
        f"{STACK} dip=5 dipaz=10", data, h=headers(rows * [1, 0, 1, 0])
    )


def test_sfdacp_gives_each_trace_its_points_and_counts_them(sf):
    (sf.folder / "h.csv").write_text("sx,sy,gx,gy\n0,0,1000,0\n0,0,0,-1000\n10,0,1010,0\n")
    command = "sfdacp head=h.csv vpvs=2 method=exact n1=2 o1=500 d1=500"
    points = sf(f"{command} fold=f.rsf dx=100 nx=11 ny=11 oy=-1000").data
    along = np.array([snell_point(1000, depth, 0, 2) for depth in (500, 1000)])
    expected = [[along, 0 * along], [0 * along, -along], [along + 10, 0 * along]]
    np.testing.assert_allclose(points, expected, atol=0.02)
    fold = sf.read("f").data[..., 1]
    assert (fold[10, 7], fold[3, 0], fold.sum()) == (2, 1, 3)
    assert not sf.messages
    assert "no point falls" in sf.refusal(f"{command} fold=f.rsf dx=100 nx=3 ox=9000")
    assert "give head= too" in sf.refusal("sfdacp vpvs=2 n1=2 dipaz=10")
    assert "name one with fold=" in sf.refusal(f"{command} dx=100")
    assert "dy= is missing or zero" in sf.refusal(f"{command} fold=g.rsf dx=100 dy=0")
    assert "give dip= or slope=" in sf.refusal(f"{command} dipaz=10")
