"""The exact dipping P-S stack, beside Madagascar's plain moveout and stack."""

import numpy as np

from benchmarks.harness import Baseline, Case, Peer
from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.recordings.headers import SEGY_KEYS
from slantwave.surveys.headers import STATION_WORDS, WORDS

TIME = Axis(1500, 0, 0.004, "Time", "s")
OFFSETS = Axis(120, -1500, 25, "Offset", "m")
DEPTH = Axis(1000, 4, 4, "Depth", "m")
SHOTS, LINE = 500, 12_500
BASELINE_SHOTS = 25
IMAGE = "nz=1000 oz=4 dz=4 nx=500 ox=0 dx=25"
VOLUME = "nz=500 oz=5 dz=5 nx=100 dx=25 ny=100 dy=25"
LISTED = "head=head.rsf < traces.rsf > image.rsf"


def prepare(scale: int) -> None:
    """Noise, for the time does not depend on the values; more shots lie closer together."""
    shots = Axis(SHOTS * scale, 0, LINE / (SHOTS * scale), "Shot", "m")
    gather = np.random.default_rng(0).standard_normal((OFFSETS.n, TIME.n), np.float32)
    data = np.broadcast_to(gather, (shots.n, *gather.shape))
    rsf.write("shots.rsf", data, [TIME, OFFSETS, shots])
    rsf.write("vp.rsf", 1800 + 0.5 * DEPTH.values, [DEPTH])
    rsf.write("vs.rsf", 700 + 0.35 * DEPTH.values, [DEPTH])
    x = Axis(500, 0, 25, "Position", "m")
    folds = 20 * np.sin(x.values[:, None] / 1500) + 0 * DEPTH.values
    rsf.write("dip.rsf", folds, [DEPTH, x])


def write_headers(**words: np.ndarray) -> None:
    """The table of sfsegyread, with these words."""
    table = np.zeros((words["sx"].size, SEGY_KEYS), np.int32)
    for word, values in words.items():
        table[:, WORDS[word].column] = np.rint(values)
    rsf.write("head.rsf", table, [Axis(SEGY_KEYS), Axis(len(table))])


def write_noise(t: Axis, thousands: int) -> None:
    """A list of traces."""
    block = np.random.default_rng(0).standard_normal((1000, t.n), np.float32)
    data = np.broadcast_to(block, (thousands, *block.shape))
    rsf.write("traces.rsf", data, [t, Axis(1000), Axis(thousands)])


def prepare_nodes(scale: int) -> None:
    """The same traces as a list, from receivers that are 0 to 100 m deep."""
    shots = np.linspace(0, LINE, SHOTS * scale, endpoint=False)
    sx, offset = (each.ravel() for each in np.meshgrid(shots, OFFSETS.values, indexing="ij"))
    write_headers(sx=sx, gx=sx + offset, gelev=-50 - 50 * np.sin((sx + offset) / 700))
    write_noise(TIME, sx.size // 1000)


def prepare_area(scale: int) -> None:
    """Shots anywhere over the image, each heard by a thousand receivers on ten lines about it."""
    rng = np.random.default_rng(0)
    sx, sy = rng.uniform(0, 2500, (2, 1000 * scale, 1))
    east, north = (each.ravel() for each in np.meshgrid(np.r_[-1250:1250:25], np.r_[-900:901:200]))
    stations = np.broadcast_arrays(sx, sy, sx + east, sy + north)
    write_headers(
        **{word: each.ravel() for word, each in zip(STATION_WORDS, stations, strict=True)}
    )
    write_noise(Axis(1000, 0, 0.004, "Time", "s"), sx.size)


def moveout_and_stack() -> None:
    """Hyperbolic moveout of the first shots, by linear interpolation."""
    gathers = np.memmap("shots.rsf@", np.float32, "r", shape=(BASELINE_SHOTS, OFFSETS.n, TIME.n))
    times = np.hypot(TIME.values, OFFSETS.values[:, None] / 1400)
    for gather in gathers:
        sum(np.interp(t, TIME.values, trace) for t, trace in zip(times, gather, strict=True))


def stacking(name: str, model: str, target: float | None, grows: bool) -> Case:
    """The stack through one ``model``."""
    peer = Peer(
        "sfnmo | sfstack",
        "sfnmo half=n velocity=vnmo.rsf < shots.rsf | sfstack > peer.rsf",
        setup="sfspike n1=1500 d1=0.004 n2=500 mag=1400 > vnmo.rsf",
        target=target,
    )
    return Case(
        f"sfpsccp, {name}",
        "1500 times × 120 offsets × 500 shots into 1000 × 500",
        prepare,
        lambda _: f"sfpsccp {model} {IMAGE} < shots.rsf > image.rsf",
        (peer,),
        Baseline("NumPy moveout and stack", moveout_and_stack, BASELINE_SHOTS / SHOTS),
        grows,
    )


CASES = [
    stacking("one dip", "vp=2000 vs=1000 dip=20", target=1, grows=True),
    stacking("one dip, v(z)", "vp=vp.rsf vs=vs.rsf dip=20", target=1, grows=False),
    stacking("a dip field, v(z)", "vp=vp.rsf vs=vs.rsf dip=dip.rsf", target=None, grows=False),
    stacking("dip=auto, v(z)", "vp=vp.rsf vs=vs.rsf dip=auto", target=None, grows=False),
    Case(
        "sfpsccp, headers with unequal depths",
        "the same 60,000 traces, with one dip",
        prepare_nodes,
        lambda _: f"sfpsccp vp=2000 vs=1000 dip=20 {IMAGE} elev=y {LISTED}",
    ),
    Case(
        "sfpsccp in 3-D",
        "a million traces of 1000 samples into 500 × 100 × 100",
        prepare_area,
        lambda _: f"sfpsccp vp=2000 vs=1000 dip=15 dipaz=30 {VOLUME} {LISTED}",
        grows=False,  # the traces would fill 40 GB
    ),
]
