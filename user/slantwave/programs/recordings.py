"""The traces of a job, from its input and its parameters."""

from dataclasses import replace
from typing import Any

from slantwave.common.errors import InputError
from slantwave.programs.jobs import Job
from slantwave.recordings.headers.files import open_traces
from slantwave.recordings.recording import Recording
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.traces import Traces, recording_of
from slantwave.rsf.reader import Reader
from slantwave.surveys.survey import as_survey

_DESCRIBING = ["sort", "half", "cmp", "head", "trid", "scalco", "elev", "datum", "sz", "rz"]
_DESCRIBING += ["azimuth", "east", "north"]


def recorded(job: Job, **fixed: Any) -> Recording:
    """The traces that ``job`` reads, with some attributes ``fixed`` by its program."""
    if "segy" in job.given:
        return _described(job, {"source": SegyFile("segy", job.given.segy), **fixed})
    if isinstance(data := job.take("data"), Traces):
        recording = _described(job, fixed, recording_of(data))
    else:
        source, survey = job.input if data is None else open_traces("", data), job.take("survey")
        placed = {"source": source, "survey": None if survey is None else as_survey(survey)}
        recording = _described(job, placed | fixed)
    if isinstance(recording.source, Reader):
        job.continuing(recording.source)
    return recording


def planned(job: Job, **fixed: Any) -> Recording:
    """The traces that ``job`` models, or of which it needs only the stations."""
    if "segy" in job.given:
        return _described(job, {"source": SegyFile("segy", job.given.segy), **fixed})
    if isinstance(survey := job.take("survey"), Traces):
        return _described(job, fixed, recording_of(survey))
    return _described(job, {"survey": None if survey is None else as_survey(survey), **fixed})


def _described(job: Job, fixed: dict[str, Any], read: Recording | None = None) -> Recording:
    """With the job's parameters, which overrule those that the traces were ``read`` with."""
    stated = job.given.take(*(name for name in _DESCRIBING if name in job.given))
    for name in ("sz", "rz"):
        if read and name in stated and getattr(read, name):
            raise InputError(f"{name} is given twice, once to read_traces; leave one out")
    return replace(read or Recording(), **(stated | fixed))
