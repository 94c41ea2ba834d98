"""A linear dependence among normal forms, with coefficients in some of their generators. Its result is only a guess.

Arithmetic modulo a prime finds the columns and rows that matter, and only those are solved exactly.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from math import prod
from operator import itemgetter
from random import Random

from flint import fmpq, nmod_mat

from emproof.verify.algebra.convert import convert
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.ring import Generator, Poly, Ratio
from emproof.verify.budget import Budget
from emproof.verify.calculus.holonomic.operators import factored
from emproof.verify.language.tree import Expr, I

_PRIME = 2**61 - 1
_TERMS_PER_UNIT, _PRODUCTS_PER_UNIT = 3, 400

Exponents = tuple[int, ...]
Entry = list[tuple[Exponents, fmpq]]  # the terms of one column that share a monomial in the non-scalar generators
Row = dict[int, Poly]  # by column


def common_multiple(polys: Iterable[Poly]) -> Poly:
    return reduce(lambda first, second: first * (second / first.gcd(second)), polys)


def cleared(field: Field, values: Sequence[Ratio]) -> list[Poly]:
    """The values times their common denominator."""
    bottom = common_multiple(value.bottom for value in values)
    return [field.reduce(field.times(value.top, bottom / value.bottom)) for value in values]


def units(field: Field, values: Sequence[Ratio]) -> list[Ratio]:
    """1, and I if the values hold it. The weights of a dependence are real, so each unit gets a column of its own."""
    has_i = any(field.i_index in field.used(poly) for value in values for poly in (value.top, value.bottom))
    return [field.number(1), convert(field, I)] if has_i else [field.number(1)]


def operator_of(
    field: Field, weights: dict[int, Ratio], first: int, scales: list[Ratio]
) -> tuple[tuple[Expr, ...], Ratio]:
    """Polynomial coefficients from the weights of the columns from `first` on, and the factor that cleared them.

    Each coefficient has one column for each of the `scales`.
    """
    own = {column - first: weight for column, weight in weights.items() if column >= first}
    factor = field.ratio(common_multiple(weight.bottom for weight in own.values()))
    coefficients = [field.number(0)] * (max(own) // len(scales) + 1)
    for column, weight in own.items():
        order, unit = divmod(column, len(scales))
        coefficients[order] += weight * factor * scales[unit]
    return tuple(factored(field, coefficient) for coefficient in coefficients), factor


def dependence(
    field: Field, columns: Sequence[Ratio], is_scalar: Callable[[Generator], bool], first: int, budget: Budget
) -> dict[int, Ratio] | None:
    """Weights, by column, that make the columns add up to 0. They hold only the generators that are scalars.

    The first column from `first` on that depends on earlier ones has the weight 1. None if there is no such column.
    """
    scalars = [index for index, generator in field.generators.items() if is_scalar(generator)]
    rows = _rows(cleared(field, columns), [index for index in field.generators if index not in scalars], budget)
    residues = _residues(rows, scalars, len(columns))
    echelon, pivots = _echelon(residues)
    target = next((column for column in range(first, len(columns)) if column not in pivots), None)
    if target is None:
        return None
    support = [pivot for row, pivot in enumerate(pivots) if int(echelon[row, target])]
    _, needed = _echelon([[row[column] for row in residues] for column in support])

    def exact(entry: Entry) -> Poly:
        kept = ((tuple(e if i in scalars else 0 for i, e in enumerate(powers)), c) for powers, c in entry)
        return field.context.from_dict(dict(kept))

    system = [{c: exact(entry) for c, entry in rows[row].items() if c == target or c in support} for row in needed]
    solved = _eliminated(system, target, budget)
    weights = {column: field.ratio(-row[target], row[column]) for column, row in solved.items() if target in row}
    return weights | {target: field.number(1)}


def _rows(columns: list[Poly], basis: list[int], budget: Budget) -> list[dict[int, Entry]]:
    """The linear system: one row for each monomial in the generators of `basis`."""
    rows: dict[object, dict[int, Entry]] = {}
    monomial = itemgetter(*basis)
    for column, poly in enumerate(columns):
        budget.spend(1 + len(poly) // _TERMS_PER_UNIT)
        for powers, coefficient in zip(poly.monoms(), poly.coeffs(), strict=True):
            rows.setdefault(monomial(powers), {}).setdefault(column, []).append((powers, coefficient))
    return list(rows.values())


def _residues(rows: list[dict[int, Entry]], scalars: list[int], width: int) -> list[list[int]]:
    """The system modulo the prime, with seeded random values for the scalars."""
    random = Random(0)
    point = [random.randrange(_PRIME) for _ in scalars]

    @cache
    def monomial(powers: Exponents) -> int:
        return prod(pow(value, int(power), _PRIME) for value, power in zip(point, powers, strict=True)) % _PRIME

    def residue(entry: Entry) -> int:
        terms = (int(c.p) * pow(int(c.q), -1, _PRIME) * monomial(tuple([e[i] for i in scalars])) for e, c in entry)
        return sum(terms) % _PRIME

    return [[residue(row[column]) if column in row else 0 for column in range(width)] for row in rows]


def _echelon(rows: list[list[int]]) -> tuple[nmod_mat, list[int]]:
    """The reduced matrix, and the column of each row's pivot."""
    matrix, rank = nmod_mat(rows or [[0]], _PRIME).rref()
    pivots: list[int] = []
    for row in range(rank):
        pivots.append(next(c for c in range(pivots[-1] + 1 if pivots else 0, matrix.ncols()) if int(matrix[row, c])))
    return matrix, pivots


def _eliminated(pending: list[Row], target: int, budget: Budget) -> dict[int, Row]:
    """For each other column, a row that holds only it and the target. Short pivots in short rows go first."""
    solved: dict[int, Row] = {}
    while pending:
        choices = ((len(row) * len(e), i, c) for i, row in enumerate(pending) for c, e in row.items() if c != target)
        _, index, column = min(choices)
        pivot = pending.pop(index)
        pending = [_without(row, column, pivot, budget) for row in pending]
        solved = {own: _without(row, column, pivot, budget) for own, row in solved.items()} | {column: pivot}
    return solved


def _without(row: Row, column: int, pivot: Row, budget: Budget) -> Row:
    """The row with its entry in `column` eliminated by the pivot row, free of fractions and of common factors."""
    if column not in row:
        return row
    common = row[column].gcd(pivot[column])
    own, other = pivot[column] / common, row[column] / common
    products = len(own) * sum(map(len, row.values())) + len(other) * sum(map(len, pivot.values()))
    budget.spend(len(row) + len(pivot) + products // _PRODUCTS_PER_UNIT)
    entries = ((c, own * row.get(c, 0) - other * pivot.get(c, 0)) for c in sorted({*row, *pivot}))
    result = {c: entry for c, entry in entries if not entry.is_zero()}
    content = reduce(lambda first, second: first.gcd(second), sorted(result.values(), key=len))
    return {c: entry / content for c, entry in result.items()}
