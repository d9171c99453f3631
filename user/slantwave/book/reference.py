"""The parameter reference: ``python -m slantwave.book.reference > docs/reference.md``."""

import re
from collections.abc import Iterator

from slantwave.rsf.manual import Manual, command_manuals, manuals

_PREFACE = """\
# Program reference

Generated from the programs by `python -m slantwave.book.reference > docs/reference.md`; a test
fails if the two differ. A program prints its own part when run with no arguments. Parameters that
every program takes are in [Conventions](conventions.md#parameters).
"""


def page() -> str:
    """The reference, as Markdown."""
    listed = [*manuals(), *command_manuals()]
    index = [f"- [`{manual.program}`](#{manual.program}): {manual.summary}" for manual in listed]
    return "\n".join([_PREFACE, *index, *(line for manual in listed for line in _section(manual))])


def _section(manual: Manual) -> Iterator[str]:
    yield f"\n## {manual.program}\n\n```text\n{manual.synopsis}\n\n{manual.description}\n```\n"
    yield "| parameter | type | default | meaning |\n| --- | --- | --- | --- |"
    for entry in manual.parameters.values():
        default = "required" if entry.default is None else entry.default and f"`{entry.default}`"
        meaning = entry.help if entry.kind == "bool" else f"{entry.choices} {entry.help}".strip()
        meaning = re.sub(r"([|*<])", r"\\\1", meaning)
        yield f"| `{entry.key}` | {entry.kind} | {default} | {meaning} |"
    if manual.aliases:
        yield "\n" + re.sub(r"\w+=", r"`\g<0>`", manual.other_names)


if __name__ == "__main__":
    print(page())
