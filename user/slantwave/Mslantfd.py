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

sfplanewave makes plane-wave sections from shots, and its header then supplies lmo=, sz= and rz=.
A plane wave that turns is imaged down to where it does.

The sides absorb, and nothing wraps round in time. A single trace stands for an endless plane
wave. Every mode has an exact adjoint.

Without theta= or p=, each panel takes its ray parameter from axis 3, or its angle if unit3 is
degrees; a file with no axis 3 gets the vertical frame. Further axes are independent panels.

Split axis 3 and join the parts: sfomp sfslantfd split=3. With stack=y add them: join=0.
"""

import itertools
import math
from dataclasses import replace

from slantwave import rsf
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.checks import require_choice
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.common.progress import track
from slantwave.common.units import length_unit, require_seconds
from slantwave.programs.slant_frames import labels
from slantwave.programs.slant_frames.panels import (
    ONLY_FOR,
    Panels,
    require_compatible,
    warn_if_overruled,
    warn_of_missing_top,
    warning_once,
)
from slantwave.programs.slant_frames.sections import Acquisition
from slantwave.signals.polarity import needs_reversing
from slantwave.slant_frames import Band, Medium, Scattering
from slantwave.slant_frames.migration.operator import ZERO_OFFSET_FRAMES
from slantwave.slant_frames.migration.paths import turning_remark
from slantwave.slant_frames.ray_parameters import ray_parameters


@rsf.program
def main(par: rsf.Par) -> None:
    """Apply the operator of each panel's ray parameter to that panel."""
    mode = par.string("mode", "down")  # [down,up,model,migrate] what to compute
    adj = par.bool("adj", None)
    # apply the adjoint; with mode=migrate the default is y, and n models data from an image
    vel = par.string("vel")  # velocity: a number, or a file over z or z and x
    den = par.string("den", None)  # density: a number, or a file over z or z and x
    vs = par.string("vs", None)  # S velocity, likewise, to migrate converted waves
    zo = par.bool("zo", False)  # migrate zero-offset sections, or with adj=n model them
    sz = par.float("sz", None)
    # depth of the source in migration; by default the header's, or else the first depth
    rz = par.float("rz", None)  # depth of the receivers, likewise; Vs may be zero above it
    polarity = par.bool("polarity", False)
    # with vs=, reverse negative angles of incidence, which undoes the flip of the in-line component
    theta = par.float("theta", None)
    # the frame's angle from the vertical at the surface, in degrees, positive toward +x
    p = par.float("p", None)  # the frame's ray parameter, in place of theta
    approx = par.string("approx", "hyperbolic")  # [hyperbolic,parabolic] the frame's equation
    lmo = par.bool("lmo", False)
    # sections have the linear moveout removed, so that time is t - p*x; y if the header says so
    nz = par.int("nz", None)  # number of depths; by default to the end of a model file
    oz = par.float("oz", None)  # first depth; by default the top of that file, or 0
    dz = par.float("dz", None)  # depth step; by default that of the file; a finer one is averaged
    fmin = par.float("fmin", 0.0)  # lowest frequency, in Hz
    fmax = par.float("fmax", None)  # highest frequency, by default Nyquist; time grows with it
    transmission = par.bool("transmission", None)
    # scale waves by their transmission coefficients; by default only with internal=y
    coupling = par.string("coupling", "fixedp")
    # [fixedp,printed,normal] reflection at a fixed ray parameter, by eq. 13, or at normal incidence
    surface = par.bool("surface", False)  # model free-surface multiples
    internal = par.bool("internal", False)  # model internal multiples
    order = par.int("order", 8)  # the most downward bounces in a multiple
    frames = par.int("frames", 3)
    # [1-9] frames that share the upcoming wave in migration, for steeper dips; 7 with zo=y
    stack = par.bool("stack", False)  # sum the images over axis 3
    nt = par.int("nt", None)  # number of times to model from an image; by default from its header
    ot = par.float("ot", None)  # first time to model
    dt = par.float("dt", None)  # time step to model
    np = par.int("np", None)  # number of ray parameters to model from a stacked image
    op = par.float("op", None)  # first ray parameter to model
    dp = par.float("dp", None)  # step in ray parameter to model
    snaps = par.string("snaps", None)
    # file for snapshots: depth x position x time, and with mode=model x wave, down then up
    jsnap = par.int("jsnap", None)  # time samples between snapshots; by default about 20 are taken
    inframe = par.bool("inframe", False)  # take snapshots in the frame's own x and t
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal

    rsf.show_progress(verb)
    require_choice("mode", mode, ONLY_FOR)
    imaging = mode == "migrate"
    adj = imaging if adj is None else adj
    from_image, stack = imaging and not adj, imaging and stack
    band = Band(fmin, math.inf if fmax is None else fmax)
    scattering = Scattering(coupling, transmission, surface, internal, order)
    asked = {"theta": theta, "p": p, "vs": vs, "sz": sz, "rz": rz, "snaps": snaps}
    asked |= {"zo": zo or None, "polarity": polarity or None, "stack": stack or None}
    require_compatible(mode, {name for name, value in asked.items() if value is not None})
    frames = ZERO_OFFSET_FRAMES if zo and "frames" not in par else frames
    if snaps and from_image:
        raise InputError("modelling from an image takes no snapshots; drop snaps=, or use adj=y")

    data = rsf.Input()
    first, x, waves = data.leading(3)
    velocity, shear = rsf.field("vel", vel), rsf.field("vs", vs)
    density = rsf.field("den", den or "1")
    further = data.further(2)
    t_grid, z_grid = Grid("t", "Time", nt, ot, dt), Grid("z", "Depth", nz, oz, dz)
    p_grid = Grid("p", "p", np, op, dp)
    if from_image:
        z, t = first, t_grid.recalled(data.keys).axis("s")
        if z_grid.differs_from(z):
            raise InputError("nz= oz= dz= are not the image's depths; leave them out")
        if stack:
            waves = p_grid.recalled(data.keys).axis(data.keys.get("unitp", ""))
            further = (waves, *further)
    else:
        t, z = first, z_grid.following(velocity, shear or density).recalled(data.keys).axis()
    labels.require_sections(first, x)
    require_seconds(t)
    acquisition = Acquisition.recalled({} if zo and from_image else data.keys, x.ascending())
    acquisition = acquisition.overruled(lmo if "lmo" in par else None, sz, rz)
    stated = x, waves, acquisition.lmo, zo if "zo" in par else None
    if imaging and adj:
        labels.require_migratable(*stated)
    per_length = labels.per_length(waves) if theta is p is None else None
    unit = length_unit(x, z, velocity, shear, density, per_length)
    z = z if from_image else replace(z, label="Depth", unit=unit)
    medium = Medium(velocity, z.ascending(), x.ascending(), density)
    source = acquisition.sz if imaging else None
    slopes = ray_parameters(medium, source, waves, theta, 0.0 if zo else p)
    setting = mode, medium, t.ascending(), approx, acquisition, scattering, band, frames
    run = Panels(*setting, zo, shear, needs_reversing(polarity, data.keys))
    said = {"plane"}  # one note below speaks for all the plane waves that turn
    with warning_once(said):
        ready = {slope: run.operator(slope) for slope in {min(slopes), max(slopes)}}
    if snaps:
        times = run.snapshot_times(jsnap)
        axes = [run.of_sections(slopes[0]).depths, x, times]
        if inframe:
            axes[1:] = replace(x, label="x'"), replace(times, label="t'")
        if mode == "model":
            axes.append(Axis(2, label="Wave"))
        pictures = rsf.Output("snaps")
        pictures.start(axes, further)
    run.warn_of_unused(par)
    labels.warn_if_numbered(x)
    if imaging and adj:
        labels.warn_unless_migratable(*stated)
    if "theta" in par or "p" in par:
        warn_if_overruled(waves, theta, slopes[0])
    if not (from_image or "oz" in par or "oz" in data.keys) and acquisition.sz is None:
        warn_of_missing_top(z, velocity, shear or density)
    if remark := turning_remark(medium, source, slopes):
        rsf.note(remark)

    result = rsf.Output()
    keys: dict[str, object] = {"lmo": acquisition.lmo} if "lmo" in data.keys else {}
    if imaging and adj:
        keys |= t_grid.record(t) | ({**p_grid.record(waves), "unitp": waves.unit} if stack else {})
        result.start((z, x), further[1:] if stack else further, keys=keys)
    else:
        result.start((t, x), further, keys=keys | (z_grid.record(z) if from_image else {}))

    panels = data.panels(2)
    if stack and from_image:
        panels = (image for image in panels for _ in slopes)

    def apply(slope: float, panel: Floats) -> Floats:
        with warning_once(said):
            if snaps:
                wave = run.of_sections(slope)
                pictures.write(wave.snapshots(panel, times, in_frame=inframe, adj=adj))
            operator = ready.get(slope) or run.operator(slope)
            return operator.adjoint(panel) if adj else operator.forward(panel)

    made = map(apply, itertools.cycle(slopes), track(panels, size_of(further), "panel"))
    for panel in made:
        if stack and adj:
            panel = run.stacked(itertools.chain([panel], made), slopes)
        result.write(panel)


if __name__ == "__main__":
    main()
