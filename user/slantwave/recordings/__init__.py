"""Traces, models and picks, from the files that people have. Each reader needs only a path."""

from typing import TYPE_CHECKING

import slantwave

if TYPE_CHECKING:  # when running, a program loads only the reader that it needs
    from slantwave.recordings.exports.formats import export
    from slantwave.recordings.models import read_model
    from slantwave.recordings.picks import read_picks
    from slantwave.recordings.traces import Traces, read_traces

__all__ = ["Traces", "export", "read_model", "read_picks", "read_traces"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(slantwave, name)
