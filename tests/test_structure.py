"""The rules of docs/architecture.md."""

import ast
import importlib
import shlex
import sys
import tomllib

import pytest

from slantwave import Operator
from slantwave.book import reference
from slantwave.book.imports import PACKAGE, imported_names, mains
from slantwave.rsf.manual import Manual
from tests.programs import ROOT

PAPERS = ["conversion", "angles", "inverse_rays", "slant_frames"]
SUBJECTS = [*PAPERS, "registration"]
FLOORS = ["earth", "surveys", "signals", "_jit", "common"]
MAY_IMPORT = {
    **{subject: set(FLOORS) for subject in SUBJECTS},
    **{floor: set(FLOORS[FLOORS.index(floor) :]) for floor in FLOORS},
    "programs": {*SUBJECTS, *FLOORS, "recordings", "rsf", "tables"},
    "recordings": {"rsf", "tables", "surveys", "common"},
    "rsf": {"tables", "common", "__version__"},
    "tables": {"common"},
    "installation": {"rsf", "common"},
    "book": {"common", "_jit", "rsf"},
}
each_main = pytest.mark.parametrize("main", mains().values(), ids=mains())


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    names = {name for module in (PACKAGE / part).rglob("*.py") for name in imported_names(module)}
    ours = {name.split(".")[1] for name in names if name.startswith("slantwave.")}
    assert ours <= {part, *MAY_IMPORT[part]}
    if part != "book":
        assert not {name.split(".")[0] for name in names} & {"matplotlib", "SCons", "rsf", "m8r"}


def test_every_package_has_a_rule():
    assert {init.parent.name for init in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("subject", PAPERS)
def test_a_subject_has_equations_that_its_code_and_the_book_call(subject):
    for folder in (PACKAGE / subject, ROOT / "book"):
        names = {name for module in folder.rglob("*.py") for name in imported_names(module)}
        assert f"slantwave.{subject}.equations" in names


def test_whatever_has_an_adjoint_is_an_operator():
    for subject in SUBJECTS:
        package = importlib.import_module(f"slantwave.{subject}")
        for thing in map(vars(package).get, package.__all__):
            if hasattr(thing, "adjoint") or hasattr(thing, "model"):
                assert issubclass(thing, Operator)


def test_importing_the_mains_loads_nothing_slow(sf):
    modules = [main.stem for main in mains().values()] + sorted(SUBJECTS)
    code = (
        "".join(f"import slantwave.{name}; " for name in modules)
        + "import sys; print(*sys.modules)"
    )
    loaded = set(sf.check(f"{shlex.quote(sys.executable)} -c '{code}'").split())
    slow = {"numba", "tqdm", "matplotlib", "segyio", "pyproj"}
    slow |= {f"scipy.{name}" for name in ("fft", "linalg", "ndimage", "sparse", "special")}
    assert not loaded & slow


def test_every_main_is_installed_as_a_command():
    scripts = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
    assert scripts == {f"sf{name}": f"slantwave.M{name}:main" for name in mains()}


@each_main
def test_every_parameter_that_a_main_reads_is_in_its_manual(main):
    shared = ast.parse((main.parent / "programs" / "parameters.py").read_text()).body
    called = [node for node in shared if f"{getattr(node, 'name', None)}(par)" in main.read_text()]
    read = {
        ast.unparse(node.args[0]).strip("'")
        for tree in (ast.parse(main.read_text()), *called)
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) in ("par.int", "par.float", "par.bool", "par.string")
    }
    parameters = Manual.of(main).parameters
    assert read == set(parameters)
    assert "verb" in parameters


@each_main
def test_a_manual_survives_the_quoting_of_sfdoc(main):
    manual = Manual.of(main)
    helps = [entry.help for entry in manual.parameters.values()]
    assert not any("#" in text for text in helps)
    for text in (manual.summary, manual.description, *helps):
        assert ast.literal_eval(f"'''{text}'''") == text


@each_main
def test_a_program_with_no_arguments_prints_its_manual(main, sf):
    manual = Manual.of(main)
    printed = sf.check(manual.program)
    assert manual.summary in printed
    assert all(f" {name}=" in printed for name in manual.parameters)


def test_the_reference_is_what_the_programs_say():
    assert (ROOT / "docs" / "reference.md").read_text() == reference.page() + "\n"
