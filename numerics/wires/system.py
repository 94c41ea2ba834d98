"""The linear system of an antenna at one frequency, and the circuit at its gaps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.vacuum import wavenumber
from emproof.numerics.wires.checks import check_frequency
from emproof.numerics.wires.matrix import impedance_matrix, metal_loss
from emproof.numerics.wires.mesh import Mesh, build_mesh
from emproof.numerics.wires.model import Antenna, Load
from emproof.numerics.wires.pattern import Radiator
from emproof.numerics.wires.solution import Solution


@dataclass(frozen=True, eq=False)
class System:
    """matrix @ amplitudes = gaps @ voltages, and the currents in the gaps are gaps.T @ amplitudes."""

    mesh: Mesh
    frequency: float
    matrix: Complexes
    gaps: Complexes
    lumped: Complexes
    """The ohms of the loads in each segment."""
    metal: Complexes
    """The ohms per metre along each segment."""

    @property
    def k(self) -> float:
        return wavenumber(self.frequency)

    def drive(self, responses: Complexes) -> tuple[Complexes, Complexes]:
        """The voltage in each gap and the current of each source, given the amplitudes per volt in each gap."""
        return _solve_circuit(self.mesh.antenna, self.k, self.gaps.T @ responses)

    def solution(
        self,
        amplitudes: Complexes,
        voltages: Complexes,
        source_currents: Complexes,
        scatterers: Sequence[Radiator] = (),
    ) -> Solution:
        mesh = self.mesh
        ends = mesh.end_currents(amplitudes)
        currents = np.zeros(len(mesh.antenna.wires), complex)
        np.add.at(currents, mesh.segments, ends.sum(axis=1) * _half_areas(mesh, self.k))
        currents /= mesh.antenna.wires.lengths
        into_wires = np.vdot(self.gaps.T @ amplitudes, voltages).real / 2
        heat = self.lumped.real @ abs(currents) ** 2 / 2 + metal_loss(mesh, self.k, self.metal[mesh.segments], ends)
        driven = voltages[: len(source_currents)]
        return Solution(
            self.frequency, currents, source_currents, mesh, ends, tuple(scatterers), driven, float(into_wires - heat)
        )

    def solve(self) -> Solution:
        responses = linear_solve(self.matrix, self.gaps)
        voltages, source_currents = self.drive(responses)
        return self.solution(responses @ voltages, voltages, source_currents)


def solve(antenna: Antenna, frequency: float, *, density: int = 1) -> Solution:
    """The currents on `antenna` at `frequency` in hertz, on a mesh `density` times as fine as the default.

    Raises `ModelError` for an antenna that the method cannot treat.
    """
    return assemble(build_mesh(antenna, frequency, density), frequency).solve()


def assemble(mesh: Mesh, frequency: float) -> System:
    antenna, k = mesh.antenna, wavenumber(frequency)
    check_frequency(antenna.wires, frequency)
    lumped, metal = np.zeros((2, len(antenna.wires)), complex)
    with np.errstate(all="ignore"):
        for load in antenna.loads:
            total = lumped if isinstance(load, Load) else metal
            np.add.at(total, list(load.segments), load.impedances(antenna.wires, frequency))
    if not (finite := np.isfinite(lumped + metal)).all():
        raise ModelError(f"the load on {antenna.wires.name(finite.argmin())} is not finite")
    matrix = impedance_matrix(mesh, frequency, metal[mesh.segments])
    for segment in np.flatnonzero(lumped):
        mean = _gap_mean(mesh, k, range(segment, segment + 1))
        used = np.flatnonzero(mean)
        matrix[np.ix_(used, used)] += lumped[segment] * np.outer(mean[used], mean[used])
    gaps = np.column_stack([_gap_mean(mesh, k, port) for port in antenna.ports])
    return System(mesh, frequency, matrix, gaps, lumped, metal)


def linear_solve(matrix: Complexes, right: Complexes) -> Complexes:
    try:
        answer = np.asarray(np.linalg.solve(matrix, right), complex)
    except np.linalg.LinAlgError:
        answer = np.array(np.nan, complex)
    if not np.isfinite(answer).all():
        raise ModelError("the equations are singular: look for a line that shorts a source, or wires that coincide")
    return answer


def _half_areas(mesh: Mesh, k: float) -> Reals:
    return np.tan(k * mesh.elements.lengths / 2) / k


def _gap_mean(mesh: Mesh, k: float, gap: range) -> Complexes:
    """The mean of each basis function over the segments of a gap."""
    inside = (mesh.segments >= gap.start) & (mesh.segments < gap.stop)
    means = inside * _half_areas(mesh, k) / mesh.elements.lengths[inside].sum()
    return mesh.to_basis(np.repeat(means, 2).astype(complex)[:, None])[:, 0]


def _solve_circuit(antenna: Antenna, k: float, admittance: Complexes) -> tuple[Complexes, Complexes]:
    """Nodal analysis. The lines' currents are unknowns too, since a half-wave line has no admittance matrix."""
    ports, driven = antenna.ports, len(antenna.sources)
    size = len(ports) + 2 * len(antenna.lines)
    equations = np.zeros((size, size), complex)
    equations[: len(ports), : len(ports)] = admittance
    for index, line in enumerate(antenna.lines):
        a, b = (ports.index(range(end, end + 1)) for end in (line.first, line.second))
        into_a, into_b = len(ports) + 2 * index, len(ports) + 2 * index + 1
        cos, sin, twist = math.cos(k * line.length), math.sin(k * line.length), -1 if line.crossed else 1
        unknowns = np.array([a, b, into_a, into_b])
        block = [
            [line.shunts[0], 0, 1, 0],
            [0, line.shunts[1], 0, twist],
            [-1, twist * cos, 0, -1j * line.impedance * sin],
            [0, 1j * twist * sin / line.impedance, -1, -cos],
        ]
        np.add.at(equations, np.ix_(unknowns, unknowns), block)
    for network in antenna.networks:
        a, b = (ports.index(range(end, end + 1)) for end in (network.first, network.second))
        np.add.at(equations, np.ix_([a, b], [a, b]), [[network.y11, network.y12], [network.y12, network.y22]])
    strengths, known = np.zeros(size, complex), np.zeros(size, bool)
    strengths[:driven] = [source.strength for source in antenna.sources]
    known[:driven] = [source.current is None for source in antenna.sources]
    state = strengths * known
    state[~known] = linear_solve(equations[np.ix_(~known, ~known)], (strengths - equations @ state)[~known])
    return state[: len(ports)], equations[:driven] @ state
