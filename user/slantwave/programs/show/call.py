"""The call of ``python -m slantwave show``."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from slantwave import rsf
from slantwave.common.checks import require_choice, require_positive
from slantwave.common.errors import InputError, note
from slantwave.common.machine.staging import StagedFile, writing
from slantwave.programs.given import Given
from slantwave.programs.show.facts import Shown
from slantwave.programs.show.files import NAMING, look_at
from slantwave.rsf.locations import is_idle
from slantwave.rsf.manual import Manual
from slantwave.rsf.runner import called, current
from slantwave.tables.columns import every_list_used

_MANUAL = Manual.of(Path(__file__).with_name("main.py"))
_FORMS = ("png", "pdf", "svg")


def show(data: Any = None, **parameters: Any) -> Shown:
    """Say what the programs would take a file to hold, and draw it.

    The keywords are the parameters of ``python -m slantwave show``, and [Seeing a file](show.md)
    has their rules. With ``png=``, the picture is written to that file.

    Parameters
    ----------
    data
        The path of a file; or a `Cube`, `Traces`, a `Field` or a `Volume`.

    Returns
    -------
    Shown
        It prints as the summary, and its ``figure`` is the picture, as a figure of Matplotlib. Its
        ``refusal`` says why a program would refuse the file, and is otherwise empty.

    Examples
    --------
    >>> from slantwave import Axis, Cube, show
    >>> vp = Cube([1500.0, 2500.0], [Axis(2, 0, 1000, "Depth", "m")], {"unit": "m/s"})
    >>> show(vp)
    the input: a model over depth alone
      axis 1      Depth, 2 samples from 0 to 1000 m, 1000 apart
      values      1500 to 2500 m/s
    >>> show(vp).figure.axes[0].get_ylabel()
    'Depth (m)'
    """
    given = Given(_MANUAL, parameters)
    with called(_MANUAL.program) as run:
        run.spare(_MANUAL, given.take(*given.changed))
        shown = _shown(data, given)
        if "png" in given:
            _write_picture(shown, given.png)
    return shown


def report(par: rsf.Par) -> None:
    """Print the summary of the file that a command line names, and write its picture."""
    given = Given(_MANUAL, par.read)
    is_piped = not (given.changed & {"FILE", *NAMING} or is_idle(0))
    shown = _shown(rsf.Input() if is_piped else given.FILE, given)
    current.get().report_misspellings()
    print(shown if shown.draw else replace(shown, refusal=""), flush=True)
    if not shown.draw:
        raise InputError(shown.refusal)
    if "png" in given:
        _write_picture(shown, given.png)
    else:
        note("for a picture, add png=picture.png")


def _shown(data: object, given: Given) -> Shown:
    """What is found of the ``data``, once the parameters of the picture have passed."""
    if "png" in given:
        _form_of(given.png)
    if "clip" in given:
        require_positive("clip", given.clip)
    for name in ("kind", "by"):
        if name in given:
            choices = _MANUAL.parameters[name].choices.strip("[]").split(",")
            require_choice(name, getattr(given, name), choices)
    with every_list_used(given.columns):
        return look_at(data, given)


def _form_of(path: Any) -> str:
    form = Path(path).suffix[1:].lower() if isinstance(path, str | os.PathLike) else ""
    if form not in _FORMS:
        raise InputError(f"png={path} names no picture; end the name in .png, .pdf or .svg")
    return form


def _write_picture(shown: Shown, path: str | os.PathLike[str]) -> None:
    """Write the picture, which takes its name when the run succeeds."""
    from slantwave.pictures.style import encoded

    name, run = f"png={path}", current.get()
    run.ledger.claim(Path(path), name, "png")
    picture = encoded(shown.figure, _form_of(path))
    run.writers.append(file := StagedFile.over(Path(path), name))
    with writing(name):
        file.path.write_bytes(picture)
