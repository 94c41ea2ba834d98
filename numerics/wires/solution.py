"""The currents on an antenna, and all that follows from them."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import spherical_angles, spherical_frame
from emproof.numerics.vacuum import Z0, wavenumber
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.model import Antenna
from emproof.numerics.wires.pattern import Dipoles, Pattern, Radiator

NULL_DBI = -999.0
_HORIZON = -1e-12  # cos θ, with room for the rounding of 90 degrees
_SEARCH_NOISE_DB = 1e-4  # the search may work in single precision


@dataclass(frozen=True)
class Peak:
    """The greatest gain over all directions, and one direction that has it, in degrees."""

    gain_dbi: float
    theta: float
    phi: float


@dataclass(frozen=True, eq=False)
class Solution:
    """An antenna's state at one frequency. Amplitudes are peak values; θ is from +z and φ from +x, in degrees."""

    frequency: float
    currents: Complexes
    """The mean current in each segment, from its start to its end."""
    source_currents: Complexes
    """What each source delivers, to its gap and to any line across it."""
    # These three are no part of the public interface, but the other modules of `numerics` read them.
    _mesh: Mesh = field(repr=False)
    _end_currents: Complexes = field(repr=False)
    _scatterers: tuple[Radiator, ...] = field(repr=False)
    source_voltages: Complexes
    radiated_power: float
    """Watts that leave the wires: the input less the heat in metal, loads and networks, but not in soil or a sphere."""

    @property
    def antenna(self) -> Antenna:
        return self._mesh.antenna

    @property
    def elements(self) -> int:
        """The size of the mesh."""
        return len(self._mesh.elements)

    @property
    def impedances(self) -> Complexes:
        """Ohms at each source, with all sources acting together."""
        return self.source_voltages / self.source_currents

    @property
    def impedance(self) -> complex:
        """Ohms at the first source."""
        return complex(self.impedances[0])

    @property
    def input_power(self) -> float:
        """Watts from all sources."""
        return float(np.vdot(self.source_currents, self.source_voltages).real / 2)

    @property
    def efficiency(self) -> float:
        """The part of the input that leaves the wires."""
        return self.radiated_power / self._delivered

    @property
    def peak_is_certain(self) -> bool:
        """False if the pattern has more lobes than the search for `peak` could visit."""
        return self._pattern.strongest.is_certain

    def scale_to(self, power: float) -> float:
        """What multiplies all currents and fields when the mean input is `power` watts."""
        return math.sqrt(power / self._delivered)

    @property
    def _delivered(self) -> float:
        if self.input_power <= 0:
            cause = "a load is active, or the antenna is too small for double precision"
            if self.antenna.soil_method(self.frequency) == "reflection":
                cause = "the wires are too low for reflection coefficients (GN 0); use Sommerfeld's ground (GN 2)"
            raise ModelError(
                f"the sources deliver no power at {self.frequency / 1e6:g} MHz, so there is no gain: {cause}"
            )
        return self.input_power

    def far_field(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Complexes, Complexes]:
        """The θ and φ parts of r exp(jkr) E in volts, with the phase of the origin; 0 below a ground."""
        theta, phi = np.broadcast_arrays(np.radians(theta), np.radians(phi))
        outward, along_theta, along_phi = spherical_frame(theta, phi)
        vectors = self._pattern.field(outward.reshape(-1, 3)).reshape(outward.shape)
        if self.antenna.ground:
            vectors *= outward[..., 2:] > _HORIZON
        return np.sum(vectors * along_theta, axis=-1), np.sum(vectors * along_phi, axis=-1)

    def gain_dbi(self, theta: ArrayLike, phi: ArrayLike) -> Reals:
        """Power gain in both polarisations together, and -999 in a null. Loss counts against it; mismatch does not."""
        e_theta, e_phi = self.far_field(theta, phi)
        gain = 2 * math.pi * (abs(e_theta) ** 2 + abs(e_phi) ** 2) / (Z0 * self._delivered)
        return np.asarray(10 * np.log10(np.maximum(gain, 10 ** (NULL_DBI / 10))))

    def directive_gain_dbi(self, theta: ArrayLike, phi: ArrayLike) -> Reals:
        """NEC-2's directive gain: as `gain_dbi`, but the loss in metal, loads and networks does not count."""
        if self.efficiency <= 0:
            raise ModelError(
                f"no power leaves the wires at {self.frequency / 1e6:g} MHz, so there is no directive gain"
            )
        gains = self.gain_dbi(theta, phi)
        return np.where(gains > NULL_DBI, gains - 10 * math.log10(self.efficiency), NULL_DBI)

    @cached_property
    def peak(self) -> Peak:
        """The greatest gain over the whole sphere, or over its upper half above a ground."""
        angles = spherical_angles(self._pattern.strongest.direction)
        # The fringes of a high antenna are finer than a hundredth of a degree.
        extent = wavenumber(self.frequency) * np.ptp(self._pattern.outline_with_image, axis=0).max()
        theta, phi = (round(math.degrees(angle), max(2, math.ceil(math.log10(1 + extent)))) % 360 for angle in angles)
        pole = 0.0 if theta < 90 else 180.0
        found, on_meridian, at_pole = map(float, self.gain_dbi([theta, theta, pole], [phi, 0, 0]))
        # Where the peak is at a pole, or a whole ring of directions peaks, name the direction with φ = 0.
        if abs(theta - pole) < 1 and at_pole > found - _SEARCH_NOISE_DB:
            return Peak(at_pole, pole, 0.0)
        return Peak(on_meridian, theta, 0.0) if on_meridian > found - 1e-9 else Peak(found, theta, phi)

    @property
    def _outline(self) -> Reals:
        """Points that span the radiating parts."""
        return self._pattern.outline

    @cached_property
    def _pattern(self) -> Pattern:
        k = wavenumber(self.frequency)
        points, weights = self._mesh.quadrature(k, 2)
        moments = np.einsum("eh,ehp,ex->epx", self._end_currents, weights, self._mesh.tangents)
        dipoles = Dipoles(k, points.reshape(-1, 3), np.ascontiguousarray(moments.reshape(-1, 3)))
        eps = self.antenna.soil.eps(self.frequency) if self.antenna.soil else None
        return Pattern(dipoles, self._scatterers, self.antenna.ground, eps, self.radiated_power)
