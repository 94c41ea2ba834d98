"""The impedance matrix: Galerkin's method on the mixed-potential equation, so it is symmetric.

Only one triangle is computed, in strips of a few test elements against all source elements from there on. Arrays
are indexed [test point or half, source point or half, test element, source element], so the long axis is last.
"""

import math
from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.vacuum import Z0
from emproof.numerics.wires.kernel import GAUSS_POINTS, NearPairs
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.phases import sine_and_versine
from emproof.numerics.wires.space import MIRROR

_PAIRS_AT_ONCE = 12_000  # so that the work stays in the processor's cache
_TINY = 1e-3  # kΔ, below which rounding in the charge term would show in the radiation resistance


@dataclass(frozen=True, eq=False)
class _Elements:
    """What the strips need of each element; that is the last index of every array."""

    points: Reals
    """[xyz, Gauss point]"""
    spreads: Reals
    """Half the square of the radius."""
    tangents: Reals
    currents: Reals
    """The weights of the sum over the Gauss points in the even shape, and of their difference in the odd one."""
    charges: Reals
    """The weights of the difference in the even shape, and of the sum in the odd one."""

    def __getitem__(self, part: slice) -> "_Elements":
        return _Elements(*(array[..., part] for array in vars(self).values()))

    def image(self) -> "_Elements":
        points, tangents = self.points * MIRROR[:, None, None], self.tangents * MIRROR[:, None]
        return _Elements(points, self.spreads, tangents, -self.currents, -self.charges)


def impedance_matrix(mesh: Mesh, k: float, ohms_per_metre: Complexes) -> Complexes:
    """Ohms between the basis functions at wavenumber `k`, with the series impedance of each element's metal."""
    elements, lengths = _describe(mesh, k), mesh.elements.lengths
    sources = [elements, elements.image()][: len(mesh.near)]
    metal = elements.currents**2 * (16 * math.pi / (Z0 * k)) * ohms_per_metre / lengths
    tiny = bool(k * np.median(lengths) < _TINY)
    halves, signs = mesh.basis
    triangle = np.zeros((len(halves), len(halves)), complex)
    start = 0
    while start < len(lengths):
        size = min(max(4, _PAIRS_AT_ONCE // (len(lengths) - start)), len(lengths) - start)
        tests, own = elements[start : start + size], np.arange(size)
        strip = _strip(tests, sources[0][start:], k, mesh.near[0], start, tiny)
        if mesh.antenna.ground:
            strip += _strip(tests, sources[1][start:], k, mesh.near[1], start, tiny)
        for shape in (0, 1):
            strip[shape, shape, own, own] += metal[shape, start : start + size]
        strip[..., :size] /= 2  # the transpose, which is added at the end, holds this block again
        _add_strip(triangle, strip, halves - 2 * start, signs)
        start += size
    return _plus_transpose(triangle)


def _describe(mesh: Mesh, k: float) -> _Elements:
    """An element's two halves are the difference and the sum of an even shape and an odd one."""
    points, weights = mesh.quadrature(k, 2)
    low, high = weights[:, 1].T
    currents = np.stack([high + low, high - low]) / 2
    # The derivative at the Gauss points is scaled so that no charge is lost.
    low, high = np.cos(k * mesh.elements.lengths * GAUSS_POINTS[:, None])
    charges = np.stack([(high - low) / (high + low), np.ones(len(low))]) / 2
    return _Elements(
        np.ascontiguousarray(points.T),
        mesh.elements.radii**2 / 2,
        np.ascontiguousarray(mesh.tangents.T),
        currents * math.sqrt(Z0 * k / (4 * math.pi)),
        charges * math.sqrt(Z0 / (4 * math.pi * k)),
    )


def _strip(tests: _Elements, sources: _Elements, k: float, near: NearPairs, start: int, tiny: bool) -> Complexes:
    """Ohms between the even and odd shapes of two runs of elements that both begin at `start`."""
    distances = _distances(tests, sources)
    kernel = _kernel(distances, k, near, start)
    moments = _sums_and_differences(kernel)
    current_weights = (
        tests.currents[:, None, :, None] * sources.currents[:, None] * (tests.tangents.T @ sources.tangents)
    )
    parts = moments * current_weights
    if tiny:
        kernel[0] = _less_constant(kernel[0], distances, k)
        moments = _sums_and_differences(kernel)
    crossed = moments[:, ::-1, ::-1]
    crossed *= tests.charges[:, None, :, None] * sources.charges[:, None]
    strip = np.empty(distances.shape, complex)
    np.subtract(parts[0], crossed[0], out=strip.real)
    np.subtract(parts[1], crossed[1], out=strip.imag)
    return strip


def _distances(tests: _Elements, sources: _Elements) -> Reals:
    """The reduced kernel's R. Expanding the squares would be quicker, but loses the short distances."""
    steps = tests.points[:, :, None, :, None] - sources.points[:, None, :, None, :]
    squares: Reals = np.einsum("x...,x...->...", steps, steps)
    squares += tests.spreads[:, None] + sources.spreads
    return np.sqrt(squares, out=squares)


def _kernel(distances: Reals, k: float, near: NearPairs, start: int) -> Reals:
    """sin(kR)/R and cos(kR)/R, which are the two parts of j exp(-jkR)/R."""
    kernel, inverse = sine_and_versine(distances * (k / (2 * math.pi))), 1 / distances
    kernel *= inverse

    size = distances.shape[2]
    pairs = slice(*np.searchsorted(near.first, [start, start + size]))
    i, j, values = near.first[pairs] - start, near.second[pairs] - start, near.values[pairs]
    mirrored = (j < size) & (i != j)
    i, j = np.concatenate([i, j[mirrored]]), np.concatenate([j, i[mirrored]])
    values = np.concatenate([values, values[mirrored].transpose(0, 2, 1)]).transpose(1, 2, 0)
    inverse[..., i, j] = values
    np.subtract(inverse, kernel[1], out=kernel[1])
    return kernel


def _less_constant(radiating: Reals, distances: Reals, k: float) -> Reals:
    """sin(kR)/R - k without cancellation. The constant does nothing, since no basis function has a net charge."""
    square = (k * distances) ** 2
    series = -k * square / 6 * (1 - square / 20 * (1 - square / 42 * (1 - square / 72)))
    return np.where(square < 0.01, series, radiating - k)


def _sums_and_differences(kernel: Reals) -> Reals:
    """Over the two Gauss points, on the test side and on the source side."""
    once = np.array([[1.0, 1.0], [-1.0, 1.0]])
    twice = (once[:, None, :, None] * once[:, None]).reshape(4, 4)
    return np.reshape(twice @ kernel.reshape(2, 4, -1), kernel.shape)


def _add_strip(triangle: Complexes, strip: Complexes, halves: Indices, signs: Reals) -> None:
    """Add a strip to the basis functions that its halves are part of; `halves` count from the strip's first."""
    _, _, size, count = strip.shape
    once = np.array([[1.0, -1.0], [1.0, 1.0]])
    twice = (once[:, None, :, None] * once[:, None]).reshape(4, 4)
    by_half = (twice @ strip.view(float).reshape(4, -1)).view(complex).reshape(2, 2, size, count)
    by_half = by_half.transpose(2, 0, 1, 3).reshape(2 * size, 2 * count)
    first = int(np.searchsorted(halves[:, 0], 0))  # a function's first half is the later of its two
    halves, signs = halves[first:], signs[first:] * (halves[first:] >= 0)
    columns = np.maximum(halves, 0) // 2 + halves % 2 * count
    touched = np.flatnonzero(((halves >= 0) & (halves < 2 * size)).any(axis=1))
    mixing = np.sum((halves[touched, :, None] == np.arange(2 * size)) * signs[touched, :, None], axis=1)
    rows = (mixing @ by_half.view(float)).view(complex)
    triangle[first + touched, first:] += (
        rows.take(columns[:, 0], 1) * signs[:, 0] + rows.take(columns[:, 1], 1) * signs[:, 1]
    )


def _plus_transpose(matrix: Complexes, tile: int = 64) -> Complexes:
    """In place, because a second matrix would double the memory."""
    for start in range(0, len(matrix), tile):
        rows, rest = slice(start, start + tile), slice(start, None)
        total = matrix[rest, rows] + matrix[rows, rest].T
        matrix[rest, rows], matrix[rows, rest] = total, total.T
    return matrix
