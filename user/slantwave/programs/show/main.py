"""Say what the programs would take a file to hold, and draw it.

FILE holds traces, an image, gathers, a model, a well log, a map, picks, points or another table.
It is read by the programs' own readers, with their parameters and their warnings. A summary goes
to standard output. If a program would refuse the file, the summary has all that could be read,
then the refusal follows, and the exit status is 1.

Traces are drawn as a map of the stations and one gather, with its components side by side. A cube
of three or more axes is drawn in slices.
"""

from slantwave import rsf
from slantwave.programs.parameters import placement_parameters, trace_parameters
from slantwave.programs.show.call import report


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.show`."""
    par.string("FILE", None)  # the file to show; segy= or head= may name it instead
    par.string("png", None)  # file to draw the picture in: its name ends in .png, .pdf or .svg
    trace_parameters(par)
    placement_parameters(par)

    report(par)
