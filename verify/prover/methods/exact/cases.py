"""A goal proved case by case: on each side of the points where a sign, a branch or a floor changes."""

from emproof.verify.algebra.points import Point
from emproof.verify.language.tree import BINDERS, contains
from emproof.verify.prover import splits, witness
from emproof.verify.prover.establish import run_methods
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.reduction import charge_algebra
from emproof.verify.prover.subgoals import is_defined_nowhere, joined, nested_at_most
from emproof.verify.prover.witness.candidates import plain_points

NAME = "case split"
_MAX_SPLITS = 6


@nested_at_most(_MAX_SPLITS)
def attempt(goal: Goal) -> Proof | list[Point] | None:
    if contains(goal.difference, BINDERS):
        return None
    is_smooth = goal.relation != "=" and not contains(goal.difference, ("abs", "sign", "floor"))
    cases = splits.each_value(goal) if is_smooth or goal.rounding else splits.cases(goal)
    if not cases:
        return None
    parts = [(case, case.of(goal)) for case in cases]
    for case, part in parts:
        point = witness.find(part, plain_points(part), witness.QUICK_BITS, witness.Survey())
        if point is not None:
            return [case.origin(point, goal)]
    proofs = []
    for case, part in parts:
        charge_algebra(part)
        if not is_defined_nowhere(part.algebra, part.guard or part.difference):
            outcome = run_methods(part, witness.Survey())
            if not isinstance(outcome, Proof):
                return None if outcome is None else [case.origin(outcome, goal)]
            proofs.append(outcome)
    return joined(NAME, *proofs)
