"""The impedance matrix: Galerkin's method on the mixed-potential equation, so it is symmetric."""

import math

import numpy as np

from emproof.numerics.wires.kernel import GAUSS_POINTS, NearPairs
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.space import MIRROR, Z0, Complexes, Reals, squared_distances

_BLOCK = 16  # elements at a time, so that the work stays in the processor's cache
_TINY = 1e-3  # kΔ, below which rounding in the charge term would show in the radiation resistance


def impedance_matrix(mesh: Mesh, k: float, ohms_per_metre: Complexes) -> Complexes:
    """Ohms between the basis functions at wavenumber `k`, with the series impedance of each element's metal."""
    points, currents = mesh.quadrature(k, 2)
    charges, tangents, radii = _charge_weights(mesh, k), mesh.tangents, mesh.elements.radii
    metal = currents @ currents.transpose(0, 2, 1) * (2 * ohms_per_metre / mesh.elements.lengths)[:, None, None]
    currents, charges = currents * math.sqrt(Z0 * k / (4 * math.pi)), charges * math.sqrt(Z0 / (4 * math.pi * k))
    halves, signs = mesh.basis
    count, tiny = len(radii), k * np.median(mesh.elements.lengths) < _TINY
    triangle = np.zeros((len(halves), len(halves)), complex)
    for start in range(0, count, _BLOCK):
        rows, rest = slice(start, start + _BLOCK), slice(start, None)
        size = len(radii[rows])
        by_half = np.zeros((count, 2, size, 2), complex)
        for near, flip, sign in zip(mesh.near, (np.ones(3), MIRROR), (1, -1), strict=False):
            distances = _distances(points[rows], points[rest] * flip, radii[rest])
            kernel = _kernel(distances, k, near, start)
            aligned = (sign * flip * tangents[rest]) @ tangents[rows].T
            by_half[rest] += _weigh(kernel, currents[rows], currents[rest]) * aligned[:, None, :, None]
            if tiny:
                kernel.real = _less_constant(kernel.real, distances, k)
            by_half[rest] -= _weigh(kernel, charges[rows], sign * charges[rest])
        own = np.arange(size)
        by_half[start + own, :, own, :] += metal[rows]
        by_half[rows] /= 2  # the transpose, which is added at the end, holds this block again
        columns = mesh.to_basis(by_half.reshape(2 * count, 2 * size)).T
        for half, weight in zip(halves.T - 2 * start, signs.T, strict=True):
            here = (half >= 0) & (half < 2 * size)
            triangle[here] += weight[here, None] * columns[half[here]]
    return triangle + triangle.T


def _charge_weights(mesh: Mesh, k: float) -> Reals:
    """The derivative of each half at the Gauss points, scaled so that no charge is lost."""
    slopes = np.cos(k * mesh.elements.lengths[:, None] * GAUSS_POINTS)
    slopes /= slopes.sum(axis=1, keepdims=True)
    return np.stack([-slopes[:, ::-1], slopes], axis=1)


def _distances(tests: Reals, sources: Reals, radii: Reals) -> Reals:
    """The reduced kernel's R between the Gauss points of two runs of elements that begin with the same one."""
    spread = np.repeat(radii**2 / 2, 2)
    distances = squared_distances(tests.reshape(-1, 3), sources.reshape(-1, 3))
    distances += spread
    distances += spread[: len(distances), None]
    return np.sqrt(distances, out=distances)


def _less_constant(radiating: Reals, distances: Reals, k: float) -> Reals:
    """sin(kR)/R - k without cancellation. The constant does nothing, since no basis function has a net charge."""
    square = (k * distances) ** 2
    series = -k * square / 6 * (1 - square / 20 * (1 - square / 42 * (1 - square / 72)))
    return np.where(square < 0.01, series, radiating - k)


def _kernel(distances: Reals, k: float, near: NearPairs, start: int) -> Complexes:
    """j exp(-jkR)/R between the Gauss points of two runs of elements that both begin at `start`."""
    tests, sources = (points // 2 for points in distances.shape)
    # One tangent gives both sine and cosine, and numpy vectorises it where it does not vectorise them.
    tangent = np.tan(distances * (k / 2))
    square = tangent * tangent
    scale = 1 / ((1 + square) * distances)
    kernel = np.empty(distances.shape, complex)
    np.multiply(2 * tangent, scale, out=kernel.real)
    np.multiply(1 - square, scale, out=kernel.imag)

    pairs = slice(*np.searchsorted(near.first, [start, start + tests]))
    i, j, values = near.first[pairs] - start, near.second[pairs] - start, near.values[pairs]
    mirrored = (j < tests) & (i != j)
    i, j = np.concatenate([i, j[mirrored]]), np.concatenate([j, i[mirrored]])
    values = np.concatenate([values, values[mirrored].transpose(0, 2, 1)])
    shape = (tests, 2, sources, 2)
    dynamic = -2 * square.reshape(shape)[i, :, j, :] * scale.reshape(shape)[i, :, j, :]  # (cos kR - 1)/R
    kernel.reshape(shape).imag[i, :, j, :] = values + dynamic
    return kernel


def _weigh(kernel: Complexes, tests: Reals, sources: Reals) -> Complexes:
    """Sum over the Gauss points on both sides, giving [source element, half, test element, half]."""
    rows = (tests @ kernel.view(float).reshape(len(tests), 2, -1)).view(complex).reshape(2 * len(tests), -1)
    columns = np.ascontiguousarray(rows.T).view(float).reshape(len(sources), 2, -1)
    return np.reshape((sources @ columns).view(complex), (len(sources), 2, len(tests), 2))
