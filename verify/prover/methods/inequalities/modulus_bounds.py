"""An inequality between moduli, with each function replaced by one of the classical bounds in its record."""

from dataclasses import dataclass

from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.functions.formulas import each_at, formula_at, holds
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, Expr, call, contains, walk
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "bounds on a modulus"
_LEMMA = "the classical bounds on moduli (DLMF 4.18, 5.6(ii), 10.14)"
_ABOVE, _BELOW = 1, -1
_MAX_CHOICES = 2


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if not goal.is_inequality or not contains(goal.difference, ("abs",)) or contains(goal.difference, BINDERS):
        return None
    subgoals = []
    for bounds in (_Bounds(goal, choice) for choice in range(_MAX_CHOICES)):
        if above := bounds.of(goal.right, _ABOVE):
            subgoals.append((goal.left, above))
        if (below := bounds.of(goal.left, _BELOW)) and goal.algebra.holds(goal.left, AT_LEAST_ZERO):
            subgoals.append((below, goal.right))
    for left, right in dict.fromkeys(subgoals):
        if isinstance(proof := prover.settle(Goal(goal.relation, left, right, goal.domain)), Proof):
            return Proof(NAME, proof.lemmas | {_LEMMA})
    return None


@dataclass(frozen=True)
class _Bounds:
    goal: Goal
    choice: int
    """Which of a function's bounds to take, where several apply."""

    def of(self, node: Expr, side: int) -> Expr | None:
        """A bound on the modulus, which is defined wherever the goal is; None if no record gives one."""
        if not node.symbols or not node.args:
            return None
        if node.op in ("abs", "neg"):
            return self.of(node.args[0], side)
        if node.op == "mul" or (node.op == "add" and side == _ABOVE):
            found = [self.of(arg, side) for arg in node.args]
            parts = (bound or self._modulus(arg) for bound, arg in zip(found, node.args, strict=True))
            return node.with_args(parts) if any(found) else None
        if node.op == "div" or (node.op == "pow" and (node.args[1].integer or 0) > 0):
            bound = self.of(node.args[0], side)
            return bound and node.with_args((bound, self._modulus(node.args[1])))
        return self._from_record(node, side)

    def _modulus(self, expr: Expr) -> Expr:
        return expr if self.goal.algebra.holds(expr, AT_LEAST_ZERO) else call("abs", expr)

    def _from_record(self, node: Expr, side: int) -> Expr | None:
        function, algebra = record_of(node), self.goal.algebra
        if len(node.args) == 1 and algebra.span(node.args[0]).real:  # branch and bound does better
            return None
        formulas = [
            form.formula
            for form in (function.majorants if side == _ABOVE else function.minorants)
            if form.formula
            and holds(node, form.where, algebra.lies_in)
            and all(map(self._is_defined, each_at(node, form.needs)))
        ]
        return formula_at(node, formulas[self.choice % len(formulas)]) if formulas else None

    def _is_defined(self, need: Expr) -> bool:
        """Whether it is defined everywhere, or is itself a part of the goal."""
        algebra = self.goal.algebra
        plain = need.with_args(map(algebra.simplify, need.args))
        return is_defined(algebra, need) or plain in walk(self.goal.difference)
