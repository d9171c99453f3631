"""The exports of interpretation programs, whose first lines are no line of headings."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from slantwave.common.errors import InputError
from slantwave.tables.layout import MOST_TITLES, is_remark

_PROFILE = re.compile(r"PROFILE\s+(\S.*?)\s+TYPE\s+\d(?:.*?\s(m|ft|f)\s+(ms|s|m|ft|f)\s*$)?")
_CARD = re.compile(r"\s*(PROFILE\s|SNAPPING\s|EOD\b)")
_EXPONENT = r"\s*(-?\d?\.\d+[eE][+-]\d\d|\S+(?=\s))"
_POINT = re.compile(rf"{_EXPONENT}{_EXPONENT}\s+\d+\s+\d+\s*(-?[\d.]+(?:[eE][+-]?\d+)?)(.*)")
"""A row of IESX: x, y, a segment, a symbol, the time, and the rest."""

_KIND_OF_SURVEY = slice(86, 88)  # 2 for a 2-D line, whose name follows; I or 3 for an inline

_NUMBERED = re.compile(r"#\s*(?:Field:\s*)?(\d+)(?::\s*|\s+)(\S.*)")
_IMPDAR = re.compile(r"Layer_-?\d+_twtt")


def as_plain_table(blocks: Iterator[list[str]], listed: Sequence[str]) -> Iterator[list[str]]:
    """The ``blocks`` of a file's lines, with a line of headings if an export has them otherwise.

    Every line keeps its number. Cells that are ``listed`` by ``columns=`` stay as they are.
    """
    first = next(blocks, [])
    opening = next((line for line in islice(first, MOST_TITLES) if not is_remark(line)), "")
    if not _PROFILE.match(opening):
        return chain([_with_one_heading(first)], blocks)
    every = chain([first], blocks)
    # No row of the file begins with a horizon, so a list that does is of the cells once read.
    return _from_iesx(every) if not listed or "horizon" in listed[:1] else _without_cards(every)


def usual_time_unit(headings: Sequence[str]) -> str:
    """The unit of the times, if the ``headings`` are those of a program that always has one."""
    return "us" if "tnum" in headings and any(map(_IMPDAR.fullmatch, headings)) else ""


def _from_iesx(blocks: Iterator[list[str]]) -> Iterator[list[str]]:
    """The cards of IESX, which Petrel and GeoFrame write, as headings and rows between tabs."""
    horizon = ""
    for block in blocks:
        lines = []
        for line in block:
            if profile := _PROFILE.match(line):
                horizon = _cell(profile[1])
                length, time = ({"f": "ft"}.get(unit, unit) or "" for unit in profile.groups()[1:])
                lines.append(f"horizon\tline\tx ({length})\ty ({length})\tt ({time})")
            elif _CARD.match(line):
                lines.append("")
            elif point := _POINT.fullmatch(line):
                is_fixed = line[_KIND_OF_SURVEY] in (" 2", " 3", " I")
                name = line[_KIND_OF_SURVEY.stop :] if is_fixed else line.split()[-1]
                lines.append("\t".join([horizon, _cell(name), *point.groups()[:3]]))
            else:
                lines.append(line)
        yield lines


def _without_cards(blocks: Iterator[list[str]]) -> Iterator[list[str]]:
    """The rows of IESX alone, which must then be of one horizon."""
    horizons: set[str] = set()
    for block in blocks:
        horizons |= {profile[1] for profile in map(_PROFILE.match, block) if profile}
        if len(horizons) > 1:
            raise InputError(
                "it is IESX with several horizons; leave out columns=, and take one with horizon="
            )
        yield ["" if _CARD.match(line) else line for line in block]


def _with_one_heading(lines: list[str]) -> list[str]:
    """``lines``, with headings that have a line each gathered into the last of those.

    OpendTect numbers them in comments, and Petrel lists them between two keywords.
    """
    top = [line.strip() for line in lines[:MOST_TITLES]]
    if "BEGIN HEADER" in top and "END HEADER" in top:
        first, last = top.index("BEGIN HEADER"), top.index("END HEADER")
        names = [name.split(",")[-1] for name in top[first + 1 : last]]  # a type may come first
        remarks = [line if is_remark(line) else "" for line in lines[:last]]
        return [*remarks, "# " + " ".join(map(_cell, names)), *lines[last + 1 :]]
    names, last = [], 0
    for index, line in enumerate(top):
        if not is_remark(line):
            break
        if (numbered := _NUMBERED.fullmatch(line)) and numbered[1] == str(len(names) + 1):
            names, last = [*names, numbered[2]], index
    if len(names) < 3:
        return lines
    return [*lines[:last], "# " + " ".join(map(_cell, names)), *lines[last + 1 :]]


def _cell(text: str) -> str:
    return '"' + " ".join(text.split()).replace('"', '""') + '"'
