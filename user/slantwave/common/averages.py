"""A model that is finer than the depths at which it is wanted, as a well log is.

Picking samples from it would alias its thin beds. Instead each of its samples holds for half a step
either way, and a node takes their mean under a triangle that reaches to the nodes beside it. The
triangles add up to one, so the trapezoid rule over the nodes gives the model's own integral: a
slowness keeps its vertical time. A column that is straight between the nodes is merely sampled.
"""

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.fields import Field
from slantwave.common.machine.threads import shares

_SAME_STEP = 1.001
"""Steps within this ratio differ only by a header's rounding."""

_STRAIGHT = 1e-4
"""A model within this share of the straight lines between the nodes has no bed for them to miss."""

_SAMPLES_AT_ONCE = 1 << 20


def is_finer(model: Axis, z: ArrayLike) -> bool:
    """Whether the depths of a ``model`` have a shorter step than the depths ``z``."""
    longest = np.abs(np.diff(np.ravel(z))).max(initial=0)
    return bool(model.n > 1 and longest > _SAME_STEP * abs(model.d))


def depths_read(field: Field, z: ArrayLike) -> Floats:
    """Where `averaged` reads ``field``: at ``z``, or at its own depths if it is finer."""
    if not is_finer(field.z, z):
        return np.ravel(z).astype(np.float64)
    model = field.z.ascending()
    ends = (np.array([np.min(z), np.max(z)]) - model.o) / model.d
    first, last = np.rint(ends).clip(0, model.n - 1)
    return model.o + model.d * np.arange(first, last + 1)


def averaged(
    field: Field, z: ArrayLike, x: ArrayLike, *, extend: bool = False, harmonic: bool = False
) -> Floats:
    """As `Field.sample`, but a finer field is averaged: with ``harmonic``, by its reciprocal."""
    if not is_finer(field.z, z):
        return field.sample(z, x, extend=extend)
    nodes, place = np.unique(z, return_inverse=True)
    own, positions = depths_read(field, nodes), np.ravel(x)

    # The nodes and the edges of the samples cut the depths into pieces of one value and one step.
    edges = (own[:-1] + own[1:]) / 2
    cuts = np.union1d(nodes, edges[(edges > nodes[0]) & (edges < nodes[-1])])
    middles, starts = (cuts[:-1] + cuts[1:]) / 2, np.searchsorted(cuts, nodes[:-1])
    sample, step = np.searchsorted(edges, middles), np.searchsorted(nodes, cuts[1:]) - 1
    to_foot = np.diff(cuts) * (middles - nodes[step]) / np.diff(nodes)[step]
    to_top = np.diff(cuts) - to_foot

    within = np.flatnonzero((own > nodes[0]) & (own < nodes[-1]))
    above = np.searchsorted(nodes, own[within]) - 1
    past = (own[within] - nodes[above]) / np.diff(nodes)[above]

    def totals(pieces: Floats) -> Floats:
        sums = np.zeros((len(pieces), len(nodes)))
        sums[:, :-1] = np.add.reduceat(pieces * to_top, starts, axis=1)
        sums[:, 1:] += np.add.reduceat(pieces * to_foot, starts, axis=1)
        return sums

    def means(columns: slice) -> Floats:
        picked = field.sample(nodes, positions[columns], extend=extend)
        values = field.sample(own, positions[columns], extend=extend)
        pieces, lines = values[:, sample], picked[:, above] + past * np.diff(picked)[:, above]
        with np.errstate(divide="ignore"):
            mean = widths / totals(1 / pieces) if harmonic else totals(pieces) / widths
        is_straight = np.isclose(values[:, within], lines, _STRAIGHT, 0).all(axis=1, keepdims=True)
        # A uniform bed must stay uniform to the last bit, or each node would reflect.
        return np.where(is_straight | np.isclose(mean, picked, 1e-12, 0), picked, mean)

    widths = totals(np.ones((1, len(middles))))
    parts = shares(positions.size, 1 + positions.size * field.z.n // _SAMPLES_AT_ONCE)
    return np.concatenate([means(columns) for columns in parts])[:, place]
