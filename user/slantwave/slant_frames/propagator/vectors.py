"""The values of a slant frame's recursions, wide enough to hide the wait for the last trace's."""

from slantwave._jit.vectors import Vectors

LANES = 32
ROW = 2 * LANES

_VECTORS = Vectors(LANES)
load, uniform = _VECTORS.load, _VECTORS.uniform
