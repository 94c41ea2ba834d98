"""A goal that is a multiple of one of its hypotheses, or that has a wider margin than one."""

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.ideals import vanishes_with
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.signs import ABOVE_ZERO, AT_LEAST_ZERO
from emproof.verify.calculus.forms.punctured import Punctured
from emproof.verify.language.tree import BINDERS, Expr, contains
from emproof.verify.prover import written
from emproof.verify.prover.goal import Condition, Goal, Proof, joined, known_nonzero, sign_goal
from emproof.verify.prover.subgoals import Prover

NAME = "hypotheses"


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    if len(prover.callers) > 1:  # a subgoal, as the first case of an induction, may lie where no hypothesis holds
        return None
    for hypothesis in goal.hypotheses:
        if _is_multiple(goal, hypothesis):
            return Proof(NAME)
    zeros = [hypothesis.expr for hypothesis in goal.hypotheses if hypothesis.relation == "="]
    if len(zeros) > 1 and 0 in goal.allowed_signs and vanishes_with(goal.algebra, goal.difference, zeros):
        return Proof(NAME)
    for hypothesis in goal.hypotheses if goal.is_inequality else ():
        relation = ">=" if hypothesis.relation == ">" else goal.relation
        for side in {"=": (1, -1), "!=": ()}.get(hypothesis.relation, (1,)):
            if proof := prover.establish(sign_goal(goal.difference - side * hypothesis.expr, relation, goal.domain)):
                return joined(NAME, proof)
    return None


def _is_multiple(goal: Goal, hypothesis: Condition) -> bool:
    """Whether the goal is the hypothesis times a factor that is defined wherever the goal and the hypotheses are."""
    if contains(goal.difference, BINDERS):
        return False
    algebra = Punctured(goal.domain, (*written.divisors(goal), *known_nonzero(goal.hypotheses)))
    if hypothesis.relation == "=":  # cos(x)^2 - 1 cancels against sin(x)^2, but not against sin(x)
        pairs = ((goal.difference**k, hypothesis.expr**j) for k in (1, 2) for j in (1, 2))
        return 0 in goal.allowed_signs and any(_factor(algebra, *pair) for pair in pairs)
    if (factor := _factor(algebra, goal.difference, hypothesis.expr)) is None:
        return False
    if goal.relation == "!=":
        return 0 not in hypothesis.allowed_signs and algebra.is_nonzero(factor)
    if not (goal.is_inequality and hypothesis.allowed_signs <= goal.allowed_signs):
        return False
    return algebra.holds(factor, AT_LEAST_ZERO if goal.relation == ">=" else ABOVE_ZERO)


def _factor(algebra: Algebra, multiple: Expr, expr: Expr) -> Expr | None:
    factor = algebra.simplify(multiple / expr)
    return factor if is_defined(algebra, factor) and algebra.is_zero(multiple - factor * expr) else None
