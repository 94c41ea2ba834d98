"""Simple exact numbers: those that a range holds, and what an expression is at one."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor

from flint import ctx

from emproof.verify.algebra.constants import constant_ball, constant_sign
from emproof.verify.algebra.points import Point, ball_at
from emproof.verify.algebra.ring import Signs
from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.bounds.exact import BITS, Exact
from emproof.verify.bounds.models import Range
from emproof.verify.language.tree import BINDERS, PI, Expr, call, substitute, wrap

_UNITS = (PI, 1 / PI, call("exp", 1), call("exp", -1), call("log", 2))
_MAX_HEIGHT = 10**6
_ZERO_AT_POLES = {"tan": "cos", "cot": "sin"}


def hull(value: Expr) -> Range:
    """Rationals on both sides of a real constant, or the constant itself."""
    if value.rational is not None:
        return value.rational, value.rational
    ball = constant_ball(value, BITS).real
    return exact_fraction(ball) - exact_fraction(ball.rad()), exact_fraction(ball) + exact_fraction(ball.rad())


def simplest_fraction(low: Fraction, high: Fraction) -> Fraction:
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest_fraction(-high, -low)
    if ceil(low) <= high:
        return Fraction(ceil(low))
    whole = floor(low)
    return whole + 1 / simplest_fraction(1 / (high - whole), 1 / (low - whole))


def decimals_towards(value: Fraction) -> Iterator[Fraction]:
    """`value` rounded to ever more digits."""
    first = len(str(value.denominator)) - len(str(abs(value.numerator)))
    return iter(dict.fromkeys(round(value, digits) for digits in range(first, first + BITS // 3)))


def landmarks(low: Fraction, high: Fraction) -> Iterator[Expr]:
    """The simplest numbers of several kinds in a range, or very near it."""
    yield wrap(simplest_fraction(low, high))
    if low <= 0 <= high:
        return
    for unit in _UNITS:
        size = hull(unit)[0]
        if _is_simple(multiple := simplest_fraction(low / size, high / size)):
            yield multiple * unit
    if _is_simple(square := simplest_fraction(*sorted((low * low, high * high)))):
        yield call("sqrt", square) * (1 if low > 0 else -1)
    if 0 < low < high < _MAX_HEIGHT:
        with ctx.workprec(BITS):
            power = simplest_fraction(*sorted(exact_fraction(rational_ball(end).log()) for end in (low, high)))
        if _is_simple(power):
            yield call("exp", power)


def _is_simple(value: Fraction) -> bool:
    return abs(value.numerator) * value.denominator < _MAX_HEIGHT


def holds_at(expr: Expr, point: Point, allowed: Signs) -> bool:
    """Whether the real part of `expr` is shown to have an allowed sign at `point`, or to be undefined there."""
    value = substitute(expr, point)
    if not ball_at(value, {}, BITS).is_finite() and _is_undefined(value):
        return True
    return any(ball_at(value, {}, bits).is_finite() for bits in (BITS, 8 * BITS)) and constant_sign(value) in allowed


def _is_undefined(value: Expr) -> bool:
    if value.op in BINDERS or ball_at(value, {}, BITS).is_finite():
        return False
    if any(map(_is_undefined, value.args)):
        return True
    match value.op, value.args:
        case "div" | "log" | "Ci" | "Ei" | "bessely" | "besselk", (*_, x):
            return Exact.of(x).is_zero()
        case "pow", (base, power):
            return Exact.of(power).ball.real < 0 and Exact.of(base).is_zero()
        case "tan" | "cot", (x,):
            return Exact.of(call(_ZERO_AT_POLES[value.op], x)).is_zero()
        case "atanh", (x,):
            return Exact.of(1 - x * x).is_zero()
    return False
