"""What the thin-wire method refuses."""

import cmath
import math
from typing import get_args

import numpy as np

from emproof.numerics.arrays import Flags
from emproof.numerics.errors import ModelError
from emproof.numerics.vacuum import wavenumber
from emproof.numerics.wires.contacts import PARALLEL, on_ground, side_by_side
from emproof.numerics.wires.model import Antenna, AnyLoad, Conductivity, Insulation, Soil, SoilMethod, Wires

MAX_SEGMENTS = 4000
MAX_PORTS = 500
_SHORTEST, _LONGEST = 1e-9, 1e9  # metres
_THINNEST = 1e-50  # metres; only so thin a wire carries a nearly sinusoidal current
_SMALLEST_IN_WAVELENGTHS = 1e-8  # of a segment: below it, rounding in the charge term swamps the inductance
_MAX_SOIL = 1e12


def check_antenna(antenna: Antenna) -> None:
    """Raise `ModelError` unless the antenna is one that can be meshed."""
    _check_sizes(antenna.wires)
    _check_overlap(antenna.wires)
    _check_circuit(antenna)
    for load in antenna.loads:
        _check_load(antenna.wires, load)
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
    short = wires.lengths * wavenumber(frequency) < 2 * math.pi * _SMALLEST_IN_WAVELENGTHS
    limit = f"the limit of {_SMALLEST_IN_WAVELENGTHS:g} wavelengths"
    _refuse(wires, short, f"is shorter than {limit} at {frequency / 1e6:g} MHz")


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
    below = np.any((heights < 0) & ~touching, axis=1)
    _refuse(wires, below, "reaches below the ground at z = 0; buried wires are not supported")
    level = abs(heights[:, 0] - heights[:, 1]) < PARALLEL * wires.lengths
    sunken = level & (heights.max(axis=1) < wires.radii)
    _refuse(wires, sunken, "lies in the ground at z = 0; buried wires are not supported")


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
    if any(not (line.impedance > 0 and line.length >= 0) for line in antenna.lines):
        raise ModelError("a line needs a positive impedance, and a length that is not negative")


def _check_load(wires: Wires, load: AnyLoad) -> None:
    if isinstance(load, Conductivity) and not load.siemens_per_metre > 0:
        raise ModelError("a wire's conductivity must be positive")
    if isinstance(load, Insulation):
        if not load.permittivity >= 1:
            raise ModelError(f"an insulation's permittivity must be 1 or more, not {load.permittivity:g}")
        bare = np.isin(np.arange(len(wires)), load.segments) & ~(wires.radii <= load.radius * (1 + 1e-9))
        _refuse(wires, bare, f"is thicker than its insulation, whose outer radius is {load.radius:g} m")
