"""Guesses at the exact point in a small range where an expression is zero or singular."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from flint import arb, ctx

from emproof.verify.algebra.constants import constant_ball
from emproof.verify.algebra.points import ball_at
from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.language.tree import PI, Expr, call, wrap
from emproof.verify.series.exact import BITS, simplest_fraction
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
