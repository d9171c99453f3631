"""Seismic waves that do not travel straight down and back.

Each program is a function of the same name, less ``sf``, whose keywords are its parameters. The
operators beneath them are in `conversion`, `angles`, `registration`, `inverse_rays` and
`slant_frames`. Arrays are in C order, so RSF's axis 1 is NumPy's last.

The public interface is what this package and those, `rsf`, `recordings`, `earth`, `surveys` and
`book` name in ``__all__``.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # when running, each is imported at its first use, so that programs start quickly
    from slantwave.common.axes import Axis as Axis
    from slantwave.common.cubes import Cube as Cube
    from slantwave.common.errors import InputError as InputError
    from slantwave.common.errors import SlantwaveWarning as SlantwaveWarning
    from slantwave.common.fields import Field as Field
    from slantwave.common.operators import Operator as Operator
    from slantwave.common.volumes import Volume as Volume
    from slantwave.earth import Earth as Earth
    from slantwave.programs.angles.psadcig import psadcig as psadcig
    from slantwave.programs.angles.psrmo import psrmo as psrmo
    from slantwave.programs.angles.pssrmig import pssrmig as pssrmig
    from slantwave.programs.conversion.dacp import dacp as dacp
    from slantwave.programs.conversion.psccp import psccp as psccp
    from slantwave.programs.conversion.psmod import psmod as psmod
    from slantwave.programs.inverse_rays.invray import invray as invray
    from slantwave.programs.inverse_rays.invraymod import invraymod as invraymod
    from slantwave.programs.psrotate import psrotate as psrotate
    from slantwave.programs.pstie import pstie as pstie
    from slantwave.programs.results import Result as Result
    from slantwave.programs.show.call import show as show
    from slantwave.programs.slant_frames.planewave import planewave as planewave
    from slantwave.programs.slant_frames.slantangle import slantangle as slantangle
    from slantwave.programs.slant_frames.slantdisp import slantdisp as slantdisp
    from slantwave.programs.slant_frames.slantfd import slantfd as slantfd
    from slantwave.recordings import Traces as Traces
    from slantwave.recordings import export as export
    from slantwave.recordings import read_model as read_model
    from slantwave.recordings import read_picks as read_picks
    from slantwave.recordings import read_traces as read_traces
    from slantwave.signals.wavelets import ricker as ricker

__version__ = "0.1.0"

_EXPORTS = {
    "common.axes": "Axis",
    "common.cubes": "Cube",
    "common.errors": "InputError SlantwaveWarning",
    "common.fields": "Field",
    "common.operators": "Operator",
    "common.volumes": "Volume",
    "earth": "Earth",
    "programs.results": "Result",
    "programs.show.call": "show",
    "recordings.exports.formats": "export",
    "recordings.models": "read_model",
    "recordings.picks": "read_picks",
    "recordings.traces": "Traces read_traces",
    "signals.wavelets": "ricker",
}
_CALLS = {
    "programs": "psrotate pstie",
    "programs.conversion": "dacp psccp psmod",
    "programs.angles": "psadcig psrmo pssrmig",
    "programs.inverse_rays": "invray invraymod",
    "programs.slant_frames": "planewave slantangle slantdisp slantfd",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}
_HOMES |= {name: f"{folder}.{name}" for folder, names in _CALLS.items() for name in names.split()}
_PACKAGES = ["rsf", "recordings", "earth", "surveys", "conversion", "angles", "registration"]
_PACKAGES += ["inverse_rays", "slant_frames", "book"]

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name in _PACKAGES:
        return importlib.import_module(f"slantwave.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'slantwave' has no attribute {name!r}")
    return getattr(importlib.import_module(f"slantwave.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*__all__, *_PACKAGES, "__version__"})
