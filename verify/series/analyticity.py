"""Whether a function is analytic at the point that a variable tends to.

Substituting the point first is not enough. A record may have no cut for a whole parameter, as for legendre(2, x), but
a parameter that tends to 2 is not whole on its way there.
"""

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import complex_cuts, is_analytic_at, is_off_cut
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import Expr, substitute


def cuts_near(algebra: Algebra, node: Expr, name: str, point: Expr) -> list[Expr] | None:
    """The node's `complex_cuts` for a symbol that varies freely, with `point` then substituted for that symbol."""
    if not _varies_in_a_parameter(node, name):
        return complex_cuts(algebra, substitute(node, {name: point}))
    cuts = complex_cuts(algebra.with_symbol(name, COMPLEX), node)
    return cuts and [substitute(z, {name: point}) for z in cuts]


def is_analytic_near(algebra: Algebra, node: Expr, name: str, point: Expr) -> bool:
    """Whether the node's own function is analytic at its operands, for all values of the symbol near `point`."""
    cuts = cuts_near(algebra, node, name, point) if _varies_in_a_parameter(node, name) else []
    is_off_cuts = cuts is not None and all(is_off_cut(algebra, z) for z in cuts)
    return is_off_cuts and is_analytic_at(algebra, substitute(node, {name: point}))


def _varies_in_a_parameter(node: Expr, name: str) -> bool:
    function = record_of(node)
    has_special_cases = any(function.cuts)
    return has_special_cases and any(name in arg.symbols for i, arg in enumerate(node.args) if i != function.argument)
