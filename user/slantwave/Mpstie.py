#!/usr/bin/env python3
"""Find interval Vs by registering a P-S image to a P-P one.

Input: the P-S image, as depth x position, from sfpsccp or from sfpssrmig nlag=1. Output: Vs on the
same grid, at true depths, ready to be the next vs=. Further axes are tied one by one.

Give the vp and vs that the P-S image was made with. The P-P image must be in depth too, and its
depths are taken as true. It may have its own grid, wavelet and sign. If it has further axes too,
its panels go with the input's.

The match is automatic, from a start that is some 20% wrong or better. It warns where it is in
doubt, and stops if the images match nowhere. A table of ties then tells it which events belong
together. A wrong Vs also blurs the image, so image again with the result, and tie once more.

Only the further axes may be split, since each match needs its neighbours.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.pstie import pstie


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.pstie`."""
    par.string("pp")  # the P-P image, as depth x position
    par.string("vp")  # P velocity of both images: a number, or a file over z or z and x
    par.string("vs")
    # S velocity that the P-S image was made with: a number, mudrock or a file; zero in water
    par.float("rz", None)
    # depth of the receivers; by default as the P-S image records, or 0; under water, the floor
    par.string("ties", None)
    # a table of x, zpp and zps: the depths that one event has in the two images
    par.string("columns", None)  # the cells of a text table in order, as x,-,zpp,zps; - skips one
    par.float("minvpvs", None)
    # the least Vp/Vs of the result; by default half of vp/vs, and at least 1.41
    par.float("maxvpvs", None)  # the greatest Vp/Vs of the result; by default twice vp/vs
    par.float("zmin", None)  # the least depth of the P-P events to match
    par.float("zmax", None)  # the greatest depth of the P-P events to match
    par.float("phase", None)
    # degrees by which the P-S wavelet leads the P-P one; by default the best multiple of 90
    par.float("width", None)
    # the length of line that is stacked for each match; by default three P-S wavelengths
    par.float("angle", 20.0)  # the typical P angle of incidence in the P-S image, in degrees
    par.string("shifts", None)
    # file to write how much deeper each event is in the P-S image to, at its P-P depth
    par.string("match", None)
    # file to write the local correlation of the two images to, from 0 to 1
    par.string("warped", None)  # file to write the P-S image to, moved to the P-P depths
    par.bool("verb", None)  # show progress, and report the phase and the mean match

    run(pstie, par)


if __name__ == "__main__":
    main()
