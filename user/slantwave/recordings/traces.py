"""Recorded traces with their times and their survey, for use from Python."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, described, shape_of, size_of
from slantwave.common.checks import as_array, require_ascending, require_memory
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.common.inputs import PathLike, remembered, spare
from slantwave.common.machine.ledger import Ledger
from slantwave.recordings.headers.files import open_traces
from slantwave.recordings.recording import Recording
from slantwave.recordings.segy.overrules import Overrules
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.memory import CubeReader, cube_of
from slantwave.rsf.parameters import as_kind
from slantwave.rsf.reader import Reader
from slantwave.surveys.cubes import layout_of
from slantwave.surveys.survey import AnySurvey, as_survey, runs
from slantwave.tables.columns import every_list_used


class Traces:
    """Traces with their times and their survey, as `read_traces` gives them.

    They may be given to any call as its input, or in the place of a survey. A call sees any change
    that you have made to the three attributes.

    Parameters
    ----------
    data
        The samples, trace by time, in the survey's order.
    t
        The time axis, in seconds.
    survey
        Where each trace was shot and recorded, and whether it is live.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis, Traces
    >>> from slantwave.surveys import RegularSurvey
    >>> survey = RegularSurvey(offsets=Axis(3, 100, 50), shots=Axis(2, 0, 25))
    >>> Traces(np.zeros((6, 500)), Axis(500, 0, 0.004, "Time", "s"), survey)
    6 traces, 6 of them live, on Time (n=500 o=0 d=0.004 s)
    """

    _file: tuple[Recording, TraceSet] | None = None
    _inputs: Ledger | None = None

    def __init__(self, data: ArrayLike, t: Axis, survey: AnySurvey) -> None:
        require_ascending(t=t)
        self.t, self.survey = t, as_survey(survey)
        array = as_array("the data", data)
        if array.shape == shape_of([t, *layout_of(self.survey)]):
            array = array.reshape(-1, t.n)
        self.data = self._checked(array)

    @cached_property
    def data(self) -> Floats:
        """The samples, trace by time. A file's are read at first use; a call streams them instead.

        There is a row for each of the file's traces, live or not. Any further axes come first.
        """
        assert self._file
        held = self._file[1]
        count, shape = size_of(held.layout), (*shape_of(held.further), size_of(held.layout))
        size = 4 * held.t.n * count * size_of(held.further)
        require_memory("the traces", size, "give them to a call, which reads a part at a time")
        data = np.empty((*shape, held.t.n), np.float32)
        for table, read in zip(data.reshape(-1, count, held.t.n), held.panels(), strict=True):
            for run in runs(range(count)):
                table[run] = read(run)
        return data

    def __deepcopy__(self, memo: object) -> "Traces":
        twin = copy(self)  # all but the samples are read only, and an open file cannot be copied
        if "data" in vars(self):
            twin.data = np.array(self.data)
        return twin

    def __repr__(self) -> str:
        live = np.count_nonzero(self.survey.geometry().live)
        return f"{self.survey.count} traces, {live} of them live, on {described([self.t])}"

    def _checked(self, data: ArrayLike) -> Floats:
        array, wanted = as_array("the data", data), (self.survey.count, self.t.n)
        if array.shape[-2:] != wanted:
            raise InputError(
                f"the data have shape {array.shape}; the survey and t need {wanted}, trace by time"
            )
        return array


def read_traces(
    path: PathLike | Cube,
    *,
    head: Any = None,
    columns: str | None = None,
    format: str | int | None = None,
    endian: str | None = None,
    nt: int | None = None,
    ot: float | None = None,
    dt: float | None = None,
    words: str | None = None,
    components: str | None = None,
    statics: bool | None = None,
    sort: str | None = None,
    half: bool | None = None,
    trid: int | None = None,
    scalco: float | None = None,
    elev: bool | None = None,
    datum: float | None = None,
    sz: float = 0.0,
    rz: float = 0.0,
    azimuth: float | None = None,
    east: float | None = None,
    north: float | None = None,
    areal: bool = False,
) -> Traces:
    """Read traces from a SEG-Y, SU or RSF file, with the checks and the warnings of the programs.

    The keywords are the programs' parameters of those names, and [Recorded traces](recorded.md)
    has their rules.

    Parameters
    ----------
    path
        The file, or a `Cube`. SEG-Y and SU files may be several, as a list or a pattern.
    head
        The trace headers: a ``tfile=`` of sfsegyread, a text table of stations, or a `Cube`.
    columns
        The names of the columns of a text table.
    format, endian, nt, ot, dt
        The sample format, the byte order and the time axis, which overrule a SEG-Y or SU file's.
    words
        Where the words of the headers are, as in ``"sx:181,gelev:-gelev"``.
    components
        Which component each code is, as in ``"z:15,h1:16,h2:17"``, or each of a station's traces.
    statics
        Whether to apply the headers' statics.
    sort, half
        How a cube is sorted, and whether its offsets are half offsets; by default as labelled.
        With headers, ``sort="cmp"`` places the traces by their midpoints.
    trid
        The component to take as live, by its trace identification code.
    scalco
        A scalar of the coordinates, which overrules the headers'.
    elev, datum
        Whether to put stations at the depths in their headers, and the elevation of z = 0.
    sz, rz
        Depths, positive down, that are added to those of the sources and of the receivers.
    azimuth, east, north
        The direction of +x in degrees clockwise from north, and the place of x = 0 on the map.
    areal
        Whether the survey covers an area. If not, its stations are projected onto one line.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis, read_traces, rsf
    >>> axes = Axis(500, 0, 0.004), Axis(3, 100, 50, "Offset"), Axis(2, 0, 25, "Shot")
    >>> rsf.write("shots.rsf", np.zeros((2, 3, 500)), axes)
    >>> traces = read_traces("shots.rsf", rz=300)
    >>> traces.data.shape, traces.survey.geometry().gx
    ((6, 500), array([100., 150., 200., 125., 175., 225.]))
    """
    by_kind: dict[str, dict[str, Any]] = {
        "string": {"sort": sort, "words": words, "components": components, "columns": columns},
        "bool": {"half": half, "elev": elev, "areal": areal, "statics": statics},
        "int": {"trid": trid, "nt": nt},
        "float": {"scalco": scalco, "datum": datum, "sz": sz, "rz": rz, "ot": ot, "dt": dt}
        | {"azimuth": azimuth, "east": east, "north": north},
    }
    stated: dict[str, Any] = {
        key: as_kind(kind, key, value)
        for kind, values in by_kind.items()
        for key, value in values.items()
    }
    t = Grid("t", "Time", *(stated.pop(key) for key in ("nt", "ot", "dt")))
    overrules = Overrules(None if format is None else str(format), endian, t.n, t.d)
    with remembered() as inputs, every_list_used(columns):
        source = open_traces("", path, overrules)
        if isinstance(source, Reader) and not source.is_seekable:  # it can be read just once
            source = CubeReader(cube_of(source.read_raw([source.size]), source.header), source.name)
        recording = Recording.of(source, overrules, t, head=head, **stated).with_head_read()
    held, traces = recording.open(), Traces.__new__(Traces)
    traces._file, traces.t, traces.survey = (recording, held), held.t.ascending(), held.survey
    traces._inputs = inputs
    return traces


def recording_of(traces: Traces) -> Recording:
    """What opens ``traces`` as they stand, with whatever their owner has changed."""
    spare(traces._inputs)
    file = traces._file
    if file and traces.survey is file[1].survey and traces.t == file[1].t.ascending():
        is_loaded = "data" in vars(traces)
        return replace(file[0], loaded=traces._checked(traces.data) if is_loaded else None)
    data, survey = traces._checked(traces.data), as_survey(traces.survey)
    axes = [traces.t, *layout_of(survey), *map(Axis, data.shape[-3::-1])]
    cube = Cube(data.reshape(shape_of(axes)), axes, file[0].keys if file else {})
    return Recording(source=CubeReader(cube, "the traces"), survey=survey)
