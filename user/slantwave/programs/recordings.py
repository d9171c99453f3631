"""The traces of a job, from its input and its parameters."""

from dataclasses import fields, replace
from typing import Any

from slantwave.common.errors import InputError
from slantwave.programs.jobs import Job
from slantwave.recordings.headers.files import open_traces
from slantwave.recordings.listing import Listing
from slantwave.recordings.recording import Recording
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.segy.overrules import Overrules
from slantwave.recordings.traces import Traces, recording_of
from slantwave.rsf.reader import Reader
from slantwave.surveys.survey import as_survey

_DESCRIBING = [*(each.name for each in fields(Listing)), "half", "cmp", "head", "columns"]


def recorded(job: Job, **fixed: Any) -> Recording:
    """The traces that ``job`` reads, with some attributes ``fixed`` by its program."""
    if "segy" in job.given:
        job.leave_input("segy", "to take those with the file's headers, give it as head= instead")
        return planned(job, **fixed)
    if isinstance(data := job.take("data"), Traces):
        recording = _as_read(job, data, fixed)
    else:
        source = job.input if data is None else open_traces("", data, _overrules(job))
        recording = _described(job, source, job.take("survey"), fixed)
    if isinstance(recording.source, Reader):
        job.continuing(recording.source)
    return recording


def planned(job: Job, **fixed: Any) -> Recording:
    """The traces that ``job`` models, or of which it needs only the stations."""
    if "segy" in job.given:
        return _described(job, SegyFile("segy", job.given.segy, _overrules(job)), None, fixed)
    if isinstance(survey := job.take("survey"), Traces):
        return _as_read(job, survey, fixed)
    return _described(job, None, survey, fixed)


def _overrules(job: Job) -> Overrules:
    t = job.given.grid("t", "Time")
    return Overrules(job.given.format, job.given.endian, t.n, t.d)


def _stated(job: Job) -> dict[str, Any]:
    return job.given.take(*(name for name in _DESCRIBING if name in job.given))


def _described(
    job: Job, source: Reader | SegyFile | None, survey: Any, fixed: dict[str, Any]
) -> Recording:
    known = {"survey": None if survey is None else as_survey(survey), **_stated(job), **fixed}
    return Recording.of(source, _overrules(job), job.given.grid("t", "Time"), **known)


def _as_read(job: Job, traces: Traces, fixed: dict[str, Any]) -> Recording:
    """With the job's parameters, which overrule those that the ``traces`` were read with."""
    read, stated = recording_of(traces), _stated(job)
    for name in ("sz", "rz"):
        if name in stated and getattr(read, name):
            raise InputError(f"{name} is given twice, once to read_traces; leave one out")
    for name in ("format", "endian"):
        if name in job.given:
            raise InputError(f"{name}= says how to read a file; give it to read_traces")
    return replace(read, **stated | fixed, t=job.given.grid("t", "Time"))
