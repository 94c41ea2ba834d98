"""An inequality that holds at one value of a symbol, or in the limit, and whose margin grows away from there."""

from collections.abc import Iterator
from dataclasses import replace

from emproof.verify.algebra.constants import constant_sign
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import contains_value
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_analytic, is_continuous
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.resolve import closed_form
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import (
    BINDERS,
    INFINITY,
    ONE,
    ZERO,
    Expr,
    contains,
    infinite_sign,
    substitute,
    symbol,
)
from emproof.verify.prover.goal import Goal, Proof, sign_goal
from emproof.verify.prover.subgoals import Prover

NAME = "monotony"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if not (goal.is_inequality and goal.difference.symbols) or contains(goal.difference, (*BINDERS, "floor", "sign")):
        return None
    for name in sorted(goal.difference.symbols):
        span = goal.domain[name]
        for anchor, pieces in _anchors(span) if span.real and not span.integer else ():
            for parts, lemmas in _sufficient_subgoals(goal, name, anchor, pieces, prover):
                if isinstance(result := prover.settle_all(NAME, parts), Proof):
                    return Proof(NAME, result.lemmas | lemmas)
    return None


def _anchors(span: Span) -> Iterator[tuple[Expr, dict[int, Span]]]:
    """Points to start from, each with the parts of the span that lie above (1) and below (-1) it."""
    for inner in (ZERO, ONE):
        if contains_value(replace(span, low_open=True, high_open=True), inner):
            yield inner, {1: replace(span, low=inner, low_open=False), -1: replace(span, high=inner, high_open=False)}
    if span.low is None or span.high is None or constant_sign(span.high - span.low) == 1:
        yield span.low or -INFINITY, {1: span}
        yield span.high or INFINITY, {-1: span}


def _sufficient_subgoals(
    goal: Goal, name: str, anchor: Expr, pieces: dict[int, Span], prover: Prover
) -> Iterator[tuple[list[Goal], frozenset[str]]]:
    """Lists of subgoals, any one of which gives the goal, with the lemmas that they rest on."""
    expr, derivative = goal.difference, differentiate(goal.difference, name)
    insides = {side: {**goal.domain, name: replace(p, low_open=True, high_open=True)} for side, p in pieces.items()}

    def derivatives(relation: str) -> list[Goal]:
        return [sign_goal(side * derivative, relation, domain) for side, domain in insides.items()]

    if any(prover.failing_point(part) is not None for part in derivatives(">=")):
        return
    for algebra in map(Algebra, insides.values()):
        if not (is_analytic(algebra, expr) and is_defined(algebra, derivative)):
            return
    if not _is_continuous_on(goal, name, goal.domain[name]):
        return
    if (start := _start(goal, name, anchor, min(pieces))) is None:
        return
    yield [sign_goal(start.expr, goal.relation, goal.domain), *derivatives(">=")], start.lemmas
    if goal.relation == ">" and (infinite_sign(anchor) or contains_value(goal.domain[name], anchor) is False):
        yield [sign_goal(start.expr, ">=", goal.domain), *derivatives(">")], start.lemmas


def _is_continuous_on(goal: Goal, name: str, span: Span) -> bool:
    algebra = Calculus({**goal.domain, name: span})
    return is_defined(algebra, goal.difference) and is_continuous(algebra, goal.difference)


def _start(goal: Goal, name: str, anchor: Expr, side: int) -> Cited | None:
    """The value or the limit of the difference at the anchor, for every value of the other symbols."""
    span = goal.domain[name]
    if not infinite_sign(anchor):
        closed = replace(span, low_open=span.low_open and anchor is not span.low)
        closed = replace(closed, high_open=span.high_open and anchor is not span.high)
        if _is_continuous_on(goal, name, closed):
            return Cited(substitute(goal.difference, {name: anchor}))
    direction = None if infinite_sign(anchor) else {1: "+", -1: "-"}[side]
    limit = closed_form(Expr("limit", (goal.difference, symbol(name), anchor), direction), goal.algebra)
    return limit if not contains(limit.expr, (*BINDERS, "oo")) and is_defined(goal.algebra, limit.expr) else None
