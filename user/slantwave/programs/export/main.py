"""Write an RSF file as SEG-Y, GeoTIFF or netCDF, for other software to read.

The ending of OUT chooses the format:
    .sgy .segy   images, gathers, volumes, models and sections, with their map coordinates
    .tif .tiff   maps, north up; each sample of any other axes, such as a depth, is a band
    .nc          any cube or table

Labels tell which axes are depth, time, x and y. Each parameter adds or overrules the header's key
of the same name. An earlier OUT is replaced only by a whole file.
"""

from typing import Any

from slantwave import rsf
from slantwave.recordings.exports.formats import export
from slantwave.rsf.runner import current


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.export`."""
    par.string("IN")  # the RSF file to export
    par.string("OUT")  # the file to write, whose name ends in .sgy, .tif or .nc
    par.string("crs", None)  # the projection that the coordinates are in, as EPSG:32631
    par.float("azimuth", None)  # direction of +x, in degrees clockwise from north; by default 90
    par.float("east", None)  # the easting of x=0 and y=0
    par.float("north", None)  # the northing of x=0 and y=0
    par.float("empty", None)  # the value that marks a gap, which .tif and .nc hold as NaN
    par.string("title", None)  # what the file is
    par.string("label", None)  # name of the values
    par.string("unit", None)  # unit of the values
    par.float("o1", None)  # first sample of axis 1
    par.float("d1", None)  # step of axis 1
    par.string("label1", None)  # what axis 1 is, such as Depth, Time or x
    par.string("unit1", None)  # unit of axis 1
    par.string("label2", None)  # what axis 2 is, such as Position, Offset or y
    par.string("unit2", None)  # unit of axis 2
    par.string("label3", None)  # what axis 3 is, such as Position or y
    par.string("unit3", None)  # unit of axis 3
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal

    rsf.show_progress(verb)
    run = current.get()
    run.report_misspellings()
    run.ledger.enter_named("OUT", [])  # it is the output, and not one more file to be spared
    keys: dict[str, Any] = {key: value for key, value in par.read.items() if key != "verb"}
    export(keys.pop("IN"), keys.pop("OUT"), **keys)
