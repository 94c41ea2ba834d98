"""Constants that carry a ball at once, and build their exact expression only if a cancellation asks for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import acb, ctx

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import ball_at
from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, Expr, add, call, contains, wrap

BITS = 160


class Exact:
    __slots__ = ("_recipe", "ball")

    def __init__(self, ball: acb, recipe: Expr | Callable[[], Expr]) -> None:
        """The recipe may raise Unsettled. Its symbols are parameters, whose values the ball takes in."""
        self.ball, self._recipe = ball, recipe

    @staticmethod
    def of(value: Expr | Fraction | int) -> Exact:
        if isinstance(value, Expr):
            return Exact(ball_at(value, {}, max(BITS, ctx.prec)), value)
        return Exact(acb(rational_ball(Fraction(value))), lambda: wrap(value))

    @staticmethod
    def dot(pairs: Sequence[tuple[Exact, Exact]]) -> Exact:
        ball = sum([a.ball * b.ball for a, b in pairs[1:]], pairs[0][0].ball * pairs[0][1].ball)
        return Exact(ball, lambda: add(*(a.expr * b.expr for a, b in pairs)))

    @property
    def expr(self) -> Expr:
        if not isinstance(self._recipe, Expr):
            self._recipe = wrap(0) if self.ball.is_zero() else self._recipe()
        return self._recipe

    def __add__(self, other: Exact) -> Exact:
        return Exact(self.ball + other.ball, lambda: self.expr + other.expr)

    def __mul__(self, other: Exact) -> Exact:
        return Exact(self.ball * other.ball, lambda: self.expr * other.expr)

    def part(self, name: str) -> Exact:
        """re, im or conjugate."""
        if self.ball.imag.is_zero() and name != "im":
            return self
        ball = self.ball.conjugate() if name == "conjugate" else acb(self.ball.real if name == "re" else self.ball.imag)
        return Exact(ball, lambda: call(name, self.expr))

    def is_zero(self, algebra: Algebra | None = None) -> bool:
        """Whether it is shown to be zero, by algebra if the ball leaves that open. `algebra` knows the parameters."""
        if self.ball.is_zero() or not (self.ball.is_finite() and self.ball.contains(0)):
            return bool(self.ball.is_zero())
        try:
            expr = self.expr
        except Unsettled:
            return False
        if expr.symbols or contains(expr, BINDERS):
            return algebra is not None and algebra.is_zero(expr)
        return constant_sign(expr) == 0 and (self.ball.imag.is_zero() or constant_sign(call("im", expr)) == 0)


def simplest_fraction(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in the interval.

    It is the continued fraction that the two ends share, closed by the least whole number that fits.
    """
    if high < 0:
        return -simplest_fraction(-high, -low)
    (a, b), (c, d) = max(low, Fraction(0)).as_integer_ratio(), high.as_integer_ratio()
    p, q, earlier_p, earlier_q = 1, 0, 0, 1
    while (last := -(-a // b)) * d > c:
        whole = last - 1
        p, q, earlier_p, earlier_q = whole * p + earlier_p, whole * q + earlier_q, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return Fraction(last * p + earlier_p, last * q + earlier_q)
