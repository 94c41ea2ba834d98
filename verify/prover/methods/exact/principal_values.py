"""A statement on the parts of a complex root or power, with those written in the parts of its base."""

from fractions import Fraction
from functools import partial

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.language.tree import BINDERS, ONE, Expr, call, contains, rewrite
from emproof.verify.prover.goal import Goal, Proof, joined
from emproof.verify.prover.subgoals import Prover

NAME = "principal values"
_PARTS = ("abs", "arg", "log", "re", "im")


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if contains(goal.difference, BINDERS):
        return None
    left, right = (rewrite(side, partial(_by_base, goal.algebra)) for side in (goal.left, goal.right))
    if left is goal.left and right is goal.right:
        return None
    proof = prover.establish(Goal(goal.relation, left, right, goal.domain))
    return proof and joined(NAME, proof)


def _by_base(algebra: Algebra, node: Expr) -> Expr:
    """An expression that is defined and equal to the node wherever that is defined, on the cut too."""
    if node.op not in _PARTS or (power := node.args[0]).op not in ("sqrt", "pow") or algebra.span(power).real:
        return node
    z, exponent = (power.args[0], ONE / 2) if power.op == "sqrt" else power.args
    if node.op == "abs":
        return call("abs", z) ** exponent if algebra.is_real(exponent) else node
    if node.op in ("arg", "log"):
        keeps_branch = algebra.is_positive(1 + exponent) and algebra.holds(1 - exponent, AT_LEAST_ZERO)
        return exponent * call(node.op, z) if keeps_branch and algebra.is_nonzero(exponent) else node  # 0^0 is 1
    if exponent.rational == Fraction(1, 2):
        return _part_of_root(algebra, node.op, z) or node
    return node


def _part_of_root(algebra: Algebra, part: str, z: Expr) -> Expr | None:
    if part == "re":
        return call("sqrt", (call("abs", z) + call("re", z)) / 2)
    size = call("sqrt", (call("abs", z) - call("re", z)) / 2)
    if algebra.holds(call("im", z), AT_LEAST_ZERO):
        return size
    return -size if algebra.is_positive(-call("im", z)) else None
