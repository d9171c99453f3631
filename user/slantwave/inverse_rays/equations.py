"""The numbered equations of Wang and Chang (2005), in the paper's symbols.

S is a source and R a receiver. A star marks the foot of the perpendicular from either to the
reflector, whose length is h from the source and H from the receiver. A is the reflection point.
N is the reflector's unit normal, which points down; φ is its angle with the vertical, and θ the
azimuth of its horizontal part. X is the unit vector along a profile, θ* its azimuth, and α its
angle with N. Angles are in radians, and azimuths run from +x toward +y.

A `Vector` is anything that holds x, y and z at the indices 0, 1 and 2. An argument that ends in
``_k`` is one such component, or a NumPy array of all three. Nothing is checked here, so that
kernels can call every function.
"""

from typing import Any, TypeAlias

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats

Real: TypeAlias = Any
"""A number, or an array of numbers."""

Vector: TypeAlias = tuple[Real, Real, Real] | Floats


@inlined
def _dot(a: Vector, b: Vector) -> Real:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _between(a: Vector, b: Vector) -> Vector:
    return b[0] - a[0], b[1] - a[1], b[2] - a[2]


@inlined
def foot(S_k: Real, h: Real, N_k: Real) -> Real:
    """S* = S + h N, the point of the reflector that is nearest to S.

    Wang and Chang (2005), eq. 1. With R and H it also gives R*: Wang and Chang (2005), eq. 8.
    """
    return S_k + h * N_k


@inlined
def source_distance(S_i: Vector, S_j_star: Vector, N: Vector) -> Real:
    """h_i = S_i S_j* · N, the distance from S_i to the reflector that passes through S_j*.

    Wang and Chang (2005), eq. 2.
    """
    return _dot(_between(S_i, S_j_star), N)


@inlined
def distance_difference(S_iS_j: Vector, N: Vector) -> Real:
    """h_i − h_j = S_i S_j · N, which holds if two sources see one plane: the first criterion.

    Wang and Chang (2005), eq. 3.
    """
    return _dot(S_iS_j, N)


@inlined
def cone_vertex(S_k: Real, h: Real, cos_alpha: Real, X_k: Real) -> Real:
    """B = S + (h / cos α) X, where the profile would meet the reflector.

    Wang and Chang (2005), eq. 4, with X = (cos θ*, sin θ*, 0). Every plane that fits one gather
    touches a cone about the profile with this vertex. Where cos α is zero the cone is a cylinder.
    """
    return S_k + h / cos_alpha * X_k


@inlined
def reflector_vectors(
    S_iS_j_k: Real, h_i: Real, h_j: Real, cos_alpha_i: Real, X_k: Real, N_k: Real
) -> tuple[Real, Real]:
    """B_i S_i* and S_i* S_j*, whose cross product is parallel to N: the second criterion.

    Wang and Chang (2005), eq. 5. The first always lies in the reflector, and the second does
    exactly when eq. 3 holds.
    """
    return h_i * N_k - h_i / cos_alpha_i * X_k, S_iS_j_k + (h_j - h_i) * N_k


@inlined
def receiver_distance(h: Real, SR: Real, cos_alpha: Real) -> Real:
    """H = h − SR cos α, the distance to the reflector from a receiver at the signed offset SR.

    Wang and Chang (2005), eq. 6.
    """
    return h - SR * cos_alpha


@inlined
def reflection_point(S_star_k: Real, R_star_k: Real, h: Real, H: Real) -> Real:
    """A = S* + h / (h + H) (R* − S*), the point that divides S* R* in the ratio of h to H.

    Wang and Chang (2005), eq. 7.
    """
    return S_star_k + h / (h + H) * (R_star_k - S_star_k)


@inlined
def point_on_plane(h: float, N: Vector, rx: float, ry: float) -> Vector:
    """Where the ray from a source at the origin to (rx, ry) meets a plane at the distance ``h``.

    This chains eqs. 6, 8 and 7. The receiver may lie off the profile, so the first is applied along
    x and then along y.
    """
    H = receiver_distance(receiver_distance(h, rx, N[0]), ry, N[1])
    return (
        reflection_point(foot(0.0, h, N[0]), foot(rx, H, N[0]), h, H),
        reflection_point(foot(0.0, h, N[1]), foot(ry, H, N[1]), h, H),
        reflection_point(foot(0.0, h, N[2]), foot(0.0, H, N[2]), h, H),
    )


@inlined
def reflection_time(S: Vector, A: Vector, R: Vector, V: Real) -> Real:
    """T = (SA + RA) / V, which a pick must match: the third criterion.

    Wang and Chang (2005), eq. 9.
    """
    SA, RA = _between(S, A), _between(R, A)
    return (np.sqrt(_dot(SA, SA)) + np.sqrt(_dot(RA, RA))) / V


@inlined
def unit_normal(phi: Real, theta: Real) -> Vector:
    """N, for a reflector that rises by the true dip φ toward the azimuth θ.

    Wang and Chang (2005), eq. A1.
    """
    return np.sin(phi) * np.cos(theta), np.sin(phi) * np.sin(theta), np.cos(phi)


@inlined
def direction_cosine(N: Vector, X: Vector) -> Real:
    """The cosine of α, sin φ cos θ_i, which is N · X. One gather measures it.

    Wang and Chang (2005), eq. A2.
    """
    return _dot(N, X)


@inlined
def in_profile_frame(x: Real, y: Real, cos_star: Real, sin_star: Real) -> tuple[Real, Real]:
    """A horizontal vector's components along a profile of azimuth θ*, and to the left of it.

    Wang and Chang (2005), eq. A3: the vector's azimuth θ becomes θ_i = θ − θ*.
    """
    return x * cos_star + y * sin_star, y * cos_star - x * sin_star


@inlined
def in_survey_frame(along: Real, left: Real, cos_star: Real, sin_star: Real) -> tuple[Real, Real]:
    """The x and y of a horizontal vector: the inverse of `in_profile_frame`."""
    return in_profile_frame(along, left, cos_star, -sin_star)


@inlined
def oblique_normal(cos_alpha_1: Real, cos_alpha_2: Real, star_1: Real, star_2: Real) -> Vector:
    """N, from the direction cosines on two profiles whose azimuths θ* differ.

    Wang and Chang (2005), eq. A4. It is ill-conditioned where the profiles are nearly parallel.
    """
    sine = np.sin(star_2 - star_1)
    N_x = (np.sin(star_2) * cos_alpha_1 - np.sin(star_1) * cos_alpha_2) / sine
    N_y = (np.cos(star_1) * cos_alpha_2 - np.cos(star_2) * cos_alpha_1) / sine
    return N_x, N_y, vertical_component(N_x, N_y)


@inlined
def vertical_component(N_x: Real, N_y: Real) -> Real:
    """N_z = √(1 − N_x² − N_y²), as the paper gives it after eq. A4; zero if there is no root."""
    return np.sqrt(np.maximum(1 - N_x * N_x - N_y * N_y, 0.0))


@inlined
def across_profile(theta_star: Real) -> Vector:
    """X⊥, the horizontal unit vector to the right of a profile.

    Wang and Chang (2005), eq. A5.
    """
    return np.sin(theta_star), -np.cos(theta_star), 0.0


@inlined
def parallel_dip(h_i: Real, h_j: Real, S_iS_j: Vector, X_perp: Vector) -> Real:
    """φ, from sin φ = (h_i − h_j) / (S_i S_j · X⊥), under two parallel profiles along strike.

    Wang and Chang (2005), eq. A6. It is negative where the reflector deepens toward X⊥.
    """
    return np.arcsin((h_i - h_j) / _dot(S_iS_j, X_perp))


@inlined
def parallel_normal(phi: Real, X_perp: Vector) -> Vector:
    """N = sin φ X⊥ + cos φ e_z, under two parallel profiles along strike.

    Wang and Chang (2005), eq. A7.
    """
    return np.sin(phi) * X_perp[0], np.sin(phi) * X_perp[1], np.cos(phi)
