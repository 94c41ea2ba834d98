"""Statements about declared matrices: proved by words at every size, or refuted by concrete ones."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice
from random import Random

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.definitions import Definition, reached
from emproof.verify.language.domain import WORDS
from emproof.verify.language.lowering.statements import Case
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ONE, ZERO, Expr, I, symbol, walk, wrap
from emproof.verify.prover.lowered.parts import Job, undecided_because
from emproof.verify.verdict import Decision, Verdict, weakest

METHOD = "non-commutative normal form"

_LARGEST_WRITTEN_OUT = 3  # first; a larger matrix is written out only where words give no proof
_TRIES, _DECIDED_TRIES = 120, 4

Entry = Callable[[int, int, int], Expr]
"""By row, column and the number of rows."""


def _rotation(row: int, column: int, size: int) -> Expr:
    if size < 2 or max(row, column) > 1:
        return wrap(int(row == column))
    return wrap(Fraction((3, 4, -4, 3)[2 * row + column], 5))


# Between them they are unitary, symmetric, Hermitian, singular or nilpotent, each with and without the others.
_SPECIAL: tuple[Entry, ...] = (
    lambda row, column, size: wrap(int(row == column)),
    lambda row, column, size: ZERO,
    lambda row, column, size: I * int(row == column) if row else wrap(int(row == column)) * (ONE if size > 1 else I),
    lambda row, column, size: wrap(int(row + column == size - 1)),
    lambda row, column, size: I * int(row + column == size - 1),
    lambda row, column, size: wrap(int(row == column == 0)),
    lambda row, column, size: wrap(int(column == row + 1)),
    lambda row, column, size: wrap(1 + row * column + 2 * (row == column)) + I * (column - row),
    lambda row, column, size: wrap(2 + row + column) + I * row * column,
    lambda row, column, size: wrap(column - row),
    lambda row, column, size: wrap(Fraction(int(row == column), 2 + row)),
    _rotation,
)


def _names(job: Job, trees: list[Expr] | None = None) -> list[str]:
    sorts, used = job.context.declared.sorts, job.context.names_in(job.question.trees if trees is None else trees)
    return sorted(name for name in used if name in sorts and sorts[name].kind == "matrix")


def _size(job: Job, size: Expr) -> Expr:
    known = job.context.concrete.get(size.name) if size.op == "symbol" else None
    return known.body if known else job.context.tools.expand(size, job.context.definitions, {})


def _free_sizes(job: Job) -> list[str]:
    found = reached(job.question.trees, job.context.definitions)
    sizes = [size for name in _names(job) for size in job.context.declared.sorts[name].shape]
    sizes += [node.args[0] for node in found if node.op == "eye"]
    return sorted({name for size in sizes for name in _size(job, size).symbols if name in job.context.domain})


def _power(job: Job) -> tuple[Statement, str] | None:
    """A statement `M^n = ...`, with the name of a whole n that has a least value."""
    statement, *more = job.question.statements
    for left, right in ((statement.left, statement.right), (statement.right, statement.left)):
        if (
            left.op == "pow"
            and left.args[1].op == "symbol"
            and statement.relation == "="
            and not (more or statement.clause)
        ):
            name, base = left.args[1].name, left.args[0]
            span = job.context.domain.get(name)
            is_matrix = _names(job, [base]) or any(
                node.op == "matrix" for node in reached([base], job.context.definitions)
            )
            others = [base, *(tree for link in job.question.hypotheses for tree in link.trees)]
            is_free = name not in job.context.names_in(others) and name not in job.context.concrete
            if span and span.integer and span.low is not None and is_matrix and is_free:
                return Statement("=", left, right), name
    return None


def _need_more_than_entries(job: Job) -> bool:
    sizes = [_size(job, size).integer or 0 for name in _names(job) for size in job.context.declared.sorts[name].shape]
    is_bound = bool(_names(job, [tree for link in job.question.hypotheses for tree in link.trees]))
    return bool(_free_sizes(job) or is_bound or max(sizes, default=0) > _LARGEST_WRITTEN_OUT or _power(job))


def _at_sizes(job: Job, pattern: tuple[int, ...]) -> Job:
    """Each size takes the next of the pattern, or the nearest value that its assumption allows."""
    values = {}
    for index, name in enumerate(_free_sizes(job)):
        span = job.context.domain[name]
        if not span.integer:
            raise InputError(f"{name} is a size: assume '{name}: natural'")
        low, high = (end and end.integer for end in (span.low, span.high))
        values[name] = Definition((), wrap(min(max(pattern[index % len(pattern)], low or 1), high or 1 << 30)))
    return job.with_concrete(values)


def at_some_size(job: Job) -> Job:
    return _at_sizes(job, (2,))


def _decide_declared(job: Job) -> Decision:
    if power := _power(job):
        return _by_induction(job, *power)
    try:
        proof = job.decided(partial(_by_words, job), as_words=True)
    except Unsettled as error:
        proof = undecided_because(error)
    if not proof and not _free_sizes(job) and not job.question.hypotheses:
        refuted = [each for each in _instances(job, (2,)) if each.verdict is Verdict.REFUTED]
        return refuted[0] if refuted else job.decided()
    for pattern in ((2, 3), (2,), (3, 2)) if proof else ((1,), (2,), (2, 3), (3, 2)):
        for decision in _instances(job, pattern):
            if decision.verdict is Verdict.REFUTED:
                return decision
            if proof and decision:
                return proof
            job = replace(job, is_met=True) if decision else job
        if not _free_sizes(job):
            break
    return _by_entries(job, proof)


def _by_entries(job: Job, proof: Decision) -> Decision:
    if not _free_sizes(job):
        return job.decided()
    for size in (2,) if proof else (1, 2) if job.question.hypotheses else ():
        with suppress(InputError, Unsettled):
            decision = _at_sizes(job, (size,)).decided()
            if decision.verdict is Verdict.REFUTED or (proof and decision):
                return proof if decision else decision
    return (
        undecided_because("no matrices were found that meet the hypotheses and have the inverses") if proof else proof
    )


def _by_words(job: Job, case: Case) -> Decision:
    """A proof, or no verdict: the words are not independent at any one size."""
    _spell_divisors_alike(case)
    decision = weakest(job.scalar(case, part.statement) for part in case.parts) if case.parts else None
    if not decision:
        return undecided_because("its normal form is not zero, and no matrices were found for which it fails")
    singular = tuple(f"det({node}) = 0" for node in case.inverted)
    return replace(decision, method=METHOD, poles=(*singular, *decision.poles))


def _spell_divisors_alike(case: Case) -> None:
    """So that each pole is named once, in its shortest spelling."""
    found, facts = case.found, case.found.facts()
    nodes = walk(*(side for part in case.parts for side in part.statement.trees))
    quotients = (node for node in nodes if node.op == "div" or (node.op == "pow" and (node.args[1].rational or 0) < 0))
    divisors = {node.args[node.op == "div"] for node in quotients}
    spellings = {divisor: found.written.get(divisor, divisor) for divisor in divisors if divisor.op == "add"}
    ordered = sorted(spellings, key=lambda divisor: (len(text := str(spellings[divisor])), text))
    for divisor in ordered:
        first = next(other for other in ordered if other is divisor or facts.is_zero(found.expanded(other - divisor)))
        found.written[divisor] = spellings[first]


def _instances(job: Job, pattern: tuple[int, ...]) -> Iterator[Decision]:
    sized, random = _at_sizes(job, pattern), Random(0)
    bound = _names(job, [tree for link in job.question.hypotheses for tree in link.trees])
    guesses = (sized.with_concrete(_matrices(sized, bound, random, index)) for index in range(_TRIES if bound else 2))
    distinct = {
        tuple(guess.context.concrete[key].body for key in guess.context.concrete if key.partition("[")[0] in bound)
        or index: guess
        for index, guess in enumerate(guesses)
    }
    for guess in islice(filter(_may_meet_hypotheses, distinct.values()), _DECIDED_TRIES * (1 + 2 * bool(bound))):
        with suppress(InputError, Unsettled):  # such as a matrix without an inverse
            yield guess.decided()


def _matrices(job: Job, bound: list[str], random: Random, index: int) -> dict[str, Definition]:
    """Special ones where a hypothesis binds them. The first guess has real entries elsewhere, as easier to read."""
    found = {}
    for name in _names(job):
        sort = job.context.declared.sorts[name]
        rows, columns = (_size(job, size).integer or 0 for size in sort.shape)
        special = random.choice((*_SPECIAL, None)) if name in bound else None
        for row in range(rows):
            for column in range(columns):
                entry = (
                    special(row, column, rows)
                    if special
                    else wrap(random.randint(1, 5)) + I * random.randint(0, 2 * bool(index))
                )
                entry = ONE if sort.real and "I" in entry.ops else entry
                found[f"{name}[{row + 1}, {column + 1}]"] = Definition((), entry)
    return found


def _may_meet_hypotheses(job: Job) -> bool:
    with suppress(InputError, Unsettled):
        case = next(job.asking([Statement("=", ZERO, ZERO)]).cases())
        facts = case.found.facts()
        equations = (case.found.expanded(link.left - link.right) for link in case.hypotheses if link.relation == "=")
        return all(tree.symbols or facts.is_zero(tree) for tree in equations)
    return False


def _by_induction(job: Job, statement: Statement, name: str) -> Decision:
    span, base = job.context.domain[name], statement.left.args[0]
    first = (span.low or ZERO).integer or 0
    last = min(first + 3, span.high.integer or 0 if span.high else first + 3)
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


def decide(job: Job) -> Decision:
    return _decide_declared(job) if _need_more_than_entries(job) else job.decided()
