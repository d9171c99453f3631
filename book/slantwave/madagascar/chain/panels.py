"""Stacks and gathers, with the true reflector."""

import numpy as np
from scipy.signal import hilbert

from slantwave.book import Finding, style
from slantwave.rsf import Cube

TRUTH = {"color": style.ORANGE, "linestyle": (0, (3, 5)), "linewidth": 1}
SETTING = "for a reflector 600 m deep that dips 15°, Vp/Vs = 2 and offsets to ±800 m"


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


def findings(reflector, cancelled, stack, angles):
    """Where each branch puts the reflector, and what is left of it if the two sides cancel."""
    z, x = (axis.values for axis in stack.axes)
    error = z[stack.data.argmax(axis=1)] - np.interp(x, reflector.axes[0].values, reflector.data)
    measure = f"the largest error in the depth of the stack’s peak, on a grid of 5 m, {SETTING}"
    yield Finding("stack-depth", measure, np.abs(error).max(), "m")
    left = 100 * np.linalg.norm(cancelled.data) / np.linalg.norm(stack.data)
    measure = f"the share of the stack’s rms amplitude that is left under polarity=n, {SETTING}"
    yield Finding("cancelled", measure, left, "%")

    z, angle, x = (axis.values for axis in angles.axes)
    middle = x.size // 2
    lit = angles.data[middle, (np.abs(angle) > 15) & (np.abs(angle) < 40)]
    peak = np.median(z[np.abs(hilbert(lit)).argmax(axis=1)])
    rise = np.interp(x[middle], reflector.axes[0].values, reflector.data) - peak
    measure = "how far sfsrmig3 raises the envelope at P angles of 15° to 40°, on a grid of 10 m"
    yield Finding("gather-rise", measure, rise, "m")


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
