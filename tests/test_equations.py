"""docs/equations.md names the functions of every equations.py, and no others.

A section belongs to the module whose full name it gives, and names functions as `name()`.
"""

import importlib
import inspect
import re

import pytest

from slantwave.book.imports import PACKAGE
from tests.programs import ROOT

MODULES = sorted(
    f"slantwave.{file.parent.name}.equations" for file in PACKAGE.glob("*/equations.py")
)


def indexed():
    """The functions that the index names, by module."""
    names = {}
    for section in (ROOT / "docs" / "equations.md").read_text().split("\n## ")[1:]:
        (module,) = set(re.findall(r"`(slantwave\.\w+\.equations)`", section))
        names.setdefault(module, set()).update(re.findall(r"`(\w+)\(\)`", section))
    return names


def test_the_index_covers_the_subjects_that_have_equations():
    assert sorted(indexed()) == MODULES


@pytest.mark.parametrize("module", MODULES)
def test_the_index_names_exactly_the_public_functions(module):
    functions = inspect.getmembers(importlib.import_module(module), inspect.isfunction)
    ours = {name for name, function in functions if function.__module__ == module}
    assert indexed()[module] == {name for name in ours if not name.startswith("_")}
