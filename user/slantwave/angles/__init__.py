"""P-S angle gathers, after Rosales and Biondi: migration, the angle transform, and moveout."""

from slantwave.angles.intervals import IntervalVelocity
from slantwave.angles.kinematics import aperture_angle, offset_slope, ray_angles
from slantwave.angles.migration import SurveyMigration
from slantwave.angles.picking import MoveoutPicks
from slantwave.angles.scan import MoveoutAnalysis, MoveoutScan
from slantwave.angles.shots import ShotMigration
from slantwave.angles.transform import AngleTransform

__all__ = [
    "AngleTransform",
    "IntervalVelocity",
    "MoveoutAnalysis",
    "MoveoutPicks",
    "MoveoutScan",
    "ShotMigration",
    "SurveyMigration",
    "aperture_angle",
    "offset_slope",
    "ray_angles",
]
