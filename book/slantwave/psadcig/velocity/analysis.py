"""A layered earth, and the figure of its velocity analysis."""

import numpy as np

from slantwave import Axis
from slantwave.angles import MoveoutScan
from slantwave.book import Finding, style
from slantwave.rsf import Cube

Z = Axis(101, 0, 10, "Depth", "m")


def reflectors(depths):
    """Flat reflectors."""
    x = Axis(2, -2600, 5200, "Position", "m")
    return Cube(np.outer(depths, np.ones(x.n)), [x, Axis(len(depths), label="Reflector")])


def velocities(error):
    """Vp, Vs, and Vs times ``error``."""
    vp = 1800 + 0.7 * Z.values
    vs = vp / np.linspace(3.2, 1.7, Z.n)
    return [Cube(velocity, [Z]) for velocity in (vp, vs, error * vs)]


def findings(true_vs, second_vs, depths):
    """How wrong the updated Vs is."""
    error = np.abs(second_vs.data / true_vs.data - 1).ravel()[Z.values <= max(depths)].mean()
    measure = (
        "the mean error of Vs above the last reflector, after one scan from 10% too low at every "
        "depth, for flat reflectors, the right Vp, P angles to 60° and no noise"
    )
    yield Finding("vs-scanned", measure, 100 * error, "%")


def figure(first, semblance, picks, second, vp, true_vs, first_vs, second_vs, depths):
    """The gather, its scan, the updated ratio, and the gather again."""
    page, panels = style.subplots(1, 4, height=4.1, sharey=True)
    before, scanned, ratios, after = panels
    for panel, gather in (before, first), (after, second):
        style.section(panel, gather, interpolation="lanczos")

    a, scales = first.axes[1], semblance.axes[1]
    model = vp.as_field(), first_vs.as_field()
    scan = MoveoutScan(Z, a, Axis(1), scales, *model, angle="p", dip=0)
    stack = first.data[np.abs(a.values) < 15].sum(axis=0)
    is_peak = (stack > np.roll(stack, 1)) & (stack > np.roll(stack, -1)) & (stack > stack.max() / 5)
    for event in np.flatnonzero(is_peak):
        top = event + np.roots(np.polyder(np.polyfit([-1, 0, 1], stack[event - 1 :][:3], 2)))[0]
        curves = scan.depths(picks.data[event], 0)
        curve = [np.interp(top, np.arange(Z.n), depths_at_angle) for depths_at_angle in curves]
        before.plot(a.values, curve, "--", color=style.ORANGE, linewidth=1)

    image = style.section(scanned, semblance, cmap="viridis", vmin=0, vmax=semblance.data.max())
    scanned.plot(picks.data, Z.values, color=style.RED)
    page.colorbar(image, ax=scanned, location="bottom", label="Semblance", aspect=12, pad=0.01)

    ratios.plot(vp.data / true_vs.data, Z.values, color=style.BLACK, label="True")
    ratios.plot(vp.data / first_vs.data, Z.values, ":", color=style.BLUE, label="First")
    ratios.plot(vp.data / second_vs.data, Z.values, "--", color=style.ORANGE, label="Updated")
    ratios.set_xlabel("Vp/Vs")
    ratios.legend(loc="lower right", handlelength=1.4, borderaxespad=0.1)
    after.hlines(depths, -6, 6, color=style.ORANGE)

    titles = "Vs 10% low", "Scan and picks", "Ratio", "Updated Vs"
    for panel, title in zip(panels, titles, strict=True):
        panel.set(title=title, ylim=(Z.last, 200))
        panel.label_outer()
    style.letter(panels)
    return page
