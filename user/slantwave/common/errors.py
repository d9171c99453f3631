"""The one error and the one warning that slantwave raises over its input, and its notes."""

import logging
import warnings


class InputError(ValueError):
    """Input that cannot give a right answer. The message is one line: ``cause; remedy``."""


class SlantwaveWarning(UserWarning):
    """Input that gives an answer, but perhaps not the one intended."""


def warn(message: str) -> None:
    """Issue a `SlantwaveWarning`, which a program prints as one line on standard error."""
    warnings.warn(message, SlantwaveWarning, stacklevel=3)


def note(message: str) -> None:
    """Tell the user a fact about a result, which a program prints as one line on standard error.

    It is logged at the least level that Python prints when nothing is configured.
    """
    logging.getLogger("slantwave").warning(message)
