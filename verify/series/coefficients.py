"""Taylor coefficients of one function in one of its operands, from its record, as balls or exactly.

The first of these ways that works is taken: a series of the record's own, its differential equation, its rule of
differentiation, and samples on a circle.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from math import factorial
from typing import Generic, TypeVar

from flint import acb, arb, ctx

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.balls.evaluate import enclose_tree
from emproof.verify.balls.functions import apply, is_analytic
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.enclosing import NAN, exact_integer, is_real
from emproof.verify.functions.formulas import basic_form, template
from emproof.verify.functions.record import Function
from emproof.verify.language.tree import ONE, ZERO, Expr, substitute, symbol, wrap
from emproof.verify.series.equations import Pair, disc_ball, from_midpoint, narrower, second_order, solution

Number = TypeVar("Number", acb, Expr)

_X = symbol("the operand")  # no user's symbol has a blank in its name
_NEAR_SINGULAR = 2**-8  # closer to a singular point of its equation, a regular solution loses too many bits
_COSTLY = 20  # from this cost on, a record's ball loses much to the width of its operand
_SAMPLING_BITS = 3  # samples lie on a circle 2^3 times smaller than that of their bound
_SHRINKINGS = 24
_GUARD_BITS = 48  # beyond those that an operand has; more would be lost in its width
_WIDE = 0.25  # a radius from which on no other way does better than a record's own series


def ball_coefficients(record: Function, operands: Sequence[acb], place: int, count: int) -> list[acb]:
    """The first coefficients, for every point of the balls. They are finite only if the function is analytic there."""
    if all(map(acb.is_finite, operands)) and is_analytic(record.name, operands):
        for way in (_by_own_series, _by_equation, _by_rule, _by_samples):
            with suppress(InputError, Unsettled):
                found = way(record, operands, place, count)
                is_last = way is _by_own_series and operands[place].rad() >= _WIDE
                if found is not None and (is_last or found[-1].is_finite() or not found[0].is_finite()):
                    return found if found[0].is_finite() else [NAN] * count
    return [NAN] * count


def wide_ball(record: Function, operands: Sequence[acb], place: int) -> acb:
    """As the record's ball, but narrower where one operand is wide. The function must be analytic there."""
    x, in_order = operands[place], record.expansions.wide_in_order
    if place != record.argument:
        found = in_order(*operands) if in_order else None
        return record.ball(*operands) if found is None else found
    if record.cost < _COSTLY or x.is_exact():
        return record.ball(*operands)
    if (by_equation := _by_equation(record, operands, place, 1)) is not None:
        return narrower(by_equation[0], lambda: record.ball(*operands))
    with suppress(Unsettled):
        derivative = _derivative(_call(record, operands, place))
        if record.name not in derivative.ops:  # the mean value form
            centre = record.ball(*_with(operands, place, x.mid()))
            centred = centre + _value(derivative, operands, place) * (x - x.mid())
            return narrower(centred, lambda: record.ball(*operands))
    return record.ball(*operands)


def coefficient_bound(record: Function, operands: Sequence[acb], place: int, ends: tuple[arb, arb], k: int) -> acb:
    """The k-th coefficient, k >= 1, for every value of the operand between two real ends."""
    known, others = record.expansions, [*operands[:place], *operands[place + 1 :]]
    if place == record.argument:
        if known.derivative_bound and (bound := known.derivative_bound(k, *ends, *others)) is not None:
            return bound / factorial(k)
        if known.monotone_derivatives and known.monotone_derivatives(*ends, *others):  # a ball would be much looser
            first, last = (ball_coefficients(record, _with(operands, place, acb(x)), place, k + 1)[k] for x in ends)
            return acb(first.real.union(last.real))
    return ball_coefficients(record, _with(operands, place, acb(ends[0].union(ends[1]))), place, k + 1)[k]


def _with(operands: Sequence[acb], place: int, x: acb) -> list[acb]:
    return [*operands[:place], x, *operands[place + 1 :]]


def _by_own_series(record: Function, operands: Sequence[acb], place: int, count: int) -> list[acb] | None:
    own = record.expansions.taylor if place == record.argument else None
    if record.name == "pow" and not place and not operands[0].contains(0):  # the binomial series
        found, (x, a) = [record.ball(*operands)], operands
        for k in range(count - 1):
            found.append(found[-1] * (a - k) / (k + 1) / x)
        return found
    if count == 1:
        return [record.ball(*operands)] if own or operands[place].is_exact() else [wide_ball(record, operands, place)]
    series = own(count, *operands) if own else None
    return None if series is None else [record.ball(*operands), *series[1:]]


def _by_equation(record: Function, operands: Sequence[acb], place: int, count: int) -> list[acb] | None:
    x, equation = operands[place], second_order(record) if place == record.argument else None
    if equation is None or not all(map(acb.is_finite, operands)) or not (clearance := equation.clearance(x)) > 0:
        return None
    if not clearance > max(x.rad(), arb(_NEAR_SINGULAR)):
        around = _with(operands, place, disc_ball(x, 2 * clearance))
        if is_analytic(record.name, around):  # with no cut to end at the singular point, the rule does better
            return None

    def pair(at: acb) -> Pair:
        return _value_and_derivative(record, _Balls(_with(operands, place, at)), ctx.prec)

    polys = equation.at(operands)
    start = from_midpoint(x, pair, equation.rate(polys, x)) if x.rad() else pair(x)
    if all(map(is_real, operands)) and x.rad() and all(is_real(c) for c in pair(x.mid())):
        start = acb(start[0].real), acb(start[1].real)
    return solution(polys, x, start, count) if count > 2 else list(start[:count])


class _Balls(tuple[acb, ...]):
    """Balls as the key of a cache: equal if their midpoints and radii are."""

    @cached_property
    def _key(self) -> tuple[object, ...]:
        parts = [part for ball in self for part in (ball.real, ball.imag)]
        return tuple([(part.mid().man_exp(), part.rad().man_exp()) for part in parts])

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Balls) and self._key == other._key


@lru_cache(maxsize=16)  # a series and the bounds on discs round its centre all start from the same pair
def _value_and_derivative(record: Function, operands: _Balls, prec: int) -> Pair:
    value, quick, place = record.ball(*operands), record.expansions.derivative_from_value, record.argument
    if quick is None:
        return value, _value(_derivative(_call(record, operands, place)), operands, place)
    return value, enclose_tree(template(quick), dict(zip(record.operands, operands, strict=True), f=value), frozenset())


def _call(record: Function, operands: Sequence[acb], place: int) -> Expr:
    """The call with _X at `place`. Whole operands go in as numbers, since a rule may then be free of poles."""
    wholes = (exact_integer(operand) for operand in operands)
    fixed = [symbol(f"operand {index}") if n is None else wrap(n) for index, n in enumerate(wholes)]
    return Expr(record.name, (*fixed[:place], _X, *fixed[place + 1 :]))


def _value(node: Expr, operands: Sequence[acb], place: int) -> acb:
    values = {f"operand {index}": operand for index, operand in enumerate(operands)}
    return enclose_tree(node, values | {_X.name: operands[place]}, _X.symbols)


@lru_cache(maxsize=4096)
def _derivative(node: Expr) -> Expr:
    return differentiate(node, _X.name, real=False)


@lru_cache(maxsize=4096)
def _chain_rule(node: Expr) -> tuple[Expr, Expr]:
    """The outer derivative and the inner function."""
    inner, *others = (arg for arg in node.args if _X.name in arg.symbols)
    if others:
        raise Unsettled(f"{node} has no Taylor series here")
    outer = _derivative(node.with_args(_X if arg is inner else arg for arg in node.args))
    return substitute(outer, {_X.name: inner}), inner


class _Recurrences(Generic[Number]):
    """The coefficients of trees in _X, from their values alone: f(u)' = f'(u) u', where a rule gives f'."""

    def __init__(self, value: Callable[[Expr], Number], tidy: Callable[[Number], Number] = lambda c: c) -> None:
        self._value: Callable[[Expr], Number] = value
        self._tidy: Callable[[Number], Number] = tidy
        self._zero: Number = value(ZERO)
        self._known: dict[tuple[Expr, int], Number] = {(_X, 1): value(ONE)}

    def __call__(self, node: Expr, k: int) -> Number:
        if (node, k) not in self._known:
            if k and (node is _X or _X.name not in node.symbols):
                return self._zero
            self._known[node, k] = self._tidy(self._compute(node, k)) if k else self._value(node)
        return self._known[node, k]

    def _product(self, first: Expr, second: Expr, k: int, start: int = 0) -> Number:
        last = k if _X.name in first.symbols else 0
        return sum((self(first, j) * self(second, k - j) for j in range(start, last + 1)), self._zero)

    def _compute(self, node: Expr, k: int) -> Number:
        match node.op, node.args:
            case "add", terms:
                return sum((self(term, k) for term in terms), self._zero)
            case "neg", (operand,):
                return -self(operand, k)
            case "mul", (first, *rest):
                return self._product(first, rest[0] if len(rest) == 1 else Expr("mul", tuple(rest)), k)
            case "div", (top, bottom):
                return (self(top, k) - self._product(bottom, node, k, start=1)) * self(Expr("div", (ONE, bottom)), 0)
        outer, inner = _chain_rule(node)
        steps = range(1, 2 if inner is _X else k + 1)
        return sum((self(inner, j) * self(outer, k - j) * j for j in steps), self._zero) / k


def _by_rule(record: Function, operands: Sequence[acb], place: int, count: int) -> list[acb]:
    @cache
    def value(node: Expr) -> acb:
        if _X.name not in node.symbols or node is _X:
            return _value(node, operands, place)
        balls = list(map(value, node.args))
        return apply(node.op, balls) if all(map(acb.is_finite, balls)) and is_analytic(node.op, balls) else NAN

    series, call = _Recurrences(value), _call(record, operands, place)
    call = call if record.derivatives else basic_form(call) or call
    with ctx.workprec(min(ctx.prec, _GUARD_BITS + max(operands[place].rel_accuracy_bits(), 0))):
        return [series(call, k) for k in range(count)]


def _by_samples(record: Function, operands: Sequence[acb], place: int, count: int) -> list[acb] | None:
    """The trapezoidal rule on a circle. Cauchy's estimate bounds its error, and the change across the ball."""

    def function(at: acb) -> acb:
        balls = _with(operands, place, at)
        return wide_ball(record, balls, place) if is_analytic(record.name, balls) else NAN

    x = operands[place]
    for radius in (arb(4) ** -k for k in range(_SHRINKINGS)):
        if (bound := abs(function(disc_ball(x, radius)))).is_finite():
            break
    else:
        return None
    points, step = count + ctx.prec // _SAMPLING_BITS, radius / 2**_SAMPLING_BITS
    sums = acb.dft([function(x.mid() + step * (acb(2 * k) / points).exp_pi_i()) for k in range(points)])
    aliasing = 2 * bound / arb(2) ** (_SAMPLING_BITS * points)
    errors = ((aliasing + bound * (k + 1) * x.rad() / radius) / radius**k for k in range(count))
    return [disc_ball(sums[k] / points / step**k, error) for k, error in enumerate(errors)]


class ExactCoefficients:
    """The coefficients as expressions, at a point where the function is analytic. `node` gives its call there."""

    def __init__(self, node: Callable[[], Expr], place: int, algebra: Algebra) -> None:
        self._node, self._place, self._algebra = cache(node), place, algebra
        self._series: _Recurrences[Expr] | None = None

    def __call__(self, k: int) -> Expr:
        """Raises Unsettled where a rule is missing, or has a pole of its own at the point."""
        node, place = self._node(), self._place
        if not k:
            return node
        self._series = self._series or _Recurrences(self._value, self._algebra.simplify)
        return self._series(node.with_operand(place, _X), k)

    def _value(self, node: Expr) -> Expr:
        value = substitute(node, {_X.name: self._node().args[self._place]})
        if value.rational is None and not is_defined(self._algebra, value):
            raise Unsettled(f"it is not shown that {value} is defined")
        return value
