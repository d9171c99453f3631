"""A program's manual, read from the lines of its main. Madagascar's sfdoc is given the same."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

PACKAGE = Path(__file__).parents[1]

_DOCSTRING = re.compile(r'"""(.+?)"""', re.DOTALL)
_PARAMETER = re.compile(
    r'par\.(bool|int|float|string)\(\s*"(\w+)"\s*(?:,\s*([^)]+))?\)\s*#\s*(\[[^\]]+\])?\s*(.+)'
)
_SHARED = re.compile(r"\b(\w+_parameters)\(par\)")
_STREAMS = {
    "< in.rsf": re.compile(r"rsf\.Input\(\)|run\(\w+, par\)"),
    "> out.rsf": re.compile(r"rsf\.Output\(\)|run\(\w+, par\b"),
}
_SHOWN_DEFAULTS = {"None": "", "True": "y", "False": "n"}


@dataclass(frozen=True)
class Parameter:
    """One line of a manual. ``default`` is None for a parameter that is required."""

    name: str
    kind: str
    default: str | None
    choices: str
    help: str

    @property
    def key(self) -> str:
        """What is typed before the value or, for a command's file, what stands for it."""
        return self.name if self.name.isupper() else f"{self.name}="

    @property
    def file(self) -> str:
        """A name for the file that the parameter writes, or "" if it writes none."""
        written = re.match("(CSV )?file to write", self.help)
        return f"{self.name}.{'csv' if written[1] else 'rsf'}" if written else ""

    @property
    def explanation(self) -> str:
        """The help, which also says if the parameter is required."""
        return f"{self.help} (required)" if self.default is None else self.help


@dataclass(frozen=True)
class Manual:
    """What a program says of itself."""

    program: str
    summary: str
    description: str
    redirections: str
    parameters: dict[str, Parameter]

    @classmethod
    def of(cls, main: Path) -> Manual:
        """The manual of a program's ``Mname.py``, or of a command's ``name/main.py``."""
        source = _SHARED.sub(_shared_lines, main.read_text("utf-8"))
        summary, _, description = _DOCSTRING.findall(source)[0].partition("\n")
        parameters = {}
        for kind, name, default, choices, text in _PARAMETER.findall(source):
            shown = _SHOWN_DEFAULTS.get(default, default.strip('"')) if default else None
            choices = "[y/n]" if kind == "bool" else choices
            parameters[name] = Parameter(name, kind, shown, choices, text.strip())
        redirections = " ".join(shown for shown, call in _STREAMS.items() if call.search(source))
        program = main.parent.name if main.stem == "main" else re.sub("^M", "sf", main.stem)
        return cls(program, summary, description.strip(), redirections, parameters)

    @property
    def module(self) -> str:
        """The name of the main in the package."""
        return re.sub("^sf", "M", self.program)

    @property
    def aliases(self) -> dict[str, str]:
        """The other names that parameters go by, each with the parameter's own."""
        return aliases_among(self.parameters)

    @property
    def operands(self) -> list[str]:
        """The parameters in capitals: a command's files, which go by position and with no key."""
        return [name for name in self.parameters if name.isupper()]

    @property
    def synopsis(self) -> str:
        """The shortest command line."""
        if self.operands:
            return f"python -m slantwave {self.program} {' '.join(self.operands)} [key=value ...]"
        required = [f"{name}=" for name, entry in self.parameters.items() if entry.default is None]
        return " ".join([self.program, *required, "[key=value ...]", self.redirections])

    @property
    def other_names(self) -> str:
        """The `aliases` as a sentence, or ""."""
        pairs = ", ".join(f"{alias}= for {name}=" for alias, name in self.aliases.items())
        return pairs and f"You may write {pairs}."

    @property
    def long_synopsis(self) -> str:
        """The command line with every key and its default, as sfdoc shows a stock program's."""
        keys = (entry.key + (entry.default or entry.file) for entry in self.parameters.values())
        return " ".join([self.program, self.redirections, *keys])

    def __str__(self) -> str:
        sections = {
            "NAME": f"{self.program}: {self.summary}",
            "SYNOPSIS": self.synopsis,
            "DESCRIPTION": self.description,
            "PARAMETERS": "\n".join(map(_entry, self.parameters.values())),
            "OTHER NAMES": textwrap.fill(self.other_names, 96),
        }
        return "\n\n".join(
            f"{title}\n{textwrap.indent(body, '    ')}" for title, body in sections.items() if body
        )


def aliases_among(names: Collection[str]) -> dict[str, str]:
    """The names that stock programs have for any of a program's ``names``, each with ours.

    They write an origin as ``t0=``, and call the velocity either ``vel=`` or ``vp=``.
    """
    aliases = {"vel": "vp", "vp": "vel"}
    if "n1" in names:  # a grid of depths and offsets, whose parameters count its axes
        for letter, number in ("z", "1"), ("h", "2"):
            aliases |= {key + letter: key + number for key in "nod"} | {f"{letter}0": f"o{number}"}
    aliases |= {f"{name[1:]}0": name for name in names if re.fullmatch("o[a-z]", name)}
    return {alias: name for alias, name in aliases.items() if name in names and alias not in names}


def manuals() -> list[Manual]:
    """The manual of every program, in the order of their names."""
    return [Manual.of(main) for main in sorted(PACKAGE.glob("M*.py"))]


def command_manuals() -> list[Manual]:
    """The manual of every command of ``python -m slantwave`` that has parameters."""
    return [Manual.of(main) for main in sorted(PACKAGE.glob("programs/*/main.py"))]


def _shared_lines(call: re.Match[str]) -> str:
    """The body of the function, among those that several programs share, that a main calls."""
    source = (PACKAGE / "programs" / "parameters.py").read_text("utf-8")
    return _SHARED.sub(_shared_lines, source.partition(f"def {call[1]}(")[2].partition("\ndef ")[0])


def _entry(parameter: Parameter) -> str:
    lead = f"{parameter.kind:7}{parameter.key}{parameter.default or ''}"
    text = f"{parameter.choices} {parameter.explanation}".strip()
    return textwrap.fill(text, 96, initial_indent=f"{lead:27} ", subsequent_indent=" " * 28)
