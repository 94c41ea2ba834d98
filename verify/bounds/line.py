"""The sign of an expression in one real or whole symbol.

Taylor models settle boxes, which are halved as needed. That never ends where the expression touches zero, is 0/0 or
has a pole, nor at infinity. There an expansion settles a neighbourhood, and exact algebra the point itself.
"""

from collections import deque
from fractions import Fraction
from functools import partial
from math import ceil, floor

from flint import ctx

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import ball_at, contains_value
from emproof.verify.algebra.signs import Signs
from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.bounds.guesses import hull, simple_numbers
from emproof.verify.bounds.search import Failure, Outcome, conclude, holds_at, split_point, stop_if_negative
from emproof.verify.budget import Budget
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.tree import Expr, wrap
from emproof.verify.series.bounded.expander import BoundedExpander
from emproof.verify.series.bounded.expansion import TooNear
from emproof.verify.series.bounded.scales import HalfLine
from emproof.verify.series.exact import BITS
from emproof.verify.series.models import FAR, Enclosure, Range

_MAX_DEPTH = 90
_DEPTHS_BETWEEN_GUESSES = 3
_GUESS_WORK = 60
_ORDERS = (5, 10, 18)
_TAIL_STARTS = (2, 4, 5, 6, 8, 10, 13, 16, 24, 32, 48, 64)  # powers of two
_SEARCHED_WITHOUT_TAIL = 1024
_MAX_SUSPECTS = 8


class _LineSearch:
    def __init__(self, expr: Expr, name: str, algebra: Algebra, allowed: Signs, budget: Budget) -> None:
        self.expr, self.name, self.algebra, self.allowed, self.budget = expr, name, algebra, allowed, budget
        self.span = algebra.domain[name]
        self.enclosure = Enclosure(expr, [name], algebra)
        self.outcome = Outcome(lemmas=set(self.enclosure.lemmas))
        self.covered: list[Range] = []
        self.visited: set[Expr] = set()

    def run(self) -> None:
        queue = deque([((self._end(self.span.low, -1), self._end(self.span.high, 1)), 0)])
        while queue:
            ends, depth = queue.popleft()
            for low, high in self._uncovered(*ends):
                if self._settles(low, high):
                    continue
                if depth >= _MAX_DEPTH or low == high:
                    self._suspect(wrap(low))
                    continue
                if not self.span.integer and depth % _DEPTHS_BETWEEN_GUESSES == _DEPTHS_BETWEEN_GUESSES - 1:
                    self._cover_special_points(low, high)
                middle = split_point(low, high)
                halves = (floor(middle), floor(middle) + 1) if self.span.integer else (middle, middle)
                queue += [((low, Fraction(halves[0])), depth + 1), ((Fraction(halves[1]), high), depth + 1)]

    def _suspect(self, value: Expr) -> None:
        self.outcome.proved = False
        self.outcome.suspects.append({self.name: value})
        if len(self.outcome.suspects) >= _MAX_SUSPECTS:
            raise Failure

    def _end(self, end: Expr | None, side: int) -> Fraction:
        """Where the boxes stop. An infinite end is left to an expansion."""
        if end is not None:
            if not self.span.integer and not self.algebra.ball(self.expr, {self.name: end}, BITS).real > 0:
                self._cover_around(end, Fraction(1))
            return max(hull(end)) if side > 0 else min(hull(end))
        other = self.span.low if side > 0 else self.span.high
        inner = min(side * x for x in hull(other)) if other is not None else Fraction(0)
        start = self._start_of_tail(None, side, max(inner / 4, Fraction(1)))
        if start is None:
            self.outcome.proved = False
            self.budget = self.budget.part(self.budget.left // 4)
        return side * Fraction(ceil(max(start or _SEARCHED_WITHOUT_TAIL, inner + 1)))

    def _uncovered(self, low: Fraction, high: Fraction) -> list[Range]:
        pieces = [(low, high)]
        for start, stop in self.covered:
            below = [(a, min(b, start)) for a, b in pieces if a < start]
            pieces = below + [(max(a, stop), b) for a, b in pieces if b > stop]
        return pieces

    def _settles(self, low: Fraction, high: Fraction) -> bool:
        self.budget.spend(self.enclosure.cost)
        if low == high:
            return contains_value(self.span, wrap(low)) is False or self._holds_at(wrap(low))
        bounds = self.enclosure.bounds(((low, high),))
        if bounds.low > 0 or (bounds.low >= 0 and 0 in self.allowed):
            return True
        middle = (low + high) / 2
        self._stop_if_negative(Fraction(floor(middle)) if self.span.integer else middle)
        return False

    def _holds_at(self, value: Expr) -> bool:
        if holds_at(self.expr, {self.name: value}, self.allowed):
            return True
        self._suspect(value)
        if self.algebra.ball(self.expr, {self.name: value}, BITS).is_finite():
            raise Failure
        return False

    def _stop_if_negative(self, value: Fraction) -> None:
        stop_if_negative(self.enclosure, [value], self.algebra.domain)

    def _cover_special_points(self, low: Fraction, high: Fraction) -> None:
        self.budget.spend(_GUESS_WORK)
        width = high - low
        ends = [end for end in (self.span.low, self.span.high) if end is not None and low <= hull(end)[0] <= high]
        for value in dict.fromkeys([*ends, *simple_numbers(low, high)]):
            if value in self.visited or any(start < hull(value)[0] < stop for start, stop in self.covered):
                continue
            self.budget.spend(self.enclosure.cost // 4)
            is_special = not self.algebra.ball(self.expr, {self.name: value}, BITS).real > 0
            if is_special and contains_value(self.span, value):
                self._cover_around(value, 4 * width)
            elif value in ends and width < Fraction(1, 256):  # it may have a root or a logarithm there
                self._cover_around(value, 16 * width)

    def _cover_around(self, point: Expr, size: Fraction) -> None:
        """Cover a neighbourhood of a point of the domain, or of an end."""
        self.visited.add(point)
        if contains_value(self.span, point) is not False:
            self._holds_at(point)
        below, above = hull(point)
        edges = []
        for side, end in ((-1, self.span.low), (1, self.span.high)):
            if end is not None and constant_sign(point - end) == 0:
                edges.append(side * FAR + below)
            elif (start := self._start_of_tail(point, side, 1 / min(size, Fraction(1)) / 4)) is not None:
                edges.append((below if side > 0 else above) + side / start)
            else:
                return
        self.covered.append((edges[0], edges[1]))

    def _start_of_tail(self, point: Expr | None, side: int, unit: Fraction) -> Fraction | None:
        """An X from which on the sign is shown at point + side/X, or without a point at side*X."""
        starts = [Fraction(2) ** (power + max(int(unit).bit_length() - 1, 0)) for power in _TAIL_STARTS]
        # Away from 0 and infinity, exact coefficients of high order grow too large to be compared with zero.
        for count in _ORDERS if point is None or point.rational == 0 else _ORDERS[:-1]:
            while starts:
                try:
                    sign = self._sign_by_expansion(point, side, starts[0], count)
                except TooNear:
                    del starts[0]
                    continue
                if sign is None:
                    break
                if sign > 0:
                    return starts[0]
                self._stop_if_negative(side * starts[0] if point is None else hull(point)[0] + side / starts[0])
                return None
        return None

    def _sign_by_expansion(self, point: Expr | None, side: int, start: Fraction, count: int) -> int | None:
        """1 for an allowed sign, -1 for a wrong one, None if more terms may help; TooNear if a later start may."""
        self.budget.spend(self.enclosure.cost * count * count // 8)
        with ctx.workprec(BITS):
            line, ball = HalfLine(rational_ball(start), count, self.algebra), partial(ball_at, point={}, prec=BITS)
            expander = BoundedExpander(line, self.name, point, side, ball, where_defined=True)
            try:
                sign = expander(Expr("re", (self.expr,))).sign()
            except (InputError, Unsettled) as error:
                if expander.too_near or isinstance(error, TooNear):
                    raise TooNear from None
                return None
        if sign > 0 or (sign == 0 and 0 in self.allowed):
            self.outcome.lemmas |= expander.lemmas
            return 1
        return sign or None


def show_sign(expr: Expr, name: str, algebra: Algebra, allowed: Signs, budget: Budget) -> Outcome:
    """Try to show that the real part of `expr` is positive, or not negative if `allowed` holds 0."""
    search = _LineSearch(expr, name, algebra, allowed, budget)
    return conclude(search.run, search.outcome)
