"""The paper's sketches, drawn from imaged points."""

from dataclasses import dataclass

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patheffects import withStroke

from slantwave.book import style
from slantwave.inverse_rays import Image, equations
from slantwave.inverse_rays.records import named

COLOURS = {"i": style.BLUE, "j": style.RED}
DOWN = np.array([0, 0, 1.0])
TURN, TILT = np.radians([24, 27])  # the eye is this far east of south, and above the surface
PAGE = np.array(
    [
        [np.cos(TURN), np.sin(TURN), 0],
        [-np.sin(TILT) * np.sin(TURN), np.sin(TILT) * np.cos(TURN), -np.cos(TILT)],
    ]
)


@dataclass(frozen=True)
class Gather:
    """A shot, its receivers, and the points and the normal that were found for it."""

    name: str
    source: np.ndarray
    receivers: np.ndarray
    points: np.ndarray
    normal: np.ndarray

    @property
    def heading(self):
        """The unit vector along the line."""
        return unit(self.receivers[-1] - self.source)

    @property
    def azimuth(self):
        """θ*, in radians."""
        return np.arctan2(self.heading[1], self.heading[0])

    @property
    def cosine(self):
        """The cosine of α, the angle between the line and the normal."""
        return equations.direction_cosine(self.normal, self.heading)

    def distance(self, place):
        """From ``place`` to the reflector."""
        return equations.source_distance(place, self.points[0], self.normal)

    def foot(self, place):
        """The point of the reflector nearest to ``place``."""
        return equations.foot(place, self.distance(place), self.normal)


def gathers(picks, points):
    """The gathers of lines 1 and 2."""
    rows = picks.data[named(points.data, Image.columns).pick.astype(int)]
    for line, name in enumerate("ij", 1):
        own, found = rows[rows[:, 0] == line], points.data[rows[:, 0] == line]
        source, receivers = (np.pad(own[:, k : k + 2], ((0, 0), (0, 1))) for k in (1, 3))
        yield Gather(name, source[0], receivers, found[:, :3], found[0, 3:6])


def unit(vector):
    """``vector`` with length 1."""
    return vector / np.linalg.norm(vector)


def seen(places):
    """Where places fall on the page. Those in two dimensions are there already."""
    places = np.asarray(places, float)
    return places @ PAGE.T if places.shape[-1] == 3 else places


def path(panel, *places, **options):
    """Join places, in two dimensions or three."""
    panel.plot(*seen(places).T, **{"color": style.BLACK, "lw": 0.9, **options})


def arrow(panel, start, end, color=style.BLACK, lw=1.2):
    """Draw a vector."""
    shape = {"arrowstyle": "-|>", "color": color, "lw": lw, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", seen(end), seen(start), arrowprops=shape, zorder=4)
    panel.update_datalim(seen([start, end]))


def name(panel, place, text, shift=(0, 0), dot=True, color=style.BLACK):
    """Put a symbol ``shift`` points from a place."""
    if dot:
        path(panel, place, marker="o", ms=3, color=color, zorder=5)
    centred = {"textcoords": "offset points", "ha": "center", "va": "center", "zorder": 9}
    centred["path_effects"] = [withStroke(linewidth=1.5, foreground="white")]
    panel.annotate(f"${text}$", seen(place), shift, color=color, annotation_clip=False, **centred)


def angle(panel, vertex, one, other, radius, text, shift=(0, 0), color=style.BLACK):
    """Mark the angle between two directions."""
    arc = [vertex + radius * unit((1 - t) * unit(one) + t * unit(other)) for t in np.linspace(0, 1)]
    path(panel, *arc, lw=0.7, color=color)
    name(panel, arc[25], text, shift, dot=False, color=color)


def rectangle(x, y):
    """The corners of a part of the surface."""
    return np.array([(x[0], y[0], 0), (x[1], y[0], 0), (x[1], y[1], 0), (x[0], y[1], 0)], float)


def reflector(panel, gather, top):
    """Shade the reflector under the corners ``top``, and return its own."""
    corners = top + [DOWN * gather.distance(corner) / gather.normal[2] for corner in top]
    panel.fill(*seen(corners).T, fc="0.9", ec="0.55", lw=0.7, zorder=0)
    panel.set_aspect("equal")
    panel.set_axis_off()
    return corners


def two_lines(picks, points):
    """Figure 1."""
    figure, panel = style.subplots(width=6, height=4.2)
    both = list(gathers(picks, points))
    top = rectangle((-0.9, 3.1), (-0.5, 3))
    corners = reflector(panel, both[0], top)
    path(panel, *top, top[0], color="0.55", lw=0.7)
    for upper, lower in zip(top, corners, strict=True):
        path(panel, upper, lower, color="0.55", lw=0.5)
    for axis, text, shift in zip(np.eye(3), "XYZ", ((2, -8), (-8, 3), (-8, 0)), strict=True):
        arrow(panel, top[0], top[0] + 0.6 * axis, lw=0.8)
        name(panel, top[0] + 0.6 * axis, text, shift, dot=False)
    name(panel, top[3], r"\mathrm{Surface}", (28, -16), False, style.GREY)
    name(panel, corners[0], r"\mathrm{Reflector}", (48, 22), False, style.GREY)
    for gather in both:
        k, colour, source = gather.name, COLOURS[gather.name], gather.source
        foot, end = gather.foot(source), source + 1.7 * gather.heading
        arrow(panel, source, end, colour, 1.8)
        for point, receiver in zip(gather.points[1::2], gather.receivers[1::2], strict=True):
            path(panel, source, point, receiver, color=colour, lw=0.7)
            path(panel, receiver, color=colour, marker="v")
            path(panel, point, color=colour, marker="o", ms=3)
        path(panel, source, foot, lw=1.4)
        path(panel, source, foot * [1, 1, 0], foot, ls=":")
        name(panel, source, f"S_{k}", (-6, 8))
        name(panel, foot, f"S_{k}^*", (-8, -7))
        name(panel, foot * [1, 1, 0], f"S_{k}''", (9, 5 if k == "i" else -1))
        name(panel, source + 0.8 * (foot - source), f"h_{k}", (-8, 0), dot=False)
        name(panel, gather.points[-1], f"A_{{{k}k}}", (9, -8), color=colour)
        name(panel, gather.receivers[-1], f"R_{{{k}k}}", (-3, 10), dot=False, color=colour)
        name(panel, end, f"X_{k}", (8, 0), dot=False, color=colour)
    first, second = both
    path(panel, first.source, first.source + 0.8 * DOWN, ls="--", lw=0.7)
    angle(panel, first.source, DOWN, first.normal, 0.6, r"\phi", (0, -7))
    angle(panel, second.source, second.heading, second.normal, 0.15, r"\alpha_j", (7, -11))
    angle(panel, first.source, first.heading, first.normal, 0.25, r"\alpha_i", (14, -1))
    return figure


def envelope(panel, gather):
    """The lower half of the cone or cylinder that the reflector may touch."""
    k, source, heading, colour = gather.name, gather.source, gather.heading, COLOURS[gather.name]
    h, cosine, foot = gather.distance(source), gather.cosine, gather.foot(source)
    turn = np.linspace(0, np.pi, 41)[:, None]
    rim = np.sqrt(1 - cosine**2) * (np.cos(turn) * np.cross(DOWN, heading) + np.sin(turn) * DOWN)
    feet = equations.foot(source, h, cosine * heading + rim)
    if abs(cosine) > 1e-3:
        end = touch = equations.cone_vertex(source, h, cosine, heading)
        ends = np.broadcast_to(end, feet.shape)
        name(panel, end, f"B_{k}", (-7, 8), color=colour)
    else:  # a cylinder has no vertex, and is cut off
        end, touch, ends = (start + 1.8 * heading for start in (source, foot, feet))
    strips = np.stack([feet[:-1], feet[1:], ends[1:], ends[:-1]], axis=1)
    panel.add_collection(PolyCollection(seen(strips), fc=colour, alpha=0.14, lw=0, aa=False))
    path(panel, *feet, *ends[::-1], feet[0], color=colour, lw=0.7)
    path(panel, source, end, color=colour, ls="--")
    arrow(panel, end, end + 0.8 * heading, colour, 0.9)
    path(panel, source, foot)
    arrow(panel, *((touch, foot) if touch is end else (foot, touch)), colour, 2)
    name(panel, end + 0.8 * heading, f"X_{k}", (8, 2), False, colour)
    name(panel, source, f"S_{k}", (-8, 4))
    name(panel, foot, f"S_{k}^*", (1, -12))
    name(panel, (source + foot) / 2, f"h_{k}", (-7, 0), dot=False)


def envelopes(*cubes):
    """Figure 2."""
    figure, panels = style.subplots(3, width=5.6, height=7.6, sharex=True, sharey=True)
    titles = ("Two cones", "A cone and a cylinder", "Two cylinders")
    for panel, picks, points, title in zip(panels, cubes[::2], cubes[1::2], titles, strict=True):
        both = list(gathers(picks, points))
        # The dipping plane is drawn up to where it meets the surface.
        corners = reflector(panel, both[0], rectangle((-4.2, 4.4), (-0.7, 4.29)))
        name(panel, corners[0], r"\mathrm{Reflector}", (20, -15), False, style.GREY)
        for gather in both:
            envelope(panel, gather)
        arrow(panel, *(gather.foot(gather.source) for gather in both))
        panel.set_title(title, y=0.93)
    style.letter(panels)
    return figure


def reflection_point(picks, points):
    """Figure 3."""
    gather = next(gathers(picks, points))
    along = gather.heading
    frame = np.array([along, unit(gather.normal - gather.cosine * along)])
    source, receiver = gather.source, gather.receivers[-1]
    places = (source, receiver, gather.points[-1], gather.foot(source), gather.foot(receiver))
    s, r, a, s_foot, r_foot = ((place - source) @ frame.T for place in places)
    figure, panel = style.subplots(width=style.HALF, height=3)
    path(panel, (-0.3, 0), (2.2, 0), color=style.GREY)
    path(panel, s_foot + 0.4 * (s_foot - r_foot), r_foot - 0.2 * (s_foot - r_foot), lw=1.8)
    for top, foot in (s, s_foot), (r, r_foot):
        panel.fill(*np.transpose([top, foot, a]), color=style.SKY, alpha=0.25, lw=0)
        path(panel, top, foot, ls="--")
    path(panel, s, a, r, color=style.BLUE, lw=1.4)
    for place, text in (s, "S_i"), (r, "R_{ij}"):
        name(panel, place, text, (0, 9))
    for place, text in (s_foot, "S_i^*"), (a, "A_{ij}"), (r_foot, "R_{ij}^*"):
        name(panel, place, text, (5, -11))
    name(panel, (s + s_foot) / 2, "h_i", (-9, -2), dot=False)
    name(panel, (r + r_foot) / 2, "H_{ij}", (11, 2), dot=False)
    angle(panel, s, r, s_foot, 0.22, r"\alpha_i", (9, -1))
    panel.set(aspect="equal", xlim=(-0.3, 2.2), ylim=(2.1, -0.25))
    panel.set(xlabel="Along the line (km)", ylabel="Below it, in the ray's plane (km)")
    return figure


def azimuths(picks, points):
    """Figure A1."""
    figure, panel = style.subplots(width=style.HALF, height=3.8)
    both, origin, east = list(gathers(picks, points)), np.zeros(2), np.array([1.0, 0])
    measured = [gather.cosine for gather in both] + [gather.azimuth for gather in both]
    normal = np.array(equations.oblique_normal(*measured)[:2])
    path(panel, origin, 1.08 * east, color=style.GREY)
    path(panel, origin, unit(normal), ls="--")
    path(panel, origin, normal, lw=2.2)
    name(panel, unit(normal), r"\mathrm{Dip\ line}", (14, 8), dot=False)
    name(panel, normal, "(N_x, N_y)", (22, -7))
    angle(panel, origin, east, normal, 0.72, r"\theta", (7, 3))
    for gather, radius, shift in zip(both, (0.95, 0.62), ((9, 0), (-17, 37)), strict=True):
        k, colour, heading = gather.name, COLOURS[gather.name], gather.heading[:2]
        path(panel, origin, 1.05 * heading, color=colour, lw=1.6)
        path(panel, normal, gather.cosine * heading, color=colour, ls=":")
        aside = (20, -5) if k == "i" else (-20, 5)
        name(panel, gather.cosine * heading, rf"\cos\alpha_{k}", aside, color=colour)
        name(panel, 1.05 * heading, f"X_{k}", (8, 5), dot=False, color=colour)
        angle(panel, origin, east, heading, radius, rf"\theta_{k}^*", shift, colour)
        angle(panel, origin, heading, normal, 0.86, rf"\theta_{k}", (7, 5), colour)
    panel.set(aspect="equal", xlim=(-0.08, 1.18), ylim=(-0.08, 1.03))
    panel.set(xlabel="x component of a unit vector", ylabel="y component of a unit vector")
    return figure


def parallel_lines(picks, points):
    """Figure A2."""
    figure, panel = style.subplots(width=5, height=2.9)
    both, turn = list(gathers(picks, points)), np.linspace(0, np.pi, 91)
    distances = [gather.distance(gather.source) for gather in both]
    across = equations.across_profile(both[0].azimuth)
    dip = equations.parallel_dip(*distances, both[1].source - both[0].source, across)
    normal = np.array(equations.parallel_normal(dip, across))
    si, sj = (gather.source[1:] for gather in both)
    fi, fj = (equations.foot(s, h, normal[1:]) for s, h in zip((si, sj), distances, strict=True))
    corner = fi + sj - fj
    path(panel, (-2, 0), (3, 0), color=style.GREY)
    path(panel, fi + 0.8 * (fi - fj), fj - 0.6 * (fi - fj), lw=1.8)
    panel.fill(*np.transpose([si, sj, corner]), fc=style.SKY, alpha=0.3, lw=0)
    path(panel, sj, corner, ls="--")
    for gather, source, foot, h in zip(both, (si, sj), (fi, fj), distances, strict=True):
        k, colour = gather.name, COLOURS[gather.name]
        panel.plot(source[0] + h * np.cos(turn), h * np.sin(turn), color=colour, lw=0.8)
        path(panel, source, foot, color=colour)
        name(panel, foot, f"S_{k}^*", (5, -10))
        name(panel, 0.2 * source + 0.8 * foot, f"h_{k}", (8, 4), dot=False, color=colour)
    name(panel, si, "S_i", (0, 9))
    name(panel, sj, r"E = S_j", (12, 9))
    name(panel, corner, "F", (-8, -3))
    tip = (2.1 + 0.5 * across[1], -0.17)
    arrow(panel, (2.1, -0.17), tip)
    name(panel, tip, r"X_\perp", (9, 0), dot=False)
    angle(panel, sj, si - sj, corner - sj, 0.6, r"\phi", (-7, -2))
    panel.set(aspect="equal", xlim=(-2, 3), ylim=(2.3, -0.35), ylabel="Depth (km)")
    panel.set(xlabel="Across the lines (km)")
    return figure
