"""Ways to cut a goal's domain into cases. Any cut is sound, so where to cut may be guessed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cmp_to_key
from math import lcm

from emproof.verify.algebra import spans
from emproof.verify.algebra.constants import constant_floor, constant_is_real, constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.points import Point, contains_value, generic_points
from emproof.verify.algebra.poles import poles
from emproof.verify.algebra.polysigns import poly_signs
from emproof.verify.algebra.regularity import cuts
from emproof.verify.algebra.ring import Ratio
from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.errors import Unsettled
from emproof.verify.functions.formulas import at, conditions
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import POSITIVE, REAL, WORDS, Span
from emproof.verify.language.tree import (
    ONE,
    PI,
    ZERO,
    Expr,
    I,
    call,
    contains,
    fresh_symbol,
    substitute,
    symbol,
    walk,
    wrap,
)
from emproof.verify.prover.goal import Case, Goal
from emproof.verify.prover.polynomials import all_roots, linear_coefficient
from emproof.verify.prover.written import derivatives

_MAX_VALUES, _MAX_STEPS, _MAX_MODULUS = 300, 24, 12
PLAIN_NUMBERS = [*(wrap(Fraction(k, 2)) for k in range(-10, 21)), *(k * PI / 12 for k in range(-48, 49) if k)]


def cases(goal: Goal) -> list[Case] | None:
    """Cases that cover the domain, in each of which the goal should be simpler."""
    if listed := each_value(goal):
        return listed
    critical = _critical(goal.algebra, goal.difference)
    factors = list(dict.fromkeys(factor for expr in critical for factor in _doubtful_factors(goal.algebra, expr)))
    return (
        _by_periods(goal, factors)
        or at_zeros(goal, factors)
        or _by_residues(goal)
        or _by_order(goal, factors)
        or _by_parts(goal, critical)
    )


def each_value(goal: Goal, most: int = _MAX_VALUES) -> list[Case] | None:
    """A case for each value of the first whole symbol that has few."""
    for name in goal.symbols:
        span = goal.domain[name]
        low, high = (end and end.integer for end in (span.low, span.high))
        if span.integer and isinstance(low, int) and isinstance(high, int) and high - low < most:
            return [Case(goal.domain, {name: wrap(value)}) for value in range(low, high + 1)]
    return None


def _critical(algebra: Algebra, expr: Expr) -> list[Expr]:
    """Where one of these is zero or crosses the real axis, `expr` may change its formula."""
    found: list[Expr] = []
    for node in walk(expr, algebra.simplify(expr) if contains(expr, ("floor",)) else expr):  # less its whole parts
        if node.op == "floor":
            found += [node.args[0] - step for step in _steps(algebra.span(node.args[0]))]
        elif node.op in ("abs", "sign") or (node.op == "pow" and node.args[1].integer is None):
            found.append(node.args[0])
        elif node.args and node.symbols:
            found += [*(cuts(algebra, node) or ()), *_in_conditions(algebra, node)]
    return [expr for expr in dict.fromkeys(found) if expr.symbols]


def _in_conditions(algebra: Algebra, node: Expr) -> list[Expr]:
    """The whole expressions on whose sign a form of the function depends, as k and n - k in a binomial coefficient."""
    asked = (each for form in record_of(node).forms for each in conditions(form.where))
    wholes = (at(node, expr) for expr, span in asked if span.integer and (span.low is None) != (span.high is None))
    return [expr for expr in wholes if algebra.span(expr).integer]


def _steps(span: Span) -> range:
    low, high = (None if end is None else constant_floor(end) for end in (span.low, span.high))
    return range(0) if low is None or high is None or high - low > _MAX_STEPS else range(low, high + 1)


def _doubtful_factors(algebra: Algebra, expr: Expr) -> list[Expr]:
    """The real factors of its parts that have no fixed sign."""

    def collect(field: Field, value: Ratio) -> list[Expr]:
        polys = [poly for part in value.parts() or () if not part.top.is_zero() for poly, _ in part.factors()[1]]
        return [field.to_expr(poly) for poly in polys if len(poly_signs(field, poly) or ()) > 1]

    with suppress(Unsettled, ZeroDivisionError):
        return algebra.in_normal_form(expr, collect)
    return []


def _zeros(algebra: Algebra, factor: Expr, name: str) -> Iterator[Expr]:
    """The real zeros of a linear or quadratic factor, or else those that seem to be among some plain numbers."""
    for guess in all_roots(algebra, factor, name) or PLAIN_NUMBERS:
        ball = ball_at(factor, {name: guess}, 64)
        if ball.is_finite() and abs(ball) < 1e-6 and constant_is_real(guess):
            yield guess


def on_zeros(goal: Goal, expr: Expr) -> list[Case] | None:
    """Cases that cover every zero of `expr` in the domain, each with one symbol less; None if none are found."""
    # A variable of differentiation comes first, since a kink is sought at a value of it.
    variables = frozenset[str]().union(*(derivative.variables for derivative in derivatives(goal)))
    for name in sorted(expr.symbols, key=lambda name: (goal.domain[name].integer, name not in variables, name)):
        if (roots := all_roots(goal.algebra, expr, name)) is not None:
            inside = (root for root in roots if root.symbols or contains_value(goal.domain[name], root) is not False)
            return [Case(goal.domain, {name: root}) for root in inside]
    has_whole_symbol = any(goal.domain[name].integer for name in expr.symbols)
    return each_value(replace(goal, left=expr, right=ZERO, guard=None)) if has_whole_symbol else None


def at_zeros(goal: Goal, factors: list[Expr]) -> list[Case] | None:
    """The stretches between the zeros of those factors that hold one symbol, and each zero."""
    for name in goal.symbols:
        own = (factor for factor in factors if factor.symbols == {name})
        if found := at_points(goal, name, [zero for factor in own for zero in _zeros(goal.algebra, factor, name)]):
            return found
    return None


def some_zeros(goal: Goal, expr: Expr) -> Iterator[Point]:
    """Points of the domain at which `expr` seems to be zero."""
    (point,) = generic_points(goal.used_domain, 1)
    for name in sorted(expr.symbols):
        in_one_symbol = substitute(expr, {other: value for other, value in point.items() if other != name})
        zeros = (zero for zero in _zeros(goal.algebra, in_one_symbol, name) if contains_value(goal.domain[name], zero))
        yield from (point | {name: goal.algebra.simplify(zero)} for zero in zeros)


def at_points(goal: Goal, name: str, points: list[Expr]) -> list[Case] | None:
    """Each of the real `points` that lies in the symbol's span, and the stretches between them."""
    span = goal.domain[name]
    if span.integer:
        points = [wrap(whole) for point in points if (whole := constant_floor(point)) is not None]
    inside = [point for point in dict.fromkeys(points) if span.real and contains_value(span, point)]
    if not inside:
        return None
    found: list[Case] = []
    rest: Span | None = span
    for point in sorted(inside, key=cmp_to_key(spans.compare)):
        if rest is not None and (rest.low is None or spans.compare(point, rest.low) >= rest.low_open):
            below, rest = (_beside(rest, point, side) for side in (-1, 1))
            found += [Case({**goal.domain, name: below})] if below else []
            found.append(Case(goal.domain, {name: point}))
    return [*found, Case({**goal.domain, name: rest})] if rest else found


def _beside(span: Span, point: Expr, side: int) -> Span | None:
    """The part of the span strictly on that side of one of its points."""
    end = span.high if side > 0 else span.low
    if end is not None and spans.compare(end, point) == 0:
        return None
    beside, is_open = (point + side, False) if span.integer else (point, True)
    return replace(span, low=beside, low_open=is_open) if side > 0 else replace(span, high=beside, high_open=is_open)


def _fresh(goal: Goal, stem: str) -> Expr:
    return fresh_symbol(stem, goal.difference, goal.guard or ZERO, *map(symbol, goal.domain))


def _whole_span(span: Span, period: Expr) -> Span:
    """The span of floor(x/period) for x in `span`."""
    low, high = (None if end is None else constant_floor(end / period) for end in (span.low, span.high))
    first, last = (None if end is None else wrap(end) for end in (low, high))
    return Span(integer=True, low=first, high=last, low_open=first is None, high_open=last is None)


def _by_periods(goal: Goal, factors: list[Expr]) -> list[Case] | None:
    """An unbounded x as k * period + t, where a floor or the sign of a sine repeats."""
    repeating = [(node.args[0], ONE) for node in walk(goal.difference) if node.op == "floor"]
    repeating += [(node.args[0], 2 * PI) for node in walk(*factors) if node.op in ("sin", "cos")]
    for name in goal.symbols:
        span = goal.domain[name]
        if span.integer or not span.real or (span.low is not None and span.high is not None):
            continue
        for operand, length in reversed(repeating):
            slope = linear_coefficient(goal.algebra, operand, name)
            if slope is not None and not slope.symbols and constant_is_real(slope) and constant_sign(slope):
                period = goal.algebra.simplify(length / call("abs", slope))
                count, rest = _fresh(goal, "k"), _fresh(goal, "t")
                added = {count.name: _whole_span(span, period), rest.name: Span(low=ZERO, high=period, low_open=False)}
                return [Case({**goal.domain, **added}, {name: count * period + rest})]
    return None


def _by_residues(goal: Goal) -> list[Case] | None:
    """A whole n as m * k + r, where it is divided under a floor or turns a root of unity."""

    def moduli(field: Field, value: Ratio) -> list[tuple[Expr, int]]:
        used = [field.generators[index] for index in field.used(value.top)]
        found = [(generator.expr, generator.degree) for generator in used if generator.kind == "unit"]
        for (operand,), _ in field.atoms("floor"):
            found.append((operand.to_expr(), lcm(*(int(coefficient.q) for coefficient in operand.top.coeffs()))))
        return found

    with suppress(Unsettled, ZeroDivisionError):
        for expr, modulus in goal.algebra.in_normal_form(goal.difference, moduli):
            for name in sorted(expr.symbols):
                if goal.domain[name].integer and 1 < modulus <= _MAX_MODULUS:
                    return [_residue_class(goal, name, modulus, residue) for residue in range(modulus)]
    return None


def _residue_class(goal: Goal, name: str, modulus: int, residue: int) -> Case:
    """The symbol as modulus * k + residue. Its span must be longer than the modulus."""
    k, span = _fresh(goal, "k"), goal.domain[name]
    low, high = span.low and span.low - residue + (modulus - 1), span.high and span.high - residue
    counts = _whole_span(replace(span, low=low, high=high), wrap(modulus))
    return Case({**goal.domain, k.name: counts}, {name: modulus * k + residue})


def _by_order(goal: Goal, factors: list[Expr]) -> list[Case] | None:
    """A factor such as x - y by its sign: x is y + u, y or y - u. What else was assumed of x is given up."""
    for factor in factors:
        if (solved := _solved_for_each(goal, factor)) and _has_no_further_poles(goal, factor):
            gap, cases = _fresh(goal, "u"), []
            domain = {**goal.domain, gap.name: WORDS["natural"] if goal.algebra.span(factor).integer else POSITIVE}
            for side in (1, 0, -1):
                choices = [(name, root + side * step * gap) for name, (root, step) in solved.items()]
                cases.append(Case(domain, dict([_best_kept(goal, Calculus(domain), choices)])))
            return cases
    return None


def _solved_for_each(goal: Goal, factor: Expr) -> dict[str, tuple[Expr, Expr]]:
    """For a factor in several symbols, each real one as root + step * factor, where the step is rational."""
    solved = {}
    for name in sorted(factor.symbols) if len(factor.symbols) > 1 else ():
        slope = linear_coefficient(goal.algebra, factor, name)
        if slope is not None and slope.rational is not None and goal.domain[name].real:
            root = goal.algebra.simplify(symbol(name) - factor / slope)
            if name not in root.symbols:
                solved[name] = (root, 1 / slope)
    return solved


def _has_no_further_poles(goal: Goal, factor: Expr) -> bool:
    """The normal form may add a pole, as log(x) for x^y; its points would then lie in none of the cases."""
    with suppress(Unsettled):
        return set(poles(goal.algebra, factor)) <= set(poles(goal.algebra, goal.difference))
    return False


def _best_kept(goal: Goal, algebra: Algebra, choices: list[tuple[str, Expr]]) -> tuple[str, Expr]:
    """The replacement that keeps its symbol inside its span, or else the first."""
    return next(((n, value) for n, value in choices if spans.within(algebra.span(value), goal.domain[n])), choices[0])


def _by_parts(goal: Goal, critical: list[Expr]) -> list[Case] | None:
    """A complex z as x + I * y."""
    name = next((name for expr in critical for name in sorted(expr.symbols) if not goal.domain[name].real), None)
    if name is None:
        return None
    x, y = _fresh(goal, "x"), _fresh(goal, "y")
    return [Case({**goal.domain, x.name: REAL, y.name: REAL}, {name: x + I * y})]
