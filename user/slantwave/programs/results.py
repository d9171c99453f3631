"""What a call returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from slantwave.common.cubes import Cube


@dataclass(frozen=True, eq=False, repr=False)
class Result(Cube):
    """A `Cube` of what the program writes to standard output, with its other outputs.

    Each output that was asked for with True, as in ``fold=True``, is an attribute of that name, and
    is among the ``outputs``. It is a `Cube` too. That of a table is indexed by its columns' names.

    Examples
    --------
    >>> from slantwave import Axis, Cube, psccp, psmod
    >>> flat = Cube([300, 300], [Axis(2, -1000, 2000)])
    >>> shots = psmod(flat, vp=2000, vs=1000, nt=200, nh=5, dh=50, ns=9, os=-200, ds=50)
    >>> image = psccp(shots, vp=2000, vs=1000, z=Axis(80, 0, 5), x=Axis(3, 0, 50), fold=True)
    >>> image
    Cube of Amplitude on Depth (n=80 o=0 d=5) x Position (n=3 o=0 d=50), with fold
    >>> image.fold.shape
    (3, 80)
    """

    outputs: Mapping[str, Cube] = field(default_factory=dict, kw_only=True)

    def __getattr__(self, name: str) -> Any:
        if name in (outputs := vars(self).get("outputs", {})):
            return outputs[name]
        try:
            return super().__getattr__(name)
        except AttributeError:
            raise AttributeError(f"no {name} was kept; an output needs {name}=True") from None

    def __repr__(self) -> str:
        return super().__repr__() + (f", with {', '.join(self.outputs)}" if self.outputs else "")
