"""Goals on a part of a domain, for methods that call the prover in turn."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import TypeVar

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Domain
from emproof.verify.language.tree import Expr, substitute, symbol
from emproof.verify.prover.goal import Goal, Proof

Result = TypeVar("Result")


@dataclass(frozen=True)
class Case:
    """The points that `values` reach as their symbols, and those not replaced, run through `domain`."""

    domain: Domain
    values: Point = field(default_factory=dict)

    def of(self, goal: Goal) -> Goal:
        left, right = substitute(goal.left, self.values), substitute(goal.right, self.values)
        guard = goal.guard and substitute(goal.guard, self.values)
        return replace(goal, left=left, right=right, guard=guard, domain=self.domain, shown=())

    def origin(self, point: Point, goal: Goal) -> Point:
        """The point of the whole `goal` that a point of this case stands for."""
        point = generic_points(self.domain, 1)[0] | point
        return {name: substitute(self.values.get(name, symbol(name)), point) for name in goal.symbols}


def nested_at_most(depth: int) -> Callable[[Callable[[Goal], Result | None]], Callable[[Goal], Result | None]]:
    """Makes a method give up where it has been called, through others, `depth` times within itself."""

    def decorate(attempt: Callable[[Goal], Result | None]) -> Callable[[Goal], Result | None]:
        level = ContextVar("level", default=0)

        @wraps(attempt)
        def limited(goal: Goal) -> Result | None:
            if level.get() >= depth:
                return None
            token = level.set(level.get() + 1)
            try:
                return attempt(goal)
            finally:
                level.reset(token)

        return limited

    return decorate


def joined(method: str, *proofs: Proof) -> Proof:
    return Proof(method, frozenset().union(*(proof.lemmas for proof in proofs)))


def is_defined_nowhere(algebra: Algebra, expr: Expr) -> bool:
    try:
        algebra.in_normal_form(expr, lambda *_: None)
    except ZeroDivisionError:
        return True
    except Unsettled:
        pass
    return False


def at_one_point(goal: Goal) -> Goal:
    """The goal with each continuous symbol at some inner point; the whole symbols stay."""
    varying = {name: goal.domain[name] for name in goal.symbols if not goal.domain[name].integer}
    return Case(goal.domain, generic_points(varying, 1)[0]).of(goal)
