"""The recurrence of a function's derivatives in their order, from its differential equation by Leibniz's rule."""

from math import factorial

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import complex_cuts, is_off_cut, singularities
from emproof.verify.algebra.ring import AT_LEAST_ZERO
from emproof.verify.calculus.forms.polynomials import coefficients
from emproof.verify.calculus.holonomic.closure import Unknowns, annihilator
from emproof.verify.calculus.holonomic.generic import Generic, outer_nodes
from emproof.verify.calculus.holonomic.operators import Equation, NoEquation, Operator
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

_ORDER = symbol("the order")


def where_not_analytic(node: Expr, algebra: Algebra, generic: Generic) -> tuple[list[Expr], list[Expr]]:
    """The derivative may not exist where one of the first is zero, or one of the second negative. Raises Unsettled."""
    body, variable, point, order = node.args
    if contains(body, BINDERS) or contains(point, BINDERS) or not algebra.span(order).integer:
        raise NoEquation(f"{node} is nested, or its order is not whole")
    if not algebra.holds(order, AT_LEAST_ZERO):
        raise NoEquation(f"the order of {node} may be negative")
    generic.defined(value := substitute(body, {variable.name: point}), algebra)
    generic.parts.append((algebra, value))
    poles, on_cuts = list[Expr](), list[Expr]()
    for part in (part for part in outer_nodes(body) if part.args and variable.name in part.symbols):
        cuts = complex_cuts(algebra, there := substitute(part, {variable.name: point}))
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
    span = algebra.span(point)
    around = Algebra({**algebra.domain, name: (span if point.op == "symbol" else REAL) if span.real else COMPLEX})
    unknowns = Unknowns(Operator(name, is_shift=False))
    powers = unknowns.derivatives(unknowns.for_open_functions(body, around))
    equation = annihilator(powers, unknowns.operator, around, generic)
    weights: dict[int, Expr] = {}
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
    later = Algebra({**algebra.domain, _ORDER.name: Span(integer=True, low=ZERO, low_open=False)})
    generic.nonzero(substitute(found.coefficients[-1], {_ORDER.name: order + _ORDER}), later)
    return equation, found


def written_out(node: Expr, algebra: Algebra) -> Expr:
    """For a numerical order, at the points where the function is analytic."""
    body, variable, point, order = node.args
    if (count := algebra.simplify(order).integer) is None:
        return node
    return substitute(nth_derivative(body, variable.name, count, real=False), {variable.name: point})
