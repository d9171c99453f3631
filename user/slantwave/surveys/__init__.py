"""Where each trace was shot and recorded, when its record starts, and whether it counts."""

from slantwave.surveys.cubes import RegularSurvey
from slantwave.surveys.maps import MapSurvey
from slantwave.surveys.orientation import Orientations, find_orientations
from slantwave.surveys.rotation import Rotation
from slantwave.surveys.survey import Geometry, Survey

__all__ = [
    "Geometry",
    "MapSurvey",
    "Orientations",
    "RegularSurvey",
    "Rotation",
    "Survey",
    "find_orientations",
]
