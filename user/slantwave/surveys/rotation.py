"""Two horizontal components, turned to radial and transverse."""

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import real_array
from slantwave.common.errors import InputError
from slantwave.common.operators import Operator, Space
from slantwave.surveys.survey import AnySurvey, as_survey


class Rotation(Operator):
    """From h1 and h2 to radial and transverse. Each pair has shape ``(2, traces, t.n)``.

    Radial points from the source to the receiver. h2 and transverse are each a right angle
    clockwise from their partner, seen from above. Dead traces become zero, and for the others the
    adjoint is the inverse.

    Parameters
    ----------
    survey
        Where the traces are.
    t
        Time.
    orient
        The direction of h1, in degrees clockwise from north: a number, or one for each trace.

    References
    ----------
    Gaiser, J. E., 1999, Applications for vector coordinate systems of 3-D converted-wave data:
    The Leading Edge, 18, 1290-1300.

    Examples
    --------
    The ground moves east at a receiver west of its source, and so toward the source:

    >>> from slantwave import Axis
    >>> from slantwave.surveys import MapSurvey, Rotation
    >>> rotation = Rotation(MapSurvey([[0, 0, -100, 0]]), Axis(1), orient=90)
    >>> rotation.forward([[[1]], [[0]]]).ravel().round(6) + 0
    array([-1.,  0.], dtype=float32)
    """

    def __init__(self, survey: AnySurvey, t: Axis, orient: ArrayLike) -> None:
        survey = as_survey(survey)
        angles = real_array("orient", orient, [], np.float64)
        if angles.shape not in ((1,), (survey.count,)):
            raise InputError(
                f"orient has shape {angles.shape}; give a number, or one for each trace"
            )
        self._survey, self._t, self._orient = (
            survey,
            t,
            np.broadcast_to(angles.copy(), survey.count),
        )

    def forward_run(self, pair: ArrayLike, traces: slice) -> Floats:
        """The radial and the transverse of the ``pair`` h1 and h2, for a run of ``traces``."""
        count = len(range(self._survey.count)[traces])
        return self._turned(self._space(count).checked(pair), traces, 1)

    def _space(self, count: int) -> Space:
        return Space("the pair of components", (self._t, Axis(count), Axis(2)))

    @property
    def _spaces(self) -> tuple[Space, Space]:
        return self._space(self._survey.count), self._space(self._survey.count)

    def _forward(self, model: Floats) -> Floats:
        return self._turned(model, slice(None), 1)

    def _adjoint(self, data: Floats) -> Floats:
        return self._turned(data, slice(None), -1)

    def _turned(self, pair: Floats, traces: slice, sign: int) -> Floats:
        at = self._survey.geometry(traces)
        turn = sign * np.radians(at.bearings(self._survey.azimuth) - self._orient[traces])
        cos, sin = ((part(turn) * at.live).astype(np.float32)[:, None] for part in (np.cos, np.sin))
        return np.stack([cos * pair[0] + sin * pair[1], cos * pair[1] - sin * pair[0]])
