"""Plane waves, their migration and their extrapolation, beside their open peers."""

import subprocess
from collections.abc import Callable

import numpy as np

from benchmarks import conversion, su
from benchmarks.harness import Baseline, Case, Peer
from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.signals.wavelets import ricker

TIME = Axis(1000, 0, 0.004, "Time", "s")
DEPTH = Axis(1000, 0, 4, "Depth", "m")
VELOCITY = 2000 + 0.3 * DEPTH.values
TRACES, TRACE_STEP = 1024, 10
UNIFORM, ANGLE = 2000, 20
SLOPES = Axis(41, -3e-4, 1.5e-5)
BASELINE_DEPTHS, BASELINE_SHOTS = 20, 100


def prepare(scale: int) -> None:
    """Undulating reflections with the moveout removed, on a line ``scale`` times as long."""
    x = Axis(TRACES * scale, 0, TRACE_STEP, "Distance", "m")
    relief = 0.05 * np.sin(x.values[:, None] / 500)
    section = sum(ricker(TIME.values - time - relief, 20) for time in (0.5, 1.2, 2.0, 2.8))
    rsf.write("data.rsf", section, [TIME, x])
    rsf.write("vel.rsf", VELOCITY, [DEPTH])


def prepare_plane_wave(scale: int) -> None:
    """The same reflectors as a plane wave shows them, and at zero offset, under one velocity.

    The plane wave's wavelet is the shorter, so that the two are alike in depth.
    """
    x, theta = Axis(TRACES * scale, 0, TRACE_STEP, "Distance", "m"), np.radians(ANGLE)
    along = np.arange(-3000, x.last + 3000, x.d)
    dip = np.arctan(np.cos(along / 1000) / 20)
    for name, down, up, slant in ("data", theta, theta + 2 * dip, theta), ("zero", -dip, dip, 0):
        section = np.zeros((x.n, TIME.n))
        for depth in (500, 1200, 2000, 2800):
            z = depth + 50 * np.sin(along / 1000)
            sources, receivers = along - z * np.tan(down), along + z * np.tan(up)
            paths = z / np.cos(down) + z / np.cos(up) - (receivers - sources) * np.sin(slant)
            times = np.interp(x.values, receivers, paths / UNIFORM)[:, None]
            section += ricker(TIME.values - times, 20 / np.cos(slant))
        rsf.write(f"{name}.rsf", section, [TIME, x])


def phase_shift() -> None:
    """Image the first depths by phase shift, on 500 frequencies."""
    spectrum = np.fft.fft(np.fft.rfft(rsf.read("data.rsf").data)[:, 1:], axis=0)
    omega = 2 * np.pi * np.fft.rfftfreq(TIME.n, TIME.d)[1:].astype(np.float32)
    kx = 2 * np.pi * np.fft.fftfreq(TRACES, TRACE_STEP)[:, None].astype(np.float32)
    for velocity in VELOCITY[:BASELINE_DEPTHS].astype(np.float32):
        kz = np.sqrt(np.maximum((omega / velocity) ** 2 - kx**2, 0))
        spectrum *= np.exp(1j * DEPTH.d * (kz + omega / velocity))
        np.fft.ifft(spectrum.sum(axis=1))


def images_in_depth() -> tuple[np.ndarray, np.ndarray]:
    """The peer's starts one step down. A slanted wave leaves one side of the line unlit."""
    inside = slice(150, -150)
    return rsf.read("out.rsf").data[inside, 1:], rsf.read("peer.rsf").data.T[inside, :-1]


def images_along_x() -> tuple[np.ndarray, np.ndarray]:
    """The peer's is still a cosine transform along x."""
    subprocess.run("sfcosft sign2=-1 < peer.rsf > back.rsf", shell=True, check=True)
    return rsf.read("out.rsf").data, rsf.read("back.rsf").data


def write_su_section() -> None:
    """The input of `migr` at zero offset."""
    section = rsf.read("data.rsf")
    x = section.axes[1]
    su.write_shots("data.su", section.data[None], TIME, x.o, x.values)
    su.write_model("vel.su", rsf.Cube(np.tile(VELOCITY, (x.n, 1)), [DEPTH, x]))


def write_su_plane_wave() -> None:
    """The input of `migr`: a line of delayed sources, and the data with their moveout put back."""
    section, period = rsf.read("data.rsf"), Axis(1024, 0, TIME.d)
    x = section.axes[1]
    delays = x.values * np.sin(np.radians(ANGLE)) / UNIFORM
    spikes = np.exp(-2j * np.pi * np.outer(delays, np.fft.rfftfreq(period.n, period.d)))
    for name, spectra in ("source", 1), ("data", np.fft.rfft(section.data, period.n)):
        su.write_shots(f"{name}.su", np.fft.irfft(spectra * spikes)[None], period, x.o, x.values)
    su.write_model("vel.su", rsf.Cube(np.full((x.n, DEPTH.n), UNIFORM), [DEPTH, x]))


def _migr(parameter: str, prepare: Callable[[], None]) -> Peer:
    inside = slice(150, -150)
    return Peer(
        f"migr {parameter}",
        f"migr {parameter} file_shot=data.su file_vel=vel.su fmax=125 ntap=40 file_image=peer.su",
        needs="migr",
        prepare=prepare,
        outputs=lambda: (rsf.read("out.rsf").data[inside], su.read("peer.su", DEPTH.n)[inside]),
    )


FINITE_DIFFERENCES = Peer(
    "sfconstfdmig2 hi=n",
    f"sfconstfdmig2 hi=n vel={UNIFORM / 2} nz=1000 dz=0.004 < frequencies.rsf > peer.rsf",
    setup="sffft1 opt=n < zero.rsf | sfwindow n1=500 | sftransp > frequencies.rsf",
    target=14,
    outputs=images_in_depth,
)
"""It takes half the velocity, and its depth is two-way time. It has only one frame."""

GAZDAG = Peer(
    "sfgazdag",
    "sfgazdag depth=y velocity=vel.rsf < wavenumbers.rsf > peer.rsf",
    setup="sfcosft sign2=1 < data.rsf > wavenumbers.rsf",
    target=10,
    outputs=images_along_x,
)
NUMPY = Baseline("NumPy phase shift", phase_shift, BASELINE_DEPTHS / DEPTH.n)
SIZE = "1000 times × 1024 traces to 1000 depths"


def prepare_shots(scale: int) -> None:
    """Hyperbolas in faint noise, on a line ``scale`` times as long."""
    t, offsets, shots = conversion.TIME, conversion.OFFSETS, Axis(500 * scale, 0, 25, "Shot", "m")
    gather, distance = conversion.noise(offsets.n, t) / 100, offsets.values[:, None] / UNIFORM
    gather += sum(ricker(t.values - np.hypot(time, distance), 15) for time in (0.5, 1, 1.5))
    rsf.write("shots.rsf", np.broadcast_to(gather, (shots.n, *gather.shape)), [t, offsets, shots])


def slant_stack() -> None:
    """Stack the first shots in the frequency domain, by matrix products."""
    t, offsets = conversion.TIME, conversion.OFFSETS
    gathers = np.memmap("shots.rsf@", np.float32, "r", shape=(BASELINE_SHOTS, offsets.n, t.n))
    turns = np.fft.rfftfreq(2048, t.d)[:, None, None] * np.outer(SLOPES.values, offsets.values)
    spectra = np.fft.rfft(gathers, 2048).T
    np.fft.irfft(np.exp(2j * np.pi * turns).astype(np.complex64) @ spectra, axis=0)


def middle_stacks() -> tuple[np.ndarray, np.ndarray]:
    """Those of the middle receiver and of the middle shot, which is given our rho filter."""
    ours, peer = rsf.read("waves.rsf").data, rsf.read("peer.rsf").data
    spectra = np.fft.rfft(peer[len(peer) // 2], 4096)
    filtered = np.fft.irfft(spectra * np.sqrt(1j * np.arange(spectra.shape[1])))
    return ours[:, ours.shape[1] // 2], filtered[:, : peer.shape[-1]]


# The peer stacks each shot as it lies, and is spared the sort to receivers that plane waves need.
STOCK_SLOPES = f"np={SLOPES.n} p0={SLOPES.o} dp={SLOPES.d}"
RADON = Peer(
    "sfradon adj=y inv=n",
    f"sfradon adj=y inv=n {STOCK_SLOPES} < shots.rsf > peer.rsf",
    target=5,
    outputs=middle_stacks,
)


FRAME = f"theta={ANGLE} lmo=y < data.rsf > out.rsf"

CASES = [
    Case(
        "sfslantfd mode=migrate",
        SIZE,
        prepare_plane_wave,
        lambda _: f"sfslantfd mode=migrate vel={UNIFORM} nz={DEPTH.n} dz={DEPTH.d} {FRAME}",
        (FINITE_DIFFERENCES, _migr("file_src=source.su", write_su_plane_wave)),
        NUMPY,
    ),
    Case(
        "sfslantfd mode=down",
        f"{SIZE}, v(z)",
        prepare,
        lambda _: f"sfslantfd mode=down vel=vel.rsf {FRAME}",
    ),
    Case(
        "sfslantfd zo=y",
        f"{SIZE}, v(z)",
        prepare,
        lambda _: "sfslantfd mode=migrate zo=y vel=vel.rsf < data.rsf > out.rsf",
        (_migr("zomigr=1", write_su_section), GAZDAG),
        NUMPY,
    ),
    Case(
        "sfplanewave",
        "1500 times × 120 offsets × 500 shots to 41 ray parameters",
        prepare_shots,
        lambda _: f"sfplanewave np={SLOPES.n} dp={SLOPES.d} < shots.rsf > waves.rsf",
        (RADON,),
        Baseline("NumPy slant stack", slant_stack, BASELINE_SHOTS / 500),
    ),
]
