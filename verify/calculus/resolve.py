"""Replace limits, integrals and sums by closed forms."""

from collections.abc import Callable
from functools import cache
from importlib import import_module

from emproof.verify.algebra.facts import Algebra
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, Expr, contains

# Each module has `closed_form(node, algebra) -> Expr | None`, whose result equals the node on the whole domain.
_MODULES = {"limit": "limits", "integrate": "integrals", "summation": "sums"}


def resolve(expr: Expr, algebra: Algebra) -> Expr:
    """`expr` with each outermost binder replaced, where a closed form is proved; the others stay as they are."""

    @cache
    def visit(node: Expr) -> Expr:
        if node.op not in BINDERS:
            return node.with_args(map(visit, node.args))
        # On demand, since these call the prover in turn, and some need sympy.
        module = import_module(f"emproof.verify.calculus.{_MODULES[node.op]}")
        closed_form: Callable[[Expr, Algebra], Expr | tuple[Expr, frozenset[str]] | None] = module.closed_form
        try:
            found = closed_form(node, algebra)
            if isinstance(found, tuple):
                algebra.lemmas |= found[1]
                return found[0]
            return found or node
        except Unsettled:
            return node

    return visit(expr) if contains(expr, BINDERS) else expr
