"""An inequality in a whole symbol with a short range, value by value."""

from emproof.verify.prover import splits
from emproof.verify.prover.goal import Goal, Proof, joined
from emproof.verify.prover.subgoals import Prover, Result

NAME = "each value"
_MAX_VALUES = 64


def attempt(goal: Goal, prover: Prover) -> Result:
    cases = splits.each_value(goal, _MAX_VALUES) if goal.is_symbolic_inequality else None
    proofs = []
    for case in cases or ():
        if not isinstance(result := prover.settle(goal.substituted(case.values)), Proof):
            return [point | case.values for point in result or ()]
        proofs.append(result)
    return joined(NAME, *proofs) if proofs else None
