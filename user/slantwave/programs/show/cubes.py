"""Showing samples on regular axes: images, gathers, volumes, models, maps and any other cube."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis
from slantwave.common.labels import is_angle, kind_of
from slantwave.pictures.contents import Plane
from slantwave.programs.given import Given
from slantwave.programs.show.facts import Shown, counted, sampling, span
from slantwave.programs.show.slices import Slicer
from slantwave.rsf.reader import Reader
from slantwave.rsf.words import is_number
from slantwave.slant_frames.ray_parameters import holds_waves

if TYPE_CHECKING:
    from slantwave.pictures.style import Figure

_PLACEMENT = ("east", "north", "azimuth")

_NO_WAVES = re.compile(r"dip|slope|shift|match|error|distance|position|deg|%", re.IGNORECASE)
"""Labels and units of what may have either sign, and yet is to be read off a colour bar."""

_NULLS = -999.0, 1e10
"""No model's value lies outside these, and the usual marks of a null do."""


def show_cube(shown: Shown, source: Reader, kind: str, given: Given) -> None:
    """Describe the file ``source``, which is of this ``kind``, and prepare its picture."""
    slicer, keys = Slicer(source), source.keys
    shown.holds = _holding(kind, slicer.axes, keys.get("label", ""))
    for number, axis in enumerate(source.axes, 1):
        shown.facts[f"axis {number}"] = f"{axis.label or 'no label'}, {sampling(axis)}"
    if all(keys.get(key) for key in _PLACEMENT):
        east, north, azimuth = (keys[key] for key in _PLACEMENT)
        shown.facts["x runs"] = f"from east={east} north={north} toward azimuth={azimuth}"
    shown.facts["projection"] = keys.get("crs", "")

    view = _View(slicer, kind, slicer.chosen(given.at), keys.get("empty", ""))
    label, unit = keys.get("label", ""), keys.get("unit", "")
    if source.dtype.kind == "c":
        label = f"Modulus of {label or 'the samples'}"
        shown.refusal = "the samples are complex; give real ones (sfreal takes that part)"
    _describe_values(shown, view, label, unit)
    shown.draw = lambda: view.figure(shown.title, label, unit, given.clip)


def is_null(values: Array) -> Array:
    """Whether each of a model's values marks a place where it has none."""
    return (values <= _NULLS[0]) | (values >= _NULLS[1])


def _holding(kind: str, axes: Sequence[Axis], label: str) -> str:
    """What a cube of this ``kind`` holds, as far as its ``axes`` and its ``label`` say."""
    if kind == "model":
        return {1: "a model over depth alone", 2: "a model"}.get(len(axes), "a 3-D model")
    if kind == "map":
        return "a map"
    if kind == "image":
        if len(axes) > 1 and is_angle(axes[1]):
            return "angle gathers"
        if len(axes) > 1 and kind_of(axes[1]) == "offset":
            return "offset gathers"
        if _is_volume(axes):
            return "a depth volume"
        if len(axes) == 2:
            return "a depth image" if label.lower() in ("", "amplitude") else "a depth section"
    if kind_of(axes[0]) == "time" and len(axes) > 1:
        if any(map(holds_waves, axes[1:])):
            return "plane-wave sections"
        return "a time volume" if _is_volume(axes) else "a time section"
    return "a curve" if len(axes) == 1 else "a cube"


def _is_volume(axes: Sequence[Axis]) -> bool:
    return len(axes) > 2 and {kind_of(axis) for axis in axes[1:3]} == {"position", "northing"}


class _View:
    """The ``cuts`` of a cube that are drawn: each its samples, its axes and where it lies."""

    def __init__(self, slicer: Slicer, kind: str, chosen: dict[int, int], empty: str) -> None:
        self.slicer, self.kind, axes = slicer, kind, slicer.axes
        self._empty = float(empty) if kind == "map" and is_number(empty) else None
        self._is_volume = _is_volume(axes) or (kind == "model" and len(axes) > 2)
        self._at = at = [chosen.get(number, axis.n // 2) for number, axis in enumerate(axes)]
        if self._is_volume:
            self.cuts = [self._cut([0, 1], at), self._cut([0, 2], at)]
            if kind != "model" and 0 not in chosen:
                at[0] = self._strongest_depth()
            self.cuts.append(self._cut([1, 2], at))
        elif len(axes) > 2 and 2 not in chosen:
            most = 5 if is_angle(axes[1]) or kind_of(axes[1]) == "offset" else 3
            self.cuts = [self._cut([0, 1], [*at[:2], i, *at[3:]]) for i in _spread(axes[2].n, most)]
        elif len(axes) > 1:
            self.cuts = [self._cut([0, 1], at)]
        else:
            assert slicer.whole is not None
            self.cuts = [(slicer.whole, axes, "")]

    def is_blank(self, values: Array) -> Array:
        """Whether each sample is a map's empty cell, or a model's null."""
        if self.kind == "model":
            return is_null(values)
        return np.asarray(values == (np.nan if self._empty is None else self._empty))

    def figure(self, title: str, label: str, unit: str, clip: float | None) -> "Figure":
        """The picture of the quantity that has this ``label`` and ``unit``."""
        from slantwave.pictures import colours, sections, style

        quantity = style.titled(label or "Value", unit)
        are_maps = (
            [False, False, True] if self._is_volume else [self.kind == "map"] * len(self.cuts)
        )
        planes = [
            self._plane(*cut, is_map) for cut, is_map in zip(self.cuts, are_maps, strict=True)
        ]
        if len(self.slicer.axes) == 1:
            curve = self.slicer.axes[0], planes[0].values, quantity
            return sections.curves(title, [curve], downward=self.kind in ("model", "image"))
        parts = [plane.dry for plane in planes]
        waves = self.kind not in ("model", "map") and not _NO_WAVES.search(f"{label} {unit}")
        if waves and label.lower() == "amplitude":  # even a lone spike is drawn about zero
            scale = colours.Scale.of_waves(parts, clip)
        else:
            scale = colours.Scale.of(parts, clip, waves)
        if not self._is_volume:
            return sections.sections(title, planes, quantity, scale)
        crossing = [axis.o + axis.d * i for axis, i in zip(self.slicer.axes, self._at, strict=True)]
        return sections.slices(title, planes, crossing[:3], quantity, scale)

    @property
    def has_water(self) -> bool:
        """Whether a model is zero at its top, and elsewhere too far from zero to reach it."""
        values = self.cuts[0][0]
        solid = values[(values != 0) & ~self.is_blank(values)]
        is_apart = solid.size and solid.min() > 0.02 * solid.max()
        return bool(self.kind == "model" and is_apart and (values[..., [0, -1]] == 0).any())

    def _plane(self, values: Array, axes: list[Axis], where: str, is_map: bool) -> Plane:
        """A cut with its blanks as NaN, and turned so that depth runs down, or x across a map."""
        kinds = [*map(kind_of, axes)]
        first = ("position",) if is_map else ("depth", "time")
        if not self._is_volume and kinds[-1] in first and kinds[0] not in first:
            values, axes = values.T, axes[::-1]
        water = values == 0 if self.has_water else None
        return Plane(np.where(self.is_blank(values), np.nan, values), axes, where, is_map, water)

    def _cut(self, kept: list[int], at: Sequence[int]) -> tuple[Array, list[Axis], str]:
        where = [
            f"{axis.label} {_coordinate(axis, at[number])}"
            for number, axis in enumerate(self.slicer.axes)
            if number not in kept
        ]
        return *self.slicer.cut(kept, at), ", ".join(where)

    def _strongest_depth(self) -> int:
        """The index of the depth at which the two sections have most energy."""
        energy = sum(np.nansum(np.square(values, dtype=float), axis=0) for values, *_ in self.cuts)
        return int(np.argmax(energy)) * round(self.cuts[0][1][0].d / self.slicer.axes[0].d)


def _describe_values(shown: Shown, view: _View, label: str, unit: str) -> None:
    whole = view.slicer.whole
    values = np.concatenate([cut[0].ravel() for cut in view.cuts]) if whole is None else whole
    blank, where = view.is_blank(values), " in the slices" * (whole is None)
    shown.facts["values"] = f"{label}, " * bool(label) + span(values[~blank], unit) + where
    if blank.any():
        noun = "null" if view.kind == "model" else "empty cell"
        shown.facts["blank"] = f"{counted(int(blank.sum()), noun)} of {values.size:,}{where}"
    if view.has_water:
        section, (z, *_), _ = view.cuts[0]
        wet = np.atleast_2d(section == 0)
        floor = np.where(wet, z.values, -np.inf).max(axis=1)
        shown.facts["water"] = f"zero, as Vs is in water, down to z={span(floor, z.unit)}"
    if bad := np.count_nonzero(~np.isfinite(values)):
        shown.refusal = shown.refusal or (
            f"it has {counted(int(bad), 'sample')} of NaN or infinity{where}; replace them"
        )


def _spread(count: int, most: int) -> list[int]:
    """The indices of the middles of at ``most`` so many equal parts of ``count`` samples."""
    parts = min(count, most)
    return [(2 * part + 1) * count // (2 * parts) for part in range(parts)]


def _coordinate(axis: Axis, index: int) -> str:
    place = axis.o + axis.d * index
    return f"{0 if abs(place) < 1e-6 * abs(axis.d) else place:.8g} {axis.unit}".strip()
