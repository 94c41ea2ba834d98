"""Grids on the sphere, samples on them, and the quadrature in θ that is exact for band-limited fields on them."""

from dataclasses import dataclass
from functools import lru_cache
from math import pi
from typing import Literal

import numpy as np
from scipy.special import roots_legendre

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.waves.coefficients import MAX_DEGREE, signed_orders

GridKind = Literal["equiangular", "midpoint", "gauss"]
GRID_KINDS: tuple[GridKind, ...] = ("equiangular", "midpoint", "gauss")
MAX_RINGS = 1801
MAX_AZIMUTHS = 3600


@lru_cache(maxsize=8)
def _gauss(count: int) -> tuple[Reals, Reals]:
    """Rising θ and the weights, which add up to 1, of the Gauss-Legendre rule in cos θ."""
    cosines, weights = roots_legendre(count)
    return np.arccos(-cosines), weights / 2


@dataclass(frozen=True)
class Grid:
    """`rings` values of θ by `azimuths` equal steps of φ, which start at `first_phi` radians.

    In θ, an "equiangular" grid has equal steps from pole to pole, a "midpoint" grid keeps half a step off the poles,
    and a "gauss" grid has the Gauss-Legendre nodes in cos θ.
    """

    kind: GridKind
    rings: int
    azimuths: int
    first_phi: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in GRID_KINDS:
            raise ModelError(f"the kind of a grid is one of {', '.join(GRID_KINDS)}, not {self.kind}")
        if self.degree < 1 or self.order < 1:
            raise ModelError(f"a grid of {self.rings} × {self.azimuths} points is too coarse for any wave")
        if self.rings > MAX_RINGS or self.azimuths > MAX_AZIMUTHS:
            raise ModelError(
                f"a grid of {self.rings} × {self.azimuths} points is past the limit of {MAX_RINGS} × {MAX_AZIMUTHS}"
            )

    @property
    def theta(self) -> Reals:
        """The polar angle of each ring, rising, in radians."""
        return ring_angles(self.kind, self.rings)

    @property
    def phi(self) -> Reals:
        """The azimuths, in radians."""
        return self.first_phi + np.linspace(0, 2 * pi, self.azimuths, endpoint=False)

    @property
    def degree(self) -> int:
        """The highest n that the grid determines."""
        return min(self.rings - (2 if self.kind == "equiangular" else 1), MAX_DEGREE)

    @property
    def order(self) -> int:
        """The highest |m| that the grid determines."""
        return min((self.azimuths - 1) // 2, self.degree)


@dataclass(frozen=True, eq=False)
class Samples:
    """Tangential E (V/m) and, if known, H (A/m) on `grid`, each indexed [θ̂ or φ̂, ring, azimuth]."""

    grid: Grid
    e: Complexes
    h: Complexes | None = None

    def __post_init__(self) -> None:
        shape = (2, self.grid.rings, self.grid.azimuths)
        for field in (self.e, self.h):
            if field is not None and (field.shape != shape or not np.isfinite(field).all()):
                raise ModelError(f"on this grid a field must be a finite array of shape {shape}")


def ring_angles(kind: GridKind, rings: int) -> Reals:
    if kind == "gauss":
        return _gauss(rings)[0].copy()
    return np.linspace(0, pi, rings) if kind == "equiangular" else (np.arange(rings, dtype=float) + 0.5) * pi / rings


def mean_square(grid: Grid, field: Complexes) -> float:
    """The mean over the sphere of the squared modulus of `field[..., ring, azimuth]`, summed over the leading axes."""
    theta = grid.theta
    edges = np.concatenate([[0], (theta[1:] + theta[:-1]) / 2, [pi]])
    areas = -np.diff(np.cos(edges)) / 2
    return float(((np.abs(field) ** 2).mean(axis=-1) @ areas).sum())


def _interpolation(grid: Grid, targets: Reals, *, odd: bool) -> Reals:
    """The matrix that takes a sine (`odd`) or cosine series in θ from the rings to `targets`."""
    used = slice(1, -1) if odd and grid.kind == "equiangular" else slice(None)  # a sine series vanishes at the poles
    theta = grid.theta[used]
    harmonics = np.arange(len(theta)) + odd
    basis = np.sin if odd else np.cos
    matrix = np.zeros((len(targets), grid.rings))
    matrix[:, used] = np.linalg.solve(basis(np.outer(harmonics, theta)), basis(np.outer(harmonics, targets))).T
    return matrix


def weighted_rings(grid: Grid, rings: Complexes, degree: int) -> tuple[Reals, Complexes]:
    """Gauss nodes θ, and `rings[ring, m, column]` there times the weights.

    Continued past the poles, order m of a tangential field is a sine series in θ for even m and a cosine series for
    odd m. Interpolating that series needs half as many rings as a Clenshaw-Curtis rule on the rings themselves.
    """
    if grid.kind == "gauss":
        theta, weights = _gauss(grid.rings)
        return theta, rings * weights[:, None, None]
    theta, weights = _gauss((grid.rings + degree) // 2 + 1)
    weighted = np.empty((len(theta), *rings.shape[1:]), complex)
    even_order = signed_orders(rings.shape[1] // 2) % 2 == 0
    for odd, chosen in ((True, even_order), (False, ~even_order)):
        matrix = weights[:, None] * _interpolation(grid, theta, odd=odd)
        values = np.ascontiguousarray(rings[:, chosen]).reshape(grid.rings, -1).view(float)
        weighted[:, chosen] = (matrix @ values).view(complex).reshape(len(theta), -1, rings.shape[2])
    return theta, weighted
