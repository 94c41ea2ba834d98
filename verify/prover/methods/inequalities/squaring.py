"""An inequality between roots or moduli: A >= B follows from A >= 0 and A^2 >= B^2."""

from emproof.verify.bounds.rewriting import square
from emproof.verify.language.tree import Expr
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.reduction import Lemmas, Result, applies, sign_goal

NAME = "squaring"


def attempt(goal: Goal) -> Result:
    return reduce(goal, Lemmas())


def reduce(goal: Goal, lemmas: Lemmas) -> Result:
    sides, algebra = (goal.left, goal.right), goal.algebra
    if not (applies(goal) and goal.is_inequality and any(map(_has_root_factor, sides))):
        return None
    if not all(map(algebra.is_real, sides)):
        return None
    squares = Goal(goal.relation, square(goal.left, algebra), square(goal.right, algebra), goal.domain)
    return lemmas.settle_all(NAME, [sign_goal(goal.left, ">=", goal.domain), squares])


def _has_root_factor(expr: Expr) -> bool:
    if expr.op in ("mul", "div", "neg"):
        return any(map(_has_root_factor, expr.args))
    return expr.op in ("sqrt", "abs") and bool(expr.symbols)
