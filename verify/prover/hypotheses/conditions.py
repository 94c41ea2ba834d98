"""Writes out a question's hypotheses as conditions on its symbols."""

from dataclasses import replace

from emproof.verify.language.domain import Domain
from emproof.verify.language.lowering.scalars import with_poles_of
from emproof.verify.language.tree import BINDERS, ONE, Expr, call, contains
from emproof.verify.prover import splits, written
from emproof.verify.prover.closed_forms import resolved
from emproof.verify.prover.goal import Condition, Goal, known_nonzero
from emproof.verify.prover.question import Question
from emproof.verify.prover.written.nonexistence import lacks_value
from emproof.verify.prover.written.poles import added_poles


def conditions_of(question: Question) -> tuple[tuple[Condition, ...], Domain]:
    """The conditions of the hypotheses and of the case, and the spans of their symbols."""
    statements = (*question.hypotheses, *question.case)
    goals = replace(question, statements=statements).goals() if statements else []
    plain = (goal for goal in goals if not goal.guard and not contains(goal.difference, BINDERS))
    nonzero = known_nonzero(Condition(goal.relation, goal.difference) for goal in plain)
    domain = {name: span for goal in goals for name, span in goal.domain.items()} | dict(question.domain)
    conditions = [_condition(replace(goal, domain=domain), nonzero) for goal in goals]
    return (*conditions, *(Condition("=", call("im", goal.right)) for goal in goals if _may_be_unreal(goal))), domain


def _may_be_unreal(hypothesis: Goal) -> bool:
    """An inequality needs real sides. A real difference shows that only if one side is real."""
    if not hypothesis.is_inequality or hypothesis.guard or contains(hypothesis.difference, (*BINDERS, "oo")):
        return False
    return not any(map(hypothesis.algebra.is_real, (hypothesis.right, hypothesis.left)))


def _condition(hypothesis: Goal, nonzero: tuple[Expr, ...]) -> Condition:
    """Closed forms and derivatives may add poles, which become gaps, and lose poles, which are put back."""
    rewritten = resolved(hypothesis)
    expr = rewritten.goal.difference
    if not hypothesis.guard and expr is hypothesis.difference:
        return Condition(hypothesis.relation, expr)
    gaps = tuple(pole for pole in added_poles(rewritten, nonzero) if not _is_undefined_at(hypothesis, pole))
    expr = with_poles_of(expr, [ONE / divisor for divisor in written.divisors(hypothesis)])
    return Condition(hypothesis.relation, expr, rewritten.lemmas, gaps)


def _is_undefined_at(hypothesis: Goal, pole: Expr) -> bool:
    cases = splits.on_zeros(hypothesis, pole)
    return cases is not None and all(lacks_value(hypothesis, case) for case in cases)
