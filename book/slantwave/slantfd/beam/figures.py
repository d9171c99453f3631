"""Pictures of the beam."""

import numpy as np

from slantwave.book import Finding, style
from slantwave.rsf import Cube

FRAMES = "Hyperbolic", "Parabolic", "Vertical"


def percent_error(cube, exact):
    """The L2 error."""
    return 100 * np.linalg.norm(cube.data - exact.data) / np.linalg.norm(exact.data)


def findings(exact, *framed):
    """The error in each frame."""
    for name, cube in zip(map(str.lower, FRAMES), framed, strict=True):
        measure = f"the L2 error of the steep beam in the {name} frame"
        yield Finding(f"beam-{name}", measure, percent_error(cube, exact), "%")


def comparison(exact, *framed):
    """The beam at the last depth, by each method."""
    figure, (above, below) = style.subplots(2, 4, height=4.8)
    clip = 0.6 * np.abs(exact.data).max()
    style.section(above[0], exact, clip=clip)
    above[0].set_title("Exact")
    below[0].set_axis_off()
    for name, cube, wave, error in zip(FRAMES, framed, above[1:], below[1:], strict=True):
        residual = cube.data - exact.data
        style.section(wave, cube, clip=clip)
        style.section(error, Cube(residual, cube.axes), clip=clip)
        wave.set(title=name, xlabel="", xticklabels=[])
        error.set_title(f"Error, {percent_error(cube, exact):.1f}%")
    for panel in (*above, *below[1:]):
        panel.set(xlim=(-300, 2800), ylim=(1.35, 0.2))
    for panel in (*above[1:], *below[2:]):
        panel.set(ylabel="", yticklabels=[])
    style.letter([*above, *below[1:]])
    return figure


def snapshots(ordinary, framed):
    """The beam in both coordinates."""
    z, x, t = ordinary.axes
    figure, panels = style.subplots(1, 2, height=2.3, width_ratios=(2.4, 1.6), sharey=True)
    style.section(panels[0], Cube(ordinary.data.sum(axis=0), [z, x]), clip=1, aspect="equal")
    still = framed.data[np.abs(t.values).argmin()]
    style.section(panels[1], Cube(still, [z, x]), clip=1, aspect="equal")
    panels[0].set(title="Ordinary coordinates", xlabel="$x$ (m)", xlim=(-500, 1900))
    panels[1].set(
        title="The slant frame",
        xlabel="$x'$ (m)",
        ylabel="",
        xlim=(-800, 800),
        xticks=(-500, 0, 500),
    )
    style.letter(panels)
    return figure
