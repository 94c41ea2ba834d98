"""Guesses at the exact point in a small range where an expression is zero or singular, and its sign there."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from flint import arb, ctx

from emproof.verify.algebra.constants import constant_ball, constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, ball_at
from emproof.verify.algebra.regularity import certain_poles
from emproof.verify.algebra.ring import Signs
from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.language.tree import BINDERS, PI, Expr, call, substitute, wrap
from emproof.verify.series.exact import BITS, Exact, simplest_fraction
from emproof.verify.series.models import Range

_E = call("exp", 1)
# A map that makes a positive number of this kind rational, and its inverse.
_KINDS: tuple[tuple[Callable[[arb], arb], Callable[[Expr], Expr]], ...] = (
    (lambda x: x / arb.pi(), lambda r: r * PI),
    (lambda x: x * arb.pi(), lambda r: r / PI),
    (lambda x: x / arb.const_e(), lambda r: r * _E),
    (lambda x: x * x, lambda r: call("sqrt", r)),
    (lambda x: x**3, lambda r: r ** Fraction(1, 3)),
    (lambda x: x * x - x, lambda r: (call("sqrt", 4 * r + 1) + 1) / 2),
    (lambda x: x * x + x, lambda r: (call("sqrt", 4 * r + 1) - 1) / 2),
    (lambda x: x * x - 2 * x, lambda r: call("sqrt", r + 1) + 1),
    (lambda x: x * x + 2 * x, lambda r: call("sqrt", r + 1) - 1),
    (arb.log, lambda r: call("exp", r)),
    (arb.exp, lambda r: call("log", r)),
    (arb.cos, lambda r: call("acos", r)),
    (arb.sin, lambda r: call("asin", r)),
    (arb.tan, lambda r: call("atan", r)),
)
_MAX_HEIGHT = 10**4


def hull(value: Expr) -> Range:
    """Rationals on both sides of a real constant, or the constant itself."""
    if value.rational is not None:
        return value.rational, value.rational
    ball = constant_ball(value, BITS).real
    return exact_fraction(ball) - exact_fraction(ball.rad()), exact_fraction(ball) + exact_fraction(ball.rad())


def decimals_towards(value: Fraction) -> Iterator[Fraction]:
    """`value` rounded to ever more digits."""
    first = len(str(value.denominator)) - len(str(abs(value.numerator)))
    return iter(dict.fromkeys(round(value, digits) for digits in range(first, first + BITS // 3)))


def simple_numbers(low: Fraction, high: Fraction) -> Iterator[Expr]:
    """The simplest numbers of several kinds in a range, or very near it."""
    yield wrap(simplest_fraction(low, high))
    if low <= 0 <= high or max(-low, high) > _MAX_HEIGHT:
        return
    sign, middle = (1 if low > 0 else -1), abs(low + high) / 2
    for forward, backward in _KINDS:
        with ctx.workprec(BITS):
            images = [forward(rational_ball(abs(end))) for end in (low, high)]
        if not all(image.is_finite() and abs(image) < _MAX_HEIGHT for image in images):
            continue
        image = simplest_fraction(*sorted(map(exact_fraction, images)))
        if abs(image.numerator) * image.denominator < _MAX_HEIGHT:
            ball = ball_at(value := backward(wrap(image)), {}, BITS)
            if ball.is_finite() and ball.imag.is_zero() and abs(hull(value)[0] - middle) <= high - low:
                yield sign * value


def holds_at(expr: Expr, point: Point, allowed: Signs) -> bool:
    """Whether the real part of `expr` is shown to have an allowed sign at `point`, or to be undefined there."""
    value = substitute(expr, point)
    if not ball_at(value, {}, BITS).is_finite() and _is_undefined(value):
        return True
    return any(ball_at(value, {}, bits).is_finite() for bits in (BITS, 8 * BITS)) and constant_sign(value) in allowed


def _is_undefined(value: Expr) -> bool:
    if value.op in BINDERS or ball_at(value, {}, BITS).is_finite():
        return False
    return any(map(_is_undefined, value.args)) or any(Exact.of(z).is_zero() for z in certain_poles(Algebra({}), value))
