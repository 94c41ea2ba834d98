"""A whole deck, as the antennas and frequencies that it asks for."""

from dataclasses import dataclass, field

import numpy as np

from emproof.formats.nec import requests
from emproof.numerics.arrays import Flags, Reals
from emproof.numerics.wires import Antenna
from emproof.verify.errors import InputError

MAX_DIRECTIONS = 300_000


@dataclass(frozen=True, eq=False)
class Run:
    """One antenna at some frequencies in hertz. A deck that changes its cards after XQ or RP has several."""

    antenna: Antenna
    frequencies: tuple[float, ...]
    _patterns: list[requests.Pattern] = field(default_factory=list, repr=False)
    _near: list[requests.NearRequest] = field(default_factory=list, repr=False)

    def directions(self) -> tuple[Reals, Reals]:
        """θ and φ in degrees that the RP cards ask for; without one, every 5 degrees."""
        thetas, phis = np.hstack([pattern.grid.values() for pattern in self._requested_patterns()])
        return thetas, phis

    def directive(self) -> Flags:
        """For each of `directions`, whether its card asks for the directive gain in place of the power gain."""
        return np.concatenate([np.full(pattern.grid.size, pattern.directive) for pattern in self._requested_patterns()])

    def near_points(self) -> tuple[Reals, Flags]:
        """The points [point, xyz] of the NE and NH cards in order, and whether each is of an NH card."""
        sizes = [request.grid.size for request in self._near]
        points = np.concatenate([np.empty((0, 3)), *(request.points() for request in self._near)])
        return points, np.repeat(np.array([request.magnetic for request in self._near], bool), sizes)

    def _requested_patterns(self) -> list[requests.Pattern]:
        if sum(pattern.grid.size for pattern in self._patterns) > MAX_DIRECTIONS:
            raise InputError(f"the RP cards are past the limit of {MAX_DIRECTIONS} directions")
        every = requests.Grid((19 if self.antenna.ground else 37, 72), (0, 0), (5, 5))
        return self._patterns or [requests.Pattern(every)]


@dataclass(frozen=True, eq=False)
class Deck:
    runs: tuple[Run, ...]
    warnings: tuple[str, ...]
    reference: float | None
    """The ohms of xnec2c's Z0 card."""
