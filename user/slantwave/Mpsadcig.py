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

from slantwave import Axis, InputError, rsf
from slantwave.angles import AngleTransform
from slantwave.angles.kinematics import LABELS
from slantwave.angles.transform.contrasts import has_contrast
from slantwave.common.axes import size_of
from slantwave.common.errors import warn
from slantwave.common.grids import Grid
from slantwave.earth import Earth
from slantwave.programs.angles.labels import recorded_angle, require_gathers
from slantwave.signals.polarity import Sides, needs_reversing


@rsf.program
def main(par: rsf.Par) -> None:
    """Transform each line of gathers."""
    vpvs = par.string("vpvs", None)  # Vp/Vs of the migration: a number, or a file over z or z and x
    vp = par.string("vp", None)  # the P velocity of the migration, with vs in place of vpvs
    vs = par.string("vs", None)  # its S velocity, which may be zero in water
    angle = par.string("angle", None)
    # [aperture,p,s] the kind of angle; by default aperture, or with adj=y that of the input
    na = par.int("na", 121)  # number of angles
    oa = par.float("oa", -60.0)  # first angle, in degrees
    da = par.float("da", 1.0)  # angle step, in degrees
    method = par.string("method", None)
    # [fourier,slant] by default fourier for a constant ratio, with no contrast and no dip given
    dip = par.string("dip", None)
    # degrees, positive where reflectors deepen toward +x: a number or a file; by default estimated
    slope = par.string("slope", None)  # the dip as dz/dx
    slopeout = par.string("slopeout", None)  # file to write dz/dx to, as depth x position
    rectz = par.int("rectz", 12)  # radius in depth samples of the window that dip is estimated over
    rectx = par.int("rectx", 6)  # its radius in gathers
    polarity = par.bool("polarity", False)
    # reverse the negative angles, which undoes the flip of a P-S reflection at normal incidence
    rho = par.bool("rho", True)  # give each angle the wavelet of the zero-offset image
    antialias = par.bool("antialias", True)
    # leave out, at each angle, the wavenumbers that the offset step cannot carry
    taper = par.float("taper", 0.5)  # the outer fraction of the offsets to fade out
    adj = par.bool("adj", False)  # apply the adjoint, from angle to offset
    nlag = par.int("nlag", None)
    # for adj=y, number of subsurface offsets; by default as the forward run recorded them
    olag = par.float("olag", None)  # first subsurface offset; by default they are centred on zero
    dlag = par.float("dlag", None)  # subsurface offset step
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    source = rsf.Input()
    z, second, x = source.leading(3)
    require_gathers(z, second, are_angles=adj)
    velocity = rsf.field("vp", vp)
    if vpvs is not None and vp is None and vs is None:
        ratio = rsf.field("vpvs", vpvs)
    elif vpvs is None and velocity is not None and vs is not None:
        ratio = Earth(velocity, rsf.field("vs", vs)).vpvs(z.ascending(), x)
    elif vpvs is None:
        raise InputError("vpvs= is missing; give the Vp/Vs of the migration, or its vp= and vs=")
    else:
        raise InputError("both the ratio and a velocity are given; give vpvs=, or vp= and vs=")
    lags = Grid("lag", "Subsurface offset", nlag, olag, dlag)
    if adj:
        if slopeout is not None:
            raise InputError("dip is estimated from offset gathers; leave out slopeout= with adj=y")
        angle = recorded_angle(angle, second)
        lags = lags.recalled(source.keys) if nlag is None else lags
        h, a = lags.centred().axis(z.unit), second
    else:
        angle = angle or "aperture"
        h, a = second, Axis(na, oa, da, LABELS.get(angle, ""), "degrees")
        polarity = needs_reversing(polarity, source.keys)
    if "adj" in par and method is None and dip is None and slope is None and ratio.is_constant:
        method = "fourier"  # a solver, which always gives adj=, needs the one that is linear
    transform = AngleTransform(
        z.ascending(),
        h.ascending(),
        x,
        a.ascending(),
        ratio,
        angle=angle,
        method=method,
        dip=rsf.field("dip", dip),
        slope=rsf.field("slope", slope),
        polarity=polarity,
        rho=rho,
        antialias=antialias,
        taper=taper,
        rectz=rectz,
        rectx=rectx,
        vp=velocity,
    )

    if velocity is None and has_contrast(ratio, z.ascending(), h.ascending()):
        warn(f"{ratio.name} has a contrast, which bends events; give vp= and vs= to follow them")
    if min(h.o, h.last) > abs(h.d) or max(h.o, h.last) < -abs(h.d):
        warn("the offsets do not reach zero, where events focus; check that they are subsurface")

    further = source.further(3)
    result = rsf.Output()
    slopes = None if slopeout is None else rsf.Output("slopeout")
    result.start((z, h if adj else a), (x, *further), keys=lags.record(h))
    if slopes is not None:
        slopes.start([z], (x, *further), keys={"label": "Slope", "unit": ""})
    for _ in range(size_of(further)):
        line = (block[0] for block in source.blocks(2, 1, x.n))
        if adj:
            gathers = transform.adjoint_stream(line)
        else:
            gathers = transform.forward_stream(line, None if slopes is None else slopes.write)
        sides, negative = Sides(), int((a.values < 0).sum())
        for gather in gathers:
            result.write(gather)
            if not adj:
                sides.add(gather[:negative].sum(axis=0), gather[negative:].sum(axis=0))
        sides.warn(polarity, "the negative and the positive angles")


if __name__ == "__main__":
    main()
