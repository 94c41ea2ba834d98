"""Branch and bound in any number of real or whole symbols, to show a sign."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, product
from math import floor

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import Signs
from emproof.verify.bounds.guesses import hull, simple_numbers
from emproof.verify.bounds.search import Failure, Outcome, conclude, holds_at, split_point, stop_if_negative
from emproof.verify.bounds.zeros import KnownZeros
from emproof.verify.budget import Budget
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.tree import Expr, wrap
from emproof.verify.series.intervals import EVERYTHING
from emproof.verify.series.models import FAR, Box, Enclosure, Model, Range

_MAX_HALVINGS = 30  # of one side
_MAX_LEAD = 6  # in halvings, of one side over another
_HALVINGS_BEFORE_MINIMA = 3
_BOXES_AFTER_DEAD_END = 150
_MAX_SUSPECTS = 16


@dataclass(frozen=True)
class _Cell:
    box: Box
    halvings: tuple[int, ...]


class _Grid:
    """Cuts the domain of an enclosure into cells."""

    def __init__(self, enclosure: Enclosure, domain: Domain) -> None:
        self._enclosure = enclosure
        self._spans = [domain[name] for name in enclosure.names]
        self.whole = _Cell(tuple(map(_range, self._spans)), (0,) * len(self._spans))

    def centre(self, cell: _Cell) -> list[Fraction]:
        middles = (split_point(*ends) for ends in cell.box)
        return [Fraction(floor(x)) if span.integer else x for x, span in zip(middles, self._spans, strict=True)]

    def halves(self, cell: _Cell, model: Model) -> list[_Cell]:
        """Halves the side along which the expression changes most, unless another has been halved far less often."""
        sides = [index for index, (low, high) in enumerate(cell.box) if low < high]
        if not sides:
            return []
        index = min(sides, key=cell.halvings.__getitem__)
        if variations := self._enclosure.variations(model):
            near = [side for side in sides if cell.halvings[side] < cell.halvings[index] + _MAX_LEAD]
            index = max(near, key=variations.__getitem__)
        (low, high), middle = cell.box[index], self.centre(cell)[index]
        halvings = tuple(n + (side == index) for side, n in enumerate(cell.halvings))
        parts = ((low, middle), (middle + self._spans[index].integer, high))
        return [_Cell((*cell.box[:index], part, *cell.box[index + 1 :]), halvings) for part in parts]


def _range(span: Span) -> Range:
    low, high = -FAR if span.low is None else hull(span.low)[0], FAR if span.high is None else hull(span.high)[1]
    if any(end is not None and abs(x) >= FAR for end, x in ((span.low, low), (span.high, high))):
        raise Unsettled("an end of the domain is too far out")
    return low, high


class _BoxSearch:
    def __init__(self, expr: Expr, algebra: Algebra, allowed: Signs, budget: Budget) -> None:
        self.names, self.domain, self.allowed, self.budget = sorted(expr.symbols), algebra.domain, allowed, budget
        self.enclosure = Enclosure(expr, self.names, algebra)
        self.grid = _Grid(self.enclosure, algebra.domain)
        self.zeros = KnownZeros(expr, self.names, algebra, budget, strict=0 not in allowed)
        self.outcome = Outcome(lemmas=set(self.enclosure.lemmas))

    def run(self) -> None:
        """Depth first, to meet a dead end early. After one, a short breadth-first search looks for a failure."""
        cells = [self.grid.whole]
        while cells:
            cell = cells.pop(-1 if self.outcome.proved else 0)
            parts = self._unsettled_parts(cell)
            if parts and max(cell.halvings) < _MAX_HALVINGS:
                cells += parts
            elif parts and self.outcome.proved:
                self.outcome.proved = False
                points = islice(product(*(simple_numbers(*ends) for ends in cell.box)), _MAX_SUSPECTS)
                self.outcome.suspects += [dict(zip(self.names, point, strict=True)) for point in points]
                self.budget = self.budget.part(min(_BOXES_AFTER_DEAD_END * self.enclosure.cost, self.budget.left // 8))

    def _unsettled_parts(self, cell: _Cell) -> list[_Cell]:
        """Nothing if the sign is shown on the cell, and else its halves, the one that is likelier to fail last."""
        self.budget.spend(self.enclosure.cost)
        model = self.enclosure(cell.box)
        low = (model.range or EVERYTHING).low
        if low > 0 or (low >= 0 and 0 in self.allowed):
            return []
        centre = self.grid.centre(cell)
        stop_if_negative(self.enclosure, centre, self.domain)
        if self.outcome.proved:
            model = self.zeros.from_faces(cell.box) or model
            is_small = min(cell.halvings) >= _HALVINGS_BEFORE_MINIMA
            if (model.range or EVERYTHING).low > 0 or (is_small and self.zeros.is_convex_from_zero(cell.box)):
                return []
        if halves := self.grid.halves(cell, model):
            first, second = (self.enclosure.at(self.grid.centre(half)) for half in halves)
            return halves[::-1] if first < second else halves
        point = dict(zip(self.names, map(wrap, centre), strict=True))
        if not holds_at(self.enclosure.expr, point, self.allowed):
            raise Failure(point)
        return []


def show_sign(expr: Expr, algebra: Algebra, allowed: Signs, budget: Budget) -> Outcome:
    """Try to show that the real part of `expr` is positive, or not negative if `allowed` holds 0."""
    search = _BoxSearch(expr, algebra, allowed, budget)
    return conclude(search.run, search.outcome)
