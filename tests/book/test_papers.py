"""Captions, numbers and verdicts as the gallery and the papers print them."""

import ast
import re
import sys

import pytest

from book.tools.captions import as_html, captions
from slantwave.book.contents import Finding, numbered, quantity
from slantwave.book.imports import imported_names
from slantwave.book.latex import escaped
from slantwave.book.verdicts import about, judge, over, under
from tests.programs import ROOT

CHAPTERS = sorted(paper.parent for paper in ROOT.glob("book/slantwave/*/paper.tex"))
RECIPES = sorted(ROOT.glob("book/slantwave/*/*/SConstruct"))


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


def test_captions_are_read_by_project_and_figure():
    paper = r"""\inputdir{a} \plot[h]{one}{scale=1}{% a remark }
        Two {nested {groups}}, 5\%.}
        % \plot{gone}{}{Left out.}
        \inputdir{b} \multiplot{2}{one, two}{width=0.4\textwidth}{Both \}.}"""
    assert captions(paper) == {
        ("a", "one"): r"Two {nested {groups}}, 5\%.",
        ("b", "one"): r"Both \}.",
        ("b", "two"): r"Both \}.",
    }


@pytest.mark.parametrize(
    ("latex", "html"),
    [
        (r"$\theta_p < -3^\circ$", "θ<sub>p</sub> &lt; −3°"),
        (r"$\Delta\lambda^{-1}$, $t'$ and P-S's", "Δλ<sup>−1</sup>, t′ and P-S’s"),
        (r"\texttt{sfdacp} \& <b>", "<code>sfdacp</code> &amp; &lt;b&gt;"),
        (r"By \result{gap}.", "By 2.5\xa0m."),
    ],
)
def test_a_caption_reaches_the_gallery(latex, html):
    assert as_html(latex, [Finding("gap", "", 2.5, "m")]) == html


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda chapter: chapter.name)
def test_a_paper_plots_each_figure_of_its_chapter_once_and_inputs_all_its_claims(chapter):
    paper = (chapter / "paper.tex").read_text()
    plotted = re.findall(r"\\plot\{(.*?)\}", paper)
    assert len(set(plotted)) == len(plotted) > 0
    legends = captions(paper)
    for caption in legends.values():
        assert "\\" not in as_html(re.sub(r"\\(result|verdict)\b", "", caption)), caption
    for recipe in chapter.glob("*/SConstruct"):
        for name in re.findall(r'Result\(\s*"(.*?)"', recipe.read_text()):
            assert legends[recipe.parent.name, name]
        for name in re.findall(r'"([\w-]+)\.tex"', recipe.read_text()):
            assert rf"\input{{{recipe.parent.name}/{name}}}" in paper


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: "/".join(recipe.parts[-3:-1]))
def test_a_project_is_plain_rsf_proj_and_imports_nothing_of_ours(recipe):
    _, first, *_, last = map(ast.unparse, ast.parse(recipe.read_text()).body)
    assert (first, last) == ("from rsf.proj import *", "End()")
    others = {name for name in imported_names(recipe) if not name.startswith("rsf.proj")}
    assert {name.partition(".")[0] for name in others} <= sys.stdlib_module_names
