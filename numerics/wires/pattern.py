"""The far field of an antenna's currents, with what a sphere scatters and a ground reflects."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.geometry import MIRROR
from emproof.numerics.vacuum import Z0
from emproof.numerics.wires.directions import is_searchable, mean_over_sphere, strongest_direction, strongest_fringe
from emproof.numerics.wires.ground import fresnel
from emproof.numerics.wires.phases import sine_and_versine

_PHASES_AT_ONCE = 1 << 15
_FAINT = 1e-5  # of all current moments together: what is fainter makes no lobes worth a search
_HIGH = 30.0  # radians above the ground
_REACHED = 0.998  # of the envelope, which is 0.01 dB


class Radiator(Protocol):
    @property
    def outline(self) -> Reals:
        """Points that span the radiating region."""

    def field(self, directions: Reals) -> Complexes:
        """r exp(jkr) E in volts, as Cartesian vectors, along the given unit vectors."""


@dataclass(frozen=True, eq=False)
class Dipoles:
    """Current moments in ampere metres at points."""

    k: float
    points: Reals
    moments: Complexes
    single: bool = False
    """Whether the sums are in single precision, which is several times as quick."""

    def suits_single(self, power: float) -> bool:
        """Whether rounding then spares the phases, and the `power` in watts that is left after the waves cancel."""
        uncancelled = Z0 / (12 * math.pi) * (self.k * abs(self.moments).sum()) ** 2
        return bool(power > 1e-5 * uncancelled and self.k * abs(self.points).max() < 1e3)

    @property
    def outline(self) -> Reals:
        strengths = abs(self.moments).sum(axis=1)
        order = np.argsort(strengths)
        return np.asarray(self.points[order[np.cumsum(strengths[order]) >= _FAINT * strengths.sum()]])

    def field(self, directions: Reals) -> Complexes:
        total, step = np.empty(directions.shape, complex), max(1, _PHASES_AT_ONCE // len(self.points))
        sum_waves = self._sum_in_single() if self.single else self._sum_in_double()
        for start in range(0, len(directions), step):
            total[start : start + step] = sum_waves(directions[start : start + step])
        total -= directions * np.sum(directions * total, axis=1, keepdims=True)
        return -1j * self.k * Z0 / (4 * math.pi) * total

    def _sum_in_double(self) -> Callable[[Reals], Complexes]:
        parts, wavelengths = self.moments.view(float), self.k / (2 * math.pi) * self.points.T
        in_phase = self.moments.sum(axis=0)

        def sum_waves(directions: Reals) -> Complexes:
            sines, versines = (sine_and_versine(directions @ wavelengths) @ parts).view(complex)
            return np.asarray(1j * sines - versines + in_phase)

        return sum_waves

    def _sum_in_single(self) -> Callable[[Reals], Complexes]:
        scale = abs(self.moments).max()  # keeps any voltage within the range
        parts = (self.moments / scale).view(float).astype(np.float32)
        radians = (self.k * self.points.T).astype(np.float32)

        def sum_waves(directions: Reals) -> Complexes:
            phases = directions.astype(np.float32) @ radians
            cosines, sines = ((wave(phases) @ parts).astype(float).view(complex) for wave in (np.cos, np.sin))
            return np.asarray(scale * (cosines + 1j * sines))

        return sum_waves


class Strongest(NamedTuple):
    direction: Reals
    is_certain: bool
    """Whether no lobe can have been missed."""


@dataclass(frozen=True, eq=False)
class Pattern:
    dipoles: Dipoles
    scatterers: tuple[Radiator, ...]
    ground: bool
    soil_eps: complex | None
    wire_power: float
    """The watts that leave the wires, which tell whether single precision serves."""

    @cached_property
    def outline(self) -> Reals:
        return np.concatenate([radiator.outline for radiator in (self.dipoles, *self.scatterers)])

    @property
    def outline_with_image(self) -> Reals:
        return np.concatenate([self.outline, self.outline * MIRROR]) if self.ground else self.outline

    def field(self, directions: Reals) -> Complexes:
        """Below a ground it is the field of the mirrored direction, so that a search need not stop at the horizon."""
        if not self.ground:
            return self._direct(directions)
        directions = _upwards(directions)
        return self._direct(directions) + self._reflected(directions)

    def total_power(self) -> float | None:
        """Watts by integrating the pattern, which must not be over soil; None if it has too many lobes."""
        mean = mean_over_sphere(self._quick()._square, self.outline_with_image, self.dipoles.k)
        return None if mean is None else mean * (1 if self.ground else 2) * math.pi / Z0

    @cached_property
    def strongest(self) -> Strongest:
        k, found = self.dipoles.k, []
        if self.ground and (height := k * float(self.outline[:, 2].mean())) > _HIGH:
            # The ground cuts the pattern into more fringes than a grid can meet, under an envelope that is smooth.
            summit = strongest_direction(self._envelope, self.outline, k)
            fringe = strongest_fringe(self._square, summit, height)
            if is_searchable(self.outline, k) and self._square(fringe[None]) >= _REACHED * self._envelope(summit[None]):
                return Strongest(fringe, is_certain=True)
            found.append(fringe)
        searched = self if self.soil_eps is None else self._quick()  # over soil the currents have single precision
        found.append(strongest_direction(searched._square, self.outline_with_image, k))
        best = found[self._square(np.array(found)).argmax()]
        return Strongest(_upwards(best) if self.ground else best, is_searchable(self.outline_with_image, k))

    def _quick(self) -> "Pattern":
        """The same, in single precision where that does no harm."""
        return replace(self, dipoles=replace(self.dipoles, single=self.dipoles.suits_single(self.wire_power)))

    def _direct(self, directions: Reals) -> Complexes:
        return sum((scatterer.field(directions) for scatterer in self.scatterers), self.dipoles.field(directions))

    def _reflected(self, directions: Reals) -> Complexes:
        image: Complexes = -MIRROR * self._direct(directions * MIRROR)
        if self.soil_eps is None:
            return image
        return fresnel.weigh(image.T, directions.T, *fresnel.image_factors(self.soil_eps, directions[:, 2])).T

    def _square(self, directions: Reals) -> Reals:
        return np.asarray(np.sum(abs(self.field(directions)) ** 2, axis=1))

    def _envelope(self, directions: Reals) -> Reals:
        """The squared field if the reflected wave came in the best phase."""
        direct, reflected = self._direct(_upwards(directions)), self._reflected(_upwards(directions))
        together = np.sum(abs(direct) ** 2 + abs(reflected) ** 2, axis=1)
        return np.asarray(together + 2 * abs(np.sum(direct * reflected.conj(), axis=1)))


def _upwards(directions: Reals) -> Reals:
    return np.concatenate([directions[..., :2], abs(directions[..., 2:])], axis=-1)
