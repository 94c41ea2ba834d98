"""An identity by induction: it holds for the first n, and its difference at n + 1 is a multiple of that at n."""

from dataclasses import replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined, poles
from emproof.verify.algebra.regularity import certain_poles, singularities
from emproof.verify.language.tree import BINDERS, ONE, Expr, contains, substitute, symbol, walk
from emproof.verify.prover.goal import Case, Goal, Proof, joined
from emproof.verify.prover.subgoals import Prover

NAME = "recurrence"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if goal.relation != "=" or contains(goal.difference, BINDERS):
        return None
    for name in sorted(goal.difference.symbols):
        span = goal.domain[name]
        if span.integer and span.low is not None and span.high is None and _is_hereditary(goal, name):
            proof = prover.establish(Case(goal.domain, {name: span.low}).of(replace(goal, guard=None)))
            return proof and joined(NAME, proof)
    return None


def _is_hereditary(goal: Goal, name: str) -> bool:
    algebra = goal.algebra
    if any(name in pole.symbols for pole in poles(algebra, goal.difference)):
        return False  # the chain would break there
    if any(_pole_may_heal(algebra, node, name) for node in walk(goal.difference)):
        return False
    factors = (*(_growth(algebra, side, name) for side in (goal.right, goal.left) if name in side.symbols), ONE)
    return any(
        is_defined(algebra, factor) and algebra.is_zero(_next(goal.difference, name) - factor * goal.difference)
        for factor in dict.fromkeys(factors)
    )


def _pole_may_heal(algebra: Algebra, node: Expr, name: str) -> bool:
    """As that of x^(n - 10) does: at x = 0 the chain would then have no first link."""
    if name not in node.symbols or len(node.args) < 2 or node.op in ("add", "mul"):
        return False
    certain = certain_poles(algebra, node)
    return any(pole not in certain and not algebra.is_nonzero(pole) for pole in singularities(algebra, node))


def _next(expr: Expr, name: str) -> Expr:
    return substitute(expr, {name: symbol(name) + 1})


def _growth(algebra: Algebra, side: Expr, name: str) -> Expr:
    return algebra.simplify(_next(side, name) / side)
