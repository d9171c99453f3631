"""The one error and the one warning that slantwave raises over its input, and its notes."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """Input that cannot give a right answer. The message is one line: ``cause; remedy``."""


class SlantwaveWarning(UserWarning):
    """Input that gives an answer, but perhaps not the one intended."""


def warn(message: str) -> None:
    """Issue a `SlantwaveWarning`, which a program prints as one line on standard error."""
    warnings.warn(message, SlantwaveWarning, stacklevel=3)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collect what `warn` is given, in place of issuing it. Other warnings take their course."""
    held, show = list[str](), warnings.showwarning

    def hold(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if category is SlantwaveWarning:
            held.append(str(message))
        else:
            show(message, category, *where, **more)

    with warnings.catch_warnings(action="always", category=SlantwaveWarning):
        warnings.showwarning = hold
        yield held


def note(message: str) -> None:
    """Tell the user a fact about a result, which a program prints as one line on standard error.

    It is logged at the least level that Python prints when nothing is configured.
    """
    logging.getLogger("slantwave").warning(message)
