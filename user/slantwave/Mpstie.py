#!/usr/bin/env python3
"""Find interval Vs by registering a P-S image to a P-P one.

Input: the P-S image, as depth x position, from sfpsccp or from sfpssrmig nlag=1. Output: Vs on the
same grid, at true depths, ready to be the next vs=. Further axes are tied one by one.

Give the vp and vs that the P-S image was made with. The P-P image must be in depth too, and its
depths are taken as true. It may have its own grid, wavelet and sign. If it has further axes too,
its panels go with the input's.

The match is automatic, from a start that is some 20% wrong or better. It warns where it is in
doubt, and stops if the images match nowhere. A table of ties then tells it which events belong
together. A wrong Vs also blurs the image, so image again with the result, and tie once more.
"""

import logging
from itertools import cycle

from slantwave import InputError, rsf
from slantwave.common.axes import size_of
from slantwave.common.errors import warn
from slantwave.common.units import length_unit
from slantwave.programs.traces import station_depth
from slantwave.registration import register_images
from slantwave.rsf.panel_tables import read_by_panel
from slantwave.rsf.sections import ExtraOutputs, Images
from slantwave.signals.polarity import RADIAL


@rsf.program
def main(par: rsf.Par) -> None:
    """Register each image."""
    pp = par.string("pp")  # the P-P image, as depth x position
    vp = par.string("vp")  # P velocity of both images: a number, or a file over z or z and x
    vs = par.string("vs")  # S velocity that the P-S image was made with, likewise; zero in water
    rz = par.float("rz", None)
    # depth of the receivers; by default as the image records, or 0; under water, the floor
    ties = par.string("ties", None)
    # a table of x, zpp and zps: the depths that one event has in the two images
    minvpvs = par.float("minvpvs", None)
    # the least Vp/Vs of the result; by default half that of vs=, and at least 1.41
    maxvpvs = par.float("maxvpvs", None)  # the greatest; by default twice that of vs=
    zmin = par.float("zmin", None)  # the least depth of the P-P events to match
    zmax = par.float("zmax", None)  # their greatest depth
    phase = par.float("phase", None)
    # degrees by which the P-S wavelet leads the P-P one; by default the best multiple of 90
    width = par.float("width", None)
    # the length of line that is stacked for each match; by default three P-S wavelengths
    angle = par.float("angle", 20.0)
    # the typical P angle of incidence in the P-S image, in degrees
    shifts = par.string("shifts", None)
    # file to write how much deeper each event is in the P-S image to, at its P-P depth
    match = par.string("match", None)  # file to write the local correlation to, from 0 to 1
    warped = par.string("warped", None)  # file to write the P-S image to, moved to the P-P depths
    verb = par.bool("verb", None)  # show progress, and report the phase and the mean match
    rsf.show_progress(verb)

    source, reference = rsf.Input(), rsf.Input("pp")
    converted, reflected = Images(source), Images(reference)
    if RADIAL.items() <= reference.keys.items():
        warn(f"pp={pp} is of the radial component; give the P-S image as the input, and P-P as pp=")
    z, x, panels = converted.z, converted.x, size_of(converted.further)
    if size_of(reflected.further) not in (1, panels):
        raise InputError(
            f"pp={pp} has {size_of(reflected.further)} images and the input {panels}; "
            "give it as many, or one"
        )
    velocities = rsf.field("vp", vp), rsf.field("vs", vs)
    rz = station_depth("rz", rz, source, is_marine=velocities[1].bounds[0] == 0)
    unit = length_unit(z, x, reflected.z, reflected.x, *velocities)
    tables = read_by_panel("ties", ties, ("x", "zpp", "zps"), {}, (z, x), panels) if ties else None

    result = rsf.Output()
    extra = ExtraOutputs((z, x), converted.further, shifts=shifts, match=match, warped=warped)
    result.start((z, x), converted.further, keys={"label": "Vs", "unit": unit and f"{unit}/s"})
    for index, (ps, image) in enumerate(zip(converted, cycle(reflected))):
        found = register_images(
            *(ps.values[:], image, ps.z, ps.x, *velocities),
            rz=rz,
            ties=tables[index].T if tables else None,
            minvpvs=minvpvs,
            maxvpvs=maxvpvs,
            zmin=zmin,
            zmax=zmax,
            phase=phase,
            width=width,
            angle=angle,
        )
        result.write(found.vs)
        extra.write("shifts", found.shifts, "Shift", unit)
        extra.write("match", found.match, "Match")
        extra.write("warped", found.warped, *(source.keys.get(k, "") for k in ("label", "unit")))
        if verb:
            mean = found.match[found.match > 0].mean()
            logging.getLogger("slantwave").info(f"phase {found.phase:g}, mean match {mean:.2f}")


if __name__ == "__main__":
    main()
