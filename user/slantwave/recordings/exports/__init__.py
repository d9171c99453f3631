"""Results in the formats that other software reads: SEG-Y, GeoTIFF and netCDF."""
