"""What an operator asks of its medium before it starts."""

import math

import numpy as np

from slantwave.common.errors import InputError, note
from slantwave.earth.layers import ROUNDING
from slantwave.slant_frames.medium import Medium, has_turned


def require_medium(medium: object) -> None:
    """Refuse an earth that has no grid."""
    if not isinstance(medium, Medium):
        raise InputError(
            f"this {type(medium).__name__} does not say what grid to compute on; "
            "give Medium(earth, z, x), with the axes of depth and of the traces"
        )


def require_stations_at_surface(medium: Medium) -> None:
    """Refuse, for an operator whose stations are at the first depth, any that are elsewhere."""
    require_medium(medium)
    z = medium.z
    sz, rz = getattr(medium, "sz", z.o), getattr(medium, "rz", z.o)
    if max(abs(sz - z.o), abs(rz - z.o)) > ROUNDING * z.d:
        raise InputError(
            f"the earth has stations at sz={sz:g} and rz={rz:g}, and this operator has both at the "
            f"first depth, {z.o:g}; start z at their depth, or give Medium the overburden's .earth"
        )


def note_unused_vs(medium: Medium) -> None:
    """Say that an acoustic operator's waves come up as P, if the earth has a Vs of its own."""
    if medium.earth.velocity("S").bounds != medium.earth.velocity("P").bounds:
        note("this operator is acoustic, so its waves come up as P and the earth's Vs is not used")


def require_passage(medium: Medium, p: float) -> None:
    """Refuse a ray that turns before the last depth."""
    least = medium.slowness.min(axis=1)
    turned = np.flatnonzero(has_turned(least, p))
    if turned.size:
        depth = f"{medium.z.values[turned[0]]:g} {medium.z.unit}".strip()
        largest = least.min() * (1 - 1e-6)
        angle = math.degrees(math.asin(largest / medium.slowness[0].mean()))
        sooner = f", or stop above it with nz={turned[0]}" if turned[0] > 1 else ""
        raise InputError(
            f"the ray of p={p:.4g} turns at depth {depth}, where v={1 / least[turned[0]]:.5g}; "
            f"keep theta within ±{math.floor(10 * angle) / 10:g} degrees "
            f"(p under {largest:.4g}){sooner}"
        )
