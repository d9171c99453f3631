"""Models of velocity, density and dip, from a number, an object, or a file in any format.

`reading` is the way in, and loads the module of a format only when it meets such a file.
"""

from slantwave.recordings.models.reading import field, is_mudrock, read_model, volume
from slantwave.recordings.models.sites import Site

__all__ = ["Site", "field", "is_mudrock", "read_model", "volume"]
