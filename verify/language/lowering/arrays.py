"""Vectors and matrices that are written out entry by entry."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from emproof.verify.errors import InputError
from emproof.verify.language.lowering.scalars import squared_modulus, times, with_poles_of
from emproof.verify.language.tree import ONE, ZERO, Expr, add, call

MAX_SIZE = 64
MAX_DETERMINANT_SIZE = 12
MAX_POWER = 1000
CARTESIAN = "cartesian"


@dataclass(frozen=True)
class Array:
    rows: tuple[tuple[Expr, ...], ...]
    frame: str | None = None
    """For a vector, which is a column of three: the kind of coordinates whose unit vectors its entries go with."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    @property
    def entries(self) -> tuple[Expr, ...]:
        return tuple(entry for row in self.rows for entry in row)

    def __str__(self) -> str:
        return "vector" if self.frame else f"{self.shape[0]} × {self.shape[1]} matrix"

    def mapped(self, change: Callable[[Expr], Expr]) -> "Array":
        return Array(tuple(tuple(map(change, row)) for row in self.rows), self.frame)


def vector(entries: Iterable[Expr], frame: str | None = CARTESIAN) -> Array:
    return Array(tuple((entry,) for entry in entries), frame)


def filled(rows: int, columns: int, entry: Callable[[int, int], Expr]) -> Array:
    if max(rows, columns) > MAX_SIZE:
        raise InputError(f"a size of {max(rows, columns)} is past the limit of {MAX_SIZE}; write N for any size")
    return Array(tuple(tuple(entry(row, column) for column in range(columns)) for row in range(rows)))


def identity(size: int) -> Array:
    return filled(size, size, lambda row, column: ONE if row == column else ZERO)


def of_blocks(blocks: list[list[Array]]) -> Array:
    rows: list[tuple[Expr, ...]] = []
    for band in blocks:
        if len({block.shape[0] for block in band}) > 1:
            raise InputError("the blocks in one row of a matrix must have the same number of rows")
        rows += (sum(parts, ()) for parts in zip(*(block.rows for block in band), strict=True))
    if len(set(map(len, rows))) > 1:
        raise InputError("the rows of a matrix must have one length")
    return filled(len(rows), len(rows[0]), lambda row, column: rows[row][column])


def total(first: Array, second: Array) -> Array:
    """The sum of two arrays of one shape, in one frame."""
    pairs = zip(first.rows, second.rows, strict=True)
    return Array(tuple(tuple(map(add, *pair)) for pair in pairs), first.frame or second.frame)


def scaled(array: Array, scale: Callable[[Expr], Expr]) -> Array:
    """`scale` applied to the nonzero entries. If there are none it is applied to all, so that its poles are kept."""
    if all(entry is ZERO for entry in array.entries):
        return array.mapped(scale)
    return array.mapped(lambda entry: entry if entry is ZERO else scale(entry))


def transposed(array: Array) -> Array:
    return Array(tuple(zip(*array.rows, strict=True)))


def dot(first: Iterable[Expr], second: Iterable[Expr]) -> Expr:
    return add(*(times(a, b) for a, b in zip(first, second, strict=True)))


def cross(first: Array, second: Array) -> Array:
    a, b = first.entries, second.entries
    return vector((times(a[i - 2], b[i - 1]) - times(a[i - 1], b[i - 2]) for i in range(3)), first.frame or CARTESIAN)


def squared_norm(array: Array) -> Expr:
    return add(*map(squared_modulus, array.entries))


def norm(array: Array) -> Expr:
    first, *rest = [entry for entry in array.entries if entry is not ZERO] or [ZERO]
    return call("sqrt", squared_norm(array)) if rest else call("abs", first)


def product(first: Array, second: Array) -> Array:
    if first.shape[1] != second.shape[0]:
        hint = "; write dot(A, B) or cross(A, B)" if first.frame and second.frame else ""
        raise InputError(f"a {first} cannot multiply a {second}{hint}")
    columns = transposed(second).rows
    rows = tuple(tuple(dot(row, column) for column in columns) for row in first.rows)
    return Array(rows, CARTESIAN if second.frame and len(rows) == 3 else None)


def power(array: Array, exponent: int) -> Array:
    """The power to a nonnegative exponent, by squaring."""
    size = _square_size(array, "power")
    if exponent > MAX_POWER:
        raise InputError(f"this power of a matrix is past the limit of {MAX_POWER}")
    if exponent < 2:
        return array if exponent else identity(size).mapped(lambda entry: with_poles_of(entry, array.entries))
    half = power(array, exponent // 2)
    return product(product(half, half), array) if exponent % 2 else product(half, half)


def trace(array: Array) -> Expr:
    diagonal = [array.rows[index][index] for index in range(_square_size(array, "trace"))]
    return with_poles_of(add(*diagonal), (entry for entry in array.entries if entry not in diagonal))


def _square_size(array: Array, what: str) -> int:
    if array.shape[0] != array.shape[1]:
        hint = "; write dot(A, A) or norm(A)^2" if array.frame and what == "power" else ""
        raise InputError(f"a {array} has no {what}{hint}")
    return array.shape[0]


def _minors(array: Array, what: str) -> Callable[[tuple[int, ...], tuple[int, ...]], Expr]:
    """A function from rows and columns to their minor. Laplace's expansion does not divide, so it brings no pole."""
    if _square_size(array, what) > MAX_DETERMINANT_SIZE:
        raise InputError(f"the {what} of a {array} is past the limit of {MAX_DETERMINANT_SIZE} rows")

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Expr:
        terms = []
        for place, column in enumerate(columns):
            if (entry := array.rows[rows[0]][column]) is not ZERO:
                rest = minor(rows[1:], columns[:place] + columns[place + 1 :])
                terms.append(-times(entry, rest) if place % 2 else times(entry, rest))
        return add(*terms) if rows else ONE

    return minor


def determinant(array: Array) -> Expr:
    everything = tuple(range(array.shape[0]))
    value = _minors(array, "determinant")(everything, everything)
    return with_poles_of(value, array.entries) if ZERO in array.entries else value


def inverse(array: Array) -> Array:
    minor, size, divisor = _minors(array, "inverse"), array.shape[0], determinant(array)
    if divisor.rational == 0:
        raise InputError("this matrix has the determinant 0, and no inverse")
    without = [tuple(index for index in range(size) if index != left_out) for left_out in range(size)]
    adjugate = filled(size, size, lambda i, j: times(-ONE if (i + j) % 2 else ONE, minor(without[j], without[i])))
    return scaled(adjugate, lambda entry: quotient(entry, divisor))


def quotient(top: Expr, bottom: Expr) -> Expr:
    return top / bottom if bottom.rational else Expr("div", (top, bottom))
