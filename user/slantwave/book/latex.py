"""A chapter's captions and results as LaTeX, for its paper.tex to call by name."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from slantwave.book.contents import Claim, Contents, Finding, capitalised, numbered, quantity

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
_MACROS = r"""\newcommand{\computed}[2]{\ifcsname #1:#2\endcsname\csname #1:#2\endcsname
  \else\errmessage{No project of this chapter has the #1 #2}\fi}
\DeclareRobustCommand{\legend}[1]{\computed{figure}{#1}}
\DeclareRobustCommand{\result}[1]{\computed{result}{#1}}
\DeclareRobustCommand{\verdict}[1]{\computed{claim}{#1}}"""


def escaped(text: str) -> str:
    """Plain ``text`` as LaTeX that prints it: Greek, signs and raised or lowered letters too."""
    joined = "".join(map(_character, text))
    joined = re.sub(r"\}\\ensuremath\{(?=[_^]\{)", "", joined)  # a script goes on its own symbol
    while (merged := re.sub(r"([_^])\{([^{}]*)\}\1\{", r"\1{\2", joined)) != joined:
        joined = merged
    return re.sub(r"\b([Ee]qs?\.|al\.) ", r"\1\\ ", joined)


def definitions(projects: Sequence[Contents]) -> str:
    r"""``\legend``, ``\result`` and ``\verdict`` by name, and ``\claimstable``."""
    results = [result for project in projects for result in project.results]
    claims = [result for result in results if isinstance(result, Claim)]
    lines = [_MACROS]
    for entry in (entry for project in projects for entry in project.figures):
        after = numbered(entry.name)
        source = f" After the original’s {after}." if after else ""
        lines.append(_define("figure", entry.name, f"{entry.caption}{source} {entry.origin}"))
    lines += [_define("result", result.key, _value(result)) for result in results]
    lines += [_define("claim", c.key, c.verdict.replace("partly", "holds partly")) for c in claims]
    lines.append(r"\newcommand{\claimstable}{" + "\n".join(_table(claims)) + "}")
    return "\n".join(lines) + "\n"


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
    return rf"\expandafter\newcommand\csname {kind}:{key}\endcsname{{{escaped(text)}}}"


def _value(result: Claim | Finding) -> str:
    return quantity(result.value, result.unit)


def _table(claims: Sequence[Claim]) -> Iterator[str]:
    shares = 0.30, 0.35, 0.13, 0.13
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{s}\textwidth}}" for s in shares)
    yield rf"{{\footnotesize\begin{{longtable}}{{@{{}}{columns}@{{}}}}"
    yield r"\toprule The original says & We compute & Value & Verdict \\ \midrule \endhead"
    yield r"\bottomrule \endfoot"
    for claim in claims:
        rule = f" ({claim.rule})" if claim.rule else ""
        cells = (
            f"{claim.statement} ({claim.where})",
            capitalised(claim.measure) + rule,
            _value(claim),
            claim.verdict,
        )
        yield " & ".join(map(escaped, cells)) + r" \\ \addlinespace"
    yield r"\end{longtable}}"
