"""user/slantwave/SConstruct, under a top SConstruct that exports what Madagascar's does."""

import shutil
import sys
import venv

import pytest

from slantwave.installation import texts
from slantwave.rsf.manual import PACKAGE
from tests.installation.homes import PYTHON, mock_home

pytestmark = pytest.mark.long

TOP = """
env, bindir, pkgdir = Environment(tools=["install"]), {bindir!r}, {pkgdir!r}
VariantDir("build", "user")
SConscript(dirs="build/slantwave", name="SConstruct", exports="env bindir pkgdir")
env.Alias("install", {root!r})
"""
INSTALL = f"{PYTHON} -m SCons -Q install"
RANGE = "sfslantdisp mode=range theta=45"


def test_the_build_names_what_a_python_lacks_and_remembers_one_that_lacks_nothing(tmp_path):
    home = mock_home(tmp_path)
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(PACKAGE, home.folder / "user/slantwave", ignore=ignored)
    places = {"root": home.root, "bindir": home.root / "bin", "pkgdir": home.package}
    (home.folder / "SConstruct").write_text(TOP.format(**{k: str(v) for k, v in places.items()}))
    venv.create(bare := tmp_path / "bare", symlinks=True)

    home.check(f"SLANTWAVE_PYTHON={bare}/bin/python {INSTALL}")
    assert f"run {bare}/bin/python -m pip install 'lasio>=0.31' 'numba>=0.60'" in home.messages[0]
    assert "(No module named 'numpy'); run scons install" in home.refusal(RANGE)

    home.check(INSTALL)
    assert not home.messages
    assert texts.python_of(home.root / "bin/sfdacp") == sys.executable
    assert home(f"PYTHONPATH= {RANGE}").data.max() > 40
    assert "sfpsadcig" in home.check(f"{PYTHON} -c 'import rsf.sfslantwave; print(rsf.doc.progs)'")

    other = f"{sys.prefix}/./bin/../bin/python"
    home.check(f"SLANTWAVE_PYTHON={other} {INSTALL} && {INSTALL}")
    assert texts.python_of(home.root / "bin/sfdacp").endswith("/../bin/python")
    assert "own build" in home.refusal(f"{PYTHON} -m slantwave register")
