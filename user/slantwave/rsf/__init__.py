"""Madagascar's RSF files and command lines.

`read` and `write` are the public interface. The other names here are what a main is written in,
and follow those of Madagascar's own Python programs.
"""

from importlib import import_module

from slantwave.common.cubes import Cube
from slantwave.common.errors import note as note
from slantwave.rsf.cubes import read, write
from slantwave.rsf.parameters import Par as Par
from slantwave.rsf.runner import program as program
from slantwave.rsf.runner import show_progress as show_progress
from slantwave.rsf.streams import Input as Input
from slantwave.rsf.streams import Output as Output

__all__ = ["Cube", "read", "write"]


def __getattr__(name: str) -> object:
    """A main may also ask here for ``field``, whose home is with the readers of models."""
    if name != "field":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module("slantwave.recordings.models").field
