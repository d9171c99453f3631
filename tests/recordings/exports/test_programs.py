"""The programs' results leave in other formats, by the command or by the name of an output."""

import shlex
import sys

import numpy as np
import pytest
import rasterio
import segyio
import xarray
from segyio import su

import slantwave
from slantwave import Axis, InputError, rsf
from tests.jobs import JOBS, LINES
from tests.recordings.exports.cubes import EXPORT, PLACE, UTM, on_map, volume
from tests.rsf.forms import ECHO

LINE = "head=h.csv east=500000 north=6700000"
STACK = f"sfpsccp {LINE} vp=2000 vs=1000 oz=400 nz=40 dz=10 ox=800 nx=5 dx=50"


@pytest.fixture
def shots(sf):
    """P-S traces over a reflector at 600 m, on the line of `PLACE`, with their headers in h.csv."""
    t, x = Axis(300, 0, 0.004, "Time", "s"), np.arange(0, 2000.0, 2)[:, None]
    sx, gx = (a.ravel() for a in np.meshgrid(np.arange(500, 1301, 100), np.arange(700, 1101, 50)))
    time = (np.hypot(x - sx, 600) / 2000 + np.hypot(x - gx, 600) / 1000).min(axis=0)
    phase = (np.pi * 20 * (t.values - time[:, None])) ** 2
    ends = np.c_[on_map(sx, 0, **PLACE), on_map(gx, 0, **PLACE)].view(float)
    np.savetxt(sf.folder / "h.csv", ends, "%.4f", ",", header="sx,sy,gx,gy", comments="")
    return rsf.Cube((1 - 2 * phase) * np.exp(-phase), [t, Axis(sx.size)])


def first_place(path):
    with segyio.open(path, strict=False) as file:
        words = file.header[0]
        return (words[su.cdpx] + 1j * words[su.cdpy]) / -words[su.scalco]


@pytest.fixture
def picks(sf):
    """Times at zero offset over a plane at z = 1500 + 0.1 x - 0.05 y, about a point in UTM."""
    along, across = (a.ravel() for a in np.meshgrid(np.arange(-500, 501, 50), [-400, 0, 400]))
    x, y, line = np.r_[along, across], np.r_[across, along], np.repeat(np.arange(6), 21)
    t = 2 * (1500 + 0.1 * x - 0.05 * y) / np.sqrt(1 + 0.1**2 + 0.05**2) / 1500
    rows = np.c_[line, x + 500000, y + 4000000, t]
    np.savetxt(sf.folder / "p.csv", rows, "%.12g", ",", header="line,x,y,t (s)", comments="")
    return f"sfinvray picks=p.csv unit=m vel=1500 crs={UTM} verb=n"


def test_an_image_leaves_by_the_command_that_a_refusal_gives(sf, shots):
    sf.write("image", shots)
    assert sf.run(f"{STACK} < image.rsf > image.sgy").returncode == 1
    assert not (sf.folder / "image.sgy").stat().st_size
    header, command = sf.messages[0].partition("send the output to ")[2].split(", and run python")
    sf.check(f"{STACK} fold=fold.SGY < image.rsf > {header}")
    sf.check(shlex.quote(sys.executable) + command)
    assert sf.messages == []
    assert sf.read("image").data.shape == shots.data.shape
    with segyio.open(sf.folder / "image.sgy") as file:
        assert file.samples[np.abs(file.trace[2]).argmax()] == 600
    for name in "image.sgy", "fold.SGY":
        assert abs(first_place(sf.folder / name) - on_map(800, 0, **PLACE)) < 0.01


@pytest.mark.long
@pytest.mark.parametrize(
    "chain",
    [
        "sfpssrmig {0} vp=2000 vs=1000 {1} {2} nlag=5 fmax=20",
        "sfpssrmig {0} vp=2000 vs=1000 {1} {2} nlag=5 fmax=20 | sfpsadcig vpvs=2 na=5 oa=-10 da=5",
        "sfplanewave {0} {2} np=3 dp=1e-4 | sfslantfd mode=migrate vel=2000 {1} fmax=20",
        "sfplanewave {0} {2} np=3 dp=1e-4 | sfslantfd mode=migrate vel=2000 {1} fmax=20 stack=n"
        " | sfslantangle vel=2000 dip=0 na=5 oa=-10 da=5",
        "sfpsccp {0} vp=2000 vs=1000 nz=200 dz=5 {2} | tee pp.rsf > ps.rsf;"
        " sfpstie pp=pp.rsf vp=2000 vs=1000 < ps.rsf",
    ],
)
def test_every_image_keeps_its_place_on_the_map(chain, sf, shots):
    image = sf(chain.format(LINE, "nz=70 dz=10", "ox=500 nx=17 dx=50"), shots)
    slantwave.export(image, sf.folder / "a.sgy")
    assert abs(first_place(sf.folder / "a.sgy") - on_map(500, 0, **PLACE)) < 0.01


@pytest.mark.long
def test_maps_and_points_have_the_projection_and_unit_that_were_given(sf, picks):
    points = sf(f"{picks} surface=a.tif depth=b.nc spread=c.rsf csv=points.nc")
    assert sf.messages == []
    assert sf.read("c").keys.items() >= {"crs": UTM, "unit": "m"}.items()
    with rasterio.open(sf.folder / "a.tif") as file:
        assert (file.crs, file.units) == (UTM, ("m",))
        east, north = file.xy(*(cell := file.index(500100, 3999800)))
        depth = 1500 + 0.1 * (east - 500000) - 0.05 * (north - 4000000)
        assert file.read(1)[cell] == pytest.approx(depth, abs=0.5)  # a cell's slip would be 2
    with rasterio.open(sf.folder / "b.nc") as file:
        assert file.crs == UTM
        assert np.nanmin(file.read()) > 1000
    table = xarray.load_dataset(sf.folder / "points.nc")
    np.testing.assert_array_equal(table.z, points["z"])
    assert (table.z.units, table.attrs["crs"]) == ("m", UTM)


def test_a_call_exports_too_with_the_projection_of_picks_that_were_read(sf, picks):
    read = slantwave.read_picks(sf.folder / "p.csv", unit="m", crs=UTM)
    slantwave.invray(read, vel=1500, verb=False, depth=sf.folder / "a.tif")
    with rasterio.open(sf.folder / "a.tif") as file:
        assert (file.crs, file.units) == (UTM, ("m",))


@pytest.mark.parametrize(
    ("outputs", "cause"),
    [
        ("depth=a.sgy", "for a map, end the name in .tif"),
        ("csv=a.tif", "cannot hold a table"),
        ("depth=a.tif crs=nowhere", "crs=nowhere"),
        ("depth=none/a.nc", "cannot be written"),
        ("out=a.sgy", "bare samples"),
    ],
)
def test_an_ending_that_cannot_serve_is_refused_before_the_work(outputs, cause, sf, picks):
    # The work itself would be refused, for its fit=.
    assert cause in sf.refusal(f"{picks} fit=gather {outputs}")
    assert sorted(file.name for file in sf.folder.iterdir()) == ["p.csv", "result.rsf"]


def test_true_points_and_sections_are_judged_before_the_work_too(sf):
    (sf.folder / "lines.csv").write_text(LINES)
    for program, output, cause in (
        ("sfinvraymod", "arrivals=none points=a.tif", "cannot hold a table"),
        ("sfpsrmo", "picks=a.tif", "holds maps"),
    ):
        parameters, cube = JOBS[program]
        axes = [Axis(a.n, a.o, a.d, "Depth" * (a.n == 32)) for a in cube.axes]
        assert cause in sf.refusal(f"{program} {parameters} {output}", rsf.Cube(cube.data, axes))


def test_a_missing_package_is_named_with_its_command(sf, picks, monkeypatch):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(InputError, match=r"-m pip install rasterio$"):
        slantwave.invray(picks=sf.folder / "p.csv", fit="none", depth=sf.folder / "a.tif")


@pytest.mark.long
def test_a_run_that_fails_after_an_export_leaves_the_earlier_file(sf, picks):
    (sf.folder / "a.tif").write_text("earlier")
    assert "cannot be written" in sf.refusal(f"{picks} depth=a.tif csv=/dev/full")
    assert (sf.folder / "a.tif").read_text() == "earlier"


def test_an_ending_of_no_export_draws_a_warning(sf):
    sf(f"{ECHO} copy=a.grd", volume())
    assert "a.grd is written as RSF" in sf.messages[0]


@pytest.mark.long
@pytest.mark.parametrize("name", ["a.sgy", "a.tif", "a.nc"])
def test_a_disk_that_fills_leaves_no_export(name, sf):
    sf.write("big", volume(Axis(5000, 0, 1, "Depth")))
    assert "cannot be written" in sf.refusal(f"ulimit -f 100; {EXPORT} big.rsf {name} crs={UTM}")
    assert not (sf.folder / name).exists()


@pytest.mark.long
def test_the_command_replaces_an_earlier_export_but_never_its_input(sf):
    sf.write("a", volume())
    sf.check(f"{EXPORT} a.rsf a.nc && {EXPORT} a.rsf a.nc label1=z && ln -s a.rsf link.nc")
    assert "z" in xarray.load_dataarray(sf.folder / "a.nc").dims
    assert "is an input" in sf.refusal(f"{EXPORT} a.rsf link.nc")
    assert "names no format" in sf.refusal(f"{EXPORT} a.rsf a.png")
    assert "OUT is missing" in sf.refusal(f"{EXPORT} a.rsf")
