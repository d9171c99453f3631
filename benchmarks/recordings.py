"""A large SEG-Y file of IBM floats, beside the same traces as RSF with a table of headers."""

from pathlib import Path

import numpy as np

from benchmarks import conversion
from benchmarks.conversion import CONSTANT, LINE, OFFSETS, TIME
from benchmarks.harness import Case, Peer
from slantwave import rsf
from slantwave.recordings.headers.standard import STANDARD

THOUSANDS = 642
"""So many thousand traces of 1500 samples make 4.0 GB."""

SIZE = f"{THOUSANDS},000 traces of {TIME.n} IBM floats, 4 GB"
STACK = f"sfpsccp {CONSTANT} {conversion.image(2.66)}"


def stations() -> dict[str, np.ndarray]:
    """The whole metres of each trace's source and receiver, shot by shot along the line."""
    shot, channel = np.divmod(np.arange(1000 * THOUSANDS), OFFSETS.n)
    sx = np.rint(LINE * shot / shot[-1])
    return {"sx": sx, "gx": sx + OFFSETS.values[channel]}


def as_ibm(values: np.ndarray) -> np.ndarray:
    """The bits of the IBM floats that are next toward zero from ``values``."""
    exponent = -(-np.frexp(values)[1].astype(np.int64) // 4)
    fraction = np.ldexp(np.abs(values), 24 - 4 * exponent).astype(np.int64)
    return (values < 0) << 31 | exponent + 64 << 24 | fraction


def write_segy(_: int) -> None:
    """The traces of `conversion.write_noise`, a thousand at a time."""
    words = {name: STANDARD[name] for name in ("sx", "gx", "ns", "dt")}
    fields = {name: (f">{kind}", byte - 1) for name, (byte, kind) in words.items()}
    block = np.zeros(1000, np.dtype({**fields, "samples": (f">{TIME.n}u4", 240)}))
    block["ns"], block["dt"] = TIME.n, round(1e6 * TIME.d)
    block["samples"] = as_ibm(conversion.noise(1000, TIME))
    binary = np.zeros(200, ">i2")
    binary[[8, 10, 12]] = block["dt"][0], TIME.n, 1
    with Path("line.sgy").open("wb") as file:
        file.write(b"\x40" * 3200 + binary.tobytes())
        for sx, gx in zip(*(each.reshape(-1, 1000) for each in stations().values()), strict=True):
            block["sx"], block["gx"] = sx, gx
            file.write(block.data)


def write_rsf() -> None:
    """The same traces as RSF."""
    conversion.write_headers(**stations())
    conversion.write_noise(TIME, THOUSANDS)


FROM_RSF = Peer(
    "sfpsccp from RSF",
    f"{STACK} head=head.rsf < traces.rsf > peer.rsf",
    target=round(1 / 1.3, 2),
    needs="bash",
    prepare=write_rsf,
    outputs=lambda: (rsf.read("image.rsf").data, rsf.read("peer.rsf").data),
)

CASES = [
    Case(
        "sfpsccp from SEG-Y",
        SIZE,
        write_segy,
        lambda _: f"{STACK} segy=line.sgy > image.rsf",
        (FROM_RSF,),
        grows=False,
    ),
    Case(
        "show of SEG-Y",
        SIZE,
        write_segy,
        lambda _: "python -m slantwave show line.sgy png=line.png",
        grows=False,
    ),
]
