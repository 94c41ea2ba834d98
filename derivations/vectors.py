"""Vectors as columns of three components, and their derivatives. These stay unevaluated, for the checker to take."""

import sympy as sp

r = sp.Symbol("r", positive=True)
theta, phi = sp.symbols("theta phi", real=True)
SPHERICAL = (r, theta, phi)
CARTESIAN = sp.symbols("x y z", real=True)

Axes = tuple[sp.Symbol, ...]


def vector(name: str, axes: Axes, *arguments: sp.Expr) -> sp.Matrix:
    """The components `name_x` and so on: symbols, or functions of the `arguments`."""
    names = [f"{name}_{axis}" for axis in axes]
    return sp.Matrix([sp.Function(part)(*arguments) if arguments else sp.Symbol(part) for part in names])


def _slope(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    return sp.S.Zero if expr == 0 else sp.Derivative(expr, variable)


def _scales(axes: Axes, flat: bool) -> tuple[sp.Expr, ...]:
    """The length of a unit step in each coordinate."""
    return (sp.S.One, r, r * sp.sin(theta)) if axes == SPHERICAL and not flat else (sp.S.One,) * 3


def gradient(scalar: sp.Expr, axes: Axes) -> sp.Matrix:
    return sp.Matrix([_slope(scalar, axis) / scale for axis, scale in zip(axes, _scales(axes, False), strict=True)])


def divergence(field: sp.Matrix, axes: Axes) -> sp.Expr:
    h = _scales(axes, False)
    return sp.Add(*(_slope(h[i - 1] * h[i - 2] * field[i], axes[i]) for i in range(3))) / sp.Mul(*h)


def curl(field: sp.Matrix, axes: Axes, *, flat: bool = False) -> sp.Matrix:
    """With `flat`, the axes are a local Cartesian frame, whatever their names."""
    h = _scales(axes, flat)
    pairs = ((1, 2), (2, 0), (0, 1))
    turns = ((_slope(h[j] * field[j], axes[i]) - _slope(h[i] * field[i], axes[j])) / (h[i] * h[j]) for i, j in pairs)
    return sp.Matrix(list(turns))
