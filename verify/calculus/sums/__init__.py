"""Closed forms of sums. A value also proves that the sum exists, as `quadrature` defines that.

Each method returns a value, or None or raises Unsettled if it does not apply. It may take every term to be defined,
and the sum to start at 0 or to run over all integers.
"""

from collections.abc import Callable

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.forms.binders import closed_form_by
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.resolve import closed_form as resolved
from emproof.verify.calculus.sums import defining, rational, table, telescoping
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import INFINITY, ONE, ZERO, Expr, infinite_sign

Method = Callable[[Expr, Range], Cited | None]
_METHODS: tuple[Method, ...] = (rational.total, table.total, telescoping.by_own_parts, telescoping.by_proposal)
_FEW_TERMS, _MAX_WRITTEN_TERMS = 40, 1000


def closed_form(node: Expr, algebra: Algebra) -> Cited | None:
    """The sum at every point of the domain; undefined only where a term is."""
    _, bounds = Range.of(node, algebra)
    count = algebra.simplify(bounds.high - bounds.low + 1).integer if bounds.is_finite and bounds.is_forward() else None
    if count is not None and count <= _FEW_TERMS:
        return _written_out(node, count, algebra)
    value = closed_form_by(_total, node, algebra)
    if value is None and count is not None and count <= _MAX_WRITTEN_TERMS:
        return _written_out(node, count, algebra)
    return value


def _written_out(node: Expr, count: int, algebra: Algebra) -> Cited:
    body, bounds = Range.of(node, algebra)
    terms = (bounds.at(body, bounds.low + step) for step in range(count))
    # Unfolded, so that a term that is undefined stays so.
    return resolved(Expr("add", (Expr("mul", (ZERO, bounds.low)), *terms)), algebra)


def _total(body: Expr, bounds: Range) -> Cited | None:
    halves = [bounds] if bounds.finite_ends else [bounds.between(-INFINITY, -ONE), bounds.between(ZERO, INFINITY)]
    if not (bounds.is_forward() and all(half.defines(body, CLOSED) for half in halves)):
        return None
    k = bounds.variable
    if not infinite_sign(bounds.low):
        high = bounds.algebra.simplify(bounds.high - bounds.low) if bounds.is_finite else INFINITY
        body, bounds = bounds.at(body, k + bounds.low), bounds.between(ZERO, high)
    elif not infinite_sign(bounds.high):
        body, bounds = bounds.at(body, bounds.high - k), bounds.between(ZERO, INFINITY)
    for method in (defining.total,) if defining.members(body, bounds) else _METHODS:
        try:
            if (value := method(body, bounds)) is not None and is_defined(bounds.algebra, value.expr):
                return value
        except Unsettled:
            continue
    return None
