"""The search for an exact point at which a goal fails. It also attacks every goal before any proof is tried."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, islice, product
from random import Random

from flint import acb, ctx

from emproof.verify.algebra.constants import ball_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, ball_at, contains_value, first_integers, generic_points
from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.balls.functions import MIE_FUNCTIONS
from emproof.verify.calculus.resolve import resolve
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.parser import parse_expression
from emproof.verify.language.tree import (
    BINDERS,
    PI,
    Expr,
    I,
    call,
    contains,
    infinite_sign,
    substitute,
    symbol,
    walk,
    wrap,
)
from emproof.verify.prover.goal import Goal

Bits = tuple[int, ...]
QUICK_BITS: Bits = (128,)
THOROUGH_BITS: Bits = (128, 512, 2048)
CONSTANT_BITS: Bits = (*THOROUGH_BITS, 8192, 32768)
_AGREEING_BITS = 40

_PLAIN = [parse_expression(text) for text in "1 0 -1 I -I 2 1/2 -2 -1/2 pi/2 pi -pi/2 -pi 3 4 2*I -2*I".split()]
_FURTHER = [
    parse_expression(text)
    for text in "1/4 3/4 1/3 3/2 pi/4 3*pi/2 2*pi -2*pi 5 -4 7 10 -10 1+I -1+I -1-I 1-I pi*I -pi*I 4*I 7*I -7*I".split()
]
_SCALES = (1, 2, 3, 4, 6, 8, 10, 12, 15, 20, 30, 50, 100)
_COSTLY = "besselj bessely besseli besselk hankel1 hankel2 jn yn hn1 hn2 legendre assoc_legendre".split()
_MAX_COSTLY_SCALE = 2
_JUMPING = "floor sign arg atan2 log sqrt pow asin acos atan asinh acosh atanh".split()
_SLOPE_AT, _SLOPE_BITS, _MAX_CONVERGENT = 10**60, 1024, 10**30


@dataclass
class Survey:
    """What the points tried so far have shown."""

    agreeing: int = 0
    defined: bool = False
    unreal: Point | None = None  # where a side of an inequality is not real
    touching: Point | None = None  # where the sides may be equal, which the goal forbids


def _inside(span: Span, values: Iterable[Expr]) -> list[Expr]:
    return [value for value in dict.fromkeys(values) if contains_value(span, value)]


def _ends(span: Span) -> list[Expr]:
    return [end for end in (span.low, span.high) if end is not None]


def _plain_values(span: Span) -> list[Expr]:
    if span.integer:
        return first_integers(span, 6)
    middle = [(span.low + span.high) / 2] if span.low and span.high else []
    return _inside(span, [*_PLAIN, *_ends(span), *middle])


def _extreme_values(span: Span, costly: bool) -> list[Expr]:
    """Far out, close to zero and close to each end."""
    scales = [10**power for power in _SCALES if not costly or power <= _MAX_COSTLY_SCALE]
    far = [wrap(sign * (scale + odd)) for scale in scales for sign in (1, -1) for odd in range(1 + span.integer)]
    near = (end + Fraction(sign, 10**power) for power in _SCALES for end in (wrap(0), *_ends(span)) for sign in (1, -1))
    whole = first_integers(span, 16 if costly else 64) if span.integer else []
    return _inside(span, [*whole, *_FURTHER, *far, *([] if span.integer else near), *([] if costly else _ends(span))])


def _combinations(values: dict[str, list[Expr]], count: int) -> Iterator[Point]:
    """All of them if they are few, else the first ones and seeded others."""
    random = Random(0)
    lists = list(values.values())
    first = islice(product(*(options[:3] for options in lists)), count // 3)
    if len(everything := list(islice(product(*lists), count + 1))) <= count:
        rest: Iterable[Sequence[Expr]] = everything
    else:
        rest = ([random.choice(options) for options in lists] for _ in range(count))
    for chosen in islice(dict.fromkeys(map(tuple, chain(first, rest))), count):
        yield dict(zip(values, chosen, strict=True))


def plain_points(goal: Goal) -> list[Point]:
    """Small numbers, ends, points on the cuts, and seeded ones."""
    domain = {name: goal.domain[name] for name in goal.symbols}
    if not domain:
        return [{}]
    slow = contains(goal.difference, BINDERS)
    generic = generic_points(domain, 2 if slow else 6)
    values = {name: _plain_values(span) or [generic[0][name]] for name, span in domain.items()}
    return [*_combinations(values, 6 if slow else 40), *generic]


def further_points(goal: Goal) -> Iterator[Point]:
    """A wider search, with one symbol after another at its extremes."""
    domain = {name: goal.domain[name] for name in goal.symbols}
    if not domain:
        return
    slow = contains(goal.difference, BINDERS)
    generic = generic_points(domain, 6 if slow else 60, seed=1)
    orders = [node.args[0] for node in walk(goal.difference) if node.op in _COSTLY]
    orders += [node for node in walk(goal.difference) if node.op in MIE_FUNCTIONS]
    costly = {name for name in domain if slow or any(name in order.symbols for order in orders)}
    plain = {name: _plain_values(span) or [generic[0][name]] for name, span in domain.items()}
    extreme = {name: _extreme_values(span, name in costly) for name, span in domain.items()}
    yield from _combinations(plain, 20 if slow else 400)
    yield from generic
    for name in domain:
        near_ends = (end + Fraction(sign, 1000) for end in _ends(domain[name]) for sign in (1, -1))
        for value in [*extreme[name][:12], *_inside(domain[name], near_ends)] if slow else extreme[name]:
            yield generic[0] | {name: value}
    if len(domain) > 1 and not slow:
        yield from _combinations({name: plain[name] + extreme[name] for name in domain}, 300)
    for name in domain:
        if domain[name].integer and name not in costly:
            near_misses = _inside(domain[name], _near_misses(goal.difference, generic[0], name))
            yield from (generic[0] | {name: value} for value in near_misses)


def _near_misses(expr: Expr, point: Point, name: str) -> Iterator[Expr]:
    """The whole n that bring the operand of a floor closest to an integer, or that of a wave to a quarter turn.

    They are the denominators of the convergents of its slope in n.
    """
    for node in walk(expr):
        if node.op in ("floor", "sin", "cos", "tan", "cot") and name in node.symbols:
            operand = node.args[0] / (1 if node.op == "floor" else PI / 2)
            step = substitute(operand, {name: symbol(name) + 1}) - operand
            slope = ball_at(step, point | {name: wrap(_SLOPE_AT)}, _SLOPE_BITS).real
            if not abs(slope) < _MAX_CONVERGENT or not abs(slope) * _MAX_CONVERGENT > 1:
                continue
            rest, before, denominator = exact_fraction(slope) % 1, 0, 1
            while rest and denominator < _MAX_CONVERGENT:
                whole, rest = divmod(1 / rest, 1)
                before, denominator = denominator, whole * denominator + before
                yield from map(wrap, (denominator, -denominator) if denominator < _MAX_CONVERGENT else ())


def at_point(expr: Expr, point: Point, domain: Domain | None = None) -> Expr:
    """The constant that `expr` is at `point`, with closed forms for the binders that no ball encloses.

    `domain` holds what is assumed of the variable of a limit.
    """
    constant = substitute(expr, point)
    if contains(constant, BINDERS) and not ball_at(constant, {}, QUICK_BITS[0]).is_finite():
        return resolve(constant, Algebra(domain or {}))
    return constant


def finite_sides(left: Expr, right: Expr) -> tuple[Expr, Expr]:
    """Sides that compare as these do, where one is `oo` or `-oo`. The other shrinks to I times its imaginary part."""
    if not (infinite_sign(left) or infinite_sign(right)):
        return left, right
    first, second = (wrap(sign) if (sign := infinite_sign(side)) else I * call("im", side) for side in (left, right))
    return first, second


def _is_negligible(difference: acb, left: acb) -> bool:
    size = abs(left).lower() if not left.contains(0) else 1
    return bool(abs(difference) * 2**_AGREEING_BITS < size)


def fails_at(goal: Goal, point: Point, bits: Sequence[int], survey: Survey) -> bool:
    """True only if both sides are defined at `point` and the goal is certainly false there."""
    sides, values = (goal.left, goal.right), point
    if contains(goal.difference, BINDERS):
        sides, values = finite_sides(*(at_point(side, point, goal.domain) for side in sides)), {}
    guard, guard_values = goal.guard, point
    if guard and contains(guard, BINDERS):
        guard, guard_values = at_point(guard, point, goal.domain), {}
    holds: bool | None = None
    for prec in bits:
        left, right = (ball_at(side, values, prec) for side in sides)
        if not (left.is_finite() and right.is_finite()):
            continue
        if guard and not ball_at(guard, guard_values, prec).is_finite():
            continue
        survey.defined = True
        if goal.is_inequality and not (left.imag.contains(0) and right.imag.contains(0)):
            survey.unreal = point if survey.unreal is None else survey.unreal
            return False
        with ctx.workprec(prec):
            difference = left - right
        if (verdict := _judge(goal, difference)) is not None:
            survey.agreeing += verdict
            return not verdict
        holds = _is_negligible(difference, left)
    if holds is None or (holds and goal.relation == "="):
        survey.agreeing += bool(holds)
        return False
    constant = substitute(Expr("add", (sides[0], -sides[1])), values)
    if 0 not in goal.allowed_signs and not goal.rounding:
        if Algebra({}).is_zero(constant):
            return True
        survey.touching = point if survey.touching is None else survey.touching
    if not holds and contains(constant, _JUMPING) and not contains(constant, BINDERS):
        holds = _judge(goal, ball_at(Algebra({}).simplify(constant), {}, bits[-1]))  # the point lies on a jump
        if holds is False:
            return True
    survey.agreeing += bool(holds)
    return False


def _judge(goal: Goal, difference: acb) -> bool | None:
    """Whether the relation holds, if the ball settles it."""
    if not difference.is_finite():
        return None
    if not goal.is_inequality:
        is_zero = True if difference.is_zero() else None if difference.contains(0) else False
        return None if is_zero is None else is_zero == (goal.relation == "=")
    sign = ball_sign(difference.real)
    return None if sign is None or (sign == 0 and goal.rounding) else sign in goal.allowed_signs


def find(goal: Goal, points: Iterable[Point], bits: Sequence[int], survey: Survey) -> Point | None:
    return next((point for point in points if fails_at(goal, point, bits, survey)), None)


def lies_in_domain(goal: Goal, point: Point) -> bool:
    return all(name in point and contains_value(goal.domain[name], point[name]) for name in goal.symbols)
