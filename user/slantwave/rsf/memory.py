"""Cubes in memory, read and written as files are, so that one code serves a call and a program."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis, shape_of, size_of
from slantwave.common.checks import require_memory
from slantwave.common.cubes import Cube, samples_of
from slantwave.rsf import words
from slantwave.rsf.header import KEY, STRUCTURAL, Encoding, Header, compose, require_storable
from slantwave.rsf.reader import Reader
from slantwave.rsf.samples import ArraySamples
from slantwave.rsf.writer import Writer, as_stored, storable_type
from slantwave.tables.table import Table
from slantwave.tables.writing import CsvOutput


class CubeReader(Reader):
    """Reads a ``cube``, which messages call ``name``."""

    def __init__(self, cube: Cube, name: str) -> None:
        self.name, self._streams = name, []
        samples, previous = samples_of(cube, name), Header(cube.history)
        keys = dict.fromkeys(previous.other_keys, "") | dict(cube.keys)
        keys = {key: keys[key] for key in keys if KEY.fullmatch(key)}
        with self._naming_errors():
            require_storable(cube.axes)
            self._encoding = Encoding(storable_type(samples.dtype, double=True), False)
        self.header = header_of(previous, "python", cube.axes, keys)
        self.size, self._samples = samples.size, ArraySamples(samples)


class CubeWriter:
    """Fills a cube, as a `Writer` fills a file. ``program`` continues the ``previous`` header."""

    def __init__(self, program: str, previous: Header | None) -> None:
        self._program, self._previous, self._filled = program, previous, 0
        self.is_started = False

    def start(
        self,
        axes: Sequence[Axis],
        further: Sequence[Axis] = (),
        *,
        dtype: DTypeLike = np.float32,
        keys: Mapping[str, object] | None = None,
        allow_nan: bool = False,
    ) -> None:
        """Describe the cube, as `Writer.start` describes a file."""
        every = [*axes, *further]
        size = size_of(every) * np.dtype(dtype).itemsize
        require_memory("the result", size, "run the program, which writes it a part at a time")
        self._axes, self._allow_nan = axes, allow_nan
        self._header = header_of(self._previous, self._program, every, keys or {})
        self._samples: Array = np.empty(size_of(every), dtype)
        self.is_started = True

    def write(self, values: ArrayLike) -> None:
        """Append panels, given on ascending axes, or any run of ascending samples."""
        run = as_stored(values, self._axes, self._samples.dtype, self._allow_nan).ravel()
        self._samples[self._filled : self._filled + run.size] = run
        self._filled += run.size

    @property
    def cube(self) -> Cube:
        """What has been written, as `read` would give it from a file."""
        if self._filled != self._samples.size:
            raise RuntimeError("fewer samples were written than the header announced")
        return cube_of(self._samples, self._header)


class TableWriter:
    """Fills a cube of rows, as a `CsvOutput` fills a file."""

    cube: Cube

    def write(self, columns: Sequence[str], rows: Floats, names: Mapping[float, str]) -> None:
        """Keep the ``rows``, with the ``names`` of any lines among the keys."""
        axes = Axis(len(columns), label="Column"), Axis(max(len(rows), 1), label="Row")
        keys = {"columns": ",".join(columns), **Table(rows, names).keys}
        self.cube = Cube(np.array(rows, float), axes, keys)


Sink: TypeAlias = Writer | CubeWriter
"""Where samples go."""

TableSink: TypeAlias = CsvOutput | TableWriter
"""Where a table goes."""


def cube_of(samples: Array, header: Header) -> Cube:
    """The ``samples`` of a file that has this ``header``."""
    axes = header.held_axes
    return Cube(samples.reshape(shape_of(axes)), axes, header.other_keys, history=header.text)


def header_of(
    previous: Header | None, program: str, axes: Sequence[Axis], keys: Mapping[str, object]
) -> Header:
    """The header in which ``program`` follows ``previous``, for samples that have no file."""
    others = {key: value for key, value in keys.items() if not STRUCTURAL.fullmatch(key)}
    return Header(words.decode(compose(previous, program, axes, others)))
