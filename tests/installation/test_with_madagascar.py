"""A registered copy of Madagascar: its own tools, and the projects of examples/."""

import re
import shlex
import shutil

import numpy as np
import pytest

from slantwave.rsf.manual import manuals
from tests.installation.homes import copied_home
from tests.programs import ROOT

pytestmark = pytest.mark.long


@pytest.fixture
def home(madagascar, tmp_path):
    home = copied_home(madagascar, tmp_path)
    home.register()
    return home


def test_a_stock_project_needs_no_prefix_and_its_parameters_are_checked(home):
    recipe = "from rsf.proj import *\nFlow('a', None, 'dacp vpvs=2 nz=1 o1=9 h0=3 {}=acp')\nEnd()\n"
    (home.folder / "SConstruct").write_text(recipe.format("method"))
    home.check(f"{home.scons} CHECKPAR=y")
    assert home.read("a").data == pytest.approx(2)
    (home.folder / "SConstruct").write_text(recipe.format("mehtod"))
    assert home.run(f"{home.scons} CHECKPAR=y").returncode
    assert home.messages[0] == 'No parameter "mehtod" in sfdacp'
    home.unregister()
    assert home.run(f"{home.scons} CHECKPAR=y").returncode
    assert "dacp: " in home.messages[0]
    assert "not found" in home.messages[0]


def test_sfdoc_shows_every_parameter_and_one_input_and_no_none(home):
    for manual in manuals():
        page = re.sub(".\b", "", home.check(f"sfdoc {manual.program}"))
        synopsis = page.partition("SYNOPSIS\n")[2].splitlines()[0]
        assert (synopsis.count("<"), synopsis.count(">")) == (manual.program != "sfslantdisp", 1)
        assert "None" not in page
        assert all(f" {name}=" in synopsis for name in manual.parameters)
        assert all(f" {name}=" in page for name in [*manual.parameters, *manual.aliases])
    assert "spikes" in home.check("sfdoc sfspike")


def test_m8r_runs_a_program(home):
    code = "import m8r; print(*m8r.dacp(vpvs=2, method='acp')[m8r.spike(n1=1, o1=9, n2=2, o2=3, "
    code += "d2=3)[0]][:].ravel())"
    assert home.check(f"{home.python} -c {shlex.quote(code)}").split() == ["2.0", "4.0"]


def peaks(cube):
    return cube.axes[0].values[cube.data.argmax(axis=-1)]


def check_psadcig(home):
    right, slow = (home.read(f"angles{vs}") for vs in (1000, 800))
    angles, middle = right.axes[1].values, right.axes[2].n // 2
    is_lit = (np.abs(angles) >= 10) & (np.abs(angles) <= 35)
    assert peaks(right)[middle, is_lit] == pytest.approx(600, abs=5)
    assert peaks(slow)[middle, is_lit].max() < 540
    assert np.ptp(peaks(slow)[middle, is_lit]) >= 10


def check_invray(home):
    found = home.read("map")
    x, y = found.axes[0].values, found.axes[1].values[:, None]
    error = np.abs(found.data - 2500 + 500 * np.exp(-((x - 300) ** 2 + 2 * y**2) / 4e6))
    assert np.median(error) < 1
    assert np.mean(error < 2 * home.read("error").data) > 0.9


def check_slantfd(home):
    image = home.read("image")
    fold = 500 + 30 * np.cos(image.axes[1].values / 250)
    assert peaks(image)[50:-50] == pytest.approx(fold[50:-50], abs=5)


@pytest.mark.parametrize("name", sorted(file.parent.name for file in ROOT.glob("examples/*/SC*")))
def test_an_example_builds_its_plots_and_finds_its_model(home, name):
    recipe = shutil.copy(ROOT / "examples" / name / "SConstruct", home.folder)
    home.check(home.scons)
    assert not [line for line in home.messages if "warning" in line or "NaN" in line]
    plots = list(home.folder.glob("Fig/*.vpl"))
    assert len(plots) == (home.folder / recipe).read_text().count("Result(")
    assert min(plot.stat().st_size for plot in plots) > 2000
    globals()[f"check_{name}"](home)
