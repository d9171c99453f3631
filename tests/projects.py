"""Building a copy of a project of the book."""

import shlex
import shutil
import sys

from book.tools.nested import ADOPTION
from slantwave.book.contents import load_claims
from tests.programs import ROOT, Shell

SCONS = f"{shlex.quote(sys.executable)} -m SCons -Q"
PROJECT_SCONS = (
    f"PYTHONPATH=${{PYTHONPATH:+$PYTHONPATH:}}{shlex.quote(str(ROOT / 'book/standin'))} "
    f"{SCONS} -f - -f SConstruct <<< {shlex.quote(ADOPTION)}"
)
"""SCons in a project's folder, as ./run book runs it."""

_BUILT = shutil.ignore_patterns(
    "*.rsf", "*@", "*.pdf", "*.vpl", "*.txt", "*.tex", "Fig", ".*", "__pycache__"
)


def copy_project(name, folder):
    """A shell in a clean copy of book/slantwave/``name``, made under ``folder``."""
    copy = folder / "book" / "slantwave" / name
    shutil.copytree(ROOT / "book" / "slantwave" / name, copy, ignore=_BUILT)
    return Shell(copy)


def claims_of(name, folder):
    """The claims and findings that the project ``name`` computes, by key."""
    shell = copy_project(name, folder)
    shell.check(f"{PROJECT_SCONS} claims")
    files = sorted(shell.folder.glob("*.tex"))
    return {claim.key: claim for file in files for claim in load_claims(file)}


def verdicts_of(name, folder):
    """The value and the verdict of each, by key. A finding's verdict is None."""
    results = claims_of(name, folder)
    return {key: (each.value, getattr(each, "verdict", None)) for key, each in results.items()}
