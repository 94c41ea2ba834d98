"""The functions that numpy alone can give."""

from functools import reduce
from typing import Any

import numpy as np

from emproof.numerics.functions.record import (
    EPSILON,
    Array,
    Compute,
    Function,
    as_complex,
    continued,
    is_real,
    is_whole,
)

_MAX_PERIODS = 1e14  # beyond it, all neighbouring doubles may have one parity or remainder, right or not


def _counterclockwise(function: Compute) -> Compute:
    """For cuts along the real axis beyond -1 and 1: the right one takes the value from below."""
    return continued(function, lambda z: function(np.where((z.imag == 0) & (z.real > 1), z.conj(), z)))


_log, _sqrt = continued(np.log), continued(np.sqrt)
_asin, _atanh = _counterclockwise(np.arcsin), _counterclockwise(np.arctanh)


def _atan(z: Array) -> Any:
    return np.arctan(z) if is_real(z) else -1j * _atanh(1j * z)


def _asinh(z: Array) -> Any:
    return np.arcsinh(z) if is_real(z) else -1j * _asin(1j * z)


def _power(base: Array, exponent: Array) -> Any:
    if is_real(base, exponent) and ((base >= 0) | is_whole(exponent)).all():
        return np.where((base == -1) & (abs(exponent) > _MAX_PERIODS), np.nan, np.power(base, exponent))
    return np.power(as_complex(base), exponent)


def _argument(z: Array) -> Any:
    return np.where(z == 0, np.nan, np.angle(as_complex(z)))


def _by_parts(function: Compute) -> Compute:
    return lambda z: function(z) if is_real(z) else function(z.real) + 1j * function(z.imag)


def _of_reals(function: Compute) -> Compute:
    def compute(*operands: Array) -> Any:
        real = reduce(np.logical_and, (np.imag(operand) == 0 for operand in operands))
        return np.where(real, function(*map(np.real, operands)), np.nan)

    return compute


_ROUNDED: dict[str, Compute] = {
    **{name: getattr(np, name) for name in "sin cos tan sinh cosh tanh exp".split()},
    "cot": lambda z: 1 / np.tan(z),
    "sec": lambda z: 1 / np.cos(z),
    "csc": lambda z: 1 / np.sin(z),
    "coth": lambda z: 1 / np.tanh(z),
    "sech": lambda z: 1 / np.cosh(z),
    "csch": lambda z: 1 / np.sinh(z),
    "sinc": lambda z: np.where(z == 0, 1, np.sin(z) / z),
    "asin": _asin,
    "acos": _counterclockwise(np.arccos),
    "atan": _atan,
    "acot": lambda z: np.where(z == 0, np.pi / 2, _atan(1 / z)),
    "asinh": _asinh,
    "acosh": continued(np.arccosh),
    "atanh": _atanh,
    "acoth": lambda z: _atanh(1 / z) if z.all() else np.where(z == 0, 0.5j * np.pi, _atanh(1 / z)),
    "atan2": _of_reals(lambda y, x: _argument(x + 1j * y)),
    "log": lambda z, base=None: _log(z) if base is None else _log(z) / _log(base),
    "log10": lambda z: _log(z) / np.log(10),
    "sqrt": _sqrt,
    "cbrt": continued(lambda z: z ** (1 / 3)),
    "arg": _argument,
}
# Of real operands, these round nothing.
_EXACT: dict[str, Compute] = {
    "abs": np.abs,
    "sign": np.sign,
    "floor": _by_parts(np.floor),
    "ceiling": _by_parts(np.ceil),
    "Min": _of_reals(lambda *values: reduce(np.minimum, values)),
    "Max": _of_reals(lambda *values: reduce(np.maximum, values)),
    "Mod": _of_reals(lambda x, period: np.where(abs(x) > _MAX_PERIODS * abs(period), np.nan, np.mod(x, period))),
    "KroneckerDelta": lambda first, second: np.asarray(first == second, float),
}
FUNCTIONS = {
    **{name: Function(compute, cost=4) for name, compute in _ROUNDED.items()},
    **{name: Function(compute, relative_error=0.0) for name, compute in _EXACT.items()},
    "pow": Function(_power, relative_error=16 * EPSILON, cost=4),
    # Only for `plain_values`: estimates have their own arithmetic.
    "add": Function(lambda *terms: reduce(np.add, terms), cost=1),
    "mul": Function(lambda *factors: reduce(np.multiply, factors), cost=1),
    "neg": Function(np.negative, cost=1),
    "div": Function(np.divide, cost=1),
    "re": Function(np.real, cost=1),
    "im": Function(np.imag, cost=1),
    "conjugate": Function(np.conjugate, cost=1),
}
CONSTANTS: dict[str, complex] = {"pi": np.pi, "I": 1j, "E": np.e, "EulerGamma": np.euler_gamma, "oo": np.inf}
