"""Stacks and gathers, with the true reflector."""

import numpy as np

from slantwave.book import Finding, style
from slantwave.rsf import Cube

TRUTH = {"color": style.ORANGE, "linestyle": (0, (3, 5)), "linewidth": 1}


def stacks(reflector, cancelled, stack, fitted):
    """The stack without and with the polarity undone, and the least-squares image."""
    figure, panels = style.subplots(1, 3, height=2.7, sharey=True)
    titles = "polarity=n", "polarity=y", "After sfconjgrad"
    images = zip((cancelled, stack, fitted), (stack, stack, fitted), strict=True)
    for panel, title, (image, scale) in zip(panels, titles, images, strict=True):
        style.section(panel, image, clip=np.abs(scale.data).max())
        panel.autoscale(False)
        panel.plot(reflector.axes[0].values, reflector.data, **TRUTH)
        panel.set_title(title)
        panel.label_outer()
    style.letter(panels)
    return figure


def findings(reflector, cancelled, stack):
    """Where the stack puts the reflector, and what is left of it if the two sides cancel."""
    z, x = (axis.values for axis in stack.axes)
    error = z[stack.data.argmax(axis=1)] - np.interp(x, reflector.axes[0].values, reflector.data)
    measure = f"the largest error in the depth of the stack’s peak, on a grid of {z[1] - z[0]:g} m"
    yield Finding("stack-depth", measure, np.abs(error).max(), "m")
    left = 100 * np.linalg.norm(cancelled.data) / np.linalg.norm(stack.data)
    yield Finding(
        "cancelled", "the share of its amplitude that is left under polarity=n", left, "%"
    )


def gathers(reflector, lags, angles):
    """The middle gather, before and after the transform."""
    figure, panels = style.subplots(1, 2, width=5.6, height=3.2, sharey=True)
    for panel, title, cube in zip(panels, ("sfsrmig3", "sfpsadcig"), (lags, angles), strict=True):
        middle = cube.axes[2].n // 2
        style.section(panel, Cube(cube.data[middle], cube.axes[:2]), interpolation="lanczos")
        x = cube.axes[2].values[middle]
        panel.axhline(np.interp(x, reflector.axes[0].values, reflector.data), **TRUTH)
        panel.set(title=title, ylim=(900, 300))
        panel.label_outer()
    style.letter(panels)
    return figure
