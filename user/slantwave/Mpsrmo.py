#!/usr/bin/env python3
"""Scan P-S angle gathers for the residual moveout of a wrong Vs or Vp.

Input: depth x angle x position, from sfpsadcig with its polarity corrected. Output: semblance, as
depth x scale x position. The scale is the true velocity over the one that was migrated with, for
everything above that depth. Further axes are lines.

Give the vp, vs, sz and rz of the migration. Dip changes the moveout of a converted wave at first
order. If it is not given it is estimated from the neighbouring gathers, which must then be close.

Picks are made at the strong events, and are linear between them. The picks= file is at the depths
of the input. The update= file is at the depths that the events move to.

With dip= or slope= given, position may be split and the parts joined: sfomp sfpsrmo split=3 join=3.
That joins the semblance only, so leave out picks= and update=.
"""

from slantwave import Axis, rsf
from slantwave.angles import MoveoutScan
from slantwave.angles.checks import recorded_angle, require_gathers
from slantwave.common.axes import size_of


@rsf.program
def main(par: rsf.Par) -> None:
    """Scan each gather."""
    vp = par.string("vp")  # P velocity of the migration: a number, or a file over z or z and x
    vs = par.string("vs")  # S velocity of the migration, likewise
    sz = par.float("sz", 0.0)  # depth of the sources
    rz = par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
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
    picks = par.string("picks", None)  # file to write the picked scale to, as depth x position
    update = par.string("update", None)  # file to write the updated Vp/Vs to, as depth x position
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    source = rsf.Input()
    z, a, x = source.leading(3)
    require_gathers(z, a, are_angles=True)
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
    )

    line = (x, *source.further(3))
    semblance = rsf.Output()
    picked = None if picks is None else rsf.Output("picks")
    ratio = None if update is None else rsf.Output("update")
    semblance.start((z, scales), line, keys={"label": "Semblance", "unit": ""})
    if picked is not None:
        picked.start([z], line, keys={"label": scales.label, "unit": ""})
    if ratio is not None:
        ratio.start([z], line, keys={"label": "Vp/Vs", "unit": ""})
    for _ in range(size_of(line[1:])):
        gathers = (block[0] for block in source.blocks(2, 1, x.n))
        for result in analysis.analyse_stream(gathers, quiet=picks is None and update is None):
            semblance.write(result.semblance)
            if picked is not None:
                picked.write(result.scale)
            if ratio is not None:
                ratio.write(result.vpvs)


if __name__ == "__main__":
    main()
