#!/usr/bin/env python3
"""Dispersion curves of the slant frames, and the range of angles that they can carry.

There is no input. Wavenumbers are in units of m = omega/v, and angles are in degrees from the
vertical.

mode=curve  kz against kx; the exact relation is the unit circle
mode=error  the percent error in the wave vector's length, against the wave's angle
mode=range  against the frame's angle: how far a wave may stray with the error within tolerance=.
            Axis 2 holds the smaller of the two sides, then the side below, then the side above.

With approx=all, one more axis holds the exact, the hyperbolic and the parabolic result. With no
input there is nothing to split.
"""

import numpy as np

from slantwave import rsf
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice, require_memory
from slantwave.common.errors import InputError, warn
from slantwave.slant_frames import radius, usable_range, vertical_wavenumber
from slantwave.slant_frames.dispersion import RELATIONS

_UNUSED = {
    "curve": ("na", "oa", "da", "tolerance"),
    "error": ("nk", "ok", "dk", "tolerance"),
    "range": ("nk", "ok", "dk"),
}
_QUANTITIES = {"curve": ("kz/m", ""), "error": ("Error", "%"), "range": ("Range", "degrees")}
_LARGEST = 1e6
"""What stands for infinity, at a pole or in a direction that a curve never takes."""


@rsf.program
def main(par: rsf.Par) -> None:
    """Evaluate the chosen relations on a grid."""
    mode = par.string("mode", "curve")  # [curve,error,range] what to compute
    approx = par.string("approx", "hyperbolic")  # [hyperbolic,parabolic,exact,all] the relation
    theta = par.float("theta", None)
    # the frame's angle; by default 0, or with mode=range each angle of the grid
    tolerance = par.float("tolerance", 5.0)  # the largest error, in percent
    nk = par.int("nk", 201)  # number of values of kx
    ok = par.float("ok", -1.0)  # first kx
    dk = par.float("dk", 0.01)  # step in kx
    na = par.int("na", 179)  # number of angles
    oa = par.float("oa", -89.0)  # first angle
    da = par.float("da", 1.0)  # step in angle
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal

    rsf.show_progress(verb)
    require_choice("mode", mode, _UNUSED)
    require_choice("approx", approx, (*RELATIONS, "all"))
    axis = Axis(nk, ok, dk, "kx/m") if mode == "curve" else Axis(na, oa, da, "Angle", "degrees")
    if mode == "range" and theta is not None:
        if any(name in par for name in ("na", "oa", "da")):
            raise InputError("both theta= and a grid of frames are given; give one or the other")
        axis = Axis(1, theta, 1, "Angle", "degrees")
    require_memory("the grid", 200.0 * axis.n, "give fewer samples")
    grid = axis.ascending().values

    def evaluate(relation: str) -> Floats:
        if mode == "curve":
            return vertical_wavenumber(grid, theta or 0, relation)
        if mode == "error":
            return 100 * (radius(grid, theta or 0, relation) - 1)
        below, above = usable_range(grid, relation, tolerance)
        return np.stack([np.minimum(below, above), below, above])

    values = [evaluate(relation) for relation in (RELATIONS if approx == "all" else [approx])]
    for name in _UNUSED[mode]:
        if name in par:
            warn(f"{name}= does nothing with mode={mode}; leave it out")
    further = [Axis(3, label="Side")] if mode == "range" else []
    further += [Axis(3, label="Relation")] if approx == "all" else []
    label, unit = _QUANTITIES[mode]
    curves = rsf.Output()
    curves.start([axis], further, keys={"label": label, "unit": unit})
    curves.write(np.clip(values, -_LARGEST, _LARGEST))


if __name__ == "__main__":
    main()
