"""The Taylor series of an integral in a parameter, by differentiating under the sign."""

from functools import partial
from math import factorial

from emproof.verify.algebra.facts import Algebra
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.forms.walks import outer_nodes, replaced
from emproof.verify.functions.expansions.fields import BOUNDED
from emproof.verify.functions.leibniz import nth_derivative
from emproof.verify.language.tree import BINDERS, Expr, add, contains, substitute, symbol
from emproof.verify.series.analyticity import is_analytic_near


def taylor_polynomial(derivatives: list[Expr], bounds: Range, name: str, point: Expr) -> Expr:
    """The Taylor polynomial of an integral over `bounds`, from the derivatives of its body at the point."""
    integrals = (Expr("integrate", (each, bounds.variable, bounds.low, bounds.high)) for each in derivatives)
    return add(*(each * (symbol(name) - point) ** j / factorial(j) for j, each in enumerate(integrals)))


def expanded_integrals(expr: Expr, name: str, point: Expr, count: int, algebra: Algebra) -> Expr:
    """`expr` with integrals replaced by `count` terms of their Taylor series, plus a remainder O(the next power).

    That takes a finite range that does not depend on the symbol, and a body that is analytic at the point all over it.
    """
    at_point, values = {name: point}, {}
    is_analytic = partial(is_analytic_near, name=name, point=point)
    for node in outer_nodes(expr, name):
        if node.op != "integrate":
            continue
        body, bounds = Range.of(node, algebra)
        is_fixed = bounds.is_finite and bounds.is_real and name not in (bounds.low.symbols | bounds.high.symbols)
        if not is_fixed or contains(body, BINDERS):
            continue
        parts = (part for part in outer_nodes(body) if part.args and not part.symbols.isdisjoint((name, bounds.name)))
        derivatives = [substitute(nth_derivative(body, name, j), at_point) for j in range(count)]
        is_regular = all(bounds.shows(is_analytic, part, CLOSED) for part in parts)
        if is_regular and all(bounds.defines(each, CLOSED) for each in derivatives):
            polynomial = taylor_polynomial(derivatives, bounds, name, point)
            values[node] = polynomial + BOUNDED * (symbol(name) - point) ** count
    return replaced(expr, values)
