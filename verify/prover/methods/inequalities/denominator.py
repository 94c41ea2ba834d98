"""An upper bound on a quotient, as on an array factor: A >= N/D follows from A D >= N if D is never negative."""

from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.language.tree import BINDERS, ONE, Expr, contains
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "clearing a denominator"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if not (goal.is_inequality and goal.difference.symbols) or contains(goal.difference, BINDERS):
        return None
    top, bottom = _parts(goal.right) or (goal.right, ONE)
    if not (bottom.symbols and goal.algebra.holds(bottom, AT_LEAST_ZERO)):
        return None
    result = prover.settle(Goal(goal.relation, goal.left * bottom, top, goal.domain))
    return Proof(NAME, result.lemmas) if isinstance(result, Proof) else None


def _parts(expr: Expr) -> tuple[Expr, Expr] | None:
    """Numerator and denominator of a quotient, also under a modulus or a positive whole power."""
    if expr.op == "div":
        return expr.args[0], expr.args[1]
    distributes = expr.op == "abs" or (expr.op == "pow" and (expr.args[1].integer or 0) > 0)
    if not (distributes and (parts := _parts(expr.args[0]))):
        return None
    top, bottom = (expr.with_operand(0, part) for part in parts)
    return top, bottom
