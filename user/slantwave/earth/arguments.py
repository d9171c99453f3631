"""The earth of a public call that takes either ``vp`` and ``vs``, or a whole earth as ``vp``."""

from typing import cast

from slantwave.common.errors import InputError
from slantwave.common.fields import Model
from slantwave.earth.model import AnyEarth, Earth, as_earth, is_earth, station_depths


def given_earth(vp: AnyEarth, vs: Model | None) -> Earth:
    """The `Earth` of two velocities, or of a whole earth that stands for both."""
    if not is_earth(vp):
        return Earth(cast(Model, vp), vs)
    if vs is not None:
        raise InputError("both a whole earth and vs are given; leave out vs")
    return as_earth(vp)


def given_depths(earth: AnyEarth, sz: float, rz: float) -> tuple[float, float]:
    """The depths of the sources and the receivers: each as given, or else as the earth has it."""
    own = station_depths(earth)
    for name, given, held in zip(("sz", "rz"), (sz, rz), own, strict=True):
        if given and held and given != held:
            raise InputError(f"{name}={given:g}, but the earth has {held:g}; leave out {name}=")
    return sz or own[0], rz or own[1]


def require_isotropic(earth: Earth, method: str) -> None:
    """Refuse ε and δ, which ``method`` would leave unused."""
    if not earth.is_isotropic:
        raise InputError(
            f"{method} is isotropic, and the earth has eps or delta; "
            "give Earth(earth.vp, earth.vs) to use its vertical velocities alone"
        )


def require_vs(earth: Earth, method: str) -> None:
    """Refuse an earth with no Vs, for a ``method`` that corrects one."""
    if earth.vs is None:
        raise InputError(f"{method} needs a Vs, and none is given; give vs, or Earth(vp, vs)")
