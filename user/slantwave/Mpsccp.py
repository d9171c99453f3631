#!/usr/bin/env python3
"""Stack P-S data at their conversion points on dipping reflectors.

Input: a cube of traces, time x offset x shot unless its labels or sort= say otherwise; or, with
head= or segy=, traces in any order. Offset is receiver minus source. Output: z x x, or with ny=
z x x x y. gathers=y puts an axis of offset after z, and naz= one of azimuth after that. With adj=n
input and output change places. Further axes, such as components, are stacked one by one.

Each sample is moved out along rays that bend through the model, binned where it converted, and
divided by the fold. A grid that is not given is taken from the input's header, where the run in
the other direction recorded it.

On a 2-D line with headers, x is the distance along the straight line that best fits the stations.
In 3-D, x is east and y is north, unless azimuth=, east= and north= turn and move the grid.

The in-line component needs polarity=y, and the radial one polarity=n.

Split the shots and add the parts: sfomp sfpsccp split=3 join=0 part=y ns= os= ds=, or with head=,
split=2 join=0 part=y. With adj=n, split the image along x and add.
"""

from functools import partial
from typing import Any

from slantwave import Axis, InputError, rsf
from slantwave.common.axes import size_of
from slantwave.common.grids import Grid
from slantwave.conversion import ConversionStack, find_dips
from slantwave.conversion.mutes import Mute
from slantwave.earth import Earth
from slantwave.earth.dips import sections_of
from slantwave.earth.scales import warn_of_scales
from slantwave.programs.conversion.stack_grids import StackGrids, in_unit
from slantwave.programs.parameters import placement_parameters, trace_parameters
from slantwave.programs.traces import ImageFile, write_models
from slantwave.recordings import Recording
from slantwave.rsf.streams import volume
from slantwave.signals.polarity import needs_reversing

_DEGREES = {"label": "Dip", "unit": "degrees"}


@rsf.program
def main(par: rsf.Par) -> None:
    """Build the operator from the input's axes and the parameters, and apply it."""
    vp = par.string("vp")  # P velocity: a number, or a file over z or, on a 2-D line, z and x
    vs = par.string("vs")  # S velocity, likewise
    eps = par.string("eps", "0")  # Thomsen's epsilon, likewise; vp and vs are then vertical
    delta = par.string("delta", "0")  # Thomsen's delta, likewise
    sz = par.float("sz", 0.0)  # depth of the sources
    rz = par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    dip = par.string("dip", None)
    # degrees, positive where reflectors deepen toward +x: a number, a file over z, x and y, or auto
    slope = par.string("slope", None)  # the dip as dz/dx
    dipaz = par.string("dipaz", None)
    # in 3-D, the direction of deepening in degrees clockwise from north, likewise; by default +x
    dipout = par.string("dipout", None)  # file to write the dips of dip=auto to
    rectz = par.int("rectz", 12)  # radius in depth samples of the window that dip=auto measures in
    rectx = par.int("rectx", 6)  # its radius in bins
    method = par.string("method", "exact")
    # [exact,dacp,adacp,acp] how the conversion point is found, as in sfdacp
    polarity = par.bool("polarity", False)
    # reverse samples whose angle of incidence is negative, as the component along x needs
    stretch = par.float("stretch", 0.5)  # mute where a wavelet lengthens by more than this fraction
    maxangle = par.float("maxangle", None)  # mute where P incidence is over this many degrees
    norm = par.bool("norm", True)  # divide by the fold
    skipzero = par.bool("skipzero", None)
    # take all-zero traces to be dead, which is not linear; by default only a stock sort's padding
    gathers = par.bool("gathers", False)  # keep the offsets apart
    naz = par.int("naz", None)  # in 3-D, keep this many sectors of azimuth apart
    oaz = par.float("oaz", None)  # middle of the first, clockwise from north; by default 0
    daz = par.float("daz", None)  # width of a sector; by default they fill the circle
    fold = par.string("fold", None)  # file to write the fold to, on the axes of the image
    adj = par.bool("adj", True)  # y stacks data into an image; n models data from an image
    nz = par.int("nz", None)  # number of depths; by default that of a vp= file
    oz = par.float("oz", None)  # first depth; by default 0
    dz = par.float("dz", None)  # depth step
    nx = par.int("nx", None)  # number of bins; by default enough to cover the stations
    ox = par.float("ox", None)  # first bin; by default 0 with nx=, else at the first station
    dx = par.float("dx", None)  # bin size; by default the offset step
    ny = par.int("ny", None)  # number of bins in y; this, oy= or dy= makes the image 3-D
    oy = par.float("oy", None)  # first bin in y; by default as for ox
    dy = par.float("dy", None)  # bin size in y; by default dx
    nt = par.int("nt", None)  # number of time samples, for adj=n
    ot = par.float("ot", None)  # first time, in seconds; by default 0
    dt = par.float("dt", None)  # time step, in seconds
    nh = par.int("nh", None)  # number of offsets, for adj=n; with head=, of the gathers' bins
    oh = par.float("oh", None)  # first offset; by default 0
    dh = par.float("dh", None)  # offset step
    ns = par.int("ns", None)  # number of shots or midpoints, for adj=n or part=y
    os = par.float("os", None)  # first shot or midpoint; by default 0
    ds = par.float("ds", None)  # shot or midpoint step
    cmp = par.bool("cmp", None)  # the same as sort=cmp
    part = par.bool("part", False)
    # the input is part of the survey of ns= os= ds= or head=; divide by the whole survey's fold
    described = trace_parameters(par) | placement_parameters(par)
    unit = par.string("unit", "")  # unit of length, for the header, where no input states one
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    is_auto = dip == "auto"
    if not adj and (skipzero or is_auto):
        raise InputError("skipzero=y and dip=auto read input data; leave them out with adj=n")
    source = rsf.Input() if described["segy"] is None or not adj else None
    keys = source.keys if source else {}
    across, sectors = Grid("y", "Y", ny, oy, dy), Grid("az", "Azimuth", naz, oaz, daz)
    areal = across.is_given or keys.get("areal") == "y"
    if (is_auto and (areal or part or slope)) or (dipout and not is_auto):
        raise InputError(
            "dipout= needs dip=auto, and that a whole 2-D line; drop ny=, part=, slope="
        )
    velocities = rsf.field("vp", vp), rsf.field("vs", vs)
    earth = Earth(*velocities, eps=rsf.field("eps", eps), delta=rsf.field("delta", delta))
    texts = {"dip": None if is_auto else dip, "slope": slope, "dipaz": dipaz}
    dips: dict[str, Any] = {
        key: (volume if areal else rsf.field)(key, text) for key, text in texts.items()
    }
    bins = Grid("h", "Offset", nh, oh, dh)
    recording = Recording(
        t=Grid("t", "Time", nt, ot, dt), offsets=bins, shots=Grid("s", "", ns, os, ds),
        sz=sz, rz=rz, cmp=cmp, part=part, areal=areal,
        **described,
    )  # fmt: skip
    grids = StackGrids(
        Grid("z", "Depth", nz, oz, dz),
        bins if gathers else None,
        sectors if sectors.is_given else None,
        Grid("x", "X" if areal else "Position", nx, ox, dx),
        across if areal else None,
    )
    if source is None or adj:
        traces = recording.open(source)
        axes = grids.over(traces.survey, traces.offsets, traces.channels, velocities[0].z, keys)
    else:
        axes = grids.of_image(source.leading(5))
        traces = recording.recall(source, len(axes), axes.get("gathers"))
    stated = *earth.fields, *map(sections_of, dips.values()), Axis(1, label="unit=", unit=unit)
    unit = traces.length_unit(*axes.values(), *stated) or unit
    axes = in_unit(axes, unit)
    survey, t = traces.survey, traces.t.ascending()
    rising: dict[str, Any] = {name: axis.ascending() for name, axis in axes.items()}
    polarity = needs_reversing(polarity, keys)
    rules: dict[str, Any] = {"polarity": polarity, "stretch": stretch, "maxangle": maxangle}
    stack = partial(ConversionStack, survey, earth, t, **rising, **rules, method=method, norm=norm)
    operator = stack(**dips)

    result, shape = rsf.Output(), [*axes.values()]
    folds = ImageFile(rsf.Output("fold"), shape, traces, label="Fold", unit="") if fold else None
    if source is not None and not adj:
        write_models(operator, source, result, traces, unit, grids.record(axes))
        if folds:
            for _ in range(size_of(traces.further)):
                folds.write(operator.fold)
        return
    section = axes["z"], axes["x"]
    found = ImageFile(rsf.Output("dipout"), section, traces, **_DEGREES) if dipout else None
    images = ImageFile(result, shape, traces, areal=areal)
    # A solver, which always gives adj=, needs the operator linear and has no use for advice.
    is_whole = "adj" not in par and not part
    for read in traces.panels(again=is_auto):
        if is_auto:
            grid = t, rising["z"], rising["x"]
            field = find_dips(read, survey, earth, *grid, rectz=rectz, rectx=rectx, **rules)
            operator = stack(dip=field)
            if found:
                found.write(field.values[:])
        skips = traces.is_padded and is_whole if skipzero is None else skipzero
        stacked = operator.stack(read, traces.part, skipzero=skips)
        images.write(stacked.image)
        if folds:
            folds.write(stacked.fold)
        stacked.sides.warn(polarity)
        is_empty = is_whole and read.is_lost_in(stacked.image)
        warn_of_scales(earth, survey, t, rising["z"], is_empty)
        if is_whole and skipzero is None and not (skips or is_empty):
            traces.warn_of_zero_traces(stacked.zero_traces)
    Mute(stretch, maxangle).warn_if_idle(survey, earth, rising["z"])


if __name__ == "__main__":
    main()
