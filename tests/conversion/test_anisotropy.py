"""Points, stacks and migrations under VTI, against rays from the Christoffel matrix."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from slantwave import Axis
from slantwave.conversion import Overburden, conversion_points
from slantwave.rsf import Cube
from tests.conversion import references, spatial

pytestmark = pytest.mark.long

T, OFFSETS, SHOTS = Axis(260, 0, 0.008), Axis(81, -1000, 25), Axis(33, -700, 50)
Z, X = Axis(90, 0, 10), Axis(3, -50, 50)
GRID = "vp=2000 vs=1000 nz=90 dz=10 nx=3 ox=-50 dx=50"
STACK, MIGRATE = f"sfpsccp {GRID}", f"sfpssrmig {GRID} dlag=25 nlag=1 fmax=22 margin=100"


def shots(eps, delta, dip):
    def reflector(x):
        return 700 + np.tan(np.radians(dip)) * x

    legs = (spatial.transverse(mode, 2000, 1000, eps, delta) for mode in "PS")
    data = references.least_time_shots(*legs, reflector, (-1800.0, 2500.0), T, OFFSETS, SHOTS, 9)
    return Cube(data, [T, OFFSETS, SHOTS]), reflector(X.values)


@pytest.mark.parametrize(
    ("vs", "eps", "delta"),
    [(1000, 0.15, 0.05), (1000, 0.25, 0.05), (700, 0.25, -0.05), (1000, 0.05, 0.12)],
)
def test_points_on_a_flat_reflector_are_those_of_the_rays(vs, eps, delta):
    """The second and third rocks have qSV cusps."""
    rock, depth = (2000, vs, eps, delta), 1000
    p, along, down = spatial.christoffel_rays("P", *rock, np.radians([0, 5, 20, 35, 50]))
    slowness, *group = spatial.christoffel_rays("S", *rock, np.linspace(0, 0.9, 20_001))
    point = depth * along / down
    offsets = point + depth * np.interp(p, slowness, group[0] / group[1])
    medium = Overburden(2000, vs, eps=eps, delta=delta)
    found = conversion_points([depth], offsets, medium, method="exact")
    np.testing.assert_allclose(found.ravel(), point, atol=0.1)


def test_sfdacp_on_a_dipping_reflector_gives_the_point_of_least_time(sf):
    legs = (spatial.transverse(mode, 2000, 1000, 0.25, 0.15) for mode in "PS")
    slope = np.tan(np.radians(20))
    x, _ = references.least_time(*legs, lambda x: 900 + slope * x, (-1500.0, 1500.0), 0, 1200)
    grid = f"n1=1 o1={900 + slope * x} n2=1 o2=1200"
    found = sf(f"sfdacp vp=2000 vs=1000 eps=0.25 delta=0.15 dip=20 method=exact {grid}")
    assert found.data.item() == pytest.approx(x, abs=0.1)


@pytest.mark.parametrize(("eps", "delta", "dip"), [(0.15, 0.05, 0), (0.25, 0.15, 15)])
@pytest.mark.parametrize("command", [STACK, MIGRATE], ids=["stack", "migration"])
def test_a_reflector_is_imaged_at_its_depth(sf, command, eps, delta, dip):
    cube, expected = shots(eps, delta, dip)
    command += f" dip={dip}" * (command == STACK)
    image = sf(f"{command} eps={eps} delta={delta}", cube).data.reshape(X.n, Z.n)
    np.testing.assert_allclose(references.peak_depths(image, Z), expected, atol=3)
    assert not sf.messages
    assert sf(command, cube).data.max() < 0.8 * image.max()


@pytest.mark.parametrize("command", [STACK, MIGRATE], ids=["stack", "migration"])
def test_zero_changes_nothing_and_a_model_is_its_number(sf, command):
    cube, _ = shots(0, 0, 0)
    isotropic, zeros = sf(command, cube).data, Cube(np.zeros(Z.n), [Z])
    np.testing.assert_array_equal(sf(f"{command} eps=e.rsf delta=0", cube, e=zeros).data, isotropic)
    faint = sf(f"{command} eps=e.rsf", cube, e=Cube(zeros.data + 1e-6, [Z])).data
    np.testing.assert_allclose(faint, isotropic, atol=0.01 * isotropic.max())


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ("eps=15 delta=5", "not percent"),
        ("eps=-0.45", "no faster than S"),
        ("delta=-0.4", "c13 imaginary"),
        ("delta=0.9", "unstable"),
    ],
)
def test_parameters_that_no_rock_has_are_refused(sf, parameters, cause):
    cube = Cube(np.ones((2, 2, T.n)), [T, Axis(2, 0, 50), Axis(2, 0, 50)])
    for command in (STACK, MIGRATE, "sfdacp vpvs=2 n1=2 o1=100"):
        assert cause in sf.refusal(f"{command} {parameters}", cube)


@settings(max_examples=25)
@given(
    eps=st.floats(0, 0.3),
    delta=st.floats(-0.05, 0.15),
    vs=st.floats(500, 1200),
    dip=st.floats(-30, 30),
)
def test_every_deep_point_is_found(eps, delta, vs, dip):
    assume(delta < eps + 0.05)
    medium = Overburden(2000, vs, eps=eps + 1e-3, delta=delta)
    found = conversion_points([1000, 2500], np.r_[-1200:1201:100], medium, dip=dip, method="exact")
    assert np.isfinite(found).all()
