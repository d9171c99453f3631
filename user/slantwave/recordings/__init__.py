"""Traces and their survey, from RSF, SEG-Y and text files, for the mains. None is public."""

from slantwave.recordings.recording import Recording as Recording
from slantwave.recordings.traces import Traces as Traces
