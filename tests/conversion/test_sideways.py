"""Stacks of a line whose velocities or dips change along it, and the mute by angle."""

import numpy as np
import pytest

from slantwave import Axis, Field, SlantwaveWarning
from slantwave.conversion import ConversionStack, MapSurvey
from slantwave.earth import Earth
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from tests.conversion import references as fermat

T, Z, X = Axis(300, 0, 0.008), Axis(301, 0, 5), Axis(9, -200, 50)
MODEL_X = Axis(201, -2500, 25)
SX, OFFSET = (x.ravel() for x in np.meshgrid(np.r_[-1100:1101:25.0], np.r_[-1000:1001:50.0]))
ROWS = np.c_[SX, 0 * SX, SX + OFFSET, 0 * SX]


def sea_floor_error(slope):
    """The depth errors of a flat reflector 800 m under a floor that slopes so many degrees."""

    def floor(x):
        return 400 + np.tan(np.radians(slope)) * x

    def down(x):
        def time(entry):
            return (
                np.hypot(entry - SX, floor(entry)) / 1500
                + np.hypot(x - entry, 1200 - floor(entry)) / 2000
            )

        return time(fermat.minimise(time, SX - 1500, SX + 1500))

    def total(x):
        return down(x) + np.hypot(gx - x, 1200 - floor(gx)) / 900

    gx = SX + OFFSET
    data = ricker(T.values - total(fermat.minimise(total, SX - 1500, SX + 1500))[:, None], 10)
    is_solid = Z.values >= floor(MODEL_X.values[:, None])
    vp, vs = (Field(np.where(is_solid, *pair), Z, MODEL_X) for pair in ((2000, 1500), (900, 0)))
    image = ConversionStack(MapSurvey(ROWS, gz=floor(gx)), Earth(vp, vs), T, Z, X).image(data)
    return fermat.peak_depths(image, Z) - 1200


def gradient_error(growth):
    """The same at 1 km, where Vp grows sideways by this many m/s a metre, and rays are arcs."""

    def leg(station, x, share):
        ends = (2000 + growth * station) * (2000 + growth * x)
        return np.arccosh(1 + growth**2 * ((x - station) ** 2 + 1e6) / (2 * ends)) / growth / share

    def total(x):
        return leg(SX, x, 1) + leg(SX + OFFSET, x, 0.5)

    data = ricker(T.values - total(fermat.minimise(total, SX - 1200, SX + 1200))[:, None], 10)
    vp = 2000 + growth * MODEL_X.values[:, None] + 0 * Z.values
    earth = Earth(Field(vp, Z, MODEL_X), Field(vp / 2, Z, MODEL_X))
    return (
        fermat.peak_depths(ConversionStack(MapSurvey(ROWS), earth, T, Z, X).image(data), Z) - 1000
    )


@pytest.mark.parametrize("slope", [3, -3, 8, -8])
def test_under_a_sloping_sea_floor(slope):
    """The model's floor is a staircase, whose errors of half a step must cancel in the stack."""
    assert np.abs(sea_floor_error(slope)).max() < Z.d / 50


@pytest.mark.parametrize("growth", [0.3, 0.6])
def test_under_a_sideways_gradient(growth):
    assert np.abs(gradient_error(growth)).max() < 1


def test_velocities_that_change_too_fast_are_named():
    vs = 1000 + 200 * np.sin(MODEL_X.values[:, None] / 40) + 0 * Z.values
    stack = ConversionStack(MapSurvey(ROWS), Earth(2500, Field(vs, Z, MODEL_X)), T, Z, X)
    with pytest.warns(SlantwaveWarning, match="change sideways faster"):
        stack.image(np.ones(stack.data_shape))


@pytest.mark.parametrize(("gz", "engine"), [(0, "tabulated"), ([0, 0.1], "trace by trace")])
def test_maxangle_mutes_by_the_angle_of_the_p_wave(gz, engine):
    survey = MapSurvey([[0, 0, 1000, 0]] * 2, gz=gz)
    stack = ConversionStack(
        survey, Earth(2000, 600), Axis(999, 0, 0.004), Z, Axis(30, 0, 50), maxangle=45
    )
    assert engine in stack.engine
    angles = np.degrees(
        [np.arctan2(fermat.snell_point(1000, z, 0, 10 / 3), z) for z in Z.values[1:220]]
    )
    fold = stack.fold.sum(axis=0)[1:220]
    assert not fold[angles > 45.3].any()
    assert fold[angles < 44.7].all()


def test_a_stretch_mute_that_cannot_act_is_named(sf):
    cube = Cube(np.ones((3, 9, T.n)), [T, Axis(9, 0, 100), Axis(3, 0, 50)])
    command = "sfpsccp vp=1800 vs=600 nz=50 dz=10"
    sf(command, cube)
    assert "mutes nothing where Vp/Vs is over 2.6" in sf.messages[0]
    for cure in ("maxangle=35", "maxangle=90", "vs=900"):
        sf(f"{command} {cure}", cube)
        assert not sf.messages


def test_dip_auto_finds_two_reflectors_that_dip_opposite_ways(sf):
    t, offsets, shots = Axis(600, 0, 0.004), Axis(41, -800, 40), Axis(161, -2000, 25)
    legs, planes = (fermat.straight(2000), fermat.straight(1000)), {600: 25, 1100: -18}
    depths = {top: lambda x, top=top: top + np.tan(np.radians(planes[top])) * x for top in planes}
    data = sum(
        fermat.least_time_shots(*legs, depth, span, t, offsets, shots)
        for depth, span in zip(depths.values(), [(-1280.0, 3000.0), (-3000.0, 3300.0)], strict=True)
    )
    data += 0.3 * np.random.default_rng(0).standard_normal(data.shape)
    command = "sfpsccp vp=2000 vs=1000 nz=301 dz=5 nx=17 ox=-200 dx=25 dip=auto dipout=dip.rsf"
    image, x = sf(command, Cube(data, [t, offsets, shots])).data, np.r_[-200:201:25]
    assert not sf.messages
    for top, dip in planes.items():
        near = np.abs(Z.values - depths[top](x)[:, None]) < 50
        np.testing.assert_allclose(fermat.peak_depths(image * near, Z), depths[top](x), atol=Z.d)
        found = sf.read("dip").data[np.arange(x.size), (image * near).argmax(axis=1)]
        np.testing.assert_allclose(found, dip, atol=2)
