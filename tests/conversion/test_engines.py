"""The choice between the stack's table of rays and its search trace by trace."""

import numpy as np
import pytest

from slantwave import Axis, Field, InputError
from slantwave.conversion import ConversionStack, MapSurvey
from slantwave.earth import Earth
from tests.conversion import references as fermat

T, Z, X = Axis(700, 0, 0.004), Axis(200, 700, 5), Axis(21, -200, 20)
OFFSETS, SHOTS = Axis(41, -1000, 50), Axis(101, -1500, 30)
SX = np.repeat(SHOTS.values, OFFSETS.n)
ROWS = np.c_[SX, 0 * SX, SX + np.tile(OFFSETS.values, SHOTS.n), 0 * SX]
IS_FIRST = np.arange(SX.size) == 0
UNIFORM = Earth(2000, 1000)
MEDIA = {
    "uniform": (UNIFORM, 1000, fermat.straight(2000), fermat.straight(1000)),
    "gradient": (
        Earth(fermat.gradient(1800, 0.6), fermat.gradient(600, 0.5)),
        600,
        fermat.curved(1800, 0.6),
        fermat.curved(600, 0.5),
    ),
}


def stack(earth=UNIFORM, sz=0, gz=0, t=T, **options):
    return ConversionStack(MapSurvey(ROWS, sz=sz, gz=gz), earth, t, Z, X, **options)


@pytest.mark.parametrize("stations", ["sz", "gz"])
@pytest.mark.parametrize("shift", [1e-3, -1e-3])
def test_one_station_a_millimetre_off_changes_nothing(stations, shift):
    level, stray = stack(dip=10), stack(dip=10, **{stations: shift * IS_FIRST})
    assert "tabulated" in level.engine
    assert "tabulated" in stray.engine
    assert "to within" in stray.engine
    data = np.random.default_rng(0).standard_normal(level.data_shape)
    np.testing.assert_array_equal(stray.image(data), level.image(data))


@pytest.mark.parametrize(("vs", "dt"), [(1000, 0.004), (200, 0.001), (1.0, 0.004)])
@pytest.mark.parametrize(("samples", "engine"), [(0.0099, "tabulated"), (0.0101, "trace by trace")])
def test_stations_are_level_within_a_hundredth_of_a_sample(vs, dt, samples, engine):
    half = samples * dt / 2 * IS_FIRST
    found = stack(Earth(2 * vs, vs), 2 * vs * half, vs * half, Axis(9, 0, dt)).engine
    assert engine in found
    assert f"{samples}" in found


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"y": Axis(1)}, "3-D"),
        ({"earth": Earth(2000, 1000, eps=0.1)}, "anisotropic"),
        ({"earth": Earth(Field([[2000], [2100]], Axis(1), Axis(2, 0, 9000)), 1000)}, "varies"),
        ({"gz": 1.0 * IS_FIRST}, "by up to 0.25 samples"),
    ],
)
def test_the_engine_says_why_it_ran(options, cause):
    assert stack(**options).engine.startswith("rays are found trace by trace, because")
    assert cause in stack(**options).engine


def test_a_receiver_in_the_water_is_refused_however_near_the_rest():
    vs = Field([0, 0, 900, 900], Axis(4, 0, 600))
    with pytest.raises(InputError, match="put the receivers under it"):
        stack(Earth(2000, vs), gz=600 - 0.1 * IS_FIRST, t=Axis(9, 0, 0.1))


@pytest.mark.parametrize("dip", [0, 20])
@pytest.mark.parametrize("medium", MEDIA)
def test_the_engines_agree_at_the_switch(medium, dip):
    """A hundredth of a sample changes this wavelet by 0.6%, and no more may the switch."""
    earth, vs, *legs = MEDIA[medium]

    def plane(x):
        return 1200 + np.tan(np.radians(dip)) * x

    data = fermat.least_time_shots(*legs, plane, (-1300.0, 1300.0), T, OFFSETS, SHOTS, 25)
    stacks = [stack(earth, gz=part * T.d * vs * IS_FIRST, dip=dip) for part in (0.009, 0.011)]
    assert ["tabulated" in each.engine for each in stacks] == [True, False]
    table, paths = (each.image(data) for each in stacks)
    assert np.abs(table - paths).max() < 0.006 * table.max()
    np.testing.assert_allclose(*(fermat.peak_depths(a, Z) for a in (table, paths)), atol=Z.d / 100)


def test_only_the_table_finds_every_point_over_a_tight_syncline():
    """Under the focus of a bowl, a trace of zero offset reflects from its floor and both sides."""
    x = Axis(81, -800, 20)
    slope = Field(-0.6 * np.sin(x.values[:, None] / 300), Axis(1), x)
    folds = [
        ConversionStack(
            MapSurvey([[5, 0, 6, 0]] * 2, gz=gz), UNIFORM, T, Axis(2, 700, 5), x, slope=slope
        ).fold.sum(axis=0)
        for gz in (0, [0, 1])
    ]
    np.testing.assert_allclose(folds, [[6, 6], [2, 2]], rtol=1e-5)
