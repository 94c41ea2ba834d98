"""How a method for inequalities proves the simpler inequalities that it reduces a goal to, within one budget."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from importlib import import_module

from emproof.verify.algebra.points import Point
from emproof.verify.bounds.search import Budget, Spent
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import ZERO, Expr, substitute, walk
from emproof.verify.prover import witness
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.methods.exact import enclosure, identity, signs
from emproof.verify.prover.witness.candidates import plain_points

Result = Proof | list[Point] | None

# Each has `reduce(goal, lemmas) -> Result`.
_METHODS = "periodicity enumeration substitution bisection moduli logarithm monotony squaring induction".split()
_WORK, _DEPTH = 60_000, 4
_ATTACK_WORK_PER_NODE, _ALGEBRA_WORK_PER_NODE = 8, 40
_WORK_PER_GOAL = 400_000

_goal_budget: ContextVar[Budget | None] = ContextVar("goal_budget", default=None)


@contextmanager
def one_budget() -> Iterator[None]:
    """All methods called within draw on it, so that a case split or a lemma does not start them afresh."""
    token = _goal_budget.set(Budget(_WORK_PER_GOAL))
    try:
        yield
    finally:
        _goal_budget.reset(token)


def share(work: int = _WORK) -> Budget:
    """At most this much of the goal's budget."""
    return Budget(work, _goal_budget.get())


def charge_algebra(goal: Goal) -> None:
    """For one round of the exact methods. Raises Spent."""
    if budget := _goal_budget.get():
        budget.spend(_ALGEBRA_WORK_PER_NODE * _size(goal))


@dataclass
class Lemmas:
    budget: Budget = field(default_factory=share)
    depth: int = _DEPTH

    def failing_point(self, goal: Goal) -> Point | None:
        self.budget.spend(_ATTACK_WORK_PER_NODE * _size(goal))
        return witness.find(goal, plain_points(goal), witness.QUICK_BITS, witness.Survey())

    def settle(self, goal: Goal) -> Result:
        """A proof, or points at which the goal may fail. Raises Spent."""
        if (point := self.failing_point(goal)) is not None:
            return [point]
        self.budget.spend(_ALGEBRA_WORK_PER_NODE * _size(goal))
        result: Result = enclosure.attempt(goal) or identity.attempt(goal) or signs.attempt(goal)
        for name in _METHODS if self.depth else ("bisection",):
            if isinstance(result, Proof):
                break
            result = self._reduce(name, goal)
            suspects = (
                [point for point in result if witness.lies_in_domain(goal, point)] if isinstance(result, list) else []
            )
            if (point := witness.find(goal, suspects, witness.QUICK_BITS, witness.Survey())) is not None:
                return [point]
        return Proof(result.method, result.lemmas | goal.algebra.lemmas) if isinstance(result, Proof) else None

    def _reduce(self, name: str, goal: Goal) -> Result:
        reduce: Callable[[Goal, Lemmas], Result] = import_module(
            f"emproof.verify.prover.methods.inequalities.{name}"
        ).reduce
        try:
            return reduce(goal, Lemmas(self.budget.part(self.budget.left * 3 // 4), self.depth - 1))
        except Unsettled:
            if self.budget.left < 0:
                raise Spent("the budget of work is used up") from None
            return None

    def settle_all(self, method: str, goals: Iterable[Goal]) -> Result:
        """A proof by `method`, or the suspects of the first goal that has none."""
        goals, used = list(goals), frozenset[str]()
        for goal in goals if len(goals) > 1 else ():
            if (point := self.failing_point(goal)) is not None:
                return [point]
        for goal in goals:
            if not isinstance(result := self.settle(goal), Proof):
                return result
            used |= result.lemmas
        return Proof(method, used)


def _size(goal: Goal) -> int:
    return sum(1 for _ in walk(goal.difference))


def applies(goal: Goal) -> bool:
    return goal.relation != "=" and bool(goal.difference.symbols)


def sign_goal(expr: Expr, relation: str, domain: Domain) -> Goal:
    return Goal(relation, expr, ZERO, domain)


def substituted(goal: Goal, values: Mapping[str, Expr], spans: Domain | None = None) -> Goal:
    """The goal with other expressions for some symbols, and with `spans` for the symbols that are new or narrowed."""
    domain = {name: span for name, span in goal.domain.items() if name not in values} | dict(spans or {})
    return Goal(goal.relation, substitute(goal.left, values), substitute(goal.right, values), domain)
