"""A small ocean-bottom line, and its traces and headers in each kind of file.

SEG-Y and SU are written here byte by byte from the standard, with none of segyio.
"""

import numpy as np

from slantwave import Axis
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from tests.conversion import references as fermat

T = Axis(150, 0, 0.008, "Time", "s")

WORDS = {  # the column of sfsegyread's table, the first byte, and the size
    "fldr": (2, 9, 4),
    "cdp": (5, 21, 4),
    "trid": (7, 29, 2),
    "offset": (11, 37, 4),
    "gelev": (12, 41, 4),
    "selev": (13, 45, 4),
    "sdepth": (14, 49, 4),
    "gwdep": (18, 65, 4),
    "scalel": (19, 69, 2),
    "scalco": (20, 71, 2),
    "sx": (21, 73, 4),
    "sy": (22, 77, 4),
    "gx": (23, 81, 4),
    "gy": (24, 85, 4),
    "counit": (25, 89, 2),
    "sstat": (30, 99, 2),
    "gstat": (31, 101, 2),
    "tstat": (32, 103, 2),
    "laga": (33, 105, 2),
    "delrt": (35, 109, 2),
    "ns": (38, 115, 2),
    "dt": (39, 117, 2),
    "year": (59, 157, 2),
    "trwf": (65, 169, 2),
    "cdpx": (71, 181, 4),
    "cdpy": (72, 185, 4),
    "iline": (73, 189, 4),
    "xline": (74, 193, 4),
    "tscalar": (82, 215, 2),
}


def plane(x):
    return 400 + np.tan(np.radians(10)) * x


def traces_at(sx, gx, sz=0.0, gz=0.0, start=0.0):
    """Unit wavelets at the least P-S time off `plane`, under 2000 and 1000 m/s."""
    legs = fermat.straight(2000, sz), fermat.straight(1000, gz)
    _, time = fermat.least_time(*legs, plane, (-1500.0, 1500.0), sx, gx)
    return ricker(T.values - (time - start)[..., None], 12).astype(np.float32)


def listed(traces, t=T):
    return Cube(traces, [t, Axis(len(traces), label="Trace")])


def table(**words):
    """The headers as sfsegyread tfile= writes them."""
    rows = np.zeros((max(map(np.size, words.values())), 91), np.int32)
    for name, values in words.items():
        rows[:, WORDS[name][0]] = np.rint(values)
    return Cube(rows, [Axis(91), Axis(len(rows), label="Trace")])


def ibm(values):
    exponent = np.floor(np.log2(np.maximum(np.abs(values), 1e-30)) / 4) + 1
    fraction = (np.abs(values) / 16**exponent * 2**24).astype(np.int64)
    words = (values < 0) << 31 | (exponent.astype(np.int64) + 64) << 24 | fraction
    return (words * (values != 0)).astype("u4")


def su(traces, order=">", sample="f4", **words):
    words = {"ns": traces.shape[1], "dt": 1e6 * T.d, **words}
    layout = {
        "names": [*words, "samples"],
        "formats": [f"{order}i{WORDS[name][2]}" for name in words]
        + [(order + sample, traces.shape[1])],
        "offsets": [WORDS[name][1] - 1 for name in words] + [240],
    }
    records = np.zeros(len(traces), np.dtype(layout))
    records["samples"] = traces
    for name, values in words.items():
        records[name] = np.rint(values)
    return records.tobytes()


def segy(traces, order=">", code=5, unit=1, polarity=0, **words):
    binary = np.zeros(200, f"{order}i2")
    binary[[8, 10, 12, 27, 28]] = 1e6 * T.d, traces.shape[1], code, unit, polarity
    samples = ibm(traces.astype(float)) if code == 1 else traces
    return (
        b"\x40" * 3200
        + binary.tobytes()
        + su(samples, order, {1: "u4", 3: "i2"}.get(code, "f4"), **words)
    )


def advice(message, key, which=0):
    """The ``key=value`` that a message gives, to be typed as it stands."""
    return [word.rstrip(",;") for word in message.split() if word.startswith(f"{key}=")][which]
