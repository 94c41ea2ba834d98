"""The outcome of a search for a sign, the tests of single points, and where to split a range."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, ball_at, contains_value
from emproof.verify.algebra.regularity import certain_poles
from emproof.verify.algebra.signs import Signs
from emproof.verify.bounds.guesses import decimals_towards
from emproof.verify.budget import Spent
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import BINDERS, Expr, substitute, wrap
from emproof.verify.series.exact import BITS, Exact
from emproof.verify.series.models import FAR, Enclosure

_WIDE_RATIO = 16


@dataclass
class Outcome:
    proved: bool = True
    suspects: list[Point] = field(default_factory=list)
    lemmas: set[str] = field(default_factory=set)


class Failure(Exception):
    """Ends a search without a proof. Its arguments are the likeliest suspects."""


def conclude(search: Callable[[], None], outcome: Outcome) -> Outcome:
    """Run a search that fills in `outcome`."""
    try:
        search()
    except Spent:
        return Outcome(False, outcome.suspects)
    except Failure as failure:
        return Outcome(False, [*failure.args, *outcome.suspects])
    return outcome


def stop_if_negative(enclosure: Enclosure, point: Sequence[Fraction], domain: Domain) -> None:
    """Raise Failure if the expression is negative at `point`, with the shortest decimals nearby at which it is."""

    def fails(values: Sequence[Fraction]) -> bool:
        inside = (contains_value(domain[name], wrap(x)) for name, x in zip(enclosure.names, values, strict=True))
        return bool(enclosure.at(values) < 0) and all(inside)

    if fails(point):
        values = list(point)
        for index, value in enumerate(point):
            shorter = (x for x in decimals_towards(value) if fails([*values[:index], x, *values[index + 1 :]]))
            values[index] = next(shorter, value)
        raise Failure(dict(zip(enclosure.names, map(wrap, values), strict=True)))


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


def split_point(low: Fraction, high: Fraction) -> Fraction:
    """The middle, but by orders of magnitude if the range holds many."""
    if high <= 0:
        return -split_point(-high, -low) if low < high else low
    if low < 0:
        return Fraction(0) if high - low > _WIDE_RATIO else (low + high) / 2
    if high == FAR:
        return 4 * low + 4
    start = low or Fraction(1)
    if high > _WIDE_RATIO * start:
        return start * (1 << int(high / start).bit_length() // 2)
    return (low + high) / 2
