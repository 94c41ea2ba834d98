"""Decides a question about vectors, matrices, cases, units or undefined functions, through questions about numbers."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.lowering.context import context_for
from emproof.verify.language.lowering.dimensions import Mismatch, dimensions, uses_units
from emproof.verify.language.lowering.statements import base_point, lower_cases
from emproof.verify.language.statement import MuchLess, Tends, Within
from emproof.verify.language.tree import ONE
from emproof.verify.prover.lowered import functions, matrices
from emproof.verify.prover.lowered.job import Decide, Job, undecided_because
from emproof.verify.prover.lowered.matrix_examples import at_sizes
from emproof.verify.prover.question import Question
from emproof.verify.shapes import TOOLS
from emproof.verify.verdict import Decision, Verdict


def decide_lowered(question: Question, decide: Decide, given: Mapping[str, str] | None = None) -> Decision:
    """`decide` takes the questions about numbers."""
    context = context_for(question.trees, question.domain, question.definitions, question.declared, TOOLS)
    job = Job(question, context, decide, given or {})
    try:
        if (decision := _by_dimensions(job)) is None:
            decision = functions.decide(job) if functions.are_used(job) else matrices.decide(job)
    except Unsettled as error:
        decision = undecided_because(error)
    return replace(decision, assumed_real=tuple(sorted({*question.assumed_real, *decision.assumed_real})))


def require_sorts(question: Question) -> None:
    """Raises InputError where shapes do not fit, or a unit or a coordinate is unknown. It decides nothing."""
    context = context_for(question.trees, question.domain, question.definitions, question.declared, TOOLS)
    with suppress(Unsettled):
        next(lower_cases(context, question.statements, question.hypotheses, split=False))


def _by_dimensions(job: Job) -> Decision | None:
    """A refutation, if the dimensions of the statement's sides or terms differ."""
    question = job.question
    if not uses_units(job.context, question.trees):
        return None
    context = at_sizes(job, (2,)).context
    point = base_point(context, [*question.statements, *question.hypotheses])
    sides = [link.trees[:2] for link in question.hypotheses]
    clauses = [link.trees[2:] for link in question.statements if isinstance(link.clause, Tends)]
    clauses += [(link.clause.bound, ONE) for link in question.statements if isinstance(link.clause, Within)]
    for place, groups in (("a hypothesis", sides), ("the clause of an approximation", clauses)):
        try:
            dimensions(context, point, groups)
        except Mismatch as error:
            raise InputError(f"in {place}, {error}") from None
    sides += [link.trees[:2] for link in question.statements]
    sides += [link.trees[2:] for link in question.statements if isinstance(link.clause, MuchLess)]
    try:
        dimensions(context, point, sides)
    except Mismatch as error:
        return Decision(Verdict.REFUTED, "dimensional analysis", f"The dimensions differ: {error}.")
    return None
