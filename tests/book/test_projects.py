"""The book's mechanism, on a small book, under whichever engine is installed and the plain one."""

import shutil

import pytest

from slantwave.book.imports import PACKAGE, mains, sources_of
from tests.programs import ROOT
from tests.projects import SCONS

RECIPE = '''"""A <small> project."""
import parts
from slantwave.book import Claims, End, Figure, Flow, Make

Make("grid", None, parts.grid, depths=4)
Flow("points", "grid", "dacp vpvs=2")
Flow("other", None, "dacp vpvs=3 n1=2 o1=1 n2=2")
Figure("fig2-points", "points", parts.draw, "Points with Z < X & more.")
Claims("points", parts.claims)
End()
'''
PARTS = """
import numpy as np
from slantwave import Axis, rsf

def grid(depths):
    return rsf.Cube(np.zeros((2, depths)), [Axis(depths, 1, 1, "Depth"), Axis(2, 3, 3, "Offset")])

def draw(points):
    from slantwave.book import style
    figure, panel = style.subplots()
    style.section(panel, points)
    return figure

def claims(points):
    from slantwave.book import Claim
    ratio = points.data[0, -1] / 3
    yield Claim("acp", "Section 2", "It is at 1/2.", "X1/X", ratio, "", abs(ratio - 0.5) < 0.01)
"""
STOCK = """from slantwave.book import End, Flow, NeedMadagascar
NeedMadagascar()
Flow("spike", None, "spike n1=3")
End()
"""
PROJECT = "book/slantwave/dacp/small"


@pytest.fixture(params=["plain", "madagascar"])
def book(request, sf, monkeypatch):
    """A shell at the top of a small book that runs on its own copy of the package."""
    shutil.copytree(PACKAGE, sf.folder / "lib/slantwave", ignore=shutil.ignore_patterns("*.nb?"))
    path = [sf.folder / "lib"]
    if request.param == "madagascar":
        path += request.getfixturevalue("madagascar").glob("lib/python*/*-packages")
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, path)))
    monkeypatch.setenv("RSFFIGS", str(sf.folder / "locked"))
    shutil.copy(ROOT / "SConstruct", sf.folder)
    files = {f"{PROJECT}/SConstruct": RECIPE, f"{PROJECT}/parts.py": PARTS}
    for name, text in (files | {"book/slantwave/madagascar/stock/SConstruct": STOCK}).items():
        (sf.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (sf.folder / name).write_text(text)
    sf.has_madagascar = request.param == "madagascar"
    return sf


def rebuilt_after(book, file, old, new):
    path = book.folder / file
    path.write_text(path.read_text().replace(old, new, 1))
    output = book.check(SCONS)
    return {name for name in ("grid", "points", "other", "fig2-points") if f"> {name}." in output}


@pytest.mark.long
def test_a_book_is_built_once_rebuilt_where_needed_and_cleaned(book):
    sources = {file for file in (book.folder / "book").rglob("*") if file.is_file()}
    book.check(f"{SCONS} CHECKPAR=y")
    figure = book.folder / PROJECT / "Fig/fig2-points.pdf"
    assert figure.read_bytes().startswith(b"%PDF")
    assert figure.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    stock = book.folder / "book/slantwave/madagascar/stock/spike.rsf"
    assert stock.exists() == book.has_madagascar

    page = (book.folder / "book/index.html").read_text()
    assert "<b>Figure 2.</b> Points with Z &lt; X &amp; more." in page
    assert "&lt; grid.rsf sfdacp vpvs=2 &gt; points.rsf" in page
    assert '0.667<td class="fails">' in page

    assert "[dacp/small]" not in book.check(SCONS)
    recipe, library = f"{PROJECT}/SConstruct", "lib/slantwave"
    assert rebuilt_after(book, recipe, "vpvs=2", "vpvs=2.5") == {"points", "fig2-points"}
    assert rebuilt_after(book, recipe, "depths=4", "depths=5") == {"grid", "points", "fig2-points"}
    assert "other" in rebuilt_after(book, f"{library}/conversion/__init__.py", '"""', '"""A. ')
    assert rebuilt_after(book, f"{library}/angles/__init__.py", '"""', '"""A. ') == set()

    if book.has_madagascar:
        book.check(f"{SCONS} lock")
        assert (book.folder / "locked/slantwave/dacp/small/fig2-points.pdf").exists()
        book.check("rm book/*/*/*/.rsfproj")

    book.check(f"{SCONS} -c")
    left = {file for file in (book.folder / "book").rglob("[!.]*") if file.is_file()}
    assert left == sources


def test_a_misspelt_parameter_stops_the_build(book):
    (book.folder / PROJECT / "SConstruct").write_text(RECIPE.replace("vpvs=2", "vpsv=2"))
    process = book.run(SCONS)
    assert process.returncode != 0
    assert "did you mean vpvs=" in process.stdout


def test_a_program_depends_on_its_own_subject_alone():
    folders = {file.parent.name for file in sources_of(mains()["slantfd"])}
    assert folders == {"slantwave", "slant_frames", "earth", "surveys", "signals", "rsf", "common"}
