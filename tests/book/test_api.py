"""docs/api.md is what the docstrings say, and has every public name."""

import inspect
import re
from dataclasses import dataclass
from types import ModuleType

from slantwave.book import api
from tests.programs import ROOT
from tests.test_public import PACKAGES, members

PAGE = (ROOT / "docs" / "api.md").read_text()
ENTRIES = dict(re.findall(r"^### (\w+)\n(.*?)(?=^##|\Z)", PAGE, re.DOTALL | re.MULTILINE))
PUBLIC = {name: getattr(package, name) for package in PACKAGES for name in package.__all__}


def test_the_page_is_what_the_docstrings_say():
    assert api.page() + "\n" == PAGE, "run python -m slantwave.book.api > docs/api.md"


def test_every_public_name_has_one_heading_and_one_link_in_the_index():
    assert sorted(re.findall(r"^### (.+)", PAGE, re.MULTILINE)) == sorted(PUBLIC)
    assert len({name.lower() for name in PUBLIC}) == len(PUBLIC)  # an address has no capitals
    index = PAGE.partition("\n## ")[0]
    for package in PACKAGES:
        for name in package.__all__:
            assert getattr(package, name) is PUBLIC[name]
            assert index.count(f"[`{name}`](#{name.lower()})") == 1


def test_every_public_member_is_under_its_class_or_a_base_that_it_links_to():
    for name, kind in PUBLIC.items():
        bases = re.findall(r"methods and properties of \[`(\w+)`", ENTRIES[name])
        text = "".join(ENTRIES[each] for each in (name, *bases))
        for member in members(kind) if inspect.isclass(kind) else ():
            assert re.search(rf"^- `{member.partition('(')[0]}[`(].*: \S", text, re.MULTILINE)


@dataclass
class Bed:
    """A bed, with |dip| < 90 and a ``depth``. See `psccp`, `Bed.top` and `elsewhere`.

    Parameters
    ----------
    depth, dip : float
        Where it is,
        and how it lies.

    References
    ----------
    Nobody, 2000.

    Examples
    --------
    A flat one:

    >>> Bed(1.0).dip
    0.0
    """

    depth: float
    dip: float = 0.0

    def top(self, x: float, *, sides: tuple[int, int] = (0, 1)) -> float:
        """The depth at ``x``.

        This paragraph is left out.
        """


def psccp(data, earth=None, *, nz=None, dz=None):
    """Stack.

    Returns
    -------
    Bed
        What was found.

    Other Parameters
    ----------------
    nz
        Number of depths.
    """


def sample_page():
    packages = [ModuleType("slantwave"), ModuleType("slantwave.earth")]
    Bed.__module__ = "slantwave.earth"
    for package, things in zip(packages, ([Bed, psccp], [Bed]), strict=True):
        package.__all__ = [thing.__name__ for thing in things]
        vars(package).update(zip(package.__all__, things, strict=True))
    return api.page_of(packages)


def test_a_class_is_set_as_markdown():
    assert sample_page().split("### ")[1].strip().split("\n\n") == [
        "Bed",
        "```text\nBed(depth, dip=0.0)\n```",
        r"A bed, with |dip| \< 90 and a `depth`. "
        "See [`psccp`](#psccp), [`Bed.top`](#bed) and `elsewhere`.",
        "`slantwave.earth` exports it too.",
        "**Parameters**",
        "- `depth`, `dip`: Where it is, and how it lies.",
        "**Methods and properties**",
        "- `top(x, *, sides=(0, 1))`: The depth at `x`.",
        "**Examples**",
        "A flat one:",
        "```pycon\n>>> Bed(1.0).dip\n0.0\n```",
        "**References**",
        "Nobody, 2000.",
    ]


def test_the_function_of_a_program_leaves_its_keywords_to_the_programs_reference():
    entry = sample_page().split("### ")[2]
    assert "psccp(data, earth=None, ...)" in entry
    assert "- [`Bed`](#bed): What was found." in entry
    assert "(reference.md#sfpsccp)" in entry
    assert "nz" not in entry
