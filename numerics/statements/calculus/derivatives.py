"""Derivatives by central differences and Richardson's extrapolation."""

from math import comb

import numpy as np

from emproof.numerics.functions.record import EPSILON, Array
from emproof.numerics.statements.calculus.extrapolation import best_entry, richardson
from emproof.numerics.statements.calculus.sampling import GOOD_ERROR, OUTERMOST, Body, Effort, on_new_axis, sampled
from emproof.numerics.statements.estimates import CannotSay, Estimate, exact, more_accurate

_MAX_ORDER = 12
_STEP_RATIO = 1.93  # not 2: if a wave's period divided the shortest step, it would divide all of them


def derivative(body: Body, at: Estimate, order: int, rank: int, effort: Effort, scale: Array | None = None) -> Estimate:
    """`scale` is the distance over which the body is expected to change, by default that of `at` from zero."""
    if order > _MAX_ORDER:
        raise CannotSay(f"differences do not reach a derivative of order {order}")
    size = abs(at.value) if scale is None else scale
    near, far = np.where(size == 0, 1, np.minimum(size, 1)), np.maximum(size, 1)
    share = (0.071 if effort else 0.23) / order**0.5
    best, height = _differences(body, at, order, share * near, rank)
    for distance in (near / 60, far):
        expected = (np.where(best.known, abs(best.value), 0) + height / far**order).max((-2, -1), keepdims=True)
        if (best.error <= 100 * GOOD_ERROR * expected + 1e-200).all():
            break
        best = more_accurate(best, _differences(body, at, order, share * distance, rank)[0])
    return best


def _differences(body: Body, at: Estimate, order: int, first_step: Array, rank: int) -> tuple[Estimate, Array]:
    """The derivative from shrinking steps, and the modulus of the body beside `at`."""
    count = 7 if rank == OUTERMOST else 5
    shares, offsets = _STEP_RATIO ** -np.arange(count), order / 2 - np.arange(order + 1)
    points = at + exact(on_new_axis(np.outer(offsets, shares), rank) * first_step)
    values = sampled(body, points, rank).arranged(lambda array: array.reshape(order + 1, count, *array.shape[1:]))
    weights = on_new_axis(np.array([(-1) ** j * comb(order, j) for j in range(order + 1)]), rank + 1)
    steps = on_new_axis(shares, rank) * first_step
    noise = (abs(weights) * (values.error + EPSILON * abs(values.value))).sum(0) / steps**order
    quotients = Estimate((weights * values.value).sum(0) / steps**order, noise)
    slope = best_entry(quotients, richardson(quotients, _STEP_RATIO**2), 1)
    # Steps longer than a wave give quotients far below the derivative, whose differences are no measure of the error.
    swing = abs(values.value - values.value[0, -1]).max((0, 1)) / first_step**order
    error = np.where(slope.error > 1e-3 * swing + 30 * noise[-1], np.inf, slope.error)
    if order == 1:  # a kink within the last step hides from the differences, but not from the even part
        bend = abs(np.diff(values.value[:, -3:].sum(0), axis=0)) / steps[-2:]
        error = error + np.where(bend[1] > 0.75 * bend[0] + 8 * noise[-1], bend[1], 0)
    return Estimate(slope.value, error), abs(values.value[0, -1])
