"""The parameters that every program on recorded traces has, as keywords of a `Recording`.

A manual takes in the lines of each of these functions where its main calls it.
"""

from typing import Any

from slantwave import rsf


def trace_parameters(par: rsf.Par) -> dict[str, Any]:
    """How the traces are sorted, and what their headers say."""
    given: dict[str, Any] = {}
    given["sort"] = par.string("sort", None)
    # [shot,cmp,receiver,fixed,offset] how a cube is sorted; by default as its labels say
    given["half"] = par.bool("half", None)
    # its offsets are half offsets; by default if so labelled
    given["head"] = par.string("head", None)
    # trace headers, as sfsegyread tfile= writes them, or a text table of sx, sy, gx and gy
    given["segy"] = par.string("segy", None)
    # a SEG-Y or SU file, in place of the input; head= overrules its headers
    given["trid"] = par.int("trid", None)  # the component to take, by its trace identification code
    given["scalco"] = par.float("scalco", None)
    # a scalar of the coordinates, to overrule the headers
    given["elev"] = par.bool("elev", None)
    # put stations at the depths in their headers, plus any sz and rz; n ignores those in silence
    given["datum"] = par.float("datum", None)  # with elev=y, the elevation of z=0; by default 0
    return given


def placement_parameters(par: rsf.Par) -> dict[str, Any]:
    """Where the x axis lies on the map."""
    given: dict[str, Any] = {}
    given["azimuth"] = par.float("azimuth", None)
    # with head=, the direction of +x in degrees clockwise from north; by default fitted, 90 in 3-D
    given["east"] = par.float("east", None)
    # with head=, the easting of x=0; by default 0 on a line along a map axis, else the first source
    given["north"] = par.float("north", None)  # with head=, the northing of x=0
    return given
