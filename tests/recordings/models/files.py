"""Models in each kind of file, written byte by byte from the standards, and their advice."""

import re
import struct
import subprocess
from pathlib import Path

import numpy as np

from slantwave import Axis

Z = Axis(21, 0, 5)

_WORDS = {  # the first byte, and the type
    "trid": (29, "h"),
    "scalco": (71, "h"),
    "sx": (73, "i"),
    "gx": (81, "i"),
    "gy": (85, "i"),
    "counit": (89, "h"),
    "delrt": (109, "h"),
    "ns": (115, "H"),
    "dt": (117, "H"),
    "cdpx": (181, "i"),
    "cdpy": (185, "i"),
    "iline": (189, "i"),
    "xline": (193, "i"),
    "tscalar": (215, "h"),
    "d1": (181, "f"),
    "f1": (185, "f"),
    "d2": (189, "f"),
    "f2": (193, "f"),
}


def speed(z, x, y=0.0):
    """A velocity that is linear in each coordinate, so that interpolation keeps it exact."""
    return 2000 + 2.0 * np.asarray(z) + (0.5 * np.asarray(x) + 0.25 * np.asarray(y))[..., None]


def su(values, order="<", **words):
    words, traces = {"ns": values.shape[1], "dt": 5000, **words}, bytearray()
    for k, trace in enumerate(values):
        header = bytearray(240)
        for name, value in words.items():
            (byte, kind), value = _WORDS[name], np.broadcast_to(value, len(values))[k]
            struct.pack_into(order + kind, header, byte - 1, value if kind == "f" else round(value))
        traces += header + trace.astype(order + "f4").tobytes()
    return bytes(traces)


def segy(values, text="", unit=0, code=5, **words):
    binary = np.zeros(200, ">u2")
    binary[[8, 10, 12, 27]] = words.get("dt", 5000), values.shape[1], code, unit
    return f"C 1 {text}".ljust(3200).encode("cp037") + binary.tobytes() + su(values, ">", **words)


def las(curves, rows, *, start="M", wrap=False, more=""):
    """``curves`` are as in "DEPT.M DT.US/F". A NaN is written as the null."""
    cells = [[f"{each:.4f}" for each in row] for row in np.nan_to_num(rows, nan=-999.25)]
    data = [row[0] + ("\n" if wrap else " ") + " ".join(row[1:]) for row in cells]
    lines = ["~Version", "VERS. 2.0 :", f"WRAP. {'YES' if wrap else 'NO'} :", "~Well"]
    lines += [f"STRT.{start} {cells[0][0]} :", "NULL. -999.25 :", more, "~Curve"]
    return "\n".join([*lines, *(f"{curve} :" for curve in curves.split()), "~A", *data, ""])


def saved(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def followed(message, **blanks):
    """Run the command that a ``message`` quotes, with its ``blanks`` filled, and name its file."""
    command = re.search(r"`(echo .*?)`", str(message))[1]
    for blank, value in blanks.items():
        command = command.replace(f"={blank}", f"={value}")
    subprocess.run(["bash", "-c", command], check=True)
    return command.split()[-1]
