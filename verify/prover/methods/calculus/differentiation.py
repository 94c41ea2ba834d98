"""An identity with integrals that holds at one value of a real symbol, and whose derivative in it is an identity."""

from dataclasses import replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import contains_value
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_analytic, is_continuous
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.table import NOT_ANALYTIC
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, add, contains, substitute
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "differentiation"
LEIBNIZ = "Leibniz's rule for the derivative of an integral"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if goal.relation != "=" or not contains(goal.difference, ("integrate",)):
        return None
    for name in goal.symbols:
        span = goal.domain[name]
        if span.real and not span.integer:
            closure = replace(span, low_open=span.low is None, high_open=span.high is None)
            for wide in dict.fromkeys((closure, span)):
                try:
                    if (proof := _on_span(goal, name, wide)) is not None:
                        return proof
                except Unsettled:
                    continue
    return None


def _on_span(goal: Goal, name: str, span: Span) -> Proof | None:
    """The difference is continuous on the span and zero at one of its points, and its derivative is zero inside."""
    whole = Calculus({**goal.domain, name: span})
    inside = Calculus({**goal.domain, name: replace(span, low_open=True, high_open=True)})
    if not is_defined(whole, goal.difference):
        return None
    derivative, lemmas = closed_form(_derivative(goal.difference, name, whole, inside), inside)
    if not (is_defined(inside, derivative) and inside.is_zero(derivative)):
        return None
    starts = (s for s in dict.fromkeys((ZERO, ONE, span.low, span.high)) if s is not None and contains_value(span, s))
    for value, cited in (closed_form(substitute(goal.difference, {name: start}), whole) for start in starts):
        if whole.is_zero(value):
            return Proof(NAME, lemmas | cited | {LEIBNIZ})
    return None


def _derivative(expr: Expr, name: str, whole: Algebra, inside: Algebra) -> Expr:
    """The derivative. Raises Unsettled unless `expr` is continuous on the `whole` domain and smooth `inside`."""
    if name not in expr.symbols:
        return ZERO
    if not contains(expr, BINDERS):
        if contains(expr, NOT_ANALYTIC) or not (is_continuous(whole, expr) and is_analytic(inside, expr)):
            raise Unsettled(f"{expr} is not shown to be smooth")
        return differentiate(expr, name)
    match expr.op, expr.args:
        case "add" | "neg", terms:
            return expr.with_args(_derivative(term, name, whole, inside) for term in terms)
        case "mul", (first, *rest) if rest:
            other = Expr("mul", tuple(rest)) if len(rest) > 1 else rest[0]
            return _derivative(first, name, whole, inside) * other + first * _derivative(other, name, whole, inside)
        case "div", (top, bottom):
            return (_derivative(top, name, whole, inside) - expr * _derivative(bottom, name, whole, inside)) / bottom
        case "integrate", _:
            return _derivative_of_integral(expr, name, whole, inside)
    raise Unsettled(f"no rule gives the derivative of {expr}")


def _derivative_of_integral(integral: Expr, name: str, whole: Algebra, inside: Algebra) -> Expr:
    body, bounds = Range.of(integral, whole)
    if not (bounds.is_finite and bounds.is_real and bounds.has_continuous(body, CLOSED)):
        raise Unsettled(f"{integral} is not shown to be continuous")
    ends = ((bounds.high, 1), (bounds.low, -1))
    from_ends = add(*(side * bounds.at(body, end) * _derivative(end, name, whole, inside) for end, side in ends))
    if name not in body.symbols:
        return from_ends
    change, inner = differentiate(body, name), Range.of(integral, inside)[1]
    if contains(body, NOT_ANALYTIC) or not (inner.shows(is_analytic, body, CLOSED) and inner.defines(change, CLOSED)):
        raise Unsettled(f"{body} is not shown to be smooth")
    return from_ends + Expr("integrate", (change, bounds.variable, bounds.low, bounds.high))
