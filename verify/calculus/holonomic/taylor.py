"""Derivatives at a point of expressions with integrals and series, and which of them an equation leaves free."""

from contextlib import suppress

from emproof.verify.algebra.facts import Algebra
from emproof.verify.calculus.forms.integral_series import taylor_polynomial
from emproof.verify.calculus.forms.polynomials import coefficients
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.walks import outer_nodes, replaced
from emproof.verify.calculus.holonomic.convergence import terms_that_count
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.calculus.holonomic.operators import Equation, counting_from
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.errors import Unsettled
from emproof.verify.functions.leibniz import nth_derivative
from emproof.verify.language.tree import BINDERS, ZERO, Expr, add, contains, multiply, substitute, symbol, wrap

_MAX_EXPONENT = 8
_EXPONENT = symbol("the exponent")


def free_orders(equation: Equation, point: Expr, algebra: Algebra, generic: Generic) -> list[int]:
    """An analytic solution is zero if its derivatives of these orders are. Raises Unsettled.

    The lowest power in its series is a root of the indicial polynomial, whether the point is singular or not.
    """
    name = equation.operator.name
    moved = (substitute(c, {name: symbol(name) + point}) for c in equation.coefficients)
    # The term c*x^j of the coefficient of the i-th derivative takes x^s to a multiple of x^(s + j - i).
    terms = [(j - i, i, c) for i, own in enumerate(moved) for j, c in enumerate(coefficients(own, name, algebra))]
    lowest = min(shift for shift, _, c in terms if c is not ZERO)
    indicial = add(*(multiply(c, *(_EXPONENT - j for j in range(i))) for shift, i, c in terms if shift == lowest))
    counting = counting_from(0, _EXPONENT.name, algebra.domain)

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
    """The derivative of an expression that is analytic at the point. Its binders have passed `check_existence`."""

    def of_plain(plain: Expr, count: int, where: Algebra) -> Expr:
        derivative = nth_derivative(plain, name, count)
        with suppress(Unsettled):
            generic.trial().defined(value := substitute(derivative, {name: point}), where)
            generic.defined(value, where)
            return value
        # A rule of differentiation has a pole there, but the derivative itself is continuous.
        value, lemmas = closed_form(Expr("limit", (derivative, symbol(name), point), "+"), where)
        if value.op == "limit" or contains(value, ("oo",)):
            raise Unsettled(f"no rule gives the derivative of {plain} at {point}")
        generic.defined(value, where)
        generic.lemmas |= lemmas
        return value

    def truncated(binder: Expr) -> Expr:
        body, bounds = Range.of(binder, algebra)
        if not bounds.whole:
            return taylor_polynomial([of_plain(body, j, bounds.inside) for j in range(order + 1)], bounds, name, point)
        count = terms_that_count(body, bounds.name, name, point, order, algebra, generic)
        return add(*(bounds.at(body, wrap(k)) for k in range(count)))

    binders = [node for node in outer_nodes(expr, name) if node.op in BINDERS]
    return of_plain(replaced(expr, {binder: truncated(binder) for binder in binders}), order, algebra)
