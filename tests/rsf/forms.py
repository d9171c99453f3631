"""The ways in which one cube can be saved, written here without slantwave's writer."""

import shlex
import sys
from pathlib import Path

import numpy as np

from slantwave import Axis
from slantwave.rsf import Cube

ECHO = f"{shlex.quote(sys.executable)} {shlex.quote(str(Path(__file__).with_name('Mecho.py')))}"

# Each sample's digits are its indices: 100 i3 + 10 i2 + i1.
PLACES = Cube(
    np.add.outer(np.add.outer([0, 100], [0, 10, 20]), np.arange(4)).astype(np.float32),
    (Axis(4, 0.5, 0.25, "Depth", "km"), Axis(3, -1, 2), Axis(2, 7, 1)),
)
TYPES = {"float": "f4", "double": "f8", "int": "i4", "short": "i2", "long": "i8", "uchar": "u1"}
TYPES |= {"byte": "u1"}


def axis_keys(axes):
    return " ".join(f"n{i}={a.n} o{i}={a.o} d{i}={a.d}" for i, a in enumerate(axes, 1))


def samples(data, form="native", kind="float"):
    values = data.astype(TYPES[kind])
    if form == "ascii":
        return " ".join(map(str, values.ravel())).encode()
    return values.astype(values.dtype.newbyteorder(">" if form == "xdr" else "=")).tobytes()


def packed(keys, binary):
    return f'{keys} in="stdin"\n'.encode() + b"\f\f\x04" + binary


def saved_forms(cube):
    """Name -> the files of that form. The header is dir/cube.rsf; values must fit in a byte."""
    axes, plain = axis_keys(cube.axes), samples(cube.data)
    native = f"{axes} data_format=native_float"
    forms = {
        f"{form}_{kind}": {
            "dir/cube.rsf": packed(
                f"{axes} data_format={form}_{kind}", samples(cube.data, form, kind)
            )
        }
        for form in ("native", "xdr", "ascii")
        for kind in TYPES
    }
    seplib = (
        'Spike:  bob@sep Tue "Jan 3\n n1=99 n4=7 label1="n1=3 is old"\n'
        'sets next: in="gone.H@"\n\nWindow: a 5" disk, cut = to size\n'
        f'\tn4=1 n5= label1= o9="" {axes}\n\tesize=4 data_format="xdr_float" in="cube.H@"'
    )
    headers = {
        "separate": (f"{native} in=cube.bin\n".encode(), "cube.bin", plain),
        "moved with its binary": (f'{native} in="./cube.rsf@"'.encode(), "dir/cube.rsf@", plain),
        "spaces in the path": (f'{native} in="a b/c d.rsf@"'.encode(), "a b/c d.rsf@", plain),
        "SEPlib history": (seplib.encode(), "cube.H@", samples(cube.data, "xdr")),
        "esize=0": (f"{axes} esize=0 in=c.txt".encode(), "c.txt", samples(cube.data, "ascii")),
        "Latin-1 and CRLF": (
            f'título\r\nlabel="Profondeur é"\r\n{native}\r\nin=c.bin\r\n'.encode("latin-1"),
            "c.bin",
            plain,
        ),
        "UTF-16": (f"{native} in=c.bin\r\n".encode("utf-16"), "c.bin", plain),
        "byte-order marks": (
            f"{axes} esize=0 in=c.txt".encode("utf-8-sig"),
            "c.txt",
            samples(cube.data, "ascii").decode().replace(" ", "\r\n").encode("utf-8-sig"),
        ),
    }
    for name, (header, binary, content) in headers.items():
        forms[name] = {"dir/cube.rsf": header, binary: content}
    return forms


def save(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
