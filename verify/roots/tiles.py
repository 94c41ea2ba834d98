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
from emproof.verify.recheck.certificate import BRANCH_POINT, Box, Disc, LeftOut, Point
from emproof.verify.recheck.symbolic.cuts import continuation, cut_operands
from emproof.verify.recheck.symbolic.form import branch_factors, quotients
from emproof.verify.roots.evaluation.expression import Program
from emproof.verify.roots.evaluation.models import Effort, Exhausted, Singular
from emproof.verify.roots.zeros.contour import EDGES, FINEST, Frame, Line
from emproof.verify.roots.zeros.counting import (
    NEAR_EDGE,
    Count,
    InnerPole,
    ball_of,
    bits_for,
    count_near,
    round_number,
    sides_of,
)
from emproof.verify.roots.zeros.discs import Goal

SINGULAR_POINT = "singular point"
Sides = tuple[int, ...]
_SMALLEST_SQUARE = Fraction(1, 10**9)  # of the box's longer side
_UNROUND = Fraction(4723, 10_000)  # so that no edge of a tile runs through a zero at a round number
_BALLS_PER_EDGE = 300
_MAX_SPLITS = 24
_POINT_BITS = 64


@dataclass(frozen=True)
class CountedTile:
    """With a count for each continuation. The square round a branch point has none."""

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
    """All that go on from the first `sides`; None if an operand may be both negative and positive in the tile."""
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
        middle = left + (right - left) * _UNROUND
        return [tile._replace(re_max=middle), tile._replace(re_min=middle)]
    middle = bottom + (top - bottom) * _UNROUND
    return [tile._replace(im_max=middle), tile._replace(im_min=middle)]


def _is_free_of_zeros(function: Expr, square: Disc) -> bool:
    with ctx.workprec(bits_for(square)):
        try:
            value = compiled(function).enclosure(ball_of(square))
        except Singular:
            return False
        return bool(2 * value.rad() < abs(value.mid()))  # with a margin for the checker


class Tiler:
    """For the factors of one function in one `region`. It collects the squares that had to be left out."""

    def __init__(self, region: Box, effort: Effort) -> None:
        self.region, self.effort = region, effort
        self.left_out: dict[LeftOut, None] = {}
        self._smallest = round_number(sides_of(region)[1]) * _SMALLEST_SQUARE * _UNROUND
        self._zeros: dict[Expr, list[Point]] = {}

    def tiles(self, function: Expr) -> list[CountedTile]:
        """Raises as `count_zeros` does."""
        uncut = not any(map(quotients, operands := cut_operands(function))) and not meets_a_cut(function, self.region)
        points = {} if uncut else self._branch_points(function)
        while True:
            try:
                if uncut and not points:
                    return [
                        CountedTile(self.region, {(0,) * len(operands): count_near(function, self.region, self.effort)})
                    ]
                return list(self._cover(function, self.region, points, 0))
            except InnerPole as pole:
                if pole.node.op == "div" or (point := self._rounded(pole.disc)) in points:
                    raise
                points[point] = SINGULAR_POINT

    def _rounded(self, disc: Disc) -> Point:
        grain = self._smallest / _UNROUND / 100
        return round(disc.re / grain) * grain, round(disc.im / grain) * grain

    def _branch_points(self, function: Expr) -> dict[Point, str]:
        """Where an operand with a cut is 0 or infinite, on any side of the cuts within it."""
        factors = [factor.function for operand in cut_operands(function) for factor in branch_factors(operand)]
        for factor in factors:
            if factor not in self._zeros:
                counts = [
                    count for tile in Tiler(self.region, self.effort).tiles(factor) for count in tile.counts.values()
                ]
                self._zeros[factor] = [self._rounded(d) for count in counts for d in count.discs(Goal(_POINT_BITS))]
        return {point: BRANCH_POINT for factor in factors for point in self._zeros[factor]}

    def _square(self, function: Expr, point: Point, reason: str, tile: Box) -> Box:
        """The largest one that is free of zeros, or else the smallest, which is left out."""
        radius = round_number(sides_of(tile)[0]) * _UNROUND
        if reason == BRANCH_POINT and _is_free_of_zeros(function, Disc(*point, self._smallest, 0)):
            while radius > self._smallest and not _is_free_of_zeros(function, Disc(*point, radius, 0)):
                radius /= 4
            return Disc(*point, max(radius, self._smallest), 0).square
        self.left_out[place := LeftOut(*point, self._smallest, reason)] = None
        return place.square

    def _cover(self, function: Expr, tile: Box, points: dict[Point, str], splits: int) -> Iterator[CountedTile]:
        for point, reason in points.items():
            if tile.meets(Disc(*point, self._smallest / 2, 0).square):
                square = self._square(function, point, reason, tile)
                low, high = (map(pick, tile[k::2], square[k::2]) for k, pick in enumerate((max, min)))
                yield CountedTile(Box(*(edge for pair in zip(low, high, strict=True) for edge in pair)))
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
            raise Exhausted("its ways to follow the cuts", Frame(tile).point(0.5, 0.5))
