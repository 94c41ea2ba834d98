"""The search for an exact point at which a goal fails. It also attacks every goal before any proof is tried."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from flint import acb, ctx

from emproof.verify.algebra.constants import ball_sign
from emproof.verify.algebra.points import Point, contains_value
from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.resolve import resolve
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.functions.record import NO_CUTS
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.tree import BINDERS, Expr, I, call, contains, infinite_sign, substitute, walk, wrap
from emproof.verify.prover.goal import Condition, Goal

Bits = tuple[int, ...]
QUICK_BITS: Bits = (128,)
THOROUGH_BITS: Bits = (128, 512, 2048)
CONSTANT_BITS: Bits = (*THOROUGH_BITS, 8192, 32768)
_AGREEING_BITS, _ROUGH_BITS = 40, 32


@dataclass
class Samples:
    """What the points tried so far have shown."""

    agreeing: int = 0
    defined: bool = False
    unreal: Point | None = None  # where a side of an inequality is not real
    tie: Point | None = None  # where the sides may be equal, which the goal forbids


def read_point(values: Mapping[str, str]) -> Point:
    return {name: expand(parse_expression(value)) for name, value in values.items()}


def at_point(expr: Expr, point: Point, domain: Domain | None = None) -> Expr:
    """The constant that `expr` is at `point`, with closed forms for the binders that no ball encloses.

    `domain` holds what is assumed of the variable of a limit.
    """
    constant = substitute(expr, point)
    if contains(constant, BINDERS) and not ball_at(constant, {}, QUICK_BITS[0]).is_finite():
        return _resolved(constant, tuple((domain or {}).items()))
    return constant


@lru_cache(maxsize=256)
def _resolved(constant: Expr, spans: tuple[tuple[str, Span], ...]) -> Expr:
    """Remembered, since a witness is examined, confirmed and shown."""
    return resolve(constant, Calculus(dict(spans)))


def finite_sides(left: Expr, right: Expr) -> tuple[Expr, Expr]:
    """Finite sides that compare as these do.

    `oo` becomes 1 and `-oo` becomes -1. A finite side beside them keeps only its imaginary part, and so its poles.
    """
    if not (infinite_sign(left) or infinite_sign(right)):
        return left, right
    first, second = (wrap(sign) if (sign := infinite_sign(side)) else I * call("im", side) for side in (left, right))
    return first, second


def _is_negligible(difference: acb, left: acb) -> bool:
    size = abs(left).lower() if not left.contains(0) else 1
    return bool(abs(difference) * 2**_AGREEING_BITS < size)


def fails_at(goal: Goal, point: Point, bits: Sequence[int], samples: Samples) -> bool:
    """True only if both sides are defined at `point` and the goal is certainly false there."""
    if goal.avoided and not ball_at(goal.avoided, point, bits[-1]).is_finite():
        return False
    if not meets_hypotheses(goal, point):
        return False
    sides, values = (goal.left, goal.right), point
    if contains(goal.difference, BINDERS):
        sides, values = finite_sides(*(at_point(side, point, goal.domain) for side in sides)), {}
    guard, guard_values = goal.guard, point
    if guard and contains(guard, BINDERS):  # it need only be finite, and each further bit of an integral is costly
        is_finite = ball_at(guard, point, _ROUGH_BITS).is_finite()
        guard, guard_values = None if is_finite else at_point(guard, point, goal.domain), {}
    is_small: bool | None = None
    for prec in bits:
        left, right = (ball_at(side, values, prec) for side in sides)
        if not (left.is_finite() and right.is_finite()):
            continue
        if guard and not ball_at(guard, guard_values, prec).is_finite():
            continue
        samples.defined = True
        if goal.is_inequality and not (left.imag.contains(0) and right.imag.contains(0)):
            samples.unreal = point if samples.unreal is None else samples.unreal
            return False
        with ctx.workprec(prec):
            difference = left - right
        if (verdict := _judge(goal, difference)) is not None:
            samples.agreeing += verdict
            return not verdict
        is_small = _is_negligible(difference, left)
    if is_small is None or (is_small and goal.relation == "="):
        samples.agreeing += bool(is_small)
        return False
    constant = substitute(Expr("add", (sides[0], -sides[1])), values)
    return _fails_by_algebra(goal, point, constant, is_small, bits[-1], samples)


def _fails_by_algebra(goal: Goal, point: Point, constant: Expr, is_small: bool, prec: int, samples: Samples) -> bool:
    """For a point at which no ball of the difference, `constant`, settles the goal: on a tie, or on a jump."""
    holds: bool | None = is_small
    if 0 not in goal.allowed_signs and not goal.rounding:
        if Calculus({}).is_zero(constant):
            return True
        samples.tie = point if samples.tie is None else samples.tie
    if not holds and _may_jump(constant) and not contains(constant, BINDERS):
        holds = _judge(goal, ball_at(Calculus({}).simplify(constant), {}, prec))
        if holds is False:
            return True
    samples.agreeing += bool(holds)
    return False


def _may_jump(expr: Expr) -> bool:
    return any(node.args and record_of(node).cuts != NO_CUTS for node in walk(expr))


def _judge(goal: Goal, difference: acb) -> bool | None:
    """Whether the relation holds, if the ball settles it."""
    if not difference.is_finite():
        return None
    if not goal.is_inequality:
        if difference.contains(0) and not difference.is_zero():
            return None
        return difference.is_zero() == (goal.relation == "=")
    sign = ball_sign(difference.real)
    return None if sign is None or (sign == 0 and goal.rounding) else sign in goal.allowed_signs


def find(
    goal: Goal, points: Iterable[Point], bits: Sequence[int] = QUICK_BITS, samples: Samples | None = None
) -> Point | None:
    """The first of the points that is a witness."""
    samples = samples or Samples()
    return next((point for point in points if fails_at(goal, point, bits, samples)), None)


def lies_in_domain(goal: Goal, point: Point) -> bool:
    return all(name in point and contains_value(goal.domain[name], point[name]) for name in goal.symbols)


def meets_hypotheses(goal: Goal, point: Point) -> bool:
    """True only if that is proved."""
    return all(_is_met(each, at_point(each.expr, point, goal.domain)) for each in goal.hypotheses)


def _is_met(condition: Condition, constant: Expr) -> bool:
    ball = ball_at(constant, {}, QUICK_BITS[0])
    if not ball.is_finite():
        return False
    if condition.is_inequality and not (ball.imag.is_zero() or Calculus({}).is_real(constant)):
        return False
    if ball.contains(0):
        return 0 in condition.allowed_signs and (ball.is_zero() or Calculus({}).is_zero(constant))
    return bool(ball.real > 0) if condition.is_inequality else condition.relation == "!="
