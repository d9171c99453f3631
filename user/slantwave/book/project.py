"""Rules for an SConstruct that calls Python functions itself, under slantwave's own SCons."""

import inspect
import threading
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from slantwave import rsf
from slantwave.book.contents import Claim, Finding, as_json, files

if TYPE_CHECKING:
    from slantwave.book.building.flows import OwnFlows

Names: TypeAlias = str | Sequence[str] | None
"""Files, as a list or separated by spaces. A name with no dot means name.rsf."""

_drawing = threading.Lock()  # Matplotlib's settings are global


def Flow(target: Names, source: Names, command: str, **options: Any) -> None:
    """Run a pipeline of programs, as ``rsf.proj.Flow`` does and with its options.

    The first source is standard input and the first target standard output. The others are
    ``${SOURCES[1]}``, ``${TARGETS[1]}`` and so on.
    """
    targets, sources = (  # rsf.proj names the parts of a split after the bare names
        [name.removesuffix(".rsf") if name.count(".") == 1 else name for name in files(names)]
        for names in (target, source)
    )
    _flows().project.Flow(targets, sources, command, **options)


def Make(target: Names, source: Names, function: Callable[..., Any], /, **parameters: Any) -> None:
    """Write the cube that ``function(*cubes, **parameters)`` returns, or one for each target."""
    from slantwave.book.script import write_cubes

    targets = files(target)
    _add_call(targets, source, function, parameters, lambda call: write_cubes(call(), targets))


def Figure(
    name: str, source: Names, draw: Callable[..., Any], caption: str, /, **parameters: Any
) -> None:
    """Save the Matplotlib figure of ``draw(*cubes, **parameters)`` as Fig/name.pdf and .png."""
    from slantwave.book.building.locks import Drawing

    flows, drawing = _flows(), Drawing(name, files(source))
    pdf = Path(drawing.pdf.name) if flows.has_madagascar else drawing.pdf

    def store(call: Callable[[], Any]) -> None:
        with _drawing:
            drawing.draw(call, pdf)

    _add_call([str(pdf), str(drawing.png), str(drawing.record)], source, draw, parameters, store)
    if flows.has_madagascar:  # for scons view
        flows.project.Result(name, str(pdf), "/bin/cat", suffix=".pdf")
    flows.figures[name] = files(source)
    flows.captions[pdf.name] = " ".join(caption.split())


def Claims(
    source: Names, check: Callable[..., Iterable[Claim | Finding]], /, **parameters: Any
) -> None:
    """Record what ``check(*cubes, **parameters)`` yields; ``scons claims`` builds just these."""
    target = Path(f"Fig/claims{len(_flows().claims()) + 1}.json")
    _add_call(
        [str(target)], source, check, parameters, lambda c: target.write_text(as_json(list(c())))
    )


def NeedMadagascar() -> None:
    """End the project here, with nothing to build, unless Madagascar is installed."""
    if not _flows().has_madagascar:
        from SCons.Script import Return

        _flows().finish(lacks=["stock programs"])
        Return()


def End() -> None:
    """Close the project. The first line of the SConstruct's docstring is its title."""
    _flows().finish(lacks=[])


def _flows() -> "OwnFlows":
    from slantwave.book.building.flows import adopt  # a script imports this package, and has no use

    return adopt()


def _add_call(
    targets: list[str],
    source: Names,
    function: Callable[..., Any],
    parameters: dict[str, Any],
    store: Callable[[Callable[[], Any]], Any],
) -> None:
    """Build ``targets`` from ``function(*cubes, **parameters)``, which ``store`` calls."""
    from slantwave.installation.flows import Step

    flows, sources, script = _flows(), files(source), inspect.getfile(function)
    arguments = [*sources, *(f"{key}={value!r}" for key, value in parameters.items())]
    call = f"{function.__module__}.{function.__name__}({', '.join(arguments)})"
    text = f"{call} -> {' '.join(name for name in targets if not name.endswith('.npz'))}"

    def job() -> None:
        store(lambda: function(*map(rsf.read, sources), **parameters))

    nodes = flows.job(targets, sources, job, text)
    code = flows.imports([script]).get(script, [script])
    flows.project.Depends(nodes, [flows.project.Value(text), *code])
    flows.steps.append(Step(nodes, text, {"is_call": True}))
