"""A = B*sqrt(X), shown by A/B >= 0 and (A/B)^2 = X, where the sign of X is not plain beforehand."""

from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.language.tree import ONE, Expr
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "square of a root"


def _with_root_apart(expr: Expr) -> tuple[Expr, Expr] | None:
    """B and X of a product B*sqrt(X)."""
    if expr.op == "sqrt":
        return ONE, expr.args[0]
    for index, factor in enumerate({"mul": expr.args, "div": expr.args[:1]}.get(expr.op, ())):
        if found := _with_root_apart(factor):
            return expr.with_operand(index, found[0]), found[1]
    return None


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if goal.relation != "=":
        return None
    algebra = goal.algebra
    for plain, rooted in ((goal.left, goal.right), (goal.right, goal.left)):
        if (found := _with_root_apart(rooted)) and algebra.is_nonzero(found[0]):
            root = plain / found[0]
            if algebra.holds(root, AT_LEAST_ZERO) and algebra.is_zero(root**2 - found[1]):
                return Proof(NAME)
    return None
