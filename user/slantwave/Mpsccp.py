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

from dataclasses import replace

from slantwave import Axis, InputError, rsf
from slantwave.common.arrays import Floats
from slantwave.common.axes import size_of
from slantwave.common.errors import warn
from slantwave.common.grids import Grid
from slantwave.common.units import length_unit, require_seconds
from slantwave.conversion import ConversionStack, MapSurvey, Overburden, RegularSurvey
from slantwave.conversion.layouts import covering, image_axes, listed_traces, shot_run
from slantwave.conversion.surveys import Survey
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
    unit = par.string("unit", "")  # unit of length, for the header, where no input states one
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
        t, bins, traces = overruling(source.leading(1)[0], t_grid), None, None
    else:
        z, bins, x = image_axes(source.leading(3), gathers)
        t, z, x = t_grid.recalled(keys).axis("s"), overruling(z, z_grid), overruling(x, x_grid)
    require_seconds(t)
    survey: Survey
    if table is not None:
        survey = MapSurvey(StationCoordinates(table), azimuth=azimuth, east=east, north=north)
        recorded = {"azimuth": survey.azimuth, "east": survey.east, "north": survey.north}
        layout = table.further(1)
        if adj:
            layout, traces = listed_traces(source.leading(9)[1:], layout, table.name, part)
        bins = bins or (h_grid.recalled(keys).axis() if gathers else None)
    else:
        if adj:
            layout = offsets, shots = source.leading(3)[1:]
            shots, traces = shot_run(overruling(offsets, h_grid), shots, s_grid, part)
        else:
            layout = offsets, shots = stated(h_grid, keys, bins), s_grid.recalled(keys).axis()
        survey = RegularSurvey(offsets, shots, cmp)
        recorded = {**h_grid.record(offsets), **s_grid.record(shots), "cmp": cmp}
        bins = bins or (offsets if gathers else None)
    if adj:
        z = stated(z_grid, keys, down.z if down.z.n > 1 else None)
        x = covering(x_grid.recalled(keys), survey)

    lengths = *(layout if table is None else ()), z, x, Axis(1, label="unit=", unit=unit)
    unit = length_unit(*lengths, down, up, degrees, tangent) or unit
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
        result.start(image, further, keys={**t_grid.record(t), **recorded})
    else:
        result.start([t], [*layout, *further], keys={**z_grid.record(z), **x_grid.record(x)})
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


def stated(grid: Grid, keys: dict[str, str], fallback: Axis | None) -> Axis:
    """The axis from the command line, else from the header's ``keys``, else ``fallback``."""
    grid = grid.recalled(keys)
    if fallback is not None and grid.n is None and grid.d is None:
        grid = grid.filled(fallback.n, fallback.o, fallback.d)
    return grid.axis()


def overruling(axis: Axis, grid: Grid) -> Axis:
    """The input's own ``axis``, with a warning if the command line describes another."""
    if grid.differs_from(axis):
        held = " ".join(f"{key}={value:g}" for key, value in grid.record(axis).items())
        warn(f"the input has {held}, which overrules the command line")
    return axis


if __name__ == "__main__":
    main()
