"""The transforms between a tangential field on the sphere and its coefficients on the vector harmonics C and B.

Here B = (θ̂ ∂Y/∂θ + φ̂ (∂Y/∂φ)/sin θ) / √(n(n+1)) and C = B × r̂, so that each has a mean square of 1. Fields are
indexed [..., θ̂ or φ̂, ring, azimuth] and coefficients [..., C or B, n, m].

One table of y/sin θ serves for ∂y/∂θ too, since ∂y_n/∂θ = (n a[n+1] y_(n+1) - (n+1) a[n] y_(n-1)) / sin θ. For m = 0,
where y/sin θ has poles, ∂y_n^0/∂θ = √(n(n+1)) y_n^1 takes its place.
"""

import numpy as np
from scipy.fft import fft, ifft

from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.waves.coefficients import existing, signed_orders
from emproof.numerics.waves.grid import Grid, weighted_rings
from emproof.numerics.waves.legendre import recurrence_coefficients, sum_over_degree, sum_over_theta


def _table_orders(order: int) -> Indices:
    return np.maximum(np.arange(order + 1), 1)


def _pair_orders(values: Complexes) -> Reals:
    """[i, m, column] as real [|m|, i, column], since y_n^-m = (-1)^m y_n^m lets m and -m share a table."""
    m = np.arange(values.shape[1] // 2 + 1)
    paired = np.empty((len(m), len(values), 2, values.shape[2]), complex)
    paired[:, :, 0] = values[:, : len(m)].swapaxes(0, 1)
    paired[:, :, 1] = values[:, -m].swapaxes(0, 1)
    paired[1::2, :, 1] *= -1
    return paired.reshape(len(m), len(values), -1).view(float)


def _split_orders(paired: Reals) -> Complexes:
    """Back to [i, m, column], with the columns of m and of -m side by side in `paired`."""
    positive, negative = np.split(paired.view(complex).swapaxes(0, 1), 2, axis=2)
    return np.concatenate([positive, negative[:, :0:-1]], axis=1)


def _stencil(degree: int, order: int) -> tuple[Reals, Reals, Complexes]:
    """The weights [n, m] of the table's n + 1 and n - 1 in B_θ (for m ≠ 0), and of its n in B_φ."""
    m = signed_orders(order)
    n = np.arange(degree + 1.0)[:, None]
    a = recurrence_coefficients(degree + 1, m) * (m != 0)
    norm = existing(degree, order) / np.sqrt(np.maximum(n * (n + 1), 1))
    return norm * n * a[1:], -norm * (n + 1) * a[:-1], 1j * m * norm


def analyse(grid: Grid, field: Complexes, degree: int | None = None) -> Complexes:
    """The coefficients of `field` up to `degree`; exact if the grid determines all the waves in it."""
    degree = grid.degree if degree is None else degree
    if not 1 <= degree <= grid.degree:
        raise ModelError(f"the degree must lie between 1 and {grid.degree} on this grid, and is {degree}")
    order = min(degree, grid.order)
    m = signed_orders(order)
    rings = fft(field.reshape(-1, grid.rings, grid.azimuths), norm="forward")[..., m] * np.exp(-1j * m * grid.first_phi)
    theta, weighted = weighted_rings(grid, rings.transpose(1, 2, 0), degree)
    weighted[:, 0] *= np.sin(theta)[:, None]
    sums = _split_orders(sum_over_theta(theta, _table_orders(order), degree + 1, _pair_orders(weighted)))
    sums = np.ascontiguousarray(sums.transpose(2, 0, 1)).reshape(*field.shape[:-2], degree + 2, len(m))

    above, below, around = _stencil(degree, order)
    slope, turn = above * sums[..., 1:, :], around.conj() * sums[..., :-1, :]
    slope[..., 1:, :] += below[1:] * sums[..., :-2, :]
    slope[..., 0] = sums[..., :-1, 0]
    return np.stack([turn[..., 0, :, :] - slope[..., 1, :, :], slope[..., 0, :, :] + turn[..., 1, :, :]], axis=-3)


def synthesise_rings(coefficients: Complexes, theta: Reals) -> Complexes:
    """The factors of exp(jmφ) in the field at each `theta`, as [..., θ̂ or φ̂, θ, m]."""
    degree, order = coefficients.shape[-2] - 1, coefficients.shape[-1] // 2
    above, below, around = _stencil(degree, order)
    of_slope = np.stack([coefficients[..., 1, :, :], -coefficients[..., 0, :, :]], axis=-3)
    terms = np.zeros((*coefficients.shape[:-2], degree + 2, 2 * order + 1), complex)
    terms[..., :-1, :] = around * coefficients
    terms[..., 1:, :] += above * of_slope
    terms[..., :-2, :] += below[1:] * of_slope[..., 1:, :]
    terms[..., :-1, 0] = of_slope[..., 0]

    paired = _pair_orders(terms.reshape(-1, *terms.shape[-2:]).transpose(1, 2, 0))
    rings = _split_orders(sum_over_degree(theta, _table_orders(order), paired))
    rings[:, 0] *= np.sin(theta)[:, None]
    return rings.transpose(2, 0, 1).reshape(*terms.shape[:-2], len(theta), 2 * order + 1)


def synthesise(grid: Grid, coefficients: Complexes) -> Complexes:
    """The field of `coefficients` on `grid`."""
    m = signed_orders(coefficients.shape[-1] // 2)
    rings = synthesise_rings(coefficients, grid.theta) * np.exp(1j * m * grid.first_phi)
    bins = np.zeros((*rings.shape[:-1], grid.azimuths), complex)
    for column, place in enumerate(m % grid.azimuths):  # on a coarse grid, several orders share a bin
        bins[..., place] += rings[..., column]
    return np.asarray(ifft(bins, norm="forward"))
