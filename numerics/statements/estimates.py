"""Arrays of doubles with a running estimate of their absolute error. It is no bound, and proves nothing.

The last two axes are rows and columns: a number is 1 by 1, and a vector is a column of Cartesian components. Each
enclosing derivative, integral, sum or limit puts one more axis in front. What is not known has an error that is not
finite.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from emproof.numerics.functions import function_named
from emproof.numerics.functions.elementary import FUNCTIONS
from emproof.numerics.functions.record import EPSILON, Array, Function, is_real, is_whole

TINY = 1e-300  # what underflow may lose
_COMPLEX_STEP = np.exp(0.9j)  # off the axes and diagonals, along which abs or arg may be constant
_COSTLY = 5000  # from this cost on, a function is evaluated only once more to estimate its error
_NO_ERROR = np.zeros((1, 1))


class CannotSay(Exception):
    """Doubles give no value. The message says why."""


class TooCostly(CannotSay):
    def __init__(self) -> None:
        super().__init__("it would take too long")


@dataclass(frozen=True)
class Estimate:
    value: Array
    error: Array

    @property
    def is_exact(self) -> bool:
        return not self.error.any()

    @property
    def is_number(self) -> bool:
        return bool(self.value.shape[-2:] == (1, 1))

    @property
    def known(self) -> Array:
        return np.asarray(np.isfinite(self.value) & np.isfinite(self.error))

    @property
    def infinite_sign(self) -> int:
        """1 for oo, -1 for -oo, and else 0. An overflow is not exact, and so gives 0."""
        return int(np.sign(self.value.real.flat[0])) if self.is_exact and np.isinf(self.value).all() else 0

    def arranged(self, arrange: Callable[[Array], Array]) -> "Estimate":
        """With its entries selected or rearranged."""
        value, error = np.broadcast_arrays(self.value, self.error)
        return Estimate(arrange(value), arrange(error))

    def __getitem__(self, index: Any) -> "Estimate":
        return self.arranged(lambda array: array[index])

    def __neg__(self) -> "Estimate":
        return Estimate(-self.value, self.error)

    def __add__(self, other: "Estimate") -> "Estimate":
        total = self.value + other.value
        if not (self.is_exact and other.is_exact):
            return Estimate(total, self.error + other.error + EPSILON * abs(total))
        part = total - self.value  # Knuth's two-sum gives the rounding error itself
        return _real_if_exact(total, abs((self.value - (total - part)) + (other.value - part)))

    def __sub__(self, other: "Estimate") -> "Estimate":
        return self + -other

    def __mul__(self, other: "Estimate") -> "Estimate":
        """Entry by entry."""
        product = self.value * other.value
        rounding = 2 * EPSILON * abs(product) + TINY
        if self.is_exact and other.is_exact:
            return _real_if_exact(product, np.where(_are_sixteenths(self.value, other.value, product), 0, rounding))
        return Estimate(
            product, abs(self.value) * other.error + (abs(other.value) + other.error) * self.error + rounding
        )

    def __truediv__(self, other: "Estimate") -> "Estimate":
        quotient, clearance = self.value / other.value, abs(other.value) - 2 * other.error
        rounding = 2 * EPSILON * abs(quotient) + TINY
        if self.is_exact and other.is_exact:
            exact = _are_sixteenths(self.value, other.value, quotient) & (quotient * other.value == self.value)
            return _real_if_exact(quotient, np.where(exact, 0, rounding))
        return Estimate(quotient, (self.error + abs(quotient) * other.error) / np.maximum(clearance, 0) + rounding)


def _are_sixteenths(*arrays: Array) -> Any:
    """Whether all entries are sixteenths of moderate size, among which arithmetic rounds nothing."""
    return reduce(
        np.logical_and,
        (is_whole(16 * array.real) & is_whole(16 * array.imag) & (abs(array) < 2.0**44) for array in arrays),
    )


def _real_if_exact(value: Array, error: Array) -> Estimate:
    """An exact real value gets a real type, so that it counts as lying on a cut and not beside it."""
    return Estimate(value if error.any() or value.imag.any() else value.real, error)


def exact(value: complex | Array) -> Estimate:
    array = np.asarray(value)
    return Estimate(np.atleast_2d(array + 0.0), _NO_ERROR)


def rounded(value: complex | Array) -> Estimate:
    array = np.atleast_2d(np.asarray(value) + 0.0)
    return Estimate(array, EPSILON * abs(array) + TINY)


def from_rational(number: Fraction) -> Estimate:
    try:
        double = float(number)
    except OverflowError:
        raise CannotSay("a number is past the range of doubles") from None
    return exact(double) if double == number else rounded(double)


ZERO, ONE = exact(0), exact(1)
UNKNOWN = Estimate(np.full((1, 1), np.nan), np.full((1, 1), np.inf))


def where(condition: Array, first: Estimate, second: Estimate) -> Estimate:
    return Estimate(np.where(condition, first.value, second.value), np.where(condition, first.error, second.error))


def summed(terms: Estimate, axis: int = 0, *, keep: bool = False) -> Estimate:
    value, error = np.broadcast_arrays(terms.value, terms.error)
    rounding = (
        np.where(_are_sixteenths(value).all(axis, keepdims=True), 0, 2 * EPSILON) if terms.is_exact else 2 * EPSILON
    )
    return Estimate(value.sum(axis, keepdims=keep), (error + rounding * abs(value)).sum(axis, keepdims=keep))


def joined(parts: Sequence[Estimate], axis: int) -> Estimate:
    """Side by side along the rows (-2) or the columns (-1)."""
    arrays = np.broadcast_arrays(*(part.value for part in parts), *(part.error for part in parts))
    return Estimate(np.concatenate(arrays[: len(parts)], axis), np.concatenate(arrays[len(parts) :], axis))


def more_accurate(first: Estimate, second: Estimate) -> Estimate:
    """Of two estimates of one value, that with the smaller error. Where they conflict, the error is their distance."""
    best = where(~first.known | (second.known & (second.error < first.error)), second, first)
    apart = abs(first.value - second.value)
    return Estimate(best.value, np.where(apart > 30 * (first.error + second.error), apart, best.error))


def required_function(name: str) -> Function:
    if (function := function_named(name)) is None:
        raise CannotSay(f"doubles do not know {name}")
    return function


def elementary(name: str, *operands: Estimate) -> Estimate:
    return applied(FUNCTIONS[name], operands)


def applied(function: Function, operands: Sequence[Estimate]) -> Estimate:
    """Each inexact operand is moved by its error to either side, which shows poles, jumps and cuts too."""
    values = [operand.value for operand in operands]
    value = np.atleast_2d(function.compute(*values))
    relative = function.relative_error if function.relative_error or is_real(*values) else 2 * EPSILON
    error = relative * abs(value) + (function.absolute_error + TINY if relative else 0)
    steps = {index: _step(operand) for index, operand in enumerate(operands) if not operand.is_exact}
    if function.cost >= _COSTLY and steps:  # all at once, by unrelated factors, so that their effects do not cancel
        moved = (each + (-1.7) ** index * steps[index] if index in steps else each for index, each in enumerate(values))
        return Estimate(value, error + 3 * abs(function.compute(*moved) - value))
    for index, step in steps.items():
        up, down = (
            function.compute(*values[:index], values[index] + move, *values[index + 1 :]) for move in (step, -step)
        )
        error = error + np.maximum(abs(up - value), abs(down - value))
        if not is_real(up, down):  # a branch point is within the error, so the value may not be real
            value = value + 0j
    return Estimate(value, error)


def _step(operand: Estimate) -> Array:
    step = np.where(operand.error == 0, 0, np.maximum(1.5 * operand.error, 2 * EPSILON * abs(operand.value)))
    return step if is_real(operand.value) else step * _COMPLEX_STEP


def power(base: Estimate, exponent: Estimate) -> Estimate:
    is_natural = (
        exponent.is_exact and is_real(exponent.value) and (is_whole(exponent.value) & (exponent.value >= 0)).all()
    )
    if is_natural and exponent.value.size == 1 and 1 <= exponent.value.item() <= 4:
        return reduce(Estimate.__mul__, [base] * int(exponent.value.item()))
    result = elementary("pow", base, exponent)
    if is_natural and base.is_exact and is_real(base.value):
        whole = is_whole(base.value) & (abs(result.value) < 2.0**52)
        return Estimate(result.value, np.where(whole, 0, result.error))
    if is_real(result.value):
        return result
    logarithm = np.nan_to_num(abs(exponent.value * np.log(base.value + 0j)), posinf=0)  # numpy takes exp of it
    return Estimate(result.value, result.error + 2 * EPSILON * logarithm * abs(result.value))
