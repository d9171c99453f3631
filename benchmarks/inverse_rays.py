"""Imaging a survey's picks, and modelling them. Madagascar has no program for either job."""

import numpy as np

from benchmarks.harness import Baseline, Case
from slantwave import rsf
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.inverse_rays import Surface, model_picks, shoot_lines

VELOCITY, NOISE = 2000, 5e-4
SIDE, LINE_STEP, SHOT_STEP, PING_STEP = 25_000, 1000, 62.5, 1.3
OFFSETS = Axis(48, 100, 50)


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


def prepare_soundings(scale: int) -> None:
    """A million picks at zero offset for each unit of ``scale``."""
    surface, lines = hills_and_lines(scale)
    picks = model_picks(surface, shoot_lines(lines, PING_STEP, Axis(1)), VELOCITY).picks
    picks[:, 5] += NOISE * np.random.default_rng(0).standard_normal(len(picks))
    rsf.write("soundings.rsf", picks[:, [0, 1, 2, 5]])


def mapping(scale: int) -> str:
    """The command for a map with a million cells for each unit of ``scale``."""
    cells = round(1000 * np.sqrt(scale))
    maps = f"nx={cells} ny={cells} surface=surface.rsf surferror=error.rsf"
    return f"sfinvray vel={VELOCITY} {maps} < soundings.rsf > points.rsf"


def plane_under_each_pair() -> None:
    """The paper's method, gather by gather, with no care for curvature or mis-picks."""
    from scipy.spatial import KDTree

    gathers = rsf.read("picks.rsf").data.astype(float).reshape(-1, OFFSETS.n, 6)
    sources, spreads = gathers[:, 0, 1:3], gathers[..., 3:5] - gathers[..., 1:3]
    headings = spreads[:, -1] / OFFSETS.last
    fits = [
        np.polyfit(OFFSETS.values, f, 1)
        for f in (VELOCITY * gathers[..., 5]) ** 2 - OFFSETS.values**2
    ]
    h = np.sqrt([fit[1] for fit in fits]) / 2
    cosines = -np.array([fit[0] for fit in fits]) / (4 * h)
    for own in (along_x := headings[:, 0] > 0.5), ~along_x:
        others = np.flatnonzero(~own)
        for i, j in zip(
            np.flatnonzero(own), others[KDTree(sources[others]).query(sources[own])[1]], strict=True
        ):
            flat = np.linalg.solve(headings[[i, j]], cosines[[i, j]])
            normal = np.append(flat, np.sqrt(max(1 - flat @ flat, 0)))
            far = h[i] - OFFSETS.values * cosines[i]
            share = (h[i] / (h[i] + far))[:, None]
            points = 2 * share * far[:, None] * normal
            points[:, :2] += sources[i] + share * spreads[i]


SIZE = "a million picks: 52 lines × 401 shots × 48 receivers"
NUMPY = Baseline("NumPy, a plane under each pair and no criteria", plane_under_each_pair)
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
        "sfinvray surface=",
        "a million picks at zero offset: 52 lines × 19,231 pings, to a map of 1000 × 1000",
        prepare_soundings,
        mapping,
    ),
    Case(
        "sfinvraymod",
        SIZE,
        prepare_model,
        lambda _: f"sfinvraymod vel={VELOCITY} lines=lines.rsf {SPREAD} < surface.rsf > picks.rsf",
        grows=False,
    ),
]
