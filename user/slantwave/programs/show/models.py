"""Showing models and well logs in any format, as a program reads ``vp=``."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.volumes import Volume
from slantwave.programs.given import Given
from slantwave.programs.show.cubes import is_null, show_cube
from slantwave.programs.show.facts import Shown, noting_refusal, sampling, span
from slantwave.programs.show.slices import MOST_WHOLE
from slantwave.recordings.models import Site, field, volume
from slantwave.recordings.models.grids import field_in, volume_in
from slantwave.recordings.models.sites import MapField
from slantwave.rsf.memory import CubeReader
from slantwave.rsf.reader import Reader

if TYPE_CHECKING:
    from slantwave.pictures.style import Figure

LABELS = {"vp": "Vp", "vs": "Vs", "den": "Density"}
"""The parameters that a log may serve, and what each is called."""


def show_model(shown: Shown, model: Any, key: str, given: Given, kind: str = "model") -> None:
    """Describe the ``model`` of the parameter ``key``, which may be of the ``kind`` "image"."""
    if isinstance(model, Reader):
        source = model
        if model.size <= MOST_WHOLE:  # a larger one is read only where it is sliced
            with noting_refusal(shown):
                source = _as_file(_read_rsf(key, model), model.keys)
    else:
        found = volume(key, model, _site(given))
        assert found is not None
        line = found.line._asdict() if isinstance(found, MapField) else {}
        keys = {name: f"{value:.10g}" for name, value in line.items()}
        source = _as_file(found, keys | ({"label": LABELS[key]} if key in given else {}))
    show_cube(shown, source, kind, given)


def show_log(shown: Shown, path: Any, given: Given) -> None:
    """Describe each curve that a LAS file or a table has for the parameters of `LABELS`."""
    shown.holds, curves = "a well log", dict[str, Field]()
    for key in LABELS:
        try:
            curve = field(key, path, _site(given))
        except InputError as error:
            shown.facts[f"{key}="] = f"refused: {error}"
            continue
        if any(np.array_equal(curve.values[:], other.values[:]) for other in curves.values()):
            curves = {"": curve}  # a column with no heading serves any parameter
            break
        curves[key] = curve
        values = _measured(curve)
        nulls = np.count_nonzero(np.isnan(values))
        found = f"{span(values, curve.unit)}, in {sampling(curve.z)}"
        shown.facts[f"{key}="] = found + f", {nulls:,} of them null" * bool(nulls)
    if not curves:
        refusals = [shown.facts.pop(f"{key}=") for key in LABELS]
        raise InputError(refusals[0].removeprefix("refused: "))
    if "" in curves:
        shown.facts["any model"] = shown.facts.pop("vp=")
    shown.draw = lambda: _picture_of_log(shown.title, curves)


def cube_of_model(model: Field | Volume, keys: Mapping[str, str] | None = None) -> Cube:
    """The ``model`` as a cube with these ``keys``, on axes that say what they are taken for."""
    held = [model.z, model.x, *([model.y] if isinstance(model, Volume) else [])]
    names = ("Depth", "x", "y")
    axes = [
        replace(axis, label=axis.label or name) for axis, name in zip(held, names, strict=False)
    ]
    axes = [axes[0], *(axis for axis in axes[1:] if axis.n > 1)]
    return Cube(model.values[:], axes, {**(keys or {}), "unit": model.unit})


def _as_file(model: Field | Volume, keys: Mapping[str, str]) -> Reader:
    return CubeReader(cube_of_model(model, keys), model.name)


def _read_rsf(key: str, source: Reader) -> Field | Volume:
    if sum(axis.n > 1 for axis in source.axes[1:]) > 1:
        return volume_in(source, key, Site())
    return field_in(source, key, Site(), whole=True)


def _site(given: Given) -> Site:
    return Site(given.take("azimuth", "east", "north"), columns=given.columns)


def _measured(curve: Field) -> Floats:
    """The values, with NaN where the log has a null."""
    values = curve.values[:][0]
    return np.where(is_null(values), np.nan, values)


def _picture_of_log(title: str, curves: Mapping[str, Field]) -> "Figure":
    from slantwave.pictures import sections, style

    lines = [
        (
            replace(curve.z, label="Depth"),
            _measured(curve),
            style.titled(LABELS.get(key, "Value"), curve.unit),
        )
        for key, curve in curves.items()
    ]
    return sections.curves(title, lines)
