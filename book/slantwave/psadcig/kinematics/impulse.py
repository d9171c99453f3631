"""The impulse response of P-S migration, by Rosales and Biondi's appendix A."""

import numpy as np
from scipy.optimize import brentq

from slantwave import Axis
from slantwave.angles import offset_slope
from slantwave.angles.equations import contrast, impulse_response, impulse_tangents, slopes
from slantwave.book import style
from slantwave.book.verdicts import judge, under
from slantwave.rsf import Cube

AXES = [Axis(33, -40, 2.5, symbol, "degrees") for symbol in "αγ"]
ALPHA, GAMMA = np.meshgrid(*(axis.values for axis in AXES))


def point(alpha, gamma, time, vp, vpvs):
    """Eqs. A-4 and A-5: z, and h and m less those of the sample, for angles in degrees."""
    return impulse_response(np.radians(alpha), np.radians(gamma), time, 1 / vp, vpvs / vp)


def integral_slopes(alpha, gamma, time, vp, vpvs):
    """Eqs. A-6 and A-7: dz/dh and dz/dm, for angles in degrees."""
    return impulse_tangents(np.radians(alpha), np.radians(gamma), time, 1 / vp, vpvs / vp)


def wave_equation_slope(alpha, gamma, vpvs):
    """The dz/dh that sfpsadcig stacks along, on the reflector whose slope eq. 4 gives."""
    _, dzdm = slopes(np.tan(np.radians(alpha)), np.tan(np.radians(gamma)), contrast(vpvs, 1))
    return offset_slope(gamma, vpvs, dzdm)


def numerical_slopes(alpha, gamma, time, vp, vpvs):
    """dz/dh and dz/dm by differences, a metre apart."""

    def depth(h, m):
        return brentq(lambda z: np.hypot(m - h, z) + vpvs * np.hypot(m + h, z) - time * vp, 0, 1e5)

    _, h, m = point(alpha, gamma, time, vp, vpvs)
    return depth(h + 0.5, m) - depth(h - 0.5, m), depth(h, m + 0.5) - depth(h, m - 0.5)


def surfaces(**sample):
    """dz/dh by the integral and by the wave-equation approach."""
    integral = integral_slopes(ALPHA, GAMMA, **sample)[0]
    return Cube(integral, AXES), Cube(wave_equation_slope(ALPHA, GAMMA, sample["vpvs"]), AXES)


def two_approaches(integral, wave):
    """Figure 6."""
    figure, panel = style.subplots(width=5.2, height=4, subplot_kw={"projection": "3d"})
    panel.computed_zorder = False
    panel.plot_surface(ALPHA, GAMMA, integral.data, cmap="viridis", alpha=0.75, linewidth=0)
    panel.plot_wireframe(
        ALPHA, GAMMA, wave.data, rstride=4, cstride=4, color=style.BLACK, linewidth=0.7
    )
    ticks = range(-40, 41, 20)
    panel.set(xlabel="α (degrees)", ylabel="γ (degrees)", xticks=ticks, yticks=ticks)
    panel.set(zlabel="∂z/∂h", zticks=[-1, 0, 1])
    panel.view_init(22, -52)
    panel.set_box_aspect(None, zoom=0.9)
    return figure


def tangents(**sample):
    """Figure A-2."""
    figure, panels = style.subplots(1, 2, height=3.2)
    fine, coarse = np.linspace(-40, 40, 81), np.linspace(-40, 40, 9)
    for index, (panel, along, fixed) in enumerate(zip(panels, "γα", "αγ", strict=True)):
        order = 1 if along == "α" else -1
        for held, dashes in zip((-30, 0, 30), ("--", "-", "-."), strict=True):
            analytic = integral_slopes(*(fine, held)[::order], **sample)[index]
            (line,) = panel.plot(
                fine, analytic, dashes, label=f"{fixed} = {held}°".replace("-", "−")
            )
            numerical = [numerical_slopes(*(one, held)[::order], **sample)[index] for one in coarse]
            panel.plot(coarse, numerical, "o", color=line.get_color(), markerfacecolor="white")
        panel.set(xlabel=f"{along} (degrees)", ylabel=("∂z/∂h", "∂z/∂m")[index])
        panel.grid()
        panel.legend()
    style.letter(panels)
    return figure


def claims(**sample):
    """That the derivations agree."""
    integral = integral_slopes(ALPHA, GAMMA, **sample)
    gap = np.abs(integral[0] - wave_equation_slope(ALPHA, GAMMA, sample["vpvs"])).max()
    yield judge(
        "approaches-match",
        "Rosales and Biondi, figure 6",
        "The wave-equation and the integral approach give the same dz/dh.",
        "Their largest difference, for α and γ within 40° and with the sign of eq. 4 reversed",
        gap,
        "",
        under(1e-9),
    )
    numerical = np.vectorize(numerical_slopes)(ALPHA, GAMMA, **sample)
    stacked = offset_slope(GAMMA, sample["vpvs"], numerical[1])
    gap = max(np.abs(integral - numerical).max(), np.abs(stacked - numerical[0]).max())
    yield judge(
        "tangents-match",
        "Rosales and Biondi, figure A-2",
        "The analytic tangents to the impulse response (2 s, φ = 2) match the numerical ones.",
        "The largest gap between the numerical tangents and either eqs. A-6 to A-8, as corrected, "
        "or the slope that sfpsadcig stacks along",
        gap,
        "",
        under(1e-4),
    )
