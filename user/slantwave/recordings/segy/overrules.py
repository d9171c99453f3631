"""The parameters that overrule what a file says of its samples."""

from dataclasses import dataclass

from slantwave.common.errors import InputError
from slantwave.recordings.segy.formats import FORMATS, ORDERS, Format, Order
from slantwave.rsf.words import shown

_FORMATS = {str(code): each for code, each in FORMATS.items()}
_FORMATS |= {each.name: each for each in FORMATS.values()}
_FORMATS |= {"float": FORMATS[5], "float32": FORMATS[5], "float64": FORMATS[6]}
_ORDERS = {name: order for order in ORDERS for name in (order, f"{order}-endian")}


@dataclass(frozen=True)
class Overrules:
    """The parameters of these names. ``dt`` is in seconds."""

    format: str | None = None
    endian: str | None = None
    nt: int | None = None
    dt: float | None = None

    def __post_init__(self) -> None:
        for key, value in ("nt", self.nt), ("dt", self.dt):
            if value is not None and not value > 0:
                raise InputError(f"{key}={value:g} is not positive; correct it, or leave it out")

    @property
    def sample_format(self) -> Format | None:
        """What ``format=`` names."""
        if self.format is None:
            return None
        if found := _FORMATS.get(str(self.format).lower()):
            return found
        raise InputError(
            f"format={shown(str(self.format))} is not a format of samples; give its code in the "
            f"SEG-Y standard, or one of {', '.join(each.name for each in FORMATS.values())}"
        )

    @property
    def orders(self) -> tuple[Order, Order] | None:
        """The byte orders of the headers and of the samples.

        The y, n, 1 and 0 of sfsegyread and of SU's segyread speak of the machine, or of whether
        to swap, and so name no order of a file.
        """
        if self.endian is None:
            return None
        names = str(self.endian).lower().split(",")
        if len(names) > 2 or not all(name in _ORDERS for name in names):
            raise InputError(
                f"endian={shown(str(self.endian))} names no byte order; leave it out, or give the "
                "file's as endian=big or endian=little, or those of its headers and its samples "
                "as endian=little,big"
            )
        return _ORDERS[names[0]], _ORDERS[names[-1]]


AS_STATED = Overrules()
"""No overrules."""
