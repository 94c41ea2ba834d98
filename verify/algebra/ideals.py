"""Whether an expression is zero wherever some others are, by reduction with a Gröbner basis of their normal forms."""

from collections.abc import Sequence
from math import lcm
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from emproof.verify.algebra.convert import convert
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Poly, Ratio
from emproof.verify.algebra.zeros import holds_everywhere
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import Expr, call, contains

_LIMITS = (60, 300, 500)  # polynomials in the basis, terms in each, and bits in a coefficient


def vanishes_with(algebra: Algebra, expr: Expr, zeros: Sequence[Expr]) -> bool:
    """Whether `expr` is zero wherever it is defined and all `zeros` are zero. False means "not shown"."""
    together = Expr("add", (expr, *zeros))
    if contains(together, ("conjugate", "abs", "re", "im")):
        zeros = [*zeros, *(call("conjugate", zero) for zero in zeros)]

    def is_member(field: Field, _: Ratio) -> bool:
        target, *given = (convert(field, each).top for each in (expr, *zeros))
        relations = [each.relation for each in field.generators.values() if each.relation is not None]
        ideal = [poly for poly in (*given, *relations) if not poly.is_zero()]
        return holds_everywhere(field) and _reduces_to_zero(target, ideal)

    try:
        return algebra.in_normal_form(together, is_member, assuming=False)
    except (Unsettled, ZeroDivisionError):
        return False


def _reduces_to_zero(target: Poly, given: list[Poly]) -> bool:
    """A basis that the limits cut short still lies in the ideal, so zero is a proof all the same."""
    context = fmpz_mpoly_ctx.get(("g", target.context().nvars()), "degrevlex")

    def over_integers(poly: Poly) -> Any:  # flint's stubs lack the reduction
        scale = lcm(*(int(number.q) for number in poly.coeffs()))
        return context.from_dict({powers: (number * scale).p for powers, number in poly.terms()})

    basis: Any = fmpz_mpoly_vec([over_integers(poly) for poly in given], context)
    if over_integers(target).reduction_primitive_part(basis).is_zero():
        return True
    basis, _ = basis.buchberger_naive(limits=_LIMITS)
    return bool(over_integers(target).reduction_primitive_part(basis).is_zero())
