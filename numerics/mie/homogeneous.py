"""The Mie coefficients of homogeneous spheres in doubles, order by order, as fast as numpy allows."""

from collections.abc import Iterator

import numpy as np

from emproof.numerics.mie.series import Array, Order, last_order, start_order


def _psi_ratios(z: Array, square: Array, orders: Array) -> list[Array]:
    """z psi_{n+1}(z) / psi_n(z) for n = 1, 2, ...: a row for each order, with the spheres that need it."""
    starts = np.maximum.accumulate(start_order(z, orders)).astype(int)
    downward = np.arange(starts[-1], 0, -1)
    running, kept = np.searchsorted(starts, downward).tolist(), np.searchsorted(orders, downward).tolist()
    ratios, rows = np.zeros_like(square), []
    for n, first, first_kept in zip(downward.tolist(), running, kept, strict=True):
        part = ratios[first:]
        np.divide(square[first:], np.subtract(2 * n + 3, part, out=part), out=part)
        if first_kept < len(ratios):
            rows.append(ratios[first_kept:].copy())
    return rows[::-1]


def coefficients(m: Array, x: Array) -> Iterator[Order]:
    """The orders 1, 2, ... of spheres sorted by x, each for those at the end that still need it.

    Either coefficient is p / (p - i q), with p = (psi_n / chi_n) (P - T) and q = Q - T. P and Q are the ratios
    x f_{n+1} / f_n of psi and chi at x, and T comes from that of psi at m x. Unlike the textbook form, p does not
    cancel at small x. `wronskian` is (psi_n / chi_n) (Q - P), which has a recurrence of its own.
    """
    eps, square, orders = m * m, x * x, last_order(x)
    insides, regulars = _psi_ratios(m * x, eps * square, orders), _psi_ratios(x, square, orders)
    inverse_eps, inverse_size, inside_square = 1 / eps, 1 / abs(eps), abs(eps) * square
    chi = np.cos(x) / x + np.sin(x)
    wronskian, singular = x / chi**2, 3 - x * np.cos(x) / chi
    for n, (inside, regular) in enumerate(zip(insides, regulars, strict=True), 1):
        rest = slice(-len(inside), None)
        wronskian, singular, square = wronskian[rest], singular[rest], square[rest]
        # In place wherever possible: fresh arrays of this size cost more than the arithmetic does.
        interior = np.empty((2, len(inside)), inside.dtype)
        np.subtract(inside, n + 1, out=interior[0])
        interior[0] *= inverse_eps[rest]
        interior[0] += n + 1
        interior[1] = inside
        pair = regular - interior
        pair *= wronskian / (singular - regular)
        denominator = np.subtract(interior, singular, out=interior)
        denominator *= 1j
        denominator += pair
        errors = np.reciprocal(np.square(abs(denominator)))
        pair *= np.conjugate(denominator, out=denominator)
        pair *= errors
        moduli = abs(pair)

        # The slope in T is wronskian / |p - i q|^2, and the ratio's differential equation bounds how far T moves.
        size = abs(inside)
        shift = size * (size + (2 * n + 1)) + inside_square[rest]
        errors[0] *= (shift + (2 * n + 1)) * inverse_size[rest] + (2 * n + 1) + square
        errors[1] *= shift + square
        errors *= wronskian
        errors += (2 * n + 1) * moduli
        yield Order(pair, moduli, errors)

        step = square / singular
        wronskian, singular = wronskian * step / singular, 2 * n + 3 - step
