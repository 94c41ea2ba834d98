"""The Mie coefficients of layered spheres, in doubles or double-doubles, with all orders in one table.

docs/mie-proofs.md has the formulas. Tables are indexed [order, sphere]. An `error` is how far a value moves, to first
order, if each step before it has a relative error of 1.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from emproof.numerics.mie.double_double import DoubleDouble, rounded, two_product, two_sum
from emproof.numerics.mie.series import EPSILON, Array, Order, last_order, start_order

Number: TypeAlias = Any  # an array of doubles, or a DoubleDouble

_EXTENDED_ERROR = 2.0**-20  # beside that of doubles; it is what the downward run remembers of its start
_CACHED_ENTRIES = 8192  # double-doubles take many passes over each array, which are quick only in the cache


class _Ratios(NamedTuple):
    """At one radius: z f_{n+1} / f_n for psi, and z f_{n-1} / f_n for the second solution."""

    regular: Number
    second: Number
    square: Array  # |z|^2

    def rows(self, rows: slice) -> "_Ratios":
        return _Ratios(self.regular[rows], self.second[rows], self.square)


class _Layer(NamedTuple):
    inner: _Ratios
    outer: _Ratios
    decay: Array  # (z1 / z2) (xi_n(z2) / xi_n(z1))^2


def _slices(table: Array) -> Iterator[slice]:
    step = max(1, _CACHED_ENTRIES // table[0].size)
    return (slice(start, start + step) for start in range(0, len(table), step))


def _continued_fraction(square: Number, start: Number, constants: Array) -> Number:
    """A row for each step u -> square / (constant - u)."""
    top = rounded(square)
    table = np.empty((len(constants) + 1, *top.shape), np.result_type(top, rounded(start)))
    table[0] = rounded(start)
    for constant, previous, row in zip(constants.tolist(), table, table[1:], strict=False):
        np.subtract(constant, previous, out=row)
        if not row.all():
            row[row == 0] = constant * EPSILON  # no worse than any other rounding
        np.divide(top, row, out=row)
    return _refined(square, start, constants, table) if isinstance(square, DoubleDouble) else table[1:]


def _refined(square: DoubleDouble, start: Number, constants: Array, table: Array) -> DoubleDouble:
    """Find what each step lost, for many steps at once, and carry these losses along in doubles."""
    values, column = table[1:], constants.reshape(-1, *[1] * (table.ndim - 1))
    corrections, denominators = np.empty((2, *values.shape), values.dtype)
    for rows in _slices(values):
        denominators[rows], lost = two_sum(column[rows], -table[:-1][rows])
        product, error = two_product(values[rows], denominators[rows])
        corrections[rows] = (square.high - product) - error + square.low - values[rows] * lost
    previous = rounded(start - table[0])
    for value, denominator, correction in zip(values, denominators, corrections, strict=True):
        correction += value * previous
        correction /= denominator - previous
        previous = correction
    return DoubleDouble(*two_sum(values, corrections))


def _ratios(z: Number, orders: int, second_at_zero: Number | None) -> _Ratios:
    top, square = int(start_order(rounded(z), np.asarray(orders)).max()), z * z
    regular = _continued_fraction(square, np.zeros(1), np.arange(2.0 * top + 3, 4, -2))[: -orders - 1 : -1]
    if second_at_zero is None:
        return _Ratios(regular, regular, abs(square))
    return _Ratios(regular, _continued_fraction(square, second_at_zero, np.arange(1.0, 2 * orders, 2)), abs(square))


def _shells(m: Number, x: Array, orders: int) -> list[_Layer]:
    """All layers but the core. With Im m >= 0, xi has no zeros and falls outwards."""
    if len(x) == 1:
        return []
    z = m[1:, None] * np.stack([x[:-1], x[1:]], axis=1)  # [layer, inner or outer, sphere]
    regular, second, square = _ratios(z, orders, 1j * z)
    steps = rounded(second)[:, :, 0] / rounded(second)[:, :, 1] * (x[1:] / x[:-1])
    phase = 2j * (z[:, 1] - z[:, 0])
    first = x[:-1] / x[1:] * np.exp(rounded(phase)) * (1 + rounded(phase - rounded(phase)))
    decays = first * np.cumprod(steps * steps, axis=0)

    def edge(layer: int, side: int) -> _Ratios:
        return _Ratios(regular[:, layer, side], second[:, layer, side], square[layer, side])

    return [_Layer(edge(layer, 0), edge(layer, 1), decays[:, layer]) for layer in range(len(x) - 1)]


def _ratio_error(ratio: Number, square: Array, n: Array) -> Array:
    """By the differential equation that all the ratios obey."""
    size = abs(ratio)
    return np.asarray(size * (size + (2 * n + 1)) + square)


def _through(layer: _Layer, n: Array, ratio: Number, error: Array, unit: float) -> tuple[Number, Array]:
    """T at the outer edge of a layer from T at its inner edge. `unit` is the error of one step."""
    inner, outer, decay = layer
    q1, q2 = 2 * n + 1 - inner.second, 2 * n + 1 - outer.second
    sigma, pi1, pi2 = 1 / (q1 - ratio), 1 / (q1 - inner.regular), 1 / (q2 - outer.regular)
    h = (ratio - inner.regular) * sigma * pi1 * decay
    total = pi2 + h

    p1_error, p2_error = (unit * _ratio_error(edge.regular, edge.square, n) for edge in (inner, outer))
    q1_error, q2_error = (unit * (_ratio_error(edge.second, edge.square, n) + 2 * n + 1) for edge in (inner, outer))
    decay_error = 2 * np.sqrt(n) + unit * (n + np.sqrt(outer.square))  # the product is always taken in doubles
    shifted = abs(decay) * (error * abs(sigma) ** 2 + p1_error * abs(pi1) ** 2) + p2_error * abs(pi2) ** 2
    shifted += abs(h) * (decay_error + q1_error * (abs(pi1) + abs(sigma)) + q2_error * (abs(total) + abs(pi2)))
    return (outer.regular * pi2 + q2 * h) / total, shifted / abs(total) ** 2


def _interior(
    n: Array, core: _Ratios, shells: list[_Layer], contrasts: Number | None, unit: float
) -> tuple[Number, Array]:
    """T just outside the sphere, and its error. Only that of a_n has `contrasts`: outer over inner permittivity."""
    ratio, error = core.regular, unit * _ratio_error(core.regular, core.square, n)
    for place in range(len(shells) + 1):
        if contrasts is not None:
            error = (error + unit * (2 * n + 1)) * abs(contrasts[place]) + unit * (2 * n + 1)
            ratio = n + 1 - (n + 1 - ratio) * contrasts[place]
        if place < len(shells):
            ratio, error = _through(shells[place], n, ratio, error, unit)
    return ratio, error


def _coefficient(n: Array, outside: _Ratios, wronskian: Array, ratio: Number, error: Array, unit: float) -> Order:
    """One row of an `Order`. Doubles serve from the differences on, which is where digits cancel."""
    singular = 2 * n + 1 - outside.second
    top, bottom = rounded(outside.regular - ratio), rounded(singular - ratio)
    p = top * (wronskian / rounded(singular - outside.regular))
    denominator = p - 1j * bottom
    squared = abs(denominator) ** 2
    value = p * denominator.conj() / squared
    moduli, last_steps = abs(value), 1 + np.sqrt(n)
    errors = (error + unit * outside.square) * wronskian / squared + unit * (2 * n + 1) * moduli
    real_share = moduli + abs(top.imag) * (1 / abs(top) + 1 / abs(bottom))
    return Order(value, moduli, errors + last_steps * moduli, errors + last_steps * moduli * np.fmin(real_share, 1))


def coefficients(m: Array, x: Array, *, extended: bool) -> Iterator[Order]:
    """The orders 1, 2, ... from `m` and `x`, each indexed [layer, sphere]."""
    number, unit = (DoubleDouble, _EXTENDED_ERROR) if extended else (np.asarray, 1.0)
    size, orders = x[-1], int(last_order(x[-1]).max())
    m = np.where(m.imag < 0, -m, m)  # only its square matters
    index = number(np.concatenate([m, np.ones_like(m[:1])]))
    steps = index[1:] / index[:-1]
    contrasts = steps * steps
    core, shells = _ratios(index[0] * x[0], orders, None), _shells(index[:-1], x, orders)
    outside = _ratios(number(size), orders, -size * np.tan(size))
    wronskians = size / np.cos(size) ** 2 * np.cumprod((rounded(outside.second) / size) ** 2, axis=0)
    for rows in _slices(wronskians):
        n = np.arange(1.0, orders + 1)[rows, None]
        parts = [_Layer(inner.rows(rows), outer.rows(rows), decay[rows]) for inner, outer, decay in shells]
        interiors = (_interior(n, core.rows(rows), parts, each, unit) for each in (contrasts, None))
        kinds = [_coefficient(n, outside.rows(rows), wronskians[rows], *interior, unit) for interior in interiors]
        yield from map(Order, *(np.stack(both, axis=1) for both in zip(*kinds, strict=True)))
