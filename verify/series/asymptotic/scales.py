"""Scales of growth as w -> oo: products of powers of w, of its repeated logarithms, and of exponentials."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from emproof.verify.algebra.facts import Algebra
from emproof.verify.language.tree import ONE, Expr, wrap

# A scale is exp(sum of rate * key), with real rates that are constant in w. A key tends to oo: it is the k-th
# repeated logarithm of w (w itself for 0), or a large scale that is none of these.
Scale: TypeAlias = "frozenset[tuple[Key, Expr]]"
Key: TypeAlias = "int | Scale"

UNIT: Scale = frozenset()


def key_scale(key: Key) -> Scale:
    """The scale that is equal to the key."""
    return frozenset({(key + 1, ONE)}) if isinstance(key, int) else key


def scale_key(scale: Scale) -> Key:
    """The key that is equal to a large scale."""
    (key, rate), *others = scale
    return key - 1 if isinstance(key, int) and key > 0 and rate is ONE and not others else scale


class Scales:
    """Products and comparisons of scales, whose rates may hold parameters."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self._tidied: dict[Expr, Expr] = {}
        self._orders: dict[tuple[Scale, Scale], int | None] = {}

    def tidy(self, expr: Expr) -> Expr:
        if expr.rational is not None:
            return wrap(expr.rational)
        if expr not in self._tidied:
            self._tidied[expr] = simple = self.algebra.simplify(expr)
            self._tidied.setdefault(simple, simple)
        return self._tidied[expr]

    def build(self, pairs: Iterable[tuple[Key, Expr]]) -> Scale:
        rates: dict[Key, Expr] = {}
        for key, rate in pairs:
            rates[key] = self.tidy(rates[key] + rate if key in rates else rate)
        return frozenset((key, rate) for key, rate in rates.items() if rate.rational != 0)

    def times(self, first: Scale, second: Scale) -> Scale:
        return self.build([*first, *second]) if first and second else first or second

    def power(self, scale: Scale, exponent: Expr) -> Scale:
        return self.build((key, rate * exponent) for key, rate in scale)

    def compare(self, first: Scale, second: Scale) -> int | None:
        """1, 0 or -1 if the quotient is oo, 1 or 0 in the limit for all parameters; None if that is not shown."""
        if first == second:
            return 0
        if (first, second) not in self._orders:
            order = self._growth(self.times(first, self.power(second, -ONE)))
            self._orders[first, second], self._orders[second, first] = order, order and -order
        return self._orders[first, second]

    def _growth(self, scale: Scale) -> int | None:
        if not scale:
            return 0
        for key, rate in scale:
            if all(other == key or self._outgrows(key, other) for other, _ in scale):
                return next((sign for sign in (1, -1) if self.algebra.is_positive(sign * rate)), None)
        return None

    def _outgrows(self, key: Key, other: Key) -> bool:
        if isinstance(key, int) and isinstance(other, int):
            return key < other
        return self.compare(key_scale(key), key_scale(other)) == 1
