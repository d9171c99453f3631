"""Conversion points of P-S waves on dipping reflectors, after Tang, Chang and Liou (2010)."""

from slantwave.conversion.modelling import Reflectors, model_gathers
from slantwave.conversion.overburden import Overburden
from slantwave.conversion.points.grid import conversion_points
from slantwave.conversion.points.survey import SurveyPoints
from slantwave.conversion.stack.dip_scan import find_dips
from slantwave.conversion.stack.operator import ConversionStack
from slantwave.surveys import MapSurvey, RegularSurvey

__all__ = [
    "ConversionStack",
    "MapSurvey",
    "Overburden",
    "Reflectors",
    "RegularSurvey",
    "SurveyPoints",
    "conversion_points",
    "find_dips",
    "model_gathers",
]
