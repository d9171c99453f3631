#!/usr/bin/env python3
"""Model P-S or P-P gathers from reflector curves under flat layers.

Input: depth against x on axis 1, one reflector per trace, as sfkirmod takes them. Dips come from
the curves. Output: time x offset x shot, or time x offset x midpoint with cmp=y. Offset is
receiver minus source.

Events are zero-phase Ricker wavelets from a Kirchhoff sum, so bow ties and diffractions are there.
A plane gives its reflectivity as amplitude, with no spreading. Reflectors fade over two
wavelengths at their ends. There are no multiples, direct waves or turning rays.

Split the reflectors (axis 2) and add the parts: sfomp sfpsmod split=2 join=0.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.conversion.psmod import psmod


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.psmod`."""
    par.string("vp")  # P velocity: a number, or a file of v(z)
    par.string("vs", None)
    # S velocity: a number, a file of v(z), or mudrock; without it the waves are P-P
    par.string("columns", None)  # the cells of a text table in order, as depth,-,vp,vs; - skips one
    par.float("sz", 0.0)  # depth of the sources
    par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    par.string("refl", "1")  # reflectivity: a number, or a file on the axes of the input
    par.bool("polarity", False)
    # scale by the sine of the angle between the P and S legs, which is zero at normal incidence
    par.int("nt")  # number of time samples
    par.float("ot", 0.0)  # first time, in seconds
    par.float("dt", 0.004)  # time step, in seconds
    par.float("freq", None)  # peak frequency of the Ricker wavelet, in Hz; by default 0.1/dt
    par.int("nh", 1)  # number of offsets in a gather
    par.float("oh", 0.0)  # first offset of a gather, as receiver minus source
    par.float("dh", None)  # step between offsets; by default the input's d1
    par.int("ns", None)  # number of shots or midpoints; by default enough to span the input
    par.float("os", None)  # position of the first shot or midpoint; by default the input's o1
    par.float("ds", None)  # step between shots or midpoints; by default the input's d1
    par.bool("cmp", False)  # write midpoint gathers in place of shot gathers
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(psmod, par)


if __name__ == "__main__":
    main()
