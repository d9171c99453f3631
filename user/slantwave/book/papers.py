"""A chapter's paper, which Madagascar's ``rsf.tex`` sets with the figures of its projects."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from slantwave.book import latex
from slantwave.book.building.nested import run_scons
from slantwave.book.contents import CONTENTS, Contents
from slantwave.book.imports import sources_of

COMPUTED = "computed.tex"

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
_PACKAGES = ["amsmath", "array", "booktabs", "longtable", "[section]placeins"]
_PREAMBLE = rf"""\nonstopmode
\hypersetup{{hidelinks}}
\captionsetup{{font=small}}
\renewcommand{{\topfraction}}{{0.9}}
\renewcommand{{\bottomfraction}}{{0.8}}
\renewcommand{{\textfraction}}{{0.07}}
\renewcommand{{\floatpagefraction}}{{0.8}}
\input{{{COMPUTED}}}"""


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


def build_paper() -> None:
    """Declare paper.pdf, after building the chapter's projects unless ``PROJECTS=n`` is given."""
    from SCons import Script

    if reason := obstacle():
        print(reason, file=sys.stderr)
        Script.Exit(1)
    projects = sorted(recipe.parent for recipe in Path().glob("*/SConstruct"))
    is_building = not (Script.GetOption("clean") or Script.GetOption("no_exec"))
    if is_building and Script.ARGUMENTS.get("PROJECTS") != "n":
        for project in projects:
            if status := run_scons(project, []):
                Script.Exit(status)

    tex = _import_tex(is_installing=any("install" in goal for goal in Script.COMMAND_LINE_TARGETS))
    contents = [project / CONTENTS for project in projects]

    def write(target: Any, source: Any, env: Any) -> None:
        text = latex.definitions([Contents.load(file) for file in contents])
        Path(COMPUTED).write_text(text, "utf-8")

    env = tex.default
    computed = env.Command(COMPUTED, list(map(str, contents)), env.Action(write, None))
    env.Depends(computed, list(map(str, sources_of(Path(latex.__file__)))))
    tex.End(options="reproduce", use=_PACKAGES, include=_PREAMBLE)
    # A figure of a locked project carries its SConstruct, as an attachment.
    locked = [project for project in projects if (project / ".rsfproj").exists()]
    env.Depends("paper.pdf", [computed, *(str(project / "SConstruct") for project in locked)])
    env.Clean("paper.pdf", ["paper.atfi", "paper.out"])


def _import_tex(is_installing: bool) -> Any:
    """``rsf.tex``, which reads two folders from the environment as it is imported.

    It would copy locked figures from RSFFIGS over the ones just built, beside which the paper's
    numbers could be wrong. And it makes folders in RSFBOOK, which only ``scons install`` needs.
    """
    with tempfile.TemporaryDirectory() as empty:
        os.environ["RSFFIGS"] = empty
        if not is_installing:
            os.environ["RSFBOOK"] = empty
        import rsf.tex

    return rsf.tex
