"""Error curves, and what the paper says of them."""

import numpy as np

from slantwave.book import Finding, style
from slantwave.book.verdicts import about, judge, over, under
from slantwave.conversion.equations import percent_error

METHODS = ("dacp", "adacp")
COLOURS = (style.BLUE, style.RED, style.GREEN)
LINES = ("-", "--", "-.")
DEPTH = "Depth over offset, $Z/X$"


def against_depth(*curves, names):
    """A panel for each method and a line for each case; the curves alternate between methods."""
    figure, panels = style.subplots(1, 2, height=3.0, sharex=True)
    for first, (panel, method) in enumerate(zip(panels, METHODS, strict=True)):
        for curve, name, line in zip(curves[first::2], names, LINES, strict=True):
            panel.plot(curve.axes[0].values, curve.data[0], line, label=name)
        panel.set(title=method.upper(), xlabel=DEPTH, ylabel="CP error (%)", xlim=(0, 5), ylim=0)
        panel.grid()
        panel.legend()
    style.letter(panels)
    return figure


def either_way(*points):
    """The exact, DACP and ADACP points up dip, then the same down dip."""
    figure, (relative, absolute) = style.subplots(1, 2, height=3.2, sharex=True)
    depth = points[0].axes[0].values
    for side, line, (exact, *others) in ("up", "--", points[:3]), ("down", "-", points[3:]):
        for method, colour, other in zip(METHODS, COLOURS, others, strict=False):
            look = {"linestyle": line, "color": colour, "label": f"{method.upper()}, {side} dip"}
            relative.semilogy(depth, percent_error(other.data[0], exact.data[0]), **look)
            absolute.plot(depth, 100 * (other.data - exact.data)[0] / exact.axes[1].o, **look)
    relative.set(title="As the paper measures it", ylabel="CP error (% of $X_1$)", ylim=(1e-2, 1e3))
    absolute.set(title="Over the offset", ylabel="Shift toward the receiver (% of $X$)")
    for panel in relative, absolute:
        panel.set(xlabel=DEPTH, xlim=(0, 5))
        panel.grid()
    absolute.legend()
    style.letter([relative, absolute])
    return figure


def one_offset_deep(*points):
    """DACP's error each way, from the points of `either_way`."""
    for side, (exact, dacp, _) in ("up", points[:3]), ("down", points[3:]):
        error = np.interp(1, exact.axes[0].values, percent_error(dacp.data[0], exact.data[0]))
        measure = f"DACP’s error shooting {side} dip, at Z/X = 1, γ = 2 and a dip of 20°"
        yield Finding(f"{side}-dip", measure, error, "%")


def claims(*curves, cases):
    """The numbers of section 3, over the ratios and dips that the paper tries."""
    depth = np.round(curves[0].axes[0].values, 6)
    dacp, adacp = (np.array([curve.data[0] for curve in curves[first::2]]) for first in (0, 1))
    vpvs, theta = np.transpose(cases)
    half = depth == 0.5

    def claim(key, statement, measure, value, *limits, unit="%"):
        return judge(key, "Tang et al., section 3", statement, measure, value, unit, *limits)

    yield claim(
        "dacp-shallow",
        "DACP errs by under 2% where Z/X > 0.5 and θ > 10°.",
        "Its largest error from Z/X = 0.5 down, for θ from 10°",
        dacp[:, depth >= 0.5].max(),
        under(2),
    )
    yield claim(
        "dacp-steep",
        "At Z/X = 0.5 and θ > 30°, DACP errs by under 2%.",
        "Its largest error there, for θ from 30°",
        dacp[theta >= 30][:, half].max(),
        under(2),
        under(about(2).high),
    )
    yield claim(
        "adacp-shallow",
        "There ADACP errs by about 18%.",
        "Its largest error at Z/X = 0.5, for θ from 30°",
        adacp[theta >= 30][:, half].max(),
        about(18),
    )
    yield claim(
        "adacp-deep",
        "ADACP errs by under 3% where Z/X > 3.",
        "Its largest error from Z/X = 3 down",
        adacp[:, depth >= 3].max(),
        under(3),
    )
    yield claim(
        "adacp-worse",
        "ADACP always errs more than DACP.",
        "The least excess of its error, in the paper’s cases, which all shoot up dip",
        np.nanmin(adacp - dacp),
        over(0),
    )
    yield claim(
        "dacp-80",
        "At θ = 80°, DACP is very precise at any Z/X.",
        "Its largest error from Z/X = 0.1 down",
        dacp[theta == 80].max(),
        under(0.5),
    )
    yield claim(
        "dip-matters",
        "The errors depend more on θ than on γ.",
        "Their range with θ over that with γ, at Z/X = 0.5, for the method where that is less",
        min(np.ptp(e[vpvs == 2][:, half]) / np.ptp(e[theta == 30][:, half]) for e in (dacp, adacp)),
        over(1),
        unit="",
    )
