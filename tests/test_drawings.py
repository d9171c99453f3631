"""The drawings of docs/conventions.md can be made, and have the signs of the programs."""

import runpy
import shlex
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from slantwave import rsf
from tests.programs import ROOT

SCRIPT = ROOT / "docs" / "drawings" / "draw.py"
draw = SimpleNamespace(**runpy.run_path(str(SCRIPT)))


def bearing(direction):
    """Degrees clockwise from north, of east + i north."""
    return np.degrees(np.arctan2(direction.real, direction.imag)) % 360


@pytest.mark.long
def test_the_script_makes_the_pictures_that_the_docs_keep(sf):
    sf.check(shlex.join([sys.executable, str(SCRIPT), "."]))
    kept = sorted(SCRIPT.parent.glob("*.png"))
    assert [file.name for file in sorted(sf.folder.glob("*.png"))] == [file.name for file in kept]


def test_the_ray_pair_is_that_of_sfdacp_and_obeys_snells_law(sf):
    source, point, receiver, normal, p_angle, s_angle = draw.ray_pair(dip=12)
    sf.check(
        f"sfdacp method=exact dip=12 vp={draw.VP} vs={draw.VS} sz={source.imag} rz={receiver.imag} "
        f"n1=1 o1={point.imag} n2=1 o2={(receiver - source).real} > point.rsf"
    )
    assert rsf.read(sf.folder / "point.rsf").data.item() == pytest.approx((point - source).real)
    assert p_angle > s_angle > 0
    assert np.angle((receiver - point) / normal, deg=True) == pytest.approx(s_angle, abs=0.01)


def test_the_directions_on_the_map_are_those_that_their_labels_say():
    assert list(map(bearing, draw.grid_directions(65))) == pytest.approx([65, 335])
    assert bearing(draw.deepening(125)) == pytest.approx(125, abs=0.01)
    components = draw.component_directions(source=-1 + 0j, receiver=0j, orient=52)
    assert list(map(bearing, components)) == pytest.approx([52, 142, 90, 180], abs=0.01)
