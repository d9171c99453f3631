"""The model of an ocean-bottom line, and the pictures of its images."""

from dataclasses import replace

import numpy as np

from slantwave import Axis
from slantwave.book import Finding, style
from slantwave.rsf import Cube

X, Z = Axis(241, -1400, 20, "Position", "m"), Axis(151, 0, 6, "Depth", "m")
SHOWN = 0, 2000


def model(floor):
    """A flat reflector, an anticline and a dipping plane; and the velocities."""
    x, is_rock = X.values, Z.values > floor
    depths = 260 + 0 * x, 530 - 130 * np.exp(-(((x - 1000) / 450) ** 2)), 640 + 0.1 * x
    vp = np.where(is_rock, 1700 + 0.8 * Z.values, 1500)
    vs = np.where(is_rock, 700 + 0.6 * Z.values, 0)
    curves = Cube(np.minimum(depths, Z.last), [X, Axis(len(depths))])
    return curves, Cube(vp, [Z], {"unit": "m/s"}), Cube(vs, [Z], {"unit": "m/s"})


def shown(image):
    """The traces of an image that the figure shows."""
    z, x = (axis for axis in image.axes if axis.n > 1)
    return image.data.reshape(x.n, z.n)[(x.values >= SHOWN[0]) & (x.values <= SHOWN[1])]


def findings(sections, line, *made):
    """How alike the two images of each mode are."""
    p, sources = sections.axes[2], line.axes[2]
    for mode, waves, shots in ("P-P", *made[:2]), ("P-S", *made[2:]):
        likeness = np.corrcoef(shown(waves).ravel(), shown(shots).ravel())[0, 1]
        measure = (
            f"the correlation of the synthetic line’s {mode} image from {p.n} plane waves, out to "
            f"p = ±{1000 * p.last:.3g} s/km, with that from its {sources.n} shots {sources.d:g} m "
            "apart, with the true velocities and no noise"
        )
        yield Finding(f"{mode.lower().replace('-', '')}-likeness", measure, likeness, "")


def images(reflectors, waves, shots, *made):
    """Both modes by both methods."""
    drawing, panels = style.subplots(2, 2, height=3.8, sharex=True, sharey=True)
    ways = f"{waves.axes[2].n} plane waves", f"{shots.axes[2].n} shots"
    titles = [f"{mode} from {way}" for mode in ("P-P", "P-S") for way in ways]
    for panel, image, title in zip(panels.flat, made, titles, strict=True):
        style.section(panel, image, clip=0.7 * np.abs(image.data).max(), aspect="equal")
        marks = X.values[5::10], reflectors.data[:, 5::10].T
        panel.plot(*marks, "o", color=style.ORANGE, markerfacecolor="none", markersize=4)
        panel.set(title=title, xlim=SHOWN, ylim=(Z.last, 0))
        panel.label_outer()
    style.letter(panels)
    return drawing


def steps(shots, sections, by_p, by_angle, position):
    """A shot, a plane wave, and the two gathers at one position."""
    drawing, ((shot, wave), (first, second)) = style.subplots(2, 2, height=5.2, sharey="row")
    (t, offsets, sources), (z, x, p) = shots.axes, by_p.axes
    p = replace(p, o=1000 * p.o, d=1000 * p.d, unit="s/km")
    source, at = (np.abs(axis.values - position).argmin() for axis in (sources, x))
    style.section(shot, Cube(shots.data[source], [t, offsets]))
    style.section(wave, Cube(sections.data[-3], [t, x]))
    style.section(first, Cube(by_p.data[:, at], [z, p]), interpolation="nearest")
    style.section(second, Cube(by_angle.data[at], by_angle.axes[:2]))
    shot.set(title=f"Shot at {sources.values[source]:g} m", ylim=(1.4, 0))
    wave.set(title=f"Plane wave of $p$ = {p.values[-3]:.3g} s/km, at $t - px$", xlim=SHOWN)
    first.set(title="By ray parameter")
    second.set(title="By angle of incidence")
    for panel in (first, second):
        panel.axvline(0, color=style.ORANGE, linewidth=0.8, linestyle="--")
    for panel in (wave, second):
        panel.set_ylabel("")
    style.letter([shot, wave, first, second])
    return drawing
