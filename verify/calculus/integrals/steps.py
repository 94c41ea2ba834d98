"""Kinks and steps: where to cut a range, and the body on a piece without them."""

from functools import cmp_to_key

from emproof.verify.algebra.constants import constant_ball, constant_floor
from emproof.verify.algebra.points import generic_points
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO, AT_MOST_ZERO
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.calculus.forms.polynomials import linear
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.quadrature.continuation import continued
from emproof.verify.calculus.quadrature.singular_points import singular_points
from emproof.verify.functions.table import NOT_ANALYTIC
from emproof.verify.language.tree import Expr, infinite_sign, rewrite, wrap

_REACH = 64.0  # how far towards an infinite end singular points are sought
_MAX_PIECES = 40


def has_steps(body: Expr, bounds: Range) -> bool:
    return any(node.op in NOT_ANALYTIC for node in bounds.varying_nodes(body))


def without_steps(body: Expr, bounds: Range) -> Expr:
    """An equal body between the ends, with abs, sign, floor and the like replaced where their values are known."""

    def rule(node: Expr) -> Expr:
        if bounds.name not in node.symbols or not node.args:
            return node
        u = node.args[0]
        if node.op in ("abs", "sign"):
            wanted = AT_LEAST_ZERO if node.op == "abs" else ABOVE_ZERO
            for side in (1, -1):
                if bounds.shows(lambda algebra, expr: algebra.holds(expr, wanted), side * u):
                    return side * u if node.op == "abs" else wrap(side)
        if node.op == "floor" and (span := bounds.inside.span(u)).low is not None:
            whole = constant_floor(span.low)
            return wrap(whole) if whole is not None and bounds.inside.is_positive(whole + 1 - u) else node
        if node.op == "pow" and u.op == "abs" and (node.args[1].integer or 1) % 2 == 0:
            inner = u.args[0]
            return (inner**2 if bounds.inside.span(inner).real else bounds.inside.simplify(u**2)) ** (node.args[1] / 2)
        if node.op in NOT_ANALYTIC and not (node.op == "abs" and bounds.inside.span(u).real):
            simple = bounds.inside.simplify(node)
            return node if has_steps(simple, bounds) else simple
        return node

    return rewrite(body, rule) if has_steps(body, bounds) else body


def breaks(body: Expr, bounds: Range) -> list[Expr]:
    """The ends, and between them in order the points where the body is not analytic, as far as they are found."""
    if not bounds.is_real:
        return [bounds.low, bounds.high]
    points = dict.fromkeys(singular_breaks(body, bounds)[1:-1] if body.symbols == {bounds.name} else ())
    for node in bounds.varying_nodes(body):
        if node.op in ("abs", "sign") and (line := linear(node.args[0], bounds.name, bounds.inside)):
            if bounds.algebra.is_nonzero(line[1]):
                points[bounds.algebra.simplify(-line[0] / line[1])] = None
        elif node.op in NOT_ANALYTIC and node.symbols == {bounds.name}:
            points |= dict.fromkeys(singular_breaks(node, bounds)[1:-1])
    inner = [point for point in points if _lies_inside(point, bounds)]
    inner.sort(key=cmp_to_key(lambda first, second: -1 if bounds.order(first, second) <= AT_MOST_ZERO else 1))
    return [bounds.low, *inner[:_MAX_PIECES], bounds.high]


def _lies_inside(point: Expr, bounds: Range) -> bool:
    margins = (bounds.order(point, bounds.low), bounds.order(bounds.high, point))
    return bounds.algebra.span(point).real and all(1 in signs and -1 not in signs for signs in margins)


def singular_breaks(expr: Expr, bounds: Range) -> list[Expr]:
    """The ends, and the singular points between them that a numerical search finds at one point of the domain."""
    if not bounds.is_real:
        return [bounds.low, bounds.high]
    names = (expr.symbols | bounds.low.symbols | bounds.high.symbols) - {bounds.name}
    (point,) = generic_points({name: bounds.algebra.domain[name] for name in names}, 1)
    low, high = (
        _REACH * infinite_sign(end) or float(ball_at(end, point, 64).real) for end in (bounds.low, bounds.high)
    )
    values = {name: constant_ball(value) for name, value in point.items()}
    real = [name for name, ball in values.items() if ball.imag.is_zero()]
    found = singular_points(continued(expr, bounds.name, real), bounds.name, values, low, high) if low < high else []
    return [bounds.low, *[guess for guess in found if _lies_inside(guess, bounds)][:_MAX_PIECES], bounds.high]
