"""Two sides with the same power: their quotient is a root of unity, so if it is continuous, one point tells which."""

from math import lcm

from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.regularity import is_continuous
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.language.tree import BINDERS, contains, walk
from emproof.verify.prover.goal import Goal, Proof, joined
from emproof.verify.prover.subgoals import Prover

NAME = "equal powers"
_MAX_POWER = 12


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    algebra, left, right = goal.algebra, goal.left, goal.right
    if goal.relation != "=" or contains(goal.difference, BINDERS):
        return None
    exponents = [node.args[1].rational for node in walk(left, right) if node.op == "pow"]
    degrees = [exponent.denominator for exponent in exponents if exponent]
    power = lcm(*degrees, 2 if contains(goal.difference, ("sqrt",)) else 1)
    if not 1 < power <= _MAX_POWER or not (algebra.is_nonzero(right) or algebra.is_nonzero(left)):
        return None
    if not (is_continuous(algebra, goal.difference) and is_defined(algebra, goal.difference)):
        return None
    if not algebra.is_zero(left**power - right**power):
        return None
    there = goal.at_one_point()
    if not there.difference.symbols:
        return Proof(NAME) if abs(ball_at(there.left / there.right - 1, {}, 256)) * _MAX_POWER < 1 else None
    proof = prover.establish(there) if there.symbols != goal.symbols else None
    return proof and joined(NAME, proof)
