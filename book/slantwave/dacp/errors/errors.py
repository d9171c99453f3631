"""Error curves, and what the paper says of them."""

import numpy as np

from slantwave.book import Finding, style
from slantwave.book.verdicts import about, judge, over, under
from slantwave.conversion.equations import percent_error

METHODS = {"DACP": "-", "ADACP": "--"}
CASES = ((style.BLUE, "o"), (style.RED, "s"), (style.GREEN, "^"))
DEPTH = "Depth over offset, $Z/X$"
TRIED = "up dip, with γ = 1.5 to 4.5 at θ = 30° and θ = 10° to 80° at γ = 2"
MARKED = (0.5, 1, 2, 3, 4)
BOXED = {"frameon": True, "edgecolor": "none", "framealpha": 1}


def against_depth(*curves, names, title):
    """Both methods together, on a linear and a logarithmic scale; the curves alternate."""
    figure, panels = style.subplots(1, 2, height=3.5, sharex=True)
    linear, logarithmic = panels
    for first, (method, line) in enumerate(METHODS.items()):
        for curve, name, (colour, marker) in zip(curves[first::2], names, CASES, strict=True):
            depth = curve.axes[0].values
            look = {"color": colour, "marker": marker, "markevery": np.isin(depth.round(4), MARKED)}
            look |= {"markerfacecolor": "white" if first else colour, "label": f"{method}, {name}"}
            for panel in panels:
                panel.plot(depth, curve.data[0], line, linewidth=1.2, **look)
    for method, start, bound, height in ("DACP", 0.5, 2, 1.4), ("ADACP", 3, 3, 4.1):
        logarithmic.plot([start, 5], [bound] * 2, ":", color=style.BLACK, linewidth=1)
        logarithmic.text(4.95, height, f"{method}: {bound}%", ha="right", va="center", fontsize=8)
    linear.set(title=f"Both rules at {title}", ylim=(-0.5, 32))
    logarithmic.set(title="The same, on a logarithmic scale", yscale="log", ylim=(1e-3, 40))
    logarithmic.yaxis.set_major_formatter("{x:g}")
    for panel in panels:
        panel.set(xlabel=DEPTH, ylabel="CP error (%)", xlim=(0, 5))
        panel.grid()
    linear.legend(handlelength=3.5, **BOXED)
    style.letter(panels)
    return figure


def either_way(*points):
    """The exact, DACP and ADACP points up dip, then the same down dip."""
    figure, (relative, absolute) = style.subplots(1, 2, height=3.2, sharex=True)
    depth = points[0].axes[0].values
    sides = ("up", style.BLUE, points[:3]), ("down", style.RED, points[3:])
    for side, colour, (exact, *others) in sides:
        for (method, line), other in zip(METHODS.items(), others, strict=True):
            look = {"linestyle": line, "color": colour, "label": f"{method}, {side} dip"}
            relative.semilogy(depth, percent_error(other.data[0], exact.data[0]), **look)
            absolute.plot(depth, 100 * (other.data - exact.data)[0] / exact.axes[1].o, **look)
    relative.set(
        title="Over the distance from the source", ylabel="CP error (% of $X_1$)", ylim=(1e-2, 1e3)
    )
    absolute.set(title="Over the offset", ylabel="Shift toward the receiver (% of $X$)")
    for panel in relative, absolute:
        panel.set(xlabel=DEPTH, xlim=(0, 5))
        panel.grid()
    relative.yaxis.set_major_formatter("{x:g}")
    absolute.legend(**BOXED)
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
        "DACP errs by under 2% where Z/X > 0.5 and θ > 10° [here γ = 2].",
        "Its largest error for Z/X from 0.5 to 5 and θ from 10° to 80°",
        dacp[vpvs == 2][:, depth >= 0.5].max(),
        under(2),
    )
    for key, chosen, ratios in (
        ("dacp-steep", vpvs != 2, "1.5, 3 and 4.5"),
        ("dacp-steep-2", vpvs == 2, "2"),
    ):
        yield claim(
            key,
            f"At Z/X = 0.5 and θ > 30°, DACP errs by under 2% [here γ = {ratios}].",
            "Its largest error at the edge of that range, θ = 30°",
            dacp[chosen & (theta == 30)][:, half].max(),
            under(2),
            under(about(2).high),
        )
    for key, ratio in ("adacp-shallow", 1.5), ("adacp-shallow-3", 3):
        yield claim(
            key,
            f"At Z/X = 0.5 and θ > 30°, ADACP errs by about 18% [here γ = {ratio}].",
            "Its error at θ = 30°; on steeper dips it is less",
            adacp[(vpvs == ratio) & (theta == 30)][:, half].item(),
            about(18),
        )
    yield claim(
        "adacp-deep",
        f"ADACP errs by under 3% where Z/X > 3 [here {TRIED}].",
        "Its largest error for Z/X from 3 to 5",
        adacp[:, depth >= 3].max(),
        under(3),
    )
    yield claim(
        "adacp-worse",
        f"ADACP always errs more than DACP [here {TRIED}].",
        "The least excess of its error, for Z/X from 0.1 to 5",
        np.nanmin(adacp - dacp),
        over(0),
    )
    yield claim(
        "dacp-80",
        "At θ = 80° and γ = 2, DACP is very precise at any Z/X.",
        "Its largest error for Z/X from 0.1 to 5",
        dacp[theta == 80].max(),
        under(0.5),
    )
    yield claim(
        "dip-matters",
        f"The errors depend more on θ than on γ [here {TRIED}].",
        "Their range with θ over that with γ, at Z/X = 0.5, for the method where that is less",
        min(np.ptp(e[vpvs == 2][:, half]) / np.ptp(e[theta == 30][:, half]) for e in (dacp, adacp)),
        over(1),
        unit="",
    )
