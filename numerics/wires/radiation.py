"""Far fields of currents, and the search for their strongest direction."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.vacuum import Z0
from emproof.numerics.wires.phases import sine_and_versine
from emproof.numerics.wires.space import dot, norm, spherical_frame

_PHASES_AT_ONCE = 1 << 15
_FAINT = 1e-5  # of all current moments together: what is fainter makes no lobes worth a search
_MAX_DIRECTIONS = 400_000
_CANDIDATES = 16
_HOPELESS = 0.4  # of the best sample: the grid misses no summit by that much
_ZOOMS = 9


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

    @property
    def outline(self) -> Reals:
        strengths = abs(self.moments).sum(axis=1)
        order = np.argsort(strengths)
        return np.asarray(self.points[order[np.cumsum(strengths[order]) >= _FAINT * strengths.sum()]])

    def field(self, directions: Reals) -> Complexes:
        total = np.empty(directions.shape, complex)
        parts, wavelengths = self.moments.view(float), self.k / (2 * math.pi) * self.points.T
        step = max(1, _PHASES_AT_ONCE // len(self.points))
        for start in range(0, len(directions), step):
            sines, versines = (sine_and_versine(directions[start : start + step] @ wavelengths) @ parts).view(complex)
            total[start : start + step] = 1j * sines - versines
        total += self.moments.sum(axis=0)
        total -= directions * np.sum(directions * total, axis=1, keepdims=True)
        return -1j * self.k * Z0 / (4 * math.pi) * total


def strongest_direction(power: Callable[[Reals], Reals], outline: Reals, k: float) -> Reals:
    """The unit vector at which `power` peaks: a grid that meets every lobe, then a closer look at the best lobes."""
    offsets = outline - outline.mean(axis=0)
    # About its longest axis a long antenna has few lobes, which keeps the grid small.
    frame = np.linalg.eigh(offsets.T @ offsets)[1].T
    local = offsets @ frame.T
    local -= (local.max(axis=0) + local.min(axis=0)) / 2
    rows, columns = 2.5 * k * norm(local).max() + 18, 5 * k * norm(local[:, :2]).max() + 24
    thinning = max(1.0, math.sqrt(rows * columns / _MAX_DIRECTIONS))
    theta, theta_step = np.linspace(0, math.pi, math.ceil(rows / thinning) + 1, retstep=True)
    phi, phi_step = np.linspace(0, 2 * math.pi, math.ceil(columns / thinning), endpoint=False, retstep=True)

    def sample(angles: Reals) -> Reals:
        directions = spherical_frame(angles[..., 0], angles[..., 1])[0] @ frame
        return power(directions.reshape(-1, 3)).reshape(angles.shape[:-1])

    grid = np.stack(np.meshgrid(theta, phi, indexing="ij"), axis=-1)
    best = grid.reshape(-1, 2)[_lobes(sample(grid))]
    stencil = np.mgrid[-1:2, -1:2].reshape(2, -1).T * np.array([theta_step, phi_step])
    for zoom in range(1, _ZOOMS + 1):
        trials = best[:, None] + stencil * 0.55**zoom
        best = trials[np.arange(len(best)), sample(trials).argmax(axis=1)]
    winner = best[sample(best).argmax()]
    direction: Reals = spherical_frame(winner[0], winner[1])[0] @ frame
    return direction / math.sqrt(dot(direction, direction))


def _lobes(levels: Reals) -> list[int]:
    """Flat indices of the highest local maxima, with those of one level, such as a whole ring, counted once."""
    padded = np.pad(levels, ((1, 1), (0, 0)))
    around = np.max([padded[:-2], padded[2:], np.roll(levels, 1, axis=1), np.roll(levels, -1, axis=1)], axis=0)
    summits = np.flatnonzero(levels >= np.maximum(around * (1 - 1e-9), _HOPELESS * levels.max()))
    _, distinct = np.unique(np.round(levels.ravel()[summits] / (levels.max() or 1), 7), return_index=True)
    # Every direction round a pole is the same point, but only one of them leads uphill.
    beside_poles = [levels.shape[1] * row + int(levels[row].argmax()) for row in (1, len(levels) - 2)]
    return [*map(int, summits[distinct[-_CANDIDATES:]]), *beside_poles]
