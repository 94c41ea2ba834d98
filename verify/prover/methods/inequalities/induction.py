"""An inequality f(n) >= 0 in a whole symbol, from its first cases and f(n + 1) >= c f(n) with some c > 0."""

from collections.abc import Iterator
from dataclasses import replace

from emproof.verify.algebra.poles import is_defined
from emproof.verify.language.tree import BINDERS, ONE, Expr, contains, substitute, symbol, wrap
from emproof.verify.prover.goal import Goal, Proof, sign_goal
from emproof.verify.prover.subgoals import Prover

NAME = "induction"
_FURTHER_FIRST_CASES = (0, 1, 3, 8)


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if not (goal.is_inequality and goal.difference.symbols) or contains(goal.difference, BINDERS):
        return None
    for name in sorted(goal.difference.symbols):
        span = goal.domain[name]
        first = span.low.integer if span.integer and span.low is not None and span.high is None else None
        if first is None or not is_defined(goal.algebra, goal.difference):
            continue
        for step in _steps(goal, name):
            for last in (first + more for more in _FURTHER_FIRST_CASES):
                onward = sign_goal(step, ">=", {**goal.domain, name: replace(span, low=wrap(last))})
                if prover.failing_point(onward) is None:
                    cases = [goal.substituted({name: wrap(n)}) for n in range(first, last + 1)]
                    if isinstance(result := prover.settle_all(NAME, [onward, *cases]), Proof):
                        return result
                    break
    return None


def _steps(goal: Goal, name: str) -> Iterator[Expr]:
    """f(n + 1) - c f(n), where c is 1 or the factor by which a side grows."""
    algebra = goal.algebra

    def following(expr: Expr) -> Expr:
        return substitute(expr, {name: symbol(name) + 1})

    growths = (algebra.simplify(following(side) / side) for side in (goal.left, goal.right) if name in side.symbols)
    for factor in dict.fromkeys((*growths, ONE)):
        if algebra.is_positive(factor) and is_defined(algebra, factor):
            yield algebra.simplify(following(goal.difference) - factor * goal.difference)
