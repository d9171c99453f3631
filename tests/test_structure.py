"""The rules of docs/architecture.md."""

import ast
import importlib
import re
import shlex
import sys
import tomllib
from collections import Counter

import pytest

import slantwave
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
    "programs": {*SUBJECTS, *FLOORS, "recordings", "rsf", "tables", "pictures"},
    "recordings": {"rsf", "tables", "surveys", "_jit", "common"},
    "rsf": {"tables", "common", "__version__"},
    "tables": {"common"},
    "pictures": {"common"},
    "installation": {"rsf", "common"},
    "book": {"common", "_jit", "rsf"},
}
METHODS = {  # each may import those before it
    "conversion": ["points", "stack"],
    "angles": ["migration", "transform", "velocity"],
    "inverse_rays": ["rays", "sorting", "normals", "methods", "maps", "modelling"],
    "slant_frames": ["propagator", "modelling", "migration", "plane_waves"],
}
MOST_MODULES = 15
each_main = pytest.mark.parametrize("main", mains().values(), ids=mains())


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_run_one_way(part):
    names = {name for module in (PACKAGE / part).rglob("*.py") for name in imported_names(module)}
    ours = {name.split(".")[1] for name in names if name.startswith("slantwave.")}
    assert ours <= {part, *MAY_IMPORT[part]}
    barred = {"SCons", "rsf", "m8r"} | (set() if part == "pictures" else {"matplotlib"})
    if part != "book":
        assert not {name.split(".")[0] for name in names} & barred
    assert not [name for name in names if name.startswith("matplotlib.pyplot")]


def test_every_package_has_a_rule():
    assert {init.parent.name for init in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


def test_only_the_programs_and_their_files_know_of_a_running_program():
    running = ("runner", "streams", "parameters.Par", "Par", "Input", "Output")
    for module in PACKAGE.glob("*/**/*.py"):
        if module.relative_to(PACKAGE).parts[0] not in ("programs", "rsf", "book"):
            names = set(imported_names(module))
            assert not names & {f"slantwave.rsf.{name}" for name in running}, module
            assert not any(f"rsf.{name}(" in module.read_text() for name in running), module


def test_only_the_count_of_cores_asks_who_started_the_process():
    askers = [module.name for module in PACKAGE.rglob("*.py") if "ancestors(" in module.read_text()]
    assert askers == ["cores.py"]


def test_no_folder_holds_more_than_can_be_taken_in():
    modules = [each for each in PACKAGE.rglob("[!M]*.py") if each.name != "__init__.py"]
    counts = Counter(module.parent for module in modules)
    assert not {folder: count for folder, count in counts.items() if count > MOST_MODULES}


@pytest.mark.parametrize(("subject", "methods"), METHODS.items(), ids=METHODS)
def test_the_methods_of_a_subject_import_one_another_one_way(subject, methods):
    folders = {init.parent.name for init in (PACKAGE / subject).glob("*/__init__.py")}
    assert folders == set(methods)
    for place, method in enumerate(methods):
        modules = (PACKAGE / subject / method).glob("*.py")
        names = {name for module in modules for name in imported_names(module)}
        assert not [
            name
            for name in names
            for later in methods[place + 1 :]
            if name.startswith(f"slantwave.{subject}.{later}.")
        ]


@each_main
def test_a_main_is_its_parameters_and_one_call(main):
    (function,) = (node for node in ast.parse(main.read_text()).body if hasattr(node, "args"))
    *parameters, last = map(ast.unparse, function.body[1:])
    assert all(re.fullmatch(r"par\.\w+\(.*\)|\w+_parameters\(par\)", line) for line in parameters)
    assert last.startswith(f"run({main.stem[1:]}, par")
    assert main.stem[1:] in slantwave.__all__


def test_importing_the_library_leaves_the_environment_alone(sf):
    code = "import os; was = {**os.environ}; from slantwave import *; print(was == os.environ)"
    ranks = "env -u OPENBLAS_NUM_THREADS OMPI_COMM_WORLD_LOCAL_SIZE=64"
    assert sf.check(f"{ranks} {shlex.quote(sys.executable)} -c '{code}'") == "True\n"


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
    called = []
    for node in shared:  # a function comes before those that it calls
        callers = [main.read_text(), *map(ast.unparse, called)]
        if any(f"{getattr(node, 'name', None)}(par)" in text for text in callers):
            called.append(node)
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
