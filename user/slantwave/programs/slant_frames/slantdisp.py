"""The call of sfslantdisp."""

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice, require_memory
from slantwave.common.errors import InputError, warn
from slantwave.programs.calls import call
from slantwave.programs.jobs import Job
from slantwave.slant_frames import radius, usable_range, vertical_wavenumber
from slantwave.slant_frames.dispersion import PUBLISHED, RELATIONS

_UNUSED = {
    "curve": ("na", "oa", "da", "tolerance"),
    "error": ("nk", "ok", "dk", "tolerance"),
    "range": ("nk", "ok", "dk"),
}
_QUANTITIES = {"curve": ("kz/m", ""), "error": ("Error", "%"), "range": ("Range", "degrees")}
_LARGEST = 1e6
"""What stands for infinity, at a pole or in a direction that a curve never takes."""


@call
def slantdisp(job: Job) -> None:
    """Evaluate the dispersion relations of the slant frames, as sfslantdisp.

    It takes no data and no earth.

    Returns
    -------
    Result
        By ``mode=``: kz against kx, both over ω/v; the error in percent against a wave's angle; or
        the usable range in degrees against the frame's angle.
    """
    given = job.given
    mode, theta = given.mode, given.theta
    require_choice("mode", mode, _UNUSED)
    require_choice("approx", given.approx, (*RELATIONS, "all"))
    if mode == "curve":
        axis = given.grid("k", "kx/m").axis()
    elif mode == "error" or theta is None:
        axis = given.grid("a", "Angle").axis("degrees")
    elif any(name in given for name in ("na", "oa", "da")):
        raise InputError("both theta= and a grid of frames are given; give one or the other")
    else:
        axis = Axis(1, theta, 1, "Angle", "degrees")
    require_memory("the grid", 200.0 * axis.n, "give fewer samples")
    grid = axis.ascending().values

    def evaluate(relation: str) -> Floats:
        if mode == "curve":
            return vertical_wavenumber(grid, theta or 0, relation)
        if mode == "error":
            return 100 * (radius(grid, theta or 0, relation) - 1)
        below, above = usable_range(grid, relation, given.tolerance)
        return np.stack([np.minimum(below, above), below, above])

    values = [evaluate(each) for each in (PUBLISHED if given.approx == "all" else [given.approx])]
    for name in _UNUSED[mode]:
        if name in given:
            warn(f"{name}= does nothing with mode={mode}; leave it out")
    further = [Axis(3, label="Side")] if mode == "range" else []
    further += [Axis(3, label="Relation")] if given.approx == "all" else []
    curves, (label, unit) = job.output(), _QUANTITIES[mode]
    curves.start([axis], further, keys={"label": label, "unit": unit})
    curves.write(np.clip(values, -_LARGEST, _LARGEST))
