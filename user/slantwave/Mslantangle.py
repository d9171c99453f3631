#!/usr/bin/env python3
"""Turn plane-wave images, one for each ray parameter, into gathers by reflection angle.

Input: depth x position x p, from sfslantfd mode=migrate. Output: depth x angle x position. With
adj=y the two change places. Further axes are turned one by one.

The angle is that of the P wave's incidence on the reflector, for P-P and for P-S: its angle from
the vertical plus the dip. Positive offsets give positive angles. An angle that no plane wave
reaches is zero. The program is linear when the dip is given.

Split the further axes, and join the parts.
"""

from slantwave import Axis, InputError, rsf
from slantwave.common.grids import Grid
from slantwave.common.units import length_unit
from slantwave.programs.slant_frames.labels import per_length, require_by_plane_wave
from slantwave.programs.slant_frames.sections import Acquisition
from slantwave.slant_frames import Medium, ReflectionAngles
from slantwave.slant_frames.reflection_angles import estimated_slope


@rsf.program
def main(par: rsf.Par) -> None:
    """Resample each set of images."""
    vel = par.string("vel")  # the migration's P velocity: a number, or a file over z or z and x
    dip = par.string("dip", None)
    # degrees, positive where reflectors deepen toward +x: a number or a file; by default estimated
    slope = par.string("slope", None)  # the dip as dz/dx
    na = par.int("na", 61)  # number of angles
    oa = par.float("oa", -60.0)  # first angle, in degrees
    da = par.float("da", 2.0)  # step in angle
    adj = par.bool("adj", False)  # apply the adjoint, from angle to ray parameter
    np = par.int("np", None)
    # for adj=y, number of ray parameters; by default as the forward run recorded them
    op = par.float("op", None)  # first ray parameter
    dp = par.float("dp", None)  # step in ray parameter
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    source = rsf.Input()
    velocity = rsf.field("vel", vel)
    degrees, tangent = rsf.field("dip", dip), rsf.field("slope", slope)
    p_grid = Grid("p", "p", np, op, dp)
    if adj:
        z, a, x = source.leading(3)
        p = p_grid.recalled(source.keys).axis(source.keys.get("unitp", ""))
        if not (degrees or tangent):
            raise InputError("dip is estimated from images; give dip= or slope= with adj=y")
    else:
        z, x, p = source.leading(3)
        a = Axis(na, oa, da, "P angle", "degrees")
    require_by_plane_wave((z, x, p), "depth")
    length_unit(z, x, velocity, degrees, tangent, per_length(p))
    medium = Medium(velocity, z.ascending(), x.ascending())
    sz = Acquisition.recalled(source.keys, medium.x).sz
    setting = medium, p.ascending(), a.ascending()
    turn = ReflectionAngles(*setting, dip=degrees, slope=tangent, sz=sz)

    result = rsf.Output()
    keys = {**p_grid.record(p), "unitp": p.unit}
    result.start((z, x, p) if adj else (z, a, x), source.further(3), keys=keys)
    for cube in source.panels(3):
        if not (degrees or tangent):
            estimate = estimated_slope(cube, medium.z, medium.x, p.ascending())
            turn = ReflectionAngles(*setting, slope=estimate, sz=sz)
        result.write(turn.adjoint(cube) if adj else turn.forward(cube))


if __name__ == "__main__":
    main()
