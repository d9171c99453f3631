"""The block of frequencies that the compiled loops take at once, one in each lane of a vector."""

from slantwave._jit.vectors import Vectors

LANES = 32
"""The frequencies in a block: enough that a recursion never waits for the last trace's sum."""

ROW = 2 * LANES
"""The numbers that hold one trace of a block: its real parts, and then its imaginary parts."""

_VECTORS = Vectors(LANES)
load, uniform = _VECTORS.load, _VECTORS.uniform
