"""Plane waves, their migration and their extrapolation, beside Madagascar's programs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from benchmarks import conversion
from benchmarks.harness import Baseline, Case, Peer
from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.signals.wavelets import ricker

TIME = Axis(1000, 0, 0.004, "Time", "s")
DEPTH = Axis(1000, 0, 4, "Depth", "m")
VELOCITY = 2000 + 0.3 * DEPTH.values
TRACES, TRACE_STEP = 1024, 10
SLOPES = Axis(41, -3e-4, 1.5e-5)
BASELINE_DEPTHS, BASELINE_SHOTS = 20, 100


def prepare(scale: int) -> None:
    """Undulating reflections with the moveout removed, on a line ``scale`` times as long."""
    x = Axis(TRACES * scale, 0, TRACE_STEP, "Distance", "m")
    relief = 0.05 * np.sin(x.values[:, None] / 500)
    section = sum(ricker(TIME.values - time - relief, 20) for time in (0.5, 1.2, 2.0, 2.8))
    rsf.write("data.rsf", section, [TIME, x])
    rsf.write("vel.rsf", VELOCITY, [DEPTH])


def phase_shift() -> None:
    """Image the first depths by phase shift, on 500 frequencies."""
    spectrum = np.fft.fft(np.fft.rfft(rsf.read("data.rsf").data)[:, 1:], axis=0)
    omega = 2 * np.pi * np.fft.rfftfreq(TIME.n, TIME.d)[1:].astype(np.float32)
    kx = 2 * np.pi * np.fft.fftfreq(TRACES, TRACE_STEP)[:, None].astype(np.float32)
    for velocity in VELOCITY[:BASELINE_DEPTHS].astype(np.float32):
        kz = np.sqrt(np.maximum((omega / velocity) ** 2 - kx**2, 0))
        spectrum *= np.exp(1j * DEPTH.d * (kz + omega / velocity))
        np.fft.ifft(spectrum.sum(axis=1))


FINITE_DIFFERENCES = Peer(
    "sfconstfdmig2 hi=n",
    "sfconstfdmig2 hi=n vel=2000 nz=1000 dz=4 < frequencies.rsf > peer.rsf",
    setup="sffft1 opt=n < data.rsf | sfwindow f1=1 n1=500 | sftransp > frequencies.rsf",
    target=8,
)
GAZDAG = Peer(
    "sfgazdag",
    "sfgazdag depth=y velocity=vel.rsf < wavenumbers.rsf > peer.rsf",
    setup="sfcosft sign2=1 < data.rsf > wavenumbers.rsf",
)
NUMPY = Baseline("NumPy phase shift", phase_shift, BASELINE_DEPTHS / DEPTH.n)
ZERO_OFFSET = replace(GAZDAG, target=10)
SIZE = "1000 times × 1024 traces to 1000 depths, v(z)"


def prepare_shots(scale: int) -> None:
    """Noise, for the time does not depend on the values, on a line ``scale`` times as long."""
    t, offsets, shots = conversion.TIME, conversion.OFFSETS, Axis(500 * scale, 0, 25, "Shot", "m")
    gather = np.random.default_rng(0).standard_normal((offsets.n, t.n), np.float32)
    rsf.write("shots.rsf", np.broadcast_to(gather, (shots.n, *gather.shape)), [t, offsets, shots])


def slant_stack() -> None:
    """Stack the first shots in the frequency domain, by matrix products."""
    t, offsets = conversion.TIME, conversion.OFFSETS
    gathers = np.memmap("shots.rsf@", np.float32, "r", shape=(BASELINE_SHOTS, offsets.n, t.n))
    turns = np.fft.rfftfreq(2048, t.d)[:, None, None] * np.outer(SLOPES.values, offsets.values)
    spectra = np.fft.rfft(gathers, 2048).T
    np.fft.irfft(np.exp(2j * np.pi * turns).astype(np.complex64) @ spectra, axis=0)


# The peers stack each shot as it lies, and are spared the sort to receivers that plane waves need.
STOCK_SLOPES = f"np={SLOPES.n} p0={SLOPES.o} dp={SLOPES.d}"
SLANT_STACKS = tuple(
    Peer(name, f"{name} {STOCK_SLOPES} < shots.rsf > peer.rsf", target=5)
    for name in ("sfradon adj=y inv=n", "sfslant adj=y rho=n anti=0")
)


def _command(parameters: str) -> Callable[[int], str]:
    return lambda _: f"sfslantfd {parameters} vel=vel.rsf theta=20 lmo=y < data.rsf > out.rsf"


CASES = [
    Case(
        "sfslantfd mode=migrate",
        SIZE,
        prepare,
        _command("mode=migrate"),
        (FINITE_DIFFERENCES, GAZDAG),
        NUMPY,
    ),
    Case("sfslantfd mode=down", SIZE, prepare, _command("mode=down"), (FINITE_DIFFERENCES,), NUMPY),
    Case(
        "sfslantfd zo=y",
        SIZE,
        prepare,
        lambda _: "sfslantfd mode=migrate zo=y vel=vel.rsf < data.rsf > out.rsf",
        (ZERO_OFFSET,),
        NUMPY,
    ),
    Case(
        "sfplanewave",
        "1500 times × 120 offsets × 500 shots to 41 ray parameters",
        prepare_shots,
        lambda _: f"sfplanewave np={SLOPES.n} dp={SLOPES.d} < shots.rsf > waves.rsf",
        SLANT_STACKS,
        Baseline("NumPy slant stack", slant_stack, BASELINE_SHOTS / 500),
    ),
]
