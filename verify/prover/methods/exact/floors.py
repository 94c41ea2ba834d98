"""floor(u) = k, because k is whole and k <= u < k + 1."""

from emproof.verify.language.tree import contains
from emproof.verify.prover.goal import Goal, Proof, joined
from emproof.verify.prover.subgoals import Prover

NAME = "bounds on a floor"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if goal.relation != "=":
        return None
    left, right = goal.left, goal.right
    for side, whole in ((left, right), (right, left), (-left, -right), (-right, -left)):
        if side.op != "floor" or not goal.algebra.span(whole).integer:
            continue
        if contains(whole, ("floor",)):  # bounds seldom settle that, and take long to fail
            continue
        (operand,) = side.args
        below = goal.algebra.is_real(operand) and prover.establish(Goal(">=", operand, whole, goal.domain))
        if below and (above := prover.establish(Goal(">", whole + 1, operand, goal.domain))):
            return joined(NAME, below, above)
    return None
