"""Models in tables of text: a column of depths, and one or more of values."""

import io
from collections.abc import Sequence
from contextlib import suppress

from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.recordings.models.files import ModelFile
from slantwave.recordings.models.logs import TAKEN, Curve, model_of, plain
from slantwave.recordings.models.quantities import QUANTITIES, Quantity
from slantwave.recordings.models.sites import Site
from slantwave.tables.columns import every_list_used
from slantwave.tables.layout import Choices, Lists
from slantwave.tables.reading import parse_table
from slantwave.tables.table import Table

_DEPTHS = ("tvd", "z", "dept", "md", "tvdss")
"""The names of a column of depths, the best first. "z" answers to "depth" too."""

_CURVES = [name for quantity in QUANTITIES.values() for name in quantity.curves]


def read(file: ModelFile, stream: io.BufferedReader, site: Site) -> Field:
    """The model in the column that is named as the parameter is, or in the second of two."""
    file.takes((*TAKEN, "columns"))
    own = Quantity.of(file.quantity).curves if file.quantity else _CURVES
    wanted = [plain(file.stated["curve"])] if "curve" in file.stated else own
    try:
        with every_list_used(lists := file.stated.get("columns")):
            table = _table(stream.read(), wanted, lists or site.columns)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    assert table.layout
    columns = dict(zip(table.columns, table.values.T, strict=True)) | dict(table.others)
    curves = {
        name: Curve(name, table.layout.stated.get(name, ""), values)
        for name, values in columns.items()
    }
    depth = next((curves[name] for name in _DEPTHS if name in curves), None)
    if depth is None:
        raise InputError(f"{file.name} is against time; convert it to depth")
    return model_of(file, depth, [curves[name] for name in curves if name not in _DEPTHS], site)


def _table(text: bytes, wanted: Sequence[str], lists: Lists) -> Table:
    """With one of the ``wanted`` columns or, if it has none, with whatever its headings name.

    Headings in a comment that name something else must not pass for a remark over two columns.
    """
    try:
        table = _parsed(text, _DEPTHS, wanted, lists)
    except InputError:
        if other := _with_other_headings(text):
            if {*other.columns} <= {*_DEPTHS, *wanted}:
                raise
            return other
        raise
    assert table.layout
    return table if table.layout.headings else _with_other_headings(text) or table


def _with_other_headings(text: bytes) -> Table | None:
    with suppress(InputError):
        table = _parsed(text, (*_DEPTHS, "t"), _CURVES, None)
        return table if table.layout and table.layout.headings else None
    return None


def _parsed(text: bytes, depths: Sequence[str], curves: Sequence[str], lists: Lists) -> Table:
    first, *forms = [(depth, curve) for depth in ("z", *depths) for curve in curves]
    choices = Choices(forms, gaps=True, lists=lists)
    # A name may end in its unit, so unless they were known, DTS would be DT and RHOm would be RHO.
    known = [*depths, *curves, *_CURVES, "rhom"]
    return parse_table(io.BufferedReader(io.BytesIO(text)), first, known, choices)
