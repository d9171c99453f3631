"""The values of a slant frame's recursions, wide enough to hide the wait for the last trace's."""

from slantwave.common.vectors import Vectors, add, correlation, store

__all__ = ["LANES", "ROW", "add", "correlation", "load", "store", "uniform", "vector_kernel"]

LANES = 32
ROW = 2 * LANES

_VECTORS = Vectors(LANES)
load, uniform, vector_kernel = _VECTORS.load, _VECTORS.uniform, _VECTORS.kernel
