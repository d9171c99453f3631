"""The exact dipping P-S stack, beside Madagascar's plain moveout and stack, and Tang's rules.

``python -m benchmarks.conversion`` times the rules' arithmetic alone, with no program around it.
"""

import time
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.harness import Baseline, Case, Peer
from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.conversion.equations import adacp, dacp
from slantwave.conversion.points.straight_rays import snell_root
from slantwave.recordings.headers import standard
from slantwave.recordings.headers.words import STATION_WORDS
from slantwave.signals.wavelets import ricker

TIME = Axis(1500, 0, 0.004, "Time", "s")
OFFSETS = Axis(120, -1500, 25, "Offset", "m")
DEPTH = Axis(1501, 0, 4, "Depth", "m")
POSITIONS = Axis(640, -2500, 25, "Position", "m")
SHOTS, LINE = 500, 12_500
VP, VS, REFLECTORS = 2000, 1000, (1500, 2000, 2500, 3000, 3500)
BASELINE_SHOTS = 25
CONSTANT, LAYERED = f"vp={VP} vs={VS}", "vp=vp.rsf vs=vs.rsf"
VOLUME = "nz=500 oz=5 dz=5 nx=100 dx=25 ny=100 dy=25"
LISTED = "head=head.rsf < traces.rsf > image.rsf"
POINTS = "n1=2000 o1=1000 d1=1.5 o2=-1500 > points.rsf"
RULES = {
    "acp": lambda X, Z, slope: adacp(X, 0.0, 0.0, VP / VS),
    "adacp": lambda X, Z, slope: adacp(X, Z, -slope, VP / VS),
    "dacp": lambda X, Z, slope: dacp(X, Z, -slope, VP / VS),
    "exact": lambda X, Z, slope: snell_root(dacp(X, Z, -slope, VP / VS), X, Z, slope, VP / VS),
}
CACHED_POINTS = 8192  # whose arrays stay in the cache, so that memory does not slow the cheap rules


def image(dz: float) -> str:
    """A grid with a depth for each time, on which the whole record lands if ``dz`` suits it.

    So the stack moves out as many samples as its peer does, less those that it mutes.
    """
    return f"nz={TIME.n} oz={dz} dz={dz} nx={POSITIONS.n} ox={POSITIONS.o} dx={POSITIONS.d}"


def prepare_layers(_scale: int) -> None:
    """Velocities that rise with depth."""
    rsf.write("vp.rsf", 1800 + 0.5 * DEPTH.values, [DEPTH])
    rsf.write("vs.rsf", 700 + 0.35 * DEPTH.values, [DEPTH])


def prepare(scale: int) -> None:
    """P-S reflections from flat beds, in faint noise. More shots lie closer together."""
    shots = Axis(SHOTS * scale, 0, LINE / (SHOTS * scale), "Shot", "m")
    offsets, gather = OFFSETS.values[:, None], noise(OFFSETS.n, TIME) / 100
    down = offsets * np.linspace(0, 1, 1001)
    for depth in REFLECTORS:
        times = np.hypot(down, depth) / VP + np.hypot(offsets - down, depth) / VS
        gather += ricker(TIME.values - times.min(axis=1, keepdims=True), 15)
    data = np.broadcast_to(gather, (shots.n, *gather.shape))
    rsf.write("shots.rsf", data, [TIME, OFFSETS, shots])
    prepare_layers(scale)
    folds = 20 * np.sin(POSITIONS.values[:, None] / 1500) + 0 * DEPTH.values
    rsf.write("dip.rsf", folds, [DEPTH, POSITIONS])


def noise(traces: int, t: Axis) -> np.ndarray:
    """Traces of white noise."""
    return np.random.default_rng(0).standard_normal((traces, t.n), np.float32)


def write_headers(**words: np.ndarray) -> None:
    """The table of sfsegyread, with these words."""
    table = np.zeros((words["sx"].size, len(standard.COLUMNS)), np.int32)
    for word, values in words.items():
        table[:, standard.COLUMNS[word]] = np.rint(values)
    rsf.write("head.rsf", table, [Axis(len(standard.COLUMNS)), Axis(len(table))])


def write_noise(t: Axis, thousands: int) -> None:
    """A list of traces."""
    block = noise(1000, t)
    data = np.broadcast_to(block, (thousands, *block.shape))
    rsf.write("traces.rsf", data, [t, Axis(1000), Axis(thousands)])


def prepare_nodes(scale: int) -> None:
    """As many traces, as a list, from receivers that are 0 to 100 m deep."""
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


def flat_stacks() -> tuple[np.ndarray, np.ndarray]:
    """The columns under the middle of the line, in depth."""
    ours, peer = rsf.read("image.rsf"), rsf.read("peer.rsf")
    times = ours.axes[0].values * (1 / VP + 1 / VS)
    theirs = [np.interp(times, TIME.values, trace) for trace in peer.data[100:400]]
    return ours.data[200:500], np.array(theirs)


def stacking(
    name: str, model: str, dz: float, target: float | None = None, grows: bool = False
) -> Case:
    """The stack through one ``model``. Only one that is flat, as the peer's is, can be compared."""
    peer = Peer(
        "sfnmo | sfstack",
        "sfnmo half=n velocity=vnmo.rsf < shots.rsf | sfstack > peer.rsf",
        setup="sfspike n1=1500 d1=0.004 n2=500 mag=1414 > vnmo.rsf",
        target=target,
        outputs=flat_stacks if model == CONSTANT else None,
    )
    return Case(
        f"sfpsccp, {name}",
        "1500 times × 120 offsets × 500 shots into 1500 × 640",
        prepare,
        lambda _: f"sfpsccp {model} {image(dz)} < shots.rsf > image.rsf",
        (peer,),
        Baseline("NumPy moveout and stack", moveout_and_stack, BASELINE_SHOTS / SHOTS),
        grows,
    )


def by_each_rule(name: str, size: str, inputs: Callable[[int], None], command: str) -> Case:
    """One ``command`` under Snell's law, with the same under each of Tang's rules as its peers."""
    commands = {rule: f"{command} method={rule}" for rule in RULES}
    exact = commands.pop("exact")
    peers = tuple(Peer(f"method={rule}", each, needs="bash") for rule, each in commands.items())
    return Case(f"Tang's rules, {name}", size, inputs, lambda _: exact, peers, grows=False)


def time_the_rules() -> None:
    """Print the least CPU time that each rule takes for a point, and how far it misses.

    Every point has its own offset, depth and dip, so that no rule can work out a factor just once.
    """
    low, high = [[-1500], [1000], [-20]], [[1500], [4000], [20]]
    offset, depth, dip = np.random.default_rng(0).uniform(low, high, (3, CACHED_POINTS))
    jobs = [partial(rule, offset, depth, np.tan(np.radians(dip))) for rule in RULES.values()]
    timers, repeats = [timeit.Timer(job, timer=time.process_time) for job in jobs], 20
    least = np.min([[timer.timeit(repeats) for timer in timers] for _ in range(15)], axis=0)
    for name, job, seconds in zip(RULES, jobs, least / repeats, strict=True):
        miss = np.sqrt(np.mean((job() - jobs[-1]()) ** 2))
        print(f"{name:6}{1e9 * seconds / CACHED_POINTS:8.2f} ns a point, {miss:6.1f} m rms off")


CASES = [
    stacking("flat", CONSTANT, 2.66, target=4),
    stacking("one dip", f"{CONSTANT} dip=20", 2.5, target=4, grows=True),
    stacking("one dip, v(z)", f"{LAYERED} dip=20", 3.6, target=4),
    stacking("a dip field, v(z)", f"{LAYERED} dip=dip.rsf", 3.6),
    stacking("dip=auto, v(z)", f"{LAYERED} dip=auto", 3.6),
    Case(
        "sfpsccp, headers with unequal depths",
        "60,000 traces of 1500 times, with one dip",
        prepare_nodes,
        lambda _: f"sfpsccp {CONSTANT} dip=20 {image(2.5)} elev=y {LISTED}",
    ),
    Case(
        "sfpsccp in 3-D",
        "a million traces of 1000 samples into 500 × 100 × 100",
        prepare_area,
        lambda _: f"sfpsccp {CONSTANT} dip=15 dipaz=30 {VOLUME} {LISTED}",
        grows=False,  # the traces would fill 40 GB
    ),
    by_each_rule(
        "points",
        "2000 depths × 5000 offsets, at constant velocities",
        prepare_layers,
        f"sfdacp {CONSTANT} dip=20 n2=5000 d2=0.6 {POINTS}",
    ),
    by_each_rule(
        "points in v(z)",
        "2000 depths × 500 offsets",
        prepare_layers,
        f"sfdacp {LAYERED} dip=20 n2=500 d2=6 {POINTS}",
    ),
    by_each_rule(
        "stack by a table",
        "1500 times × 120 offsets × 500 shots into 1500 × 640",
        prepare,
        f"sfpsccp {CONSTANT} dip=20 {image(2.5)} < shots.rsf > image.rsf",
    ),
    by_each_rule(
        "stack trace by trace",
        "60,000 traces of 1500 times, from receivers at unequal depths",
        prepare_nodes,
        f"sfpsccp {CONSTANT} dip=20 {image(2.5)} elev=y {LISTED}",
    ),
]

if __name__ == "__main__":
    time_the_rules()
