"""Claims and findings as LaTeX, for a paper to call by name."""

import re
import unicodedata
from collections.abc import Sequence

from slantwave.book.contents import Claim, Finding, as_json, capitalised, quantity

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
