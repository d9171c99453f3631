"""The two suggestions with which Estevez ends: to estimate Q_z'z', and an external parabola."""

import numpy as np
from claims import RELATIONS, branch
from figures import COLOURS, arrow, circle, toward

from slantwave.book import Finding, style

LOOKS = {
    "hyperbolic": {"label": "His hyperbola", "color": COLOURS["hyperbolic"], "linestyle": "--"},
    "estimated": {"label": "With $Q_{z'z'}$ estimated", "color": style.GREEN},
    "parabolic": {"label": "His parabola", "color": COLOURS["parabolic"], "linestyle": "--"},
    "external": {"label": "External parabola", "color": style.PINK},
    "rotated": {"label": "Rotated parabola", "color": style.ORANGE, "linestyle": "-."},
}


def by_name(published, *suggested):
    """The frames' angles, and each curve's ranges: the narrower side, below and above."""
    ranges = {name: published.data[RELATIONS[name]] for name in COLOURS}
    names = "estimated", "external", "rotated"
    ranges |= {name: cube.data for name, cube in zip(names, suggested, strict=False)}
    return published.axes[0].values, ranges


def crossover(frames, ranges):
    """The frame past which the external parabola has a wider range than Estevez's."""
    lead = ranges["external"][0] - ranges["parabolic"][0]
    last = np.flatnonzero(lead < 0)[-1]
    return np.interp(0, lead[last : last + 2], frames[last : last + 2])


def from_errors(errors):
    """The kx and kz of a curve, from its percent error in each direction."""
    return toward(errors.axes[0].values, np.minimum(1 + errors.data / 100, 3))


def figure(gentle, steep, estimated, external, rotated, *tables, angles):
    """Each suggestion beside the curve that it would replace: in one frame, and in all."""
    drawing, panels = style.subplots(2, 2, height=6.0, width_ratios=(1, 1.1))
    frames, ranges = by_name(*tables)
    first = {"hyperbolic": branch(gentle, "hyperbolic"), "estimated": from_errors(estimated)}
    second = {
        "parabolic": branch(steep, "parabolic"),
        "external": from_errors(external),
        "rotated": from_errors(rotated),
    }
    for (plane, panel), curves, theta in zip(panels, (first, second), angles, strict=True):
        circle(plane, tolerance=5)
        arrow(plane, (0, 0), toward(theta))
        for name, curve in curves.items():
            plane.plot(*curve, **LOOKS[name])
            panel.plot(frames, ranges[name][0], **LOOKS[name])
        plane.set(title=f"The frame at {theta}°", xlim=(-0.5, 1.2), ylim=(-0.15, 1.35))
        plane.set_xticks([-0.5, 0, 0.5, 1])
        panel.set(xlabel=r"$\theta$ (degrees)", ylabel=r"$\Delta\theta$ (degrees)")
        panel.set(title="Range within 5%, on the narrower side", xlim=(0, 85), ylim=(0, 72))
        panel.grid()
    panel.plot(frames, ranges["hyperbolic"][0], linewidth=0.8, **LOOKS["hyperbolic"])
    theta = crossover(frames, ranges)
    meeting = theta, np.interp(theta, frames, ranges["external"][0])
    panel.plot(*meeting, "o", color=style.BLACK)
    panel.annotate(f"{theta:.1f}°", meeting, (3, 5), textcoords="offset points")
    panels[0, 1].legend(loc="lower left")
    panels[1, 1].legend(loc="upper center", ncols=2)
    style.letter(panels)
    return drawing


def findings(*tables):
    """What each suggestion gains. Four tables of ranges are within 5%, and three within 1%."""
    (frames, coarse), (_, fine) = by_name(*tables[:4]), by_name(*tables[4:])
    for tolerance, ranges in (5, coarse), (1, fine):
        rule = f"on the narrower side and within an error of {tolerance}%"
        gains = 100 * (ranges["estimated"][0] / ranges["hyperbolic"][0] - 1)
        for theta in 15, 45, 75:
            measure = f"the gain in Δθ from estimating ∂²Q/∂z′² in the frame at {theta}°, {rule}"
            yield Finding(f"gain{theta}-{tolerance}", measure, np.interp(theta, frames, gains), "%")
        measure = f"the frame past which the external parabola has a wider Δθ than his, {rule}"
        yield Finding(f"crossover-{tolerance}", measure, crossover(frames, ranges), "°")
    gains = coarse["estimated"][1] - coarse["hyperbolic"][1]
    for theta in 45, 75:
        measure = f"what the estimate adds to Δθ within 5% at {theta}°, toward the vertical"
        yield Finding(f"steeper{theta}", measure, np.interp(theta, frames, gains), "°")
    for name, angles in ("estimated", (15, 45, 75)), ("external", (75,)), ("rotated", (75,)):
        for theta in angles:
            measure = f"Δθ within 5% of the {name} curve at {theta}°, on its narrower side"
            yield Finding(f"{name}{theta}", measure, np.interp(theta, frames, coarse[name][0]), "°")
