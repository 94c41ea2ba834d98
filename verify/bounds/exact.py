"""Constants that carry a ball at once, and build their exact expression only if a cancellation asks for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import acb

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.points import ball_at
from emproof.verify.language.tree import Expr, add, call, wrap

BITS = 160


class Exact:
    __slots__ = ("_recipe", "ball")

    def __init__(self, ball: acb, recipe: Expr | Callable[[], Expr]) -> None:
        self.ball, self._recipe = ball, recipe

    @staticmethod
    def of(value: Expr | Fraction | int) -> Exact:
        expr = wrap(value)
        return Exact(ball_at(expr, {}, BITS), expr)

    @staticmethod
    def dot(pairs: Sequence[tuple[Exact, Exact]]) -> Exact:
        ball = sum((a.ball * b.ball for a, b in pairs), acb(0))
        return Exact(ball, lambda: add(*(a.expr * b.expr for a, b in pairs)))

    @property
    def expr(self) -> Expr:
        if not isinstance(self._recipe, Expr):
            self._recipe = wrap(0) if self.ball.is_zero() else self._recipe()
        return self._recipe

    def __add__(self, other: Exact) -> Exact:
        return Exact(self.ball + other.ball, lambda: self.expr + other.expr)

    def __neg__(self) -> Exact:
        return Exact(-self.ball, lambda: -self.expr)

    def __mul__(self, other: Exact | int) -> Exact:
        if isinstance(other, int):
            return Exact(self.ball * other, lambda: self.expr * other)
        return Exact(self.ball * other.ball, lambda: self.expr * other.expr)

    def __truediv__(self, other: Exact | int) -> Exact:
        if isinstance(other, int):
            return Exact(self.ball / other, lambda: self.expr / other)
        return Exact(self.ball / other.ball, lambda: self.expr / other.expr)

    def real(self) -> Exact:
        return self if self.ball.imag.is_zero() else Exact(acb(self.ball.real), lambda: call("re", self.expr))

    def conjugate(self) -> Exact:
        return self if self.ball.imag.is_zero() else Exact(self.ball.conjugate(), lambda: call("conjugate", self.expr))

    def is_zero(self) -> bool:
        """Shown to be zero, by exact algebra if the ball leaves it open."""
        if self.ball.is_zero():
            return True
        if not (self.ball.is_finite() and self.ball.contains(0)):
            return False
        parts = [self.expr] if self.ball.imag.is_zero() else [self.expr, call("im", self.expr)]
        return all(constant_sign(part) == 0 for part in parts)
