"""The currents on an antenna, and all that follows from them."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.vacuum import Z0, wavenumber
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.model import Antenna
from emproof.numerics.wires.radiation import Dipoles, Radiator, strongest_direction
from emproof.numerics.wires.space import MIRROR, spherical_angles, spherical_frame

NULL_DBI = -999.0
_HORIZON = -1e-12  # cos θ, with room for the rounding of 90 degrees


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
    _mesh: Mesh = field(repr=False)
    _end_currents: Complexes = field(repr=False)
    _others: tuple[Radiator, ...] = field(repr=False)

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
        return self._voltages / self.source_currents

    @property
    def impedance(self) -> complex:
        """Ohms at the first source."""
        return complex(self.impedances[0])

    @property
    def input_power(self) -> float:
        """Watts from all sources."""
        return float(np.vdot(self.source_currents, self._voltages).real / 2)

    def far_field(self, theta: ArrayLike, phi: ArrayLike) -> tuple[Complexes, Complexes]:
        """The θ and φ parts of r exp(jkr) E in volts, with the phase of the origin; 0 below a ground."""
        theta, phi = np.broadcast_arrays(np.radians(theta), np.radians(phi))
        outward, along_theta, along_phi = spherical_frame(theta, phi)
        vectors = self._field(outward.reshape(-1, 3)).reshape(outward.shape)
        if self.antenna.ground:
            vectors *= outward[..., 2:] > _HORIZON
        return np.sum(vectors * along_theta, axis=-1), np.sum(vectors * along_phi, axis=-1)

    def gain_dbi(self, theta: ArrayLike, phi: ArrayLike) -> Reals:
        """Power gain in both polarisations together, and -999 in a null. Loss counts against it; mismatch does not."""
        e_theta, e_phi = self.far_field(theta, phi)
        if self.input_power <= 0:
            raise ModelError(
                f"the sources deliver no power at {self.frequency / 1e6:g} MHz, so there is no gain: "
                "a load is active, or the antenna is too small for double precision"
            )
        gain = 2 * math.pi * (abs(e_theta) ** 2 + abs(e_phi) ** 2) / (Z0 * self.input_power)
        return np.asarray(10 * np.log10(np.maximum(gain, 10 ** (NULL_DBI / 10))))

    @cached_property
    def peak(self) -> Peak:
        """The greatest gain over the whole sphere, or over its upper half above a ground."""
        outline = np.concatenate([radiator.outline for radiator in self._radiators])
        if self.antenna.ground:
            outline = np.concatenate([outline, outline * MIRROR])
        direction = strongest_direction(
            lambda towards: np.sum(abs(self._field(towards)) ** 2, axis=1), outline, wavenumber(self.frequency)
        )
        if self.antenna.ground:
            direction[2] = abs(direction[2])
        theta, phi = (round(math.degrees(angle), 2) % 360 for angle in spherical_angles(direction))
        # Where a whole ring of directions peaks, or the peak is at a pole, name the one with φ = 0.
        on_meridian, found = map(float, self.gain_dbi(theta, [0, phi]))
        return Peak(on_meridian, theta, 0.0) if on_meridian > found - 1e-9 else Peak(found, theta, phi)

    @property
    def _voltages(self) -> Complexes:
        return np.array([source.voltage for source in self.antenna.sources], complex)

    @cached_property
    def _radiators(self) -> tuple[Radiator, ...]:
        k = wavenumber(self.frequency)
        points, weights = self._mesh.quadrature(k, 2)
        moments = np.einsum("eh,ehp,ex->epx", self._end_currents, weights, self._mesh.tangents)
        return Dipoles(k, points.reshape(-1, 3), np.ascontiguousarray(moments.reshape(-1, 3))), *self._others

    def _field(self, directions: Reals) -> Complexes:
        """With a ground, the field of the antenna and its image on both sides of the plane."""
        total = np.zeros(directions.shape, complex)
        for radiator in self._radiators:
            total += radiator.field(directions)
            if self.antenna.ground:
                total -= MIRROR * radiator.field(directions * MIRROR)
        return total
