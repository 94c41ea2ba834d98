"""The directions and points at which RP, NE and NH cards ask for fields."""

import math
from dataclasses import dataclass

import numpy as np

from emproof.formats.nec.cards import Card
from emproof.numerics.arrays import Reals
from emproof.numerics.geometry import spherical_frame


@dataclass(frozen=True)
class Grid:
    """Evenly spaced values of each coordinate."""

    counts: tuple[int, ...]
    firsts: tuple[float, ...]
    steps: tuple[float, ...]

    @property
    def size(self) -> int:
        return math.prod(self.counts)

    def values(self) -> Reals:
        """[coordinate, point], with the first coordinate changing fastest."""
        indices = np.indices(self.counts[::-1]).reshape(len(self.counts), self.size)[::-1]
        return np.asarray(np.array(self.firsts)[:, None] + np.array(self.steps)[:, None] * indices, float)


@dataclass(frozen=True)
class Pattern:
    grid: Grid
    """Of θ and φ, in degrees."""
    directive: bool = False


@dataclass(frozen=True)
class NearRequest:
    magnetic: bool
    spherical: bool
    grid: Grid
    """Of x, y and z; or of r, φ and θ."""

    def points(self) -> Reals:
        if not self.spherical:
            return self.grid.values().T
        r, phi, theta = self.grid.values()
        return np.asarray(r[:, None] * spherical_frame(np.radians(theta), np.radians(phi))[0])


def pattern(card: Card) -> Pattern:
    """The fourth field is the digits XNDA, of which D chooses the directive gain."""
    counts = max(1, card.whole(1)), max(1, card.whole(2))
    return Pattern(Grid(counts, tuple(card.reals(4, 2)), tuple(card.reals(6, 2))), abs(card.whole(3)) // 10 % 10 > 0)


def near(card: Card) -> NearRequest:
    if (kind := card.whole(0)) not in (-1, 0, 1):
        raise card.error(f"the coordinates must be 0 (x, y, z) or 1 (r, φ, θ), not {kind}")
    counts = tuple(max(0, card.whole(index)) for index in (1, 2, 3)) if kind >= 0 else (0, 0, 0)
    return NearRequest(card.name == "NH", kind == 1, Grid(counts, tuple(card.reals(4, 3)), tuple(card.reals(7, 3))))
