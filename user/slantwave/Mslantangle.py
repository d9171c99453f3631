#!/usr/bin/env python3
"""Turn plane-wave images, one for each ray parameter, into gathers by reflection angle.

Input: depth x position x p, from sfslantfd mode=migrate. Output: depth x angle x position. With
adj=y the two change places. Further axes are turned one by one.

The angle is that of the P wave's incidence on the reflector, for P-P and for P-S: its angle from
the vertical plus the dip. Positive offsets give positive angles. An angle that no plane wave
reaches is zero. The program is linear when the dip is given.

With dip= or slope= given, position may be split: sfomp sfslantangle split=2 join=3, or with adj=y
split=3 join=2.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.slant_frames.slantangle import slantangle


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.slantangle`."""
    par.string("vel")  # the migration's P velocity: a number, or a file over z or z and x
    par.string("columns", None)  # the cells of a text table in order, as depth,-,vel; - skips one
    par.string("dip", None)
    # dip in degrees, positive deepening toward +x: a number or a file; by default estimated
    par.string("slope", None)  # the dip as dz/dx, in place of dip=
    par.int("na", 61)  # number of reflection angles
    par.float("oa", -60.0)  # first reflection angle, in degrees
    par.float("da", 2.0)  # step between reflection angles, in degrees
    par.bool("adj", False)  # apply the adjoint, from angle to ray parameter
    par.int("np", None)
    # with adj=y, number of ray parameters; by default as the forward run recorded
    par.float("op", None)  # with adj=y, first ray parameter
    par.float("dp", None)  # with adj=y, step between ray parameters
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(slantangle, par)


if __name__ == "__main__":
    main()
