"""The part of the soil in the impedance between elements."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emproof.numerics.arrays import Complexes
from emproof.numerics.geometry import MIRROR, dot, norm
from emproof.numerics.vacuum import Z0
from emproof.numerics.wires.ground import fresnel
from emproof.numerics.wires.ground.table import Table, table
from emproof.numerics.wires.kernel import GAUSS_POINTS, NearPairs, peaked_rule
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.model import Antenna
from emproof.numerics.wires.phases import delay
from emproof.numerics.wires.strips import Elements, near_in_strip, sums_and_differences

_PAIRS_AT_ONCE = 500

_Floats = NDArray[np.floating[Any]]
Factors = Callable[[_Floats, _Floats, _Floats], Complexes]
"""From the offsets in metres from images to points, and the tangents at the points and of the images, with xyz first:
the factors on the image's wave between currents, between charges, and between a charge and a vertical current."""


@dataclass(frozen=True, eq=False)
class SoilCoupling:
    k: float
    factors: Factors
    near: NearPairs
    near_kernels: Complexes
    """[factor, Gauss point, Gauss point, pair]: what stands for the factors times the wave in each near pair."""

    def strip(self, tests: Elements, images: Elements, start: int) -> Complexes:
        """As `strips.strip`, for the images that a perfect ground would have.

        Single precision serves: the factors are no better, and the charges' large term has shapes of its own.
        """
        offsets = (tests.points[:, :, None, :, None] - images.points[:, None, :, None, :]).astype(np.float32)
        squares = np.einsum("x...,x...->...", offsets, offsets)
        squares += (tests.half_square_radii[:, None] + images.half_square_radii).astype(np.float32)
        ranges, waves = np.sqrt(squares), np.empty(squares.shape, np.complex64)
        waves.real, waves.imag = np.sin(self.k * ranges) / ranges, np.cos(self.k * ranges) / ranges
        tangents = tests.tangents[:, None, None, :, None], images.tangents[:, None, None, None, :]
        factors = self.factors(offsets, *(part.astype(np.float32) for part in tangents))
        kernels = factors.astype(np.complex64, copy=False)
        kernels *= waves
        i, j, pairs, swapped = near_in_strip(self.near, start, len(tests.half_square_radii))
        near = self.near_kernels[..., pairs]
        near[..., swapped] = near[..., swapped].transpose(0, 2, 1, 3)
        kernels[..., i, j] = near

        currents, charges, mixed = sums_and_differences(kernels.view(np.float32)).view(np.complex64)
        terms = [(currents, tests.currents, -images.currents), (charges[::-1, ::-1], tests.charges, -images.charges)]
        if tests.tangents[2].any():
            terms.append((mixed[:, ::-1], tests.currents * tests.tangents[2], -images.charges))
        if images.tangents[2].any():
            terms.append((mixed[::-1], tests.charges, images.currents * images.tangents[2]))
        total = np.zeros(waves.shape, np.complex64)
        for moments, test_weights, source_weights in terms:
            moments = moments * test_weights.astype(np.complex64)[:, None, :, None]
            moments *= source_weights.astype(np.complex64)[:, None]
            total += moments
        return total.astype(complex)


def soil_coupling(mesh: Mesh, frequency: float, k: float) -> SoilCoupling | None:
    """None where the currents are those of free space or a perfect ground."""
    antenna, method = mesh.antenna, mesh.antenna.soil_method(frequency)
    if antenna.soil is None or method == "mininec":
        return None
    eps = antenna.soil.eps(frequency)
    factors = _by_reflection(eps, k) if method == "reflection" else _by_sommerfeld(_table_for(antenna, eps, k), k)
    near = mesh.near[1]
    kernels = np.empty((3, 2, 2, len(near.first)), complex)
    for start in range(0, len(near.first), _PAIRS_AT_ONCE):
        batch = slice(start, start + _PAIRS_AT_ONCE)
        kernels[..., batch] = _near(
            mesh, k, factors, NearPairs(near.first[batch], near.second[batch], near.values[batch])
        )
    return SoilCoupling(k, factors, near, kernels)


def add_contacts(matrix: Complexes, mesh: Mesh, k: float, coupling: SoilCoupling) -> None:
    """Add the charge that a current leaves where it enters the soil, as it acts on vertical currents.

    Its action on charges is left out. That is the resistance of the stake, of which a deck says nothing.
    """
    points, weights = mesh.quadrature(k, 8)
    halves, signs = mesh.basis
    upright = np.array([0.0, 0.0, 1.0])[:, None, None]
    for function in np.flatnonzero(signs[:, 1] == 0):
        element, end = divmod(int(halves[function, 0]), 2)
        offsets = points - (mesh.elements.starts, mesh.elements.ends)[end][element] * MIRROR
        ranges = norm(offsets)
        waves = coupling.factors(np.moveaxis(offsets, 2, 0), upright, upright)[2] * np.exp(-1j * k * ranges) / ranges
        by_half = np.einsum("ehp,ep,e->eh", weights, waves, mesh.tangents[:, 2])
        row = -1j * Z0 / (4 * math.pi) * mesh.to_basis(by_half.reshape(-1, 1))[:, 0]  # its current flows into the soil
        matrix[function] += row
        matrix[:, function] += row


def _table_for(antenna: Antenna, eps: complex, k: float) -> Table:
    tips = np.concatenate([antenna.wires.starts, antenna.wires.ends])
    lowest = max(2 * antenna.wires.lowest, antenna.wires.radii.min(), 1e-7 / k)
    return table(eps, k * math.hypot(*np.ptp(tips[:, :2], axis=0)), k * lowest, 2 * k * tips[:, 2].max())


def _by_sommerfeld(lookup: Table, k: float) -> Factors:
    def factors(offsets: _Floats, tangents: _Floats, images: _Floats) -> Complexes:
        x, y, h = offsets.astype(np.float32, copy=False) * k
        values = lookup.values(x * x + y * y, h)
        values[0] *= (tangents[0] * images[0] + tangents[1] * images[1]).astype(np.complex64)
        values[1] *= (-tangents[2] * images[2]).astype(np.complex64)
        values[1] += values[0]
        return values[1:]

    return factors


def _by_reflection(eps: complex, k: float) -> Factors:
    normal = fresnel.normal_factor(eps)

    def factors(offsets: _Floats, tangents: _Floats, images: _Floats) -> Complexes:
        fields = fresnel.oblique_electric(eps, k * offsets.astype(float), -images.astype(float)) - normal * images
        currents = np.sum(tangents * fields, axis=0)
        return np.stack([currents, np.full_like(currents, normal), np.zeros_like(currents)])

    return factors


def _near(mesh: Mesh, k: float, factors: Factors, near: NearPairs) -> Complexes:
    """The factors' mean multiplies a perfect ground's kernel, and how they vary about it has a finer rule."""
    wires, first, second = mesh.elements, near.first, near.second
    offsets, fractions, weights = peaked_rule(wires, first, second)
    values = factors(offsets, mesh.tangents[first].T[..., None], (mesh.tangents[second] * MIRROR).T[..., None])
    means = np.sum(values * weights, axis=-1) / weights.sum(axis=-1)
    rests = (values - means[..., None]) * (weights * delay(k * np.sqrt(np.sum(offsets**2, axis=0))))
    low, high = GAUSS_POINTS
    tests, sources = (np.stack([high - t, t - low]) * (2 / (high - low)) for t in fractions)

    points = wires.starts + GAUSS_POINTS[:, None, None] * (wires.ends - wires.starts)
    steps = points[:, None, first] - points[:, second] * MIRROR
    ranges = np.sqrt(dot(steps, steps) + (wires.radii[first] ** 2 + wires.radii[second] ** 2) / 2)
    perfect = near.values.transpose(1, 2, 0) + (delay(k * ranges) - 1) / ranges
    return np.asarray(
        1j * (means[:, None, None] * perfect + np.einsum("fpn,abpn->fabp", rests, tests[:, None] * sources))
    )
