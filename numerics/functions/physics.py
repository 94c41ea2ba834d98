"""The physics functions, each by another route than the closed form that the statement language gives it."""

from functools import partial
from typing import Any

import numpy as np

from emproof.numerics import dipole, mie, sphere
from emproof.numerics.functions.bessel import hn1, jn
from emproof.numerics.functions.record import Array, Compute, Function, is_whole, one_by_one

_MAX_HALF_LENGTH = 30  # the quadratures have panels in proportion
_MAX_ORDER = 200
_MAX_IMAGINARY_SIZE = 3  # beyond it the regular and the outgoing wave are alike, and their determinant cancels
Layers = Array | list[Array]

BY_QUADRATURE = "quadrature of the current on the wire"
BY_LINEAR_SOLVE = "a linear solve of the sphere's boundary equations"


def of_wire(function: Compute) -> Compute:
    """Guard a function of the half length and further real numbers."""

    def checked(l: float, *rest: float) -> Any:
        if not 0 < l <= _MAX_HALF_LENGTH or any(isinstance(operand, complex) for operand in rest):
            raise ValueError
        return function(l, *rest)

    return checked


def _near_field(function: Compute, l: float, rho: float, z: float) -> Any:
    return function(l, rho, z) if rho > dipole.NEAREST else np.nan


def of_sphere(function: Compute, wave: str, order: float, eps: complex, x: complex) -> Any:
    if order != int(order) or order > _MAX_ORDER or abs(x.imag) > _MAX_IMAGINARY_SIZE:
        raise ValueError
    return function(int(order), eps, x, wave)


def _riccati(n: Array, z: Array) -> tuple[Any, Any, Any, Any]:
    """psi_n, psi_(n+1), xi_n and xi_(n+1), each over z. Derivatives would lose digits in a small sphere."""
    return jn(n, z), jn(n + 1, z), hn1(n, z), hn1(n + 1, z)


def _coefficient(electric: bool, n: Array, m: Layers, x: Layers) -> Any:
    """From the core outwards: in each medium the wave is psi - c xi, and the boundary conditions give the next c."""
    indices, sizes = ([*each] if isinstance(each, list) else [each] for each in (m, x))
    coefficient: Any = 0
    for inner, outer, size in zip(indices, [*indices[1:], np.array(1.0)], sizes, strict=True):
        psi, next_psi, xi, next_xi = _riccati(n, inner * size)
        core = np.isscalar(coefficient)
        ratio = next_psi / psi if core else (next_psi - coefficient * next_xi) / (psi - coefficient * xi)
        if electric:
            ratio = ratio * outer / inner + (n + 1) / size * (1 / outer - outer / inner**2)
        else:
            ratio = ratio * inner / outer
        psi, next_psi, xi, next_xi = _riccati(n, outer * size)
        coefficient = np.asarray((next_psi - ratio * psi) / (next_xi - ratio * xi))
    usable = is_whole(n) & (np.real(n) >= 1) & (abs(np.imag(sizes[-1])) <= _MAX_IMAGINARY_SIZE)
    return np.where(usable, coefficient, np.nan)


def _layered(name: str, *operands: complex) -> Any:
    count = len(operands) // 2
    m, x, size = [np.array(z) for z in operands[:count]], [np.array(z) for z in operands[count:]], abs(operands[-1])
    if size > _MAX_ORDER:
        raise ValueError
    n = np.arange(1.0, size + 8 * size ** (1 / 3) + 8)
    a, b = _coefficient(True, n, m, x), _coefficient(False, n, m, x)
    scattered = np.sum((2 * n + 1) * (abs(a) ** 2 + abs(b) ** 2))
    neighbours = n[:-1] * (n[:-1] + 2) / n[1:] * (a[:-1] * a[1:].conj() + b[:-1] * b[1:].conj()).real
    return {
        "qext": 2 * np.sum((2 * n + 1) * (a + b).real) / size**2,
        "qsca": 2 * scattered / size**2,
        "qback": abs(np.sum((2 * n + 1) * (-1) ** n * (a - b))) ** 2 / size**2,
        "g": 2 * (neighbours.sum() + np.sum((2 * n + 1) / (n * (n + 1)) * (a * b.conj()).real)) / scattered,
    }[name]


def _efficiency(name: str, m: Layers, x: Layers) -> Any:
    if isinstance(m, list) and isinstance(x, list):
        return one_by_one(partial(_layered, name))(*m, *x)

    def homogeneous(index: complex, size: float) -> Any:
        return getattr(mie.efficiencies(index, size, rtol=1e-11), name) if abs(size) <= _MAX_ORDER else np.nan

    return np.real(one_by_one(homogeneous)(m, x))


_OF_WIRE: dict[str, Compute] = {
    "near_field_e": partial(_near_field, dipole.near_field_e),
    "near_field_h": partial(_near_field, dipole.near_field_h),
    "dipole_gain": dipole.gain,
    "radiation_resistance": dipole.radiation_resistance,
    "feed_resistance": dipole.feed_resistance,
}
_OF_SPHERE: dict[str, Compute] = {
    f"sphere_{name}_{wave.lower()}": partial(of_sphere, compute, wave)
    for name, compute in (("reflection", sphere.reflection), ("det", sphere.determinant))
    for wave in "EH"
}
FUNCTIONS = {
    **{name: Function(one_by_one(of_wire(f)), 1e-13, 1e-15, 10_000, BY_QUADRATURE) for name, f in _OF_WIRE.items()},
    **{name: Function(one_by_one(f), 1e-13, 0, 10_000, BY_LINEAR_SOLVE) for name, f in _OF_SPHERE.items()},
    "mie_a": Function(partial(_coefficient, True), 1e-12, cost=400),
    "mie_b": Function(partial(_coefficient, False), 1e-12, cost=400),
    **{
        f"mie_{name}": Function(partial(_efficiency, name), 1e-11, cost=50_000)
        for name in ("qext", "qsca", "qback", "g")
    },
}
