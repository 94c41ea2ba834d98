"""Expansions for large X with exact coefficients and a remainder that is a proved bound, not an order symbol."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from flint import acb

from emproof.verify.bounds.coefficients import ball_coefficients, exact_coefficients, remainder
from emproof.verify.bounds.exact import Exact
from emproof.verify.bounds.tails.scales import FLAT, Scale, Tail, TooNear, times
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import Expr

Term = tuple[Scale, Exact]
Rest = tuple[Scale, acb]


@dataclass(frozen=True)
class Germ:
    """On the tail, the sum of `terms`, largest first, plus a smaller scale times some point of a ball."""

    terms: tuple[Term, ...] = ()
    rest: Rest | None = None

    @property
    def scale(self) -> Scale:
        return self.terms[0][0] if self.terms else self.rest[0] if self.rest else FLAT

    @property
    def balls(self) -> list[Rest]:
        return [*((scale, value.ball) for scale, value in self.terms), *([self.rest] if self.rest else [])]

    def map(self, exact: Callable[[Exact], Exact], ball: Callable[[acb], acb]) -> Germ:
        """Apply a map that is linear over the reals."""
        terms = tuple((scale, exact(value)) for scale, value in self.terms)
        return Germ(terms, self.rest and (self.rest[0], ball(self.rest[1])))

    def shifted(self, by: Scale) -> Germ:
        terms = tuple((times(scale, by), value) for scale, value in self.terms)
        return Germ(terms, self.rest and (times(self.rest[0], by), self.rest[1]))


def constant(value: Exact) -> Germ:
    return Germ(() if value.ball.is_zero() else ((FLAT, value),))


class Germs:
    """Arithmetic on one tail that keeps at most `count` terms."""

    def __init__(self, tail: Tail, count: int) -> None:
        self.tail, self.count = tail, count

    def _total(self, parts: Iterable[Rest], scale: Scale) -> acb:
        return sum((ball * self.tail.ratio(own, scale) for own, ball in parts), acb(0))

    def factor(self, germ: Germ, scale: Scale | None = None) -> acb:
        """Encloses the germ divided by its own scale, or by a larger one."""
        return self._total(germ.balls, scale or germ.scale)

    def collect(self, terms: Iterable[Term], rests: Iterable[Rest]) -> Germ:
        """From terms of distinct scales. Leading ones that are exactly zero go; others do no harm."""
        rests = [rest for rest in rests if not rest[1].is_zero()]
        ordered = sorted((term for term in terms if not term[1].ball.is_zero()), key=lambda term: term[0], reverse=True)
        floor = max((scale for scale, _ in rests), default=None)
        while ordered and (floor is None or ordered[0][0] > floor) and ordered[0][1].is_zero():
            del ordered[0]
        kept = [term for term in ordered[: self.count] if floor is None or term[0] > floor]
        rests += [(scale, value.ball) for scale, value in ordered[len(kept) :]]
        if not rests:
            return Germ(tuple(kept))
        largest = max(scale for scale, _ in rests)
        return Germ(tuple(kept), (largest, self._total(rests, largest)))

    def add(self, *germs: Germ) -> Germ:
        sums: dict[Scale, Exact] = {}
        for scale, value in (term for germ in germs for term in germ.terms):
            sums[scale] = sums[scale] + value if scale in sums else value
        return self.collect(sums.items(), (germ.rest for germ in germs if germ.rest))

    def multiply(self, first: Germ, second: Germ) -> Germ:
        pairs: dict[Scale, list[tuple[Exact, Exact]]] = {}
        for scale, value in first.terms:
            for other_scale, other in second.terms:
                pairs.setdefault(times(scale, other_scale), []).append((value, other))
        rests = [
            (times(one.rest[0], whole.scale), one.rest[1] * self.factor(whole))
            for one, whole in ((first, second), (second, Germ(first.terms)))
            if one.rest
        ]
        return self.collect(((scale, Exact.dot(products)) for scale, products in pairs.items()), rests)

    def compose(self, shape: Expr, inner: Germ) -> Germ:
        """A function of a bounded germ, by Taylor's formula about its limit."""
        values = self.factor(inner, FLAT)
        if inner.rest and inner.rest[0] == FLAT:
            return Germ((), (FLAT, _finite(ball_coefficients(shape, values, 1)[0])))
        has_limit = bool(inner.terms) and inner.scale == FLAT
        limit = inner.terms[0][1] if has_limit else Exact.of(0)
        offset = self.collect(inner.terms[has_limit:], [inner.rest] if inner.rest else [])
        coefficients = exact_coefficients(shape, limit.expr, self.count)
        if not all(value.ball.is_finite() for value in coefficients):
            raise Unsettled(f"{shape} is not analytic at {limit.expr}")
        values = values.union(limit.ball)
        if values.imag.is_zero() and values.is_finite():
            last = remainder(shape, values.real.lower(), values.real.upper(), self.count)
        else:
            last = ball_coefficients(shape, values, self.count + 1)[-1]
        total = Germ((), (FLAT, _finite(last)))
        for value in reversed(coefficients):
            total = self.add(self.multiply(total, offset), constant(value))
        return total


def _finite(ball: acb) -> acb:
    if not ball.is_finite():
        raise TooNear("a singularity may lie within reach")
    return ball
