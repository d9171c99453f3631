"""Madagascar's RSF files and command lines.

`read` and `write` are the public interface. The other names here are what a main is written in,
and follow those of Madagascar's own Python programs.
"""

from slantwave.common.cubes import Cube
from slantwave.common.errors import note as note
from slantwave.rsf.cubes import read, write
from slantwave.rsf.models import field as field
from slantwave.rsf.parameters import Par as Par
from slantwave.rsf.runner import program as program
from slantwave.rsf.runner import show_progress as show_progress
from slantwave.rsf.streams import Input as Input
from slantwave.rsf.streams import Output as Output

__all__ = ["Cube", "read", "write"]
