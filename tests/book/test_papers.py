"""Captions, numbers and verdicts as the gallery and the papers print them."""

import re

import pytest

from slantwave.book.contents import numbered, quantity
from slantwave.book.latex import escaped
from slantwave.book.verdicts import about, judge, over, under
from tests.programs import ROOT

CHAPTERS = sorted(folder for folder in (ROOT / "book/slantwave").iterdir() if folder.is_dir())


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (r"5% of $x_1 & \input{y}", r"5\% of \$x\_1 \& \textbackslash{}input\{y\}"),
        ("θₚ < 3°", r"\ensuremath{\theta_{p}} \ensuremath{<} 3\ensuremath{^\circ}"),
        ("km⁻¹²", r"km\ensuremath{^{-12}}"),
        ("Δλ in eq. 4", r"\ensuremath{\Delta}\ensuremath{\lambda} in eq.\ 4"),
    ],
)
def test_a_caption_stays_text(text, latex):
    assert escaped(text) == latex


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (7.372, "%", "7.37%"),
        (-5502, "m", "−5500\xa0m"),
        (2.34e-6, "", "2.3×10⁻⁶"),
        (1e-9, "", "10⁻⁹"),
        (0, "°", "0°"),
    ],
)
def test_numbers_have_three_figures_at_most(value, unit, text):
    assert quantity(value, unit) == text


def test_the_limits_that_decide_a_claim_are_the_ones_printed():
    claims = [judge("k", "", "", "", value, "%", under(2), about(2)) for value in (1.9, 2.1, 2.5)]
    assert [claim.verdict for claim in claims] == ["holds", "partly", "does not hold"]
    assert claims[0].rule == "holds if under 2%, partly if between 1.6% and 2.4%"
    assert judge("k", "", "", "", 0, "", over(0)).verdict == "does not hold"


def test_figures_sort_as_in_their_paper():
    names = ["table1-a", "figa1-a", "fig10-a", "fig2b-a", "fig2a-a"]
    expected = ["figure 2a", "figure 2b", "figure 10", "figure A1", "table 1"]
    assert list(map(str, sorted(map(numbered, names)))) == expected
    assert numbered("figure-of-ours") is None


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.name)
def test_a_paper_plots_each_figure_of_its_chapter_once_with_its_own_caption(chapter):
    paper, plotted = (chapter / "paper.tex").read_text(), []
    for folder, text in re.findall(r"\\inputdir\{(\w+)\}(.*?)(?=\\inputdir|\Z)", paper, re.DOTALL):
        for name, caption in re.findall(r"\\plot\{(.*?)\}\{.*?\}\{(.*)\}", text):
            assert caption == rf"\legend{{{name}}}"
            plotted.append((folder, name))
    assert len(set(plotted)) == len(plotted) > 0
    for recipe in chapter.glob("*/SConstruct"):
        for name in re.findall(r'Figure\(\s*"(.*?)"', recipe.read_text()):
            assert (recipe.parent.name, name) in plotted
