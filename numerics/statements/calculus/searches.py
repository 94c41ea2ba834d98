"""Roots and extrema by a search on ever finer grids."""

from collections.abc import Callable

import numpy as np

from emproof.numerics.functions.record import Array
from emproof.numerics.statements.calculus.sampling import Body, on_new_axis, sampled
from emproof.numerics.statements.estimates import UNKNOWN, Estimate, rounded, where

_GRID_SIZES = (601, *[21] * 13)


def root(body: Body, low: Estimate, high: Estimate, rank: int) -> Estimate:
    """Known only where the body changes sign."""
    place, _ = _minimise(abs, body, low, high, rank)
    error = 1e-11 * (abs(low.value) + abs(high.value))
    beside = sampled(body, rounded(place + error * on_new_axis(np.array([-1, 1]), rank)), rank)
    crosses = (beside.value[0].real * beside.value[1].real < 0) & (abs(beside.value) > beside.error).all(0)
    return where(crosses, Estimate(place, error), UNKNOWN)


def extremum(body: Body, low: Estimate, high: Estimate, rank: int, *, greatest: bool) -> Estimate:
    return _minimise(lambda values: -values.real if greatest else values.real, body, low, high, rank)[1]


def _minimise(
    objective: Callable[[Array], Array], body: Body, low: Estimate, high: Estimate, rank: int
) -> tuple[Array, Estimate]:
    """The place where `objective` of the body's value is least, and that value."""
    left, right = low.value, high.value
    for count in _GRID_SIZES:
        width = (right - left) / (count - 1)
        found = sampled(body, rounded(left + width * on_new_axis(np.arange(count), rank)), rank)
        best = np.argmin(np.where(found.known, objective(found.value), np.inf), axis=0)
        place = left + width * best
        left, right = np.maximum(place - width, low.value), np.minimum(place + width, high.value)
    return place, found.arranged(lambda array: np.take_along_axis(array, best[None], 0)[0])
