"""Hertzian dipoles: fields in closed form, against which everything else is checked."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import pi

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Complexes
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import spherical_frame
from emproof.numerics.vacuum import Z0, wavenumber
from emproof.numerics.waves.coefficients import Waves, check_degree
from emproof.numerics.waves.grid import Grid, Samples
from emproof.numerics.waves.near import as_points, regular_waves


@dataclass(frozen=True, eq=False)
class Dipole:
    """A point current at `position` (m), with a complex peak `moment`: ∫J dV in A·m, or ∫K dV in V·m if `magnetic`."""

    position: ArrayLike
    moment: ArrayLike
    magnetic: bool = False


def dipole_field(
    dipole: Dipole, k: complex, points: ArrayLike, *, impedance: complex = Z0
) -> tuple[Complexes, Complexes]:
    """Cartesian E and H at Cartesian `points[..., 3]`, which solve ∇×E = -jωμH - K and ∇×H = jωεE + J.

    The medium has the wavenumber `k` and the wave impedance `impedance`, both complex if it is lossy.
    """
    offset = as_points(points) - as_points(dipole.position)
    distance = np.linalg.norm(offset, axis=-1, keepdims=True)
    if not distance.all():
        raise ModelError("the field of a dipole is infinite at the dipole")
    away, moment = offset / distance, np.asarray(dipole.moment, complex)
    q = 1 / (1j * k * distance)
    wave = 1j * k * np.exp(-1j * k * distance) / (4 * pi * distance)
    along = wave * ((1 + 3 * q + 3 * q**2) * (away @ moment)[..., None] * away - (1 + q + q**2) * moment)
    around = wave * (1 + q) * np.cross(moment, away)
    return (-around, along / impedance) if dipole.magnetic else (impedance * along, around)


def dipole_samples(dipoles: Iterable[Dipole], frequency: float, grid: Grid, radius: float) -> Samples:
    """The exact tangential fields in vacuum, on a sphere of `radius` metres, of dipoles inside or outside it."""
    frame = spherical_frame(grid.theta[:, None], grid.phi)
    total = np.zeros((2, *frame[0].shape), complex)
    for dipole in dipoles:
        total += dipole_field(dipole, wavenumber(frequency), radius * frame[0])
    e, h = np.einsum("ftpx,ctpx->fctp", total, frame[1:])
    return Samples(grid, e, h)


def dipole_waves(dipoles: Iterable[Dipole], frequency: float, degree: int) -> Waves:
    """The waves that dipoles radiate in vacuum, from their currents by Zhao's eq. 29: c = -2 (E⁽¹⁾*·J + H⁽¹⁾*·K)."""
    check_degree(degree)
    total = np.zeros((2, degree + 1, 2 * degree + 1), complex)
    for dipole in dipoles:
        electric = regular_waves(degree, wavenumber(frequency), as_points(dipole.position))
        field = 1j / Z0 * electric[::-1] if dipole.magnetic else electric
        total -= 2 * field.conj() @ np.asarray(dipole.moment, complex)
    return Waves(total[0], total[1], frequency)
