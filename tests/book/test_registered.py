"""The project of docs/book.md, under the SCons and Python of a registered Madagascar."""

import pytest

from slantwave.book.contents import load_claims
from tests.installation.homes import copied_home
from tests.programs import ROOT
from tests.test_docs import examples

pytestmark = pytest.mark.long


@pytest.fixture
def home(madagascar, tmp_path):
    home = copied_home(madagascar, tmp_path)
    home.register()
    for _, marks, code in examples(ROOT / "docs/book.md"):
        for mark in marks:
            (home.folder / mark.removeprefix("file=")).write_text(code)
    return home


def edit(file, old, new):
    file.write_text(file.read_text().replace(old, new, 1))


def test_it_is_built_rebuilt_for_an_imported_module_locked_and_tested(home):
    (home.folder / "limits.py").write_text("")
    edit(home.folder / "figures.py", "from", "import limits\nfrom")
    home.check(f"{home.scons} -j2 CHECKPAR=y")
    deep, _ = load_claims(home.folder / "claims.tex")
    assert deep.value == pytest.approx(2 / 3, abs=0.01)
    assert "sfslantpy" not in home.check(home.scons)
    (home.folder / "limits.py").write_text("DEEPEST = 2")
    rebuilt = home.check(home.scons)
    assert "Fig/points.pdf" in rebuilt
    assert "sfdacp" not in rebuilt

    home.check(f"{home.scons} lock")
    assert "points is as it was locked" in home.check(f"{home.scons} test")
    edit(home.folder / "SConstruct", "vpvs=2", "vpvs=2.1")
    assert home.run(f"{home.scons} test").returncode
    assert "points.rsf moves by" in home.messages[0]


def test_the_place_of_the_kernels_reaches_a_flow(home):
    (home.folder / "SConstruct").write_text(
        "from rsf.proj import *\nFlow('seen.txt', None, 'printenv NUMBA_CACHE_DIR')\nEnd()\n"
    )
    home.check(f"NUMBA_CACHE_DIR='my cache' {home.scons}")
    assert (home.folder / "seen.txt").read_text() == "my cache\n"
