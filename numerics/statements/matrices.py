"""Arithmetic on numbers, vectors and matrices, with estimates of the error."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from emproof.numerics.functions.record import EPSILON
from emproof.numerics.statements.estimates import CannotSay, Estimate, exact, joined, summed


def vector(*components: Estimate) -> Estimate:
    return joined(components, -2)


def component(field: Estimate, index: int) -> Estimate:
    return field if field.is_number else field[..., index : index + 1, :]  # 0 is the zero of any shape


def _shape(operand: Estimate) -> tuple[int, ...]:
    return tuple(operand.value.shape[-2:])


def plus(first: Estimate, second: Estimate) -> Estimate:
    """Beside a square matrix, a number stands for that multiple of the identity."""
    if _shape(first) == _shape(second):
        return first + second
    number, other = (first, second) if first.is_number else (second, first)
    rows, columns = _shape(other)
    if not number.is_number or (rows != columns and number.value.any()):
        raise CannotSay("the shapes of two terms differ")
    return other + (number * exact(np.eye(rows)) if rows == columns else number)


def times(first: Estimate, second: Estimate) -> Estimate:
    if first.is_number or second.is_number:
        return first * second
    if _shape(first)[1] != _shape(second)[0]:
        raise CannotSay("the shapes of two factors do not fit")
    return summed(first[..., None] * second[..., None, :, :], -2)


def _inverse(matrix: Estimate) -> Estimate:
    try:
        value = np.linalg.inv(matrix.value)
    except np.linalg.LinAlgError:
        raise CannotSay("a matrix is singular") from None
    rounding = 8 * EPSILON * abs(matrix.value).max((-2, -1), keepdims=True) * np.ones(_shape(matrix))
    spread = abs(value) @ (matrix.error + rounding)
    return Estimate(value, np.where(spread.max((-2, -1), keepdims=True) < 1e-3, spread @ abs(value), np.inf))


def matrix_power(matrix: Estimate, exponent: int) -> Estimate:
    factor = _inverse(matrix) if exponent < 0 else matrix
    return reduce(times, [factor] * abs(exponent), exact(np.eye(_shape(matrix)[0])))


def _determinant(matrix: Estimate) -> Estimate:
    """By elimination. Hadamard's inequality bounds the effect of each row's error."""
    value, error = np.broadcast_arrays(matrix.value, matrix.error)
    rows = np.linalg.norm(value, axis=-1)
    widened = rows * (1 + 8 * EPSILON) + np.linalg.norm(error, axis=-1)
    return Estimate(np.linalg.det(value)[..., None, None], (widened.prod(-1) - rows.prod(-1))[..., None, None])


def _transpose(matrix: Estimate) -> Estimate:
    return matrix.arranged(lambda array: np.swapaxes(array, -2, -1))


def _conjugate(operand: Estimate) -> Estimate:
    return Estimate(operand.value.conj(), operand.error)


def _total(operand: Estimate) -> Estimate:
    return summed(summed(operand, -1, keep=True), -2, keep=True)


def _norm(operand: Estimate) -> Estimate:
    value, error = (
        np.linalg.norm(array, axis=(-2, -1), keepdims=True)
        for array in np.broadcast_arrays(operand.value, operand.error)
    )
    return Estimate(value, error + 2 * EPSILON * value)


def _cross(first: Estimate, second: Estimate) -> Estimate:
    def term(i: int, j: int) -> Estimate:
        return component(first, i % 3) * component(second, j % 3)

    return vector(*(term(i + 1, i + 2) - term(i + 2, i + 1) for i in range(3)))


ALGEBRA: dict[str, Callable[..., Estimate]] = {
    "add": lambda *terms: reduce(plus, terms),
    "mul": lambda *factors: reduce(times, factors),
    "neg": Estimate.__neg__,
    "div": lambda top, bottom: top / bottom if bottom.is_number else times(top, _inverse(bottom)),
    "re": lambda z: Estimate(z.value.real, z.error),
    "im": lambda z: Estimate(z.value.imag, z.error * np.iscomplexobj(z.value)),
    "conjugate": _conjugate,
    "list": vector,
    "dot": lambda first, second: _total(first * second),
    "cross": _cross,
    "norm": _norm,
    "matrix": lambda *rows: joined(list(map(_transpose, rows)), -2),
    "det": _determinant,
    "trace": lambda matrix: _total(matrix * exact(np.eye(_shape(matrix)[0]))),
    "transpose": _transpose,
    "adjoint": lambda matrix: _conjugate(_transpose(matrix)),
}
