"""Seismic waves that do not travel straight down and back.

The public interface is what this package, `rsf`, `earth`, `surveys`, `book` and the subjects
(`conversion`, `angles`, `registration`, `inverse_rays`, `slant_frames`) name in ``__all__``. Arrays
are in C order, so RSF's axis 1 is NumPy's last.
"""

from slantwave.common.axes import Axis
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError, SlantwaveWarning
from slantwave.common.fields import Field
from slantwave.common.operators import Operator
from slantwave.common.volumes import Volume

__version__ = "0.1.0"

__all__ = ["Axis", "Cube", "Field", "InputError", "Operator", "SlantwaveWarning", "Volume"]
