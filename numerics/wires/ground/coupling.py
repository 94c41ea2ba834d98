"""What the soil adds to the impedance between elements."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.vacuum import Z0
from emproof.numerics.wires.ground import fresnel
from emproof.numerics.wires.ground.table import Table, table
from emproof.numerics.wires.kernel import GAUSS_POINTS, NearPairs, peaked_rule
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.model import Antenna
from emproof.numerics.wires.space import MIRROR, norm
from emproof.numerics.wires.strips import Elements, distances, kernel, near_in_strip, sums_and_differences

_PAIRS_AT_ONCE = 500

Factors = Callable[[Reals, Reals, Reals], Complexes]
"""From the offsets in metres from images to points, and the tangents at the points and of the images, with xyz first:
the factors on the image's wave between currents, between charges, and between a charge and a vertical current."""


@dataclass(frozen=True, eq=False)
class SoilCoupling:
    k: float
    factors: Factors
    near: NearPairs
    near_means: Complexes
    """[factor, pair]: over a near pair the factors vary too fast for two points, so they are split into a mean..."""
    near_rests: Complexes
    """[factor, Gauss point, Gauss point, pair]: ...and what the rest adds to the kernel."""

    def strip(self, tests: Elements, images: Elements, start: int) -> Complexes:
        """As `strips.strip`, for the images that a perfect ground would have."""
        real, imaginary = kernel(distances(tests, images), self.k, self.near, start)
        waves = real + 1j * imaginary
        offsets = tests.points[:, :, None, :, None] - images.points[:, None, :, None, :]
        tangents = tests.tangents[:, None, None, :, None], images.tangents[:, None, None, None, :]
        kernels = self.factors(offsets, *tangents) * waves
        i, j, pairs, swapped = near_in_strip(self.near, start, len(tests.spreads))
        rests = self.near_rests[..., pairs]
        rests[..., swapped] = rests[..., swapped].transpose(0, 2, 1, 3)
        kernels[..., i, j] = self.near_means[:, None, None, pairs] * waves[..., i, j] + rests

        currents, charges, mixed = sums_and_differences(kernels.view(float)).view(complex)
        test_currents, test_charges = tests.currents[:, None, :, None], tests.charges[:, None, :, None]
        source_currents, source_charges = -images.currents[:, None], -images.charges[:, None]
        currents *= test_currents * source_currents
        currents += charges[::-1, ::-1] * (test_charges * source_charges)
        if tests.tangents[2].any():
            currents += mixed[:, ::-1] * (test_currents * tests.tangents[2, :, None] * source_charges)
        if images.tangents[2].any():
            currents -= mixed[::-1] * (test_charges * (source_currents * images.tangents[2]))
        return np.asarray(currents)


def soil_coupling(mesh: Mesh, frequency: float, k: float) -> SoilCoupling | None:
    """None where the currents are those of free space or a perfect ground."""
    antenna, method = mesh.antenna, mesh.antenna.soil_method(frequency)
    if antenna.soil is None or method == "mininec":
        return None
    eps = antenna.soil.eps(frequency)
    factors = _by_reflection(eps, k) if method == "reflection" else _by_sommerfeld(_own_table(antenna, eps, k), k)
    near = mesh.near[1]
    means, rests = np.empty((3, len(near.first)), complex), np.empty((3, 2, 2, len(near.first)), complex)
    for start in range(0, len(near.first), _PAIRS_AT_ONCE):
        batch = slice(start, start + _PAIRS_AT_ONCE)
        means[:, batch], rests[..., batch] = _near(mesh, k, factors, near.first[batch], near.second[batch])
    return SoilCoupling(k, factors, near, means, rests)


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


def _own_table(antenna: Antenna, eps: complex, k: float) -> Table:
    tips = np.concatenate([antenna.wires.starts, antenna.wires.ends])
    lowest = max(2 * antenna.wires.lowest, antenna.wires.radii.min(), 1e-7 / k)
    return table(eps, k * math.hypot(*np.ptp(tips[:, :2], axis=0)), k * lowest, 2 * k * tips[:, 2].max())


def _by_sommerfeld(lookup: Table, k: float) -> Factors:
    def factors(offsets: Reals, tangents: Reals, images: Reals) -> Complexes:
        x, y, h = offsets.astype(np.float32) * k
        values = lookup.values(x * x + y * y, h)
        values[0] *= (tangents[0] * images[0] + tangents[1] * images[1]).astype(np.complex64)
        values[1] *= (-tangents[2] * images[2]).astype(np.complex64)
        values[1] += values[0]
        return values[1:]

    return factors


def _by_reflection(eps: complex, k: float) -> Factors:
    normal = fresnel.normal_factor(eps)

    def factors(offsets: Reals, tangents: Reals, images: Reals) -> Complexes:
        fields = fresnel.oblique_electric(eps, k * offsets, -images) - normal * images
        currents = np.sum(tangents * fields, axis=0)
        return np.stack([currents, np.full_like(currents, normal), np.zeros_like(currents)])

    return factors


def _near(mesh: Mesh, k: float, factors: Factors, first: Indices, second: Indices) -> tuple[Complexes, Complexes]:
    offsets, fractions, weights = peaked_rule(mesh.elements, first, second)
    values = factors(offsets, mesh.tangents[first].T[..., None], (mesh.tangents[second] * MIRROR).T[..., None])
    means = np.sum(values * weights, axis=-1) / weights.sum(axis=-1)
    rests = (values - means[..., None]) * (1j * weights * np.exp(-1j * k * np.sqrt(np.sum(offsets**2, axis=0))))
    low, high = GAUSS_POINTS
    tests, sources = (np.stack([high - t, t - low]) * (2 / (high - low)) for t in fractions)
    return means, np.einsum("fpn,abpn->fabp", rests, tests[:, None] * sources)
