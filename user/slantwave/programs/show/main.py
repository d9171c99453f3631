"""Say what the programs would take a file to hold, and draw it.

FILE holds traces, an image, gathers, a model, a well log, a map, picks, points or another table.
It is read by the programs' own readers, with their parameters and their warnings. A summary goes
to standard output. If a program would refuse the file, the summary has all that could be read and
ends with the refusal. The exit status is 1 only if too little could be read to draw.

Traces are drawn as a map of the stations and one gather, with its components side by side. A cube
of three or more axes is drawn in slices.
"""

from slantwave import rsf
from slantwave.programs.parameters import placement_parameters, trace_parameters
from slantwave.programs.show.call import report


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.show`."""
    par.string("FILE", None)
    # the file to show; by default that of segy=, head=, vp= or vs=, or standard input
    par.string("png", None)  # file to draw the picture in: its name ends in .png, .pdf or .svg
    par.string("kind", None)
    # [traces,stations,image,model,map,cube,picks,places,points,angles,ties,scales] what FILE holds
    par.string("by", None)  # [shot,receiver] the kind of gather to draw; by default the fewer
    par.int("gather", None)
    # the gather to draw, counted from 1 in the file's order; by default the middle one
    par.string("at", None)
    # where a cube is cut: a coordinate or - on each axis of over one sample, as in -,-,250
    par.float("clip", None)  # the value at which the colours end; by default from the samples
    trace_parameters(par)
    placement_parameters(par)
    par.int("nt", None)  # number of samples in a trace of SEG-Y or SU, to overrule the file
    par.float("dt", None)  # seconds between the samples of SEG-Y or SU, to overrule the file
    par.float("ot", None)  # first time of SEG-Y or SU in seconds, to overrule the file
    par.float("sz", None)  # depth of the sources
    par.float("rz", None)  # depth of the receivers
    par.string("vp", None)  # a model to show as the P velocity, if no other file is given
    par.string("vs", None)  # a model to show as the S velocity, if no other file is given, nor vp=
    par.string("tunit", None)  # [s,ms,us,ns] unit of the times of picks, if no heading gives it
    par.string("unit", None)  # unit of the picks' coordinates, if no heading gives it; deg projects
    par.string("crs", None)  # projection of degrees, as EPSG:32631; by default their UTM zone
    par.float("null", None)  # a value that marks a row as having no pick
    par.string("horizon", None)  # take the picks, or the column of times, with this name
    par.float("maxoffset", None)  # leave out the picks at longer offsets
    par.bool("verb", None)  # y also lists the words of trace headers, and SEG-Y's textual header

    report(par)
