#!/usr/bin/env python3
"""Make plane-wave sections from shots, for sfslantfd.

Input: time x offset x shot, where offset is receiver minus source, or a cube in another sort; or,
with head= or segy=, traces in any order. Output: time x receiver position x ray parameter. With
adj=n the two change places. Further axes are taken one by one.

Each section is what the receivers would record if every shot were fired with the delay p*x. Its
time is t - p*x. The header says so with lmo=y, and gives the stations' depths, so that sfslantfd
needs to be told neither. p is sin(angle)/v, positive toward +x. P-P and P-S traces are taken alike.

Every shot counts for the length of line that it stands for, so the spacing need not be even. A
grid that is not given is taken from the input header, where the run in the other direction
recorded it.

To split the shots and add the parts, give part=y and describe the whole survey, by ns= os= ds= or
by head=: sfomp sfplanewave part=y split=3 join=0.
"""

import math
from dataclasses import replace

from slantwave import rsf
from slantwave.common.grids import Grid
from slantwave.recordings import Recording
from slantwave.recordings.imaging import ImageFile, write_models
from slantwave.slant_frames import Band, PlaneWaves
from slantwave.slant_frames.sections import Acquisition, SectionGrids, per_length


@rsf.program
def main(par: rsf.Par) -> None:
    """Build the operator from the input's axes and the parameters, and apply it."""
    np = par.int("np", None)  # number of ray parameters
    op = par.float("op", None)  # first ray parameter; by default they are centred on zero
    dp = par.float("dp", None)  # step in ray parameter, in seconds per unit length
    nx = par.int("nx", None)  # number of positions; by default they span the stations
    ox = par.float("ox", None)  # first position; by default at the start of the same
    dx = par.float("dx", None)  # step between positions; by default that between receivers
    taper = par.float("taper", 0.15)  # the share of each receiver's shots to fade out at either end
    antialias = par.bool("antialias", True)
    # leave out, for each p, the frequencies that the step between shots cannot carry
    rho = par.bool("rho", True)  # give a reflection the wavelet that it has in the shots
    fmin = par.float("fmin", 0.0)  # lowest frequency, in Hz
    fmax = par.float("fmax", None)  # highest frequency, by default Nyquist
    sz = par.float("sz", 0.0)  # depth of the sources
    rz = par.float("rz", 0.0)  # depth of the receivers
    vel = par.float("vel", None)
    # velocity at the sources, which brings those at different depths to their mean
    adj = par.bool("adj", True)  # y stacks shots into plane waves; n spreads those back to shots
    nh = par.int("nh", None)  # for adj=n, number of receivers in a shot
    oh = par.float("oh", None)  # first offset; by default 0
    dh = par.float("dh", None)  # offset step
    ns = par.int("ns", None)  # for adj=n or part=y, number of shots
    os = par.float("os", None)  # first shot; by default 0
    ds = par.float("ds", None)  # shot step
    head = par.string("head", None)
    # trace headers, as sfsegyread tfile= writes them, or a text table of sx, sy, gx and gy
    segy = par.string("segy", None)
    # a SEG-Y or SU file, in place of the input; head= overrules its headers
    azimuth = par.float("azimuth", None)
    # with head=, the direction of +x in degrees clockwise from north; by default it is fitted
    east = par.float("east", None)
    # with head=, the easting of x=0; by default 0 on a line along a map axis, else the first source
    north = par.float("north", None)  # with head=, the northing of x=0
    part = par.bool("part", False)  # the input is a part of the survey
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    source = rsf.Input() if segy is None or not adj else None
    band = Band(fmin, math.inf if fmax is None else fmax)
    grids = SectionGrids(Grid("x", "Position", nx, ox, dx), Grid("p", "Ray parameter", np, op, dp))
    recording = Recording(
        Grid("t", "Time"),
        Grid("h", "Offset", nh, oh, dh),
        Grid("s", "", ns, os, ds),
        *(sz, rz, head, segy, azimuth, east, north),
        part=part,
    )
    if source is None or adj:
        traces = recording.open(source)
        x, p = grids.over(traces.survey, source.keys if source else {})
    else:
        t, x, p = grids.of_sections(source.leading(3))
        traces = replace(recording, t=Grid("t", "Time", t.n, t.o, t.d)).recall(source, 3)
    unit = traces.length_unit(x, per_length(p))
    operator = PlaneWaves(
        traces.survey,
        *(axis.ascending() for axis in (traces.t, x, p)),
        taper=taper,
        antialias=antialias,
        rho=rho,
        vel=vel,
        band=band,
    )

    result = rsf.Output()
    if source is None or adj:
        axes = traces.t, replace(x, unit=unit), replace(p, unit=unit and f"s/{unit}")
        keys = Acquisition(True, operator.sz, operator.rz).record(x.ascending())
        sections = ImageFile(result, axes, traces, **keys)
        for read in traces.panels():
            sections.write(operator.image_stream(read, traces.part))
    else:
        write_models(operator, source, result, traces, unit, grids.record(x, p) | {"lmo": False})


if __name__ == "__main__":
    main()
