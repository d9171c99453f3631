"""A 3-D reflector from times picked on 2-D lines, after Wang and Chang (2005)."""

from slantwave.inverse_rays.imaging import image_picks
from slantwave.inverse_rays.maps.binned import Maps, map_points
from slantwave.inverse_rays.maps.kriged import map_surface
from slantwave.inverse_rays.modelling.lines import shoot_lines
from slantwave.inverse_rays.modelling.reflections import Reflections, model_picks
from slantwave.inverse_rays.rays.surfaces import Surface
from slantwave.inverse_rays.results import Criteria, Image, Report

__all__ = [
    "Criteria",
    "Image",
    "Maps",
    "Reflections",
    "Report",
    "Surface",
    "image_picks",
    "map_points",
    "map_surface",
    "model_picks",
    "shoot_lines",
]
