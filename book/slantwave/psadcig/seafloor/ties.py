"""The figures of the ocean-bottom line."""

import line
import numpy as np
from matplotlib.colors import Normalize

from slantwave.book import Finding, style
from slantwave.rsf import Cube

PROFILE = 600


def components(inline, vertical):
    """The middle shot, with the mute."""
    page, panels = style.subplots(1, 2, height=3.8, sharey=True)
    t, offsets, shots = inline.axes
    clip = 0.06 * np.abs(vertical.data).max()
    for panel, cube, title in zip(panels, (inline, vertical), ("In-line", "Vertical"), strict=True):
        style.section(panel, Cube(cube.data[shots.n // 2], [t, offsets]), clip=clip)
        panel.plot(offsets.values, line.mute_times(offsets.values), "--", color=style.ORANGE)
        panel.set_title(title)
        panel.label_outer()
    style.letter(panels)
    return page


def findings(true_vs, *models):
    """How wrong Vs is before and after the ties, along the image and above the last reflector."""
    z, x = np.arange(line.CABLE + 10, line.tops(0).max(), 10), np.arange(-1000, 1001, 100)
    true, first, found = (vs.as_field().sample(z, x) for vs in (true_vs, *models))
    guess = "Vp/Vs = 2.2 where the earth has 3 to 1.8"
    for key, vs, when in (
        ("first", first, "in"),
        ("found", found, "after two ties with Vp known, from"),
    ):
        measure = f"the mean error of Vs above the last reflector, {when} a first guess of {guess}"
        yield Finding(f"vs-{key}", measure, 100 * np.abs(vs / true - 1).mean(), "%")


def images(pp, first, tied, true_vs, first_vs, found_vs):
    """The three images, and Vs."""
    page, panels = style.subplots(2, 3, height=5.2, sharey=True)
    z, x = pp.axes
    titles = "P-P", "P-S, Vp/Vs = 2.2", "P-S, tied"
    for panel, image, title in zip(panels[0], (pp, first, tied), titles, strict=True):
        style.section(panel, image, clip=0.8 * np.abs(image.data).max(), interpolation="lanczos")
        panel.plot(x.values, line.tops(x.values)[1:].T, color=style.ORANGE, lw=0.7, dashes=(4, 5))
        panel.set(title=title, xlabel="")

    colours = {"cmap": "viridis", "vmin": None, "vmax": None, "norm": Normalize(500, 1700)}
    for panel, vs, title in zip(panels[1], (true_vs, found_vs), ("True Vs", "Found"), strict=False):
        shown = style.section(panel, vs, **colours)
        panel.axvline(PROFILE, color="white", lw=0.7, ls=":")
        panel.set(title=title, xlim=style.extent(x))
    page.colorbar(shown, ax=panels[1, :2], location="bottom", label="Vs (m/s)", aspect=45, pad=0.02)

    profiles = panels[1, 2]
    for vs, label, look in (
        (true_vs, "True", {"color": style.BLACK}),
        (first_vs, "First", {"color": style.BLUE, "ls": ":"}),
        (found_vs, "Found", {"color": style.ORANGE, "ls": "--"}),
    ):
        depths = vs.axes[0].values[vs.axes[0].values > line.CABLE]
        profiles.plot(vs.as_field().sample(depths, PROFILE)[0], depths, label=label, **look)
    profiles.set(
        title=f"At x = {PROFILE} m", xlabel="Vs (m/s)", ylim=(line.Z.last, line.CABLE + z.d)
    )
    profiles.legend(loc="upper right", handlelength=1.6, borderaxespad=0.1)
    for panel in panels[:, 1:].flat:
        panel.set_ylabel("")
    style.letter(panels)
    return page
