"""SEG-Y and SU files in any layout, written byte by byte from the standard."""

import math
import struct

import numpy as np

from slantwave.recordings.segy.file import Overrules, SegyFile

WORDS = {  # the first byte, and the code of `struct`
    **{"tracl": (1, "i"), "trid": (29, "h"), "gelev": (41, "i"), "scalel": (69, "h")},
    **{"scalco": (71, "h"), "sx": (73, "i"), "gx": (81, "i"), "delrt": (109, "h")},
    **{"ns": (115, "H"), "dt": (117, "H"), "d1": (181, "f"), "f1": (185, "f")},
    "cdpx": (181, "i"),
    **{"tscalar": (215, "h"), "egelev": (273, "d"), "gdepth": (281, "d"), "esx": (337, "d")},
    **{"ens": (377, "I"), "edt": (385, "d"), "name": (473, "8s")},
}
INTEGERS = {8: 1, 3: 2, 7: 3, 2: 4, 9: 8, 16: 1, 11: 2, 15: 3, 10: 4, 12: 8}
UNSIGNED = (16, 11, 15, 10, 12)
REVISION_2 = {3501: ("B", 2), 3297: ("i", 0x01020304)}
END_TEXT = b"((SEG: EndText))".ljust(3200)


def ramp(traces=7, samples=30):
    """Small whole numbers that tell each sample's place."""
    return (11 * np.arange(traces)[:, None] + np.arange(samples)) % 127.0


def ibm_word(value):
    if not value:
        return 0
    exponent = -(-math.frexp(value)[1] // 4)
    return (value < 0) << 31 | exponent + 64 << 24 | int(abs(value) / 16.0**exponent * 2**24)


def encoded(trace, code, order):
    name = "big" if order == ">" else "little"
    if code == 1:
        return b"".join(ibm_word(value).to_bytes(4, name) for value in trace.tolist())
    if code in INTEGERS:
        signed = code not in UNSIGNED
        return b"".join(int(each).to_bytes(INTEGERS[code], name, signed=signed) for each in trace)
    return trace.astype(order + ("f8" if code == 6 else "f4")).tobytes()


def su(traces, order=">", code=5, extensions=0, sample_order=None, **words):
    """Traces of any lengths. A word has one value, or one for each trace."""
    usual = {"ns": [len(each) % 2**16 for each in traces], "dt": 4000, "trid": 1}
    words = usual | {"sx": 100 + np.arange(len(traces))} | words
    content = bytearray()
    for row, trace in enumerate(traces):
        header = bytearray(240 * (1 + extensions))
        for name, values in words.items():
            (byte, kind), value = WORDS[name], np.broadcast_to(values, len(traces))[row]
            struct.pack_into(order + kind, header, byte - 1, value.item())
        content += header + encoded(trace, code, sample_order or order)
    return bytes(content)


def segy(traces, order=">", code=5, binary=None, text="C 1 A TEST", records=b"", **rest):
    """``binary`` has the code of `struct` and the value for some bytes of the binary header."""
    stored = text if isinstance(text, bytes) else text.ljust(3200).encode("cp037")
    header = bytearray(stored.ljust(3200) + bytes(400))
    usual = {3217: ("H", 4000), 3221: ("H", len(traces[0]) % 2**16), 3225: ("h", code)}
    for byte, (kind, value) in (usual | (binary or {})).items():
        struct.pack_into(order + kind, header, byte - 1, value)
    return bytes(header) + records + su(traces, order, code, **rest)


def opened(folder, content, **overrules):
    (folder / "line").unlink(missing_ok=True)
    (folder / "line").write_bytes(content)
    return SegyFile("segy", folder / "line", Overrules(**overrules))


def samples_of(file):
    return file.read(np.arange(file.headers.layout[0].n))


def remedy_in(message, key, which=0):
    """The overrule that a message advises."""
    words = str(message).partition("; ")[2].split()
    text = [each.rstrip(",").partition("=")[2] for each in words if each.startswith(f"{key}=")]
    return {key: {"nt": int, "dt": float}.get(key, str)(text[which])}
