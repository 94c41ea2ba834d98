"""Dual numbers of balls, which carry two partial derivatives, for the mean value theorem on a box."""

from __future__ import annotations

from flint import arb


class Dual:
    """A function of x and y on a box: `value`, `dx` and `dy` contain it and its derivatives at every point.

    Where the function may not be differentiable, they are not finite. A constant operand goes on the right.
    """

    __slots__ = ("dx", "dy", "value")

    def __init__(self, value: arb, dx: arb, dy: arb) -> None:
        self.value, self.dx, self.dy = value, dx, dy

    def __add__(self, other: Dual | arb | int) -> Dual:
        if isinstance(other, Dual):
            return Dual(self.value + other.value, self.dx + other.dx, self.dy + other.dy)
        return Dual(self.value + other, self.dx, self.dy)

    def __sub__(self, other: Dual | arb | int) -> Dual:
        if isinstance(other, Dual):
            return Dual(self.value - other.value, self.dx - other.dx, self.dy - other.dy)
        return Dual(self.value - other, self.dx, self.dy)

    def __mul__(self, other: Dual | arb | int) -> Dual:
        if isinstance(other, Dual):
            mine, theirs = self.value, other.value
            return Dual(mine * theirs, self.dx * theirs + other.dx * mine, self.dy * theirs + other.dy * mine)
        return Dual(self.value * other, self.dx * other, self.dy * other)

    def __truediv__(self, other: Dual) -> Dual:
        bottom = other.value
        ratio = self.value / bottom
        return Dual(ratio, (self.dx - ratio * other.dx) / bottom, (self.dy - ratio * other.dy) / bottom)

    def _chain(self, value: arb, slope: arb) -> Dual:
        return Dual(value, self.dx * slope, self.dy * slope)

    def square(self) -> Dual:
        return self._chain(self.value * self.value, self.value + self.value)

    def reciprocal(self) -> Dual:
        inverse = 1 / self.value
        return self._chain(inverse, -inverse * inverse)

    def sqrt(self) -> Dual:
        root = self.value.sqrt()
        return self._chain(root, 1 / (root + root))

    def arctan(self) -> Dual:
        angle = self.value.atan()
        cosine = angle.cos()
        return self._chain(angle, cosine * cosine)

    def sin(self) -> Dual:
        return self._chain(*self.value.sin_cos())

    def cos(self) -> Dual:
        sine, cosine = self.value.sin_cos()
        return self._chain(cosine, -sine)
