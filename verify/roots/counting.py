"""The number of zeros in a box: first that the function is analytic there, then its winding number.

The boundary decides both. An analytic operand that avoids a cut on the boundary avoids it inside, since every cut runs
to infinity. And a denominator's zeros are counted like any others, inner denominators first.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import exact_fraction, rational_ball
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import Box, Disc, RemovablePoint
from emproof.verify.recheck.symbolic.exact import vanishing_order
from emproof.verify.recheck.symbolic.form import Form, factors
from emproof.verify.roots.contour import Frame, Track, Walker, winding_number
from emproof.verify.roots.discs import Goal
from emproof.verify.roots.expression import Program, constant_ball
from emproof.verify.roots.locate import locate
from emproof.verify.roots.models import Analytic, Effort, Singular, disc_ball

_POLE_BITS = 128
_SIMPLE_DENOMINATOR = 10**15  # 128 bits tell such fractions apart with room to spare


class Pole(Exception):
    """A denominator vanishes in `disc`. Unless `certain`, the numerator may vanish as often, but not provably."""

    def __init__(self, disc: Disc, quotient: Expr, certain: bool) -> None:
        self.disc, self.quotient, self.certain = disc, quotient, certain


class BranchPoint(Exception):
    """The cut of `cause` reaches `place`."""

    def __init__(self, place: acb, cause: Singular) -> None:
        self.place, self.cause = place, cause


@dataclass(frozen=True)
class Count:
    walker: Walker
    edges: list[Track]
    zeros: int
    removable: tuple[RemovablePoint, ...] = ()


def centre_of(disc: Disc) -> acb:
    return acb(rational_ball(disc.re), rational_ball(disc.im))


def _wind(function: Analytic, frame: Frame, effort: Effort, shortest: float) -> Count:
    walker = Walker(function, frame, effort)
    edges = walker.outline(shortest)
    return Count(walker, edges, winding_number(edges))


def _exact_candidates(disc: Disc) -> Iterator[RemovablePoint]:
    """The simple points in the disc: Gaussian rationals, and pi times those."""
    centre = centre_of(disc)
    for times_pi in (False, True):
        scaled = centre / arb.pi() if times_pi else centre
        parts = (exact_fraction(part).limit_denominator(_SIMPLE_DENOMINATOR) for part in (scaled.real, scaled.imag))
        point = RemovablePoint(next(parts), next(parts), times_pi)
        if abs(constant_ball(point.as_expression()) - centre) < rational_ball(disc.radius):
            yield point
            return


class _Denominators:
    """The zeros of a form's denominators in a box, all of which must cancel."""

    def __init__(self, frame: Frame, effort: Effort, shortest: float) -> None:
        self.frame, self.effort, self.shortest = frame, effort, shortest
        self.cancellations: dict[Expr, list[tuple[Expr, int]]] = {}
        self.points: dict[RemovablePoint, None] = {}
        self._zeros: dict[Expr, list[Disc]] = {}

    def cancel(self, quotient: Expr) -> None:
        orders = {}
        for factor, exponent in factors(quotient.args[1]).items():
            for disc in self._zeros_of(factor):
                with ctx.workprec(2 * _POLE_BITS + max(0, -self.frame.size)):
                    point, order = self._removable(quotient, factor, exponent, disc)
                orders[point.as_expression()] = order
                self.points[point] = None
        self.cancellations[quotient] = list(orders.items())

    def _zeros_of(self, factor: Expr) -> list[Disc]:
        if factor not in self._zeros:
            count = _wind(Program(factor, self.cancellations), self.frame, self.effort, self.shortest)
            goal = Goal(_POLE_BITS, False, [self.frame.box])
            self._zeros[factor] = locate(count.walker, count.edges, count.zeros, goal)
        return self._zeros[factor]

    def _removable(self, quotient: Expr, factor: Expr, exponent: int, disc: Disc) -> tuple[RemovablePoint, int]:
        top, bottom = quotient.args
        order = exponent * disc.multiplicity
        for point in _exact_candidates(disc):
            if vanishing_order(factor, exact := point.as_expression()) == disc.multiplicity:
                order = vanishing_order(bottom, exact)
                if vanishing_order(top, exact) >= order:
                    return point, order
        ball = disc_ball(centre_of(disc), rational_ball(disc.radius))
        try:
            leading = Program(top, self.cancellations).series(ball, acb(1), min(order, 64))
        except Singular as cause:
            raise BranchPoint(ball, cause) from None
        raise Pole(disc, quotient, certain=any(coefficient != 0 for coefficient in leading))


def count_zeros(function: Form | Analytic, box: Box, effort: Effort, shortest: float) -> Count:
    """Count in a form, or in an entire function. Raises `Blocked`, `Pole`, `BranchPoint` or `Exhausted`."""
    frame = Frame(box)
    if not isinstance(function, Form):
        return _wind(function, frame, effort, shortest)
    denominators = _Denominators(frame, effort, shortest)
    for quotient in function.quotients:
        denominators.cancel(quotient)
    program = Program(function.counted(denominators.cancellations), denominators.cancellations)
    count = _wind(program, frame, effort, shortest)
    return Count(count.walker, count.edges, count.zeros, tuple(denominators.points))


def vanishes_everywhere(function: Expr, box: Box) -> bool:
    """Whether 2048 bits cannot tell the function from 0 at any of a few points of the box that nobody would pick."""
    frame, program, zero_at_all = Frame(box), Program(function, {}), False
    for bits, (across, up) in product((64, 2048), ((0.40459, 0.61728), (0.81235, 0.28613))):
        with ctx.workprec(bits):
            try:
                if program.ball(frame.point(across, up)) != 0:
                    return False
                zero_at_all = bits > 64
            except Singular:
                continue
    return zero_at_all
