"""A dipping model and its stacks."""

import numpy as np

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.rsf import Cube

METHODS = {"exact": "Exact", "dacp": "DACP", "adacp": "ADACP", "acp": "ACP"}
SETTING = "for a dip of 20°, Vp = 2 and Vs = 1 km/s, offsets to ±1 km and a 20 Hz wavelet"


def model(dip):
    """Three parallel reflectors, and their reflectivity, which has a gap in the second."""
    axes = [Axis(401, -1, 0.01, "Distance", "km"), Axis(3, 0, 1, "Reflector")]
    x = axes[0].values
    depths = np.array([[0.4], [0.7], [1.0]]) + np.tan(np.radians(dip)) * (x - 1)
    strength = np.ones_like(depths)
    strength[1, np.abs(x - 1.2) < 0.2] = 0
    return Cube(depths, axes), Cube(strength, axes)


def four_methods(reflectors, strength, *images):
    """Each method's stack, on one scale, and the strength of the shallow reflector in each."""
    figure, _ = style.subplots(height=7.2)
    figure.clear()
    panels = figure.subplot_mosaic("ab;cd;ee", height_ratios=[2, 2, 1.1])
    best = _shallow_peaks(images[0], reflectors).mean()
    lines = "-", "--", "-.", ":"
    for key, name, image, line in zip("abcd", METHODS.values(), images, lines, strict=True):
        _overlay(panels[key], image, reflectors, strength, best)
        panels[key].set_title(name)
        peaks = 100 * _shallow_peaks(image, reflectors) / best
        panels["e"].plot(image.axes[1].values, peaks, line, label=name)
    panels["e"].set(title="Peak of the shallow reflector", xlim=(0, 2), ylim=0)
    panels["e"].set(xlabel="Position (km)", ylabel="Amplitude (%)")
    panels["e"].grid()
    panels["e"].legend(ncols=4, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    style.letter(panels.values())
    return figure


def wrong_dip(reflectors, strength, *images, dips, shown):
    """One stack with a wrong dip, and how far each stack moves the middle reflector."""
    figure, _ = style.subplots(height=3.4)
    figure.clear()
    panels = figure.subplot_mosaic("ab;ac", width_ratios=[3, 2])
    clip = _shallow_peaks(images[dips.index(shown)], reflectors).mean()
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
    best = _shallow_peaks(images[0], reflectors).mean()
    for (key, name), image in zip(list(METHODS.items())[1:], images[1:], strict=True):
        share = 100 * _shallow_peaks(image, reflectors).mean() / best
        measure = f"the mean peak of a reflector 0.04 to 0.76 km deep, {name} over exact, {SETTING}"
        yield Finding(f"{key}-peak", measure, share, "%")
    depth, gap = 1000 * np.array(_misplacement(images[-1], reflectors, strength))
    measure = f"how far ACP raises a reflector 0.34 to 1.06 km deep, {SETTING}"
    yield Finding("acp-depth", measure, -depth, "m")
    yield Finding("acp-gap", f"how far ACP moves a gap 0.77 km deep down dip, {SETTING}", gap, "m")


def _overlay(panel, image, reflectors, strength, clip):
    style.section(panel, image, clip=clip, aspect="equal")
    panel.autoscale(False)
    panel.locator_params(nbins=5)
    x, is_there = reflectors.axes[0].values, strength.data > 0
    truth = np.where(is_there, reflectors.data, np.nan)
    panel.plot(x[::10], truth.T[::10], "o", color=style.ORANGE, markersize=1.8)
    ends = np.flatnonzero(~is_there[1])[[0, -1]]
    panel.plot(x[ends], reflectors.data[1, ends], "|", color=style.ORANGE, markersize=16, mew=1.3)


def _shallow_peaks(image, reflectors):
    """The largest amplitude near the first reflector, at each position."""
    z, x = (axis.values for axis in image.axes)
    is_near = np.abs(z - np.interp(x, reflectors.axes[0].values, reflectors.data[0])[:, None]) < 0.1
    return (image.data * is_near).max(axis=1)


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
