"""The recurrence of a function's derivatives in their order, from its differential equation by Leibniz's rule."""

from dataclasses import replace
from math import factorial

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import is_off_cut, singularities
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.calculus.forms.polynomials import coefficients
from emproof.verify.calculus.forms.walks import varying_calls
from emproof.verify.calculus.holonomic.closure import Unknowns, annihilator
from emproof.verify.calculus.holonomic.generic import Generic, has_interior
from emproof.verify.calculus.holonomic.operators import Equation, NoEquation, Operator, counting_from
from emproof.verify.errors import Unsettled
from emproof.verify.functions.leibniz import nth_derivative
from emproof.verify.language.domain import COMPLEX, REAL, Span
from emproof.verify.language.tree import (
    BINDERS,
    ZERO,
    Expr,
    contains,
    multiply,
    substitute,
    symbol,
    with_other_variable,
)
from emproof.verify.series.analyticity import cuts_near

_ORDER = symbol("the order")


def where_not_analytic(node: Expr, algebra: Algebra, generic: Generic) -> tuple[list[Expr], list[Expr]]:
    """Where the derivative may not exist: expressions that are zero there, and ones that are negative there.

    Raises Unsettled.
    """
    body, variable, point, order = node.args
    if contains(body, BINDERS) or contains(point, BINDERS) or not algebra.span(order).integer:
        raise NoEquation(f"{node} is nested, or its order is not whole")
    if not algebra.holds(order, AT_LEAST_ZERO):
        raise NoEquation(f"the order of {node} may be negative")
    generic.defined(value := substitute(body, {variable.name: point}), algebra)
    generic.parts.append((algebra, value))
    poles, on_cuts = list[Expr](), list[Expr]()
    for part in varying_calls(body, variable.name):
        cuts, there = cuts_near(algebra, part, variable.name, point), substitute(part, {variable.name: point})
        crossed = [z for z in cuts or () if not is_off_cut(algebra, z)]
        if cuts is None or any(z.op != "symbol" or algebra.span(z).real for z in crossed):
            raise NoEquation(f"{there} is not shown to be analytic")
        on_cuts += crossed
        poles += [*crossed, *(divisor for divisor in singularities(algebra, there) if not algebra.is_nonzero(divisor))]
    return poles, on_cuts


def recurrence(node: Expr, algebra: Algebra, generic: Generic) -> tuple[Equation, Equation]:
    """The function's differential equation, and the recurrence of its derivatives from the node's order on."""
    body, variable, point, order = with_other_variable(node, algebra.domain).args
    name = variable.name
    generic.variables.add(name)
    around = Algebra({**algebra.domain, name: _span_around(point, algebra)})
    unknowns = Unknowns(Operator(name, is_shift=False))
    powers = unknowns.derivatives(unknowns.for_open_functions(body, around))
    equation = annihilator(powers, unknowns.operator, around, generic)
    weights: dict[int, Expr] = {}  # of each f^(m + shift) in the m-th derivative of the equation, by the shift
    for i, coefficient in enumerate(equation.coefficients):
        for j in range(len(coefficients(coefficient, name, around))):
            if not algebra.is_zero(value := substitute(nth_derivative(coefficient, name, j), {name: point})):
                choices = multiply(*(_ORDER - step for step in range(j))) / factorial(j)
                weights[i - j] = weights.get(i - j, ZERO) + choices * value
    lowest = min(weights)
    if not algebra.holds(order - lowest, AT_LEAST_ZERO):
        raise Unsettled("the recurrence starts at a higher order")
    counting = Algebra({**algebra.domain, _ORDER.name: REAL})
    shifted = (
        substitute(weights.get(k, ZERO), {_ORDER.name: _ORDER - lowest}) for k in range(lowest, max(weights) + 1)
    )
    found = Equation(Operator(_ORDER.name, is_shift=True), tuple(map(counting.simplify, shifted)))
    later = counting_from(0, _ORDER.name, algebra.domain)
    generic.nonzero(substitute(found.coefficients[-1], {_ORDER.name: order + _ORDER}), later)
    return equation, found


def _span_around(point: Expr, algebra: Algebra) -> Span:
    """An interval or the plane that holds the point. An equation at isolated values says nothing of derivatives."""
    span = replace(algebra.span(point), integer=False)
    if not span.real:
        return COMPLEX
    return span if point.op == "symbol" and has_interior(span) else REAL


def written_out(node: Expr, algebra: Algebra) -> Expr:
    """The derivative by the rules, if its order is a number. That is its value where the function is analytic."""
    body, variable, point, order = node.args
    if (count := algebra.simplify(order).integer) is None:
        return node
    return substitute(nth_derivative(body, variable.name, count, real=False), {variable.name: point})
