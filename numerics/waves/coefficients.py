"""Coefficients of outgoing spherical waves, and their conversion to other authors' conventions.

Every array of coefficients is indexed [n, m], with a negative m counted from the end as Python does.
"""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from emproof.numerics.arrays import Complexes, Flags, Indices, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.vacuum import Z0, wavenumber

# The Legendre recurrence starts from sin(θ)^m, which matters down to exp(-n/e) and so underflows near n = 1900.
MAX_DEGREE = 1500
_FILE_SCALE = sqrt(16 * pi)
_LARGEST_LOGARITHM = 650


def signed_orders(order: int) -> Indices:
    """The m of each column: 0, 1, ..., order, -order, ..., -1."""
    return np.concatenate([np.arange(order + 1), np.arange(-order, 0)])


def existing(degree: int, order: int) -> Flags:
    """Which entries [n, m] stand for a wave."""
    return np.arange(degree + 1)[:, None] >= np.maximum(abs(signed_orders(order)), 1)


def check_degree(degree: int) -> None:
    if not 1 <= degree <= MAX_DEGREE:
        raise ModelError(f"the degree must lie between 1 and the limit of {MAX_DEGREE}, and is {degree}")


@dataclass(frozen=True, eq=False)
class Waves:
    """The field E = Σ (te[n, m] M_nm + tm[n, m] N_nm) in vacuum, in the convention of docs/waves.md.

    `te` and `tm` are Zhao's a_nm and b_nm, in √W, each of shape (degree + 1, 2 order + 1). `frequency` is in Hz;
    only near fields need it.
    """

    te: Complexes
    tm: Complexes
    frequency: float | None = None

    def __post_init__(self) -> None:
        shape = self.te.shape
        if shape != self.tm.shape or len(shape) != 2 or shape[1] % 2 == 0 or self.order > self.degree:
            raise ModelError("te and tm must both have the shape (degree + 1, 2 order + 1), with order <= degree")
        check_degree(self.degree)
        both = np.stack([self.te, self.tm])
        if not np.isfinite(both).all():
            raise ModelError("a coefficient is not finite")
        if both[:, ~existing(self.degree, self.order)].any():
            raise ModelError("there are no waves with n = 0 or |m| > n, so those coefficients must be zero")

    @property
    def degree(self) -> int:
        """The highest n."""
        return len(self.te) - 1

    @property
    def order(self) -> int:
        """The highest |m|."""
        return int(self.te.shape[1]) // 2

    @property
    def mode_powers(self) -> Reals:
        """The radiated watts of each [n, m], TE and TM together."""
        return np.asarray((np.abs(self.te) ** 2 + np.abs(self.tm) ** 2) / 4)

    @property
    def spectrum(self) -> Reals:
        """The radiated watts of each degree, indexed by n."""
        return np.asarray(self.mode_powers.sum(axis=1))

    @property
    def power(self) -> float:
        """The radiated watts."""
        return float(self.mode_powers.sum())


def truncated(coefficients: Complexes, degree: int) -> Complexes:
    """The entries [..., n, m] up to `degree`."""
    return coefficients[..., : degree + 1, signed_orders(min(degree, coefficients.shape[-1] // 2))]


def fold_orders(by_signed_order: Reals) -> Reals:
    """Add the entries of m and -m, to give an array indexed by |m|."""
    return np.bincount(abs(signed_orders(len(by_signed_order) // 2)), by_signed_order).astype(float)


def _reverse_time(coefficients: ArrayLike) -> Complexes:
    """Convert between the time factors exp(+jωt) and exp(-iωt); its own inverse."""
    values = np.asarray(coefficients, complex)
    m = signed_orders(values.shape[-1] // 2)
    return np.asarray((-1.0) ** m * values[..., -m].conj())


def to_sph(waves: Waves) -> tuple[Complexes, Complexes]:
    """The q1 (TE) and q2 (TM) of a .sph file, indexed [n, m]. Hansen's Q are √(8π) times these."""
    return _reverse_time(waves.te) / _FILE_SCALE, _reverse_time(waves.tm) / _FILE_SCALE


def from_sph(q1: ArrayLike, q2: ArrayLike, frequency: float | None = None) -> Waves:
    """The inverse of `to_sph`."""
    return Waves(_FILE_SCALE * _reverse_time(q1), _FILE_SCALE * _reverse_time(q2), frequency)


def _kuzikova_scale(degree: int, order: int, frequency: float | None) -> Reals:
    """Our waves over Kuzikova's: g_n times the factor that normalises P_n^m."""
    wave = existing(degree, order)
    n = np.maximum(np.arange(degree + 1), 1)[:, None]
    m = np.where(wave, signed_orders(order), 0)
    logarithm = (gammaln(n - m + 1) - gammaln(n + m + 1)) / 2
    if abs(logarithm).max() > _LARGEST_LOGARITHM:
        raise ModelError(f"Kuzikova's waves are not normalised, and overflow at degree {degree} and order {order}")
    g = wavenumber(frequency) * np.sqrt(Z0 / (8 * pi * n * (n + 1)))
    return np.asarray(g * np.sqrt(2 * n + 1) * np.exp(logarithm))


def to_kuzikova(waves: Waves) -> tuple[Complexes, Complexes]:
    """The α and β, in V/m and indexed [n, m], of E = Σ (α N + β M) with Kuzikova's waves, built on P_n^m exp(jmφ)."""
    scale = _kuzikova_scale(waves.degree, waves.order, waves.frequency)
    return waves.tm * scale, waves.te * scale


def from_kuzikova(alpha: ArrayLike, beta: ArrayLike, frequency: float) -> Waves:
    """The inverse of `to_kuzikova`."""
    unscaled = Waves(np.asarray(beta, complex), np.asarray(alpha, complex))
    scale = _kuzikova_scale(unscaled.degree, unscaled.order, frequency)
    return Waves(unscaled.te / scale, unscaled.tm / scale, frequency)
