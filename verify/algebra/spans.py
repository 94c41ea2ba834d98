"""Interval arithmetic with exact, possibly open or infinite ends: sin(t) lies in (0, 1] for t in (0, pi)."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

from emproof.verify.algebra.constants import constant_floor, constant_sign
from emproof.verify.algebra.ring import ABOVE_ZERO, Signs
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import COMPLEX, POSITIVE, REAL, WORDS, Span
from emproof.verify.language.tree import INFINITY, ONE, PI, ZERO, Expr, Operand, call, infinite_sign, wrap

NONNEGATIVE = WORDS["nonnegative"]
_HAIR = Fraction(1, 2**40)


class End(NamedTuple):
    at: Expr
    open: bool


def ends(span: Span) -> tuple[End, End]:
    return End(span.low or -INFINITY, span.low_open), End(span.high or INFINITY, span.high_open)


def between(low: End, high: End) -> Span:
    low_at, high_at = (None if infinite_sign(end.at) else end.at for end in (low, high))
    return Span(low=low_at, high=high_at, low_open=low.open or not low_at, high_open=high.open or not high_at)


def closed(low: Operand, high: Operand) -> Span:
    return between(End(wrap(low), False), End(wrap(high), False))


def compare(first: Expr, second: Expr) -> int:
    if first is second or infinite_sign(first) or infinite_sign(second):
        difference = infinite_sign(first) - infinite_sign(second)
        return (difference > 0) - (difference < 0)
    sign = constant_sign(first - second)
    if sign is None:
        raise Unsettled(f"cannot compare {first} with {second}")
    return sign


ANGLES = between(End(-PI, True), End(PI, False))
_RIGHT_HALF = closed(-PI / 2, PI / 2)
# The part of each inverse function that its principal branch confines, whatever its operand.
PRINCIPAL_PARTS = {
    **dict.fromkeys([("im", "log"), ("im", "acosh")], ANGLES),
    **dict.fromkeys([("re", "asin"), ("re", "atan"), ("im", "asinh"), ("im", "atanh")], _RIGHT_HALF),
    ("re", "acos"): closed(0, PI),
    ("re", "sqrt"): NONNEGATIVE,
}


def _outermost(candidates: Iterable[End], side: int) -> End:
    def outer(first: End, second: End) -> End:
        try:
            order = side * compare(first.at, second.at)
        except Unsettled:  # they may be equal in disguise
            return End(first.at + side * wrap(_HAIR) + side * call("abs", first.at - second.at), False)
        return first if order > 0 or (order == 0 and second.open) else second

    return reduce(outer, candidates)


def hull(candidates: list[End]) -> Span:
    return between(_outermost(candidates, -1), _outermost(candidates, 1))


def clip(span: Span, bound: Span) -> Span:
    """The intersection of two real spans."""

    def inner(first: End, second: End, side: int) -> End:
        order = side * compare(first.at, second.at)
        return second if order > 0 or (order == 0 and second.open) else first

    (low, high), (bound_low, bound_high) = ends(span), ends(bound)
    return replace(between(inner(low, bound_low, -1), inner(high, bound_high, 1)), integer=span.integer)


def within(span: Span, bound: Span) -> bool:
    """Whether a span lies in the closure of `bound`."""
    (low, high), (bound_low, bound_high) = ends(span), ends(bound)
    return span.real and compare(low.at, bound_low.at) >= 0 and compare(high.at, bound_high.at) <= 0


def span_signs(span: Span) -> Signs | None:
    if not span.real:
        return None
    (low, low_open), (high, high_open) = ends(span)
    below, above = compare(low, ZERO), compare(high, ZERO)
    has_zero = (below < 0 or (below == 0 and not low_open)) and (above > 0 or (above == 0 and not high_open))
    return frozenset(sign for sign, taken in ((-1, below < 0), (0, has_zero), (1, above > 0)) if taken)


def signs_span(signs: Signs) -> Span:
    low, high = (End(side * INFINITY, True) if side in signs else End(ZERO, 0 not in signs) for side in (-1, 1))
    return between(low, high)


def _negate(span: Span) -> Span:
    low, high = ends(span)
    return between(End(-high.at, high.open), End(-low.at, low.open))


def _add(first: Span, second: Span) -> Span:
    def total(one: End, other: End) -> End:
        infinite = next((end for end in (one, other) if infinite_sign(end.at)), None)
        return infinite or End(one.at + other.at, one.open or other.open)

    return between(*map(total, ends(first), ends(second)))


def _multiply(first: Span, second: Span) -> Span:
    def corner(one: End, other: End) -> End:
        sign = compare(one.at, ZERO) * compare(other.at, ZERO)
        if not sign:
            return End(ZERO, all(end.open for end in (one, other) if not compare(end.at, ZERO)))
        infinite = infinite_sign(one.at) or infinite_sign(other.at)
        return End(sign * INFINITY if infinite else one.at * other.at, one.open or other.open)

    return hull([corner(one, other) for one, other in product(ends(first), ends(second))])


def _through(span: Span, function: Callable[[Expr], Expr], limits: dict[Expr, Expr]) -> Span:
    """The image under a strictly monotone function, whose `limits` stand in where it has no value."""

    def image(end: End) -> End:
        limit = next((value for at, value in limits.items() if not compare(end.at, at)), None)
        if limit is not None:
            return End(limit, end.open or bool(infinite_sign(limit)))
        value = function(end.at)
        exact = (whole for whole in (ZERO, ONE, -ONE) if constant_sign(value - whole) == 0)
        return End(next(exact, value), end.open)

    return hull([image(end) for end in ends(span)])


def _modulus(span: Span) -> Span:
    if not span.real:
        return NONNEGATIVE
    signs = span_signs(span) or frozenset()
    if -1 not in signs or 1 not in signs:
        return _negate(span) if -1 in signs else span
    return between(End(ZERO, False), _outermost([ends(span)[1], ends(_negate(span))[1]], 1))


def _reciprocal(span: Span) -> Span:
    signs = span_signs(span) or frozenset()
    if -1 in signs:
        return REAL if 1 in signs else _negate(_reciprocal(_negate(span)))
    return _through(span, lambda x: 1 / x, {ZERO: INFINITY, INFINITY: ZERO}) if 1 in signs else REAL


def _power(base: Span, exponent: Span) -> Span:
    power = exponent.low if exponent.low is exponent.high else None
    if power is not None and (power.integer is not None or within(base, NONNEGATIVE)):
        if compare(power, ZERO) <= 0:
            return _reciprocal(_power(base, closed(-power, -power))) if compare(power, ZERO) else closed(1, 1)
        base = _modulus(base) if (power.integer or 1) % 2 == 0 else base
        return _through(base, lambda x: x**power, {INFINITY: INFINITY, -INFINITY: -INFINITY, ZERO: ZERO})
    if span_signs(base) == ABOVE_ZERO:
        return _monotone("exp", _multiply(exponent, _monotone("log", base)))
    if within(base, NONNEGATIVE):
        return closed(0, 1) if within(base, closed(0, 1)) and within(exponent, NONNEGATIVE) else NONNEGATIVE
    if not exponent.integer:
        return COMPLEX
    return closed(-1, 1) if within(base, closed(-1, 1)) and within(exponent, NONNEGATIVE) else REAL


# Where each is real and strictly monotone, and its limits.
_UNBOUNDED = {-INFINITY: -INFINITY, INFINITY: INFINITY}
MONOTONE: dict[str, tuple[Span, dict[Expr, Expr]]] = {
    "exp": (REAL, {-INFINITY: ZERO, INFINITY: INFINITY}),
    "log": (NONNEGATIVE, {ZERO: -INFINITY, INFINITY: INFINITY}),
    "sqrt": (NONNEGATIVE, {ZERO: ZERO, INFINITY: INFINITY}),
    "sinh": (REAL, _UNBOUNDED),
    "asinh": (REAL, _UNBOUNDED),
    "acosh": (closed(1, INFINITY), {INFINITY: INFINITY}),
    "tanh": (REAL, {-INFINITY: -ONE, INFINITY: ONE}),
    "atanh": (closed(-1, 1), {-ONE: -INFINITY, ONE: INFINITY}),
    "atan": (REAL, {-INFINITY: -PI / 2, INFINITY: PI / 2, ONE: PI / 4, -ONE: -PI / 4}),
    "asin": (closed(-1, 1), {-ONE: -PI / 2, ONE: PI / 2}),
    "acos": (closed(-1, 1), {-ONE: PI, ONE: ZERO}),
    "erf": (REAL, {-INFINITY: -ONE, INFINITY: ONE}),
    "erfc": (REAL, {-INFINITY: wrap(2), INFINITY: ZERO}),
    "LambertW": (NONNEGATIVE, {INFINITY: INFINITY}),
}


def _monotone(function: str, span: Span) -> Span:
    where, limits = MONOTONE[function]
    return _through(span, lambda x: call(function, x), limits) if within(span, where) else COMPLEX


def _cosine(span: Span) -> Span:
    if span.low is None or span.high is None:
        return closed(-1, 1)
    first, last = constant_floor(span.low / PI), constant_floor(span.high / PI)
    if first is None or last is None or last - first > 2:
        return closed(-1, 1)
    peaks = [k for k in range(first + 1, last + 1) if compare(k * PI, span.high) < 0]
    at_ends = ends(_through(span, lambda x: call("cos", x), {}))
    return hull([*at_ends, *(End(wrap(1 - k % 2 * 2), False) for k in peaks)])


def _sine(span: Span) -> Span:
    return _cosine(_add(span, closed(-PI / 2, -PI / 2)))


def _sinc(span: Span) -> Span:
    size = _modulus(span)
    if size.high is not None and compare(size.high, PI) <= 0:  # it falls from 0 to pi
        return _through(size, lambda x: call("sinc", x), {ZERO: ONE, PI: ZERO})
    return between(End(wrap(-1) / 4, True), End(ONE, 0 not in (span_signs(span) or {0})))


def _bessel(function: str, order: Span, x: Span) -> Span:
    bounded = function == "besselj" or (function == "jn" and within(order, NONNEGATIVE))
    if order.integer and bounded:
        return closed(-1, 1)
    if span_signs(x) == ABOVE_ZERO and (
        function == "besselk" or (function == "besseli" and within(order, NONNEGATIVE))
    ):
        return POSITIVE
    without_cut = order.integer and function in ("besseli", "jn", "yn")
    return REAL if without_cut or within(x, NONNEGATIVE) else COMPLEX


def _legendre(degree: Span, x: Span) -> Span:
    if degree.integer:
        return closed(-1, 1) if within(x, closed(-1, 1)) else REAL
    return REAL if within(x, closed(-1, INFINITY)) else COMPLEX


def _floor(span: Span) -> Span:
    low, high = (None if end is None else constant_floor(end) for end in (span.low, span.high))
    return closed(-INFINITY if low is None else low, INFINITY if high is None else high)


def _angle(y: Span, x: Span) -> Span:
    upward, across = (span_signs(span) or frozenset() for span in (y, x))
    if across == ABOVE_ZERO:
        return _monotone("atan", _multiply(y, _reciprocal(x)))
    span = ANGLES if -1 in across else _RIGHT_HALF
    if -1 not in upward:
        return clip(span, between(End(ZERO, 0 not in upward), End(PI, 0 not in upward)))
    return clip(span, WORDS["negative"]) if upward == {-1} else span


_OF_REAL_OPERANDS: dict[str, Any] = {  # each takes one span for each operand
    "add": lambda *terms: reduce(_add, terms),
    "mul": lambda *factors: reduce(_multiply, factors),
    "neg": _negate,
    "div": lambda top, bottom: _multiply(top, _reciprocal(bottom)),
    "pow": _power,
    "atan2": _angle,
    "cos": _cosine,
    "sin": _sine,
    "tan": lambda x: _multiply(_sine(x), _reciprocal(_cosine(x))),
    "cot": lambda x: _multiply(_cosine(x), _reciprocal(_sine(x))),
    "sinc": _sinc,
    "cosh": lambda x: _through(_modulus(x), lambda end: call("cosh", end), {INFINITY: INFINITY}),
    "re": lambda x: x,
    "conjugate": lambda x: x,
    "im": lambda _: closed(0, 0),
    "sign": lambda x: closed(min(span_signs(x) or {-1}), max(span_signs(x) or {1})),
    "floor": _floor,
    "gamma": lambda x: POSITIVE if within(x, NONNEGATIVE) else REAL,
    "factorial": lambda x: POSITIVE if within(x, closed(-1, INFINITY)) else REAL,
    "binomial": lambda *_: REAL,
    "Si": lambda x: clip(closed(-2, 2), signs_span(span_signs(x) or frozenset({-1, 0, 1}))),
    "Cin": lambda x: NONNEGATIVE if 0 in (span_signs(x) or {0}) else POSITIVE,
    "Ci": lambda x: REAL if within(x, NONNEGATIVE) else COMPLEX,
    "Ei": lambda _: REAL,
    "elliptic_k": lambda x: POSITIVE if within(x, closed(-INFINITY, 1)) else COMPLEX,
    "elliptic_e": lambda x: POSITIVE if within(x, closed(-INFINITY, 1)) else COMPLEX,
    "legendre": _legendre,
    "assoc_legendre": lambda _n, _m, x: REAL if within(x, closed(-1, 1)) else COMPLEX,
}
_OF_ANY_OPERANDS: dict[str, Callable[..., Span]] = {
    "abs": _modulus,
    "re": lambda _: REAL,
    "im": lambda _: REAL,
    "arg": lambda _: ANGLES,
    "atan2": lambda *_: ANGLES,
}
_KEEPS_INTEGERS = ("add", "mul", "neg", "abs")


def apply(function: str, operands: list[Span]) -> Span:
    """A span that holds every value of `function` on these spans, where it is defined."""
    span = COMPLEX
    all_real = all(operand.real for operand in operands)
    if all_real and function in _OF_REAL_OPERANDS:
        span = _OF_REAL_OPERANDS[function](*operands)
    elif function in _OF_ANY_OPERANDS:
        span = _OF_ANY_OPERANDS[function](*operands)
    elif all_real and function in MONOTONE and len(operands) == 1:
        span = _monotone(function, *operands)
    elif all_real and function in ("besselj", "bessely", "besseli", "besselk", "jn", "yn"):
        span = _bessel(function, *operands)
    whole_power = function == "pow" and within(operands[1], NONNEGATIVE)
    keeps = (function in _KEEPS_INTEGERS or whole_power) and all(operand.integer for operand in operands)
    return replace(span, integer=span.real and (keeps or function == "floor"))
