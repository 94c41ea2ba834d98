"""An identity whose two sides have the same normal form."""

from emproof.verify.calculus.forms.walks import replaced
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import BINDERS, contains, symbol, walk
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "normal form"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if 0 in goal.allowed_signs and (goal.algebra.is_zero(goal.difference) or _is_zero_for_any_powers(goal)):
        return Proof(NAME)
    return None


def _is_zero_for_any_powers(goal: Goal) -> bool:
    """Whether it is zero with an unknown for each x^a. The normal form takes log(x), and so misses x = 0."""
    if contains(goal.difference, BINDERS):
        return False
    powers = [node for node in walk(goal.difference) if node.op == "pow" and node.args[1].symbols]
    may_vanish = (node for node in powers if node.args[0].symbols and not goal.algebra.is_nonzero(node.args[0]))
    unknowns = {node: symbol(f"power {index}") for index, node in enumerate(may_vanish)}
    if not unknowns:
        return False
    algebra = goal.algebra.on({**goal.domain, **{unknown.name: COMPLEX for unknown in unknowns.values()}})
    return algebra.is_zero(replaced(goal.difference, unknowns))
