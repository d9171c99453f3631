"""Refusals that more than one subject makes, worded once."""

import os
import resource
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis, require_axis, shape_of
from slantwave.common.errors import InputError
from slantwave.common.machine.cgroups import memory_limit

LEAST_VPVS = 2**0.5
"""Where Poisson's ratio is zero. No estimate of a rock's Vp/Vs goes under it."""

MAX_VPVS = 500
"""Softer than any mud, and short of what mixing m/s with km/s gives."""


def require_choice(name: str, value: str, choices: Collection[str]) -> None:
    """Refuse a value that is not one of ``choices``."""
    if value not in choices:
        raise InputError(f"{name}={value} is not known; choose from {', '.join(choices)}")


def require_positive(name: str, values: ArrayLike) -> None:
    """Refuse a number, or an array, that is not above zero throughout."""
    least = float(np.min(values))
    if not least > 0:
        verb = "is" if np.ndim(values) == 0 else "falls to"
        raise InputError(f"{name} {verb} {least:g}; it must be above zero")


def require_vpvs(name: str, values: ArrayLike) -> None:
    """Refuse a velocity ratio under 1, which is usually its inverse, or past any rock's."""
    require_positive(name, values)
    least = float(np.min(values))
    if least < 1:
        raise InputError(
            f"{name} has the value {least:g}, but Vp/Vs is at least 1; "
            f"if that is Vs/Vp, which some packages call gamma, give {1 / least:.4g}"
        )
    if (most := float(np.max(values))) > MAX_VPVS:
        raise InputError(f"{name} has the value {most:g}; keep Vp/Vs under {MAX_VPVS}")


def require_velocity_pair(vp: Array, vs: Array, **places: ArrayLike) -> None:
    """Refuse a Vs above Vp, or far below it and not zero, at the coordinates ``places``."""
    wrong = (vs > vp * (1 + 1e-6)) | ((vs > 0) & (vp > MAX_VPVS * vs))
    if wrong.any():
        at = np.unravel_index(np.argmax(wrong), wrong.shape)
        place = [
            f"{key}={np.broadcast_to(axis, wrong.shape)[at]:g}" for key, axis in places.items()
        ]
        relation = "above" if vs[at] > vp[at] else f"under 1/{MAX_VPVS} of"
        raise InputError(
            f"Vs ({vs[at]:g}) is {relation} Vp ({vp[at]:g}) at {', '.join(place)}; "
            "check that vp= and vs= are not swapped and share one unit"
        )


def require_ascending(**axes: Axis) -> None:
    """Refuse an axis, named by its keyword, that has a negative step."""
    for name, axis in axes.items():
        require_axis(name, axis)
        if axis.d < 0:
            raise InputError(f"the {name} axis descends; flip the array and use axis.ascending()")


def require_depth(z: Axis, what: str) -> None:
    """Refuse a header that shows axis 1 to be time, and ask for ``what`` is in depth."""
    if z.unit.lower() in ("s", "sec", "ms") and z.label.lower() != "depth":
        raise InputError(
            f"axis 1 is in {z.unit}; give {what}, or correct it with sfput unit1= label1="
        )


def require_on_line(what: str, positions: Array, x: Axis) -> None:
    """Refuse ``positions`` that are not nearest to any of ``x``. A lone trace takes them all."""
    is_off = np.abs((positions - x.o) / x.d - (x.n - 1) / 2) > x.n / 2
    if x.n > 1 and is_off.any():
        raise InputError(
            f"a {what} at x={positions[is_off][0]:g} is off the line, which runs from {x.o:g} to "
            f"{x.last:g}; remove it, or check its unit"
        )


def depth_window(z: Axis, zmin: float | None, zmax: float | None) -> tuple[float, float]:
    """The depths from ``zmin`` to ``zmax``, which default to the ends of ``z`` and must meet it."""
    top, base = z.o if zmin is None else zmin, z.last if zmax is None else zmax
    if not max(top, z.o) < min(base, z.last):
        raise InputError(
            f"zmin={top:g} and zmax={base:g} leave none of the depths from {z.o:g} to "
            f"{z.last:g}; give a window within those"
        )
    return top, base


def real_array(
    name: str, values: ArrayLike, axes: Sequence[Axis], dtype: DTypeLike = np.float32
) -> Array:
    """``values`` as a finite array whose last dimensions are ``axes``, axis 1 last.

    It is contiguous, aligned and writeable, which is the one layout that kernels are compiled for.
    It may be the caller's own array.
    """
    array = as_array(name, values)
    wanted = shape_of(axes)
    if array.shape[max(array.ndim - len(wanted), 0) :] != wanted:
        raise InputError(f"{name} has shape {array.shape}; its axes need it to end in {wanted}")
    with np.errstate(over="ignore"):
        array = np.require(np.atleast_1d(array), dtype, ["C", "A", "W"])
    if not np.isfinite(array).all():
        raise InputError(f"{name} is not all finite and real; replace those values")
    return array


def as_array(name: str, values: ArrayLike) -> Array:
    """``values`` as an array of real numbers, which is not copied if it is one."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length; give an array") from None
    if array.dtype == object and not array.ndim:
        raise InputError(f"{name} is of type {type(values).__name__}; give an array of numbers")
    is_masked = hasattr(values, "mask") and np.ma.is_masked(values)
    if array.dtype.kind not in "fiub" or is_masked:
        raise InputError(f"{name} is not all finite and real; replace those values")
    return array


def require_memory(what: str, size: float, remedy: str) -> None:
    """Refuse, before allocating it, ``size`` bytes that this process cannot have."""
    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    available, holder = min(
        (os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), "there are"),
        (memory_limit(), "this job's cgroup allows"),
        (np.inf if cap == resource.RLIM_INFINITY else cap, "ulimit -v allows"),
    )
    if size > available:
        raise InputError(
            f"{what} needs {size / 1e9:.3g} GB of memory and {holder} {available / 1e9:.3g}; "
            + remedy
        )
