"""Trace headers as the table of ``tfile=``, laid out as sfsegyread's is.

The header of one that we write has what SEG-Y keeps elsewhere, or nowhere.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.common.fields import Columns
from slantwave.recordings.headers.standard import COLUMNS, STANDARD, Word
from slantwave.recordings.headers.words import WORDS, Headers
from slantwave.rsf.memory import Sink
from slantwave.rsf.reader import Reader
from slantwave.rsf.words import to_float
from slantwave.surveys.survey import runs

_ORIGIN, _DATUM, _STATICS = "tableorigin", "tabledatum", "tablestatics"
_UNIT, _OVERRULED = "tableunit", "tableoverruled"
"""The header keys of those attributes of `Headers`."""

_COLUMN_AT = {word: COLUMNS[name] for name, word in STANDARD.items()}


def table_headers(table: Reader, traces: int | None) -> Headers:
    """The headers in an open ``table``, which is for so many ``traces`` if that is known."""
    rows = table.columns()
    count, width = rows.shape
    if width != len(COLUMNS) == table.axes[-1].n and count != traces:
        raise InputError(
            f"{table.name} is transposed, with its {len(COLUMNS)} keys on axis {len(table.axes)}; "
            "put them on axis 1 with sftransp"
        )
    if width <= COLUMNS["counit"]:
        raise InputError(
            f"{table.name} has {width} keys for each trace, too few for SEG-Y headers; "
            "give the tfile= of sfsegyread, or a text table of sx, sy, gx and gy"
        )
    require_memory("the headers", 8.0 * len(WORDS) * count, "take a part at a time")
    store, held = partial(_words, table.name, rows), [w for w in WORDS if COLUMNS[w] < width]
    words = dict(zip(held, store([STANDARD[word] for word in held], None), strict=True))
    keys, layout = table.keys, table.further(1) or (Axis(1),)
    origin, datum = (to_float(key, keys[key]) if key in keys else None for key in (_ORIGIN, _DATUM))
    overruled, unit = frozenset(keys.get(_OVERRULED, "").split()), keys.get(_UNIT, "")
    statics = {"y": True, "n": False}.get(keys.get(_STATICS, ""))
    return Headers(table.name, words, layout, unit, store, overruled, origin, datum, statics)


def write_headers(output: Sink, headers: Headers) -> None:
    """Write every word of the standard: as ``headers`` have it, or else as their file does."""
    words = {word: headers[word] for word in (*WORDS, *headers.words) if word in STANDARD}
    is_whole = all((values == np.rint(values)).all() for values in words.values())
    keys = {_ORIGIN: headers.origin, _DATUM: "" if headers.datum is None else headers.datum}
    keys |= {_UNIT: headers.unit, _OVERRULED: " ".join(sorted(headers.overruled))}
    keys |= {_STATICS: {None: "", True: "y", False: "n"}[headers.statics], "label": "", "unit": ""}
    dtype = np.int32 if is_whole else np.float64
    output.start([Axis(len(COLUMNS))], headers.layout, dtype=dtype, keys=keys)
    for run in runs(range(headers.count)):
        rows = np.zeros((len(COLUMNS), run.stop - run.start))
        if headers.store:
            rows[:] = headers.store([*STANDARD.values()], np.r_[run])
        for word, values in words.items():
            rows[COLUMNS[word]] = values[run]
        output.write(rows.T)


def _words(name: str, table: Columns, wanted: Sequence[Word], rows: Integers | None) -> Floats:
    """Some words of a ``table``, as a `Store` gives them. Those past its last key are zero."""
    if stray := next((word for word in wanted if word not in _COLUMN_AT), None):
        raise InputError(
            f"{name} has only the standard's words, and none is an {stray.kind} at byte "
            f"{stray.byte}; name the word, or give the SEG-Y file itself"
        )
    rows = np.arange(table.shape[0]) if rows is None else rows
    values = np.zeros((len(wanted), len(rows)))  # the pages of a word never set take no memory
    for run in runs(range(len(rows))):
        first, last = rows[run][[0, -1]]
        block = table[first : last + 1]
        block = block if len(block) == len(rows[run]) else block[rows[run] - first]
        for found, word in zip(values, wanted, strict=True):
            if (column := block[:, _COLUMN_AT[word] : _COLUMN_AT[word] + 1]).any():
                found[run] = column[:, 0]
    return values
