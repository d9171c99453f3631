"""Parameters that several programs have.

A manual takes in the lines of each of these functions where its main calls it.
"""

from slantwave import rsf


def trace_parameters(par: rsf.Par) -> None:
    """How the traces are sorted, and what their headers say."""
    par.string("sort", None)
    # [shot,cmp,receiver,fixed,offset] how a cube is sorted; by default as its labels say
    par.bool("half", None)  # a cube's offsets are half offsets; by default if so labelled
    par.string("head", None)
    # trace headers, as sfsegyread tfile= writes them, or a text table of sx, sy, gx and gy
    par.string("segy", None)
    # a SEG-Y or SU file, in place of the input; head= overrules its headers
    par.int("trid", None)  # the component to take, by its trace identification code
    par.float("scalco", None)  # a scalar of the coordinates, to overrule the headers
    par.bool("elev", None)
    # put stations at the depths in their headers, plus any sz and rz; n ignores those in silence
    par.float("datum", None)  # with elev=y, the elevation of z=0; by default 0


def placement_parameters(par: rsf.Par) -> None:
    """Where the x axis lies on the map."""
    par.float("azimuth", None)
    # with head=, the direction of +x in degrees clockwise from north; by default fitted, 90 in 3-D
    par.float("east", None)
    # with head=, the easting of x=0; by default 0 on a line along a map axis, else the first source
    par.float("north", None)  # with head=, the northing of x=0


def anisotropy_parameters(par: rsf.Par) -> None:
    """Transverse isotropy about a vertical axis."""
    par.string("eps", "0")
    # Thomsen's epsilon: a number, or a file like that of vp; vp and vs are then vertical
    par.string("delta", "0")  # Thomsen's delta: a number, or a file like that of vp


def solver_parameters(par: rsf.Par) -> None:
    """What a program that is the operator of a solver must be told."""
    par.bool("linear", None)
    # for a solver: stay linear and give no advice on the image; by default linear if adj= is given
