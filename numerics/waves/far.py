"""Far field, directivity and the direction in which it peaks."""

from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import fft

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.vacuum import Z0
from emproof.numerics.waves.coefficients import Waves, signed_orders
from emproof.numerics.waves.near import field_scale
from emproof.numerics.waves.transform import synthesise_rings

_ENTRIES_PER_STEP = 500_000
_SAMPLES_PER_LOBE = 3
_LOBES_CLIMBED = 12
_PATCH = np.array([0, -1, 1, -2, 2]) / 2  # the centre comes first, so that a tie stays where it is
_FEWEST_STEPS, _MOST_STEPS, _CLIMBING_WORK = 20, 200, 10_000_000


class Peak(NamedTuple):
    """The largest directivity, as a ratio, and one direction that has it, in radians."""

    directivity: float
    theta: float
    phi: float


def _harmonics(waves: Waves) -> Complexes:
    phase = np.array([1, 1j, -1, -1j])[np.arange(waves.degree + 1) % 4, None]
    return np.asarray(field_scale(1) * phase * np.stack([1j * waves.te, waves.tm]))


def far_field(waves: Waves, theta: ArrayLike, phi: ArrayLike) -> Complexes:
    """The limit of r E exp(jkr) in peak volts, as [θ̂ or φ̂, ...], in directions whose radians broadcast together.

    A negative θ lies in the half plane φ + π, with both unit vectors reversed, as in a polar cut.
    """
    polar, azimuth = np.broadcast_arrays(np.asarray(theta, float), np.asarray(phi, float))
    if not (np.isfinite(polar).all() and np.isfinite(azimuth).all()):
        raise ModelError("a direction is not finite")
    shape, polar, azimuth = polar.shape, polar.ravel(), azimuth.ravel()
    harmonics, m = _harmonics(waves), signed_orders(waves.order)
    field = np.empty((2, len(polar)), complex)
    by_theta, step = np.argsort(polar), _ENTRIES_PER_STEP // len(m)
    for start in range(0, len(polar), step):
        chosen = by_theta[start : start + step]
        rings, ring_of = np.unique(polar[chosen], return_inverse=True)
        turns = np.exp(1j * np.outer(azimuth[chosen], m))
        field[:, chosen] = np.einsum("cpm,pm->cp", synthesise_rings(harmonics, rings)[:, ring_of], turns)
    return field.reshape(2, *shape)


def _isotropic_square(waves: Waves) -> float:
    """The squared far field that the same power would give if it spread evenly."""
    power = waves.power
    if power == 0:
        raise ModelError("these waves carry no power, so they have no directivity")
    return 2 * Z0 * power / (4 * pi)


def directivity(waves: Waves, theta: ArrayLike, phi: ArrayLike) -> Reals:
    """The directivity, as a ratio and for both polarisations together, in directions given in radians."""
    return np.asarray((np.abs(far_field(waves, theta, phi)) ** 2).sum(axis=0) / _isotropic_square(waves))


def _fourier_series(waves: Waves) -> Complexes:
    """The factors [θ̂ or φ̂, p, m] of exp(jpθ + jmφ) in a far field whose square is the directivity."""
    half = synthesise_rings(_harmonics(waves), np.linspace(0, pi, waves.degree + 2))
    circle = np.concatenate([half, half[:, -2:0:-1] * -((-1.0) ** signed_orders(waves.order))], axis=1)
    series = fft(circle, axis=1, norm="forward")[:, signed_orders(waves.degree)]
    return np.asarray(series / np.sqrt(_isotropic_square(waves)))


def _pattern(series: Complexes, theta: Reals, phi: Reals) -> Reals:
    """The directivity [θ, φ], at a cost per ring that is far below that of the Legendre functions."""
    p, m = (signed_orders(size // 2) for size in series.shape[1:])
    along, around = np.exp(1j * np.outer(theta, p)), np.exp(1j * np.outer(m, phi))
    return np.asarray(sum(np.abs(along @ component @ around) ** 2 for component in series))


def directivity_grid(waves: Waves, theta: Reals, phi: Reals) -> Reals:
    """The directivity [θ, φ] for every pair of the two angles: much faster than `directivity`."""
    return _pattern(_fourier_series(waves), theta, phi)


def _climb(series: Complexes, theta: float, phi: float, steps: Reals) -> Peak:
    """Move a small patch uphill, and shrink it whenever its best point is not on its rim."""
    scale, best = 1.0, 0.0
    # Only an almost level ridge takes many steps, for little gain, so a long series gets fewer.
    for _ in range(max(_FEWEST_STEPS, min(_MOST_STEPS, _CLIMBING_WORK // series.size))):
        thetas, phis = theta + scale * steps[0] * _PATCH, phi + scale * steps[1] * _PATCH
        patch = _pattern(series, thetas, phis)
        row, column = np.unravel_index(np.argmax(patch >= patch.max() * (1 - 1e-12)), patch.shape)
        best, theta, phi = float(patch[row, column]), float(thetas[row]), float(phis[column])
        on_rim = max(abs(_PATCH[row]), abs(_PATCH[column])) == 1
        scale *= 1 if on_rim else 0.25
        if scale < 1e-5:
            break
    theta %= 2 * pi
    if theta > pi:
        theta, phi = 2 * pi - theta, phi + pi
    return Peak(best, theta, phi % (2 * pi))


def peak_directivity(waves: Waves) -> Peak:
    """Search a grid finer than the narrowest lobe, then climb the highest lobes on it."""
    series = _fourier_series(waves)
    rings, half_turn = (max(36, _SAMPLES_PER_LOBE * size) for size in (waves.degree, waves.order))
    steps = np.array([pi / rings, pi / half_turn])
    # Off the poles, where φ would say nothing about the way uphill.
    theta, phi = (np.arange(rings, dtype=float) + 0.5) * steps[0], np.arange(2.0 * half_turn) * steps[1]
    pattern = np.concatenate([_pattern(series, part, phi) for part in np.array_split(theta, 1 + rings // 500)])
    pattern = pattern.round(9)  # on a ridge, rounding noise must not choose the direction
    summit = (pattern >= np.roll(pattern, 1, axis=1)) & (pattern >= np.roll(pattern, -1, axis=1))
    summit[:, 1:] &= pattern[:, 1:] != pattern[:, :-1]
    summit[1:] &= pattern[1:] >= pattern[:-1]
    summit[:-1] &= pattern[:-1] >= pattern[1:]
    summit.flat[pattern.argmax()] = True
    highest = np.argwhere(summit)[np.argsort(-pattern[summit], kind="stable")[:_LOBES_CLIMBED]]
    peaks = [
        _climb(series, theta[row], phi[column], steps)
        for row, column in highest
        if pattern[row, column] > pattern[tuple(highest[0])] / 2
    ]
    return max(peaks, key=lambda peak: round(peak.directivity, 9))
