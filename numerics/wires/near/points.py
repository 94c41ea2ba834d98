"""Near fields at given points, with the evidence for them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Complexes, Flags, Reals
from emproof.numerics.geometry import MIRROR, norm
from emproof.numerics.vacuum import SPEED_OF_LIGHT
from emproof.numerics.wires.cautions import NOTABLE
from emproof.numerics.wires.near.fields import near_fields, nearest_wire
from emproof.numerics.wires.solution import Solution

_CHECKED = 500  # points, at most, that are computed again on the coarse mesh
_FAINT = 1e-3  # of the greatest field: a change in a null counts against this much
_NEC2C = (
    "nec2c's near fields over Sommerfeld's ground may differ: it takes H from reflection coefficients, and its E fails "
    "beyond a wavelength from the antenna's image"
)


@dataclass(frozen=True, eq=False)
class PointFields:
    frequency: float
    points: Reals
    magnetic: Flags
    fields: Complexes
    """[point, xyz]: the peak H where `magnetic`, else E; NaN inside a wire or below a ground."""
    change: float
    """The greatest relative change of a field's size on refining the mesh."""
    warnings: tuple[str, ...]


def point_fields(
    solution: Solution, coarse: Solution, points: Reals, magnetic: Flags, power: float | None = None
) -> PointFields:
    """The fields of the sources as they are, or scaled to a mean input of `power` watts."""

    def fields_of(state: Solution, chosen: Flags) -> Complexes:
        electric, other = near_fields(state, points[chosen])
        scale = state.scale_to(power) if power else 1.0
        return np.asarray(scale * np.where(magnetic[chosen, None], other, electric), complex)

    fields = fields_of(solution, np.full(len(points), True))
    sizes = np.linalg.norm(fields, axis=1)
    valid = np.isfinite(sizes)
    checked = valid & (np.arange(len(points)) % (1 + len(points) // _CHECKED) == 0)
    greatest = np.where(magnetic, sizes[magnetic & valid].max(initial=0), sizes[~magnetic & valid].max(initial=0))
    checked |= sizes == greatest
    moves = abs(np.linalg.norm(fields_of(coarse, checked), axis=1) - sizes[checked])
    change = float(np.max(moves / np.maximum(np.maximum(sizes, _FAINT * greatest)[checked], 1e-300), initial=0))

    warnings = tuple(_warnings(solution, points, magnetic, valid, change))
    return PointFields(solution.frequency, points, magnetic, fields, change, warnings)


def _warnings(solution: Solution, points: Reals, magnetic: Flags, valid: Flags, change: float) -> Iterator[str]:
    wires = solution.antenna.wires
    distances, segments = nearest_wire(wires, points)
    if not valid.all():
        yield _about(points[~valid], "inside a wire or below the ground, where no field is given")
    if (rough := valid & ~magnetic & (distances < wires.lengths[segments] / 2)).any():
        yield _about(points[rough], "within half a segment of a wire, where E is rough")
    if solution.antenna.soil_method(solution.frequency) == "sommerfeld":
        from_image = norm(points - wires.centres.mean(axis=0) * MIRROR) + norm(np.ptp(wires.centres, axis=0)) / 2
        if (magnetic | (from_image > SPEED_OF_LIGHT / solution.frequency)).any():
            yield _NEC2C
    if change > NOTABLE:
        yield f"a near field moves by over {100 * NOTABLE:g} % when the mesh is refined; raise its density"


def _about(points: Reals, reason: str) -> str:
    others = f" (and {len(points) - 1} more)" if len(points) > 1 else ""
    x, y, z = points[0]
    return f"the point ({x:g}, {y:g}, {z:g}){others} is {reason}"
