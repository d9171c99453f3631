"""Pictures of the beam."""

import numpy as np

from slantwave.book import Finding, style
from slantwave.rsf import Cube

FRAMES = "Hyperbolic", "Parabolic", "Vertical"


def percent_error(cube, exact):
    """The L2 error."""
    return 100 * np.linalg.norm(cube.data - exact.data) / np.linalg.norm(exact.data)


def findings(vel, exact, *framed, theta, width, frequency):
    """The error in each frame."""
    beam = (
        f"a beam of {frequency} Hz and half-width {width} m that leaves at {theta}°, after "
        f"{vel.axes[0].last:g} m of depth in which v grows from {vel.data[0]:g} to "
        f"{vel.data[-1]:g} m/s"
    )
    for name, cube in zip(map(str.lower, FRAMES), framed, strict=True):
        measure = f"the L2 error, in the {name} frame, of {beam}"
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


def ray(vel, theta):
    """The x at each depth of the ray that leaves x = 0 at ``theta``."""
    slopes = np.tan(np.arcsin(np.sin(np.radians(theta)) * vel.data / vel.data[0]))
    return np.append(0, np.cumsum(slopes[1:] + slopes[:-1])) * vel.axes[0].d / 2


def snapshots(vel, ordinary, framed, theta, depths):
    """The beam on its way, and as its frame sees it at three depths."""
    figure, panels = style.subplots(2, len(depths), height=4.9, height_ratios=(1.9, 1))
    for panel in panels[0]:
        panel.remove()
    earth = figure.add_subplot(panels[1, 0].get_gridspec()[0, :])
    style.section(earth, Cube(ordinary.data.sum(axis=0), ordinary.axes[:2]), clip=1, aspect="equal")
    path, levels = ray(vel, theta), vel.axes[0].values
    earth.plot(path, levels, color=style.ORANGE, linewidth=1)
    earth.plot(np.interp(depths, levels, path), depths, "o", color=style.ORANGE, clip_on=False)
    earth.set(title="In the earth, every 0.2 s", xlabel="$x$ (m)", xlim=(-500, 1900))
    z, x, t = framed.axes
    for panel, depth in zip(panels[1], depths, strict=True):
        level = framed.data[..., np.abs(z.values - depth).argmin()]
        style.section(panel, Cube(level.T, [t, x]), clip=1, interpolation="bilinear")
        panel.plot(0, 0, "o", color=style.ORANGE)
        panel.set(title=f"In the frame, at $z$ = {depth} m", xlabel="$x'$ (m)", ylabel="$t'$ (s)")
        panel.set(xlim=(-1100, 1100), ylim=(0.11, -0.11), xticks=(-800, 0, 800))
        panel.label_outer()
    style.letter([earth, *panels[1]])
    return figure
