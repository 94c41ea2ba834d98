"""The impedances between a few test elements and many source elements, by two Gauss points on each.

Arrays are indexed [test point or shape, source point or shape, test element, source element], so the long axis is last.
"""

import math
from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Complexes, Flags, Indices, Reals
from emproof.numerics.geometry import MIRROR
from emproof.numerics.vacuum import Z0
from emproof.numerics.wires.kernel import GAUSS_POINTS, NearPairs
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.phases import sine_and_versine

_SUM_AND_DIFFERENCE = np.array([[1.0, 1.0], [-1.0, 1.0]])
TO_SHAPES = np.kron(_SUM_AND_DIFFERENCE, _SUM_AND_DIFFERENCE)
"""On the test side and the source side at once. Its transpose takes the even and odd shapes to the two halves."""


@dataclass(frozen=True, eq=False)
class Elements:
    """What the strips need of each element; that is the last index of every array."""

    points: Reals
    """[xyz, Gauss point]"""
    half_square_radii: Reals
    tangents: Reals
    currents: Reals
    """The weights of the sum over the Gauss points in the even shape, and of their difference in the odd one."""
    charges: Reals
    """The weights of the difference in the even shape, and of the sum in the odd one."""

    def __getitem__(self, part: slice) -> "Elements":
        return Elements(*(array[..., part] for array in vars(self).values()))

    def image(self) -> "Elements":
        points, tangents = self.points * MIRROR[:, None, None], self.tangents * MIRROR[:, None]
        return Elements(points, self.half_square_radii, tangents, -self.currents, -self.charges)


def strip_elements(mesh: Mesh, k: float) -> Elements:
    """An element's two halves are the difference and the sum of an even shape and an odd one."""
    points, weights = mesh.quadrature(k, 2)
    low, high = weights[:, 1].T
    currents = np.stack([high + low, high - low]) / 2
    # The derivative at the Gauss points is scaled so that no charge is lost.
    low, high = np.cos(k * mesh.elements.lengths * GAUSS_POINTS[:, None])
    charges = np.stack([(high - low) / (high + low), np.ones(len(low))]) / 2
    return Elements(
        np.ascontiguousarray(points.T),
        mesh.elements.radii**2 / 2,
        np.ascontiguousarray(mesh.tangents.T),
        currents * math.sqrt(Z0 * k / (4 * math.pi)),
        charges * math.sqrt(Z0 / (4 * math.pi * k)),
    )


def strip(tests: Elements, sources: Elements, k: float, near: NearPairs, start: int, tiny: bool) -> Complexes:
    """Ohms between the even and odd shapes of two runs of elements that both begin at `start`."""
    ranges = _distances(tests, sources)
    waves = _kernel(ranges, k, near, start)
    moments = sums_and_differences(waves)
    current_weights = (
        tests.currents[:, None, :, None] * sources.currents[:, None] * (tests.tangents.T @ sources.tangents)
    )
    parts = moments * current_weights
    if tiny:
        waves[0] = _without_constant(waves[0], ranges, k)
        moments = sums_and_differences(waves)
    crossed = moments[:, ::-1, ::-1]
    crossed *= tests.charges[:, None, :, None] * sources.charges[:, None]
    ohms = np.empty(ranges.shape, complex)
    np.subtract(parts[0], crossed[0], out=ohms.real)
    np.subtract(parts[1], crossed[1], out=ohms.imag)
    return ohms


def _distances(tests: Elements, sources: Elements) -> Reals:
    """The reduced kernel's R. Expanding the squares would be quicker, but loses the short distances."""
    steps = tests.points[:, :, None, :, None] - sources.points[:, None, :, None, :]
    squares: Reals = np.einsum("x...,x...->...", steps, steps)
    squares += tests.half_square_radii[:, None] + sources.half_square_radii
    return np.sqrt(squares, out=squares)


def _kernel(ranges: Reals, k: float, near: NearPairs, start: int) -> Reals:
    """sin(kR)/R and cos(kR)/R, which are the two parts of j exp(-jkR)/R."""
    waves, inverse = sine_and_versine(ranges * (k / (2 * math.pi))), 1 / ranges
    waves *= inverse
    i, j, pairs, swapped = near_in_strip(near, start, ranges.shape[2])
    values = near.values[pairs]
    values[swapped] = values[swapped].transpose(0, 2, 1)
    inverse[..., i, j] = values.transpose(1, 2, 0)
    np.subtract(inverse, waves[1], out=waves[1])
    return waves


def near_in_strip(near: NearPairs, start: int, size: int) -> tuple[Indices, Indices, Indices, Flags]:
    """The places i and j of near pairs in a strip, their numbers in `near`, and whether they stand there as j and i."""
    pairs = np.arange(*np.searchsorted(near.first, [start, start + size]))
    i, j = near.first[pairs] - start, near.second[pairs] - start
    twice = (j < size) & (i != j)
    both = np.concatenate([pairs, pairs[twice]])
    return np.concatenate([i, j[twice]]), np.concatenate([j, i[twice]]), both, np.arange(len(both)) >= len(pairs)


def _without_constant(radiating: Reals, ranges: Reals, k: float) -> Reals:
    """sin(kR)/R - k without cancellation. The constant does nothing, since no basis function has a net charge."""
    square = (k * ranges) ** 2
    series = -k * square / 6 * (1 - square / 20 * (1 - square / 42 * (1 - square / 72)))
    return np.where(square < 0.01, series, radiating - k)


def sums_and_differences(waves: Reals) -> Reals:
    """Over the two Gauss points, on the test side and on the source side."""
    return np.reshape(TO_SHAPES.astype(waves.dtype) @ waves.reshape(len(waves), 4, -1), waves.shape)
