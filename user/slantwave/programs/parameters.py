"""Parameters that several programs have.

A manual takes in the lines of each of these functions where its main calls it.
"""

from slantwave import rsf


def time_parameters(par: rsf.Par) -> None:
    """The time axis of a program that both reads and models traces."""
    par.int("nt", None)
    # number of time samples, of the traces that adj=n models or to overrule segy=
    par.float("ot", None)
    # first time in seconds, of the traces that adj=n models or to overrule segy=
    par.float("dt", None)
    # time step in seconds, of the traces that adj=n models or to overrule segy=


def trace_parameters(par: rsf.Par) -> None:
    """Where the traces are, and how they are sorted and timed."""
    par.string("sort", None)
    # [shot,cmp,receiver,fixed,offset] how a cube is sorted; with headers, cmp places traces by cdpx
    par.bool("half", None)  # a cube's offsets are half offsets; by default y if their label says so
    par.string("head", None)
    # trace headers, as sfsegyread tfile= writes them, or a text table of sx, sy, gx and gy
    par.string("segy", None)
    # a SEG-Y or SU file in place of the input; or several, parted by commas, or a pattern
    par.bool("statics", None)  # apply the statics of the trace headers; n ignores them in silence
    header_parameters(par)


def header_parameters(par: rsf.Par) -> None:
    """What overrules a file of trace headers, and what is taken from it."""
    par.string("format", None)
    # sample format of a SEG-Y or SU file, such as ibm, ieee or int16, to overrule the file
    par.string("endian", None)
    # [big,little] byte order of a SEG-Y or SU file; by default found from the file
    par.string("words", None)
    # where header words are: a byte, another word or a number, as in sx:181,gelev:-gelev,selev=0
    par.string("columns", None)  # names of the columns of a text table, as in sx,sy,-,gx,gy
    par.string("components", None)
    # the trid of each component, as z:15,h1:16,h2:17, or their order at a station, as z,h1,h2
    par.int("trid", None)
    # trid of the component to take: 11 for pressure, 12 for z, 14 for h1 and 13 for h2
    par.float("scalco", None)  # scalar of the coordinates, to overrule that in the trace headers
    par.bool("elev", None)
    # put stations at the depths in the trace headers, plus sz= and rz=; n ignores them in silence
    par.float("datum", None)  # with elev=y, the elevation of z=0; by default 0


def placement_parameters(par: rsf.Par) -> None:
    """Where the x axis lies on the map."""
    par.float("azimuth", None)
    # with head=, the direction of +x in degrees clockwise from north; by default fitted, 90 in 3-D
    par.float("east", None)
    # with head=, the easting of x=0; by default 0 on a line along a map axis, else the first source
    par.float("north", None)  # with head=, the northing of x=0; by default chosen as for east=


def anisotropy_parameters(par: rsf.Par) -> None:
    """Transverse isotropy about a vertical axis."""
    par.string("eps", "0")
    # Thomsen's epsilon: a number, or a file as for vp=; with it vp= and vs= are vertical
    par.string("delta", "0")  # Thomsen's delta: a number, or a file as for vp=


def solver_parameters(par: rsf.Par) -> None:
    """What a program that is the operator of a solver must be told."""
    par.bool("linear", None)
    # for a solver: stay linear and give no advice on the image; by default linear if adj= is given
