"""Traces, models and picks, from the files that people have. Each reader needs only a path."""

from slantwave.recordings.models import read_model
from slantwave.recordings.picks import read_picks
from slantwave.recordings.traces import Traces, read_traces

__all__ = ["Traces", "read_model", "read_picks", "read_traces"]
