"""Whether the labels of a file are those of the sections, or the images, that it is taken for."""

from collections.abc import Sequence

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.labels import SIDEWAYS, STATIONS, is_numbered, kind_of
from slantwave.slant_frames.ray_parameters import holds_waves

_OF_GATHERS = (*STATIONS, "offset", "trace")
_FROM_SHOTS = "make plane waves first, by sfplanewave np= op= dp= | sfslantfd mode=migrate"


def per_length(p: Axis) -> Axis:
    """An axis that states the unit of length in that of the ray parameters ``p``."""
    return Axis(1, label="ray parameter", unit=p.unit.partition("s/")[2])


def require_sections(t: Axis, x: Axis) -> None:
    """Refuse sections that are transposed, or that are gathers by ray parameter."""
    if kind_of(x) == "time" and kind_of(t) in SIDEWAYS:
        raise InputError(f"axis 1 is {t.label}; put time on axis 1 with sftransp")
    if x.n > 1 and holds_waves(x):
        raise InputError(
            f"axis 2 is {x.label or x.unit}, and a section has positions there; "
            "put the plane waves on axis 3 with sftransp plane=23"
        )


def require_migratable(x: Axis, panels: Axis, lmo: bool, zo: bool | None) -> None:
    """Refuse what cannot be a stack under ``zo``, or plane waves where ``zo`` is not given."""
    is_offset = kind_of(x) == "offset"
    if zo and lmo:
        raise InputError("the input holds plane waves, as lmo=y says; leave out zo=y")
    if zo and is_offset:
        remedy = "drop that axis with sfwindow" if x.n == 1 else f"stack them, or {_FROM_SHOTS}"
        raise InputError(f"axis 2 is {x.label}, so the panels are gathers, not sections; {remedy}")
    if zo is None and kind_of(x) in _OF_GATHERS and _holds_gathers(panels):
        remedy = "if it is of zero offset, drop axis 2 with sfwindow and give zo=y"
        raise InputError(
            f"the input is {x.label} by {panels.label}, not plane waves; "
            + (remedy if is_offset and x.n == 1 else _FROM_SHOTS)
        )


def warn_unless_migratable(x: Axis, panels: Axis, lmo: bool, zo: bool | None) -> None:
    """Warn where `require_migratable` cannot be sure.

    Sections with ``lmo`` have been through a slant stack, whatever their x is called.
    """
    if zo and panels.n > 1 and (_holds_gathers(panels) or holds_waves(panels)):
        remedy = "leave out zo=y" if holds_waves(panels) else f"stack them, or {_FROM_SHOTS}"
        warn(
            f"axis 3 is {panels.label or panels.unit}, and yet each panel is migrated as of zero "
            f"offset; {remedy}"
        )
    if zo is not None or holds_waves(panels):
        return
    second = "" if lmo else kind_of(x)
    if second == "midpoint":
        warn(
            f"axis 2 is {x.label}, and yet it is migrated as a plane wave; give zo=y for a "
            "stacked or zero-offset section, or zo=n if it is a plane wave"
        )
    elif second in ("offset", "shot") or kind_of(panels) in _OF_GATHERS:
        number, axis = (2, x) if second in ("offset", "shot") else (3, panels)
        warn(
            f"axis {number} is {axis.label}, and yet each panel is migrated as a plane wave; "
            f"{_FROM_SHOTS}, or give zo=y if it is of zero offset, or zo=n if it is a plane wave"
        )


def warn_if_numbered(x: Axis) -> None:
    """Warn of traces that are counted, as those from SEG-Y are, and not placed."""
    if is_numbered(x):
        warn(
            f"axis 2 counts by {x.label}, so the traces are taken as 1 apart; put their positions "
            "on it with sfput o2= d2=, or if they are shots give them to sfplanewave head="
        )


def require_by_plane_wave(axes: Sequence[Axis], first: str) -> None:
    """Refuse ``axes`` whose labels deny that they are ``first``, position and plane wave."""
    other = {"time": "depth", "depth": "time"}[first]
    if kind_of(axes[0]) == other or holds_waves(axes[1]) or _holds_gathers(axes[2]):
        named = ", ".join(axis.label or "unlabelled" for axis in axes)
        raise InputError(
            f"the axes are {named}, not {first}, position and ray parameter; "
            "check the input and adj=, or correct the labels with sfput"
        )


def _holds_gathers(axis: Axis) -> bool:
    return axis.n > 1 and kind_of(axis) in _OF_GATHERS and not holds_waves(axis)
