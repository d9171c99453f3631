from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave.registration import warping
from slantwave.registration.warping import PERIOD, ROWS, SEGMENT, Warping


def cost_of(steps, likeness, stiffness):
    """Of the path that takes these ``steps``, as the module's constants define it."""
    slopes, knots = np.array(steps) / SEGMENT, np.arange(len(steps) + 1)
    rows = (np.arange(len(likeness)) + 0.5) / ROWS
    lags = np.r_[0, np.cumsum(steps)]
    places = lags[rows.astype(int)] + np.rint(SEGMENT * rows + rows % 1 * np.repeat(steps, ROWS))
    seen = np.pad(likeness, [(0, 0), (0, SEGMENT)])[np.arange(len(rows)), places.astype(int)]
    bends = np.minimum(np.abs(np.diff(slopes)), warping._SHARPEST) @ stiffness[knots[1:-1]]
    strain = warping._STRAIN * (slopes**2).sum()
    return warping._BEND * bends + strain - seen.sum() * SEGMENT / ROWS / PERIOD


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_the_search_finds_what_trying_every_path_does(seed):
    rng, allowed = np.random.default_rng(seed), range(-2, 4)
    likeness, stiffness = rng.normal(size=(3 * ROWS, 3 * SEGMENT)), rng.uniform(0.2, 1, 4)
    search = Warping(*(np.full((1, 3), allowed[k] / SEGMENT) for k in (0, -1)), stiffness[None])
    costs = search.costs(
        0, likeness.astype(np.float32), np.zeros((4, len(search.lags)), np.float32)
    )
    paths = {steps: cost_of(steps, likeness, stiffness) for steps in product(allowed, repeat=3)}
    for knot in (1, 2, 3):
        for lag in range(-2 * knot, 3 * knot + 1):
            best = min(cost for steps, cost in paths.items() if sum(steps[:knot]) == lag)
            np.testing.assert_allclose(costs[knot, lag - search.lags[0]], best, atol=1e-4)
