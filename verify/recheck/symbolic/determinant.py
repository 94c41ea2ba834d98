"""A small or sparse determinant as sums of products of shared minors, in which exact algebra can see what cancels."""

from collections.abc import Sequence
from math import isqrt
from typing import TypeVar

from emproof.verify.language.tree import ZERO, Expr, add, multiply, rewrite

_PRODUCTS_PER_COLUMN = 40  # enough for a dense 6 x 6 matrix, and for a banded one of any size
Entry = TypeVar("Entry")


def rows_of(entries: Sequence[Entry]) -> list[list[Entry]]:
    """The rows of a square matrix, from the operands of a `determinant` node or their values."""
    size = isqrt(len(entries))
    return [list(entries[start : start + size]) for start in range(0, len(entries), size)]


def _by_minors(columns: Sequence[Sequence[Expr]]) -> Expr | None:
    """Laplace's expansion, with one minor of the first columns for each set of rows. None if there are too many."""
    filled = [[row for row, entry in enumerate(column) if entry.rational != 0] for column in columns]
    last_column = {row: index for index, rows in enumerate(filled) for row in rows}
    minors = {0: multiply()}  # keyed by the set of rows, as a bit mask
    spare = _PRODUCTS_PER_COLUMN * len(columns)
    for index, column in enumerate(columns):
        finished = sum(1 << row for row, last in last_column.items() if last <= index)
        steps = [
            (used, row)
            for used in minors
            for row in filled[index]
            if not used >> row & 1 and (used | 1 << row) & finished == finished
        ]
        if (spare := spare - len(steps)) < 0:
            return None
        terms: dict[int, list[Expr]] = {}
        for used, row in steps:
            term = Expr("mul", (minors[used], column[row])) if used else column[row]
            terms.setdefault(used | 1 << row, []).append(-term if (used >> row).bit_count() % 2 else term)
        minors = {used: add(*parts) for used, parts in terms.items()}
    return next(iter(minors.values()), ZERO)


def with_minors(expr: Expr) -> Expr:
    """The same function, in which only the large dense determinants are left for elimination."""

    def rule(node: Expr) -> Expr:
        if node.op != "determinant":
            return node
        rows = rows_of(node.args)
        return _by_minors(list(zip(*rows, strict=True))) or _by_minors(rows) or node

    return rewrite(expr, rule) if "determinant" in expr.ops else expr
