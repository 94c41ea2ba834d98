"""A point of space in any of three systems of coordinates, and the algebra of vectors and matrices."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from emproof.numerics.functions.elementary import FUNCTIONS
from emproof.numerics.functions.record import EPSILON
from emproof.numerics.statements.estimates import CannotSay, Estimate, applied, exact, joined, summed

ROLES = {"spherical": ("r", "theta", "phi"), "cylindrical": ("rho", "phi", "z"), "cartesian": ("x", "y", "z")}
_ZERO, _ONE = exact(0), exact(1)


def _of(function: str, *operands: Estimate) -> Estimate:
    return applied(FUNCTIONS[function], operands)


def vector(*components: Estimate) -> Estimate:
    return joined(components, -2)


def component(field: Estimate, index: int) -> Estimate:
    return field if field.is_number else field[..., index : index + 1, :]  # 0 is the zero of any shape


class Place:
    """Given in one system. The coordinates of the others are worked out when they are asked for."""

    def __init__(self, system: str, coordinates: Sequence[Estimate], before: Place | None = None) -> None:
        self._system, self._before = system, before
        self._known = dict(zip(ROLES[system], coordinates, strict=True))

    def __getitem__(self, role: str) -> Estimate:
        if role not in self._known:
            self._known[role] = self._converted(role)
        return self._known[role]

    def _converted(self, role: str) -> Estimate:
        match role:
            case "x" | "y":
                return self["rho"] * _of("cos" if role == "x" else "sin", self["phi"])
            case "z":
                return self["r"] * _of("cos", self["theta"])
            case "rho" if self._system == "spherical":
                return self["r"] * _of("sin", self["theta"])
            case "rho" | "r":
                first, second = (self[name] for name in (("x", "y") if role == "rho" else ("rho", "z")))
                return _of("sqrt", first * first + second * second)
            case "theta":
                return _of("atan2", self["rho"], self["z"])
        # Counted on from the place that this one was moved from, so that it does not jump between neighbours.
        start = _ZERO if self._before is None else exact(self._before["phi"].value)
        cos, sin = _of("cos", start), _of("sin", start)
        return start + _of("atan2", self["y"] * cos - self["x"] * sin, self["x"] * cos + self["y"] * sin)

    def moved(self, system: str, role: str, value: Estimate) -> Place:
        return Place(system, [value if other == role else self[other] for other in ROLES[system]], self)

    def unit_vector(self, role: str) -> Estimate:
        if role in ROLES["cartesian"]:
            return vector(*(_ONE if role == axis else _ZERO for axis in ROLES["cartesian"]))
        if role in ("rho", "phi"):
            cos, sin = _of("cos", self["phi"]), _of("sin", self["phi"])
            return vector(cos, sin, _ZERO) if role == "rho" else vector(-sin, cos, _ZERO)
        cos, sin = _of("cos", self["theta"]), _of("sin", self["theta"])
        outwards, up = self.unit_vector("rho"), self.unit_vector("z")
        return sin * outwards + cos * up if role == "r" else cos * outwards - sin * up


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


def inverse(matrix: Estimate) -> Estimate:
    try:
        value = np.linalg.inv(matrix.value)
    except np.linalg.LinAlgError:
        raise CannotSay("a matrix is singular") from None
    spread = abs(value) @ (
        matrix.error + 8 * EPSILON * abs(matrix.value).max((-2, -1), keepdims=True) * np.ones(_shape(matrix))
    )
    return Estimate(value, np.where(spread.max((-2, -1), keepdims=True) < 1e-3, spread @ abs(value), np.inf))


def matrix_power(matrix: Estimate, exponent: int) -> Estimate:
    factor = inverse(matrix) if exponent < 0 else matrix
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
    "div": lambda top, bottom: top / bottom if bottom.is_number else times(top, inverse(bottom)),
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

# Each from the first derivatives along x, y and z; the Laplacian from the second.
NABLA: dict[str, Callable[[Sequence[Estimate]], Estimate]] = {
    "grad": lambda slopes: vector(*slopes),
    "divergence": lambda slopes: reduce(plus, (component(slope, axis) for axis, slope in enumerate(slopes))),
    "curl": lambda slopes: vector(
        *(component(slopes[(i + 1) % 3], (i + 2) % 3) - component(slopes[(i + 2) % 3], (i + 1) % 3) for i in range(3))
    ),
    "laplacian": lambda slopes: reduce(plus, slopes),
}
