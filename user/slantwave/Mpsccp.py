#!/usr/bin/env python3
"""Stack P-S data at their conversion points on dipping reflectors.

Input: time x offset x shot, where offset is receiver minus source; or, with head= or segy=,
traces in any order. Output: z x x, or z x offset x x with gathers=y. With adj=n the two change
places. Further axes, such as components, are stacked one by one.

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
from slantwave.common.axes import size_of
from slantwave.common.errors import warn
from slantwave.common.grids import Grid
from slantwave.conversion import ConversionStack
from slantwave.conversion.layouts import StackGrids
from slantwave.earth import Earth
from slantwave.recordings import Recording
from slantwave.recordings.imaging import ImageFile, write_models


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
    head = par.string("head", None)
    # trace headers, as sfsegyread tfile= writes them, or a text table of sx, sy, gx and gy
    segy = par.string("segy", None)
    # a SEG-Y or SU file, in place of the input; head= overrules its headers
    azimuth = par.float("azimuth", None)
    # with head=, the direction of +x in degrees clockwise from north; by default it is fitted
    east = par.float("east", None)
    # with head=, the easting of x=0; by default 0 on a line along a map axis, else the first source
    north = par.float("north", None)  # with head=, the northing of x=0
    unit = par.string("unit", "")  # unit of length, for the header, where no input states one
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    if skipzero and not adj:
        raise InputError("skipzero=y describes input data; leave it out with adj=n")
    source = rsf.Input() if segy is None or not adj else None
    keys = source.keys if source else {}
    earth = Earth(rsf.field("vp", vp), rsf.field("vs", vs))
    degrees, tangent = rsf.field("dip", dip), rsf.field("slope", slope)
    data = Grid("t", "Time", nt, ot, dt), Grid("h", "Offset", nh, oh, dh), Grid("s", "", ns, os, ds)
    recording = Recording(*data, sz, rz, head, segy, azimuth, east, north, part, cmp)
    grids = StackGrids(
        Grid("z", "Depth", nz, oz, dz),
        recording.offsets if gathers else None,
        Grid("x", "Position", nx, ox, dx),
    )
    if source is None or adj:
        traces = recording.open(source)
        axes = grids.over(traces.survey, traces.offsets, earth.velocity("P").z, keys)
    else:
        axes = grids.of_image(source.leading(3))
        traces = recording.recall(source, len(axes), axes[1] if gathers else None)
    stated = earth.velocity("P"), earth.velocity("S"), Axis(1, label="unit=", unit=unit)
    unit = traces.length_unit(*axes, *stated, degrees, tangent) or unit
    axes = tuple(replace(axis, unit=unit) for axis in axes)
    operator = ConversionStack(
        traces.survey,
        earth,
        *(axis.ascending() for axis in (traces.t, axes[0], axes[-1])),
        dip=degrees,
        slope=tangent,
        method=method,
        polarity=polarity,
        stretch=stretch,
        gathers=axes[1].ascending() if gathers else None,
        norm=norm,
    )

    result = rsf.Output()
    folds = ImageFile(rsf.Output("fold"), axes, traces, label="Fold", unit="") if fold else None
    if source is not None and not adj:
        write_models(operator, source, result, traces, unit, grids.record(axes))
        if folds:
            for _ in range(size_of(traces.further)):
                folds.write(operator.fold)
        return
    images = ImageFile(result, axes, traces)
    for read in traces.panels():
        stacked = operator.stack(read, traces.part, skipzero=skipzero)
        images.write(stacked.image)
        if folds:
            folds.write(stacked.fold)
        # A solver, which always gives adj=, needs the operator linear and has no use for advice.
        if traces.headers and stacked.zero_traces.size and not skipzero and "adj" not in par:
            warn("traces that are all zero count in the fold; if they are dead, give skipzero=y")


if __name__ == "__main__":
    main()
