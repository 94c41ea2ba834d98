"""An identity whose difference has the derivative 0 in one symbol, and is 0 at one value of it or in a limit."""

from collections.abc import Iterator
from contextlib import suppress

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import contains_value, open_part
from emproof.verify.algebra.poles import is_defined, poles
from emproof.verify.algebra.regularity import is_analytic, is_continuous
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.limits import closed_form
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.tree import INFINITY, ONE, ZERO, Expr, substitute, symbol
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "zero derivative"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    algebra, difference = goal.algebra, goal.difference
    varying = [name for name in sorted(difference.symbols) if not goal.domain[name].integer]
    if goal.relation != "=" or not varying:
        return None
    inside = Calculus(open_part(goal.domain))
    if not (is_analytic(inside, difference) and is_continuous(algebra, difference) and is_defined(algebra, difference)):
        return None
    for name in varying:
        if _has_zero_derivative(inside, difference, name):
            for value, lemmas in _values(goal, name):
                if is_defined(algebra, value) and (proof := prover.establish(Goal("=", value, ZERO, goal.domain))):
                    return Proof(NAME, proof.lemmas | lemmas)
    return None


def _has_zero_derivative(inside: Algebra, expr: Expr, name: str) -> bool:
    """A rule may add poles of its own, which are harmless unless they depend on a whole symbol."""
    with suppress(Unsettled):
        derivative = differentiate(expr, name, real=inside.domain[name].real)
        return inside.is_zero(derivative) and not any(
            inside.domain[other].integer for pole in poles(inside, derivative) for other in pole.symbols
        )
    return False


def _values(goal: Goal, name: str) -> Iterator[tuple[Expr, frozenset[str]]]:
    """The difference at plain points, and its limits at the ends."""
    span = goal.domain[name]
    for point in dict.fromkeys((ZERO, span.low, span.high, ONE, -ONE)):
        if point is not None and contains_value(span, point):
            yield substitute(goal.difference, {name: point}), frozenset()
    ends = ((span.low or -INFINITY, span.low_open, "+"), (span.high or INFINITY, span.high_open, "-"))
    for end, is_open, side in ends:
        if is_open and (found := closed_form(Expr("limit", (goal.difference, symbol(name), end), side), goal.algebra)):
            yield found
