"""A statement without symbols, settled by a ball around the difference of its sides."""

from emproof.verify.algebra.constants import ball_sign
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover
from emproof.verify.prover.witness import THOROUGH_BITS

NAME = "ball arithmetic"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if goal.difference.symbols:
        return None
    for bits in THOROUGH_BITS:
        ball = ball_at(goal.difference, {}, bits)
        if not ball.is_finite():
            continue
        if goal.relation == "!=":
            holds = not ball.contains(0)
        else:
            holds = ball_sign(ball.real) in goal.allowed_signs if goal.is_inequality else ball.is_zero()
        if holds:
            return Proof(NAME)
    return None
