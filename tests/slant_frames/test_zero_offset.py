"""Zero-offset migration, beside Fermat's principle and phase shift."""

import numpy as np
import pytest

from slantwave import Axis, Field
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import Band, Medium, ZeroOffsetMigration
from tests.conversion import references as fermat
from tests.slant_frames.references import misfit

T, X = Axis(250, 0, 0.008, "Time", "s"), Axis(280, -600, 10, "Midpoint", "m")
Z = Axis(161, 0, 5, "Depth", "m")


def plane(dip):
    return lambda x: 600 + np.tan(np.radians(dip)) * x


def section(dip, growth=0.0):
    leg = fermat.curved(2000, growth) if growth else fermat.straight(2000)
    outcrop = -599 / max(np.tan(np.radians(dip)), 0.2)
    _, time = fermat.least_time(leg, leg, plane(dip), (outcrop, X.last), X.values, X.values)
    ends = np.clip(np.minimum(X.values - max(X.o, outcrop), X.last - X.values) / 200, 0, 1)
    return ricker(T.values - time[:, None], 12) * ends[:, None]


def depth_error(image, dip):
    near = np.abs(X.values) <= 50
    return np.abs(fermat.peak_depths(image[near], Z) - plane(dip)(X.values[near])).max() / Z.d


@pytest.mark.parametrize("growth", [0, 0.8])
@pytest.mark.parametrize("dip", [0, 11, 20, 33, 45, 55])
def test_planes_to_55_degrees_are_imaged_within_a_sample(dip, growth):
    medium = Medium(Field(2000 + growth * Z.values, Z), Z, X)
    image = ZeroOffsetMigration(medium, T, band=Band(0, 35)).image(section(dip, growth))
    assert depth_error(image, dip) < 1


def test_modelling_puts_a_plane_at_the_time_of_its_normal_ray():
    image = ricker((Z.values - plane(30)(X.values)[:, None]) * np.cos(np.radians(30)) / 1000, 12)
    modelled = ZeroOffsetMigration(Medium(2000, Z, X), T, band=Band(0, 35)).model(image)
    near = np.abs(X.values - 100) <= 100
    times = [fermat.peak_depths(each[near], T) for each in (modelled, section(30))]
    np.testing.assert_allclose(*times, atol=T.d / 4)


def test_a_stack_is_named_as_one_and_the_remedy_gives_its_depth(sf):
    stack, command = (
        Cube(section(20), [T, X]),
        "sfslantfd mode=migrate vel=2000 nz=161 dz=5 fmax=35",
    )
    assert depth_error(sf(command, stack).data, 20) > 5
    assert "give zo=y for a stacked or zero-offset section" in sf.messages[0]
    assert depth_error(sf(f"{command} zo=y", stack).data, 20) < 1
    assert not sf.messages


def test_the_image_is_that_of_sfgazdag(sf, madagascar):
    t, x, z = Axis(400, 0, 0.004), Axis(201, -1000, 10), Axis(151, 0, 5)
    relief = 0.1 * np.sin(x.values[:, None] / 250)
    events = sum(ricker(t.values - time - relief, 15) for time in (0.3, 0.55))
    stack = Cube(events * np.hanning(x.n)[:, None], [t, x])
    vel = Cube(2000 + 0.5 * z.values, [z])
    ours = sf("sfslantfd mode=migrate zo=y vel=vel.rsf fmax=60", stack, vel=vel).data
    gazdag = "sfgazdag depth=y velocity=vel.rsf rule=midpoint eps=1e-4"
    theirs = sf(f"sfcosft sign2=1 | {gazdag} | sfcosft sign2=-1", stack).data
    assert misfit(ours, theirs * 2 / t.n) < 0.04
