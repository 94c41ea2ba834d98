"""A derivative of symbolic order, once that order has a value. The function must be analytic at the point."""

from flint import acb

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.balls.evaluate import Values, enclose_tree
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.walks import varying_calls
from emproof.verify.errors import Unsettled
from emproof.verify.functions.enclosing import NAN, exact_integer
from emproof.verify.functions.leibniz import nth_derivative
from emproof.verify.language.forms import MAX_DERIVATIVE_ORDER
from emproof.verify.language.tree import BINDERS, Expr, contains, substitute
from emproof.verify.series.analyticity import is_analytic_near


def closed_form(node: Expr, algebra: Algebra) -> Cited | None:
    body, variable, point, order = node.args
    count, at_point = algebra.simplify(order).integer, {variable.name: point}
    if count is None or not 0 <= count <= MAX_DERIVATIVE_ORDER or contains(body, BINDERS):
        return None
    if not all(is_analytic_near(algebra, part, variable.name, point) for part in varying_calls(body, variable.name)):
        return None
    value = substitute(nth_derivative(body, variable.name, count, real=False), at_point)
    return Cited(value) if is_defined(algebra, substitute(body, at_point)) and is_defined(algebra, value) else None


def enclose(node: Expr, values: Values, analytic: frozenset[str]) -> acb:
    body, variable, point, order = node.args
    count = exact_integer(enclose_tree(order, values, analytic))
    if count is None or not 0 <= count <= MAX_DERIVATIVE_ORDER or not analytic.isdisjoint(order.symbols):
        return NAN
    inner, smooth = {**values, variable.name: enclose_tree(point, values, analytic)}, analytic | variable.symbols
    if not enclose_tree(body, inner, smooth).is_finite():
        return NAN
    try:
        return enclose_tree(nth_derivative(body, variable.name, count, real=False), inner, smooth)
    except Unsettled:
        return NAN
