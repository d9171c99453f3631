"""Every example in the docs runs, and every link leads somewhere."""

import re
import shlex
import sys

import pytest

from tests.programs import ROOT, madagascar_root

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)([^\n]*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def examples(page):
    """The language, marks and code of each block that is run or saved."""
    blocks = [(kind, marks.split(), code) for kind, marks, code in BLOCK.findall(page.read_text())]
    return [
        (kind, marks, code)
        for kind, marks, code in blocks
        if "skip" not in marks and (kind in ("sh", "python") or marks)
    ]


@pytest.mark.long
@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, sf):
    left_out = 0
    for kind, marks, code in examples(page):
        saved = [mark.removeprefix("file=") for mark in marks if mark.startswith("file=")]
        if saved:
            (sf.folder / saved[0]).write_text(code)
        elif "madagascar" in marks and not madagascar_root():
            left_out += 1
        else:
            python = f"{shlex.quote(sys.executable)} -c {shlex.quote(code)}"
            sf.check(python if kind == "python" else f"set -e\n{code}")
            assert not [line for line in sf.messages if "is not a parameter" in line]
    if left_out:
        pytest.skip(f"{left_out} of the page's examples need Madagascar; the others ran")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    prose = BLOCK.sub("", page.read_text())
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)$", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
