"""Statements about undefined functions and fields: proved for all of them, or refuted by concrete ones."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.definitions import Definition, Definitions, reachable_nodes
from emproof.verify.language.lowering import ranges
from emproof.verify.language.lowering.arrays import CARTESIAN
from emproof.verify.language.lowering.comparison import Part
from emproof.verify.language.lowering.laws import Laws, applications, arguments
from emproof.verify.language.lowering.scalars import is_smooth, with_poles_of
from emproof.verify.language.lowering.statements import Case
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, substitute, walk
from emproof.verify.prover.lowered import cuts, function_examples, user_terms
from emproof.verify.prover.lowered.job import ALWAYS, NEVER, Job, undecided_because
from emproof.verify.verdict import Decision, Verdict, weakest

_FURTHER_ORDERS = 2  # how much more often than the statement the laws may be differentiated
_MAX_EXAMPLES = 8


def _mentions_functions(job: Job, trees: Sequence[Expr]) -> bool:
    sorts = job.context.declared.sorts
    return any(sorts[name].kind not in ("vector", "matrix") for name in job.context.names_in(trees).intersection(sorts))


def are_used(job: Job) -> bool:
    return _mentions_functions(job, job.question.trees)


def decide(job: Job) -> Decision:
    """A proof counts only once concrete functions are found that meet the hypotheses."""
    case = next(job.cases(split=False))
    try:
        proof = job.decided(partial(_for_every_function, job))
    except (Unsettled, InputError) as error:  # such as a divisor that the hypotheses make zero
        proof = undecided_because(str(error))
    if not proof:
        refutation = _refuted_by(job, case, function_examples.counterexamples(case))
        return proof if refutation is None else refutation
    if not any(_mentions_functions(job, link.trees) for link in job.question.hypotheses):
        return proof
    probe = _false_where_defined(job.question.statements[0]) if proof.poles else NEVER
    if _refuted_by(job.asking([probe]), case, function_examples.solutions(case)) is not None:
        return proof
    return undecided_because("no functions were found that meet the hypotheses; they may contradict each other")


def _false_where_defined(statement: Statement) -> Statement:
    left, right = statement.left, statement.right
    return Statement("!=", Expr("add", (left, Expr("neg", (left,)), right, Expr("neg", (right,)))), ZERO)


def _for_every_function(job: Job, case: Case) -> Decision:
    found = case.found
    if not case.parts:
        return job.decided_case(replace(case, hypotheses=(), laws=()))
    here = dict(zip(found.context.position, case.point.coordinates(CARTESIAN), strict=True))
    laws = Laws(found, here, (*case.hypotheses, *case.conditions))
    equations = [found.expanded(link.left - link.right) for link in case.laws]
    sides = [found.expanded(side) for part in case.parts for side in part.statement.trees] if equations else []
    if not any(contains(side, BINDERS) for side in sides):  # where a divisor is zero is an exception anyway
        divisors = (node.args[1] for node in walk(*sides) if node.op == "div")
        laws.nonzero += [laws.opaque(divisor) for divisor in divisors if "partial" in divisor.ops]
    decision = weakest(_proved_part(job, case, part, laws, equations) for part in case.parts)
    if not decision:
        return decision
    return replace(decision, poles=tuple(dict.fromkeys((*decision.poles, *cuts.exceptions(case, laws)))))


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
    _apply_laws(laws, equations, Expr("add", (statement.left, -statement.right)), statement.relation)
    statement = statement.mapped(laws.plain)
    # The derivatives stay written beside their values, with constants for the functions, to keep their exceptions.
    doubtful = (side for side in part.statement.trees if not is_smooth(side) and not contains(side, ("call", *BINDERS)))
    left = with_poles_of(statement.left, [laws.opaque(side) for side in doubtful])
    return _scalar(job, case, replace(statement, left=left), laws)


def _apply_laws(laws: Laws, equations: list[Expr], difference: Expr, relation: str) -> None:
    """Solves the equations. For an identity, their higher derivatives follow until the difference is zero."""
    if not equations:
        return
    for further in range(_FURTHER_ORDERS + 1 if relation == "=" else 1):
        if further and laws.facts.is_zero(laws.plain(difference)):
            return
        with suppress(Unsettled):
            laws.take_in(equations, [difference], further)


def _scalar(job: Job, case: Case, statement: Statement, laws: Laws) -> Decision:
    """A proof, or no verdict: values of the derivatives at which it fails need belong to no function."""
    usable = (link for link in case.hypotheses if not ranges.open_binders(*link.trees))
    plain = replace(case, hypotheses=tuple(_with_symbols(link, laws) for link in usable), laws=())
    decision = job.scalar(plain, statement)
    unsolved = [laws.plain(equation) for equation in laws.unsolved]
    if not decision and 0 < len(unsolved) <= len(case.laws):
        decision = job.scalar(replace(plain, laws=tuple(Statement("=", each, ZERO) for each in unsolved)), statement)
    if not decision:
        return undecided_because("it is not shown to hold for every function, and none was found for which it fails")
    return replace(decision, method=f"{decision.method}, differential elimination") if case.laws else decision


def _with_symbols(hypothesis: Statement, laws: Laws) -> Statement:
    """With a symbol for each value of a function. One without functions stays as written, and so keeps its poles."""
    expanded = hypothesis.mapped(laws.found.expanded)
    return expanded.mapped(laws.plain) if applications(*expanded.trees) else hypothesis


def _over_a_range(job: Job, case: Case, statement: Statement, laws: Laws, equations: list[Expr]) -> Decision:
    """Proves an equation with sums or integrals of undefined functions, from its start and its step."""
    if statement.relation != "=":
        raise Unsettled("with sums or integrals of undefined functions, only equations are proved")
    trees, moving = ranges.start_and_step(Expr("add", (statement.left, -statement.right)), case.found)
    equations = [law for law in equations if moving not in law.symbols or moving in laws.variables(law)]
    laws = Laws(case.found, laws.here, laws.hypotheses)
    laws.nonzero = []  # the hypotheses need not hold on the way to the end of the range
    unconditional, decisions = replace(case, hypotheses=(), conditions=()), []
    for tree in trees:
        _apply_laws(laws, equations, tree, "=")
        decisions.append(_scalar(job, unconditional, Statement("=", laws.plain(tree), ZERO), laws))
    decision = weakest(decisions)
    if decision.poles and "summation" in statement.left.ops | statement.right.ops:
        return undecided_because("a term of the sum may be undefined")
    on_numbers = tuple(link for link in case.hypotheses if not applications(*link.trees))
    met = job.scalar(replace(case, hypotheses=on_numbers, laws=()), ALWAYS)
    return decision if met else met


def _refuted_by(job: Job, case: Case, candidates: Iterator[Definitions]) -> Decision | None:
    """A refutation by concrete functions, which are then proved to meet the hypotheses everywhere."""
    laws = [link for link in job.question.hypotheses if _mentions_functions(job, link.trees)]
    others = [link for link in job.question.hypotheses if link not in laws]
    lowered = [tree for link in (*case.laws, *case.hypotheses) for tree in link.trees if "partial" in tree.ops]
    variables = {name for node in applications(*lowered) for arg in arguments(node) for name in arg.symbols}
    variables.update(job.context.roles)
    parameters = frozenset(name for tree in lowered for name in tree.symbols) - variables
    varied = _varied_symbols(job) | variables
    for concrete in islice(candidates, _MAX_EXAMPLES):
        if any(not varied.isdisjoint(known.body.symbols) for known in concrete.values()):
            continue
        with suppress(InputError, Unsettled):
            instance = replace(job.with_concrete(concrete), also_named=parameters)
            decision = instance.asking(job.question.statements, others).decided()
            if decision.verdict is not Verdict.REFUTED:
                continue
            witness = user_terms.lowered_point(decision.witness or {}, case)
            values = {name: witness[name] for name in parameters if name in witness}
            if not laws or _holds_everywhere(job.asking(laws, others), concrete, values):
                return decision
    return None


def _varied_symbols(job: Job) -> set[str]:
    """The variables of derivatives, binders and limits. A concrete function must not hold one as a constant."""
    found = reachable_nodes(job.question.trees, job.context.definitions)
    varied = [node.args[1] for node in found if node.op in ("diff", *BINDERS)]
    return job.context.names_in([*varied, *(tree for link in job.question.statements for tree in link.trees[2:])])


def _holds_everywhere(job: Job, concrete: Definitions, values: dict[str, Expr]) -> bool:
    """Whether the job's statements are proved without exceptions, for these functions and values of the parameters."""
    fixed = {name: replace(known, body=substitute(known.body, values)) for name, known in concrete.items()}
    fixed |= {name: Definition((), value) for name, value in values.items()}
    decision = job.with_concrete(fixed).decided()
    return bool(decision) and not decision.poles
