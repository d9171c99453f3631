"""Imaging a survey's picks, and modelling them. Madagascar has no program for either job."""

import numpy as np

from benchmarks.harness import Baseline, Case
from slantwave import rsf
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.inverse_rays import Surface, model_picks, shoot_lines

VELOCITY, NOISE = 2000, 5e-4
SIDE, LINE_STEP, SHOT_STEP = 25_000, 1000, 62.5
OFFSETS = Axis(48, 100, 50)
BASELINE_GATHERS = 2000


def hills_and_lines(scale: int) -> tuple[Surface, Floats]:
    """Hills with dips to 20°, under crossing lines 1 km apart, on ``scale`` times the area."""
    side = LINE_STEP * round((np.sqrt(scale) * (SIDE + 500) - 500) / LINE_STEP)
    x = Axis(side // 100 + 81, -4000, 100, "x", "m")
    phase = 2 * np.pi * x.values / 7000
    surface = Surface(2000 + 400 * np.sin(phase) * np.cos(0.8 * phase)[:, None], x, x)
    places = np.arange(0, side + 1, LINE_STEP)
    ends = [(k, end, place) for k, place in enumerate(places) for end in (0, side)]
    lines = np.array(ends + [(1000 + k, place, end) for k, end, place in ends], float)
    return surface, lines


def prepare_model(scale: int) -> None:
    """The surface and the lines."""
    surface, lines = hills_and_lines(scale)
    rsf.write("surface.rsf", surface.depth, [surface.x, surface.y])
    rsf.write("lines.rsf", lines)


def noisy_picks(scale: int) -> Floats:
    """A million picks for each unit of ``scale``, of which one in fifty is wild."""
    surface, lines = hills_and_lines(scale)
    picks = model_picks(surface, shoot_lines(lines, SHOT_STEP, OFFSETS), VELOCITY).picks
    rng, count = np.random.default_rng(0), len(picks)
    wild = rng.uniform(-0.3, 0.3, count) * (rng.random(count) < 0.02)
    picks[:, 5] += NOISE * rng.standard_normal(count) + wild
    return picks


def prepare_rsf(scale: int) -> None:
    """The picks in shot order."""
    rsf.write("picks.rsf", noisy_picks(scale))


def prepare_text(scale: int) -> None:
    """The picks as a spreadsheet holds them: named lines, UTM, milliseconds, rows shuffled."""
    picks = np.random.default_rng(1).permutation(noisy_picks(scale))
    picks = picks * [1, 1, 1, 1, 1, 1000] + [0, 5e5, 6e6, 5e5, 6e6, 0]
    heading = "line,sx,sy,rx,ry,t (ms)"
    np.savetxt("picks.csv", picks, "L-%d" + ",%.2f" * 5, header=heading, comments="")


def fit_gathers() -> None:
    """The first step alone: the paper's least-squares fit, gather by gather."""
    gathers = rsf.read("picks.rsf").data.reshape(-1, 6)[: BASELINE_GATHERS * OFFSETS.n]
    for gather in gathers.astype(float).reshape(-1, OFFSETS.n, 6):
        offset = np.hypot(*(gather[:, 3:5] - gather[:, 1:3]).T)
        np.polyfit(offset, (VELOCITY * gather[:, 5]) ** 2 - offset**2, 1)


SIZE = "a million picks: 52 lines × 401 shots × 48 receivers"
NUMPY = Baseline("NumPy's fit of the gathers alone", fit_gathers, BASELINE_GATHERS / (52 * 401))
SPREAD = f"ds={SHOT_STEP} nh={OFFSETS.n} oh={OFFSETS.o} dh={OFFSETS.d}"

CASES = [
    Case(
        "sfinvray",
        SIZE,
        prepare_rsf,
        lambda _: f"sfinvray vel={VELOCITY} < picks.rsf > points.rsf",
        baseline=NUMPY,
    ),
    Case(
        "sfinvray picks=, fitted velocity, maps",
        f"{SIZE}, as shuffled text",
        prepare_text,
        lambda _: "sfinvray picks=picks.csv depth=depth.rsf spread=spread.rsf > points.rsf",
        grows=False,
    ),
    Case(
        "sfinvraymod",
        SIZE,
        prepare_model,
        lambda _: f"sfinvraymod vel={VELOCITY} lines=lines.rsf {SPREAD} < surface.rsf > picks.rsf",
        grows=False,
    ),
]
