"""The number of zeros in a box: first that the function is analytic there, then its winding number.

The boundary decides both. An analytic operand that avoids a cut on the boundary avoids it inside, since every cut runs
to infinity. And a denominator's zeros are counted like any others, inner denominators first.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.language.tree import Expr, I
from emproof.verify.recheck.certificate import Box, Disc, RemovablePoint
from emproof.verify.recheck.symbolic.exact import vanishing_order
from emproof.verify.recheck.symbolic.form import powers_of, quotients
from emproof.verify.roots.evaluation.expression import Program, constant_ball, quarter_turns
from emproof.verify.roots.evaluation.functions import possible_poles
from emproof.verify.roots.evaluation.models import Analytic, Effort
from emproof.verify.roots.geometry import ball_of, bits_for, power_of_ten_below, side_lengths
from emproof.verify.roots.zeros.contour import Blocked, Track, Walker, winding_number
from emproof.verify.roots.zeros.discs import Sizing
from emproof.verify.roots.zeros.frame import FINEST, Frame, Line
from emproof.verify.roots.zeros.locate import locate
from emproof.verify.series.taylor import Singular

POLE_BITS = 128
NEAR_EDGE = 2.0**-22  # of a side; for a zero nearer than about this, moving the edge costs less than passing it
_SIMPLE_DENOMINATOR = 10**15  # 128 bits tell such fractions apart with room to spare
_MARGINS = (1, Fraction(1, 100))  # by which an edge moves, in units; the smaller is for when a pole or cut is near
_MOVES = 8


class InnerPole(Exception):
    """An operand, or a function that is no primitive, may have a pole in `disc`. Unless `certain`, it is a 0/0."""

    def __init__(self, disc: Disc, node: Expr, certain: bool) -> None:
        self.disc, self.node, self.certain = disc, node, certain


@dataclass(frozen=True)
class Count:
    """The number of `zeros` within a contour, with the tracks that prove it and serve to locate them."""

    walker: Walker
    edges: list[Track]
    zeros: int
    removable: tuple[RemovablePoint, ...] = ()

    @property
    def box(self) -> Box:
        return self.walker.frame.box

    def discs(self, sizing: Sizing) -> list[Disc]:
        return locate(self.walker, self.edges, self.zeros, sizing)


def simple_point(disc: Disc) -> RemovablePoint | None:
    """A Gaussian rational in the disc, or pi times one."""
    with ctx.workprec(2 * bits_for(disc)):
        centre = acb(rational_ball(disc.re), rational_ball(disc.im))
        for times_pi in (False, True):
            scaled = centre / arb.pi() if times_pi else centre
            re, im = (exact_fraction(x).limit_denominator(_SIMPLE_DENOMINATOR) for x in (scaled.real, scaled.imag))
            point = RemovablePoint(re, im, times_pi)
            if abs(constant_ball(point.as_expression()) - centre) < rational_ball(disc.radius):
                return point
    return None


def _count_along_edges(function: Analytic, frame: Frame, effort: Effort, shortest: float) -> Count:
    walker = Walker(function, frame, effort)
    edges = walker.edges(shortest)
    return Count(walker, edges, winding_number(edges))


class _InnerPoles:
    """The zeros of the denominators within a function, all of which must cancel."""

    def __init__(self, frame: Frame, effort: Effort, shortest: float) -> None:
        self.frame, self.effort, self.shortest = frame, effort, shortest
        self.cancellations: dict[Expr, list[tuple[Expr, int]]] = {}
        self.points: dict[RemovablePoint, None] = {}
        self._zeros: dict[Expr, list[Disc]] = {}

    def cancel(self, quotient: Expr) -> None:
        """Show that each zero of the quotient's denominator is removable, or raise `InnerPole`."""
        orders = {}
        for factor, exponent in powers_of(quotient.args[1]).items():
            for disc in self._zeros_of(factor):
                point, order = self._removable(quotient, factor, exponent, disc)
                orders[point.as_expression()] = order
                self.points[point] = None
        self.cancellations[quotient] = list(orders.items())

    def exclude(self, node: Expr, vanishing: Expr) -> None:
        """Show that the node is finite at the zeros of a function that vanishes at its poles."""
        for quotient in quotients(vanishing):
            self.cancel(quotient)
        for disc in self._zeros_of(vanishing):
            if not self._series_on(node, disc, 1):
                raise InnerPole(disc, node, certain=True)

    def _zeros_of(self, factor: Expr) -> list[Disc]:
        if factor not in self._zeros:
            count = _count_along_edges(Program(factor, self.cancellations), self.frame, self.effort, self.shortest)
            self._zeros[factor] = count.discs(Sizing(POLE_BITS))
        return self._zeros[factor]

    def _series_on(self, function: Expr, disc: Disc, terms: int) -> list[acb]:
        with ctx.workprec(2 * bits_for(disc)):
            try:
                return Program(function, self.cancellations).series(ball_of(disc), acb(1), terms)
            except Singular:
                return []

    def _removable(self, quotient: Expr, factor: Expr, exponent: int, disc: Disc) -> tuple[RemovablePoint, int]:
        """The exact point of a denominator's zero and its order, if the numerator shares it."""
        top, bottom = quotient.args
        order = exponent * disc.multiplicity
        point = simple_point(disc)
        if point and vanishing_order(factor, point.as_expression()) == disc.multiplicity:
            order = vanishing_order(bottom, point.as_expression())
            if vanishing_order(top, point.as_expression()) >= order:
                return point, order
        raise InnerPole(disc, quotient, certain=any(term != 0 for term in self._series_on(top, disc, min(order, 64))))


def _count_zeros(function: Expr | Analytic, box: Box, effort: Effort, shortest: float) -> Count:
    """Count in a factor of a `Form`, or in an entire function. Raises `Blocked`, `InnerPole` or `Exhausted`."""
    frame = Frame(box)
    if not isinstance(function, Expr):
        return _count_along_edges(function, frame, effort, shortest)
    inner = _InnerPoles(frame, effort, shortest)
    for quotient in quotients(function):
        inner.cancel(quotient)
    real = Expr("mul", (I, function)) if quarter_turns(function) == 1 else function
    count = _count_along_edges(Program(real, inner.cancellations), frame, effort, shortest)
    for node, vanishing in possible_poles(function):
        inner.exclude(node, vanishing)
    return replace(count, removable=tuple(inner.points))


def _moved_out(box: Box, line: Line, share: Fraction | int) -> Box:
    shorter, longer = side_lengths(box)
    margin = power_of_ten_below(max(shorter / 10, longer / 1000)) * share
    field = ("re" if line.vertical else "im") + ("_max" if line.level else "_min")
    return box._replace(**{field: getattr(box, field) + (margin if line.level else -margin)})


def count_near(function: Expr | Analytic, box: Box, effort: Effort, shortest: float = NEAR_EDGE) -> Count:
    """Count in the box, or in a slightly larger one if a zero of the function or a denominator is near an edge."""
    for share in _MARGINS:
        larger = box
        for _ in range(_MOVES):
            try:
                return _count_zeros(function, larger, effort, shortest)
            except (Blocked, InnerPole) as obstacle:
                if isinstance(obstacle, Blocked) and not obstacle.cause:
                    larger = _moved_out(larger, obstacle.line, share)
                elif larger is box or (isinstance(obstacle, InnerPole) and box.holds(obstacle.disc) is not False):
                    raise
                else:
                    break
    return _count_zeros(function, box, effort, 2 * FINEST)
