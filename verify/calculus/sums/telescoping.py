"""Sums whose terms are differences g(k + 1) - g(k), which is checked exactly."""

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.functions.formulas import templates
from emproof.verify.functions.table import record_of
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, INFINITY, ZERO, Expr, contains, infinite_sign

_MAX_GUESSES = 30


def by_own_parts(body: Expr, bounds: Range) -> Cited | None:
    """The sum, if g is a constant times a part of the body, or times log(k + 1) or log(k + 2)."""
    if not (bounds.is_finite or bounds.seems_to_converge(body)):
        return None
    k = bounds.variable
    parts = [node for node in bounds.varying_nodes(body) if node.op not in ("symbol", "neg")]
    parts += [Expr("log", (k + shift,)) for shift in (1, 2) if any(node.op == "log" for node in parts)]
    for part in parts[-_MAX_GUESSES:]:
        for guess in (part, bounds.at(part, k - 1)):
            factor = bounds.inside.simplify(body / (bounds.at(guess, k + 1) - guess))
            if bounds.name not in factor.symbols and (value := _total(factor * guess, body, bounds)) is not None:
                return value
    return None


def _is_hypergeometric(node: Expr) -> bool:
    rule = record_of(node).recurrence
    return rule is not None and len(templates(rule.coefficients)) == 2 and rule.right == "0"


def by_proposal(body: Expr, bounds: Range) -> Cited | None:
    """Gosper's algorithm, for a body with factorials, or with both a geometric factor and a denominator."""
    nodes = bounds.varying_nodes(body)
    geometric, divided = (any(n.op == op and bounds.name in n.args[1].symbols for n in nodes) for op in ("pow", "div"))
    if not (any(map(_is_hypergeometric, nodes)) or (geometric and divided)):
        return None
    if contains(body, BINDERS) or not bounds.seems_to_converge(body):
        return None
    from emproof.verify.calculus.forms import proposals  # sympy takes half a second to load

    guess = proposals.propose(proposals.by_gosper, body, bounds.name, bounds.inside.domain)
    return None if guess is None else _total(guess, body, bounds)


def _total(g: Expr, body: Expr, bounds: Range) -> Cited | None:
    if infinite_sign(bounds.low):
        return None
    after = bounds.high + 1 if bounds.is_finite else INFINITY
    if not (
        all(is_defined(bounds.algebra, part) for part in bounds.constant_parts(g))
        and bounds.between(ZERO, after).defines(g, CLOSED)
        and bounds.shows(Algebra.is_zero, bounds.at(g, bounds.variable + 1) - g - body, CLOSED)
    ):
        return None
    if bounds.is_finite:
        return Cited(bounds.at(g, after) - bounds.at(g, ZERO))
    algebra = bounds.algebra.with_symbol(bounds.name, Span(integer=True))
    last = closed_form(Expr("limit", (g, bounds.variable, INFINITY)), algebra)
    return None if contains(last.expr, (*BINDERS, "oo")) else Cited(last.expr - bounds.at(g, ZERO), last.lemmas)
