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
gathers. They do so through a sliding window, so no method needs splitting to save memory.
"""

from slantwave import rsf
from slantwave.programs.angles.psadcig import psadcig
from slantwave.programs.commands import run
from slantwave.programs.parameters import solver_parameters


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.psadcig`."""
    par.string("vpvs", None)  # Vp/Vs of the migration: a number, or a file over z or z and x
    par.string("vp", None)  # the P velocity of the migration, with vs in place of vpvs
    par.string("vs", None)  # the S velocity of the migration, or mudrock; it is zero in water
    par.string("columns", None)  # the cells of a text table in order, as depth,-,vp,vs; - skips one
    par.string("angle", None)
    # [aperture,p,s] the kind of angle; by default aperture, or with adj=y that of the input
    par.int("na", 121)  # number of angles
    par.float("oa", -60.0)  # first angle, in degrees
    par.float("da", 1.0)  # angle step, in degrees
    par.string("method", None)
    # [fourier,slant] by default fourier for a constant ratio, with no contrast and no dip given
    par.string("dip", None)
    # degrees, positive where reflectors deepen toward +x: a number or a file; by default estimated
    par.string("slope", None)  # the dip as dz/dx, in place of dip=
    par.string("slopeout", None)  # file to write dz/dx to, as depth x position
    par.int("rectz", 12)  # radius in depth samples of the window that dip is estimated over
    par.int("rectx", 6)  # radius in gathers of the window that dip is estimated over
    par.bool("polarity", False)
    # reverse the negative angles, which undoes the flip of a P-S reflection at normal incidence
    par.bool("rho", True)  # give each angle the wavelet of the zero-offset image
    par.bool("antialias", True)
    # leave out, at each angle, the wavenumbers that the offset step cannot carry
    par.float("taper", 0.5)  # the outer fraction of the offsets to fade out
    par.bool("adj", False)  # apply the adjoint, from angle to offset
    par.int("nlag", None)
    # for adj=y, number of subsurface offsets; by default as the forward run recorded them
    par.float("olag", None)  # first subsurface offset; by default they are centred on zero
    par.float("dlag", None)  # subsurface offset step
    solver_parameters(par)
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(psadcig, par)


if __name__ == "__main__":
    main()
