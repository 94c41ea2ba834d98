"""Prepares an integral or a sum for its methods: inner closed forms go in, and constant factors come out."""

from collections.abc import Callable

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, contains, multiply, outermost_binders


def closed_form_by(find: Callable[[Expr, Range], Cited | None], node: Expr, algebra: Algebra) -> Cited | None:
    """The closed form that `find` gives. Its body has no inner binders left, and constant parts without poles."""
    try:
        ends = [closed_form(end, algebra) for end in node.args[2:]]
        body, bounds = Range.of(node.with_args((*node.args[:2], *(end.expr for end in ends))), algebra)
        if not node.symbols and _vanishes(body, bounds):
            return Cited(ZERO)
        inner = closed_form(body, bounds.inside)
        above, below, body = _constant_factors(inner.expr, bounds.name)
        resolved = all(part.op not in BINDERS for part in bounds.varying_nodes(body))
        usable = resolved and all(is_defined(algebra, part) for part in bounds.constant_parts(body))
        value = find(body, bounds) if usable else None
    except Unsettled:
        value = None
    if value is None:
        return None
    # Unfolded, since a factor may be undefined where the rest is zero.
    expr = Expr("mul", (*above, value.expr)) if above else value.expr
    expr = Expr("div", (expr, Expr("mul", (ONE, *below)))) if below else expr
    return Cited(expr, value.lemmas.union(inner.lemmas, *(end.lemmas for end in ends)))


def _vanishes(body: Expr, bounds: Range) -> bool:
    """Whether the body is zero all over an infinite range, as a Fourier sine series is at the end of its period."""
    if bounds.is_finite or contains(body, BINDERS) or not (bounds.is_forward() if bounds.whole else bounds.is_real):
        return False
    return bounds.inside.is_zero(body) and is_defined(bounds.inside, body)


def outermost(expr: Expr) -> list[Expr]:
    """The integrals and sums that lie inside no other, and inside no limit."""
    return [node for node in outermost_binders(expr) if node.op in ("integrate", "summation")]


def _constant_factors(body: Expr, name: str) -> tuple[list[Expr], list[Expr], Expr]:
    """The constant factors that multiply, those that divide, and the rest of the body."""
    if name not in body.symbols:
        return [body], [], ONE
    if body.op not in ("mul", "div", "neg"):
        return [], [], body
    parts = [_constant_factors(arg, name) for arg in body.args]
    if body.op == "div":
        (above, below, top), (under, over, bottom) = parts
        if over:  # they would lose their poles
            return above, below, Expr("div", (top, body.args[1]))
        return above, below + under, top / bottom
    above = [factor for own, _, _ in parts for factor in own]
    below = [factor for _, own, _ in parts for factor in own]
    if body.op == "neg":
        above.append(-ONE)
    return above, below, multiply(*(rest for _, _, rest in parts))
