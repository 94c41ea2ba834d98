"""Decides exact statements about numbers, with or without hypotheses."""

from dataclasses import replace
from functools import partial

from emproof.verify.algebra.points import Point
from emproof.verify.errors import InputError
from emproof.verify.language.definitions import Definition, reachable_nodes
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.tree import BINDERS, contains, walk
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.hypotheses import decide_under
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import Question
from emproof.verify.prover.rules import decide_goal
from emproof.verify.prover.subgoals import Prover
from emproof.verify.verdict import Decision, weakest


def decide_exact(question: Question, given: Point | None = None) -> Decision:
    """The point that is `given` is tried first."""
    goals = [replace(goal, at_values=partial(_at_values, question, n)) for n, goal in enumerate(question.goals())]
    decision = weakest(_decide_one(goal, question, given or {}) for goal in goals)
    undeclared = {name for goal in goals for name in goal.symbols}.difference(question.domain)
    return replace(decision, assumed_complex=tuple(sorted(undeclared)))


def _decide_one(goal: Goal, question: Question, given: Point) -> Decision:
    goal = _with_complex_variables(goal)
    if question.hypotheses or question.case:
        return decide_under(goal, question, given)
    return decide_goal(goal, Prover.for_one_goal(METHODS), given)


def _with_complex_variables(goal: Goal) -> Goal:
    """A limit at a complex point stays one from every direction at a sample where that point happens to be real."""
    if not contains(goal.difference, ("limit",)):
        return goal
    limits = (node.args[1:] for node in walk(goal.difference) if node.op == "limit" and node.args[2].symbols)
    names = [x.name for x, point in limits if point.symbols <= goal.domain.keys() and not goal.algebra.is_real(point)]
    return replace(goal, domain={**dict.fromkeys(names, COMPLEX), **goal.domain})


def _at_values(question: Question, index: int, values: Point) -> Goal:
    """The goal with the values as definitions. Raises InputError where a variable or a parameter would then clash."""
    nodes, definitions = reachable_nodes(question.trees, question.definitions), question.definitions.values()
    variables = {node.args[1].name for node in nodes if node.op in (*BINDERS, "diff")}
    variables.update(*(definition.parameters for definition in definitions))
    in_definitions = {name for each in definitions for name in each.body.symbols.difference(each.parameters)}
    if variables & (values.keys() & in_definitions).union(*(value.symbols for value in values.values())):
        raise InputError("a value clashes with a variable")
    defined = {**question.definitions, **{name: Definition((), value) for name, value in values.items()}}
    return replace(question, definitions=defined).goals()[index]
