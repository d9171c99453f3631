"""The table of SEG-Y trace headers that ``sfsegyread tfile=`` writes, a row for each trace."""

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.rsf.reader import Reader

_TRID, _SCALCO, _SX, _COUNIT = 7, 20, 21, 25
_DEAD_OR_DUMMY = (2, 3)
_GEOGRAPHIC = (2, 3, 4)


class StationCoordinates:
    """Rows of sx, sy, gx and gy, scaled by scalco and read as they are sliced; NaN if dead."""

    def __init__(self, table: Reader) -> None:
        self._name, self._rows = table.name, table.columns()
        if self._rows.shape[1] <= _COUNIT:
            raise InputError(
                f"{table.name} has {self._rows.shape[1]} keys for each trace, too few for SEG-Y "
                "headers; give the tfile= of sfsegyread"
            )
        self.shape = (self._rows.shape[0], 4)

    def __getitem__(self, traces: slice, /) -> Floats:
        rows = self._rows[traces]
        dead = np.isin(rows[:, _TRID], _DEAD_OR_DUMMY)
        if np.isin(rows[~dead, _COUNIT], _GEOGRAPHIC).any():
            raise InputError(
                f"{self._name} has counit of 2 to 4, which means longitude and latitude; "
                "project the coordinates onto a map and set counit to 1"
            )
        scalar = rows[:, _SCALCO, None]
        size = np.where(scalar == 0, 1, np.abs(scalar))
        stored = rows[:, _SX : _SX + 4]
        return np.where(dead[:, None], np.nan, np.where(scalar < 0, stored / size, stored * size))
