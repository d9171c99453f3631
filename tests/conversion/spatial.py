"""Least-time P-S data in three dimensions and under anisotropy, with none of the package's rays."""

import numpy as np

from slantwave.signals.wavelets import ricker


def plane(depth, dip, dipaz):
    """The depth under (x, y) of a plane that deepens toward ``dipaz``, clockwise from north."""
    east, north = np.sin(np.radians(dipaz)), np.cos(np.radians(dipaz))
    return lambda x, y: depth + np.tan(np.radians(dip)) * (east * x + north * y)


def least_time(down, up, reflector, rows):
    """The x, y and time of the quickest path, for ``rows`` of sx, sy, gx and gy.

    ``down`` and ``up`` give a leg's time from its distance aside and the depth of its end. The
    search is by compass: it takes the best of nine places, and halves its step if it stays.
    """
    sx, sy, gx, gy = np.transpose(rows)[..., None]
    moves = np.array([0, 1, -1, 1j, -1j, 1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
    place, step = (sx + gx + 1j * (sy + gy)) / 2, np.full(sx.shape, 200.0)
    while step.max() > 1e-3:
        x, y = (tried := place + step * moves).real, tried.imag
        z = reflector(x, y)
        time = down(np.hypot(x - sx, y - sy), z) + up(np.hypot(x - gx, y - gy), z)
        best = time.argmin(axis=1)[:, None]
        place, step = np.take_along_axis(tried, best, 1), np.where(best, step, step / 2)
    return place.real[:, 0], place.imag[:, 0], time.min(axis=1)


def wavelets(time, t, frequency=15):
    return ricker(t.values - time[..., None], frequency).astype(np.float32)


def christoffel_rays(mode, vp, vs, eps, delta, angles):
    """The horizontal slowness and the group velocity (x, z) of waves at these phase angles.

    They come from the eigenvectors of the Christoffel matrix.
    """
    c33, c55, c11 = vp**2, vs**2, vp**2 * (1 + 2 * eps)
    coupling = np.sqrt((c33 - c55) * (c33 * (1 + 2 * delta) - c55))  # c13 + c55
    a, c = np.sin(angles), np.cos(angles)
    rows = [c11 * a**2 + c55 * c**2, coupling * a * c], [coupling * a * c, c55 * a**2 + c33 * c**2]
    values, vectors = np.linalg.eigh(np.moveaxis(rows, (0, 1), (-2, -1)))
    which = "SP".index(mode)
    speed, (u, w) = np.sqrt(values[..., which]), np.moveaxis(vectors[..., which], -1, 0)
    along = (c11 * u**2 + c55 * w**2) * a + coupling * u * w * c
    down = (c55 * u**2 + c33 * w**2) * c + coupling * u * w * a
    return a / speed, along / speed, down / speed


def transverse(mode, *rock, top=0.0):
    """One-way time through one VTI layer of vp, vs, eps and delta, whose wavefront has no cusp."""
    _, along, down = christoffel_rays(mode, *rock, np.linspace(0, np.pi / 2, 200_001))
    angles, speeds = np.arctan2(along, down), np.hypot(along, down)
    assert (np.diff(angles) > 0).all()

    def time(aside, z):
        speed = np.interp(np.arctan2(np.abs(aside), z - top), angles, speeds)
        return np.hypot(aside, z - top) / speed

    return time
