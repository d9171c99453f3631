#!/usr/bin/env python3
"""Turn P-S subsurface-offset gathers into angle gathers.

Input: depth x subsurface offset x position, where the offset is half of receiver minus source.
Output: depth x angle x position. With adj=y the two change places. Further axes are lines.

Angles are in degrees from the reflector normal, and positive for positive offsets. The aperture
angle is the mean of the P and the S angle. Those that no ray pair has come out as zero. For P-P
gathers give vpvs=1.

Give the vp and vs of the migration where they change with depth. The gathers are then stacked in
intercept time, which keeps them true through a contrast. The ratio alone cannot do that.

The input comes from sfpssrmig, or from the cig= file of sfsrmig3 itype=x hsym=y, whose axes are
x, y, z and offset:

  sfwindow < cig.rsf | sftransp plane=12 | sftransp plane=23 | sfpsadcig vpvs=2 > angles.rsf

Position may be split, and the parts joined, only for method=slant with a given dip= or slope=:
sfomp sfpsadcig split=3 join=3. The Fourier method and the estimate of dip look at neighbouring
gathers, so they refuse a part. They use a sliding window, and need no splitting to save memory.
"""

from slantwave import rsf
from slantwave.programs.angles.psadcig import psadcig
from slantwave.programs.commands import run
from slantwave.programs.parameters import solver_parameters


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.psadcig`."""
    par.string("vpvs", None)  # Vp/Vs of the migration: a number, or a file over z or z and x
    par.string("vp", None)
    # P velocity of the migration, a number or a file; with vs=, in place of vpvs=
    par.string("vs", None)
    # S velocity of the migration: a number, mudrock or a file, which is zero in water
    par.string("columns", None)  # the cells of a text table in order, as depth,-,vp,vs; - skips one
    par.string("angle", None)
    # [aperture,p,s] the kind of angle; by default aperture, or with adj=y the input's kind
    par.int("na", 121)  # number of angles
    par.float("oa", -60.0)  # first angle, in degrees
    par.float("da", 1.0)  # angle step, in degrees
    par.string("method", None)
    # [fourier,slant] the transform; by default fourier for a constant Vp/Vs, no contrast and no dip
    par.string("dip", None)
    # dip in degrees, positive deepening toward +x: a number or a file; by default estimated
    par.string("slope", None)  # the dip as dz/dx, in place of dip=
    par.string("slopeout", None)  # file to write the dip to, as dz/dx on depth x position
    par.int("rectz", 12)  # radius in depth samples of the window that dip is estimated over
    par.int("rectx", 6)  # radius in gathers of the window that dip is estimated over
    par.bool("polarity", False)
    # reverse the sign at negative angles, to undo a P-S reflection's flip at normal incidence
    par.bool("rho", True)  # give each angle the wavelet of the zero-offset image
    par.bool("antialias", True)
    # leave out, at each angle, the wavenumbers that the offset step cannot carry
    par.float("taper", 0.5)  # the outer fraction of the subsurface offsets to fade out
    par.bool("adj", False)  # apply the adjoint, from angle to offset
    par.int("nlag", None)
    # with adj=y, number of subsurface offsets; by default as the forward run recorded
    par.float("olag", None)
    # with adj=y, first subsurface offset; by default the offsets are centred on zero
    par.float("dlag", None)  # with adj=y, step between subsurface offsets
    solver_parameters(par)
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(psadcig, par)


if __name__ == "__main__":
    main()
