"""Least-squares polynomials that take one sample at a time, by Gentleman's rotations.

A fit is an array with a row for each term. Its leading square is a unit upper triangle, with each
term's weight stored on the diagonal. Every further column belongs to one fitted quantity. The
first rows alone are the fit of a lower degree. An array of zeros is the fit of no samples.
"""

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats


@inlined
def absorb(fit: Floats, x: float, sample: Floats, weight: float) -> None:
    """Add at ``x`` the quantities in the last columns of ``sample``, which is used up."""
    power = 1.0
    for term in range(len(fit)):
        sample[term] = power
        power *= x
    for term in range(len(fit)):
        lead = sample[term]
        total = fit[term, term] + weight * lead * lead
        if total > 0:
            gain = weight * lead / total
            weight *= fit[term, term] / total
            fit[term, term] = total
            for column in range(term + 1, fit.shape[1]):
                sample[column] -= lead * fit[term, column]
                fit[term, column] += gain * sample[column]


@inlined
def predict_cubic(fit: Floats, x: float) -> tuple[float, float]:
    """The quantity of a fit of four terms at ``x``, and the variance of that prediction."""
    p1 = x - fit[0, 1]
    p2 = x * x - fit[0, 2] - p1 * fit[1, 2]
    p3 = x * x * x - fit[0, 3] - p1 * fit[1, 3] - p2 * fit[2, 3]
    value = fit[0, 4] + p1 * fit[1, 4] + p2 * fit[2, 4] + p3 * fit[3, 4]
    return value, 1 / fit[0, 0] + p1 * p1 / fit[1, 1] + p2 * p2 / fit[2, 2] + p3 * p3 / fit[3, 3]


@inlined
def orthogonal_terms(fit: Floats, count: int, x: float, terms: Floats) -> None:
    """Fill ``terms`` with the first orthogonal polynomials at ``x`` (row 0) and their slopes."""
    power, derivative = 1.0, 0.0
    for term in range(count):
        value, slope = power, derivative
        for earlier in range(term):
            value -= terms[0, earlier] * fit[earlier, term]
            slope -= terms[1, earlier] * fit[earlier, term]
        terms[0, term], terms[1, term] = value, slope
        power, derivative = power * x, (term + 1) * power
