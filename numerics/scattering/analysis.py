"""An antenna over a list of frequencies, each solved on two meshes to show how far the result is from settled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from emproof.numerics.scattering.coupling import TOLERANCE, Coupling, couple_system, mesh_beside, truncation_warnings
from emproof.numerics.scattering.sphere import Sphere
from emproof.numerics.wires.cautions import cautions, gap_cautions, rounding_cautions, soil_cautions
from emproof.numerics.wires.checks import check_frequency
from emproof.numerics.wires.mesh import build_mesh
from emproof.numerics.wires.model import Antenna
from emproof.numerics.wires.nec2 import differences
from emproof.numerics.wires.refinement import elements_to_halve, refine
from emproof.numerics.wires.solution import Solution
from emproof.numerics.wires.system import System, assemble

_UNSETTLED = 0.05


@dataclass(frozen=True, eq=False)
class Analysis:
    """A numerical result at one frequency, with the evidence for it. It is not a certificate."""

    solution: Solution
    """On the refined mesh, with the sphere if there is one."""
    coarse: Solution
    """The same before the mesh was refined."""
    free: Solution
    """On the refined mesh, without the sphere."""
    coupling: Coupling | None
    """The harmonics that the sphere took."""
    warnings: tuple[str, ...]

    @property
    def impedance_change(self) -> float:
        """The greatest |ΔZ|/|Z| at any source on refining the mesh."""
        driven = self.solution.impedances != 0
        return float(np.max(abs(self.coarse.impedances[driven] / self.solution.impedances[driven] - 1)))

    @property
    def gain_change_db(self) -> float:
        """How far the gain towards the peak moved on refining the mesh."""
        peak = self.solution.peak
        return abs(peak.gain_dbi - float(self.coarse.gain_dbi(peak.theta, peak.phi)))

    @cached_property
    def average_gain(self) -> float | None:
        """The average-gain test: the power in the pattern over that which leaves the wires. A sound model has 1.

        As with NEC-2, it is taken without the sphere and with a perfect ground in place of soil, since those absorb.
        None if the pattern has too many lobes to integrate, or no power leaves.
        """
        solution = self.free
        if solution.antenna.soil:
            mesh = replace(self.coarse._mesh, antenna=replace(solution.antenna, soil=None))
            solution = assemble(mesh, solution.frequency).solve()
        power = solution._pattern.total_power()
        return None if power is None or solution.radiated_power <= 0 else power / solution.radiated_power

    def nec2_differences(self) -> dict[str, str]:
        """The features of this antenna with which NEC-2 is known to give another answer, and their places."""
        return differences(self.free, self.impedance_change, self.gain_change_db)

    def pattern_warnings(self) -> Iterator[str]:
        """Doubts about the gain. They are not in `warnings`, since they cost the whole pattern."""
        if not self.solution.peak_is_certain:
            yield "the pattern has more lobes than the search can visit, so the peak gain may be too low"
        if self.average_gain is not None and abs(self.average_gain - 1) > _UNSETTLED:
            yield f"the average-gain test is off by over {100 * _UNSETTLED:g} %, so resistance and gain are in doubt"


def analyse(
    antenna: Antenna,
    frequencies: Sequence[float],
    sphere: Sphere | None = None,
    *,
    tolerance: float = TOLERANCE,
    density: int = 1,
    refine_all: bool = False,
) -> Iterator[Analysis]:
    """Solve `antenna`, alone or beside `sphere`, at each of `frequencies` in hertz.

    Refining halves every element of a mesh of up to 600, or of any mesh with `refine_all`. In a larger one it halves
    the tenth of them (100 or more) on which the charge is roughest. `tolerance` is that of `couple`.
    """
    if not len(frequencies):
        return
    highest = max(frequencies)
    mesh = mesh_beside(antenna, highest, sphere, density) if sphere else build_mesh(antenna, highest, density)
    check_frequency(antenna.wires, min(frequencies))
    halved, fine = elements_to_halve(mesh, refine_all), None
    general = (*cautions(antenna, highest), *soil_cautions(antenna, min(frequencies)))
    for frequency in frequencies:
        if sphere:
            coarse = couple_system(assemble(mesh, frequency), sphere, tolerance).solution
        else:
            coarse = assemble(mesh, frequency).solve()
        # A mesh that is halved everywhere is the same at every frequency, and keeps its near integrals.
        if fine is None or halved < len(mesh.elements):
            fine = refine(coarse, halved)
        result = _on_fine_mesh(assemble(fine, frequency), coarse, sphere, tolerance)
        yield replace(result, warnings=(*general, *result.warnings, *_cautions_of_result(result)))


def _cautions_of_result(result: Analysis) -> Iterator[str]:
    if result.impedance_change > _UNSETTLED:
        yield f"the impedance moves by over {100 * _UNSETTLED:g} % when the mesh is refined; raise its density"
    yield from gap_cautions(result.solution)
    yield from rounding_cautions(result.solution)


def _on_fine_mesh(system: System, coarse: Solution, sphere: Sphere | None, tolerance: float) -> Analysis:
    free = system.solve()
    if sphere is None:
        return Analysis(free, coarse, free, None, ())
    coupling = couple_system(system, sphere, tolerance)
    return Analysis(coupling.solution, coarse, free, coupling, tuple(truncation_warnings(coupling, tolerance)))
