"""Replaces limits, integrals, sums, products and derivatives of symbolic order by closed forms."""

from functools import cache

from emproof.verify.algebra.facts import Algebra
from emproof.verify.calculus.forms.cited import Cited, with_operands
from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import citations
from emproof.verify.language.tree import BINDERS, Expr, contains


def closed_form(expr: Expr, algebra: Algebra) -> Cited:
    """`expr` with each outermost binder replaced, where a closed form is proved; the others stay as they are."""

    @cache
    def visit(node: Expr) -> Cited:
        if not contains(node, BINDERS):
            return Cited(node)
        if node.op not in BINDERS:
            return with_operands(node, map(visit, node.args))
        try:
            found = _of_binder(node, algebra)
        except Unsettled:
            found = None
        return Cited(node) if found is None else found.citing(citations(found.expr))

    return visit(expr)


def _of_binder(node: Expr, algebra: Algebra) -> Cited | None:
    """The imports are late, since each module calls `closed_form` for what is nested, and few statements need it."""
    match node.op:
        case "limit":
            from emproof.verify.calculus import limits

            limit = limits.closed_form(node, algebra)
            return None if limit is None else Cited(limit.value, limit.lemmas)
        case "integrate":
            from emproof.verify.calculus.integrals import closed_form as find
        case "summation":
            from emproof.verify.calculus.sums import closed_form as find
        case "product":
            from emproof.verify.calculus.products import closed_form as find
        case "derivative":
            from emproof.verify.calculus.derivatives import closed_form as find
        case _:
            return None
    return find(node, algebra)


def resolve(expr: Expr, algebra: Algebra) -> Expr:
    """The closed form alone, for a value or a witness, which cite nothing."""
    return closed_form(expr, algebra).expr
