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
Figure("fig2-points", "points", parts.draw, "Points with Z < X & more, at θₚ = 5%.")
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
PAPER = r"""\title{Small}\author{The slantwave project}
\begin{abstract}The claim \verdict{acp}, at \result{acp}.\end{abstract}
\inputdir{small}
\plot{fig2-points}{scale=0.5}{\legend{fig2-points}}
\claimstable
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
    assert "<b>Figure 2.</b> Points with Z &lt; X &amp; more, at θₚ = 5%." in page
    assert "&lt; grid.rsf sfdacp vpvs=2 &gt; points.rsf" in page
    assert "Programs: sfdacp." in page
    assert '0.667<td><span class="fails">' in page

    assert "[dacp/small]" not in book.check(SCONS)
    recipe, library = f"{PROJECT}/SConstruct", "lib/slantwave"
    assert rebuilt_after(book, recipe, "vpvs=2", "vpvs=2.5") == {"points", "fig2-points"}
    assert rebuilt_after(book, recipe, "depths=4", "depths=5") == {"grid", "points", "fig2-points"}
    assert "other" in rebuilt_after(book, f"{library}/conversion/__init__.py", '"""', '"""A. ')
    assert rebuilt_after(book, f"{library}/angles/__init__.py", '"""', '"""A. ') == set()

    book.check(f"{SCONS} -c")
    left = {file for file in (book.folder / "book").rglob("[!.]*") if file.is_file()}
    assert left == sources


@pytest.mark.long
def test_a_locked_book_passes_until_a_figure_or_its_numbers_change(book):
    project, locked = book.folder / PROJECT, book.folder / "locked/slantwave/dacp/small"
    here = f"cd {PROJECT} && {SCONS}"

    def failure(command=f"{here} test"):
        process = book.run(command)
        assert process.returncode != 0
        assert "Traceback" not in process.stdout + process.stderr
        return process.stdout + process.stderr

    assert "fig2-points is not locked" in failure()
    book.check(f"{SCONS} lock")
    assert (locked / "fig2-points.pdf").read_bytes().startswith(b"%PDF")
    assert "uses=['sfdacp']" in (project / ".rsfproj").read_text()
    if book.has_madagascar:
        assert "uses=['sfspike']" in (project / "../../madagascar/stock/.rsfproj").read_text()
    assert "fig2-points is as it was locked" in book.check(f"{SCONS} test")

    (project / "SConstruct").write_text(RECIPE.replace("vpvs=2", "vpvs=2.0001"))
    book.check(f"{here} test")
    assert "points.rsf moves by" in failure(f"{here} fig2-points.test TOLERANCE=1e-6")
    (project / "SConstruct").write_text(RECIPE.replace("vpvs=2", "vpvs=2.02"))
    assert "points.rsf moves by 0.0033" in failure(f"{SCONS} test")
    book.check(f"{here} lock test")

    (project / "parts.py").write_text(PARTS.replace("style.section(panel, points)", "pass"))
    assert "it looks different" in failure()
    (project / "parts.py").write_text(PARTS)
    (locked / "fig2-points.pdf").write_text("junk")
    assert "is damaged" in failure()
    book.check(f"{here} lock")
    (project / "Fig/fig2-points.pdf").write_text("junk")
    assert "is not the figure that was drawn" in failure()
    assert "is not the figure that was drawn" in failure(f"{here} lock")
    assert (locked / "fig2-points.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.long
def test_a_paper_is_set_with_the_projects_captions_and_numbers_or_says_what_it_needs(book):
    chapter = (book.folder / PROJECT).parent
    shutil.copy(ROOT / "book/slantwave/dacp/SConstruct", chapter)
    (chapter / "paper.tex").write_text(PAPER)
    last = book.check(SCONS).splitlines()[-1]
    if not book.has_madagascar:
        assert last.endswith("no paper: the papers need Madagascar's rsf.tex; source its env.sh")
        assert book.run(f"cd {chapter} && {SCONS}").returncode == 1
        return
    if "the papers need" in last:
        pytest.skip(last.partition("no paper: ")[2])

    assert (chapter / "paper.pdf").read_bytes().startswith(b"%PDF")
    assert 'href="slantwave/dacp/paper.pdf"' in (book.folder / "book/index.html").read_text()
    assert "small/Fig/fig2-points.pdf" in (chapter / "paper.log").read_text("latin-1")
    assert r"result:acp\endcsname{0.667}" in (chapter / "computed.tex").read_text()

    (chapter / "paper.tex").write_text(PAPER.replace("result{acp}", "result{other}"))
    process = book.run(SCONS)
    assert process.returncode != 0
    assert "No project of this chapter has the result other" in process.stdout
    book.check(f"{SCONS} -c")
    assert {file.name for file in chapter.glob("[!.]*")} == {"SConstruct", "paper.tex", "small"}


def test_a_misspelt_parameter_stops_the_build(book):
    (book.folder / PROJECT / "SConstruct").write_text(RECIPE.replace("vpvs=2", "vpsv=2"))
    process = book.run(SCONS)
    assert process.returncode != 0
    assert "did you mean vpvs=" in process.stdout


def test_a_program_depends_on_its_own_subject_alone():
    parts = {part for file in sources_of(mains()["slantfd"]) for part in file.parent.parts}
    assert {"slant_frames", "earth", "surveys", "signals", "_jit", "rsf", "common"} <= parts
    assert not {"conversion", "angles", "inverse_rays", "registration"} & parts


def test_a_script_depends_on_the_call_that_it_imports(tmp_path):
    (script := tmp_path / "script.py").write_text("from slantwave import psrmo")
    names = {file.name for file in sources_of(script)}
    assert {"psrmo.py", "semblance.py"} <= names
    assert "slantfd.py" not in names
