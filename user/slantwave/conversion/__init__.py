"""Conversion points of P-S waves on dipping reflectors, after Tang, Chang and Liou (2010)."""

from slantwave.conversion.dip_scan import find_dips
from slantwave.conversion.modelling import Reflectors, model_gathers
from slantwave.conversion.overburden import Overburden
from slantwave.conversion.points import conversion_points
from slantwave.conversion.stack import ConversionStack
from slantwave.conversion.survey_points import SurveyPoints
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
