"""Where binaries are found and where they go, and which files a parameter names."""

import ctypes
import glob
import os
import re
import stat
import sys
from contextlib import suppress
from pathlib import Path

from slantwave.common.errors import InputError, warn
from slantwave.rsf import words
from slantwave.rsf.header import Header, read_header

EXPORTS = {
    ".sgy": "SEG-Y",
    ".segy": "SEG-Y",
    ".nc": "netCDF",
    ".tif": "GeoTIFF",
    ".tiff": "GeoTIFF",
}
"""The format that each of these endings promises. No RSF header or binary may have one."""

_HEADER_KEY = re.compile(rb"\b(?:n1|in)=")
_GLANCE = 1 << 16
_NO_WAITING = 2  # SPLICE_F_NONBLOCK


def format_of(path: str | Path) -> str:
    """The one of the `EXPORTS` that the ending of ``path`` promises, or ""."""
    return EXPORTS.get(Path(path).suffix.lower(), "")


def files_named(value: object) -> list[Path]:
    """The files, with their binaries, that a parameter may mean: a name, a pattern or a list."""
    if isinstance(value, list | tuple):
        return [file for item in value for file in files_named(item)]
    if not isinstance(value, str | os.PathLike) or "\0" in (text := os.fsdecode(value)):
        return []
    items = {text, *(item.strip() for item in text.split(","))}
    if os.path.exists(text):  # noqa: PTH110 (a long list is no name, and no error)
        items = {text}
    else:
        items |= {name for item in items for name in glob.glob(item)}  # noqa: PTH207
    files = [Path(item) for item in items if os.path.isfile(item)]  # noqa: PTH113
    return files + [binary for file in files for binary in _binaries_of(file)]


def _binaries_of(file: Path) -> list[Path]:
    """The places of the binary, if ``file`` is an RSF header."""
    with suppress(OSError, InputError), file.open("rb") as stream:
        if file.suffix == ".rsf" or _HEADER_KEY.search(stream.peek()):
            name = read_header(stream).keys.get("in", "stdin")
            return [] if name == "stdin" else [file.parent / name, Path(name)]
    return []


def last_binary(header: Header) -> Path | None:
    """The file that the samples of a pipe or a cube were last read from, by its ``header``."""
    names = [name for key, name in words.parse_in_order(header.text) if key == "in"]
    return next((Path(name) for name in reversed(names) if name not in ("stdin", "")), None)


def holds_source(binary: str, source: Header | None, header: Path | None) -> bool:
    """Whether the samples of ``source`` came from ``binary``, for another file than ``header``."""
    if source is None or not (last := last_binary(source)) or not is_same_file(last, Path(binary)):
        return False
    return header is None or not any(is_same_file(last, own) for own in _binaries_of(header))


def find_binary(name: str, header_folder: Path | None) -> Path:
    """The file that ``in=name`` means: beside its header, else from the working directory."""
    places = [Path(name)] if header_folder is None else [header_folder / name, Path(name)]
    found = [place for place in places if os.path.exists(place) and not place.is_dir()]  # noqa: PTH110
    if not found:
        raise InputError(f"its binary {name} is missing; restore that file, or correct in=")
    if not found[0].samefile(found[-1]):
        warn(f"in={name} exists both here and beside its header; reading {found[0]}")
    return found[0]


def datapath(given: str | None = None) -> str:
    """The prefix of new binaries, by Madagascar's rules."""
    return (
        given
        or _datapath_in(Path(".datapath"))
        or os.environ.get("DATAPATH")
        or _datapath_in(Path(os.environ.get("HOME", "."), ".datapath"))
        or "./"
    )


def _datapath_in(file: Path) -> str | None:
    """The ``datapath=`` on this host's line of ``file``, else on the line that names no host."""
    try:
        lines = words.decode_saved(file.read_bytes()).splitlines()
    except OSError:
        return None
    by_host = {}
    for line in lines:
        if path := words.parse(line).get("datapath"):
            first = line.split()[0]
            by_host["" if "=" in first else first] = path
    return by_host.get(os.uname().nodename) or by_host.get("")


def is_regular(descriptor: int) -> bool:
    """Whether ``descriptor`` is an ordinary file, not a pipe, a terminal or a device."""
    return stat.S_ISREG(os.fstat(descriptor).st_mode)


def is_idle(descriptor: int) -> bool:
    """Whether no file or pipe is behind ``descriptor``: it is a terminal, /dev/null or closed."""
    try:
        return stat.S_ISCHR(os.fstat(descriptor).st_mode)
    except OSError:
        return True


def is_same_file(one: object, other: object) -> bool:
    """Whether two paths or descriptors lead to one file. Anything else is no file."""
    try:
        return os.path.samestat(os.stat(one), os.stat(other))  # type: ignore[arg-type] # noqa: PTH116
    except (OSError, TypeError, ValueError):
        return False


def waiting_at(descriptor: int) -> bytes:
    """The first bytes that a file or a pipe holds for its reader, which stay unread."""
    with suppress(OSError, AttributeError):  # only Linux can copy from a pipe
        if is_regular(descriptor):
            return os.pread(descriptor, _GLANCE, 0)
        copy, end = os.pipe()
        try:
            size = ctypes.CDLL(None).tee(descriptor, end, ctypes.c_size_t(_GLANCE), _NO_WAITING)
            return os.read(copy, size) if size > 0 else b""
        finally:
            os.close(copy)
            os.close(end)
    return b""


def path_of(descriptor: int) -> Path | None:
    """The ordinary file that is open as ``descriptor``, where the system can name it."""
    with suppress(OSError):
        if sys.platform == "darwin":
            import fcntl

            name = fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(1024)).rstrip(b"\0")
            path = Path(os.fsdecode(name))
        else:
            path = Path(f"/proc/self/fd/{descriptor}").readlink()
        if is_regular(descriptor) and os.path.samestat(path.stat(), os.fstat(descriptor)):
            return path
    return None


def binary_for(header: Path | None, prefix: str, program: str) -> str:
    """A name under the datapath ``prefix`` for a new binary.

    Only a header in the working directory lends its name: two from elsewhere could share one.
    """
    if header is not None and header.parent.samefile(Path()) and is_quotable(header.name):
        return f"{prefix}{header.name}@"
    return f"{prefix}{program}{os.urandom(6).hex()}@"


def is_quotable(name: str) -> bool:
    """Whether ``name`` can stand in a header unchanged."""
    return words.quote(name) == f'"{name}"'
