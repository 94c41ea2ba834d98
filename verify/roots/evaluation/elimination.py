"""The determinant of a matrix of balls or of power series, at a cost that is cubic in its size."""

from math import prod
from typing import Any

import numpy as np
from flint import acb, acb_mat, acb_series, arb

from emproof.verify.recheck.symbolic.determinant import rows_of
from emproof.verify.series.taylor import Operation

Matrix = list[list[Any]]


def _without_division(matrix: Matrix) -> Any:
    """The determinant by Bird's algorithm (Inf. Process. Lett. 111, 2011), for when no pivot is clear of 0."""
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
    matrix: Matrix = rows_of(list(map(acb_series, entries)))
    product = acb_series(1)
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
    return product * acb_series(_without_division(matrix))


def determinant_bound(terms: list[list[acb]]) -> arb:
    """An upper bound of |det(A_0 + A_1 t + ...)| for |t| <= 1, from the entries of each A_k.

    Balls for the entries would forget that they vary together, and so lose a factor for each row. This is Hadamard's
    inequality, after turning the rows of all A_k to the singular vectors of A_0.
    """
    matrices = [acb_mat(rows_of(entries)) for entries in terms]
    scale = max(entry.abs_upper() for entry in terms[0])
    if not (scale > 0 and scale.is_finite()):
        return arb("inf")
    left, _, _ = np.linalg.svd(np.array(rows_of([complex(entry / scale) for entry in terms[0]])))
    turn, size = acb_mat(left.conj().T.tolist()), len(left)
    squares = [turned * turned.transpose().conjugate() for turned in (turn * matrix for matrix in matrices)]
    lengths = (sum((square[row, row].abs_upper().sqrt() for square in squares), arb(0)) for row in range(size))
    return (prod(lengths) / abs(turn.det())).upper()


DETERMINANT = Operation(lambda *entries: acb_mat(rows_of(entries)).det(), _of_series)
