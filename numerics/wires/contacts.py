"""Which segments meet each other, run side by side, or touch the ground."""

import math

import numpy as np

from emproof.numerics.arrays import Flags, Indices, Reals
from emproof.numerics.geometry import close_pairs, distance_to, dot, nearest_fraction, norm
from emproof.numerics.wires.model import Wires

PARALLEL = 0.02  # radians
_JOIN_TOLERANCE = 1e-3  # of a segment's length, as in NEC-2


def on_ground(wires: Wires) -> Flags:
    """For both ends of each segment, whether it lies on z = 0."""
    return abs(np.stack([wires.starts[:, 2], wires.ends[:, 2]], axis=1)) <= _JOIN_TOLERANCE * wires.lengths[:, None]


def neighbours(wires: Wires, radius_factor: float = 1) -> tuple[Indices, Indices]:
    """The pairs of different segments that are near enough to touch, with their radii times `radius_factor`."""
    first, second = close_pairs(wires.centres, wires.centres, 1.01 * wires.lengths + 2 * radius_factor * wires.radii)
    return first[first != second], second[first != second]


def meeting_ends(wires: Wires, first: Indices, second: Indices) -> Flags:
    """Whether end a of `first` meets end b of `second`, indexed [pair, a, b]."""
    tips, lengths = np.stack([wires.starts, wires.ends], axis=1), wires.lengths
    longer, shorter = np.maximum(lengths[first], lengths[second]), np.minimum(lengths[first], lengths[second])
    tolerance = np.minimum(_JOIN_TOLERANCE * longer, shorter / 10)
    meeting: Flags = norm(tips[first, :, None] - tips[second, None, :]) <= tolerance[:, None, None]
    return meeting


def side_by_side(wires: Wires, within: float) -> tuple[Indices, Indices, Reals]:
    """Parallel pairs of segments whose axes are nearer than `within` times the sum of their radii, and how near."""
    first, second = neighbours(wires, within)
    starts, ends, lengths = wires.starts, wires.ends, wires.lengths
    tangents = (ends - starts) / lengths[:, None]
    parallel = abs(dot(tangents[first], tangents[second])) > math.cos(PARALLEL)
    one, other = (nearest_fraction(tips[second], starts[first], ends[first]) for tips in (starts, ends))
    shared = abs(one - other) * lengths[first] > 2 * _JOIN_TOLERANCE * np.maximum(lengths[first], lengths[second])
    middle = starts[first] + ((one + other) / 2)[:, None] * (ends - starts)[first]
    spacings = distance_to(middle, starts[second], ends[second])
    found = parallel & shared & (spacings < within * (wires.radii[first] + wires.radii[second]))
    return first[found], second[found], spacings[found]
