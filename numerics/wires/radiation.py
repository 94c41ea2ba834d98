"""Far fields of currents, their strongest direction, and their mean."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.geometry import dot, gauss, norm, spherical_frame
from emproof.numerics.vacuum import Z0
from emproof.numerics.wires.phases import sine_and_versine

_PHASES_AT_ONCE = 1 << 15
_FAINT = 1e-5  # of all current moments together: what is fainter makes no lobes worth a search
_MAX_DIRECTIONS = 400_000
_MAX_ROWS = 1000  # of a Gauss rule, whose nodes cost the cube of their number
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
        parts, radians = (
            (self.moments / scale).view(float).astype(np.float32),
            (self.k * self.points.T).astype(np.float32),
        )

        def sum_waves(directions: Reals) -> Complexes:
            phases = directions.astype(np.float32) @ radians
            cosines, sines = ((wave(phases) @ parts).astype(float).view(complex) for wave in (np.cos, np.sin))
            return np.asarray(scale * (cosines + 1j * sines))

        return sum_waves


def is_searchable(outline: Reals, k: float) -> bool:
    """Whether `strongest_direction` can afford a grid that meets every lobe."""
    _, rows, columns = _grid(outline, k)
    return rows * columns <= _MAX_DIRECTIONS


def strongest_direction(power: Callable[[Reals], Reals], outline: Reals, k: float) -> Reals:
    """The unit vector at which `power` peaks: a grid that meets every lobe, then a closer look at the best lobes."""
    frame, rows, columns = _grid(outline, k)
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


def strongest_fringe(power: Callable[[Reals], Reals], near: Reals, height: float) -> Reals:
    """The peak among the fringes round `near` that a ground makes, `height` radians below an antenna."""
    azimuth, centre, span = math.atan2(near[1], near[0]), abs(float(near[2])), 2 * math.pi / height
    for _ in range(3):
        cosines = np.clip(centre + np.linspace(-span, span, 65), 0, 1)
        directions = spherical_frame(np.arccos(cosines), np.full(len(cosines), azimuth))[0]
        best = power(directions).argmax()
        centre, span = cosines[best], span / 32
    return np.asarray(directions[best])


def mean_over_sphere(power: Callable[[Reals], Reals], outline: Reals, k: float) -> float | None:
    """The mean of `power` over all directions; None if it has too many lobes."""
    frame, length, width = _extent(outline, k)
    rows, columns = (math.ceil(size + 2 * size ** (1 / 3) + 4) for size in (length, width))
    if 2 * rows * columns > _MAX_DIRECTIONS or rows > _MAX_ROWS:
        return None
    fractions, weights = gauss(rows)
    theta = np.arccos(2 * fractions - 1)
    angles = np.meshgrid(theta, np.linspace(0, 2 * math.pi, 2 * columns, endpoint=False), indexing="ij")
    directions = spherical_frame(angles[0], angles[1])[0] @ frame
    return float(weights @ power(directions.reshape(-1, 3)).reshape(len(theta), -1).mean(axis=1))


def _extent(outline: Reals, k: float) -> tuple[Reals, float, float]:
    """A frame whose last axis is the longest, and in radians the radii of a ball and of a cylinder about that axis.

    About its longest axis a long antenna has few lobes, which keeps a grid small.
    """
    offsets = outline - outline.mean(axis=0)
    frame = np.linalg.eigh(offsets.T @ offsets)[1].T
    local = offsets @ frame.T
    local -= (local.max(axis=0) + local.min(axis=0)) / 2
    return frame, k * float(norm(local).max()), k * float(norm(local[:, :2]).max())


def _grid(outline: Reals, k: float) -> tuple[Reals, float, float]:
    frame, length, width = _extent(outline, k)
    return frame, 2.5 * length + 18, 5 * width + 24


def _lobes(levels: Reals) -> list[int]:
    """Flat indices of the highest local maxima, with those of one level, such as a whole ring, counted once."""
    padded = np.pad(levels, ((1, 1), (0, 0)))
    around = np.max([padded[:-2], padded[2:], np.roll(levels, 1, axis=1), np.roll(levels, -1, axis=1)], axis=0)
    summits = np.flatnonzero(levels >= np.maximum(around * (1 - 1e-9), _HOPELESS * levels.max()))
    _, distinct = np.unique(np.round(levels.ravel()[summits] / (levels.max() or 1), 7), return_index=True)
    # Every direction round a pole is the same point, but only one of them leads uphill.
    beside_poles = [levels.shape[1] * row + int(levels[row].argmax()) for row in (1, len(levels) - 2)]
    return [*map(int, summits[distinct[-_CANDIDATES:]]), *beside_poles]
