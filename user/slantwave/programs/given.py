"""The parameters of one run, from a command line or from a call's keywords."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from slantwave.common.axes import Axis, require_axis
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.grids import Grid
from slantwave.common.volumes import Volume
from slantwave.earth.arguments import require_isotropic
from slantwave.earth.model import Earth, as_earth, is_earth, station_depths
from slantwave.recordings.models import Site, field, is_mudrock, volume
from slantwave.rsf.manual import Manual, Parameter
from slantwave.rsf.parameters import as_kind, nearest_to, without_aliases


class Given:
    """Every parameter of a program's ``manual``, as an attribute: its keyword, or its default.

    ``name in given`` says whether it departs from its default. Nothing can ask whether it was
    typed, so typing a default changes nothing.

    From Python, an `Axis` such as ``z=`` stands for ``nz=``, ``oz=`` and ``dz=``, and an ``earth``
    for the parameters of a model.
    """

    def __init__(self, manual: Manual, keywords: Mapping[str, object], earth: Any = None) -> None:
        self._manual, self._axes = manual, dict[str, Axis]()
        self._values = {name: default_of(entry) for name, entry in manual.parameters.items()}
        self.changed, self._fields = set[str](), dict[str, Field | None]()
        keywords, overruled = without_aliases(keywords, manual.aliases)
        for alias, key in overruled.items():
            raise InputError(f"{alias}= and {key}= are both given, and disagree; leave one out")
        for name, value in sorted(keywords.items(), key=lambda item: isinstance(item[1], Axis)):
            is_grid = f"n{name}" in self._values
            if is_grid and (isinstance(value, Axis) or name not in self._values):
                self._set_axis(name, value, f"{name}=")
            else:
                self._set(name, value, f"{name}=")
        asked = set(self.changed)
        if earth is not None:
            self._set_earth(earth)
        self.of_earth = self.changed - asked
        """The parameters that the earth has set, which a run may have no use for."""
        for name, entry in manual.parameters.items():
            if entry.default is None and self._values[name] is None:
                raise InputError(f"{name}= is missing; give it: {entry.help}")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(name)
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self.changed

    def take(self, *names: str) -> dict[str, Any]:
        """These parameters, as keywords."""
        return {name: self._values[name] for name in names}

    def grid(self, name: str, label: str) -> Grid:
        """What is given of an axis, as n, o and d followed by its ``name``."""
        if axis := self._axes.get(name):  # whole, though a program may lack one of the three
            return Grid(name, label, axis.n, axis.o, axis.d, axis.unit)
        n, o, d = (self._values.get(key + name) for key in "nod")
        return Grid(name, label, n, o, d)

    def earth(self, site: Site) -> Earth:
        """The earth of ``vp=``, ``vs=``, ``eps=`` and ``delta=``, on the x of the ``site``."""
        return Earth(**{name: self.field(name, site) for name in ("vp", "vs", "eps", "delta")})

    def field(self, name: str, site: Site) -> Any:
        """The model ``name`` over z and the x of the ``site``, or None. It is read only once."""
        if name not in self._fields:
            site = replace(site, columns=self._values.get("columns"))
            if name == "vs" and is_mudrock(self._values[name]):
                self._fields[name] = self._mudrock(site)
            else:
                self._fields[name] = field(name, self._values[name], site)
        return self._fields[name]

    def volume(self, name: str, site: Site) -> Volume | Field | None:
        """The model ``name`` over z, and the x and y of the ``site``."""
        return volume(name, self._values[name], replace(site, columns=self._values.get("columns")))

    def _mudrock(self, site: Site) -> Field:
        from slantwave.recordings.models.mudrock import mudrock

        if (vp := self.field("vp" if "vp" in self._values else "vel", site)) is None:
            raise InputError("vs=mudrock is made from Vp; give vp= too")
        return mudrock(vp, site.unit or self._values.get("unit") or "")

    def _set(self, name: str, value: object, source: str) -> None:
        if (entry := self._manual.parameters.get(name)) is None:
            call = self._manual.program.removeprefix("sf")
            known = [*self._values, *self._manual.aliases]
            hint = nearest_to(name, known) or f"help({call}) lists those that are"
            raise InputError(f"{name}= is not a parameter of {call}; {hint}")
        value = as_kind(entry.kind, name, value)
        if entry.kind == "string" and (value is False or (isinstance(value, str) and not value)):
            return
        if value is None or (isinstance(value, str | int | float) and value == default_of(entry)):
            return
        if name in self.changed:
            raise InputError(f"{name} is given twice, once by {source}; leave one out")
        self._values[name] = value
        self.changed.add(name)

    def _set_axis(self, name: str, axis: Any, source: str) -> None:
        if axis is None:
            return
        require_axis(f"{name}=", axis)
        for key, value in zip("nod", (axis.n, axis.o, axis.d), strict=True):
            if key + name in self.changed:  # the axes come last, so this sees every keyword
                raise InputError(f"{key}{name} is given twice, once by {source}; leave one out")
            if key + name in self._values:
                self._set(key + name, value, source)
        self._axes[name] = axis

    def _set_earth(self, given: Any) -> None:
        """Spread an earth over the parameters. What would change no result may have none."""
        program = self._manual.program.removeprefix("sf")
        vp = next((name for name in ("vp", "vel") if name in self._values), None)
        if vp is None:
            raise InputError(f"{program} needs no earth; leave it out")
        if not is_earth(given):
            self._set(vp, given, "the earth")
            return
        earth, parts = as_earth(given), dict[str, object]()
        if "eps" not in self._values:
            require_isotropic(earth, program)
        if not earth.is_isotropic:
            parts |= {"eps": earth.eps, "delta": earth.delta}
        if "den" in self._values and not field("den", earth.density).is_constant:
            parts["den"] = earth.density
        needs_vs = "vs" in self._values and self._manual.parameters["vs"].default is None
        stands_in = needs_vs and earth.vs is None and "vs" not in self
        parts |= {vp: earth.vp, "vs": earth.vp if stands_in else earth.vs}
        parts |= {
            key: depth or None
            for key, depth in zip(("sz", "rz"), station_depths(given), strict=True)
        }
        for name in parts.keys() & self._values.keys():
            self._set(name, parts[name], "the earth")
        if hasattr(given, "z") and "nz" in self._values and not self.grid("z", "").is_given:
            self._set_axis("z", given.z, "the earth")


def default_of(entry: Parameter) -> Any:
    """The value that a parameter has when it is left out."""
    return as_kind(entry.kind, entry.name, entry.default or None)


def path_of(key: str, destination: object) -> str | None:
    """The file that the output ``key`` goes to, or None if it is to be kept in memory."""
    if destination is True:
        return None
    if not isinstance(destination, str | os.PathLike):
        raise InputError(f"{key}= asks for an output; give True, or the path of a file")
    return str(os.fspath(destination))
