"""What comes before and after each way to a closed form of an integral or a sum."""

from collections.abc import Callable

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.resolve import resolve
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, contains, multiply


def closed_form_by(find: Callable[[Expr, Range], Expr | None], node: Expr, algebra: Algebra) -> Expr | None:
    """`find` gets a body whose inner binders are resolved, and whose constant parts are defined everywhere."""
    lemmas = set(algebra.lemmas)
    try:
        ends = (resolve(end, algebra) for end in node.args[2:])
        body, bounds = Range.of(node.with_args((*node.args[:2], *ends)), algebra)
        if not node.symbols and _vanishes(body, bounds):
            return ZERO
        above, below, body = _constant_factors(resolve(body, bounds.inside), bounds.name)
        resolved = all(part.op not in BINDERS for part in bounds.varying_nodes(body))
        usable = resolved and all(is_defined(algebra, part) for part in bounds.constant_parts(body))
        value = find(body, bounds) if usable else None
    except Unsettled:
        value = None
    if value is None:
        algebra.lemmas &= lemmas
        return None
    # Unfolded, since a factor may be undefined where the rest is zero.
    value = Expr("mul", (*above, value)) if above else value
    return Expr("div", (value, Expr("mul", (ONE, *below)))) if below else value


def _vanishes(body: Expr, bounds: Range) -> bool:
    """As a Fourier sine series does at the end of its period, where no tail can be bounded."""
    if bounds.is_finite or contains(body, BINDERS) or not (bounds.is_forward() if bounds.whole else bounds.is_real):
        return False
    return bounds.inside.is_zero(body) and is_defined(bounds.inside, body)


def outermost(expr: Expr) -> list[Expr]:
    """The integrals and sums that lie inside no other, and inside no limit."""
    found: dict[Expr, None] = {}
    seen: set[Expr] = set()

    def visit(node: Expr) -> None:
        if node.op in ("integrate", "summation"):
            found[node] = None
        elif node.op != "limit" and node not in seen:
            seen.add(node)
            for arg in node.args:
                visit(arg)

    visit(expr)
    return list(found)


def _constant_factors(body: Expr, name: str) -> tuple[list[Expr], list[Expr], Expr]:
    """Those that multiply, those that divide, and the rest."""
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
    above = [factor for part in parts for factor in part[0]] + [-ONE] * (body.op == "neg")
    return above, [factor for part in parts for factor in part[1]], multiply(*(part[2] for part in parts))
