"""Setting a chapter's paper with the figures that its projects last built."""

import importlib.util
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from book.tools.nested import run_scons

_PROGRAMS = {
    "pdflatex": "texlive-latex-base",
    "bibtex": "texlive-latex-base",
    "kpsewhich": "texlive-latex-base",
    "epstopdf": "texlive-font-utils",  # without it rsf.tex asks for EPS figures
}
_FILES = {
    "geophysics.cls": "SEGTeX, and set TEXMFHOME to its folder",
    "seg.bst": "SEGTeX, and set TEXMFHOME to its folder",
    "attachfile2.sty": "texlive-latex-recommended",
    "moreverb.sty": "texlive-latex-extra",
}


def obstacle() -> str | None:
    """Why no paper can be built here, with the remedy; None if they can."""
    if not (importlib.util.find_spec("rsf") and importlib.util.find_spec("rsf.tex")):
        return "the papers need Madagascar's rsf.tex; source its env.sh"
    for program, package in _PROGRAMS.items():
        if not shutil.which(program):
            return f"the papers need {program}; install LaTeX ({package} on Debian)"
    found = subprocess.run(["kpsewhich", *_FILES], capture_output=True, text=True, check=False)
    names = {Path(line).name for line in found.stdout.splitlines()}
    missing = (f"the papers need {name}; install {_FILES[name]}" for name in _FILES.keys() - names)
    return min(missing, default=None)


def typeset(chapter: Path, arguments: Sequence[str] = ()) -> int:
    """Run the chapter's SCons, and return its status.

    ``rsf.tex`` takes figures from RSFFIGS, where they may be older than the paper's numbers, so it
    is given a folder of the Vplot results as they are. It finds the PDF results in their projects.
    It also makes folders in RSFBOOK, which only ``scons install`` needs.
    """
    with tempfile.TemporaryDirectory() as folder:
        for plot in chapter.glob("*/Fig/*.vpl"):
            project = Path(folder, *plot.absolute().parts[-5:-2])
            project.mkdir(parents=True, exist_ok=True)
            shutil.copy(plot, project)
        return run_scons(chapter, arguments, {"RSFFIGS": folder, "RSFBOOK": folder}, is_quiet=True)
