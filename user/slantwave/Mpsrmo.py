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

from slantwave import rsf
from slantwave.programs.angles.psrmo import psrmo
from slantwave.programs.commands import run


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.psrmo`."""
    par.string("vp")  # P velocity of the migration: a number, or a file over z or z and x
    par.string("vs")  # S velocity of the migration: a number, mudrock, or a file over z or z and x
    par.float("sz", None)  # depth of the sources; by default as the input's header records, or 0
    par.float("rz", None)
    # depth of the receivers, above which Vs may be zero; by default as the input records, or 0
    par.string("scan", "vs")
    # [vs,vp] the velocity to scan, Vs or Vp; the other of the two is taken as right
    par.int("nscale", 41)
    # number of scales to scan, where a scale is the true velocity over the migration's
    par.float("oscale", 0.8)  # first scale to scan, as the true velocity over the migration's
    par.float("dscale", 0.01)  # step between the scales of velocity that are scanned
    par.string("angle", None)
    # [aperture,p,s] the kind of angle; by default as axis 2 is labelled, or else aperture
    par.string("dip", None)
    # dip of the migrated image in degrees, positive deepening toward +x; by default estimated
    par.string("slope", None)  # the dip as dz/dx, in place of dip=
    par.int("rectz", 5)  # radius in depth samples of the semblance window
    par.float("threshold", 0.2)
    # the weakest event to pick, as a fraction of the strongest stacked amplitude in its gather
    par.float("maxangle", 40.0)
    # the widest P angle to scan, in degrees, in the fastest rock down to just under an event
    par.float("zmin", None)  # the least depth to pick at; by default under the direct wave
    par.float("zmax", None)  # the greatest depth to pick at
    par.float("coherence", 0.9)
    # the least coherence of a pick: a semblance, from 0 to 1, that ignores the amplitudes
    par.string("csv", None)  # CSV file to write the picks to, as x, z, scale, semblance and error
    par.string("table", None)
    # a table of x, z, scale and perhaps error, whose rows from zmin= to zmax= replace the picks
    par.string("columns", None)  # the cells of a text table in order, as x,-,z,scale; - skips one
    par.string("picks", None)  # file to write the picked scale to, as depth x position
    par.string("vsout", None)  # file to write the interval Vs to, as depth x position
    par.string("update", None)  # file to write the interval Vp/Vs to, as depth x position
    par.string("resolution", None)
    # file to write the thickness that vsout= is a mean over to, which is zero below the last pick
    par.float("smoothz", None)
    # length in depth over which the velocity's correction is alike; by default 1/4 of the image
    par.float("smoothx", None)
    # radius along the line that the velocity's correction is averaged over; by default smoothz
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(psrmo, par)


if __name__ == "__main__":
    main()
