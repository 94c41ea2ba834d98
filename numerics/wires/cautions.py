"""What the thin-wire method treats only roughly, and what it assumes about the ground."""

import math
from collections.abc import Iterator

import numpy as np

from emproof.numerics.arrays import Flags, Reals
from emproof.numerics.geometry import crossing_fraction, distance_to
from emproof.numerics.vacuum import SPEED_OF_LIGHT, Z0, wavenumber
from emproof.numerics.wires.contacts import meeting_ends, neighbours, on_ground, side_by_side
from emproof.numerics.wires.model import Antenna, Load, Wires
from emproof.numerics.wires.solution import Solution

NOTABLE = 0.05  # a change of impedance that is worth a warning
_CLOSE = 3  # diameters between two axes, at which the proximity effect is 2 % of a line's impedance
_SINGLE_PRECISION = 1e-6  # of an impedance: what rounding in the soil's part may add
_LOW = 0.2  # wavelengths, below which the approximate grounds fail


def cautions(antenna: Antenna, frequency: float) -> Iterator[str]:
    """Why results up to `frequency` may be poor."""
    wires, wavelength = antenna.wires, SPEED_OF_LIGHT / frequency
    at = f"at {frequency / 1e6:g} MHz"
    reasons = [
        (wires.radii > wavelength / 100, f"is too thick for the thin-wire method: its radius is over λ/100 {at}"),
        (wires.lengths < 2 * wires.radii, "is too thick for the thin-wire method: it is shorter than its diameter"),
        (
            wires.lengths > wavelength / 8,
            f"is too long: over λ/8 {at}. It is subdivided, but a source or load in it stays that wide",
        ),
    ]
    if antenna.ground and not antenna.ground_contact:
        reasons.append((np.any(on_ground(wires), axis=1), "ends on the ground but is not connected to it"))
    if antenna.ground:
        low = np.maximum(wires.starts[:, 2], wires.ends[:, 2]) < _CLOSE * wires.radii
        reasons.append((low & ~on_ground(wires).any(axis=1), "is too close to the ground for the thin-wire method"))
    for flags, reason in reasons:
        yield from _warning(wires, flags, reason)
    yield from _loose_contacts(wires)
    yield from _close_wires(wires)


def soil_cautions(antenna: Antenna, frequency: float) -> Iterator[str]:
    """What is assumed about a lossy ground, from `frequency` up."""
    if antenna.soil is None:
        return
    wires, method = antenna.wires, antenna.soil_method(frequency)
    if method == "mininec":
        yield (
            "over a MININEC ground the currents and impedances are those of a perfect one, and only the fields see the "
            f"soil; horizontal wires below {_LOW} λ get too much gain"
        )
    elif antenna.ground_contact:
        yield from _warning(
            wires,
            np.asarray(on_ground(wires).any(axis=1)),
            "ends on lossy ground. An ideal earth stake is assumed: the soil's loss round it counts, but the stake's "
            "own resistance does not, and there are no radials. NEC-2's result here depends on the segment's length",
        )
    if method != antenna.soil.method:
        yield "reflection coefficients (GN 0) fail for wires below λ/100, so Sommerfeld's integrals are used there"
    if method == "reflection":
        low = wires.centres[:, 2] < _LOW * SPEED_OF_LIGHT / frequency
        yield from _warning(wires, low, f"is below {_LOW} λ, where reflection coefficients (GN 0) are rough; use GN 2")


def rounding_cautions(solution: Solution) -> Iterator[str]:
    apparent = np.sum(abs(solution.source_voltages * solution.source_currents)) / 2
    if solution.antenna.soil and 0 < solution.input_power < _SINGLE_PRECISION * apparent:
        yield "the resistance is under a millionth of the reactance, so over soil it and the gain are rough"


def gap_cautions(solution: Solution) -> Iterator[str]:
    """Loads and sources whose segment's length, which is the width of their gap, sets the impedance."""
    wires = solution.antenna.wires
    loads, sources = gap_effects(solution)
    for effects, part in ((loads, "load"), (sources, "source")):
        yield from _warning(
            wires,
            effects > NOTABLE,
            f"has a high voltage across its {part}, so the segment's length sets the result: a third of it would "
            f"move the impedance by over {100 * NOTABLE:g} %. Make it as long as the real gap, coil or trap",
        )


def gap_effects(solution: Solution) -> tuple[Reals, Reals]:
    """For each segment, about |ΔZ/Z| if the gap of its load, or of its source, were a third as wide.

    That puts a ninth of the segment's own capacitance across the gap, and ΔZ I² = -jωC V² to first order.
    """
    antenna, wires = solution.antenna, solution.antenna.wires
    logarithms = np.log(2 + wires.lengths / (4 * wires.radii))
    susceptances = 2 * math.pi * wavenumber(solution.frequency) / Z0 * wires.lengths / (9 * logarithms)
    at_loads, at_sources = np.zeros((2, len(wires)), complex)
    for load in antenna.loads:
        if isinstance(load, Load) and not load.per_metre:
            np.add.at(at_loads, list(load.segments), load.impedances(wires, solution.frequency))
    fed = [source.segment for source in antenna.sources]
    at_sources[fed] = solution.source_voltages
    at_loads *= solution.currents
    at_sources[fed] -= at_loads[fed]  # the two share a gap, whose voltage is what is left for the wire
    at_loads[fed] = 0
    scale = np.sum(abs(solution.source_voltages * solution.source_currents))
    return susceptances * abs(at_loads) ** 2 / scale, susceptances * abs(at_sources) ** 2 / scale


def _warning(wires: Wires, flags: Flags, reason: str) -> Iterator[str]:
    """One warning for all flagged segments, if there are any."""
    if count := int(flags.sum()):
        others = f" (and {count - 1} more)" if count > 1 else ""
        yield f"{wires.name(flags.argmax())}{others} {reason}"


def _close_wires(wires: Wires) -> Iterator[str]:
    first, second, spacings = side_by_side(wires, _CLOSE)
    if not len(spacings):
        return
    a, b = wires.radii[first], wires.radii[second]
    true = np.arccosh(np.maximum((spacings**2 - a * a - b * b) / (2 * a * b), 1.001))
    errors = np.log((spacings**2 + (a * a + b * b) / 2) / (a * b)) / true - 1
    worst = errors.argmax()
    yield (
        f"{wires.name(first[worst])} and {wires.name(second[worst])} are too close for the thin-wire method, which has "
        f"no proximity effect: as a line, their impedance comes out about {100 * errors[worst]:.0f} % too high. "
        "A TL card has no such error"
    )


def _loose_contacts(wires: Wires) -> Iterator[str]:
    first, second = neighbours(wires)
    mine, theirs = (wires.starts[first], wires.ends[first]), (wires.starts[second], wires.ends[second])
    crossing = mine[0] + crossing_fraction(*mine, *theirs)[:, None] * (mine[1] - mine[0])
    gaps = [distance_to(point, *theirs) for point in (*mine, crossing)] + [distance_to(tip, *mine) for tip in theirs]
    # The second bound spares a thick wire's own next segment but one.
    bound = np.minimum(
        wires.radii[first] + wires.radii[second], np.minimum(wires.lengths[first], wires.lengths[second]) / 5
    )
    loose = (np.min(gaps, axis=0) < bound) & ~meeting_ends(wires, first, second).any(axis=(1, 2))
    if loose.any():
        names = f"{wires.name(first[loose.argmax()])} and {wires.name(second[loose.argmax()])}"
        yield f"{names} touch or cross, but are not joined: wires join only at the ends of segments"
