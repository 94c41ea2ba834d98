"""Real intervals kept by their ends, which may be infinite. Unlike a ball, [0, 1]*[0, 1] stays above zero.

Every operation holds at the points where it is defined, so 1/[0, 1] is [1, oo].
"""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import Any, NamedTuple

from flint import acb, arb

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import ball_at
from emproof.verify.functions.enclosing import NAN, exact_integer
from emproof.verify.functions.formulas import conditions, span_of
from emproof.verify.functions.record import Function
from emproof.verify.functions.table import record
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr
from emproof.verify.series.exact import BITS

INFINITE, ZERO_END, ONE_END = arb.pos_inf(), arb(0), arb(1)


class Interval(NamedTuple):
    low: arb  # both ends are exact
    high: arb

    @property
    def ball(self) -> arb:
        return self.low.union(self.high) if self.is_finite else arb("nan")

    @property
    def is_finite(self) -> bool:
        return bool(self.low.is_finite() and self.high.is_finite())

    def meet(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), min(self.high, other.high))


EVERYTHING = Interval(-INFINITE, INFINITE)


def between(low: arb, high: arb) -> Interval:
    """The interval from below one ball to above another. One that is not finite leaves its side without a bound."""
    return Interval(low.lower() if low.is_finite() else -INFINITE, high.upper() if high.is_finite() else INFINITE)


def around(ball: arb) -> Interval:
    return between(ball, ball)


def negate(x: Interval) -> Interval:
    return between(-x.high, -x.low)


def add(x: Interval, y: Interval) -> Interval:
    return between(x.low + y.low, x.high + y.high)


def _corner(a: arb, b: arb) -> tuple[arb, arb]:
    if a.is_zero() or b.is_zero():
        return ZERO_END, ZERO_END
    if (product := a * b).is_finite():
        return product.lower(), product.upper()
    end = INFINITE if (a > 0) == (b > 0) else -INFINITE
    return end, end


def multiply(x: Interval, y: Interval) -> Interval:
    lows, highs = zip(*(_corner(a, b) for a in x for b in y), strict=True)
    return Interval(min(lows), max(highs))


def modulus(x: Interval) -> Interval:
    if x.low >= 0:
        return x
    return negate(x) if x.high <= 0 else Interval(ZERO_END, max(negate(x).high, x.high))


def reciprocal(x: Interval) -> Interval:
    if x.low >= 0 and x.high > 0:
        return between(1 / x.high if x.high.is_finite() else ZERO_END, 1 / x.low)
    return negate(reciprocal(negate(x))) if x.high <= 0 and x.low < 0 else EVERYTHING


def _rising(function: Callable[[arb], arb], x: Interval, image: Interval = EVERYTHING) -> Interval:
    low, high = (function(end) if end.is_finite() else end for end in x)
    return between(low, high).meet(image)


def _power(base: Interval, exponent: Interval) -> Interval | None:
    n = exact_integer(acb(exponent.low)) if exponent.low == exponent.high else None
    if n is not None and abs(n) < 2**60:
        if n <= 0:
            return reciprocal(_whole_power(base, -n)) if n else Interval(ONE_END, ONE_END)
        return _whole_power(base, n)
    if base.low < 0 or not base.high > 0:
        return None
    return _rising(arb.exp, multiply(exponent, _rising(arb.log, base)), Interval(ZERO_END, INFINITE))


def _whole_power(base: Interval, n: int) -> Interval:
    return _rising(lambda end: end**n, base if n % 2 else modulus(base))


def _ends(span: Span) -> list[arb]:
    return [INFINITE if end is None else ball_at(end, {}, BITS).real for end in (span.low, span.high)]


def span_interval(algebra: Algebra, node: Expr) -> Interval | None:
    """The exact bounds on a node over the whole domain, rounded outward."""
    return between(*_ends(span)) if (span := algebra.span(node)).real else None


def _membership(span: Span) -> Callable[[Interval], bool]:
    low, high = _ends(span)

    def test(x: Interval) -> bool:
        above = span.low is None or (x.low > low if span.low_open else x.low >= low)
        below = span.high is None or (x.high < high if span.high_open else x.high <= high)
        return bool(above and below and (not span.integer or (x.low == x.high and x.low.is_integer())))

    return test


@cache
def _ranges(function: Function) -> list[tuple[list[tuple[int, Callable[[Interval], bool]]], Interval, int]]:
    """The record's ranges: for each the tests of its operands by their places, its values and its trend."""
    return [
        (
            [(function.operands.index(operand.name), _membership(span)) for operand, span in conditions(fact.where)],
            between(*_ends(span_of(fact.values))),
            fact.trend,
        )
        for fact in function.ranges
        if not fact.part
    ]


def _by_record(function: Function, operands: Sequence[Interval]) -> Interval | None:
    place, found = function.argument, []

    def at(end: arb) -> arb:
        balls = [acb(end if index == place else operand.ball) for index, operand in enumerate(operands)]
        value = function.ball(*balls) if all(map(acb.is_finite, balls)) else NAN
        return value.real if value.is_finite() else INFINITE  # at a pole, one part alone may be finite

    for tests, values, trend in _ranges(function):
        if all(test(operands[index]) for index, test in tests):
            found.append(between(*map(at, operands[place][::trend])).meet(values) if trend else values)
    if not found and len(operands) == 1 and (x := operands[0]).low < 0 < x.high:  # it may turn at 0
        left, right = (_by_record(function, [half]) for half in (Interval(x.low, ZERO_END), Interval(ZERO_END, x.high)))
        return left and right and Interval(min(left.low, right.low), max(left.high, right.high))
    return reduce(Interval.meet, found) if found else None


_WITHIN_ONE = Interval(-ONE_END, ONE_END)
_RULES: dict[str, Any] = {  # each takes one interval for each operand
    "add": lambda *terms: reduce(add, terms),
    "mul": lambda *factors: reduce(multiply, factors),
    "neg": negate,
    "div": lambda top, bottom: multiply(top, reciprocal(bottom)),
    "pow": _power,
    "abs": modulus,
    "re": lambda x: x,
    "conjugate": lambda x: x,
    "sin": lambda x: around(x.ball.sin()).meet(_WITHIN_ONE),
    "cos": lambda x: around(x.ball.cos()).meet(_WITHIN_ONE),
    "floor": lambda x: _rising(arb.floor, x),
    "sign": lambda x: _rising(arb.sgn, x, _WITHIN_ONE),
}


def apply(function: str, operands: Sequence[Interval]) -> Interval | None:
    """The function's values on the intervals; None if they may not be real."""
    if function in _RULES:
        result: Interval | None = _RULES[function](*operands)
        return result
    return _by_record(record(function, len(operands)), operands)
