"""Estevez's statements about dispersion, beside what sfslantdisp computes."""

import numpy as np

from slantwave.book import Finding
from slantwave.book.verdicts import Limits, judge, over, under
from slantwave.slant_frames.equations import one_way_terms, six_frames

RELATIONS = {"exact": 0, "hyperbolic": 1, "parabolic": 2}
SIDES = {"hyperbolic": "which is the same on both sides", "parabolic": "on the narrower side"}

PRINTED = {"hyperbolic": {15: 47, 45: 42, 75: 23}, "parabolic": {15: 40, 45: 24, 75: 8}}
"""Table 1, in degrees."""


def range_at(ranges, approx, theta, side=0):
    """Δθ of one frame: on its narrower side, or with ``side`` 1 below it and 2 above it."""
    return np.interp(theta, ranges.axes[0].values, ranges.data[RELATIONS[approx], side])


def worst_residual(curves, theta):
    """How far the hyperbola is from solving the equation of any of the six frames, at v = ω = 1."""
    kx = curves.axes[0].values
    kx, kz = np.stack([kx, curves.data[RELATIONS["hyperbolic"]]])[:, np.abs(kx) < 0.9]
    residuals = []
    for a, b, c, d, e, f in six_frames(np.radians(theta)):
        across, down = np.linalg.solve([[a, c], [b, d]], [kx + e, kz + f])  # along x' and z'
        on_xx, on_xz, on_zt = one_way_terms(a, b, c, d, e, f)
        residuals.append(down - (on_xx * across**2 + on_xz * across * down) / on_zt)
    return np.abs(residuals).max()


def branch(curves, approx):
    """The kx and kz of the branch of one approximation that touches the circle."""
    kx, kz = curves.axes[0].values, curves.data[RELATIONS[approx]]
    past_pole = np.cumsum(np.diff(kz, prepend=kz[0]) > 10) > 0
    return kx[~past_pole], kz[~past_pole]


def error_at(curves, angle):
    """The percent error of the hyperbola at ``angle`` degrees from the vertical."""
    kx, kz = branch(curves, "hyperbolic")
    directions, lengths = np.degrees(np.arctan2(kx, kz)), np.hypot(kx, kz)
    return 100 * (np.interp(angle, directions, lengths) - 1)


def check(ranges, *curves, angles):
    """Table 1, and the claims of sections 2 and 4."""
    for approx, row in PRINTED.items():
        for theta, printed in row.items():
            value = range_at(ranges, approx, theta)
            yield judge(
                f"{approx}{theta}",
                "Estevez, Table 1",
                f"In the frame at {theta}°, the {approx} wave vector’s length is within 5% of "
                f"the exact one over Δθ = {printed}°.",
                f"Δθ, {SIDES[approx]}",
                value,
                "°",
                Limits(printed - 1, printed + 1),
            )
    for frame, theta in zip(curves, angles, strict=True):
        printed = PRINTED["hyperbolic"][theta]
        measure = f"the hyperbola’s error in the frame at {theta}°, at the printed Δθ of {printed}°"
        yield Finding(f"printed{theta}", measure, error_at(frame, theta - printed), "%")
    measure = "how far the parabola at 15° stays within 5% on its wider side, toward −x"
    yield Finding("wider_side", measure, range_at(ranges, "parabolic", 15, side=1), "°")
    residual = max(map(worst_residual, curves, angles))
    yield judge(
        "six_frames",
        "Estevez, eq. 2-25",
        "The six frames of eqs. 2-17 to 2-24 share one dispersion relation.",
        "largest residual of the six on one computed curve, in frames at 15°, 45° and 75° and a "
        "constant velocity, for |kₓ| < 0.9 ω/v",
        residual,
        "",
        under(1e-4),
    )
    ratio = range_at(ranges, "parabolic", 30) / range_at(ranges, "hyperbolic", 30)
    alike, unlike = (PRINTED["parabolic"][at] / PRINTED["hyperbolic"][at] for at in (15, 45))
    yield judge(
        "alike_to_30",
        "Estevez, section 4",
        "Up to about 30° the two approximations behave more or less the same.",
        "the parabola’s narrower Δθ over the hyperbola’s, within 5% in the frame at 30°; the "
        "limits are the same ratio in Table 1 at 15°, which the paper counts as alike, and at "
        "45°, which it does not",
        100 * ratio,
        "%",
        over(100 * alike),
        over(100 * unlike),
    )
