#!/usr/bin/env python3
"""Stack P-S data at their conversion points on dipping reflectors.

Input: time x offset x shot, where offset is receiver minus source; or, with head=, traces in any
order. Output: z x x, or z x offset x x with gathers=y. With adj=n the two change places. Further
axes, such as components, are stacked one by one.

Each sample is moved out along rays that bend through vp(z) and vs(z), binned where it converted,
and divided by the fold. A grid that is not given is taken from the input's header, where the run
in the other direction recorded it.

With head=, x is the distance along the straight line that best fits the stations, and traces whose
trid is 2 or 3 are dead.

Split the shots and add the parts: sfomp sfpsccp split=3 join=0 part=y ns= os= ds=, or with head=,
split=2 join=0 part=y. With adj=n, split the image along x and add.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from slantwave import Axis, Field, InputError, rsf
from slantwave.common.arrays import Floats
from slantwave.common.axes import size_of
from slantwave.common.errors import warn
from slantwave.common.units import length_unit, require_seconds
from slantwave.conversion import ConversionStack, MapSurvey, Overburden, RegularSurvey
from slantwave.conversion.surveys import Survey
from slantwave.rsf import words
from slantwave.rsf.reader import flip_descending
from slantwave.rsf.trace_headers import StationCoordinates


@rsf.program
def main(par: rsf.Par) -> None:
    """Build the operator from the input's axes and the parameters, and apply it."""
    vp = par.string("vp")  # P velocity: a number, or a file of v(z)
    vs = par.string("vs")  # S velocity, likewise
    sz = par.float("sz", 0.0)  # depth of the sources
    rz = par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    dip = par.string("dip", None)
    # degrees, positive where reflectors deepen toward +x: a number, or a file over z or z and x
    slope = par.string("slope", None)  # the dip as dz/dx
    method = par.string("method", "exact")
    # [exact,dacp,adacp,acp] how the conversion point is found, as in sfdacp
    polarity = par.bool("polarity", False)  # reverse samples whose angle of incidence is negative
    stretch = par.float("stretch", 0.5)  # mute where a wavelet lengthens by more than this fraction
    norm = par.bool("norm", True)  # divide by the fold
    skipzero = par.bool("skipzero", False)  # take all-zero traces to be dead, which is not linear
    gathers = par.bool("gathers", False)  # keep the offsets apart
    fold = par.string("fold", None)  # file to write the fold to, on the axes of the image
    adj = par.bool("adj", True)  # y stacks data into an image; n models data from an image
    nz = par.int("nz", None)  # number of depths; by default that of a vp= file
    oz = par.float("oz", None)  # first depth; by default 0
    dz = par.float("dz", None)  # depth step
    nx = par.int("nx", None)  # number of bins; by default enough to cover the stations
    ox = par.float("ox", None)  # first bin; by default 0 with nx=, else at the first station
    dx = par.float("dx", None)  # bin size; by default the offset step
    nt = par.int("nt", None)  # number of time samples, for adj=n
    ot = par.float("ot", None)  # first time, in seconds; by default 0
    dt = par.float("dt", None)  # time step, in seconds
    nh = par.int("nh", None)  # number of offsets, for adj=n; with head=, of the gathers' bins
    oh = par.float("oh", None)  # first offset; by default 0
    dh = par.float("dh", None)  # offset step
    ns = par.int("ns", None)  # number of shots or midpoints, for adj=n or part=y
    os = par.float("os", None)  # first shot or midpoint; by default 0
    ds = par.float("ds", None)  # shot or midpoint step
    cmp = par.bool("cmp", None)  # axis 3 is midpoint; by default, if that is its label
    part = par.bool("part", False)
    # the input is part of the survey of ns= os= ds= or head=; divide by the whole survey's fold
    head = par.string("head", None)  # SEG-Y trace headers, as sfsegyread tfile= writes them
    azimuth = par.float("azimuth", None)
    # with head=, the direction of +x in degrees clockwise from north; by default it is fitted
    east = par.float("east", None)
    # with head=, the easting of x=0; by default 0 on a line along a map axis, else the first source
    north = par.float("north", None)  # with head=, the northing of x=0
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    if not adj and (part or skipzero):
        raise InputError("part=y and skipzero=y describe input data; leave them out with adj=n")
    if head is None and (azimuth, east, north) != (None, None, None):
        raise InputError("azimuth=, east= and north= place map coordinates; give head= too")
    if head is not None and (cmp or (ns, os, ds) != (None, None, None)):
        raise InputError("head= gives the geometry; leave out cmp=, ns=, os= and ds=")

    source = rsf.Input()
    down, up = rsf.field("vp", vp), rsf.field("vs", vs)
    degrees, tangent = rsf.field("dip", dip), rsf.field("slope", slope)
    table = None if head is None else rsf.Input("head")
    keys = source.keys
    t_grid, h_grid = Grid("t", "Time", nt, ot, dt), Grid("h", "Offset", nh, oh, dh)
    z_grid, x_grid = Grid("z", "Depth", nz, oz, dz), Grid("x", "Position", nx, ox, dx)
    if cmp is None:
        cmp = source.leading(3)[2].label.lower() == "midpoint" if adj else keys.get("cmp") == "y"
    s_grid = Grid("s", "Midpoint" if cmp else "Shot", ns, os, ds)

    # The input's own axes, and those of the other space.
    if adj:
        t, bins = t_grid.check(source.leading(1)[0]), None
    else:
        z, bins, x = image_axes(source, gathers)
        t, z, x = replace(t_grid.axis(keys), unit="s"), z_grid.check(z), x_grid.check(x)
    require_seconds(t)
    survey: Survey
    if table is not None:
        survey = MapSurvey(StationCoordinates(table), azimuth=azimuth, east=east, north=north)
        recorded = {"azimuth": survey.azimuth, "east": survey.east, "north": survey.north}
        layout, traces = listed_traces(source, table, part) if adj else (table.further(1), None)
        bins = bins or (h_grid.axis(keys) if gathers else None)
    else:
        if adj:
            layout = offsets, shots = source.leading(3)[1:]
            if offsets.n > 1 and offsets.label.lower() == "trace":
                raise InputError("axis 2 counts traces; give their headers as head=")
            h_grid.check(offsets)
            shots, traces = shot_run(shots, s_grid, offsets.n, part)
        else:
            layout = offsets, shots = h_grid.axis(keys, bins), s_grid.axis(keys)
        survey = RegularSurvey(offsets, shots, cmp)
        recorded = {**h_grid.keys(offsets), **s_grid.keys(shots), "cmp": cmp}
        bins = bins or (offsets if gathers else None)
    if adj:
        z, x = z_grid.axis(keys, depths_of(down)), covering(x_grid, keys, survey)

    unit = length_unit(*(layout if table is None else ()), z, x, down, up, degrees, tangent)
    image = tuple(replace(axis, unit=unit) for axis in ((z, bins, x) if bins else (z, x)))
    if table is None:
        layout = tuple(replace(axis, unit=unit) for axis in layout)
    data = (t, *layout)
    operator = ConversionStack(
        survey,
        Overburden(down, up, sz, rz),
        *(axis.ascending() for axis in (t, z, x)),
        dip=degrees,
        slope=tangent,
        method=method,
        polarity=polarity,
        stretch=stretch,
        gathers=bins.ascending() if bins else None,
        norm=norm,
    )

    further = source.further(len(data if adj else image))
    result = rsf.Output()
    counts = None if fold is None else rsf.Output("fold")
    if adj:
        result.start(image, further, keys={**t_grid.keys(t), **recorded})
    else:
        result.start([t], [*layout, *further], keys={**z_grid.keys(z), **x_grid.keys(x)})
    if counts is not None:
        counts.start(image, further, keys={"label": "Fold", "unit": ""})
    if adj and isinstance(survey, MapSurvey) and east is None and survey.azimuth != 90:
        rsf.note(
            f"x runs from east={survey.east:.10g} north={survey.north:.10g} "
            f"toward azimuth={survey.azimuth:.6g}"
        )

    # A solver, which always gives adj=, needs the operator linear and has no use for this advice.
    mind_zeros = table is not None and "adj" not in par and not skipzero

    def read(run: slice) -> Floats:
        block = flip_descending(source.read((run.stop - run.start, t.n)), [t])
        if mind_zeros and (survey.positions(run).live & ~block.any(axis=1)).any():
            warn("traces that are all zero count in the fold; if they are dead, give skipzero=y")
        return block

    for _ in range(size_of(further)):
        if adj:
            result.write(operator.image_stream(read, traces, skipzero=skipzero))
        else:
            for block in operator.model_stream(next(source.blocks(len(image), 1, 1))[0]):
                result.write(block)
        if counts is not None:
            counts.write(operator.fold)


class Grid(NamedTuple):
    """What the command line says of one axis."""

    letter: str
    label: str
    n: int | None
    o: float | None
    d: float | None

    def axis(self, keys: dict[str, str], fallback: Axis | None = None) -> Axis:
        """The axis, from the command line, else the header's ``keys``, else ``fallback``."""
        n, o, d = self.stated(keys)
        if fallback is not None and n is None and d is None:
            n, d, o = fallback.n, fallback.d, fallback.o if o is None else o
        if n is None or (d is None and n != 1):
            name = "n" if n is None else "d"
            raise InputError(
                f"{name}{self.letter}= is missing; give the {self.label.lower()} axis as "
                + " ".join(f"{key}{self.letter}=" for key in "nod")
            )
        return Axis(n, o or 0.0, 1.0 if d is None else d, self.label)

    def stated(self, keys: dict[str, str]) -> tuple[int | None, float | None, float | None]:
        """n, o and d, each from the command line, else from ``keys``, else None."""
        n, o, d = (key + self.letter for key in "nod")
        return (
            words.to_int(n, keys[n]) if self.n is None and n in keys else self.n,
            words.to_float(o, keys[o]) if self.o is None and o in keys else self.o,
            words.to_float(d, keys[d]) if self.d is None and d in keys else self.d,
        )

    def differs_from(self, axis: Axis) -> bool:
        """Whether the command line contradicts ``axis`` by more than a header's rounding."""
        pairs = (self.o, axis.o), (self.d if axis.n > 1 else None, axis.d)
        return self.n not in (None, axis.n) or not all(
            given is None or math.isclose(given, held, rel_tol=1e-5, abs_tol=1e-5 * abs(axis.d))
            for given, held in pairs
        )

    def check(self, axis: Axis) -> Axis:
        """``axis``, which is the input's own and overrules the command line."""
        if self.differs_from(axis):
            held = " ".join(f"{key}={value:g}" for key, value in self.keys(axis).items())
            warn(f"the input has {held}, which overrules the command line")
        return axis

    def keys(self, axis: Axis) -> dict[str, float]:
        """``axis`` as header keys, for a run in the other direction to find."""
        return {f"n{self.letter}": axis.n, f"o{self.letter}": axis.o, f"d{self.letter}": axis.d}


def image_axes(image: rsf.Input, gathers: bool) -> tuple[Axis, Axis | None, Axis]:
    """Depth, offset if there is one, and position."""
    z, second, third = image.leading(3)
    if not gathers and second.label.lower() == "offset":
        raise InputError("axis 2 of the image is offset; give gathers=y")
    return (z, second, third) if gathers else (z, None, second)


def depths_of(velocity: Field) -> Axis | None:
    """The depth axis of a velocity that came from a file."""
    return velocity.z if velocity.z.n > 1 else None


def covering(grid: Grid, keys: dict[str, str], survey: Survey) -> Axis:
    """The image's x axis. What is not stated is chosen to cover the stations."""
    n, o, d = grid.stated(keys)
    if d is None and isinstance(survey, RegularSurvey) and survey.offsets.n > 1:
        d = abs(survey.offsets.d)
    if not d:
        raise InputError("dx= is missing or zero; give the size of a bin")
    if n is None:
        ends = survey.extent.first_station, survey.extent.last_station
        start, end = ends if d > 0 else ends[::-1]
        o = d * math.floor(start / d + 1e-6) if o is None else o
        n = max(math.ceil((end - o) / d - 1e-6), 0) + 1
    return Axis(n, o or 0.0, d, grid.label)


def shot_run(shots: Axis, grid: Grid, channels: int, part: bool) -> tuple[Axis, range | None]:
    """The shots of the whole survey and, for a part of it, the traces that the input holds."""
    if part:
        whole = grid.axis({})
        return whole, run_within(shots, whole, channels, "ns= os= ds=")
    if grid.differs_from(shots):
        raise InputError("ns= os= ds= are not the input's axis 3; drop them, or give part=y")
    return shots, None


def listed_traces(
    data: rsf.Input, table: rsf.Input, part: bool
) -> tuple[tuple[Axis, ...], range | None]:
    """The axes of ``data`` that ``table`` lists and, for a part, which of its traces those are."""
    listed = table.further(1) or (Axis(1),)
    layout = data.leading(len(listed) + 1)[1:]
    if part and size_of(layout[:-1]) == size_of(listed[:-1]):
        return layout, run_within(layout[-1], listed[-1], size_of(listed[:-1]), table.name)
    for count in range(1, len(data.axes) + 1):
        if size_of(layout := data.leading(count + 1)[1:]) == size_of(listed):
            return layout, None
    raise InputError(
        f"the input has {size_of(data.further(1))} traces but {table.name} lists "
        f"{size_of(listed)}; window and sort both alike"
    )


def run_within(part: Axis, whole: Axis, traces_each: int, name: str) -> range:
    """The traces of ``part``, a run of the samples of ``whole``."""
    place = (part.o - whole.o) / whole.d
    first = round(place)
    aligned = abs(place - first) < 0.25 and (part.n == 1 or abs(part.d / whole.d - 1) < 1e-4)
    if not (aligned and 0 <= first <= whole.n - part.n):
        raise InputError(
            f"the input's n={part.n} o={part.o:g} d={part.d:g} is no run of {name}, which has "
            f"n={whole.n} o={whole.o:g} d={whole.d:g}; describe the whole survey"
        )
    if first and float(f"{part.o:g}") == part.o and f"{part.o + whole.d:g}" == f"{part.o:g}":
        raise InputError(
            f"o={part.o:g} has too few digits to place the part; shift that axis's origin to zero"
        )
    return range(first * traces_each, (first + part.n) * traces_each)


if __name__ == "__main__":
    main()
