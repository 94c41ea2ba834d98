"""Series over a family such as the Mie coefficients, which have a closed form only if they define another function."""

from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import BINDERS, Expr, contains, rewrite, symbol


def members(body: Expr, bounds: Range) -> list[Expr]:
    """The calls of such a family in an infinite series."""
    if bounds.is_finite or contains(body, BINDERS):
        return []
    return [node for node in bounds.varying_nodes(body) if record_of(node).expansions.defining_series]


def total(body: Expr, bounds: Range) -> Cited | None:
    """The sum, if its terms are a constant times those of a defining series, whatever values the family takes."""
    member, unknowns = members(body, bounds)[0], dict[Expr, Expr]()
    _, *fixed = member.args
    series = record_of(member).expansions.defining_series
    if series is None or any(bounds.name in operand.symbols for operand in fixed):
        return None

    def as_unknown(node: Expr) -> Expr:
        if not record_of(node).expansions.defining_series or bounds.name not in node.symbols:
            return node
        tidy = node.with_args((bounds.inside.simplify(node.args[0]), *node.args[1:]))
        return unknowns.setdefault(tidy, symbol(f"member {len(unknowns)}"))

    for term, value in series(bounds.variable + 1, *fixed):
        given, wanted = rewrite(body, as_unknown), rewrite(term, as_unknown)
        free = {unknown.name: COMPLEX for unknown in unknowns.values()}
        algebra = bounds.inside.on({**bounds.inside.domain, **free})
        factor = algebra.simplify(given / wanted)
        if factor.symbols.isdisjoint({bounds.name, *free}) and algebra.is_zero(given - factor * wanted):
            return Cited(factor * value)
    return None
