"""The vector waves M and N, and the near field of a sum of them, at points and on spheres."""

from math import pi, sqrt
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import spherical_jn, spherical_yn

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import norm, spherical_angles, spherical_frame
from emproof.numerics.vacuum import Z0, wavenumber
from emproof.numerics.waves.coefficients import Waves, check_degree, existing, signed_orders
from emproof.numerics.waves.grid import Grid, Samples
from emproof.numerics.waves.legendre import recurrence_coefficients, whole_table
from emproof.numerics.waves.transform import synthesise

Radial = Literal["outgoing", "regular", "singular"]
_WEIGHTS_OF_J_AND_Y = {"outgoing": (1, -1j), "regular": (1, 0), "singular": (0, -1j)}
_AT_ORIGIN = 1e-30  # a kr at which the regular waves have reached their limits to double precision
_TABLE_ENTRIES = 1_000_000


def radial_functions(degree: int, x: ArrayLike, radial: Radial) -> tuple[Complexes, Complexes]:
    """z_n(x) and (x z_n)'/x, indexed [n, ...]; not finite where they overflow."""
    x = np.asarray(x, float)
    n = np.arange(degree + 1).reshape(-1, *[1] * x.ndim)
    of_j, of_y = _WEIGHTS_OF_J_AND_Y[radial]
    with np.errstate(all="ignore"):
        z = np.asarray(of_j * spherical_jn(n, x) + (of_y * spherical_yn(n, x) if of_y else 0), complex)
        slope = np.roll(z, 1, axis=0) - n * z / x
    slope[0] = z[0]  # there is no wave of degree 0, and any finite value serves
    return z, slope


def field_scale(k: float, impedance: float = Z0) -> float:
    """g_n √(n(n+1)), with the g_n that gives each outgoing wave the norm 1."""
    return k * sqrt(impedance / (8 * pi))


def _angular_functions(degree: int, order: int, theta: Reals, phi: Reals) -> Complexes:
    """√(n(n+1)) Y and the θ̂ and φ̂ components of the normalised B, as [which, n, m, point]."""
    m = signed_orders(order)
    n = np.arange(degree + 1.0)[:, None, None]
    whole = whole_table(theta, max(order, 1), degree + 1)
    table, a = whole[:, abs(m)], recurrence_coefficients(degree + 1, m)[:, :, None]
    root = np.sqrt(np.maximum(n * (n + 1), 1))
    slope = (n * a[1:] * table[1:] - (n + 1) * a[:-1] * np.roll(table, 1, axis=0)[:-1]) / root
    slope[:, 0] = whole[:-1, 1] * np.sin(theta)
    scalar = table[:-1] * np.where(m[:, None] == 0, 1, np.sin(theta))
    phase = (-1.0) ** np.minimum(m, 0)[:, None] * np.exp(1j * np.outer(m, phi))
    functions = np.stack([root * scalar, slope, 1j * m[:, None] * table[:-1] / root])
    return np.asarray(functions * phase * existing(degree, order)[:, :, None])


def as_points(points: ArrayLike) -> Reals:
    array = np.asarray(points, float)
    if array.shape[-1:] != (3,) or not np.isfinite(array).all():
        raise ModelError("points must be finite, with x, y and z along the last axis")
    return array


def _with_radial(angular: Complexes, kr: Reals, radial: Radial) -> Complexes:
    """M and N over the field scale, as [M or N, r̂ θ̂ or φ̂, ..., n, point], from `angular[which, ..., n, point]`."""
    if radial == "regular":
        kr = np.maximum(kr, _AT_ORIGIN)
    z, slope = radial_functions(angular.shape[-2] - 1, kr, radial)
    scalar, b_theta, b_phi = angular
    with np.errstate(all="ignore"):
        waves = np.array([[0 * scalar, z * b_phi, -z * b_theta], [z / kr * scalar, slope * b_theta, slope * b_phi]])
    return _finite(waves, kr)


def _finite(values: Complexes, kr: ArrayLike) -> Complexes:
    if not np.isfinite(values).all():
        raise ModelError(f"waves of this degree overflow as near to the origin as kr = {np.min(kr):.3g}")
    return values


def _sum_of_waves(coefficients: Complexes, k: float, points: ArrayLike, radial: Radial) -> Complexes:
    """Σ c M and Σ c N over the field scale, as [M or N, set, ..., x y or z], for `coefficients[set, n, m]`."""
    where = as_points(points)
    flat = where.reshape(-1, 3)
    sums = np.empty((2, len(coefficients), *flat.shape), complex)
    step = max(1, _TABLE_ENTRIES // coefficients[0].size)
    for start in range(0, len(flat), step):
        batch = flat[start : start + step]
        theta, phi = spherical_angles(batch)
        angular = _angular_functions(coefficients.shape[1] - 1, coefficients.shape[2] // 2, theta, phi)
        by_degree = (coefficients.swapaxes(0, 1) @ angular).swapaxes(1, 2)
        spherical = _with_radial(by_degree, k * norm(batch), radial).sum(axis=-2)
        sums[:, :, start : start + step] = np.einsum("wcsp,cpx->wspx", spherical, spherical_frame(theta, phi))
    return sums.reshape(2, len(coefficients), *where.shape)


def vector_waves(
    n: int, m: int, k: float, points: ArrayLike, radial: Radial = "outgoing", *, impedance: float = Z0
) -> tuple[Complexes, Complexes]:
    """Zhao's M_nm and N_nm, with the corrected g_n, at Cartesian `points[..., 3]` and in Cartesian components.

    `radial` chooses h_n ("outgoing"), its part j_n ("regular", Zhao's superscript 1) or its part -j y_n ("singular",
    superscript 2). The TE wave is {M, jN/η} and the TM wave {N, jM/η}, with η = `impedance`.
    """
    check_degree(n)
    if abs(m) > n:
        raise ModelError(f"there is no wave with n = {n} and m = {m}")
    coefficients = np.zeros((1, n + 1, 2 * abs(m) + 1), complex)
    coefficients[0, n, m] = field_scale(k, impedance)
    sums = _sum_of_waves(coefficients, k, points, radial)
    return sums[0, 0], sums[1, 0]


def regular_waves(degree: int, k: float, point: Reals) -> Complexes:
    """Every regular M and N in vacuum at one point, as [M or N, n, m, x y or z]."""
    theta, phi = spherical_angles(point[None])
    angular = _angular_functions(degree, degree, theta, phi).swapaxes(1, 2)
    spherical = _with_radial(angular, k * norm(point[None]), "regular")
    return np.asarray(field_scale(k) * np.einsum("wcmnp,cpx->wnmx", spherical, spherical_frame(theta, phi)))


def near_field(waves: Waves, points: ArrayLike) -> tuple[Complexes, Complexes]:
    """Cartesian E (V/m) and H (A/m) at Cartesian `points[..., 3]` (m).

    The series holds only outside the smallest sphere about the origin that contains the sources.
    """
    k = wavenumber(waves.frequency)
    of_m, of_n = field_scale(k) * _sum_of_waves(np.stack([waves.te, waves.tm]), k, points, "outgoing")
    return of_m[0] + of_n[1], 1j / Z0 * (of_n[0] + of_m[1])


def electrical_radius(frequency: float | None, radius: float) -> float:
    if not 0 < radius < np.inf:
        raise ModelError(f"the radius must be positive, and is {radius}")
    return wavenumber(frequency) * radius


def on_sphere(waves: Waves, grid: Grid, radius: float) -> Samples:
    """Tangential E and H on a sphere of `radius` metres about the origin: much faster than `near_field`."""
    kr = electrical_radius(waves.frequency, radius)
    z, slope = _finite(np.array(radial_functions(waves.degree, kr, "outgoing")), kr)[:, :, None]
    harmonics = np.array([[waves.te * z, waves.tm * slope], [waves.tm * z, waves.te * slope]])
    e, h = field_scale(kr / radius) * synthesise(grid, harmonics)
    return Samples(grid, e, 1j / Z0 * h)
