"""Models in SEG-Y and SU files, whose words were meant for traces in time."""

import io
import re
from dataclasses import replace

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError, held_warnings, warn
from slantwave.common.fields import Field
from slantwave.common.volumes import Volume
from slantwave.recordings.headers.standard import STANDARD, Word
from slantwave.recordings.headers.words import NO_SAMPLES, SCALARS, scaled
from slantwave.recordings.models.files import ModelFile
from slantwave.recordings.models.places import Soundings
from slantwave.recordings.models.quantities import Quantity, conversion
from slantwave.recordings.models.sites import Line, Site
from slantwave.recordings.segy.file import Overrules, SegyFile

_TAKEN = ("o1", "d1", "o2", "d2", "o3", "d3", "unit1", "unit", "format", "endian")
_WORDS = ["trid", "delrt", "tscalar", "scalco", "counit", "iline", "xline"]
_WORDS += ["sx", "sy", "gx", "gy", "cdpx", "cdpy"]
_SU_WORDS = {name: Word(181 + 4 * k, "f4") for k, name in enumerate(("d1", "f1", "d2", "f2"))}
_SU_STEPS = 1e-6, 1e6
"""A whole number that SEG-Y left in these bytes reads as a float outside this range."""

_IN_DEPTH = (25, 130)
"""The trace identification codes of depth, in SEG-Y's revision 2 and in SU."""

_USUAL_TIMES = (1000, 2000, 4000, 8000)
"""The microseconds at which velocities against time are sampled."""

_WHOLE, _THOUSANDTHS = 100, 500
"""An interval up to the first is in metres or feet, and one from the second in thousandths."""

_SAYS = {
    "depth": re.compile(
        r"\bdepth[ -]*(?:domain|model|step|interval|sampl|axis|incr)"
        r"|\bdomain\W*depth|\b(?:in|vs\.?) depth"
    ),
    "time": re.compile(
        r"\btime[ -]*domain|\bdomain\W*time|\btwt\b|two.way.time|\b(?:rms|stacking) vel"
    ),
}

_UNIT_OF_VALUES = re.compile(r"Unit of the values: (\S+)")
_NUMBER = r"(-?\d+\.?\d*(?:e[+-]\d+)?)"
_LINE = re.compile(rf"(?s)x runs toward azimuth {_NUMBER}.*? at east {_NUMBER}, north {_NUMBER}")
"""These two are as an exported file's text header has them."""


def read(file: ModelFile, stream: io.BufferedReader, site: Site) -> Field | Volume:
    """The model in a SEG-Y or SU file, with a trace for each position."""
    file.takes(_TAKEN)
    source = _opened(file)
    wanted = {name: STANDARD[name] for name in _WORDS} | (_SU_WORDS if source.is_su else {})
    words = dict(zip(wanted, source.words([*wanted.values()]), strict=True))
    live = np.flatnonzero(~np.isin(words["trid"], NO_SAMPLES))
    if not live.size:
        raise InputError(f"every trace of {file.name} is dead, by its trid; correct that word")
    words = {name: values[live] for name, values in words.items()}
    length = file.length("unit1") or source.headers.unit
    z = Axis(source.samples, *_depths(file, source, words), "Depth", length)
    require_memory(file.name, 12.0 * z.n * live.size, "window it")
    values, quantity = source.read(live), Quantity.of(file.quantity or "vp")
    written = _UNIT_OF_VALUES.search(source.text)
    is_fit = written and conversion(quantity, written[1], length)
    unit = file.stated.get("unit", written[1] if written and is_fit else "")
    convert = conversion(quantity, unit, length)
    if convert is None or (convert.inverts and not length):
        raise InputError(
            f"{file.name} is in {unit!r}; give the unit of a velocity, or that of a slowness with "
            "unit1= for the depths"
        )
    soundings = Soundings(file, convert(values) if unit else values, z, convert.unit)
    written = _LINE.search(source.text)
    return _placed(soundings, words, site, Line(*map(float, written.groups())) if written else None)


def _opened(file: ModelFile) -> SegyFile:
    """Advice to give format= or endian= is redirected, as those parameters describe the traces."""

    def redirected(message: object) -> str:
        found = re.search(r"\b(?:format|endian)=[\w,]*\w", str(message))
        return f"{message} (for a model, {file.remedy(found[0])})" if found else str(message)

    overrules = Overrules(file.stated.get("format"), file.stated.get("endian"))
    try:
        with held_warnings() as doubts:
            source = SegyFile(file.key, file.path, overrules)
    except InputError as error:
        raise InputError(redirected(error)) from None
    for doubt in doubts:
        warn(redirected(doubt))
    return source


def _su_word(words: dict[str, Floats], name: str) -> float:
    """SU's step ``name``, with the digits that were typed, or zero if the bytes hold none."""
    step = words[name][0] if name in words else 0.0
    return _typed(step) if _SU_STEPS[0] < abs(step) < _SU_STEPS[1] else 0.0


def _typed(single: float) -> float:
    return float(str(np.float32(single)))


def _depths(file: ModelFile, source: SegyFile, words: dict[str, Floats]) -> tuple[float, float]:
    """The first depth and the step."""
    step = file.stated.get("d1") or _step(file, source, words)
    if "o1" in file.stated:
        return file.stated["o1"], step
    has_scalar = np.isin(words["tscalar"], SCALARS) & (not source.is_su)
    tops = scaled(words["delrt"], np.where(has_scalar, words["tscalar"], 1))
    if _su_word(words, "d1") and (words["f1"].any() or step < 1):
        tops = np.array([*map(_typed, np.unique(words["f1"]))])
    if np.ptp(tops):
        raise InputError(
            f"the traces of {file.name} start at depths from {tops.min():g} to {tops.max():g}; "
            f"pad them to one top or, if they all start at Z0, {file.remedy('o1=Z0')}"
        )
    return float(tops[0]), step


def _step(file: ModelFile, source: SegyFile, words: dict[str, Floats]) -> float:
    """The depth step by the usual habits, unless the file may be in time or they disagree."""
    said = {domain for domain, pattern in _SAYS.items() if pattern.search(source.text.lower())}
    in_depth = said == {"depth"} or bool(np.isin(words["trid"], _IN_DEPTH).all())
    interval, d1 = source.stated_interval, _su_word(words, "d1")
    # SU's programs copy a time step into d1, but no model in time is as coarse as 0.1 s.
    if d1 and (in_depth or abs(d1) >= 0.1):
        return d1
    is_fine = interval >= _THOUSANDTHS or "interval, in thousandths" in source.text
    step = d1 or (interval / 1000 if is_fine else interval)
    if not in_depth and (d1 or said == {"time"} or interval in _USUAL_TIMES):
        verb = "is, by its text header," if said == {"time"} else "may be"
        raise InputError(
            f"{file.name} {verb} in time, with a sample every {1000 * d1 or interval / 1000:g} ms; "
            f"convert it to depth or, if it is in depth already, {file.remedy(f'd1={step:g}')}"
        )
    if not interval or (interval > _WHOLE and not is_fine):
        cause = f"an interval of {interval:g}, in whole units or thousandths" if interval else ""
        raise InputError(
            f"{file.name} states {cause or 'no depth step'}; {file.remedy('d1=DZ')}, where DZ is "
            "the step"
        )
    return step


def _placed(
    soundings: Soundings, words: dict[str, Floats], site: Site, line: Line | None
) -> Field | Volume:
    """By the axes that are stated, else by coordinates and any ``line`` of x, else by SU's axis."""
    file, values = soundings.file, soundings.values
    if (values == values[0]).all():
        return Field(values[0], soundings.z, Axis(1), file.name, soundings.unit)
    stated, d2 = file.stated, _su_word(words, "d2")
    points, numbers = _points(file, words), np.c_[words["iline"], words["xline"]]
    if points is None and d2:
        axis = {"o2": _typed(words["f2"][0]), "d2": d2}
        return replace(soundings, file=file.stating(axis)).on_stated_axes(None)
    if points is None or {"o2", "d2"} <= stated.keys():
        return soundings.on_stated_axes(None if "d2" in words else numbers)
    if stated.keys() & {"o2", "d2", "o3", "d3"}:
        raise InputError(
            f"{file.name} has coordinates, which are overruled in part; give both o2= and d2=, "
            "or neither"
        )
    rounding = float(scaled(np.ones(1), words["scalco"]).max())
    found = soundings.on_map(points, rounding, site.line or line, line)
    if d2 and abs(abs(found.x.d / d2) - 1) > 0.01:
        warn(
            f"{file.name} has d2={d2:g}, but its coordinates are {abs(found.x.d):g} apart, and are "
            f"used; to overrule them, {file.remedy('o2=X0', f'd2={d2:g}')}"
        )
    return found


def _points(file: ModelFile, words: dict[str, Floats]) -> Floats | None:
    """Each trace's east and north: its bin's, or else the mean of those stations that vary."""
    cdp, source, receiver = (np.c_[words[f"{end}x"], words[f"{end}y"]] for end in ("cdp", "s", "g"))
    if _su_word(words, "d1") or _su_word(words, "d2"):  # then the bin's bytes hold SU's words
        cdp = 0 * cdp
    varying = [each for each in (source, receiver) if np.ptp(each, axis=0).any()]
    if not (np.ptp(cdp, axis=0).any() or varying):
        return None
    if np.isin(words["counit"], (2, 3, 4)).any() and not {"o2", "d2"} <= file.stated.keys():
        raise InputError(
            f"{file.name} has longitudes and latitudes, by its counit; project them, or "
            f"{file.remedy('o2=X0', 'd2=DX')}, where X0 is the first trace's x and DX the step"
        )
    stored = cdp if np.ptp(cdp, axis=0).any() else np.mean(varying, axis=0)
    return scaled(stored, words["scalco"][:, None])
