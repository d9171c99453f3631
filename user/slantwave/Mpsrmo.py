#!/usr/bin/env python3
"""Scan P-S angle gathers for the residual moveout of a wrong Vs or Vp.

Input: depth x angle x position, from sfpsadcig with its polarity corrected. Output: semblance, as
depth x scale x position. The scale is the true velocity over the one that was migrated with, for
everything above that depth. Further axes are lines.

Give the vp and vs of the migration. Dip changes the moveout of a converted wave at first
order. If it is not given it is estimated from the neighbouring gathers, which must then be close.

Picks are made at the strong, coherent events. Those on the direct wave or at an end of the scales
are dropped, and it is an error if none is left. List them with csv=, and give the edited list back
as table=. The picks= file is linear between them, at the depths of the input.

vsout= is the interval Vs that fits the picks, at the depths that the events move to. It is ready to
be the next vs=. For one line, its header states the median resolution in depth, as resolution=.

With dip= or slope= given, position may be split and the parts joined: sfomp sfpsrmo split=3 join=3.
That joins the semblance only, so leave out the other outputs.
"""

import numpy as np

from slantwave import Axis, InputError, rsf
from slantwave.angles import MoveoutPicks, MoveoutScan
from slantwave.angles.velocity.picking import by_gather, checked_picks, scale_profile
from slantwave.common.axes import size_of
from slantwave.common.checks import depth_window
from slantwave.programs.angles.labels import recorded_angle, recorded_reach, require_gathers
from slantwave.programs.traces import station_depth
from slantwave.rsf.panel_tables import read_by_panel, write_by_panel
from slantwave.rsf.rows import csv_output
from slantwave.rsf.sections import ExtraOutputs

_UNSTATED = {"semblance": 1.0, "error": 0.01}
"""What a pick has if its table lacks these columns."""


@rsf.program
def main(par: rsf.Par) -> None:
    """Scan each gather."""
    vp = par.string("vp")  # P velocity of the migration: a number, or a file over z or z and x
    vs = par.string("vs")  # S velocity of the migration, likewise
    sz = par.float("sz", 0.0)  # depth of the sources, unless the header records it
    rz = par.float("rz", 0.0)  # that of the receivers, likewise; Vs may be zero above it
    scan = par.string("scan", "vs")  # [vs,vp] the velocity in doubt; the other is taken as right
    nscale = par.int("nscale", 41)  # number of scales
    oscale = par.float("oscale", 0.8)  # first scale
    dscale = par.float("dscale", 0.01)  # scale step
    angle = par.string("angle", None)
    # [aperture,p,s] the kind of angle; by default as axis 2 is labelled, or else aperture
    dip = par.string("dip", None)
    # degrees in the migrated image, positive where it deepens toward +x; by default estimated
    slope = par.string("slope", None)  # the dip as dz/dx
    rectz = par.int("rectz", 5)  # radius in depth samples of the semblance window
    threshold = par.float("threshold", 0.2)
    # the weakest event to pick, as a fraction of the strongest stacked amplitude in its gather
    maxangle = par.float("maxangle", 40.0)
    # the widest P angle to scan, in degrees, in the fastest rock down to just under an event
    zmin = par.float("zmin", None)  # the least depth to pick at; by default under the direct wave
    zmax = par.float("zmax", None)  # the greatest depth to pick at
    coherence = par.float("coherence", 0.9)
    # the least that a pick may have: a semblance, from 0 to 1, that ignores the amplitudes
    csv = par.string("csv", None)  # CSV file to list the picks in: x, z, scale, semblance, error
    table = par.string("table", None)
    # a table of x, z, scale and perhaps error, whose rows from zmin to zmax replace the picks
    picks = par.string("picks", None)  # file to write the picked scale to, as depth x position
    vsout = par.string("vsout", None)  # file to write the interval Vs to, as depth x position
    update = par.string("update", None)  # file to write the interval Vp/Vs to, likewise
    resolution = par.string("resolution", None)
    # file to write the thickness that those are means over to; it is zero below the last pick
    smoothz = par.float("smoothz", None)
    # the depth over which the correction should stay alike; by default a quarter of the image's
    smoothx = par.float("smoothx", None)
    # the radius that the correction is averaged over along the line; by default the same
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    source = rsf.Input()
    z, a, x = source.leading(3)
    require_gathers(z, a, are_angles=True)
    sz, rz = (
        station_depth(name, depth if name in par else None, source, is_marine=False)
        for name, depth in (("sz", sz), ("rz", rz))
    )
    if vsout and scan == "vp":
        raise InputError("scan=vp takes Vs as right; leave out vsout=, and use update=")
    scales = Axis(nscale, oscale, dscale, f"{scan.capitalize()} scale")
    analysis = MoveoutScan(
        z.ascending(),
        a.ascending(),
        x,
        scales.ascending(),
        rsf.field("vp", vp),
        rsf.field("vs", vs),
        sz=sz,
        rz=rz,
        scan=scan,
        angle=recorded_angle(angle, a),
        dip=rsf.field("dip", dip),
        slope=rsf.field("slope", slope),
        rectz=rectz,
        threshold=threshold,
        maxangle=maxangle,
        zmin=zmin,
        zmax=zmax,
        coherence=coherence,
        reach=recorded_reach(source.keys),
    )

    line = (x, *source.further(3))
    lines, edited = size_of(line[1:]), None
    if table:
        rows = read_by_panel("table", table, ("x", "z", "scale"), _UNSTATED, (z, x), lines)
        given = (checked_picks(MoveoutPicks(*own), z, x, max(sz, rz)) for own in rows)
        edited = [within(own, *depth_window(analysis.z, zmin, zmax)) for own in given]

    semblance, listing = rsf.Output(), csv_output("csv", csv)
    extra = ExtraOutputs([z], line, picks=picks, vsout=vsout, update=update, resolution=resolution)
    semblance.start((z, scales), line, keys={"label": "Semblance", "unit": ""})
    listed = []
    for index in range(lines):
        gathers = (block[0] for block in source.blocks(2, 1, x.n))
        if edited is None and (extra.files or listing):
            chosen = analysis.pick(gathers, semblance.write)
        else:
            for result in analysis.analyse_stream(gathers, quiet=True):
                semblance.write(result.semblance)
            if edited is None:
                continue
            chosen = edited[index]
        listed.append(np.array(chosen))
        for own in by_gather(chosen, x):
            extra.write("picks", scale_profile(own, analysis.z.values), scales.label)
        if vsout or update or resolution:
            found = analysis.invert(chosen, smoothz=smoothz, smoothx=smoothx)
            median = np.median(found.resolution[found.resolution > 0])
            typical = float(f"{median:.3g}") if lines == 1 else ""
            extra.write("vsout", found.velocity, "Vs", z.unit and f"{z.unit}/s", resolution=typical)
            extra.write("update", found.vpvs, "Vp/Vs", resolution=typical)
            extra.write("resolution", found.resolution, "Resolution", z.unit)
    if listing:
        write_by_panel(listing, MoveoutPicks._fields, listed)


def within(picks: MoveoutPicks, top: float, base: float) -> MoveoutPicks:
    """Those of a table's ``picks`` that lie from the depth ``top`` to ``base``."""
    if not (is_kept := (picks.z >= top) & (picks.z <= base)).any():
        raise InputError(
            f"table= leaves a line with no pick from z={top:g} to {base:g}; widen zmin= and zmax="
        )
    return MoveoutPicks(*np.array(picks)[:, is_kept])


if __name__ == "__main__":
    main()
