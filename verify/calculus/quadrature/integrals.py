"""Integrals: Arb's quadrature between the singular points, and expansions next to them.

Between real ends the integral may be improper at finitely many points, on each side by itself: there are no principal
values. Between complex ends it follows the straight line, on which the body must be analytic.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from flint import acb, arb, ctx

from emproof.verify.algebra import spans
from emproof.verify.budget import Budget, Spent
from emproof.verify.calculus.quadrature.continuation import continued
from emproof.verify.calculus.quadrature.ends import Body, end_part, typical_size
from emproof.verify.calculus.quadrature.singular_points import singular_points
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.enclosing import NAN, is_real
from emproof.verify.language.domain import REAL
from emproof.verify.language.tree import Expr, contains, infinite_sign, walk

_GUARD_BITS = 24
_FAR_STARTS = (16, 128, 1024, 2**14, 2**20)
_COARSE_PIECES = 12
_COARSE_BITS = 12  # symbols known less well than this leave nothing for quadrature to gain
_PROBES = (0.043, 0.231, 0.513, 0.697, 0.957)  # fractions of the path, at which the body is tested for being analytic
_BISECTIONS, _COMPLEX_EVALUATIONS = 1000, 10_000  # limits on the evaluations
WORK = 1_900_000  # nodes evaluated for one integral, those inside it included: a few seconds
_WORK_BITS = 600  # at this precision a node counts twice


def enclose(body: Body, low: Expr, high: Expr, analytic: frozenset[str], budget: Budget, *, nested: bool) -> acb:
    """Raises Unsettled, or gives a ball that is not finite, where it fails."""
    prec, finite = body.prec, not (infinite_sign(low) or infinite_sign(high))
    known = min((_known_bits(ball, prec) for ball in body.values.values()), default=prec)
    ends = [acb(infinite_sign(end)) if infinite_sign(end) else body.ball(end, None, analytic) for end in (low, high)]
    if not all(map(acb.is_finite, ends)):
        return NAN
    if analytic or (finite and known < _COARSE_BITS):
        is_fixed = all(map(is_real, ends)) and analytic.isdisjoint(low.symbols | high.symbols)
        return _coarse(body, analytic if is_fixed else analytic | {body.name}, ends) if finite else NAN
    working = prec if nested else prec + _GUARD_BITS  # an outer integral has added them
    bits = prec // 2 + _GUARD_BITS // 2 if contains(body.expr, ("integrate",)) else working - 2 * _GUARD_BITS
    with ctx.workprec(working):
        body = replace(body, prec=working, bits=max(min(bits, known), _COARSE_BITS))
        if all(map(is_real, ends)):
            return _Quadrature(body, budget, real=True).between(low, high)
        return _Quadrature(body, budget, real=False).proper(ends[0], ends[1], arb(1)) if finite else NAN


def _known_bits(ball: acb, prec: int) -> int:
    return max(0, min(ball.rel_one_accuracy_bits(), prec))


def _coarse(body: Body, analytic: frozenset[str], ends: list[acb]) -> acb:
    """The mean of a few enclosures along the path. If these are analytic in other symbols, so is the integral."""
    total = acb(0)
    for piece in range(_COARSE_PIECES):
        point = ends[0] + (ends[1] - ends[0]) * arb(2 * piece + 1, 1) / (2 * _COARSE_PIECES)
        total += body.ball(body.expr, point, analytic)
        if not total.is_finite():
            return NAN
    return total * (ends[1] - ends[0]) / _COARSE_PIECES


@dataclass
class _Quadrature:
    body: Body
    budget: Budget
    real: bool  # the path lies on the real line

    @cached_property
    def _continued(self) -> Expr:
        real = {name for name, ball in self.body.values.items() if is_real(ball)}
        return continued(self.body.expr, self.body.name, real) if self.real else self.body.expr

    @cached_property
    def _cost(self) -> int:
        return round(sum(1 for _ in walk(self.body.expr)) * (1 + (self.body.prec / _WORK_BITS) ** 2))

    def _value(self, x: acb, analytic: bool) -> acb:
        try:
            self.budget.spend(self._cost)
            if analytic or not self.real:
                return self.body.ball(self._continued, x, frozenset({self.body.name}))
            return self.body.ball(self.body.expr, x)
        except (InputError, Spent):
            return NAN

    def _place(self, point: Expr) -> arb:
        return arb("inf") * infinite_sign(point) if infinite_sign(point) else self.body.ball(point).real

    def proper(self, low: acb, high: acb, size: arb) -> acb:
        """The integral by Arb's quadrature alone, to an accuracy relative to `size`."""
        tolerance = arb(2) ** -self.body.bits
        limit = max(1, (self.budget.left - WORK // 5) // self._cost)  # the rest is for the pieces that Arb leaves open
        if not all(self._value(low + (high - low) * share, True).is_finite() for share in _PROBES):
            limit = min(limit, _BISECTIONS)  # as along a cut, where only bisection is left, and it gains little
        elif not self.real:
            limit = min(limit, _COMPLEX_EVALUATIONS)
        return acb.integral(self._value, low, high, rel_tol=tolerance, abs_tol=tolerance * size, eval_limit=limit)

    def between(self, low: Expr, high: Expr) -> acb:
        """The integral between real ends: the tails towards infinity, and the pieces between singular points."""
        left, right = self._place(low), self._place(high)
        if right < left:
            return -self.between(high, low)
        if not left < right:
            return self.proper(acb(left), acb(right), arb(1)) if left.is_finite() and right.is_finite() else NAN
        anchor = next((end for end in (left, right) if end.is_finite()), arb(0))
        if not abs(anchor) < 2**500 or not (abs(right) < 2**500 or infinite_sign(high)):
            return NAN
        near = (left if left.is_finite() else anchor - 4, right if right.is_finite() else anchor + 4)
        size = typical_size(self.body, (acb(near[0] + (near[1] - near[0]) * k / 17) for k in (1, 5, 8, 12, 16)))
        span = REAL if low.symbols or high.symbols else spans.between(spans.End(low, True), spans.End(high, True))
        total, cuts = acb(0), [low, high]
        starts = [start * 2 ** int(float(abs(anchor)) / 8).bit_length() for start in _FAR_STARTS]
        for index, inward in ((0, 1), (1, -1)):
            if infinite_sign(cuts[index]):
                cuts[index], part = end_part(self.body, cuts[index], inward, starts, size)
                total += part
        start, stop = (float(self._place(cut)) for cut in cuts)
        inner = singular_points(self._continued, self.body.name, self.body.values, start, stop, self.body.binders)
        for first, second in pairwise([cuts[0], *inner, cuts[1]]):
            if not (total := total + self._piece(first, second, size)).is_finite():
                return NAN
        return self.body.without_imaginary_part(total, span)

    def _piece(self, low: Expr, high: Expr, size: arb) -> acb:
        """The integral between finite ends, with an expansion next to each end where the body is not analytic."""
        width = self.body.ball(high - low).real
        if not width > 2.0**-500:
            return self.proper(self.body.ball(low), self.body.ball(high), size)
        scale = 2 ** int(1 / float(width)).bit_length()
        starts = [scale << bits for bits in (7, 20, self.body.bits // 2 + 20, self.body.bits + 8)]
        total, cuts = acb(0), [low, high]
        for index, inward in ((0, 1), (1, -1)):
            end = self.body.ball(cuts[index])
            if self._value(end + acb(arb(0, width * 2.0**-40), arb(0, width * 2.0**-40)), True).is_finite():
                continue
            try:
                cuts[index], part = end_part(self.body, cuts[index], inward, starts, size)
                total += part
            except Unsettled:
                if not self._value(end, False).is_finite():
                    raise
        return total + self.proper(self.body.ball(cuts[0]), self.body.ball(cuts[1]), size)
