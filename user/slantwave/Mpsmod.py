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

from slantwave import Axis, InputError, rsf
from slantwave.common.units import length_unit
from slantwave.conversion import Overburden, Reflectors, RegularSurvey
from slantwave.conversion.modelling import model_traces


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the curves and write their gathers."""
    vp = par.string("vp")  # P velocity: a number, or a file of v(z)
    vs = par.string("vs", None)  # S velocity, likewise; without it the waves are P-P
    sz = par.float("sz", 0.0)  # depth of the sources
    rz = par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    refl = par.string("refl", "1")  # reflectivity: a number, or a file on the axes of the input
    polarity = par.bool("polarity", False)
    # scale by the sine of the angle between the legs, which changes sign at normal incidence
    nt = par.int("nt")  # number of time samples
    ot = par.float("ot", 0.0)  # first time, in seconds
    dt = par.float("dt", 0.004)  # time step, in seconds
    freq = par.float("freq", None)  # peak frequency of the Ricker wavelet; by default 0.1/dt
    nh = par.int("nh", 1)  # number of offsets
    oh = par.float("oh", 0.0)  # first offset
    dh = par.float("dh", None)  # offset step; by default the input's d1
    ns = par.int("ns", None)  # number of shots or midpoints; by default enough to span the input
    os = par.float("os", None)  # first shot or midpoint; by default the input's o1
    ds = par.float("ds", None)  # shot or midpoint step; by default the input's d1
    cmp = par.bool("cmp", False)  # write midpoint gathers
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    curves = rsf.Input()
    x, number = curves.leading(2)
    if curves.size > x.n * number.n:
        raise InputError("the input has more than two axes; give one reflector per trace")
    down = rsf.field("vp", vp)
    up = rsf.field("vs", vs) or down
    unit = length_unit(x, down, up)
    if polarity and vs is None:
        raise InputError("polarity=y is for converted waves; give vs=, or leave it out")

    os, ds = x.o if os is None else os, x.d if ds is None else ds
    if ns is None:
        ns = int(max((x.o - os) / (ds or 1), (x.last - os) / (ds or 1), 0) + 1.001)
    t = Axis(nt, ot, dt, "Time", "s")
    offsets = Axis(nh, oh, x.d if dh is None else dh, "Offset", unit)
    shots = Axis(ns, os, ds, "Midpoint" if cmp else "Shot", unit)
    strength = rsf.field("refl", refl, over_depth=False).sample(x.values, number.values)
    blocks = model_traces(
        Reflectors(curves.read((number.n, x.n), float), x, strength),
        Overburden(down, up, sz, rz),
        RegularSurvey(offsets, shots, cmp),
        t,
        0.1 / abs(dt) if freq is None else freq,
        polarity,
    )

    gathers = rsf.Output()
    gathers.start((), (t, offsets, shots), keys={"label": "Amplitude", "unit": ""})
    for traces in blocks:
        gathers.write(traces)


if __name__ == "__main__":
    main()
