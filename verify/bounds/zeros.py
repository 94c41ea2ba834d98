"""Shows a sign, by derivatives, on boxes where an expression in several symbols has zeros and so no enclosure can."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from math import prod

from flint import arb, ctx

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, ball_at, contains_value, generic_points
from emproof.verify.algebra.signs import AT_LEAST_ZERO, AT_MOST_ZERO
from emproof.verify.bounds.guesses import hull, simple_numbers
from emproof.verify.bounds.rewriting import as_quotient
from emproof.verify.bounds.search import Failure
from emproof.verify.budget import Budget, Spent
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.tree import ZERO, Expr, substitute, walk
from emproof.verify.series.exact import BITS, Exact
from emproof.verify.series.intervals import EVERYTHING, negate
from emproof.verify.series.models import FAR, Box, Enclosure, Model, Range

_MAX_ORDER = 6
_MAX_NODES = 1500
_MAX_CANDIDATES = 4
_GUESS_WORK = 20


@dataclass(frozen=True)
class Face:
    """The plane on which the symbol of this index is `at`. The expression vanishes there to this order."""

    index: int
    at: Expr
    order: int


class KnownZeros:
    """Settles boxes that meet a face, or a minimum, on which the expression is exactly zero."""

    def __init__(self, expr: Expr, names: list[str], algebra: Algebra, budget: Budget, *, strict: bool) -> None:
        self._expr, self._names, self._algebra, self._budget, self._strict = expr, names, algebra, budget, strict
        self._enclosures: dict[tuple[int, ...], Enclosure] = {}
        self._minima: dict[tuple[Expr, ...], bool] = {}

    @cached_property
    def _numerator(self) -> Expr:
        """It has the sign of the expression, but is smooth where that is 0/0."""
        top, bottom = as_quotient(self._expr)
        if self._algebra.holds(bottom, AT_LEAST_ZERO):
            return top
        return -top if self._algebra.holds(bottom, AT_MOST_ZERO) else self._expr

    def _derivative(self, indices: tuple[int, ...]) -> Enclosure:
        if indices not in self._enclosures:
            expr = self._numerator
            if indices:
                expr = differentiate(self._derivative(indices[:-1]).expr, self._names[indices[-1]])
            if sum(1 for _ in walk(expr)) > _MAX_NODES:
                raise Unsettled("the derivative is too large")
            self._enclosures[indices] = Enclosure(expr, self._names, self._algebra)
        return self._enclosures[indices]

    def _smooth_bounds(self, indices: tuple[int, ...], box: Box) -> arb:
        enclosure = self._derivative(indices)
        self._budget.spend(enclosure.cost)
        model = enclosure(box)
        return model.ball.real if model.smooth else arb("nan")

    @cached_property
    def faces(self) -> list[Face]:
        found = []
        for index, name in enumerate(self._names):
            span = self._algebra.domain[name]
            places = [span.low, span.high, ZERO if contains_value(span, ZERO) else None]
            for at in dict.fromkeys(at for at in places if at is not None and not span.integer):
                is_allowed = not self._strict or contains_value(span, at) is False
                if is_allowed and (order := self._order(index, at)):
                    found.append(Face(index, at, order))
        return found

    def _order(self, index: int, at: Expr) -> int:
        """The order to which the numerator is shown to vanish on the plane."""
        (point,) = generic_points({name: self._algebra.domain[name] for name in self._names}, 1)
        for order in range(_MAX_ORDER):
            try:
                derivative = self._derivative((index,) * order)
            except Unsettled:
                return 0
            self._budget.spend(derivative.cost)
            on_face = substitute(derivative.expr, {self._names[index]: at})
            ball = ball_at(on_face, point, BITS)
            if not (ball.is_finite() and ball.contains(0) and self._algebra.is_zero(on_face)):
                return order
        return _MAX_ORDER

    def from_faces(self, box: Box) -> Model | None:
        """A model that, if it is above zero, settles a box that meets some faces.

        By Taylor's formula, the expression is the product of (x - at)^order over the faces, times a mean of one
        derivative on the way from them.
        """
        met = {face.index: face for face in self.faces if box[face.index][0] <= hull(face.at)[0] <= box[face.index][1]}
        signs = [self._side(face, box) for face in met.values() if face.order % 2]
        if not met or not all(signs) or _is_unbounded(box):
            return None
        wider = tuple(_widened_to(ends, met[i].at) if i in met else ends for i, ends in enumerate(box))
        indices = tuple(index for index, face in sorted(met.items()) for _ in range(face.order))
        try:
            derivative = self._derivative(indices)
        except Unsettled:
            return None
        self._budget.spend(derivative.cost)
        model = derivative(wider)
        bounds = model.range or EVERYTHING
        bounds = bounds if prod(signs) > 0 else negate(bounds)
        if not model.smooth or (bounds.low > 0 and not self._smooth_bounds((), wider).is_finite()):
            return None
        return Model(model.poly, bounds)

    def _side(self, face: Face, box: Box) -> int:
        """The sign of x - at on the box's part of the domain; 0 if it has both."""
        span, (low, high) = self._algebra.domain[self._names[face.index]], box[face.index]
        below, above = hull(face.at)
        if face.at is span.low or above <= low:
            return 1
        return -1 if face.at is span.high or below >= high else 0

    def is_convex_from_zero(self, box: Box) -> bool:
        """Whether the expression and its gradient are zero at some point, and it is convex from there over the box."""
        try:
            return not _is_unbounded(box) and self._is_convex_from_zero(box)
        except Spent:
            raise
        except Unsettled:
            return False

    def _is_convex_from_zero(self, box: Box) -> bool:
        self._budget.spend(_GUESS_WORK * len(box))
        near = [(2 * low - high, 2 * high - low) for low, high in box]
        candidates = product(*(islice(simple_numbers(*ends), 2) for ends in near))
        point = next((p for p in islice(candidates, _MAX_CANDIDATES) if self._is_critical_zero(p)), None)
        if point is None:
            return False
        both = tuple(map(_widened_to, box, point))
        if not self._smooth_bounds((), both).is_finite():
            return False
        size = len(box)
        return _is_definite([[self._smooth_bounds((j, i), both) for j in range(i + 1)] for i in range(size)])

    def _is_critical_zero(self, values: tuple[Expr, ...]) -> bool:
        if values not in self._minima:
            point: Point = dict(zip(self._names, values, strict=True))
            spans = [(self._algebra.domain[name], value) for name, value in point.items()]
            # The way from the point to any other stays in the domain, on which alone the enclosures hold.
            is_near = all(not span.integer and _in_closure(span.low, value, span.high) for span, value in spans)
            is_zero = is_near and Exact.of(substitute(self._numerator, point)).is_zero()
            if is_zero and self._strict and all(contains_value(span, value) is not False for span, value in spans):
                if ball_at(self._expr, point, BITS).is_finite():
                    raise Failure(point)
                is_zero = False
            gradient = (substitute(self._derivative((index,)).expr, point) for index in range(len(values)))
            self._minima[values] = is_zero and all(Exact.of(entry).is_zero() for entry in gradient)
        return self._minima[values]


def _in_closure(low: Expr | None, value: Expr, high: Expr | None) -> bool:
    return all(a is None or b is None or constant_sign(b - a) in (0, 1) for a, b in ((low, value), (value, high)))


def _is_unbounded(box: Box) -> bool:
    return any(abs(end) == FAR for ends in box for end in ends)


def _widened_to(ends: Range, at: Expr) -> Range:
    below, above = hull(at)
    return min(ends[0], below), max(ends[1], above)


def _is_definite(rows: list[list[arb]]) -> bool:
    """Whether every symmetric matrix within this lower triangle is positive definite, by elimination."""
    with ctx.workprec(BITS):
        for k, row in enumerate(rows):
            if not row[k] > 0:
                return False
            for i in range(k + 1, len(rows)):
                for j in range(k + 1, i + 1):
                    rows[i][j] -= rows[i][k] * rows[j][k] / row[k]
    return True
