"""Gives declared matrices concrete sizes and entries."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from random import Random

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.definitions import Definition, reachable_nodes
from emproof.verify.language.tree import ONE, ZERO, Expr, I, wrap
from emproof.verify.prover.lowered.job import ALWAYS, Job
from emproof.verify.verdict import Decision

_TRIES, _MAX_DECIDED = 120, 12

Entry = Callable[[int, int, int], Expr]
"""The entry of a matrix, from its row, its column and the number of rows."""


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


def matrix_names(job: Job, trees: list[Expr] | None = None) -> list[str]:
    sorts, used = job.context.declared.sorts, job.context.names_in(job.question.trees if trees is None else trees)
    return sorted(name for name in used if name in sorts and sorts[name].kind == "matrix")


def constrained_names(job: Job) -> list[str]:
    """The matrices that a hypothesis holds."""
    return matrix_names(job, [tree for link in job.question.hypotheses for tree in link.trees])


def size_of(job: Job, size: Expr) -> Expr:
    known = job.context.concrete.get(size.name) if size.op == "symbol" else None
    return known.body if known else job.context.tools.expand(size, job.context.definitions, {})


def free_sizes(job: Job) -> list[str]:
    found = reachable_nodes(job.question.trees, job.context.definitions)
    sizes = [size for name in matrix_names(job) for size in job.context.declared.sorts[name].shape]
    sizes += [node.args[0] for node in found if node.op == "eye"]
    return sorted({name for size in sizes for name in size_of(job, size).symbols if name in job.context.domain})


def at_sizes(job: Job, pattern: tuple[int, ...]) -> Job:
    """Each size takes the next of the pattern, or the nearest value that its assumption allows."""
    values = {}
    for index, name in enumerate(free_sizes(job)):
        span = job.context.domain[name]
        if not span.integer:
            raise InputError(f"{name} is a size: assume '{name}: natural'")
        low, high = (end and end.integer for end in (span.low, span.high))
        values[name] = Definition((), wrap(min(max(pattern[index % len(pattern)], low or 1), high or 1 << 30)))
    return job.with_concrete(values)


def example_decisions(job: Job, pattern: tuple[int, ...]) -> Iterator[Decision]:
    """The decisions for some seeded matrices of these sizes that may meet the hypotheses."""
    sized, random, constrained = at_sizes(job, pattern), Random(0), constrained_names(job)
    guesses = [_matrices(sized, constrained, random, is_first=not n) for n in range(_TRIES if constrained else 2)]
    if constrained:
        entries = [entry for entry in guesses[0] if entry.partition("[")[0] in constrained]
        guesses = list({tuple(guess[entry].body for entry in entries): guess for guess in guesses}.values())
    for example in islice(filter(_may_meet_hypotheses, map(sized.with_concrete, guesses)), _MAX_DECIDED):
        with suppress(InputError, Unsettled):  # such as a matrix without an inverse
            yield example.decided()


def _matrices(job: Job, constrained: list[str], random: Random, *, is_first: bool) -> dict[str, Definition]:
    """Special matrices where a hypothesis constrains them. The others are random, and at first real, to be legible."""

    def random_entry(*_: int) -> Expr:
        return wrap(random.randint(1, 5)) + I * random.randint(0, 0 if is_first else 2)

    found = {}
    for name in matrix_names(job):
        sort = job.context.declared.sorts[name]
        rows, columns = (size_of(job, size).integer or 0 for size in sort.shape)
        entry_at = random.choice((*_SPECIAL, random_entry)) if name in constrained else random_entry
        for row, column in product(range(rows), range(columns)):
            entry = entry_at(row, column, rows)
            found[f"{name}[{row + 1}, {column + 1}]"] = Definition((), ONE if sort.real and "I" in entry.ops else entry)
    return found


def _may_meet_hypotheses(job: Job) -> bool:
    with suppress(InputError, Unsettled):
        case = next(job.asking([ALWAYS]).cases())
        facts = case.found.facts()
        equations = (case.found.expanded(link.left - link.right) for link in case.hypotheses if link.relation == "=")
        return all(tree.symbols or facts.is_zero(tree) for tree in equations)
    return False
