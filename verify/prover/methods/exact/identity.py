"""An identity whose two sides have the same normal form."""

from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "normal form"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    return Proof(NAME) if 0 in goal.allowed_signs and goal.algebra.is_zero(goal.difference) else None
