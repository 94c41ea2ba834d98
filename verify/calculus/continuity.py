"""Takes a limit inside a square root, whose series would need a radicand that does not tend to zero."""

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined, poles
from emproof.verify.calculus.forms.cited import Cited, with_operands
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, Expr, contains

_CONTINUOUS = ("add", "mul", "neg", "div", "abs", "re", "im", "conjugate")  # a quotient, where it is defined


def with_fewer_poles(limit: Expr, form: Cited, algebra: Algebra) -> Cited:
    """The limit's closed form, or one from the limits of its parts if that has fewer poles."""
    if not contains(limit.args[0], ("sqrt",)) or contains(form.expr, (*BINDERS, "oo")):
        return form
    try:
        count = len(poles(algebra, form.expr))
        other = _of_operands(limit.args[0], limit, algebra) if count else form
        return other if len(poles(algebra, other.expr)) < count else form
    except Unsettled:
        return form


def _of_operands(expr: Expr, limit: Expr, algebra: Algebra) -> Cited:
    """The limit of `expr`, from those of its operands where it has a pole otherwise. Raises Unsettled."""
    if limit.args[1].name not in expr.symbols:
        return Cited(expr)
    is_continuous = expr.op in _CONTINUOUS or (expr.op == "sqrt" and algebra.is_real(expr.args[0]))
    if is_continuous and contains(expr, ("sqrt",)):
        whole = closed_form(limit.with_operand(0, expr), algebra)
        if not contains(whole.expr, BINDERS) and is_defined(algebra, whole.expr):
            return whole
        return with_operands(expr, (_of_operands(arg, limit, algebra) for arg in expr.args))
    found = closed_form(limit.with_operand(0, expr), algebra)
    if contains(found.expr, (*BINDERS, "oo")):
        raise Unsettled(f"{expr} has no finite limit")
    return found
