"""Finding what a picture holds."""

import numpy as np


def panels(shown):
    """The panels of the picture, less its colour bars."""
    return [each for each in shown.figure.axes if each.get_label() != "<colorbar>"]


def bars(shown):
    return [each for each in shown.figure.axes if each.get_label() == "<colorbar>"]


def marked(panel, label):
    """The places of the points that have this label."""
    (points,) = (each for each in panel.collections if each.get_label() == label)
    return np.asarray(points.get_offsets())


def drawn_at(panel, x, y, layer=0):
    """The sample that is drawn at a place, or NaN where the image is blank."""
    image = panel.images[layer]
    values, (left, right, low, high) = image.get_array().filled(np.nan), image.get_extent()
    assert image.origin == "lower"
    row, column = (y - low) / (high - low), (x - left) / (right - left)
    assert 0 <= row < 1
    assert 0 <= column < 1
    return values[int(row * values.shape[0]), int(column * values.shape[1])]
