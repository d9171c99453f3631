"""What users may rely on is listed in public.txt, and only ever grows.

After a deliberate addition: python -m tests.test_public > tests/public.txt. The change to that
file must only add lines, or arguments that have defaults to the end of a line, or widen a parameter
from a number to a string that may still be that number.
"""

import doctest
import importlib
import inspect
from dataclasses import fields, is_dataclass

import pytest

from slantwave.book.imports import mains
from slantwave.rsf.manual import Manual
from tests.programs import ROOT

PARTS = ["", ".rsf", ".earth", ".surveys"]
PARTS += [".conversion", ".angles", ".registration", ".inverse_rays", ".slant_frames", ".book"]
PACKAGES = [importlib.import_module(f"slantwave{part}") for part in PARTS]


def signature(function):
    full = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in full.parameters.values() if p.name != "self"]
    return str(inspect.Signature(bare))


def members(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("slantwave")]
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    if is_dataclass(kind):
        names -= {field.name for field in fields(kind)}
    for name in sorted(names - set(getattr(kind, "_fields", ()))):
        member = getattr(kind, name)
        yield name + (signature(member) if callable(member) else "")


def surface():
    for package in PACKAGES:
        for name in package.__all__:
            thing, full = getattr(package, name), f"{package.__name__}.{name}"
            is_class = inspect.isclass(thing)
            yield full if is_class and issubclass(thing, Exception) else full + signature(thing)
            yield from (f"{full}.{member}" for member in (members(thing) if is_class else ()))
    for manual in map(Manual.of, mains().values()):
        for name, entry in sorted(manual.parameters.items()):
            default = " (required)" if entry.default is None else entry.default
            yield f"{manual.program} {entry.kind} {name}={default}"


def test_the_public_surface_is_the_listed_one():
    assert list(surface()) == (ROOT / "tests" / "public.txt").read_text().splitlines()


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "python.md").read_text()
    for package in PACKAGES:
        for name in package.__all__:
            assert f"`{name}`" in page
            assert inspect.getdoc(getattr(package, name))


CLASSES = {
    name: thing
    for package in PACKAGES[:-1]
    for name in package.__all__
    if inspect.isclass(thing := getattr(package, name)) and not issubclass(thing, Exception)
}


@pytest.mark.parametrize("name", CLASSES)
def test_a_public_class_has_an_example_that_runs(name):
    text = inspect.getdoc(CLASSES[name])
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


if __name__ == "__main__":
    print(*surface(), sep="\n")
