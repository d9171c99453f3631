"""The angle transform, the migration and the moveout scan, beside their open peers."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import su
from benchmarks.harness import Baseline, Case, Peer
from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.rsf.writer import Writer, create_header
from slantwave.signals.wavelets import ricker

GATHER_DEPTHS = Axis(1000, 0, 5, "Depth", "m")
GATHER_LAGS = Axis(81, -400, 10, "Subsurface offset", "m")
ANGLES = Axis(121, -60, 1, "Aperture angle", "degrees")
GATHERS, SCANNED_GATHERS, BASELINE_GATHERS = 400, 50, 2

TIME = Axis(1000, 0, 0.004, "Time", "s")
OFFSETS = Axis(256, -1280, 10, "Offset", "m")
DEPTHS, POSITIONS = Axis(300, 0, 5, "Depth", "m"), Axis(512, 0, 10, "Position", "m")
SHOTS, LAGS, FREQUENCIES, BASELINE_DEPTHS = 10, 41, 200, 20
BAND = "fmin=5 fmax=48.5"
"""Samples 24 to 223 of the spectrum, once the traces are padded to 1152."""

RISE = 0.2 * POSITIONS.values / POSITIONS.last
FAULTS = 0.05 * np.rint(RISE / 0.05)


def write_gathers(second: Axis, count: int, moveout: float) -> None:
    """Undulating reflectors that curve along ``second``, with their slope and Vp/Vs files."""
    z, x = GATHER_DEPTHS, Axis(count, 0, 10, "Position", "m")
    relief, slope = 200 * np.sin(x.values / 600), np.cos(x.values / 600) / 3
    rsf.write("slope.rsf", slope[:, None] + np.zeros(z.n), [z, x])
    rsf.write("vpvs.rsf", 3 - z.values / 4000 + relief[:, None] / 4000, [z, x])
    vp = 1800 + 400 * ((z.values - relief[:, None]) // 1000)
    rsf.write("vp.rsf", vp, [z, x])
    rsf.write("vs.rsf", vp / (3 - vp / 4000), [z, x])
    curve = moveout * (second.values[:, None] / second.last) ** 2
    with create_header(Path("gathers.rsf"), "gathers.rsf") as header:
        gathers = Writer(header, "gathers.rsf@", "python")
        gathers.start((z, second), [x])
        for shift in relief:
            gathers.write(ricker((z.values - shift - curve) % 500 - 250, 0.02))
        gathers.finish()


def slant_stacks() -> None:
    """Stack the first gathers along 201 slopes, by phase shifts in depth."""
    shape = BASELINE_GATHERS, GATHER_LAGS.n, GATHER_DEPTHS.n
    gathers = np.fromfile("gathers.rsf@", np.float32, np.prod(shape)).reshape(shape)
    shifts = np.outer(GATHER_LAGS.values, np.fft.rfftfreq(1280, GATHER_DEPTHS.d)).astype(np.float32)
    for spectra in np.fft.rfft(gathers, 1280):
        for slope in np.linspace(-2, 2, 201, dtype=np.float32):
            np.fft.irfft((spectra * np.exp(2j * np.pi * slope * shifts)).sum(axis=0))


def write_shots(lateral: np.ndarray, scale: int) -> None:
    """Hyperbolas, and velocities that are higher by the fraction ``lateral`` at each position."""
    shots = Axis(SHOTS * scale, 1300, 280 / scale, "Shot", "m")
    distance = OFFSETS.values[:, None] / 1500
    gather = sum(ricker(TIME.values - np.hypot(time, distance), 20) for time in (0.6, 1.2, 1.8))
    rsf.write("shots.rsf", np.tile(gather, (shots.n, 1, 1)), [TIME, OFFSETS, shots])
    vp = np.outer(1 + lateral, 2000 + 0.5 * DEPTHS.values)
    for name, velocity in (("vp", vp), ("vs", vp / 2)):
        rsf.write(f"{name}.rsf", velocity, [DEPTHS, POSITIONS])


def phase_shift() -> None:
    """Image the first depths of one shot by phase shift."""
    fields = np.ones((2, FREQUENCIES, POSITIONS.n), np.complex64)
    hertz = np.linspace(5, 48.5, FREQUENCIES, dtype=np.float32)[:, None]
    kx = np.fft.fftfreq(POSITIONS.n, POSITIONS.d).astype(np.float32)
    for vp in 2000 + 0.5 * DEPTHS.values[:BASELINE_DEPTHS].astype(np.float32):
        for field, velocity in zip(fields, (-vp, vp / 2), strict=True):
            kz = np.sign(velocity) * np.sqrt(np.maximum((hertz / velocity) ** 2 - kx**2, 0))
            field *= np.exp(2j * np.pi * DEPTHS.d * kz)
        source, receiver = np.fft.ifft(fields)
        for lag in range(-(LAGS // 2), LAGS // 2 + 1):
            (np.roll(source, lag, 1).conj() * np.roll(receiver, -lag, 1)).real.sum(axis=0)


def _always(command: str) -> Callable[[int], str]:
    return lambda _: command


def _transform(name: str, parameters: str, *peers: Peer) -> Case:
    return Case(
        f"sfpsadcig {name}",
        "1000 depths × 81 offsets × 400 gathers to 121 angles",
        lambda scale: write_gathers(GATHER_LAGS, GATHERS * scale, 100),
        _always(f"sfpsadcig {parameters} < gathers.rsf > out.rsf"),
        peers,
        Baseline("NumPy slant stack", slant_stacks, BASELINE_GATHERS / GATHERS),
    )


def write_su() -> None:
    """The input of `migr`. Its source is a spike, so the data are given the filter of ours."""
    shots = rsf.read("shots.rsf")
    hertz = np.fft.rfftfreq(2 * TIME.n, TIME.d)
    filtered = np.fft.rfft(shots.data, 2 * TIME.n) / np.sqrt(-1j * np.maximum(hertz, hertz[1]))
    sx = shots.axes[2].values[:, None]
    su.write_shots("shots.su", np.fft.irfft(filtered)[..., : TIME.n], TIME, sx, sx + OFFSETS.values)
    su.write_model("vp.su", rsf.read("vp.rsf"))


def _migr(parameters: str = "", target: float | None = None) -> Peer:
    """Its band also holds 200 frequencies. By default it images only under the spread."""
    return Peer(
        f"migr {parameters}".strip(),
        "migr file_shot=shots.su file_vel=vp.su fmin=5 fmax=53.7 ntap=40 nxmax=1024 "
        f"{parameters} file_image=peer{parameters}.su",
        target=target,
        needs="migr",
        prepare=write_su,
        outputs=lambda: (rsf.read("out.rsf").data, su.read(f"peer{parameters}.su", DEPTHS.n)),
    )


def _offset_gathers() -> tuple[np.ndarray, np.ndarray]:
    """`sfsrmig3` lacks the last offset, and its image is a sample too shallow."""
    theirs = rsf.read("peer.rsf").data.reshape(LAGS - 1, DEPTHS.n, POSITIONS.n).transpose(2, 0, 1)
    return rsf.read("out.rsf").data[:, :-1, 1:], theirs[..., :-1]


def _angle_gathers() -> tuple[np.ndarray, np.ndarray]:
    """The stock pair has no filter by |kz|."""
    spectra = np.fft.rfft(rsf.read("peer.rsf").data)
    return rsf.read("out.rsf").data, np.fft.irfft(spectra * np.fft.rfftfreq(GATHER_DEPTHS.n))


def _migration(name: str, lateral: np.ndarray, lags: int, *peers: Peer) -> Case:
    """P-S gathers or, with one lag, a P-P image."""
    return Case(
        f"sfpssrmig {name}",
        "10 shots, 512 positions × 300 depths, 200 frequencies",
        partial(write_shots, lateral),
        _always(
            f"sfpssrmig vp=vp.rsf vs={'vs' if lags > 1 else 'vp'}.rsf nx=512 ox=0 dx=10 {BAND} "
            f"nlag={lags} nref=3 < shots.rsf > out.rsf"
        ),
        peers,
        Baseline("NumPy phase shift", phase_shift, BASELINE_DEPTHS / DEPTHS.n / SHOTS)
        if not lateral.any()
        else None,
    )


_SPECTRA = "sfpad n1=1152 | sffft1 opt=n | sfwindow f1=24 n1=200"
_FREQUENCY_LAST = "sftransp plane=12 | sftransp plane=23"
SRMIG = Peer(
    "sfsrmig3",
    f"sfsrmig3 itype=x nhx={LAGS // 2} hsym=y nrmax=1 dtmax=5e-5 tmx=16 verb=n "
    "slo=svp.rsf sls=svs.rsf rwf=rwf.rsf cig=peer.rsf < swf.rsf > image.rsf",
    f"""sfspike n1=1000 d1=0.004 k1=1 | {_SPECTRA} | sfmath output='1/sqrt(I*x1)' > wavelet.rsf &&
        < shots.rsf {_SPECTRA} | sfspray axis=3 n=1 o=0 d=1 |
        sfsrsyn nx=512 ox=0 dx=10 wav=wavelet.rsf swf=source.rsf | {_FREQUENCY_LAST} > rwf.rsf &&
        < source.rsf {_FREQUENCY_LAST} > swf.rsf &&
        for v in vp vs; do
            sfmath output=1/input < $v.rsf | sftransp | sfspray axis=2 n=1 o=0 d=1 > s$v.rsf
        done""",
    target=50,
    outputs=_offset_gathers,
)
RADON = Peer(
    "sfradon | sfxlagtoang2d",
    "sfradon adj=y inv=n np=201 p0=-2 dp=0.02 < gathers.rsf | "
    "sfxlagtoang2d vpvs=vpvs.rsf dip=slope.rsf na=121 oa=-60 da=1 > peer.rsf",
    target=18,
    outputs=_angle_gathers,
)

CASES = [
    _transform("method=slant", "vpvs=vpvs.rsf slope=slope.rsf", RADON),
    _transform("method=slant, dip estimated", "vpvs=vpvs.rsf"),
    _transform("method=slant, through contrasts", "vp=vp.rsf vs=vs.rsf slope=slope.rsf"),
    _transform("method=fourier", "vpvs=2"),
    _migration("v(z), 41 lags", 0 * RISE, LAGS, SRMIG),
    _migration("v(z, x), 41 lags", RISE, LAGS),
    _migration("v(z, x), one lag", RISE, 1, _migr(target=1.5), _migr("ixa=190")),
    _migration("faulted v(z, x), one lag", FAULTS, 1, _migr()),
    Case(
        "sfpsrmo",
        "1000 depths × 121 angles × 50 gathers, 41 scales, with a slope file",
        lambda scale: write_gathers(ANGLES, SCANNED_GATHERS * scale, 30),
        _always("sfpsrmo vp=3000 vs=1500 slope=slope.rsf < gathers.rsf > out.rsf"),
    ),
]
