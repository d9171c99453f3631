#!/usr/bin/env python3
"""Dispersion curves of the slant frames, and the range of angles that they can carry.

There is no input. Wavenumbers are in units of m = omega/v, and angles are in degrees from the
vertical.

mode=curve  kz against kx; the exact relation is the unit circle
mode=error  the percent error in the wave vector's length, against the wave's angle
mode=range  against the frame's angle: how far a wave may stray with the error within tolerance=.
            Axis 2 holds the smaller of the two sides, then the side below, then the side above.
            As in Estevez's Table 1, a side may run past the horizontal, where no wave goes down.

approx=hyperbolic and parabolic are Estevez's two equations, which sfslantfd solves. With
approx=all, one more axis holds the exact result and then those two. He only suggests the rest:

approx=estimated  the hyperbolic equation, with its Q_z'z' estimated and not dropped
approx=external   a parabola outside the circle, with a vertical axis
approx=rotated    a parabola outside the circle, with its axis along the frame

With no input there is nothing to split.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.slant_frames.slantdisp import slantdisp


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.slantdisp`."""
    par.string("mode", "curve")
    # [curve,error,range] a dispersion curve, its error, or the range of angles it can carry
    par.string("approx", "hyperbolic")
    # [hyperbolic,parabolic,exact,all,estimated,external,rotated] the dispersion relation
    par.float("theta", None)
    # the frame's angle; by default 0, or with mode=range each angle of the grid
    par.float("tolerance", 5.0)
    # with mode=range, the largest error in the wave vector's length, in percent
    par.int("nk", 201)  # with mode=curve, number of values of the horizontal wavenumber kx
    par.float("ok", -1.0)  # with mode=curve, first horizontal wavenumber kx, in units of omega/v
    par.float("dk", 0.01)
    # with mode=curve, step in the horizontal wavenumber kx, in units of omega/v
    par.int("na", 179)
    # number of angles: the wave's with mode=error, and the frame's with mode=range
    par.float("oa", -89.0)  # first angle of mode=error or mode=range, in degrees from the vertical
    par.float("da", 1.0)  # step between the angles of mode=error or mode=range, in degrees
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(slantdisp, par, stdin=False)


if __name__ == "__main__":
    main()
