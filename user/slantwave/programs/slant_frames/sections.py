"""What the header of plane-wave sections records of them.

``lmo=y`` marks plane-wave sections whose time is t − p x. ``sz`` is the depth of their source, and
``rz`` that of their receivers. If those are not level, ``nrz= orz= drz=`` give positions, and
``rz1=``, ``rz2=``, ... list the depths there. They are in the header so that a pipe carries them.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.grids import Grid

_DEPTHS_IN_A_KEY = 50
"""Madagascar's programs read a header in lines of limited length."""

_RELIEF = Grid("rz", "Position")


@dataclass(frozen=True, eq=False)
class Acquisition:
    """Whether sections have the linear moveout removed, and their stations' depths if known.

    ``rz`` is a number, or has a value for each trace.
    """

    lmo: bool = False
    sz: float | None = None
    rz: float | Floats | None = None

    @classmethod
    def recalled(cls, keys: Mapping[str, str], x: Axis) -> "Acquisition":
        """What a header's ``keys`` record, for the traces ``x``."""
        if keys.get("lmo") != "y":
            return cls()
        relief = _RELIEF.recalled(keys).filled(1, None, None).axis()
        try:
            sz, rz = (float(keys[key]) if keys.get(key) else None for key in ("sz", "rz"))
            if relief.n == 1:
                return cls(True, sz, rz)
            lists = range(1, math.ceil(relief.n / _DEPTHS_IN_A_KEY) + 1)
            depths = [float(word) for number in lists for word in keys[f"rz{number}"].split(",")]
            return cls(True, sz, np.interp(x.values, relief.values, depths))
        except (KeyError, ValueError):
            raise InputError(
                "the header's sz=, rz= or rz1=, rz2=, ... are not as sfplanewave wrote them; "
                "run that again, or set them with sfput nrz=1 sz= rz="
            ) from None

    def record(self, x: Axis) -> dict[str, object]:
        """The keys that `recalled` reads."""
        depths = np.ravel(0.0 if self.rz is None else self.rz)
        keys: dict[str, object] = {"lmo": self.lmo, "sz": self.sz or 0.0}
        keys |= {"rz": float(depths.mean()), "nrz": 1}
        if np.ptp(depths) < 1e-3 * x.d:
            return keys
        lists = np.split(depths, range(_DEPTHS_IN_A_KEY, x.n, _DEPTHS_IN_A_KEY))
        texts = (",".join(f"{depth:.7g}" for depth in each) for each in lists)
        return keys | _RELIEF.record(x) | {f"rz{n}": text for n, text in enumerate(texts, 1)}

    def overruled(self, lmo: bool | None, sz: float | None, rz: float | None) -> "Acquisition":
        """With the parameters that are given instead, and a warning where they contradict it."""
        if self.lmo and lmo is False:
            warn("lmo=n overrules the header, which says that p*x has been removed; leave it out")
        for name, given, recorded in (("sz", sz, self.sz), ("rz", rz, self.rz)):
            known = np.ravel(0.0 if recorded is None else recorded)
            if given is not None and known.any() and not np.allclose(known, given, 1e-4):
                warn(f"{name}={given:g} overrules the header's {known.mean():g}; leave it out")
        return Acquisition(
            self.lmo if lmo is None else lmo,
            self.sz if sz is None else sz,
            self.rz if rz is None else rz,
        )
