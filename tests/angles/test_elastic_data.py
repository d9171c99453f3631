"""Velocity analysis of elastic waves, from modellers that share no code with it."""

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.elastic import Layers

LONG = pytest.mark.long


@pytest.mark.parametrize(
    ("earth", "tolerance"),
    [
        (Layers(), 0.02),
        (Layers("all", water=300), 0.02),
        pytest.param(Layers("differences"), 0.03, marks=LONG),
        pytest.param(Layers("differences", water=302.5), 0.03, marks=LONG),
    ],
    ids=["primaries", "every wave", "land", "sea floor"],
)
def test_the_true_velocities_give_picks_of_one_at_the_reflectors_alone(earth, tolerance):
    picks = earth.scan(earth.vs).pick(earth.angle_gather(earth.vs))
    assert picks.z == pytest.approx(earth.tops[1:], rel=0.015)
    assert picks.scale == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize("vpvs", [2.5, pytest.param(2, marks=LONG), pytest.param(3, marks=LONG)])
def test_three_passes_from_a_constant_ratio_find_each_layer(vpvs):
    earth = Layers()
    vs = earth.vp / vpvs
    for _ in range(3):
        scan = earth.scan(vs, Axis(86, 0.5, 0.01))
        found = scan.invert(scan.pick(earth.angle_gather(vs)))
        vs = found.velocity[0]
    assert earth.interval_errors(vs) == pytest.approx(0, abs=0.04)
    assert found.resolution[0, 25:200:50] == pytest.approx(400, rel=0.2)
    assert not found.resolution[0, 210:].any()


@pytest.mark.parametrize(("count", "is_short"), [(17, True), (51, False)])
def test_too_few_lags_draw_a_warning_even_with_no_picks_asked_for(sf, count, is_short):
    earth, lags = Layers(), Axis(count, -6 * (count - 1), 12, "Subsurface offset", "m")
    model = "vp=vp.rsf vs=vs.rsf dip=0"
    files = {name: Cube(getattr(earth, name), [earth.z]) for name in ("vp", "vs")}
    gather = Cube(earth.offset_gather(earth.vs, lags)[0], [earth.z, lags])
    sf(f"sfpsadcig {model} polarity=y | sfpsrmo {model}", gather, **files)
    assert ["nlag=" in line for line in sf.messages] == [True] * is_short


def test_the_ratio_alone_draws_a_warning_at_a_contrast(sf):
    earth, lags = Layers(), Axis(21, -100, 10)
    gather = Cube(np.ones((lags.n, earth.z.n)), [earth.z, lags])
    sf("sfpsadcig vpvs=ratio.rsf dip=0", gather, ratio=Cube(earth.vp / earth.vs, [earth.z]))
    assert "give vp= and vs=" in sf.messages[0]
