#!/usr/bin/env python3
"""Migrate P-S shots to subsurface-offset gathers, by one-way wave equation.

Input: time x offset x shot, where offset is receiver minus source, and events are zero-phase.
Output: depth x subsurface offset x position, for sfpsadcig; the subsurface offset is half of
receiver minus source. With adj=n the two change places. Further axes are imaged one by one.

The source goes down at vp and the data at vs: by phase shift where they vary with depth alone, and
by split steps between several reference velocities where they vary sideways. The sides absorb.
For P-P data give vp again as vs.

The wavefields are sampled every dlag. To write gathers at chosen positions only, give nx, ox and
a dx that is a multiple of dlag: they are the same as in the whole image. A grid that is not given
is taken from the input header, where the run in the other direction recorded it.

Split the shots and add the parts, with nx= and ox= given: sfomp sfpssrmig split=3 join=0. With
adj=n, split the image along position and add.
"""

import math
from dataclasses import replace

from slantwave import Axis, Field, InputError, rsf
from slantwave.angles import ShotMigration
from slantwave.angles.checks import require_gathers
from slantwave.common.axes import size_of
from slantwave.common.grids import Grid
from slantwave.common.units import length_unit


@rsf.program
def main(par: rsf.Par) -> None:
    """Build the operator from the input's axes and the parameters, and apply it."""
    vp = par.string("vp")  # P velocity: a number, or a file over z or z and x
    vs = par.string("vs")  # S velocity, likewise
    sz = par.float("sz", 0.0)  # depth of the sources
    rz = par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    nz = par.int("nz", None)  # number of depths; by default to the end of a vp= file
    oz = par.float("oz", None)  # first depth; by default the top of that file, or 0
    dz = par.float("dz", None)  # depth step; by default that of the file
    nx = par.int("nx", None)
    # number of gathers; by default they span a velocity that varies sideways, or the stations
    ox = par.float("ox", None)  # first gather; by default at the start of the same
    dx = par.float("dx", None)  # step between gathers; by default dlag, or else the receiver step
    nlag = par.int("nlag", None)  # number of subsurface offsets; by default 41, and 1 for an image
    olag = par.float("olag", None)  # first subsurface offset; by default they are centred on zero
    dlag = par.float("dlag", None)
    # subsurface offset step; by default the largest divisor of dx within the receiver step
    fmin = par.float("fmin", 0.0)  # lowest frequency, in Hz
    fmax = par.float("fmax", None)
    # highest frequency; by default the highest that dz carries at the mean slowness
    nref = par.int("nref", 5)  # the most reference velocities in a depth step
    margin = par.float("margin", None)
    # how far past its stations a shot is imaged; by default as far as the image is deep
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
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    source = rsf.Input()
    down, up = rsf.field("vp", vp), rsf.field("vs", vs)
    data_grids = (
        Grid("t", "Time", nt, ot, dt),
        Grid("h", "Offset", nh, oh, dh),
        Grid("s", "Shot", ns, os, ds),
    )
    image_grids = (
        Grid("z", "Depth", nz, oz, dz),
        Grid("lag", "Subsurface offset", nlag, olag, dlag),
        Grid("x", "Position", nx, ox, dx),
    )
    own, other = (data_grids, image_grids) if adj else (image_grids, data_grids)
    given = source.leading(3)
    first, second, third = (grid.recalled(source.keys) for grid in other)
    unit = length_unit(*given[1:], down, up)
    if adj:
        t, offsets, shots = given
        require_shots(offsets, shots, data_grids[1])
        second = second if nlag is None else replace(second, o=olag)
        z = first.following(down).axis(unit)
        h, x = lags_and_positions(second, third, extent(offsets, shots, down, up), offsets, unit)
    else:
        z, h, x = given
        require_gathers(z, h, are_angles=False)
        t, offsets, shots = first.axis("s"), second.axis(unit), third.axis(unit)
    operator = ShotMigration(
        t.ascending(),
        offsets.ascending(),
        shots,
        z.ascending(),
        h.ascending(),
        x.ascending(),
        down,
        up,
        sz=sz,
        rz=rz,
        fmin=fmin,
        fmax=fmax,
        nref=nref,
        margin=margin,
    )

    further = source.further(3)
    keys = {
        k: v for grid, axis in zip(own, given, strict=True) for k, v in grid.record(axis).items()
    }
    result = rsf.Output()
    result.start((z, h) if adj else (t, offsets), (x if adj else shots, *further), keys=keys)
    for _ in range(size_of(further)):
        if adj:
            image = operator.image_stream(block[0] for block in source.blocks(2, 1, shots.n))
            gathers = iter(image if x.d > 0 else image[::-1])
        else:
            gathers = operator.model_stream(next(source.blocks(3, 1, 1))[0])
        for gather in gathers:
            result.write(gather)


def require_shots(offsets: Axis, shots: Axis, receivers: Grid) -> None:
    """Refuse data that are sorted some other way, and nh= mistaken for nlag=."""
    if shots.label.lower() in ("midpoint", "cmp") or offsets.label.lower() == "trace":
        raise InputError(
            f"axes 2 and 3 are {offsets.label or 'unnamed'} and {shots.label or 'unnamed'}; "
            "sort the data to time x offset x shot (sfcmp2shot, or sfintbin)"
        )
    if receivers.differs_from(offsets):
        raise InputError(
            "nh= oh= dh= are the surface offsets, and differ from the input's; "
            "give the subsurface offsets as nlag= olag= dlag="
        )


def extent(offsets: Axis, shots: Axis, *velocities: Field) -> tuple[float, float]:
    """The ends of a velocity that varies sideways, or else of the stations."""
    for velocity in velocities:
        if not velocity.is_layered:
            return velocity.x.ascending().o, velocity.x.ascending().last
    stations = [x + h for x in (shots.o, shots.last) for h in (0, offsets.o, offsets.last)]
    return min(stations), max(stations)


def lags_and_positions(
    lags: Grid, positions: Grid, ends: tuple[float, float], offsets: Axis, unit: str
) -> tuple[Axis, Axis]:
    """The subsurface offsets, and the positions of the gathers."""
    step = abs(offsets.d)
    if positions.d:
        step = abs(positions.d) / math.ceil(abs(positions.d) / step * (1 - 1e-4))
    h = lags.filled(41, None, step).centred().axis(unit)
    x = positions.spanning(*ends, abs(h.d)).axis(unit)
    return h, x


if __name__ == "__main__":
    main()
