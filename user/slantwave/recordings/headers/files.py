"""Opening traces and their headers, in whichever kind of file they are."""

import os
from dataclasses import replace
from pathlib import Path

from slantwave.common.errors import InputError
from slantwave.common.inputs import named, open_input
from slantwave.recordings.headers.text import text_headers
from slantwave.recordings.headers.tfile import table_headers
from slantwave.recordings.headers.words import Headers
from slantwave.recordings.segy.file import Overrules, SegyFile
from slantwave.recordings.segy.telling import is_rsf, is_segy
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.reader import Reader

_AS_IT_SAYS = Overrules()


def open_traces(key: str, given: object, overrules: Overrules = _AS_IT_SAYS) -> Reader | SegyFile:
    """The traces that the parameter ``key`` gives: a SEG-Y, SU or RSF file, or a cube."""
    if not isinstance(given, str | os.PathLike):
        return open_rsf(key, given)
    stream = open_input(given, name := named(key, given))
    if not is_segy(given, stream):
        return Reader(stream, name, Path(given).parent)
    stream.close()
    return SegyFile(key, given, overrules)


def read_headers(
    given: object,
    traces: int | None = None,
    overrules: Overrules = _AS_IT_SAYS,
    columns: str | None = None,
) -> Headers:
    """The headers of ``head=``, in any file or a cube, for so many ``traces`` if known."""
    if isinstance(given, Headers):
        return given
    if not isinstance(given, str | os.PathLike):
        return table_headers(open_rsf("head", given), traces)
    stream = open_input(given, name := named("head", given))
    if is_segy(given, stream):
        stream.close()
        return headers_of(SegyFile("head", given, overrules))
    if overrules != _AS_IT_SAYS:
        stream.close()
        raise InputError("format= and endian= describe SEG-Y or SU, and no file is; leave them out")
    if is_rsf(given, stream):
        return table_headers(Reader(stream, name, Path(given).parent), traces)
    return text_headers(stream, name, columns)


def headers_of(file: SegyFile) -> Headers:
    """The headers of a SEG-Y or SU file, with a way to its other words."""
    return replace(file.headers, store=file.words)
