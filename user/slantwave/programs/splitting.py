"""Runs on one part of a split input, which give their share of the whole result or are refused.

Each program declares the `Way` in which each axis of its input may be split.
"""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from slantwave.common.axes import Axis
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError
from slantwave.common.machine.cores import arguments_of
from slantwave.rsf import words
from slantwave.rsf.cuts import SPLITTERS, Part, parts_of
from slantwave.rsf.header import END, MAX_AXES, Header
from slantwave.rsf.memory import cube_of
from slantwave.rsf.parameters import Par
from slantwave.rsf.reader import Reader

ADD = 0
"""The ``join=`` of parts that are added."""

ESTIMATED_DIP = "the dip is estimated from neighbouring positions; give dip= or slope="
NUMBERED_PANELS = "each part would count the table's panels from its own first; run unsplit"

_MODELS = ("vp", "vs", "vel", "vpvs", "den", "eps", "delta", "dip", "slope", "dipaz")
_MOST_HEADER_BYTES = 1 << 20
"""A part's header stands apart from its binary, so a larger file is something else."""


class Way(NamedTuple):
    """How the outputs make the whole result, when an axis of the input is split.

    Attributes
    ----------
    join
        The output's axis along which they are joined, or `ADD`.
    obstacle
        Why this run's would not, as ``cause; remedy``.
    outputs
        The parameters whose files are joined in the same way.
    is_placed
        Whether it matters where on the axis a part lies.
    """

    join: int
    obstacle: str = ""
    outputs: Collection[str] = ()
    is_placed: bool = True


def panels(taken: int, made: int, *outputs: str, obstacle: str = "") -> dict[int, Way]:
    """The ways of the axes past a panel, which is ``taken`` with some axes and ``made`` others."""
    further = range(taken + 1, MAX_AXES + 1)
    return {number: Way(number - taken + made, obstacle, outputs, False) for number in further}


class Split:
    """The ``parts`` that a ``program``'s input is: none, unless a splitter made it."""

    def __init__(self, program: str = "", parts: Sequence[Part] = ()) -> None:
        self._program, self.parts = program, parts
        self._ways: list[tuple[Part, Way]] = []
        self._is_declared = False

    def allow(self, ways: Mapping[int, Way], *, is_linear: bool = False) -> None:
        """Refuse a part unless its axis is among the ``ways``, with nothing in the way.

        A run that ``is_linear`` may also follow a program whose parts are still to be added.
        """
        self._is_declared = True
        for part in self.parts:
            if not (part.number or is_linear):
                raise InputError(
                    f"the input is one term of a sum that {part.splitter} has split, and this run "
                    "is not linear; add the terms first, and run this in a Flow of its own"
                )
            way = ways.get(part.number) if part.number else Way(ADD)
            cut = f"{part.splitter} has split axis {part.number}"
            if way is None:
                raise InputError(f"{cut}, which this run needs whole; {_instead(ways)}")
            if way.is_placed and part.whole and part.first is None:
                raise InputError(
                    f"{cut}, and left o{part.number} too few digits to place this part; make fewer "
                    f"parts, or split it by a Flow with split=[{part.number}, {part.whole.n}]"
                )
            if way.obstacle:
                raise InputError(f"{cut}, but {way.obstacle}")
            self._ways.append((part, way))

    def require_allowed(self) -> None:
        """Refuse any part, if the program has allowed none."""
        if not self._is_declared:
            self.allow({})

    def require_joined(self, key: str) -> None:
        """Refuse the output ``key=`` unless its parts will be joined into the right file."""
        self.require_allowed()
        for part in self.parts:
            if part.splitter in SPLITTERS:
                why = "joins standard output alone"
            elif not any(each is part and key in way.outputs for each, way in self._ways):
                why = "would join it wrongly"
            else:
                continue
            raise InputError(
                f"{key}= would hold a part's result, and {part.splitter} {why}; "
                f"leave out {key}=, or run unsplit"
            )

    @contextmanager
    def alike(self, files: Mapping[str, object]) -> Iterator[None]:
        """While opening ``files`` that pair with the input, name any that was not split with it."""
        try:
            yield
        except InputError as error:
            key = next(
                (key for key, file in files.items() if file is not None and not parts_named(file)),
                None,
            )
            if not (self.parts and key):
                raise
            raise InputError(
                f"{error} (the input is a part, so split {key}= too: as _{key}= under sfomp and "
                "sfmpi, or as a source of the Flow)"
            ) from None

    def require_join(self, axes: Sequence[Axis]) -> None:
        """Refuse a ``join=`` that would scramble outputs on these ``axes``."""
        for part, way in self._ways:
            if (join := self._join_of(part)) is None or join == way.join:
                continue
            low, high = sorted((join, way.join))
            if low == ADD or any(axis.n > 1 for axis in axes[low:high]):
                done, right = (f"joined on axis {n}" if n else "added" for n in (join, way.join))
                raise InputError(
                    f"under {part.splitter} the parts would be {done}, and they must be {right}; "
                    f"give join={way.join}"
                )

    def _join_of(self, part: Part) -> int | None:
        """The axis that sfomp or sfmpi will join, if one of them started this very program."""
        arguments = arguments_of(part.splitter)
        if self._program not in map(os.path.basename, arguments):
            return None
        par = Par(word for word in arguments if word.startswith(("split=", "join=", "par=")))
        return par.int("join", par.int("split", part.number))


def parts_in(start: bytes) -> list[Part]:
    """The parts that a file is, by its ``start``. Anything but an RSF header is none."""
    return parts_of(Header(words.decode(start.partition(END)[0])))


def parts_named(given: object) -> list[Part]:
    """The parts that the file is which a parameter is ``given``."""
    with suppress(OSError, ValueError):
        path = Path(given if isinstance(given, str) else "")
        if path.is_file() and path.stat().st_size <= _MOST_HEADER_BYTES:  # and so is no pipe
            return parts_in(path.read_bytes())
    return []


def needed_whole(values: Mapping[str, object]) -> dict[str, Part]:
    """Those parameters that name a part of a file which each part of the input needs whole.

    A Flow splits all of its sources unless told otherwise. A model that is split past its second
    axis holds another earth for each panel, and a program with no ``part=`` takes headers split.
    """
    keys = [*_MODELS, *["head"] * ("part" in values)]
    parts = {key: part for key in keys for part in parts_named(values.get(key))}
    return {key: part for key, part in parts.items() if key == "head" or part.number <= 2}


def whole_of(key: str, part: Part) -> Cube:
    """The file that the parameter ``key`` names a ``part`` of, if its binary can still be read."""
    from tempfile import TemporaryFile

    if part.before.get("in", "stdin") != "stdin":
        text = "".join(f"{name}={words.quote(value)}\n" for name, value in part.before.items())
        with suppress(InputError), TemporaryFile() as header:
            header.write(words.encode(text))
            header.seek(0)
            with closing(Reader(os.fdopen(os.dup(header.fileno()), "rb"), key, None)) as whole:
                return cube_of(whole.read_raw([whole.size]), whole.header)
    raise InputError(
        f"{part.splitter} has split {key}= too, which every part needs whole; split the input "
        f"alone, with [0] as the third item of a Flow's split=, or with {key}= for _{key}="
    )


def _instead(ways: Mapping[int, Way]) -> str:
    """Advice on the first axis that is worth splitting: the last of a panel's own, if any."""
    own = [number for number, way in ways.items() if way.is_placed and not way.obstacle]
    if not own:
        return "run it unsplit"
    number, join = max(own), ways[max(own)].join
    reduce = f"cat axis={join}" if join else "add"
    return f"give split={number} join={join}, which in a Flow is reduce='{reduce}'"
