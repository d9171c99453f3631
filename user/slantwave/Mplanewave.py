#!/usr/bin/env python3
"""Make plane-wave sections from shots, for sfslantfd.

Input: a cube of traces, time x offset x shot unless its labels or sort= say otherwise; or, with
head= or segy=, traces in any order. Offset is receiver minus source. Output: time x receiver
position x ray parameter. With adj=n the two change places. Further axes are taken one by one.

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

from slantwave import InputError, rsf
from slantwave.common.grids import Grid
from slantwave.common.units import require_seconds
from slantwave.programs.parameters import placement_parameters, trace_parameters
from slantwave.programs.slant_frames.labels import (
    per_length,
    require_by_plane_wave,
)
from slantwave.programs.slant_frames.sections import Acquisition, SectionGrids
from slantwave.programs.traces import ImageFile, write_models
from slantwave.recordings import Recording
from slantwave.slant_frames import Band, PlaneWaves
from slantwave.slant_frames.ray_parameters import RAY_PARAMETER, holds_angles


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
    vel = par.string("vel", None)
    # P velocity, a number or a file, which brings sources at different depths to their mean
    adj = par.bool("adj", True)  # y stacks shots into plane waves; n spreads those back to shots
    nt = par.int("nt", None)  # for adj=n, number of time samples; by default as recorded
    ot = par.float("ot", None)  # first time, in seconds
    nh = par.int("nh", None)  # for adj=n, number of receivers in a shot
    oh = par.float("oh", None)  # first offset; by default 0
    dh = par.float("dh", None)  # offset step
    ns = par.int("ns", None)  # for adj=n or part=y, number of shots
    os = par.float("os", None)  # first shot; by default 0
    ds = par.float("ds", None)  # shot step
    described = trace_parameters(par) | placement_parameters(par)
    part = par.bool("part", False)  # the input is a part of the survey
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    source = rsf.Input() if described["segy"] is None or not adj else None
    keys = source.keys if source else {}
    band, velocity = Band(fmin, math.inf if fmax is None else fmax), rsf.field("vel", vel)
    grids = SectionGrids(Grid("x", "Position", nx, ox, dx), Grid("p", RAY_PARAMETER, np, op, dp))
    recording = Recording(
        t=Grid("t", "Time", nt, ot), offsets=Grid("h", "Offset", nh, oh, dh),
        shots=Grid("s", "", ns, os, ds), sz=sz, rz=rz, part=part,
        **described,
    )  # fmt: skip
    if source is None or adj:
        if keys.get("lmo") == "y":
            raise InputError("the input holds plane waves already; give shots, or adj=n")
        traces = recording.open(source)
        tau, (x, p) = None, grids.over(traces.survey, keys)
    else:
        tau, x, p = source.leading(3)
        require_seconds(tau)
        require_by_plane_wave((tau, x, p), "time")
        if holds_angles(p):
            raise InputError("axis 3 is in degrees; give sections by ray parameter")
        x, p = grids.x.overruled(x), grids.p.overruled(p)
        t = recording.t.recalled(keys).filled(tau.n, tau.o, tau.d)
        traces = replace(recording, t=t).recall(source, 3)
    unit = traces.length_unit(x, per_length(p), velocity)
    operator = PlaneWaves(
        traces.survey,
        *(axis.ascending() for axis in (traces.t, x, p)),
        tau=tau and tau.ascending(),
        taper=taper,
        antialias=antialias,
        rho=rho,
        vel=velocity,
        band=band,
    )

    result = rsf.Output()
    if source is not None and not adj:
        write_models(operator, source, result, traces, unit, grids.record(x, p) | {"lmo": False})
        return
    axes = operator.tau, replace(x, unit=unit), replace(p, unit=unit and f"s/{unit}")
    recorded = Acquisition(True, operator.sz, operator.rz).record(x.ascending())
    sections = ImageFile(result, axes, traces, **recorded)
    for read in traces.panels():
        sections.write(operator.image_stream(read, traces.part))


if __name__ == "__main__":
    main()
