"""Well logs in the Log ASCII Standard, through lasio."""

import io
import logging
import re
import warnings
from typing import Any

import numpy as np

from slantwave.common.errors import InputError, note
from slantwave.common.fields import Field
from slantwave.common.units import symbol_of
from slantwave.recordings.models.files import ModelFile
from slantwave.recordings.models.logs import TAKEN, Curve, model_of, plain
from slantwave.recordings.models.sites import Site
from slantwave.tables.numbers import MISSING, to_number
from slantwave.tables.text import blocks_of_lines, shown

_HEIGHTS = ("APD", "EKB", "KB", "EREF", "EDF")
"""The items that give the height of the point from which depths are measured."""

_SILENCE = logging.NullHandler()


def read(file: ModelFile, stream: io.BufferedReader, site: Site) -> Field:
    """The model in one curve of a LAS file, against its vertical depth if it has one."""
    file.takes(TAKEN)
    try:
        lines = [line for block in blocks_of_lines(stream) for line in block if line.strip()]
        log = _parsed(lines)
        depth, *curves = (_curve(each, log) for each in log.curves)
        _require_whole(log, lines, depth)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    if plain(depth.name) in ("time", "etim", "twt", "owt"):
        raise InputError(f"{file.name} is against time; convert it to depth")
    depth = Curve(depth.name, _depth_unit(file, log, depth), depth.values)
    vertical = next((curve for curve in curves if plain(curve.name) == "tvd"), None)
    if vertical and not np.isnan(vertical.values).all():
        depth = Curve(vertical.name, vertical.unit or depth.unit, vertical.values)
    model = model_of(file, depth, curves, site)
    heights = [each for each in (*log.params, *log.well) if each.mnemonic in _HEIGHTS]
    height = next((each for each in heights if _number(each.value, log) > 0), None)
    if height is not None and "kb" not in file.stated:
        note(
            f"{file.name} has {height.mnemonic}={height.value:g}, but the zero of its depths is "
            f"taken as z=0; if that zero is H above z=0, {file.remedy('kb=H')}"
        )
    return model


def _parsed(lines: list[str]) -> Any:
    import lasio

    # Unhandled, its remarks would be printed. Those that matter are checked for here.
    logging.getLogger("lasio").addHandler(_SILENCE)
    try:
        with warnings.catch_warnings(action="ignore"):
            # Given text or a name, lasio would fetch anything that looks like an address.
            log = lasio.read(io.StringIO("\n".join(lines) + "\n"), ignore_header_errors=True)
    except Exception as error:  # it raises many kinds, some with a traceback for their text
        reason = shown(str(error).strip().rpartition("\n")[2])
        raise InputError(
            f"it is not a whole LAS file ({reason}); check that each row has all its values"
        ) from None
    if len(log.curves) < 2 or not len(log.curves[0].data):
        raise InputError("it has no curves with data; give a log with a ~Curve and a ~A section")
    return log


def _number(value: object, log: Any) -> float:
    """The number in a cell, or NaN if it is the log's null or no number."""
    number = to_number(str(value), ".")
    return np.nan if number is None or number == _item(log.well, "NULL") else number


def _item(section: Any, mnemonic: str) -> Any:
    return next((each.value for each in section if each.mnemonic == mnemonic), None)


def _curve(item: Any, log: Any) -> Curve:
    """A curve's numbers. One that has some, and other text too, is damaged."""
    values = item.data
    if values.dtype.kind != "f":
        values = np.array([_number(cell, log) for cell in item.data])
        odd = [cell for cell in item.data if to_number(str(cell), ".") is None]
        odd = [cell for cell in odd if str(cell).lower() not in MISSING]
        if 0 < len(odd) < len(values) / 2:
            raise InputError(f"{item.mnemonic} has {shown(str(odd[0]))}; give a number or the null")
    return Curve(
        item.mnemonic, item.unit, np.where(values == _item(log.well, "NULL"), np.nan, values)
    )


def _require_whole(log: Any, lines: list[str], depth: Curve) -> None:
    """Refuse rows that do not match the curves, which lasio would deal out as they come."""
    start = max(
        k for k, line in enumerate(lines) if re.match(r"\s*~(A|Log_Data)", line, re.I) or not k
    )
    rows = [line for line in lines[start + 1 :] if not line.lstrip().startswith("#")]
    is_plain = "NO" in str(_item(log.version, "WRAP")).upper() and not _item(log.version, "DLM")
    named = [curve for curve in log.curves if curve.original_mnemonic]
    for row in rows if is_plain else ():
        if row.lstrip().startswith("~"):
            break
        cells = re.findall(r'"[^"]*"|\S+', row)
        # A minus sign may be all that parts two numbers of fixed width.
        if len(named) not in (len(cells), len(cells) + len(re.findall(r"(?<=\d)-", row))):
            raise InputError(
                f"the row {shown(row.strip())} has {len(cells)} values for {len(named)} curves; "
                "give each curve a value, or the null"
            )
    if len(named) < len(log.curves) or np.isnan(depth.values).all():
        raise InputError("its rows do not match its curves; list every column under ~Curve")


def _depth_unit(file: ModelFile, log: Any, depth: Curve) -> str:
    """That of the curve of depths and of STRT, which must agree."""
    stated = [depth.unit, *(each.unit for each in log.well if each.mnemonic == "STRT")]
    units = {"ft" if unit.lower() == "f" else symbol_of(unit) for unit in stated if unit}
    if len(units) > 1 and "unit1" not in file.stated:
        raise InputError(
            f"{file.name} has its depths in {stated[0]} but STRT in {stated[1]}; state which is "
            f"right: {file.remedy(f'unit1={min(units)}')}"
        )
    return next(iter(units), "")
