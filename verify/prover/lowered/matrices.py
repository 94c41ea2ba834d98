"""Statements about declared matrices: proved at every size, or refuted by concrete ones.

A proof treats them as words, which are products whose factors do not commute.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.definitions import Definition, reachable_nodes
from emproof.verify.language.domain import WORDS
from emproof.verify.language.lowering.statements import Case
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ZERO, Expr, symbol, walk, wrap
from emproof.verify.prover.lowered.job import Job, undecided_because
from emproof.verify.prover.lowered.matrix_examples import (
    at_sizes,
    constrained_names,
    example_decisions,
    free_sizes,
    matrix_names,
    size_of,
)
from emproof.verify.verdict import Decision, Verdict, weakest

METHOD = "non-commutative normal form"

_FURTHER_STARTS = 3  # an induction needs none, but they may give a witness
_LARGEST_WRITTEN_OUT = 3  # a larger matrix is written out only where words give no proof


def decide(job: Job) -> Decision:
    if power := _symbolic_power(job):
        return _by_induction(job, *power)
    sorts = job.context.declared.sorts
    sizes = [size_of(job, size).integer or 0 for name in matrix_names(job) for size in sorts[name].shape]
    if free_sizes(job) or constrained_names(job) or max(sizes, default=0) > _LARGEST_WRITTEN_OUT:
        return _by_words_or_examples(job)
    return job.decided()


def _symbolic_power(job: Job) -> tuple[Statement, str] | None:
    """The statement as `M^n = ...`, and the name of n, if n is whole, has a least value, is not in M and is no size."""
    statement, *more = job.question.statements
    if more or statement.clause or statement.relation != "=":
        return None
    for left, right in ((statement.left, statement.right), (statement.right, statement.left)):
        if left.op != "pow" or left.args[1].op != "symbol":
            continue
        base, name = left.args[0], left.args[1].name
        span, nodes = job.context.domain.get(name), reachable_nodes([base], job.context.definitions)
        is_matrix = matrix_names(job, [base]) or any(node.op == "matrix" for node in nodes)
        others = [base, *(tree for link in job.question.hypotheses for tree in link.trees)]
        is_free = name not in job.context.names_in(others).union(job.context.concrete, free_sizes(job))
        if span and span.integer and span.low is not None and is_matrix and is_free:
            return Statement("=", left, right), name
    return None


def _by_words_or_examples(job: Job) -> Decision:
    """A proof by words counts once an example shows that the hypotheses can be met and the inverses can exist."""
    try:
        proof = job.decided(partial(_by_words, job), as_words=True)
    except Unsettled as error:
        proof = undecided_because(error)
    if not proof and not free_sizes(job) and not job.question.hypotheses:
        refuted = [each for each in example_decisions(job, (2,)) if each.verdict is Verdict.REFUTED]
        return refuted[0] if refuted else job.decided()
    patterns = [(2, 3), (2,), (3, 2)] if proof else [(1,), (2,), (2, 3), (3, 2)]
    for pattern in patterns if free_sizes(job) else patterns[:1]:
        for decision in example_decisions(job, pattern):
            if decision.verdict is Verdict.REFUTED:
                return decision
            if proof and decision:
                return proof
            if decision:
                job = replace(job, is_met=True)
    return _at_small_sizes(job, proof) if free_sizes(job) else job.decided()


def _at_small_sizes(job: Job, proof: Decision) -> Decision:
    """With symbols for the entries, where no example has confirmed the proof or given a witness."""
    if not proof and not job.question.hypotheses:
        return proof
    for size in (2,) if proof else (1, 2):
        with suppress(InputError, Unsettled):
            decision = at_sizes(job, (size,)).decided()
            if decision.verdict is Verdict.REFUTED:
                return decision
            if proof and decision:
                return proof
    if not proof:
        return proof
    return undecided_because("no matrices were found that meet the hypotheses and have the inverses")


def _by_words(job: Job, case: Case) -> Decision:
    """A proof, or no verdict: the words are not independent at any one size."""
    _spell_divisors_alike(case)
    decision = weakest(job.scalar(case, part.statement) for part in case.parts) if case.parts else None
    if not decision:
        return undecided_because("its normal form is not zero, and no matrices were found for which it fails")
    singular = tuple(f"det({node}) = 0" for node in case.inverted)
    return replace(decision, method=METHOD, poles=(*singular, *decision.poles))


def _spell_divisors_alike(case: Case) -> None:
    """Gives equal divisors their shortest spelling, so that each pole is named once."""
    found, facts = case.found, case.found.facts()
    nodes = list(walk(*(side for part in case.parts for side in part.statement.trees)))
    divisors = {node.args[1] for node in nodes if node.op == "div"}
    divisors |= {node.args[0] for node in nodes if node.op == "pow" and (node.args[1].rational or 0) < 0}
    spellings = {divisor: found.written.get(divisor, divisor) for divisor in divisors if divisor.op == "add"}
    ordered = sorted(spellings, key=lambda divisor: (len(text := str(spellings[divisor])), text))
    for divisor in ordered:
        first = next(other for other in ordered if other is divisor or facts.is_zero(found.expanded(other - divisor)))
        found.written[divisor] = spellings[first]


def _by_induction(job: Job, statement: Statement, name: str) -> Decision:
    """M^n = R(n), from the first values of n and R(n + 1) = M*R(n)."""
    span, base = job.context.domain[name], statement.left.args[0]
    first = (span.low or ZERO).integer or 0
    last = min(first + _FURTHER_STARTS, span.high.integer or 0) if span.high else first + _FURTHER_STARTS
    starts = [decide(job.with_concrete({name: Definition((), wrap(value))})) for value in range(first, last + 1)]
    if not (start := weakest(starts)):
        return start
    definitions = {**job.context.definitions, "right'": Definition((name,), statement.right)}
    domain = {**job.context.domain, name: replace(WORDS["natural"], low=span.low)}
    step = Statement("=", Expr("call", (symbol(name) + 1,), "right'"), Expr("mul", (base, statement.right)))
    stepped = decide(replace(job, context=replace(job.context, definitions=definitions, domain=domain)).asking([step]))
    if not stepped or not set(stepped.poles) <= set(start.poles):
        return undecided_because(f"it holds for the first values of {name}, but the step to the next is not shown")
    return replace(weakest([start, stepped]), method=f"induction, {stepped.method}")
