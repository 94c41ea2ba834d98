"""Normalised Legendre functions by the recurrence in n, and sums over them.

With Y_n^m = y_n^m(θ) exp(jmφ), the tables hold y_n^m / sin θ for m >= 1, which is finite at the poles, and y_n^0.
"""

from collections.abc import Iterator

import numpy as np

from emproof.numerics.arrays import Indices, Reals

_DEGREES_PER_BLOCK = 16  # enough for matrix products to pay, while memory grows only as the square of the degree


def recurrence_coefficients(degree: int, orders: Indices) -> Reals:
    """The a[n, m] of cos θ y_n = a[n + 1] y_(n+1) + a[n] y_(n-1), for n up to `degree`."""
    n = np.arange(degree + 1.0)[:, None]
    return np.asarray(np.sqrt(np.maximum(n**2 - orders**2, 0) / abs(4 * n**2 - 1)))


def _first_of_order(theta: Reals, orders: Indices) -> Reals:
    """The table's entry at n = m, with the Condon-Shortley sign."""
    m = np.arange(1, orders[-1] + 1)
    scale = np.concatenate([[1], np.cumprod(-np.sqrt(1 + 0.5 / m))])
    powers = np.cumprod(np.broadcast_to(np.sin(theta), (len(m), len(theta))), axis=0)
    over_sine = np.concatenate([np.ones((2, len(theta))), powers])
    return np.asarray(scale[orders, None] * over_sine[orders])


def blocks(theta: Reals, orders: Indices, degree: int) -> Iterator[tuple[slice, Reals]]:
    """Yield a range of n and its table [n, row, θ], which the next one overwrites.

    `orders` gives the m >= 0 of each row, rising. A table stops at the last row that its degrees reach.
    """
    a = recurrence_coefficients(degree, orders)[:, :, None]
    cosine, first = np.cos(theta), _first_of_order(theta, orders)
    rows_below = np.searchsorted(orders, np.arange(degree + 2)).tolist()
    inverse = np.divide(1, a, out=np.zeros_like(a), where=a > 0)
    table = np.zeros((_DEGREES_PER_BLOCK + 2, len(orders), len(theta)))
    scratch = np.empty_like(first)
    for start in range(0, degree + 1, _DEGREES_PER_BLOCK):
        stop = min(start + _DEGREES_PER_BLOCK, degree + 1)
        table[:2] = table[-2:]
        for place, n in enumerate(range(start, stop), 2):
            running, begun = rows_below[n], rows_below[n + 1]
            new = np.multiply(table[place - 1, :running], cosine, out=table[place, :running])
            new -= np.multiply(table[place - 2, :running], a[n - 1, :running], out=scratch[:running])
            new *= inverse[n, :running]
            table[place, running:begun] = first[running:begun]
        yield slice(start, stop), table[2 : 2 + stop - start, : rows_below[stop]]


def sum_over_theta(theta: Reals, orders: Indices, degree: int, values: Reals) -> Reals:
    """Σ_θ table[n, row, θ] values[row, θ, column], as [row, n, column], for θ symmetric about the equator."""
    half, columns = (len(theta) + 1) // 2, values.shape[2]
    hemispheres = np.concatenate([values[:, :half], values[:, : -half - 1 : -1]], axis=2)
    hemispheres[:, len(theta) // 2 :, columns:] = 0  # a ring on the equator counts once
    sums = np.zeros((len(orders), degree + 1, columns))
    parity = 1 - 2 * ((orders[:, None, None] + np.arange(degree + 1)[:, None]) % 2)
    for degrees, table in blocks(theta[:half], orders, degree):
        rows = table.shape[1]
        both = table.transpose(1, 0, 2) @ hemispheres[:rows]
        sums[:rows, degrees] = both[..., :columns] + parity[:rows, degrees] * both[..., columns:]
    return sums


def sum_over_degree(theta: Reals, orders: Indices, values: Reals) -> Reals:
    """Σ_n table[n, row, θ] values[row, n, column], as [row, θ, column]."""
    sums = np.zeros((len(orders), len(theta), values.shape[2]))
    for degrees, table in blocks(theta, orders, values.shape[1] - 1):
        rows = table.shape[1]
        sums[:rows] += table.transpose(1, 2, 0) @ values[:rows, degrees]
    return sums


def whole_table(theta: Reals, order: int, degree: int) -> Reals:
    """The table [n, m, θ] for m = 0, ..., order."""
    whole = np.zeros((degree + 1, order + 1, len(theta)))
    for degrees, table in blocks(theta, np.arange(order + 1), degree):
        whole[degrees, : table.shape[1]] = table
    return whole
