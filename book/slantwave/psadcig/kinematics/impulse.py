"""The impulse response of P-S migration, by Rosales and Biondi's appendix A."""

import numpy as np
from matplotlib.patches import Patch
from perspective import boxes, surface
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


def label(panel, slope):
    """The axes of a slope against α and γ."""
    ticks = range(-30, 31, 30)
    panel.set(xlabel="α (degrees)", ylabel="γ (degrees)", xticks=ticks, yticks=ticks)
    panel.set(zlabel=slope, zlim=(-1.5, 1.5), zticks=[-1, 0, 1])


def two_approaches(integral, wave):
    """Figure 6."""
    figure, (panel,) = boxes([""], width=4.8, height=3.8)
    surface(panel, ALPHA, GAMMA, integral.data, linewidth=0)
    mesh = {"rstride": 4, "cstride": 4, "color": style.BLACK, "linewidth": 0.7}
    lines = panel.plot_wireframe(ALPHA, GAMMA, wave.data, **mesh)
    label(panel, "∂z/∂h")
    handles = [Patch(color=style.GREEN, alpha=0.7), lines]
    figure.legend(handles, ["Integral", "Wave equation"], loc="outside lower center", ncols=2)
    return figure


def tangents(cut, **sample):
    """Figure A-2, with the numerical tangents along α = ``cut``."""
    figure, panels = boxes(["(a) Eq. A-6", "(b) Eq. A-7"], height=3.6)
    gamma = AXES[1].values[::2]
    analytic = integral_slopes(ALPHA, GAMMA, **sample)
    numerical = np.vectorize(numerical_slopes)(cut, gamma, **sample)
    for panel, heights, section, along in zip(panels, analytic, numerical, "hm", strict=True):
        surface(panel, ALPHA, GAMMA, heights, vmin=-1.5, vmax=1.5)
        lines = panel.plot(cut, gamma, section, "o-", color=style.BLACK, markersize=3)
        label(panel, f"∂z/∂{along}")
    figure.legend(lines, [f"Numerical derivative, at α = {cut}°"], loc="outside lower center")
    return figure


def claims(**sample):
    """That the derivations agree."""
    case = f"{sample['time']} s, φ = {sample['vpvs']}, and α and γ within {AXES[0].last:g}°"
    integral = integral_slopes(ALPHA, GAMMA, **sample)
    gap = np.abs(integral[0] - wave_equation_slope(ALPHA, GAMMA, sample["vpvs"])).max()
    yield judge(
        "approaches-match",
        "Rosales and Biondi, figure 6",
        f"The wave-equation and the integral approach give the same dz/dh; tried for {case}.",
        "Their largest difference, with the sign of eq. 4 reversed",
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
        f"The analytic and numerical tangents to the impulse response match; tried for {case}.",
        "The largest gap between the numerical tangents and either eqs. A-6 to A-8, as corrected, "
        "or the slope that sfpsadcig stacks along",
        gap,
        "",
        under(1e-4),
    )
