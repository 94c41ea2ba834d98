"""Arrays of about 32 digits, each number the sum of two doubles. Long doubles are mere doubles on many platforms."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from emproof.numerics.mie.series import Array

_SPLITTER = 2.0**27 + 1

Operand: TypeAlias = "DoubleDouble | Array | complex"


class DoubleDouble:
    """`high + low`, real or complex. A result has an error of some 2^-104 times the moduli of its operands."""

    __array_ufunc__ = None  # so that numpy leaves `array * self` to this class

    def __init__(self, high: Array, low: Array | None = None) -> None:
        self.high, self.low = high, np.broadcast_to(0.0, high.shape) if low is None else low

    def __getitem__(self, index: Any) -> DoubleDouble:
        return DoubleDouble(self.high[index], self.low[index])

    def __abs__(self) -> Array:
        return np.asarray(abs(self.high))

    def __neg__(self) -> DoubleDouble:
        return DoubleDouble(-self.high, -self.low)

    def __add__(self, other: Operand) -> DoubleDouble:
        high, low = _parts(other)
        total, error = two_sum(self.high, high)
        return DoubleDouble(*two_sum(total, error + (self.low + low)))

    def __sub__(self, other: Operand) -> DoubleDouble:
        return self + -other

    def __rsub__(self, other: Operand) -> DoubleDouble:
        return -self + other

    def __mul__(self, other: Operand) -> DoubleDouble:
        high, low = _parts(other)
        product, error = two_product(self.high, high)
        return DoubleDouble(*two_sum(product, error + (self.high * low + self.low * high)))

    def __truediv__(self, other: Operand) -> DoubleDouble:
        high, low = _parts(other)
        quotient = self.high / high
        product, error = two_product(quotient, high)
        return DoubleDouble(*two_sum(quotient, ((self.high - product) - error + self.low - quotient * low) / high))

    def __rtruediv__(self, other: Operand) -> DoubleDouble:
        return DoubleDouble(np.asarray(other)) / self

    __radd__, __rmul__ = __add__, __mul__


def _parts(operand: Operand) -> tuple[Array, Array | float]:
    return (operand.high, operand.low) if isinstance(operand, DoubleDouble) else (np.asarray(operand), 0.0)


def rounded(operand: Operand) -> Array:
    return _parts(operand)[0]


def two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded sum and exactly what it lost (Knuth)."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


def _halves(a: Array) -> tuple[Array, Array]:
    """Two numbers of 26 bits whose sum is `a`, so that products of them are exact."""
    scaled = _SPLITTER * a
    upper = scaled - (scaled - a)
    return upper, a - upper


def two_product(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded product and what it lost (Dekker)."""
    if not (np.iscomplexobj(a) and np.iscomplexobj(b)):
        product, (a1, a2), (b1, b2) = a * b, _halves(a), _halves(b)
        return product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2
    (first, first_error), (second, second_error) = two_product(a.real, b), two_product(a.imag, 1j * b)
    product, error = two_sum(first, second)
    return product, error + (first_error + second_error)
