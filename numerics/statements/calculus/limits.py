"""Limits by extrapolation of samples."""

import numpy as np

from emproof.numerics.functions.record import Array, is_real
from emproof.numerics.statements.calculus.extrapolation import SLOWEST_RATIO, best_entry, limit_of
from emproof.numerics.statements.calculus.sampling import GOOD_ERROR, OUTERMOST, Body, Effort, on_new_axis, sampled
from emproof.numerics.statements.estimates import UNKNOWN, Estimate, exact, more_accurate, rounded, where


def limit(body: Body, point: Estimate, sides: tuple[int, ...], rank: int, effort: Effort) -> Estimate:
    """`sides` holds 1 for the limit from above, -1 for that from below, or both."""
    found = [_one_sided(body, point, side, rank, effort) for side in (sides[:1] if point.infinite_sign else sides)]
    signs = {each.infinite_sign for each in found}
    if any(signs):
        return found[0] if len(signs) == 1 else UNKNOWN
    return more_accurate(found[0], found[-1])


def _one_sided(body: Body, point: Estimate, side: int, rank: int, effort: Effort) -> Estimate:
    values = _at_halving_distances(body, point, side, rank, effort)
    best = limit_of(values, 2)
    if not (best.error < 1e-3 * abs(best.value)).all() and (sign := _sign_of_divergence(values)):
        return exact(sign * np.inf)
    drifts = _drifts(values)
    if effort or drifts.any() or not (best.error <= GOOD_ERROR * np.maximum(abs(best.value), 1)).all():
        far = _at_extreme_distances(body, point, side, rank)
        return where(drifts, far, more_accurate(best, far))
    return best


def _at_halving_distances(body: Body, point: Estimate, side: int, rank: int, effort: Effort) -> Estimate:
    """The body's values on the way to the point. Towards infinity the variable takes whole numbers."""
    powers = on_new_axis(2.0 ** np.arange(36 if rank == OUTERMOST else 18), rank)
    if point.infinite_sign:
        return sampled(body, exact(point.infinite_sign * (3 if effort else 1) * powers), rank)
    size = np.where(point.value == 0, 1, np.minimum(abs(point.value), 1))
    return sampled(body, point + rounded(side * (0.17 if effort else 0.29) * size / powers), rank)


def _at_extreme_distances(body: Body, point: Estimate, side: int, rank: int) -> Estimate:
    """The limit of what converges slowly, as x log x does: doubles reach 1e-150, if nothing cancels there."""
    distances, sign = on_new_axis(10.0 ** (-15.0 * np.arange(1, 11)), rank), point.infinite_sign
    values = sampled(body, exact(sign / distances) if sign else point + rounded(side * distances), rank)
    found = best_entry(values, (), 2)
    return where(_drifts(values), UNKNOWN, Estimate(found.value, 10 * found.error))


def _drifts(values: Estimate) -> Array:
    """Whether the last steps are clear of rounding and of one size, as those of x^1e-6. Then they bound nothing."""
    steps, noise = abs(np.diff(values.value[-5:], axis=0)), values.error[-4:] + values.error[-5:-1]
    are_alike = abs(steps[1:] / steps[:-1] - 1) < 1 - SLOWEST_RATIO
    return np.asarray((steps > 10 * noise).all(0) & are_alike.all(0))


def _sign_of_divergence(values: Estimate) -> int:
    """1 or -1 if a sequence of single real numbers runs off to that infinity, and else 0."""
    if values.value[0].size > 1 or not is_real(values.value):
        return 0
    value, error = values.value.ravel(), values.error.ravel()
    last_accurate = np.flatnonzero(np.append(True, error[1:] < 1e-6 * abs(value[1:])))[-1]
    steps = np.diff(value[: last_accurate + 1])[-6:]
    diverges = len(steps) == 6 and (steps[1:] / steps[:-1] > 0.999).all() and (abs(steps) > 1e-2).all()
    return int(np.sign(steps[0])) if diverges else 0
