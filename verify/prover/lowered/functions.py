"""Statements about undefined functions and fields: proved for all of them, or refuted by concrete ones."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.definitions import Definition, Definitions, reached
from emproof.verify.language.lowering import ranges
from emproof.verify.language.lowering.arrays import CARTESIAN
from emproof.verify.language.lowering.laws import Laws, applications, arguments
from emproof.verify.language.lowering.scalars import is_smooth, keeping
from emproof.verify.language.lowering.statements import Case, Part
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, contains, substitute, walk
from emproof.verify.prover.lowered import examples, user_terms
from emproof.verify.prover.lowered.parts import Job, undecided_because
from emproof.verify.verdict import Decision, Verdict, weakest

_FURTHER_ORDERS = (0, 1, 2)
_MAX_EXAMPLES = 8
_NOTHING = Statement("=", ZERO, ONE)


def _speaks_of_functions(job: Job, trees: Sequence[Expr]) -> bool:
    sorts = job.context.declared.sorts
    return any(sorts[name].kind not in ("vector", "matrix") for name in job.context.names_in(trees).intersection(sorts))


def are_used(job: Job) -> bool:
    return _speaks_of_functions(job, job.question.trees)


def decide(job: Job) -> Decision:
    case = next(job.cases(split=False))
    try:
        proof = job.decided(partial(_for_every_function, job))
    except (Unsettled, InputError) as error:  # such as a divisor that the hypotheses make zero
        proof = undecided_because(str(error))
    if not proof:
        witness = _against(job, case, examples.against(case))
        return proof if witness is None else witness
    is_free = not any(_speaks_of_functions(job, link.trees) for link in job.question.hypotheses)
    if is_free or _against(job.asking([_defined(job, proof)]), case, examples.meeting(case)) is not None:
        return proof
    return undecided_because("no functions were found that meet the hypotheses; they may contradict each other")


def _defined(job: Job, proof: Decision) -> Statement:
    """A statement that fails wherever the question's own is defined."""
    left, right = job.question.statements[0].trees[:2]
    nothing = Expr("add", (left, Expr("neg", (left,)), right, Expr("neg", (right,))))
    return Statement("!=", nothing, ZERO) if proof.poles else _NOTHING


def _for_every_function(job: Job, case: Case) -> Decision:
    found = case.found
    if not case.parts:
        return job.decided_case(replace(case, hypotheses=(), laws=()))
    here = dict(zip(found.context.position, case.point.coordinates(CARTESIAN), strict=True))
    laws = Laws(found, here, (*case.hypotheses, *case.conditions))
    equations = [found.expanded(link.left - link.right) for link in case.laws]
    sides = [found.expanded(side) for part in case.parts for side in part.statement.trees] if equations else []
    if not any(contains(side, BINDERS) for side in sides):  # where a divisor is zero is an exception anyway
        laws.nonzero += [
            laws.opaque(node.args[1]) for node in walk(*sides) if node.op == "div" and "partial" in node.args[1].ops
        ]
    return weakest(_proved_part(job, case, part, laws, equations) for part in case.parts)


def _proved_part(job: Job, case: Case, part: Part, laws: Laws, equations: list[Expr]) -> Decision:
    statement = part.statement.mapped(case.found.expanded)
    statement = statement.mapped(lambda tree: ranges.without_limits(tree, case.found))
    if statement.clause:
        trees = ranges.taylor_coefficients(statement, case.found)
        if laws.hypotheses or equations:
            raise Unsettled("Taylor's formula is known only for functions that no hypothesis binds")
        return weakest(_scalar(job, case, Statement("=", laws.plain(tree), ZERO), laws) for tree in trees)
    if ranges.open_binders(*statement.trees):
        return _over_a_range(job, case, statement, laws, equations)
    _take_in(laws, equations, Expr("add", (statement.left, -statement.right)), statement.relation)
    statement = statement.mapped(laws.plain)
    # The derivatives stay written beside their values, with constants for the functions, to keep their exceptions.
    written = [
        laws.opaque(side)
        for side in part.statement.trees
        if not is_smooth(side) and not contains(side, ("call", *BINDERS))
    ]
    return _scalar(job, case, replace(statement, left=keeping(statement.left, written)), laws)


def _take_in(laws: Laws, equations: list[Expr], difference: Expr, relation: str) -> None:
    for further in _FURTHER_ORDERS[: 3 if relation == "=" else 1] if equations else ():
        if further and laws.facts.is_zero(laws.plain(difference)):
            return
        with suppress(Unsettled):
            laws.take_in(equations, [difference], further)


def _scalar(job: Job, case: Case, statement: Statement, laws: Laws) -> Decision:
    """A proof, or no verdict: values of the derivatives that fail need belong to no function."""
    usable = (link for link in case.hypotheses if not ranges.open_binders(*link.trees))
    hypotheses = tuple(link.mapped(case.found.expanded).mapped(laws.plain) for link in usable)
    plain = replace(case, hypotheses=hypotheses, laws=())
    decision = job.scalar(plain, statement)
    unsolved = [laws.plain(equation) for equation in laws.unsolved]
    if not decision and 0 < len(unsolved) <= len(case.laws):
        decision = job.scalar(replace(plain, laws=tuple(Statement("=", each, ZERO) for each in unsolved)), statement)
    if decision:
        return replace(
            decision, method=f"{decision.method}, differential elimination" if case.laws else decision.method
        )
    return undecided_because("it is not shown to hold for every function, and none was found for which it fails")


def _over_a_range(job: Job, case: Case, statement: Statement, laws: Laws, equations: list[Expr]) -> Decision:
    if statement.relation != "=":
        raise Unsettled("with sums or integrals of undefined functions, only equations are proved")
    trees, moving = ranges.start_and_step(Expr("add", (statement.left, -statement.right)), case.found)
    equations = [law for law in equations if moving not in law.symbols or moving in laws.variables(law)]
    laws = Laws(case.found, laws.here, laws.hypotheses)
    laws.nonzero = []  # the hypotheses need not hold on the way to the end of the range
    decisions = []
    for tree in trees:
        _take_in(laws, equations, tree, "=")
        decisions.append(
            _scalar(job, replace(case, hypotheses=(), conditions=()), Statement("=", laws.plain(tree), ZERO), laws)
        )
    decision = weakest(decisions)
    if decision.poles and "summation" in statement.left.ops | statement.right.ops:
        return undecided_because("a term of the sum may be undefined")
    met = job.scalar(
        replace(case, hypotheses=tuple(link for link in case.hypotheses if not applications(*link.trees)), laws=()),
        Statement("=", ZERO, ZERO),
    )
    return decision if met else met


def _against(job: Job, case: Case, candidates: Iterator[Definitions]) -> Decision | None:
    """A refutation by concrete functions, which are then proved to meet the hypotheses everywhere."""
    laws = [link for link in job.question.hypotheses if _speaks_of_functions(job, link.trees)]
    others = [link for link in job.question.hypotheses if link not in laws]
    lowered = [tree for link in (*case.laws, *case.hypotheses) for tree in link.trees if "partial" in tree.ops]
    variables = {name for node in applications(*lowered) for arg in arguments(node) for name in arg.symbols}
    variables.update(job.context.roles)
    parameters = frozenset(name for tree in lowered for name in tree.symbols) - variables
    moving = _moving(job) | variables
    for concrete in islice(candidates, _MAX_EXAMPLES):
        if any(not moving.isdisjoint(known.body.symbols) for known in concrete.values()):
            continue
        with suppress(InputError, Unsettled):
            instance = replace(job.with_concrete(concrete), also_named=parameters)
            decision = instance.asking(job.question.statements, others).decided()
            if decision.verdict is not Verdict.REFUTED:
                continue
            values = user_terms.raw_values(decision.witness or {}, case)
            if not laws or _hold(
                job, laws, others, concrete, {name: values[name] for name in parameters if name in values}
            ):
                return decision
    return None


def _moving(job: Job) -> set[str]:
    """The symbols that calculus varies, on which a concrete function must not depend in secret."""
    found = reached(job.question.trees, job.context.definitions)
    varied = [node.args[1] for node in found if node.op in ("diff", *BINDERS)]
    return job.context.names_in([*varied, *(tree for link in job.question.statements for tree in link.trees[2:])])


def _hold(
    job: Job, laws: list[Statement], others: list[Statement], concrete: Definitions, values: dict[str, Expr]
) -> bool:
    fixed = {name: replace(known, body=substitute(known.body, values)) for name, known in concrete.items()}
    fixed |= {name: Definition((), value) for name, value in values.items()}
    decision = job.with_concrete(fixed).asking(laws, others).decided()
    return bool(decision) and not decision.poles
