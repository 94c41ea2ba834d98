"""An upper bound on a real modulus: |u| is u or -u, so a goal that holds with each of them in its place is true."""

from emproof.verify.language.tree import BINDERS, Expr, contains, rewrite, walk
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.subgoals import Prover, Result

NAME = "both signs"


def attempt(goal: Goal, prover: Prover) -> Result:
    if not goal.is_symbolic_inequality or contains(goal.difference, BINDERS):
        return None
    for modulus in reversed([node for node in walk(goal.right) if node.op == "abs" and node.symbols]):
        (operand,) = modulus.args
        if goal.algebra.span(operand).real:
            return prover.settle_all(NAME, [_replaced(goal, modulus, value) for value in (operand, -operand)])
    return None


def _replaced(goal: Goal, old: Expr, new: Expr) -> Goal:
    left, right = (rewrite(side, lambda node: new if node is old else node) for side in (goal.left, goal.right))
    return Goal(goal.relation, left, right, goal.domain)
