"""Lags on a grid of pilots and periods, and the smooth ones that fit measurements best."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from slantwave.common.arrays import Floats
from slantwave.registration.warping import PERIOD
from slantwave.signals.interpolation import read_linearly

# The unit of cost is one well matched period, as in `warping`. A slope is du/dτ.
_BEND = 7.0
"""The price of changing the slope by one. It grows linearly, so that Vs may step at a reflector."""

_SMOOTH = 0.007
"""Changes of slope under this cost as their square, which keeps the fit's weights finite."""

_STRAIN = 0.1
"""The price of a period, times its slope squared. It restores the start where nothing is seen."""

_SIDEWAYS = 60.0
"""The price of a period, times the square of its change of slope from pilot to pilot."""

_FOLDING = 5.0
"""The price of the lags' second difference along the line, in periods and squared."""

_ANCHOR = 1e3
"""The price of the squared lag at the receivers, which is high enough to hold that at zero."""


class Measurements(NamedTuple):
    """``lags`` that a sparse ``matrix`` reads from the grid's, with the ``weights`` of misfits."""

    matrix: Any
    lags: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class LagGrid:
    """Lags that are linear between pilots at ``middles``, and between knots a period apart.

    ``stiffness`` scales the cost of a bend, by pilot and knot.
    """

    middles: Floats
    stiffness: Floats

    @property
    def knots(self) -> Floats:
        """The time of each knot, in samples."""
        return PERIOD * np.arange(self.stiffness.shape[1], dtype=float)

    def at_points(self, x: Floats, samples: Floats) -> Any:
        """The matrix that reads the flattened lags at these points."""
        pairs = zip(_hats(x, self.middles), _hats(samples, self.knots), strict=True)
        return scipy.sparse.vstack([scipy.sparse.kron(*pair, "csr") for pair in pairs])

    def along_pilots(self, samples: Floats) -> Any:
        """The matrix that reads the flattened lags at the same ``samples`` of each pilot."""
        return self._for_each_pilot(_hats(samples, self.knots))

    def fit(self, measurements: Sequence[Measurements], lags: Floats) -> Floats:
        """Smooth lags, by pilot and knot. Bends are weighted as they are in the ``lags`` so far."""
        sparse, bends = scipy.sparse, self._bends
        prices = _BEND * self.stiffness[:, 1:-1].ravel() / np.hypot(bends @ lags.ravel(), _SMOOTH)
        normal, wanted = (
            bends.T @ sparse.diags(prices) @ bends + self._roughness,
            np.zeros(lags.size),
        )
        for matrix, values, weights in measurements:
            normal += matrix.T @ sparse.diags(weights) @ matrix
            wanted += matrix.T @ (weights * values)
        return np.asarray(sparse.linalg.spsolve(normal.tocsc(), wanted).reshape(lags.shape))

    @cached_property
    def _bends(self) -> Any:
        return self._for_each_pilot(_differences(len(self.knots), 2) / PERIOD)

    @cached_property
    def _roughness(self) -> Any:
        """The second derivatives of the costs of strain, of a first lag, and of lateral change."""
        knots, pilots, kron = len(self.knots), len(self.middles), scipy.sparse.kron
        slopes = _differences(knots, 1) / PERIOD
        steps, folds = _differences(pilots, 1), _differences(pilots, 2) / PERIOD
        strain, first = slopes.T @ slopes, np.diag(np.arange(knots) == 0)
        return 2 * (
            self._for_each_pilot(_STRAIN * strain + _ANCHOR * first)
            + kron(_SIDEWAYS * steps.T @ steps, strain, "csr")
            + kron(_FOLDING * folds.T @ folds, np.eye(knots), "csr")
        )

    def _for_each_pilot(self, matrix: Floats) -> Any:
        return scipy.sparse.kron(scipy.sparse.eye(len(self.middles)), matrix, "csr")


def _hats(places: Floats, nodes: Floats) -> Floats:
    """`read_linearly` as a matrix, from values at ``nodes`` to those at ``places``."""
    return read_linearly(np.eye(len(nodes)), places, nodes, extend=True).T


def _differences(count: int, order: int) -> Floats:
    return np.diff(np.eye(count), order, axis=0)
