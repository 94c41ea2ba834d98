"""An antenna over a list of frequencies, each solved on two meshes to show how far the result is from settled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emproof.numerics.scattering.coupling import TOLERANCE, Coupling, couple_system, mesh_beside, shortfall
from emproof.numerics.scattering.sphere import Sphere
from emproof.numerics.wires.checks import cautions, check_frequency
from emproof.numerics.wires.mesh import build_mesh
from emproof.numerics.wires.model import Antenna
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
    halved, general, fine = elements_to_halve(mesh, refine_all), tuple(cautions(antenna, highest)), None
    for frequency in frequencies:
        if sphere:
            coarse = couple_system(assemble(mesh, frequency), sphere, tolerance).solution
        else:
            coarse = assemble(mesh, frequency).solve()
        # A mesh that is halved everywhere is the same at every frequency, and keeps its near integrals.
        if fine is None or halved < len(mesh.elements):
            fine = refine(coarse, halved)
        result = _on_fine_mesh(assemble(fine, frequency), coarse, sphere, tolerance)
        unsettled = f"the impedance moves by over {100 * _UNSETTLED:g} % when the mesh is refined; raise its density"
        yield replace(
            result, warnings=general + result.warnings + (unsettled,) * (result.impedance_change > _UNSETTLED)
        )


def _on_fine_mesh(system: System, coarse: Solution, sphere: Sphere | None, tolerance: float) -> Analysis:
    free = system.solve()
    if sphere is None:
        return Analysis(free, coarse, free, None, ())
    coupling = couple_system(system, sphere, tolerance)
    return Analysis(coupling.solution, coarse, free, coupling, tuple(shortfall(coupling, tolerance)))
