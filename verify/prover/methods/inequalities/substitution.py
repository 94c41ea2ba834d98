"""An inequality in better symbols: the parts of a complex one, roots, or a product, quotient or difference of two."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from math import lcm

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.language.domain import REAL
from emproof.verify.language.tree import BINDERS, Expr, I, contains, fresh_symbol, substitute, symbol, walk
from emproof.verify.prover.goal import Goal, Proof, sign_goal
from emproof.verify.prover.subgoals import Prover, Result

NAME = "substitution"
_MAX_SYMBOLS = 4
_BITS = 128
_MAX_DEGREE = 20
_MAX_ROOT = 6


def attempt(goal: Goal, prover: Prover) -> Result:
    names = sorted(goal.difference.symbols)
    if not goal.is_symbolic_inequality or len(names) > _MAX_SYMBOLS or contains(goal.difference, BINDERS):
        return None
    if unreal := [name for name in names if not goal.domain[name].real]:
        parts = {name: [fresh_symbol(f"{part}_{name}", goal.difference) for part in ("re", "im")] for name in unreal}
        values = {name: x + I * y for name, (x, y) in parts.items()}
        changed = goal.substituted(values, {part.name: REAL for pair in parts.values() for part in pair})
        return _traced_back(prover.settle(changed), goal, changed, values)
    if len(names) > 1 and (proof := _in_roots(goal, prover)):
        return proof
    changes = list(_changes(goal, names))
    for values, changed, other in changes:
        if (smaller := _without(changed, other)) is not None:
            return _traced_back(prover.settle(smaller), goal, changed, values)
    for values, changed, other in changes:
        if _touches_on_diagonal(goal, min(values), other):
            left, right = (_simplified_inside(side, changed.algebra) for side in (changed.left, changed.right))
            return _traced_back(prover.settle(replace(changed, left=left, right=right)), goal, changed, values)
    return None


def _in_roots(goal: Goal, prover: Prover) -> Proof | None:
    """Puts u^3 for a symbol under a cube root, and so on, if that leaves a rational function."""
    roots = [node for node in walk(goal.difference) if node.op == "pow" and node.symbols and node.args[1].rational]
    degrees = [(node.symbols, (node.args[1].rational or 1).denominator) for node in roots]
    degree = lcm(*(own for _, own in degrees))
    names = {name for symbols, own in degrees if own > 1 for name in symbols}
    if not 2 < degree <= _MAX_ROOT or not all(goal.algebra.holds(symbol(name), AT_LEAST_ZERO) for name in names):
        return None
    spans = {name: goal.algebra.span(symbol(name) ** Fraction(1, degree)) for name in names}
    changed = goal.substituted({name: symbol(name) ** degree for name in names}, spans)
    if not _is_rational(rational := changed.algebra.simplify(changed.difference)):
        return None
    result = prover.settle(sign_goal(rational, goal.relation, changed.domain))
    return Proof(NAME, result.lemmas) if isinstance(result, Proof) else None


def _changes(goal: Goal, names: list[str]) -> Iterator[tuple[Point, Goal, str]]:
    """Ways to write a symbol x by another, y, and a new one: the value of x, the changed goal and the name of y.

    The new symbol's span holds every value that it needs.
    """
    new = fresh_symbol("u", goal.difference, *map(symbol, goal.domain))
    for first, second in permutations(names, 2):
        x, y = symbol(first), symbol(second)
        if goal.domain[first].integer:
            continue
        pairs = [(x / y, new * y), (x * y, new / y)] if goal.algebra.is_positive(y) else []
        for meaning, value in (*pairs, (x - y, new + y), (x + y, new - y)):
            yield {first: value}, goal.substituted({first: value}, {new.name: goal.algebra.span(meaning)}), second


def _without(goal: Goal, name: str) -> Goal | None:
    """The goal without a symbol that has dropped out, but for a positive power of it."""
    (point,) = generic_points(goal.used_domain, 1)
    value, doubled = (ball_at(goal.difference, point | {name: n * point[name]}, _BITS) for n in (1, 2))
    degree = 2 * (doubled / value).real.log_base(2)
    if not (degree.is_finite() and abs(degree) < 2 * _MAX_DEGREE and degree.rad() < 1e-6):
        return None
    power = Fraction(round(exact_fraction(degree)), 2)
    if not abs(degree - int(2 * power)) < 1e-9 or (power and not goal.algebra.is_positive(symbol(name))):
        return None
    reduced = _simplified_inside(goal.difference, goal.algebra)
    if name in reduced.symbols:
        reduced = goal.algebra.simplify(goal.difference / symbol(name) ** power)
    return None if name in reduced.symbols else sign_goal(reduced, goal.relation, goal.domain)


def _simplified_inside(expr: Expr, algebra: Algebra) -> Expr:
    """Simplifies only the rational parts, since a function encloses better than its normal form."""
    if not expr.symbols or expr.op == "symbol":
        return expr
    if _is_rational(expr):
        return algebra.simplify(expr)
    return expr.with_args(_simplified_inside(arg, algebra) for arg in expr.args)


def _is_rational(expr: Expr) -> bool:
    if expr.op == "pow" and expr.args[1].integer is not None:
        return _is_rational(expr.args[0])
    is_arithmetic = expr.op in ("symbol", "add", "mul", "neg", "div")
    return not expr.symbols or (is_arithmetic and all(map(_is_rational, expr.args)))


def _touches_on_diagonal(goal: Goal, name: str, other: str) -> bool:
    """Whether the sides seem equal where the two symbols are, which the new symbol makes a face of the domain."""
    (point,) = generic_points(goal.used_domain, 1)
    ball = ball_at(goal.difference, point | {name: point[other]}, _BITS)
    return bool(ball.is_finite() and ball.contains(0))


def _traced_back(result: Result, goal: Goal, changed: Goal, values: Point) -> Result:
    """The result for the changed goal as one for `goal`, with its suspects in the old symbols."""
    if isinstance(result, Proof):
        return Proof(NAME, result.lemmas)
    (generic,) = generic_points(changed.domain, 1)
    points = (generic | point for point in result or ())
    return [{name: substitute(values.get(name, symbol(name)), point) for name in goal.symbols} for point in points]
