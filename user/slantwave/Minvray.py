#!/usr/bin/env python3
"""Image a 3-D reflector by inverse rays, from times picked on 2-D lines.

Input: a row for each pick, with its two-way time; further axes are more rows.
    n1=6  line, sx, sy, rx, ry, t
    n1=8  the same, then the depths sz and rz
    n1=4  line, x, y, t, at zero offset
Or picks= names a text table with such headings, which may have longitudes and latitudes instead,
and columns for the shot, the horizon and scalco. Picks with no gathers need vel=.

Output: a row for each pick that is imaged, in their order (n1=12):
    x y z     the reflection point
    nx ny nz  the reflector's unit normal, pointing down
    misfit    the pick's time less that of its ray, in seconds
    zerror    the standard error of the reflector's depth there
    xyerror   the standard error of the point's place on the reflector
    vel line  the velocity and the line; the header names the lines, as in line3=EW-12
    pick      the pick's row, counted from 0

The default method finds each normal by kriging all the lines nearby, and solves for a time shift
of each line. method=pairs is that of Wang and Chang (2005), with a plane under each two gathers.
With partners=all it takes any two, as they do, and a pick has a row for each of its partners.

Maps have x on axis 1 and y on axis 2. A report on standard error, repeated in the header, gives
the mis-ties, and says how many gathers each of the paper's criteria rejected.

No axis may be split, since every line needs its neighbours. The program runs on threads.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.inverse_rays.invray import invray


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.invray`."""
    par.string("picks", None)  # a text table of picks, to read instead of the input
    par.string("columns", None)
    # the cells of a text table in order, as line,x,y,-,t_ms; - skips one, and -t reverses a sign
    par.string("tunit", None)  # [s,ms,us,ns] unit of the picks' times, if no heading gives it
    par.string("unit", None)
    # unit of the picks' coordinates, if no heading gives it; deg is longitude and latitude
    par.string("crs", None)
    # map projection for longitudes and latitudes, as EPSG:32631; by default their UTM zone
    par.float("null", None)  # a value that marks a row as having no pick
    par.string("horizon", None)  # take the rows, or the column of times, with this name
    par.float("maxoffset", None)  # leave out the picks whose offset is longer than this
    par.float("sz", None)  # depth of the sources, if no column gives it; by default 0
    par.float("rz", None)  # depth of the receivers, if no column gives it; by default 0
    par.string("vel", None)
    # velocity: a number or a file over z, then a number for each layer of above=; by default fitted
    par.string("above", None)
    # depth maps of the interfaces over the reflector, top first, parted by commas
    par.float("velerror", 0.0)  # standard error of vel=, as a fraction of that velocity
    par.string("fit", "survey")
    # [survey,gather] fit one velocity to the whole survey, or one to each gather
    par.string("method", "kriging")
    # [kriging,pairs] kriging of all the lines nearby, or the paper's pairs of gathers
    par.string("partners", "nearest")
    # [nearest,all] with method=pairs, pair a gather with the nearest that fits, or all in radius=
    par.float("mistie", None)
    # time shift expected of a line, in seconds; by default 2 ms or 2% of the time; 0 solves none
    par.float("radius", None)
    # how far apart paired gathers may be; by default six depths, or twice the longest offset
    par.float("htol", None)
    # largest misfit of the distance to the reflector (criterion 1); by default from the survey
    par.float("atol", None)
    # largest misfit of the apparent dip, in degrees (criterion 2); by default from the survey
    par.float("ttol", None)
    # largest misfit of a time, in seconds (criterion 3); by default four times the picks' noise
    par.string("csv", None)  # CSV file to write the reflection points to
    par.string("shifts", None)  # CSV file to write each line's time shift to
    par.bool("double", None)
    # write doubles; by default if the input has them, or the coordinates need them, as UTM does
    par.string("surface", None)  # file to write a map of the reflector's depth to, with no holes
    par.string("surferror", None)  # file to write a map of the standard error of surface= to
    par.string("depth", None)  # file to write a map of the mean depth of each cell's points to
    par.string("density", None)  # file to write a map of the points per unit area to
    par.string("spread", None)
    # file to write a map of the standard deviation of each cell's depths to
    par.string("zerror", None)  # file to write a map of the standard error of each cell's depth to
    par.int("nx", None)  # number of map cells in x; by default enough for the points
    par.float("ox", None)
    # x of the centre of the first map cell; by default at the edge of the points
    par.float("dx", None)
    # size of the map cells in x; by default dy, or a tenth of the line spacing
    par.int("ny", None)  # number of map cells in y; by default enough for the points
    par.float("oy", None)
    # y of the centre of the first map cell; by default at the edge of the points
    par.float("dy", None)  # size of the map cells in y; by default their size in x
    par.float("mindensity", 0.0)
    # empty the cells of depth= that have fewer points per unit area than this
    par.float("maxspread", None)
    # empty the cells of depth= whose depths have a larger standard deviation than this
    par.float("maxzerror", None)
    # empty the cells of depth= whose standard error is larger than this
    par.float("empty", -1.0)  # value of an empty cell in every map except density=
    par.bool("verb", None)  # y shows progress; n silences the report

    run(invray, par)


if __name__ == "__main__":
    main()
