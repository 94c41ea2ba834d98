"""The whole search in a box: the zeros of each factor, and from them the zeros and poles of the function."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Literal, NamedTuple

from flint import arb, ctx

from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import (
    BRANCH_POINT,
    ZERO_OVER_ZERO,
    Box,
    Branch,
    Certificate,
    Disc,
    LeftOut,
    Point,
    RemovablePoint,
    SphereMode,
    Tile,
)
from emproof.verify.recheck.clusters import Cluster, FactorZero, clusters, is_left_out, is_resolved, meeting_pair
from emproof.verify.recheck.symbolic.cuts import Continuation, continuation, cut_operands
from emproof.verify.recheck.symbolic.exact import vanishing_order
from emproof.verify.recheck.symbolic.form import Factor, Form
from emproof.verify.recheck.symbolic.symmetry import has_conjugate_zeros
from emproof.verify.roots.boxes import SearchBox
from emproof.verify.roots.evaluation.expression import quarter_turns
from emproof.verify.roots.evaluation.models import MAX_BITS, Analytic, Effort
from emproof.verify.roots.geometry import ball_of, bits_for
from emproof.verify.roots.tiles import CountedTile, Sides, Tiler, compiled
from emproof.verify.roots.zeros.counting import POLE_BITS, Count, count_near, simple_point
from emproof.verify.roots.zeros.discs import Sizing
from emproof.verify.series.taylor import Singular

_EDGE_BITS = 4096  # a simple zero this close to an edge, beside its own size, counts as lying on it
_LINE_BITS = 256  # the same for a multiple zero or a pole, and for a cut
_PART_BITS = 340  # a part that is 1e-100 of the other still gets its own digits


OnAxis = dict[tuple[Fraction, Fraction, Fraction], str]
"""By the centre and radius of a disc: the part, "re" or "im", that is proved to be 0."""


class UnknownSide(Exception):
    """However far it shrinks, a disc meets a line: the "edge" of the box, or a "cut"."""

    def __init__(self, disc: Disc, line: Literal["edge", "cut"]) -> None:
        self.disc, self.line = disc, line


class SheetResult(NamedTuple):
    certificate: Certificate
    on_axis: OnAxis


def _edge_bits(disc: Disc) -> int:
    return max(_LINE_BITS, _EDGE_BITS // disc.multiplicity)


def _axis(disc: Disc, function: Analytic) -> OnAxis:
    """The axis that a zero lies on, if it is alone in a disc centred on an axis of symmetry."""
    mirror = function.mirror
    return {disc[:3]: mirror} if mirror and disc.multiplicity == 1 and getattr(disc, mirror) == 0 else {}


def _pieces(count: Count) -> tuple[tuple[Point, Point], ...]:
    """The contour's segments, anticlockwise from its lower left corner."""
    box = count.box
    width, height = box.re_max - box.re_min, box.im_max - box.im_min
    points = [(box.re_min, box.im_min)]
    for side, edge in enumerate(count.edges):
        re, im = points[-1]
        for joint in map(Fraction, edge.joints[1:] if side < 2 else edge.joints[-2::-1]):
            points.append((re, box.im_min + height * joint) if side % 2 else (box.re_min + width * joint, im))
    return tuple(pairwise(points))


def search_sphere(sphere: SphereMode, function: Analytic, target: SearchBox, bits: int, effort: Effort) -> SheetResult:
    count = count_near(function, target.region, effort)
    discs = count.discs(Sizing(bits, MAX_BITS, lambda disc: _edge_bits(disc) if target.holds(disc) is None else 0))
    zeros, on_axis = 0, OnAxis()
    for disc in discs:
        if (inside := target.holds(disc)) is None:
            raise UnknownSide(disc, "edge")
        zeros += disc.multiplicity if inside else 0
        on_axis |= _axis(disc, function)
    return SheetResult(Certificate(sphere, target.box, zeros, count.box, _pieces(count), tuple(discs)), on_axis)


def _is_at_branch_point(disc: Disc, function: Expr) -> bool:
    with ctx.workprec(bits_for(disc)):
        for operand in cut_operands(function):
            try:
                if compiled(operand).ball(ball_of(disc)).contains(0):
                    return True
            except Singular:
                continue
    return False


def _is_real(disc: Disc, function: Expr) -> bool:
    """True proves that the disc holds one zero, on the real axis."""
    if disc.im != 0 or disc.multiplicity != 1:
        return False
    return quarter_turns(function) is not None or has_conjugate_zeros(function)


def _is_on_its_sides(disc: Disc, continued: Continuation, sides: Sides) -> bool | None:
    """Whether the continuation is the function itself at these zeros, or None if the disc meets a cut.

    On a cut, the function is the continuation from above.
    """
    answer: bool | None = True
    for operand, side in zip(continued.operands, sides, strict=True):
        if not side:
            continue
        with ctx.workprec(bits_for(disc)):
            height = side * compiled(operand).ball(ball_of(disc)).imag
        if _is_real(disc, continued.function) and quarter_turns(operand) == 0:
            height = arb(side)
        if height < 0:
            return False
        answer = answer if height > 0 else None
    return answer


@dataclass
class FactorSearch:
    """Finds the zeros of the factors in turn, and adds up their orders. `written` is the function before rewriting."""

    form: Form
    written: Expr
    target: SearchBox
    bits: int
    effort: Effort
    zeros: list[FactorZero] = field(default_factory=list)
    removable: dict[RemovablePoint, None] = field(default_factory=dict)
    real: set[FactorZero] = field(default_factory=set)

    def run(self, text: str) -> SheetResult:
        tiler, box = Tiler(self.target.region, self.effort), self.target.box
        counted = [[t for t in tiler.tiles(factor.function) if t.box.meets(box)] for factor in self.form.factors]
        factors = tuple(map(self._tiles, self.form.factors, counted))
        left_out = [place for place in tiler.left_out if place.square.meets(box)]
        listed = [cluster for cluster in clusters(self.zeros) if self._is_counted(cluster, left_out)]
        discs = [cluster.disc for cluster in listed]
        on_axis = {c.disc[:3]: "im" for c in listed if not c.mixed and self.real.issuperset(c.members)}
        zeros = tuple(disc for disc in discs if disc.multiplicity > 0)
        poles = tuple(disc._replace(multiplicity=-disc.multiplicity) for disc in discs if disc.multiplicity < 0)
        count, removable = sum(disc.multiplicity for disc in zeros), tuple(self.removable)
        claim = Certificate(
            text,
            box,
            count,
            contour_box=box,
            pieces=(),
            discs=zeros,
            removable=removable,
            poles=poles,
            left_out=tuple(sorted(left_out)),
            factors=factors,
        )
        if self._fits_one_contour(counted, zeros):
            (only,) = counted[0][0].counts.values()
            discs_within = factors[0][0].branches[0].discs
            claim = replace(claim, contour_box=only.box, pieces=_pieces(only), discs=discs_within, factors=None)
        return SheetResult(claim, on_axis)

    def _fits_one_contour(self, counted: list[list[CountedTile]], zeros: tuple[Disc, ...]) -> bool:
        """Whether the function is one analytic factor, whose certificate then needs no tiles."""
        if [factor.exponent for factor in self.form.factors] != [1]:
            return False
        uncut = len(counted[0]) == 1 and len(counted[0][0].counts) == 1
        return uncut and len(zeros) == len(self.zeros)

    def _tiles(self, factor: Factor, counted: list[CountedTile]) -> tuple[Tile, ...]:
        """Enclose the zeros of one factor in all its tiles, and add them to `zeros`."""
        own: list[FactorZero] = []
        tiles = []
        for tile in counted:
            branches = (self._branch(factor, tile.box, sides, count, own) for sides, count in tile.counts.items())
            tiles.append(Tile(tile.box, tuple(branches)))
        several = len(tiles) > 1 or len(tiles[0].branches) > 1
        if several and (pair := meeting_pair([zero.disc for zero in own])):
            raise UnknownSide(own[pair[0]].disc, "cut")
        self.zeros += own
        return tuple(tiles)

    def _branch(self, factor: Factor, tile: Box, sides: Sides, count: Count, own: list[FactorZero]) -> Branch:
        """Enclose the zeros of one continuation, and append to `own` those that the factor has in the tile."""
        continued = continuation(factor.function, sides)
        is_principal = partial(_is_on_its_sides, continued=continued, sides=sides)
        boxes = [tile] if tile is self.target.box else [tile, self.target.box]

        def is_wanted(disc: Disc) -> bool:
            return all(box.holds(disc) is not False for box in boxes)

        def depth(disc: Disc) -> int:
            if not is_wanted(disc) or (principal := is_principal(disc)) is False:
                return 0
            return _LINE_BITS if principal is None else self._depth(disc, factor.exponent)

        bits, part_bits = (self.bits, _PART_BITS) if factor.exponent > 0 else (max(self.bits, POLE_BITS), 0)
        discs = count.discs(Sizing(bits, part_bits, depth))
        for disc in discs:
            if not is_wanted(disc):
                self._require_no_pole_at(disc, factor.exponent)
            elif (principal := is_principal(disc)) is None:
                raise UnknownSide(disc, "cut")
            elif principal:
                own.append(zero := FactorZero(disc, continued.function, factor.exponent))
                if _is_real(disc, continued.function):
                    self.real.add(zero)
        self.removable |= dict.fromkeys(count.removable)
        return Branch(sides, count.box, tuple(discs))

    def _depth(self, disc: Disc, exponent: int) -> int:
        """The bits to which a disc must shrink if it meets a pole, a branch point or the edge, and otherwise 0."""
        if any(disc.meets(other.disc) for other in self.zeros if other.exponent <= 0):
            return POLE_BITS
        if exponent == 0 or self.target.holds(disc) is not None:
            return 0
        if exponent < 0:
            return _LINE_BITS
        return POLE_BITS if _is_at_branch_point(disc, self.written) else _edge_bits(disc)

    def _require_no_pole_at(self, disc: Disc, exponent: int) -> None:
        """A zero just outside the box may cancel a pole that is listed because its disc meets the edge."""
        outside = exponent > 0 and self.target.box.holds(disc) is False
        if outside and any(disc.meets(other.disc) for other in self.zeros if other.exponent < 0):
            raise UnknownSide(disc, "edge")

    def _is_counted(self, cluster: Cluster, left_out: list[LeftOut]) -> bool:
        """False for a cluster at a branch point. That, and a 0/0 that is not shown to cancel, go to `left_out`."""
        disc, place = cluster.disc, cluster.disc[:3]
        if is_left_out(disc.square, left_out):
            return False
        on_edge = disc.multiplicity > 0 and self.target.holds(disc) is None
        if cluster.at_branch_point or _is_at_branch_point(disc, self.written if on_edge else self.form.function):
            left_out.append(LeftOut(*place, BRANCH_POINT))
            return False
        if on_edge or any(disc.square.meets(other.square) for other in left_out):
            raise UnknownSide(disc, "edge" if on_edge else "cut")
        if cluster.mixed:
            point = simple_point(min((member.disc for member in cluster.members), key=lambda own: own.radius))
            if point and is_resolved(cluster, point, lambda f, at: vanishing_order(f, at.as_expression())):
                self.removable[point] = None
            else:
                left_out.append(LeftOut(*place, ZERO_OVER_ZERO))
        return True
