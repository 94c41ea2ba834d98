"""Real intervals kept by their ends, which may be infinite. Unlike a ball, [0, 1]*[0, 1] stays above zero.

Every operation holds at the points where it is defined, so 1/[0, 1] is [1, oo].
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

from flint import acb, arb

from emproof.verify.balls.functions import FUNCTIONS
from emproof.verify.functions.special import exact_integer

INFINITE, NIL, UNIT = arb.pos_inf(), arb(0), arb(1)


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
    """From below one ball to above another. One that is not finite leaves its side without a bound."""
    return Interval(low.lower() if low.is_finite() else -INFINITE, high.upper() if high.is_finite() else INFINITE)


def around(ball: arb) -> Interval:
    return between(ball, ball)


def negate(x: Interval) -> Interval:
    return between(-x.high, -x.low)


def add(x: Interval, y: Interval) -> Interval:
    return between(x.low + y.low, x.high + y.high)


def _corner(a: arb, b: arb) -> tuple[arb, arb]:
    if a.is_zero() or b.is_zero():
        return NIL, NIL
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
    return negate(x) if x.high <= 0 else Interval(NIL, max(negate(x).high, x.high))


def reciprocal(x: Interval) -> Interval:
    if x.low >= 0 and x.high > 0:
        return between(1 / x.high if x.high.is_finite() else NIL, 1 / x.low)
    return negate(reciprocal(negate(x))) if x.high <= 0 and x.low < 0 else EVERYTHING


def _rising(function: Callable[[arb], arb], x: Interval, image: Interval = EVERYTHING) -> Interval:
    low, high = (function(end) if end.is_finite() else end for end in x)
    return between(low, high).meet(image)


def _power(base: Interval, exponent: Interval) -> Interval | None:
    n = exact_integer(acb(exponent.low)) if exponent.low == exponent.high else None
    if n is not None and abs(n) < 2**60:
        if n <= 0:
            return reciprocal(_whole_power(base, -n)) if n else Interval(UNIT, UNIT)
        return _whole_power(base, n)
    if base.low < 0 or not base.high > 0:
        return None
    return _monotone("exp", multiply(exponent, _rising(arb.log, base)))


def _whole_power(base: Interval, n: int) -> Interval:
    return _rising(lambda end: end**n, base if n % 2 else modulus(base))


# Where each is real and rises, and bounds on its values.
_NONNEGATIVE, _WITHIN_ONE = Interval(NIL, INFINITE), Interval(-UNIT, UNIT)
_RISING = {
    "exp": (EVERYTHING, _NONNEGATIVE),
    "log": (_NONNEGATIVE, EVERYTHING),
    "sqrt": (_NONNEGATIVE, _NONNEGATIVE),
    "sinh": (EVERYTHING, EVERYTHING),
    "asinh": (EVERYTHING, EVERYTHING),
    "acosh": (Interval(UNIT, INFINITE), _NONNEGATIVE),
    "tanh": (EVERYTHING, _WITHIN_ONE),
    "atanh": (_WITHIN_ONE, EVERYTHING),
    "atan": (EVERYTHING, between(-arb.pi() / 2, arb.pi() / 2)),
    "asin": (_WITHIN_ONE, EVERYTHING),
    "erf": (EVERYTHING, _WITHIN_ONE),
    "LambertW": (_NONNEGATIVE, _NONNEGATIVE),
    "elliptic_k": (Interval(-INFINITE, UNIT), _NONNEGATIVE),
    "floor": (EVERYTHING, EVERYTHING),
    "sign": (EVERYTHING, _WITHIN_ONE),
}
_FALLING = {
    "acos": (_WITHIN_ONE, _NONNEGATIVE),
    "erfc": (EVERYTHING, Interval(NIL, arb(2))),
    "elliptic_e": (Interval(-INFINITE, UNIT), Interval(UNIT, INFINITE)),
}


def _monotone(function: str, x: Interval) -> Interval | None:
    where, image = _RISING.get(function) or _FALLING[function]
    if x.low < where.low or x.high > where.high:
        return None
    first, last = (FUNCTIONS[function](acb(end)).real if end.is_finite() else end for end in x)
    return (between(first, last) if function in _RISING else between(last, first)).meet(image)


def _wave(function: Callable[[arb], arb], x: Interval) -> Interval:
    return around(function(x.ball)).meet(_WITHIN_ONE)


def _bessel_near_zero(function: str, order: Interval, x: Interval) -> Interval | None:
    """K falls for all x > 0, and Y of an order >= 0 rises at least up to 2. Both may be infinite at 0."""
    if order.low != order.high or order.low < 0 or not x.low.is_zero() or not 0 < x.high <= 2:
        return None
    value = FUNCTIONS[function](acb(order.low), acb(x.high)).real
    return between(value, INFINITE) if function == "besselk" else between(INFINITE, value)


_RULES: dict[str, Any] = {  # each takes one interval for each operand
    "add": lambda *terms: reduce(add, terms),
    "mul": lambda *factors: reduce(multiply, factors),
    "neg": negate,
    "div": lambda top, bottom: multiply(top, reciprocal(bottom)),
    "pow": _power,
    "abs": modulus,
    "re": lambda x: x,
    "conjugate": lambda x: x,
    "sin": lambda x: _wave(arb.sin, x),
    "cos": lambda x: _wave(arb.cos, x),
    "besselk": partial(_bessel_near_zero, "besselk"),
    "bessely": partial(_bessel_near_zero, "bessely"),
    "cosh": lambda x: _rising(arb.cosh, modulus(x)),
}


def apply(function: str, operands: Sequence[Interval]) -> Interval | None:
    """None if there is no rule, or if the result may not be real."""
    if function in _RULES:
        result: Interval | None = _RULES[function](*operands)
        return result
    is_monotone = len(operands) == 1 and (function in _RISING or function in _FALLING)
    return _monotone(function, operands[0]) if is_monotone else None
