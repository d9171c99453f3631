"""The captions of a paper.tex, as the gallery shows them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from html import escape

from slantwave.book.contents import Claim, Finding, quantity
from slantwave.common.errors import InputError

_SIGNS = {
    **{rf"\{mark}": mark for mark in "#$%&_{} "},
    **{rf"\{name}": name for name in ("sin", "cos", "tan", "log")},
    r"\pm": "±",
    r"\le": "≤",
    r"\ge": "≥",
    r"\partial": "∂",
    r"\times": "×",
    r"\circ": "°",
    r"\approx": "≈",
    r"\,": "\u202f",
    "~": "\xa0",
    "---": "—",
    "--": "–",
    "``": "“",
    "''": "”",
    "'": "’",
}
_SIGNS_IN_MATH = {"-": "−", "'": "′", "''": "″"}
_TAGS = {"_": "sub", "^": "sup", r"\texttt": "code", r"\emph": "em", r"\textbf": "b"}
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|-{1,3}|``|''|.", re.DOTALL)
_PLOT = re.compile(r"\\(inputdir|(?:side|full)?plot|multiplot)\*?(?:\[[^]]*\])?(?=\s*\{)")


def captions(paper: str) -> dict[tuple[str, str], str]:
    """The LaTeX of each caption in the text of a ``paper``, by its project and its figure."""
    paper = re.sub(r"(?<!\\)%.*", "", paper)
    found: dict[tuple[str, str], str] = {}
    project = "."
    for command in _PLOT.finditer(paper):
        tokens = iter(_TOKEN.findall(paper, command.end()))
        if command[1] == "multiplot":
            _argument(tokens)
        names = _argument(tokens)
        if command[1] == "inputdir":
            project = names
        else:
            _argument(tokens)
            caption = " ".join(_argument(tokens).split())
            found |= {(project, name.strip()): caption for name in names.split(",")}
    return found


def as_html(text: str, results: Sequence[Claim | Finding] = (), *, is_math: bool = False) -> str:
    """A caption as HTML. A command that is not known here is shown as it stands."""
    tokens, page = iter(_TOKEN.findall(text)), ""
    by_key = {result.key: result for result in results}
    for token in tokens:
        if token == "$":
            is_math = not is_math
        elif token in _TAGS:
            inner = as_html(_argument(tokens), results, is_math=is_math)
            page += inner if inner == "°" else f"<{_TAGS[token]}>{inner}</{_TAGS[token]}>"
        elif token in (r"\result", r"\verdict"):
            if (result := by_key.get(key := _argument(tokens))) is None:
                raise InputError(f"a caption has {token}{{{key}}}, which no project gives; mend it")
            value = quantity(result.value, result.unit)
            page += escape(value if token == r"\result" else getattr(result, "verdict", value))
        elif token == r"\ref":
            name = _argument(tokens).removeprefix("fig:")
            page += f'<a href="#{escape(name)}">{escape(name)}</a>'
        elif token not in ("{", "}", r"\mathrm", r"\mathbf", r"\text"):
            signs = _SIGNS | _SIGNS_IN_MATH if is_math else _SIGNS
            page += escape(signs.get(token) or _greek(token))
    return page


def _argument(tokens: Iterator[str]) -> str:
    """Take the next token, or the next group without its braces."""
    first = next((token for token in tokens if not token.isspace()), "")
    if first != "{":
        return first
    text, depth = "", 1
    for token in tokens:
        if not (depth := depth + (token == "{") - (token == "}")):
            break
        text += token
    return text


def _greek(token: str) -> str:
    name = token.removeprefix("\\").removeprefix("var").replace("ambda", "amda")
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name}")
    except KeyError:
        return token
