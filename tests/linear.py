"""The dot test, for operators and for programs."""

import numpy as np

from slantwave.common.axes import shape_of
from slantwave.rsf import Cube


def dot_error(forward, adjoint, model_shape, seed=0):
    """The relative difference between <F m, d> and <m, F' d>.

    d is F m plus as much noise, so the products cannot be small by chance.
    """
    rng = np.random.default_rng(seed)
    model = rng.standard_normal(model_shape, dtype=np.float32)
    modelled = np.asarray(forward(model), dtype=np.float64)
    assert modelled.any()
    noise = rng.standard_normal(modelled.shape) * np.sqrt(np.mean(modelled**2))
    data = (modelled + noise).astype(np.float32)
    left = np.vdot(modelled, data.astype(np.float64))
    right = np.vdot(model.astype(np.float64), np.asarray(adjoint(data), dtype=np.float64))
    return abs(left - right) / abs(left)


def program_dot_error(sf, command, model_axes, data_axes, **files):
    """The same through ``command adj=0`` and ``command adj=1``, as sfdottest runs them."""
    return dot_error(
        lambda model: sf(f"{command} adj=0", Cube(model, model_axes), **files).data,
        lambda data: sf(f"{command} adj=1", Cube(data, data_axes), **files).data,
        shape_of(model_axes),
    )


def stock_dot_error(sf, command, model, data, **files):
    """The same by Madagascar's sfdottest, from its two products, on cubes like these."""
    sf.check(f"sfdottest {command} mod=model.rsf dat=data.rsf", model=model, data=data, **files)
    left, right = (
        float(line.split("=")[-1]) for line in sf.messages if "L'" in line or "L[" in line
    )
    return abs(left - right) / abs(left)
