"""The book's mechanism, on a small book, under whichever engine is installed and the plain one."""

import re
import shutil

import pytest

from slantwave.book.imports import PACKAGE, mains, sources_of
from tests.programs import ROOT
from tests.projects import PROJECT_SCONS, SCONS

RECIPE = '''"""A <small> project."""
from rsf.proj import *

Flow("grid", None, "slantpy parts.grid depths=4")
Flow("points", "grid", "dacp vpvs=2")
Flow("other", None, "dacp vpvs=3 n1=2 o1=1 n2=2")
Result("fig2-points", "points", "slantpy parts.draw", suffix=".pdf")
Flow("claims.tex", "points", "slantpy parts.claims $SOURCES")
End()
'''
DIRECT = '''"""A <small> project."""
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
STOCK = """from rsf.proj import *
Flow("spike", None, 'spike n1=3 k1=2 label1="not dacp at all"')
Result("spike", "graph")
End()
"""
DIRECT_STOCK = """from slantwave.book import End, Flow, NeedMadagascar
NeedMadagascar()
Flow("spike", None, "spike n1=3")
End()
"""
OVERTAKEN = """import os
make = os.mkdir
os.mkdir = lambda *arguments: (make(*arguments), make(*arguments))  # the other is first
from slantwave.book.building.flows import adopt
adopt()
"""
PAPER = r"""\title{Small}\author{The slantwave project}
\input{small/claims}
\begin{abstract}The claim \verdict{acp}, at \result{acp}.\end{abstract}
\inputdir{small}
\plot{fig2-points}{scale=0.5}{Points with $Z < X$ \& more, at $\theta_p$ = 5\%.}
\inputdir{stock}
\plot{spike}{scale=0.5}{A spike.}
\claimstable
"""
PROJECT = "book/slantwave/dacp/small"
STOCK_PROJECT = "book/slantwave/dacp/stock"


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
    for name in "book/standin", "book/tools":
        shutil.copytree(ROOT / name, sf.folder / name)
    files = {f"{PROJECT}/SConstruct": RECIPE, f"{PROJECT}/parts.py": PARTS}
    files |= {f"{STOCK_PROJECT}/SConstruct": STOCK, "book/slantwave/dacp/paper.tex": PAPER}
    for name in "dacp/SConstruct", "preamble.tex", "references.bib":
        files[f"book/slantwave/{name}"] = (ROOT / "book/slantwave" / name).read_text()
    for name, text in files.items():
        (sf.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (sf.folder / name).write_text(text)
    sf.has_madagascar = request.param == "madagascar"
    return sf


@pytest.fixture(params=["rsf.proj", "slantwave.book"])
def rules(request, book):
    """Whose rules the book is written in. Those of slantwave.book have no paper."""
    if request.param == "slantwave.book":
        (book.folder / PROJECT / "SConstruct").write_text(DIRECT)
        (book.folder / STOCK_PROJECT / "SConstruct").write_text(DIRECT_STOCK)
        (book.folder / PROJECT).with_name("paper.tex").unlink()
    return request.param


def files_of(book):
    return {file for file in (book.folder / "book/slantwave").rglob("[!.]*") if file.is_file()}


def rebuilt_after(book, file, old, new):
    path = book.folder / file
    path.write_text(path.read_text().replace(old, new, 1))
    output = book.check(SCONS)
    return set(re.findall(r"> (?:Fig/)?(grid|points|other|fig2-points)\.", output))


@pytest.mark.long
def test_a_book_is_built_once_rebuilt_where_needed_and_cleaned(book, rules):
    sources = files_of(book)
    book.check(f"{SCONS} CHECKPAR=y")
    figure = book.folder / PROJECT / "Fig/fig2-points.pdf"
    assert figure.read_bytes().startswith(b"%PDF")
    assert figure.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    stock = book.folder / STOCK_PROJECT / "spike.rsf"
    assert stock.exists() == book.has_madagascar

    page = (book.folder / "book/index.html").read_text()
    angle = "θ<sub>p</sub>" if rules == "rsf.proj" else "θₚ"
    assert f"<b>Figure 2.</b> Points with Z &lt; X &amp; more, at {angle} = 5%." in page
    assert ("dacp/stock</a>: stock." in page) != book.has_madagascar
    if book.has_madagascar and rules == "rsf.proj":
        assert "A spike.\n<small>Programs: sfspike, sfgraph." in page
        assert ("stock/Fig/spike.png" in page) == bool(shutil.which("gs"))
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
    assert files_of(book) == sources
    assert not (book.folder / "book/index.html").exists()


@pytest.mark.long
def test_a_locked_book_passes_until_a_figure_or_its_numbers_change(book, rules):
    project, locked = book.folder / PROJECT, book.folder / "locked/slantwave/dacp/small"
    here = f"cd {PROJECT} && {PROJECT_SCONS if rules == 'rsf.proj' else SCONS}"
    recipe = (project / "SConstruct").read_text()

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
        assert "uses=['sfspike'" in (project / "../stock/.rsfproj").read_text()
    assert "fig2-points is as it was locked" in book.check(f"{SCONS} test")

    (project / "SConstruct").write_text(recipe.replace("vpvs=2", "vpvs=2.0001"))
    book.check(f"{here} test")
    assert "points.rsf moves by" in failure(f"{here} fig2-points.test TOLERANCE=1e-6")
    (project / "SConstruct").write_text(recipe.replace("vpvs=2", "vpvs=2.02"))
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
def test_a_paper_is_set_with_the_projects_figures_and_numbers_or_says_what_it_needs(book):
    chapter = (book.folder / PROJECT).parent
    last = book.check(SCONS).splitlines()[-1]
    if not book.has_madagascar:
        assert last.endswith("no paper: the papers need Madagascar's rsf.tex; source its env.sh")
        assert not (chapter / "paper.pdf").exists()
        return
    if "the papers need" in last:
        pytest.skip(last.partition("no paper: ")[2])

    assert (chapter / "paper.pdf").read_bytes().startswith(b"%PDF")
    assert 'href="slantwave/dacp/paper.pdf"' in (book.folder / "book/index.html").read_text()
    assert "small/Fig/fig2-points.pdf" in (chapter / "paper.log").read_text("latin-1")
    assert "stock/Fig/spike.pdf" in (chapter / "paper.log").read_text("latin-1")
    assert r"{result}{acp}{0.667}" in (chapter / "small/claims.tex").read_text()

    (chapter / "paper.tex").write_text(PAPER.replace("result{acp}", "result{other}"))
    process = book.run(SCONS)
    assert process.returncode != 0
    assert "No project of this chapter has the result other" in process.stdout
    book.check(f"{SCONS} -c")
    assert {file.name for file in chapter.glob("[!.]*")} == {
        "SConstruct",
        "paper.tex",
        "small",
        "stock",
    }


def test_a_folder_that_another_project_has_just_made_is_no_failure(sf, madagascar, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, madagascar.glob("lib/python*/*-packages"))))
    (sf.folder / "SConstruct").write_text(OVERTAKEN)
    sf.check(f"DATAPATH={sf.folder}/data/ {SCONS}")
    assert list(sf.folder.glob("data/*/*/*"))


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
