"""The determinant of a matrix of balls or of power series, at a cost that is cubic in its size."""

from math import isqrt
from typing import Any

from flint import acb, acb_mat, acb_series

from emproof.verify.series.taylor import Operation

Matrix = list[list[Any]]


def _rows(entries: tuple[Any, ...]) -> Matrix:
    size = isqrt(len(entries))
    return [list(entries[start : start + size]) for start in range(0, len(entries), size)]


def _without_division(matrix: Matrix) -> Any:
    """Bird's algorithm (Inf. Process. Lett. 111, 2011), for what is left where no pivot is clear of 0."""
    size, power = len(matrix), matrix
    for _ in range(size - 1):
        diagonal = [-sum((power[k][k] for k in range(i + 1, size)), acb(0)) for i in range(size)]
        power = [
            [
                sum((power[i][k] * matrix[k][j] for k in range(i + 1, size)), diagonal[i] * matrix[i][j])
                for j in range(size)
            ]
            for i in range(size)
        ]
    return power[0][0] * (-1) ** (size - 1)


def _of_series(*entries: acb | acb_series) -> acb_series:
    matrix, product = _rows(tuple(map(acb_series, entries))), acb_series(1)
    while len(matrix) > 1:
        size, i, j = max((entry[0].abs_lower(), i, j) for i, row in enumerate(matrix) for j, entry in enumerate(row))
        if not size > 0:
            break
        pivots = matrix.pop(i)
        pivot = pivots.pop(j)
        product, inverse = product * pivot * (-1) ** (i + j), 1 / pivot
        for index, row in enumerate(matrix):
            if len(below := row.pop(j)):
                ratio = below * inverse
                matrix[index] = [entry - ratio * above for entry, above in zip(row, pivots, strict=True)]
    return product * _without_division(matrix)


DETERMINANT = Operation(lambda *entries: acb_mat(_rows(entries)).det(), _of_series)
