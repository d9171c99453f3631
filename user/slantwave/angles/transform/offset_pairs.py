"""A gather's offsets and its evenly spaced slopes, as the pairs that `mirrors` stacks."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from slantwave._jit.strips import whole_strips
from slantwave.angles.transform.paired_stack import MINUS, PLUS, MirroredFan
from slantwave.angles.transform.slant_stack import SlantStack
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis


@dataclass(frozen=True)
class OffsetPairs:
    """The offsets ``h`` in pairs. If they are not centred on zero, each is paired with nothing."""

    h: Axis

    @property
    def mirrored(self) -> int:
        """How many of the first offsets are the mirror images of others."""
        return self.h.n // 2 if abs(self.h.o + self.h.last) < 1e-5 * self.h.d else 0

    def zeros(self, depths: int) -> Floats:
        """Blank pairs."""
        return np.zeros((depths, 2, whole_strips(self.h.n - self.mirrored)), np.float32)

    def paired(self, gather: Floats) -> Floats:
        """The traces of ``gather`` as pairs."""
        pairs, split = self.zeros(gather.shape[1]), self.mirrored
        plus, minus = self._sides(pairs)
        plus[:], minus[:] = gather[split:], gather[:split]
        return pairs

    def unpaired(self, pairs: Floats) -> Floats:
        """The adjoint of `paired`."""
        return np.ascontiguousarray(np.concatenate(self._sides(pairs)[::-1]))

    def _sides(self, pairs: Floats) -> tuple[Floats, Floats]:
        """The traces of ``pairs`` that a gather has, in its order."""
        count = self.h.n - self.mirrored
        return pairs[:, PLUS, :count].T, pairs[:, MINUS, count - self.mirrored : count].T[::-1]


class Fans:
    """What a ``stack`` needs, to give the coefficients of a spline over slopes ``step`` apart."""

    def __init__(self, stack: SlantStack, step: float) -> None:
        h, wavenumbers, split = stack.h, stack.wavenumbers, OffsetPairs(stack.h).mirrored
        self.length, self.turns = stack.length, float(step * wavenumbers[1] * h.d)
        spline = np.sinc(np.outer(h.values[split:] * step, wavenumbers)) ** 4
        gains = np.zeros((len(wavenumbers), whole_strips(len(spline))), np.float32)
        gains[:, : len(spline)] = (stack.gain[split:] / spline).T
        self.offsets = MirroredFan(float(h.o / h.d + split), len(spline), gains)
        self._aliasing = self.turns * bool(stack.antialias)

    def run(self, first: int, last: int) -> MirroredFan:
        """The slopes from ``first`` to ``last`` steps."""
        return MirroredFan(float(first), last + 1 - first, aliasing=self._aliasing)


fans_of = lru_cache(maxsize=64)(Fans)
