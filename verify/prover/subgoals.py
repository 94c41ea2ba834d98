"""Tries the methods on a goal, and on the subgoals that they reduce it to, within one budget."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from types import ModuleType

from emproof.verify.algebra.points import Point
from emproof.verify.budget import Budget, Spent
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import walk
from emproof.verify.prover import witness
from emproof.verify.prover.goal import Goal, Proof, joined
from emproof.verify.prover.witness.candidates import plain_points

Result = Proof | list[Point] | None
"""A proof, or points at which the goal may fail."""

MAX_REDUCTIONS = 4
_WORK_PER_GOAL = 400_000
_ATTACK_WORK_PER_NODE, _ALGEBRA_WORK_PER_NODE = 8, 40


@dataclass(frozen=True)
class Method:
    module: ModuleType
    work: int | None = None
    """For a method that reduces inequalities: the part of the budget that it may use, with all its subgoals."""
    reductions: int = 0
    """It is tried on a goal that at most this many such methods have led to."""
    max_nesting: int | None = None
    """How often it may be called within itself."""


@dataclass(frozen=True)
class Prover:
    methods: Sequence[Method]
    budget: Budget
    callers: tuple[Method, ...] = ()

    @classmethod
    def for_one_goal(cls, methods: Sequence[Method]) -> "Prover":
        return cls(methods, Budget(_WORK_PER_GOAL))

    @property
    def _reductions(self) -> int:
        return sum(caller.work is not None for caller in self.callers)

    def run(self, goal: Goal, samples: witness.Samples | None = None) -> Result:
        """A proof that the goal holds where its sides are defined, or else one confirmed witness."""
        bits = witness.QUICK_BITS if self._reductions else witness.THOROUGH_BITS
        for method in self.methods:
            result = self._attempt(method, goal)
            if isinstance(result, Proof):
                return result
            suspects = (point for point in result or () if witness.lies_in_domain(goal, point))
            if (point := witness.find(goal, suspects, bits, samples)) is not None:
                return [point]
        return None

    def _attempt(self, method: Method, goal: Goal) -> Result:
        depth, budget = self._reductions, self.budget
        if depth > method.reductions or self.callers.count(method) == method.max_nesting:
            return None
        if method.work is not None:
            budget = budget.part(budget.left * 3 // 4 if depth else method.work)
        try:
            result: Result = method.module.attempt(goal, Prover(self.methods, budget, (*self.callers, method)))
        except Unsettled:
            if depth and self.budget.left < 0:
                raise Spent("the budget of work is used up") from None
            return None
        return result

    def establish(self, goal: Goal) -> Proof | None:
        """A proof, which is sought only if no plain point is a witness. An inequality is about the real parts."""
        result = self.run(goal) if witness.find(goal, plain_points(goal)) is None else None
        return result if isinstance(result, Proof) else None

    def charge(self, goal: Goal, work_per_node: int = _ALGEBRA_WORK_PER_NODE) -> None:
        """Pays for one round of exact algebra, which does not count its own work. Raises Spent."""
        self.budget.spend(work_per_node * sum(1 for _ in walk(goal.difference)))

    def failing_point(self, goal: Goal) -> Point | None:
        self.charge(goal, _ATTACK_WORK_PER_NODE)
        return witness.find(goal, plain_points(goal))

    def settle(self, goal: Goal) -> Result:
        """As `establish`, but it draws on the budget, and gives the witness. Raises Spent."""
        if (point := self.failing_point(goal)) is not None:
            return [point]
        self.charge(goal)
        return self.run(goal)

    def settle_all(self, method: str, goals: Iterable[Goal]) -> Result:
        """A proof by `method`, or the witness against the first goal that has none."""
        goals, proofs = list(goals), []
        for goal in goals if len(goals) > 1 else ():
            if (point := self.failing_point(goal)) is not None:
                return [point]
        for goal in goals:
            if not isinstance(result := self.settle(goal), Proof):
                return result
            proofs.append(result)
        return joined(method, *proofs)
