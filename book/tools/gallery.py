"""The static page that shows every figure with its caption and recipe, and the papers' claims."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import quote

from book.tools.captions import as_html, captions
from slantwave.book.contents import (
    CONTENTS,
    Claim,
    Contents,
    Entry,
    Finding,
    capitalised,
    numbered,
    quantity,
)

STYLE = Path(__file__).with_name("gallery.css")


@dataclass(frozen=True)
class _Chapter:
    title: str
    source: str


_CHAPTERS = {
    "dacp": _Chapter(
        "Conversion points",
        "Tang, Chang and Liou (2010), Asymptotic conversion point equations for converted waves "
        "reflected from a dipping reflector",
    ),
    "psadcig": _Chapter(
        "P-S angle gathers",
        "Rosales and Biondi (2005), Converted-mode angle-domain common-image gathers for migration "
        "velocity analysis",
    ),
    "invray": _Chapter(
        "Inverse rays",
        "Wang and Chang (2005), Inverse-ray imaging of a 3D homogeneous layer based on "
        "common-shot gathers of oblique profiles",
    ),
    "slantfd": _Chapter(
        "Slant frames",
        "Estevez (1975), Slant frames in layered media; Claerbout (1975), Coupled slanted waves, "
        "monochromatic derivation",
    ),
    "madagascar": _Chapter("With stock programs", "Built only where Madagascar is installed"),
}
_MARKS = {"holds": ("holds", "✓"), "partly": ("partly", "≈"), "does not hold": ("fails", "✗")}
_PREFACE = """<p>The figures of five papers, regenerated from synthetic data, and some of our own.
A numbered figure follows the paper’s figure of that number, and an equation’s number is the
paper’s too.</p>
<p>Each caption names the programs that ran for its figure, and its recipe lists every step. Where
no program ran, the figure shows a model or evaluates the library’s equations. The Python beside
each project makes its models, its exact answers and the simpler methods that it compares with,
and measures the errors. Values marked “printed” are copied from a paper.</p>"""


def write(page: Path, projects: Sequence[Path], typeset: Sequence[Path] = ()) -> None:
    """Write ``page`` for the built ``projects`` below its folder, and the chapters ``typeset``."""
    by_paper: dict[str, dict[Path, Contents]] = {paper: {} for paper in _CHAPTERS}
    skipped = {}
    for project in projects:
        contents = Contents.load(project / CONTENTS)
        if contents.lacks:
            skipped[project] = contents
        elif contents.figures or contents.results:
            by_paper.setdefault(project.parent.name, {})[project] = contents
    pdfs = {chapter.name: chapter.relative_to(page.parent) / "paper.pdf" for chapter in typeset}
    papers = {paper: projects for paper, projects in by_paper.items() if projects}
    page.write_text("\n".join(_page(page.parent, papers, pdfs, skipped)), "utf-8")


def _page(
    top: Path,
    papers: dict[str, dict[Path, Contents]],
    pdfs: dict[str, Path],
    skipped: dict[Path, Contents],
) -> Iterator[str]:
    chapters = {paper: _CHAPTERS.get(paper, _Chapter(paper, "")) for paper in papers}
    results = {
        paper: [result for contents in projects.values() for result in contents.results]
        for paper, projects in papers.items()
    }
    yield '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield '<title>The slantwave book</title>\n<link rel="icon" href="data:,">'
    yield f"<style>\n{STYLE.read_text('utf-8')}</style>"
    yield "<header><h1>The slantwave book</h1>"
    yield f"{_PREFACE}<nav>"
    for paper, chapter in chapters.items():
        yield f'<a href="#{quote(paper)}">{escape(chapter.title)}</a>'
    yield '<a href="#claims">The papers’ claims</a></nav></header><main>'
    if skipped:
        yield from _skipped(top, skipped)
    for paper, chapter in chapters.items():
        yield f'<section id="{quote(paper)}"><h2>{escape(chapter.title)}</h2>'
        yield f'<p class="source">{escape(chapter.source)}.'
        if paper in pdfs:
            yield f'<a href="{quote(pdfs[paper].as_posix())}">Read this chapter as a paper.</a>'
        yield "</p>"
        figures = [
            (entry, folder, contents.title)
            for folder, contents in papers[paper].items()
            for entry in contents.figures
        ]
        for entry, folder, title in sorted(figures, key=lambda figure: _place(figure[0].name)):
            caption = _caption(entry, folder, results[paper])
            yield from _figure(entry, top, folder, title, caption)
        if findings := [r for r in results[paper] if isinstance(r, Finding)]:
            yield "<h3>Our own results</h3>"
            yield from _findings(findings)
        yield "</section>"
    yield '<section id="claims"><h2>The papers’ claims, beside our values</h2>'
    yield (
        "<p>Where a paper speaks of its own data, the verdict is on our synthetic stand-in, as our "
        "programs image it. Under each verdict are its limits. Where the paper gives words and no "
        "number, the limits are our reading of them, so weigh the value itself.</p>"
    )
    for paper, chapter in chapters.items():
        if claims := [result for result in results[paper] if isinstance(result, Claim)]:
            yield f"<h3>{escape(chapter.title)}</h3>"
            yield from _claims(claims)
    yield "</section></main>\n</html>\n"


def _place(name: str) -> tuple[bool, tuple[str | int, ...]]:
    """The paper's figures by number, then its appendix and its tables, then our own."""
    number = numbered(name)
    return number is None, number or ()


def _skipped(top: Path, projects: dict[Path, Contents]) -> Iterator[str]:
    yield '<section id="skipped"><h2>Skipped</h2>'
    yield "<p>These projects need Madagascar. Source its env.sh, and build the book again.</p><ul>"
    for folder, contents in projects.items():
        link = quote(f"{folder.relative_to(top).as_posix()}/SConstruct")
        name, programs = "/".join(folder.parts[-2:]), ", ".join(contents.lacks)
        yield f'<li><a href="{link}">{escape(name)}</a>: {escape(contents.title)}.'
        yield f"<small>It runs {escape(programs)}.</small>"
    yield "</ul></section>"


def _caption(entry: Entry, folder: Path, results: Sequence[Claim | Finding]) -> str:
    """The caption in the chapter's paper, less the source's number, which the heading gives."""
    paper = folder.with_name("paper.tex")
    given = captions(paper.read_text("utf-8")) if paper.exists() else {}
    if entry.caption or (folder.name, entry.name) not in given:
        return escape(entry.caption)
    caption = re.sub(r" After the original's \w+~\w+\.$", "", given[folder.name, entry.name])
    return as_html(caption, results)


def _figure(entry: Entry, top: Path, project: Path, title: str, caption: str) -> Iterator[str]:
    folder, name = project.relative_to(top), escape(entry.name)
    figures = quote(f"{folder.as_posix()}/Fig")
    picture = f'<img src="{figures}/{quote(entry.name)}.png" alt="{name}">'
    if not (project / f"Fig/{entry.name}.png").exists():
        picture = f"{escape(entry.file)}, of which no picture could be made"
    heading = capitalised(str(numbered(entry.name) or "our figure"))
    recipe = "\n".join(entry.recipe)
    yield f'<figure id="{name}"><a href="{figures}/{quote(entry.file)}">{picture}</a>'
    yield f"<figcaption><b>{heading}.</b> {caption}"
    yield f"<small>{escape(entry.origin)}</small>"
    yield f"<details><summary>Recipe</summary><pre>{escape(recipe)}</pre>"
    yield f'<p>From <a href="{quote(folder.as_posix())}/SConstruct">{escape(title)}</a>.</p>'
    yield "</details></figcaption></figure>"


def _measured(result: Claim | Finding) -> str:
    value = quantity(result.value, result.unit)
    return f'<td>{escape(capitalised(result.measure))}<td class="value">{escape(value)}'


def _findings(findings: Sequence[Finding]) -> Iterator[str]:
    yield "<table><tr><th>We compute<th>Value</tr>"
    yield from (f"<tr>{_measured(finding)}</tr>" for finding in findings)
    yield "</table>"


def _claims(claims: Sequence[Claim]) -> Iterator[str]:
    yield '<div class="scrolls"><table class="claims">'
    yield "<tr><th>The paper says<th>We compute<th>Value<th>Verdict</tr>"
    for claim in claims:
        look, mark = _MARKS[claim.verdict]
        yield (
            f"<tr><td>{escape(claim.statement)}<small>{escape(claim.where)}</small>"
            f'{_measured(claim)}<td><span class="{look}">{mark} {claim.verdict}</span>'
            f"<small>{escape(capitalised(claim.rule))}</small></tr>"
        )
    yield "</table></div>"
