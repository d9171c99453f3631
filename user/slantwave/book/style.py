"""The one look of the book's figures."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.rsf import Cube

if TYPE_CHECKING:  # Matplotlib takes a second to load, which a script that only computes is spared
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage

__all__ = [
    "BLACK", "BLUE", "GREEN", "GREY", "HALF", "ORANGE", "PINK", "RED", "SKY", "WIDE",
    "extent", "label", "letter", "section", "subplots",
]  # fmt: skip

BLUE, RED, GREEN, ORANGE, PINK, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
BLACK, GREY = "#000000", "#777777"

WIDE, HALF = 7.0, 4.2
"""Widths in inches: a full page, and a figure of one panel."""


def subplots(
    rows: int = 1, columns: int = 1, *, width: float = WIDE, height: float = 3.4, **options: Any
) -> tuple[Figure, Any]:
    """A figure and its panels; ``options`` are those of Matplotlib's ``subplots``."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height))
    return figure, figure.subplots(rows, columns, **options)


def label(axis: Axis) -> str:
    """The axis's label, with its unit."""
    return f"{axis.label} ({axis.unit})" if axis.unit else axis.label


def letter(panels: Iterable[Axes]) -> None:
    """Put (a), (b), ... before the titles of the panels. Call it after setting them."""
    for index, panel in enumerate(np.ravel(np.array(list(panels), dtype=object))):
        panel.set_title(f"({chr(ord('a') + index)}) {panel.get_title('left')}".rstrip())


def extent(axis: Axis) -> tuple[float, float]:
    """The outer edges of the first and the last sample."""
    return axis.o - axis.d / 2, axis.last + axis.d / 2


def section(panel: Axes, cube: Cube, *, clip: float | None = None, **options: Any) -> AxesImage:
    """Show a 2-D cube in grey, positive dark, with axis 1 downward and both axes labelled.

    ``clip`` defaults to the largest amplitude. ``options`` are those of ``imshow``.
    """
    down, across = [axis for axis in cube.axes if axis.n > 1]
    values = cube.data.reshape(across.n, down.n).T
    clip = clip or float(np.abs(values).max())
    defaults = {"cmap": "gray_r", "vmin": -clip, "vmax": clip, "aspect": "auto"}
    edges = (*extent(across), *reversed(extent(down)))
    panel.set(xlabel=label(across), ylabel=label(down))
    return panel.imshow(values, **{"extent": edges, **defaults, **options})


def draw_and_save(draw: Callable[[], Figure], files: Iterable[str]) -> Figure:
    """Call ``draw`` under the book's settings, not the user's, and save what it returns."""
    import matplotlib as mpl

    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the fonts' dates
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Creating legend with loc")  # it comes on a busy machine
        mpl.rcdefaults()
        mpl.rc_file(Path(__file__).with_name("book.mplstyle"))
        figure = draw()
        if not hasattr(figure, "savefig"):
            raise InputError(f"the function gives {type(figure).__name__}; return its figure")
        for file in files:
            date = "Date" if file.endswith(".svg") else "CreationDate"
            figure.savefig(file, metadata={date: None})
            figure.set_layout_engine("none")  # laid out once, so that every format agrees
    return figure
