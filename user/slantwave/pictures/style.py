"""The one look of the pictures, whatever the user's own settings of Matplotlib are."""

import io
import logging
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes as Panel
from matplotlib.figure import Figure

from slantwave.common.axes import Axis

__all__ = ["Figure", "Panel"]

BLUE, RED, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#777777"
"""Okabe and Ito's colours, which stay apart under every common colour blindness."""

WIDTH = 7.5
"""The inches across a printed page."""

_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a label from a file is text, whatever dollar signs it has
    "figure.constrained_layout.use": True,
    "figure.dpi": 170,
    "figure.titlesize": 10,
    "pdf.fonttype": 42,
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.7,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 9),  # a northing is written out, in feet too
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "grid.color": "0.88",
    "grid.linewidth": 0.5,
}


@contextmanager
def styled() -> Iterator[None]:
    """The settings under which a picture is drawn. It serves as a decorator too."""
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def new_figure(title: str, height: float, width: float = WIDTH) -> Figure:
    """An empty figure of so many inches, which needs no display."""
    figure = Figure(figsize=(width, height))
    figure.suptitle(plain(title, int(11 * width)), x=0.01, ha="left", fontweight="bold")
    return figure


def plain(text: str, most: int = 60) -> str:
    """A user's ``text``, on one line of at ``most`` so many characters that can be printed."""
    line = "".join(each if each.isprintable() else " " for each in text).strip()
    return line if len(line) <= most else f"{line[: most // 3]}…{line[most // 3 + 1 - most :]}"


def titled(label: str, unit: str) -> str:
    """The name of a quantity, with its unit."""
    return plain(f"{label} ({unit})" if label and unit else label or unit)


def title_of(axis: Axis) -> str:
    """The label of an axis, with its unit."""
    return titled(axis.label, axis.unit)


def narrow(text: str, panels: int) -> str:
    """``text`` on lines that fit over one of so many ``panels`` side by side."""
    return textwrap.fill(plain(text, 90), 90 // panels)


def edges(axis: Axis) -> tuple[float, float]:
    """The outer edges of the first and the last sample."""
    return axis.o - axis.d / 2, axis.last + axis.d / 2


@styled()
def encoded(figure: Figure, form: str) -> bytes:
    """The file of a ``figure``, in the ``form`` "png", "pdf" or "svg"."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the fonts' dates
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(form)
    with io.BytesIO() as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a letter that the font lacks becomes a box
        figure.savefig(file, format=form, metadata=undated)
        return file.getvalue()
