#!/usr/bin/env python3
"""Extrapolate, model or migrate slanted waves by finite differences in slant frames.

Sections are time x position, in ordinary coordinates. The surface is the first depth, unless a
migration is told sz= and rz=.

mode=down     a downgoing wave at the surface -> that wave at the last depth
mode=up       an upcoming wave at the last depth -> that wave at the surface
mode=model    downgoing pressure at the surface -> upcoming pressure there
mode=migrate  an upcoming wave -> its image, depth x position; the source is a plane wave that
              passes x=0 at t=0. With vs= the upcoming wave is S. With zo=y the input is a
              zero-offset or stacked section instead, and vel= is still the true velocity.
              segy= or head= may give that section, whose midpoints then place its traces.

sfplanewave makes plane-wave sections from shots, and its header then supplies lmo=, sz= and rz=.
A plane wave that turns is imaged down to where it does.

The sides absorb, and nothing wraps round in time. A single trace stands for an endless plane
wave. Every mode has an exact adjoint.

Without theta= or p=, each panel takes its ray parameter from axis 3, or its angle if unit3 is
degrees; a file with no axis 3 gets the vertical frame. Further axes are independent panels.

Split axis 3 and join the parts: sfomp sfslantfd split=3. With stack=y add them: join=0.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.parameters import (
    placement_parameters,
    solver_parameters,
    time_parameters,
    trace_parameters,
)
from slantwave.programs.slant_frames.slantfd import slantfd


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.slantfd`."""
    par.string("mode", "down")
    # [down,up,model,migrate] carry a wave down or up, model its reflections, or migrate it
    par.bool("adj", None)
    # apply the adjoint; with mode=migrate the default is y, and n models data from an image
    par.string("vel")  # velocity: a number, or a file over z or z and x
    par.string("den", None)  # density: a number, or a file over z or z and x
    par.string("vs", None)
    # S velocity, to migrate converted waves: a number, mudrock, or a file over z or z and x
    par.bool("zo", None)
    # migrate zero-offset sections, or with adj=n model them; n says the sections are plane waves
    par.float("sz", None)
    # depth of the source in migration; by default the input header's, or else the first depth
    par.float("rz", None)
    # depth of the receivers in migration; by default the input header's, or else the first depth
    par.bool("polarity", False)
    # with vs=, reverse the sign at negative incidence, to undo the flip of the in-line component
    par.float("theta", None)
    # the frame's angle from the vertical at the surface, in degrees, positive toward +x
    par.float("p", None)  # the frame's ray parameter, in place of theta=
    par.string("approx", "hyperbolic")
    # [hyperbolic,parabolic] the one-way equation that is solved in the slant frame
    par.bool("lmo", None)
    # sections have the linear moveout removed, so time is t - p*x; by default as the header says
    par.int("nz", None)  # number of depths; by default to the end of a model file
    par.float("oz", None)  # first depth; by default the top of a model file, or 0
    par.float("dz", None)
    # depth step, over which a finer model is averaged; by default a model file's step
    par.float("fmin", 0.0)  # lowest frequency, in Hz
    par.float("fmax", None)
    # highest frequency, in Hz; by default Nyquist; a lower one makes the run quicker
    par.bool("transmission", None)
    # scale waves by their transmission coefficients; by default only with internal=y
    par.string("coupling", "fixedp")
    # [fixedp,printed,normal] reflect at fixed p, by Estevez's eq. 13, or as at normal incidence
    par.bool("surface", False)  # model free-surface multiples
    par.bool("internal", False)  # model internal multiples
    par.int("order", 8)  # the most downward bounces in a multiple
    par.int("frames", None)
    # [1-9] frames that share a migration's upcoming wave, for steep dips; by default 3, or 7 for zo
    par.bool("stack", False)  # with mode=migrate, sum the images of the plane waves on axis 3
    time_parameters(par)
    par.int("np", None)  # with stack=y adj=n, number of ray parameters to model
    par.float("op", None)  # with stack=y adj=n, first ray parameter to model
    par.float("dp", None)  # with stack=y adj=n, step between the ray parameters to model
    par.string("snaps", None)
    # file to write snapshots to: depth x position x time, and with mode=model x down or up
    par.int("jsnap", None)
    # time samples between the snapshots of snaps=; by default about 20 snapshots are taken
    par.bool("inframe", False)  # take the snapshots of snaps= in the frame's own x and t
    trace_parameters(par)
    placement_parameters(par)
    solver_parameters(par)
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(slantfd, par)


if __name__ == "__main__":
    main()
