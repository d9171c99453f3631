"""What each parameter measures, what files call it, and the units that it may come in."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.units import METRES, PER_SECOND, ratio_of, symbol_of

Kind: TypeAlias = Literal["velocity", "density", "angle", "ratio"]

_P_SONICS = "dtco dtc dt dtp dt4p dtcomp ac sonic pslowness slowness"
_S_SONICS = "dtsm dts dtsh dt4s dtshear acs sslowness"
SONICS = (*_P_SONICS.split(), *_S_SONICS.split())
"""The curves that are slownesses."""


@dataclass(frozen=True)
class Quantity:
    """A ``kind`` of thing, and the names of the ``curves`` that hold it, the likeliest first."""

    kind: Kind
    curves: tuple[str, ...]

    @classmethod
    def of(cls, key: str) -> "Quantity":
        """That of the parameter ``key``."""
        return QUANTITIES.get("vp" if key == "vel" else key, cls("ratio", (key,)))

    @property
    def is_positive(self) -> bool:
        """Whether a value under zero can only be a null."""
        return self.kind in ("velocity", "density")


_CURVES: dict[str, tuple[Kind, str]] = {
    "vp": ("velocity", f"vp velp pvel pvelocity pwavevelocity vel velocity vint v {_P_SONICS}"),
    "vs": ("velocity", f"vs vels svel svelocity swavevelocity shearvelocity {_S_SONICS}"),
    "den": ("density", "rhob rhoz rho den dens density bulkdensity zden"),
    "vpvs": ("ratio", "vpvs vpvsratio"),
    "eps": ("ratio", "eps epsilon"),
    "delta": ("ratio", "delta"),
    "slope": ("ratio", "slope"),
    "dip": ("angle", "dip"),
    "dipaz": ("angle", "dipaz dipazimuth"),
}
QUANTITIES = {key: Quantity(kind, (*names.split(),)) for key, (kind, names) in _CURVES.items()}
"""What each parameter is."""

_PLAIN = {
    ("angle", "rad"): (180 / math.pi, "degrees"),
    ("ratio", "%"): (0.01, ""),
}


@dataclass(frozen=True)
class Conversion:
    """Values times a ``factor``, or if it ``inverts`` that factor over them, are in ``unit``."""

    factor: float
    unit: str
    inverts: bool = False

    @property
    def changes(self) -> bool:
        """Whether any value is changed."""
        return self.inverts or self.factor != 1

    def __call__(self, values: Array) -> Array:
        """The converted ``values``. Zero and what is under it stay, as water and nulls."""
        if not self.inverts:
            return values * self.factor
        converted = np.array(values, float)
        np.divide(self.factor, converted, out=converted, where=converted > 0)
        return converted


def conversion(quantity: Quantity, unit: str, length: str) -> Conversion | None:
    """What turns values in ``unit`` into a program's, or None if no such quantity has that unit.

    A velocity comes out in ``length`` per second or, if that is "", in its own length.
    """
    if quantity.kind != "velocity" or not unit:
        return Conversion(*_PLAIN.get((quantity.kind, symbol_of(unit)), (1.0, unit)))
    above, below = ratio_of(unit)
    inverts = above in PER_SECOND
    own, time = (below, above) if inverts else (above, below)
    if own not in METRES or time not in PER_SECOND:
        return None
    length = length or own
    return Conversion(PER_SECOND[time] * METRES[own] / METRES[length], f"{length}/s", inverts)
