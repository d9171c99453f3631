"""Longitudes and latitudes on WGS 84, projected to metres."""

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.tables.text import shown

_MOST_STRETCH = 0.02
"""UTM stretches lengths by 0.1%, and a polar grid by up to 1%. Web Mercator doubles them at 60°."""


def project(lon: Floats, lat: Floats, crs: str) -> tuple[Floats, Floats, str]:
    """Eastings and northings in ``crs``, by default the places' own zone of UTM; and its name."""
    import pyproj  # only here, since loading it takes a tenth of a second

    if np.abs(lat).max() > 90 or np.abs(lon).max() > 360:
        raise InputError(
            f"the longitudes reach {np.abs(lon).max():.9g} and the latitudes "
            f"{np.abs(lat).max():.9g}; give decimal degrees, and check that they are not exchanged"
        )
    typical = np.argsort(lat)[len(lat) // 2]  # a median of longitudes would fail across 180°
    crs = crs or _zone(lon[typical], lat[typical])
    try:
        system = pyproj.CRS(crs)
        if not system.is_projected or system.axis_info[0].unit_name != "metre":
            raise pyproj.exceptions.CRSError("not in metres")
        x, y = pyproj.Transformer.from_crs("EPSG:4326", system, always_xy=True).transform(lon, lat)
        factors = pyproj.Proj(system).get_factors(lon[typical], lat[typical])
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"crs={shown(crs)} is no projection to metres; give one such as crs=EPSG:32631, or "
            "leave it out for UTM"
        ) from None
    # Tissot's ellipse has the greatest and the least scale of any direction.
    scale = max(factors.tissot_semimajor, factors.tissot_semiminor, key=lambda each: abs(each - 1))
    if not abs(scale - 1) < _MOST_STRETCH:
        raise InputError(
            f"crs={shown(crs)} multiplies lengths here by {scale:.3g}; give one that is made for "
            "this area, or leave it out for UTM"
        )
    return x, y, crs


def _zone(lon: float, lat: float) -> str:
    """The zone of UTM, or past its ends the polar grid, which EPSG numbers as a zone 61."""
    zone = int((lon + 180) % 360 // 6) + 1 if -80 <= lat <= 84 else 61
    return f"EPSG:{(32600 if lat >= 0 else 32700) + zone}"
