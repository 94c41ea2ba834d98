"""The points of a domain that a statement leaves out."""

from contextlib import suppress

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.regularity import singularities, zero_only_with
from emproof.verify.algebra.ring import Ratio
from emproof.verify.algebra.zeros import doubtful_factors, has_thin_zeros
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, Expr

_BITS = (64, 512, 4096)


def poles(algebra: Algebra, *exprs: Expr) -> list[Expr]:
    """The expressions at whose zeros `exprs` may be undefined; an empty list proves them defined everywhere.

    Raises Unsettled unless those zeros are shown to fill no open part of the domain.
    """
    found: dict[Expr, None] = {}
    seen: set[Expr] = set()

    def visit(node: Expr) -> None:
        if node in seen or (not node.symbols and any(algebra.ball(node, {}, bits).is_finite() for bits in _BITS)):
            return
        seen.add(node)
        if node.op in BINDERS:
            for part in algebra.conditions_of_existence(node):
                visit(part)
            return
        for divisor in list(singularities(algebra, node)):
            found.update(dict.fromkeys(_zero_sets(algebra, divisor)))
        for arg in node.args:
            visit(arg)

    for expr in exprs:
        visit(expr)
    return list(found)


def is_defined(algebra: Algebra, expr: Expr) -> bool:
    """Whether `expr` is shown to have a value at every point of the domain."""
    try:
        return not poles(algebra, expr)
    except Unsettled:
        return False


def _zero_sets(algebra: Algebra, divisor: Expr) -> list[Expr]:
    """The parts of `divisor` that may be zero. Raises Unsettled unless their zeros have no interior."""
    if algebra.is_nonzero(divisor):
        return []
    if (operands := zero_only_with(divisor)) is not None:
        return [zeros for operand in operands for zeros in _zero_sets(algebra, operand)]

    def is_thin(field: Field, value: Ratio) -> bool:
        factors = (factor for poly in (value.top, *field.assumed) for factor in doubtful_factors(field, poly))
        return not value.top.is_zero() and all(has_thin_zeros(field, factor) for factor in factors)

    with suppress(ZeroDivisionError):
        thin = algebra.in_normal_form(divisor, is_thin)
        if thin and divisor.symbols:
            return [divisor]
    raise Unsettled(f"it is undefined where {divisor} = 0, which is not shown to be a pole only")
