"""The static page that shows every figure with its caption and recipe, and the papers' claims."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import quote

from slantwave.book.contents import CONTENTS, Claim, Contents, Entry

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
        "Rosales and Biondi, Converted-mode angle-domain common-image gathers for migration "
        "velocity analysis",
    ),
    "invray": _Chapter(
        "Inverse rays",
        "Wang and Chang (2005), Inverse-ray imaging of a 3D homogeneous layer based on "
        "common-shot gathers of oblique profiles",
    ),
    "slantfd": _Chapter(
        "Slant frames",
        "Estevez, Slant frames in layered media; Claerbout, Coupled slanted waves, "
        "monochromatic derivation",
    ),
    "madagascar": _Chapter("With stock programs", "Built only where Madagascar is installed"),
}
_NUMBERED = re.compile(r"(fig|table)(a?)(\d+)([a-z]?)-")


def write(page: Path, projects: Sequence[Path]) -> None:
    """Write ``page`` for the built ``projects``, which lie below its folder."""
    by_paper: dict[str, dict[Path, Contents]] = {paper: {} for paper in _CHAPTERS}
    for project in projects:
        contents = Contents.load(project / CONTENTS)
        if contents.figures or contents.claims:
            by_paper.setdefault(project.parent.name, {})[project.relative_to(page.parent)] = (
                contents
            )
    page.write_text("\n".join(_page({k: v for k, v in by_paper.items() if v})), "utf-8")


def _page(papers: dict[str, dict[Path, Contents]]) -> Iterator[str]:
    chapters = {paper: _CHAPTERS.get(paper, _Chapter(paper, "")) for paper in papers}
    yield '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield '<title>The slantwave book</title>\n<link rel="icon" href="data:,">'
    yield f"<style>\n{STYLE.read_text('utf-8')}</style>"
    yield "<header><h1>The slantwave book</h1>"
    yield (
        "<p>The figures of five papers, regenerated from synthetic data, and some of our own. "
        "A numbered figure follows the paper's figure of that number. The programs computed "
        "every curve, point and value; a figure's recipe lists the commands.</p><nav>"
    )
    for paper, chapter in chapters.items():
        yield f'<a href="#{quote(paper)}">{escape(chapter.title)}</a>'
    yield '<a href="#claims">The papers’ claims</a></nav></header><main>'
    for paper, chapter in chapters.items():
        yield f'<section id="{quote(paper)}"><h2>{escape(chapter.title)}</h2>'
        yield f'<p class="source">{escape(chapter.source)}</p>'
        figures = [
            (entry, folder, contents.title)
            for folder, contents in papers[paper].items()
            for entry in contents.figures
        ]
        for entry, folder, title in sorted(figures, key=lambda figure: _place(figure[0].name)):
            yield from _figure(entry, folder, title)
        yield "</section>"
    yield '<section id="claims"><h2>The papers’ claims, beside our values</h2>'
    yield (
        "<p>Where a paper speaks of its own data, the verdict is on our synthetic stand-in, as our "
        "programs image it.</p>"
    )
    for paper, chapter in chapters.items():
        if claims := [claim for contents in papers[paper].values() for claim in contents.claims]:
            yield f"<h3>{escape(chapter.title)}</h3>"
            yield from _table(claims)
    yield "</section></main>\n</html>\n"


def _place(name: str) -> tuple[int, str, int, str]:
    """The paper's figures by number, then its appendix and its tables, then our own."""
    if numbered := _NUMBERED.match(name):
        kind, appendix, number, part = numbered.groups()
        return int(kind == "table"), appendix, int(number), part
    return 2, "", 0, ""


def _heading(name: str) -> str:
    if numbered := _NUMBERED.match(name):
        kind, appendix, number, part = numbered.groups()
        return f"{'Figure' if kind == 'fig' else 'Table'} {appendix.upper()}{number}{part}."
    return "Our figure."


def _figure(entry: Entry, folder: Path, title: str) -> Iterator[str]:
    files = quote(f"{folder.as_posix()}/Fig/{entry.name}")
    recipe = "\n".join(entry.recipe)
    yield f'<figure><a href="{files}.pdf"><img src="{files}.png" alt="{escape(entry.name)}"></a>'
    yield f"<figcaption><b>{_heading(entry.name)}</b> {escape(entry.caption)}"
    yield f"<details><summary>Recipe</summary><pre>{escape(recipe)}</pre>"
    yield f'<p>From <a href="{quote(folder.as_posix())}/SConstruct">{escape(title)}</a>.</p>'
    yield "</details></figcaption></figure>"


def _table(claims: Sequence[Claim]) -> Iterator[str]:
    yield '<div class="scrolls"><table>'
    yield "<tr><th>The paper says<th>We compute<th>Value<th>Verdict</tr>"
    for claim in claims:
        verdict = (
            '<td class="holds">✓ holds' if claim.holds else '<td class="fails">✗ does not hold'
        )
        unit = claim.unit if claim.unit in ("", "°", "%") else f" {claim.unit}"
        measure = claim.measure[:1].upper() + claim.measure[1:]
        yield (
            f"<tr><td>{escape(claim.statement)}<small>{escape(claim.where)}</small>"
            f'<td>{escape(measure)}<td class="value">{claim.value:.3g}{escape(unit)}'
            f"{verdict}</tr>"
        )
    yield "</table></div>"
