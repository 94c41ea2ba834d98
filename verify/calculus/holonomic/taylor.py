"""Derivatives at a point of expressions with integrals and series, and which of them an equation leaves free."""

from collections.abc import Callable
from contextlib import suppress
from math import factorial

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import is_analytic_at
from emproof.verify.calculus.forms.polynomials import coefficients
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.holonomic.closure import replaced
from emproof.verify.calculus.holonomic.convergence import terms_that_count
from emproof.verify.calculus.holonomic.generic import Generic, outer_nodes
from emproof.verify.calculus.holonomic.operators import Equation
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.errors import Unsettled
from emproof.verify.functions.leibniz import nth_derivative
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, ZERO, Expr, add, contains, multiply, substitute, symbol, wrap

_MAX_EXPONENT = 8
_EXPONENT = symbol("the exponent")


def free_orders(equation: Equation, point: Expr, algebra: Algebra, generic: Generic) -> list[int]:
    """An analytic solution is zero if its derivatives of these orders are. Raises Unsettled.

    The lowest power in its series is a root of the indicial polynomial, whether the point is singular or not.
    """
    name = equation.operator.name
    moved = (substitute(c, {name: symbol(name) + point}) for c in equation.coefficients)
    terms = [(j - i, i, c) for i, own in enumerate(moved) for j, c in enumerate(coefficients(own, name, algebra))]
    lowest = min(shift for shift, _, c in terms if c is not ZERO)
    indicial = add(*(multiply(c, *(_EXPONENT - j for j in range(i))) for shift, i, c in terms if shift == lowest))
    counting = Algebra({**algebra.domain, _EXPONENT.name: Span(integer=True, low=ZERO, low_open=False)})

    def is_no_root(exponent: Expr) -> bool:
        with suppress(Unsettled):
            generic.nonzero(substitute(indicial, {_EXPONENT.name: exponent}), counting)
            return True
        return False

    for count in range(_MAX_EXPONENT + 1):
        if is_no_root(_EXPONENT + count):
            return [order for order in range(count) if not is_no_root(wrap(order))]
    raise Unsettled("an exponent at the singular point may be any whole number")


def derivative_at(expr: Expr, name: str, point: Expr, order: int, algebra: Algebra, generic: Generic) -> Expr:
    """For an expression that is analytic at the point, with standard binders that have passed `check_existence`."""

    def of_plain(plain: Expr, count: int, where: Algebra) -> Expr:
        derivative = nth_derivative(plain, name, count)
        with suppress(Unsettled):
            generic.trial().defined(value := substitute(derivative, {name: point}), where)
            generic.defined(value, where)
            return value
        value, lemmas = closed_form(Expr("limit", (derivative, symbol(name), point), "+"), where)  # a rule has a pole
        if value.op == "limit" or contains(value, ("oo",)):
            raise Unsettled(f"no rule gives the derivative of {plain} at {point}")
        generic.defined(value, where)
        generic.lemmas |= lemmas
        return value

    def truncated(binder: Expr) -> Expr:
        body, bounds = Range.of(binder, algebra)
        if not bounds.whole:
            return _taylor_polynomial(binder, name, point, order, algebra, lambda j: of_plain(body, j, bounds.inside))
        count = terms_that_count(body, bounds.name, name, point, order, algebra, generic)
        return add(*(bounds.at(body, wrap(k)) for k in range(count)))

    binders = [node for node in outer_nodes(expr) if node.op in BINDERS and name in node.symbols]
    return of_plain(replaced(expr, {binder: truncated(binder) for binder in binders}), order, algebra)


def _taylor_polynomial(
    integral: Expr, name: str, point: Expr, order: int, algebra: Algebra, derivative: Callable[[int], Expr]
) -> Expr:
    bounds = Range.of(integral, algebra)[1]
    integrals = (Expr("integrate", (derivative(j), bounds.variable, bounds.low, bounds.high)) for j in range(order + 1))
    return add(*(each * (symbol(name) - point) ** j / factorial(j) for j, each in enumerate(integrals)))


def expanded_integrals(expr: Expr, name: str, point: Expr, count: int, bounded: Expr, algebra: Algebra) -> Expr:
    """With `count` terms of the Taylor series, and a `bounded` multiple of the next, for each integral that has one.

    Its range must be fixed and finite, and its body analytic at the point all over that.
    """
    at_point, values = {name: point}, {}
    for node in outer_nodes(expr):
        if node.op != "integrate" or name not in node.symbols:
            continue
        body, bounds = Range.of(node, algebra)
        is_fixed = bounds.is_finite and bounds.is_real and name not in (bounds.low.symbols | bounds.high.symbols)
        if not is_fixed or contains(body, BINDERS):
            continue
        parts = (part for part in outer_nodes(body) if part.args and not part.symbols.isdisjoint((name, bounds.name)))
        derivatives = [substitute(nth_derivative(body, name, j), at_point) for j in range(count)]
        is_analytic = all(bounds.shows(is_analytic_at, substitute(part, at_point), CLOSED) for part in parts)
        if is_analytic and all(bounds.defines(each, CLOSED) for each in derivatives):
            polynomial = _taylor_polynomial(node, name, point, count - 1, algebra, derivatives.__getitem__)
            values[node] = polynomial + bounded * (symbol(name) - point) ** count
    return replaced(expr, values)
