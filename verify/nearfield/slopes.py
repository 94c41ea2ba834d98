"""Balls that carry enclosures of their two partial derivatives, for the mean value theorem on a box."""

from __future__ import annotations

from flint import arb


class Sloped:
    """A function of x and y on a box: `value`, `dx` and `dy` contain it and its derivatives at every point.

    Where the function may not be differentiable, they are not finite. A constant operand goes on the right.
    """

    __slots__ = ("dx", "dy", "value")

    def __init__(self, value: arb, dx: arb, dy: arb) -> None:
        self.value, self.dx, self.dy = value, dx, dy

    def __add__(self, other: Sloped | arb | int) -> Sloped:
        if isinstance(other, Sloped):
            return Sloped(self.value + other.value, self.dx + other.dx, self.dy + other.dy)
        return Sloped(self.value + other, self.dx, self.dy)

    def __sub__(self, other: Sloped | arb | int) -> Sloped:
        if isinstance(other, Sloped):
            return Sloped(self.value - other.value, self.dx - other.dx, self.dy - other.dy)
        return Sloped(self.value - other, self.dx, self.dy)

    def __mul__(self, other: Sloped | arb | int) -> Sloped:
        if isinstance(other, Sloped):
            mine, theirs = self.value, other.value
            return Sloped(mine * theirs, self.dx * theirs + other.dx * mine, self.dy * theirs + other.dy * mine)
        return Sloped(self.value * other, self.dx * other, self.dy * other)

    def __truediv__(self, other: Sloped) -> Sloped:
        bottom = other.value
        ratio = self.value / bottom
        return Sloped(ratio, (self.dx - ratio * other.dx) / bottom, (self.dy - ratio * other.dy) / bottom)

    def _chain(self, value: arb, slope: arb) -> Sloped:
        return Sloped(value, self.dx * slope, self.dy * slope)

    def square(self) -> Sloped:
        return self._chain(self.value * self.value, self.value + self.value)

    def reciprocal(self) -> Sloped:
        inverse = 1 / self.value
        return self._chain(inverse, -inverse * inverse)

    def sqrt(self) -> Sloped:
        root = self.value.sqrt()
        return self._chain(root, 1 / (root + root))

    def arctan(self) -> Sloped:
        angle = self.value.atan()
        cosine = angle.cos()
        return self._chain(angle, cosine * cosine)

    def sin(self) -> Sloped:
        return self._chain(*self.value.sin_cos())

    def cos(self) -> Sloped:
        sine, cosine = self.value.sin_cos()
        return self._chain(cosine, -sine)
