"""The part of an integral or a sum that lies next to an improper end."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb

from emproof.verify.algebra.facts import Algebra
from emproof.verify.balls.evaluate import Binders, Values, enclose_tree
from emproof.verify.calculus.quadrature import tails
from emproof.verify.errors import Unsettled
from emproof.verify.functions.enclosing import exact_integer
from emproof.verify.language.domain import COMPLEX, REAL, Span
from emproof.verify.language.tree import ONE, ZERO, Expr, infinite_sign, wrap
from emproof.verify.series.bounded.expander import BoundedExpander
from emproof.verify.series.bounded.scales import PLAIN, UNIT, HalfLine
from emproof.verify.series.exact import Exact

_LOW_ORDER, _MAX_ORDER = 4, 48
_BITS_PER_ORDER = 6


@dataclass(frozen=True)
class Body:
    """What a binder integrates or sums, and how closely."""

    expr: Expr
    name: str
    values: Values  # of its other symbols
    whole: bool  # the variable is an integer
    prec: int
    bits: int  # the accuracy to aim for
    binders: Binders  # for the integrals and sums inside it
    facts: Algebra  # one that knows binders, on any domain

    def ball(self, expr: Expr, at: acb | None = None, analytic: frozenset[str] = frozenset()) -> acb:
        """The ball of `expr` at the current precision, with the variable `at` a value if it occurs."""
        return enclose_tree(expr, self.values if at is None else {**self.values, self.name: at}, analytic, self.binders)

    def algebra(self, span: Span, *ends: Expr) -> Algebra:
        names = self.expr.symbols.union(*(end.symbols for end in ends))
        return self.facts.on({name: _span_of(self.values[name]) for name in names - {self.name}} | {self.name: span})

    def without_imaginary_part(self, total: acb, span: Span) -> acb:
        """Remainders are complex balls, even those of a body that is real on `span`."""
        if total.imag.is_zero() or not total.is_finite() or not total.imag.contains(0):
            return total
        return acb(total.real) if self.algebra(span).span(self.expr).real else total


def _span_of(ball: acb) -> Span:
    if (whole := exact_integer(ball)) is not None:
        return Span(integer=True, low=wrap(whole), high=wrap(whole), low_open=False, high_open=False)
    if not ball.imag.is_zero():
        return COMPLEX
    if abs(ball.real) < 1 and not ball.real.contains(0):  # formulas for the orders of functions ask for this
        return Span(low=ZERO, high=ONE) if ball.real > 0 else Span(low=-ONE, high=ZERO)
    if ball.real > 0:
        return Span(low=ZERO)
    return Span(high=ZERO) if ball.real < 0 else REAL


def end_part(body: Body, end: Expr, inward: int, starts: Iterable[int], size: arb) -> tuple[Expr, acb]:
    """A cut, and the integral or sum between it and `end`; `inward` is the sign of the direction from `end` to it.

    The cut lies at 1/start from a finite end, and at ±start towards an infinite one, for the first of `starts` that is
    accurate beside `size`. Raises Unsettled if there is no such part.
    """
    best: tuple[Expr, acb] | None = None
    for start in starts:
        for part in _parts(body, end, inward, start):
            if best is None or part[1].rad() * 4 < best[1].rad():
                best = part
            if best[1].rad() * arb(2) ** body.bits <= size.max(abs(best[1]).lower()):
                return best
    if best is None:
        raise Unsettled(f"{body.expr} is not shown to converge at {end}")
    return best


def _parts(body: Body, end: Expr, inward: int, start: int) -> Iterator[tuple[Expr, acb]]:
    """The part from ever longer expansions. A short one shows quickly whether it converges, and is often enough."""
    enough = body.bits // max(_BITS_PER_ORDER, start.bit_length() - 3) + _LOW_ORDER
    for order in dict.fromkeys((_LOW_ORDER, 2 * _LOW_ORDER, min(enough, _MAX_ORDER))):
        try:
            yield _part(body, end, inward, start, order)
        except Unsettled:
            if order > _LOW_ORDER:
                return


def _part(body: Body, end: Expr, inward: int, start: int, order: int) -> tuple[Expr, acb]:
    infinite = bool(infinite_sign(end))
    cut = wrap(-inward * start) if infinite else end + Fraction(inward, start)
    near = None if infinite else end
    low, high = (near, cut) if inward > 0 else (cut, near)
    span = Span(integer=body.whole, low=low, high=high, low_open=inward > 0, high_open=inward < 0)
    line = HalfLine(arb(start), order, body.algebra(REAL if end.symbols else span, end))
    expansion = BoundedExpander(line, body.name, near, -inward if infinite else inward, body.ball)(body.expr)
    if not infinite:  # the variable is end ± 1/x, whose differential brings 1/x^2
        expansion = expansion.scaled(Exact.of(1), (PLAIN, -2 * UNIT, 0))
    value = tails.series(expansion) if body.whole else tails.integral(expansion)
    if not value.is_finite():
        raise Unsettled("a tail has no bound")
    return cut, value


def typical_size(body: Body, points: Iterable[acb]) -> arb:
    """The largest modulus among some values, but at most 1: errors far below it do not matter."""
    size = arb(0)
    for point in points:
        with suppress(ValueError):
            if (value := body.ball(body.expr, point)).is_finite():
                size = size.max(abs(value).lower())
    return size.min(arb(1)) if size > 0 else arb(1)
