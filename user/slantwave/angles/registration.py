"""The lags between a P-P and a P-S section on one axis of time: a search, and then a smooth fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from slantwave.angles.likeness import STRIDE, Pair
from slantwave.angles.warping import PERIOD, SEGMENT, Warping
from slantwave.common.arrays import Floats
from slantwave.common.threads import threaded_map

_PHASES = np.radians(np.arange(0, 360, 45))
_TURNED = 1.03
_STIFFNESS, _STRAIN, _SIDEWAYS = 2.0, 1.0, 10.0
_SOFT = 0.02


def hats(places: Floats, nodes: Floats) -> Floats:
    """The matrix that reads values at ``nodes`` linearly at ``places``. The ends hold beyond."""
    index = np.interp(places, nodes, np.arange(len(nodes)))
    return np.maximum(1 - np.abs(index[:, None] - np.arange(len(nodes))), 0)


def register(pair, blocks, least, most, phase=None):
    warping = Warping(least, most)
    K = pair.segments
    extra = np.zeros((K + 1, len(warping.lags)), np.float32)
    if phase is None:
        some = np.unique(np.linspace(0, len(blocks) - 1, 7)[1::2].round().astype(int))

        def gain(phase):
            return -sum(warping.costs(k, pair.likeness(k, phase), extra)[0].min() for k in some)

        gains = np.array(list(threaded_map(gain, _PHASES)))
        gains[::4] *= _TURNED
        phase = _PHASES[gains.argmax()]
    lags = warping.best(lambda k: pair.likeness(k, phase), lambda k: extra)
    centres = np.array([(b.start + b.stop - 1) / 2 for b in blocks])
    knots = SEGMENT * np.arange(K + 1)
    down = hats(STRIDE * np.arange(K * SEGMENT // STRIDE), knots)
    sp = scipy.sparse
    G = len(blocks)

    def diff(n, order):
        return sp.csr_array(np.diff(np.eye(n), order, axis=0))

    d1, d2, dx = diff(K + 1, 1), diff(K + 1, 2), diff(G, 1)
    read = sp.kron(sp.eye(G), sp.csr_array(down))
    for it in range(3):
        fine = lags @ down.T
        found = [
            pair.agreement(k, phase, hats(np.arange(b.start, b.stop), centres) @ fine)
            for k, b in enumerate(blocks)
        ]
        pull, stiff, match = (np.array(each).ravel() * STRIDE / PERIOD for each in zip(*found))
        D2 = sp.kron(sp.eye(G), d2) / SEGMENT
        wt = _STIFFNESS / np.hypot(D2 @ lags.ravel(), _SOFT) / 2
        rough = (
            D2.T @ sp.diags(wt) @ D2
            + sp.kron(sp.eye(G), (_STRAIN * d1.T @ d1) / SEGMENT**2 + sp.diags([1e3] + [0.0] * K))
            + sp.kron(_SIDEWAYS / PERIOD**2 * dx.T @ dx, sp.eye(K + 1))
        )
        A = read.T @ sp.diags(stiff) @ read + 2 * rough
        lags = sp.linalg.spsolve(A.tocsc(), read.T @ (stiff * fine.ravel() + pull)).reshape(G, -1)
    return lags, centres, knots, phase
