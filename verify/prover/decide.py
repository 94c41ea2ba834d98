"""From a question to a verdict."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from emproof.verify.algebra.points import Point
from emproof.verify.blocks import decide_blocks, declared_blocks
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.definitions import Definition
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.hypotheses import decide_under
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import Question
from emproof.verify.prover.rules import decide_goal
from emproof.verify.prover.subgoals import Prover
from emproof.verify.verdict import Decision, weakest


def decide(question: Question, given_witness: Mapping[str, str] | None = None) -> Decision:
    """Without a time limit. A `given_witness` is tried first, and examined like any other point."""
    if declared_blocks(question.definitions):
        return weakest(decide_blocks(statement, question) for statement in question.statements)
    if not question.is_scalar:
        from emproof.verify.prover.lowered import decide_lowered  # on demand, so that a scalar statement starts sooner

        return decide_lowered(question, decide, given_witness)
    given = read_point(given_witness or {})
    goals = [replace(goal, at_values=partial(_at_values, question, n)) for n, goal in enumerate(question.goals())]
    decision = weakest(_decide_one(goal, question, given) for goal in goals)
    undeclared = {name for goal in goals for name in goal.symbols}.difference(question.domain)
    return replace(decision, assumed_complex=tuple(sorted(undeclared)), assumed_real=question.assumed_real)


def _decide_one(goal: Goal, question: Question, given: Point) -> Decision:
    if question.hypotheses or question.case:
        return decide_under(goal, question, given)
    return decide_goal(goal, Prover.for_one_goal(METHODS), given)


def read_point(values: Mapping[str, str]) -> Point:
    return {name: expand(parse_expression(value)) for name, value in values.items()}


def _at_values(question: Question, index: int, values: Point) -> Goal:
    defined = {**question.definitions, **{name: Definition((), value) for name, value in values.items()}}
    return replace(question, definitions=defined).goals()[index]
