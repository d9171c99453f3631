"""To LaTeX and from it: the results that a paper calls by name, and its captions."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from html import escape

from slantwave.book.contents import Claim, Finding, as_json, capitalised, quantity
from slantwave.common.errors import InputError

_TEXT = {
    **{mark: rf"\{mark}" for mark in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': r"\texttt{\char34}",
    "-": "-{}",
    "’": "'",
    "\xa0": "~",
}
_MATH = {
    **{mark: mark for mark in "<>|"},
    "−": "-",
    "×": r"{\times}",
    "±": r"\pm",
    "≤": r"\le",
    "≥": r"\ge",
    "∂": r"\partial",
    "°": r"^\circ",
    "′": "'",
    "″": "''",
}
_SIGNS = {
    **{name: mark for mark, name in _MATH.items() if name.startswith("\\")},
    **{rf"\{mark}": mark for mark in "#$%&_{} "},
    **{rf"\{name}": name for name in ("sin", "cos", "tan", "log")},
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


def escaped(text: str) -> str:
    """Plain ``text`` as LaTeX that prints it: Greek, signs and raised or lowered letters too."""
    joined = "".join(map(_character, text))
    joined = re.sub(r"\}\\ensuremath\{(?=[_^]\{)", "", joined)  # a script goes on its own symbol
    while (merged := re.sub(r"([_^])\{([^{}]*)\}\1\{", r"\1{\2", joined)) != joined:
        joined = merged
    return re.sub(r"\b([Ee]qs?\.|al\.) ", r"\1\\ ", joined)


def definitions(results: Sequence[Claim | Finding]) -> str:
    """The results in the macros of the book's preamble.tex, under a comment that has them whole."""
    lines = [_define("result", each.key, quantity(each.value, each.unit)) for each in results]
    for claim in (each for each in results if isinstance(each, Claim)):
        cells = (
            f"{claim.statement} ({claim.where})",
            capitalised(claim.measure) + (f" ({claim.rule})" if claim.rule else ""),
            quantity(claim.value, claim.unit),
            claim.verdict,
        )
        lines.append(_define("claim", claim.key, claim.verdict.replace("partly", "holds partly")))
        lines.append(rf"\claimrow{{{' & '.join(map(escaped, cells))}}}")
    return f"%{as_json(results)}" + "".join(f"{line}\n" for line in lines)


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


def _character(mark: str) -> str:
    if mark in _TEXT:
        return _TEXT[mark]
    kind = unicodedata.decomposition(mark).partition(" ")[0]
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(mark, ""))
    if mark in _MATH:
        symbol = _MATH[mark]
    elif kind in ("<sub>", "<super>"):
        plain = unicodedata.normalize("NFKC", mark).replace("−", "-")
        symbol = f"{'_' if kind == '<sub>' else '^'}{{{plain}}}"
    elif greek:
        name = greek[2].replace("LAMDA", "LAMBDA")
        symbol = "\\" + (name.lower() if greek[1] == "SMALL" else name.title())
    else:
        return mark
    return rf"\ensuremath{{{symbol}}}"


def _define(kind: str, key: str, text: str) -> str:
    return rf"\computed{{{kind}}}{{{key}}}{{{escaped(text)}}}"
