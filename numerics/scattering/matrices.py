"""A wire antenna reduced to its generalized scattering matrix, and the cascade of that matrix with a sphere's."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import MIRROR, distance_to, norm
from emproof.numerics.scattering import harmonics
from emproof.numerics.scattering.sphere import Sphere, check_order, clearances, sphere_matrix
from emproof.numerics.vacuum import Z0
from emproof.numerics.wires.mesh import Mesh, build_mesh
from emproof.numerics.wires.model import Antenna
from emproof.numerics.wires.system import System, assemble, linear_solve

FEEDER = 75.0  # ohms, the paper's
MAX_MATRIX_ORDER = 30  # where a matrix over all pairs of waves is formed
_NEGLIGIBLE = 1e-6  # a wave this weak on an element, beside the strongest there, is left out; it enters results squared

Point = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class ScatteringMatrix:
    """The blocks of Kuzikova's eq. 3 for an antenna, with one port for each gap of `Antenna.ports`.

    The waves are those of `wave_labels(order)` about `centre`. On the "inner" side, within the largest ball that
    holds no wire, outgoing waves (h_n) arrive at the antenna and regular ones (j_n) leave it. They are scaled by
    |h_n(k scale_radius)|, see `sphere_matrix`. On the "outer" side, beyond all wires, regular waves arrive and
    outgoing ones leave, unscaled. Reciprocity makes `scattering` symmetric and `transmission` = 2 `reception`.T.
    """

    antenna: Antenna
    frequency: float
    centre: Point
    order: int
    side: Literal["inner", "outer"]
    scale_radius: float | None
    feeder: float
    reflection: Complexes
    """Γ, port to port."""
    transmission: Complexes
    """G, port to waves."""
    reception: Complexes
    """Rᵀ, waves to port."""
    scattering: Complexes
    """S, waves to waves."""


@dataclass(frozen=True, eq=False)
class Cascade:
    """An antenna and a sphere together, seen from the antenna's ports."""

    reflection: Complexes
    impedances: Complexes
    """The impedance matrix of the ports, in ohms; lines between them are not part of it."""
    outgoing: Complexes
    """The scaled waves that leave the sphere, for a unit wave into each port."""

    @property
    def impedance(self) -> complex:
        """Ohms at the first port, with any others open."""
        return complex(self.impedances[0, 0])


@dataclass(frozen=True, eq=False)
class WireWaves:
    """How the basis functions and the waves about a centre act on each other."""

    centre: Point
    order: int
    scale_radius: float | None
    overlaps: Complexes
    """U [wave, basis function]: amplitudes I send out the waves -U I, and waves c induce the voltages Uᵀ c."""
    from_ground: Complexes | None
    """The waves that a ground returns by itself."""


def antenna_matrix(
    antenna: Antenna,
    frequency: float,
    centre: Point,
    order: int,
    *,
    side: Literal["inner", "outer"] = "inner",
    feeder: float = FEEDER,
    density: int = 1,
) -> ScatteringMatrix:
    """The antenna's matrix about `centre`, for waves up to `order` and feeders of `feeder` ohms.

    The inner matrix serves for every sphere about that centre, inside a loop or outside it. It includes any ground.
    """
    check_order(order, MAX_MATRIX_ORDER)
    if side not in ("inner", "outer") or not 0 < feeder < math.inf:
        raise ModelError("the side must be 'inner' or 'outer', and the feeder's impedance positive")
    if side == "outer" and antenna.ground:
        raise ModelError("an antenna above a ground has no outer matrix, since no sphere encloses the ground")
    system = assemble(build_mesh(antenna, frequency, density), frequency)
    return reduce_to_matrix(system, wire_waves(system, centre, order, inner=side == "inner"), feeder)[0]


def cascade(matrix: ScatteringMatrix, radius: float, eps: complex) -> Cascade:
    """Couple an antenna's inner matrix to a sphere at its centre: Γ_in = Γ + Rᵀ (I - SS S)⁻¹ SS G."""
    if matrix.side != "inner":
        raise ModelError("a sphere meets the antenna's inner waves, but this matrix is of the outer ones")
    sphere = Sphere(radius, eps, matrix.centre)
    clearances(matrix.antenna, sphere)
    diagonal = sphere_matrix(sphere, matrix.frequency, matrix.order, scale_radius=matrix.scale_radius)[:, None]
    outgoing = linear_solve(np.eye(len(diagonal)) - diagonal * matrix.scattering, diagonal * matrix.transmission)
    reflection = matrix.reflection + matrix.reception @ outgoing
    identity = np.eye(len(reflection))
    return Cascade(reflection, matrix.feeder * linear_solve(identity - reflection, identity + reflection), outgoing)


def reduce_to_matrix(system: System, waves: WireWaves, feeder: float) -> tuple[ScatteringMatrix, Complexes, Complexes]:
    """The matrix, and the amplitudes on the wires for a unit wave from each feeder and for each wave in space."""
    gaps, overlaps, root = system.gaps, waves.overlaps, math.sqrt(feeder)
    amplitudes = linear_solve(system.matrix + feeder * gaps @ gaps.T, np.hstack([2 * root * gaps, overlaps.T]))
    from_feeders, from_waves = np.hsplit(amplitudes, [gaps.shape[1]])
    matrix = ScatteringMatrix(
        antenna=system.mesh.antenna,
        frequency=system.frequency,
        centre=waves.centre,
        order=waves.order,
        side="outer" if waves.scale_radius is None else "inner",
        scale_radius=waves.scale_radius,
        feeder=feeder,
        reflection=np.eye(gaps.shape[1]) - root * gaps.T @ from_feeders,
        transmission=-overlaps @ from_feeders,
        reception=-root * gaps.T @ from_waves,
        scattering=-overlaps @ from_waves + (0 if waves.from_ground is None else waves.from_ground),
    )
    return matrix, from_feeders, from_waves


def wire_waves(system: System, centre: Point, order: int, *, inner: bool = True) -> WireWaves:
    """Integrate each wave along each basis function."""
    mesh, k, ground, origin = system.mesh, system.k, system.mesh.antenna.ground, np.array(centre, float)
    if mesh.antenna.soil:
        raise ModelError("a sphere or a scattering matrix needs free space or a perfect ground, not a lossy one")
    distances = distance_to(origin, mesh.elements.starts, mesh.elements.ends)
    if inner and not ((distances > mesh.elements.radii).all() and (centre[2] > 0 or not ground)):
        raise ModelError("the centre of the inner waves must lie clear of the wires, and above any ground")
    radius = float(min(distances.min(), centre[2] if ground else math.inf)) if inner else None
    scales = None if radius is None else harmonics.log_scales(order, k * radius)
    by_half = np.zeros((len(distances), 2, harmonics.wave_count(order)), complex)
    with_image = [(np.ones(3), 1), (MIRROR, -1)] if ground else [(np.ones(3), 1)]
    for rows, reached, count in _batches(mesh, k, order, distances, scales):
        points, weights = (part[rows] for part in mesh.quadrature(k, count))
        for flip, sign in with_image:
            offsets = (points * flip - origin).reshape(-1, 3)
            x = k * norm(offsets)
            radial = harmonics.regular(order, x) if scales is None else harmonics.outgoing(scales[:reached], x)
            values = harmonics.components(radial, offsets, np.repeat(mesh.tangents[rows] * flip, count, axis=0))
            by_point = np.ascontiguousarray(values.T).view(float).reshape(len(rows), count, -1)
            by_half[rows, :, : len(values)] += (sign * k * math.sqrt(Z0) * weights @ by_point).view(complex)
    from_ground = harmonics.ground_reflection(scales, k, centre[2]) if ground and scales is not None else None
    return WireWaves(centre, order, radius, mesh.to_basis(by_half.reshape(2 * len(distances), -1)).T, from_ground)


def _batches(
    mesh: Mesh, k: float, order: int, distances: Reals, scales: Reals | None
) -> Iterator[tuple[Indices, int, int]]:
    """Elements from near to far, with the highest order that reaches them and the Gauss points that it takes."""
    remaining = np.argsort(distances)
    while len(remaining):
        reached, turns = order, 0.0
        if scales is not None:
            strengths = harmonics.log_scales(order, k * distances[remaining[0]]) - scales
            reached = int(np.flatnonzero(strengths > strengths.max() + math.log(_NEGLIGIBLE))[-1]) + 1
            # A wave of order n changes over a length r/n.
            turns = reached * float((mesh.elements.lengths / distances)[remaining].max())
        count = min(3 + int(turns / 2), 16)
        size = max(1, harmonics.VALUES_AT_ONCE // (harmonics.wave_count(reached) * count))
        yield remaining[:size], reached, count
        remaining = remaining[size:]
