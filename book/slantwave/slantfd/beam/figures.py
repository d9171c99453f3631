"""Pictures of the beam."""

import numpy as np

from slantwave.book import style
from slantwave.rsf import Cube


def comparison(exact, *framed):
    """The beam at the last depth, by each method."""
    t, x = exact.axes
    figure, (sections, traces) = style.subplots(
        2, 4, height=4.4, height_ratios=(2.3, 1), sharey="row"
    )
    axis, peak = np.unravel_index(np.abs(exact.data).argmax(), exact.data.shape)
    names = "Exact", "Hyperbolic", "Parabolic", "Vertical"
    for name, cube, above, below in zip(names, (exact, *framed), sections, traces, strict=True):
        style.section(above, cube, clip=np.abs(exact.data).max())
        error = np.linalg.norm(cube.data - exact.data) / np.linalg.norm(exact.data)
        above.axvline(x.values[axis], color=style.BLUE, linewidth=0.6, linestyle=":")
        above.set(title=f"{name}, {error:.1%}" if error else name, xlim=(0, 2400), ylim=(1.15, 0.3))
        below.plot(t.values, exact.data[axis], color="0.75", linewidth=3)
        below.plot(t.values, cube.data[axis], color=style.BLUE, linewidth=1)
        below.set(xlabel=style.label(t), xlim=t.values[peak] + np.array([-0.09, 0.09]))
    for panel in sections[1:]:
        panel.set_ylabel("")
    traces[0].set_ylabel("Pressure")
    style.letter(sections)
    return figure


def snapshots(ordinary, framed):
    """The beam in both coordinates."""
    z, x, t = ordinary.axes
    figure, panels = style.subplots(1, 2, height=2.9, width_ratios=(2.4, 1.6), sharey=True)
    style.section(panels[0], Cube(ordinary.data.sum(axis=0), [z, x]), clip=1, aspect="equal")
    still = framed.data[np.abs(t.values).argmin()]
    style.section(panels[1], Cube(still, [z, x]), clip=1, aspect="equal")
    panels[0].set(title="Ordinary coordinates", xlabel="$x$ (m)", xlim=(-500, 1900))
    panels[1].set(title="The slant frame", xlabel="$x'$ (m)", ylabel="", xlim=(-800, 800))
    figure.set_figheight(2.3)
    style.letter(panels)
    return figure
