"""The traces of one or more SEG-Y or SU files, as one list."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import LazyColumns
from slantwave.common.inputs import named
from slantwave.recordings.headers.standard import Word
from slantwave.recordings.headers.times import starts
from slantwave.recordings.headers.words import NO_SAMPLES, WORDS, Headers
from slantwave.recordings.samples import ReadAhead
from slantwave.recordings.segy import doubts, times
from slantwave.recordings.segy.file_header import FILE_HEADER, RECORD, text_of
from slantwave.recordings.segy.formats import width_of
from slantwave.recordings.segy.overrules import AS_STATED, Overrules
from slantwave.recordings.segy.parts import Part, parts_of
from slantwave.recordings.segy.paths import Paths, Source, names_files, paths_of

__all__ = ["Overrules", "SegyFile"]

_KEPT_OPEN = 16
"""Further files are opened only while they are read, so that thousands need few descriptors."""

_LARGE = 1 << 24
"""NumPy decodes so many IBM floats in about a tenth of a second, and more repay a kernel."""


class SegyFile:
    """The files of ``key=path``: their ``headers``, and their traces as they are asked for.

    ``path`` is a file, a pattern, or several of those in a list or between commas. If
    ``only_headers`` are wanted, nothing is said of the samples.

    Attributes
    ----------
    samples, stated_interval
        The count of samples in a trace, and the microseconds between them, or 0 if none is stated.
    is_su, holds_integers
        Whether the files are SU, and whether their samples are whole numbers.
    text
        The first file's textual header, as lines.
    """

    def __init__(
        self, key: str, path: Paths, overrules: Overrules = AS_STATED, only_headers: bool = False
    ) -> None:
        if not names_files(path):
            raise InputError(f"{key}= is not a path; give traces that are in memory as the data")
        paths = paths_of(key, path)
        is_list = not isinstance(path, str | os.PathLike)
        self.name = named(key, ",...,".join(paths[:: max(len(paths) - 1, 1)]) if is_list else path)
        parts = list(_parts_in(key, paths, overrules))
        self._intervals = [times.interval_of(part) for part in parts]
        _require_alike(parts, [0.0 if overrules.dt else each.used for each in self._intervals])
        self._parts = parts if only_headers else doubts.checked(parts, overrules)
        self._files, self._dt = len(paths), overrules.dt
        self._reader = _Reader(self._parts)
        self._ahead = ReadAhead(LazyColumns(self._reader.shape, self._reader.run))

        first = parts[0].layout
        self.samples, self.stated_interval = first.samples, self._intervals[0].used
        self.is_su = not any(part.layout.file_header for part in parts)
        self.holds_integers = all("int" in part.layout.format.name for part in parts)
        self.text = text_of(first.file_header.stored[:RECORD]) if first.file_header else ""
        unit = next(filter(None, map(_unit_of, parts)), "")
        layout = (Axis(self._reader.shape[0], label="Trace"),)
        self.headers = Headers(self.name, _joined_words(parts), layout, unit)
        if overrules.nt not in (None, self.samples):
            warn(
                f"nt={overrules.nt} does not fit {self.name}, whose own count of {self.samples} "
                "samples does, and is used; leave out nt="
            )

    @cached_property
    def dt(self) -> float:
        """The seconds between samples."""
        if self._dt:
            return self._dt
        stated = zip(self._intervals, self._parts, strict=True)
        distinct = {(*each.of_traces, each.of_file): (each, part) for each, part in stated}
        return min(each.seconds(part.layout.source.name) for each, part in distinct.values())

    @cached_property
    def t(self) -> Axis:
        """The time axis of the first trace."""
        t = self.t_by_delrt
        return replace(t, o=times.start_of(self.name, self._parts, t.o, t.d))

    @property
    def t_by_delrt(self) -> Axis:
        """The same, with no heed of SU's f1."""
        return Axis(self.samples, float(starts(self.headers)[0]), self.dt, "Time", "s")

    @property
    def facts(self) -> list[str]:
        """What was found of the files' form, as short phrases for their user."""
        facts = list(dict.fromkeys(fact for part in self._parts for fact in _facts_of(part)))
        if self._files > 1:
            facts.append(f"{self._files} files")
        if len(self._parts) > self._files:
            facts.append(f"joined from {len(self._parts)} files")
        return facts

    def words(self, wanted: Sequence[Word], rows: Integers | None = None) -> Floats:
        """The ``wanted`` words of every trace, or of the ``rows``, which rise: word by trace."""
        size = min(part.layout.header_size for part in self._parts)
        for byte, kind in wanted:
            if not 1 <= byte <= size + 1 - width_of(kind):
                raise InputError(
                    f"{self.name} has trace headers of {size} bytes, and so no word of "
                    f"{width_of(kind)} bytes at byte {byte}; give its first byte, counting from 1"
                )
        rows = np.arange(self._reader.shape[0]) if rows is None else np.asarray(rows)
        values = np.empty((len(wanted), len(rows)))
        for part, own, among in self._reader.shares(rows):
            part.read_words(wanted, own, values[:, among])
        return values

    def read(self, rows: Integers, gains: Floats | None = None) -> Floats:
        """The traces ``rows``, which rise, each times its gain. One of gain 0 may hold anything.

        With no ``gains``, those of dead traces are 0 and the rest 1.
        """
        is_run = len(rows) > 0 and rows[-1] - rows[0] == len(rows) - 1
        run = slice(int(rows[0]), int(rows[-1]) + 1) if is_run else None
        traces = self._ahead[run] if run else self._reader.rows(rows)
        if gains is None:
            gains = 1.0 * ~np.isin(self.headers["trid"][rows], NO_SAMPLES)
        is_finite = self._reader.is_finite[rows] | (gains == 0)
        traces[gains == 0] = 0
        if ((gains != 0) & (gains != 1)).any():
            with np.errstate(over="ignore", invalid="ignore"):
                traces *= gains[:, None].astype(np.float32)
            is_finite = np.isfinite(traces).all(axis=1)
        if not is_finite.all():
            part, own, _ = next(self._reader.shares(rows[~is_finite]))
            raise InputError(
                f"{part.layout.source.name} has samples that are not finite in trace {own[0]}; "
                "mark it dead with trid=2, or give the file's true format= or endian="
            )
        return traces


class _Reader:
    """The samples of some ``parts``, end to end. It notes whether each trace read ``is_finite``."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts, self._firsts = parts, np.cumsum([0, *(part.count for part in parts)])
        self.shape = int(self._firsts[-1]), parts[0].layout.samples
        self.is_finite, self._decoded = np.ones(self.shape[0], bool), 0

    def shares(self, rows: Integers) -> Iterator[tuple[Part, Integers, slice]]:
        """Each part that has some of these ``rows``: its numbers for them, and which they are."""
        cuts = np.searchsorted(rows, self._firsts)
        assert cuts[-1] - cuts[0] == len(rows)
        for at in np.flatnonzero(np.diff(cuts)).tolist():
            among = slice(cuts[at], cuts[at + 1])
            yield self._parts[at], rows[among] - self._firsts[at], among

    def rows(self, rows: Integers) -> Floats:
        """These traces, which rise."""
        traces = np.empty((len(rows), self.shape[1]), np.float32)
        self._decoded += traces.size  # a look at one gather waits for no compiler
        is_large = self._decoded > _LARGE
        for part, own, among in self.shares(rows):
            self.is_finite[rows[among]] = part.read(own, traces[among], is_large)
        return traces

    def run(self, run: slice) -> Floats:
        """These consecutive traces."""
        return self.rows(np.arange(run.start, run.stop))


def _parts_in(key: str, paths: Sequence[str], overrules: Overrules) -> Iterator[Part]:
    first_places: dict[str, int] = {}
    for place, path in enumerate(paths):
        if first_places.setdefault(path, place) < place:
            warn(f"{named(key, path)} is listed twice, and its traces count twice; list it once")
        source = Source(key, path)
        yield from parts_of(source, overrules)
        if place >= _KEPT_OPEN:
            source.close()


def _unit_of(part: Part) -> str:
    return part.layout.file_header.unit if part.layout.file_header else ""


def _require_alike(parts: Sequence[Part], intervals: Sequence[float]) -> None:
    """Refuse files that differ in their count of samples, or in an interval or unit they state."""
    names = [
        f"the file joined at byte {header.start} of {layout.source.name}"
        if (header := layout.file_header) and header.start >= FILE_HEADER
        else layout.source.name
        for layout in (part.layout for part in parts)
    ]
    stated: list[tuple[str, Sequence[object], str]] = [
        ("{} samples", [part.layout.samples for part in parts], "pad the traces to one length"),
        ("{:g} µs between samples", intervals, "resample them alike, or if they are, give dt="),
        ("lengths in {}", [_unit_of(part) for part in parts], "convert them to one unit"),
    ]
    for phrase, values, remedy in stated:
        known = [(name, value) for name, value in zip(names, values, strict=True) if value]
        for name, value in known:
            if value != known[0][1]:
                raise InputError(
                    f"{name} has {phrase.format(value)} but {known[0][0]} has "
                    f"{phrase.format(known[0][1])}; leave it out, or {remedy}"
                )


def _joined_words(parts: Sequence[Part]) -> Mapping[str, Floats]:
    """The `WORDS` that are set in some part, and the polarity code where that is 2."""
    words: dict[str, Floats] = {}
    total, first = sum(part.count for part in parts), 0
    for part in parts:
        hidden = ("cdpx", "cdpy") if times.has_su_axis(part) else ()
        own = {name: part[name] for name in WORDS if name in part.words and name not in hidden}
        if part.layout.file_header and part.layout.file_header.is_reversed:
            own["polarity"] = np.array(2)
        for name, values in own.items():
            if name not in words:
                words[name] = np.zeros(total)
            words[name][first : first + part.count] = values
        first += part.count
    return words


def _facts_of(part: Part) -> Iterator[str]:
    layout, header = part.layout, part.layout.file_header
    yield f"SEG-Y revision {header.revision}" if header else "SU"
    if part.order == layout.order:
        yield f"{layout.order}-endian"
    else:
        yield f"{layout.order}-endian headers and {part.order}-endian samples"
    yield f"{layout.format.name} samples"
    if header and (records := (layout.start - header.start - FILE_HEADER) // RECORD):
        yield f"{records} extended textual header{'s' * (records > 1)}"
    if layout.extensions:
        yield f"{layout.extensions} trace header extension{'s' * (layout.extensions > 1)}"
