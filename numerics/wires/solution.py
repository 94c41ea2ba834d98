"""The currents on an antenna, and all that follows from them."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import MIRROR, spherical_angles, spherical_frame
from emproof.numerics.vacuum import Z0, wavenumber
from emproof.numerics.wires.ground import fresnel
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.model import Antenna
from emproof.numerics.wires.radiation import (
    Dipoles,
    Radiator,
    is_searchable,
    mean_over_sphere,
    strongest_direction,
    strongest_fringe,
)

NULL_DBI = -999.0
_HORIZON = -1e-12  # cos θ, with room for the rounding of 90 degrees
_HIGH = 30.0  # radians above the ground
_REACHED = 0.998  # of the envelope, which is 0.01 dB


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
    source_voltages: Complexes
    radiated_power: float
    """Watts that leave the wires: the input less the heat in metal, loads and networks, but not in soil or a sphere."""
    _single: bool = field(default=False, repr=False)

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
        return self._search[1]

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

    def _far_field_power(self) -> float | None:
        """Watts by integrating the pattern, which must not be over soil; None if it has too many lobes."""
        mean = mean_over_sphere(self._quick._power, self._with_image, wavenumber(self.frequency))
        return None if mean is None else mean * (1 if self.antenna.ground else 2) * math.pi / Z0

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
        direction, _ = self._search
        angles = spherical_angles(_upwards(direction) if self.antenna.ground else direction)
        # The fringes of a high antenna are finer than a hundredth of a degree.
        digits = max(2, math.ceil(math.log10(1 + wavenumber(self.frequency) * np.ptp(self._with_image, axis=0).max())))
        theta, phi = (round(math.degrees(angle), digits) % 360 for angle in angles)
        # Where a whole ring of directions peaks, or the peak is at a pole, name the one with φ = 0.
        on_meridian, found = map(float, self.gain_dbi(theta, [0, phi]))
        return Peak(on_meridian, theta, 0.0) if on_meridian > found - 1e-9 else Peak(found, theta, phi)

    @cached_property
    def _search(self) -> tuple[Reals, bool]:
        """The strongest direction, and whether no lobe can have been missed."""
        k, outline = wavenumber(self.frequency), self._outline
        found = []
        if self.antenna.ground and (height := float(outline[:, 2].mean())) * k > _HIGH:
            # The ground cuts the pattern into more fringes than a grid can meet, under an envelope that is smooth.
            summit = strongest_direction(self._envelope, outline, k)
            found.append(strongest_fringe(self._power, summit, k * height))
            if is_searchable(outline, k) and self._power(found[0][None]) >= _REACHED * self._envelope(summit[None]):
                return found[0], True
        # Over soil the currents have single precision themselves.
        power = self._quick._power if self.antenna.soil else self._power
        found.append(strongest_direction(power, self._with_image, k))
        return found[self._power(np.array(found)).argmax()], is_searchable(self._with_image, k)

    @cached_property
    def _outline(self) -> Reals:
        return np.concatenate([radiator.outline for radiator in self._radiators])

    @property
    def _with_image(self) -> Reals:
        return np.concatenate([self._outline, self._outline * MIRROR]) if self.antenna.ground else self._outline

    @cached_property
    def _quick(self) -> "Solution":
        """The same, with far fields in single precision where that does no harm."""
        return replace(self, _single=self._dipoles.suits_single(self.radiated_power))

    @cached_property
    def _dipoles(self) -> Dipoles:
        k = wavenumber(self.frequency)
        points, weights = self._mesh.quadrature(k, 2)
        moments = np.einsum("eh,ehp,ex->epx", self._end_currents, weights, self._mesh.tangents)
        return Dipoles(k, points.reshape(-1, 3), np.ascontiguousarray(moments.reshape(-1, 3)), self._single)

    @property
    def _radiators(self) -> tuple[Radiator, ...]:
        return self._dipoles, *self._others

    def _field(self, directions: Reals) -> Complexes:
        """Below a ground it is the field of the mirrored direction, so that a search need not stop at the horizon."""
        if not self.antenna.ground:
            return self._direct(directions)
        directions = _upwards(directions)
        return self._direct(directions) + self._reflected(directions)

    def _direct(self, directions: Reals) -> Complexes:
        return sum((radiator.field(directions) for radiator in self._radiators), np.zeros(directions.shape, complex))

    def _reflected(self, directions: Reals) -> Complexes:
        image: Complexes = -MIRROR * self._direct(directions * MIRROR)
        if self.antenna.soil is None:
            return image
        factors = fresnel.image_factors(self.antenna.soil.eps(self.frequency), directions[:, 2])
        return fresnel.weigh(image.T, directions.T, *factors).T

    def _power(self, directions: Reals) -> Reals:
        return np.asarray(np.sum(abs(self._field(directions)) ** 2, axis=1))

    def _envelope(self, directions: Reals) -> Reals:
        """The power if the reflected wave came in the best phase."""
        direct, reflected = self._direct(_upwards(directions)), self._reflected(_upwards(directions))
        together = np.sum(abs(direct) ** 2 + abs(reflected) ** 2, axis=1)
        return np.asarray(together + 2 * abs(np.sum(direct * reflected.conj(), axis=1)))


def _upwards(directions: Reals) -> Reals:
    return np.concatenate([directions[..., :2], abs(directions[..., 2:])], axis=-1)
