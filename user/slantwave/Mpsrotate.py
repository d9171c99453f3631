#!/usr/bin/env python3
"""Rotate two horizontal components to radial and transverse.

Input: the first horizontal, h1, as a cube or with head= or segy=, as for sfpsccp. Output: the
radial component, laid out alike. h1 points orient= degrees clockwise from north, h2 a right angle
clockwise from it, and z down. Radial is positive from source to receiver, and transverse is a right
angle clockwise from that. The x of a cube runs east.

Without h2=, the input holds every component: h1 has trid 14, h2 has 13 and z has 12. The output
then holds the traces of h1 alone, and tfile= writes their headers.

orient=auto finds each receiver's angle from the first strong pulse on z, and reports it with its
spread. The output's header says that it is radial, so the programs that follow keep its sign.
"""

from dataclasses import replace

import numpy as np

from slantwave import InputError, rsf
from slantwave.common.checks import require_choice
from slantwave.common.errors import warn
from slantwave.common.progress import track
from slantwave.programs.parameters import trace_parameters
from slantwave.recordings import Recording
from slantwave.recordings.components import open_components
from slantwave.recordings.headers.files import write_headers
from slantwave.recordings.headers.words import DEAD, RADIAL
from slantwave.recordings.orientations import given_orientations, report
from slantwave.rsf.rows import csv_output
from slantwave.signals import polarity
from slantwave.surveys import Rotation, find_orientations
from slantwave.surveys.survey import runs

BLOCK_SAMPLES = 1 << 21


@rsf.program
def main(par: rsf.Par) -> None:
    """Orient the receivers, and rotate a run of traces at a time."""
    h2 = par.string("h2", None)  # the second horizontal: an RSF, SEG-Y or SU file
    z = par.string("z", None)  # the vertical, likewise, for orient=auto
    orient = par.string("orient")
    # direction of h1 in degrees clockwise from north: a number, a table of gx, gy, orient, or auto
    arrival = par.string("arrival", "down")
    # [down,up] the way the first strong wave travels: down at a node, and up on land
    transverse = par.string("transverse", None)  # file to write the transverse component to
    orientout = par.string("orientout", None)  # CSV file to write the angles of orient=auto to
    tfile = par.string("tfile", None)  # file to write the output's trace headers to, for head=
    described = trace_parameters(par)
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    require_choice("arrival", arrival, ("down", "up"))
    if orientout and orient != "auto":
        raise InputError("orientout= lists what orient=auto finds; give that, or leave it out")
    source = rsf.Input() if described["segy"] is None else None
    if source and polarity.RADIAL.items() <= source.keys.items():
        raise InputError("the input is radial already, by component= in its header; give h1")
    described["elev"] = bool(described["elev"])  # depths change no rotation, so draw no warning
    recording = Recording(**described, areal=True)
    paths = {"h2": h2, "z": z} if orient == "auto" else {"h2": h2}
    traces, components = open_components(recording, source, paths)
    survey, t = traces.survey, traces.t.ascending()
    if tfile and traces.headers is None:
        raise InputError("a cube has no trace headers; leave out tfile=")
    if h2 is None and tfile is None:
        warn("the output holds one component of the input's, so give tfile= for its headers")
    angles = None if orient == "auto" else given_orientations(orient, survey)

    outputs = {"transverse": rsf.Output("transverse")} if transverse else {}
    table, listing = rsf.Output("tfile") if tfile else None, csv_output("orientout", orientout)
    outputs["radial"] = rsf.Output()
    for name, output in outputs.items():
        output.start([traces.t], traces.layout, keys={"component": name})
    if angles is None:
        found = find_orientations(
            lambda run: [read(run) for read in components], survey, t, downgoing=arrival == "down"
        )
        report(found, listing)
        angles = found.orient[found.receiver]
    if table and traces.headers:
        codes = {"trid": np.where(survey.geometry().live, float(RADIAL), DEAD)}
        write_headers(table, replace(traces.headers, words={**traces.headers.words, **codes}))

    rotation, parts = Rotation(survey, t, angles), runs(range(survey.count), BLOCK_SAMPLES // t.n)
    for run in track(parts, len(parts), "block"):
        radial, across = rotation.forward_run([read(run) for read in components[:2]], run)
        for name, output in outputs.items():
            output.write(radial if name == "radial" else across)


if __name__ == "__main__":
    main()
