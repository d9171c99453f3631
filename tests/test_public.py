"""What users may rely on is listed in public.txt, and only ever grows.

After a deliberate addition, ./run docs renews it. The change to that
file must only add lines, or arguments that have defaults to the end of a line, or widen a parameter
from a number to a string that may still be that number. A listed default may be blanked only if
leaving the parameter out never meant that value.
"""

import doctest
import inspect
from dataclasses import fields, is_dataclass

import pytest

from slantwave.book.api import public_packages
from slantwave.book.imports import mains
from slantwave.rsf.manual import Manual
from tests.programs import ROOT

PACKAGES = public_packages()


def signature(function):
    if hasattr(function, "manual"):  # its keywords are its program's, which are listed last
        return "(data=None, earth=None, **parameters)"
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


def test_every_public_name_has_a_docstring():
    for package in PACKAGES:
        assert all(inspect.getdoc(getattr(package, name)) for name in package.__all__)


EXAMPLES = {
    name: text
    for package in PACKAGES[:-1]
    for name in package.__all__
    if ">>>" in (text := inspect.getdoc(thing := getattr(package, name)))
    or (inspect.isclass(thing) and not issubclass(thing, Exception))
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_class_has_an_example_and_every_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name], {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


if __name__ == "__main__":
    print(*surface(), sep="\n")
