"""The limit of a sequence along the first axis, whose step shrinks by a constant ratio."""

from collections.abc import Iterable, Iterator

import numpy as np

from emproof.numerics.functions.record import Array
from emproof.numerics.statements.calculus.sampling import on_new_axis
from emproof.numerics.statements.estimates import Estimate, exact

_COLUMNS = 7
SLOWEST_RATIO = 0.97  # of successive steps, in a sequence that counts as converging
_CUTOFFS, _CUTOFF_RATIO = 10, 2**0.5
_MAX_REMAINING_STEPS = 50  # a sequence may lie this many of its own steps from its limit


def richardson(sequence: Estimate, factor: float) -> Iterator[Estimate]:
    """The columns of Richardson's table, for an error in whole powers of something that shrinks by `factor`."""
    value, error = np.broadcast_arrays(sequence.value, sequence.error)
    for order in range(1, min(_COLUMNS, len(value) - 1)):
        weight = 1 / (factor**order - 1)
        value, error = value[1:] + weight * (value[1:] - value[:-1]), (1 + weight) * error[1:] + weight * error[:-1]
        yield Estimate(value, error)


def _aitken(sequence: Estimate) -> Iterator[Estimate]:
    """Repeated Aitken extrapolation, for powers that are not known. It is NaN where the steps do not shrink."""
    value, error = np.broadcast_arrays(sequence.value, sequence.error)
    for _ in range(min(3, (len(value) - 3) // 2)):
        steps = np.diff(value, axis=0)
        ratio = steps[1:] / steps[:-1]
        ratio = np.where(abs(ratio) < SLOWEST_RATIO, ratio, np.nan)
        value = value[2:] + steps[1:] * ratio / (1 - ratio)
        error = (error[2:] + 2 * error[1:-1] + error[:-2]) / abs(1 - ratio) ** 2
        yield Estimate(value, error)


def _chosen(array: Array, index: Array) -> Array:
    return np.asarray(np.take_along_axis(array, index[None], 0)[0])


def best_entry(sequence: Estimate, columns: Iterable[Estimate], steps: int) -> Estimate:
    """The entry that has moved least in its last `steps`. Its error grows if later members lie far from it."""
    values, errors, places = [], [], []
    count = len(sequence.value)
    for column in (sequence, *columns):
        if len(column.value) > steps:
            moves = abs(np.diff(column.value, axis=0))
            moved = np.max([moves[back : len(moves) - (steps - 1 - back)] for back in range(steps)], axis=0)
            values.append(column.value[steps:])
            errors.append(2 * moved + np.broadcast_to(column.error, column.value.shape)[steps:])
            places.append(np.arange(count - len(moved), count))
    error = np.concatenate(errors)
    error = np.where(np.isfinite(error), error, np.inf)
    index = np.argmin(error, axis=0)
    best = _chosen(np.concatenate(values), index)
    later = on_new_axis(np.arange(1, count), best.ndim) >= np.concatenate(places)[index]
    noise = np.broadcast_to(sequence.error, sequence.value.shape)
    explained = _MAX_REMAINING_STEPS * (abs(np.diff(sequence.value, axis=0)) + noise[1:] + noise[:-1])
    unexplained = abs(sequence.value[1:] - best) - explained
    return Estimate(best, np.maximum(_chosen(error, index), np.where(later & (unexplained > 0), unexplained, 0).max(0)))


def limit_of(sequence: Estimate, ratio: float) -> Estimate:
    columns = (*richardson(sequence, ratio), *richardson(sequence, ratio**0.5), *_aitken(sequence))
    return best_entry(sequence, columns, 3)


def cutoffs(position: Array, rank: int) -> Estimate:
    """Ever wider smooth cutoffs of [0, 1], along the second axis. They average an oscillating tail away."""
    widths = on_new_axis(_CUTOFF_RATIO ** np.arange(1 - _CUTOFFS, 1), rank)
    return exact(np.exp(-37 * (position[:, None] / widths) ** 8))


def limit_of_cutoffs(totals: Estimate) -> Estimate:
    return limit_of(totals, _CUTOFF_RATIO)


def decays(values: Array) -> Array:
    """Whether the values shrink along the first axis. A cutoff would also give a value to what diverges."""
    count, sizes = len(values), abs(values)
    return np.asarray(sizes[count // 2 :].max(0) <= 0.9 * sizes[count // 16 : count // 8].max(0))
