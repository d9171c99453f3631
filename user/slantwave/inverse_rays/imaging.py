"""From the picks of a whole survey to its reflection points."""

import math

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.checks import require_choice, require_memory
from slantwave.common.errors import InputError
from slantwave.inverse_rays.map_units import shared_frame
from slantwave.inverse_rays.methods.by_kriging import image_by_kriging
from slantwave.inverse_rays.methods.by_pairs import image_by_pairs
from slantwave.inverse_rays.methods.fitting import fit_survey
from slantwave.inverse_rays.methods.outcome import as_image
from slantwave.inverse_rays.normals.scales import Scales
from slantwave.inverse_rays.picks import as_picks, table_cube
from slantwave.inverse_rays.rays.surfaces import Interfaces, as_surface, named_interfaces
from slantwave.inverse_rays.rays.velocity_model import Velocity, VelocityModel, as_layers
from slantwave.inverse_rays.results import Criteria, Image

_BYTES_PER_PICK = 260
"""The working memory at its peak, with a margin. Traced rays take a third more."""


def image_picks(
    picks: ArrayLike,
    vel: Velocity | None = None,
    *,
    fit: str = "survey",
    criteria: Criteria | None = None,
    method: str = "kriging",
    above: Interfaces = (),
    shots: ArrayLike | None = None,
    mistie: float | None = None,
    velerror: float = 0.0,
    partners: str = "nearest",
) -> Image:
    """Image a reflector from P-P times picked on 2-D lines.

    Parameters
    ----------
    picks
        What `read_picks` returns, or an array with a row for each pick: line number, source x and
        y, receiver x and y, the two-way time in seconds, and perhaps the depths of the source and
        the receiver, positive down. At zero offset, line number, x, y and time will do. A `Cube`
        is read by the names of its columns, and its ``row`` column numbers the picks in the image.
    vel
        The velocity over the reflector, in the coordinates' unit per second: a number, a `Field`
        or a `Cube` over depth, or an isotropic earth, whose Vp is taken. The stations lie at the
        depths of an `Overburden`, which the picks must not contradict. With ``above``, give a list
        with an item for each layer from the top, of which only the first may vary. By default one
        velocity is fitted, which takes gathers.
    fit
        Whether a fitted velocity is shared by the ``"survey"``, or is each ``"gather"``'s own.
    criteria
        The pairing radius and the tolerances. What is not given comes from the survey.
    method
        ``"kriging"`` finds each normal from all the lines nearby, and allows for curvature and
        mis-ties. ``"pairs"`` is Wang and Chang's method: a plane under each pair of gathers.
    above
        Known interfaces over the reflector, top first, at which rays refract. Each is a `Surface`,
        or a `Cube` of depth over x and y.
    shots
        The number of each pick's shot, which rises along each line; by default a `Cube`'s ``shot``
        column. It groups picks whose sources differ slightly, and gives the order of sailing.
    mistie
        The time shift expected of a line before any crossing measures it, in seconds. By default
        it is 2 ms, or 2% of the time if that is less. Zero says that the lines tie.
    velerror
        The standard error of ``vel``, as a share of it.
    partners
        With ``method="pairs"``, whether a gather is paired with the ``"nearest"`` that meets the
        criteria or, as in the paper, with ``"all"`` those within the radius.

    Returns
    -------
    Image
        The points, the lines' shifts, and a report of what was rejected. A pick gives at most one
        point, or with ``partners="all"`` one for each partner.

    Raises
    ------
    InputError
        If the picks are not such a table, or no part of the reflector can be imaged from them.

    See Also
    --------
    Image : The result, with an example.
    """
    maps = named_interfaces(above)
    require_choice("fit", fit, ("survey", "gather"))
    require_choice("method", method, ("kriging", "pairs"))
    require_choice("partners", partners, ("nearest", "all"))
    if partners == "all" and method != "pairs":
        raise InputError("kriging chooses its own partners; with partners=all give method=pairs")
    if vel is not None and fit == "gather":
        raise InputError("both vel and fit=gather are given; leave out one of them")
    if vel is None and (maps or velerror):
        raise InputError("above= and velerror= need known velocities; give vel=")
    if not (0 <= velerror < 1 and (mistie is None or 0 <= mistie < math.inf)):
        raise InputError(
            "mistie= or velerror= is out of range; give the first in seconds and the second as a "
            "share of the velocity, such as 0.002"
        )
    layers, depths = ([], (0.0, 0.0)) if vel is None else as_layers(vel)
    shared_frame({"picks": table_cube(picks), **maps}, layers)
    interfaces = [as_surface(each, name) for name, each in maps.items()]
    model = None if vel is None else VelocityModel.of(layers, interfaces)
    checked, given = as_picks(picks, shots, depths), criteria or Criteria()
    count, rows = len(checked.table), checked.rows
    require_memory(f"imaging {count} picks", _BYTES_PER_PICK * count, "split the survey")

    survey = fit_survey(checked, model, fit)
    del checked  # any copy of the table would raise the peak of memory
    scales = Scales.of(survey.gathers, survey.branches, survey.estimate.vel, given.radius, mistie)
    if method == "pairs":
        outcome = image_by_pairs(survey, scales, given, velerror, partners)
    else:
        outcome = image_by_kriging(survey, scales, given, velerror)
    image = as_image(outcome, survey.branches, scales, method)
    if rows is not None:
        for part in np.array_split(image["pick"], 16):  # in parts, to spare memory
            part[:] = rows[part.astype(np.intp)]
    return image
