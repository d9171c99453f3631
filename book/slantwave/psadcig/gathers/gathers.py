"""The model of four reflectors, and the figures made from it."""

import numpy as np

from slantwave import Axis
from slantwave.angles import ray_angles
from slantwave.angles.equations import propagation_angles
from slantwave.book import Finding, style
from slantwave.book.verdicts import judge, over, under
from slantwave.rsf import Cube


def reflectors(depths, dips):
    """Planes that pass ``depths`` at x = 0."""
    x = Axis(61, -1300, 50, "Position", "m")
    curves = np.array(depths)[:, None] + np.outer(np.tan(np.radians(dips)), x.values)
    return Cube(curves, [x, Axis(len(depths), label="Reflector")])


def central(cube):
    """The gather in the middle of the line."""
    return Cube(cube.data[len(cube.data) // 2], cube.axes[:2])


def data(curves, pp, ps, dips):
    """Figure 7."""
    figure, panels = style.subplots(1, 3, height=3.8)
    x = curves.axes[0]
    for depths, dip in zip(curves.data, dips, strict=True):
        panels[0].plot(x.values, depths, color=style.BLACK)
        panels[0].text(x.last - 50, depths[-1] + 40, f"{dip}°", ha="right", va="top")
    panels[0].axvline(0, color=style.GREY, linestyle=":", linewidth=1)
    panels[0].set(xlabel=style.label(x), ylabel="Depth (m)", xlim=(x.o, x.last), ylim=(2600, 0))
    for panel, gather in zip(panels[1:], (pp, ps), strict=True):
        style.section(panel, gather, interpolation="lanczos")
        panel.set(xticks=[-1500, 0, 1500], ylim=(2.7, 0))
        panel.axvline(0, color="white", linestyle=":", linewidth=1)
    for panel, title in zip(panels, ("Reflectors", "P-P gather", "P-S gather"), strict=True):
        panel.set_title(title)
    style.letter(panels)
    return figure


def row_of(cubes, titles, alike):
    """The central gather of each cube, on one depth axis. The panels ``alike`` share a clip."""
    figure, panels = style.subplots(1, len(cubes), height=3.9, sharey=True)
    clips = 0.7 * np.array([np.abs(central(cube).data).max() for cube in cubes])
    clips[alike] = clips[alike].max()
    for panel, cube, title, clip in zip(panels, cubes, titles, clips, strict=True):
        style.section(panel, central(cube), clip=clip, interpolation="lanczos")
        panel.set(title=title, ylim=(cube.axes[0].last, 300))
        panel.label_outer()
    style.letter(panels)
    return figure, panels


def true_range(shots, vpvs, depth, dip):
    """The least and the greatest γ of the straight rays that are recorded from under x = 0."""
    _, offsets, sources = shots.axes
    legs = ray_angles(np.linspace(-89, 89, 1781), vpvs, "p")
    betas = np.radians(propagation_angles(dip, *legs))
    source, receiver = depth * np.tan(betas)
    is_recorded = np.all(np.abs(betas) < np.pi / 2, axis=0)
    for place, axis in (source, sources), (receiver - source, offsets):
        is_recorded &= (axis.o <= place) & (place <= axis.last)
    return np.mean(legs, axis=0)[is_recorded][[0, -1]]


def migrated(offsets, pp, as_pp, aperture, shots, vpvs, depths, dips):
    """Figure 8."""
    titles = "P-S data\nby offset", "P-P data\nP-P formula", "P-S data\nP-P formula"
    cubes = offsets, pp, as_pp, aperture
    figure, panels = row_of(cubes, (*titles, "P-S data\nP-S formula"), alike=[2, 3])
    panels[0].set(xlabel="Subsurface offset (m)", xticks=[-150, 0, 150])
    for panel, ratio in zip(panels[1:], (1, vpvs, vpvs), strict=True):
        for depth, dip in zip(depths, dips, strict=True):
            first, last = true_range(shots, ratio, depth, dip)
            bracket = [first, first, last, last], depth + np.array([-30, 85, 85, -30])
            lines = panel.plot(*bracket, color=style.ORANGE, linewidth=1.2)
        panel.set(xlabel="γ (degrees)", xlim=style.extent(aperture.axes[1]))
    figure.legend(lines, ["True range of γ, from the survey's rays"], loc="outside lower right")
    return figure


def side_by_side(*cubes, shot, vpvs, depths, dips):
    """P and S angle gathers, with the angles of one shot's rays."""
    titles = "All shots", "All shots", "One shot", "One shot"
    figure, panels = row_of(cubes, titles, alike=[2, 3])
    true = ray_angles(dips + np.degrees(np.arctan2(-shot, depths)), vpvs, "p")
    for panel, degrees in zip(panels[2:], true, strict=True):
        panel.plot(degrees, depths, "o", markersize=12, markerfacecolor="none", color=style.ORANGE)
    return figure


def apex(gather):
    """The offset at which the last event comes earliest."""
    time = gather.axes[0].values
    strength = np.maximum(gather.data - 0.5, 0)
    last = np.array([time[trace > 0].max(initial=0) for trace in strength])
    strength *= time > last[:, None] - 0.04
    offsets = gather.axes[1].values
    near = np.abs(offsets) <= 1200
    times = strength[near] @ time / strength[near].sum(axis=1)
    fine = np.arange(-1200, 1201)
    return fine[np.polynomial.Polynomial.fit(offsets[near], times, 6)(fine).argmin()]


def lit_range(angles, depth):
    """The least and the greatest angle at which the event at ``depth`` keeps half its amplitude."""
    z, a = angles.axes[:2]
    amplitude = central(angles).data[:, round((depth - z.o) / z.d)]
    return a.values[amplitude > amplitude.max() / 2][[0, -1]]


def claims(pp, ps, offsets, as_pp, aperture, shots, vpvs, depths, dips):
    """What the paper says of its synthetic."""
    where = "Rosales and Biondi, figure "
    steepest = f"a plane that dips {dips[-1]}°, {depths[-1]} m under the midpoint"
    for key, gather, statement, side in (
        ("pp-apex", pp, f"P-P events are centred on zero offset; tried for {steepest}.", under),
        ("ps-apex", ps, f"P-S events are off centre; tried for φ = {vpvs} and {steepest}.", over),
    ):
        measure, limits = "The distance of the apex from zero offset", side(gather.axes[1].d)
        yield judge(key, where + "7", statement, measure, abs(apex(gather)), "m", limits)

    case = (
        f"φ = {vpvs}, dips of {dips[0]}° to {dips[-1]}°, depths of {depths[0]} to {depths[-1]} m, "
        f"offsets to {shots.axes[1].last:g} m on each side, and no flip of polarity"
    )
    z, h = offsets.axes[:2]
    events = np.abs(central(offsets).data[:, np.rint((np.array(depths) - z.o) / z.d).astype(int)])
    yield judge(
        "focused",
        where + "8",
        f"With the right velocities the P-S image focuses at zero offset; tried for {case}.",
        "The largest subsurface offset at which any of the four events peaks",
        np.abs(h.values[events.argmax(axis=0)]).max(),
        "m",
        under(h.d),
    )
    single, converted = (
        np.array([lit_range(angles, depth) for depth in depths]) for angles in (as_pp, aperture)
    )
    yield judge(
        "longer-range",
        where + "8",
        f"P-S events span more angles by the P-S formula than by the P-P one; tried for {case}.",
        "The mean gain in the range of the four events, down to half amplitude",
        np.mean(np.diff(converted) - np.diff(single)),
        "°",
        over(0),
    )
    true = [true_range(shots, vpvs, *plane) for plane in zip(depths, dips, strict=True)]
    for key, mode, ends in ("ends-single", "P-P", single), ("ends-converted", "P-S", converted):
        measure = f"the largest error in the angle at which a P-S event ends, by the {mode} formula"
        yield Finding(key, f"{measure}, for {case}", np.abs(ends - true).max(), "°")
