"""A goal proved case by case: on each side of the points where a sign, a branch or a floor changes."""

from emproof.verify.language.tree import BINDERS, contains
from emproof.verify.prover import splits, witness
from emproof.verify.prover.goal import Goal, Proof, joined
from emproof.verify.prover.subgoals import Prover, Result
from emproof.verify.prover.witness.candidates import plain_points
from emproof.verify.prover.written import is_shown_undefined

NAME = "case split"


def attempt(goal: Goal, prover: Prover) -> Result:
    if contains(goal.difference, BINDERS):
        return None
    is_smooth_inequality = goal.relation != "=" and not contains(goal.difference, ("abs", "sign", "floor"))
    cases = splits.each_value(goal) if is_smooth_inequality or goal.rounding else splits.cases(goal)
    if not cases:
        return None
    parts = [(case, case.of(goal)) for case in cases]
    for case, part in parts:
        point = witness.find(part, plain_points(part))
        if point is not None:
            return [case.origin(point, goal)]
    proofs = []
    for case, part in parts:
        prover.charge(part)
        if not is_shown_undefined(part):
            outcome = prover.run(part)
            if not isinstance(outcome, Proof):
                return [case.origin(point, goal) for point in outcome or ()]
            proofs.append(outcome)
    return joined(NAME, *proofs)
