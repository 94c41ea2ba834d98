"""Replaces limits, integrals, sums, products and derivatives of symbolic order by closed forms."""

from functools import cache
from importlib import import_module

from emproof.verify.algebra.facts import Algebra
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.errors import Unsettled
from emproof.verify.functions.table import citations
from emproof.verify.language.tree import BINDERS, Expr, contains

# Each module has `closed_form(node, algebra) -> Cited | None`, whose result equals the node on the whole domain.
_MODULES = {
    "limit": "limits",
    "integrate": "integrals",
    "summation": "sums",
    "product": "products",
    "derivative": "derivatives",
}


def closed_form(expr: Expr, algebra: Algebra) -> Cited:
    """`expr` with each outermost binder replaced, where a closed form is proved; the others stay as they are."""

    @cache
    def visit(node: Expr) -> Cited:
        if not contains(node, BINDERS):
            return Cited(node)
        if node.op not in BINDERS:
            operands, lemmas = zip(*map(visit, node.args), strict=True)
            return Cited(node.with_args(operands), frozenset().union(*lemmas))
        if node.op not in _MODULES:
            return Cited(node)
        module = import_module(f"emproof.verify.calculus.{_MODULES[node.op]}")  # on demand, as some need sympy
        try:
            found = module.closed_form(node, algebra)
        except Unsettled:
            found = None
        return Cited(node) if found is None else Cited(*found).citing(citations(found[0]))

    return visit(expr)


def resolve(expr: Expr, algebra: Algebra) -> Expr:
    """The closed form alone, for a value or a witness, which cite nothing."""
    return closed_form(expr, algebra).expr
