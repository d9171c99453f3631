"""Opening traces and their headers, in whichever kind of file they are."""

from dataclasses import replace
from pathlib import Path

from slantwave.common.errors import InputError
from slantwave.common.inputs import named
from slantwave.recordings.headers.text import text_headers
from slantwave.recordings.headers.tfile import table_headers
from slantwave.recordings.headers.words import Headers
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.segy.overrules import AS_STATED, Overrules
from slantwave.recordings.segy.paths import names_files
from slantwave.recordings.segy.telling import is_rsf, open_unless_segy
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.reader import Reader


def open_traces(key: str, given: object, overrules: Overrules = AS_STATED) -> Reader | SegyFile:
    """The traces that the parameter ``key`` gives: SEG-Y or SU files, an RSF file, or a cube."""
    if not names_files(given):
        return open_rsf(key, given)
    if stream := open_unless_segy(key, given):
        return Reader(stream, named(key, stream.name), Path(stream.name).parent)
    return SegyFile(key, given, overrules)


def read_headers(
    given: object,
    traces: int | None = None,
    overrules: Overrules = AS_STATED,
    columns: str | None = None,
) -> Headers:
    """The headers of ``head=``, in any file or a cube, for so many ``traces`` if known."""
    if isinstance(given, Headers):
        return given
    if not names_files(given):
        return table_headers(open_rsf("head", given), traces)
    if not (stream := open_unless_segy("head", given)):
        return headers_of(SegyFile("head", given, overrules, only_headers=True))
    name = named("head", stream.name)
    if overrules != AS_STATED:
        stream.close()
        raise InputError("format= and endian= describe SEG-Y or SU, and no file is; leave them out")
    if is_rsf(stream.name, stream):
        return table_headers(Reader(stream, name, Path(stream.name).parent), traces)
    return text_headers(stream, name, columns)


def headers_of(file: SegyFile) -> Headers:
    """The headers of a SEG-Y or SU file, with a way to its other words."""
    return replace(file.headers, store=file.words)
