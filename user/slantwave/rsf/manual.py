"""A program's manual, read from the same lines of its main that Madagascar's sfdoc reads."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

_DOCSTRING = re.compile(r'"""(.+?)"""', re.DOTALL)
_PARAMETER = re.compile(
    r'par\.(bool|int|float|string)\(\s*"(\w+)"\s*(?:,\s*([^)]+))?\)\s*#\s*(\[[^\]]+\])?\s*(.+)'
)
_STREAM = re.compile(r"(\w+) = rsf\.(Input|Output)\(\)")
_SHOWN_DEFAULTS = {"None": "", "True": "y", "False": "n"}


@dataclass(frozen=True)
class Parameter:
    """One line of a manual. ``default`` is None for a parameter that is required."""

    name: str
    kind: str
    default: str | None
    choices: str
    help: str


@dataclass(frozen=True)
class Manual:
    """What a program says of itself."""

    program: str
    summary: str
    description: str
    redirections: str
    parameters: dict[str, Parameter]

    @classmethod
    def of(cls, main: Path) -> "Manual":
        """The manual of ``Mname.py``, or of its installed copy ``sfname``."""
        source = main.read_text("utf-8")
        summary, _, description = _DOCSTRING.findall(source)[0].partition("\n")
        parameters = {}
        for kind, name, default, choices, text in _PARAMETER.findall(source):
            shown = _SHOWN_DEFAULTS.get(default, default.strip('"')) if default else None
            choices = "[y/n]" if kind == "bool" else choices
            parameters[name] = Parameter(name, kind, shown, choices, text.strip())
        streams = {direction: name for name, direction in _STREAM.findall(source)}
        arrows = {"Input": "<", "Output": ">"}
        redirections = " ".join(f"{arrows[way]} {streams[way]}.rsf" for way in sorted(streams))
        program = re.sub("^M", "sf", main.stem)
        return cls(program, summary, description.strip(), redirections, parameters)

    @property
    def synopsis(self) -> str:
        """The shortest command line."""
        required = [f"{name}=" for name, entry in self.parameters.items() if entry.default is None]
        return " ".join([self.program, *required, "[key=value ...]", self.redirections])

    def __str__(self) -> str:
        sections = {
            "NAME": f"{self.program}: {self.summary}",
            "SYNOPSIS": self.synopsis,
            "DESCRIPTION": self.description,
            "PARAMETERS": "\n".join(map(_entry, self.parameters.values())),
        }
        return "\n\n".join(
            f"{title}\n{textwrap.indent(body, '    ')}" for title, body in sections.items() if body
        )


def _entry(parameter: Parameter) -> str:
    lead = f"{parameter.kind:7}{parameter.name}={parameter.default or ''}"
    need = "(required)" if parameter.default is None else ""
    text = " ".join(filter(None, [parameter.choices, parameter.help, need]))
    return textwrap.fill(text, 96, initial_indent=f"{lead:27} ", subsequent_indent=" " * 28)
