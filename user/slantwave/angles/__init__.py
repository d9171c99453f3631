"""P-S angle gathers, after Rosales and Biondi: migration, the angle transform, and moveout."""

from slantwave.angles.kinematics import aperture_angle, offset_slope, ray_angles
from slantwave.angles.migration.operator import SurveyMigration
from slantwave.angles.migration.shots import ShotMigration
from slantwave.angles.transform.operator import AngleTransform
from slantwave.angles.velocity.intervals import IntervalVelocity
from slantwave.angles.velocity.picking import MoveoutPicks
from slantwave.angles.velocity.scan import MoveoutAnalysis, MoveoutScan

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
