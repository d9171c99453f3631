#!/usr/bin/env python3
"""Migrate P-S shots to subsurface-offset gathers, by one-way wave equation.

Input: a cube of traces, time x offset x shot unless its labels or sort= say otherwise; or, with
head= or segy=, traces in any order. Offset is receiver minus source, and events are zero-phase.
Output: depth x subsurface offset x position, for sfpsadcig; the subsurface offset is half of
receiver minus source. With adj=n the two change places. Further axes are imaged one by one.

The two sides of an in-line spread cancel at zero subsurface offset. So for an image, with nlag=1,
give polarity=y or radial data. For angle gathers, leave that to sfpsadcig.

Traces with headers are migrated by shots, or by receivers where those are fewer, as with
ocean-bottom nodes. The image is the same. x is the distance along the line that best fits the
stations.

The source goes down at vp and the data at vs: by phase shift where they vary with depth alone, and
by split steps between several reference velocities where they vary sideways. The sides absorb.
For P-P data give vp again as vs.

The wavefields are sampled every dlag. To write gathers at chosen positions only, give nx, ox and
a dx that is a multiple of dlag: they are the same as in the whole image. A grid that is not given
is taken from the input header, where the run in the other direction recorded it.

Split the shots and add the parts, with nx= and ox= given: sfomp sfpssrmig split=3 join=0; or
with head=, split=2 join=0 part=y. With adj=n, split the image along position and add.
"""

from dataclasses import replace

from slantwave import InputError, rsf
from slantwave.angles import SurveyMigration
from slantwave.common.grids import Grid
from slantwave.earth import Earth
from slantwave.earth.scales import warn_of_scales
from slantwave.programs.angles.labels import require_gathers
from slantwave.programs.angles.migration_grids import MigrationGrids
from slantwave.programs.parameters import placement_parameters, trace_parameters
from slantwave.programs.traces import ImageFile, write_models
from slantwave.recordings import Recording
from slantwave.signals.polarity import RADIAL, Sides, needs_reversing


@rsf.program
def main(par: rsf.Par) -> None:
    """Build the operator from the input's axes and the parameters, and apply it."""
    vp = par.string("vp")  # P velocity: a number, or a file over z or z and x
    vs = par.string("vs")  # S velocity, likewise
    eps = par.string("eps", "0")  # Thomsen's epsilon, likewise; vp and vs are then vertical
    delta = par.string("delta", "0")  # Thomsen's delta, likewise
    sz = par.float("sz", 0.0)  # depth of the sources
    rz = par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    nz = par.int("nz", None)  # number of depths; by default to the end of a vp= file
    oz = par.float("oz", None)  # first depth; by default the top of that file, or 0
    dz = par.float("dz", None)  # depth step; by default that of the file
    nx = par.int("nx", None)
    # number of gathers; by default they span a velocity that varies sideways, or the stations
    ox = par.float("ox", None)  # first gather; by default at the start of the same
    dx = par.float("dx", None)  # step between gathers; by default dlag, or else the trace step
    nlag = par.int("nlag", None)  # number of subsurface offsets; by default 41, and 1 for an image
    olag = par.float("olag", None)  # first subsurface offset; by default they are centred on zero
    dlag = par.float("dlag", None)
    # subsurface offset step; by default the largest divisor of dx within the step between traces
    fmin = par.float("fmin", 0.0)  # lowest frequency, in Hz
    fmax = par.float("fmax", None)
    # highest frequency; by default the highest that dz carries at the mean slowness
    nref = par.int("nref", 5)  # the most reference velocities in a depth step
    margin = par.float("margin", None)
    # how far past its stations a shot is imaged; by default as far as the image is deep
    polarity = par.bool("polarity", False)  # reverse the traces of negative offset
    adj = par.bool("adj", True)  # y migrates shots to gathers; n models shots from gathers
    nt = par.int("nt", None)  # for adj=n, number of time samples
    ot = par.float("ot", None)  # first time, in seconds; by default 0
    dt = par.float("dt", None)  # time step, in seconds
    nh = par.int("nh", None)  # for adj=n, number of receivers in a shot
    oh = par.float("oh", None)  # first surface offset; by default 0
    dh = par.float("dh", None)  # receiver step
    ns = par.int("ns", None)  # for adj=n, number of shots
    os = par.float("os", None)  # first shot; by default 0
    ds = par.float("ds", None)  # shot step
    described = trace_parameters(par) | placement_parameters(par)
    part = par.bool("part", False)  # the input is a part of the traces that head= lists
    by = par.string("by", None)
    # [shot,receiver] the gathers to migrate; by default a cube's own, or else the fewer
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    source = rsf.Input() if described["segy"] is None or not adj else None
    keys = source.keys if source else {}
    polarity = needs_reversing(polarity, keys) if adj else polarity
    velocities = rsf.field("vp", vp), rsf.field("vs", vs)
    earth = Earth(*velocities, eps=rsf.field("eps", eps), delta=rsf.field("delta", delta))
    offsets, shots = Grid("h", "Offset", nh, oh, dh), Grid("s", "", ns, os, ds)
    recording = Recording(
        t=Grid("t", "Time", nt, ot, dt),
        offsets=Grid("h", "") if adj else offsets, shots=Grid("s", "") if adj else shots,
        sz=sz, rz=rz, part=part and described["head"] is not None,
        **described,
    )  # fmt: skip
    grids = MigrationGrids(
        Grid("z", "Depth", nz, oz, dz),
        Grid("lag", "Subsurface offset", nlag, olag, dlag),
        Grid("x", "Position", nx, ox, dx),
    )
    if source is None or adj:
        traces = recording.open(source)
        if offsets.differs_from(traces.layout[0]):
            raise InputError(
                "nh= oh= dh= are the surface offsets, and differ from the input's; "
                "give the subsurface offsets as nlag= olag= dlag="
            )
        axes = grids.over(traces.survey, traces.channels, earth, keys)
    else:
        axes = source.leading(3)
        require_gathers(axes[0], axes[1], are_angles=False)
        traces = recording.recall(source, 3)
    unit = traces.length_unit(*axes, *earth.fields)
    t, z, h, x = (axis.ascending() for axis in (traces.t, *axes))
    operator = SurveyMigration(
        *(traces.survey, earth, t, z, h, x),
        by=by or traces.gathered_by,
        fmin=fmin,
        fmax=fmax,
        nref=nref,
        margin=margin,
        polarity=polarity,
    )

    result = rsf.Output()
    if source is not None and not adj:
        reversed_back = {"component": ""} if polarity else {}
        write_models(operator, source, result, traces, unit, grids.record(axes) | reversed_back)
        return
    recorded = {"by": operator.by} | (RADIAL if polarity else {})
    images = ImageFile(result, [replace(axis, unit=unit) for axis in axes], traces, **recorded)
    for read in traces.panels():
        sides = Sides()
        image = operator.image_stream(read, traces.part, sides=sides)
        images.write(image)
        sides.warn(polarity)
        is_empty = "adj" not in par and not traces.part and read.is_lost_in(image)
        warn_of_scales(earth, traces.survey, t, z, is_empty)


if __name__ == "__main__":
    main()
