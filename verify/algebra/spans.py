"""Interval arithmetic with exact, possibly open or infinite ends: sin(t) lies in (0, 1] for t in (0, pi)."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

from emproof.verify.algebra.constants import constant_floor, constant_sign
from emproof.verify.algebra.signs import ABOVE_ZERO, ANY_SIGN, Signs
from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import conditions, span_of, template
from emproof.verify.functions.record import Function, Range
from emproof.verify.functions.table import record
from emproof.verify.language.domain import COMPLEX, REAL, WORDS, Span
from emproof.verify.language.tree import INFINITY, ONE, PI, ZERO, Expr, Operand, call, infinite_sign, wrap

NONNEGATIVE = WORDS["nonnegative"]
_MINUS_INFINITY = -INFINITY
_MARGIN = Fraction(1, 2**40)


class End(NamedTuple):
    at: Expr
    open: bool


def ends(span: Span) -> tuple[End, End]:
    return End(span.low or _MINUS_INFINITY, span.low_open), End(span.high or INFINITY, span.high_open)


def between(low: End, high: End) -> Span:
    low_at, high_at = (None if infinite_sign(end.at) else end.at for end in (low, high))
    return Span(low=low_at, high=high_at, low_open=low.open or not low_at, high_open=high.open or not high_at)


def closed(low: Operand, high: Operand) -> Span:
    return between(End(wrap(low), False), End(wrap(high), False))


def compare(first: Expr, second: Expr) -> int:
    """The sign of `first - second`, for real or infinite constants. Raises Unsettled if it is not shown."""
    if (a := first.rational) is not None and (b := second.rational) is not None:
        difference = a.numerator * b.denominator - b.numerator * a.denominator
        return (difference > 0) - (difference < 0)
    if first is second or infinite_sign(first) or infinite_sign(second):
        difference = infinite_sign(first) - infinite_sign(second)
        return (difference > 0) - (difference < 0)
    sign = constant_sign(first - second)
    if sign is None:
        raise Unsettled(f"cannot compare {first} with {second}")
    return sign


def _outermost(candidates: Iterable[End], side: int) -> End:
    """The highest end for `side` 1, and the lowest for -1."""

    def outer(first: End, second: End) -> End:
        try:
            order = side * compare(first.at, second.at)
        except Unsettled:  # they may be equal, so take an end that is beyond both
            return End(first.at + side * wrap(_MARGIN) + side * call("abs", first.at - second.at), False)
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
    """The signs of a span's values; None if it is not real."""
    if not span.real:
        return None
    (low, low_open), (high, high_open) = ends(span)
    below, above = compare(low, ZERO), compare(high, ZERO)
    has_zero = (below < 0 or (below == 0 and not low_open)) and (above > 0 or (above == 0 and not high_open))
    return frozenset(sign for sign, taken in ((-1, below < 0), (0, has_zero), (1, above > 0)) if taken)


def signs_span(signs: Signs) -> Span:
    """The smallest span that holds all numbers of these signs."""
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
        if (sign := compare(power, ZERO)) <= 0:
            return _reciprocal(_power(base, closed(-power, -power))) if sign else closed(1, 1)
        if power.integer is not None and power.integer % 2 == 0:
            base = _modulus(base)
        return _through(base, lambda x: x**power, {INFINITY: INFINITY, -INFINITY: -INFINITY, ZERO: ZERO})
    if span_signs(base) == ABOVE_ZERO:
        return _by_record("exp", [_multiply(exponent, _by_record("log", [base]))])
    if within(base, NONNEGATIVE):
        return closed(0, 1) if within(base, closed(0, 1)) and within(exponent, NONNEGATIVE) else NONNEGATIVE
    if not exponent.integer:
        return COMPLEX
    return closed(-1, 1) if within(base, closed(-1, 1)) and within(exponent, NONNEGATIVE) else REAL


def _cosine(span: Span) -> Span:
    if span.low is None or span.high is None:
        return closed(-1, 1)
    first, last = constant_floor(span.low / PI), constant_floor(span.high / PI)
    if first is None or last is None or last - first > 2:
        return closed(-1, 1)
    peaks = [k for k in range(first + 1, last + 1) if compare(k * PI, span.high) < 0]
    at_ends = ends(_through(span, lambda x: call("cos", x), {}))
    return hull([*at_ends, *(End(-ONE if k % 2 else ONE, False) for k in peaks)])


def _sine(span: Span) -> Span:
    return _cosine(_add(span, closed(-PI / 2, -PI / 2)))


def _floor(span: Span) -> Span:
    low, high = (None if end is None else constant_floor(end) for end in (span.low, span.high))
    return closed(-INFINITY if low is None else low, INFINITY if high is None else high)


def is_inside(span: Span, bound: Span) -> bool:
    """Whether every value of a span lies in `bound`."""
    if not bound.real or not span.real or (bound.integer and not span.integer):
        return not bound.real
    for own, limit, inward in zip(ends(span), ends(bound), (1, -1), strict=True):
        margin = inward * compare(own.at, limit.at) if not infinite_sign(limit.at) else 1
        if margin < 0 or (margin == 0 and limit.open and not own.open):
            return False
    return True


def _monotone(function: Function, fact: Range, x: Span) -> Span:
    """The image of a part of the interval on which a function without parameters is monotone."""
    where, values = ends(conditions(fact.where)[0].span), ends(span_of(fact.values))
    limits = {end.at: value.at for end, value in zip(where, values[:: fact.trend], strict=True)}
    for form in function.values:
        if isinstance(form.formula, str) and (point := conditions(form.where)[0].span.low) is not None:
            limits.setdefault(point, template(form.formula))
    return _through(x, lambda end: call(function.name, end), limits)


def _piecewise_monotone(function: Function, x: Span) -> Span | None:
    """The image under one monotone piece, or under two that meet at 0."""
    pieces = [(fact, conditions(fact.where)[0].span) for fact in function.ranges if fact.trend]
    for fact, where in pieces:
        if is_inside(x, where):
            return _monotone(function, fact, x)
    if len(pieces) == 2 and span_signs(x) == ANY_SIGN:
        left, right = (_piecewise_monotone(function, clip(x, WORDS[side])) for side in ("nonpositive", "nonnegative"))
        return hull([*ends(left), *ends(right)]) if left and right else None
    return None


def _by_record(name: str, operands: list[Span]) -> Span:
    function = record(name, len(operands))
    if len(operands) == 1 and operands[0].real and (image := _piecewise_monotone(function, operands[0])):
        return image
    named = dict(zip(function.operands, operands, strict=False))

    def applies(fact: Range) -> bool:
        return not fact.part and all(is_inside(named[operand.name], span) for operand, span in conditions(fact.where))

    found = [span_of(fact.values) for fact in function.ranges if applies(fact)]
    return reduce(clip, found) if found else COMPLEX


EXACT_RULES: dict[str, Any] = {  # each takes one span for each operand
    "add": lambda *terms: reduce(_add, terms),
    "mul": lambda *factors: reduce(_multiply, factors),
    "neg": _negate,
    "div": lambda top, bottom: _multiply(top, _reciprocal(bottom)),
    "pow": _power,
    "cos": _cosine,
    "sin": _sine,
    "abs": _modulus,
    "re": lambda x: x,
    "conjugate": lambda x: x,
    "sign": lambda x: closed(min(span_signs(x) or {-1}), max(span_signs(x) or {1})),
    "floor": _floor,
}
_KEEPS_INTEGERS = ("add", "mul", "neg", "abs")


def apply(function: str, operands: list[Span]) -> Span:
    """A span that holds every value of `function` on these spans, where it is defined."""
    if function in EXACT_RULES and all(operand.real for operand in operands):
        span: Span = EXACT_RULES[function](*operands)
    else:
        span = _by_record(function, operands)
    whole_power = function == "pow" and within(operands[1], NONNEGATIVE)
    keeps = (function in _KEEPS_INTEGERS or whole_power) and all(operand.integer for operand in operands)
    return replace(span, integer=span.real and (keeps or function == "floor"))
