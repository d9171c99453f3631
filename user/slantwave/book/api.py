"""The reference of the Python library: ``python -m slantwave.book.api > docs/api.md``.

It reads docstrings in NumPy's style. Text in double backticks is set as code, and a name in single
ones becomes a link if it is on the page.
"""

import ast
import inspect
import itertools
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, is_dataclass
from types import ModuleType
from typing import Any

import slantwave
from slantwave.book.imports import mains

_PREFACE = """\
# Python reference

Generated from the docstrings by `python -m slantwave.book.api > docs/api.md`; a test fails if the
two differ. [From Python](python.md) shows how these fit together, and [Conventions](conventions.md)
has the signs and units."""

_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_MARKUP = re.compile(r"``(.+?)``|`(.+?)`|([*<])", re.DOTALL)
_OF_NAMES = "Parameters", "Other Parameters", "Attributes"
_OF_TYPES = "Returns", "Yields", "Raises", "Warns", "See Also"


@dataclass
class Entry:
    """A public class or function, and the packages that export it. The first is its home."""

    name: str
    thing: Any
    packages: list[str] = field(default_factory=list)

    @property
    def link(self) -> str:
        """The address of its heading."""
        return f"#{self.name.lower()}"

    @property
    def is_program(self) -> bool:
        """Whether it is the function that does what a program does."""
        return self.packages[0] == "slantwave" and self.name in mains()


def page() -> str:
    """The reference, as Markdown."""
    return page_of(public_packages())


def public_packages() -> list[ModuleType]:
    """The package, and those under it that are public."""
    return [slantwave, *(getattr(slantwave, name) for name in slantwave._PACKAGES)]


def page_of(packages: list[ModuleType]) -> str:
    """The reference of all that the ``packages`` name in ``__all__``."""
    entries: dict[int, Entry] = {}
    for package in packages:
        for name in package.__all__:
            thing = getattr(package, name)
            entries.setdefault(id(thing), Entry(name, thing)).packages.append(package.__name__)
    writer = _Writer(list(entries.values()))
    index, body = ["| package | names |", "| --- | --- |"], []
    for package in packages:
        title = package.__name__
        own = [entry for entry in entries.values() if entry.packages[0] == title]
        links = ", ".join(f"[`{entry.name}`]({entry.link})" for entry in own)
        index.append(f"| [`{title}`](#{title.replace('.', '')}) | {links} |")
        body += [f"## {title}", *writer.prose(inspect.getdoc(package) or "")]
        body += [block for entry in own for block in writer.entry(entry)]
    return "\n\n".join([_PREFACE, "\n".join(index), *body])


class _Writer:
    """Turns docstrings into blocks of Markdown, with links among the ``entries``."""

    def __init__(self, entries: list[Entry]) -> None:
        self._public = [entry.thing for entry in entries]
        self._links = {
            f"{prefix}.{entry.name}".lstrip("."): entry.link
            for entry in entries
            for package in entry.packages
            for prefix in ("", package, package.removeprefix("slantwave"))
        }

    def entry(self, entry: Entry) -> Iterator[str]:
        """The heading, signature, description and members of one name, and then its examples."""
        yield f"### {entry.name}"
        yield f"```text\n{_call(entry)}\n```"
        description, *parts = _HEADING.split(inspect.getdoc(entry.thing) or "")
        sections = dict(zip(parts[::2], parts[1::2], strict=True))
        yield from self.prose(description)
        if entry.is_program:
            sections.pop("Other Parameters", None)
            program = f"sf{entry.name}"
            yield f"It takes the parameters of [`{program}`](reference.md#{program}) as keywords."
        if remarks := " ".join(self._remarks(entry)):
            yield self._inline(remarks)
        last = {name: sections.pop(name) for name in ("Examples", "References") if name in sections}
        for title, text in sections.items():
            yield from self._section(title, text)
        if members := list(self._members(entry.thing)):
            yield from ("**Methods and properties**", "\n".join(members))
        for title, text in last.items():
            yield from self._section(title, text)

    def prose(self, text: str) -> Iterator[str]:
        """The paragraphs of a text. Those that are examples, or are indented, are set as code."""
        for paragraph in filter(str.strip, re.split(r"\n{2,}", text.strip("\n"))):
            if paragraph.startswith(">>>"):
                yield f"```pycon\n{paragraph}\n```"
            elif paragraph.startswith(" "):
                yield f"```text\n{textwrap.dedent(paragraph)}\n```"
            else:
                yield self._inline(re.sub("::$", ":", paragraph))

    def _remarks(self, entry: Entry) -> Iterator[str]:
        for base in getattr(entry.thing, "__mro__", ())[1:]:
            if base in self._public:
                yield f"It has the methods and properties of `{base.__name__}`."
        for package in entry.packages[1:]:
            yield f"``{package}`` exports it too."

    def _section(self, title: str, text: str) -> Iterator[str]:
        yield f"**{title}**"
        # What is returned may be told in plain sentences.
        if title in _OF_NAMES or (title in _OF_TYPES and re.search(r"\n | : ", text)):
            items = re.split(r"\n+(?=\S)", text.strip())
            yield "\n".join(self._item(item, is_linked=title in _OF_TYPES) for item in items)
        else:
            yield from self.prose(text)

    def _item(self, item: str, is_linked: bool) -> str:
        """One ``name, name : type`` with its indented text, or else ``name : text``."""
        first, _, text = item.partition("\n")
        names, _, kind = first.partition(" : ")
        mark = "`" if is_linked else "``"
        term = ", ".join(f"{mark}{name.strip()}{mark}" for name in names.split(","))
        return self._bullet(term, text or kind)

    def _members(self, kind: Any) -> Iterator[str]:
        """The methods, properties and constants of a class, but for those of a public base."""
        bases = getattr(kind, "__mro__", ())
        ours = [base for base in bases if base.__module__.startswith("slantwave")]
        owners = {name: base for base in reversed(ours) for name in vars(base)}
        arguments = [each.name for each in fields(kind)] if is_dataclass(kind) else []
        arguments += getattr(kind, "_fields", ())
        for name, owner in sorted(owners.items()):
            is_inherited = owner is not kind and owner in self._public
            if name.startswith("_") or name in arguments or is_inherited:
                continue
            member = getattr(kind, name)
            is_constant = not (callable(member) or hasattr(member, "__get__"))
            text = _attribute_text(owner, name) if is_constant else inspect.getdoc(member)
            call = f"({', '.join(_arguments(member))})" if callable(member) else ""
            yield self._bullet(f"``{name}{call}``", (text or "").partition("\n\n")[0])

    def _bullet(self, term: str, text: str) -> str:
        return "- " + self._inline(" ".join(f"{term}: {text}".split()).removesuffix(":"))

    def _inline(self, text: str) -> str:
        def markdown(found: re.Match[str]) -> str:
            code, name, special = found.groups()
            if special:
                return f"\\{special}"
            link = name and (self._links.get(name) or self._links.get(name.rpartition(".")[0]))
            return f"[`{name}`]({link})" if link else f"`{code or name}`"

        return _MARKUP.sub(markdown, text)


def _is_bare(thing: Any) -> bool:
    """Whether it is a class that users do not call: an exception, or an abstract base."""
    return inspect.isabstract(thing) or (inspect.isclass(thing) and issubclass(thing, Exception))


def _call(entry: Entry) -> str:
    """How it is called, without annotations. A program's many keywords are shown as dots."""
    if _is_bare(entry.thing):
        base = f"({entry.thing.__base__.__name__})" if issubclass(entry.thing, Exception) else ""
        return f"class {entry.name}{base}"
    arguments = _arguments(entry.thing)
    if entry.is_program:
        positional = itertools.takewhile(lambda each: not re.match(r"\*(\*|$)", each), arguments)
        arguments = [*positional, "..."]
    # Lines break between arguments, and not inside a default.
    call = f"{entry.name}({', '.join(each.replace(' ', chr(0)) for each in arguments)})"
    lines = textwrap.fill(call, 88, subsequent_indent="    ", break_on_hyphens=False)
    return lines.replace(chr(0), " ")


def _arguments(function: Any) -> list[str]:
    """Each argument with its default, and the marks ``/`` and ``*`` among them."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    text = str(inspect.Signature(bare)).replace("<factory>", "...")
    return [each.strip() for each in re.findall(r"(?:\([^()]*\)|'[^']*'|[^,])+", text[1:-1])]


def _attribute_text(kind: type, name: str) -> str:
    """The string under an attribute in the source of its class, or else its value."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(kind))).body
    for statement, below in itertools.pairwise(ast.iter_child_nodes(definition)):
        if re.match(rf"{name}\b", ast.unparse(statement)) and isinstance(below, ast.Expr):
            return str(ast.literal_eval(below.value))
    return f"``{getattr(kind, name)!r}``"


if __name__ == "__main__":
    print(page())
