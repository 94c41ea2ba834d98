"""Finite sums and products term by term, and infinite ones by extrapolation."""

from functools import reduce

import numpy as np

from emproof.numerics.functions.record import is_whole
from emproof.numerics.statements.calculus.extrapolation import cutoffs, decays, limit_of_cutoffs
from emproof.numerics.statements.calculus.sampling import Body, Effort, is_accurate, on_new_axis, sampled
from emproof.numerics.statements.estimates import (
    ONE,
    UNKNOWN,
    ZERO,
    Estimate,
    elementary,
    exact,
    more_accurate,
    summed,
    where,
)
from emproof.numerics.statements.matrices import times

_SERIES_TERMS = (48, 384, 3072)  # tried in turn; each higher effort leaves one out
_MAX_TERMS = 5000


def summation(body: Body, low: Estimate, high: Estimate, rank: int, effort: Effort) -> Estimate:
    match low.infinite_sign, high.infinite_sign:
        case 0, 0:
            return summed(_terms_between(body, low, high, rank, ZERO))
        case 0, 1:
            return _series(body, low, rank, effort)
        case -1, 0:
            return _series(lambda k: body(-k), -high, rank, effort)
        case -1, 1:
            return _series(body, ZERO, rank, effort) + _series(lambda k: body(-k), ONE, rank, effort)
    return UNKNOWN


def product(body: Body, low: Estimate, high: Estimate, rank: int, effort: Effort) -> Estimate:
    if low.infinite_sign or high.infinite_sign:
        return elementary("exp", summation(lambda k: elementary("log", body(k)), low, high, rank, effort))
    factors = _terms_between(body, low, high, rank, ONE)
    return reduce(times, (factors[index] for index in range(len(factors.value))))


def _terms_between(body: Body, low: Estimate, high: Estimate, rank: int, padding: Estimate) -> Estimate:
    """The terms along the first axis, padded to one length. Ends in the wrong order, or far apart, give unknowns."""
    count = (high.value - low.value).real + 1
    usable = is_whole(count) & (low.error + high.error == 0) & (count >= 0) & (count <= _MAX_TERMS)
    steps = on_new_axis(np.arange(max(1.0, np.where(usable, count, 0).max())), rank)
    terms = sampled(body, low + exact(np.minimum(steps, np.maximum(count - 1, 0))), rank)
    return where(usable, where(steps < count, terms, padding), UNKNOWN)


def _series(body: Body, start: Estimate, rank: int, effort: Effort) -> Estimate:
    best = UNKNOWN
    for count in _SERIES_TERMS[effort:]:
        steps = on_new_axis(np.arange(float(count)), rank)
        terms = sampled(body, start + exact(steps), rank)
        usable = np.logical_and.accumulate(terms.known, axis=0)  # factors overflow long after the terms have vanished
        kept, reached = where(usable, terms, ZERO), usable.sum(0)
        total, sizes = summed(kept), abs(kept.value)
        last = np.where(steps >= 0.85 * reached - 1, sizes, 0).max(0)
        converged = (reached > 8) & (last <= 1e-13 * sizes.max(0)) & (sizes.max(0) > 0)
        best = more_accurate(best, Estimate(total.value, np.where(converged, total.error + count * last, np.inf)))
        if not converged.all() and count > _SERIES_TERMS[0]:
            cut_off = summed(terms[:, None] * cutoffs(steps / count, rank))
            best = more_accurate(best, where(decays(terms.value), limit_of_cutoffs(cut_off), UNKNOWN))
        if converged.all() or is_accurate(best):
            break
    return best
