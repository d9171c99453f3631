"""Surfaces in perspective, drawn alike in every figure."""

from slantwave.book import style


def boxes(titles, **size):
    """A figure with a 3-D panel for each title. In each, what is drawn later lies on top."""
    look = {"projection": "3d", "computed_zorder": False, "azim": -128, "elev": 22}
    figure, (panels,) = style.subplots(1, len(titles), squeeze=False, subplot_kw=look, **size)
    for panel, title in zip(panels, titles, strict=True):
        panel.set_title(title, y=1)
        panel.set_box_aspect((1, 1, 0.9), zoom=0.9)
        panel.tick_params(pad=0)
        panel.zaxis.set_rotate_label(False)
        panel.zaxis.label.set_rotation(90)
        for axis in panel.xaxis, panel.yaxis, panel.zaxis:
            axis.set_pane_color("white")
            axis.labelpad = -3 if axis is panel.zaxis else 2  # the layout leaves z little room
    return figure, panels


def surface(panel, x, y, z, **options):
    """A surface that is coloured by its height."""
    look = {"cmap": "viridis", "alpha": 0.8, "edgecolor": "white", "linewidth": 0.15}
    panel.plot_surface(x, y, z, rstride=1, cstride=1, **look | options)
