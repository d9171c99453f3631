#!/usr/bin/env python3
"""Rotate two horizontal components to radial and transverse.

Input: the first horizontal, h1, as a cube or with head= or segy=, as for sfpsccp. Output: the
radial component, laid out alike. h1 points orient= degrees clockwise from north, h2 a right angle
clockwise from it, and z down. Radial is positive from source to receiver, and transverse is a right
angle clockwise from that. The x of a cube runs east.

Without h2=, the input holds every component: h1 has trid 14, h2 has 13 and z has 12, unless
components= says otherwise. The output then holds the traces of h1 alone.

tfile= writes the output's headers, with the geometry and the times as they were used. The programs
that follow take it as head=, and need none of the parameters that overruled the file here.

orient=auto finds each receiver's angle from the first strong pulse on z, and reports it with its
spread. The output's header says that it is radial, so the programs that follow keep its sign.

With the angles given, the traces may be split and the parts joined. Split the other files with the
input: sfomp sfpsrotate _h2=h2.rsf orient=30 split=3.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.parameters import trace_parameters
from slantwave.programs.psrotate import psrotate


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.psrotate`."""
    par.string("h2", None)
    # the second horizontal component: an RSF file, or SEG-Y or SU files as for segy=
    par.string("z", None)
    # the vertical component, for orient=auto: an RSF file, or SEG-Y or SU files
    par.string("orient")
    # direction of h1 in degrees clockwise from north: a number, a table of gx, gy, orient, or auto
    par.string("arrival", "down")
    # [down,up] for orient=auto, the way the first strong wave goes: down at a node, up on land
    par.string("transverse", None)  # file to write the transverse component to
    par.string("orientout", None)  # CSV file to write the angles of orient=auto to
    par.string("tfile", None)  # file to write the output's trace headers to, for head=
    par.int("nt", None)  # number of time samples, to overrule SEG-Y or SU files
    par.float("ot", None)  # first time in seconds, to overrule SEG-Y or SU files
    par.float("dt", None)  # time step in seconds, to overrule SEG-Y or SU files
    trace_parameters(par)
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(psrotate, par)


if __name__ == "__main__":
    main()
