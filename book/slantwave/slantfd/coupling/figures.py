"""Reflection amplitudes, measured from the modelled waves."""

import numpy as np
from models import coefficient

from slantwave.book import Finding, style
from slantwave.book.verdicts import about, judge, over
from slantwave.rsf import Cube

COUPLINGS = {
    "normal": ("Normal incidence", style.GREEN, "s"),
    "printed": ("Eq. 13 as printed", style.RED, "^"),
    "fixedp": ("Fixed ray parameter", style.BLUE, "o"),
}


def beside_frame(step, source, reflected, panel, frequency=30):
    """The angles that a pencil holds at one frequency, and the amplitude that each returns with."""
    t, x, frames = source.axes
    turning = np.exp(2j * np.pi * frequency * t.values)
    down, up = (
        np.fft.fftshift(np.fft.fft(cube.data[panel] @ turning)) for cube in (source, reflected)
    )
    cycles = np.fft.fftshift(np.fft.fftfreq(x.n, x.d))
    sines = np.sin(np.radians(frames.values[panel])) + cycles * step.data[0] / frequency
    near = np.abs(cycles) * step.data[0] / frequency < 0.17
    return np.degrees(np.arcsin(sines[near])), np.abs(up / down)[near]


def amplitudes(step, planes, pencils, *reflected):
    """Amplitude against angle for each coupling, over the exact coefficient."""
    figure, panels = style.subplots(1, 3, height=3.1, sharey=True)
    normal = coefficient(0, *step.data)
    for index, (name, colour, marker) in enumerate(COUPLINGS.values()):
        sizes = np.linalg.norm(reflected[index].data, axis=-1) / np.linalg.norm(planes.data[0])
        curves = [(planes.axes[2].values, sizes.ravel())]
        curves += [beside_frame(step, pencils, reflected[3 + index], frame) for frame in range(2)]
        for panel, (angles, values) in zip(panels, curves, strict=True):
            look = {"color": colour, "markerfacecolor": "none", "markersize": 6 - 1.0 * (index > 0)}
            panel.plot(angles, values / normal, marker, label=name, **look)
    for panel in panels:
        angles = np.linspace(*panel.lines[0].get_xdata()[[0, -1]])
        exact = coefficient(angles, *step.data) / normal
        panel.plot(angles, exact, color=style.BLACK, linewidth=1, label="Exact", zorder=1)
        panel.set(xlabel="Angle of the wave (degrees)", ylim=(0.5, 4.3))
        panel.grid()
    panels[0].set(title="Frame at the wave's angle", ylabel="$R$ over $R$ at normal incidence")
    for panel, theta in zip(panels[1:], pencils.axes[2].values, strict=True):
        panel.set_title(f"Frame at {theta:g}°")
        panel.axvline(theta, color=style.GREY, linewidth=0.7, linestyle=":")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    style.letter(panels)
    return figure


def percent_error(cube, exact):
    """The L2 error."""
    return 100 * np.linalg.norm(cube.data - exact.data) / np.linalg.norm(exact.data)


def findings(exact, *modelled, theta, width, frequency):
    """The error of each coupling on the log."""
    for coupling, cube in zip(COUPLINGS, modelled, strict=True):
        measure = (
            f"the L2 error under coupling={coupling} of the reflections, with internal multiples, "
            f"of a beam of {frequency} Hz and half-width {width} m at {theta}° from the log"
        )
        yield Finding(f"log-{coupling}", measure, percent_error(cube, exact), "%")


def residuals(vel, exact, *modelled):
    """The exact reflections from the log, and each coupling's error."""
    figure, panels = style.subplots(1, 5, height=3.5, width_ratios=(0.75, 1, 1, 1, 1))
    (z,) = vel.axes
    panels[0].plot(vel.data, z.values, color=style.BLACK, linewidth=0.8)
    panels[0].set(title="Log", xlabel="Velocity (m/s)", ylabel=style.label(z), ylim=(z.last, 0))
    clip = 0.7 * np.abs(exact.data).max()
    style.section(panels[1], exact, clip=clip)
    panels[1].set_title("Exact")
    for panel, name, cube in zip(
        panels[2:], ("Normal", "Printed", "Fixed $p$"), modelled, strict=True
    ):
        residual = exact.data - cube.data
        style.section(panel, Cube(residual, exact.axes), clip=clip)
        panel.set(title=f"{name}, {percent_error(cube, exact):.0f}%", ylabel="", yticklabels=[])
    for panel in panels[1:]:
        panel.set(xlim=(-400, 1100), ylim=(0.7, -0.05), xticks=(0, 700))
    style.letter(panels)
    return figure


def claims(step, pencils, normal, printed, fixed):
    """What the angle term is worth, 3 degrees beside the frame at 45."""

    def size(reflected, angle):
        return np.interp(angle, *beside_frame(step, pencils, reflected, 1))

    exact = coefficient(48, *step.data)
    contrast = "at a step from {:g} to {:g} m/s with no change in density".format(*step.data)
    place = f"for a wave at 48° in the frame at 45°, {contrast}"
    yield judge(
        "printed",
        "Claerbout, eq. 13",
        "The last term gives the reflection coefficient its dependence on angle.",
        f"R as printed over the exact R, {place}",
        100 * size(printed, 48) / exact,
        "%",
        about(100),
    )
    measure = f"R at a fixed ray parameter over the exact R, {place}"
    yield Finding("fixedp", measure, 100 * size(fixed, 48) / exact, "%")

    change = 100 * (exact / coefficient(45, *step.data) - 1)
    yield judge(
        "term_printed",
        "Claerbout, closing remark",
        "The new term may be significant; he leaves the question open.",
        f"its change to R {place}, where the exact R changes by {change:.1f}%",
        100 * (size(printed, 48) / size(normal, 48) - 1),
        "%",
        about(change),
        over(change / 5),
    )
    measure = f"the change of R from 45° to 48° {contrast}"
    ours = 100 * (size(fixed, 48) / size(fixed, 45) - 1)
    yield Finding(
        "term_fixedp", f"{measure}, by a fixed ray parameter in the frame at 45°", ours, "%"
    )
    yield Finding("term_exact", f"{measure}, by the exact coefficient", change, "%")
