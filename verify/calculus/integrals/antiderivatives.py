"""Antiderivatives, accepted only once they are differentiated and shown to be smooth, and cut at their jumps."""

from collections.abc import Iterator
from itertools import pairwise

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.forms.cited import Cited, total
from emproof.verify.calculus.forms.polynomials import linear
from emproof.verify.calculus.forms.ranges import OPEN, Range
from emproof.verify.calculus.forms.splitting import Product, Splitter
from emproof.verify.calculus.integrals.steps import singular_breaks
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.table import citations, record_of
from emproof.verify.language.tree import BINDERS, ONE, Expr, add, call, contains, infinite_sign

_MAX_COST = 20  # a function whose ball costs more is taken for a special one


def by_chain_rule(body: Expr, bounds: Range) -> Cited | None:
    """The integral, if each term is a constant times g' * g^p or g' * exp(g)."""
    parts = []
    for term in Splitter(bounds.name, bounds.inside, distribute=False).split(body):
        if (part := next(_guessed_antiderivatives(term, bounds), None)) is None:
            return None
        parts.append(part)
    return _difference(add(*parts), body, bounds)


def _guessed_antiderivatives(term: Product, bounds: Range) -> Iterator[Expr]:
    guesses = [call("log", base) if p.rational == -1 else base ** (p + 1) for base, p in term.powers.items()]
    guesses.append(call("exp", term.exponent) if term.exponent.symbols else bounds.variable)
    for guess in guesses:
        factor = bounds.inside.simplify(term.to_expr(bounds.variable) / differentiate(guess, bounds.name))
        if bounds.name not in factor.symbols:
            yield factor * guess


def by_proposal(body: Expr, bounds: Range) -> Cited | None:
    if not (_is_worth_asking(body, bounds) and bounds.has_continuous(body, OPEN)):
        return None
    from emproof.verify.calculus.forms import proposals  # sympy takes half a second to load

    for way in proposals.ANTIDERIVATIVES:
        primitive = proposals.propose(way, body, bounds.name, bounds.inside.domain)
        if primitive is None or contains(primitive, (*BINDERS, "oo")):
            continue
        pieces = (bounds.between(*ends) for ends in pairwise(singular_breaks(primitive, bounds)))
        values = [_difference(primitive, body, piece) for piece in pieces]
        if all(values):
            return total(filter(None, values))
    return None


def _is_hard(node: Expr) -> bool:
    """Whether it is a special function, or one that is not analytic."""
    if not node.args:
        return False
    function = record_of(node)
    has_parameters = len(node.args) > 1 and node.op not in ("add", "mul", "div", "pow")
    return has_parameters or not function.cuts or function.recurrence is not None or function.cost > _MAX_COST


def _is_worth_asking(body: Expr, bounds: Range) -> bool:
    """sympy takes seconds to fail, as it does with most special functions, and where the integral diverges."""
    nodes = bounds.varying_nodes(body)
    if any(map(_is_hard, nodes)):
        return False
    exponentials = [node for node in nodes if node.op in ("sin", "cos", "exp")]
    operands = (node.args[0] for node in exponentials)
    if not all(u.op == "log" or linear(u, bounds.name, bounds.inside) for u in operands):
        return False
    return (bounds.is_finite or all(node.op == "exp" for node in exponentials)) and bounds.seems_to_converge(body)


def _difference(primitive: Expr, body: Expr, bounds: Range) -> Cited | None:
    """The difference of `primitive` between the ends, if it is shown to be an antiderivative of `body` there."""
    derivative = differentiate(primitive, bounds.name)
    parts = (*bounds.constant_parts(primitive), *bounds.constant_parts(derivative))
    if not (
        all(is_defined(bounds.algebra, part) for part in parts)
        and bounds.has_smooth(primitive, OPEN)
        and bounds.defines(derivative, OPEN)
        and bounds.shows(Algebra.is_zero, derivative - body)
    ):
        return None
    low, high = (_end_value(primitive, bounds, upper) for upper in (False, True))
    return None if low is None or high is None else total([high, low.times(-ONE)]).citing(citations(primitive))


def _end_value(primitive: Expr, bounds: Range, upper: bool) -> Cited | None:
    end = bounds.high if upper else bounds.low
    if not infinite_sign(end) and bounds.has_continuous(primitive, (not upper, upper)):
        return Cited(bounds.at(primitive, end))
    if not bounds.is_real or bounds.order(bounds.high, bounds.low) != {1}:
        return None
    side = None if infinite_sign(end) else "-" if upper else "+"
    value = closed_form(Expr("limit", (primitive, bounds.variable, end), side), bounds.algebra)
    return None if contains(value.expr, (*BINDERS, "oo")) else value
