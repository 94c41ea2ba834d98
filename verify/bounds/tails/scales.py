"""Rates of growth as X goes to infinity, such as exp(-2 X) X^(1/2) log(X).

A scale is the tuple of the coefficients that its logarithm has in a fixed basis. The basis falls in growth, so
tuples compare as their scales do.
"""

from __future__ import annotations

import operator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, total_ordering
from typing import Any, TypeAlias

from flint import acb, arb

from emproof.verify.algebra.constants import constant_ball, constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.bounds.exact import BITS
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import Expr, wrap

Scale: TypeAlias = tuple[Any, ...]  # of int, Fraction or Irrational; ints, because they are so much quicker

FLAT: Scale = (0, 0, 0, 0, 0, 0)
_POWER = 4


def power_scale(power: int | Fraction, log_power: int = 0) -> Scale:
    return (0, 0, 0, 0, power, log_power)


# The basis is X^2, X log X, X, sqrt X, log X and log log X. The last one is not itself a scale.
BASIS = (power_scale(2), power_scale(1, 1), power_scale(1), power_scale(Fraction(1, 2)), power_scale(0, 1))
_ORDERED_FROM = 16  # from here on, each member of the basis is positive, and falls when divided by an earlier one


@total_ordering
@dataclass(frozen=True)
class Irrational:
    """A real coefficient such as log(2), for 2^X."""

    expr: Expr

    def __add__(self, other: Any) -> Any:
        return rate(self.expr + rate_expr(other))

    def __mul__(self, other: Any) -> Any:
        return rate(self.expr * rate_expr(other))

    def __lt__(self, other: Any) -> bool:
        if other == self:
            return False
        if not (sign := constant_sign(self.expr - rate_expr(other))):
            raise Unsettled("two rates of growth cannot be told apart")
        return sign < 0

    __radd__, __rmul__ = __add__, __mul__


@lru_cache(maxsize=1024)
def rate(expr: Expr) -> int | Fraction | Irrational:
    """A real constant as a coefficient of a scale."""
    expr = expr if expr.rational is not None else Algebra({}).simplify(expr)
    if expr.rational is None:
        return Irrational(expr)
    return expr.rational if expr.integer is None else expr.integer


def rate_expr(value: int | Fraction | Irrational) -> Expr:
    return value.expr if isinstance(value, Irrational) else wrap(value)


def times(first: Scale, second: Scale) -> Scale:
    return tuple(map(operator.add, first, second))


def raised(scale: Scale, power: int | Fraction | Irrational) -> Scale:
    return tuple(entry and entry * power for entry in scale)


class TooNear(Unsettled):
    """The bound may hold from a larger X on."""


class Tail:
    """The range of X, from `start` to infinity."""

    def __init__(self, start: arb) -> None:
        log = start.log()
        self._start = start
        self._basis = (start * start, start * log, start, start.sqrt(), log, log.log())
        self._ratios: dict[tuple[Scale, Scale], acb] = {}

    def ratio(self, small: Scale, large: Scale) -> acb:
        """Encloses small/large on the tail, for small <= large."""
        if (small, large) not in self._ratios:
            quotient = times(small, raised(large, -1))
            self._ratios[small, large] = acb(1) if small == large else acb(self._largest(quotient).union(arb(0)))
        return self._ratios[small, large]

    def require_ordered(self) -> None:
        if not self._start >= _ORDERED_FROM:
            raise TooNear("the scales are not yet in order here")

    def _largest(self, scale: Scale) -> arb:
        parts = {
            index: constant_ball(rate_expr(entry), BITS).real * self._basis[index]
            for index, entry in enumerate(scale)
            if entry != 0
        }
        if not parts:
            return arb(1)
        leading, *later = parts.values()
        if list(parts) != [_POWER]:
            # If the leading part outweighs the rising ones at the start, it does so ever more.
            self.require_ordered()
            if not sum((part for part in later if not part < 0), leading) < 0:
                raise TooNear("a falling scale still rises here")
        return sum(later, leading).exp()
