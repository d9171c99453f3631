import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.conversion import references as fermat

# Vp/Vs, θ, Z/X; exact, DACP and ADACP X1/X; their errors in percent.
TABLE = [
    (2, 0, 1, 0.70054, 0.66667, 0.66667, 4.83, 4.83),
    (2, 10, 0.5, 0.887082, 0.821684, 0.754830, 7.37, 14.91),
    (2, 20, 1, 1.112254, 1.093982, 1.030637, 1.64, 7.34),
    (2, 30, 0.5, 1.115178, 1.092111, 0.955342, 2.07, 14.33),
    (3, 30, 3, 2.509525, 2.507207, 2.482051, 0.09, 1.09),
    (2, 80, 0.5, 3.569251, 3.569162, 3.502308, 0.00, 1.88),
    (2, -20, 1, 0.260301, 0.224885, 0.302696, 13.61, 16.29),
]
GRID = "n1=6 o1=100 d1=300 n2=5 o2=-800 d2=400"


@pytest.mark.parametrize("row", TABLE, ids=lambda row: f"{row[:3]}")
def test_the_tabulated_points_and_errors(sf, row):
    command = "sfdacp vpvs={} theta={} n1=1 o1={} o2=1".format(*row[:3])
    points = [sf(f"{command} method={method}").data.item() for method in ("exact", "dacp", "adacp")]
    errors = [sf(f"{command} method={name} error=y").data.item() for name in ("dacp", "adacp")]
    assert points == pytest.approx(row[3:6], abs=6e-6)
    assert errors == pytest.approx(row[6:], abs=6e-3)


@pytest.mark.parametrize("seed", range(4))
def test_exact_is_snells_root_to_single_precision(sf, seed):
    rng = np.random.default_rng(seed)
    z, offsets = Axis(30, 800, 100), Axis(9, -1400, 337)
    vpvs, dips = rng.uniform(1.2, 5), rng.uniform(-60, 60, z.n).astype(np.float32)
    grid = Cube(np.zeros((offsets.n, z.n)), [z, offsets])
    found = sf(f"sfdacp method=exact vpvs={vpvs} dip=dip.rsf", grid, dip=Cube(dips, [z])).data
    roots = np.vectorize(fermat.snell_point)(offsets.values[:, None], z.values, dips.tolist(), vpvs)
    physical = np.isfinite(found)
    assert physical.mean() > 0.9
    np.testing.assert_allclose(found[physical], roots[physical], rtol=1.2e-7)


def test_dip_slope_and_theta_are_one_thing(sf):
    dip, slope, theta = (
        sf(f"sfdacp vpvs=2 {GRID} {given}").data for given in ("dip=45", "slope=1", "theta=-45")
    )
    np.testing.assert_allclose(slope, dip, rtol=1e-6)
    np.testing.assert_array_equal(theta, dip)


def test_unphysical_points_are_counted_and_may_be_filled(sf):
    missing = np.isnan(sf(f"sfdacp vpvs=2 method=exact dip=50 {GRID}").data)
    assert 0 < missing.sum() < 30
    assert f"{missing.sum()} of 30 points are unphysical" in sf.messages[0]
    assert "hold NaN, which breaks sfgrey and sfcontour; to plot them give fill=0" in sf.messages[0]
    assert (sf(f"sfdacp vpvs=2 method=exact dip=50 fill=-7 {GRID}").data[missing] == -7).all()
    assert sf.messages[0].endswith("hold -7")


def test_a_grid_may_descend_and_come_from_a_pipe(sf):
    ascending = sf(f"sfdacp vpvs=2 dip=5 {GRID}")
    descending = sf("sfdacp vpvs=9 n1=6 o1=1600 d1=-300 n2=5 o2=800 d2=-400 | sfdacp vpvs=2 dip=5")
    np.testing.assert_array_equal(descending.data[::-1, ::-1], ascending.data)


def test_layered_files_bend_the_rays(sf):
    z = Axis(201, 0, 10)
    files = {"vp": Cube(1800 + 0.6 * z.values, [z]), "vs": Cube(600 + 0.5 * z.values, [z])}
    point = sf("sfdacp method=exact vp=vp.rsf vs=vs.rsf n1=1 o1=1500 o2=1000", **files).data.item()
    legs = fermat.curved(1800, 0.6), fermat.curved(600, 0.5)
    x, _ = fermat.least_time(*legs, lambda _: 1500, (0.0, 1000.0), 0, 1000)
    assert point == pytest.approx(x, abs=0.05)


def test_a_dip_file_that_looks_like_a_slope_draws_a_warning(sf):
    sf(f"sfdacp vpvs=2 {GRID} dip=dip.rsf", dip=Cube(np.full(3, 0.4), [Axis(3, 0, 1000)]))
    assert "looks like a slope" in sf.messages[0]


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        (GRID, "velocities are missing"),
        (f"{GRID} vpvs=2 vp=3", "given twice"),
        (f"{GRID} vpvs=0.5", "gamma"),
        (f"{GRID} vp=1000 vs=2000", "above Vp"),
        (f"{GRID} vp=1000 vs=0", "above zero"),
        (f"{GRID} vpvs=2 dip=90", "within ±90"),
        (f"{GRID} vpvs=2 dip=3 theta=3", "more than once"),
        (f"{GRID} vpvs=2 method=dcp", "choose from"),
        (f"{GRID} vpvs=2 d1=0", "not zero"),
        ("vpvs=2", "there is no grid"),
        ("vpvs=2 n1=999999999", "memory"),
        ("vpvs=2 n1=100000 n2=99999999", "disk"),
    ],
)
def test_refusals(sf, parameters, cause):
    assert cause in sf.refusal(f"sfdacp {parameters}")


Z_OF_BASALT = Axis(201, 0, 5)
BASALT = {
    "vp": Cube(fermat.layers([0, 200, 400], [1900, 4800, 2100], Z_OF_BASALT).values, [Z_OF_BASALT]),
    "vs": Cube(fermat.layers([0, 200, 400], [600, 2700, 850], Z_OF_BASALT).values, [Z_OF_BASALT]),
}
UNDER_BASALT = "sfdacp vp=vp.rsf vs=vs.rsf n1=3 o1=100 d1=400"


@pytest.mark.parametrize("more", ["method=exact", "method=dacp", "method=adacp", "eps=0.1"])
def test_a_blocked_ray_is_told_from_a_station_under_the_reflector(sf, more):
    """Both normal rays turn back past a dip of asin(2100/4800) = 26°."""
    points = sf(f"{UNDER_BASALT} dip=-35 n2=2 d2=-600 {more}", **BASALT).data
    assert np.isnan(points[:, 1:]).all()
    assert "4 of 6 points, from z=500 down, have no ray" in sf.messages[-1]
    assert "a faster layer above blocks it" in sf.messages[-1]
    assert len(sf.messages) == 1 + np.isnan(points[1, 0])


def test_a_gentler_dip_under_the_same_layer_loses_only_far_stations(sf):
    sf(f"{UNDER_BASALT} dip=-15 n2=3 o2=-3000 d2=3000 method=exact", **BASALT)
    assert ["a station is not above the reflector" in line for line in sf.messages] == [True]


def test_a_survey_tells_them_apart_too(sf):
    (sf.folder / "line.csv").write_text("0,0,10,0\n0,0,-900,0\n")
    sf(f"{UNDER_BASALT} head=line.csv dip=35 dipaz=270 method=exact", **BASALT)
    assert "1 of 6 points are dead, past maxangle= or unphysical" in sf.messages[0]
    assert "4 of 6 points, from z=500 down, have no ray" in sf.messages[1]
