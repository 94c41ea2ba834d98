"""What the evaluator knows of a function in double precision, and the helpers that the families share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Compute = Callable[..., Any]
EPSILON = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Function:
    compute: Compute
    relative_error: float = 4 * EPSILON
    """On exact operands. What the operands' own errors add is found by moving them."""
    absolute_error: float = 0.0
    """What remains beside a zero."""
    cost: int = 2
    """The time for one value, in additions."""
    route: str = ""
    """How it is computed, where that is by another physical route than its definition."""


def is_real(*operands: Array) -> bool:
    return not any(np.iscomplexobj(operand) for operand in operands)


def is_whole(x: Array) -> Array:
    return np.asarray(x == np.round(np.real(x)))


def as_complex(z: Array) -> Array:
    """Adding 0j clears a negative zero, which would take the lower side of a cut."""
    return np.asarray(z + 0j)


def real_or_nan(z: Array) -> Array:
    return np.where(np.imag(z) == 0, np.real(z), np.nan)


def complex_if_negative(z: Array) -> Array:
    """The operand for a root or a power, whose result then stays real where it can."""
    return z if is_real(z) and (z >= 0).all() else as_complex(z)


def continued(function: Compute, in_plane: Compute | None = None) -> Compute:
    """A function that is real where it can be. Elsewhere it, or `in_plane`, gets its last operand as complex."""

    def compute(*operands: Array) -> Any:
        if is_real(*operands) and not np.isnan(value := function(*operands)).any():
            return value
        return (in_plane or function)(*operands[:-1], as_complex(operands[-1]))

    return compute


def one_by_one(function: Compute) -> Compute:
    """Vectorise a function of single numbers, which raises ValueError or ArithmeticError outside its domain."""

    def single(*operands: complex) -> complex:
        if not np.isfinite(operands).all():
            return np.nan
        try:
            return complex(function(*(operand if operand.imag else operand.real for operand in operands)))
        except (ValueError, ArithmeticError, TypeError):
            return np.nan

    def compute(*operands: Array) -> Array:
        values: Array = np.vectorize(single, otypes=[complex])(*operands)
        return values.real if is_real(*operands) and not values.imag.any() else values

    return compute
