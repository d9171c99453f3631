"""The model of four reflectors, and the figures made from it."""

import numpy as np

from slantwave import Axis
from slantwave.angles import ray_angles
from slantwave.book import style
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
    for panel, title in zip(panels, ("Reflectors", "P-P gather", "P-S gather"), strict=True):
        panel.set_title(title)
    style.letter(panels)
    return figure


def row_of(cubes, titles):
    """The central gather of each cube, on one depth axis."""
    figure, panels = style.subplots(1, len(cubes), height=3.9, sharey=True)
    for panel, cube, title in zip(panels, cubes, titles, strict=True):
        gather = central(cube)
        style.section(panel, gather, clip=0.7 * np.abs(gather.data).max(), interpolation="lanczos")
        panel.set(title=title, ylim=(gather.axes[0].last, 300))
        panel.label_outer()
    style.letter(panels)
    return figure, panels


def migrated(*cubes):
    """Figure 8."""
    figure, panels = row_of(cubes, ("P-S, by offset", "P-P", "P-S, P-P formula", "P-S"))
    panels[0].set_xlabel("Subsurface offset (m)")
    for panel in panels[1:]:
        panel.set_xlabel("γ (degrees)")
    return figure


def side_by_side(*cubes, shot, vpvs, depths, dips):
    """P and S angle gathers, with the angles of one shot's rays."""
    figure, panels = row_of(cubes, ("All shots", "All shots", "One shot", "One shot"))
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
    """The span of angles over which the event at ``depth`` keeps half its amplitude."""
    z, a = angles.axes[:2]
    amplitude = central(angles).data[:, round((depth - z.o) / z.d)]
    return np.ptp(a.values[amplitude > amplitude.max() / 2])


def claims(pp, ps, offsets, as_pp, aperture, depths):
    """What the paper says of its synthetic."""
    where = "Rosales and Biondi, figure "
    for key, gather, statement, side in (
        ("pp-apex", pp, "P-P events are centred on zero offset.", under),
        ("ps-apex", ps, "P-S events are not centred on zero offset.", over),
    ):
        measure = "The distance of the apex from zero offset, for the reflector that dips 30°"
        limits = side(gather.axes[1].d)
        yield judge(key, where + "7", statement, measure, abs(apex(gather)), "m", limits)
    z, h = offsets.axes[:2]
    events = np.abs(central(offsets).data[:, np.rint((np.array(depths) - z.o) / z.d).astype(int)])
    stray = np.abs(h.values[events.argmax(axis=0)]).max()
    yield judge(
        "focused",
        where + "8",
        "With the right velocities the image is focused at zero subsurface offset.",
        "The largest offset at which any of the four events peaks",
        stray,
        "m",
        under(h.d),
    )
    gain = np.mean([lit_range(aperture, depth) - lit_range(as_pp, depth) for depth in depths])
    yield judge(
        "longer-range",
        where + "8",
        "The converted-mode transform gives a longer range of angles than the single-mode one.",
        "The mean gain in the range of the four events, down to half amplitude",
        gain,
        "°",
        over(0),
    )
