"""An inequality that follows from the signs of its parts: squares, factors, and exact bounds on each function."""

from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "exact signs"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if goal.relation == "!=":
        return Proof(NAME) if goal.algebra.is_nonzero(goal.difference) else None
    return Proof(NAME) if goal.is_inequality and goal.algebra.holds(goal.difference, goal.allowed_signs) else None
