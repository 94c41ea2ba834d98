"""Zhao's results against the exact fields of Hertzian dipoles, by quadrature, at a wavelength of 1 m in vacuum.

Each experiment for `cross_check` returns a relative residual, and its docstring is printed in the report.
"""

from collections.abc import Callable, Iterator
from math import pi, sqrt

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.mutual_energy import Field, inner_product, integral, radiated_by, sphere, spherical_wave, work
from emproof.numerics.vacuum import SPEED_OF_LIGHT
from emproof.numerics.waves import Z0, Dipole, Waves, near_field
from emproof.numerics.waves.dipoles import dipole_waves
from emproof.papers.experiments import evidence
from emproof.verify.claims import CrossCheck
from emproof.verify.verdict import Decision

_TOLERANCE = 1e-9  # the quadratures are good to 1e-11
_K = 2 * pi
_FIRST = Dipole((0.1, -0.2, 0.15), (1, 2j, -1))
_SECOND = Dipole((-0.2, 0.1, 0.05), (1j, 0.5, 2))
_INTERFERER = Dipole((1.5, 1, -2), (1000, -1000j, 500))
_FIELD = radiated_by(_FIRST, _K)
_NORM = sqrt(4 * Z0 * _K**2 * 6 / (12 * pi))  # from the power of a dipole with |p|² = 6
_LABELS = (("TE", 1, 1), ("TM", 1, 1), ("TE", 2, -1), ("TM", 2, 0), ("TM", 2, 1))
_REGULAR, _SINGULAR, _OUTGOING = (1, 0), (0, 1), (1, 1)


def cross_check(experiment: Callable[[], float]) -> CrossCheck:
    return CrossCheck(experiment(), _TOLERANCE, f"An experiment beside the statement. {experiment.__doc__}")


def _waves(parts: tuple[int, int]) -> Iterator[Field]:
    return (spherical_wave(*label, _K, parts) for label in _LABELS)


def _products(field: Field, parts: tuple[int, int], radius: float = 1) -> Complexes:
    return np.array([inner_product(field, wave, sphere(radius)) for wave in _waves(parts)])


def _works(dipole: Dipole, parts: tuple[int, int]) -> Complexes:
    return np.array([work(wave, dipole) for wave in _waves(parts)])


def _error(*gaps: ArrayLike) -> float:
    return float(np.max(np.abs(np.array(gaps))) / _NORM)


def _beside(other: Field) -> Field:
    """The sum of the first dipole's field and another."""

    def total(points: Reals) -> tuple[Complexes, Complexes]:
        e, h = np.add(_FIELD(points), other(points))
        return e, h

    return total


def power() -> float:
    """A dipole's squared norm on three spheres, one of them displaced, against four times its power."""
    surfaces = (sphere(0.8), sphere(1.5), sphere(1.2, (0.2, 0, -0.1)))
    return max(abs(inner_product(_FIELD, _FIELD, surface) / _NORM**2 - 1) for surface in surfaces)


def orthogonality() -> float:
    """The products of five waves of both kinds with each other's parts."""
    gram = np.array([[_products(wave, parts) for wave in _waves(_OUTGOING)] for parts in (_REGULAR, _SINGULAR)])
    return float(np.abs(gram - np.eye(len(_LABELS)) / 2).max())


def _theorem(eps: complex, mu: complex) -> float:
    k, eta = _K * np.sqrt(eps * mu), Z0 * np.sqrt(mu / eps)
    gaps = []
    for magnetic in (False, True):
        other = Dipole(_SECOND.position, _SECOND.moment, magnetic)
        first, second = radiated_by(_FIRST, k, eta), radiated_by(other, k.conjugate(), eta.conjugate())
        sources = work(second, _FIRST) + work(first, other).conjugate()
        gaps.append(abs(inner_product(first, second, sphere(1)) / sources + 1))
    return max(gaps)


def lossless_theorem() -> float:
    """Both sides of the theorem for an electric dipole with an electric and with a magnetic one."""
    return _theorem(1, 1)


def lossy_theorem() -> float:
    """Both sides for two dipoles, one in a medium with ε = 2 − 0.3j and μ = 1.2 − 0.1j and one in its adjoint."""
    return _theorem(2 - 0.3j, 1.2 - 0.1j)


def from_current() -> float:
    """Five coefficients of a dipole from its current, against the products of its field with each part of the waves."""
    half = -_works(_FIRST, _REGULAR)
    return _error(_products(_FIELD, _REGULAR) - half, _products(_FIELD, _SINGULAR) - half)


def across_shell() -> float:
    """Five coefficients of a dipole, from its current and its field on a sphere of 0.1 m around the origin."""
    return _error(_products(_FIELD, _OUTGOING) + _works(_FIRST, _OUTGOING) - _products(_FIELD, _OUTGOING, 0.1))


def dark_origin() -> float:
    """The coefficients of pairs of dipoles, each pair weighted so that it leaves that wave out near the origin."""
    fields = (_FIELD, radiated_by(_SECOND, _K))
    first, second = (_products(field, _OUTGOING, 0.1) for field in fields)
    gaps = [
        _products(field, _OUTGOING) + _works(dipole, _OUTGOING)
        for field, dipole in zip(fields, (_FIRST, _SECOND), strict=True)
    ]
    return _error(gaps[0] - first / second * gaps[1])


def sheets() -> float:
    """The field that the sheets of five waves radiate, inside and outside their sphere, against those waves."""
    surface, gaps = sphere(1), []
    for probe, parts in ((_FIRST, _REGULAR), (Dipole(_INTERFERER.position, _FIRST.moment), _OUTGOING)):
        probe_e, probe_h = radiated_by(probe, _K)(surface.points)
        for singular, wave in zip(_waves(_SINGULAR), _waves(parts), strict=True):
            e, h = (np.cross(surface.frame[0], part) for part in singular(surface.points))
            by_reciprocity = integral(surface, probe_e, h) + integral(surface, probe_h, e)
            gaps.append(by_reciprocity - wave(np.asarray(probe.position, float))[0] @ np.asarray(probe.moment))
    return _error(*gaps)


def _beside_error(other: Field) -> float:
    return _error(2 * _products(_beside(other), _REGULAR) + 2 * _works(_FIRST, _REGULAR))


def interferer() -> float:
    """Five coefficients of a dipole, measured beside one outside whose field is over 200 times as strong."""
    return _beside_error(radiated_by(_INTERFERER, _K))


def _plane_wave(points: Reals) -> tuple[Complexes, Complexes]:
    strength = 1e5 * np.exp(-1j * _K * points[..., 2:])
    return strength * [1, 0, 0], strength * [0, 1 / Z0, 0]


def scatterer() -> float:
    """Five coefficients of a dipole that stands for a small scatterer, measured in a plane wave of 100 kV/m."""
    return _beside_error(_plane_wave)


def _series_error(waves: Waves) -> float:
    points = sphere(1.05).points[::97]
    exact = _FIELD(points)[0]
    return float(np.abs(near_field(waves, points)[0] - exact).max() / np.abs(exact).max())


def series() -> Decision:
    digits = {5: 2, 10: 5, 20: 10}
    return evidence(
        all(
            _series_error(dipole_waves([_FIRST], SPEED_OF_LIGHT, degree)) < 10.0**-count
            for degree, count in digits.items()
        ),
        "the series of a dipole 0.27 wavelengths from the origin meets its exact field at 1.05 wavelengths "
        + ", ".join(f"to {count} digits with n ≤ {degree}" for degree, count in digits.items()),
    )
