"""Cutting a box into tiles, in each of which a function with cuts is pieced together from analytic ones.

In a tile, each operand with a cut avoids either the negative numbers or the positive ones. In the second case the
function has two analytic continuations, one from each side of the cut. Small squares keep the branch points out.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from flint import ctx

from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import BRANCH_POINT, SINGULAR_POINT, Box, Disc, LeftOut, Point
from emproof.verify.recheck.symbolic.cuts import continuation, cut_operands
from emproof.verify.recheck.symbolic.form import branch_factors, quotients
from emproof.verify.roots.evaluation.expression import Program
from emproof.verify.roots.evaluation.models import Effort, Exhausted
from emproof.verify.roots.geometry import ball_of, bits_for, power_of_ten_below, side_lengths
from emproof.verify.roots.zeros.counting import NEAR_EDGE, Count, InnerPole, count_near
from emproof.verify.roots.zeros.discs import Sizing
from emproof.verify.roots.zeros.frame import EDGES, FINEST, Frame, Line
from emproof.verify.series.taylor import Singular

Sides = tuple[int, ...]  # for each operand with a cut: 1 above it, -1 below it, and 0 if the tile avoids it
_SMALLEST_SQUARE = Fraction(1, 10**9)  # of the box's longer side
_OFF_CENTRE = Fraction(4723, 10_000)  # so that no edge of a tile runs through a zero at a round number
_BALLS_PER_EDGE = 300
_MAX_SPLITS = 24
_POINT_BITS = 64


@dataclass(frozen=True)
class CountedTile:
    """A tile with a count for each continuation. The square round a branch point has none."""

    box: Box
    counts: dict[Sides, Count] = field(default_factory=dict)


compiled = lru_cache(maxsize=64)(Program)


def _avoids(operand: Expr, frame: Frame, sign: int) -> bool:
    """Whether `sign` times the operand is shown to keep off the negative numbers on the boundary."""
    program = compiled(operand)

    def clear(line: Line, middle: float, half: float) -> bool:
        try:
            value = program.ball(frame.segment(line, middle, half))
        except Singular:
            return False
        return bool(sign * value.real > 0 or value.imag > 0 or value.imag < 0)

    for line in EDGES:
        pending = [(0.5, 0.5)]
        with ctx.workprec(frame.bits(line, FINEST)):
            for _ in range(_BALLS_PER_EDGE):
                middle, half = pending.pop()
                if not clear(line, middle, half):
                    pending += [(middle + half / 2, half / 2), (middle - half / 2, half / 2)]
                if not pending or half < FINEST:
                    break
        if pending:
            return False
    return True


def meets_a_cut(function: Expr, box: Box) -> bool:
    return not all(_avoids(operand, Frame(box), 1) for operand in cut_operands(function))


def _continuations(function: Expr, frame: Frame, sides: Sides = ()) -> list[Sides] | None:
    """All choices of sides that start with `sides`; None if an operand may be both negative and positive here."""
    operands = continuation(function, sides).operands
    for index in range(len(sides), len(operands)):
        if _avoids(operands[index], frame, 1):
            sides += (0,)
            continue
        if not _avoids(operands[index], frame, -1):
            return None
        above = _continuations(function, frame, (*sides, 1))
        below = above and _continuations(function, frame, (*sides, -1))
        return above + below if above and below else None
    return [sides]


def _halves(tile: Box) -> list[Box]:
    left, right, bottom, top = tile
    if right - left >= top - bottom:
        middle = left + (right - left) * _OFF_CENTRE
        return [tile._replace(re_max=middle), tile._replace(re_min=middle)]
    middle = bottom + (top - bottom) * _OFF_CENTRE
    return [tile._replace(im_max=middle), tile._replace(im_min=middle)]


def _is_free_of_zeros(function: Expr, square: Disc) -> bool:
    with ctx.workprec(bits_for(square)):
        try:
            value = compiled(function).enclosure(ball_of(square))
        except Singular:
            return False
        return bool(2 * value.rad() < abs(value.mid()))  # with a margin for the checker


class Tiler:
    """Tiles one `region` for each factor of a function, and collects the squares that had to be left out."""

    def __init__(self, region: Box, effort: Effort) -> None:
        self.region, self.effort = region, effort
        self.left_out: dict[LeftOut, None] = {}
        self._smallest = power_of_ten_below(side_lengths(region)[1]) * _SMALLEST_SQUARE * _OFF_CENTRE
        self._zeros: dict[Expr, list[Point]] = {}

    def tiles(self, function: Expr) -> list[CountedTile]:
        """Tiles that cover the region. Raises `Blocked`, `InnerPole` or `Exhausted`."""
        operands = cut_operands(function)
        uncut = not any(map(quotients, operands)) and not meets_a_cut(function, self.region)
        points = {} if uncut else self._branch_points(function)
        while True:
            try:
                if uncut and not points:
                    count = count_near(function, self.region, self.effort)
                    return [CountedTile(self.region, {(0,) * len(operands): count})]
                return list(self._cover(function, self.region, points, 0))
            except InnerPole as pole:
                if pole.node.op == "div" or (point := self._rounded(pole.disc)) in points:
                    raise
                points[point] = SINGULAR_POINT

    def _rounded(self, disc: Disc) -> Point:
        grain = self._smallest / _OFF_CENTRE / 100
        return round(disc.re / grain) * grain, round(disc.im / grain) * grain

    def _branch_points(self, function: Expr) -> dict[Point, str]:
        """The points where an operand with a cut is 0 or infinite, on any side of the cuts within it."""
        factors = [factor.function for operand in cut_operands(function) for factor in branch_factors(operand)]
        for factor in factors:
            if factor not in self._zeros:
                tiles = Tiler(self.region, self.effort).tiles(factor)
                counts = [count for tile in tiles for count in tile.counts.values()]
                self._zeros[factor] = [self._rounded(d) for count in counts for d in count.discs(Sizing(_POINT_BITS))]
        return {point: BRANCH_POINT for factor in factors for point in self._zeros[factor]}

    def _square(self, function: Expr, point: Point, reason: str, tile: Box) -> Box:
        """A square round the point that is free of zeros, as large as can be; or else a tiny one, which is left out."""
        radius = power_of_ten_below(side_lengths(tile)[0]) * _OFF_CENTRE
        if reason == BRANCH_POINT and _is_free_of_zeros(function, Disc(*point, self._smallest, 0)):
            while radius > self._smallest and not _is_free_of_zeros(function, Disc(*point, radius, 0)):
                radius /= 4
            return Disc(*point, max(radius, self._smallest), 0).square
        place = LeftOut(*point, self._smallest, reason)
        self.left_out[place] = None
        return place.square

    def _cover(self, function: Expr, tile: Box, points: dict[Point, str], splits: int) -> Iterator[CountedTile]:
        """Cut a square round each of the points out of the tile, and halve the rest until it has continuations."""
        for point, reason in points.items():
            if tile.meets(Disc(*point, self._smallest / 2, 0).square):
                square = self._square(function, point, reason, tile)
                yield CountedTile(tile.intersection(square))
                for rest in tile.without(square):
                    yield from self._cover(function, rest, points, splits)
                return
        if found := _continuations(function, Frame(tile)):
            shortest = NEAR_EDGE if tile is self.region else 2 * FINEST  # an edge may pass close by a branch point
            continued = {sides: continuation(function, sides).function for sides in found}
            yield CountedTile(tile, {s: count_near(f, tile, self.effort, shortest) for s, f in continued.items()})
        elif splits < _MAX_SPLITS:
            for half in _halves(tile):
                yield from self._cover(function, half, points, splits + 1)
        else:
            raise Exhausted("its tries to follow the cuts", Frame(tile).point(0.5, 0.5))
