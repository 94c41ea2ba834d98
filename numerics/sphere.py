"""A dielectric sphere in double precision, straight from its two boundary equations (Kuzikova, eq. 10 and 11).

The time factor is exp(+jωt): outgoing waves are h_n^(2), and a lossy sphere has Im eps < 0.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import hankel1, hankel2, spherical_jn

from emproof.numerics.arrays import Complexes
from emproof.numerics.errors import ModelError

__all__ = ["determinant", "reflection"]


def _regular(order: int, x: Complexes) -> Complexes:
    return np.asarray(spherical_jn(order, x), complex)


def _outgoing(order: int, x: Complexes) -> Complexes:
    """h_n^(2), kept clear of the cut of the cylinder functions; j_n - j y_n would cancel below the real axis."""
    left = x.real < 0
    right = np.where(left, -x, x)
    cylinder = np.where(left, (-1) ** order * hankel1(order + 0.5, right), hankel2(order + 0.5, right))
    return np.asarray(np.sqrt(np.pi / (2 * right)) * cylinder, complex)


def _boundary_equations(order: int, eps: complex, x: ArrayLike, wave: str) -> tuple[Complexes, Complexes]:
    """The matrix and right side for the unknowns (t, SS); the rows are tangential E and tangential H."""
    if wave not in ("E", "H"):
        raise ModelError(f"the wave must be E or H, not {wave}")
    if order < 1:
        raise ModelError(f"the order must be 1 or more, not {order}")
    size = np.asarray(x, complex)
    index = np.sqrt(complex(eps) + 0j)  # adding 0j clears a negative zero, which would pick the other root
    with np.errstate(all="ignore"):
        (j, dj), (h, dh), (j1, dj1) = (
            (radial(order, at), radial(order - 1, at) - order * radial(order, at) / at)
            for radial, at in ((_regular, size), (_outgoing, size), (_regular, index * size))
        )
        rows = [[dj1, -dh, dj], [index * j1, -h, j]] if wave == "E" else [[j1 / index, -h, j], [dj1, -dh, dj]]
    system = np.moveaxis(np.array(rows), (0, 1), (-2, -1))
    if not (np.isfinite(system).all() and system[..., 0].any(axis=-1).all()):
        raise ModelError(f"the sphere's waves of order {order} are undefined or past the range of doubles at this size")
    return system[..., :2], system[..., 2:]


def determinant(order: int, eps: complex, x: ArrayLike, wave: str) -> Complexes:
    """Kuzikova's Δ for the wave "E" or "H" at x = k0 R, in the shape of `x`. Its zeros are the resonances."""
    matrix, _ = _boundary_equations(order, eps, x, wave)
    return np.asarray(matrix[..., 0, 0] * matrix[..., 1, 1] - matrix[..., 0, 1] * matrix[..., 1, 0])


def reflection(order: int, eps: complex, x: ArrayLike, wave: str) -> Complexes:
    """Kuzikova's SS, the outgoing amplitude for a unit regular wave "E" or "H" at x = k0 R, in the shape of `x`."""
    matrix, incident = _boundary_equations(order, eps, x, wave)
    scales = np.abs(matrix).max(axis=-2, keepdims=True)  # at high orders the columns lie hundreds of decades apart
    try:
        amplitudes = np.linalg.solve(matrix / scales, incident)
    except np.linalg.LinAlgError:
        raise ModelError(f"x is a resonance of order {order}, where the reflection coefficient has a pole") from None
    return np.asarray(amplitudes[..., 1, 0] / scales[..., 0, 1], complex)
