"""A model of velocity, density or dip, from its file."""

from contextlib import closing

import numpy as np

from slantwave.common.fields import Field
from slantwave.common.inputs import PathLike
from slantwave.common.volumes import Volume
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.models import field_in, volume_in


def read_model(path: PathLike) -> Field | Volume:
    """Read a model from an RSF file, as a program reads ``vp=``.

    Its axes are depth, x and y, or in another order if their labels say so. A model against time is
    refused.

    Returns
    -------
    Field or Volume
        A `Volume` if the file varies along both x and y, and otherwise a `Field`.

    Examples
    --------
    >>> from slantwave import Axis, read_model, rsf
    >>> rsf.write("vp.rsf", [1500.0, 2500.0], [Axis(2, 0, 1000, "Depth", "m")], {"unit": "m/s"})
    >>> read_model("vp.rsf").profile(250)
    array([1750.])
    """
    with closing(open_rsf("", path)) as source:
        if sum(axis.n > 1 for axis in source.axes[1:]) > 1:
            return volume_in(source)
        depths = source.axes[0].n
        return field_in(source, source.read((source.size // depths, depths), np.float64))
