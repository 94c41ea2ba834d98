"""The strongest direction and the mean of a pattern, on grids that are fine enough for the radiator's size."""

import math
from collections.abc import Callable

import numpy as np

from emproof.numerics.arrays import Reals
from emproof.numerics.geometry import dot, gauss, norm, spherical_frame

_MAX_DIRECTIONS = 400_000
_MAX_ROWS = 1000  # of a Gauss rule, whose nodes cost the cube of their number
_CANDIDATES = 16
_LOWEST_CANDIDATE = 0.4  # of the best sample: the grid underrates no lobe by that much
_ZOOMS = 9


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
    summits = np.flatnonzero(levels >= np.maximum(around * (1 - 1e-9), _LOWEST_CANDIDATE * levels.max()))
    _, distinct = np.unique(np.round(levels.ravel()[summits] / (levels.max() or 1), 7), return_index=True)
    # Every direction round a pole is the same point, but only one of them leads uphill.
    beside_poles = [levels.shape[1] * row + int(levels[row].argmax()) for row in (1, len(levels) - 2)]
    return [*map(int, summits[distinct[-_CANDIDATES:]]), *beside_poles]
