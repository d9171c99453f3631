"""A dipping model and its stacks."""

import numpy as np

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.rsf import Cube

METHODS = {"exact": "Exact", "dacp": "DACP", "adacp": "ADACP", "acp": "ACP"}


def model(dip):
    """Three parallel reflectors, and their reflectivity, which has a gap in the second."""
    axes = [Axis(401, -1, 0.01, "Distance", "km"), Axis(3, 0, 1, "Reflector")]
    x = axes[0].values
    depths = np.array([[0.4], [0.7], [1.0]]) + np.tan(np.radians(dip)) * (x - 1)
    strength = np.ones_like(depths)
    strength[1, np.abs(x - 1.2) < 0.2] = 0
    return Cube(depths, axes), Cube(strength, axes)


def four_methods(reflectors, strength, *images):
    """Each method's stack, on one scale."""
    figure, panels = style.subplots(2, 2, height=5.6, sharex=True, sharey=True)
    for panel, name, image in zip(panels.flat, METHODS.values(), images, strict=True):
        _overlay(panel, image, reflectors, strength, 0.6 * images[0].data.max())
        panel.set_title(name)
        panel.label_outer()
    style.letter(panels)
    return figure


def wrong_dip(reflectors, strength, *images, dips, shown):
    """One stack with a wrong dip, and how far each stack moves the middle reflector."""
    figure, _ = style.subplots(height=3.4)
    figure.clear()
    panels = figure.subplot_mosaic("ab;ac", width_ratios=[3, 2])
    clip = 0.6 * max(image.data.max() for image in images)
    _overlay(panels["a"], images[dips.index(shown)], reflectors, strength, clip)
    panels["a"].set_title(f"Stacked with a dip of {shown}°")

    depth, gap = np.transpose([_misplacement(image, reflectors, strength) for image in images])
    panels["b"].plot(dips, 1000 * depth, "o-")
    panels["b"].set(title="Depth of the reflector", ylabel="Error (m)")
    panels["b"].tick_params(labelbottom=False)
    panels["c"].plot(dips, 1000 * gap, "o-")
    panels["c"].set(title="Position of its gap", xlabel="Dip assumed (degrees)", ylabel="Error (m)")
    for name in "bc":
        panels[name].grid()
    style.letter(panels.values())
    return figure


def findings(reflectors, strength, *images):
    """What each approximation costs, beside the exact stack."""
    exact, *others = images
    z, x = (axis.values for axis in exact.axes)
    is_near = np.abs(z - np.interp(x, reflectors.axes[0].values, reflectors.data[0])[:, None]) < 0.1
    for (key, name), image in zip(list(METHODS.items())[1:], others, strict=True):
        peak, best = ((each.data * is_near).max(axis=1).mean() for each in (image, exact))
        measure = f"the shallow reflector’s peak in the {name} stack, over that in the exact one"
        yield Finding(f"{key}-peak", measure, 100 * peak / best, "%")
    depth, gap = _misplacement(images[-1], reflectors, strength)
    yield Finding("acp-depth", "how far ACP raises the middle reflector", -1000 * depth, "m")
    yield Finding("acp-gap", "how far ACP moves its gap down dip", 1000 * gap, "m")


def _overlay(panel, image, reflectors, strength, clip):
    style.section(panel, image, clip=clip, aspect="equal")
    panel.autoscale(False)
    panel.locator_params(nbins=5)
    truth = np.where(strength.data > 0, reflectors.data, np.nan)
    panel.plot(reflectors.axes[0].values, truth.T, linestyle=(0, (3, 5)), color=style.ORANGE, lw=1)


def _misplacement(image, reflectors, strength):
    """The middle reflector's median error in depth, and the error in the centre of its gap."""
    z, x = (axis.values for axis in image.axes)
    true_x = reflectors.axes[0].values
    error = z - np.interp(x, true_x, reflectors.data[1])[:, None]
    near = np.where(np.abs(error) < 0.1, image.data, 0)
    peak = near.max(axis=1)
    gap = peak < 0.5 * np.median(peak)
    depth = error[np.arange(x.size), near.argmax(axis=1)]
    return np.median(depth[~gap]), x[gap].mean() - true_x[strength.data[1] == 0].mean()
