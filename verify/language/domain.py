"""Where each symbol lives: `x: positive`, `n: natural`, `t: [0, pi)`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from emproof.verify.errors import InputError
from emproof.verify.language.tree import INFINITY, ONE, PI, ZERO, Expr, infinite_sign, rewrite, wrap

_AROUND_PI = (Fraction(333, 106), Fraction(355, 113))


@dataclass(frozen=True)
class Span:
    """The values of one symbol. An end is a constant expression, or None where there is no bound."""

    real: bool = True
    integer: bool = False
    low: Expr | None = None
    high: Expr | None = None
    low_open: bool = True
    high_open: bool = True

    def __str__(self) -> str:
        if word := next((word for word, span in WORDS.items() if span == self), None):
            return word
        ends = f"{self.low or -INFINITY}, {self.high or INFINITY}"
        text = ("(" if self.low_open else "[") + ends + (")" if self.high_open else "]")
        return f"integer {text}" if self.integer else text


Domain = Mapping[str, Span]

COMPLEX, REAL = Span(real=False), Span()
POSITIVE = Span(low=ZERO)
WORDS = {
    "complex": COMPLEX,
    "real": REAL,
    "positive": POSITIVE,
    "nonnegative": Span(low=ZERO, low_open=False),
    "negative": Span(high=ZERO),
    "nonpositive": Span(high=ZERO, high_open=False),
    "integer": Span(integer=True),
    "natural": Span(integer=True, low=ONE, low_open=False),
}


def interval(low: Expr, high: Expr, *, low_open: bool, high_open: bool) -> Span:
    if infinite_sign(low) > 0 or infinite_sign(high) < 0:
        raise InputError("the interval is empty")
    return Span(
        low=None if infinite_sign(low) else low,
        high=None if infinite_sign(high) else high,
        low_open=low_open or bool(infinite_sign(low)),
        high_open=high_open or bool(infinite_sign(high)),
    )


def _tighter(first: tuple[Expr | None, bool], second: tuple[Expr | None, bool], sign: int) -> tuple[Expr | None, bool]:
    """The tighter of two ends, each with whether it is open. `sign` is 1 for lower ends and -1 for upper ones."""
    if first[0] is None or second[0] is None or first == second:
        return second if first[0] is None else first
    one, other = _comparable(first[0], second[0])
    return first if (sign * one, first[1]) > (sign * other, second[1]) else second


def _comparable(first: Expr, second: Expr) -> tuple[Fraction, Fraction]:
    """Two rationals that compare as the two ends do. Each end must be a rational, or a rational multiple of pi."""
    (one, one_has_pi), (other, other_has_pi) = _multiple_of_pi(first), _multiple_of_pi(second)
    if one is not None and other is not None:
        pairs = [(one * pi**one_has_pi, other * pi**other_has_pi) for pi in _AROUND_PI]
        if len({(a < b, a > b) for a, b in pairs}) == 1:
            return pairs[0]
    raise InputError("this symbol has a bound on that side already; give one interval")


def _multiple_of_pi(end: Expr) -> tuple[Fraction | None, bool]:
    """The end's rational coefficient, or None if it has another form, and whether pi is its other factor."""
    if end.rational is not None or not end.ops <= {"number", "pi", "neg", "mul", "div"}:
        return end.rational, False
    once, twice = (_with_pi(end, value) for value in (1, 2))
    return (once if once is not None and twice == 2 * once else None), True


def _with_pi(end: Expr, value: int) -> Fraction | None:
    return rewrite(end, lambda node: wrap(value) if node is PI else node).rational


def intersect(first: Span, second: Span) -> Span:
    low, low_open = _tighter((first.low, first.low_open), (second.low, second.low_open), 1)
    high, high_open = _tighter((first.high, first.high_open), (second.high, second.high_open), -1)
    return Span(first.real or second.real, first.integer or second.integer, low, high, low_open, high_open)


def interior(domain: Domain) -> dict[str, Span]:
    """The domain without the ends of its continuous intervals."""
    return {
        name: span if span.integer else replace(span, low_open=True, high_open=True) for name, span in domain.items()
    }
