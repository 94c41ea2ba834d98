"""An antenna beside a sphere, with as many harmonics as a tolerance asks for."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from emproof.numerics.arrays import Complexes
from emproof.numerics.errors import ModelError
from emproof.numerics.scattering.harmonics import OutgoingWaves, log_scales, wave_count, wave_labels
from emproof.numerics.scattering.matrices import (
    FEEDER,
    MAX_MATRIX_ORDER,
    WireWaves,
    cascade,
    reduce_to_matrix,
    wire_waves,
)
from emproof.numerics.scattering.sphere import MAX_ORDER, Sphere, check_order, clearances, sphere_matrix
from emproof.numerics.wires.checks import check_antenna
from emproof.numerics.wires.mesh import Mesh, build_mesh
from emproof.numerics.wires.model import Antenna
from emproof.numerics.wires.solution import Solution
from emproof.numerics.wires.system import System, assemble, linear_solve

TOLERANCE = 1e-3
_MAX_OVERLAPS = 20_000_000  # waves times basis functions, which bounds the memory
_FIRST_TRY = 12  # the a priori order is twice too high near contact, so the search starts no higher
_TINY = 0.1  # k times the length of all wire
_MAX_CUTS = 16  # of a segment that passes close to the sphere

Method = Literal["auto", "cascade", "direct"]


@dataclass(frozen=True, eq=False)
class Coupling:
    """An antenna's state beside a sphere. The pattern and gain of `solution` include what the sphere scatters."""

    solution: Solution
    order: int
    """The highest order of the harmonics."""
    truncation: float
    """An estimate of the part of the sphere's effect on the admittance that higher orders would add."""

    @property
    def waves(self) -> int:
        return wave_count(self.order)


def couple(
    antenna: Antenna,
    frequency: float,
    sphere: Sphere,
    *,
    tolerance: float = TOLERANCE,
    order: int | None = None,
    method: Method = "auto",
    density: int = 1,
) -> Coupling:
    """Solve `antenna` beside `sphere`, raising the order until `truncation` meets `tolerance` or the order's limit.

    A given `order` is used as it is. "cascade" solves a system over the waves; "direct" adds the sphere to the
    wires' impedance matrix and uses no scattering matrix of the antenna; "auto" takes the smaller system.
    """
    system = assemble(mesh_beside(antenna, frequency, sphere, density), frequency)
    return couple_system(system, sphere, tolerance, order, method)


def mesh_beside(antenna: Antenna, frequency: float, sphere: Sphere, density: int) -> Mesh:
    """A mesh whose elements are no longer than their distance from the sphere, over which its field changes."""
    check_antenna(antenna)
    longest = np.maximum(clearances(antenna, sphere) + 2 * antenna.wires.radii, antenna.wires.lengths / _MAX_CUTS)
    return build_mesh(antenna, frequency, density, longest)


def couple_system(
    system: System, sphere: Sphere, tolerance: float, order: int | None = None, method: Method = "auto"
) -> Coupling:
    if not 1e-12 <= tolerance < 1:
        raise ModelError(f"the tolerance must be from 1e-12 to below 1, not {tolerance:g}")
    if method not in ("auto", "cascade", "direct"):
        raise ModelError(f"the method must be auto, cascade or direct, not {method}")
    antenna = system.mesh.antenna
    limit = MAX_MATRIX_ORDER if antenna.ground or method == "cascade" else MAX_ORDER
    limit = min(limit, math.isqrt(_MAX_OVERLAPS // (2 * len(system.matrix))) - 1)
    # Far up, each order adds this part of what the one before it did.
    decay = (sphere.radius / (sphere.radius + (clearances(antenna, sphere) + antenna.wires.radii).min())) ** 2
    if order is not None:
        check_order(order, limit)
        return _at_order(system, sphere, order, method, decay)
    x = system.k * sphere.radius
    order = math.ceil(x + 3 * x ** (1 / 3))
    if order > limit:
        raise ModelError(f"a sphere with k R = {x:.3g} needs harmonics past the limit of order {limit}")
    order = max(2, order, min(_FIRST_TRY, math.ceil(1 + math.log(tolerance) / math.log(decay))))
    while (found := _at_order(system, sphere, order, method, decay)).truncation > tolerance and order < limit:
        order = min(limit, 2 * order, order + 1 + math.ceil(math.log(tolerance / found.truncation) / math.log(decay)))
    return found


def truncation_warnings(coupling: Coupling, tolerance: float) -> list[str]:
    """A warning if the harmonics missed the tolerance."""
    if coupling.truncation <= tolerance:
        return []
    return [
        f"harmonics up to order {coupling.order} leave about {100 * coupling.truncation:.2g} % of the sphere's effect "
        f"out, which is more than the tolerance of {100 * tolerance:g} %"
    ]


def _at_order(system: System, sphere: Sphere, order: int, method: Method, decay: float) -> Coupling:
    antenna, waves = system.mesh.antenna, wire_waves(system, sphere.centre, order)
    assert waves.scale_radius is not None
    # A tiny antenna's resistance is lost in the rounding of a reflection coefficient of modulus 1.
    suits_cascade = wave_count(order) <= len(system.matrix) and system.k * antenna.wires.lengths.sum() > _TINY
    if method == "cascade" or (method == "auto" and suits_cascade):
        responses, scattered = _through_cascade(system, waves, sphere)
    else:
        responses, scattered = _directly(system, waves, sphere)
    voltages, source_currents = system.drive(responses)
    amplitudes, outgoing = responses @ voltages, scattered @ voltages
    scales = log_scales(order, system.k * waves.scale_radius)
    radiator = OutgoingWaves(system.k, np.array(sphere.centre, float), sphere.radius, scales, outgoing)
    truncation = _truncation(outgoing * (waves.overlaps @ amplitudes), order, decay)
    return Coupling(system.solution(amplitudes, voltages, source_currents, [radiator]), order, truncation)


def _through_cascade(system: System, waves: WireWaves, sphere: Sphere) -> tuple[Complexes, Complexes]:
    """The amplitudes on the wires and of the sphere's waves, per volt in each gap."""
    matrix, from_feeders, from_waves = reduce_to_matrix(system, waves, FEEDER)
    joined = cascade(matrix, sphere.radius, sphere.eps)
    identity = np.eye(len(joined.reflection), dtype=complex)
    per_volt = linear_solve(math.sqrt(FEEDER) * (identity + joined.reflection), identity)
    return (from_feeders + from_waves @ joined.outgoing) @ per_volt, joined.outgoing @ per_volt


def _directly(system: System, waves: WireWaves, sphere: Sphere) -> tuple[Complexes, Complexes]:
    """As `_through_cascade`, from (Z + Uᵀ SS U) I = V."""
    diagonal = sphere_matrix(sphere, system.frequency, waves.order, scale_radius=waves.scale_radius)[:, None]
    scattered = diagonal * waves.overlaps
    if waves.from_ground is not None:
        scattered = linear_solve(np.eye(len(diagonal)) - diagonal * waves.from_ground, scattered)
    responses = linear_solve(system.matrix + waves.overlaps.T @ scattered, system.gaps)
    return responses, -(scattered @ responses)


def _truncation(reactions: Complexes, order: int, decay: float) -> float:
    """Continue the last orders' reactions on the antenna as a geometric series, relative to the sum of all."""
    by_order = np.bincount(wave_labels(order)[0], abs(reactions))
    if not by_order.any():
        return 0.0
    # A symmetric antenna may excite only every other order, so the last but one counts too.
    last = max(by_order[-1], by_order[-2] * decay)
    ratio = min(0.99, max(decay, by_order[-1] / max(by_order[-3:].max(), 1e-300)))
    return float(min(1.0, last * ratio / (1 - ratio) / max(abs(reactions.sum()), 1e-300)))
