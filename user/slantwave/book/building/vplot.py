"""Pictures of Vplot results, for the gallery."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

_PEN = "color=y fat=1 fatmult=1.5 invras=y"
"""The options with which ``rsf.tex`` sets a figure in colour."""

_GHOSTSCRIPT = "-q -dSAFER -dEPSCrop -sDEVICE=png16m -r300 -dDownScaleFactor=3"
"""A plot is some 10 inches wide, so this is about as many dots as a Matplotlib figure has."""


def converter(plot: Path, picture: Path) -> Callable[[], None]:
    """A job that draws ``plot`` by pspen and Ghostscript, or does nothing if that is missing."""

    def convert() -> None:
        from rsf import vpconvert

        if ghostscript := shutil.which("gs"):
            with tempfile.TemporaryDirectory() as folder:
                vpconvert.convert(str(plot), page := f"{folder}/plot.eps", "eps", None, _PEN)
                command = [ghostscript, *_GHOSTSCRIPT.split(), "-o", str(picture), page]
                subprocess.run(command, check=True)

    return convert
