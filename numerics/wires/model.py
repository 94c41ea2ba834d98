"""What a wire antenna is made of. Segments are counted from 0, in the order of `Wires`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import norm
from emproof.numerics.vacuum import MU0, SPEED_OF_LIGHT, Z0, wavenumber

_OPEN_CIRCUIT = 1e12  # ohms: stands for a lossless trap at its very resonance
_THIN_SKIN = 1e4  # radius in skin depths, past which two terms of the asymptotic form are exact to 1e-8
_LOWEST_FOR_REFLECTION = 0.01  # wavelengths: nearer the soil, reflection coefficients give any number at all

SoilMethod = Literal["sommerfeld", "reflection", "mininec"]


@dataclass(frozen=True, eq=False)
class Wires:
    """Straight segments of round wire, in metres. They are joined wherever their ends meet. Combine with `+`."""

    starts: Reals
    ends: Reals
    radii: Reals
    names: tuple[str, ...] = ()
    """What messages call each segment; its number if there are none."""

    @staticmethod
    def through(points: ArrayLike, radius: float) -> "Wires":
        """A bent or curved wire, as the chords between successive `points`."""
        path = np.asarray(points, dtype=float)
        if path.ndim != 2 or path.shape[1] != 3 or len(path) < 2:
            raise ModelError("a wire needs two or more points of three coordinates each")
        return Wires(path[:-1], path[1:], np.full(len(path) - 1, float(radius)))

    @staticmethod
    def straight(start: ArrayLike, end: ArrayLike, count: int, radius: float) -> "Wires":
        """A straight wire of `count` equal segments."""
        return Wires.through(np.linspace(np.asarray(start, float), np.asarray(end, float), count + 1), radius)

    def __add__(self, other: "Wires") -> "Wires":
        return Wires(
            np.concatenate([self.starts, other.starts]),
            np.concatenate([self.ends, other.ends]),
            np.concatenate([self.radii, other.radii]),
            self.names + other.names if self.names and other.names else (),
        )

    def __len__(self) -> int:
        return len(self.radii)

    @property
    def lengths(self) -> Reals:
        return norm(self.ends - self.starts)

    @property
    def centres(self) -> Reals:
        return (self.starts + self.ends) / 2

    @property
    def lowest(self) -> float:
        """The least z."""
        return float(min(self.starts[:, 2].min(), self.ends[:, 2].min()))

    def name(self, segment: int | np.integer) -> str:
        return self.names[segment] if self.names else f"segment {segment}"


@dataclass(frozen=True)
class Source:
    """A peak voltage, as a uniform field along a gap of `span` successive segments from `segment` on.

    Its current is the mean current over the gap. If `current` is given, the source forces so many amperes, and
    `voltage` is not used.
    """

    segment: int
    voltage: complex = 1
    span: int = 1
    current: complex | None = None

    @property
    def strength(self) -> complex:
        """The volts or amperes that it forces."""
        return self.voltage if self.current is None else self.current


@dataclass(frozen=True)
class Load:
    """A circuit in each of `segments`, in ohms, henries and farads. A part that is 0 is absent.

    With `per_metre`, all three values are multiplied by the segment's length, as in NEC-2.
    `reactance` is in series with the rest, and the same at every frequency. A coil of a given `quality` has
    Q ωL ohms across it.
    """

    segments: Sequence[int]
    resistance: float = 0
    inductance: float = 0
    capacitance: float = 0
    reactance: float = 0
    parallel: bool = False
    per_metre: bool = False
    quality: float = 0

    def impedances(self, wires: Wires, frequency: float) -> Complexes:
        """Ohms in each of the segments."""
        s = 2j * math.pi * frequency
        scale = wires.lengths[list(self.segments)] if self.per_metre else np.ones(len(self.segments))
        coil = s * self.inductance / (1 + 1j / self.quality if self.quality else 1)
        parts = [value * scale + 0j for value in (self.resistance, coil) if value]
        parts += [1 / (s * self.capacitance * scale)] if self.capacitance else []
        nothing = np.zeros(len(scale), complex)
        if self.parallel and parts:
            admittance = sum((1 / part for part in parts), nothing)
            parts = [1 / np.where(abs(admittance) * _OPEN_CIRCUIT < 1, 1 / _OPEN_CIRCUIT, admittance)]
        return np.asarray(sum(parts, nothing) + 1j * self.reactance, complex)


@dataclass(frozen=True)
class Conductivity:
    """The metal of `segments`, which is not magnetic. Other segments conduct perfectly."""

    segments: Sequence[int]
    siemens_per_metre: float

    def impedances(self, wires: Wires, frequency: float) -> Complexes:
        """Ohms per metre in each of the segments, for a solid round wire of any thickness in skin depths."""
        from scipy.special import ive  # slow to import, and most of a small antenna's run time

        radii = wires.radii[list(self.segments)]
        depths = radii * math.sqrt(math.pi * frequency * MU0 * self.siemens_per_metre)
        z, bounded = (1 + 1j) * depths, (1 + 1j) * np.minimum(depths, _THIN_SKIN)
        ratio = np.where(depths < _THIN_SKIN, ive(0, bounded) / ive(1, bounded), 1 + 1 / (2 * z))
        return np.asarray(z * ratio / (2 * math.pi * radii**2 * self.siemens_per_metre), complex)


@dataclass(frozen=True)
class Insulation:
    """A thin lossless sleeve on `segments`, whose outer `radius` is in metres."""

    segments: Sequence[int]
    permittivity: float
    radius: float

    def impedances(self, wires: Wires, frequency: float) -> Complexes:
        """Ohms per metre of the inductance that slows a wave as much: μ0/2π (1 - 1/ε) ln(outer radius/wire's)."""
        logarithms = np.log(self.radius / wires.radii[list(self.segments)])
        return np.asarray(1j * frequency * MU0 * (1 - 1 / self.permittivity) * logarithms, complex)


AnyLoad = Load | Conductivity | Insulation


@dataclass(frozen=True)
class Line:
    """A lossless air line that does not radiate, across the gaps of two segments and any source in them."""

    first: int
    second: int
    impedance: float
    length: float
    crossed: bool = False
    shunts: tuple[complex, complex] = (0, 0)
    """Admittances across its two ends, in siemens."""


@dataclass(frozen=True)
class Network:
    """A reciprocal two-port across the gaps of two segments and any source in them, by its admittances in siemens."""

    first: int
    second: int
    y11: complex
    y12: complex
    y22: complex


@dataclass(frozen=True)
class Soil:
    """A flat, uniform ground of a relative permittivity and a conductivity in S/m.

    "sommerfeld" is exact. "reflection" weights the image by the reflection coefficients of plane waves. "mininec"
    takes the currents of a perfect ground, and uses the soil for their fields alone.
    """

    permittivity: float
    conductivity: float
    method: SoilMethod = "sommerfeld"

    def eps(self, frequency: float) -> complex:
        """The complex relative permittivity."""
        return complex(self.permittivity, -self.conductivity * Z0 / wavenumber(frequency))


@dataclass(frozen=True, eq=False)
class Antenna:
    """Wires with their sources, loads and lines, in vacuum."""

    wires: Wires
    sources: Sequence[Source]
    loads: Sequence[AnyLoad] = ()
    lines: Sequence[Line] = ()
    ground: bool = False
    """Whether a ground fills z < 0. Without `soil` it conducts perfectly."""
    ground_contact: bool = True
    """Whether wires that end on the ground are connected to it."""
    networks: Sequence[Network] = ()
    soil: Soil | None = None

    def __post_init__(self) -> None:
        if self.soil:
            object.__setattr__(self, "ground", True)

    def soil_method(self, frequency: float) -> SoilMethod | None:
        """The soil's method, except that wires almost on the ground always get Sommerfeld's for reflection."""
        if self.soil is None:
            return None
        lowest = self.wires.lowest * frequency / SPEED_OF_LIGHT
        too_low = self.soil.method == "reflection" and lowest < _LOWEST_FOR_REFLECTION
        return "sommerfeld" if too_low else self.soil.method

    @property
    def ports(self) -> list[range]:
        """The segments of each gap: those of the sources in order, then the other ends of lines and networks."""
        gaps = [range(source.segment, source.segment + source.span) for source in self.sources]
        links: list[Line | Network] = [*self.lines, *self.networks]
        gaps += [range(end, end + 1) for link in links for end in (link.first, link.second)]
        return list(dict.fromkeys(gaps))
