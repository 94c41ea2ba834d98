"""What the thin-wire method refuses."""

import cmath
import math
from typing import get_args

import numpy as np

from emproof.numerics.arrays import Flags, Indices, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import close_pairs, distance_to, dot, nearest_fraction, norm
from emproof.numerics.vacuum import SPEED_OF_LIGHT
from emproof.numerics.wires.model import Antenna, Conductivity, Insulation, Soil, SoilMethod, Wires

MAX_SEGMENTS = 4000
MAX_PORTS = 500
JOIN_TOLERANCE = 1e-3  # of a segment's length, as in NEC-2
_SHORTEST, _LONGEST = 1e-9, 1e9  # metres
_THINNEST = 1e-50  # metres; only so thin a wire carries a nearly sinusoidal current
_SMALLEST_IN_WAVELENGTHS = 1e-8  # of a segment: below it, rounding in the charge term swamps the inductance
_PARALLEL = 0.02  # radians
_MAX_SOIL = 1e12


def check_antenna(antenna: Antenna) -> None:
    """Raise `ModelError` unless the antenna is one that can be meshed."""
    _check_sizes(antenna.wires)
    _check_overlap(antenna.wires)
    _check_circuit(antenna)
    if antenna.ground:
        _check_ground(antenna.wires)
    if antenna.soil:
        check_soil(antenna.soil)


def check_soil(soil: Soil) -> None:
    if not (1 <= soil.permittivity <= _MAX_SOIL and 0 <= soil.conductivity <= _MAX_SOIL):
        raise ModelError(
            f"the soil needs a permittivity of 1 or more and a conductivity of 0 or more, both within the limit of "
            f"{_MAX_SOIL:g}, not {soil.permittivity:g} and {soil.conductivity:g} S/m"
        )
    if soil.method not in get_args(SoilMethod):
        raise ModelError(f"the soil's method must be one of {', '.join(get_args(SoilMethod))}, not {soil.method}")


def check_frequency(wires: Wires, frequency: float) -> None:
    if not 0 < frequency < math.inf:
        raise ModelError(f"the frequency must be positive and finite, not {frequency:g} Hz")
    short = wires.lengths * frequency < _SMALLEST_IN_WAVELENGTHS * SPEED_OF_LIGHT
    limit = f"the limit of {_SMALLEST_IN_WAVELENGTHS:g} wavelengths"
    _refuse(wires, short, f"is shorter than {limit} at {frequency / 1e6:g} MHz")


def on_ground(wires: Wires) -> Flags:
    """For both ends of each segment, whether it lies on z = 0."""
    return abs(np.stack([wires.starts[:, 2], wires.ends[:, 2]], axis=1)) <= JOIN_TOLERANCE * wires.lengths[:, None]


def neighbours(wires: Wires, swelling: float = 1) -> tuple[Indices, Indices]:
    """The pairs of different segments that are near enough to touch, were their radii `swelling` times as great."""
    first, second = close_pairs(wires.centres, wires.centres, 1.01 * wires.lengths + 2 * swelling * wires.radii)
    return first[first != second], second[first != second]


def meeting_ends(wires: Wires, first: Indices, second: Indices) -> Flags:
    """Whether end a of `first` meets end b of `second`, indexed [pair, a, b]."""
    tips, lengths = np.stack([wires.starts, wires.ends], axis=1), wires.lengths
    longer, shorter = np.maximum(lengths[first], lengths[second]), np.minimum(lengths[first], lengths[second])
    tolerance = np.minimum(JOIN_TOLERANCE * longer, shorter / 10)
    meeting: Flags = norm(tips[first, :, None] - tips[second, None, :]) <= tolerance[:, None, None]
    return meeting


def side_by_side(wires: Wires, within: float) -> tuple[Indices, Indices, Reals]:
    """Parallel pairs of segments whose axes are nearer than `within` times the sum of their radii, and how near."""
    first, second = neighbours(wires, within)
    starts, ends, lengths = wires.starts, wires.ends, wires.lengths
    tangents = (ends - starts) / lengths[:, None]
    parallel = abs(dot(tangents[first], tangents[second])) > math.cos(_PARALLEL)
    one, other = (nearest_fraction(tips[second], starts[first], ends[first]) for tips in (starts, ends))
    shared = abs(one - other) * lengths[first] > 2 * JOIN_TOLERANCE * np.maximum(lengths[first], lengths[second])
    middle = starts[first] + ((one + other) / 2)[:, None] * (ends - starts)[first]
    spacings = distance_to(middle, starts[second], ends[second])
    found = parallel & shared & (spacings < within * (wires.radii[first] + wires.radii[second]))
    return first[found], second[found], spacings[found]


def _refuse(wires: Wires, faulty: Flags, reason: str) -> None:
    if faulty.any():
        raise ModelError(f"{wires.name(faulty.argmax())} {reason}")


def _check_sizes(wires: Wires) -> None:
    if not len(wires):
        raise ModelError("the antenna has no wire")
    if len(wires) > MAX_SEGMENTS:
        raise ModelError(f"{len(wires)} segments are past the limit of {MAX_SEGMENTS}")
    numbers = np.column_stack([wires.starts, wires.ends, wires.radii])
    _refuse(wires, ~(abs(numbers).max(axis=1) <= _LONGEST), f"has a size past the limit of {_LONGEST:g} m")
    _refuse(wires, wires.lengths < _SHORTEST, "has zero length")
    _refuse(wires, wires.radii < _THINNEST, f"needs a positive wire radius, of {_THINNEST:g} m or more")


def _check_overlap(wires: Wires) -> None:
    first, second, spacings = side_by_side(wires, 1)
    if len(spacings):
        raise ModelError(f"wires overlap: {wires.name(first[0])} and {wires.name(second[0])}")


def _check_ground(wires: Wires) -> None:
    heights, touching = np.stack([wires.starts[:, 2], wires.ends[:, 2]], axis=1), on_ground(wires)
    _refuse(
        wires,
        np.any((heights < 0) & ~touching, axis=1),
        "reaches below the ground at z = 0; buried wires are not supported",
    )
    level = abs(heights[:, 0] - heights[:, 1]) < _PARALLEL * wires.lengths
    _refuse(
        wires,
        level & (heights.max(axis=1) < wires.radii),
        "lies in the ground at z = 0; buried wires are not supported",
    )


def _check_circuit(antenna: Antenna) -> None:
    count, ports = len(antenna.wires), antenna.ports
    if not any(source.strength for source in antenna.sources):
        raise ModelError("the antenna has no source")
    if max(len(ports), len(antenna.lines), len(antenna.networks)) > MAX_PORTS:
        raise ModelError(f"the sources and lines are past the limit of {MAX_PORTS} gaps or lines")
    for kind, groups in (("source or line", ports), ("load", [load.segments for load in antenna.loads])):
        for segments in groups:
            if not len(segments) or min(segments) < 0 or max(segments) >= count:
                raise ModelError(f"a {kind} is on a missing segment: they are numbered from 0 to {count - 1}")
    driven = [segment for source in antenna.sources for segment in range(source.segment, source.segment + source.span)]
    for used in (driven, [segment for port in ports for segment in port]):
        _refuse(antenna.wires, np.bincount(used) > 1, "lies in two gaps or has two sources")
    if not all(cmath.isfinite(source.strength) for source in antenna.sources):
        raise ModelError("a source's voltage or current is not finite")
    if any(isinstance(load, Conductivity) and not load.siemens_per_metre > 0 for load in antenna.loads):
        raise ModelError("a wire's conductivity must be positive")
    for load in antenna.loads:
        if isinstance(load, Insulation):
            if not load.permittivity >= 1:
                raise ModelError(f"an insulation's permittivity must be 1 or more, not {load.permittivity:g}")
            bare = np.isin(np.arange(count), load.segments) & ~(antenna.wires.radii <= load.radius * (1 + 1e-9))
            _refuse(antenna.wires, bare, f"is thicker than its insulation, whose outer radius is {load.radius:g} m")
    if any(not (line.impedance > 0 and line.length >= 0) for line in antenna.lines):
        raise ModelError("a line needs a positive impedance, and a length that is not negative")
