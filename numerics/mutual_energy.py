"""Inner products of fields by quadrature. The time factor is exp(+jωt)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from math import pi

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.geometry import spherical_frame
from emproof.numerics.waves import Z0, Dipole, dipole_field, vector_waves
from emproof.numerics.waves.near import Radial

Field = Callable[[Reals], tuple[Complexes, Complexes]]
"""Cartesian E and H at Cartesian points[..., 3]."""

_RINGS = 28  # Gauss nodes in cos θ, by twice as many steps in φ: exact up to degree 55


@dataclass(frozen=True, eq=False)
class Surface:
    """A rule of quadrature on a sphere."""

    points: Reals
    frame: Reals
    """r̂, θ̂ and φ̂ at each point."""
    areas: Reals


@lru_cache(maxsize=8)
def sphere(radius: float, centre: tuple[float, float, float] = (0, 0, 0)) -> Surface:
    cosines, weights = np.polynomial.legendre.leggauss(_RINGS)
    frame = spherical_frame(np.arccos(cosines)[:, None], np.arange(2 * _RINGS) * pi / _RINGS).reshape(3, -1, 3)
    return Surface(radius * frame[0] + centre, frame, np.repeat(weights, 2 * _RINGS) * radius**2 * pi / _RINGS)


def integral(surface: Surface, first: Complexes, second: Complexes | Reals) -> complex:
    """The integral of first · second, without conjugation."""
    return complex(np.sum(first * second, axis=-1) @ surface.areas)


@lru_cache(maxsize=32)
def _sampled(field: Field, surface: Surface) -> tuple[Complexes, Complexes]:
    return field(surface.points)


def inner_product(first: Field, second: Field, surface: Surface) -> complex:
    """The mutual energy flux of Zhao's eq. 3."""
    (e1, h1), (e2, h2) = _sampled(first, surface), _sampled(second, surface)
    return integral(surface, np.cross(e1, h2.conj()) + np.cross(e2.conj(), h1), surface.frame[0])


@lru_cache(maxsize=32)
def spherical_wave(
    kind: str, n: int, m: int, k: float, parts: tuple[complex, complex] = (1, 1), impedance: float = Z0
) -> Field:
    """Zhao's "TE" or "TM" wave, as a sum of its regular and singular `parts`. The outgoing one has the norm 1."""

    def field(points: Reals) -> tuple[Complexes, Complexes]:
        weights: dict[Radial, complex] = {"regular": parts[0] - parts[1], "outgoing": parts[1]}
        waves = np.zeros((2, *points.shape), complex)
        for radial, weight in weights.items():
            if weight:
                waves += weight * np.array(vector_waves(n, m, k, points, radial, impedance=impedance))
        electric, magnetic = waves if kind == "TE" else waves[::-1]
        return electric, 1j / impedance * magnetic

    return field


def radiated_by(dipole: Dipole, k: complex, impedance: complex = Z0) -> Field:
    return partial(dipole_field, dipole, k, impedance=impedance)


def work(field: Field, dipole: Dipole) -> complex:
    """∫ (E*·J + H*·K) dV for the dipole's current."""
    e, h = field(np.asarray(dipole.position, float))
    return complex(np.vdot(h if dipole.magnetic else e, np.asarray(dipole.moment, complex)))
