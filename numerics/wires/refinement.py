"""The finer mesh that shows how far a result is from settled."""

import numpy as np

from emproof.numerics.arrays import Reals
from emproof.numerics.vacuum import wavenumber
from emproof.numerics.wires.mesh import Mesh, check_size
from emproof.numerics.wires.solution import Solution

_HALVE_ALL_UP_TO = 600  # elements
_ROUGH_SHARE = 0.1
_LEAST_HALVED = 100


def elements_to_halve(mesh: Mesh, everywhere: bool) -> int:
    """How many elements to halve: all, or a share of a large mesh, where all would cost eight times as much."""
    count = len(mesh.elements)
    halved = count if everywhere or count <= _HALVE_ALL_UP_TO else max(_LEAST_HALVED, int(_ROUGH_SHARE * count))
    check_size(count + halved)
    return halved


def refine(solution: Solution, halved: int) -> Mesh:
    """The mesh with its `halved` roughest elements cut in two."""
    pieces = np.ones(solution.elements, np.intp)
    pieces[np.argsort(_roughness(solution))[-halved:]] = 2
    return solution._mesh.split(pieces)


def _roughness(solution: Solution) -> Reals:
    """The true charge is continuous along a wire, so its jumps at the nodes measure each element's error."""
    mesh, (start, end) = solution._mesh, solution._end_currents.T
    lengths = mesh.elements.lengths
    angles = wavenumber(solution.frequency) * lengths
    slopes = np.stack([end - start * np.cos(angles), end * np.cos(angles) - start], axis=1) / np.sin(angles)[:, None]
    _, nodes, counts = np.unique(mesh.nodes.ravel(), return_inverse=True, return_counts=True)
    sums = np.zeros(len(counts), complex)
    np.add.at(sums, nodes, slopes.ravel())
    smooth = np.where(counts > 1, sums / counts, 0)[nodes].reshape(-1, 2)
    roughness: Reals = lengths * np.sum(abs(slopes - smooth) ** 2, axis=1)
    return roughness
