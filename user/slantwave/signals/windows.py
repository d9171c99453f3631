"""Overlapping windows on a stream of gathers, which keep memory bounded however long the line."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from slantwave.common.arrays import Floats


@dataclass(frozen=True)
class Window:
    """Gathers ``start`` to ``stop``, which give the result from ``first`` to ``last``."""

    start: int
    first: int
    last: int
    stop: int

    @property
    def core(self) -> slice:
        """Where in the window its results are."""
        return slice(self.first - self.start, self.last - self.start)


def windows(count: int, size: int, halo: int) -> list[Window]:
    """Nearly equal runs of up to ``size`` of ``count`` gathers, with ``halo`` more on each side."""
    parts = 1 if count <= size + 2 * halo else -(-count // size)
    ends = [(count * part // parts, count * (part + 1) // parts) for part in range(parts)]
    return [Window(max(a - halo, 0), a, b, min(b + halo, count)) for a, b in ends]


def slide(gathers: Iterable[Floats], plan: list[Window]) -> Iterator[tuple[Window, list[Floats]]]:
    """Each window with its gathers, which are drawn only as needed."""
    stream, start = iter(gathers), 0
    held: list[Floats] = []
    for window in plan:
        held, start = held[window.start - start :], window.start
        held += islice(stream, window.stop - start - len(held))
        yield window, held
