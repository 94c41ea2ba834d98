"""A homogeneous sphere, and its scattering matrix from Kuzikova's eq. 10 and 11."""

import cmath
from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import distance_to
from emproof.numerics.scattering.harmonics import hankel, log_scales, wave_labels
from emproof.numerics.vacuum import wavenumber
from emproof.numerics.wires.model import Antenna

MAX_ORDER = 100
_MAX_INNER_SIZE = 1e6  # |√ε| k R, the length of a recurrence
_SMALLEST, _LARGEST = 1e-9, 1e9  # metres


@dataclass(frozen=True)
class Sphere:
    """A sphere that is not magnetic, in metres. `eps` is its relative permittivity; loss is Im eps < 0."""

    radius: float
    eps: complex
    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        if not _SMALLEST <= self.radius <= _LARGEST:
            raise ModelError(f"the sphere's radius must be from {_SMALLEST:g} to {_LARGEST:g} m, not {self.radius:g}")
        if len(self.centre) != 3 or not all(abs(coordinate) <= _LARGEST for coordinate in self.centre):
            raise ModelError(f"the sphere's centre needs three coordinates within the limit of {_LARGEST:g} m")
        if not cmath.isfinite(self.eps) or abs(self.eps) < 1e-12:
            raise ModelError("the sphere's permittivity must be finite and not 0")
        if self.eps.imag > 0:
            lossy = f"{self.eps.real:g}-{self.eps.imag:g}j"
            raise ModelError(f"Im ε > 0 is gain with the time factor exp(+jωt); write {lossy} for a lossy sphere")


def clearances(antenna: Antenna, sphere: Sphere) -> Reals:
    """Metres from the sphere's surface to each segment's. Raises `ModelError` if it touches a wire or cuts a ground."""
    wires = antenna.wires
    gaps = distance_to(np.array(sphere.centre, float), wires.starts, wires.ends) - wires.radii - sphere.radius
    if gaps.min() <= 0:
        raise ModelError(f"the sphere cuts or touches the wire at {wires.name(gaps.argmin())}")
    if antenna.ground and sphere.centre[2] < sphere.radius:
        raise ModelError("the sphere reaches below the ground at z = 0")
    return gaps


def sphere_matrix(sphere: Sphere, frequency: float, order: int, *, scale_radius: float | None = None) -> Complexes:
    """The diagonal of the sphere's matrix about its centre: SS^E or SS^H for each wave of `wave_labels(order)`.

    With `scale_radius` = ρ each is multiplied by |h_n(kρ)|², as a `ScatteringMatrix` with that radius needs it.
    """
    check_order(order)
    k, index = wavenumber(frequency), cmath.sqrt(sphere.eps)
    x = k * sphere.radius
    if max(1, abs(index)) * x > _MAX_INNER_SIZE:
        raise ModelError(f"the sphere's |√ε| k R is past the limit of {_MAX_INNER_SIZE:g}")
    inside, outside = _bessel_slopes(order, index * x), _bessel_slopes(order, complex(x))
    logs, leaving = (part[:, 0] for part in hankel(order, np.array([x])))
    scales = 0 if scale_radius is None else log_scales(order, k * scale_radius)
    # j_n/h_n, from the Wronskian j Dh - h Dj = -j/x².
    quotient = -1j / (x * x * (leaving - outside)) * np.exp(2 * (scales - logs))
    electric = -quotient * (inside - index * outside) / (inside - index * leaving)
    magnetic = -quotient * (index * inside - outside) / (index * inside - leaving)
    n, _, is_electric = wave_labels(order)
    return np.where(is_electric, electric[n - 1], magnetic[n - 1])


def check_order(order: int, limit: int = MAX_ORDER) -> None:
    if not 1 <= order <= limit:
        raise ModelError(f"the order of the harmonics must be from 1 to the limit of {limit}, not {order}")


def _bessel_slopes(order: int, z: complex) -> Complexes:
    """D j_n(z)/j_n(z) for n from 1. The recurrence is stable downwards, and forgets its start above n = |z|."""
    slopes, slope = np.empty(order, complex), 0j
    for n in range(int(max(order, abs(z) + 8 * abs(z) ** (1 / 3))) + 16, 1, -1):
        slope = n / z - 1 / ((slope + n / z) or 1e-30)
        if n <= order + 1:
            slopes[n - 2] = slope
    return slopes
