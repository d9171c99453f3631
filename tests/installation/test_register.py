"""register and unregister, on a stand-in for Madagascar."""

import ast
import os
import shlex
import sys
import sysconfig
import tomllib
import venv

import numpy as np
import pytest

from slantwave import Axis, InputError, __version__
from slantwave.installation import register, requirements, texts
from slantwave.rsf import Cube
from slantwave.rsf.manual import PACKAGE, manuals
from tests.installation.homes import PYTHON, mock_home
from tests.programs import ROOT

PROGRAMS = [manual.program for manual in manuals()]
POINT = "sfdacp vpvs=2 method=acp n1=1 o1=500 o2=300"
PULSE = Cube(np.hanning(32), [Axis(32, 0, 0.004)])


@pytest.fixture
def home(tmp_path):
    return mock_home(tmp_path)


@pytest.fixture
def register_here(home, monkeypatch):
    """Register from this process, which is quicker than from another."""
    monkeypatch.setenv("RSFROOT", str(home.root))
    return lambda: list(register.register())


def progs(home, expression):
    code = f"import rsf.prog; from rsf.doc import *; print(repr({expression}))"
    return ast.literal_eval(home.check(f"{PYTHON} -c {shlex.quote(code)}"))


def test_it_lists_what_it_adds_and_unregister_leaves_no_trace(home):
    before = home.files()
    *written, _ = home.register()
    added = {path for path, content in home.files().items() if content and path not in before}
    assert set(written) == {f"wrote {path}" for path in added}
    assert len(added) == len(PROGRAMS) + 2  # the launcher and the manuals
    assert home.files().items() >= before.items()
    assert home(POINT).data == pytest.approx(200)
    assert not home.messages
    assert {f"removed {path}" for path in added} == set(home.unregister()[:-1])
    assert home.files() == before
    assert home.unregister() == [f"slantwave is not registered in {home.root}."]


def test_madagascar_gets_our_manuals_and_keeps_its_own(home, register_here):
    register_here()
    (home.package / "use.py").write_text("import rsf.doc\nrsf.doc.used = 'reinstalled'\n")
    names, used, (synopsis, _), parameters = progs(
        home, "(list(progs), used, progs['sfpsmod'].texts, progs['sfpsmod'].pars)"
    )
    assert (names, used) == (["sfslantpy", *PROGRAMS], "reinstalled")
    assert synopsis.startswith("sfpsmod < in.rsf > out.rsf vp= vs= ")
    assert " nt= ot=0.0 dt=0.004 " in synopsis
    assert [parameters[key][:2] for key in ("vs", "dt", "cmp")] == [
        ("string", ""),
        ("float", "0.004"),
        ("bool", "n"),
    ]
    assert parameters["nt"][-1].endswith("(required)")


def test_a_second_register_changes_only_what_an_upgrade_has_changed(home, register_here):
    register_here()
    assert {line.split()[0] for line in register_here()[:-1]} == {"kept"}
    command, dropped = home.root / "bin/sfdacp", home.root / "bin/sfdropped"
    dropped.write_text(command.read_text())
    command.write_text(command.read_text().replace(__version__, "0.0.1"))
    assert home(POINT).data == pytest.approx(200)
    assert f"knows slantwave 0.0.1, but this is {__version__}; run python -m" in home.messages[0]
    changes = [line for line in register_here()[:-1] if not line.startswith("kept")]
    assert changes == [f"wrote {command}", f"removed {dropped}"]


def test_the_files_suit_other_users_whatever_the_umask(home, register_here):
    umask = os.umask(0o077)
    try:
        register_here()
    finally:
        os.umask(umask)
    paths = home.root / "bin/sfdacp", home.package / "use", home.package / "use/__init__.py"
    assert [path.stat().st_mode & 0o777 for path in paths] == [0o755, 0o755, 0o644]


def test_a_command_ignores_the_modules_of_madagascar_and_of_the_project(home, register_here):
    register_here()
    for folder in (home.folder, home.package.parent):
        (folder / "numpy.py").write_text("raise ImportError('the wrong NumPy')")
    assert home(POINT).data == pytest.approx(200)


def test_an_environment_with_an_awkward_name_works_until_it_is_moved_or_emptied(home, tmp_path):
    place = tmp_path / """my "env" it's $HOME `true` é"""
    venv.create(place, symlinks=True)
    link = next(place.glob("lib/*/site-packages")) / "ours.pth"
    link.write_text(f"{PACKAGE.parent}\n{sysconfig.get_path('purelib')}\n")
    home.register(shlex.quote(str(place / "bin/python")))
    assert home(POINT).data == pytest.approx(200)
    assert texts.python_of(home.root / "bin/sfdacp") == str(place / "bin/python")
    link.unlink()
    assert "(No module named 'slantwave'); run python -m slantwave register" in home.refusal(POINT)
    place.rename(tmp_path / "moved")
    assert f"{place}/bin/python, has been moved or removed; run" in home.refusal(POINT)
    home.register()
    assert home(POINT).data == pytest.approx(200)


def test_where_pip_installed_into_madagascar_only_the_launcher_and_manuals_are_added(
    home, register_here, monkeypatch
):
    (home.root / "bin/sfdacp").write_text("pip's")
    monkeypatch.setattr(sysconfig, "get_path", lambda _: str(home.root / "bin"))
    assert register_here()[:-1] == [
        f"wrote {home.root}/bin/sfslantpy",
        f"wrote {home.package}/use/__init__.py",
    ]


def _built(home):
    command = texts.commands(manuals(), texts.BUILD, sys.executable, {})["sfpsmod"]
    (home.root / "bin/sfpsmod").write_text(command)


def _hook(home):
    (home.package / "use").mkdir()
    (home.package / "use/__init__.py").write_text("# another's")


OBSTACLES = {
    "sfpsmod exists and was not written": lambda home: (home.root / "bin/sfpsmod").touch(),
    "sfdacp exists and was not written": lambda home: (home.root / "bin/sfdacp").symlink_to("gone"),
    "__init__.py exists and was not written": _hook,
    "comes from Madagascar's own build": _built,
    "cannot write in": lambda home: (home.package / "use").touch(),
    "does not import rsf.use": lambda home: (home.package / "prog.py").write_text(""),
    "has no Python package rsf": lambda home: (home.package / "prog.py").unlink(),
    "was built for /elsewhere": lambda home: (home.package / "prog.py").write_text(
        'import rsf.use\nRSFROOT="/elsewhere"'
    ),
}


@pytest.mark.parametrize("cause", OBSTACLES)
def test_a_refusal_changes_nothing(home, register_here, cause):
    OBSTACLES[cause](home)
    before = home.files()
    with pytest.raises(InputError, match=f"{cause}.*; "):
        register_here()
    assert home.files() == before
    list(register.unregister())
    assert home.files() == before


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"RSFROOT= {PYTHON} -m slantwave register", "RSFROOT is not set"),
        (f"RSFROOT=$PWD {PYTHON} -m slantwave unregister", "has no folder bin"),
        (f"{PYTHON} -m slantwave register now", "is not a command"),
    ],
)
def test_a_wrong_command_gets_one_line(home, command, cause):
    assert cause in home.refusal(command)


def test_the_requirements_are_the_projects_less_those_of_the_book(monkeypatch):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = dict(requirement.split(">=") for requirement in project["dependencies"])
    del listed["matplotlib"], listed["scons"]
    assert listed == requirements.PACKAGES
    assert project["requires-python"] == ">={}.{}".format(*requirements.PYTHON)
    assert requirements.lacking() == []
    monkeypatch.setattr(
        requirements, "PACKAGES", {"numpy": "1.100", "scipy": "100", "no-such": "1"}
    )
    assert requirements.lacking() == ["scipy>=100", "no-such>=1"]


def test_a_package_that_is_found_missing_late_is_named(sf):
    (sf.folder / "numba.py").write_text("raise ModuleNotFoundError(name='numba')")
    command = "PYTHONPATH=. sfslantfd vel=2000 nz=3 dz=5"
    assert "lacks numba; install that package" in sf.refusal(command, PULSE)
