"""An inequality between roots or moduli: A >= B follows from A >= 0 and A^2 >= B^2."""

from emproof.verify.bounds.rewriting import square
from emproof.verify.language.tree import Expr
from emproof.verify.prover.goal import Goal, sign_goal
from emproof.verify.prover.subgoals import Prover, Result

NAME = "squaring"


def attempt(goal: Goal, prover: Prover) -> Result:
    sides, algebra = (goal.left, goal.right), goal.algebra
    if not (goal.is_inequality and goal.difference.symbols and any(map(_has_root_factor, sides))):
        return None
    if not all(map(algebra.is_real, sides)):
        return None
    squares = Goal(goal.relation, square(goal.left, algebra), square(goal.right, algebra), goal.domain)
    return prover.settle_all(NAME, [sign_goal(goal.left, ">=", goal.domain), squares])


def _has_root_factor(expr: Expr) -> bool:
    if expr.op in ("mul", "div", "neg"):
        return any(map(_has_root_factor, expr.args))
    return expr.op in ("sqrt", "abs") and bool(expr.symbols)
