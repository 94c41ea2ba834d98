"""Decides `A ~ B when u << v`, in each limit of one symbol that takes u/v to 0."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import contains_value, open_part
from emproof.verify.algebra.regularity import singularities
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.forms.punctured import Punctured, factors
from emproof.verify.calculus.limits import limit_value
from emproof.verify.errors import Unsettled
from emproof.verify.language.definitions import Definition
from emproof.verify.language.domain import COMPLEX, Span
from emproof.verify.language.statement import Tends
from emproof.verify.language.tree import (
    INFINITY,
    ZERO,
    Expr,
    call,
    fresh_symbol,
    infinite_sign,
    symbol,
    walk,
)
from emproof.verify.prover import splits
from emproof.verify.prover.approximations.asymptotics import decide_along, goal_for
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.polynomials import all_roots, factored
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict, undecided, weakest

_OUTCOMES = {
    "holds": [Verdict.PROVED],
    "fails": [Verdict.REFUTED],
    "is unsettled": [Verdict.SUPPORTED, Verdict.UNDECIDED],
}


def decide_when(question: Question, small: Expr, large: Expr) -> Decision:
    """Proved if it holds in each such limit, and refuted if it fails in each. Raises Unsettled."""
    ratio = Expr("div", (small, large))
    quotient, outcomes = goal_for(question, ratio), {}
    for approach in (each for each in _approaches(quotient) if _tends_to_zero(quotient, each)):
        if (decision := _in_all_directions(question, quotient, approach)) is not None:
            outcomes[approach] = decision
    verdicts = {decision.verdict for decision in outcomes.values()}
    if not verdicts:
        return undecided(f"no symbol alone is shown to take {ratio} to 0")
    if len(verdicts) > 1 or not verdicts & {Verdict.PROVED, Verdict.REFUTED}:
        return _mixed(outcomes)
    decision, limits = weakest(outcomes.values()), _listed(list(outcomes))
    for name in sorted(quotient.left.symbols):
        if _may_vanish_elsewhere(quotient, name):
            word = "holds" if decision else "fails"
            return undecided(f"it {word} {limits}, but {ratio} may also tend to 0 at another value of {name}")
    return replace(decision, detail=f"It holds {limits}." if decision else f"{decision.detail} It fails {limits}.")


def _mixed(outcomes: dict[Tends, Decision]) -> Decision:
    """Says in which limits the statement holds, fails or is unsettled."""
    sentences = []
    for word, verdicts in _OUTCOMES.items():
        if limits := [approach for approach, decision in outcomes.items() if decision.verdict in verdicts]:
            sentences.append(f"it {word} {_listed(limits)}")
    reason = next(decision.detail for decision in outcomes.values() if decision.verdict is not Verdict.PROVED)
    return undecided(f"{'; '.join(sentences)}. {reason}".rstrip(". "))


def _listed(approaches: list[Tends]) -> str:
    *first, last = map(str, approaches)
    return f"{', '.join(first)} and {last}" if first else last


def _in_all_directions(question: Question, quotient: Goal, approach: Tends) -> Decision | None:
    """A complex z that grows is 1/w as w -> 0. An undeclared symbol counts as positive, unless under a modulus."""
    name, span = approach.variable.name, question.domain.get(approach.variable.name)
    is_under_modulus = any(node.op == "abs" and name in node.symbols for node in walk(quotient.left))
    is_complex = not span.real if span else is_under_modulus
    if not (is_complex and infinite_sign(approach.point)):
        return decide_along(question, approach)
    inverse = fresh_symbol(f"inverse_{name}", *question.trees, *map(symbol, (*question.domain, *question.definitions)))
    definitions = {**question.definitions, name: Definition((), 1 / inverse)}
    domain = {**question.domain, inverse.name: COMPLEX}
    decision = decide_along(replace(question, definitions=definitions, domain=domain), Tends(inverse, ZERO))
    if decision is None:
        return None
    detail = decision.detail.replace(f"{inverse} -> 0", f"{name} -> oo").replace(inverse.name, f"(1/{name})")
    return replace(decision, detail=detail)


def _approaches(quotient: Goal) -> Iterator[Tends]:
    """Takes each symbol to the ends of its span, and to the points inside at which the quotient may tend to 0."""
    for name in sorted(quotient.left.symbols):
        span = quotient.domain[name]
        ends = [span.low or -INFINITY, span.high or INFINITY] if span.real else [INFINITY]
        points = dict.fromkeys((*ends, *_inner_points(quotient, name)))
        yield from (Tends(symbol(name), point) for point in points if infinite_sign(point) or not span.integer)


def _inner_points(quotient: Goal, name: str) -> list[Expr]:
    """0, and the roots of the linear and quadratic factors of each sum in the quotient, if they may lie in the span."""
    points = [ZERO]
    for node in (node for node in walk(quotient.left) if node.op == "add"):
        with suppress(Unsettled):
            points += [root for factor, _ in factored(node)[1] for root in _roots(quotient, factor, name) or ()]
    return [point for point in points if _may_lie_in(quotient.algebra, point, quotient.domain[name])]


def _roots(quotient: Goal, factor: Expr, name: str) -> list[Expr] | None:
    """As `all_roots`, where no other symbol is 0."""
    return all_roots(Punctured(quotient.domain, tuple(map(symbol, sorted(factor.symbols)))), factor, name)


def _may_vanish_elsewhere(quotient: Goal, name: str) -> bool:
    """Whether the numerator may have a zero, or either part a pole, that is none of the symbol's inner points."""
    if quotient.domain[name].integer:
        return False
    algebra, points = quotient.algebra, _inner_points(quotient, name)
    varying = (node for node in walk(*quotient.left.args) if name in node.symbols)
    poles = (pole for node in varying for pole in singularities(algebra, node))
    parts = (part for expr in (quotient.left.args[0], *poles) for part in factors(algebra, expr))
    between = _between(quotient, name, [point for point in points if not point.symbols])
    for factor, power in (pair for part in parts if name in part.symbols for pair in factored(part)[1]):
        if power > 0 and name in factor.symbols and not all(each.is_nonzero(factor) for each in between):
            roots = _roots(quotient, factor, name)
            if roots is None or any(_may_lie_in(algebra, x, quotient.domain[name]) and x not in points for x in roots):
                return True
    return False


def _between(quotient: Goal, name: str, points: list[Expr]) -> list[Algebra]:
    """An algebra for each open interval into which the points cut the symbol's span. The others are inside theirs."""
    opened = replace(quotient, domain=open_part(quotient.domain))
    cases = splits.at_points(opened, name, points)
    return [Calculus(case.domain) for case in cases if not case.values] if cases else [opened.algebra]


def _may_lie_in(algebra: Algebra, value: Expr, span: Span) -> bool:
    if not value.symbols:
        return bool(contains_value(span, value))
    outside = (way * (end - value) for way, end in ((1, span.low), (-1, span.high)) if end)
    return not span.real or (algebra.is_real(value) and not any(map(algebra.is_positive, outside)))


def _tends_to_zero(quotient: Goal, approach: Tends) -> bool:
    """Raises Unsettled if that is not known, since the statement might fail in just this limit."""
    algebra = Calculus(quotient.domain)
    value = limit_value(approach.limit_of(call("abs", quotient.left)), algebra).value
    return not infinite_sign(value) and algebra.is_zero(value)
