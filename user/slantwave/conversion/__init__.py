"""Conversion points of P-S waves on dipping reflectors, after Tang, Chang and Liou (2010)."""

from slantwave.conversion.modelling import Reflectors, model_gathers
from slantwave.conversion.overburden import Overburden
from slantwave.conversion.surveys import RegularSurvey

__all__ = ["Overburden", "Reflectors", "RegularSurvey", "model_gathers"]
