"""Progress bars, which are silent until a program asks for them."""

import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")


@dataclass
class _Display:
    title: str | None = None
    delay: float = 0.0
    taken: bool = False


_display = _Display()


def enable(title: str | None, delay: float) -> None:
    """Show the progress of loops that outlast ``delay`` seconds, if there is a ``title`` for it."""
    _display.title, _display.delay = title, delay


def track(items: Iterable[Item], total: int, unit: str) -> Iterator[Item]:
    """Pass ``items`` through. The outermost loop of more than one item gets the bar."""
    in_worker = threading.current_thread() is not threading.main_thread()
    if _display.title is None or _display.taken or in_worker or total < 2:
        yield from items
        return
    from tqdm import tqdm

    _display.taken = True
    try:
        yield from tqdm(items, _display.title, total, unit=unit, delay=_display.delay, leave=False)
    finally:
        _display.taken = False
