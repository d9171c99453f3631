"""Where each trace was shot and recorded, when its record starts, and whether it counts."""

from slantwave.surveys.cubes import RegularSurvey
from slantwave.surveys.maps import MapSurvey
from slantwave.surveys.survey import Geometry, Survey

__all__ = ["Geometry", "MapSurvey", "RegularSurvey", "Survey"]
