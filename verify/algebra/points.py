"""Exact points of a domain."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from random import Random

from flint import acb

from emproof.verify.algebra.constants import constant_ball, constant_floor, constant_is_real, constant_sign
from emproof.verify.balls.evaluate import Binders, evaluate
from emproof.verify.errors import InputError
from emproof.verify.functions.enclosing import NAN
from emproof.verify.language.domain import Domain, Span, interior
from emproof.verify.language.tree import ZERO, Expr, I, wrap

Point = dict[str, Expr]

_NONZERO_BITS = (64, 256, 2048)
_FIRST_INTEGERS, _MAX_INTEGER_CHOICES, _FAR_INTEGER = 6, 40, 100


@lru_cache(maxsize=20_000)
def contains_value(span: Span, value: Expr) -> bool | None:
    """Whether a constant lies in the span; None if that cannot be settled."""
    if not constant_ball(value, 256).is_finite():
        return None
    if not span.real:
        return True
    if not constant_is_real(value):
        return None if constant_ball(value, 256).imag.contains(0) else False
    margins = [
        (constant_sign(side * (value - end)), is_open)
        for end, is_open, side in ((span.low, span.low_open, 1), (span.high, span.high_open, -1))
        if end is not None
    ]
    if any(sign is not None and sign < is_open for sign, is_open in margins):
        return False
    if any(sign is None for sign, _ in margins):
        return None
    if not span.integer:
        return True
    whole = constant_floor(value)
    return None if whole is None else constant_sign(value - whole) == 0


def open_part(domain: Domain) -> dict[str, Span]:
    """The interior, except that a span of one point stays: without its ends, nothing would be left of it."""
    points = {
        name: span
        for name, span in domain.items()
        if span.low and span.high and not constant_sign(span.high - span.low)
    }
    return interior(domain) | points


def first_integers(span: Span, count: int) -> list[Expr]:
    """The `count` integers of a span that lie nearest to zero. Its ends must be whole and closed."""
    low, high = (None if end is None else end.integer for end in (span.low, span.high))
    start = 0 if low is None else max(0, low)
    start = start if high is None else min(start, high)
    nearby = (start + step * side for step in range(count) for side in (1, -1))
    inside = (n for n in dict.fromkeys(nearby) if (low is None or n >= low) and (high is None or n <= high))
    return [wrap(n) for n in islice(inside, count)]


def integer_choices(domain: Domain) -> Iterator[Point]:
    """Points with small values of the whole symbols, then with each one large; just {} if there are none."""
    whole = {name: first_integers(span, _FIRST_INTEGERS) for name, span in domain.items() if span.integer}
    for values in islice(product(*whole.values()), _MAX_INTEGER_CHOICES):
        yield dict(zip(whole, values, strict=True))
    first = {name: values[0] for name, values in whole.items()}
    for name, step in product(whole, (_FAR_INTEGER, -_FAR_INTEGER)):
        if contains_value(domain[name], first[name] + step):
            yield first | {name: first[name] + step}


def _generic_value(span: Span, random: Random) -> Expr:
    if span.integer:
        return random.choice(first_integers(span, _FIRST_INTEGERS) or [span.low or ZERO])  # an empty sum has none
    share = Fraction(random.randrange(5, 97), 101)  # a prime, so that no multiple is special
    if not span.real:
        return wrap(4 * share - 2) + I * Fraction(random.randrange(-150, 150) or 1, 103)
    if span.low is not None and span.high is not None:
        return span.low + share * (span.high - span.low)
    if span.low is not None:
        return span.low + 3 * share
    return wrap(6 * share - 3) if span.high is None else span.high - 3 * share


def generic_points(domain: Domain, count: int, seed: int = 0) -> list[Point]:
    """Seeded points inside the domain, of moderate size and with nothing special about them."""
    random = Random(seed)
    return [{name: _generic_value(domain[name], random) for name in sorted(domain)} for _ in range(count)]


def ball_at(expr: Expr, point: Mapping[str, Expr], prec: int, binders: Binders | None = None) -> acb:
    """A ball of `expr` at an exact point. It is not finite where `expr` is undefined or past a limit."""
    try:
        balls = {name: constant_ball(value, prec) for name, value in point.items()}
        return evaluate(expr, balls, prec, binders=binders)
    except InputError:
        return NAN


def is_nonzero_at(expr: Expr, point: Point, binders: Binders | None = None) -> bool:
    return any(
        (ball := ball_at(expr, point, bits, binders)).is_finite() and not ball.contains(0) for bits in _NONZERO_BITS
    )
