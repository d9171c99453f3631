"""Least-time picks over surfaces in closed form. They share no code with the programs."""

import numpy as np


def least_times(survey, surfaces, speeds, sz=0.0, rz=0.0):
    """The time of each trace's reflection from the last of ``surfaces``, which are z(x, y).

    A path has a node on every surface that it meets. Damped steps of Newton's method slide them,
    from under the straight line between the stations, and only a step that saves time is taken.
    """
    met, slowness = [*surfaces, *surfaces[-2::-1]], 1 / np.array([*speeds, *speeds[::-1]])
    source, receiver = (
        np.column_stack([survey[:, k : k + 2], np.broadcast_to(z, len(survey))])
        for k, z in ((1, sz), (3, rz))
    )

    def time(nodes):
        pairs = np.moveaxis(nodes.reshape(len(nodes), -1, 2), 0, -1)
        path = [np.c_[x, y, depth(x, y)] for depth, (x, y) in zip(met, pairs, strict=True)]
        runs = np.diff([source, *path, receiver], axis=0)
        return slowness @ np.sqrt(np.sum(runs**2, axis=-1))

    def gradient(nodes):  # by a complex step, which is exact
        return np.column_stack([time(nodes + 1e-20j * step).imag * 1e20 for step in steps])

    shares = np.arange(1, len(met) + 1) / (len(met) + 1)
    nodes = np.hstack([(source + share * (receiver - source))[:, :2] for share in shares])
    steps, best = np.eye(nodes.shape[1]), time(nodes)
    damping = np.full(len(nodes), 0.1)
    for _ in range(40):
        slope = gradient(nodes)
        if np.abs(slope).max() < 1e-6 * slowness.min():
            break
        bend = np.stack([gradient(nodes + 1e-3 * step) - slope for step in steps], axis=1) / 1e-3
        bend += (damping * slowness.min() ** 2 / best)[:, None, None] * steps
        trial = nodes - np.linalg.solve(bend, slope[..., None])[..., 0]
        better = (times := time(trial)) <= best
        nodes[better], best[better] = trial[better], times[better]
        damping *= np.where(better, 0.3, 6)
    return best
