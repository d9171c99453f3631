"""The call of sfpsmod."""

from dataclasses import replace

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.units import length_unit
from slantwave.conversion import Overburden, Reflectors, RegularSurvey
from slantwave.conversion.modelling import model_traces
from slantwave.programs.calls import call
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.programs.splitting import ADD, Way
from slantwave.recordings.depth_keys import depth_keys
from slantwave.recordings.models import Site, field
from slantwave.surveys.cubes import layout_of
from slantwave.surveys.survey import as_survey

_OF_CUBES = ("nh", "oh", "dh", "ns", "os", "ds", "cmp")


@call
def psmod(job: Job) -> None:
    """Model P-S or P-P gathers from reflector curves under flat layers, as sfpsmod.

    Parameters
    ----------
    data
        A `Cube`, or an RSF file, of the reflectors' depths against x, with one on each trace.
    earth
        Any earth of flat, isotropic layers, in place of ``vp=`` and ``vs=``.

    Returns
    -------
    Result
        Traces of time by offset by shot, or those of ``survey=``, which may be any survey.
    """
    given, curves = job.given, job.input
    x, number = curves.leading(2)
    job.split.allow({2: Way(ADD)})
    if curves.size > x.n * number.n:
        raise InputError("the input has more than two axes; give one reflector per trace")
    site = Site.of_section({}, x)
    down = given.field("vp", site)
    up = given.field("vs", site) or down
    if given.polarity and given.vs is None:
        raise InputError("polarity=y is for converted waves; give vs=, or leave it out")
    if (survey := job.take("survey")) is None:
        survey = _cube_over(given, x)
    elif any(name in given for name in _OF_CUBES):
        raise InputError(f"survey= places the traces; leave out {'=, '.join(_OF_CUBES)}=")
    layout = layout_of(survey := as_survey(survey))
    unit = length_unit(x, down, up, *layout)
    layout = tuple(replace(axis, unit=unit) for axis in layout) if len(layout) > 1 else layout
    t = given.grid("t", "Time").axis("s")

    strength = field("refl", given.refl, over_depth=False).sample(x.values, number.values)
    reflectors = Reflectors(curves.read((number.n, x.n), float), x, strength)
    freq = 0.1 / abs(t.d) if given.freq is None else given.freq
    overburden = Overburden(down, up, given.sz, given.rz)
    blocks = model_traces(reflectors, overburden, survey, t, freq, given.polarity)

    gathers = job.output()
    keys = {"label": "Amplitude", "unit": "", **depth_keys(survey.lowered(given.sz, given.rz))}
    gathers.start((), (t, *layout), keys=keys)
    for traces in blocks:
        gathers.write(traces)


def _cube_over(given: Given, x: Axis) -> RegularSurvey:
    """The cube of the parameters, which by default steps as ``x`` does and spans it."""
    shots = given.grid("s", "Midpoint" if given.cmp else "Shot").filled(None, x.o, x.d)
    first, step = shots.o or 0.0, shots.d or 1.0
    count = int(max((x.o - first) / step, (x.last - first) / step, 0) + 1.001)
    offsets = given.grid("h", "Offset").filled(None, None, x.d)
    return RegularSurvey(offsets.axis(), shots.filled(count, None, None).axis(), given.cmp)
