"""Input that is not what sfslantfd would take it for draws the command that suits it."""

from dataclasses import replace

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker

T, X = Axis(60, 0, 0.008, "Time", "s"), Axis(12, 0, 20, "Distance", "m")
P, MIGRATE = Axis(2, 0, 1e-4, "p", "s/m"), "sfslantfd mode=migrate vel=2000 nz=9 dz=5 fmax=30"


def named(label, n=X.n):
    return replace(X, n=n, label=label)


def flat(*axes):
    shape = [axis.n for axis in reversed(axes)]
    return Cube(ricker(T.values - 0.2, 10) * np.ones([*shape, 1]), [T, *axes])


@pytest.mark.parametrize(
    ("parameters", "axes", "words"),
    [
        ("", (named("Offset"), named("Shot", 2)), "sfplanewave np= op= dp= | sfslantfd"),
        ("theta=0", (named("half-offset"), named("CMP", 2)), "sfplanewave np="),
        ("", (named("Receiver"), named("source x", 2)), "sfplanewave np="),
        ("", (named("Offset", 1), named("CDP")), "drop axis 2 with sfwindow and give zo=y"),
        ("", (X, named("", 2)), "if it holds shots make plane waves of them with sfplanewave"),
        ("zo=y", (named("Offset"), named("Shot", 2)), "the panels are gathers"),
        ("", (P, X), "sftransp plane=23"),
    ],
)
def test_gathers_are_refused(sf, parameters, axes, words):
    assert words in sf.refusal(f"{MIGRATE} {parameters}", flat(*axes))


@pytest.mark.parametrize(
    ("parameters", "axes", "words"),
    [
        ("", (named("cdp"),), "give zo=y"),
        ("", (named("Offset"),), "sfplanewave np="),
        ("p=0", (X, named("Shot", 2)), "sfplanewave np="),
        ("zo=y", (named("Midpoint"), named("Offset", 2)), "stack them"),
        ("zo=y", (X, P), "leave out zo=y"),
        ("zo=y", (Axis(12, label="Trace"),), "sfput o2= d2="),
        ("mode=down", (X, Axis(2, 0, 1e-4, "Shot")), "make plane waves of them with sfplanewave"),
        ("theta=20 lmo=y", (X, P), "theta= overrules axis 3"),
    ],
)
def test_doubtful_labels_draw_a_warning(sf, parameters, axes, words):
    sf(f"{MIGRATE} {parameters}", flat(*axes))
    assert words in sf.messages[0]


@pytest.mark.parametrize(
    ("parameters", "axes"),
    [("zo=n", (named("Midpoint"),)), ("lmo=y", (named("Receiver"), P)), ("lmo=y", (named("CMP"),))],
)
def test_plane_waves_that_say_so_draw_none(sf, parameters, axes):
    sf(f"{MIGRATE} {parameters}", flat(*axes))
    assert not sf.messages
